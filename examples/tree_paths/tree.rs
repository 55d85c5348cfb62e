//! A labelled tree, written as `S(N(d n) V(v))`. Each label is one letter or digit.

/// Nodes are numbered in the order in which they are written, so a parent comes before its children.
#[derive(Clone, Debug)]
pub struct Tree {
    pub labels: Vec<u8>,
    /// `None` for the root.
    pub parents: Vec<Option<usize>>,
}

impl Tree {
    pub fn parse(text: &str) -> Result<Tree, String> {
        let mut tree = Tree { labels: Vec::new(), parents: Vec::new() };
        let mut open: Vec<usize> = Vec::new();
        let mut follows_label = false;
        for (at, c) in text.char_indices().filter(|(_, c)| !c.is_whitespace() && *c != ',') {
            match c {
                '(' if follows_label => open.push(tree.labels.len() - 1),
                ')' if !open.is_empty() => drop(open.pop()),
                _ if c.is_ascii_alphanumeric() && (tree.labels.is_empty() || !open.is_empty()) => {
                    tree.labels.push(c as u8);
                    tree.parents.push(open.last().copied());
                }
                _ => return Err(format!("unexpected {c:?} at byte {at} of the tree")),
            }
            follows_label = c.is_ascii_alphanumeric();
        }
        if tree.labels.is_empty() || !open.is_empty() {
            return Err("the tree stops too early".to_owned());
        }
        Ok(tree)
    }

    /// The labels on the way from `sender` up to the youngest common ancestor and down to
    /// `receiver`, with those of all three.
    pub fn path(&self, mut sender: usize, mut receiver: usize) -> Vec<u8> {
        let (mut up, mut down): (Vec<u8>, Vec<u8>) = (Vec::new(), Vec::new());
        while sender != receiver {
            // The later of two nodes is not an ancestor of the other.
            let (node, labels) =
                if sender > receiver { (&mut sender, &mut up) } else { (&mut receiver, &mut down) };
            labels.push(self.labels[*node]);
            *node = self.parents[*node].expect("the root is the earliest node");
        }
        up.push(self.labels[sender]);
        up.extend(down.iter().rev());
        up
    }
}
