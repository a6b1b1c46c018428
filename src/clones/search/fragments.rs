//! The maximal matches between two texts, for aligning and plotting them.

use super::matching::{Run, longest_around, renamed_in};
use super::seeds::Sampling;
use crate::clones::source::token::Token;
use crate::text::stop_point;

/// How many times, for each unit of breadth, the texts may be walked before matches are cut short.
const PASSES: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Match {
    pub run: Run,
    /// How many different names and literals it renames.
    pub renamed: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Sample {
    hash: u32,
    at: u32,
}

/// The matches of at least `shortest` tokens. A seed that occurs often is paired only with about `breadth` of its
/// occurrences on the other side, those of nearest rank, so that repetitive text takes linear time.
pub(crate) fn matches_between(a: &[Token], b: &[Token], shortest: usize, breadth: usize) -> Vec<Match> {
    let mut seeds = shared_seeds(a, b, Sampling::for_matches_of(shortest), breadth);
    seeds.sort_unstable_by_key(|seed| (seed.diagonal(), seed.a));

    let mut matches = Vec::new();
    let mut last = None::<Run>;
    let mut allowance = PASSES * breadth * (a.len() + b.len());
    for seed in seeds {
        stop_point();
        if last.is_some_and(|last| last.reaches(seed)) {
            continue;
        }
        let reach = allowance.max(shortest);
        let bounds = seed.in_a().start.saturating_sub(reach)..a.len().min(seed.in_a().end + reach);
        last = longest_around(a, b, seed, &bounds);
        if let Some(run) = last.filter(|run| run.len as usize >= shortest) {
            allowance = allowance.saturating_sub(run.len as usize);
            matches.push(Match { run, renamed: renamed_in(a, b, run) });
        }
    }
    matches
}

fn sorted_samples(tokens: &[Token], sampling: Sampling) -> Vec<Sample> {
    let mut samples = Vec::new();
    sampling.seeds(tokens, |at, hash| samples.push(Sample { hash, at: at as u32 }));
    stop_point();
    samples.sort_unstable();
    samples
}

fn shared_seeds(a: &[Token], b: &[Token], sampling: Sampling, breadth: usize) -> Vec<Run> {
    let in_a = sorted_samples(a, sampling);
    let in_b = sorted_samples(b, sampling);
    let mut seeds = Vec::new();
    let mut rest = &in_b[..];
    for ours in in_a.chunk_by(|one, other| one.hash == other.hash) {
        stop_point();
        let hash = ours[0].hash;
        rest = &rest[rest.iter().take_while(|sample| sample.hash < hash).count()..];
        let theirs = &rest[..rest.iter().take_while(|sample| sample.hash == hash).count()];
        for (rank, sample) in ours.iter().enumerate() {
            let same_rank = rank * theirs.len() / ours.len();
            let first = same_rank.saturating_sub(breadth / 2).min(theirs.len().saturating_sub(breadth));
            for partner in theirs[first..].iter().take(breadth) {
                seeds.push(Run { a: sample.at, b: partner.at, len: sampling.length as u32 });
            }
        }
    }
    seeds
}
