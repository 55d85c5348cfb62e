//! Why an input was not filtered to its end.

use std::io;

pub enum Failure {
    /// The other inputs are still read.
    Input(anyhow::Error),
    Output(io::Error),
}

impl Failure {
    pub fn input(error: impl Into<anyhow::Error>) -> Failure {
        Failure::Input(error.into())
    }
}

impl From<dual_dfa::Error> for Failure {
    fn from(error: dual_dfa::Error) -> Failure {
        Failure::input(error)
    }
}
