//! The waves of two sequences that grow at either end.

use std::collections::VecDeque;

use super::lattice::{A, B, END, Lattice, Reach, SlideGrid};
use crate::compare::{Error, Metric, Script};

/// The comparison of two sequences A and B up to a threshold k, kept up to date as either grows at either end.
///
/// A symbol at the back takes O(k) time. A symbol in front takes O(k) slides, and here a slide compares symbols
/// one by one, as the sequences are not known in advance: it takes constant time on average, but up to the length
/// of the sequences where they repeat themselves. The functions built on the waves, such as
/// [`all_matches`](crate::compare::all_matches), know their text and slide in constant time at worst.
/// The waves take 24(k + 2)² bytes, half as much for [`Metric::Indel`].
///
/// ```
/// use undula::compare::{Metric, Waves};
///
/// let mut waves = Waves::new(*b"ababbabb", *b"bababbab", Metric::Levenshtein, 3)?;
/// assert_eq!(waves.distance(), Some(2));
/// waves.push_front_b(b'b');
/// assert_eq!(waves.distance(), Some(3));
/// waves.push_front_b(b'x');
/// assert_eq!(waves.distance(), None);
/// # Ok::<(), undula::compare::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Waves<T> {
    sequences: Sequences<T>,
    lattice: Lattice,
}

/// A and B, with the position of the first symbol of each.
#[derive(Clone, Debug)]
struct Sequences<T> {
    symbols: [VecDeque<T>; 2],
    starts: [isize; 2],
}

impl<T> Sequences<T> {
    #[inline]
    fn get(&self, axis: usize, position: isize) -> Option<&T> {
        self.symbols[axis].get((position - self.starts[axis]) as usize)
    }

    fn ends(&self) -> [isize; 2] {
        [A, B].map(|axis| self.starts[axis] + self.symbols[axis].len() as isize)
    }

    fn push_front(&mut self, axis: usize, symbol: T) {
        self.symbols[axis].push_front(symbol);
        self.starts[axis] -= 1;
    }
}

impl<T: Eq> SlideGrid for Sequences<T> {
    #[inline]
    fn slide(&mut self, mut row: isize, mut column: isize) -> Reach {
        while let (Some(a), Some(b)) = (self.get(A, row), self.get(B, column)) {
            if a != b {
                return row + column;
            }
            row += 1;
            column += 1;
        }
        END
    }
}

impl<T: Eq> Waves<T> {
    /// Compares `a` with `b` up to `threshold` edits, by the greedy algorithm, in O(k²) slides.
    ///
    /// # Errors
    /// If the waves would pass [`MEMORY_LIMIT`](crate::compare::MEMORY_LIMIT), near a threshold of 6,600.
    pub fn new(
        a: impl IntoIterator<Item = T>,
        b: impl IntoIterator<Item = T>,
        metric: Metric,
        threshold: usize,
    ) -> Result<Waves<T>, Error> {
        let mut sequences =
            Sequences { symbols: [VecDeque::from_iter(a), VecDeque::from_iter(b)], starts: [0; 2] };
        let lattice = Lattice::new(&mut sequences, metric, [0; 2], threshold)?;
        Ok(Waves { sequences, lattice })
    }

    /// Puts `symbol` before A.
    pub fn push_front_a(&mut self, symbol: T) {
        self.sequences.push_front(A, symbol);
        self.lattice.prepend_to_a(&mut self.sequences);
    }

    /// Puts `symbol` before B.
    pub fn push_front_b(&mut self, symbol: T) {
        self.sequences.push_front(B, symbol);
        self.lattice.prepend_to_b(&mut self.sequences);
    }

    /// Puts `symbol` after A.
    pub fn push_back_a(&mut self, symbol: T) {
        self.push_back(A, symbol);
    }

    /// Puts `symbol` after B.
    pub fn push_back_b(&mut self, symbol: T) {
        self.push_back(B, symbol);
    }

    fn push_back(&mut self, axis: usize, symbol: T) {
        let matches = |position| self.sequences.get(1 - axis, position) == Some(&symbol);
        self.lattice.append(axis, self.sequences.ends(), matches);
        self.sequences.symbols[axis].push_back(symbol);
    }

    /// The largest distance that the waves can tell.
    pub fn threshold(&self) -> usize {
        self.lattice.threshold()
    }

    /// Changes the threshold, in O(k) slides for each wave added and O(k) time for each dropped.
    ///
    /// # Errors
    /// As for [`Waves::new`].
    pub fn set_threshold(&mut self, threshold: usize) -> Result<(), Error> {
        self.lattice.lower_threshold(threshold);
        self.lattice.raise_threshold(&mut self.sequences, threshold)
    }

    /// The distance between A and B, if it is within the threshold. Takes O(k) time.
    pub fn distance(&self) -> Option<usize> {
        let [row, column] = self.sequences.ends();
        self.lattice.distance(column - row, END)
    }

    /// The distance between the first `a_len` symbols of A and the first `b_len` of B, if there are as many and
    /// it is within the threshold. Takes O(k) time.
    pub fn prefix_distance(&self, a_len: usize, b_len: usize) -> Option<usize> {
        let Sequences { symbols: [a, b], starts } = &self.sequences;
        if a_len > a.len() || b_len > b.len() {
            return None;
        }
        let row = starts[A] + a_len as isize;
        let column = starts[B] + b_len as isize;
        self.lattice.distance(column - row, row + column)
    }

    /// A shortest script from A to B, if it is within the threshold. Takes O(k) time.
    pub fn script(&self) -> Option<Script> {
        let [row, column] = self.sequences.ends();
        Some(self.lattice.script(row, column, self.distance()?))
    }

    /// How many points have been computed, relinked or released so far: a measure of work that does not depend
    /// on the machine.
    pub fn steps(&self) -> u64 {
        self.lattice.steps
    }
}
