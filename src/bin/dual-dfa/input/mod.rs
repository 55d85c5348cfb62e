//! Opening the inputs that a command is given.
