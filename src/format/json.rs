//! JSON that holds the constructor arguments of automata-lib's `DFA` and `NFA`.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use serde_json::{Map, Value};

use super::draft::{Draft, Others};
use super::flat::{self, Piece};
use super::label::Label;
use super::options::{Labels, ReadOptions};
use super::text::{at_line, shown};
use super::written::Written;
use crate::automaton::{Machine, StateId};
use crate::{Error, ErrorKind, Result};

/// The fields that give another kind of machine away.
const OTHER_KINDS: [(&str, &str); 2] =
    [("stack_symbols", "a pushdown automaton"), ("tape_symbols", "a Turing machine")];

/// The fields that every file has.
const FIELDS: [&str; 4] = ["states", "input_symbols", "transitions", "final_states"];

/// The fields by which other simulators' files are known.
const SIMULATORS: [(&[&str], &str); 4] = [
    (&["type", "dfa"], "automatonsimulator.com"),
    (&["type", "nfa"], "automatonsimulator.com"),
    (&["type", "pda"], "automatonsimulator.com"),
    (&["nodes", "links"], "Finite State Machine Designer, or of a program like it"),
];

pub fn recognises(text: &str) -> bool {
    // JSON has no comments, but a file with one is better told so than taken for a table.
    let mut text = text.trim_start();
    while text.starts_with("//") {
        text = text.split_once('\n').map_or("", |(_, rest)| rest.trim_start());
    }
    let after_bracket = text.strip_prefix(['{', '[']).map(str::trim_start);
    after_bracket.is_some_and(|rest| rest.starts_with(['"', '\'', '{', '[']) || rest.len() < 3)
}

pub fn read(text: &str, options: &ReadOptions) -> Result<Draft> {
    let root: Value = serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line").map_or(&*message, |(cause, _)| cause);
        at_line(
            error.line(),
            format!("the JSON is malformed at column {}: {cause}", error.column()),
        )
    })?;
    let place = Place { text, keys: Vec::new() };
    let Some(root) = root.as_object() else { return Err(foreign("a JSON list, not an object")) };
    if let Some((field, kind)) = OTHER_KINDS.iter().find(|kind| root.contains_key(kind.0)) {
        return Err(place.at(field).error(format!("this is {kind}, not a finite automaton")));
    }
    if let Some(what) = other_simulator(root) {
        return Err(foreign(&what));
    }
    let field = |name: &'static str| match root.get(name) {
        Some(value) => Ok((place.at(name), value)),
        None => Err(place.error(format!("the field `{name}` is missing"))),
    };
    let label = |symbol: &str| {
        let escaped = flat::escaped(symbol).filter(|_| options.labels != Labels::Literal);
        escaped.unwrap_or_else(|| Label::literal(symbol))
    };

    let mut draft = Draft::new(Others::OfAlphabet, options.labels);
    let (at, states) = field("states")?;
    at.names(states)?.iter().try_for_each(|name| draft.state(name, name).map(drop))?;
    let mut labels = FxHashMap::from_iter([(String::new(), Label::Epsilon)]);
    let (at, symbols) = field("input_symbols")?;
    for symbol in at.names(symbols)? {
        let label = draft.or_as_meant(|| at.line(), &symbol, label(&symbol));
        draft.add_symbol(labels.entry(symbol).or_insert(label))?;
    }
    if let Ok((at, start)) = field("initial_state")
        && !start.is_null()
    {
        at.states(start, &draft)?.into_iter().for_each(|state| draft.add_start(state));
    }
    let (at, finals) = field("final_states")?;
    at.states(finals, &draft)?.into_iter().for_each(|state| draft.add_final(state));

    let (at, transitions) = field("transitions")?;
    for (name, row) in at.object(transitions)? {
        let at = at.at(name);
        let from = at.state(name, &draft)?;
        for (symbol, targets) in at.object(row)? {
            let at = at.at(symbol);
            let label = labels.get(symbol).ok_or_else(|| {
                at.error(format!("{} is not in `input_symbols` (ε is \"\")", shown(symbol)))
            })?;
            for to in at.states(targets, &draft)? {
                draft.add_arc(from, label, to)?;
            }
        }
    }
    Ok(draft)
}

/// What the file is, if it is not just a faulty one of automata-lib's.
fn other_simulator(root: &Map<String, Value>) -> Option<String> {
    let has_all = |fields: &[&str]| fields.iter().all(|&field| root.contains_key(field));
    let is_known =
        |key: &str| FIELDS.contains(&key) || key == "initial_state" || key == "allow_partial";
    let has_list = root.get("transitions").is_some_and(Value::is_array);
    if !has_list && (has_all(&FIELDS) || root.keys().all(|key| is_known(key))) {
        return None;
    }
    if let Some((_, name)) = SIMULATORS.iter().find(|simulator| has_all(simulator.0)) {
        return Some(format!("the JSON of {name}"));
    }
    let fields: Vec<String> = root.keys().take(8).map(|key| shown(key)).collect();
    let list = if has_list { ", and a list for `transitions`" } else { "" };
    Some(format!("the JSON of another simulator, with the fields {}{list}", fields.join(", ")))
}

fn foreign(what: &str) -> Error {
    let message = format!(
        "this is {what}; the JSON that is read is automata-lib's, with `states`, `input_symbols`, \
         `transitions` as {{state: {{symbol: target}}}}, `initial_state` and `final_states`; JFLAP, \
         AT&T text, Graphviz DOT and transition tables are read too"
    );
    Error::new(ErrorKind::Format, message)
}

/// The keys that lead to a value.
struct Place<'a> {
    text: &'a str,
    keys: Vec<&'a str>,
}

impl<'a> Place<'a> {
    fn at(&self, key: &'a str) -> Place<'a> {
        Place { text: self.text, keys: [&self.keys[..], &[key]].concat() }
    }

    fn error(&self, cause: String) -> Error {
        at_line(self.line(), cause)
    }

    /// Parsed values have no positions, so the keys are looked for in the text.
    fn line(&self) -> usize {
        let offset = self.keys.iter().fold(0, |from, key| {
            let key = Value::from(*key).to_string();
            let mut ends =
                self.text[from..].match_indices(&key).map(|(at, _)| from + at + key.len());
            ends.find(|&end| self.text[end..].trim_start().starts_with(':')).unwrap_or(from)
        });
        self.text[..offset].matches('\n').count() + 1
    }

    fn object<'v>(&self, value: &'v Value) -> Result<&'v Map<String, Value>> {
        value.as_object().ok_or_else(|| self.mismatch("an object", value))
    }

    /// One name or a list of them. A number is a name too.
    fn names(&self, value: &Value) -> Result<Vec<String>> {
        let name = |value: &Value| match value {
            Value::String(name) => Ok(name.clone()),
            Value::Number(number) => Ok(number.to_string()),
            _ => Err(self.mismatch("a string or a number", value)),
        };
        value
            .as_array()
            .map_or(std::slice::from_ref(value), Vec::as_slice)
            .iter()
            .map(name)
            .collect()
    }

    fn states(&self, value: &Value, draft: &Draft) -> Result<Vec<StateId>> {
        self.names(value)?.iter().map(|name| self.state(name, draft)).collect()
    }

    fn state(&self, name: &str, draft: &Draft) -> Result<StateId> {
        draft.find(name).ok_or_else(|| self.error(format!("{} is not in `states`", shown(name))))
    }

    fn mismatch(&self, wanted: &str, found: &Value) -> Error {
        self.error(format!("expected {wanted}, found {}", shown(&found.to_string())))
    }
}

/// The machine must have one start state.
pub fn write(machine: &Machine) -> Result<Written> {
    let (nfa, is_dfa) = (&machine.nfa, machine.is_deterministic());
    let string = |text: &str| Value::from(text).to_string();
    let names: Vec<String> = machine.unique_names().iter().map(|name| string(name)).collect();
    let list = |states: &[StateId]| {
        let names: Vec<&str> = states.iter().map(|state| &*names[state.index()]).collect();
        format!("[{}]", names.join(", "))
    };
    let mut json = Written::default();
    let mut key = |piece: Piece| match piece {
        Piece::Text(text) => string(&text),
        Piece::Escaped(label) => {
            json.warn_of_own_label("automata-lib", &label);
            string(&label)
        }
    };
    let keys = machine.symbols.iter().map(|s| flat::pieces(s).into_iter().map(&mut key).collect());
    let keys: Vec<Vec<String>> = keys.collect();

    let states: Vec<StateId> = nfa.states().collect();
    json.push(format_args!("{{\n  \"states\": {},\n", list(&states)))?;
    json.push(format_args!("  \"input_symbols\": [{}],\n", keys.concat().join(", ")))?;
    json.push(format_args!("  \"transitions\": {{\n"))?;
    let mut is_partial = false;
    for &state in &states {
        let mut targets: IndexMap<usize, Vec<StateId>> = IndexMap::new();
        for (column, to) in machine.cells(state) {
            targets.entry(column).or_default().push(to);
        }
        is_partial |= targets.len() < keys.len();
        let mut cells: Vec<String> = Vec::new();
        for (&column, targets) in &targets {
            let value = if is_dfa { names[targets[0].index()].clone() } else { list(targets) };
            cells.extend(keys[column].iter().map(|key| format!("{key}: {value}")));
        }
        if !nfa.epsilons(state).is_empty() {
            cells.push(format!("\"\": {}", list(&machine.epsilons(state))));
        }
        let comma = if Some(&state) == states.last() { "" } else { "," };
        json.push(format_args!("    {}: {{{}}}{comma}\n", names[state.index()], cells.join(", ")))?;
    }
    let finals: Vec<StateId> = nfa.states().filter(|&state| nfa.is_final(state)).collect();
    let partial = if is_dfa && is_partial { ",\n  \"allow_partial\": true" } else { "" };
    json.push(format_args!("  }},\n  \"initial_state\": {},\n", names[nfa.starts()[0].index()]))?;
    json.push(format_args!("  \"final_states\": {}{partial}\n}}\n", list(&finals)))?;
    Ok(json)
}
