//! Searching and replacing across a project.

mod draw;
mod left_out;
mod narrowing;
mod replace;
mod results;
mod scan;
mod screen;

use std::cell::RefCell;
use std::rc::Rc;

use screen::{MatchScreen, Memory};

use super::prompt::LONGEST_PHRASE;
use crate::editor::ui::command::ProjectCommand;
use crate::editor::ui::{Command, Context, Layer, Offer};
use crate::editor::workspace::{Target, Workspace};
use crate::text::{Pattern, RopeExt};

/// The way to the list of matches. It has no screen of its own.
#[derive(Default)]
pub struct ProjectSearch {
    memory: Rc<RefCell<Memory>>,
}

impl Layer for ProjectSearch {
    fn offer(&self, command: Command, target: Option<Target>, _: &Workspace) -> Option<Offer> {
        Offer::when(matches!(command, Command::Project(_)) && target.is_some())
    }

    fn command(&mut self, command: Command, target: Option<Target>, cx: &mut Context<'_>) {
        let (Command::Project(command), Some(target)) = (command, target) else { return };
        if command == ProjectCommand::UndoReplace {
            return replace::undo(cx);
        }
        self.take_selection(target, cx.workspace);
        let folder = cx.workspace.project_folder(Some(target.document));
        MatchScreen::open(folder, command == ProjectCommand::Replace, Rc::clone(&self.memory), cx);
    }
}

impl ProjectSearch {
    /// Searches for the selected text, unless that is a match of the last search, to which the user is coming back.
    fn take_selection(&self, target: Target, workspace: &Workspace) {
        let text = workspace[target.document].text();
        let selected = workspace[target.view].primary().range();
        let mut memory = self.memory.borrow_mut();
        if selected.is_empty() || selected.len() >= LONGEST_PHRASE {
            return;
        }
        if Pattern::new(&memory.query).is_ok_and(|last| last.near(text, selected.clone()).contains(&selected))
        {
            return;
        }
        let phrase = text.piece(selected);
        let query = if memory.query.regex { regex::escape(&phrase) } else { phrase.into_owned() };
        memory.ask_for(query);
    }
}
