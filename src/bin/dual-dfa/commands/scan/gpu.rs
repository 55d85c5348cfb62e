//! `scan --gpu`, or its refusal in a build without the feature.

pub use back_end::Gpu;

#[cfg(feature = "gpu")]
mod back_end {
    use std::fmt;

    use dual_dfa::check::text::Device;
    use dual_dfa::gpu::GpuScanner;
    use dual_dfa::input::Source;
    use dual_dfa::scan::Request;
    use dual_dfa::{Result, Scanner, Stream, Verdict};

    pub struct Gpu(GpuScanner);

    impl Gpu {
        pub fn new(scanner: &Scanner) -> anyhow::Result<Gpu> {
            Ok(Gpu(GpuScanner::new(scanner)?))
        }

        pub fn device(&self) -> &dyn Device {
            self
        }
    }

    impl Device for Gpu {
        fn scan(&self, scanner: &Scanner, source: Source<'_>, ask: Request<'_>) -> Result<Verdict> {
            GpuScanner::new(scanner)?.scan_source(source, ask)
        }

        fn feed(&self, stream: &mut Stream, bytes: &[u8]) -> Result<bool> {
            self.0.feed(stream, bytes)
        }

        fn batch_size(&self) -> usize {
            GpuScanner::GATHER_LEN
        }
    }

    /// The plan, for `--stats`.
    impl fmt::Display for Gpu {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            writeln!(f, "plan: gpu, {}", self.0.adapter())
        }
    }
}

#[cfg(not(feature = "gpu"))]
mod back_end {
    use std::fmt;

    use dual_dfa::Scanner;
    use dual_dfa::check::text::Device;

    pub enum Gpu {}

    impl Gpu {
        pub fn new(_: &Scanner) -> anyhow::Result<Gpu> {
            anyhow::bail!("this build has no GPU back end: build with --features gpu")
        }

        pub fn device(&self) -> &dyn Device {
            match *self {}
        }
    }

    impl fmt::Display for Gpu {
        fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
            match *self {}
        }
    }
}
