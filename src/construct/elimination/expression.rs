//! Regular expressions over columns, which are simplified as they are put together.
//!
//! Each distinct expression is stored once, so two are the same exactly when their terms are equal.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// One of the [`Expressions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// One symbol of any of these columns, which are in order.
    Columns(Vec<usize>),
    /// None of the terms is a sequence. With no terms, it is the empty word.
    Sequence(Vec<Term>),
    /// None of the terms is a choice, and they are in order.
    Choice(Vec<Term>),
    /// The least number of times, and the most if there is a most.
    Repeat(Term, usize, Option<usize>),
}

#[derive(Clone, Copy, Debug)]
struct Facts {
    size: usize,
    depth: usize,
    has_empty_word: bool,
}

#[derive(Debug, Default)]
pub struct Expressions {
    all: IndexMap<Form, Facts, FxBuildHasher>,
    work: usize,
}

impl Expressions {
    pub fn form(&self, term: Term) -> &Form {
        self.all.get_index(term.0 as usize).expect("a term is one of these expressions").0
    }

    /// About how many symbols, operators and parentheses it takes to write.
    pub fn size(&self, term: Term) -> usize {
        self.facts(term).size
    }

    pub fn depth(&self, term: Term) -> usize {
        self.facts(term).depth
    }

    /// How many terms have been handled so far.
    pub fn work(&self) -> usize {
        self.work
    }

    pub fn empty_word(&mut self) -> Term {
        self.intern(Form::Sequence(Vec::new()))
    }

    pub fn columns(&mut self, mut columns: Vec<usize>) -> Term {
        columns.sort_unstable();
        columns.dedup();
        self.intern(Form::Columns(columns))
    }

    pub fn sequence(&mut self, parts: impl IntoIterator<Item = Term>) -> Term {
        let mut items: Vec<Term> = Vec::new();
        for part in parts {
            self.items(part).into_iter().for_each(|item| self.append(&mut items, item));
        }
        self.of_items(&items)
    }

    pub fn repeat(&mut self, term: Term, least: usize, most: Option<usize>) -> Term {
        if (least, most) == (1, Some(1)) || self.items(term).is_empty() {
            return term;
        }
        let least = if self.facts(term).has_empty_word { 0 } else { least };
        if (least, most) == (0, Some(1)) && self.facts(term).has_empty_word {
            return term;
        }
        // `(x+)?` is `x*`, but `(x{2})?` is not `x{0,2}`.
        if let &Form::Repeat(inner, inner_least @ ..=1, inner_most) = self.form(term) {
            let most = most.zip(inner_most).map(|(a, b)| a.saturating_mul(b));
            return self.repeat(inner, least * inner_least, most);
        }
        let term = if (least, most) == (0, None) { self.under_star(term) } else { term };
        self.intern(Form::Repeat(term, least, most))
    }

    pub fn either(&mut self, left: Term, right: Term) -> Term {
        let (mut choices, mut is_optional) = self.choices(left);
        let (more, is_right_optional) = self.choices(right);
        is_optional |= is_right_optional;
        for mut new in more {
            self.work += choices.len();
            while let Some((at, both)) =
                (0..choices.len()).find_map(|at| Some((at, self.merged(choices[at], new)?)))
            {
                choices.swap_remove(at);
                new = both;
            }
            let (parts, is_new_optional) = self.choices(new);
            choices.extend(parts);
            is_optional |= is_new_optional;
        }
        choices.sort_unstable();
        choices.dedup();
        // `(x+|y)?` is shorter as `x*|y`.
        let plus = choices.iter().position(|&term| matches!(self.counted(term), (_, 1, None)));
        if let Some(at) = plus.filter(|_| is_optional) {
            choices[at] = self.repeat(choices[at], 0, Some(1));
            choices.sort_unstable();
        }
        let whole = match choices[..] {
            [] => self.empty_word(),
            [only] => only,
            _ => self.intern(Form::Choice(choices)),
        };
        if is_optional { self.repeat(whole, 0, Some(1)) } else { whole }
    }

    /// One expression for both choices, if they have something in common.
    fn merged(&mut self, left: Term, right: Term) -> Option<Term> {
        if let (Form::Columns(a), Form::Columns(b)) = (self.form(left), self.form(right)) {
            return Some(self.columns([&a[..], b].concat()));
        }
        let ((base, a, a_most), (other, b, b_most)) = (self.counted(left), self.counted(right));
        let reaches = |most: Option<usize>, least: usize| most.is_none_or(|most| most + 1 >= least);
        if base == other && reaches(a_most, b) && reaches(b_most, a) {
            return Some(self.repeat(base, a.min(b), a_most.zip(b_most).map(|(a, b)| a.max(b))));
        }
        let ends = |term: Term| match self.form(term) {
            Form::Sequence(items) => (items.first().copied(), items.last().copied()),
            _ => (Some(term), Some(term)),
        };
        if ends(left).0 != ends(right).0 && ends(left).1 != ends(right).1 {
            return None;
        }
        // `abc|adc` is `a(b|d)c`.
        let (a, b) = (self.items(left), self.items(right));
        self.work += a.len() + b.len();
        let head = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
        let tails = a[head..].iter().rev().zip(b[head..].iter().rev());
        let tail = tails.take_while(|(a, b)| a == b).count();
        let [a_rest, b_rest] =
            [&a, &b].map(|items| self.of_items(&items[head..items.len() - tail]));
        let middle = self.either(a_rest, b_rest);
        let both = self.sequence([&a[..head], &[middle], &a[a.len() - tail..]].concat());
        (self.size(both) <= self.size(left) + self.size(right) + 1).then_some(both)
    }

    /// Adds an item to a sequence, and merges it with those before it where that is shorter.
    fn append(&mut self, items: &mut Vec<Term>, item: Term) {
        let (base, least, most) = self.counted(item);
        if let Some(&last) = items.last() {
            let (last_base, last_least, last_most) = self.counted(last);
            let sum = most.zip(last_most).map(|(a, b)| a + b);
            let merged = match last_base == base {
                true => Some(self.repeat(base, least + last_least, sum)),
                false => self.merged_stars(last, item),
            };
            if let Some(merged) = merged {
                items.pop();
                return self.items(merged).into_iter().for_each(|item| self.append(items, item));
            }
        }
        // `ab(ab)*` is `(ab)+`.
        let word = self.items(base);
        if base != item && word.len() > 1 && items.ends_with(&word) {
            items.truncate(items.len() - word.len());
            let more = self.repeat(base, least + 1, most.map(|most| most + 1));
            return self.append(items, more);
        }
        items.push(item);
    }

    /// `x*(yx*)*` and `(x*y)*x*` are both `(x|y)*`.
    fn merged_stars(&mut self, left: Term, right: Term) -> Option<Term> {
        let ((a, 0, None), (b, 0, None)) = (self.counted(left), self.counted(right)) else {
            return None;
        };
        let (x, y) = match (&self.items(a)[..], &self.items(b)[..]) {
            (_, [y @ .., last]) if *last == left => (a, self.of_items(y)),
            ([first, y @ ..], _) if *first == right => (b, self.of_items(y)),
            _ => return None,
        };
        let either = self.either(x, y);
        Some(self.repeat(either, 0, None))
    }

    /// A simpler expression with the same star: `(x*|y)*` and `(x*y?)*` are `(x|y)*`.
    fn under_star(&mut self, term: Term) -> Term {
        let parts = match self.form(term) {
            Form::Choice(parts) => parts.clone(),
            Form::Sequence(parts) if self.facts(term).has_empty_word => parts.clone(),
            _ => return term,
        };
        let bare = |&part: &Term| match self.counted(part) {
            (base, ..=1, _) => base,
            _ => part,
        };
        let bare: Vec<Term> = parts.iter().map(bare).collect();
        if bare == parts && matches!(self.form(term), Form::Choice(_)) {
            return term;
        }
        let whole = bare.into_iter().reduce(|all, part| self.either(all, part)).unwrap_or(term);
        match self.counted(whole) {
            (base, ..=1, _) => base,
            _ => whole,
        }
    }

    /// Any term as a repeat, of once if it is nothing more.
    fn counted(&self, term: Term) -> (Term, usize, Option<usize>) {
        match *self.form(term) {
            Form::Repeat(base, least, most) => (base, least, most),
            _ => (term, 1, Some(1)),
        }
    }

    /// Any term as a sequence.
    fn items(&self, term: Term) -> Vec<Term> {
        match self.form(term) {
            Form::Sequence(items) => items.clone(),
            _ => vec![term],
        }
    }

    fn of_items(&mut self, items: &[Term]) -> Term {
        if let [only] = items { *only } else { self.intern(Form::Sequence(items.to_vec())) }
    }

    /// Any term as a choice, and whether the empty word is one more.
    fn choices(&self, term: Term) -> (Vec<Term>, bool) {
        match self.form(term) {
            Form::Choice(choices) => (choices.clone(), false),
            Form::Sequence(items) if items.is_empty() => (Vec::new(), true),
            &Form::Repeat(inner, 0, Some(1)) => (self.choices(inner).0, true),
            _ => (vec![term], false),
        }
    }

    fn facts(&self, term: Term) -> Facts {
        self.all[term.0 as usize]
    }

    fn intern(&mut self, form: Form) -> Term {
        let (parts, own_size): (&[Term], usize) = match &form {
            Form::Columns(columns) => (&[], columns.len().min(3)),
            Form::Sequence(items) => {
                let is_choice = |item: &&Term| matches!(self.form(**item), Form::Choice(_));
                (items, 2 * items.iter().filter(is_choice).count())
            }
            Form::Choice(choices) => (choices, choices.len() - 1),
            Form::Repeat(inner, least, most) => {
                let parentheses = if matches!(self.form(*inner), Form::Columns(_)) { 0 } else { 2 };
                // A count takes a few characters, whether it is in braces or written out.
                let copies = most.unwrap_or(*least).clamp(1, 4);
                (std::slice::from_ref(inner), parentheses + copies)
            }
        };
        let each = || parts.iter().map(|&part| self.facts(part));
        let facts = Facts {
            size: each().map(|facts| facts.size).fold(own_size, usize::saturating_add),
            depth: each().map(|facts| facts.depth + 1).max().unwrap_or(0),
            has_empty_word: match form {
                Form::Columns(_) => false,
                Form::Choice(_) => each().any(|facts| facts.has_empty_word),
                Form::Repeat(_, 0, _) => true,
                _ => each().all(|facts| facts.has_empty_word),
            },
        };
        self.work += 8 + parts.len() + if let Form::Columns(all) = &form { all.len() } else { 0 };
        Term(self.all.insert_full(form, facts).0 as u32)
    }
}
