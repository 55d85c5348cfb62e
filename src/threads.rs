//! The threads that all parallel work runs on.
//!
//! The parts of one scan wait for each other, so they must really run at the same time. Rayon's
//! global pool does not promise that, so each call borrows a whole pool of its own. A call may get
//! fewer threads than it asks for, and every caller must be able to finish with one.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;

use rayon::{ThreadPool, ThreadPoolBuilder};

/// More threads than this only add memory.
const MOST_THREADS: usize = 256;

/// The number of threads that a setting of `threads` means: one for each core, if it is 0.
pub fn resolve(threads: usize) -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    let cores = || *CORES.get_or_init(|| thread::available_parallelism().map_or(1, usize::from));
    if threads == 0 { cores() } else { threads }.min(MOST_THREADS)
}

/// Runs `job(index, count)` for each index below `count`, all at the same time, and returns
/// `count`. Index 0 runs on this thread.
///
/// `count` is at least 1 and at most `wanted`. It is less when other calls keep the cores busy
/// already, or when the system refuses a thread.
pub fn run(wanted: usize, job: impl Fn(usize, usize) + Sync) -> usize {
    run_dyn(wanted, &job)
}

type Task<'a> = &'a (dyn Fn(usize, usize) + Sync);

fn run_dyn(wanted: usize, job: Task<'_>) -> usize {
    let permit = Permit::for_up_to(wanted.saturating_sub(1));
    if permit.0 == 0 {
        job(0, 1);
        1
    } else if rayon::current_thread_index().is_some() {
        // A rayon thread that waits for a pool runs its own pool's jobs meanwhile. They would run
        // inside this call, under whatever locks the caller holds.
        on_new_threads(permit.0, job)
    } else {
        on_pool(permit.0, job)
    }
}

/// The right to keep so many threads busy, beside the calling one.
struct Permit(usize);

/// The sum of all permits.
static BUSY: AtomicUsize = AtomicUsize::new(0);

impl Permit {
    /// All calls together get twice the threads that one would get alone.
    fn for_up_to(extra: usize) -> Permit {
        if extra == 0 {
            return Permit(0);
        }
        let most = 2 * extra.max(resolve(0));
        let granted = |busy: usize| extra.min(most.saturating_sub(busy));
        let add = |busy: usize| Some(busy + granted(busy));
        Permit(BUSY.fetch_update(Ordering::Relaxed, Ordering::Relaxed, add).map_or(0, granted))
    }
}

impl Drop for Permit {
    fn drop(&mut self) {
        if self.0 > 0 {
            BUSY.fetch_sub(self.0, Ordering::Relaxed);
        }
    }
}

fn on_pool(extra: usize, job: Task<'_>) -> usize {
    let idle = idle_pools().pop().filter(|pool| pool.current_num_threads() >= extra);
    let Some(pool) = idle.or_else(|| ThreadPoolBuilder::new().num_threads(extra).build().ok())
    else {
        // A pool starts whole or not at all. Single threads may still be had.
        return on_new_threads(extra, job);
    };
    let count = extra + 1;
    pool.in_place_scope(|scope| {
        (1..count).for_each(|index| scope.spawn(move |_| job(index, count)));
        job(0, count);
    });
    idle_pools().push(pool);
    count
}

fn idle_pools() -> MutexGuard<'static, Vec<ThreadPool>> {
    static IDLE: Mutex<Vec<ThreadPool>> = Mutex::new(Vec::new());
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn on_new_threads(extra: usize, job: Task<'_>) -> usize {
    let count: OnceLock<usize> = OnceLock::new();
    thread::scope(|scope| {
        let count = &count;
        let start = |&index: &usize| {
            thread::Builder::new().spawn_scoped(scope, move || job(index, *count.wait())).is_ok()
        };
        let started = (1..=extra).take_while(start).count();
        let count = *count.get_or_init(|| started + 1);
        job(0, count);
        count
    })
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use rayon::prelude::*;

    use super::*;

    /// Returns only if every index runs once, and all at the same time.
    fn meet(wanted: usize) -> usize {
        let (barrier, seen) = (OnceLock::new(), Mutex::new(Vec::new()));
        let count = run(wanted, |index, count| {
            seen.lock().unwrap().push(index);
            barrier.get_or_init(|| Barrier::new(count)).wait();
        });
        let mut seen = seen.into_inner().unwrap();
        seen.sort_unstable();
        assert_eq!(seen, (0..count).collect::<Vec<_>>());
        count
    }

    #[test]
    fn all_parts_run_at_once() {
        for wanted in [0, 1, 2, 5, 3] {
            assert!((1..=wanted.max(1)).contains(&meet(wanted)));
        }
    }

    #[test]
    fn a_waiting_caller_takes_no_other_job_of_its_pool() {
        let lock = Mutex::new(0);
        let pool = ThreadPoolBuilder::new().num_threads(3).build().unwrap();
        pool.install(|| (0..200).into_par_iter().for_each(|_| *lock.lock().unwrap() += meet(3)));
        assert!(lock.into_inner().unwrap() >= 200);
    }

    #[test]
    fn many_callers_share_a_bounded_number_of_threads() {
        let (callers, extra) = (4 * resolve(0) + 8, AtomicUsize::new(0));
        let all_inside = Barrier::new(callers);
        thread::scope(|scope| {
            for _ in 0..callers {
                scope.spawn(|| {
                    run(3, |index, count| {
                        if index == 0 {
                            extra.fetch_add(count - 1, Ordering::Relaxed);
                            all_inside.wait();
                        }
                    })
                });
            }
        });
        assert!(extra.into_inner() <= 2 * resolve(0).max(2));
    }
}
