//! The difference table of Kim and Park, "A Dynamic Edit Distance Table" (2004).
//!
//! Changing the front of B can change every distance in the table, but each by at most 1, and the changes form
//! three regions divided by two staircases. Inside a region the differences between neighbours stay as they
//! were, so a table that stores only those needs repair only along the staircases.

mod columns;
mod period;
mod windows;

use std::collections::VecDeque;

use super::bits::running_sums;
use super::{Error, Hunk, MEMORY_LIMIT, Metric, Script};
use columns::{Cell, CellColumn, Columns};
pub use period::{Period, approximate_period};
pub(super) use windows::{RunMethod, slide_windows};
pub use windows::{Window, window_distances, windows_within};

/// The distances between all prefixes of a fixed sequence A and a sequence B that changes at both ends.
///
/// For lengths m and n, a change at the front takes O(m + n) time and one at the back O(m), however large the
/// distance. The table takes mn/2 bytes. When it outgrows its room, that doubles, as a vector's does.
///
/// ```
/// use undula::compare::{DistanceTable, Metric};
///
/// let mut table = DistanceTable::new(*b"ababbabb", Metric::Levenshtein);
/// b"bbababbab".iter().try_for_each(|&symbol| table.push_back(symbol))?;
/// assert_eq!(table.distance(), 3);
/// table.pop_front();
/// assert_eq!(table.distance(), 2);
/// # Ok::<(), undula::compare::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DistanceTable<T> {
    a: Vec<T>,
    b: VecDeque<T>,
    /// One for each symbol of B. The column of the empty prefix is not stored.
    columns: Columns,
    metric: Metric,
    distance: usize,
}

impl<T: Eq> DistanceTable<T> {
    /// The table of `a` against an empty B.
    pub fn new(a: impl IntoIterator<Item = T>, metric: Metric) -> DistanceTable<T> {
        DistanceTable::with_memory_limit(a, metric, MEMORY_LIMIT)
    }

    /// Like [`DistanceTable::new`], with a limit in bytes in place of [`MEMORY_LIMIT`].
    pub fn with_memory_limit(
        a: impl IntoIterator<Item = T>,
        metric: Metric,
        limit: usize,
    ) -> DistanceTable<T> {
        let a = Vec::from_iter(a);
        DistanceTable {
            columns: Columns::new(a.len(), limit),
            distance: a.len(),
            a,
            b: VecDeque::new(),
            metric,
        }
    }

    /// The distance between A and B.
    pub fn distance(&self) -> usize {
        self.distance
    }

    /// The distance between all of A and each prefix of B, the empty one first.
    pub fn last_row(&self) -> impl Iterator<Item = usize> {
        let steps = (0..self.b.len()).map(|column| self.cell(self.a.len(), column + 1).left);
        running_sums(self.a.len(), steps)
    }

    /// The distance between each prefix of A, the empty one first, and all of B.
    pub fn last_column(&self) -> impl Iterator<Item = usize> {
        running_sums(self.b.len(), (0..self.a.len()).map(|row| self.cell(row + 1, self.b.len()).up))
    }

    /// A shortest script from A to B, in O(m + n) time.
    pub fn script(&self) -> Script {
        let mut row = self.a.len();
        let mut column = self.b.len();
        let mut edits = Vec::new();
        while row > 0 || column > 0 {
            let equal = row > 0 && column > 0 && self.a[row - 1] == self.b[column - 1];
            // Step back to a neighbour that is one edit nearer, or along a match for nothing.
            let (rows, columns) = match self.cell(row, column) {
                _ if equal => (1, 1),
                Cell { up: 1, .. } if row > 0 => (1, 0),
                Cell { left: 1, .. } => (0, 1),
                _ => (1, 1),
            };
            if !equal {
                edits.push(Hunk { old: row - rows..row, new: column - columns..column });
            }
            row -= rows;
            column -= columns;
        }
        Script::from_traceback(self.metric, edits)
    }

    /// Makes room for B to reach `len` symbols.
    ///
    /// # Errors
    /// If the table would pass its memory limit.
    pub fn reserve(&mut self, len: usize) -> Result<(), Error> {
        self.columns.reserve(len)
    }

    /// Puts `symbol` after B.
    ///
    /// # Errors
    /// If the table would pass its memory limit.
    pub fn push_back(&mut self, symbol: T) -> Result<(), Error> {
        self.columns.push_back()?;
        self.b.push_back(symbol);
        let step = self.fill(self.b.len() - 1);
        self.distance = self.distance.wrapping_add_signed(step as isize);
        Ok(())
    }

    /// Drops the last symbol of B and returns it.
    pub fn pop_back(&mut self) -> Option<T> {
        let step = self.cell(self.a.len(), self.b.len()).left;
        let symbol = self.b.pop_back()?;
        self.columns.pop_back();
        self.distance = self.distance.wrapping_add_signed(-step as isize);
        Some(symbol)
    }

    /// Puts `symbol` before B.
    ///
    /// # Errors
    /// If the table would pass its memory limit.
    pub fn push_front(&mut self, symbol: T) -> Result<(), Error> {
        self.columns.push_front()?;
        let changes = self.first_changes::<1>(&symbol);
        self.b.push_front(symbol);
        self.fill(0);
        self.scan(changes, 1);
        Ok(())
    }

    /// Drops the first symbol of B and returns it.
    pub fn pop_front(&mut self) -> Option<T> {
        let symbol = self.b.pop_front()?;
        self.columns.pop_front();
        self.scan(self.first_changes::<-1>(&symbol), 0);
        Some(symbol)
    }

    /// The differences at the prefixes of lengths `row` and `column`.
    fn cell(&self, row: usize, column: usize) -> Cell {
        if row == 0 || column == 0 { Cell::BORDER } else { self.columns.get(column - 1, row - 1) }
    }

    /// Computes the column for `b[index]` from the one before it. Returns the step along the last row.
    fn fill(&mut self, index: usize) -> i32 {
        let symbol = &self.b[index];
        let replacement = self.metric.replacement() as i32;
        let mut left_above = Cell::BORDER.left;
        self.columns.fill(index, &self.a, |a, up_before| {
            let diagonal = if a == symbol { 0 } else { replacement.min(up_before + 1).min(left_above + 1) };
            let cell = Cell { up: diagonal - left_above, left: diagonal - up_before };
            left_above = cell.left;
            cell
        });
        left_above
    }

    /// How the distances from the empty prefix of B differ from those from `symbol` alone (Lemma 1).
    fn first_changes<const TOP: i32>(&self, symbol: &T) -> Changes<TOP> {
        let bottom = 1 + self.a.iter().position(|a| a == symbol).unwrap_or(self.a.len());
        Changes { middle: if self.metric == Metric::Indel { bottom } else { 1 }, bottom }
    }

    /// The boundary scan: carries `changes` through the columns from `first` on, repairing the affected cells.
    fn scan<const TOP: i32>(&mut self, mut changes: Changes<TOP>, first: usize) {
        let replacement = self.metric.replacement() as i32;
        for (symbol, column) in self.b.range(first..).zip(self.columns.iter_mut().skip(first)) {
            // Both staircases have left the table, and the later columns keep their differences.
            if changes.middle > self.a.len() {
                break;
            }
            changes = changes.through(column, &self.a, symbol, replacement);
        }
        self.distance = self.distance.wrapping_add_signed(changes.at(self.a.len()) as isize);
    }
}

/// One column of the paper's change table, the new distances less the old: `TOP` in the first rows, 0 from the row
/// `middle`, and `-TOP` from the row `bottom`. `TOP` is 1 when a symbol is added and -1 when one is dropped.
#[derive(Clone, Copy)]
struct Changes<const TOP: i32> {
    middle: usize,
    bottom: usize,
}

impl<const TOP: i32> Changes<TOP> {
    #[inline]
    fn at(self, row: usize) -> i32 {
        TOP * (i32::from(row < self.middle) - i32::from(row >= self.bottom))
    }

    /// The changes in the next column. A cell is affected only if the changes above it, to its left and
    /// diagonally before it are not all equal (Lemma 5); both staircases only ever descend.
    #[inline]
    fn through<T: Eq>(self, mut column: CellColumn<'_>, a: &[T], symbol: &T, replacement: i32) -> Self {
        let mut next = Changes { middle: a.len() + 1, bottom: a.len() + 1 };
        let mut row = self.middle;
        let mut above = TOP;
        while row <= a.len() {
            let old = column.get(row - 1);
            let diagonal = self.at(row - 1);
            let before = self.at(row);
            // The cell above is already repaired, so its old difference is its new one less the change.
            let left_above =
                if row == 1 { Cell::BORDER.left } else { column.get(row - 2).left - above + diagonal };
            let mismatch = if a[row - 1] == *symbol { 0 } else { replacement };
            // Lemma 6.
            let change = (diagonal + mismatch - old.up - left_above)
                .min(above + 1 - old.up)
                .min(before + 1 - old.left);
            column.set(row - 1, Cell { up: old.up + change - above, left: old.left + change - before });
            if above == TOP && change != TOP {
                next.middle = row;
            }
            if change == -TOP {
                next.bottom = row;
                break;
            }
            // Between the staircases nothing changes, so the scan leaps to the second.
            row = if change == 0 { self.bottom.max(row + 1) } else { row + 1 };
            above = change;
        }
        next
    }
}
