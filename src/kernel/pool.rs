//! Memory that threads borrow for one block at a time.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

/// Things that are not in use, each with the thread that had it last.
#[derive(Debug)]
pub struct Pool<T>(Mutex<Vec<(ThreadId, T)>>);

impl<T> Default for Pool<T> {
    fn default() -> Pool<T> {
        Pool(Mutex::default())
    }
}

impl<T> Pool<T> {
    /// This thread's own if it is there, because that is still in this core's cache.
    pub fn take(&self) -> Option<T> {
        let (me, mut idle) = (thread::current().id(), lock(&self.0));
        let own = idle.iter().rposition(|(owner, _)| *owner == me);
        let index = own.or(idle.len().checked_sub(1))?;
        Some(idle.remove(index).1)
    }

    pub fn put(&self, thing: T) {
        lock(&self.0).push((thread::current().id(), thing));
    }

    /// The first answer that `ask` gives, going from the thing that came back last.
    pub fn find_map<R>(&self, ask: impl Fn(&T) -> Option<R>) -> Option<R> {
        lock(&self.0).iter().rev().find_map(|(_, thing)| ask(thing))
    }
}

/// Nothing behind the kernels' locks is left unsound by a panic.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
