//! Graphviz DOT. The language has no notion of an automaton, so the drawing's habits decide.

mod graph;
mod tokens;

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::draft::{Draft, Others};
use super::label::{self, Label};
use super::openfst::Numbers;
use super::options::{Labels, ReadOptions};
use super::text::{at_line, shown, visible};
use crate::Result;
use crate::automaton::{Machine, StateId};
use graph::{Arrow, Graph, Look};
use tokens::{Token, Tokens};

pub fn recognises(text: &str) -> bool {
    let mut tokens = Tokens::new(text).map_while(Result::ok).map(|(_, token)| token);
    let opens = |token: Token| ["strict", "digraph", "graph"].iter().any(|word| token.is(word));
    tokens.next().is_some_and(opens) && tokens.take(3).any(|token| token == Token::Sign('{'))
}

pub fn read(text: &str, options: &ReadOptions) -> Result<Draft> {
    let mut graph = Graph::parse(text)?;
    graph.arrows.retain(|arrow| !arrow.look.is_invisible);
    let mut draft = Draft::new(Others::OfState, options.labels);
    let roles = roles(&graph);
    let is_fstdraw = graph.name == "FST";
    let mut states: Vec<Option<StateId>> = Vec::new();
    for ((id, look), role) in graph.nodes.iter().zip(&roles) {
        let label = look.label.as_deref().filter(|label| !label.is_empty()).unwrap_or(id);
        let name = if is_fstdraw { without_weight(label).unwrap_or(label) } else { label };
        let state = (*role == Role::State).then(|| draft.state(id, name)).transpose()?;
        state.filter(|_| look.is_final()).into_iter().for_each(|state| draft.add_final(state));
        states.push(state);
    }

    let pointed = graph.arrows.iter().filter(|arrow| roles[arrow.from] == Role::Pointer);
    let marked = |is_marked: fn(&Look) -> bool| -> Vec<usize> {
        (0..roles.len()).filter(|&node| is_marked(&graph.nodes[node])).collect()
    };
    // Bold is only a start mark where it sets one node apart.
    let bold = Some(marked(|look| look.is_bold)).filter(|bold| bold.len() == 1);
    let starts = [pointed.map(|a| a.to).collect(), marked(|look| look.is_root)].into_iter();
    let starts: Vec<usize> = starts.chain(bold).find(|nodes| !nodes.is_empty()).unwrap_or_default();
    starts.into_iter().filter_map(|node| states[node]).for_each(|state| draft.add_start(state));

    let reader = LabelReader {
        is_literal: options.labels == Labels::Literal,
        numbers: Numbers::new(options)?,
        has_weights: is_fstdraw || graph.nodes.values().any(Look::is_final),
    };
    let mut first_lines: FxHashMap<(StateId, StateId), usize> = FxHashMap::default();
    for arrow in &graph.arrows {
        let (Some(from), Some(to)) = (states[arrow.from], states[arrow.to]) else { continue };
        if graph.is_strict
            && let Some(first) = first_lines.insert((from, to), arrow.line)
        {
            draft.warn("strict", || {
                let line = arrow.line;
                format!("line {line}: this arc and line {first} both count, but `strict` draws one")
            });
        }
        for label in reader.labels(arrow, &mut draft)? {
            draft.add_arc(from, &label, to)?;
        }
    }
    Ok(draft)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    State,
    /// The tail of the arrow that points at a start state.
    Pointer,
    Caption,
}

fn roles(graph: &Graph) -> Vec<Role> {
    let mut roles: Vec<Role> = Vec::new();
    let mut may_point: Vec<bool> = Vec::new();
    for (id, look) in &graph.nodes {
        let is_caption = (look.is_faint() || look.is_boxed()) && !look.is_bold && !look.is_root;
        roles.push(if is_caption && !look.is_final() { Role::Caption } else { Role::State });
        let is_nameless = id.trim().is_empty() || look.label.as_deref() == Some("");
        let name = id.trim_start_matches('_').trim_end_matches(char::is_numeric).to_lowercase();
        let is_telling = ["start", "init", "initial", "null", "fake"].contains(&name.as_str());
        may_point.push(!look.is_final() && (look.is_faint() || is_nameless || is_telling));
    }
    for arrow in &graph.arrows {
        let label = arrow.look.label.as_deref().unwrap_or("").trim();
        let says_start = label.eq_ignore_ascii_case("start") && graph.nodes[arrow.from].is_faint();
        may_point[arrow.from] &= label.is_empty() || says_start;
        may_point[arrow.to] = false;
    }
    for node in graph.arrows.iter().flat_map(|arrow| [arrow.from, arrow.to]) {
        roles[node] = if may_point[node] { Role::Pointer } else { Role::State };
    }
    roles
}

struct LabelReader<'a> {
    is_literal: bool,
    numbers: Numbers<'a>,
    /// Whether `a/1` is a weight. In a drawing with no final state it is a Mealy machine's output.
    has_weights: bool,
}

impl LabelReader<'_> {
    fn labels(&self, arrow: &Arrow, draft: &mut Draft) -> Result<Vec<Label>> {
        let (line, text) = (arrow.line, arrow.look.label.as_deref().unwrap_or(""));
        if text.is_empty() {
            draft.warn("unlabelled", || format!("line {line}: an arc with no label is read as ε"));
        }
        if self.is_literal || matches!(text, "" | "\n") {
            return Ok(vec![Label::literal(text)]);
        }
        let mut labels: Vec<Label> = Vec::new();
        let rows = text.lines().filter(|row| !row.is_empty());
        for item in rows.flat_map(|row| label::split_list(row, ',')) {
            let input = self.input(item, line, draft)?;
            match self.numbers.label(input) {
                Some(label) => labels.push(label.map_err(|cause| at_line(line, cause))?),
                None => labels.push(draft.label(line, input)?),
            }
        }
        Ok(labels)
    }

    /// The `in` of `in:out/weight`.
    fn input<'t>(&self, item: &'t str, line: usize, draft: &mut Draft) -> Result<&'t str> {
        if item.len() > 2 && item.starts_with(['[', '"', '\'']) && item.ends_with([']', '"', '\''])
        {
            return Ok(item);
        }
        let pair = without_weight(item).filter(|_| self.has_weights).unwrap_or(item);
        if pair != item {
            draft.warn("weight", || format!("line {line}: weights are ignored"));
        }
        let halves = |sign: char| {
            let at = pair.char_indices().skip(1).find(|&(_, c)| c == sign)?.0;
            Some((pair[..at].trim(), pair[at + 1..].trim())).filter(|(_, out)| !out.is_empty())
        };
        let (kind, (input, output)) = match (halves(':'), halves('/')) {
            (Some((input, output)), _) if input == output => return Ok(input),
            (Some(halves), _) => ("a transducer", halves),
            (_, Some(halves)) if !self.has_weights => ("a Mealy machine", halves),
            _ => return Ok(pair),
        };
        let cause = format!(
            "this is {kind}, not an acceptor: an arc reads {} and writes {}; `--labels literal` \
             reads the label as text",
            shown(input),
            shown(output)
        );
        Err(at_line(line, cause))
    }
}

fn without_weight(label: &str) -> Option<&str> {
    let (rest, weight) = label.rsplit_once('/')?;
    (!rest.is_empty() && weight.parse::<f64>().is_ok()).then_some(rest)
}

pub fn write(machine: &Machine) -> String {
    let nfa = &machine.nfa;
    let mut dot = String::from("digraph automaton {\n  rankdir=LR;\n  node [shape=circle];\n");
    for (state, name) in nfa.states().zip(machine.unique_names()) {
        let shape = if nfa.is_final(state) { ", shape=doublecircle" } else { "" };
        let _ = writeln!(dot, "  s{} [label={}{shape}];", state.index(), quote(&name));
    }
    for (count, start) in nfa.starts().iter().enumerate() {
        let _ = writeln!(dot, "  __start{count} [shape=none, label=\"\", width=0, height=0];");
        let _ = writeln!(dot, "  __start{count} -> s{};", start.index());
    }
    for edge in label::edges(machine) {
        let (from, to) = (edge.from.index(), edge.to.index());
        let _ = writeln!(dot, "  s{from} -> s{to} [label={}];", quote(&edge.label));
    }
    dot + "}\n"
}

/// Graphviz acts on backslashes and entities in a label, and takes only so long a string at once.
fn quote(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '&' => "&amp;".to_owned(),
        c => c.into(),
    };
    let escapes: Vec<String> = visible(text).chars().map(escape).collect();
    let pieces: Vec<String> = escapes.chunks(2000).map(<[String]>::concat).collect();
    format!("\"{}\"", pieces.join("\" + \""))
}
