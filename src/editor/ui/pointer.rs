//! Clicks, drags and the wheel.

use std::ops::Range;
use std::time::{Duration, Instant};

use terminput::KeyModifiers;

use super::Editor;
use super::key::{MouseButton, MouseEvent, MouseEventKind, ScrollDirection};
use super::view::{Scroll, ViewId};
use crate::text::{RopeExt, Selection, words};

pub const WHEEL_ROWS: usize = 3;
const WHEEL_COLUMNS: usize = 8;
const DOUBLE_CLICK: Duration = Duration::from_millis(400);

#[derive(Default)]
pub struct Pointer {
    last_click: Option<(Instant, u16, u16)>,
    /// 0 for a single click, 1 for a double, 2 for a triple.
    repeats: u8,
    /// What the click selected, in which revision of which view's text; a drag grows from it.
    held: Option<(ViewId, u64, Range<usize>)>,
}

impl Editor {
    pub(super) fn use_mouse(&mut self, mouse: MouseEvent) {
        let pane = self
            .panes
            .arrange(self.screen)
            .into_iter()
            .find(|(_, area)| area.contains(mouse.column, mouse.row));
        match (mouse.kind, pane) {
            (MouseEventKind::Scroll(direction), Some((pane, _))) => self.wheel(pane, direction),
            (MouseEventKind::Down(MouseButton::Left), Some((pane, _))) => {
                self.pane = pane;
                if mouse.row < self.view().area.bottom() {
                    let at = self.position_under(mouse);
                    self.click(at, mouse);
                    // The text must not move under the pointer, even within the scroll margin.
                    self.view_mut().scroll = Scroll::Free;
                }
            }
            (MouseEventKind::Drag(MouseButton::Left), _) => {
                let at = self.position_under(mouse);
                self.drag(at);
                let area = self.view().area;
                let at_edge = mouse.row <= area.row
                    || mouse.row + 1 >= area.bottom()
                    || mouse.column + 1 >= area.right();
                self.view_mut().scroll = if at_edge { Scroll::Set } else { Scroll::Free };
            }
            _ => {}
        }
    }

    /// A press of the button on `at` in the focused view.
    pub(super) fn click(&mut self, at: usize, mouse: MouseEvent) {
        let is_repeat = |&(when, col, row): &(Instant, u16, u16)| {
            when.elapsed() < DOUBLE_CLICK && (col, row) == (mouse.column, mouse.row)
        };
        let repeated = self
            .pointer
            .last_click
            .replace((Instant::now(), mouse.column, mouse.row))
            .as_ref()
            .is_some_and(is_repeat);
        self.pointer.repeats = if repeated { (self.pointer.repeats + 1) % 3 } else { 0 };
        (self.message, self.marking) = (None, false);
        if mouse.modifiers.intersects(KeyModifiers::CTRL | KeyModifiers::ALT) {
            self.pointer.held = None;
            return self.view_mut().selections.add(Selection::at(at));
        }
        let anchor = self.view().selections.primary().anchor;
        let held =
            if mouse.modifiers.contains(KeyModifiers::SHIFT) { anchor..anchor } else { self.unit_around(at) };
        self.pointer.held = Some((self.focus(), self.document().buffer.revision(), held));
        self.drag(at);
    }

    /// The pointer has been dragged to `at` in the focused view.
    pub(super) fn drag(&mut self, at: usize) {
        let now = (self.focus(), self.document().buffer.revision());
        let Some((.., held)) =
            self.pointer.held.clone().filter(|&(view, revision, _)| (view, revision) == now)
        else {
            return;
        };
        let reached = self.unit_around(at);
        let selection = if reached.start < held.start {
            Selection::new(held.end, reached.start)
        } else {
            Selection::new(held.start, reached.end.max(held.end))
        };
        self.view_mut().select(selection);
    }

    fn unit_around(&self, at: usize) -> Range<usize> {
        let (text, line) = (self.text(), self.text().byte_to_line(at));
        match self.pointer.repeats {
            0 => at..at,
            1 => words::word_around(text, at),
            _ => text.lines_range(line..line + 1),
        }
    }

    fn position_under(&mut self, mouse: MouseEvent) -> usize {
        self.place_window(self.pane);
        let view = self.view();
        let column = view.left + usize::from(mouse.column.saturating_sub(view.area.col));
        let rows = self.layout().rows_around(view.top, 1, view.rows.len());
        let index = (rows.index + usize::from(mouse.row)).saturating_sub(view.area.row.into());
        rows.all.get(index).map_or_else(
            || rows.all[rows.all.len() - 1].range.end,
            |row| self.layout().position_at(row, column),
        )
    }

    pub(super) fn wheel(&mut self, pane: ViewId, direction: ScrollDirection) {
        self.place_window(pane);
        let Some(view) = self.views.get_mut(&pane) else { return };
        let layout = self.documents[&view.document].layout(view, &self.settings);
        let height = usize::from(view.area.rows).max(1);
        let rows = layout.rows_around(view.top, WHEEL_ROWS, height - 1 + WHEEL_ROWS);
        match direction {
            ScrollDirection::Up => view.top = rows.all[0].range.start,
            ScrollDirection::Down => {
                view.top = rows.all[rows.all.len().saturating_sub(height).max(rows.index)].range.start
            }
            ScrollDirection::Left => view.left = view.left.saturating_sub(WHEEL_COLUMNS),
            ScrollDirection::Right if layout.wrap.is_none() => view.left += WHEEL_COLUMNS,
            ScrollDirection::Right => {}
        }
        view.scroll = Scroll::Free;
    }
}
