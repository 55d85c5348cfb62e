//! The obverse DFA of all the rules together. Each final state knows the rule that wins there.

use std::collections::BTreeSet;

use super::rules::Rule;
use super::settings::Settings;
use crate::automaton::{ByteDfa, Nfa, StateId};
use crate::construct::budget::{Budget, DEFAULT_SIZE_LIMIT};
use crate::construct::classes::{merge_columns, narrow};
use crate::construct::closure::Keep;
use crate::construct::compile::Formula;
use crate::construct::subset::{Subsets, subset};
use crate::construct::{minimize::minimize_by, thompson::thompson, trim::trim};
use crate::input::Conventions;
use crate::language::Expr;
use crate::matches::lanes::Step;
use crate::{Error, ErrorKind, Language, Result};

/// What the text between two boundaries is: the number of a rule, or one of the constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(u16);

impl Label {
    /// A token that is left out.
    pub const SKIPPED: Label = Label(u16::MAX - 2);
    /// Not a token.
    pub const UNMATCHED: Label = Label(u16::MAX - 1);
    /// There is no boundary here.
    pub const NONE: Label = Label(u16::MAX);

    pub fn rule(self) -> usize {
        usize::from(self.0)
    }
}

#[derive(Debug)]
pub struct Obverse {
    pub dfa: ByteDfa,
    labels: Vec<Label>,
    dead: Option<StateId>,
    /// The table of [`Obverse::step`].
    steps: Vec<Step<Label>>,
}

impl Obverse {
    /// Adds a warning for each rule that can never win.
    pub fn new(rules: &[Rule], settings: &Settings, warnings: &mut Vec<String>) -> Result<Obverse> {
        if rules.is_empty() {
            return Err(Error::new(ErrorKind::Format, "there are no rules"));
        }
        if rules.len() > Label::SKIPPED.rule() {
            let message = format!("there are more than {} rules", Label::SKIPPED.rule());
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let (nfa, rule_of) = union(rules, settings)?;
        let (classes, nfa) = narrow(&nfa);
        let Subsets { dfa, sets } = subset(&nfa, Keep::Active, Budget::new(settings.size_limit))
            .map_err(|over| over.naming("the DFA of the rules"))?;

        // The members of a set are in ascending order, and so are their rules.
        let matching = |set: &[StateId]| -> Vec<usize> {
            set.iter().filter(|&&q| nfa.is_final(q)).map(|q| rule_of[q.index()]).collect()
        };
        let matches: Vec<Vec<usize>> = sets.iter().map(|set| matching(set)).collect();
        let label = |state: StateId| match matches[state.index()].first() {
            None => Label::UNMATCHED,
            Some(&rule) if rules[rule].is_skipped() => Label::SKIPPED,
            Some(&rule) => Label(rule as u16),
        };

        let minimal = minimize_by(&dfa, |state| label(state).rule());
        let mut labels = vec![Label::UNMATCHED; minimal.dfa.state_count()];
        for (old, new) in dfa.states().zip(minimal.merged_into) {
            if let Some(new) = new {
                labels[new.index()] = label(old);
            }
        }
        let dfa = merge_columns(&classes, &minimal.dfa);
        let dead = dfa.states().find(|&state| dfa.is_dead(state));
        warnings.extend(never_winning(rules, &matches));
        let step = |&target: &StateId| Step {
            next: (target.index() * dfa.classes().count()) as u32,
            output: if dead == Some(target) { Label::NONE } else { labels[target.index()] },
        };
        let steps = dfa.states().flat_map(|state| dfa.dfa().row(state)).map(step).collect();
        Ok(Obverse { dfa, labels, dead, steps })
    }

    /// The step of a head with no tail. A state is the offset of its row, and the output is the
    /// label of the next state, or `NONE` when that is dead.
    #[inline]
    pub fn step(&self) -> impl Fn(u32, u8) -> Step<Label> + Copy {
        let (table, classes) = (&self.steps[..], self.dfa.classes());
        move |state, byte| table[state as usize + classes.of(byte)]
    }

    /// What the text that leads to `state` is.
    pub fn label(&self, state: StateId) -> Label {
        self.labels[state.index()]
    }

    pub fn is_dead(&self, state: StateId) -> bool {
        self.dead == Some(state)
    }

    /// Whether some token begins with `bytes`, or they begin with a token.
    pub fn may_begin_with(&self, bytes: &[u8]) -> bool {
        let after = |len: usize| self.dfa.run(self.dfa.start(), &bytes[..len]);
        !self.is_dead(after(bytes.len()))
            || (1..bytes.len()).any(|len| self.dfa.is_final(after(len)))
    }
}

/// One NFA for all the rules, and the rule that each of its states comes from.
fn union(rules: &[Rule], settings: &Settings) -> Result<(Nfa, Vec<usize>)> {
    let size_limit = settings.size_limit.max(DEFAULT_SIZE_LIMIT);
    let mut budget = Budget::new(size_limit);
    let mut nfas: Vec<Nfa> = Vec::new();
    for rule in rules {
        let nfa = trim(&thompson(&rule.pattern, size_limit).map_err(|e| rule.blame(e))?.nfa);
        let size = nfa.states().map(|state| size_of::<usize>() + size_of_val(nfa.arcs(state)));
        budget.spend_bytes(size.sum()).map_err(|over| over.naming("the NFA of the rules"))?;
        nfas.push(nfa);
    }

    let Conventions { exact, crlf, .. } = settings.conventions;
    let reads_crlf_as_lf = crlf || !exact && !nfas.iter().any(|nfa| reads(nfa, b'\r'));
    let (mut all, mut rule_of) = (Nfa::with_states(256, 0), Vec::new());
    for (number, (rule, mut nfa)) in rules.iter().zip(nfas).enumerate() {
        if reads_crlf_as_lf && (reads(&nfa, b'\r') || reads(&nfa, b'\n')) {
            nfa = with_crlf(rule, size_limit).map_err(|error| rule.blame(error))?;
        }
        let moved = all.append(&nfa);
        nfa.starts().iter().for_each(|&start| all.add_start(moved(start)));
        rule_of.resize(all.state_count(), number);
    }
    Ok((all, rule_of))
}

fn reads(nfa: &Nfa, byte: u8) -> bool {
    nfa.states().any(|state| nfa.targets(state, byte.into()).next().is_some())
}

/// The rule as it reads CR LF as LF. No token may end in CR, so that none ends between the two.
fn with_crlf(rule: &Rule, size_limit: usize) -> Result<Nfa> {
    let plain = Language::from_expr(Expr::Pattern(rule.pattern.clone()));
    let tokens = Language::from_expr(Expr::Crlf(plain)).and(Language::pattern(r"(?s-u).*[^\r]")?);
    let dfa = Formula::new(&tokens, size_limit)?.determinize(Budget::new(size_limit));
    Ok(dfa.map_err(|over| over.naming("its DFA"))?.to_nfa())
}

/// `matches` lists, for each state, the rules that match there, the winner first.
fn never_winning(rules: &[Rule], matches: &[Vec<usize>]) -> Vec<String> {
    let mut winners: Vec<BTreeSet<usize>> = vec![BTreeSet::new(); rules.len()];
    for matching in matches {
        for &rule in matching {
            winners[rule].insert(matching[0]);
        }
    }
    let losers = winners.iter().enumerate().filter(|(rule, winners)| !winners.contains(rule));
    let warning = |(loser, winners): (usize, &BTreeSet<usize>)| {
        let names: Vec<String> = winners.iter().map(|&w| format!("`{}`", rules[w].name)).collect();
        let why = match names.len() {
            0 => "it matches nothing".to_owned(),
            1..=3 => format!("all that it matches goes to the earlier {}", names.join(" or ")),
            count => format!("all that it matches goes to {count} earlier rules"),
        };
        format!("{} can never win: {why}", rules[loser])
    };
    losers.map(warning).collect()
}
