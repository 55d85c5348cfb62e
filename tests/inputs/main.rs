//! Inputs as they are kept: archives, pipes and folders; and the files that are written.

mod archives;
mod deflate;
mod packing;
mod reading;
