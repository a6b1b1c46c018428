//! Turns pairs of seeds into links: two regions that are copies of each other.
//!
//! The pairs of two files are handled together, so that a long copy is grown once and not once for each seed in it.
//! Each file is first compared with itself, nearest pairs first. That finds code repeated back to back, and later
//! links stay within one repetition; otherwise a thousand functions in a row would match at a thousand offsets.

use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;

use super::chain::{Chain, Grower};
use super::likeness::Likeness;
use super::matching::{Run, longest_around};
use super::pairs::Pair;
use super::{Corpus, trim};
use crate::clones::token::Token;

#[derive(Clone, Debug)]
pub struct Link {
    pub files: (u32, u32),
    pub chain: Chain,
}

/// The repetitions in one file: the end of each, by its start.
#[derive(Default)]
struct Repetitions(BTreeMap<usize, usize>);

impl Repetitions {
    fn around(&self, at: usize) -> Option<Range<usize>> {
        self.0.range(..=at).next_back().map(|(&start, &end)| start..end).filter(|range| at < range.end)
    }
}

pub fn find(corpus: &Corpus, pairs: &[Pair]) -> Vec<Link> {
    let by_files = || pairs.par_chunk_by(|a, b| a.files == b.files);
    let within: Vec<_> = (by_files().filter(|pairs| pairs[0].files.0 == pairs[0].files.1))
        .map_init(Grower::default, |grower, pairs| {
            let mut linker = Linker::new(corpus, pairs, grower);
            let mut repetitions = Repetitions::default();
            for &pair in pairs {
                if let Some(chain) = linker.grow(pair, [&repetitions; 2]) {
                    linker.add_within(chain, &mut repetitions);
                }
            }
            (pairs[0].files.0, (linker.links, repetitions))
        })
        .collect();
    let mut links = Vec::new();
    let mut repetitions: Vec<_> = corpus.sources.iter().map(|_| Repetitions::default()).collect();
    for (file, found) in within {
        links.extend(found.0);
        repetitions[file as usize] = found.1;
    }
    let between = by_files().filter(|pairs| pairs[0].files.0 != pairs[0].files.1);
    let between = between.map_init(Grower::default, |grower, pairs| {
        let mut linker = Linker::new(corpus, pairs, grower);
        for &pair in pairs {
            if let Some((chain, anchor)) =
                linker.grow(pair, [pair.files.0, pair.files.1].map(|file| &repetitions[file as usize]))
            {
                linker.add_or_else(&chain, anchor);
            }
        }
        linker.links
    });
    links.par_extend(between.flatten_iter());
    links
}

#[derive(Clone, Copy)]
enum Verdict {
    Accepted,
    Rejected,
}

struct Linker<'a> {
    corpus: &'a Corpus<'a>,
    files: (u32, u32),
    a: &'a [Token],
    b: &'a [Token],
    grower: &'a mut Grower,
    /// The last match looked at; pairs come diagonal by diagonal.
    last: Option<Run>,
    /// The runs of the chains grown so far: the end of each on the first side, by diagonal and start.
    grown: BTreeMap<(i64, usize), (usize, Verdict)>,
    /// How many more tokens may be walked before growth is kept local. A copy has a pair every few tokens, so this
    /// only binds in repetitive files, where it keeps the work in proportion to the pairs.
    allowance: usize,
    links: Vec<Link>,
}

impl<'a> Linker<'a> {
    fn new(corpus: &'a Corpus, pairs: &[Pair], grower: &'a mut Grower) -> Self {
        let files = pairs[0].files;
        let (a, b) = (corpus.tokens(files.0), corpus.tokens(files.1));
        let allowance = 32 * pairs.len();
        Self { corpus, files, a, b, grower, last: None, grown: BTreeMap::new(), allowance, links: Vec::new() }
    }

    /// The chain through a pair and the match it grew from, unless it is known already or too slight.
    fn grow(&mut self, pair: Pair, repetitions: [&Repetitions; 2]) -> Option<(Chain, Run)> {
        let (min_tokens, sampling) = (self.corpus.min_tokens, self.corpus.sampling);
        let seed = Run::new(pair.starts().0, pair.starts().1, sampling.length);
        let (diagonal, in_a) = (seed.diagonal(), seed.in_a());
        let is_in_last =
            self.last.is_some_and(|last| last.diagonal() == diagonal && in_a.end <= last.in_a().end);
        if is_in_last || self.corpus.progress.is_cancelled() {
            return None;
        }
        let known = self.grown.range((diagonal, 0)..=(diagonal, in_a.start)).next_back().map(|(_, &run)| run);
        let was_rejected = match known.filter(|&(end, _)| in_a.end <= end) {
            Some((_, Verdict::Accepted)) => return None,
            known => known.is_some(),
        };
        let is_between_repetitions = |_: &Range<usize>| {
            self.files.0 == self.files.1 || repetitions[1].around(seed.b as usize).is_some()
        };
        let bounds = match repetitions[0].around(in_a.start).filter(is_between_repetitions) {
            Some(repetition) if repetition.end < in_a.end => return None,
            repetition => repetition.unwrap_or(0..self.a.len()),
        };
        let anchor = longest_around(self.a, self.b, seed, &bounds)?;
        self.last = Some(anchor);
        let length = anchor.len as usize;
        // Rows of a table that recur within their own file are chance.
        let needs_code = length < min_tokens || self.files.0 == self.files.1;
        let is_in_table = || self.a[anchor.in_a()].iter().all(|token| token.in_table());
        if length < sampling.shortest_match() && !pair.is_rare || needs_code && is_in_table() {
            return None;
        }
        // Most short matches are idioms that share no names. Growing them all would double the time of a search.
        let renamed = self.grower.begin(self.a, self.b, anchor);
        let least =
            if pair.is_rare { sampling.length * 3 / 4 + 2 * renamed } else { sampling.length + 4 * renamed };
        if length < least.min(min_tokens) {
            return None;
        }
        if was_rejected {
            self.add(&Chain::whole(anchor));
            return None;
        }
        let reach = self.allowance.max(4 * min_tokens);
        let bounds = bounds.start.max(anchor.in_a().start.saturating_sub(reach))
            ..bounds.end.min(anchor.in_a().end + reach);
        let chain = self.grower.grow(self.a, self.b, anchor, &bounds, min_tokens);
        if chain.in_a().len() < min_tokens {
            return None;
        }
        self.allowance = self.allowance.saturating_sub(chain.in_a().len());
        Some((chain, anchor))
    }

    fn cover(&mut self, chain: &Chain, verdict: Verdict) {
        self.grown.extend(
            chain.runs().iter().map(|run| ((run.diagonal(), run.in_a().start), (run.in_a().end, verdict))),
        );
    }

    /// Growth can dilute a copy until it no longer counts as one. Then the match stands alone.
    fn add_or_else(&mut self, chain: &Chain, anchor: Run) {
        let is_copy = self.add(chain);
        self.cover(chain, if is_copy { Verdict::Accepted } else { Verdict::Rejected });
        if !is_copy && chain.runs() != [anchor] {
            self.add(&Chain::whole(anchor));
        }
    }

    fn add(&mut self, chain: &Chain) -> bool {
        let min_tokens = self.corpus.min_tokens;
        if chain.in_a().len() < min_tokens || self.files.0 == self.files.1 && overlaps_itself(chain) {
            return false;
        }
        let in_tables = || self.a[chain.in_a()].iter().filter(|token| token.in_table()).count();
        if self.files.0 == self.files.1 && in_tables() * 10 > chain.in_a().len() * 9 {
            return false;
        }
        let trimmed = chain.clipped(&trim::both(self.a, chain.in_a()));
        let is_verbatim = |chain: &Chain| {
            chain.runs().len() == 1 && chain.pairs().all(|(a, b)| self.a[a].symbol == self.b[b].symbol)
        };
        let chain = match trimmed {
            Some(trimmed) if trimmed.in_a().len() >= min_tokens => trimmed,
            _ if is_verbatim(chain) => chain.clone(),
            _ => return false,
        };
        let is_copy = Likeness::of(self.a, self.b, &chain, &mut self.grower.renaming).is_copy(min_tokens);
        if is_copy {
            self.links.push(Link { files: self.files, chain });
        }
        is_copy
    }

    /// A chain that overlaps itself is code repeated back to back: each repetition is linked to the next.
    fn add_within(&mut self, (chain, anchor): (Chain, Run), repetitions: &mut Repetitions) {
        if !overlaps_itself(&chain) {
            return self.add_or_else(&chain, anchor);
        }
        let min_tokens = self.corpus.min_tokens;
        if chain.runs().iter().any(|run| run.diagonal() < min_tokens as i64 / 2) {
            // The walk slid onto rows too short to be copies, or onto the text itself.
            self.cover(&chain, Verdict::Rejected);
            self.add(&Chain::whole(anchor));
            return;
        }
        self.cover(&chain, Verdict::Accepted);
        let (whole, end) = (chain.in_a(), chain.in_b().end);
        let mut cuts = vec![trim::head(
            self.a,
            whole.start..whole.end.min(whole.start + 3 * anchor.diagonal() as usize),
        )];
        while let Some(&start) = cuts.last()
            && let Some(run) = chain.runs().get(chain.runs().partition_point(|run| run.in_a().end <= start))
        {
            cuts.push(run.b as usize + start.saturating_sub(run.a as usize));
        }
        let pieces = cuts.windows(2).filter_map(|cut| chain.clipped(&(cut[0]..cut[1])));
        if pieces.filter(|piece| self.add(piece)).count() >= 2 {
            cuts.push(end);
            repetitions.0.extend(cuts.windows(2).map(|cut| (cut[0], cut[1])).filter(|cut| cut.0 < cut.1));
        }
    }
}

fn overlaps_itself(chain: &Chain) -> bool {
    chain.in_a().end > chain.in_b().start
}
