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

use super::minima::{Least, NONE, RangeMinima};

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
    pub fn new([x, y, len]: [usize; 3], charged: bool, index: usize) -> Piece {
        let (x, y, len) = (x as isize, y as isize, len as isize);
        Piece { x, y, len, index, cost: charged.into(), previous: usize::MAX }
    }

    fn diagonal(&self) -> isize {
        self.y - self.x
    }

    /// Settles on the cheapest of `ways`, or on the way from the origin that uses no fragment.
    fn arrive(&mut self, ways: impl Iterator<Item = Least>) {
        let cheaper = |best: Least, way: Least| if way.0 < best.0 { way } else { best };
        let (cost, previous) = ways.fold((self.x + self.y, usize::MAX), cheaper);
        (self.cost, self.previous) = (self.cost + cost, previous);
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
        let (x, y) = (rest[0].x, rest[0].y);
        rest[0].arrive(earlier.iter().enumerate().map(|(index, from)| {
            let used = from.len.min(x - from.x).min(y - from.y);
            (from.cost + (x - from.x) + (y - from.y) - 2 * used, index)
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
        let (x, y, diagonal) = (pieces[at].x, pieces[at].y, pieces[at].diagonal());
        while let Some(&(_, done)) = endings.next_if(|&&(row, done)| row <= x && done < at) {
            let piece = &pieces[done];
            left.set(diagonal_rank[done], NONE);
            right.set(diagonal_rank[done], NONE);
            ended.set(column_rank[done], (piece.cost + piece.diagonal(), done));
            preceding.insert(piece.y + piece.len, (piece.cost - piece.x - piece.y - 2 * piece.len, done));
        }
        let rank = diagonal_rank[at];
        let beyond = by_end_column.partition_point(|&(column, _)| column <= y);
        let ways = [
            (preceding.up_to(y), x + y),
            (left.before(rank), diagonal),
            (right.from(rank), -diagonal),
            (ended.from(beyond), -diagonal),
        ];
        pieces[at].arrive(ways.into_iter().map(|((z, from), offset)| (z + offset, from)));
        left.set(rank, (pieces[at].cost - diagonal, at));
        right.set(rank, (pieces[at].cost + diagonal, at));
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
    order.iter().enumerate().for_each(|(rank, &(_, index))| ranks[index] = rank);
    ranks
}

/// The paper's structure B: the columns at which the least Z so far falls.
#[derive(Default)]
struct Staircase(BTreeMap<isize, Least>);

impl Staircase {
    fn up_to(&self, column: isize) -> Least {
        self.0.range(..=column).next_back().map_or(NONE, |(_, &least)| least)
    }

    fn insert(&mut self, column: isize, value: Least) {
        if self.up_to(column).0 <= value.0 {
            return;
        }
        while let Some((&next, _)) = self.0.range(column..).next().filter(|(_, step)| step.0 >= value.0) {
            self.0.remove(&next);
        }
        self.0.insert(column, value);
    }
}
