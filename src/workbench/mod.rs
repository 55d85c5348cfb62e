//! Automata as people draw and store them.
