//! Takes events in, and runs one thing at a time in a fixed order.
//!
//! First come the steps that earlier input has asked for. When there are none and no dialog is open, the layers may use
//! what their jobs have brought. Only then is the next input taken.

use std::time::{Duration, Instant};

use super::stack::OpenDialog;
use super::ui::command::{EditCommand, FileCommand, GeneralCommand};
use super::ui::{Command, Event, Input, Intent, Key, PROGRESS_INTERVAL, Step, Subject, Wait};
use super::workspace::{DocumentId, Target};
use super::{Editor, Readout, palette, pasting};

/// The longest that idle work goes without looking for input.
const SLICE: Duration = Duration::from_millis(1);
const QUIT: Command = Command::File(FileCommand::Quit);
const PASTE: Command = Command::Edit(EditCommand::Paste);

impl Editor {
    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Input(input) => self.receive(input),
            Event::Warning(text) => self.fail(text),
            Event::DiskChanged => self.stack.intent(Intent::CheckDisk, &mut self.shared.context()),
            Event::Clipboard(text) => pasting::take_answer(text, &mut self.shared.context()),
            Event::JobNews => self.stack.follow(&mut self.shared.context()),
        }
        self.advance();
    }

    /// Starts on what the command line has asked for.
    pub fn start(&mut self) {
        self.start_for_first_frame();
        self.steps
            .extend(self.after_first_frame.take().map(|intent| (Subject::Nothing, Step::Intent(intent))));
        self.advance();
    }

    /// The part of `start` that the first frame needs. Journals, which take a millisecond to set up, come with `start`.
    pub fn start_for_first_frame(&mut self) {
        self.stack.follow(&mut self.shared.context());
        self.take_new_steps();
        while let Some((subject, step)) = self.steps.pop_front() {
            if let Some(wait) = self.take_step(subject, step) {
                return self.steps.push_front((subject, Step::Wait(wait)));
            }
            self.stack.follow(&mut self.shared.context());
            self.take_new_steps();
        }
    }

    /// When `run_timers` next has something to do.
    pub fn next_timer(&self) -> Option<Instant> {
        if self.current_wait().is_some() {
            return self.next_notice;
        }
        self.stack.next_wake().filter(|_| self.stack.dialogs.is_empty())
    }

    /// Returns whether anything was due.
    pub fn run_timers(&mut self) -> bool {
        let is_due = self.next_timer().is_some_and(|at| at <= Instant::now() + self.clock_skew);
        if is_due {
            self.next_notice = None;
            self.advance();
        }
        is_due
    }

    /// Does a slice of whatever can wait for a quiet moment. Returns `None` if there is nothing,
    /// else whether the frame should be drawn again.
    pub fn work_while_idle(&mut self) -> Option<bool> {
        let deadline = Instant::now() + SLICE;
        let dialog_work = self.stack.dialogs.last_mut().and_then(|open| open.dialog.work(deadline));
        dialog_work
            .or_else(|| self.shared.workspace.colour_while_idle(&self.shared.ui.theme.syntax, deadline))
    }

    /// What is holding up the queue.
    pub(super) fn current_wait(&self) -> Option<&Wait> {
        match self.steps.front() {
            Some((_, Step::Wait(wait))) => Some(wait),
            _ => None,
        }
    }

    /// Queues the input, unless it is meant to stop what the queue is waiting for.
    fn receive(&mut self, input: Input) {
        if let (Input::Key(key), Some(wait)) = (&input, self.current_wait()) {
            // An Esc typed ahead among other keys is not meant for a job that the user has yet to see.
            if key.cancels() && (wait.is_noticeable() || self.typed_ahead.is_empty()) {
                return wait.stop();
            }
            if wait.is_open_ended && wait.is_noticeable() && self.shared.ui.keymap.command(*key) == Some(QUIT)
            {
                wait.stop();
                self.advance();
            }
        }
        self.typed_ahead.push_back(input);
    }

    /// Goes on until it has to wait for a job or for the user.
    fn advance(&mut self) {
        self.shared.ui.now = Instant::now() + self.clock_skew;
        self.take_new_steps();
        while !self.has_quit() {
            if let Some((subject, step)) = self.steps.pop_front() {
                if let Some(wait) = self.take_step(subject, step) {
                    self.steps.push_front((subject, Step::Wait(wait)));
                    self.next_notice.get_or_insert(self.shared.ui.now + PROGRESS_INTERVAL);
                    return;
                }
            } else if !self.layers_have_steps() {
                let Some(input) = self.typed_ahead.pop_front() else { return };
                self.note_input(&input);
                self.dispatch_input(input);
            }
            self.next_notice = None;
            self.stack.follow(&mut self.shared.context());
            self.take_new_steps();
        }
    }

    /// Lets the layers use what has been waiting, unless a dialog is open. Returns whether they asked for steps.
    fn layers_have_steps(&mut self) -> bool {
        if self.stack.dialogs.is_empty() {
            self.stack.when_quiet(&mut self.shared.context());
        }
        !self.shared.agenda.steps.is_empty()
    }

    /// What a step asks for comes before the steps that were waiting, as a call comes before the next statement.
    fn take_new_steps(&mut self) {
        for step in self.shared.agenda.steps.drain(..).rev() {
            self.steps.push_front(step);
        }
        if std::mem::take(&mut self.shared.agenda.drops_input) {
            self.typed_ahead.clear();
        }
    }

    /// Returns the step if it has to wait longer.
    fn take_step(&mut self, subject: Subject, step: Step) -> Option<Wait> {
        if !subject.is_in(&self.shared.workspace) {
            return None;
        }
        let cx = &mut self.shared.context();
        match step {
            Step::Run(action) => action(cx),
            Step::Command(command) => self.dispatch_command(command),
            Step::Input(input) => self.dispatch_input(input),
            Step::Intent(intent) => self.stack.intent(intent, cx),
            Step::OpenDialog(dialog) => self.stack.dialogs.push(OpenDialog { subject, dialog }),
            Step::PushScreen(screen) => self.stack.push_screen(screen),
            Step::Wait(mut wait) => return (!wait.try_to_finish(cx)).then_some(wait),
        }
        None
    }

    fn note_input(&mut self, input: &Input) {
        let ui = &mut self.shared.ui;
        ui.last_input = ui.now;
        ui.inputs += 1;
        if !matches!(input, Input::Mouse(_)) {
            ui.message = None;
        }
        let is_typing = |key: Key| {
            let command = ui.keymap.command(key);
            key.typed().is_some()
                || matches!(command, Some(Command::Edit(EditCommand::Delete(_) | EditCommand::Newline)))
        };
        // Outside a prompt, typing takes a selection away, which must show at once.
        let has_plain_cursor = |target: Target| self.shared.workspace[target.view].has_plain_cursor();
        self.colours_may_wait = matches!(input, Input::Key(key) if is_typing(*key))
            && self
                .stack
                .target(&self.shared.workspace)
                .is_some_and(|target| ui.has_dialog || has_plain_cursor(target));
    }

    fn dispatch_input(&mut self, input: Input) {
        if self.pastes_into_a_field(&input) && !pasting::is_ready(&mut self.shared.context()) {
            return pasting::ask_then(Step::Input(input), &mut self.shared.context());
        }
        if let Some(open) = self.stack.dialogs.pop() {
            return self.give_to_dialog(open, &input);
        }
        if let Input::Key(key) = input {
            let meanings = self.shared.ui.keymap.commands(key);
            let applies = |&command: &Command| self.stack.offer(command, &self.shared.workspace).is_some();
            if let Some(command) = meanings.into_iter().find(applies) {
                return self.dispatch_command(command);
            }
        }
        let is_text = match &input {
            Input::Key(key) => key.typed().is_some(),
            Input::Paste(_) => true,
            Input::Mouse(_) => false,
        };
        match self.loading_target() {
            Some(document) if is_text => {
                self.shared.context().when_loaded(document, |_| false, Step::Input(input))
            }
            _ => self.stack.input(&input, &mut self.shared.context()),
        }
    }

    /// A field takes the key itself, so its paste does not pass through `dispatch_command`.
    fn pastes_into_a_field(&self, input: &Input) -> bool {
        matches!(*input, Input::Key(key) if self.shared.ui.keymap.command(key) == Some(PASTE))
            && (!self.stack.dialogs.is_empty() || self.stack.offer(PASTE, &self.shared.workspace).is_none())
    }

    fn give_to_dialog(&mut self, OpenDialog { subject, dialog }: OpenDialog, input: &Input) {
        let cx = &mut self.shared.context();
        let key = if let Input::Key(key) = *input { Some(key) } else { None };
        let command = key.and_then(|key| cx.ui.keymap.command(key));
        if command == Some(QUIT) {
            dialog.cancel(cx);
            cx.run(QUIT);
        } else if key.is_some_and(Key::cancels) {
            dialog.cancel(cx);
        } else if let Some(dialog) = dialog.input(input, command, cx) {
            self.stack.dialogs.push(OpenDialog { subject, dialog });
        }
    }

    /// The one way to a command, whether it came from a key, the palette or a click.
    fn dispatch_command(&mut self, command: Command) {
        if let Some(document) = self.loading_target().filter(|_| !command.works_while_loading()) {
            return self.shared.context().when_loaded(document, |_| false, Step::Command(command));
        }
        let cx = &mut self.shared.context();
        if command == PASTE && !pasting::is_ready(cx) {
            return pasting::ask_then(Step::Command(command), cx);
        }
        match command {
            // These need the whole stack, or belong to the shell's own drawing.
            Command::General(GeneralCommand::Palette) => palette::open_palette(&self.stack, cx),
            Command::General(GeneralCommand::Help) => palette::open_help(&self.stack, cx),
            Command::General(GeneralCommand::RedisplayCost) => {
                self.readout = self.readout.xor(Some(Readout::default()))
            }
            _ => self.stack.command(command, cx),
        }
    }

    /// The focused document, if its file is still being read.
    fn loading_target(&self) -> Option<DocumentId> {
        let workspace = &self.shared.workspace;
        self.stack.target(workspace).map(|target| target.document).filter(|&id| workspace[id].is_loading())
    }
}
