//! The threads that scans run on.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{Error, ErrorKind, Result};

/// More threads than this only add memory.
const MOST_THREADS: usize = 256;

/// The number of threads that a request for `threads` gets.
pub fn resolve(threads: usize) -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    let cores =
        || *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from));
    if threads == 0 { cores() } else { threads }.min(MOST_THREADS)
}

/// A scan's jobs wait for each other, so each scan borrows a whole pool. They would not be sure
/// to run at once on the program's global one.
fn idle_pools() -> MutexGuard<'static, Vec<ThreadPool>> {
    static IDLE: Mutex<Vec<ThreadPool>> = Mutex::new(Vec::new());
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `job(0)` on this thread and `job(1..count)` on others, all at the same time.
pub fn on_threads(count: usize, job: impl Fn(usize) + Sync) -> Result<()> {
    if count <= 1 {
        job(0);
        return Ok(());
    }
    let idle = idle_pools().pop().filter(|pool| pool.current_num_threads() >= count - 1);
    let pool = idle.map_or_else(|| ThreadPoolBuilder::new().num_threads(count - 1).build(), Ok);
    let pool = pool.map_err(|error| {
        Error::new(ErrorKind::Unsupported, format!("cannot start {count} threads: {error}"))
    })?;
    pool.in_place_scope(|scope| {
        let job = &job;
        (1..count).for_each(|index| scope.spawn(move |_| job(index)));
        job(0);
    });
    idle_pools().push(pool);
    Ok(())
}
