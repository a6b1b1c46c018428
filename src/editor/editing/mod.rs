//! Typing, moving and selecting in a view, and the ordinary screen of panes.

mod changes;
mod clipboard;
mod comments;
mod completion;
mod conflicts;
mod cursors;
mod filter;
mod indentation;
mod lines;
mod motion;
mod mouse;
mod occurrences;
mod pager;
mod pairing;
mod panes;
mod rewriting;
mod streak;
mod trail;
mod typed;
mod typing;

use std::time::Instant;

use changes::ChangeMarks;
pub use completion::Completion;
use indentation::FreshLines;
use occurrences::Wanted;
pub use panes::PaneScreen;
use streak::{Streak, Streaks};
pub use trail::Trail;

use super::ui::command::{
    ChangeCommand, CursorCommand, EditCommand, GeneralCommand, Motion, PagerCommand, WindowCommand,
};
use super::ui::{Command, Context, Input, Layer, Offer};
use super::workspace::{Target, Workspace};
use crate::text::Travel;

/// Works in any view, whichever screen shows it.
#[derive(Default)]
pub struct Editing {
    streaks: Streaks,
    fresh_lines: Option<FreshLines>,
    marks: ChangeMarks,
}

impl Layer for Editing {
    fn offer(&self, command: Command, target: Option<Target>, workspace: &Workspace) -> Option<Offer> {
        use Command::{Change, Conflict, Cursors, Edit, Escape, Move, Pager, Select, Window};
        let target = target?;
        match command {
            Edit(_) | Cursors(_) | Move(_) | Select(_) | Window(_) | Change(_) | Escape => Some(Offer::Usual),
            Conflict(_) if conflicts::selected(target, workspace).is_empty() => Some(Offer::Unlisted),
            Conflict(_) => Some(Offer::Usual),
            Pager(_) => Offer::when(workspace.is_paging(target)),
            _ => None,
        }
    }

    fn command(&mut self, command: Command, target: Option<Target>, cx: &mut Context<'_>) {
        let Some(target) = target else { return };
        let previous = self.streaks.previous(target, cx.ui);
        let mut streak = None;
        // In piped text there is nothing to put a cursor on, so the arrows scroll.
        let scrolls = cx.workspace.is_paging(target)
            && cx.workspace[target.document].path().is_none()
            && !cx.workspace[target.view].is_marking;
        match command {
            Command::Move(Motion::Row(way)) if scrolls => pager::command(PagerCommand::Row(way), target, cx),
            Command::Pager(command) => pager::command(command, target, cx),
            Command::Conflict(command) => conflicts::resolve(command, target, cx),
            Command::Edit(command) => streak = edit(command, previous, &mut self.fresh_lines, target, cx),
            Command::Cursors(command) => streak = use_cursors(command, previous, target, cx),
            Command::Move(motion) => {
                motion::move_cursors(motion, cx.workspace[target.view].is_marking, target, cx)
            }
            Command::Select(motion) => motion::move_cursors(motion, true, target, cx),
            Command::Window(WindowCommand::Scroll(direction)) => {
                motion::scroll(direction.times(1), target, cx)
            }
            Command::Window(WindowCommand::Centre) => motion::centre(target, cx),
            Command::Change(ChangeCommand::Visit(direction)) => {
                let has_conflicts = conflicts::visit(direction, target, cx);
                if !has_conflicts {
                    changes::visit(direction, target, cx);
                }
            }
            Command::Change(ChangeCommand::Revert) => changes::revert(target, cx),
            Command::Escape => cursors::escape(target, cx),
            _ => {}
        }
        self.streaks.note(streak, target, cx.ui);
    }

    fn input(&mut self, input: &Input, target: Option<Target>, cx: &mut Context<'_>) -> bool {
        let Some(target) = target else { return false };
        match input {
            Input::Key(key) => match key.typed() {
                Some(c) => {
                    let streak = typing::type_char(c, self.streaks.previous(target, cx.ui), target, cx);
                    self.streaks.note(streak, target, cx.ui);
                }
                None => {
                    let help = cx.hint(Command::General(GeneralCommand::Help));
                    cx.say(format!("{key} does nothing; {help} lists the keys"));
                }
            },
            Input::Paste(text) => clipboard::paste_text(text, target, cx),
            Input::Mouse(_) => return false,
        }
        true
    }

    fn when_quiet(&mut self, target: Option<Target>, cx: &mut Context<'_>) {
        if let Some(target) = target {
            pairing::forget_passed_closers(target, cx);
        }
        self.fresh_lines = self.fresh_lines.take().and_then(|lines| lines.tidy_if_left(cx));
        self.marks.catch_up(cx);
    }

    fn next_wake(&self) -> Option<Instant> {
        self.marks.next_wake()
    }
}

/// Returns the streak that the command starts or goes on with.
fn edit(
    command: EditCommand,
    previous: Option<Streak>,
    fresh_lines: &mut Option<FreshLines>,
    target: Target,
    cx: &mut Context<'_>,
) -> Option<Streak> {
    if command != EditCommand::Copy && cx.refuses_edits(target.document) {
        return None;
    }
    match command {
        EditCommand::Undo => typing::travel(Travel::Undo, target, cx),
        EditCommand::Redo => typing::travel(Travel::Redo, target, cx),
        EditCommand::Cut => return clipboard::cut(previous, target, cx),
        EditCommand::Copy => clipboard::copy(target, cx),
        EditCommand::Paste => clipboard::paste(target, cx),
        EditCommand::CutLine => return clipboard::cut_lines(previous, target, cx),
        EditCommand::DuplicateLines => lines::duplicate(target, cx),
        EditCommand::MoveLines(direction) => lines::shift(direction, target, cx),
        EditCommand::Comment => comments::toggle(target, cx),
        EditCommand::Tab => return typing::tab(previous, target, cx),
        EditCommand::Indent => indentation::indent_lines(target, cx),
        EditCommand::Outdent => indentation::outdent_lines(target, cx),
        EditCommand::Newline => *fresh_lines = indentation::newline(target, cx),
        EditCommand::Delete(direction) => return typing::delete(direction, previous, target, cx),
        EditCommand::DeleteWord(direction) => typing::delete_word(direction, target, cx),
        EditCommand::Filter => filter::ask_command(target, cx),
        EditCommand::Sort => rewriting::sort(target, cx),
        EditCommand::Join => rewriting::join(target, cx),
        EditCommand::Trim => rewriting::trim(target, cx),
        EditCommand::UpperCase => rewriting::change_case(str::to_uppercase, target, cx),
        EditCommand::LowerCase => rewriting::change_case(str::to_lowercase, target, cx),
    }
    None
}

fn use_cursors(
    command: CursorCommand,
    previous: Option<Streak>,
    target: Target,
    cx: &mut Context<'_>,
) -> Option<Streak> {
    match command {
        CursorCommand::SelectAll => cursors::select_all(target, cx),
        CursorCommand::Mark => cx.workspace[target.view].is_marking ^= true,
        CursorCommand::NextOccurrence => return occurrences::select(Wanted::Next, previous, target, cx),
        CursorCommand::SkipOccurrence => {
            return occurrences::select(Wanted::NextInstead, previous, target, cx);
        }
        CursorCommand::AllOccurrences => return occurrences::select(Wanted::All, previous, target, cx),
        CursorCommand::Add(direction) => cursors::add(direction, target, cx),
        CursorCommand::GoToLine => motion::ask_line(target, cx),
    }
    None
}
