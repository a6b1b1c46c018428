//! Repairs one row: prepares the [search](super::shortest_path), and turns the path it finds into commands.

use std::ops::Range;

use super::queue::{NO_NODE, NodeId, NodeQueue, PathStep};
use super::right_edge::PushedEnd;
use super::shift_candidates::ShiftCandidates;
use super::shortest_path;
use super::task::{Onward, RowTask};
use crate::screen::model::cell::GridCell;
use crate::screen::model::interner::Interner;
use crate::screen::model::row::GridRow;
use crate::screen::output::context::FrameContext;
use crate::screen::output::motion::Spot;
use crate::screen::output::plan::Plan;
use crate::screen::output::print::print;
use crate::screen::picture::width::reach;
use crate::screen::terminal::control::Control;

/// About what it costs to drop the scroll region, find the cursor, and set the region again for the next scroll.
const REGION_WORTH: usize = 30;

/// The memory of the search, kept from row to row.
#[derive(Debug, Default)]
pub(crate) struct Repairer {
    queue: NodeQueue,
    offsets: Vec<i32>,
    /// The wanted row, padded to the width of the screen.
    wanted: Vec<GridCell>,
    /// The old row, less the cells that drawing the wanted one may spoil.
    damaged: Vec<GridCell>,
}

impl Repairer {
    pub fn resize(&mut self, cols: usize) {
        self.queue.resize(cols);
        self.offsets.reserve(ShiftCandidates::MOST + 1);
        self.wanted.reserve(cols);
        self.damaged.reserve(cols);
    }

    /// Adds to `plan` what turns `old` into a wanted row. They first differ at `first`.
    pub fn repair(
        &mut self,
        context: &FrameContext<'_>,
        plan: &mut Plan,
        old: &GridRow,
        first: Spot,
        onward: Option<Onward>,
    ) {
        let new = &context.wanted[first.row];
        // Wide glyphs are split by shifts on several terminals.
        let may_shift = context.capabilities().shift_chars && old.kinds.is_simple() && new.kinds.is_simple();
        let mut offsets = std::mem::take(&mut self.offsets);
        offsets.clear();
        if may_shift {
            let candidates = ShiftCandidates::find(&old.cells, &new.cells, first.col);
            // libvterm ignores a shift outside the region.
            if !plan.terminal.region.contains(first.row) && candidates.best_gain() > REGION_WORTH {
                plan.set_region(context, context.whole());
            }
            if plan.terminal.region.contains(first.row) {
                offsets.extend(candidates.offsets());
            }
        }
        if !offsets.is_empty() {
            // This lets a second shift undo the first.
            offsets.push(0);
        }
        self.repair_with(context, plan, old, first.row, &offsets, onward);
        self.offsets = offsets;
    }

    /// Repairs a row with inserts and deletes that leave the old cells at any of `offsets`.
    pub(super) fn repair_with(
        &mut self,
        context: &FrameContext<'_>,
        plan: &mut Plan,
        old: &GridRow,
        row: usize,
        offsets: &[i32],
        onward: Option<Onward>,
    ) {
        let new = &context.wanted[row];
        self.wanted.clone_from(&new.cells);
        self.wanted.resize(context.cols, GridCell::BLANK);
        let mut wanted_end = new.cells.len();
        let mut delicate = new.kinds.is_disputed() || new.kinds.is_foreign();
        let mut spoilt = 0..0;
        if let Some(end) = PushedEnd::find(context, row) {
            spoilt = end.draw(context, plan, old);
            // The search must keep off it, as it keeps off the cells of another program.
            self.wanted[end.start..].fill(GridCell::FOREIGN);
            wanted_end = context.cols;
            delicate = true;
        }
        if delicate {
            self.foresee_damage(context.interner, old, spoilt);
        }
        let last_blank = new.cells.iter().rposition(|&cell| context.interner.is_erasable(cell));
        let task = RowTask {
            interner: context.interner,
            rules: plan.move_rules(context),
            row,
            old: if delicate { &self.damaged } else { &old.cells },
            wanted: &self.wanted,
            wanted_end,
            blanks_end: last_blank.map_or(0, |last| last + 1),
            delicate,
            offsets,
            onward,
        };
        let last = shortest_path::find(&task, &mut self.queue, plan.terminal.cursor, plan.terminal.pen);
        debug_assert!(last != NO_NODE || self.queue.is_empty(), "printing every stale cell is always a path");
        self.follow(context, plan, row, last);
    }

    /// Copies the old row, giving up the cells that are `spoilt` or that a glyph of disputed width may spill over.
    fn foresee_damage(&mut self, interner: &Interner, old: &GridRow, spoilt: Range<usize>) {
        self.damaged.clear();
        let mut spill_end = 0;
        for (col, &wanted) in self.wanted.iter().enumerate() {
            let glyph = wanted.glyph();
            if col == spill_end && glyph.is_continuation() {
                // A spill that reaches a wide glyph spoils all of it.
                spill_end += 1;
            }
            let cell = match wanted {
                // The search leaves alone what it takes to be right.
                GridCell::FOREIGN => wanted,
                _ if col < spill_end || spoilt.contains(&col) => GridCell::UNKNOWN,
                _ => old.at(col),
            };
            if glyph.is_disputed() && cell != wanted {
                spill_end = spill_end.max(col + reach(interner.cluster(glyph)));
            }
            self.damaged.push(cell);
        }
    }

    /// Turns the path that ends at `last` into commands.
    fn follow(&mut self, context: &FrameContext<'_>, plan: &mut Plan, row: usize, last: NodeId) {
        let mut id = self.queue.link_path(last);
        let mut col = 0;
        while id != NO_NODE {
            let node = &self.queue[id];
            match node.step {
                PathStep::Move => plan.move_to(context, row, node.col),
                PathStep::Print(first_pen) => {
                    plan.use_pen(context, first_pen);
                    print(context, plan, row, col..node.col);
                }
                PathStep::Repeat => {
                    plan.use_pen(context, node.pen);
                    print(context, plan, row, col..col + 1);
                    plan.push(Control::Repeat(node.col - col - 1));
                    plan.terminal.cursor.col = Some(node.col);
                }
                // An insert works under any pen, so its pen says nothing of what the next frame will need.
                PathStep::Insert(_) => {
                    plan.set_pen(context, node.pen);
                    plan.push(node.step.control());
                }
                PathStep::EraseLeft
                | PathStep::EraseRight
                | PathStep::EraseChars(_)
                | PathStep::Delete(_) => {
                    plan.use_pen(context, node.pen);
                    plan.push(node.step.control());
                }
            }
            col = node.col;
            id = node.next;
        }
    }
}
