//! Runs work on other threads.
//!
//! A result is never pushed into the editor. It waits in a `Pending` until its owner fetches it, so it cannot arrive
//! at a bad moment, and it cannot reach anyone else: when the owner goes, the work stops and the result goes too.

use std::any::Any;
use std::io;
use std::marker::PhantomData;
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

/// A job's result with its type taken off. Every kind of result would otherwise bring its own copy of the channel's
/// code and of all that is below, which came to 1 MB.
pub(super) type Boxed = Box<dyn Any + Send>;

/// The other end of a job's thread. Dropping it stops the job.
pub(super) struct Job {
    results: Receiver<Boxed>,
    pub progress: Arc<Progress>,
}

impl Job {
    pub fn poll(&self) -> Poll<Option<Boxed>> {
        match self.results.try_recv() {
            Ok(result) => Poll::Ready(Some(result)),
            Err(TryRecvError::Empty) => Poll::Pending,
            Err(TryRecvError::Disconnected) => Poll::Ready(None),
        }
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.progress.drop_work();
    }
}

pub(super) fn unbox<T: 'static>(result: Boxed) -> T {
    *result.downcast().expect("a job's result has the type that it was started with")
}

/// The results of a job, as they come. Dropping it stops the job.
#[must_use]
pub struct Pending<T>(Job, PhantomData<T>);

impl<T: 'static> Pending<T> {
    /// The next result. `Ready(None)` means that no more will come: the job has ended, or failed and said so.
    pub fn poll(&self) -> Poll<Option<T>> {
        self.0.poll().map(|result| result.map(unbox))
    }

    /// Empties `slot` if its job has ended, and returns the job's result.
    pub fn take_from(slot: &mut Option<Self>) -> Option<T> {
        let Poll::Ready(result) = slot.as_ref()?.poll() else { return None };
        *slot = None;
        result
    }

    pub fn progress(&self) -> &Arc<Progress> {
        &self.0.progress
    }
}

/// How a job ends when nobody wants its result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    AtAStopPoint,
    /// It has effects, such as saving, so it ends only where it asks its progress whether to go on.
    WhereItAsks,
}

pub(super) type Task = Box<dyn FnOnce(&Progress, &dyn Fn(Boxed)) + Send>;

pub(super) fn task<T: Send + 'static>(work: impl FnOnce(&Progress) -> T + Send + 'static) -> Task {
    Box::new(|progress, send| send(Box::new(work(progress))))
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
        Pending(self.run(bytes, Ending::AtAStopPoint, task(work)), PhantomData)
    }

    /// Starts a job that sends any number of results.
    pub fn stream<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Progress, &dyn Fn(T)) + Send + 'static,
    ) -> Pending<T> {
        let task: Task = Box::new(|progress, send| work(progress, &|result| send(Box::new(result))));
        Pending(self.run(None, Ending::AtAStopPoint, task), PhantomData)
    }

    pub(super) fn run(&self, bytes: Option<usize>, ending: Ending, task: Task) -> Job {
        let (sender, results) = channel();
        let job = Job { results, progress: Arc::default() };
        if bytes.zip(self.instant_bytes).is_some_and(|(bytes, instant)| bytes <= instant) {
            task(&job.progress, &|result| drop(sender.send(result)));
            return job;
        }
        let progress = Arc::clone(&job.progress);
        let post = Arc::clone(&self.post);
        let launched = (self.launch)(Box::new(move || {
            let send = |result| {
                if sender.send(result).is_ok() {
                    post(Event::JobNews);
                }
            };
            let work = || task(&progress, &send);
            let outcome = catch_unwind(AssertUnwindSafe(|| match ending {
                Ending::AtAStopPoint => _ = progress.run_droppable(work),
                Ending::WhereItAsks => work(),
            }));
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
        job
    }
}
