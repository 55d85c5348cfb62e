//! An automaton that reads one UTF-8 character and says whether it belongs to `\w`.
//!
//! It is the tree of all spellings, in which equal subtrees are one: some 300 nodes.

use std::sync::OnceLock;

use indexmap::IndexSet;
use regex_syntax::hir::{Class, HirKind};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Where a byte of a character leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decoding {
    /// To a node, by its number: the character goes on.
    Within(u16),
    Word,
    Other,
    /// No character goes on with this byte.
    Invalid,
}

/// For each of the 64 bytes that can continue a character, where it leads.
type Node = [Decoding; 64];

pub struct Characters {
    /// For the bytes from C0 up.
    leads: Node,
    nodes: Vec<Node>,
}

impl Characters {
    pub fn get() -> &'static Characters {
        static CHARACTERS: OnceLock<Characters> = OnceLock::new();
        CHARACTERS.get_or_init(|| {
            let (words, nodes, leaves) = (word_bits(), IndexSet::default(), FxHashMap::default());
            let mut tree = Tree { words, nodes, leaves };
            let leads = std::array::from_fn(|low| match 0xC0 + low {
                0xC2..0xE0 => tree.node(low, 1, 0x80),
                0xE0..0xF0 => tree.node(low & 0x0F, 2, 0x800),
                0xF0..=0xF4 => tree.node(low & 0x07, 3, 0x1_0000),
                _ => Decoding::Invalid,
            });
            Characters { leads, nodes: tree.nodes.into_iter().collect() }
        })
    }

    /// Where a byte beyond ASCII leads as the first of a character.
    pub fn begin(&self, byte: u8) -> Decoding {
        if byte >= 0xC0 { self.leads[usize::from(byte & 63)] } else { Decoding::Invalid }
    }

    pub fn go_on(&self, node: u16, byte: u8) -> Decoding {
        match byte {
            0x80..0xC0 => self.nodes[usize::from(node)][usize::from(byte & 63)],
            _ => Decoding::Invalid,
        }
    }
}

struct Tree {
    words: Vec<u64>,
    nodes: IndexSet<Node, FxBuildHasher>,
    /// The nodes for a last byte, by which of their characters belong to `\w`.
    leaves: FxHashMap<u64, Decoding>,
}

impl Tree {
    /// The node after the high bits `bits` of a character that has `more` bytes to come. A number
    /// below `least` has a shorter spelling.
    fn node(&mut self, bits: usize, more: u32, least: usize) -> Decoding {
        if more > 1 {
            let node: Node = std::array::from_fn(|low| self.node(bits << 6 | low, more - 1, least));
            let is_dead = node == [Decoding::Invalid; 64];
            return if is_dead { Decoding::Invalid } else { number(&mut self.nodes, node) };
        }
        if bits << 6 < least || char::from_u32((bits << 6) as u32).is_none() {
            return Decoding::Invalid;
        }
        let words = self.words[bits];
        let kind =
            |low: usize| if words >> low & 1 == 1 { Decoding::Word } else { Decoding::Other };
        let nodes = &mut self.nodes;
        *self.leaves.entry(words).or_insert_with(|| number(nodes, std::array::from_fn(kind)))
    }
}

fn number(nodes: &mut IndexSet<Node, FxBuildHasher>, node: Node) -> Decoding {
    Decoding::Within(nodes.insert_full(node).0 as u16)
}

/// A bit for each character, which is set for those of `\w`.
fn word_bits() -> Vec<u64> {
    let word = regex_syntax::parse(r"\w").expect("the class parses");
    let HirKind::Class(Class::Unicode(class)) = word.kind() else { unreachable!("it is a class") };
    let mut bits: Vec<u64> = vec![0; char::MAX as usize / 64 + 1];
    for range in class.iter() {
        let (first, last) = (range.start() as usize, range.end() as usize);
        for (index, word) in bits.iter_mut().enumerate().take(last / 64 + 1).skip(first / 64) {
            let (low, high) = (first.saturating_sub(index * 64), (last - index * 64).min(63));
            *word |= u64::MAX << low & u64::MAX >> (63 - high);
        }
    }
    bits
}
