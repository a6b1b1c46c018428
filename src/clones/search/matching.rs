//! Parameterized matches in Baker's sense: equal but for a one-to-one renaming of names and literals.
//!
//! Two stretches of one shape match if each name in them was last used equally far back, counting only uses inside
//! the stretches. So where two distances differ, no match can hold both that token and the nearer of the two uses.

use std::cmp::Ordering;
use std::hint::select_unpredictable;
use std::ops::Range;

use crate::clones::source::token::{BARRIER, Token, quick_hash};

/// `len` tokens from `a` on one side that correspond to those from `b` on the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Run {
    pub a: u32,
    pub b: u32,
    pub len: u32,
}

impl Run {
    pub fn new(a: usize, b: usize, len: usize) -> Self {
        Self { a: a as u32, b: b as u32, len: len as u32 }
    }

    pub fn in_a(self) -> Range<usize> {
        self.a as usize..(self.a + self.len) as usize
    }

    pub fn in_b(self) -> Range<usize> {
        self.b as usize..(self.b + self.len) as usize
    }

    pub fn diagonal(self) -> i64 {
        i64::from(self.b) - i64::from(self.a)
    }

    /// Whether `later`, which begins no earlier, lies on this run.
    pub fn reaches(self, later: Self) -> bool {
        self.diagonal() == later.diagonal() && later.in_a().end <= self.in_a().end
    }

    /// The part that lies within `in_a`.
    pub fn clipped(self, in_a: &Range<usize>) -> Option<Self> {
        let start = self.in_a().start.max(in_a.start);
        let end = self.in_a().end.min(in_a.end);
        (start < end).then(|| Self::new(start, start + self.b as usize - self.a as usize, end - start))
    }
}

/// How far back from two tokens of one shape a match may begin.
#[inline]
fn reach(a: Token, b: Token) -> usize {
    // 0, for never, wraps to further back than any use.
    let nearer = a.back.wrapping_sub(1).min(b.back.wrapping_sub(1));
    select_unpredictable(a.back == b.back, usize::MAX, nearer.into())
}

/// The length of the longest match at the start of both.
#[inline]
pub fn common_prefix(a: &[Token], b: &[Token]) -> usize {
    common_prefix_from(a, b, 0)
}

/// The same for two stretches whose first `known` tokens are taken to match.
#[inline]
fn common_prefix_from(a: &[Token], b: &[Token], known: usize) -> usize {
    for (at, (&a, &b)) in a.iter().zip(b).enumerate().skip(known) {
        if !a.same_shape(b) || reach(a, b) < at {
            return at;
        }
    }
    a.len().min(b.len())
}

/// How many different names and literals the match `run` renames.
pub fn renamed_in(a: &[Token], b: &[Token], run: Run) -> usize {
    // In a match, a name's first use on one side meets a first use on the other.
    let pairs = a[run.in_a()].iter().zip(&b[run.in_b()]).enumerate();
    pairs.filter(|&(at, (a, b))| a.symbol != b.symbol && !a.was_used_within(at)).count()
}

/// Baker's encoding of the token `at` tokens into a stretch.
#[inline]
fn encoded(token: Token, at: usize) -> u64 {
    let back = select_unpredictable(usize::from(token.back) <= at, token.back.into(), 0);
    // No processor can predict whether a name or a sign comes next. With branches, a search takes 2% longer.
    u64::from(token.shape) << 32 | u64::from(select_unpredictable(token.is_parameter(), back, token.symbol))
}

/// Equal for stretches that match.
pub fn renaming_hash(tokens: &[Token]) -> u64 {
    quick_hash(tokens.iter().enumerate().map(|(at, &token)| encoded(token, at)))
}

/// The order of Baker's parameterized suffixes: stretches that match far are neighbours in it.
/// Their first `known` tokens are not looked at.
pub fn order(a: &[Token], b: &[Token], known: usize) -> Ordering {
    let at = common_prefix_from(a, b, known);
    match (a.get(at), b.get(at)) {
        // A barrier matches nothing, but a sort needs each stretch to equal itself.
        (Some(a), Some(b)) if a.shape == BARRIER && b.shape == BARRIER => Ordering::Equal,
        (a, b) => a.map(|&token| encoded(token, at)).cmp(&b.map(|&token| encoded(token, at))),
    }
}

/// Calls `found` with every maximal match that holds `seed` and lies within `bounds` on the first side. There can be
/// several, as a match may reach further right by giving up its left end.
pub fn maximal_around(
    a: &[Token],
    b: &[Token],
    seed: Run,
    bounds: &Range<usize>,
    mut found: impl FnMut(Run),
) {
    let shift = seed.diagonal() as isize;
    let partner = |at: usize| b.get(at.wrapping_add_signed(shift)).copied().filter(|&b| a[at].same_shape(b));
    // The earliest start of a match that holds the token `at`.
    let floor_at = |at: usize, partner: Token| at.saturating_sub(reach(a[at], partner));
    let run =
        |range: Range<usize>| Run::new(range.start, range.start.wrapping_add_signed(shift), range.len());
    let Range { mut start, mut end } = seed.in_a();
    let mut floor = bounds.start;
    for at in start..end {
        let Some(partner) = partner(at) else { return };
        floor = floor.max(floor_at(at, partner));
    }
    if floor > start {
        // The seeds only have the same hash.
        return;
    }
    while start > floor
        && let Some(partner) = partner(start - 1)
    {
        start -= 1;
        floor = floor.max(floor_at(start, partner));
    }
    while end < bounds.end
        && let Some(partner) = partner(end)
    {
        let floor = floor_at(end, partner);
        if floor > seed.a as usize {
            break;
        }
        if floor > start {
            // This token fits only a match that starts later, so the present one is maximal.
            found(run(start..end));
            start = floor;
        }
        end += 1;
    }
    found(run(start..end));
}

pub fn longest_around(a: &[Token], b: &[Token], seed: Run, bounds: &Range<usize>) -> Option<Run> {
    let mut longest = None::<Run>;
    maximal_around(a, b, seed, bounds, |run| {
        if longest.is_none_or(|longest| run.len > longest.len) {
            longest = Some(run);
        }
    });
    longest
}
