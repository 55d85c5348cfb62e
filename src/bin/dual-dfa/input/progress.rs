//! The progress bar of a long scan.

use std::io::{self, IsTerminal, Read};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A scan that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// The bytes of one input that have been read. The bar is cleared when this is dropped.
pub struct Progress {
    total: Option<u64>,
    done: AtomicU64,
    /// The input's name and when its scan began, if a bar is wanted.
    wanted: OnceLock<(String, Instant)>,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    pub fn new(total: Option<u64>) -> Progress {
        Progress { total, done: AtomicU64::new(0), wanted: OnceLock::new(), bar: OnceLock::new() }
    }

    pub fn show(&self, name: &str) {
        static IS_TERMINAL: OnceLock<bool> = OnceLock::new();
        if *IS_TERMINAL.get_or_init(|| io::stderr().is_terminal()) {
            self.wanted.get_or_init(|| (name.to_owned(), Instant::now()));
        }
    }

    pub fn advance(&self, bytes: u64) {
        let Some((name, began)) = self.wanted.get() else { return };
        let done = self.done.fetch_add(bytes, Ordering::Relaxed) + bytes;
        if began.elapsed() >= PATIENCE {
            let bar = self.bar.get_or_init(|| self.new_bar(name, done));
            bar.set_position(done.min(self.total.unwrap_or(done)));
        }
    }

    /// Runs `write` with the bar off the screen.
    pub fn hidden<T>(&self, write: impl FnOnce() -> T) -> T {
        match self.bar.get() {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }

    fn new_bar(&self, name: &str, done: u64) -> ProgressBar {
        let (bar, template) = match self.total {
            Some(total) => {
                (ProgressBar::new(total), "{msg} {wide_bar} {bytes}/{total_bytes} {eta}")
            }
            None => (ProgressBar::no_length(), "{msg} {bytes} {bytes_per_sec}"),
        };
        let style = ProgressStyle::with_template(template).expect("the template is well formed");
        let bar = bar.with_style(style).with_message(name.to_owned()).with_position(done);
        bar.reset_eta();
        bar.with_finish(ProgressFinish::AndClear)
    }
}

/// A reader whose bytes count as progress.
pub struct Metered<R>(pub R, pub Arc<Progress>);

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.advance(count as u64))
    }
}
