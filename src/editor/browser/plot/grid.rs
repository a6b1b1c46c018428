//! The cells of the dot plot: which lines each stands for, and the cursor and the selection among them.

use std::ops::Range;

use crate::clones::pair::{Plot, Regions};
use crate::editor::ui::command::Direction;
use crate::editor::workspace::Area;

/// The axes. Down are the lines of the first document, and across those of the second.
pub const DOWN: usize = 0;
pub const ACROSS: usize = 1;

/// A place on each axis.
type Cell = [usize; 2];

#[derive(Clone)]
pub struct Grid {
    pub area: Area,
    /// The lines on show.
    pub window: Regions,
    /// The windows before each zoom.
    outer: Vec<Regions>,
    pub cursor: Cell,
    /// The other corner of the rectangle being selected.
    pub anchor: Option<Cell>,
    /// The match last stepped to, or the regions of the pair, while the cursor has not moved since.
    chosen: Option<Regions>,
    /// Which of the matches on show was last stepped to.
    match_index: Option<usize>,
}

impl Grid {
    pub fn new(window: Regions, area: Area) -> Self {
        Self {
            area,
            window,
            outer: Vec::new(),
            cursor: [0, 0],
            anchor: None,
            chosen: None,
            match_index: None,
        }
    }

    fn size(&self, axis: usize) -> usize {
        usize::from(if axis == DOWN { self.area.rows } else { self.area.cols }).max(1)
    }

    pub fn resize(&mut self, area: Area) {
        if self.area != area {
            self.area = area;
            self.anchor = None;
            self.cursor = [DOWN, ACROSS].map(|axis| self.cursor[axis].min(self.size(axis) - 1));
        }
    }

    pub fn lines_of(&self, axis: usize, cells: Range<usize>) -> Range<usize> {
        let window = &self.window[axis];
        let first = cells.start * window.len() / self.size(axis);
        let end = (cells.end * window.len()).div_ceil(self.size(axis));
        window.start + first..window.start + end
    }

    fn cells_of(&self, axis: usize, lines: &Range<usize>) -> Range<usize> {
        let window = &self.window[axis];
        let scaled = |line: usize| (line.clamp(window.start, window.end) - window.start) * self.size(axis);
        scaled(lines.start) / window.len()..scaled(lines.end).div_ceil(window.len())
    }

    /// The selected cells on an axis, or the cursor's.
    pub fn selected_cells(&self, axis: usize) -> Range<usize> {
        if let Some(regions) = &self.chosen {
            return self.cells_of(axis, &regions[axis]);
        }
        let anchor = self.anchor.unwrap_or(self.cursor)[axis];
        anchor.min(self.cursor[axis])..anchor.max(self.cursor[axis]) + 1
    }

    pub fn selected_lines(&self) -> Regions {
        match &self.chosen {
            Some(regions) => regions.clone(),
            None => [DOWN, ACROSS].map(|axis| self.lines_of(axis, self.selected_cells(axis))),
        }
    }

    fn has_selection(&self) -> bool {
        self.anchor.is_some() || self.chosen.is_some()
    }

    /// What Enter opens: the selection, or else the longest match that passes within a cell of the cursor.
    pub fn lines_to_open(&self, plot: &Plot) -> Option<Regions> {
        if self.has_selection() {
            return Some(self.selected_lines());
        }
        let near = [DOWN, ACROSS]
            .map(|axis| self.lines_of(axis, self.cursor[axis].saturating_sub(1)..self.cursor[axis] + 2));
        let overlaps = |a: &Range<usize>, b: &Range<usize>| a.start < b.end && b.start < a.end;
        plot.matches()
            .find(|lines| overlaps(&lines[DOWN], &near[DOWN]) && overlaps(&lines[ACROSS], &near[ACROSS]))
    }

    pub fn choose(&mut self, regions: Regions) {
        self.cursor =
            [DOWN, ACROSS].map(|axis| self.cells_of(axis, &regions[axis]).start.min(self.size(axis) - 1));
        self.anchor = None;
        self.chosen = Some(regions);
    }

    pub fn step_to_match(&mut self, plot: &Plot, direction: Direction) {
        let is_on_show = |lines: &Regions| {
            [DOWN, ACROSS].iter().all(|&axis| self.window[axis].contains(&lines[axis].start))
        };
        let mut matches: Vec<_> = plot.matches().filter(is_on_show).collect();
        if matches.is_empty() {
            return;
        }
        let index = match self.match_index {
            None if direction == Direction::Forward => 0,
            last => direction.cycle(last.unwrap_or(0), matches.len()),
        };
        self.match_index = Some(index);
        self.choose(matches.swap_remove(index));
    }

    pub fn move_cursor(&mut self, axis: usize, by: isize, selecting: bool) {
        if selecting {
            self.anchor.get_or_insert(self.cursor);
        }
        self.cursor[axis] = self.cursor[axis].saturating_add_signed(by).min(self.size(axis) - 1);
        self.chosen = None;
    }

    /// Puts the cursor on a cell of the screen, or as near as the grid goes.
    pub fn point_at(&mut self, column: u16, row: u16, selecting: bool) {
        self.anchor = if selecting { self.anchor.or(Some(self.cursor)) } else { None };
        let offsets = [row.saturating_sub(self.area.row), column.saturating_sub(self.area.col)];
        self.cursor = [DOWN, ACROSS].map(|axis| usize::from(offsets[axis]).min(self.size(axis) - 1));
        self.chosen = None;
    }

    pub fn toggle_corner(&mut self) {
        self.anchor = self.anchor.xor(Some(self.cursor));
        self.chosen = None;
    }

    /// Zooms to the selection, or else to half the window around the cursor.
    pub fn zoom_in(&mut self) {
        let selected = self.selected_lines();
        let half_around = |axis: usize| {
            let window = &self.window[axis];
            let length = window.len().div_ceil(2);
            let start =
                selected[axis].start.saturating_sub(length / 2).clamp(window.start, window.end - length);
            start..start + length
        };
        let window =
            if self.has_selection() { selected.clone() } else { [half_around(DOWN), half_around(ACROSS)] };
        if window != self.window && window.iter().all(|lines| !lines.is_empty()) {
            let outer = self.set_window(window);
            self.outer.push(outer);
            self.cursor = [DOWN, ACROSS].map(|axis| self.size(axis) / 2);
        }
    }

    pub fn zoom_out(&mut self) {
        if let Some(outer) = self.outer.pop() {
            let inner = self.set_window(outer);
            self.choose(inner);
        }
    }

    /// Returns the old window. A selection means nothing in the new one.
    fn set_window(&mut self, window: Regions) -> Regions {
        self.anchor = None;
        self.chosen = None;
        self.match_index = None;
        std::mem::replace(&mut self.window, window)
    }
}
