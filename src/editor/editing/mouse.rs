//! Clicks, drags and the wheel in an ordinary pane.

use super::motion;
use crate::editor::ui::key::{MouseEvent, ScrollDirection};
use crate::editor::ui::{Context, Pointer, WHEEL_COLUMNS, WHEEL_ROWS};
use crate::editor::workspace::{Target, ViewId, Workspace};
use crate::screen::WindowCause;

pub fn press(pointer: &mut Pointer, mouse: MouseEvent, target: Target, cx: &mut Context<'_>) {
    let is_on_status_line = mouse.row >= cx.workspace[target.view].area.bottom();
    if !is_on_status_line {
        let at = position_under(mouse, target.view, cx.workspace);
        pointer.press(target, at, mouse, cx);
    }
}

pub fn drag(pointer: &Pointer, mouse: MouseEvent, target: Target, cx: &mut Context<'_>) {
    let at = position_under(mouse, target.view, cx.workspace);
    let area = cx.workspace[target.view].area;
    // Elsewhere the text stays put under the pointer, even within the scroll margin.
    let is_at_edge =
        mouse.row <= area.row || mouse.row + 1 >= area.bottom() || mouse.column + 1 >= area.right();
    pointer.drag(target, at, if is_at_edge { WindowCause::Step } else { WindowCause::Stay }, cx);
}

pub fn wheel(direction: ScrollDirection, target: Target, cx: &mut Context<'_>) {
    match direction {
        ScrollDirection::Up => motion::scroll(-(WHEEL_ROWS as isize), target, cx),
        ScrollDirection::Down => motion::scroll(WHEEL_ROWS as isize, target, cx),
        _ if cx.workspace.layout(target.view).wrap.is_some() => {}
        ScrollDirection::Left => {
            cx.workspace[target.view].left = cx.workspace[target.view].left.saturating_sub(WHEEL_COLUMNS)
        }
        ScrollDirection::Right => cx.workspace[target.view].left += WHEEL_COLUMNS,
    }
}

/// A drag may go one row beyond the window at either end.
fn position_under(mouse: MouseEvent, id: ViewId, workspace: &mut Workspace) -> usize {
    workspace.place_window(id);
    let view = &workspace[id];
    let layout = workspace.layout(id);
    let column = view.left + usize::from(mouse.column.saturating_sub(view.area.col));
    let rows = layout.rows_around(view.top, 1, view.rows.len());
    let index = (rows.index + usize::from(mouse.row)).saturating_sub(view.area.row.into());
    match rows.all.get(index) {
        Some(row) => layout.position_at(row, column),
        None => rows.all[rows.all.len() - 1].range.end,
    }
}
