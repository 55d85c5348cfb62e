//! The two usual languages, and long words of them.

pub struct Sample {
    pub pattern: &'static str,
    /// Makes a word of at least so many symbols.
    pub word: fn(usize) -> Vec<u8>,
}

pub const SAMPLES: [Sample; 2] = [
    Sample { pattern: "(0011)*", word: |len| b"0011".repeat(len.div_ceil(4)) },
    Sample { pattern: "(a+b+(c|d)+)+", word: runs_of_letters },
];

fn runs_of_letters(len: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut word: Vec<u8> = Vec::new();
    while word.len() < len {
        for letters in [&b"a"[..], b"b", b"cd"] {
            word.extend((0..random.usize(1..=4)).map(|_| letters[random.usize(..letters.len())]));
        }
    }
    word
}
