//! Decides on the scrolls of one frame: first those of panes, then those of whole rows.
//!
//! All of it goes by estimates. A pane is scrolled at once, since what is best for the rest depends on the result.

use std::ops::Range;

use super::align::{RowAligner, RowAlignment};
use super::panes::{self, MARGINS_PRICE, PaneFinder};
use super::scroll_candidates::ScrollCandidates;
use super::shift::RowShift;
use crate::screen::cells::shift_candidates::ShiftCandidates;
use crate::screen::model::row::GridRow;
use crate::screen::output::context::FrameContext;
use crate::screen::output::plan::Plan;

/// The most panes that scroll by themselves in one frame, and the distances tried for each.
const MOST_PANES: usize = 4;
const PANE_DISTANCES: usize = 3;
/// This many rows of a band are enough to tell whether it moved sideways.
const SAMPLED_ROWS: usize = 6;

#[derive(Debug, Default)]
pub(crate) struct ShiftChooser {
    candidates: ScrollCandidates,
    aligner: RowAligner,
    whole_rows: RowAlignment,
    /// Of the pane to scroll next, and of any other.
    first_pane: RowAlignment,
    other_pane: RowAlignment,
    pane_finder: PaneFinder,
    /// By row, whether a pane's scroll moved part of it.
    pub moved_in_pane: Vec<bool>,
}

impl ShiftChooser {
    pub fn resize(&mut self, cols: usize, rows: usize) {
        self.candidates.resize(cols, rows);
        self.aligner.resize(rows);
        for alignment in [&mut self.whole_rows, &mut self.first_pane, &mut self.other_pane] {
            alignment.shifts.reserve(rows);
        }
        self.pane_finder.resize(cols);
        self.moved_in_pane.resize(rows, false);
    }

    /// Forgets the last frame's choice.
    pub fn clear(&mut self) {
        self.whole_rows.shifts.clear();
        self.moved_in_pane.fill(false);
    }

    /// The shifts of whole rows that were chosen. They are not in the plan yet.
    pub fn shifts(&self) -> &[RowShift] {
        &self.whole_rows.shifts
    }

    /// Scrolls panes, in `plan` and in `shown`, and chooses the shifts of whole rows. The digests must be current.
    pub fn choose(&mut self, context: &FrameContext<'_>, shown: &mut [GridRow], plan: &mut Plan) {
        self.align_whole_rows(context, shown, plan);
        for _ in 0..MOST_PANES {
            let Some(columns) = self.pane_worth_scrolling(context, shown, plan) else { break };
            if !self.scroll_first_pane(context, shown, plan, &columns) {
                break;
            }
            self.align_whole_rows(context, shown, plan);
        }
        self.whole_rows.shifts.retain_mut(|shift| {
            let Some(portable) = shift.portable(context.rows()) else { return false };
            *shift = portable;
            true
        });
    }

    fn align_whole_rows(&mut self, context: &FrameContext<'_>, shown: &[GridRow], plan: &Plan) {
        self.candidates.find(shown, context.wanted);
        let distances = &self.candidates.distances;
        self.aligner.align(
            shown,
            context.wanted,
            0..context.cols,
            distances,
            cheap_ends(plan),
            &mut self.whole_rows,
        );
    }

    /// The columns of a pane to scroll, if panes gain more than whole rows. Its shifts are left in `first_pane`.
    fn pane_worth_scrolling(
        &mut self,
        context: &FrameContext<'_>,
        shown: &[GridRow],
        plan: &Plan,
    ) -> Option<Range<usize>> {
        if !context.capabilities().margins || self.whole_rows.price <= MARGINS_PRICE {
            return None;
        }
        // Two panes that move differently gain more together than a scroll of whole rows, though neither does alone.
        let over_a_quarter_is_left = 4 * self.whole_rows.price > self.whole_rows.price_in_place;
        let mut first: Option<Range<usize>> = None;
        let mut gain = 0;
        for &distance in self.candidates.distances.iter().take(PANE_DISTANCES) {
            let Some(pane) = self.pane_finder.find(shown, context.wanted, distance) else { continue };
            if !pane.has_still_neighbour && !over_a_quarter_is_left {
                continue;
            }
            if first.as_ref().is_some_and(|first| mostly_within(&pane.columns, first)) {
                continue;
            }
            let found = if first.is_none() { &mut self.first_pane } else { &mut self.other_pane };
            self.aligner.align(
                shown,
                context.wanted,
                pane.columns.clone(),
                &[distance],
                cheap_ends(plan),
                found,
            );
            let scrolls =
                found.shifts.iter().filter(|shift| matches!(shift, RowShift::Scroll { .. })).count();
            let margins_price = MARGINS_PRICE * scrolls as u64;
            if scrolls > 0 && found.gain() > margins_price {
                gain += found.gain() - margins_price;
                first.get_or_insert(pane.columns);
            }
        }
        if gain > self.whole_rows.gain() { first } else { None }
    }

    /// Says whether anything could be scrolled.
    fn scroll_first_pane(
        &mut self,
        context: &FrameContext<'_>,
        shown: &mut [GridRow],
        plan: &mut Plan,
        columns: &Range<usize>,
    ) -> bool {
        let mut scrolled = false;
        for &shift in &self.first_pane.shifts {
            if let RowShift::Scroll { band, by } = shift
                && let Some(columns) = panes::clear_of_wide_glyphs(&shown[band.rows()], columns, context.cols)
            {
                panes::scroll(context, plan, shown, band, columns, by);
                self.moved_in_pane[band.rows()].fill(true);
                scrolled = true;
            }
        }
        scrolled
    }

    /// Whether the frame should also be planned without the shifts, to let the real prices decide.
    ///
    /// The estimates know nothing of inserting and deleting cells, so a sideways scroll looks to them like a new page.
    /// Without this check, scrolling source code sideways takes 2.5 times the bytes.
    pub fn redraws_rows_that_moved_sideways(&self, context: &FrameContext<'_>, shown: &[GridRow]) -> bool {
        let mostly_redrawn = 2 * self.whole_rows.price > self.whole_rows.price_in_place;
        if !mostly_redrawn || !context.capabilities().shift_chars {
            return false;
        }
        self.shifts().iter().any(|shift| {
            let band = shift.band();
            let inked = band.rows().filter(|&row| !context.wanted[row].cells.is_empty());
            let mut sample = inked.step_by(band.height().div_ceil(SAMPLED_ROWS));
            sample.any(|row| mostly_moved_sideways(&shown[row], &context.wanted[row]))
        })
    }
}

/// The rows at which a scroll can end without a new region, or with one that is likely to be used again.
fn cheap_ends(plan: &Plan) -> [usize; 2] {
    [plan.terminal.region.end, plan.terminal.last_scrolled.end]
}

fn mostly_within(columns: &Range<usize>, other: &Range<usize>) -> bool {
    let shared = columns.start.max(other.start)..columns.end.min(other.end);
    2 * shared.len() > columns.len()
}

fn mostly_moved_sideways(old: &GridRow, new: &GridRow) -> bool {
    let Some(first) = old.first_difference(new) else { return false };
    2 * ShiftCandidates::find(&old.cells, &new.cells, first).best_gain()
        > new.cells.len().saturating_sub(first)
}
