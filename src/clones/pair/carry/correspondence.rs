//! Which lines of the other copy an edit falls on.

use std::ops::Range;

use crate::clones::pair::alignment::pair_lines;
use crate::clones::pair::gaps::Lines;
use crate::clones::pair::names::token_pairs;
use crate::clones::pair::text::{Regions, Text};

/// Two copies in rows that correspond.
pub(super) struct Correspondence<'a> {
    pub texts: [&'a Text; 2],
    pub regions: Regions,
    rows: Vec<Lines>,
}

impl<'a> Correspondence<'a> {
    pub fn new(texts: [&'a Text; 2], regions: Regions) -> Self {
        Self { rows: pair_lines(texts, &regions, false, false), texts, regions }
    }

    /// The pairs of lines that have the same code but for names and literals.
    pub fn alike_lines(&self) -> impl Iterator<Item = [usize; 2]> {
        self.rows
            .iter()
            .filter(|&&row| self.is_alike(row))
            .filter_map(|&[ours, theirs]| Some([ours?, theirs?]))
    }

    pub fn unlike_rows(&self) -> usize {
        self.rows.iter().filter(|&&row| self.has_code(row) && !self.is_alike(row)).count()
    }

    fn is_alike(&self, row: Lines) -> bool {
        matches!(row, [Some(ours), Some(theirs)] if self.has_code(row) && token_pairs(self.texts, [ours, theirs]).is_some())
    }

    fn has_code_on(&self, side: usize, row: Lines) -> bool {
        row[side].is_some_and(|line| self.texts[side].has_code_on(line))
    }

    fn has_code(&self, row: Lines) -> bool {
        self.has_code_on(0, row) || self.has_code_on(1, row)
    }

    /// How many rows it takes to hold our lines before `line`.
    fn rows_before(&self, line: usize) -> usize {
        self.rows.iter().rposition(|row| row[0].is_some_and(|ours| ours < line)).map_or(0, |row| row + 1)
    }

    /// The other copy's lines for our `lines`. For no lines, it is where new ones would go.
    pub fn opposite(&self, lines: &Range<usize>) -> Range<usize> {
        let their_lines_before = |row: usize| {
            self.regions[1].start + self.rows[..row].iter().filter(|row| row[1].is_some()).count()
        };
        let rows = self.rows_of(lines);
        their_lines_before(rows.start)..their_lines_before(rows.end)
    }

    fn rows_of(&self, lines: &Range<usize>) -> Range<usize> {
        let end = self.rows_before(lines.end);
        if lines.is_empty() { end..end } else { self.rows_before(lines.start + 1).saturating_sub(1)..end }
    }

    /// Whether the other copy has the same code there, in a place that is surely the same.
    pub fn agrees_at(&self, lines: &Range<usize>) -> bool {
        let rows = self.rows_of(lines);
        let with_code = |row: &&Lines| self.has_code(**row);
        let above = self.rows[..rows.start].iter().rfind(with_code);
        let below = self.rows[rows.end..].iter().find(with_code);
        let mut neighbours = above.into_iter().chain(below).copied();
        let mut inside = self.rows[rows].iter().filter(with_code).peekable();
        // New lines could go on either side of a line that only the other copy has, and that may be the edit itself.
        let is_placed = inside.peek().is_some() || neighbours.clone().all(|row| self.has_code_on(0, row));
        // A line such as `break;` is alike by chance unless a neighbour is too.
        is_placed && inside.all(|&row| self.is_alike(row)) && neighbours.any(|row| self.is_alike(row))
    }
}
