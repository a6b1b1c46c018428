//! The commands. One table feeds the keys, the palette, the help and the key reference.

mod clipboard;
mod cursors;
#[path = "../files/formats.rs"]
mod formats;
mod lines;
mod motion;
#[path = "../preferences.rs"]
mod preferences;
#[path = "../table.rs"]
mod table;
mod typing;

pub use clipboard::Clipboard;
pub use table::GROUPS;

use super::Editor;
use super::dialog::{Item, Picker};
use crate::text::words::Class;
use motion::Motion;

pub struct Command {
    /// What the settings file calls it. Names never change.
    pub name: &'static str,
    pub title: &'static str,
    /// Its default keys, separated by spaces.
    pub keys: &'static str,
    action: Action,
}

enum Action {
    /// With Shift, it selects.
    Move(Motion),
    Do(fn(&mut Editor)),
}

/// What the last key did, where a run of such keys acts as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Streak {
    None,
    Typed(Class),
    Deleted,
    CutLine,
    /// Adding occurrences of a word, which then match only whole words.
    SelectedWord,
}

pub fn all() -> impl Iterator<Item = &'static Command> {
    GROUPS.iter().flat_map(|(_, commands)| *commands)
}

impl Command {
    pub fn is_motion(&self) -> bool {
        matches!(self.action, Action::Move(_))
    }

    pub fn run(&self, editor: &mut Editor, selecting: bool) {
        match self.action {
            Action::Move(motion) => editor.move_cursors(motion, selecting || editor.marking),
            Action::Do(act) => act(editor),
        }
    }
}

impl Editor {
    fn open_palette(&mut self) {
        let commands: Vec<_> = all().filter(|command| command.name != "palette").collect();
        let items: Vec<_> = commands
            .iter()
            .map(|command| Item::new(command.title, self.keymap.keys_of(command.name)))
            .collect();
        self.open_dialog(Picker::new("Command", items, move |editor, index| {
            commands[index].run(editor, false)
        }));
    }
}
