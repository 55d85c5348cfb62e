//! What the lexers are asked for: a checksum of every token's rule, start and end.

use dual_dfa::lexer::Tokens;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Digest {
    pub tokens: u64,
    checksum: u64,
}

impl Digest {
    pub fn of(tokens: Tokens<'_>) -> Digest {
        let mut digest = Digest::default();
        for token in tokens {
            let token = token.expect("the rules match the text");
            digest.add(token.rule, token.start, token.end);
        }
        digest
    }

    #[inline]
    pub fn add(&mut self, rule: usize, start: u64, end: u64) {
        let mixed = (start ^ ((rule as u64) << 48)).wrapping_mul(2 * end + 1);
        self.checksum = self.checksum.wrapping_add(mixed);
        self.tokens += 1;
    }
}
