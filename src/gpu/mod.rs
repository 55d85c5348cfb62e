//! Scanning on a GPU, through Vulkan, Metal or Direct3D 12. Needs the cargo feature `gpu`.
//!
//! The input goes to the device in batches. A compute shader turns each chunk of a batch into a
//! state map and composes the maps as a tree, while the next batches are read and uploaded. The
//! verdict comes from those maps. Only after a rejection does the processor look for its place.
//!
//! ```no_run
//! use dual_dfa::{Scanner, gpu::GpuScanner};
//!
//! let gpu = GpuScanner::new(&Scanner::from_pattern("(0011)*")?)?;
//! assert!(gpu.scan(b"00110011")?.is_accepted());
//! assert_eq!(gpu.scan(b"00110111")?.offset(), Some(5));
//! # Ok::<(), dual_dfa::Error>(())
//! ```

mod device;
mod job;
mod scanner;

pub use scanner::GpuScanner;

/// The most states that an obverse DFA may have, with its dead state. A release may raise it.
pub const MAX_STATES: usize = 8192;
