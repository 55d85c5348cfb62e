//! Every kernel, in both directions, against the plain loop over the DFA itself.

mod cases;
mod crossing;
mod lanes;
mod rewrites;
mod runner;
