//! Turns a choice of shifts and of rows to repair into a whole plan.

use super::budget::{RowPriorities, RowRank};
use super::report::Report;
use crate::screen::cells::repair::Repairer;
use crate::screen::cells::task::Onward;
use crate::screen::model::cell::Pen;
use crate::screen::model::row::GridRow;
use crate::screen::output::context::FrameContext;
use crate::screen::output::motion::Spot;
use crate::screen::output::plan::Plan;
use crate::screen::rows::scroll;
use crate::screen::rows::shift::RowShift;

/// A region that has cost this much in detours since it last scrolled is dropped: about twice its price to set.
/// That saves 5% of the bytes of typing after a scroll.
const REGION_PATIENCE: u32 = 24;

/// Where the cursor is to end up, and whether it shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct CursorGoal {
    pub place: Option<Spot>,
    pub visible: bool,
}

/// What becomes of a row after the shifts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum RowFate {
    Right,
    Repaired,
    Behind,
    PutOff,
}

#[derive(Debug, Default)]
pub(super) struct RowPainter {
    repairer: Repairer,
    shifts: Vec<RowShift>,
    /// The old row that each row of the screen holds after the shifts; none for a blank one.
    sources: Vec<Option<usize>>,
    fates: Vec<RowFate>,
    /// The first wrong cell of each row that is wrong after the shifts and is not put off.
    stale: Vec<Spot>,
    /// Those of them to repair, in the order in which they are sent.
    chosen: Vec<Spot>,
    blank: GridRow,
}

impl RowPainter {
    pub fn resize(&mut self, cols: usize, rows: usize) {
        self.repairer.resize(cols);
        self.shifts.reserve(rows);
        self.sources.reserve(rows);
        self.fates.resize(rows, RowFate::Right);
        self.stale.reserve(rows);
        self.chosen.reserve(rows);
    }

    /// Finds the rows that are wrong after `shifts`, and chooses all of them, from the top down.
    pub fn survey(
        &mut self,
        context: &FrameContext<'_>,
        shown: &[GridRow],
        shifts: &[RowShift],
        priorities: &RowPriorities,
    ) {
        self.shifts.clear();
        self.shifts.extend_from_slice(shifts);
        self.sources.clear();
        self.sources.extend((0..shown.len()).map(Some));
        for shift in shifts {
            shift.apply(&mut self.sources, |source| *source = None);
        }
        self.stale.clear();
        for (row, new) in context.wanted.iter().enumerate() {
            let old = self.sources[row].map_or(&self.blank, |source| &shown[source]);
            self.fates[row] = match old.first_difference(new) {
                None => RowFate::Right,
                Some(_) if priorities.colors_may_wait(row) && old.reads_like(new, context.interner) => {
                    RowFate::PutOff
                }
                Some(col) => {
                    self.stale.push(Spot { row, col });
                    RowFate::Repaired
                }
            };
        }
        self.chosen.clone_from(&self.stale);
    }

    pub fn stale_rows(&self) -> usize {
        self.stale.len()
    }

    /// How many of the stale rows are urgent.
    pub fn urgent_rows(&self, priorities: &RowPriorities) -> usize {
        self.stale.iter().filter(|first| matches!(priorities.rank(first.row), RowRank::Urgent(_))).count()
    }

    /// Chooses only the `count` stale rows that matter most.
    pub fn choose(&mut self, count: usize, priorities: &RowPriorities) {
        self.stale.sort_unstable_by_key(|first| priorities.rank(first.row));
        for (index, first) in self.stale.iter().enumerate() {
            self.fates[first.row] = if index < count { RowFate::Repaired } else { RowFate::Behind };
        }
        self.chosen.clear();
        self.chosen.extend_from_slice(&self.stale[..count]);
        // The urgent rows lead. The rest go from the top down, which takes the shortest moves.
        let urgent =
            self.chosen.partition_point(|first| matches!(priorities.rank(first.row), RowRank::Urgent(_)));
        self.chosen[urgent..].sort_unstable_by_key(|first| first.row);
    }

    /// Adds the shifts, the chosen rows and the cursor to `plan`, which is then ready to send.
    pub fn paint(
        &mut self,
        context: &FrameContext<'_>,
        shown: &[GridRow],
        goal: CursorGoal,
        plan: &mut Plan,
    ) {
        let visible_throughout = plan.terminal.cursor_visible == Some(true);
        plan.note_save_point(context);
        for &shift in &self.shifts {
            scroll::perform(context, plan, shift);
        }
        plan.note_save_point(context);
        let region_is_in_the_way = plan.terminal.region_toll > REGION_PATIENCE && !self.chosen.is_empty();
        if context.tidy || region_is_in_the_way {
            plan.set_region(context, context.whole());
        }
        for (index, &first) in self.chosen.iter().enumerate() {
            let onward = match self.chosen.get(index + 1) {
                Some(&place) => Some(Onward { place, cell: Some(context.wanted[place.row].at(place.col)) }),
                None => goal.place.map(|place| Onward { place, cell: None }),
            };
            let old = self.sources[first.row].map_or(&self.blank, |source| &shown[source]);
            self.repairer.repair(context, plan, old, first, onward);
            plan.note_save_point(context);
        }
        // No link stays open between frames, since resetting the pen would not close it.
        if context.interner.style(plan.terminal.pen).link != 0 {
            plan.set_pen(context, Pen::DEFAULT);
        }
        if let Some(place) = goal.place {
            plan.park(context, place);
        }
        plan.use_saved_cursor(context);
        if context.tidy {
            plan.set_pen(context, Pen::DEFAULT);
            plan.set_autowrap(true);
            plan.allow_margins(false);
        }
        plan.set_cursor_visible(goal.visible);
        plan.guard_against_tearing(context, visible_throughout);
    }

    /// Does to `shown` what the last plan painted does to the terminal.
    pub fn record(&self, shown: &mut [GridRow], wanted: &[GridRow]) {
        for shift in &self.shifts {
            shift.apply(shown, GridRow::clear);
        }
        for ((shown, wanted), fate) in shown.iter_mut().zip(wanted).zip(&self.fates) {
            match fate {
                RowFate::Right => shown.stamp = wanted.stamp,
                RowFate::Repaired => shown.copy_from(wanted),
                RowFate::Behind | RowFate::PutOff => {}
            }
        }
    }

    /// The counts of rows for the last plan painted.
    pub fn report(&self, moved_in_pane: &[bool]) -> Report {
        let mut report = Report::default();
        for (row, (&source, &fate)) in self.sources.iter().zip(&self.fates).enumerate() {
            let shifted = moved_in_pane[row] || source.is_some_and(|source| source != row);
            let repaired = fate == RowFate::Repaired || source.is_none();
            report.rows_shifted += usize::from(shifted);
            report.rows_repaired += usize::from(repaired);
            report.rows_kept += usize::from(!shifted && !repaired);
            report.rows_behind += usize::from(fate == RowFate::Behind);
            report.rows_put_off += usize::from(fate == RowFate::PutOff);
        }
        report
    }
}
