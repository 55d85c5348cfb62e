//! Making items on many threads and using them in order.
//!
//! No thread waits for its turn. It leaves a finished item in a queue and makes another; whichever
//! thread finds the front of the queue ready uses the items from there on. Threads wait only when
//! they are far ahead of the front, which bounds the memory.

use std::collections::VecDeque;
use std::io;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::{Error, Scanner};

/// How many items may be unused, beyond two for each thread.
const SLACK: usize = 12;

struct Queue<T, U, E> {
    /// A slot for each item that is claimed but not yet used, from the item `front` on.
    slots: VecDeque<Option<io::Result<T>>>,
    front: u64,
    /// Used items, to be made anew in the same memory.
    spare: Vec<T>,
    /// Absent while a thread is using an item.
    user: Option<U>,
    waiting: usize,
    /// Why the work ended early.
    stop: Option<Result<(), E>>,
}

struct Shared<T, U, E> {
    queue: Mutex<Queue<T, U, E>>,
    moved: Condvar,
}

impl<T, U, E> Shared<T, U, E> {
    fn lock(&self) -> MutexGuard<'_, Queue<T, U, E>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Keeps the other threads from waiting for ever for one that panics.
struct StopOnPanic<'a, T, U, E>(&'a Shared<T, U, E>);

impl<T, U, E> Drop for StopOnPanic<'_, T, U, E> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.lock().stop = Some(Ok(()));
            self.0.moved.notify_all();
        }
    }
}

/// Calls `make` for each index below `count`, with a state of the calling thread's own, and `user`
/// for each outcome in order, until it breaks or fails.
pub fn run<L: Default, T: Default + Send, E: From<Error> + Send>(
    scanner: &Scanner,
    threads: usize,
    count: u64,
    make: impl Fn(&mut L, u64, &mut T) -> io::Result<()> + Sync,
    user: impl FnMut(io::Result<&mut T>) -> Result<ControlFlow<()>, E> + Send,
) -> Result<(), E> {
    let (slots, spare) = (VecDeque::new(), Vec::new());
    let queue = Queue { slots, front: 0, spare, user: Some(user), waiting: 0, stop: None };
    let shared = Shared { queue: Mutex::new(queue), moved: Condvar::new() };
    scanner.on_threads(threads, |_| {
        let _guard = StopOnPanic(&shared);
        let mut local = L::default();
        let mut queue = shared.lock();
        while queue.stop.is_none() {
            let index = queue.front + queue.slots.len() as u64;
            if let Some(Some(_)) = queue.slots.front()
                && let Some(mut user) = queue.user.take()
            {
                let made = queue.slots.pop_front().flatten().expect("the front is ready");
                queue.front += 1;
                drop(queue);
                let mut used: Option<T> = None;
                let flow = user(made.map(|item| used.insert(item)));
                queue = shared.lock();
                queue.user = Some(user);
                queue.spare.extend(used);
                if !matches!(flow, Ok(ControlFlow::Continue(()))) {
                    queue.stop = Some(flow.map(drop));
                } else if queue.waiting > 0 && queue.slots.len() <= threads + SLACK / 2 {
                    shared.moved.notify_all();
                }
            } else if index == count {
                break;
            } else if queue.slots.len() < 2 * threads + SLACK {
                queue.slots.push_back(None);
                let mut item: T = queue.spare.pop().unwrap_or_default();
                drop(queue);
                let made = make(&mut local, index, &mut item).map(|()| item);
                queue = shared.lock();
                let slot = (index - queue.front) as usize;
                queue.slots[slot] = Some(made);
            } else {
                queue.waiting += 1;
                queue = shared.moved.wait(queue).unwrap_or_else(PoisonError::into_inner);
                queue.waiting -= 1;
            }
        }
        shared.moved.notify_all();
    })?;
    shared.lock().stop.take().unwrap_or(Ok(()))
}
