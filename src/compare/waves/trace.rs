//! Scripts by traceback through the waves, in O(k).

use super::lattice::{Cursor, LEFT, Lattice, RIGHT, Reach};
use crate::compare::{Metric, Script};

/// Reads points of ever earlier waves, each near the last, in O(1) a point.
struct Reader<'a> {
    lattice: &'a Lattice,
    /// A point and its wave, for the even and the odd lattice; Levenshtein waves need only the first.
    places: [(Cursor, usize); 2],
}

impl Reader<'_> {
    fn reach(&mut self, wave: usize, diagonal: isize) -> Option<Reach> {
        let (lattice, stride) = (self.lattice, self.lattice.stride());
        let spare = wave.checked_sub(diagonal.abs_diff(lattice.main_diagonal()))?;
        if spare % stride != 0 {
            return None;
        }
        let (cursor, from) = self.places[wave % stride];
        let side = if diagonal < cursor.diagonal { LEFT } else { RIGHT };
        let hops = diagonal.abs_diff(cursor.diagonal) / stride;
        let point = (0..hops).fold(cursor.point, |point, _| lattice[point].beside[side]);
        let point = (0..(from - wave) / stride).fold(point, |point, _| lattice[point].before);
        self.places[wave % stride] = (Cursor { point, diagonal }, wave);
        Some(lattice[point].reach)
    }
}

impl Lattice {
    /// A shortest script from the origin to the point at `row` and `column`, which is `distance` edits away.
    pub fn script(&self, row: isize, column: isize, distance: usize) -> Script {
        let mut places = [(self.anchors[0], 0); 2];
        for wave in distance.saturating_sub(2)..distance {
            places[wave % self.stride()] = (self.anchors[wave], wave);
        }
        let mut reader = Reader { lattice: self, places };
        let (mut diagonal, mut reach) = (column - row, row + column);
        let mut edits = Vec::with_capacity(distance);
        for wave in (0..distance).rev() {
            // Each kind of edit, as the rows and the columns it takes.
            let offer = |(rows, columns): (isize, isize)| {
                let start = reader.reach(wave, diagonal + rows - columns)? + rows + columns;
                Some((start.min(reach), rows, columns))
            };
            let kinds =
                [(1, 0), (0, 1), (1, 1)].into_iter().take(2 + usize::from(self.metric != Metric::Indel));
            let (start, rows, columns) = kinds.filter_map(offer).max().expect("a point has a predecessor");
            (diagonal, reach) = (diagonal + rows - columns, start - rows - columns);
            let x = ((reach - diagonal) / 2 - self.origin[0]) as usize;
            let y = ((reach + diagonal) / 2 - self.origin[1]) as usize;
            edits.push((x..x + rows as usize, y..y + columns as usize));
        }
        let mut script = Script::new(self.metric);
        edits.into_iter().rev().for_each(|(old, new)| script.push(old, new));
        script
    }
}
