//! Things that take the keyboard for a moment: questions, prompts, pickers and the help.

mod field;
mod help;
mod paths;
mod picker;
mod prompt;
mod question;

use std::time::Instant;

pub use field::{Field, Histories, HistoryKind};
pub use help::Help;
pub use paths::{expand_home, looks_like_path};
pub use picker::{Item, Picker};
pub use prompt::Prompt;
pub use question::Question;

use super::Editor;
use super::key::Input;
use crate::screen::Frame;

pub trait Dialog {
    /// The dialog has been taken off the stack; to stay open it puts itself back with `Editor::keep_dialog`.
    fn handle(self: Box<Self>, editor: &mut Editor, input: &Input);

    fn draw(&mut self, editor: &Editor, frame: &mut Frame);

    /// Does idle work until the deadline. Returns `None` if there is none, else whether to draw again.
    fn work(&mut self, _deadline: Instant) -> Option<bool> {
        None
    }
}

impl Editor {
    pub(super) fn open_dialog(&mut self, dialog: impl Dialog + 'static) {
        self.keep_dialog(Box::new(dialog));
    }

    pub(super) fn keep_dialog(&mut self, dialog: Box<dyn Dialog>) {
        self.dialogs.push(dialog);
    }

    /// Whether the input closes a dialog. The quit key does, and then goes on to quit.
    pub(super) fn dismisses(&mut self, input: &Input) -> bool {
        let &Input::Key(key) = input else { return false };
        let quits = self.keymap.command(key).is_some_and(|command| command.name == "quit");
        if quits {
            self.waiting.push_front(super::Event::Input(input.clone()));
        }
        quits || key.cancels()
    }
}
