//! What a layer acts through.
//!
//! A context has no focus to ask for. A command comes with its target, and whatever it starts has to name its
//! subject, so later steps act on that document or not at all.
//!
//! A layer cannot reach the stack either. It adds steps to the agenda, which the shell runs in order before any later
//! input. A step that waits for a job holds back all that comes after it, so keys mean the same however long jobs take.

use std::sync::Arc;
use std::task::Poll;
use std::time::Instant;

use super::command::Command;
use super::handle::Held;
use super::jobs::{Boxed, Ending, PROGRESS_INTERVAL, Task, Workers, task, unbox};
use super::key::Input;
use super::layer::{Dialog, Intent, Layer};
use super::state::Ui;
use crate::editor::workspace::{Document, DocumentId, Draft, Place, Stage, Target, ViewId, Workspace};
use crate::text::{ByteSize, Progress, Selection};

/// What a step, a job or a dialog is about. If that has gone, it ends without doing anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Nothing,
    Document(DocumentId),
    Documents([DocumentId; 2]),
    View(ViewId),
}

impl Subject {
    pub fn is_in(self, workspace: &Workspace) -> bool {
        match self {
            Self::Nothing => true,
            Self::Document(id) => workspace.has_document(id),
            Self::Documents(ids) => ids.iter().all(|&id| workspace.has_document(id)),
            Self::View(id) => workspace.has_view(id),
        }
    }
}

impl From<DocumentId> for Subject {
    fn from(id: DocumentId) -> Self {
        Self::Document(id)
    }
}

impl From<Target> for Subject {
    fn from(target: Target) -> Self {
        Self::View(target.view)
    }
}

pub type Action = Box<dyn FnOnce(&mut Context<'_>)>;
type WhenDone = Box<dyn FnOnce(&mut Context<'_>, Option<Boxed>)>;
type Attempt = Box<dyn FnMut(&mut Context<'_>, &Progress) -> bool>;

pub enum Step {
    Run(Action),
    Command(Command),
    /// Input that had to wait for something.
    Input(Input),
    Intent(Intent),
    OpenDialog(Box<dyn Dialog>),
    PushScreen(Held<dyn Layer>),
    Wait(Wait),
}

/// Something that later steps and keys wait for. Esc stops it.
pub struct Wait {
    label: &'static str,
    /// What `progress` counts up to, if that is known.
    total: Option<usize>,
    started: Instant,
    progress: Arc<Progress>,
    /// Goes on if it can, and says whether it did.
    attempt: Attempt,
    /// It may never end, so quitting stops it too.
    pub is_open_ended: bool,
}

impl Wait {
    pub fn try_to_finish(&mut self, cx: &mut Context<'_>) -> bool {
        (self.attempt)(cx, &self.progress)
    }

    pub fn stop(&self) {
        self.progress.stop();
    }

    /// Whether it has gone on long enough for the user to be told.
    pub fn is_noticeable(&self) -> bool {
        self.started.elapsed() >= PROGRESS_INTERVAL
    }

    pub fn notice(&self, shows_amount: bool) -> String {
        let done = self.progress.done();
        let amount = match self.total {
            _ if !shows_amount || done == 0 => "…".into(),
            Some(total) => format!(" {}%", (done as u64 * 100 / total.max(1) as u64).min(100)),
            None => format!(" {}", ByteSize(done as u64)),
        };
        format!("{}{amount}  (Esc stops)", self.label)
    }
}

pub struct Agenda {
    /// What the present step has asked for.
    pub steps: Vec<(Subject, Step)>,
    pub workers: Workers,
    /// The keys that were typed ahead must not be taken: what they were meant for has been called off.
    pub drops_input: bool,
}

pub struct Context<'a> {
    pub workspace: &'a mut Workspace,
    pub ui: &'a mut Ui,
    pub agenda: &'a mut Agenda,
}

impl Context<'_> {
    /// Shows a message until the next key.
    pub fn say(&mut self, text: impl Into<String>) {
        self.ui.say(text);
    }

    pub fn fail(&mut self, text: impl Into<String>) {
        self.ui.fail(text);
    }

    /// How to tell the user to run a command.
    pub fn hint(&self, command: Command) -> String {
        self.ui.keymap.hint(command)
    }

    /// Says so if the document may not be edited.
    pub fn refuses_edits(&mut self, document: DocumentId) -> bool {
        let is_locked = self.workspace[document].is_locked;
        if is_locked {
            self.fail("This buffer is read-only");
        }
        is_locked
    }

    /// Makes the edit, unless the document is read-only.
    pub fn edit(&mut self, target: Target, draft: Draft) {
        if !self.refuses_edits(target.document) {
            self.workspace.edit(target, draft);
        }
    }

    pub fn step(&mut self, subject: impl Into<Subject>, step: Step) {
        self.agenda.steps.push((subject.into(), step));
    }

    /// Runs `action` after the steps asked for so far.
    pub fn then(&mut self, subject: impl Into<Subject>, action: impl FnOnce(&mut Context<'_>) + 'static) {
        self.step(subject, Step::Run(Box::new(action)));
    }

    /// Sends a command down the stack, as its key would.
    pub fn run(&mut self, command: Command) {
        self.step(Subject::Nothing, Step::Command(command));
    }

    pub fn ask(&mut self, intent: Intent) {
        let subject = match intent {
            Intent::Focus(id, _) | Intent::Show(id, _) => Subject::Document(id),
            Intent::Compare { copy, own } => Subject::Documents([copy, own]),
            _ => Subject::Nothing,
        };
        self.step(subject, Step::Intent(intent));
    }

    pub fn open_dialog(&mut self, subject: impl Into<Subject>, dialog: impl Dialog) {
        self.step(subject, Step::OpenDialog(Box::new(dialog)));
    }

    /// The caller may keep the screen too, to show it again after it has closed.
    pub fn push_screen(&mut self, screen: Held<impl Layer>) {
        self.step(Subject::Nothing, Step::PushScreen(screen));
    }

    /// Runs `work` as a job that reads about `bytes`, and then `then`, before any later input. Esc asks the work to
    /// stop, but its outcome is always waited for. That suits work with effects, such as saving.
    pub fn foreground<T: Send + 'static>(
        &mut self,
        subject: impl Into<Subject>,
        label: &'static str,
        bytes: Option<usize>,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
        then: impl FnOnce(&mut Context<'_>, T) + 'static,
    ) {
        let then = move |cx: &mut Context<'_>, outcome: Option<Boxed>| {
            if let Some(outcome) = outcome {
                then(cx, unbox(outcome));
            }
        };
        self.wait_for_job(subject.into(), label, bytes, Ending::WhereItAsks, task(work), Box::new(then));
    }

    /// Like `foreground`, for work that only computes. Esc gives it up at once, and `then` gets `None`.
    pub fn compute<T: Send + 'static>(
        &mut self,
        subject: impl Into<Subject>,
        label: &'static str,
        bytes: Option<usize>,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
        then: impl FnOnce(&mut Context<'_>, Option<T>) + 'static,
    ) {
        let then = move |cx: &mut Context<'_>, outcome: Option<Boxed>| then(cx, outcome.map(unbox));
        self.wait_for_job(subject.into(), label, bytes, Ending::AtAStopPoint, task(work), Box::new(then));
    }

    fn wait_for_job(
        &mut self,
        subject: Subject,
        label: &'static str,
        bytes: Option<usize>,
        ending: Ending,
        task: Task,
        then: WhenDone,
    ) {
        let job = self.agenda.workers.run(bytes, ending, task);
        let mut then = Some(then);
        self.wait(subject, label, bytes, Arc::clone(&job.progress), move |cx, progress| {
            let outcome = match job.poll() {
                _ if progress.is_stopped() && ending == Ending::AtAStopPoint => {
                    cx.say("Stopped");
                    None
                }
                Poll::Ready(outcome) => outcome,
                Poll::Pending => return false,
            };
            if let Some(then) = then.take() {
                then(cx, outcome);
            }
            true
        });
    }

    /// Takes `step` once the document has all its text, or as much as `is_enough` asks for. Esc gives up both the
    /// step and the keys typed since, which counted on it.
    pub fn when_loaded(
        &mut self,
        id: DocumentId,
        is_enough: impl Fn(&Document) -> bool + 'static,
        step: Step,
    ) {
        let mut step = Some(step);
        let attempt = move |cx: &mut Context<'_>, progress: &Progress| {
            if progress.is_stopped() || !cx.workspace.has_document(id) {
                cx.agenda.drops_input = true;
                return true;
            }
            let document = &cx.workspace[id];
            if let Stage::Loading { percent } = document.stage {
                progress.reach(percent.into());
            }
            if document.stage != Stage::Whole && !is_enough(document) {
                return false;
            }
            if let Some(step) = step.take() {
                cx.step(id, step);
            }
            true
        };
        self.wait(Subject::Nothing, "Waiting for the rest of the text", Some(100), Arc::default(), attempt);
        if let Some((_, Step::Wait(wait))) = self.agenda.steps.last_mut() {
            wait.is_open_ended = true;
        }
    }

    /// Gives the document the focus with the cursor at `place`, as soon as that much of it has arrived.
    pub fn go_to(&mut self, id: DocumentId, place: Place) {
        let go = move |cx: &mut Context<'_>| {
            let at = place.position_in(cx.workspace[id].text());
            cx.ask(Intent::Focus(id, Some(Selection::at(at).into())));
        };
        self.when_loaded(
            id,
            move |document| document.text().len_lines() > place.line,
            Step::Run(Box::new(go)),
        );
    }

    /// Holds back later steps and keys until `attempt`, which is tried after every event, says that it is done.
    pub fn wait(
        &mut self,
        subject: impl Into<Subject>,
        label: &'static str,
        total: Option<usize>,
        progress: Arc<Progress>,
        attempt: impl FnMut(&mut Context<'_>, &Progress) -> bool + 'static,
    ) {
        let attempt = Box::new(attempt);
        let wait = Wait { label, total, started: Instant::now(), progress, attempt, is_open_ended: false };
        self.step(subject, Step::Wait(wait));
    }
}
