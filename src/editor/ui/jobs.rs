//! Work that would keep a key waiting runs on another thread and comes back as an event.
//!
//! A background job leaves the editor free. While a foreground job runs, later input waits its turn, so keys
//! mean the same however long the job takes; progress shows, and Esc stops it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::{Duration, Instant};

use super::Editor;
use super::event::{Event, Timer};
use crate::text::ByteSize;

/// Work on this many bytes is over before a thread would be worth it.
pub const INSTANT_BYTES: usize = 512 << 10;
/// Progress shows only after this long, so that short jobs cost the link nothing.
pub const PROGRESS_INTERVAL: Duration = Duration::from_millis(150);

pub type Deferred = Box<dyn FnOnce(&mut Editor) + Send>;

/// Sends an event to the editor from any thread.
pub type Post = Arc<dyn Fn(Event) + Send + Sync>;

#[derive(Default)]
pub struct Progress {
    done: AtomicUsize,
    stopped: AtomicBool,
}

impl Progress {
    /// Notes how much is done, and says whether to go on.
    pub fn reach(&self, done: usize) -> bool {
        self.done.store(done, Relaxed);
        !self.is_stopped()
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Relaxed)
    }
}

/// Dropping it stops the job, and its result is thrown away.
#[must_use]
#[derive(Default)]
pub struct Job(Arc<Progress>);

impl Drop for Job {
    fn drop(&mut self) {
        self.0.stopped.store(true, Relaxed);
    }
}

pub struct Foreground {
    label: String,
    total: Option<usize>,
    started: Instant,
    progress: Arc<Progress>,
}

impl Foreground {
    pub fn stop(&self) {
        self.progress.stopped.store(true, Relaxed);
    }

    /// What to tell the user, once the job has gone on long enough to be noticed.
    pub fn notice(&self) -> Option<String> {
        let done = self.progress.done.load(Relaxed);
        let amount = match self.total {
            Some(total) => format!("{:.0}%", (done as f64 * 100.0 / total as f64).min(100.0)),
            None => ByteSize(done as u64).to_string(),
        };
        (self.started.elapsed() >= PROGRESS_INTERVAL).then(|| format!("{} {amount}  (Esc stops)", self.label))
    }
}

impl Editor {
    /// Runs `work` on another thread, then `then` with its result.
    pub(super) fn background<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
        then: impl FnOnce(&mut Self, T) + Send + 'static,
    ) -> Job {
        let job = Job::default();
        let progress = Arc::clone(&job.0);
        let unless_stopped = move |editor: &mut Self, result| {
            if !progress.is_stopped() {
                then(editor, result);
            }
        };
        self.spawn(Arc::clone(&job.0), work, unless_stopped, Event::Deferred);
        job
    }

    /// Runs `work` and then `then` before any later input, at once if `bytes` is small.
    /// `then` runs even if the user stops the work.
    pub(super) fn foreground<T: Send + 'static>(
        &mut self,
        label: &str,
        bytes: Option<usize>,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
        then: impl FnOnce(&mut Self, T) + Send + 'static,
    ) {
        let progress = Arc::<Progress>::default();
        if bytes.is_some_and(|bytes| bytes <= INSTANT_BYTES) {
            return then(self, work(&progress));
        }
        let started = Instant::now();
        self.busy =
            Some(Foreground { label: label.into(), total: bytes, started, progress: Arc::clone(&progress) });
        self.set_timer(Timer::Progress, PROGRESS_INTERVAL);
        self.spawn(progress, work, then, Event::Finished);
    }

    fn spawn<T: Send + 'static>(
        &mut self,
        progress: Arc<Progress>,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
        then: impl FnOnce(&mut Self, T) + Send + 'static,
        event: fn(Deferred) -> Event,
    ) {
        let failure = move |cause: String| {
            event(Box::new(move |editor| editor.fail(format!("The task failed: {cause}"))))
        };
        let post = Arc::clone(&self.post);
        let spawned = std::thread::Builder::new().spawn(move || {
            post(match catch_unwind(AssertUnwindSafe(|| work(&progress))) {
                Ok(result) => event(Box::new(move |editor| then(editor, result))),
                Err(_) => failure("a bug in undula".into()),
            });
        });
        if let Err(error) = spawned {
            (self.post)(failure(error.to_string()));
        }
    }
}
