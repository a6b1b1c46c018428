//! Scrolls one pane beside another, between left and right margins.
//!
//! Nobody says where the panes are. For a likely distance, each column scores the cells that match only when moved
//! against those that match only in place; the run of columns with the best sum is the pane.

use std::ops::Range;

use crate::screen::model::cell::GridCell;
use crate::screen::model::digest::BLOCK_COLS;
use crate::screen::model::row::GridRow;
use crate::screen::output::context::FrameContext;
use crate::screen::output::motion::{Band, KnownCursor};
use crate::screen::output::plan::Plan;
use crate::screen::terminal::control::Control;

/// About what setting and clearing the margins adds to a scroll.
pub(super) const MARGINS_PRICE: u64 = 20;

const MATCH_SCORE: i32 = 4;
/// Fewer than five matching cells cannot pay for margins, even if each needed its own pen.
const LEAST_SCORE: i32 = 5 * MATCH_SCORE;
/// DECSLRM needs the left margin to be left of the right one.
const LEAST_WIDTH: usize = 2;
/// How many columns are tried for a margin that would cut a wide glyph.
const MARGIN_TRIES: usize = 4;

pub(super) struct MovedPane {
    pub columns: Range<usize>,
    /// Scrolling the whole rows would spoil cells that are right as they are.
    pub has_still_neighbour: bool,
}

#[derive(Debug, Default)]
pub(super) struct PaneFinder {
    cols: usize,
    /// By column, in the blocks of a digest.
    scores: Vec<[i16; BLOCK_COLS]>,
}

impl PaneFinder {
    pub fn resize(&mut self, cols: usize) {
        self.cols = cols;
        self.scores.resize(cols.div_ceil(BLOCK_COLS), [0; BLOCK_COLS]);
    }

    /// The columns that seem to have moved by `distance` rows.
    pub fn find(&mut self, shown: &[GridRow], wanted: &[GridRow], distance: isize) -> Option<MovedPane> {
        self.score_columns(shown, wanted, distance);
        // Kadane's algorithm for the run with the greatest sum.
        let mut best = 0;
        let mut columns = 0..0;
        let mut running = 0;
        let mut start = 0;
        let mut whole_width = 0;
        for (col, &score) in self.scores.as_flattened()[..self.cols].iter().enumerate() {
            whole_width += i32::from(score);
            running += i32::from(score);
            if running < 0 {
                running = 0;
                start = col + 1;
            } else if running >= best {
                best = running;
                columns = start..col + 1;
            }
        }
        let is_part_of_the_width = (LEAST_WIDTH..self.cols).contains(&columns.len());
        if best <= LEAST_SCORE || !is_part_of_the_width {
            return None;
        }
        Some(MovedPane { columns, has_still_neighbour: best - whole_width > LEAST_SCORE })
    }

    fn score_columns(&mut self, shown: &[GridRow], wanted: &[GridRow], distance: isize) {
        self.scores.fill([0; BLOCK_COLS]);
        for (row, (old, new)) in shown.iter().zip(wanted).enumerate() {
            let Some(source) = shown.get(row.wrapping_add_signed(distance)) else { continue };
            if old.looks_like(new) {
                continue;
            }
            let width = old.cells.len().max(new.cells.len()).max(source.cells.len());
            for (index, scores) in self.scores.iter_mut().take(width.div_ceil(BLOCK_COLS)).enumerate() {
                let in_place = old.digest.hashes(index);
                let moved = source.digest.hashes(index);
                let wanted = new.digest.hashes(index);
                // Small numbers and no branches, so that this compiles to vector code.
                for col in 0..BLOCK_COLS {
                    let matches_moved = moved[col] == wanted[col];
                    let matches_in_place = in_place[col] == wanted[col];
                    let gain = MATCH_SCORE as i8 * (i8::from(matches_moved) - i8::from(matches_in_place));
                    // A small loss for matching neither way keeps a pane from spreading over its neighbour by chance.
                    let loss = i8::from(!matches_moved & !matches_in_place);
                    scores[col] = scores[col].saturating_add((gain - loss).into());
                }
            }
        }
    }
}

/// `columns`, widened a little if a margin would cut a wide glyph; nothing if that does not help.
pub(super) fn clear_of_wide_glyphs(
    rows: &[GridRow],
    columns: &Range<usize>,
    cols: usize,
) -> Option<Range<usize>> {
    let is_clear = |&col: &usize| !rows.iter().any(|row| row.at(col).glyph().is_continuation());
    let start = (0..=columns.start).rev().take(MARGIN_TRIES).find(is_clear)?;
    let end = (columns.end..=cols).take(MARGIN_TRIES).find(is_clear)?;
    Some(start..end)
}

/// Adds the scroll to the plan and does it to `shown`.
pub(super) fn scroll(
    context: &FrameContext<'_>,
    plan: &mut Plan,
    shown: &mut [GridRow],
    band: Band,
    columns: Range<usize>,
    by: isize,
) {
    let count = by.unsigned_abs();
    plan.use_plain_pen(context);
    plan.set_region(context, band);
    plan.allow_margins(true);
    let end = (columns.end < context.cols).then_some(columns.end);
    plan.push(Control::Margins { left: columns.start, end });
    plan.push(if by > 0 { Control::ScrollUp(count) } else { Control::ScrollDown(count) });
    // The margins go at once, so that no other command has to reckon with them.
    plan.push(Control::Margins { left: 0, end: None });
    plan.terminal.cursor = KnownCursor::LOST;
    plan.terminal.note_scroll(band);

    let rows = &mut shown[band.rows()];
    for row in rows.iter_mut() {
        row.cells.resize(row.cells.len().max(columns.end), GridCell::BLANK);
    }
    for step in 0..rows.len() {
        // In this order, each row is read before it is overwritten.
        let target = if by > 0 { step } else { rows.len() - 1 - step };
        match rows.get_disjoint_mut([target, target.wrapping_add_signed(by)]) {
            Ok([target, source]) => {
                target.cells[columns.clone()].copy_from_slice(&source.cells[columns.clone()])
            }
            Err(_) => rows[target].cells[columns.clone()].fill(GridCell::BLANK),
        }
        rows[target].settle();
        // Most rows are now right, and copying a digest is far quicker than making one.
        let wanted = &context.wanted[band.top + target];
        if rows[target].looks_like(wanted) && !wanted.digest.is_borrowed() {
            rows[target].copy_from(wanted);
        }
        rows[target].update_digest(context.interner);
    }
}
