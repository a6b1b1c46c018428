//! The cheapest repair of one row, as a shortest path.
//!
//! The cursor sweeps the row once from left to right. A node is a column, a pen and a [`Remainder`]; an edge prints,
//! repeats, skips, erases, inserts or deletes, at its price in bytes. Nodes are made only where there is a choice:
//! one edge prints a whole stretch that has to be printed anyway. Edges never go left, so taking the columns in
//! order settles every node before it is expanded.

use super::queue::{NO_NODE, NodeId, NodeQueue, PathNode, PathStep};
use super::remainder::Remainder;
use super::task::RowTask;
use crate::screen::model::cell::{GridCell, Pen};
use crate::screen::output::motion::KnownCursor;
use crate::screen::picture::glyph::Glyph;
use crate::screen::terminal::control::Control;

/// How far ahead to look for stale cells that are cheaper to erase before the pen changes than after.
const ERASE_LOOKAHEAD: usize = 16;
/// So few cells can be printed again for about the price of a hop.
const NEAR: usize = 5;
/// Up to this many blanks are as cheaply printed as erased.
const FEW_BLANKS: usize = 3;

/// Returns the last node of the cheapest path, or [`NO_NODE`] if no cell is stale.
pub(super) fn find(task: &RowTask<'_>, queue: &mut NodeQueue, cursor: KnownCursor, pen: Pen) -> NodeId {
    queue.clear();
    let mut search = PathSearch { task, queue, best_price: u32::MAX, best_end: NO_NODE };
    let Some(mut col) = search.enter(cursor, pen) else { return NO_NODE };
    while col <= search.queue.furthest {
        let mut id = search.queue.take_column(col);
        while id != NO_NODE {
            search.expand(id);
            id = search.queue[id].next;
        }
        col += 1;
    }
    search.best_end
}

struct PathSearch<'a> {
    task: &'a RowTask<'a>,
    queue: &'a mut NodeQueue,
    /// The price and the last node of the best finished path.
    best_price: u32,
    best_end: NodeId,
}

impl PathSearch<'_> {
    /// Offers the columns at which the sweep may begin, and returns the leftmost.
    fn enter(&mut self, cursor: KnownCursor, pen: Pen) -> Option<usize> {
        let task = self.task;
        let remainder = Remainder::untouched(task.old);
        let first_stale = task.first_stale(&remainder, 0)?;
        let arrival = |col: usize| PathNode {
            remainder: remainder.seen_from(col),
            col,
            pen,
            price: task.rules.price(cursor, task.row, col),
            step: PathStep::Move,
            parent: NO_NODE,
            next: NO_NODE,
        };
        let direct = arrival(first_stale);
        self.offer(direct);

        // Starting early pays if the way to the first stale cell can be printed, or need not be gone at all.
        let mut leftmost = first_stale;
        let mut try_early_start = |col: usize| {
            if col >= first_stale || task.wanted[col].glyph().is_continuation() {
                return;
            }
            let is_near = ((first_stale - col) as u32) < direct.price;
            if is_near || task.may_mend_from_afar(first_stale) || task.repeats_at(col) {
                self.offer(arrival(col));
                leftmost = leftmost.min(col);
            }
        };
        try_early_start(0);
        if let Some(col @ 1..) = cursor.col {
            try_early_start(col);
        }

        // Stale cells in the indentation can be erased from its end, where the cursor has to go anyway.
        let text = &task.wanted[..task.wanted_end];
        let indent = text.iter().position(|&cell| cell != GridCell::BLANK).unwrap_or(0);
        if first_stale < indent && !task.delicate {
            for col in [indent - 1, indent] {
                if let Some(erased) = task.erased(&remainder, col, col + 1, GridCell::BLANK) {
                    let parent = self.queue.store(arrival(col));
                    let plain_pen = task.pen_to_erase(pen, GridCell::BLANK);
                    self.offer(self.in_place(parent, PathStep::EraseLeft, plain_pen, erased));
                }
            }
        }
        Some(leftmost)
    }

    #[inline]
    fn offer(&mut self, node: PathNode) {
        if node.price < self.best_price {
            self.queue.offer(node, self.task);
        }
    }

    /// Offers the node that `step` leads to, which takes the cursor to `col`. `price` is that of the whole path.
    #[inline(always)]
    fn offer_move(&mut self, parent: NodeId, step: PathStep, col: usize, pen: Pen, price: u32) {
        let remainder = self.queue[parent].remainder.seen_from(col);
        self.offer(PathNode { remainder, col, pen, price, step, parent, next: NO_NODE });
    }

    /// The node after a step that leaves the cursor where it is.
    #[inline(always)]
    fn in_place(&self, parent: NodeId, step: PathStep, pen: Pen, remainder: Remainder) -> PathNode {
        let from = &self.queue[parent];
        let price = from.price + self.task.interner.pen_price(from.pen, pen) + step.control().price();
        PathNode { remainder, col: from.col, pen, price, step, parent, next: NO_NODE }
    }

    /// Takes back a node made in place if nothing came of it.
    fn discard_if_barren(&mut self, id: NodeId) {
        if id != self.best_end {
            self.queue.discard_if_newest(id);
        }
    }

    /// At one column, a path may shift, then erase, and then has to advance.
    fn expand(&mut self, id: NodeId) {
        let task = self.task;
        let PathNode { remainder, col, pen, price, .. } = self.queue[id];
        if price >= self.best_price {
            return;
        }
        let Some(stale) = self.erase_and_advance(id) else { return };
        if !remainder.has_old_cells() {
            return;
        }
        for &offset in task.offsets {
            let count = offset.abs_diff(remainder.offset) as usize;
            if count == 0 || col + count >= task.cols() {
                continue;
            }
            let plain_pen = task.pen_to_erase(pen, GridCell::BLANK);
            if offset < remainder.offset {
                self.shift(
                    id,
                    stale,
                    PathStep::Delete(count as u16),
                    plain_pen,
                    remainder.pulled(col, count),
                );
                continue;
            }
            let mut insert_with = |pen: Pen| {
                // Terminals differ on the background of inserted cells, so they are known only under a plain pen.
                let fill = if pen == plain_pen { GridCell::BLANK } else { GridCell::UNKNOWN };
                if let Some(pushed) = remainder.pushed(col, count, fill, task.cols()) {
                    self.shift(id, stale, PathStep::Insert(count as u16), pen, pushed);
                }
            };
            insert_with(pen);
            if plain_pen != pen && task.wanted[col] == GridCell::BLANK {
                insert_with(plain_pen);
            }
        }
    }

    fn shift(&mut self, parent: NodeId, stale: usize, step: PathStep, pen: Pen, shifted: Remainder) {
        // Far from the next stale cell, a shift that spoils the cells on the way there is better made later.
        let col = self.queue[parent].col;
        if stale >= col + NEAR && self.task.first_stale(&shifted, col).is_some_and(|spoilt| spoilt < stale) {
            return;
        }
        let id = self.queue.store(self.in_place(parent, step, pen, shifted));
        self.erase_and_advance(id);
        self.discard_if_barren(id);
    }

    /// Returns the next stale column, if anything was left to repair.
    fn erase_and_advance(&mut self, id: NodeId) -> Option<usize> {
        let stale = self.advance(id)?;
        if self.task.interner.is_erasable(self.task.wanted[stale]) {
            self.erase(id, stale);
        } else if let Some(target) = self.worth_erasing_early(id, stale) {
            self.erase(id, target);
        }
        Some(stale)
    }

    /// Erasing can wait, unless the pen that can do it is about to be put down. Returns a cell to erase if so.
    fn worth_erasing_early(&self, id: NodeId, stale: usize) -> Option<usize> {
        let task = self.task;
        let PathNode { remainder, col, pen, .. } = self.queue[id];
        if task.delicate || remainder == Remainder::EMPTY {
            return None;
        }
        let blank = task.interner.erases_to(pen);
        if blank == GridCell::UNKNOWN || blank == task.interner.erases_to(task.wanted[stale].pen()) {
            return None;
        }
        let needs_erasing = |at: usize| task.wanted[at] == blank && task.is_stale(&remainder, at);
        let mut nearby = stale..(col + ERASE_LOOKAHEAD).min(task.cols());
        if let Some(target) = nearby.find(|&at| needs_erasing(at)) {
            return Some(target);
        }
        // An old row that is longer than the new one needs an erase however far off its end is.
        let old_end = remainder.end();
        (old_end > task.wanted_end && old_end - 1 > stale && needs_erasing(old_end - 1)).then(|| old_end - 1)
    }

    /// Tries the erases that clear `target`, a stale cell that is wanted blank.
    fn erase(&mut self, parent: NodeId, target: usize) {
        let task = self.task;
        let PathNode { remainder, col, .. } = self.queue[parent];
        if task.delicate && target > col {
            return;
        }
        let cols = task.cols();
        let blank = task.wanted[target];
        let run_end = match (target..task.wanted_end).find(|&at| task.wanted[at] != blank) {
            Some(end) => end,
            None if blank == GridCell::BLANK => cols,
            None => task.wanted_end,
        };
        if (!task.delicate || run_end == cols)
            && let Some(erased) = remainder.erased(col, cols, blank)
        {
            self.erase_with_each_pen(parent, PathStep::EraseRight, blank, erased);
        }
        if !task.interner.capabilities.erase_chars || run_end == cols {
            return;
        }
        let last_stale_before =
            |end: usize| (target..end).rfind(|&at| task.wanted[at] == blank && task.is_stale(&remainder, at));
        let mut erase_through = |last: usize| {
            let count = last + 1 - col;
            if (count > FEW_BLANKS || target > col)
                && let Some(erased) = task.erased(&remainder, col, last + 1, blank)
            {
                self.erase_with_each_pen(parent, PathStep::EraseChars(count as u16), blank, erased);
            }
        };
        // Either this run of blanks alone, or all such blanks of the row with the text between them.
        if let Some(last) = last_stale_before(run_end) {
            erase_through(last);
        }
        if !task.delicate
            && let Some(last) = last_stale_before(task.wanted_end)
            && last > run_end
        {
            erase_through(last);
        }
    }

    /// If the erase needs another pen, the pen of the text after it may do as well as the blank's own.
    fn erase_with_each_pen(&mut self, parent: NodeId, step: PathStep, blank: GridCell, erased: Remainder) {
        let task = self.task;
        let PathNode { col, pen, .. } = self.queue[parent];
        let mut erase_with = |pen: Pen| {
            let id = self.queue.store(self.in_place(parent, step, pen, erased));
            self.advance(id);
            self.discard_if_barren(id);
        };
        let erasing_pen = task.pen_to_erase(pen, blank);
        erase_with(erasing_pen);
        if erasing_pen != pen
            && let Some(ahead) = task.pen_ahead(col, blank)
        {
            erase_with(ahead);
        }
    }

    /// Offers the edges that move the cursor right, and returns the next stale column; or finishes the path.
    fn advance(&mut self, parent: NodeId) -> Option<usize> {
        let task = self.task;
        let PathNode { remainder, col, pen, .. } = self.queue[parent];
        let Some(stale) = task.first_stale(&remainder, col) else {
            self.finish(parent);
            return None;
        };
        if stale > col {
            self.hop(parent, stale);
            if !self.printing_may_beat_hopping(col, stale) {
                return Some(stale);
            }
        }
        let cell = task.wanted[col];
        if task.interner.draws(pen, cell) {
            self.print(parent, pen, stale);
            return Some(stale);
        }
        self.print(parent, cell.pen(), stale);
        if cell.glyph() == Glyph::SPACE
            && let Some(ahead) = task.pen_ahead(col, cell)
        {
            self.print(parent, ahead, stale);
        }
        Some(stale)
    }

    /// Moves over the cells that are right, to `stale`.
    fn hop(&mut self, parent: NodeId, stale: usize) {
        let task = self.task;
        let PathNode { col, pen, price, .. } = self.queue[parent];
        self.offer_move(parent, PathStep::Move, stale, pen, price + Control::Right(stale - col).price());

        // A hop of one is a byte shorter than any other. It is enough if a run of equal cells begins there, from
        // which an erase or a shift can do the rest.
        let next = task.wanted[col + 1];
        let run_begins = task.wanted[col] != next && task.wanted[stale - 1] == next;
        if run_begins && stale > col + 1 && !next.glyph().is_continuation() && task.may_mend_from_afar(stale)
        {
            self.offer_move(parent, PathStep::Move, col + 1, pen, price + Control::Right(1).price());
        }
    }

    /// A short way may be printed; so may its start, if an erase or a shift can then do the rest from there.
    fn printing_may_beat_hopping(&self, col: usize, stale: usize) -> bool {
        let task = self.task;
        let hop_price = Control::Right(stale - col).price() as usize;
        if stale - col <= hop_price || task.repeats_at(col) {
            return true;
        }
        task.may_mend_from_afar(stale)
            && task.wanted[col] != task.wanted[col + 1]
            && task.wanted[col..col + hop_price].contains(&task.wanted[stale])
    }

    /// Prints from the parent's column to the next one at which there is a choice.
    fn print(&mut self, parent: NodeId, first_pen: Pen, stale: usize) {
        let task = self.task;
        let interner = task.interner;
        let PathNode { remainder, col: start, pen: parent_pen, mut price, .. } = self.queue[parent];
        let first = task.wanted[start].glyph();
        // Printing a disputed glyph that is right already could spill over cells that the search takes as right.
        if first.is_foreign() || first.is_disputed() && stale > start {
            return;
        }
        price += interner.pen_price(parent_pen, first_pen) + interner.glyph_price(first);
        let mut col = start + first.width();
        let mut pen = first_pen;
        if first.is_disputed() {
            // Its cells are blanked first, and the column is found again after it.
            price += Control::Spaces(first.width()).price()
                + Control::Backspaces(first.width()).price()
                + Control::Column(col).price();
            return self.offer_move(parent, PathStep::Print(first_pen), col, pen, price);
        }
        if task.repeats_at(start) {
            self.repeat(parent, pen, price);
        }
        // Where nothing is left to erase or delete, it does not matter which pens could do it.
        let erasing_end = match remainder {
            Remainder::EMPTY => 0,
            _ if !task.may_shift() && remainder.end() <= task.wanted_end => task.blanks_end,
            _ => task.cols(),
        };
        while col < task.cols() {
            let cell = task.wanted[col];
            let glyph = cell.glyph();
            let needs_own_edge = glyph.is_disputed() || glyph.is_foreign();
            if needs_own_edge || cell != task.wanted[col - 1] && task.repeats_at(col) {
                break;
            }
            let must_print = task.must_print(&remainder, col);
            if interner.draws(pen, cell) {
                if !must_print && !self.nothing_beats_printing(&remainder, col, stale) {
                    break;
                }
            } else {
                // A pen that erases differently is a choice: it may be better to erase first.
                let keeps_the_options =
                    || col >= erasing_end || interner.erases_to(pen) == interner.erases_to(cell.pen());
                if !must_print || !keeps_the_options() {
                    break;
                }
                price += interner.pen_price(pen, cell.pen());
                pen = cell.pen();
            }
            price += interner.glyph_price(glyph);
            col += glyph.width();
        }
        self.offer_move(parent, PathStep::Print(first_pen), col, pen, price);
    }

    /// Whether a stretch of printing should run on through `col`, though that cell could be left or erased.
    #[inline]
    fn nothing_beats_printing(&self, remainder: &Remainder, col: usize, stale: usize) -> bool {
        let task = self.task;
        if task.may_shift() {
            return false;
        }
        let cell = task.wanted[col];
        // A hop or an erase would have been better made where these began.
        let on_the_way_to_text = || col < stale && !task.interner.is_erasable(task.wanted[stale]);
        let amid_stale_blanks = || cell == task.wanted[col - 1] && task.is_stale(remainder, col);
        // No command is cheaper than the one byte between two stretches that must be printed.
        let is_one_byte_gap =
            || cell.glyph().is_ascii() && col + 1 < task.cols() && task.must_print(remainder, col + 1);
        on_the_way_to_text() || amid_stale_blanks() || is_one_byte_gap()
    }

    /// `price` includes printing the first cell of the run.
    fn repeat(&mut self, parent: NodeId, pen: Pen, price: u32) {
        let task = self.task;
        let PathNode { remainder, col: start, .. } = self.queue[parent];
        let run = task.repeatable(start);
        let run_end = start + run.iter().take_while(|&&cell| cell == run[0]).count();
        let mut repeat_to = |end: usize| {
            self.offer_move(
                parent,
                PathStep::Repeat,
                end,
                pen,
                price + Control::Repeat(end - start - 1).price(),
            );
        };
        repeat_to(run_end);
        // Stopping after the last stale cell may save a digit.
        if let Some(last) = (start + 1..run_end).rfind(|&col| task.is_stale(&remainder, col)) {
            repeat_to(last + 1);
        }
    }

    fn finish(&mut self, id: NodeId) {
        let PathNode { col, pen, price, .. } = self.queue[id];
        if price >= self.best_price {
            return;
        }
        let total = price + self.task.onward_price(col, pen);
        // Of equal paths, the one whose last node was made first wins.
        if (total, id) < (self.best_price, self.best_end) {
            self.best_price = total;
            self.best_end = id;
        }
    }
}
