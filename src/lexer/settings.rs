//! The choices that a lexer is built with.

use crate::construct::budget::DEFAULT_SIZE_LIMIT;
use crate::input::Conventions;
use crate::matches::lanes::TILE;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub threads: usize,
    pub size_limit: usize,
    pub block_size: usize,
    pub conventions: Conventions,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            threads: 0,
            size_limit: DEFAULT_SIZE_LIMIT,
            block_size: 16 * TILE,
            conventions: Conventions { exact: true, ..Conventions::default() },
        }
    }
}
