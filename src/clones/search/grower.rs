//! Grows a match into a near copy.
//!
//! From each end of the match a walk looks a few lines ahead for fragments that fit the renaming so far, and goes on
//! while they earn more than the gaps before them cost. Baker and Giancarlo's LCS from Fragments then picks the best
//! chain through all the fragments that the walks met.

use std::ops::{Add, Range};

use super::chain::Chain;
use super::matching::Run;
use super::renaming::{Pairing, Renaming};
use crate::clones::source::token::Token;
use crate::compare::{Fragment, FragmentCost, align_fragments};

/// The longest gap in tokens: about five lines.
const LONGEST_GAP: usize = 48;
/// A fragment begins with this many tokens of equal shape. With 4, walks were 27% of a search of C code, and
/// with 7 they are 19%, for a third of a point of recall.
const LEAD: usize = 7;
/// Fragments that compete to continue a chain are judged on this many tokens.
const PROBE: usize = 32;
/// A fragment must score as much as its lead would if that were all keywords and operators.
const LEAST_FRAGMENT_SCORE: i32 = LEAD as i32;
/// A walk gives up when its score falls this far below its best.
const PATIENCE: i32 = 10;
/// What any gap costs, before its length is counted.
const GAP_OPENING: i32 = 4;

/// Once a fragment is found, only those after a gap at most this much longer are looked at.
const RIVAL_REACH: usize = 13;

/// A number of tokens on each side.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Offset {
    a: usize,
    b: usize,
}

impl Offset {
    fn both(tokens: usize) -> Self {
        Self { a: tokens, b: tokens }
    }
}

impl Add for Offset {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { a: self.a + other.a, b: self.b + other.b }
    }
}

/// A long gap costs little more than a short one: either is one edit to the person who made it.
fn gap_cost(gap: Offset) -> i32 {
    GAP_OPENING + gap.a.max(gap.b) as i32 / 3
}

/// What two names or literals in corresponding places earn. Equal keywords and operators earn 1.
fn score(token: Token, partner: Token, pairing: Pairing) -> i32 {
    match pairing {
        Pairing::Agreed => 2,
        // An old name kept may be a slip, even as the last token of a copy.
        _ if token.symbol == partner.symbol => 0,
        // All rows of a table have one shape, so only their spelling is evidence.
        _ if token.in_table() => -6,
        Pairing::Renamed => -2,
        Pairing::Conflict => -3,
    }
}

/// The best-scoring start of a diagonal.
#[derive(Clone, Copy, Default)]
struct Stretch {
    score: i32,
    len: usize,
}

/// The tokens on both sides beyond one end of a match, numbered outwards.
struct Beyond<'a, const FORWARD: bool> {
    a: &'a [Token],
    b: &'a [Token],
}

impl<const FORWARD: bool> Beyond<'_, FORWARD> {
    #[inline]
    fn nth(side: &[Token], offset: usize) -> Token {
        side[if FORWARD { offset } else { side.len() - 1 - offset }]
    }

    #[inline]
    fn tokens_at(&self, at: Offset) -> (Token, Token) {
        (Self::nth(self.a, at.a), Self::nth(self.b, at.b))
    }

    /// Goes along the diagonal from `from` while the shapes agree, for `most` tokens at most.
    #[inline]
    fn follow(&self, from: Offset, most: usize, mut pair: impl FnMut(Token, Token) -> Pairing) -> Stretch {
        let mut total = 0;
        let mut best = Stretch::default();
        for step in 0..most.min(self.a.len() - from.a).min(self.b.len() - from.b) {
            let (a, b) = self.tokens_at(from + Offset::both(step));
            if !a.same_shape(b) || total < best.score - PATIENCE {
                break;
            }
            total += if a.is_parameter() { score(a, b, pair(a, b)) } else { 1 };
            if total >= best.score {
                best = Stretch { score: total, len: step + 1 };
            }
        }
        best
    }

    /// The shapes of the tokens from `from` on that a gap and a lead could take up, and how many there are.
    #[inline]
    fn shapes(side: &[Token], from: usize) -> ([u8; 64], usize) {
        let count = (LONGEST_GAP + LEAD).min(side.len() - from);
        let mut shapes = [0; 64];
        if FORWARD {
            for (shape, token) in shapes.iter_mut().zip(&side[from..from + count]) {
                *shape = token.shape;
            }
        } else {
            let end = side.len() - from;
            for (shape, token) in shapes.iter_mut().zip(side[end - count..end].iter().rev()) {
                *shape = token.shape;
            }
        }
        (shapes, count)
    }

    /// Calls `found` with each gap after `from` that leads to the start of a fragment, the nearest on the first side
    /// first. It returns how long a gap may still be of interest.
    fn gaps(&self, from: Offset, mut found: impl FnMut(Offset) -> usize) {
        let (in_a, count_a) = Self::shapes(self.a, from.a);
        let (in_b, count_b) = Self::shapes(self.b, from.b);
        // For each shape, the offsets on the second side that have it, as bits.
        let mut places = [0u64; 256];
        for (offset, &shape) in in_b[..count_b].iter().enumerate() {
            places[usize::from(shape)] |= 1 << offset;
        }
        let places_of = |offset: usize| places[usize::from(in_a[offset])];
        let mut longest = LONGEST_GAP;
        // The gaps on the second side whose fragments were reported with a shorter gap. No gap at all is one of them.
        let mut continued = 1;
        for gap_a in 0..(count_a + 1).saturating_sub(LEAD) {
            if gap_a > longest {
                break;
            }
            let leads = (0..LEAD).fold(u64::MAX, |leads, step| leads & places_of(gap_a + step) >> step);
            let mut starts = leads & !continued;
            continued = leads << 1;
            while starts != 0 {
                let gap_b = starts.trailing_zeros() as usize;
                starts &= starts - 1;
                if gap_b <= longest {
                    longest = found(Offset { a: gap_a, b: gap_b });
                }
            }
        }
    }

    fn is_verbatim(&self, from: Offset, len: usize) -> bool {
        (0..len).map(|step| self.tokens_at(from + Offset::both(step))).all(|(a, b)| a.symbol == b.symbol)
    }

    /// The best gap to go on by from `at`. Every fragment that was a candidate is added to `fragments`.
    fn best_gap(&self, at: Offset, renaming: &Renaming, fragments: &mut Vec<Run>) -> Option<Offset> {
        // Within a table any row has the right shape, so only one that is spelt the same will do to go on from.
        let is_in_table =
            (at.a..self.a.len()).step_by(LEAD).take(3).all(|offset| Self::nth(self.a, offset).in_table());
        let mut best = None;
        let mut best_merit = i32::MIN;
        let mut longest = LONGEST_GAP;
        self.gaps(at, |gap| {
            let from = at + gap;
            let probe = self.follow(from, PROBE, |a, b| renaming.judge(a, b));
            let is_same_row = || probe.len == PROBE && self.is_verbatim(from, PROBE);
            if probe.score >= LEAST_FRAGMENT_SCORE && (!is_in_table || is_same_row()) {
                fragments.push(Run::new(from.a, from.b, probe.len));
                // The gap counts twice: a long fragment far off must not win over an adequate one close by.
                let merit = probe.score - 2 * gap_cost(gap);
                if merit > best_merit {
                    best_merit = merit;
                    best = Some(gap);
                    longest = gap.a.max(gap.b) + RIVAL_REACH;
                }
            }
            longest
        });
        best
    }

    /// Adds the fragments met, in outward offsets, and returns how far the best walk reached. The first fragment
    /// continues the match without a gap, and may be empty.
    fn walk(&self, renaming: &mut Renaming, fragments: &mut Vec<Run>) -> Offset {
        let mut at = Offset::default();
        let mut total = 0;
        let mut best_total = 0;
        let mut reached = at;
        loop {
            let stretch = self.follow(at, usize::MAX, |a, b| renaming.learn(a, b));
            fragments.push(Run::new(at.a, at.b, stretch.len));
            at = at + Offset::both(stretch.len);
            total += stretch.score;
            if total >= best_total {
                best_total = total;
                reached = at;
            }
            if total < best_total - PATIENCE {
                return reached;
            }
            let Some(gap) = self.best_gap(at, renaming, fragments) else { return reached };
            at = at + gap;
            total -= gap_cost(gap);
        }
    }
}

/// Lengthens `fragment` at both ends over tokens that are spelt the same.
fn extend_verbatim(fragment: &mut Fragment, a: &[Token], b: &[Token]) {
    let is_same = |(a, b): &(&Token, &Token)| a.same_shape(**b) && a.symbol == b.symbol;
    let Fragment { x, y, len, .. } = *fragment;
    // A fragment met past the end of the best walk lies outside both slices.
    let (Some(a_after), Some(b_after)) = (a.get(x + len..), b.get(y + len..)) else { return };
    let before = a[..x].iter().rev().zip(b[..y].iter().rev()).take_while(is_same).count();
    let after = a_after.iter().zip(b_after).take_while(is_same).count();
    *fragment = Fragment::new(x - before, y - before, before + len + after);
}

/// Keeps its memory from one match to the next.
#[derive(Default)]
pub struct Grower {
    pub renaming: Renaming,
    met_ahead: Vec<Run>,
    met_behind: Vec<Run>,
}

impl Grower {
    fn learn_renaming(&mut self, a: &[Token], b: &[Token]) {
        self.renaming.clear();
        for (at, (&a, &b)) in a.iter().zip(b).enumerate() {
            // The anchor is a parameterized match, so later uses of a name agree with the first.
            if a.is_parameter() && !a.was_used_within(at) {
                self.renaming.learn(a, b);
            }
        }
    }

    /// Grows the match `anchor` within `bounds` on the first side. Returns it unchanged if it does not reach `least`
    /// tokens.
    pub fn grow(
        &mut self,
        a: &[Token],
        b: &[Token],
        anchor: Run,
        bounds: &Range<usize>,
        least: usize,
    ) -> Chain {
        self.learn_renaming(&a[anchor.in_a()], &b[anchor.in_b()]);
        let (in_a, in_b) = (anchor.in_a(), anchor.in_b());
        self.met_ahead.clear();
        self.met_behind.clear();
        let after = Beyond::<true> { a: &a[in_a.end..bounds.end], b: &b[in_b.end..] };
        let ahead = after.walk(&mut self.renaming, &mut self.met_ahead);
        let before = Beyond::<false> { a: &a[bounds.start..in_a.start], b: &b[..in_b.start] };
        let behind = before.walk(&mut self.renaming, &mut self.met_behind);
        let size = behind + Offset::both(in_a.len()) + ahead;
        if size.a.min(size.b) < least {
            return Chain::whole(anchor);
        }

        let origin = Offset { a: in_a.start - behind.a, b: in_b.start - behind.b };
        let unbroken = self.met_behind[0].len + anchor.len + self.met_ahead[0].len;
        if size == Offset::both(unbroken as usize) {
            return Chain::whole(Run::new(origin.a, origin.b, size.a));
        }
        let mut fragments = self.fragments(behind, in_a.len());
        // The anchor may be a chance match beside a long copy, which the walks then met on both sides of it.
        if let Some(longest) = fragments.iter_mut().max_by_key(|fragment| fragment.len) {
            extend_verbatim(longest, &a[origin.a..][..size.a], &b[origin.b..][..size.b]);
        }
        let alignment = align_fragments(size.a, size.b, &fragments, FragmentCost::Unit);
        let segments = alignment.segments().iter();
        Chain::new(segments.map(|part| Run::new(origin.a + part.x, origin.b + part.y, part.len)).collect())
    }

    /// The anchor and all that the walks met, counted from the furthest point that the backward walk reached.
    fn fragments(&self, behind: Offset, anchor_len: usize) -> Vec<Fragment> {
        let mut fragments = Vec::with_capacity(self.met_behind.len() + self.met_ahead.len());
        for run in &self.met_behind[1..] {
            let (end_a, end_b) = (run.in_a().end, run.in_b().end);
            if end_a <= behind.a && end_b <= behind.b {
                fragments.push(Fragment::new(behind.a - end_a, behind.b - end_b, run.len as usize));
            }
        }
        let head = self.met_behind[0].len as usize;
        let tail = self.met_ahead[0].len as usize;
        fragments.push(Fragment::new(behind.a - head, behind.b - head, head + anchor_len + tail));
        let end = behind + Offset::both(anchor_len);
        for run in &self.met_ahead[1..] {
            fragments.push(Fragment::new(end.a + run.a as usize, end.b + run.b as usize, run.len as usize));
        }
        fragments
    }
}
