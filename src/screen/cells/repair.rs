//! Repairs one row: prepares the [search](super::shortest_path), and turns the path it finds into commands.

use super::shift_candidates::Offsets;
use super::shortest_path::{NO_NODE, Node, Onward, Search, Step};
use crate::screen::model::interner::Catalog;
use crate::screen::model::row::{Cell, Row};
use crate::screen::output::plan::{Plan, Scene};
use crate::screen::picture::glyph::reach;
use crate::screen::terminal::control::Control;

/// The memory of the search, kept from row to row.
#[derive(Debug, Default)]
pub(crate) struct Repairer {
    nodes: Vec<Node>,
    /// By column, the first node waiting there.
    waiting: Vec<u32>,
    wanted: Vec<Cell>,
    damaged: Vec<Cell>,
}

impl Repairer {
    pub fn resize(&mut self, cols: usize) {
        self.nodes.reserve(64 * cols + 64);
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

    pub(super) fn repair_with(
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
        let delicate = new.kinds.is_disputed() || new.kinds.is_foreign();
        if delicate {
            self.foresee_damage(scene.catalog, old);
        }
        self.nodes.clear();
        let mut search = Search {
            catalog: scene.catalog,
            roads: plan.roads(scene),
            row,
            old: if delicate { &self.damaged } else { &old.cells },
            wanted: &self.wanted,
            wanted_end: new.cells.len(),
            delicate,
            blanks_end: new
                .cells
                .iter()
                .rposition(|&cell| scene.catalog.is_erasable(cell))
                .map_or(0, |last| last + 1),
            offsets,
            onward,
            nodes: &mut self.nodes,
            waiting: &mut self.waiting,
            furthest: 0,
            best: (u32::MAX, NO_NODE),
        };
        let last = search.run(plan.terminal.cursor, plan.terminal.pen);
        debug_assert!(last != NO_NODE || self.nodes.is_empty(), "printing every stale cell is always a path");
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
                Step::Insert(_) => plan.set_pen(scene, node.pen),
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
