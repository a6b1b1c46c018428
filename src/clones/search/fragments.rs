//! The maximal matches between two texts, for aligning and plotting them.

use super::chain::Grower;
use super::matching::{Run, longest_around};
use super::seeds::Sampling;
use crate::clones::token::Token;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Match {
    pub run: Run,
    /// How many different names and literals it renames.
    pub renamed: usize,
}

/// The matches of at least `shortest` tokens. A seed that occurs often is paired only with about `breadth` of its
/// occurrences on the other side, those of nearest rank, so that repetitive text takes linear time.
pub(crate) fn matches_between(a: &[Token], b: &[Token], shortest: usize, breadth: usize) -> Vec<Match> {
    let sampling = Sampling::for_matches_of(shortest);
    let [in_a, in_b] = [a, b].map(|tokens| {
        let mut seeds = Vec::new();
        sampling.seeds(tokens, |at, hash| seeds.push((hash, at as u32)));
        seeds.sort_unstable();
        seeds
    });
    let mut seeds = Vec::new();
    let mut rest = &in_b[..];
    for ours in in_a.chunk_by(|x, y| x.0 == y.0) {
        rest = &rest[rest.iter().take_while(|seed| seed.0 < ours[0].0).count()..];
        let theirs = &rest[..rest.iter().take_while(|seed| seed.0 == ours[0].0).count()];
        for (rank, &(_, a)) in ours.iter().enumerate() {
            let first = (rank * theirs.len() / ours.len()).saturating_sub(breadth / 2);
            let partners = theirs[first.min(theirs.len().saturating_sub(breadth))..].iter().take(breadth);
            seeds.extend(partners.map(|&(_, b)| Run { a, b, len: sampling.length as u32 }));
        }
    }
    seeds.sort_unstable_by_key(|seed| (seed.diagonal(), seed.a));

    let (mut matches, mut last, mut grower) = (Vec::new(), None::<Run>, Grower::default());
    let mut allowance = 8 * breadth * (a.len() + b.len());
    for seed in seeds {
        if last.is_some_and(|last| last.diagonal() == seed.diagonal() && seed.in_a().end <= last.in_a().end) {
            continue;
        }
        let reach = allowance.max(shortest);
        let bounds = seed.in_a().start.saturating_sub(reach)..a.len().min(seed.in_a().end + reach);
        last = longest_around(a, b, seed, &bounds);
        if let Some(run) = last.filter(|run| run.len as usize >= shortest) {
            allowance = allowance.saturating_sub(run.len as usize);
            matches.push(Match { run, renamed: grower.begin(a, b, run) });
        }
    }
    matches
}
