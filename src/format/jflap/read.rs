//! Reading JFLAP's files. Version 8 has a layout of its own, with a `type` on each `<structure>`.

use roxmltree::Node;
use rustc_hash::FxHashSet;

use super::labels::{self, Transition};
use super::xml::{File, children, content, content_of};
use crate::automaton::StateId;
use crate::format::draft::{Draft, Others};
use crate::format::label::Label;
use crate::format::options::ReadOptions;
use crate::format::text::shown;
use crate::{Error, Result};

const OTHER_TYPES: [(&[&str], &str); 7] = [
    (&["pda"], "a pushdown automaton"),
    (&["turing", "turingbb", "block_tm"], "a Turing machine"),
    (&["grammar"], "a grammar"),
    (&["mealy", "mealy_machine"], "a Mealy machine"),
    (&["moore", "moore_machine"], "a Moore machine"),
    (&["lsystem"], "an L-system"),
    (&["regex"], "a regular expression, which `--textbook` takes as a pattern"),
];

/// What version 8 wraps around a machine, to hold its drawing.
const WRAPPERS: [&str; 3] = ["editor_panel", "transition_graph", "block_tm_graph"];

pub fn recognises(text: &str) -> bool {
    let after = text.trim_start().strip_prefix('<');
    after.is_some_and(|tag| tag.starts_with(|c: char| c.is_alphabetic() || "?!".contains(c)))
}

pub fn read(text: &str, options: &ReadOptions) -> Result<Draft> {
    let file = File::new(text);
    let document = file.parse()?;
    let root = document.root_element();
    if !root.has_tag_name("structure") {
        let name = shown(root.tag_name().name());
        return Err(file.error(root, format!("this is not a JFLAP file: its root is {name}")));
    }
    let mut reader = Reader { file, options, draft: Draft::new(Others::OfState, options.labels) };
    if root.has_attribute("type") && children(root, "type").next().is_none() {
        reader.version_8(root)?;
        return Ok(reader.draft);
    }
    let kind = reader.file.child(root, "type")?;
    match content(kind).trim() {
        "fa" => reader.automaton(children(root, "automaton").next().unwrap_or(root))?,
        "re" => reader.expression(root)?,
        name => return Err(reader.other_type(kind, name, "`fa` and `re`")),
    }
    Ok(reader.draft)
}

struct Reader<'a> {
    file: File<'a>,
    options: &'a ReadOptions,
    draft: Draft,
}

impl Reader<'_> {
    fn automaton(&mut self, automaton: Node<'_, '_>) -> Result<()> {
        let mut start: Option<StateId> = None;
        for node in children(automaton, "state") {
            let state = self.add_state(node, node.attribute("id"), node.attribute("name"))?;
            self.draft.place(state, &content_of(node, "x"), &content_of(node, "y"));
            if children(node, "final").next().is_some() {
                self.draft.add_final(state);
            }
            let is_initial = children(node, "initial").next().is_some();
            if is_initial && start.replace(state).is_some() && self.options.start.is_none() {
                let cause = "a second state is initial; choose one with `--start NAME`";
                return Err(self.file.error(node, cause.to_owned()));
            }
        }
        start.into_iter().for_each(|state| self.draft.add_start(state));
        for node in children(automaton, "transition") {
            let end = |name: &str| self.state(self.file.child(node, name)?);
            let ends = (end("from")?, end("to")?);
            self.add_transition(node, ends, "read")?;
        }
        Ok(())
    }

    fn expression(&mut self, root: Node<'_, '_>) -> Result<()> {
        let expression = self.file.child(root, "expression")?;
        let machine = labels::expression(content(expression).trim());
        let machine = machine.map_err(|error| self.file.error(expression, error.to_string()))?;
        let states = self.draft.add_machine(&machine, "")?;
        self.draft.add_start(states[machine.nfa.starts()[0].index()]);
        let finals = machine.nfa.states().filter(|&state| machine.nfa.is_final(state));
        finals.for_each(|state| self.draft.add_final(states[state.index()]));
        Ok(())
    }

    fn version_8(&mut self, root: Node<'_, '_>) -> Result<()> {
        let mut machine = root;
        while machine.attribute("type").is_some_and(|kind| WRAPPERS.contains(&kind)) {
            machine = self.file.child(machine, "structure")?;
        }
        let kind = machine.attribute("type").unwrap_or_default();
        if kind != "fsa" {
            return Err(self.other_type(machine, kind, "finite automata (`fsa`)"));
        }
        let members = |part: &'static str, name: &'static str| {
            let is_it = move |node: &Node<'_, '_>| node.attribute("type") == Some(part);
            children(machine, "structure").filter(is_it).flat_map(move |node| children(node, name))
        };
        for node in members("state_set", "state") {
            self.add_state(node, Some(&content_of(node, "id")), Some(&content_of(node, "name")))?;
        }
        for node in members("start_state", "state") {
            self.draft.add_start(self.state(self.file.child(node, "id")?)?);
        }
        for node in members("final_states", "state") {
            self.draft.add_final(self.state(self.file.child(node, "id")?)?);
        }
        let mut used: FxHashSet<char> = FxHashSet::default();
        for node in members("transition_set", "fsa_trans") {
            let end = |name: &str| self.state(self.file.child(self.file.child(node, name)?, "id")?);
            let ends = (end("from")?, end("to")?);
            self.add_transition(node, ends, "input")?;
            used.extend(content_of(node, "input").chars());
        }
        // The alphabet also lists each character of a label such as `0,1`, which is no symbol here.
        let symbols = members("input_alph", "symbol").map(content);
        for symbol in symbols.filter(|symbol| !symbol.chars().all(|c| used.contains(&c))) {
            self.draft.add_symbol(&Label::literal(&symbol))?;
        }
        for node in root.descendants().filter(|node| node.has_tag_name("state_point")) {
            let state = self.draft.find(content_of(node, "state").trim());
            if let (Some(state), Some(point)) = (state, children(node, "point").next()) {
                self.draft.place(state, &content_of(point, "x"), &content_of(point, "y"));
            }
        }
        Ok(())
    }

    fn add_state(
        &mut self,
        node: Node<'_, '_>,
        id: Option<&str>,
        name: Option<&str>,
    ) -> Result<StateId> {
        let id = id.map(str::trim).filter(|id| !id.is_empty());
        let id = id.ok_or_else(|| self.file.error(node, "a state has no `id`".to_owned()))?;
        if self.draft.find(id).is_some() {
            return Err(self.file.error(node, format!("a second state has the id {}", shown(id))));
        }
        let name = name.filter(|name| !name.trim().is_empty());
        self.draft.state(id, &name.map_or_else(|| format!("q{id}"), String::from))
    }

    /// `tag` names the child of `node` that holds the label.
    fn add_transition(
        &mut self,
        node: Node<'_, '_>,
        (from, to): (StateId, StateId),
        tag: &str,
    ) -> Result<()> {
        let label = children(node, tag).next();
        let line = self.file.line_of(label.unwrap_or(node));
        let text = &label.map(content).unwrap_or_default();
        let has_ranges = node.has_tag_name("transition");
        Transition { line, from, to, text, has_ranges }.add_to(&mut self.draft, self.options.labels)
    }

    /// The state whose id is the text of `node`.
    fn state(&self, node: Node<'_, '_>) -> Result<StateId> {
        let id = content(node);
        let cause = || format!("no state has the id {}", shown(id.trim()));
        self.draft.find(id.trim()).ok_or_else(|| self.file.error(node, cause()))
    }

    fn other_type(&self, node: Node<'_, '_>, name: &str, known: &str) -> Error {
        let what = OTHER_TYPES.iter().find(|other| other.0.contains(&name));
        let what = what.map_or(String::new(), |other| format!(", {}", other.1));
        let cause = format!("the type is {}{what}; only {known} can be read", shown(name));
        self.file.error(node, cause)
    }
}
