//! Paints a pair's aligned rows.

use std::ops::Range;

use super::areas::{PairAreas, SIGN_COLS};
use super::state::Pair;
use super::window::ScreenRow;
use crate::clones::pair::MarkKind;
use crate::editor::browser::signs;
use crate::editor::ui::paint::{Span, StatusLine, TextPainter, draw_hints, draw_line_number, print_in};
use crate::editor::ui::{Scene, over};
use crate::editor::workspace::Area;
use crate::editor::workspace::layout::Row;
use crate::screen::Frame;

impl Pair {
    pub fn draw_all(&self, frame: &mut Frame, scene: Scene<'_>) {
        let areas = PairAreas::of(scene.ui.screen);
        self.draw_heading(frame, areas.heading, scene);
        self.draw_legend(frame, areas.legend, scene);
        for (side, of_side) in areas.sides.iter().enumerate() {
            self.draw_side(frame, of_side.body, side, scene);
            let status =
                StatusLine { view: self.views[side], is_focused: side == self.side, counts_buffers: false };
            status.draw(frame, of_side.status, scene);
        }
        if !signs::is_stacked(scene.ui.screen) {
            signs::draw_divider(frame, areas.sides[0].body, &scene.ui.theme);
            signs::draw_divider(frame, areas.sides[0].status, &scene.ui.theme);
        }
        draw_hints(frame, areas.hints, &self.hints(scene.ui.screen), scene.ui);
        if self.growing.is_some() {
            frame.set_cursor(None);
        }
    }

    fn draw_side(&self, frame: &mut Frame, body: Area, side: usize, scene: Scene<'_>) {
        let text_area = scene.workspace[self.views[side]].area;
        let current = self
            .alignment
            .difference_at(self.current_rows(scene.workspace).start)
            .cloned()
            .unwrap_or_default();
        let mut painter = TextPainter::new(scene, self.views[side], side == self.side);
        // The view has only the rows that this side has text in.
        let mut view_row = 0;
        for (index, screen_row) in (0..body.rows).zip(&self.window.rows) {
            let numbers_cols = (body.cols - text_area.cols).saturating_sub(SIGN_COLS);
            let (numbers, signs) = body.line(index).split_cols(numbers_cols);
            self.draw_signs(frame, signs, side, screen_row, &current, scene);
            let Some(row) = &screen_row.sides[side] else { continue };
            if row.starts_line {
                draw_line_number(frame, numbers, row.line, scene.ui.theme.faint);
            }
            let spans = self.spans(side, screen_row.aligned.start, row, &current, scene);
            let room = painter.row(frame, text_area.line(index), view_row, &spans);
            view_row += 1;
            // A line ending is the one difference that has no character to mark.
            let endings = self.marks.get(&screen_row.aligned.start).and_then(|marks| marks.endings);
            if let Some(endings) = endings.filter(|_| row.ends_line) {
                let room = if room.cols > endings[side].len() as u16 {
                    room.after_cols(1)
                } else {
                    text_area.line(index).last_cols(1)
                };
                print_in(
                    frame,
                    room,
                    if room.cols > 1 { endings[side] } else { "$" },
                    signs::changed_style(&scene.ui.theme),
                );
            }
        }
    }

    fn draw_signs(
        &self,
        frame: &mut Frame,
        area: Area,
        side: usize,
        screen_row: &ScreenRow,
        current: &Range<usize>,
        scene: Scene<'_>,
    ) {
        let theme = &scene.ui.theme;
        let index = screen_row.aligned.start;
        let row = self.alignment.row(index);
        let is_in_region = match &self.growing {
            Some(growing) => row.lines[side].is_some_and(|line| growing.growth.regions[side].contains(&line)),
            None => self.plan.regions.is_some() && self.alignment.focus.contains(&index),
        };
        let area = print_in(frame, area, if is_in_region { "┃" } else { " " }, theme.accent);
        if screen_row.is_fold() {
            print_in(frame, area, &format!("⋯ {} equal lines", screen_row.aligned.len()), theme.faint);
        } else if screen_row.part == 0 {
            let (sign, style) = signs::sign(row.kind, row.lines[side].is_some(), theme);
            print_in(
                frame,
                area,
                sign,
                if current.contains(&index) { over(style, theme.selection) } else { style },
            );
        }
    }

    /// The marks of row `index` of the alignment, as places in the document.
    fn spans(
        &self,
        side: usize,
        index: usize,
        row: &Row,
        current: &Range<usize>,
        scene: Scene<'_>,
    ) -> Vec<Span> {
        let Some(marks) = self.marks.get(&index).filter(|marks| !marks.sides[side].is_empty()) else {
            return Vec::new();
        };
        // Beyond the regions the texts are mostly unrelated, and marking every word would drown the copies.
        let marks_changes = self.alignment.focus.contains(&index) || current.contains(&index);
        let line_start = scene.workspace[self.plan.documents[side]].text().line_to_byte(row.line);
        let kind = self.alignment.row(index).kind;
        let shown = marks.sides[side].iter().filter(|mark| marks_changes || mark.kind != MarkKind::Changed);
        shown
            .map(|mark| Span {
                range: line_start + mark.bytes.start..line_start + mark.bytes.end,
                style: signs::mark_style(mark.kind, kind, self.alignment.criteria, &scene.ui.theme),
            })
            .collect()
    }
}
