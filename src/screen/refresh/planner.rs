//! Plans one frame: panes, then rows, then cells, then the cursor.
//!
//! Scrolls are chosen on estimates. Where the estimate is close, the frame is planned both with and without them,
//! and the real prices decide.

use std::ops::Range;

use super::screen::Report;
use crate::screen::cells::repair::Repairer;
use crate::screen::cells::shift_candidates::Offsets;
use crate::screen::cells::shortest_path::Onward;
use crate::screen::model::row::Row;
use crate::screen::output::plan::{Plan, Scene};
use crate::screen::rows::align::{Aligner, Alignment, Shift};
use crate::screen::rows::panes::{self, MARGINS_PRICE, PaneFinder};
use crate::screen::rows::scroll;
use crate::screen::rows::scroll_candidates::Distances;

/// A region that has cost this much in detours since it last scrolled is dropped: about twice its price to set.
const REGION_PATIENCE: u32 = 24;
/// The most panes that scroll by themselves in one frame, and the distances tried for each.
const MOST_PANES: usize = 4;
const PANE_DISTANCES: usize = 3;
/// An estimated gain below this is checked against the real price, if the frame is small enough for that to matter.
/// The benchmark's traces cost the same without the check; it guards against estimates that are far off.
const DOUBTFUL_GAIN: u64 = 24;
const SMALL_FRAME: u64 = 400;

/// Where the cursor is to end up, as `(row, col)`, and whether it shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct CursorGoal {
    pub place: Option<(usize, usize)>,
    pub visible: bool,
}

/// The working memory of planning. It is sized once for the screen, so a steady refresh allocates nothing.
#[derive(Debug, Default)]
pub(crate) struct Planner {
    distances: Distances,
    aligner: Aligner,
    alignment: Alignment,
    /// Of the pane to scroll next, and of any other.
    pane_alignments: [Alignment; 2],
    pane_finder: PaneFinder,
    painter: Painter,
    rival: Plan,
}

impl Planner {
    pub fn resize(&mut self, cols: usize, rows: usize, commands: usize) {
        self.distances.resize(cols, rows);
        self.aligner.resize(rows);
        self.alignment.shifts.reserve(rows);
        self.pane_alignments.iter_mut().for_each(|alignment| alignment.shifts.reserve(rows));
        self.pane_finder.resize(cols);
        self.painter.repairer.resize(cols);
        self.painter.sources.reserve(rows);
        self.painter.stale.reserve(rows);
        self.painter.moved_in_pane.resize(rows, false);
        self.rival.reserve(commands, rows);
    }

    /// Adds to `plan` what turns `shown` into the wanted rows. Those must be sketched if `may_shift`.
    pub fn plan(
        &mut self,
        scene: &Scene<'_>,
        shown: &mut [Row],
        may_shift: bool,
        goal: CursorGoal,
        plan: &mut Plan,
    ) -> Report {
        self.alignment.shifts.clear();
        self.painter.moved_in_pane.fill(false);
        if may_shift {
            self.align_whole_rows(scene, shown, plan);
            for _ in 0..MOST_PANES {
                if !self.scroll_a_pane(scene, shown, plan) {
                    break;
                }
                self.align_whole_rows(scene, shown, plan);
            }
        }
        let doubtful = !self.alignment.shifts.is_empty()
            && (self.alignment.gain() < DOUBTFUL_GAIN && self.alignment.price < SMALL_FRAME
                || self.erases_rows_that_moved_sideways(scene, shown));
        if doubtful {
            self.rival.copy_from(plan);
        }
        let report = self.painter.paint(scene, shown, &self.alignment.shifts, goal, plan);
        if doubtful {
            let in_place = self.painter.paint(scene, shown, &[], goal, &mut self.rival);
            if self.rival.price < plan.price {
                std::mem::swap(plan, &mut self.rival);
                return in_place;
            }
        }
        report
    }

    fn align_whole_rows(&mut self, scene: &Scene<'_>, shown: &[Row], plan: &Plan) {
        self.distances.find(shown, scene.wanted);
        let (distances, result) = (&self.distances.likely, &mut self.alignment);
        self.aligner.align(shown, scene.wanted, 0..scene.cols, distances, cheap_ends(plan), result);
    }

    /// Scrolls a pane if that gains more than scrolling whole rows, and says whether it did.
    fn scroll_a_pane(&mut self, scene: &Scene<'_>, shown: &mut [Row], plan: &mut Plan) -> bool {
        if !scene.catalog.capabilities.margins || self.alignment.price <= MARGINS_PRICE {
            return false;
        }
        // Two panes that move differently gain more together than a scroll of whole rows, though neither does alone.
        let much_is_left = 4 * self.alignment.price > self.alignment.price_in_place;
        let (mut first, mut gain) = (None::<Range<usize>>, 0);
        for &distance in self.distances.likely.iter().take(PANE_DISTANCES) {
            let Some(pane) = self.pane_finder.find(shown, scene.wanted, distance) else { continue };
            let overlap = first.as_ref().map_or(0, |first| {
                (first.start.max(pane.columns.start)..first.end.min(pane.columns.end)).len()
            });
            if !(pane.has_still_neighbour || much_is_left) || 2 * overlap > pane.columns.len() {
                continue;
            }
            let found = &mut self.pane_alignments[usize::from(first.is_some())];
            self.aligner.align(
                shown,
                scene.wanted,
                pane.columns.clone(),
                &[distance],
                cheap_ends(plan),
                found,
            );
            let scrolls =
                found.shifts.iter().filter(|shift| matches!(shift, Shift::Scroll { .. })).count() as u64;
            if scrolls > 0 && found.gain() > MARGINS_PRICE * scrolls {
                gain += found.gain() - MARGINS_PRICE * scrolls;
                first.get_or_insert(pane.columns);
            }
        }
        let Some(columns) = first.filter(|_| gain > self.alignment.gain()) else { return false };
        let mut scrolled = false;
        for &shift in &self.pane_alignments[0].shifts {
            if let Shift::Scroll { band, by } = shift
                && let Some(columns) = panes::clear_of_wide_glyphs(shown, band, &columns, scene.cols)
            {
                panes::scroll(scene, plan, shown, band, columns, by);
                self.painter.moved_in_pane[band.top..band.end].fill(true);
                scrolled = true;
            }
        }
        scrolled
    }

    /// The estimates know nothing of inserting and deleting cells, so a sideways scroll looks to them like a new
    /// page. A few rows are enough to tell.
    fn erases_rows_that_moved_sideways(&self, scene: &Scene<'_>, shown: &[Row]) -> bool {
        let moved = |row: usize| {
            let (old, new) = (&shown[row], &scene.wanted[row]);
            let gain = |first| Offsets::find(&old.cells, &new.cells, first).best_gain() as usize;
            old.first_difference(new)
                .is_some_and(|first| 2 * gain(first) > new.cells.len().saturating_sub(first))
        };
        scene.catalog.capabilities.shift_chars
            && self.alignment.shifts.iter().any(|shift| {
                let (Shift::Erase(band) | Shift::Scroll { band, .. }) = *shift;
                let mostly_redrawn = 2 * self.alignment.price > self.alignment.price_in_place;
                let inked = (band.top..band.end).filter(|&row| !scene.wanted[row].cells.is_empty());
                mostly_redrawn && inked.step_by(band.height().div_ceil(6)).any(moved)
            })
    }
}

fn cheap_ends(plan: &Plan) -> [usize; 2] {
    [plan.terminal.region.end, plan.terminal.last_scrolled.end]
}

/// Turns a choice of shifts into a whole plan.
#[derive(Debug, Default)]
struct Painter {
    repairer: Repairer,
    /// The old row that each row of the screen holds after the shifts; none for a blank one.
    sources: Vec<Option<usize>>,
    /// The rows that then still differ, each with the first column in which it does.
    stale: Vec<(usize, usize)>,
    moved_in_pane: Vec<bool>,
    blank: Row,
}

impl Painter {
    fn paint(
        &mut self,
        scene: &Scene<'_>,
        shown: &[Row],
        shifts: &[Shift],
        goal: CursorGoal,
        plan: &mut Plan,
    ) -> Report {
        self.sources.clear();
        self.sources.extend((0..shown.len()).map(Some));
        for &shift in shifts {
            scroll::perform(scene, plan, shift, &mut self.sources);
        }
        plan.note_stop();

        let old = |row: usize| self.sources[row].map_or(&self.blank, |source| &shown[source]);
        let mut report = Report::default();
        self.stale.clear();
        for (row, new) in scene.wanted.iter().enumerate() {
            let first = old(row).first_difference(new);
            self.stale.extend(first.map(|first| (row, first)));
            let shifted = self.moved_in_pane[row] || self.sources[row].is_some_and(|source| source != row);
            let repaired = first.is_some() || self.sources[row].is_none();
            report.rows_shifted += usize::from(shifted);
            report.rows_repaired += usize::from(repaired);
            report.rows_kept += usize::from(!shifted && !repaired);
        }
        if scene.tidy || plan.terminal.region_toll > REGION_PATIENCE && !self.stale.is_empty() {
            plan.set_region(scene, scene.whole());
        }
        for (index, &(row, first)) in self.stale.iter().enumerate() {
            let onward = match self.stale.get(index + 1) {
                Some(&(row, col)) => Some(Onward { row, col, cell: Some(scene.wanted[row].at(col)) }),
                None => goal.place.map(|(row, col)| Onward { row, col, cell: None }),
            };
            self.repairer.repair(scene, plan, old(row), row, first, onward);
            plan.note_stop();
        }
        if let Some((row, col)) = goal.place {
            plan.park(scene, row, col);
        }
        report
    }
}
