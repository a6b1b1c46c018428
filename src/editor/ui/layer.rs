//! What a feature has to be for the shell to run it: a layer of the stack, or a dialog over them all.

use std::io::Read;
use std::ops::Range;
use std::path::PathBuf;
use std::time::Instant;

use super::command::Command;
use super::context::Context;
use super::key::Input;
use super::state::Scene;
use crate::editor::workspace::{DocumentId, Place, Target, ViewId, Workspace};
use crate::screen::Frame;
use crate::text::Selections;
use crate::text::journal::TextHash;

/// How a layer takes a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Offer {
    /// It does what its title says.
    Usual,
    /// It does this here, which the palette and the help then say instead.
    As(&'static str),
    /// It only explains why nothing can be done, so it is not listed.
    Unlisted,
}

impl Offer {
    pub fn when(applies: bool) -> Option<Self> {
        applies.then_some(Self::Usual)
    }
}

pub type WhenLoaded = Box<dyn FnOnce(&mut Context<'_>, DocumentId)>;
pub type WhenEdited = Box<dyn FnOnce(&mut Context<'_>, FilesEdited)>;

pub struct FileEdit {
    pub path: PathBuf,
    /// Of the text that the replacements were made for. If the file or its buffer has another, it is left alone.
    pub hash: TextHash,
    /// In order of position.
    pub replacements: Vec<(Range<usize>, String)>,
}

pub struct FilesEdited {
    pub files: usize,
    pub replacements: usize,
    /// Each with the reason, safe to show.
    pub left_alone: Vec<String>,
}

/// What one feature needs of another, without knowing which. Like a command, it goes down the stack.
pub enum Intent {
    /// Give the document the focus: where it is on show if it is, and otherwise in the focused pane.
    Focus(DocumentId, Option<Selections>),
    /// Go to the ordinary panes, and put the document in the focused one.
    Show(DocumentId, Option<Selections>),
    /// Go to the ordinary panes as they are.
    Leave,
    /// Open a file or a folder as if the user had named it.
    Open(PathBuf, Option<Place>),
    /// Read a pipe into a buffer without a name.
    OpenPipe(Box<dyn Read + Send>, Option<Place>),
    /// Find or load a file's document without showing it. If that fails, the user is told instead.
    Load(PathBuf, WhenLoaded),
    /// Show a read-only `copy`, which is closed with the view, beside an open document.
    Compare { copy: DocumentId, own: DocumentId },
    /// Edit many files as buffers, in one step that `ProjectCommand::UndoReplace` takes back. Each may be named once.
    /// If the user stops it, or recovers old edits to one of the files first, nothing is edited and nothing is called.
    EditFiles(Vec<FileEdit>, WhenEdited),
    /// The editor has been started to edit, and has opened what the command line named.
    Started,
    /// Show two read-only copies side by side, and close both with the view.
    CompareCopies([DocumentId; 2]),
    /// An open file may have changed on disk.
    CheckDisk,
    /// The document's marks are about to be acted on, so those since the last commit must be since today's.
    CheckCommit(DocumentId),
}

impl Intent {
    /// Whether a screen that passes it on has to close, to let the panes show.
    pub fn leaves_screens(&self) -> bool {
        matches!(self, Self::Focus(..) | Self::Show(..) | Self::Leave)
    }
}

/// A feature with its state.
///
/// Some layers are screens: they draw, and say which view has the focus. Only the top screen gets commands. What it
/// does not take goes on to the layers that have no screen, addressed to the focused view.
pub trait Layer: 'static {
    /// Whether it takes the command now. Keys, the palette and the help all go by this answer.
    fn offer(&self, command: Command, target: Option<Target>, workspace: &Workspace) -> Option<Offer>;

    /// Runs a command that it has offered to take.
    fn command(&mut self, command: Command, target: Option<Target>, cx: &mut Context<'_>);

    /// Input that is no command here: typed and pasted text, and the mouse. Returns whether it was taken.
    fn input(&mut self, _input: &Input, _target: Option<Target>, _cx: &mut Context<'_>) -> bool {
        false
    }

    /// Returns the intent if it is for a layer further down.
    fn intent(&mut self, intent: Intent, _cx: &mut Context<'_>) -> Option<Intent> {
        Some(intent)
    }

    /// Catches up with the workspace. This is called after every step, under a dialog too, so it must not move the
    /// focus, edit a document or ask anything.
    fn follow(&mut self, _cx: &mut Context<'_>) {}

    /// Does what has been waiting until no dialog is open and no step is under way, such as using a job's result.
    fn when_quiet(&mut self, _target: Option<Target>, _cx: &mut Context<'_>) {}

    /// When `when_quiet` next has something to do, even if no event comes.
    fn next_wake(&self) -> Option<Instant> {
        None
    }

    /// The view that commands are addressed to, if this screen has one.
    fn focus(&self, _workspace: &Workspace) -> Option<ViewId> {
        None
    }

    /// Gets ready to be drawn: divides the screen and places windows. Colours may take until `deadline`.
    fn arrange(&mut self, _deadline: Instant, _cx: &mut Context<'_>) {}

    fn draw(&self, _scene: Scene<'_>, _frame: &mut Frame) {}

    /// Whether this screen should be taken off the stack. It must say so if a document that it shows has gone.
    fn is_over(&self, _workspace: &Workspace) -> bool {
        false
    }

    /// It has been taken off the stack.
    fn close(&mut self, _cx: &mut Context<'_>) {}
}

/// Takes the keyboard for a moment. The shell closes it on Esc, and when its subject has gone.
pub trait Dialog: 'static {
    /// Returns the dialog if it stays open. `command` is what the key is bound to.
    fn input(
        self: Box<Self>,
        input: &Input,
        command: Option<Command>,
        cx: &mut Context<'_>,
    ) -> Option<Box<dyn Dialog>>;

    /// The user has backed out.
    fn cancel(self: Box<Self>, _cx: &mut Context<'_>) {}

    /// Gets ready to be drawn.
    fn arrange(&mut self, _scene: Scene<'_>) {}

    fn draw(&self, scene: Scene<'_>, frame: &mut Frame);

    /// Does idle work until the deadline. Returns `None` if there is none, else whether to draw again.
    fn work(&mut self, _deadline: Instant) -> Option<bool> {
        None
    }
}
