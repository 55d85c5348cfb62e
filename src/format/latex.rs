//! Text that stays text in LaTeX.

const ESCAPES: [(char, &str); 21] = [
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
