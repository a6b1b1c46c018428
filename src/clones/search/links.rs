//! Turns pairs of seeds into links: two regions that are copies of each other.
//!
//! The pairs of two files are handled together, so that a long copy is grown once and not once for each seed in it.
//! Each file is first compared with itself, nearest pairs first. That finds code repeated back to back, and later
//! links stay within one repetition; otherwise a thousand functions in a row would match at a thousand offsets.

use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;

use super::chain::Chain;
use super::corpus::Corpus;
use super::grower::Grower;
use super::likeness::Likeness;
use super::matching::{Run, longest_around, renamed_in};
use super::pairs::{FilePair, SeedPair};
use super::scope::Scope;
use super::{definitions, trim};
use crate::clones::source::token::Token;

/// A copy has a pair of seeds every few tokens, so this limit on the tokens walked for each binds only in repetitive
/// files, where it keeps the work in proportion to the pairs.
const TOKENS_PER_PAIR: usize = 32;

#[derive(Clone, Debug)]
pub struct Link {
    pub files: FilePair,
    pub chain: Chain,
}

impl Link {
    pub fn is_in(&self, scope: &Scope) -> bool {
        scope.admits([(self.files.a, self.chain.in_a()), (self.files.b, self.chain.in_b())].into_iter())
    }
}

/// The repetitions in one file: the end of each, by its start.
#[derive(Default)]
struct Repetitions(BTreeMap<usize, usize>);

impl Repetitions {
    fn around(&self, at: usize) -> Option<Range<usize>> {
        let (&start, &end) = self.0.range(..=at).next_back()?;
        (at < end).then_some(start..end)
    }
}

pub fn find(corpus: &Corpus, pairs: Vec<SeedPair>) -> Vec<Link> {
    let by_files = || pairs.par_chunk_by(|one, other| one.files == other.files);

    let within = by_files().filter(|pairs| pairs[0].files.are_same());
    let within = within.map_init(Grower::default, |grower, pairs| {
        let mut linker = Linker::new(corpus, pairs, grower);
        let repetitions = linker.link_within(pairs);
        (linker.files.a, linker.links, repetitions)
    });
    let mut links = Vec::new();
    let mut repetitions: Vec<_> = corpus.sources.iter().map(|_| Repetitions::default()).collect();
    for (file, its_links, its_repetitions) in within.collect::<Vec<_>>() {
        links.extend(its_links);
        repetitions[file as usize] = its_repetitions;
    }

    let between = by_files().filter(|pairs| !pairs[0].files.are_same());
    let between = between.map_init(Grower::default, |grower, pairs| {
        let mut linker = Linker::new(corpus, pairs, grower);
        linker.link_between(pairs, &repetitions);
        linker.links
    });
    links.par_extend(between.flatten_iter());
    links
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Accepted,
    Rejected,
}

/// A chain, and the match that it grew from.
struct Grown {
    chain: Chain,
    anchor: Run,
}

struct Linker<'a> {
    corpus: &'a Corpus<'a>,
    files: FilePair,
    a: &'a [Token],
    b: &'a [Token],
    grower: &'a mut Grower,
    /// The last match looked at; pairs come diagonal by diagonal.
    last: Option<Run>,
    /// The runs of the chains grown so far: the end of each on the first side, by diagonal and start.
    judged: BTreeMap<(i64, usize), (usize, Verdict)>,
    /// How many more tokens may be walked before growth is kept local.
    allowance: usize,
    links: Vec<Link>,
}

impl<'a> Linker<'a> {
    fn new(corpus: &'a Corpus, pairs: &[SeedPair], grower: &'a mut Grower) -> Self {
        let files = pairs[0].files;
        Self {
            corpus,
            files,
            a: corpus.tokens(files.a),
            b: corpus.tokens(files.b),
            grower,
            last: None,
            judged: BTreeMap::new(),
            allowance: TOKENS_PER_PAIR * pairs.len(),
            links: Vec::new(),
        }
    }

    fn link_within(&mut self, pairs: &[SeedPair]) -> Repetitions {
        let mut repetitions = Repetitions::default();
        for &pair in pairs {
            let repetition = repetitions.around(pair.start_in_a());
            match self.grow(pair, repetition) {
                Some(grown) if overlaps_itself(&grown.chain) => self.add_repeated(&grown, &mut repetitions),
                Some(grown) => self.add_grown(&grown),
                None => {}
            }
        }
        repetitions
    }

    fn link_between(&mut self, pairs: &[SeedPair], repetitions: &[Repetitions]) {
        for &pair in pairs {
            // Only if both sides repeat could they match at many offsets.
            let in_a = repetitions[self.files.a as usize].around(pair.start_in_a());
            let b_repeats = || repetitions[self.files.b as usize].around(pair.start_in_b()).is_some();
            if let Some(grown) = self.grow(pair, in_a.filter(|_| b_repeats())) {
                self.add_grown(&grown);
            }
        }
    }

    /// What became of the chain that holds `seed`, if one has been grown.
    fn verdict_on(&self, seed: Run) -> Option<Verdict> {
        let (diagonal, in_a) = (seed.diagonal(), seed.in_a());
        let (_, &(end, verdict)) = self.judged.range((diagonal, 0)..=(diagonal, in_a.start)).next_back()?;
        (in_a.end <= end).then_some(verdict)
    }

    fn record(&mut self, chain: &Chain, verdict: Verdict) {
        for run in chain.runs() {
            self.judged.insert((run.diagonal(), run.in_a().start), (run.in_a().end, verdict));
        }
    }

    /// Grows a pair, within `repetition` if there is one, unless its chain is known already or too slight.
    fn grow(&mut self, pair: SeedPair, repetition: Option<Range<usize>>) -> Option<Grown> {
        let min_tokens = self.corpus.min_tokens;
        let seed = Run::new(pair.start_in_a(), pair.start_in_b(), self.corpus.sampling.length);
        if self.last.is_some_and(|last| last.reaches(seed)) || self.corpus.progress.is_stopped() {
            return None;
        }
        let verdict = self.verdict_on(seed);
        let bounds = repetition.unwrap_or(0..self.a.len());
        if verdict == Some(Verdict::Accepted) || bounds.end < seed.in_a().end {
            return None;
        }
        let anchor = longest_around(self.a, self.b, seed, &bounds)?;
        self.last = Some(anchor);
        if !self.is_promising(anchor, pair.is_rare) {
            return None;
        }
        if verdict == Some(Verdict::Rejected) {
            // Growing would only lead to the same chain again.
            self.add(&Chain::whole(anchor));
            return None;
        }
        let reach = self.allowance.max(4 * min_tokens);
        let start = bounds.start.max(anchor.in_a().start.saturating_sub(reach));
        let end = bounds.end.min(anchor.in_a().end + reach);
        let chain = self.grower.grow(self.a, self.b, anchor, &(start..end), min_tokens);
        if chain.in_a().len() < min_tokens {
            return None;
        }
        self.allowance = self.allowance.saturating_sub(chain.in_a().len());
        Some(Grown { chain, anchor })
    }

    /// Most short matches are idioms that share no names. Growing them all would double the time of a search.
    fn is_promising(&self, anchor: Run, is_rare: bool) -> bool {
        let Corpus { min_tokens, sampling, .. } = *self.corpus;
        let length = anchor.len as usize;
        if length < sampling.shortest_match() && !is_rare {
            return false;
        }
        // Rows of a table that recur within their own file are chance, and so are a few rows anywhere.
        let needs_code = length < min_tokens || self.files.are_same();
        if needs_code && self.a[anchor.in_a()].iter().all(|token| token.in_table()) {
            return false;
        }
        // Each renamed name must be made up for by more tokens. A rare seed is seldom chance, so it needs fewer.
        let renamed = renamed_in(self.a, self.b, anchor);
        let least =
            if is_rare { sampling.length * 3 / 4 + 2 * renamed } else { sampling.length + 4 * renamed };
        length >= least.min(min_tokens)
    }

    /// Growth can dilute a copy until it no longer counts as one. Then the match stands alone.
    fn add_grown(&mut self, Grown { chain, anchor }: &Grown) {
        let is_copy = self.add(chain);
        self.record(chain, if is_copy { Verdict::Accepted } else { Verdict::Rejected });
        if !is_copy && chain.runs() != [*anchor] {
            self.add(&Chain::whole(*anchor));
        }
    }

    fn is_nearly_all_table(&self, tokens: Range<usize>) -> bool {
        let in_tables = self.a[tokens.clone()].iter().filter(|token| token.in_table()).count();
        in_tables * 10 > tokens.len() * 9
    }

    fn is_verbatim(&self, chain: &Chain) -> bool {
        chain.runs().len() == 1 && chain.pairs().all(|(a, b)| self.a[a].symbol == self.b[b].symbol)
    }

    /// Adds the parts of the chain that are copies as links, and returns whether there were any.
    fn add(&mut self, chain: &Chain) -> bool {
        let min_tokens = self.corpus.min_tokens;
        if chain.in_a().len() < min_tokens {
            return false;
        }
        if self.files.are_same() && (overlaps_itself(chain) || self.is_nearly_all_table(chain.in_a())) {
            return false;
        }
        let outlines = self.corpus.outlines([self.files.a, self.files.b]);
        let before = self.links.len();
        for piece in definitions::split(chain, outlines, min_tokens) {
            match piece.clipped(&trim::both(self.a, piece.in_a())) {
                Some(trimmed) if trimmed.in_a().len() >= min_tokens => self.add_if_copy(trimmed),
                // An exact copy of the least length is promised, even if it begins or ends within a statement.
                _ if self.is_verbatim(&piece) => self.add_if_copy(piece),
                _ => {}
            }
        }
        self.links.len() > before
    }

    fn add_if_copy(&mut self, chain: Chain) {
        if Likeness::of(self.a, self.b, &chain, &mut self.grower.renaming).is_copy(self.corpus.min_tokens) {
            self.links.push(Link { files: self.files, chain });
        }
    }

    /// A chain that overlaps itself is code repeated back to back: each repetition is linked to the next.
    fn add_repeated(&mut self, Grown { chain, anchor }: &Grown, repetitions: &mut Repetitions) {
        let least_period = self.corpus.min_tokens as i64 / 2;
        if chain.runs().iter().any(|run| run.diagonal() < least_period) {
            // The walk slid onto rows too short to be copies, or onto the text itself.
            self.record(chain, Verdict::Rejected);
            self.add(&Chain::whole(*anchor));
            return;
        }
        self.record(chain, Verdict::Accepted);

        // Trimming cuts a third at most, so three periods let it choose any start within the first.
        let whole = chain.in_a();
        let three_periods = whole.start..whole.end.min(whole.start + 3 * anchor.diagonal() as usize);
        let mut start = trim::head(self.a, three_periods);
        let mut pieces = Vec::new();
        while let Some(next) = chain.partner_from(start) {
            pieces.push(start..next);
            start = next;
        }
        let mut added = 0;
        for piece in &pieces {
            if chain.clipped(piece).is_some_and(|piece| self.add(&piece)) {
                added += 1;
            }
        }
        if added >= 2 {
            pieces.push(start..chain.in_b().end);
            repetitions.0.extend(
                pieces.iter().filter(|piece| !piece.is_empty()).map(|piece| (piece.start, piece.end)),
            );
        }
    }
}

fn overlaps_itself(chain: &Chain) -> bool {
    chain.in_a().end > chain.in_b().start
}
