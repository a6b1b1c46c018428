//! Fully incremental LCS, after Ishida, Inenaga, Shinohara and Takeda, "Fully Incremental LCS Computation" (2005).
//!
//! The table has a column for each prefix of A and a row for each symbol of B. Only its partition points are
//! kept, the rows at which a column's value rises, and each addition changes at most two of them in a column.

mod next_match;
mod points;

use std::collections::VecDeque;
use std::hash::Hash;

use foldhash::HashMap;

use super::script::KeptRun;
use super::{Error, MEMORY_LIMIT, Script};
use next_match::NextMatch;
use points::{Column, NIL, Points, RowOfB};

/// A longest common subsequence of two sequences A and B, kept up to date as either grows at either end.
///
/// For lengths n and m and a subsequence of length L, an addition to A takes O(L) steps (amortised, at the front)
/// and an addition to B takes O(n). Space is O(nL + m), whatever the alphabet: 20 bytes for each of at most
/// n(L + 1) points. The price of that is that a step of an addition to A may search the occurrences of one symbol
/// in B, in time logarithmic in their number.
///
/// ```
/// use undula::compare::IncrementalLcs;
///
/// let mut lcs = IncrementalLcs::new();
/// "aaaabacbabca".chars().try_for_each(|symbol| lcs.push_back_a(symbol))?;
/// "cbabac".chars().try_for_each(|symbol| lcs.push_back_b(symbol))?;
/// assert_eq!(lcs.len(), 5);
/// lcs.push_front_b('b')?;
/// assert_eq!(lcs.subsequence().len(), 6);
/// # Ok::<(), undula::compare::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct IncrementalLcs<T> {
    numbers: HashMap<T, u32>,
    /// One for each symbol of A.
    columns: VecDeque<Column>,
    points: Points,
    b: NextMatch,
}

impl<T: Eq + Hash> Default for IncrementalLcs<T> {
    fn default() -> Self {
        IncrementalLcs::new()
    }
}

impl<T: Eq + Hash> IncrementalLcs<T> {
    /// Two empty sequences.
    pub fn new() -> IncrementalLcs<T> {
        IncrementalLcs::with_memory_limit(MEMORY_LIMIT)
    }

    /// Like [`IncrementalLcs::new`], with a limit in bytes for the points in place of [`MEMORY_LIMIT`].
    pub fn with_memory_limit(limit: usize) -> IncrementalLcs<T> {
        IncrementalLcs {
            numbers: HashMap::default(),
            columns: VecDeque::new(),
            points: Points::new(limit),
            b: NextMatch::default(),
        }
    }

    /// The length of a longest common subsequence.
    pub fn len(&self) -> usize {
        self.columns.back().map_or(0, |column| column.len as usize)
    }

    /// Whether the sequences have no symbol in common.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The share of both sequences that the subsequence covers, from 0 to 1. Two empty sequences give 1.
    pub fn similarity(&self) -> f64 {
        match self.columns.len() + self.b.len() {
            0 => 1.0,
            total => 2.0 * self.len() as f64 / total as f64,
        }
    }

    /// The positions in A and in B of a longest common subsequence, in order. Takes O(n) time.
    pub fn pairs(&self) -> Vec<(usize, usize)> {
        let mut pairs = Vec::with_capacity(self.len());
        let mut point = self.columns.back().map_or(NIL, |column| column.tail);
        for x in (0..self.columns.len()).rev() {
            let value = self.len() - pairs.len();
            if value == 0 {
                break;
            }
            let here = self.points[point];
            // A point that the column before has too is not where the match was made.
            let is_inherited =
                x > 0 && self.columns[x - 1].len as usize >= value && self.points[here.left].row == here.row;
            if !is_inherited {
                pairs.push((x, self.b.index_of(here.row)));
                point = here.above;
            }
            point = self.points[point].left;
        }
        pairs.reverse();
        pairs
    }

    /// The symbols of a longest common subsequence.
    pub fn subsequence(&self) -> Vec<&T> {
        let mut symbols = vec![None; self.numbers.len()];
        for (symbol, &number) in &self.numbers {
            symbols[number as usize] = Some(symbol);
        }
        self.pairs().into_iter().filter_map(|(x, _)| symbols[self.columns[x].symbol as usize]).collect()
    }

    /// A shortest script of deletions and insertions from A to B. Takes O(n) time.
    pub fn script(&self) -> Script {
        let runs = self.pairs().into_iter().map(|(x, y)| KeptRun { old_start: x, new_start: y, len: 1 });
        Script::keeping(runs, self.columns.len(), self.b.len())
    }

    /// Makes room for `points` more, so that no addition fails halfway, and numbers `symbol`.
    fn admit(&mut self, symbol: T, points: usize) -> Result<u32, Error> {
        self.points.reserve(points)?;
        let next = self.numbers.len() as u32;
        Ok(*self.numbers.entry(symbol).or_insert(next))
    }

    /// Puts `symbol` after A (Proposition 3).
    ///
    /// # Errors
    /// If the points could pass their memory limit. So it is with the other three additions.
    pub fn push_back_a(&mut self, symbol: T) -> Result<(), Error> {
        let symbol = self.admit(symbol, self.len() + 2)?;
        let points = &mut self.points;
        let mut column = points.column(symbol);
        let mut left = self.columns.back().map_or(NIL, |last| last.head);
        points.pair(left, column.head);
        let mut matches = self.b.finger(symbol);
        // Each point moves up to the first match below the point above it, if that is higher.
        let mut row_above = RowOfB::MIN;
        loop {
            left = points[left].below;
            let row = matches.next_after(row_above).min(points[left].row);
            if row == RowOfB::MAX {
                break;
            }
            let tail = column.tail;
            let point = points.insert(&mut column, tail, row);
            points.pair(left, point);
            row_above = points[left].row;
        }
        self.columns.push_back(column);
        Ok(())
    }

    /// Puts `symbol` before A. Each column gains one point, until one gains none (Lemmas 1 to 3).
    ///
    /// # Errors
    /// As for [`IncrementalLcs::push_back_a`].
    pub fn push_front_a(&mut self, symbol: T) -> Result<(), Error> {
        let symbol = self.admit(symbol, self.columns.len() + 2)?;
        let points = &mut self.points;
        let mut first = points.column(symbol);
        let head = first.head;
        points.pair(head, self.columns.front().map_or(NIL, |column| column.head));
        let row = self.b.next_after(symbol, RowOfB::MIN);
        if row != RowOfB::MAX {
            let mut added = points.insert(&mut first, head, row);
            for column in &mut self.columns {
                let last = points[added];
                // In this column, the points that had the values of the added one and of the one above it.
                let above = points[last.above].right;
                let level = points[above].below;
                if points[level].row > last.row {
                    let point = points.insert(column, above, last.row);
                    points.pair(added, point);
                    added = point;
                    continue;
                }
                points.pair(added, level);
                let row = self.b.next_after(column.symbol, last.row).min(points[last.below].row);
                if row == RowOfB::MAX {
                    break;
                }
                added = points.insert(column, level, row);
                points.pair(last.below, added);
            }
        }
        self.columns.push_front(first);
        Ok(())
    }

    /// Puts `symbol` after B (Proposition 4).
    ///
    /// # Errors
    /// As for [`IncrementalLcs::push_back_a`].
    pub fn push_back_b(&mut self, symbol: T) -> Result<(), Error> {
        let symbol = self.admit(symbol, self.columns.len())?;
        let row = self.b.push_back(symbol);
        // Of the column before: its old value, and its new point if it gained one.
        let mut old_len = 0;
        let mut added = NIL;
        for column in &mut self.columns {
            let gains = column.len == old_len && (column.symbol == symbol || added != NIL);
            old_len = column.len;
            let point = if gains { self.points.insert(column, column.tail, row) } else { NIL };
            if added != NIL {
                self.points.pair(added, column.tail);
            }
            added = point;
        }
        Ok(())
    }

    /// Puts `symbol` before B. From its first match on, each column gains a point in the new row and loses at
    /// most one further down (Lemmas 5 to 8).
    ///
    /// # Errors
    /// As for [`IncrementalLcs::push_back_a`].
    pub fn push_front_b(&mut self, symbol: T) -> Result<(), Error> {
        let symbol = self.admit(symbol, self.columns.len())?;
        let row = self.b.push_front(symbol);
        let points = &mut self.points;
        let mut columns = self.columns.iter_mut().skip_while(|column| column.symbol != symbol);
        let Some(first) = columns.next() else { return Ok(()) };

        let mut top = points.insert(first, first.head, row);
        points.pair(points[points[first.head].left].below, top);
        // The row that the column before lost, and the point that was above it.
        let mut lost = points.remove_below(first, top).map(|row| (row, top));
        for column in columns {
            let point = points.insert(column, column.head, row);
            points.pair(top, point);
            top = point;
            let Some((lost_row, above_lost)) = lost else { continue };
            let mut above = points[above_lost].right;
            let level = points[above].below;
            // A match between the two rows has lifted this column's point of that value, or holds it in place.
            if points[level].row < lost_row || self.b.symbol_at(lost_row) == column.symbol {
                points.pair(points[above_lost].below, level);
                above = level;
            }
            lost = points.remove_below(column, above).map(|row| (row, above));
        }
        Ok(())
    }
}
