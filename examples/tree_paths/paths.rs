//! Every sender and receiver whose path is a word of a language, in one bottom-up pass.
//!
//! A path goes up from the sender and down to the receiver. So the sender can read its part
//! forward, and the receiver its part backward, as both climb the tree: the sender carries an
//! obverse state, the receiver a reverse state. Where they meet, the path matches exactly when
//! the two states are joinable. Nodes in the same state climb as one group, so the work at a node
//! depends on the number of states, not on the number of nodes below it.

use std::collections::{BTreeMap, LinkedList};

use dual_dfa::{ByteDfa, ReverseDfa, StateId};

use super::tree::Tree;

/// The nodes that are in each state. Two lists become one in constant time.
type Groups = BTreeMap<StateId, LinkedList<usize>>;

/// The nodes of a subtree, as they stand at its top.
#[derive(Default)]
struct Climbers {
    /// They have read the top's label.
    senders: Groups,
    /// They have read up to the top's label, but not that label.
    receivers: Groups,
}

/// The pairs of a sender and a receiver whose path matches, in ascending order.
pub fn by_joining(tree: &Tree, obverse: &ByteDfa, reverse: &ReverseDfa) -> Vec<(usize, usize)> {
    let mut pairs: Vec<(usize, usize)> = Vec::new();
    let mut join = |senders: &Groups, receivers: &Groups| {
        for (&head, senders) in senders {
            for (_, receivers) in
                receivers.iter().filter(|(tail, _)| reverse.joinable(head, **tail))
            {
                pairs.extend(senders.iter().flat_map(|&s| receivers.iter().map(move |&r| (s, r))));
            }
        }
    };

    let mut at: Vec<Climbers> = Vec::new();
    for (node, &label) in tree.labels.iter().enumerate() {
        let alone = |state: StateId| Groups::from([(state, LinkedList::from([node]))]);
        let senders = alone(obverse.next(obverse.start(), label));
        let receivers = alone(reverse.start());
        join(&senders, &receivers);
        at.push(Climbers { senders, receivers });
    }

    // Children come after their parent, so going backward is going bottom-up.
    for (node, &parent) in tree.parents.iter().enumerate().rev() {
        let Some(parent) = parent else { continue };
        let Climbers { senders, receivers } = std::mem::take(&mut at[node]);
        let senders = moved(senders, |head| obverse.next(head, tree.labels[parent]));
        let receivers = moved(receivers, |tail| reverse.next(tail, tree.labels[node]));
        // The parent is the youngest common ancestor of these and of those who are there already.
        let there = &mut at[parent];
        join(&senders, &there.receivers);
        join(&there.senders, &receivers);
        add(&mut there.senders, senders);
        add(&mut there.receivers, receivers);
    }
    pairs.sort_unstable();
    pairs
}

/// The same pairs, found by walking the path of every pair.
pub fn by_walking(tree: &Tree, matches: impl Fn(&[u8]) -> bool) -> Vec<(usize, usize)> {
    let nodes = 0..tree.labels.len();
    let pairs = nodes.clone().flat_map(|s| nodes.clone().map(move |r| (s, r)));
    pairs.filter(|&(sender, receiver)| matches(&tree.path(sender, receiver))).collect()
}

fn moved(groups: Groups, step: impl Fn(StateId) -> StateId) -> Groups {
    let mut moved = Groups::new();
    add(&mut moved, groups.into_iter().map(|(state, nodes)| (step(state), nodes)));
    moved
}

fn add(groups: &mut Groups, more: impl IntoIterator<Item = (StateId, LinkedList<usize>)>) {
    for (state, mut nodes) in more {
        groups.entry(state).or_default().append(&mut nodes);
    }
}
