//! Packing a DFA of up to 256 states into tables of 256 bytes, which is what a vector can index.
//!
//! In every layout a byte gives an offset, and the next state is found at `state + offset`. A
//! step's cost follows the number of tables, so the fewer the better.

use crate::automaton::{ByteDfa, StateId};

/// A layout, in tables of type `T`.
#[derive(Clone, Debug)]
pub struct Packing<T> {
    /// The offset for each byte.
    pub offsets: T,
    pub layout: Layout<T>,
}

#[derive(Clone, Debug)]
pub enum Layout<T> {
    /// All the columns fit one table.
    Single { next: T },
    /// The columns fill several tables, and `pages` says which one each byte reads.
    Paged { pages: T, next: Vec<T> },
    /// Most arcs of a state share one target, `usual`. The others are few enough for the columns
    /// to be laid over each other, in rings of 128 entries if `is_short` and else of 256.
    Sparse { usual: T, overlays: Vec<Overlay<T>>, is_short: bool },
}

/// An entry of `next` counts only for the offset that `owners` holds in its place.
#[derive(Clone, Debug)]
pub struct Overlay<T> {
    pub owners: T,
    pub next: T,
}

/// No column has this offset, so it owns the empty entries.
const NOBODY: u8 = 255;

impl<T> Packing<T> {
    pub fn map<U>(&self, mut convert: impl FnMut(&T) -> U) -> Packing<U> {
        let layout = match &self.layout {
            Layout::Single { next } => Layout::Single { next: convert(next) },
            Layout::Paged { pages, next } => Layout::Paged {
                pages: convert(pages),
                next: next.iter().map(&mut convert).collect(),
            },
            &Layout::Sparse { ref usual, ref overlays, is_short } => {
                let usual = convert(usual);
                let overlay = |both: &Overlay<T>| Overlay {
                    owners: convert(&both.owners),
                    next: convert(&both.next),
                };
                Layout::Sparse { usual, overlays: overlays.iter().map(overlay).collect(), is_short }
            }
        };
        Packing { offsets: convert(&self.offsets), layout }
    }
}

/// Every layout that `dfa` has; none when it has more than 256 states.
pub fn packings(dfa: &ByteDfa) -> Vec<Packing<Vec<u8>>> {
    if dfa.state_count() > 256 {
        return Vec::new();
    }
    let whole = whole_columns(dfa);
    let sparse = matches!(whole.layout, Layout::Paged { .. }).then(|| sparse(dfa)).flatten();
    [whole].into_iter().chain(sparse).collect()
}

fn by_byte(dfa: &ByteDfa, of_class: impl Fn(usize) -> usize) -> Vec<u8> {
    (0..=255).map(|byte| of_class(dfa.classes().of(byte)) as u8).collect()
}

fn whole_columns(dfa: &ByteDfa) -> Packing<Vec<u8>> {
    // The class of the highest bytes gets offset 0, which some instruction sets look up for free.
    let mut classes: Vec<usize> = (0..dfa.classes().count()).collect();
    classes.swap(0, dfa.classes().of(255));
    let per_page = 256 / dfa.state_count();
    let column =
        |&class: &usize| dfa.states().map(move |state| dfa.dfa().next(state, class).index() as u8);
    let mut next: Vec<Vec<u8>> =
        classes.chunks(per_page).map(|page| page.iter().flat_map(column).collect()).collect();
    let layout = match next.len() {
        1 => Layout::Single { next: next.remove(0) },
        _ => Layout::Paged { pages: by_byte(dfa, |class| classes[class] / per_page), next },
    };
    Packing { offsets: by_byte(dfa, |class| classes[class] % per_page * dfa.state_count()), layout }
}

/// Places each column's unusual arcs, the fullest column first, at the first offset where they fit.
fn sparse(dfa: &ByteDfa) -> Option<Packing<Vec<u8>>> {
    let usual: Vec<u8> = dfa.states().map(|state| commonest(dfa.dfa().row(state))).collect();
    let unusual = |class: usize| -> (usize, Vec<(u8, u8)>) {
        let arcs = dfa
            .states()
            .map(|state| (state.index() as u8, dfa.dfa().next(state, class).index() as u8));
        (class, arcs.filter(|&(state, target)| target != usual[usize::from(state)]).collect())
    };
    let mut columns: Vec<(usize, Vec<(u8, u8)>)> =
        (0..dfa.classes().count()).map(unusual).collect();
    columns.sort_by_key(|(_, arcs)| std::cmp::Reverse(arcs.len()));

    let is_short = dfa.state_count() <= 128;
    let ring: usize = if is_short { 128 } else { 256 };
    let mut overlays: Vec<Overlay<Vec<u8>>> = Vec::new();
    let mut offsets: Vec<u8> = vec![NOBODY; columns.len()];
    let mut unused: Vec<u8> = (0..NOBODY).collect();
    for (class, arcs) in columns {
        let place = |state: u8, offset: u8| usize::from(state.wrapping_add(offset)) % ring;
        let fit = |(page, overlay): (usize, &Overlay<Vec<u8>>)| {
            let fits = |&offset: &u8| {
                arcs.iter().all(|&(state, _)| overlay.owners[place(state, offset)] == NOBODY)
            };
            Some((page, unused.iter().position(fits)?))
        };
        let (page, choice) =
            overlays.iter().enumerate().find_map(fit).unwrap_or((overlays.len(), 0));
        if page == overlays.len() {
            overlays.push(Overlay { owners: vec![NOBODY; ring], next: vec![0; ring] });
        }
        offsets[class] = *unused.get(choice)?;
        unused.remove(choice);
        for (state, target) in arcs {
            overlays[page].owners[place(state, offsets[class])] = offsets[class];
            overlays[page].next[place(state, offsets[class])] = target;
        }
    }
    Some(Packing {
        offsets: by_byte(dfa, |class| offsets[class].into()),
        layout: Layout::Sparse { usual, overlays, is_short },
    })
}

fn commonest(targets: &[StateId]) -> u8 {
    let mut counts = [0u16; 256];
    targets.iter().for_each(|target| counts[target.index()] += 1);
    targets
        .iter()
        .max_by_key(|target| counts[target.index()])
        .map_or(0, |target| target.index() as u8)
}
