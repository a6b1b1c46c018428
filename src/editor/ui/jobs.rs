//! Runs work on other threads.
//!
//! A result is never pushed into the editor. It waits in a `Pending` until its owner fetches it, so it cannot arrive
//! at a bad moment, and it cannot reach anyone else: when the owner goes, the work stops and the result goes too.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::task::Poll;
use std::time::Duration;

use super::event::{Event, Post};
use crate::text::Progress;

/// Work on this many bytes is over before a thread would be worth it.
pub const INSTANT_BYTES: usize = 512 << 10;
/// Progress shows only after this long, so that short jobs cost the link nothing.
pub const PROGRESS_INTERVAL: Duration = Duration::from_millis(150);

/// The results of a job, as they come. Dropping it stops the job.
#[must_use]
pub struct Pending<T> {
    results: Receiver<T>,
    progress: Arc<Progress>,
}

impl<T> Pending<T> {
    fn ready(result: T) -> Self {
        let (sender, results) = channel();
        let _ = sender.send(result);
        Self { results, progress: Arc::default() }
    }

    /// The next result. `Ready(None)` means that no more will come: the job has ended, or failed and said so.
    pub fn poll(&self) -> Poll<Option<T>> {
        match self.results.try_recv() {
            Ok(result) => Poll::Ready(Some(result)),
            Err(TryRecvError::Empty) => Poll::Pending,
            Err(TryRecvError::Disconnected) => Poll::Ready(None),
        }
    }

    /// Empties `slot` if its job has ended, and returns the job's result.
    pub fn take_from(slot: &mut Option<Self>) -> Option<T> {
        let Poll::Ready(result) = slot.as_ref()?.poll() else { return None };
        *slot = None;
        result
    }

    pub fn progress(&self) -> &Arc<Progress> {
        &self.progress
    }
}

impl<T> Drop for Pending<T> {
    fn drop(&mut self) {
        self.progress.drop_work();
    }
}

type Work = Box<dyn FnOnce() + Send>;

/// Starts jobs. Tests replace both public fields, to decide for themselves when each job ends.
pub struct Workers {
    post: Post,
    pub launch: Box<dyn Fn(Work) -> io::Result<()>>,
    /// Work on no more than this many bytes is done on the spot.
    pub instant_bytes: Option<usize>,
}

impl Workers {
    pub fn new(post: Post) -> Self {
        let launch = |work: Work| std::thread::Builder::new().spawn(work).map(drop);
        Self { post, launch: Box::new(launch), instant_bytes: Some(INSTANT_BYTES) }
    }

    /// Starts a job with one result. If it reads few enough `bytes`, that result is there at once.
    pub fn start<T: Send + 'static>(
        &self,
        bytes: Option<usize>,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
    ) -> Pending<T> {
        if self.is_instant(bytes) {
            return Pending::ready(work(&Progress::default()));
        }
        self.stream(|progress, send| send(work(progress)))
    }

    /// Like `start`, for work that must not end at a stop point, such as saving. It asks its progress when to stop.
    pub(super) fn start_with_effects<T: Send + 'static>(
        &self,
        bytes: Option<usize>,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
    ) -> Pending<T> {
        if self.is_instant(bytes) {
            return Pending::ready(work(&Progress::default()));
        }
        self.spawn(|progress, send| send(work(progress)))
    }

    /// Starts a job that sends any number of results.
    pub fn stream<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Progress, &dyn Fn(T)) + Send + 'static,
    ) -> Pending<T> {
        self.spawn(|progress, send| _ = progress.run_droppable(|| work(progress, send)))
    }

    fn is_instant(&self, bytes: Option<usize>) -> bool {
        bytes.zip(self.instant_bytes).is_some_and(|(bytes, instant)| bytes <= instant)
    }

    fn spawn<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Arc<Progress>, &dyn Fn(T)) + Send + 'static,
    ) -> Pending<T> {
        let (sender, results) = channel();
        let pending = Pending { results, progress: Arc::default() };
        let progress = Arc::clone(&pending.progress);
        let post = Arc::clone(&self.post);
        let launched = (self.launch)(Box::new(move || {
            let send = |result| {
                if sender.send(result).is_ok() {
                    post(Event::JobNews);
                }
            };
            let outcome = catch_unwind(AssertUnwindSafe(|| work(&progress, &send)));
            // Whoever waits must find the channel closed when the last event wakes them.
            drop(sender);
            post(match outcome {
                Ok(()) => Event::JobNews,
                Err(_) => Event::Warning("The task failed: a bug in undula".into()),
            });
        }));
        if let Err(error) = launched {
            (self.post)(Event::Warning(format!("The task failed: {error}")));
        }
        pending
    }
}
