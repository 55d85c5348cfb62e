//! The judge, the prover and the language of a table, against each other.
