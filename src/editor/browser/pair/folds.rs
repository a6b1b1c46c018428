//! Which rows of an alignment are folded away.
//!
//! A fold of several rows takes the place of one line in the window.

use std::ops::Range;

use crate::clones::pair::Alignment;

#[derive(Default)]
pub struct Folds {
    pub is_on: bool,
    /// Left-hand lines whose folds the user has opened.
    opened: Vec<usize>,
    closed: Vec<Range<usize>>,
}

impl Folds {
    pub fn update(&mut self, alignment: &Alignment) {
        self.closed = if self.is_on { alignment.folds() } else { Vec::new() };
        for &line in &self.opened {
            if let Some(index) = self.index_at(alignment.row_of(0, line)) {
                self.closed.remove(index);
            }
        }
    }

    pub fn switch(&mut self, is_on: bool, alignment: &Alignment) {
        self.is_on = is_on;
        self.opened.clear();
        self.update(alignment);
    }

    /// Opens the fold that hides `row`, if one does.
    pub fn open(&mut self, row: usize, alignment: &Alignment) {
        if let Some(index) = self.index_at(row) {
            self.closed.remove(index);
            self.opened.push(alignment.line_near(0, row));
        }
    }

    pub fn hide_nothing(&self) -> bool {
        self.closed.is_empty()
    }

    pub fn fold_or_row(&self, row: usize) -> Range<usize> {
        self.index_at(row).map_or(row..row + 1, |index| self.closed[index].clone())
    }

    fn index_at(&self, row: usize) -> Option<usize> {
        let index = self.closed.partition_point(|fold| fold.end <= row);
        self.closed.get(index).is_some_and(|fold| fold.contains(&row)).then_some(index)
    }
}
