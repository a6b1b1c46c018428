//! The cheapest repair of one row, as a shortest path.
//!
//! The cursor sweeps the row once from left to right. A node is a column, a pen and a [`Tail`]; an edge prints,
//! repeats, skips, erases, inserts or deletes, at its price in bytes. Nodes are made only where there is a choice:
//! one edge prints a whole stretch that has to be printed anyway. Edges never go left, so taking the columns in
//! order settles every node before it is expanded.

use super::catalog::Catalog;
use super::control::Control;
use super::glyph::{Glyph, reach};
use super::grid::{Cell, Pen, Row};
use super::motion::{Cursor, Roads};
use super::offsets::Offsets;
use super::plan::{Plan, Scene};
use super::tail::Tail;

/// A node this many bytes behind another in its column is dropped whatever its tail: an erase and a shift
/// together cost less.
const HOPELESS: u32 = 12;
/// How far ahead to look for stale cells that are cheaper to erase before the pen changes than after.
const ERASE_LOOKAHEAD: usize = 16;
/// Printing one cell and repeating it takes five bytes.
const LEAST_REPEAT: usize = 6;
const NO_NODE: u32 = u32::MAX;

/// Where the cursor goes after this row, and what it draws there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Onward {
    pub row: usize,
    pub col: usize,
    pub cell: Option<Cell>,
}

/// How a node is reached from its parent, once the node's pen is set.
#[derive(Clone, Copy, Debug)]
enum Step {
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
struct Node {
    tail: Tail,
    col: usize,
    pen: Pen,
    price: u32,
    step: Step,
    parent: u32,
    /// The next node waiting in the same column.
    sibling: u32,
}

/// The memory of the search, kept from row to row.
#[derive(Debug, Default)]
pub(super) struct Repairer {
    nodes: Vec<Node>,
    /// By column, the first node waiting there.
    waiting: Vec<u32>,
    wanted: Vec<Cell>,
    damaged: Vec<Cell>,
}

impl Repairer {
    pub fn resize(&mut self, cols: usize) {
        self.nodes.reserve(32 * cols + 64);
        self.waiting.resize(cols + 1, NO_NODE);
        self.wanted.reserve(cols);
        self.damaged.reserve(cols);
    }

    /// Adds to `plan` what turns `old` into the wanted row `row`. They first differ in column `first`.
    pub fn repair(
        &mut self,
        scene: &Scene<'_>,
        plan: &mut Plan,
        old: &Row,
        row: usize,
        first: usize,
        onward: Option<Onward>,
    ) {
        let new = &scene.wanted[row];
        // Wide glyphs are split by shifts on several terminals, and libvterm ignores DCH outside the region.
        let may_shift = scene.catalog.capabilities.shift_chars
            && old.kinds.is_simple()
            && new.kinds.is_simple()
            && plan.terminal.region.contains(row);
        let guesses =
            if may_shift { Offsets::find(&old.cells, &new.cells, first) } else { Offsets::default() };
        let (mut offsets, mut count) = ([0; 3], 0);
        for offset in guesses.iter() {
            offsets[count] = offset;
            count += 1;
        }
        // The zero after them lets a second shift undo the first.
        self.repair_with(scene, plan, old, row, &offsets[..count + usize::from(count > 0)], onward);
    }

    fn repair_with(
        &mut self,
        scene: &Scene<'_>,
        plan: &mut Plan,
        old: &Row,
        row: usize,
        offsets: &[i32],
        onward: Option<Onward>,
    ) {
        let new = &scene.wanted[row];
        self.wanted.clone_from(&new.cells);
        self.wanted.resize(scene.cols, Cell::BLANK);
        let special = new.kinds.is_disputed() || new.kinds.is_foreign();
        if special {
            self.foresee_damage(scene.catalog, old);
        }
        self.nodes.clear();
        let mut search = Search {
            catalog: scene.catalog,
            roads: plan.roads(scene),
            row,
            old: if special { &self.damaged } else { &old.cells },
            wanted: &self.wanted,
            wanted_end: new.cells.len(),
            disputed: new.kinds.is_disputed(),
            offsets,
            onward,
            nodes: &mut self.nodes,
            waiting: &mut self.waiting,
            furthest: 0,
            best: (u32::MAX, NO_NODE),
        };
        let last = search.run(plan.terminal.cursor, plan.terminal.pen);
        self.follow(scene, plan, row, last);
    }

    /// Copies the old row, giving up the cells that a glyph of disputed width may spill over when it is drawn.
    fn foresee_damage(&mut self, catalog: &Catalog, old: &Row) {
        self.damaged.clear();
        let mut spill_end = 0;
        for (col, &wanted) in self.wanted.iter().enumerate() {
            let glyph = wanted.glyph();
            let spilt = col < spill_end || col == spill_end && glyph.is_right_half();
            let cell = match wanted {
                Cell::FOREIGN => wanted,
                _ if spilt => Cell::UNKNOWN,
                _ => old.at(col),
            };
            if glyph.is_disputed() && cell != wanted {
                spill_end = spill_end.max(col + reach(catalog.cluster(glyph)));
            }
            self.damaged.push(cell);
        }
    }

    /// Turns the path that ends at `last` into commands.
    fn follow(&mut self, scene: &Scene<'_>, plan: &mut Plan, row: usize, last: u32) {
        // The search is over, so the sibling links are free to hold the path in its forward order.
        let (mut next, mut index) = (NO_NODE, last);
        while let Some(node) = self.nodes.get_mut(index as usize) {
            node.sibling = next;
            (next, index) = (index, node.parent);
        }
        let mut col = 0;
        while let Some(&node) = self.nodes.get(next as usize) {
            match node.step {
                Step::Move => {}
                Step::Print(pen) => plan.use_pen(scene, pen),
                _ => plan.use_pen(scene, node.pen),
            }
            match node.step {
                Step::Move => plan.move_to(scene, row, node.col),
                Step::Print(_) => plan.print(scene, row, &self.wanted, col, node.col),
                Step::Repeat => {
                    plan.print(scene, row, &self.wanted, col, col + 1);
                    plan.push(Control::Repeat(node.col - col - 1));
                    plan.terminal.cursor.col = Some(node.col);
                }
                in_place => plan.push(in_place.control()),
            }
            (col, next) = (node.col, node.sibling);
        }
    }
}

impl Step {
    /// The control for a step that leaves the cursor where it is.
    #[inline(always)]
    fn control(self) -> Control {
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

struct Search<'a> {
    catalog: &'a Catalog,
    roads: Roads,
    row: usize,
    old: &'a [Cell],
    /// As wide as the screen.
    wanted: &'a [Cell],
    wanted_end: usize,
    /// The row has a glyph that may spill, so nothing is erased ahead of where it is printed.
    disputed: bool,
    offsets: &'a [i32],
    onward: Option<Onward>,
    nodes: &'a mut Vec<Node>,
    waiting: &'a mut [u32],
    furthest: usize,
    /// The price and the last node of the best finished path.
    best: (u32, u32),
}

impl Search<'_> {
    fn run(&mut self, cursor: Cursor, pen: Pen) -> u32 {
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
        let shifts = !self.offsets.is_empty();
        for col in [Some(0), cursor.col.filter(|&col| col > 0)].into_iter().flatten() {
            // Starting early pays only if printing up to the first difference is cheaper than going there.
            let promising = col < first && (shifts || ((first - col) as u32) < direct.price);
            if promising && !self.wanted[col].glyph().is_right_half() {
                self.offer(arrival(self, col));
                leftmost = leftmost.min(col);
            }
        }
        let indent = self.wanted[..self.wanted_end].iter().position(|&cell| cell != Cell::BLANK).unwrap_or(0);
        if first < indent && !self.disputed && self.wanted[indent] != Cell::FOREIGN {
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
    #[inline]
    fn outdoes(&self, strong: &Node, weak: &Node) -> bool {
        if strong.price > weak.price {
            return false;
        }
        let conversion = if strong.tail == weak.tail {
            0
        } else if weak.tail == Tail::EMPTY
            && !self.disputed
            && self.catalog.erases_to(weak.pen) == Cell::BLANK
        {
            Control::EraseRight.price()
        } else {
            HOPELESS
        };
        strong.price + conversion + self.catalog.pen_price(strong.pen, weak.pen) <= weak.price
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
        if price >= self.best.0 || !self.erase_and_advance(index) || !tail.has_old_cells() {
            return;
        }
        let cols = self.wanted.len();
        for &offset in self.offsets {
            let count = offset.abs_diff(tail.offset) as usize;
            if count == 0 || col + count >= cols {
                continue;
            }
            if offset < tail.offset {
                let plain = self.pen_for(pen, Cell::BLANK);
                self.shift(index, Step::Delete(count as u16), plain, Some(tail.pulled(col, count)));
                continue;
            }
            let first = self.wanted[col];
            let other = Some(first.pen())
                .filter(|_| self.catalog.is_erasable(first) && !self.catalog.draws(pen, first));
            for pen in [Some(pen), other].into_iter().flatten() {
                let pushed = tail.pushed(col, count, self.catalog.erases_to(pen), cols);
                self.shift(index, Step::Insert(count as u16), pen, pushed);
            }
        }
    }

    fn shift(&mut self, parent: u32, step: Step, pen: Pen, tail: Option<Tail>) {
        if let Some(tail) = tail {
            let index = self.store(self.in_place(parent, step, pen, tail));
            self.erase_and_advance(index);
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

    /// Returns whether anything was left to repair.
    fn erase_and_advance(&mut self, index: u32) -> bool {
        let Some(stale) = self.advance(index) else { return false };
        let Node { tail, col, pen, .. } = self.nodes[index as usize];
        let next = self.wanted[stale];
        if self.catalog.is_erasable(next) {
            self.erase(index, stale);
        } else if !self.disputed && tail != Tail::EMPTY && self.catalog.erases_to(pen) != Cell::UNKNOWN {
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
        true
    }

    /// Tries the erases that clear `target`, a stale cell that is wanted blank.
    fn erase(&mut self, parent: u32, target: usize) {
        let Node { tail, col, pen, .. } = self.nodes[parent as usize];
        let (cols, blank) = (self.wanted.len(), self.wanted[target]);
        let run_end = (target..self.wanted_end).find(|&at| self.wanted[at] != blank);
        let run_end = run_end.unwrap_or(if blank == Cell::BLANK { cols } else { self.wanted_end });
        if self.disputed && target > col {
            return;
        }
        let mut options = [None; 3];
        if !self.disputed || run_end == cols {
            options[0] = tail.erased(col, cols, blank).map(|tail| (Step::EraseRight, tail));
        }
        if self.catalog.capabilities.erase_chars && run_end < cols {
            let last_stale =
                |end: usize| (target..end).rfind(|&at| self.wanted[at] == blank && self.is_stale(&tail, at));
            let in_run = last_stale(run_end);
            let in_row =
                if self.disputed { None } else { last_stale(self.wanted_end).filter(|&last| last > run_end) };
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
            if distance as u32 > hop && !self.repeats_at(node.col) {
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
                    || col < stale
                    || cell == previous && self.is_stale(&tail, col) && self.offsets.is_empty()
                    // No command is cheaper than the one byte between two stretches that must be printed.
                    || glyph.is_ascii() && self.offsets.is_empty() && col + 1 < cols && self.must_print(&tail, col + 1);
                if !goes_on {
                    break;
                }
            } else if must_print
                && (tail == Tail::EMPTY || catalog.erases_to(pen) == catalog.erases_to(cell.pen()))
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
