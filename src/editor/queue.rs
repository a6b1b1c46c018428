//! Takes events in, in order, and gives each to whoever should have it.

use std::time::{Duration, Instant};

use super::commands::Streak;
use super::highlight::Highlighter;
use super::jobs::{Deferred, PROGRESS_INTERVAL};
use super::key::{Input, Key, KeyCode};
use super::{Editor, browser};

/// The longest that idle work goes without looking for input.
const SLICE: Duration = Duration::from_millis(1);

pub enum Event {
    Input(Input),
    /// Something to do in its turn, such as taking a background job's result.
    Deferred(Deferred),
    /// The foreground job has something to show while it runs.
    Preview(Deferred),
    /// The foreground job has ended.
    Finished(Deferred),
    /// An open file may have changed on disk.
    DiskChanged,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Timer {
    Progress,
    Disk,
    Marks,
    Alignment,
}

impl Editor {
    pub fn handle(&mut self, event: Event) {
        match (event, &self.busy) {
            (Event::Finished(then), _) => {
                self.busy = None;
                then(self);
            }
            (Event::Preview(show), _) => show(self),
            (Event::DiskChanged, _) => self.plan_disk_check(),
            // An Esc typed ahead among other keys is not meant for a job that the user has yet to see.
            (Event::Input(Input::Key(key)), Some(job))
                if key.cancels() && (job.notice().is_some() || self.waiting.is_empty()) =>
            {
                job.stop();
            }
            (event, busy) => {
                // A pipe may never end, and quitting must not wait for it.
                if let (Event::Input(Input::Key(key)), Some(job)) = (&event, busy)
                    && self.is_reading_pipe()
                    && job.notice().is_some()
                    && self.keymap.command(*key).is_some_and(|command| command.name == "quit")
                {
                    job.stop();
                }
                self.waiting.push_back(event);
            }
        }
        self.claim_focused();
        while self.busy.is_none()
            && !self.has_quit
            && let Some(event) = self.waiting.pop_front()
        {
            match event {
                Event::Input(input) => self.take_input(&input),
                Event::Deferred(then) => then(self),
                other => self.handle(other),
            }
            self.claim_focused();
        }
    }

    /// Runs `then` after all that is waiting already.
    pub fn defer(&mut self, then: impl FnOnce(&mut Self) + Send + 'static) {
        self.waiting.push_back(Event::Deferred(Box::new(then)));
    }

    /// Starts on what has been deferred.
    pub fn start(&mut self) {
        self.handle(Event::Deferred(Box::new(|_| {})));
    }

    fn take_input(&mut self, input: &Input) {
        self.last_input = Instant::now();
        self.previous_streak = std::mem::replace(&mut self.streak, Streak::None);
        if !matches!(input, Input::Mouse(_)) {
            self.message = None;
        }
        if let Some(dialog) = self.dialogs.pop() {
            return dialog.handle(self, input);
        }
        if browser::handle(self, input) {
            return;
        }
        match input {
            Input::Key(key) => self.press(*key),
            Input::Paste(text) => self.paste_text(text),
            Input::Mouse(mouse) => self.use_mouse(*mouse),
        }
    }

    /// Runs the key's command in the focused view, or types it.
    pub(super) fn press(&mut self, key: Key) {
        if let Some(command) = self.keymap.command(key) {
            command.run(self, false);
        } else if let Some(command) = self.keymap.shifted_motion(key) {
            command.run(self, true);
        } else if let Some(c) = key.typed() {
            self.type_char(c);
        } else if key.shift && matches!(key.code, KeyCode::Enter | KeyCode::Backspace) {
            self.press(Key { shift: false, ..key });
        } else {
            self.say(format!("{key} does nothing; {} lists the keys", self.keymap.hint("help")));
        }
    }

    /// Sets the timer, or puts it back if it is set.
    pub(super) fn set_timer(&mut self, timer: Timer, after: Duration) {
        self.timers.insert(timer, Instant::now() + after);
    }

    /// When `run_timers` next has something to do.
    pub fn next_timer(&self) -> Option<Instant> {
        self.timers.values().min().copied()
    }

    /// Returns whether any was due.
    pub fn run_timers(&mut self) -> bool {
        let now = Instant::now();
        let due: Vec<Timer> =
            self.timers.extract_if(.., |_, &mut at| at <= now).map(|(timer, _)| timer).collect();
        for timer in &due {
            match timer {
                Timer::Progress if self.busy.is_some() => self.set_timer(Timer::Progress, PROGRESS_INTERVAL),
                Timer::Progress => {}
                Timer::Disk => self.handle(Event::Deferred(Box::new(Self::check_disk))),
                Timer::Marks => self.start_mark_jobs(),
                Timer::Alignment => browser::realign_in_background(self),
            }
        }
        !due.is_empty()
    }

    /// Does a slice of whatever can wait for a quiet moment. Returns `None` if there is nothing,
    /// else whether the frame should be drawn again.
    pub fn work_while_idle(&mut self) -> Option<bool> {
        let deadline = Instant::now() + SLICE;
        if let Some(redraw) = self.dialogs.last_mut().and_then(|dialog| dialog.work(deadline)) {
            return Some(redraw);
        }
        if self.colours_pending.take() {
            self.start_highlighters();
            return Some(true);
        }
        self.documents.values_mut().find_map(|document| {
            let (text, highlighter) = (document.buffer.text(), document.highlighter.get_mut().as_mut()?);
            highlighter.has_work(text).then(|| highlighter.work(text, deadline))
        })
    }

    fn start_highlighters(&mut self) {
        for id in self.views_on_show() {
            let document = &self.documents[&self.views[&id].document];
            if let (Some(syntax), slot @ None) =
                (document.language(), &mut *document.highlighter.borrow_mut())
            {
                *slot = Some(Highlighter::new(syntax, &self.theme));
            }
        }
    }
}
