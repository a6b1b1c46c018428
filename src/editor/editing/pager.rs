//! The keys of less, which hold while nothing can be typed.

use super::motion;
use crate::editor::ui::command::{FileCommand, Motion, PagerCommand, SearchCommand};
use crate::editor::ui::{Command, Context};
use crate::editor::workspace::Target;
use crate::text::Selection;

pub fn command(command: PagerCommand, target: Target, cx: &mut Context<'_>) {
    let height = cx.workspace[target.view].area.height();
    match command {
        PagerCommand::Row(direction) => scroll(direction.times(1), target, cx),
        PagerCommand::HalfPage(direction) => scroll(direction.times(height.div_ceil(2)), target, cx),
        PagerCommand::Page(direction) => scroll(direction.times(height), target, cx),
        PagerCommand::Edge(direction) => cx.run(Command::Move(Motion::FileEdge(direction))),
        PagerCommand::Find => cx.run(Command::Search(SearchCommand::FindRegex)),
        PagerCommand::Again(direction) => cx.run(Command::Search(SearchCommand::Again(direction))),
        PagerCommand::Quit => cx.run(Command::File(FileCommand::Quit)),
    }
}

/// The cursor goes to the first row, so that a search starts with what is on show.
fn scroll(rows: isize, target: Target, cx: &mut Context<'_>) {
    motion::scroll(rows, target, cx);
    let view = &mut cx.workspace[target.view];
    view.selections = Selection::at(view.top).into();
    view.follows_end = false;
}
