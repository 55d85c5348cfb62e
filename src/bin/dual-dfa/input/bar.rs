//! The progress bar of a long run.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::walk::Files;

/// A run that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// One bar for all the inputs of a run, on standard error. It is cleared when this is dropped.
pub struct Bar {
    files: Files,
    began: Instant,
    bytes: AtomicU64,
    /// The size of the only input. A redirected standard input tells it only once it is open.
    size: OnceLock<u64>,
    shown: OnceLock<ProgressBar>,
}

impl Bar {
    pub fn new(files: &Files) -> Bar {
        let (size, shown) = (OnceLock::new(), OnceLock::new());
        Bar { files: files.clone(), began: Instant::now(), bytes: AtomicU64::new(0), size, shown }
    }

    pub fn set_size(&self, size: u64) {
        self.size.get_or_init(|| size);
    }

    /// Counts `bytes` of the input `name`.
    pub fn advance(&self, name: &str, bytes: u64) {
        let done = self.bytes.fetch_add(bytes, Ordering::Relaxed) + bytes;
        if self.began.elapsed() >= PATIENCE {
            let bar = self.shown.get_or_init(|| self.show(done));
            if bar.message() != name {
                bar.set_message(name.to_owned());
            }
            bar.set_position(done.min(bar.length().unwrap_or(done)));
        }
    }

    /// Runs `write` with the bar off the screen.
    pub fn hidden<T>(&self, write: impl FnOnce() -> T) -> T {
        match self.shown.get() {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }

    fn show(&self, done: u64) -> ProgressBar {
        let style = |template| ProgressStyle::with_template(template).expect("it is well formed");
        let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::hidden());
        bar.set_style(style("{bytes} {bytes_per_sec} {wide_msg}"));
        // What was read before now must not count toward the speed.
        bar.set_position(done);
        bar.tick();
        bar.reset_eta();
        bar.set_draw_target(ProgressDrawTarget::stderr());
        let (later, files) = (bar.downgrade(), self.files.clone());
        let set_total = move |total: Option<u64>| {
            if let Some((bar, total)) = later.upgrade().zip(total) {
                bar.set_style(style("{bar:30} {bytes}/{total_bytes} {eta} {wide_msg}"));
                bar.set_length(total);
            }
        };
        match self.size.get() {
            Some(&size) => set_total(Some(size)),
            // Adding up a large tree takes a while. Without a thread the bar has no end.
            None => drop(thread::Builder::new().spawn(move || set_total(files.total_size()))),
        }
        bar
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.shown.get().inspect(|bar| bar.finish_and_clear());
    }
}
