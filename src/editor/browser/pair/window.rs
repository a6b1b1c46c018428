//! Which rows of a pair are on the screen. Both sides scroll as one, by the same rules as any pane.

use std::ops::Range;

use super::folds::Folds;
use crate::clones::pair::Alignment;
use crate::editor::workspace::layout::{Layout, Row};
use crate::editor::workspace::start_of_row;
use crate::screen::{RowDigest, Viewport};

/// A row of the alignment, and which of its screen rows if it is wrapped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct RowPart {
    pub row: usize,
    pub part: usize,
}

/// What one row of the screen shows on both sides.
#[derive(Clone)]
pub struct ScreenRow {
    /// The row of the alignment, or the rows of a fold.
    pub aligned: Range<usize>,
    pub part: usize,
    /// `None` beside a line that the side lacks, below a shorter wrapped line, and in a fold.
    pub sides: [Option<Row>; 2],
}

impl ScreenRow {
    pub fn row_part(&self) -> RowPart {
        RowPart { row: self.aligned.start, part: self.part }
    }

    pub fn is_fold(&self) -> bool {
        self.aligned.len() > 1
    }
}

#[derive(Default)]
pub struct Window {
    pub top: RowPart,
    /// As last placed.
    pub rows: Vec<ScreenRow>,
    pub viewport: Viewport,
    /// Rows that the next placing should show as much of as fits.
    pub wanted: Option<Range<usize>>,
}

/// Screen rows in order, and which of them was asked for.
pub struct Stretch {
    pub rows: Vec<ScreenRow>,
    pub index: usize,
}

/// Turns rows of the alignment into rows of the screen.
pub struct RowLayout<'a> {
    pub alignment: &'a Alignment,
    pub folds: &'a Folds,
    pub layouts: [Layout<'a>; 2],
}

impl RowLayout<'_> {
    /// The screen rows of `row`, or of the fold that holds it. There is at least one.
    pub fn screen_rows(&self, row: usize) -> Vec<ScreenRow> {
        let aligned = self.folds.fold_or_row(row);
        if aligned.len() > 1 {
            return vec![ScreenRow { aligned, part: 0, sides: [None, None] }];
        }
        let lines = self.alignment.row(row).lines;
        let parts = [0, 1]
            .map(|side| lines[side].map(|line| self.layouts[side].rows_of_line(line)).unwrap_or_default());
        let screen_row = |part| ScreenRow {
            aligned: aligned.clone(),
            part,
            sides: [0, 1].map(|side| parts[side].get(part).cloned()),
        };
        (0..parts[0].len().max(parts[1].len())).map(screen_row).collect()
    }

    /// The screen row at `to_show`, with as many before and after as asked for and exist.
    pub fn around(&self, to_show: RowPart, before: usize, after: usize) -> Stretch {
        let mut below = self.screen_rows(to_show.row.min(self.alignment.row_count() - 1));
        // Nearest first, so that it grows at its end.
        let mut above: Vec<_> = below.drain(..to_show.part.min(below.len() - 1)).rev().collect();
        let mut next = below[0].aligned.end;
        while below.len() <= after && next < self.alignment.row_count() {
            below.extend(self.screen_rows(next));
            next = below[below.len() - 1].aligned.end;
        }
        while above.len() < before
            && let Some(previous) = above.last().unwrap_or(&below[0]).aligned.start.checked_sub(1)
        {
            above.extend(self.screen_rows(previous).into_iter().rev());
        }
        below.truncate(after + 1);
        above.truncate(before);
        above.reverse();
        let index = above.len();
        above.append(&mut below);
        Stretch { rows: above, index }
    }

    /// The part that shows the position `at` of a side, or would but for a fold.
    pub fn part_at(&self, side: usize, at: usize) -> RowPart {
        let row = self.alignment.row_of(side, self.layouts[side].text.byte_to_line(at));
        let holds_it =
            |screen_row: &ScreenRow| screen_row.sides[side].as_ref().is_some_and(|row| row.holds(at));
        RowPart { row, part: self.screen_rows(row).iter().position(holds_it).unwrap_or(0) }
    }

    pub fn digest(&self, row: &ScreenRow) -> RowDigest {
        let texts =
            [0, 1].map(|side| row.sides[side].as_ref().map(|row| start_of_row(self.layouts[side].text, row)));
        let bytes = texts.iter().flatten().map(|text| text.trim().len()).sum();
        RowDigest::new((&texts, row.aligned.len()), bytes)
    }
}

/// The index of the row that has `top`: the first if it lies above them all, and one past the last if below.
pub fn top_index(rows: &[ScreenRow], top: RowPart) -> usize {
    if rows.last().is_some_and(|last| last.aligned.end <= top.row) {
        return rows.len();
    }
    rows.partition_point(|row| row.row_part() <= top).saturating_sub(1)
}
