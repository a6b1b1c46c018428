//! Scripts by traceback through the waves, in O(k).

use super::lattice::{A, B, Cursor, LEFT, Lattice, RIGHT, Reach};
use crate::compare::{Hunk, Metric, Script};

/// Reads points of ever earlier waves, each near the last, in O(1) a point.
struct Reader<'a> {
    lattice: &'a Lattice,
    /// The last point read in the even and in the odd lattice; Levenshtein waves need only the first.
    places: [WaveCursor; 2],
}

#[derive(Clone, Copy)]
struct WaveCursor {
    cursor: Cursor,
    wave: usize,
}

impl Reader<'_> {
    fn reach(&mut self, wave: usize, diagonal: isize) -> Option<Reach> {
        let lattice = self.lattice;
        let stride = lattice.stride();
        let spare = wave.checked_sub(diagonal.abs_diff(lattice.main_diagonal()))?;
        if spare % stride != 0 {
            return None;
        }
        let place = &mut self.places[wave % stride];
        // Along the later wave first: it is the wider, so it is sure to have the diagonal.
        let side = if diagonal < place.cursor.diagonal { LEFT } else { RIGHT };
        let mut point =
            lattice.walk(place.cursor.point, side, diagonal.abs_diff(place.cursor.diagonal) / stride);
        for _ in 0..(place.wave - wave) / stride {
            point = lattice[point].before;
        }
        *place = WaveCursor { cursor: Cursor { point, diagonal }, wave };
        Some(lattice[point].reach)
    }
}

/// A kind of edit, as the rows and the columns that it takes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Move {
    rows: isize,
    columns: isize,
}

const DELETE: Move = Move { rows: 1, columns: 0 };
const INSERT: Move = Move { rows: 0, columns: 1 };
const REPLACE: Move = Move { rows: 1, columns: 1 };

impl Lattice {
    /// A shortest script from the origin to the point at `row` and `column`, which is `distance` edits away.
    pub fn script(&self, row: isize, column: isize, distance: usize) -> Script {
        let mut places = [WaveCursor { cursor: self.anchors[0], wave: 0 }; 2];
        for wave in distance.saturating_sub(2)..distance {
            places[wave % self.stride()] = WaveCursor { cursor: self.anchors[wave], wave };
        }
        let mut reader = Reader { lattice: self, places };
        let moves: &[Move] = match self.metric {
            Metric::Levenshtein => &[DELETE, INSERT, REPLACE],
            Metric::Indel => &[DELETE, INSERT],
        };
        let mut diagonal = column - row;
        let mut reach = row + column;
        let mut edits = Vec::with_capacity(distance);
        for wave in (0..distance).rev() {
            // The edit that ends furthest along the diagonal is the one from which the path slid here.
            let offer = |&edit: &Move| {
                let source = reader.reach(wave, diagonal + edit.rows - edit.columns)?;
                Some((reach.min(source + edit.rows + edit.columns), edit))
            };
            let (end, Move { rows, columns }) =
                moves.iter().filter_map(offer).max().expect("a point has a predecessor");
            diagonal += rows - columns;
            reach = end - rows - columns;
            let x = ((reach - diagonal) / 2 - self.origin[A]) as usize;
            let y = ((reach + diagonal) / 2 - self.origin[B]) as usize;
            edits.push(Hunk { old: x..x + rows as usize, new: y..y + columns as usize });
        }
        Script::from_traceback(self.metric, edits)
    }
}
