//! Text that stays text in LaTeX.

const ESCAPES: [(char, &str); 24] = [
    ('\\', r"\textbackslash{}"),
    ('{', r"\{"),
    ('}', r"\}"),
    ('$', r"\$"),
    ('&', r"\&"),
    ('#', r"\#"),
    ('%', r"\%"),
    ('_', r"\_"),
    ('^', r"\textasciicircum{}"),
    ('~', r"\textasciitilde{}"),
    ('<', r"\textless{}"),
    ('>', r"\textgreater{}"),
    ('|', r"\textbar{}"),
    // At the start of a row, these two would be arguments of the `\\` before them.
    ('[', "{[}"),
    ('*', "{*}"),
    // Two hyphens would make a dash.
    ('-', "{-}"),
    ('"', r#"\texttt{"}"#),
    ('␣', r"\textvisiblespace{}"),
    ('ε', r"$\varepsilon$"),
    ('λ', r"$\lambda$"),
    ('⟨', r"$\langle$"),
    ('⟩', r"$\rangle$"),
    ('∅', r"$\emptyset$"),
    ('→', r"$\rightarrow$"),
];

pub fn escape(text: &str) -> String {
    let escape = |c: char| match ESCAPES.iter().find(|escape| escape.0 == c) {
        Some((_, spelling)) => (*spelling).to_owned(),
        None => c.into(),
    };
    text.chars().map(escape).collect()
}

/// One line of a `tabular`, with its escapes undone, as a line of CSV.
pub fn row_as_csv(line: &str) -> String {
    let line = line.replace(r"\hline", "");
    let mut rest = line.trim().trim_end_matches(r"\\");
    let mut cells = vec![String::new()];
    while let Some(first) = rest.chars().next() {
        let escape = ESCAPES.iter().find(|(_, spelling)| rest.starts_with(spelling));
        match (escape, cells.last_mut()) {
            (Some((c, _)), Some(cell)) => cell.push(*c),
            (None, Some(cell)) if first != '&' => cell.push(first),
            _ => cells.push(String::new()),
        }
        rest = &rest[escape.map_or(first.len_utf8(), |(_, spelling)| spelling.len())..];
    }
    let quote = |cell: &String| format!("\"{}\"", cell.trim().replace('"', "\"\""));
    cells.iter().map(quote).collect::<Vec<String>>().join(",")
}
