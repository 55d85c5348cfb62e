//! The options that say how a scan runs.

use dual_dfa::{Kernel, Mode, Scanner, ScannerBuilder};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "How it runs", about = None, long_about = None)]
pub struct EngineArgs {
    /// Use N threads; 0 means one for each core
    #[arg(short = 'j', long, value_name = "N", default_value_t = 0)]
    pub threads: usize,
    /// Which heads run
    #[arg(long, value_enum, default_value_t = ModeName::Auto)]
    mode: ModeName,
    /// Which instruction set they may use
    #[arg(long, value_enum, default_value_t = KernelName::Auto)]
    kernel: KernelName,
    /// Print the plan, the sizes and the speed on standard error
    #[arg(long)]
    pub stats: bool,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum ModeName {
    /// Whichever suits the input and the threads
    Auto,
    /// The ordinary DFA (the obverse), which reads from the head
    Forward,
    /// The reverse DFA, which reads from the tail
    Reverse,
    /// Both, until they meet
    Dual,
    /// Both, while the other threads work on the middle
    Speculative,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum KernelName {
    Auto,
    Portable,
    Avx2,
    Avx512,
    Neon,
}

impl EngineArgs {
    pub fn mode(&self) -> Mode {
        match self.mode {
            ModeName::Auto => Mode::Auto,
            ModeName::Forward => Mode::Forward,
            ModeName::Reverse => Mode::Reverse,
            ModeName::Dual => Mode::Dual,
            ModeName::Speculative => Mode::Speculative,
        }
    }

    pub fn builder(&self, size_limit: usize) -> ScannerBuilder {
        let mode = self.mode();
        let kernel = match self.kernel {
            KernelName::Auto => Kernel::Auto,
            KernelName::Portable => Kernel::Portable,
            KernelName::Avx2 => Kernel::Avx2,
            KernelName::Avx512 => Kernel::Avx512,
            KernelName::Neon => Kernel::Neon,
        };
        Scanner::builder().threads(self.threads).mode(mode).kernel(kernel).size_limit(size_limit)
    }
}
