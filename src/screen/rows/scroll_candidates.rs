//! Finds by how many rows things have probably moved.
//!
//! Every eight-column piece of a changed row votes for the distance to an old row that has the same piece in the
//! same columns. Pieces, not whole rows, so a row with a new line number or a pane beside it still votes.

use crate::screen::model::cell::HASH_MULTIPLIER;
use crate::screen::model::digest::PIECE_COLS;
use crate::screen::model::row::GridRow;

/// Each costs a pass over the rows. On the benchmark's traces, 14 saves no byte and 4 costs `top_table` 2%.
pub(super) const MOST_DISTANCES: usize = 8;
/// Rows too short or too much alike to vote most often move by one, so these are tried without votes. Otherwise,
/// scrolling rows such as `}` and `ok` takes nine times the bytes.
const USUAL_DISTANCES: [isize; 2] = [1, -1];
/// A distance with less than this fraction of the leader's votes is taken for chance, unless it has several.
const CHANCE_SHARE: u32 = 8;
const SEVERAL_VOTES: u32 = 6;
const LEAST_VOTES: u32 = 2;
/// When a distance has this many votes, the rows are telling enough, and no distance is tried without votes.
const LANDSLIDE: u32 = 32;
/// Four slots a piece make collisions rare. A collision only loses a vote.
const SLOTS_PER_PIECE: usize = 4;
const MOST_SLOTS: usize = 1 << 16;

#[derive(Debug, Default)]
pub(super) struct ScrollCandidates {
    /// By hash of a piece and its column, an old row that has it.
    rows_by_piece: Vec<u16>,
    /// By distance, with no distance in the middle.
    votes: Vec<u32>,
    /// Old row less new row, likeliest first.
    pub distances: Vec<isize>,
}

impl ScrollCandidates {
    pub fn resize(&mut self, cols: usize, rows: usize) {
        let slots = SLOTS_PER_PIECE * cols * rows / PIECE_COLS;
        self.rows_by_piece.resize(slots.next_power_of_two().clamp(2, MOST_SLOTS), 0);
        self.votes.resize(2 * rows, 0);
        self.distances.reserve(MOST_DISTANCES);
    }

    pub fn find(&mut self, shown: &[GridRow], wanted: &[GridRow]) {
        self.count_votes(shown, wanted);
        self.distances.clear();
        let most_votes = self.votes.iter().copied().max().unwrap_or(0);
        let enough = (most_votes / CHANCE_SHARE).clamp(LEAST_VOTES, SEVERAL_VOTES);
        while self.distances.len() < MOST_DISTANCES - USUAL_DISTANCES.len() {
            let leader = (0..self.votes.len()).max_by_key(|&index| self.votes[index]);
            let Some(leader) = leader.filter(|&index| self.votes[index] >= enough) else { break };
            self.votes[leader] = 0;
            self.distances.push(leader as isize - shown.len() as isize);
        }
        if most_votes >= LANDSLIDE {
            return;
        }
        for distance in USUAL_DISTANCES {
            if !self.distances.contains(&distance) {
                self.distances.push(distance);
            }
        }
    }

    fn count_votes(&mut self, shown: &[GridRow], wanted: &[GridRow]) {
        let unused_bits = u64::BITS - self.rows_by_piece.len().ilog2();
        let slot = |index: usize, piece: u64| {
            // The index goes into the middle of the word, so that the product spreads it over the top bits.
            let key = piece ^ (index as u64) << 29;
            (key.wrapping_mul(HASH_MULTIPLIER) >> unused_bits) as usize
        };
        for (row, (old, new)) in shown.iter().zip(wanted).enumerate() {
            for (index, piece) in changed_pieces(old, new) {
                self.rows_by_piece[slot(index, piece)] = row as u16;
            }
        }
        self.votes.fill(0);
        for (row, (old, new)) in shown.iter().zip(wanted).enumerate() {
            for (index, piece) in changed_pieces(new, old) {
                // The table is never cleared. That does no harm, since a hit is checked against the row it names.
                let source = usize::from(self.rows_by_piece[slot(index, piece)]);
                if shown.get(source).is_some_and(|source| source.digest.piece(index) == piece) {
                    self.votes[shown.len() + source - row] += 1;
                }
            }
        }
    }
}

/// The pieces of `row` that are not blank and that `other` lacks, each with its index.
fn changed_pieces(row: &GridRow, other: &GridRow) -> impl Iterator<Item = (usize, u64)> {
    let count = if row.looks_like(other) { 0 } else { row.cells.len().div_ceil(PIECE_COLS) };
    let pieces = (0..count).map(|index| (index, row.digest.piece(index)));
    pieces.filter(|&(index, piece)| piece != 0 && piece != other.digest.piece(index))
}
