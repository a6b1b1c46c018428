//! Grows a match into a near copy.
//!
//! From each end of the match a walk looks a few lines ahead for fragments that fit the renaming so far, and goes on
//! while they earn more than the gaps before them cost. Baker and Giancarlo's LCS from Fragments then picks the best
//! chain through all the fragments that the walks met.

use std::ops::Range;

use super::matching::Run;
use super::renaming::{Pairing, Renaming};
use crate::clones::token::Token;
use crate::compare::{Fragment, FragmentCost, align_fragments};

/// The longest gap in tokens: about five lines.
const LONGEST_GAP: usize = 48;
/// A fragment begins with this many tokens of equal shape. With 4, walks were 27% of a search of C code, and
/// with 7 they are 19%, for a third of a point of recall.
const LEAD: usize = 7;
/// Fragments that compete to continue a chain are judged on this many tokens.
const PROBE: usize = 32;
const LEAST_FRAGMENT_SCORE: i32 = 7;
/// A walk gives up when its score falls this far below its best.
const PATIENCE: i32 = 10;

fn gap_cost(skipped: (usize, usize)) -> i32 {
    4 + skipped.0.max(skipped.1) as i32 / 3
}

fn score(token: Token, partner: Token, pairing: Pairing) -> i32 {
    match pairing {
        Pairing::Agreed => 2,
        // An old name kept may be a slip, even as the last token of a copy.
        _ if token.symbol == partner.symbol => 0,
        _ if token.in_table() => -6,
        Pairing::Renamed => -2,
        Pairing::Conflict => -3,
    }
}

/// Runs in order, overlapping on neither side. Never empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Chain(Vec<Run>);

impl Chain {
    pub fn whole(run: Run) -> Self {
        Self(vec![run])
    }

    pub fn runs(&self) -> &[Run] {
        &self.0
    }

    pub fn in_a(&self) -> Range<usize> {
        self.0[0].in_a().start..self.0[self.0.len() - 1].in_a().end
    }

    pub fn in_b(&self) -> Range<usize> {
        self.0[0].in_b().start..self.0[self.0.len() - 1].in_b().end
    }

    pub fn matched(&self) -> usize {
        self.0.iter().map(|run| run.len as usize).sum()
    }

    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.0.iter().flat_map(|run| run.in_a().zip(run.in_b()))
    }

    pub fn clipped(&self, in_a: &Range<usize>) -> Option<Self> {
        let from = &self.0[self.0.partition_point(|run| run.in_a().end <= in_a.start)..];
        let runs: Vec<_> = from.iter().map_while(|run| run.clipped(in_a)).collect();
        (!runs.is_empty()).then_some(Self(runs))
    }

    pub fn reversed(&self) -> Self {
        Self(self.0.iter().map(|run| Run { a: run.b, b: run.a, len: run.len }).collect())
    }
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

    /// The best score along the diagonal from `from`, and the length that reaches it.
    #[inline]
    fn follow(
        &self,
        from: (usize, usize),
        most: usize,
        mut pair: impl FnMut(Token, Token) -> Pairing,
    ) -> (i32, usize) {
        let (mut total, mut best) = (0, (0, 0));
        for offset in 0..most.min(self.a.len() - from.0).min(self.b.len() - from.1) {
            let (a, b) = (Self::nth(self.a, from.0 + offset), Self::nth(self.b, from.1 + offset));
            if !a.same_shape(b) || total < best.0 - PATIENCE {
                break;
            }
            total += if a.is_parameter() { score(a, b, pair(a, b)) } else { 1 };
            if total >= best.0 {
                best = (total, offset + 1);
            }
        }
        best
    }

    /// Calls `found` with each way of skipping tokens after `from` that leads to the start of a fragment.
    fn resumptions(&self, from: (usize, usize), mut found: impl FnMut((usize, usize))) {
        let leads = |side: &[Token], from: usize| {
            let (mut leads, mut shapes) = ([0u64; LONGEST_GAP + LEAD], 0u64);
            let count = leads.len().min(side.len() - from);
            for (offset, lead) in leads[..count].iter_mut().enumerate() {
                shapes = shapes << 8 | u64::from(Self::nth(side, from + offset).shape);
                *lead = shapes << (64 - 8 * LEAD);
            }
            (leads, count)
        };
        let slot = |shapes: u64| (shapes.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as usize;
        let ((in_a, a_count), (in_b, b_count)) = (leads(self.a, from.0), leads(self.b, from.1));
        let mut places = [0u64; 256];
        (LEAD - 1..b_count).for_each(|q| places[slot(in_b[q])] |= 1 << q);
        for p in LEAD - 1..a_count {
            let mut candidates = places[slot(in_a[p])];
            while candidates != 0 {
                let q = candidates.trailing_zeros() as usize;
                candidates &= candidates - 1;
                let is_first = p < LEAD || q < LEAD || in_a[p - 1] != in_b[q - 1];
                if in_a[p] == in_b[q] && is_first && p + q > 2 * (LEAD - 1) {
                    found((p + 1 - LEAD, q + 1 - LEAD));
                }
            }
        }
    }

    /// Adds the fragments met, in outward offsets, and returns how far the best walk reached.
    fn walk(&self, renaming: &mut Renaming, fragments: &mut Vec<Run>) -> (usize, usize) {
        let (mut at, mut total) = ((0, 0), 0);
        let (mut best, mut reached) = (0, at);
        loop {
            let (gain, len) = self.follow(at, usize::MAX, |a, b| renaming.learn(a, b));
            fragments.push(Run::new(at.0, at.1, len));
            (at, total) = ((at.0 + len, at.1 + len), total + gain);
            if total >= best {
                (best, reached) = (total, at);
            }
            // Within a table any row has the right shape, so only one that is spelt the same will do to go on from.
            let is_in_table =
                (at.0..self.a.len()).step_by(LEAD).take(3).all(|offset| Self::nth(self.a, offset).in_table());
            let mut next = None::<(i32, (usize, usize))>;
            self.resumptions(at, |skipped| {
                if next.is_some_and(|(_, other)| gap_cost(skipped) > gap_cost(other) + 4) {
                    return;
                }
                let from = (at.0 + skipped.0, at.1 + skipped.1);
                let (gain, len) = self.follow(from, PROBE, |a, b| renaming.judge(a, b));
                let is_verbatim = || {
                    (0..len)
                        .all(|n| Self::nth(self.a, from.0 + n).symbol == Self::nth(self.b, from.1 + n).symbol)
                };
                if gain >= LEAST_FRAGMENT_SCORE && (!is_in_table || len == PROBE && is_verbatim()) {
                    fragments.push(Run::new(from.0, from.1, len));
                    // A long fragment far off must not win over an adequate one close by.
                    let merit = gain - 2 * gap_cost(skipped);
                    next = next.filter(|other| other.0 >= merit).or(Some((merit, skipped)));
                }
            });
            match next {
                Some((_, skipped)) if total >= best - PATIENCE => {
                    (at, total) = ((at.0 + skipped.0, at.1 + skipped.1), total - gap_cost(skipped));
                }
                _ => return reached,
            }
        }
    }
}

fn extend_verbatim(fragment: &mut Fragment, a: &[Token], b: &[Token]) {
    let is_same = |(a, b): &(&Token, &Token)| a.same_shape(**b) && a.symbol == b.symbol;
    let Fragment { x, y, len, .. } = *fragment;
    let (Some(a_after), Some(b_after)) = (a.get(x + len..), b.get(y + len..)) else { return };
    let before = a[..x].iter().rev().zip(b[..y].iter().rev()).take_while(is_same).count();
    let after = a_after.iter().zip(b_after).take_while(is_same).count();
    *fragment = Fragment::new(x - before, y - before, before + len + after);
}

/// Keeps its memory from one match to the next.
#[derive(Default)]
pub struct Grower {
    pub renaming: Renaming,
    fragments: Vec<Run>,
}

impl Grower {
    /// Takes `anchor` as the match to grow, and returns how many names it renames.
    pub fn begin(&mut self, a: &[Token], b: &[Token], anchor: Run) -> usize {
        self.renaming.clear();
        let names = a[anchor.in_a()].iter().zip(&b[anchor.in_b()]).enumerate();
        let first_uses =
            names.filter(|(at, (a, _))| a.is_parameter() && usize::from(a.back.wrapping_sub(1)) >= *at);
        first_uses.filter(|(_, (a, b))| self.renaming.learn(**a, **b) == Pairing::Renamed).count()
    }

    /// Grows the match given to [`Self::begin`] within `bounds` on the first side. Returns it unchanged if it does
    /// not reach `least` tokens.
    pub fn grow(
        &mut self,
        a: &[Token],
        b: &[Token],
        anchor: Run,
        bounds: &Range<usize>,
        least: usize,
    ) -> Chain {
        let (in_a, in_b) = (anchor.in_a(), anchor.in_b());
        self.fragments.clear();
        let after = Beyond::<true> { a: &a[in_a.end..bounds.end], b: &b[in_b.end..] };
        let ahead = after.walk(&mut self.renaming, &mut self.fragments);
        let met_ahead = self.fragments.len();
        let before = Beyond::<false> { a: &a[bounds.start..in_a.start], b: &b[..in_b.start] };
        let behind = before.walk(&mut self.renaming, &mut self.fragments);
        let lens = (behind.0 + in_a.len() + ahead.0, behind.1 + in_b.len() + ahead.1);
        if lens.0.min(lens.1) < least {
            return Chain::whole(anchor);
        }

        let origin = (in_a.start - behind.0, in_b.start - behind.1);
        let (forward, backward) = self.fragments.split_at(met_ahead);
        let (tail, head) = (forward[0].len as usize, backward[0].len as usize);
        let middle = Fragment::new(behind.0 - head, behind.1 - head, head + in_a.len() + tail);
        if lens == (middle.len, middle.len) {
            return Chain::whole(Run::new(origin.0, origin.1, middle.len));
        }
        let later = forward[1..].iter().map(|run| {
            let start = (behind.0 + in_a.len() + run.a as usize, behind.1 + in_b.len() + run.b as usize);
            Fragment::new(start.0, start.1, run.len as usize)
        });
        let earlier = backward[1..].iter().filter_map(|run| {
            let start = (behind.0.checked_sub(run.in_a().end)?, behind.1.checked_sub(run.in_b().end)?);
            Some(Fragment::new(start.0, start.1, run.len as usize))
        });
        let mut fragments: Vec<_> = earlier.chain([middle]).chain(later).collect();
        // The anchor may be a chance match beside a long copy, which the walks then met on both sides of it.
        if let Some(longest) = fragments.iter_mut().max_by_key(|fragment| fragment.len) {
            extend_verbatim(longest, &a[origin.0..][..lens.0], &b[origin.1..][..lens.1]);
        }
        let alignment = align_fragments(lens.0, lens.1, &fragments, FragmentCost::Unit);
        Chain(alignment.segments().iter().map(|s| Run::new(origin.0 + s.x, origin.1 + s.y, s.len)).collect())
    }
}
