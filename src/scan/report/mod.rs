//! Where and why an input was rejected.
