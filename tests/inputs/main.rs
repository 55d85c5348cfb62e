//! Inputs as they are kept: archives, pipes and folders; and the files that are written.

#![cfg(feature = "cli")]

mod archives;
mod commands;
mod deflate;
mod folders;
mod in_order;
mod outputs;
mod packing;
mod program;
mod reading;
