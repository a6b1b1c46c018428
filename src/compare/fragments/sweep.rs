//! The row sweep that evaluates the recurrences of Lemmas 3.1 and 4.1.
//!
//! The start of a fragment is reached from one that precedes it, one to its left or one above it. The first
//! kind comes from the paper's staircase of columns. For the other two the paper takes the nearest fragment,
//! which is the best only when segments are free, and mends that with its "left influence" regions. Here a
//! range minimum over the fragments that cross the row serves all three costs.
//!
//! That is possible because "above" may be read loosely, as "starts on an earlier row and lies to the
//! right". Such a fragment may start beyond the target's column, but its formula is then still the cost of a
//! real path, the one to its start cut off at that column: a step back raises a cost by at most 1.

use std::collections::BTreeMap;

use super::minima::{Least, NO_PIECE, NONE, RangeMinima, lesser};

/// A fragment inside the rectangle, and the best way to it.
pub(super) struct Piece {
    pub x: isize,
    pub y: isize,
    pub len: isize,
    pub index: usize,
    /// The least cost of a path that ends with a segment of it. Before the sweep, the segment's own cost.
    pub cost: isize,
    /// The piece before it on that path; past the end if there is none.
    pub previous: usize,
}

impl Piece {
    pub fn new(x: usize, y: usize, len: usize, charged: bool, index: usize) -> Piece {
        Piece {
            x: x as isize,
            y: y as isize,
            len: len as isize,
            index,
            cost: charged.into(),
            previous: NO_PIECE,
        }
    }

    fn diagonal(&self) -> isize {
        self.y - self.x
    }

    /// Settles on the cheapest of `ways`, or on the way from the origin that uses no fragment.
    fn arrive(&mut self, ways: impl Iterator<Item = Least>) {
        let best = ways.fold(Least { value: self.x + self.y, piece: NO_PIECE }, lesser);
        self.cost += best.value;
        self.previous = best.piece;
    }
}

/// Up to this many pieces, trying every pair is faster than setting up the sweep.
const FEW: usize = 96;

/// Fills in the cost and the predecessor of `pieces`, which are sorted by row.
pub(super) fn link(pieces: &mut [Piece]) {
    if pieces.len() <= FEW { link_pairs(pieces) } else { sweep(pieces) }
}

fn link_pairs(pieces: &mut [Piece]) {
    for at in 0..pieces.len() {
        let (earlier, rest) = pieces.split_at_mut(at);
        let Piece { x, y, .. } = rest[0];
        rest[0].arrive(earlier.iter().enumerate().map(|(index, from)| {
            let used = from.len.min(x - from.x).min(y - from.y);
            Least { value: from.cost + (x - from.x) + (y - from.y) - 2 * used, piece: index }
        }));
    }
}

fn sweep(pieces: &mut [Piece]) {
    let by_end_row = order(pieces, |piece| piece.x + piece.len);
    let by_end_column = order(pieces, |piece| piece.y + piece.len);
    let column_rank = ranks(&by_end_column);
    let diagonal_rank = ranks(&order(pieces, Piece::diagonal));

    // The paper's Z values: of the pieces that cross the row, by diagonal; of those that have ended, by column.
    let mut left = RangeMinima::new(pieces.len());
    let mut right = RangeMinima::new(pieces.len());
    let mut ended = RangeMinima::new(pieces.len());
    let mut preceding = Staircase::default();

    let mut endings = by_end_row.iter().peekable();
    for at in 0..pieces.len() {
        let Piece { x, y, .. } = pieces[at];
        let diagonal = pieces[at].diagonal();
        // Pieces that have ended by this row move from the first two trees to the other two structures.
        while let Some(&(_, done)) = endings.next_if(|&&(row, done)| row <= x && done < at) {
            let piece = &pieces[done];
            left.set(diagonal_rank[done], NONE);
            right.set(diagonal_rank[done], NONE);
            ended.set(column_rank[done], Least { value: piece.cost + piece.diagonal(), piece: done });
            let value = piece.cost - piece.x - piece.y - 2 * piece.len;
            preceding.insert(piece.y + piece.len, Least { value, piece: done });
        }
        let rank = diagonal_rank[at];
        let beyond = by_end_column.partition_point(|&(column, _)| column <= y);
        // A Z value leaves out the part of a way's cost that depends only on the target.
        let with = |offset: isize, z: Least| Least { value: z.value + offset, ..z };
        let ways = [
            with(x + y, preceding.up_to(y)),
            with(diagonal, left.before(rank)),
            with(-diagonal, right.from(rank)),
            with(-diagonal, ended.from(beyond)),
        ];
        pieces[at].arrive(ways.into_iter());
        left.set(rank, Least { value: pieces[at].cost - diagonal, piece: at });
        right.set(rank, Least { value: pieces[at].cost + diagonal, piece: at });
    }
}

/// The keys of `pieces` with their indices, sorted.
fn order(pieces: &[Piece], key: impl Fn(&Piece) -> isize) -> Vec<(isize, usize)> {
    let mut order: Vec<_> = pieces.iter().map(key).zip(0..).collect();
    order.sort_unstable();
    order
}

fn ranks(order: &[(isize, usize)]) -> Vec<usize> {
    let mut ranks = vec![0; order.len()];
    for (rank, &(_, index)) in order.iter().enumerate() {
        ranks[index] = rank;
    }
    ranks
}

/// The paper's structure B: the columns at which the least Z so far falls.
#[derive(Default)]
struct Staircase {
    steps: BTreeMap<isize, Least>,
}

impl Staircase {
    fn up_to(&self, column: isize) -> Least {
        self.steps.range(..=column).next_back().map_or(NONE, |(_, &least)| least)
    }

    fn insert(&mut self, column: isize, least: Least) {
        if self.up_to(column).value <= least.value {
            return;
        }
        // Later steps that are no lower will never be the least again.
        while let Some((&next, step)) = self.steps.range(column..).next()
            && step.value >= least.value
        {
            self.steps.remove(&next);
        }
        self.steps.insert(column, least);
    }
}
