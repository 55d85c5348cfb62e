//! The GPU back end against the plain loop, and `scan --gpu` against `scan`.

#![cfg(feature = "gpu")]

#[cfg(feature = "cli")]
mod command;
mod differential;

use dual_dfa::Scanner;
use dual_dfa::gpu::GpuScanner;

/// Whether the tests that need a device can run. Saying no is a failure when tools are required.
fn has_adapter() -> bool {
    let Err(error) = GpuScanner::new(&Scanner::from_pattern("").unwrap()) else {
        return true;
    };
    let may_skip = std::env::var_os("DUAL_DFA_REQUIRE_TOOLS").is_none();
    assert!(may_skip && error.to_string().contains("no GPU adapter"), "{error}");
    eprintln!("skipped: {error}");
    false
}
