//! The cheapest repair of one row, as a shortest path.
//!
//! The cursor sweeps the row once from left to right. A node is a column, a pen and a [`Tail`]; an edge prints,
//! repeats, skips, erases, inserts or deletes, at its price in bytes. Nodes are made only where there is a choice:
//! one edge prints a whole stretch that has to be printed anyway. Edges never go left, so taking the columns in
//! order settles every node before it is expanded.

use super::remainder::Tail;
use crate::screen::model::interner::Catalog;
use crate::screen::model::row::{Cell, Pen};
use crate::screen::output::motion::{Cursor, Roads};
use crate::screen::picture::glyph::Glyph;
use crate::screen::terminal::control::Control;

/// A node this many bytes behind another in its column is dropped whatever its tail: an erase and a shift
/// together cost less. On the benchmark's traces, 40 saves no byte, and 6 loses 3 in a million.
const HOPELESS: u32 = 12;
/// How far ahead to look for stale cells that are cheaper to erase before the pen changes than after.
const ERASE_LOOKAHEAD: usize = 16;
/// Printing one cell and repeating it takes five bytes.
const LEAST_REPEAT: usize = 6;
/// So few cells can be printed again for about the price of a hop.
const NEAR: usize = 5;
pub(crate) const NO_NODE: u32 = u32::MAX;

/// Where the cursor goes after this row, and what it draws there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Onward {
    pub row: usize,
    pub col: usize,
    pub cell: Option<Cell>,
}

/// How a node is reached from its parent, once the node's pen is set.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Move,
    /// Begins with this pen; the node's own is the last one used.
    Print(Pen),
    Repeat,
    EraseLeft,
    EraseRight,
    EraseChars(u16),
    Insert(u16),
    Delete(u16),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    tail: Tail,
    pub col: usize,
    pub pen: Pen,
    price: u32,
    pub step: Step,
    pub parent: u32,
    /// The next node waiting in the same column.
    pub sibling: u32,
}

impl Step {
    /// The control for a step that leaves the cursor where it is.
    #[inline(always)]
    pub fn control(self) -> Control {
        match self {
            Self::EraseLeft => Control::EraseLeft,
            Self::EraseRight => Control::EraseRight,
            Self::EraseChars(count) => Control::EraseChars(count.into()),
            Self::Insert(count) => Control::InsertChars(count.into()),
            Self::Delete(count) => Control::DeleteChars(count.into()),
            Self::Move | Self::Print(_) | Self::Repeat => Control::Nothing,
        }
    }
}

pub(crate) struct Search<'a> {
    pub catalog: &'a Catalog,
    pub roads: Roads,
    pub row: usize,
    pub old: &'a [Cell],
    /// As wide as the screen.
    pub wanted: &'a [Cell],
    pub wanted_end: usize,
    /// From here to `wanted_end`, no cell can be made by erasing.
    pub blanks_end: usize,
    /// The row has foreign cells or a glyph that may spill, so only the blanks at the cursor may be erased.
    pub delicate: bool,
    pub offsets: &'a [i32],
    pub onward: Option<Onward>,
    pub nodes: &'a mut Vec<Node>,
    pub waiting: &'a mut [u32],
    pub furthest: usize,
    /// The price and the last node of the best finished path.
    pub best: (u32, u32),
}

impl Search<'_> {
    /// Returns the last node of the cheapest path.
    pub fn run(&mut self, cursor: Cursor, pen: Pen) -> u32 {
        let mut col = self.enter(cursor, pen);
        while col <= self.furthest {
            let mut index = std::mem::replace(&mut self.waiting[col], NO_NODE);
            while index != NO_NODE {
                self.expand(index);
                index = self.nodes[index as usize].sibling;
            }
            col += 1;
        }
        self.best.1
    }

    /// Offers the columns at which the sweep may begin, and returns the leftmost.
    fn enter(&mut self, cursor: Cursor, pen: Pen) -> usize {
        let tail = Tail::untouched(self.old);
        let Some(first) = self.first_difference(&tail, 0) else { return usize::MAX };
        let arrival = |search: &Self, col: usize| {
            let price = search.roads.price(cursor, search.row, col);
            Node {
                tail: tail.seen_from(col),
                col,
                pen,
                price,
                step: Step::Move,
                parent: NO_NODE,
                sibling: NO_NODE,
            }
        };
        let direct = arrival(self, first);
        self.offer(direct);
        let mut leftmost = first;
        let may_work_from_afar = !self.offsets.is_empty() || self.catalog.is_erasable(self.wanted[first]);
        for col in [Some(0), cursor.col.filter(|&col| col > 0)].into_iter().flatten() {
            // Starting early pays if the way to the first difference can be printed, or need not be gone at all.
            let promising = col < first
                && (may_work_from_afar || ((first - col) as u32) < direct.price || self.repeats_at(col));
            if promising && !self.wanted[col].glyph().is_right_half() {
                self.offer(arrival(self, col));
                leftmost = leftmost.min(col);
            }
        }
        let indent = self.wanted[..self.wanted_end].iter().position(|&cell| cell != Cell::BLANK).unwrap_or(0);
        if first < indent && !self.delicate {
            for col in [indent - 1, indent] {
                if let Some(erased) = self.erased(&tail, col, col + 1, Cell::BLANK) {
                    let parent = self.store(arrival(self, col));
                    let node = self.in_place(parent, Step::EraseLeft, self.pen_for(pen, Cell::BLANK), erased);
                    self.offer(node);
                }
            }
        }
        leftmost
    }

    fn first_difference(&self, tail: &Tail, col: usize) -> Option<usize> {
        tail.first_difference(self.old, self.wanted, self.wanted_end, col)
    }

    #[inline]
    fn is_stale(&self, tail: &Tail, col: usize) -> bool {
        tail.at(self.old, col) != self.wanted[col]
    }

    fn store(&mut self, node: Node) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    /// Whether whatever can follow `weak` can follow `strong`, in the same column, for no more in all.
    #[inline(always)]
    fn outdoes(&self, strong: &Node, weak: &Node) -> bool {
        let Some(lead) = weak.price.checked_sub(strong.price) else { return false };
        let conversion = if strong.tail == weak.tail {
            0
        } else if weak.tail == Tail::EMPTY
            && !self.delicate
            && self.catalog.erases_to(weak.pen) == Cell::BLANK
        {
            Control::EraseRight.price()
        } else {
            HOPELESS
        };
        conversion <= lead && conversion + self.catalog.pen_price(strong.pen, weak.pen) <= lead
    }

    /// Queues `node` unless another in its column outdoes it, and drops those that it outdoes.
    fn offer(&mut self, mut node: Node) {
        if node.price >= self.best.0 {
            return;
        }
        let (mut previous, mut index) = (NO_NODE, self.waiting[node.col]);
        while let Some(rival) = self.nodes.get(index as usize) {
            if self.outdoes(rival, &node) {
                return;
            }
            let next = rival.sibling;
            if !self.outdoes(&node, rival) {
                previous = index;
            } else if let Some(previous) = self.nodes.get_mut(previous as usize) {
                previous.sibling = next;
            } else {
                self.waiting[node.col] = next;
            }
            index = next;
        }
        node.sibling = self.waiting[node.col];
        self.waiting[node.col] = self.store(node);
        self.furthest = self.furthest.max(node.col);
    }

    /// At one column, a path may shift, then erase, and then has to advance.
    fn expand(&mut self, index: u32) {
        let Node { tail, col, pen, price, .. } = self.nodes[index as usize];
        if price >= self.best.0 {
            return;
        }
        let Some(stale) = self.erase_and_advance(index).filter(|_| tail.has_old_cells()) else { return };
        let (cols, plain) = (self.wanted.len(), self.pen_for(pen, Cell::BLANK));
        for &offset in self.offsets {
            let count = offset.abs_diff(tail.offset) as usize;
            if count == 0 || col + count >= cols {
                continue;
            }
            if offset < tail.offset {
                self.shift(index, stale, Step::Delete(count as u16), plain, Some(tail.pulled(col, count)));
                continue;
            }
            // Terminals differ on the background of inserted cells, so they are known only under a plain pen.
            let other = (plain != pen && self.wanted[col] == Cell::BLANK).then_some(plain);
            for pen in [Some(pen), other].into_iter().flatten() {
                let pushed =
                    tail.pushed(col, count, if pen == plain { Cell::BLANK } else { Cell::UNKNOWN }, cols);
                self.shift(index, stale, Step::Insert(count as u16), pen, pushed);
            }
        }
    }

    fn shift(&mut self, parent: u32, stale: usize, step: Step, pen: Pen, tail: Option<Tail>) {
        // Far from the next stale cell, a shift that spoils the cells on the way there is better made later.
        let col = self.nodes[parent as usize].col;
        let harmless =
            |tail: &Tail| stale < col + NEAR || self.first_difference(tail, col).is_none_or(|at| at >= stale);
        if let Some(tail) = tail.filter(harmless) {
            let index = self.store(self.in_place(parent, step, pen, tail));
            self.erase_and_advance(index);
            self.discard_if_barren(index);
        }
    }

    /// Takes back the newest node if nothing came of it.
    fn discard_if_barren(&mut self, index: u32) {
        if index as usize + 1 == self.nodes.len() && index != self.best.1 {
            self.nodes.pop();
        }
    }

    #[inline(always)]
    fn in_place(&self, parent: u32, step: Step, pen: Pen, tail: Tail) -> Node {
        let from = &self.nodes[parent as usize];
        let price = from.price + self.catalog.pen_price(from.pen, pen) + step.control().price();
        Node { tail, col: from.col, pen, price, step, parent, sibling: NO_NODE }
    }

    /// `pen` if it erases to `blank`, or else the bare pen that does.
    fn pen_for(&self, pen: Pen, blank: Cell) -> Pen {
        if self.catalog.erases_to(pen) == blank { pen } else { blank.pen() }
    }

    /// The pen of the next cell that is not `blank`, if it draws that blank too. Taking it early saves a change.
    fn pen_ahead(&self, col: usize, blank: Cell) -> Option<Pen> {
        let next = self.wanted[..self.wanted_end].get(col..)?.iter().find(|&&cell| cell != blank)?;
        Some(next.pen()).filter(|&pen| pen != blank.pen() && self.catalog.draws(pen, blank))
    }

    /// An erase must not end inside a wide glyph: terminals differ on what becomes of the other half.
    fn erased(&self, tail: &Tail, col: usize, end: usize, blank: Cell) -> Option<Tail> {
        tail.erased(col, end, blank).filter(|_| !tail.at(self.old, end).glyph().is_right_half())
    }

    /// Returns the next stale column, if anything was left to repair.
    fn erase_and_advance(&mut self, index: u32) -> Option<usize> {
        let stale = self.advance(index)?;
        let Node { tail, col, pen, .. } = self.nodes[index as usize];
        let next = self.wanted[stale];
        if self.catalog.is_erasable(next) {
            self.erase(index, stale);
        } else if !self.delicate && tail != Tail::EMPTY && self.catalog.erases_to(pen) != Cell::UNKNOWN {
            // Erasing can wait, unless the pen that can do it is about to be put down.
            let blank = self.catalog.erases_to(pen);
            if self.catalog.erases_to(next.pen()) != blank {
                let near = stale..(col + ERASE_LOOKAHEAD).min(self.wanted.len());
                let beyond =
                    (tail.end() > self.wanted_end).then(|| tail.end() - 1).filter(|&last| last > stale);
                let mut places = near.chain(beyond);
                if let Some(target) = places.find(|&at| self.wanted[at] == blank && self.is_stale(&tail, at))
                {
                    self.erase(index, target);
                }
            }
        }
        Some(stale)
    }

    /// Tries the erases that clear `target`, a stale cell that is wanted blank.
    fn erase(&mut self, parent: u32, target: usize) {
        let Node { tail, col, pen, .. } = self.nodes[parent as usize];
        let (cols, blank) = (self.wanted.len(), self.wanted[target]);
        let run_end = (target..self.wanted_end).find(|&at| self.wanted[at] != blank);
        let run_end = run_end.unwrap_or(if blank == Cell::BLANK { cols } else { self.wanted_end });
        if self.delicate && target > col {
            return;
        }
        let mut options = [None; 3];
        if !self.delicate || run_end == cols {
            options[0] = tail.erased(col, cols, blank).map(|tail| (Step::EraseRight, tail));
        }
        if self.catalog.capabilities.erase_chars && run_end < cols {
            let last_stale =
                |end: usize| (target..end).rfind(|&at| self.wanted[at] == blank && self.is_stale(&tail, at));
            let in_run = last_stale(run_end);
            let in_row =
                if self.delicate { None } else { last_stale(self.wanted_end).filter(|&last| last > run_end) };
            for (option, last) in options[1..].iter_mut().zip([in_run, in_row]) {
                // Up to three blanks are as cheaply printed.
                if let Some(end) = last.map(|last| last + 1).filter(|&end| end - col > 3 || target > col) {
                    *option = self
                        .erased(&tail, col, end, blank)
                        .map(|tail| (Step::EraseChars((end - col) as u16), tail));
                }
            }
        }
        let own = self.pen_for(pen, blank);
        let ahead = if own == pen { None } else { self.pen_ahead(col, blank) };
        for (step, tail) in options.into_iter().flatten() {
            for pen in [Some(own), ahead].into_iter().flatten() {
                let index = self.store(self.in_place(parent, step, pen, tail));
                self.advance(index);
                self.discard_if_barren(index);
            }
        }
    }

    /// Offers the edges that move the cursor right, and returns the next stale column; or finishes the path.
    fn advance(&mut self, parent: u32) -> Option<usize> {
        let node = self.nodes[parent as usize];
        let Some(stale) = self.first_difference(&node.tail, node.col) else {
            self.finish(parent);
            return None;
        };
        let distance = stale - node.col;
        if distance > 0 {
            let hop = Control::Right(distance).price();
            let tail = node.tail.seen_from(stale);
            self.offer(Node { tail, col: stale, price: node.price + hop, step: Step::Move, parent, ..node });
            // A short way may be printed; so may its start, if an erase or a shift can then do the rest from there.
            let then_in_place = !self.offsets.is_empty() || self.catalog.is_erasable(self.wanted[stale]);
            let (here, next) = (self.wanted[node.col], self.wanted[node.col + 1]);
            let run_begins = here != next && self.wanted[stale - 1] == next && !next.glyph().is_right_half();
            if then_in_place && distance > 1 && run_begins {
                // A hop of one is a byte shorter than any other.
                let (col, price) = (node.col + 1, node.price + Control::Right(1).price());
                self.offer(Node {
                    tail: node.tail.seen_from(col),
                    col,
                    price,
                    step: Step::Move,
                    parent,
                    ..node
                });
            }
            let ends_soon = || {
                self.wanted[node.col..stale].iter().take(hop as usize).any(|&cell| cell == self.wanted[stale])
            };
            if distance as u32 > hop
                && !(then_in_place && here != next && ends_soon())
                && !self.repeats_at(node.col)
            {
                return Some(stale);
            }
        }
        let cell = self.wanted[node.col];
        if self.catalog.draws(node.pen, cell) {
            self.print(parent, node.pen, stale);
        } else {
            self.print(parent, cell.pen(), stale);
            if let Some(pen) =
                (cell.glyph() == Glyph::SPACE).then(|| self.pen_ahead(node.col, cell)).flatten()
            {
                self.print(parent, pen, stale);
            }
        }
        Some(stale)
    }

    /// Prints from the parent's column to the next one at which there is a choice.
    fn print(&mut self, parent: u32, first_pen: Pen, stale: usize) {
        let Node { tail, col: start, pen: parent_pen, price, .. } = self.nodes[parent as usize];
        let (catalog, wanted, cols) = (self.catalog, self.wanted, self.wanted.len());
        let first = wanted[start];
        if first == Cell::FOREIGN || first.glyph().is_disputed() && stale > start {
            return;
        }
        let mut price = price + catalog.pen_price(parent_pen, first_pen) + catalog.glyph_price(first.glyph());
        let (mut col, mut pen) = (start + first.glyph().width(), first_pen);
        if self.repeats_at(start) {
            self.repeat(parent, pen, price);
        }
        if first.glyph().is_disputed() {
            let width = first.glyph().width();
            price += Control::Spaces(width).price()
                + Control::Backspaces(width).price()
                + Control::Column(col).price();
        }
        // Where nothing is left to erase or delete, it does not matter which pens could do it.
        let erasing_ends = match tail {
            Tail::EMPTY => 0,
            _ if self.offsets.is_empty() && tail.end() <= self.wanted_end => self.blanks_end,
            _ => cols,
        };
        while col < cols && !first.glyph().is_disputed() {
            let (cell, previous) = (wanted[col], wanted[col - 1]);
            let glyph = cell.glyph();
            if !glyph.is_ascii() && (glyph.is_disputed() || glyph.is_foreign())
                || cell != previous && self.repeats_at(col)
            {
                break;
            }
            let must_print = self.must_print(&tail, col);
            if catalog.draws(pen, cell) {
                let goes_on = must_print
                    || col < stale && self.offsets.is_empty() && !catalog.is_erasable(wanted[stale])
                    || cell == previous && self.is_stale(&tail, col) && self.offsets.is_empty()
                    // No command is cheaper than the one byte between two stretches that must be printed.
                    || glyph.is_ascii() && self.offsets.is_empty() && col + 1 < cols && self.must_print(&tail, col + 1);
                if !goes_on {
                    break;
                }
            } else if must_print
                && (col >= erasing_ends || catalog.erases_to(pen) == catalog.erases_to(cell.pen()))
            {
                price += catalog.pen_price(pen, cell.pen());
                pen = cell.pen();
            } else {
                break;
            }
            price += catalog.glyph_price(glyph);
            col += glyph.width();
        }
        let step = Step::Print(first_pen);
        self.offer(Node { tail: tail.seen_from(col), col, pen, price, step, parent, sibling: NO_NODE });
    }

    #[inline]
    fn must_print(&self, tail: &Tail, col: usize) -> bool {
        self.is_stale(tail, col) && !self.catalog.is_erasable(self.wanted[col])
    }

    /// REP is for ASCII only, and stops short of the last columns, where libvterm wraps too early after it.
    fn repeatable(&self, col: usize) -> &[Cell] {
        self.wanted.get(col..self.wanted.len().saturating_sub(2)).unwrap_or_default()
    }

    #[inline]
    fn repeats_at(&self, col: usize) -> bool {
        self.catalog.capabilities.repeat
            && self
                .repeatable(col)
                .get(..LEAST_REPEAT)
                .is_some_and(|run| run[0].glyph().is_ascii() && run.iter().all(|&cell| cell == run[0]))
    }

    /// `price` includes printing the first cell of the run.
    fn repeat(&mut self, parent: u32, pen: Pen, price: u32) {
        let Node { tail, col: start, .. } = self.nodes[parent as usize];
        let run = self.repeatable(start);
        let whole = start + run.iter().take_while(|&&cell| cell == run[0]).count();
        let needed = (start + 1..whole).rfind(|&col| self.is_stale(&tail, col)).map(|last| last + 1);
        for col in [Some(whole), needed].into_iter().flatten() {
            let price = price + Control::Repeat(col - start - 1).price();
            self.offer(Node {
                tail: tail.seen_from(col),
                col,
                pen,
                price,
                step: Step::Repeat,
                parent,
                sibling: NO_NODE,
            });
        }
    }

    fn finish(&mut self, index: u32) {
        let Node { col, pen, mut price, .. } = self.nodes[index as usize];
        if price >= self.best.0 {
            return;
        }
        if let Some(onward) = self.onward {
            let cursor = Cursor { row: Some(self.row), col: (col < self.wanted.len()).then_some(col) };
            price += self.roads.price(cursor, onward.row, onward.col);
            if let Some(cell) = onward.cell.filter(|&cell| !self.catalog.draws(pen, cell)) {
                price += self.catalog.pen_price(pen, cell.pen());
            }
        }
        self.best = self.best.min((price, index));
    }
}
