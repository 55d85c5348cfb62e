//! Scanning on a GPU.
