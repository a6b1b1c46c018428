//! Alignment from given matches, after Baker and Giancarlo, "Sparse Dynamic Programming for Longest Common
//! Subsequence from Fragments" (2002).
//!
//! The sequences themselves are never read, so a "match" can be anything the caller likes, such as equal
//! up to renaming. By the paper's Lemma 2.1 some best path enters every fragment it uses at the start, so only
//! the cost of reaching each start is computed.

mod maximal;
mod minima;
mod sweep;

use super::script::{KeptRun, Script};
pub use maximal::{lcs_from_matches, maximal_matches};

/// A claim that `len` symbols from `x` in the first sequence match those from `y` in the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Fragment {
    /// Where it starts in the first sequence, from zero.
    pub x: usize,
    /// Where it starts in the second sequence, from zero.
    pub y: usize,
    /// How many symbols match.
    pub len: usize,
    /// Whether the match is inexact. Only [`FragmentCost::Renamed`] looks at this.
    pub renamed: bool,
}

impl Fragment {
    /// An exact match.
    pub const fn new(x: usize, y: usize, len: usize) -> Fragment {
        Fragment { x, y, len, renamed: false }
    }

    /// The same fragment, marked as inexact or as exact.
    #[must_use]
    pub const fn with_renamed(self, renamed: bool) -> Fragment {
        Fragment { renamed, ..self }
    }
}

/// What it costs to use a segment of a fragment, whatever its length. A symbol left out always costs 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FragmentCost {
    /// Nothing: as many symbols as possible are matched.
    Free,
    /// 1: fewer, longer segments are preferred.
    Unit,
    /// Nothing for an exact fragment, 1 for a renamed one.
    Renamed,
}

impl FragmentCost {
    fn charges(self, fragment: &Fragment) -> bool {
        match self {
            FragmentCost::Free => false,
            FragmentCost::Unit => true,
            FragmentCost::Renamed => fragment.renamed,
        }
    }
}

/// The part of a fragment that an alignment uses. It always starts where the fragment does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Segment {
    /// Where it starts in the first sequence.
    pub x: usize,
    /// Where it starts in the second sequence.
    pub y: usize,
    /// How many symbols it matches; never zero.
    pub len: usize,
    /// The index of its fragment in the slice given to [`align_fragments`].
    pub fragment: usize,
}

/// A cheapest way through two sequences along given fragments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alignment {
    segments: Vec<Segment>,
    cost: usize,
    x_len: usize,
    y_len: usize,
}

impl Alignment {
    /// The symbols of both sequences that are left out, plus the cost of the segments.
    pub fn cost(&self) -> usize {
        self.cost
    }

    /// The segments used, in order. They overlap in neither sequence.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// The number of symbols matched in each sequence.
    pub fn matched(&self) -> usize {
        self.segments.iter().map(|segment| segment.len).sum()
    }

    /// The gaps between the segments as a script. It does not claim to be minimal, as it knows only the
    /// matches it was given.
    pub fn script(&self) -> Script {
        let runs = self.segments.iter().map(|segment| KeptRun {
            old_start: segment.x,
            new_start: segment.y,
            len: segment.len,
        });
        let mut script = Script::keeping(runs, self.x_len, self.y_len);
        script.minimal = false;
        script
    }
}

/// Aligns a sequence of `x_len` symbols with one of `y_len` at least cost, matching only along `fragments`.
///
/// Fragments may come in any order, overlap and touch, and may be used in part. What lies outside the
/// sequences is ignored. Takes O(M log M) time and O(M) space for M fragments, whatever the lengths.
///
/// ```
/// use undula::compare::{Fragment, FragmentCost, align_fragments};
///
/// // CDABAC and ABCABBA share AB, AB and BA.
/// let fragments = [Fragment::new(2, 0, 2), Fragment::new(2, 3, 2), Fragment::new(3, 5, 2)];
/// assert_eq!(align_fragments(6, 7, &fragments, FragmentCost::Free).cost(), 7);
/// assert_eq!(align_fragments(6, 7, &fragments, FragmentCost::Unit).cost(), 9);
/// ```
///
/// # Panics
/// If a length exceeds `isize::MAX / 4`.
pub fn align_fragments(x_len: usize, y_len: usize, fragments: &[Fragment], cost: FragmentCost) -> Alignment {
    assert!(x_len.max(y_len) <= isize::MAX as usize / 4, "the sequences are too long to align");
    let mut pieces = Vec::with_capacity(fragments.len() + 1);
    for (index, fragment) in fragments.iter().enumerate() {
        let len = fragment.len.min(x_len.saturating_sub(fragment.x)).min(y_len.saturating_sub(fragment.y));
        if len > 0 {
            pieces.push(sweep::Piece::new(fragment.x, fragment.y, len, cost.charges(fragment), index));
        }
    }
    pieces.sort_unstable_by_key(|piece| (piece.x, piece.y, piece.index));
    // The far corner is reached like the start of one more fragment.
    pieces.push(sweep::Piece::new(x_len, y_len, 0, false, fragments.len()));
    sweep::link(&mut pieces);

    let corner = &pieces[pieces.len() - 1];
    let mut segments = Vec::new();
    // Going back, each piece is used only as far as the start of the one after it.
    let mut x = corner.x;
    let mut y = corner.y;
    let mut previous = corner.previous;
    while let Some(piece) = pieces.get(previous) {
        let len = piece.len.min(x - piece.x).min(y - piece.y);
        if len > 0 {
            segments.push(Segment {
                x: piece.x as usize,
                y: piece.y as usize,
                len: len as usize,
                fragment: piece.index,
            });
        }
        x = x.min(piece.x);
        y = y.min(piece.y);
        previous = piece.previous;
    }
    segments.reverse();
    Alignment { segments, cost: corner.cost as usize, x_len, y_len }
}
