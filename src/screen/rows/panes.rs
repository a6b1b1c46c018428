//! Scrolls one pane beside another, between left and right margins.
//!
//! Nobody says where the panes are. For a likely distance, each column scores the cells that match only when moved
//! against those that match only in place; the run of columns with the best sum is the pane.

use std::ops::Range;

use crate::screen::model::row::{Cell, Row};
use crate::screen::output::motion::{Band, Cursor};
use crate::screen::output::plan::{Plan, Scene};
use crate::screen::terminal::control::Control;

/// About what setting and clearing the margins adds to a scroll.
pub(crate) const MARGINS_PRICE: u64 = 20;

const MATCH_SCORE: i32 = 4;
/// Fewer than five matching cells cannot pay for margins, even if each needed its own pen.
const LEAST_SCORE: i32 = 5 * MATCH_SCORE;

pub(crate) struct Pane {
    pub columns: Range<usize>,
    /// Scrolling the whole rows would spoil cells that are right as they are.
    pub has_still_neighbour: bool,
}

#[derive(Debug, Default)]
pub(crate) struct PaneFinder {
    scores: Vec<i32>,
}

impl PaneFinder {
    pub fn resize(&mut self, cols: usize) {
        self.scores.resize(cols, 0);
    }

    /// The columns that seem to have moved by `distance` rows.
    pub fn find(&mut self, shown: &[Row], wanted: &[Row], distance: isize) -> Option<Pane> {
        self.scores.fill(0);
        for (row, (old, new)) in shown.iter().zip(wanted).enumerate() {
            let source = row.checked_add_signed(distance).and_then(|source| shown.get(source));
            let Some(source) = source.filter(|_| old.cells != new.cells) else { continue };
            let width = old.cells.len().max(new.cells.len()).max(source.cells.len());
            for (index, scores) in self.scores.chunks_mut(8).take(width.div_ceil(8)).enumerate() {
                let [here, there, wanted] =
                    [old, source, new].map(|row| row.sketch.word(index).to_le_bytes());
                for (col, score) in scores.iter_mut().enumerate() {
                    let (moved, still) = (there[col] == wanted[col], here[col] == wanted[col]);
                    // A small loss for matching neither way keeps a pane from spreading over its neighbour by chance.
                    *score +=
                        MATCH_SCORE * (i32::from(moved) - i32::from(still)) - i32::from(!moved && !still);
                }
            }
        }
        let (mut best, mut pane, mut running, mut start) = (0, 0..0, 0, 0);
        for (col, &score) in self.scores.iter().enumerate() {
            running += score;
            if running < 0 {
                (running, start) = (0, col + 1);
            } else if running >= best {
                (best, pane) = (running, start..col + 1);
            }
        }
        let whole: i32 = self.scores.iter().sum();
        let has_still_neighbour = best - whole > LEAST_SCORE;
        (best > LEAST_SCORE && (2..self.scores.len()).contains(&pane.len()))
            .then_some(Pane { columns: pane, has_still_neighbour })
    }
}

/// `columns`, widened a little if a margin would cut a wide glyph; nothing if that does not help.
pub(crate) fn clear_of_wide_glyphs(
    shown: &[Row],
    band: Band,
    columns: &Range<usize>,
    cols: usize,
) -> Option<Range<usize>> {
    let is_clear =
        |&col: &usize| !shown[band.top..band.end].iter().any(|row| row.at(col).glyph().is_right_half());
    let left = (0..=columns.start).rev().take(4).find(is_clear)?;
    Some(left..(columns.end..=cols).take(4).find(is_clear)?)
}

/// Adds the scroll to the plan and does it to `shown`.
pub(crate) fn scroll(
    scene: &Scene<'_>,
    plan: &mut Plan,
    shown: &mut [Row],
    band: Band,
    columns: Range<usize>,
    by: isize,
) {
    let count = by.unsigned_abs();
    plan.use_plain_pen(scene);
    plan.set_region(scene, band);
    plan.allow_margins(true);
    plan.push(Control::Margins {
        left: columns.start,
        end: (columns.end < scene.cols).then_some(columns.end),
    });
    plan.push(if by > 0 { Control::ScrollUp(count) } else { Control::ScrollDown(count) });
    plan.push(Control::Margins { left: 0, end: None });
    (plan.terminal.cursor, plan.terminal.region_toll, plan.terminal.last_scrolled) = (Cursor::LOST, 0, band);

    let rows = &mut shown[band.top..band.end];
    for row in rows.iter_mut() {
        row.cells.resize(row.cells.len().max(columns.end), Cell::BLANK);
    }
    for step in 0..rows.len() {
        let target = if by > 0 { step } else { rows.len() - 1 - step };
        match rows.get_disjoint_mut([target, target.wrapping_add_signed(by)]) {
            Ok([target, source]) => {
                target.cells[columns.clone()].copy_from_slice(&source.cells[columns.clone()])
            }
            Err(_) => rows[target].cells[columns.clone()].fill(Cell::BLANK),
        }
        rows[target].settle();
        let Row { cells, sketch, .. } = &mut rows[target];
        sketch.draw(cells, scene.catalog);
    }
}
