//! Selecting, and adding cursors.

use super::motion::rows_away;
use crate::editor::ui::command::{Direction, FileCommand};
use crate::editor::ui::{Command, Context};
use crate::editor::workspace::Target;
use crate::editor::workspace::layout::Layout;
use crate::screen::WindowCause;
use crate::text::Selection;

pub fn select_all(target: Target, cx: &mut Context<'_>) {
    let everything = Selection::of(0..cx.workspace[target.document].text().len_bytes());
    cx.workspace[target.view].jump_to(everything);
}

/// With nothing to clear, it stops the text that is still arriving.
pub fn escape(target: Target, cx: &mut Context<'_>) {
    if cx.workspace[target.view].has_plain_cursor() && cx.workspace.matches.is_none() {
        cx.run(Command::File(FileCommand::StopReading));
    }
    let view = &mut cx.workspace[target.view];
    view.select(Selection::at(view.cursor()), WindowCause::Step);
    view.is_marking = false;
    cx.workspace.matches = None;
}

/// Adds a cursor on the line beyond the first or the last one, however many rows a line is wrapped into.
pub fn add(direction: Direction, target: Target, cx: &mut Context<'_>) {
    let layout = Layout { wrap: None, ..cx.workspace.layout(target.view) };
    let mut selections = cx.workspace[target.view].selections.clone();
    let outermost = match direction {
        Direction::Forward => selections.all()[selections.all().len() - 1],
        Direction::Back => selections.all()[0],
    };
    let added = rows_away(layout, outermost, 1, direction);
    if layout.row_at(added.head) != layout.row_at(outermost.head) {
        selections.add(added);
        cx.workspace[target.view].select(selections, WindowCause::Step);
    }
}
