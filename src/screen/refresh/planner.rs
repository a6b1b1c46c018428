//! Plans one frame: panes, then rows, then cells, then the cursor.
//!
//! Scrolls are chosen on estimates. Where rows have moved sideways, the frame is planned both with and without them,
//! and the real prices decide. A plan that is over the budget is made again with fewer rows.

use super::budget::{Budget, RowPriorities};
use super::painter::{CursorGoal, RowPainter};
use super::report::Report;
use crate::screen::model::grids::Grids;
use crate::screen::model::row::GridRow;
use crate::screen::output::context::FrameContext;
use crate::screen::output::plan::Plan;
use crate::screen::rows::choose::ShiftChooser;

/// About what it costs to blank part of a row, and to come back to it later.
const BLANKING_PRICE: usize = 12;

/// The working memory of planning. It is sized once for the screen, so a steady refresh allocates nothing.
#[derive(Debug, Default)]
pub(super) struct Planner {
    priorities: RowPriorities,
    chooser: ShiftChooser,
    painter: RowPainter,
    /// The plan as it stood before any whole row was shifted. Each attempt at the rest starts from it.
    opening: Plan,
    rival: Plan,
}

impl Planner {
    pub fn resize(&mut self, cols: usize, rows: usize, commands: usize) {
        self.priorities.resize(rows);
        self.chooser.resize(cols, rows);
        self.painter.resize(cols, rows);
        self.opening.reserve(commands);
        self.rival.reserve(commands);
    }

    /// To be called first for each refresh.
    pub fn begin(&mut self, budget: &Budget<'_>, goal: CursorGoal) {
        self.priorities.set(budget, goal.place.map(|place| place.row));
        self.chooser.clear();
    }

    /// Looks for rows that have moved. Panes are scrolled at once, in `plan` and in the shown rows.
    pub fn choose_shifts(&mut self, grids: &mut Grids, tidy: bool, plan: &mut Plan) {
        grids.update_digests();
        self.disguise_recolored_rows(grids);
        let context =
            FrameContext { interner: &grids.interner, wanted: &grids.wanted, cols: grids.cols, tidy };
        self.chooser.choose(&context, &mut grids.shown, plan);
        for row in grids.wanted.iter_mut().filter(|row| row.digest.is_borrowed()) {
            row.digest.forget();
        }
    }

    /// Makes each row whose colours may wait pass for the nearest shown row with its text. Otherwise a screen that
    /// is recoloured as it scrolls would look like a new page, and be erased.
    fn disguise_recolored_rows(&self, grids: &mut Grids) {
        let Grids { shown, wanted, interner, .. } = grids;
        for (row, new) in wanted.iter_mut().enumerate() {
            if !self.priorities.colors_may_wait(row) {
                continue;
            }
            let mut nearest_first = (0..shown.len()).flat_map(|by| [row + by, row.wrapping_sub(by)]);
            let same_text =
                nearest_first.find(|&at| shown.get(at).is_some_and(|old| old.reads_like(new, interner)));
            if let Some(source) = same_text
                && !shown[source].looks_like(new)
            {
                new.digest.borrow_from(&shown[source].digest);
            }
        }
    }

    /// Completes `plan` within the budget, if one row allows that, and does to `shown` what it does.
    pub fn finish(
        &mut self,
        context: &FrameContext<'_>,
        shown: &mut [GridRow],
        goal: CursorGoal,
        budget: &Budget<'_>,
        plan: &mut Plan,
    ) -> Report {
        self.opening.copy_from(plan);
        self.painter.survey(context, shown, self.chooser.shifts(), &self.priorities);
        self.painter.paint(context, shown, goal, plan);
        if self.chooser.redraws_rows_that_moved_sideways(context, shown) {
            self.try_without_shifts(context, shown, goal, plan);
        }
        let stale_rows = self.painter.stale_rows();
        let leeway = if budget.blanks_stale_text { BLANKING_PRICE * stale_rows } else { 0 };
        if plan.price as usize > budget.bytes.saturating_add(leeway) && stale_rows > 1 {
            self.cut_to_fit(context, shown, goal, budget, plan);
        }
        self.painter.record(shown, context.wanted);
        self.painter.report(&self.chooser.moved_in_pane)
    }

    fn try_without_shifts(
        &mut self,
        context: &FrameContext<'_>,
        shown: &[GridRow],
        goal: CursorGoal,
        plan: &mut Plan,
    ) {
        self.rival.copy_from(&self.opening);
        self.painter.survey(context, shown, &[], &self.priorities);
        self.painter.paint(context, shown, goal, &mut self.rival);
        if self.rival.price < plan.price {
            std::mem::swap(plan, &mut self.rival);
        } else {
            self.painter.survey(context, shown, self.chooser.shifts(), &self.priorities);
        }
    }

    /// Bisects for the most rows that fit. A row's price depends on its neighbours in the plan, so each count is
    /// planned in full.
    fn cut_to_fit(
        &mut self,
        context: &FrameContext<'_>,
        shown: &[GridRow],
        goal: CursorGoal,
        budget: &Budget<'_>,
        plan: &mut Plan,
    ) {
        let mut too_many = self.painter.stale_rows();
        let urgent_rows =
            if budget.blanks_stale_text { self.painter.urgent_rows(&self.priorities) } else { 0 };
        let mut paint_rows = |count: usize| {
            plan.copy_from(&self.opening);
            self.painter.choose(count, &self.priorities);
            self.painter.paint(context, shown, goal, plan);
            plan.price as usize
        };
        // One row is always sent, or a row dearer than every budget would hold up all the others for ever.
        let mut fitting = urgent_rows.max(1);
        while fitting + 1 < too_many {
            let count = fitting.midpoint(too_many);
            if paint_rows(count) <= budget.bytes {
                fitting = count;
            } else {
                too_many = count;
            }
        }
        paint_rows(fitting);
    }

    /// The report of a refresh that sends nothing.
    pub fn report_standing_still(&mut self, context: &FrameContext<'_>, shown: &[GridRow]) -> Report {
        self.painter.survey(context, shown, &[], &self.priorities);
        self.painter.choose(0, &self.priorities);
        self.painter.report(&self.chooser.moved_in_pane)
    }
}
