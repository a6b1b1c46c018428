//! Chooses which rows a view shows. The rules are `screen::Viewport`'s; this lays out the rows that it chooses among.

use std::borrow::Cow;
use std::ops::Range;

use ropey::Rope;

use super::Workspace;
use super::ids::ViewId;
use super::layout::{Layout, Row};
use super::settings::Settings;
use super::view::{Shape, View};
use crate::compare::WindowSearch;
use crate::screen::{RowDigest, WindowCause, WindowRequest};
use crate::text::RopeExt;

/// As much of a row as any terminal is wide.
const DIGEST_BYTES: usize = 1024;

/// How many rows on each side of the cursor the viewport needs to see.
pub fn window_reach(cause: WindowCause, height: usize) -> usize {
    if cause == WindowCause::Jump { 2 * height } else { height }
}

/// Asks for a window under the user's settings. `cursor` and `top` are indices of rows.
pub fn window_request(view: &View, settings: &Settings, cursor: usize, top: usize) -> WindowRequest {
    WindowRequest::new(view.cause, cursor, view.area.height())
        .top(top)
        .margin(settings.scroll_margin)
        .policy(settings.window)
}

impl Workspace {
    /// Brings the view's `top`, `left` and `rows` up to date. It costs nothing if they are.
    pub fn place_window(&mut self, id: ViewId) {
        let Some(view) = self.views.get_mut(&id) else { return };
        let document = &self.documents[&view.document];
        let layout = document.layout(view, &self.settings);
        let shape = Shape {
            revision: document.revision(),
            height: view.area.height(),
            width: view.area.cols,
            wrap: layout.wrap,
            tab_width: layout.tab_width,
        };
        let old_shape = view.shape.replace(shape);
        if view.cause == WindowCause::Stay {
            let has_same_top = view.rows.first().is_some_and(|row| row.range.start == view.top);
            if old_shape == Some(shape) && has_same_top {
                return;
            }
            let is_reshaped = old_shape.map(|old| Shape { revision: shape.revision, ..old }) != Some(shape);
            if is_reshaped && !view.is_scrolled_away {
                view.cause = WindowCause::Jump;
            }
        }
        if let Some(search) = place(view, layout, &self.settings) {
            self.last_window_search = Some(search);
        }
    }
}

/// Returns the engine's figures, if it ran.
fn place(view: &mut View, layout: Layout<'_>, settings: &Settings) -> Option<WindowSearch> {
    let height = view.area.height();
    let cursor = view.cursor();
    let rows = match view.cause {
        WindowCause::Stay => layout.rows_around(view.top, 0, height - 1),
        cause => layout.rows_around(cursor, window_reach(cause, height), window_reach(cause, height)),
    };
    let mut request = window_request(view, settings, rows.index, top_index(&rows.all, view.top));
    if let Some(inserted) = view.inserted.take() {
        request = request.inserted(rows_holding(&rows.all, &inserted));
    }
    let placement =
        view.viewport.follow(&rows.all, |row| RowDigest::of_text(&start_of_row(layout.text, row)), &request);
    if layout.wrap.is_some() {
        view.left = 0;
    } else if view.cause != WindowCause::Stay {
        view.reveal_column(layout.column_of(&rows.all[rows.index], cursor));
    }
    view.rows = rows.all;
    view.rows.drain(..placement.top);
    view.rows.truncate(height);
    view.top = view.rows[0].range.start;
    view.is_scrolled_away = !view.rows.iter().any(|row| row.holds(cursor));
    view.cause = WindowCause::Stay;
    placement.search
}

/// The row that holds `top`: the first if it lies above them all, and one past the last if below.
fn top_index(rows: &[Row], top: usize) -> usize {
    if rows.last().is_some_and(|last| top > last.range.end) {
        return rows.len();
    }
    rows.partition_point(|row| row.range.start <= top).saturating_sub(1)
}

/// The rows with a byte of `range`, which is not empty.
fn rows_holding(rows: &[Row], range: &Range<usize>) -> Range<usize> {
    let first = rows.partition_point(|row| row.range.start <= range.start).saturating_sub(1);
    first..rows.partition_point(|row| row.range.start < range.end).max(first)
}

/// The text that stands for a row when windows are compared.
pub fn start_of_row<'a>(text: &'a Rope, row: &Row) -> Cow<'a, str> {
    let Range { start, end } = row.range;
    text.piece(start..if end - start > DIGEST_BYTES { text.floor_char(start + DIGEST_BYTES) } else { end })
}
