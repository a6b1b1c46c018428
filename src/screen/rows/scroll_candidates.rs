//! Finds by how many rows things have probably moved.
//!
//! Every eight-column piece of a changed row votes for the distance to an old row that has the same piece in the
//! same columns. Pieces, not whole rows, so a row with a new line number or a pane beside it still votes.

use crate::screen::model::row::Row;

/// Each costs a pass over the rows. On the benchmark's traces, 14 saves no byte and 4 costs `top_table` 2%.
pub(crate) const MOST_DISTANCES: usize = 8;
/// A distance with less than this fraction of the leader's votes is taken for chance, unless it has several.
const CHANCE_SHARE: u32 = 8;
const SEVERAL_VOTES: u32 = 6;

#[derive(Debug, Default)]
pub(crate) struct Distances {
    /// By hash of a piece and its column, an old row that has it.
    rows_by_piece: Vec<u16>,
    votes: Vec<u32>,
    /// Old row less new row, likeliest first.
    pub likely: Vec<isize>,
}

impl Distances {
    pub fn resize(&mut self, cols: usize, rows: usize) {
        self.rows_by_piece.resize((cols * rows / 2).next_power_of_two().clamp(2, 1 << 16), 0);
        self.votes.resize(2 * rows, 0);
        self.likely.reserve(MOST_DISTANCES);
    }

    /// Stale entries of the table do no harm, since a hit is checked against the row it names.
    pub fn find(&mut self, shown: &[Row], wanted: &[Row]) {
        let rows = shown.len();
        let unused_bits = 64 - self.rows_by_piece.len().ilog2();
        let slot = |index: usize, piece: u64| {
            ((piece ^ (index as u64) << 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> unused_bits) as usize
        };
        for (row, (old, new)) in shown.iter().zip(wanted).enumerate() {
            for (index, piece) in changed_pieces(old, new) {
                self.rows_by_piece[slot(index, piece)] = row as u16;
            }
        }
        self.votes.fill(0);
        for (row, (old, new)) in shown.iter().zip(wanted).enumerate() {
            for (index, piece) in changed_pieces(new, old) {
                let source = usize::from(self.rows_by_piece[slot(index, piece)]);
                if shown.get(source).is_some_and(|source| source.sketch.word(index) == piece) {
                    self.votes[rows + source - row] += 1;
                }
            }
        }
        self.likely.clear();
        let least = (self.votes.iter().max().unwrap_or(&0) / CHANCE_SHARE).clamp(2, SEVERAL_VOTES);
        while self.likely.len() < MOST_DISTANCES - 2 {
            let leader = self
                .votes
                .iter_mut()
                .enumerate()
                .filter(|(_, votes)| **votes >= least)
                .max_by_key(|(_, votes)| **votes);
            let Some((index, votes)) = leader else { break };
            *votes = 0;
            self.likely.push(index as isize - rows as isize);
        }
        // Rows too short or too much alike to vote most often move by one.
        for distance in [1, -1] {
            if !self.likely.contains(&distance) {
                self.likely.push(distance);
            }
        }
    }
}

/// The pieces of `row` that are not blank and that `other` lacks.
fn changed_pieces(row: &Row, other: &Row) -> impl Iterator<Item = (usize, u64)> {
    let length = if row.cells == other.cells { 0 } else { row.cells.len() };
    let pieces = (0..length.div_ceil(8)).map(|index| (index, row.sketch.word(index)));
    pieces.filter(|&(index, piece)| piece != 0 && piece != other.sketch.word(index))
}
