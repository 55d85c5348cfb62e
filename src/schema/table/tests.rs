//! The prover and the keys, against the judge and a naive set.
