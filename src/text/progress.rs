//! What a piece of work shares with whoever waits for it, and the two ways in which it stops early.
//!
//! Work that has effects, or a use for half a result, asks its `Progress` whether to go on. Work that only computes may
//! be deep inside code that knows nothing of jobs. There it passes a [`stop_point`], which unwinds the job once nobody
//! wants its result. That spares every function on the way an argument and a way to fail.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicUsize,
    /// For work that learns only as it goes how much there is to do.
    total: AtomicUsize,
    is_stopped: AtomicBool,
    is_dropped: AtomicBool,
}

thread_local! {
    /// Of the work that this thread is doing, if that may be dropped.
    static DROPPABLE: RefCell<Option<Arc<Progress>>> = const { RefCell::new(None) };
}

/// What a stop point unwinds with.
struct Dropped;

impl Progress {
    /// Notes how much is done, and says whether to go on.
    pub fn reach(&self, done: usize) -> bool {
        self.done.store(done, Relaxed);
        !self.is_stopped()
    }

    /// Notes that one more thing is done. Several threads may do so at once.
    pub fn advance(&self) {
        self.done.fetch_add(1, Relaxed);
    }

    pub fn add_to_total(&self) {
        self.total.fetch_add(1, Relaxed);
    }

    pub fn total(&self) -> usize {
        self.total.load(Relaxed)
    }

    pub fn done(&self) -> usize {
        self.done.load(Relaxed)
    }

    /// Asks the work to end early with what it has.
    pub fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.is_stopped.load(Relaxed)
    }

    /// Says that nobody wants even half a result.
    pub fn drop_work(&self) {
        self.stop();
        self.is_dropped.store(true, Relaxed);
    }

    /// Runs `work` on this thread, and returns `None` if it was dropped at a stop point. Its start is one.
    pub fn run_droppable<T>(self: &Arc<Self>, work: impl FnOnce() -> T) -> Option<T> {
        let outer = DROPPABLE.replace(Some(Arc::clone(self)));
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            stop_point();
            work()
        }));
        DROPPABLE.set(outer);
        match outcome {
            Ok(result) => Some(result),
            Err(cause) if cause.is::<Dropped>() => None,
            Err(cause) => resume_unwind(cause),
        }
    }
}

/// Ends the work that [`Progress::run_droppable`] is running, if it has been dropped. Anywhere else it does nothing.
/// Every loop that grows with a text should pass one every few milliseconds.
pub fn stop_point() {
    if DROPPABLE.with_borrow(|work| work.as_ref().is_some_and(|work| work.is_dropped.load(Relaxed))) {
        // Unlike `panic!`, this prints nothing.
        resume_unwind(Box::new(Dropped));
    }
}
