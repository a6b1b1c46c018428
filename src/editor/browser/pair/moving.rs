//! Moving in a pair: between the sides, over folds, by pages and with the mouse.

use super::areas::PairAreas;
use super::state::{Pair, Visit};
use super::window::{RowPart, ScreenRow};
use crate::editor::ui::command::Direction;
use crate::editor::ui::key::{MouseButton, MouseEvent, MouseEventKind, ScrollDirection};
use crate::editor::ui::{Context, WHEEL_COLUMNS, WHEEL_ROWS};
use crate::editor::workspace::Workspace;
use crate::editor::workspace::layout::Row;
use crate::screen::WindowCause;
use crate::text::Selection;

impl Pair {
    /// The focused side's part of a screen row, or else the start of its next line.
    fn own_row(&self, row: &ScreenRow, workspace: &Workspace) -> Row {
        row.sides[self.side].clone().unwrap_or_else(|| {
            let after_fold = if row.is_fold() { row.aligned.end } else { row.aligned.start };
            self.first_row_of(self.alignment.line_near(self.side, after_fold), workspace)
        })
    }

    fn first_row_of(&self, line: usize, workspace: &Workspace) -> Row {
        let layout = workspace.layout(self.views[self.side]);
        layout.row_at(layout.text.line_to_byte(line))
    }

    /// The column that the cursor is aiming for.
    fn goal(&self, workspace: &Workspace) -> usize {
        let cursor = self.view(workspace).primary();
        cursor.goal.unwrap_or_else(|| workspace.layout(self.views[self.side]).column_at(cursor.head))
    }

    fn move_to(&self, row: &Row, goal: usize, selecting: bool, workspace: &mut Workspace) {
        let head = workspace.layout(self.views[self.side]).position_at(row, goal);
        let view = self.view_mut(workspace);
        let anchor = if selecting { view.primary().anchor } else { head };
        view.select(Selection { anchor, head, goal: Some(goal) }, WindowCause::Step);
    }

    /// The cursor stays in its row and column, and on the difference that it was on.
    pub fn switch_side(&mut self, workspace: &mut Workspace) {
        let rows = self.current_rows(workspace);
        let was_visiting = self.visit.as_ref().is_some_and(|visit| visit.rows == rows);
        let goal = workspace.layout(self.views[self.side]).column_at(self.view(workspace).cursor());
        self.view_mut(workspace).is_marking = false;
        self.side = 1 - self.side;
        let row = self.first_row_of(self.alignment.line_near(self.side, rows.start), workspace);
        self.move_to(&row, goal, false, workspace);
        self.visit = was_visiting.then(|| Visit { rows, cursor: self.view(workspace).cursor() });
    }

    /// The line beyond the fold that one step up or down would run into, if it would.
    pub fn line_beyond_fold(&self, direction: Direction, workspace: &Workspace) -> Option<usize> {
        let view = self.view(workspace);
        let row = workspace.layout(self.views[self.side]).row_at(view.cursor());
        let leaves_its_line = if direction == Direction::Forward { row.ends_line } else { row.starts_line };
        let next = self.cursor_row(workspace).checked_add_signed(direction.times(1))?;
        let fold = self.folds.fold_or_row(next);
        if view.selections.all().len() > 1 || !leaves_its_line || fold.len() == 1 {
            return None;
        }
        let beyond = if direction == Direction::Forward { fold.end } else { fold.start.saturating_sub(1) };
        Some(self.alignment.line_near(self.side, beyond))
    }

    pub fn move_to_line(&self, line: usize, selecting: bool, workspace: &mut Workspace) {
        self.move_to(&self.first_row_of(line, workspace), self.goal(workspace), selecting, workspace);
    }

    /// Moves the window and leaves the cursor. It stops with the last row at the bottom.
    pub fn scroll(&mut self, by: isize, workspace: &mut Workspace) {
        let height = self.view(workspace).area.height();
        let count = by.unsigned_abs();
        let row_layout = self.row_layout(workspace);
        let top = if by < 0 {
            row_layout.around(self.window.top, count, 0).rows[0].row_part()
        } else {
            let ahead = row_layout.around(self.window.top, 0, count + height - 1).rows;
            ahead[ahead.len().saturating_sub(height)].row_part()
        };
        self.window.top = top;
        self.view_mut(workspace).cause = WindowCause::Stay;
    }

    /// The window moves a page even where the focused side has no lines, and the cursor waits beyond it.
    pub fn turn_page(&mut self, direction: Direction, selecting: bool, workspace: &mut Workspace) {
        self.place_window(workspace);
        let page = self.view(workspace).page();
        let row_layout = self.row_layout(workspace);
        let last_on_show = self.window.rows[self.window.rows.len() - 1].row_part();
        let from =
            row_layout.part_at(self.side, self.view(workspace).cursor()).clamp(self.window.top, last_on_show);
        let destination = match direction {
            Direction::Forward => row_layout.around(from, 0, page).rows.pop(),
            Direction::Back => row_layout.around(from, page, 0).rows.into_iter().next(),
        };
        if let Some(destination) = destination {
            self.move_to(&self.own_row(&destination, workspace), self.goal(workspace), selecting, workspace);
        }
        self.scroll(direction.times(page), workspace);
    }

    pub fn centre(&mut self, workspace: &mut Workspace) {
        self.show_cursor_at(self.view(workspace).area.height() / 2, workspace);
    }

    /// Puts the cursor's row `depth` rows down the window, as far as there are rows above it.
    fn show_cursor_at(&mut self, depth: usize, workspace: &mut Workspace) {
        let row_layout = self.row_layout(workspace);
        let top: RowPart =
            row_layout.around(row_layout.part_at(self.side, self.view(workspace).cursor()), depth, 0).rows[0]
                .row_part();
        self.window.top = top;
        self.view_mut(workspace).cause = WindowCause::Page;
    }

    /// The cursor's row stays at its height in the window.
    pub fn toggle_folds(&mut self, cx: &mut Context<'_>) {
        self.place_window(cx.workspace);
        let row = self.cursor_row(cx.workspace);
        let depth = self.window.rows.partition_point(|shown| shown.aligned.end <= row);
        self.folds.switch(!self.folds.is_on, &self.alignment);
        let aligned = self.folds.fold_or_row(row);
        if aligned.len() > 1 {
            self.move_to_line(self.alignment.line_near(self.side, aligned.end), false, cx.workspace);
        } else if self.folds.is_on && self.folds.hide_nothing() {
            cx.say("There is no long run of equal lines to fold");
        }
        self.show_cursor_at(depth, cx.workspace);
    }

    pub fn use_mouse(&mut self, mouse: MouseEvent, cx: &mut Context<'_>) {
        let sides = PairAreas::of(cx.ui.screen).sides;
        match mouse.kind {
            MouseEventKind::Scroll(ScrollDirection::Up) => self.scroll(-(WHEEL_ROWS as isize), cx.workspace),
            MouseEventKind::Scroll(ScrollDirection::Down) => self.scroll(WHEEL_ROWS as isize, cx.workspace),
            MouseEventKind::Scroll(direction) => {
                let view = self.view_mut(cx.workspace);
                view.left = if direction == ScrollDirection::Left {
                    view.left.saturating_sub(WHEEL_COLUMNS)
                } else {
                    view.left + WHEEL_COLUMNS
                };
            }
            MouseEventKind::Down(MouseButton::Left) => {
                let Some(side) = sides.iter().position(|side| side.body.contains(mouse.column, mouse.row))
                else {
                    return;
                };
                self.side = side;
                let (row, at) = self.under(mouse, cx.workspace);
                self.folds.open(row, &self.alignment);
                self.pointer.press(self.target(side), at, mouse, cx);
            }
            MouseEventKind::Drag(MouseButton::Left) => {
                let body = sides[self.side].body;
                let beyond = isize::from(mouse.row >= body.bottom()) - isize::from(mouse.row < body.row);
                self.scroll(beyond, cx.workspace);
                let (_, at) = self.under(mouse, cx.workspace);
                self.pointer.drag(self.target(self.side), at, WindowCause::Stay, cx);
            }
            _ => {}
        }
    }

    /// The row of the alignment and the position of the focused side that are nearest to the pointer.
    fn under(&mut self, mouse: MouseEvent, workspace: &mut Workspace) -> (usize, usize) {
        self.place_window(workspace);
        let view = self.view(workspace);
        let index = usize::from(mouse.row.saturating_sub(view.area.row)).min(self.window.rows.len() - 1);
        let screen_row = &self.window.rows[index];
        let row = match &screen_row.sides[self.side] {
            Some(row) => row.clone(),
            None => {
                self.first_row_of(self.alignment.line_near(self.side, screen_row.aligned.start), workspace)
            }
        };
        let column = view.left + usize::from(mouse.column.saturating_sub(view.area.col));
        (screen_row.aligned.start, workspace.layout(self.views[self.side]).position_at(&row, column))
    }
}
