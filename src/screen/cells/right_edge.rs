//! Draws clusters that reach the right edge, where no terminal can be trusted with them.
//!
//! With autowrap on, urxvt and st put a combining mark on the next row. With it off, tmux puts the mark on the cell
//! before. And PuTTY, st and GNU screen wrap the wide parts of an emoji sequence either way. So the end of such a row
//! is printed a few columns to the left, and then pushed into place by an insert, which never wraps.

use std::ops::Range;

use crate::screen::model::row::GridRow;
use crate::screen::output::context::FrameContext;
use crate::screen::output::plan::Plan;
use crate::screen::output::print::print_left_of_its_place;
use crate::screen::picture::width::{reach, summed_width};
use crate::screen::terminal::control::Control;

/// The end of a wanted row that has to be pushed into place.
pub(super) struct PushedEnd {
    row: usize,
    /// Its first column.
    pub start: usize,
    /// How far to the left it is printed.
    distance: usize,
}

impl PushedEnd {
    /// Nothing if no cluster reaches the edge, or if pushing is not possible.
    pub fn find(context: &FrameContext<'_>, row: usize) -> Option<Self> {
        let new = &context.wanted[row];
        if !new.kinds.is_cluster() || !context.capabilities().shift_chars {
            return None;
        }
        let mut start = context.cols;
        let mut distance = 0;
        for (col, cell) in new.cells.iter().enumerate().rev() {
            let glyph = cell.glyph();
            if !glyph.is_cluster() || glyph.is_continuation() {
                continue;
            }
            let text = context.interner.cluster(glyph);
            let farthest =
                col + if glyph.is_disputed() { reach(text).max(glyph.width()) } else { glyph.width() };
            if farthest >= context.cols {
                start = col;
                // One column is left over, so that no wrap is ever pending.
                distance = distance.max(farthest + 1 - context.cols);
            } else if col + summed_width(text) > start {
                // Drawn afterwards, this one would spill over the pushed cells.
                start = col;
            }
        }
        let first_touched = start.checked_sub(distance)?;
        let is_ours = (first_touched..context.cols).all(|col| !new.at(col).glyph().is_foreign());
        (distance > 0 && is_ours).then_some(Self { row, start, distance })
    }

    /// Draws it unless `old` has it already. Returns the columns to its left that this spoils.
    pub fn draw(&self, context: &FrameContext<'_>, plan: &mut Plan, old: &GridRow) -> Range<usize> {
        let new = &context.wanted[self.row];
        if (self.start..context.cols).all(|col| old.at(col) == new.at(col)) {
            return 0..0;
        }
        // libvterm ignores an insert outside the region.
        if !plan.terminal.region.contains(self.row) {
            plan.set_region(context, context.whole());
        }
        let mut col = self.start;
        while col < context.cols {
            print_left_of_its_place(context, plan, self.row, col, self.distance);
            col += new.at(col).glyph().width();
        }
        let mut spoilt_start = self.start - self.distance;
        plan.move_to(context, self.row, spoilt_start);
        plan.push(Control::InsertChars(self.distance));
        // A wide glyph that was cut is lost as a whole.
        while old.at(spoilt_start).glyph().is_continuation() {
            spoilt_start -= 1;
        }
        spoilt_start..self.start
    }
}
