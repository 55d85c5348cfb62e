//! What the commands that show automata share.
