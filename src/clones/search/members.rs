//! Finds all the copies of one region, the model, by asking the index where its seeds recur.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::chain::Chain;
use super::corpus::Corpus;
use super::family::Member;
use super::grower::Grower;
use super::likeness::Likeness;
use super::links::Link;
use super::matching::{Run, longest_around};
use super::seeds::Seed;
use super::trim;

/// At most this many of a model's seeds vote on where its copies are.
const SEEDS_ASKED: usize = 24;
/// A bucket of fewer seeds may be scanned any number of times.
const LARGE_BUCKET: usize = 64;
/// A large bucket may be scanned this often, and then again until [`SPARE_SEEDS`] of it have been read.
const FREE_SCANS: usize = 4;
const SPARE_SEEDS: usize = 4096;
/// A repetitive model has a great many likely places and a copy in few of them, so each copy found pays for only
/// this many attempts.
const ATTEMPTS_PER_MEMBER: usize = 8;

/// Another occurrence of one of the model's seeds.
#[derive(Clone, Copy)]
struct Hit {
    file: u32,
    /// The first side is the model's.
    seed: Run,
}

impl Hit {
    /// Orders by file, diagonal and place, in one number for a quicker sort.
    fn key(&self) -> u128 {
        let diagonal = (self.seed.diagonal() + (1 << 32)) as u128;
        u128::from(self.file) << 96 | diagonal << 32 | u128::from(self.seed.a)
    }

    fn is_within(&self, drift: u64, other: &Self) -> bool {
        self.file == other.file && self.seed.diagonal().abs_diff(other.seed.diagonal()) <= drift
    }
}

/// The tokens that a group's members occupy: the end of each, by file and start.
#[derive(Default)]
struct Occupied(BTreeMap<(u32, usize), usize>);

impl Occupied {
    fn add(&mut self, member: &Member) {
        self.0.insert((member.file, member.tokens().start), member.tokens().end);
    }

    fn overlaps(&self, file: u32, tokens: Range<usize>) -> bool {
        let last_begun = self.0.range((file, 0)..(file, tokens.end)).next_back();
        last_begun.is_some_and(|(_, &end)| end > tokens.start)
    }
}

pub struct Recruiter<'a> {
    corpus: &'a Corpus<'a>,
    grower: Grower,
    /// How often each large bucket has been scanned, by hash.
    scans: HashMap<u32, usize>,
}

impl<'a> Recruiter<'a> {
    pub fn new(corpus: &'a Corpus<'a>) -> Self {
        Self { corpus, grower: Grower::default(), scans: HashMap::default() }
    }

    /// The link's first region, then all its copies in order of place.
    pub fn members(&mut self, link: Link) -> Vec<Member> {
        let model_file = link.files.a;
        let model = link.chain.in_a();
        let itself = Chain::whole(Run::new(model.start, model.start, model.len()));
        let mut members = vec![
            self.member(model_file, model_file, itself),
            self.member(model_file, link.files.b, link.chain),
        ];
        self.add_others(&mut members);
        members[1..].sort_by_key(|member| (member.file, member.tokens().start));
        self.agree_on_ends(&mut members);
        members
    }

    fn member(&mut self, model_file: u32, file: u32, chain: Chain) -> Member {
        let (a, b) = (self.corpus.tokens(model_file), self.corpus.tokens(file));
        Member { file, likeness: Likeness::of(a, b, &chain, &mut self.grower.renaming), chain }
    }

    fn add_others(&mut self, members: &mut Vec<Member>) {
        let min_tokens = self.corpus.min_tokens;
        let model_file = members[0].file;
        let model = members[0].tokens();
        let least = model.len() - self.corpus.tolerance(model.len());
        let mut occupied = Occupied::default();
        for member in members.iter() {
            occupied.add(member);
        }
        let mut diagonals_tried = HashSet::default();
        let mut attempts = 0;
        for Hit { file, seed } in self.likely_places(model_file, &model) {
            if occupied.overlaps(file, seed.in_b()) || diagonals_tried.contains(&(file, seed.diagonal())) {
                continue;
            }
            attempts += 1;
            if attempts > ATTEMPTS_PER_MEMBER * (members.len() + 2) {
                break;
            }
            let (a, b) = (self.corpus.tokens(model_file), self.corpus.tokens(file));
            let Some(anchor) = longest_around(a, b, seed, &model) else { continue };
            self.grower.begin(a, b, anchor);
            let chain = self.grower.grow(a, b, anchor, &model, least.min(min_tokens));
            diagonals_tried.extend(chain.runs().iter().map(|run| (file, run.diagonal())));
            if chain.in_a().len() < least || occupied.overlaps(file, chain.in_b()) {
                continue;
            }
            let member = self.member(model_file, file, chain);
            if member.likeness.is_copy(min_tokens) {
                occupied.add(&member);
                members.push(member);
            }
        }
    }

    /// A large bucket is scanned only so often, or each of many groups would pay for all of it.
    fn may_scan(&mut self, bucket: &[Seed]) -> bool {
        if bucket.len() < LARGE_BUCKET {
            return true;
        }
        let scans = self.scans.entry(bucket[0].hash).or_default();
        *scans += 1;
        *scans <= FREE_SCANS + SPARE_SEEDS / bucket.len()
    }

    /// Some of the model's seeds, each as its place and all its occurrences.
    fn seeds_to_ask(&mut self, file: u32, model: &Range<usize>) -> Vec<(usize, &'a [Seed])> {
        let corpus = self.corpus;
        let mut seeds = Vec::new();
        let tokens = &corpus.tokens(file)[model.clone()];
        corpus.sampling.seeds(tokens, |at, hash| seeds.push((model.start + at, hash)));
        let spread = seeds.iter().step_by(seeds.len() / SEEDS_ASKED + 1);
        let mut asked: Vec<_> = spread.map(|&(at, hash)| (at, corpus.index.bucket(hash))).collect();
        asked.retain(|(_, bucket)| !bucket.is_empty());
        asked.sort_by_key(|(_, bucket)| bucket.len());
        // A seed far commoner than the others is an idiom, and says little about where the copies are.
        let usual = asked.get(asked.len() / 3).map_or(0, |(_, bucket)| bucket.len());
        asked.retain(|(_, bucket)| bucket.len() <= 2 * usual + 16 && self.may_scan(bucket));
        asked
    }

    /// A seed on each diagonal near which a third of the model's seeds occur. Those with most come first: where lines
    /// resemble their neighbours, a copy also matches a line off, and that must not take its place.
    fn likely_places(&mut self, file: u32, model: &Range<usize>) -> Vec<Hit> {
        let asked = self.seeds_to_ask(file, model);
        let length = self.corpus.sampling.length;
        let mut hits = Vec::with_capacity(asked.iter().map(|(_, bucket)| bucket.len()).sum());
        for &(at, bucket) in &asked {
            let hit = |seed: &Seed| Hit { file: seed.file, seed: Run::new(at, seed.at as usize, length) };
            hits.extend(bucket.iter().map(hit));
        }
        hits.sort_unstable_by_key(Hit::key);

        // Each gap in a near copy moves the rest of it to another diagonal.
        let drift = model.len() as u64 / 4;
        let mut places = Vec::new();
        let mut passed = 0;
        for on_diagonal in hits.chunk_by(|one, other| one.is_within(0, other)) {
            let middle = on_diagonal[on_diagonal.len() / 2];
            let is_near = |hit: &&Hit| hit.is_within(drift, &middle);
            let (before, after) = hits.split_at(passed);
            let votes = before.iter().rev().take(asked.len()).take_while(is_near).count()
                + after.iter().take(asked.len()).take_while(is_near).count();
            if votes * 3 >= asked.len() {
                places.push((on_diagonal.len(), middle));
            }
            passed += on_diagonal.len();
        }
        places.sort_by_key(|&(count, _)| Reverse(count));
        places.into_iter().map(|(_, hit)| hit).collect()
    }

    /// Two copies often share a line more than the rest do. Without that line, all are copies of the same code.
    fn agree_on_ends(&mut self, members: &mut [Member]) {
        let min_tokens = self.corpus.min_tokens;
        let model_file = members[0].file;
        let model = members[0].tokens();
        let mut common = model.clone();
        for matched in members.iter().map(|member| member.chain.in_a()) {
            common = common.start.max(matched.start)..common.end.min(matched.end);
        }
        if common == model || common.len() < min_tokens {
            return;
        }
        let tokens = self.corpus.tokens(model_file);
        let common = trim::keeping_whole(tokens, &model, trim::both(tokens, common));
        if common == model || model.len() - common.len() > self.corpus.tolerance(model.len()) {
            return;
        }
        let is_long = |chain: &Chain| chain.in_a().len().min(chain.in_b().len()) >= min_tokens;
        let clipped = members.iter().map(|member| member.chain.clipped(&common).filter(is_long));
        let Some(chains) = clipped.collect::<Option<Vec<_>>>() else { return };
        for (member, chain) in members.iter_mut().zip(chains) {
            *member = self.member(model_file, member.file, chain);
        }
    }
}
