//! Turns links into groups.
//!
//! The longest link not yet explained founds a group, and the index is asked for every other copy of its first
//! region. The many links among those copies are then explained, which keeps a thousand copies linear.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::chain::{Chain, Grower};
use super::likeness::Likeness;
use super::links::Link;
use super::matching::{Run, longest_around};
use super::savings::Ledger;
use super::seeds::Seed;
use super::{Corpus, trim};

const BLOCK: usize = 256;
/// At most this many of a model's seeds vote on where its copies are.
const SEEDS_ASKED: usize = 24;

/// A copy of a group's model. The first side of the chain is the model's.
pub struct Member {
    pub file: u32,
    pub chain: Chain,
    pub likeness: Likeness,
}

pub struct Family {
    /// The first is the model, as a copy of itself.
    pub members: Vec<Member>,
    pub saves: usize,
}

/// Where a member lies, and by how much its tokens may be shifted against the model's.
#[derive(Clone, Copy)]
struct Claim {
    family: u32,
    start: u32,
    end: u32,
    slack: u32,
}

struct Grouper<'a> {
    corpus: &'a Corpus<'a>,
    grower: Grower,
    /// By file and block of tokens, in order of family.
    claims: HashMap<(u32, u32), Vec<Claim>>,

    /// How often each large bucket has been scanned, by hash.
    scans: HashMap<u32, usize>,
}

pub fn gather(corpus: &Corpus, mut links: Vec<Link>) -> Vec<Family> {
    links.retain(|link| corpus.focus.as_ref().is_none_or(|focus| focus.touches(link)));
    links.sort_by_cached_key(|link| (Reverse(link.chain.matched()), link.files, link.chain.runs()[0]));
    let mut ledger = Ledger::new(corpus);
    let mut grouper =
        Grouper { corpus, grower: Grower::default(), claims: HashMap::default(), scans: HashMap::default() };
    let mut families = Vec::new();
    for (number, link) in links.into_iter().enumerate().take_while(|_| !corpus.progress.is_cancelled()) {
        if grouper.explains(&link) {
            continue;
        }
        let is_whole = link.chain.runs().len() == 1;
        let mut members = grouper.members(link);
        grouper.agree_on_ends(&mut members);
        grouper.claim(number as u32, &members);
        // A full match is always reported. A near one must add something to the groups before it.
        let saves = ledger.credit(&members).or(is_whole.then_some(0));
        families.extend(saves.map(|saves| Family { members, saves }));
    }
    families
}

impl Grouper<'_> {
    /// How much of a region may be missing from another that still counts as a copy of it.
    fn tolerance(&self, length: usize) -> usize {
        (length / 6).min(self.corpus.min_tokens - 1)
    }

    /// Whether the link joins corresponding parts of two members of one group.
    fn explains(&self, link: &Link) -> bool {
        let holders = |file: u32, range: Range<usize>| {
            let claims = self.claims.get(&(file, ((range.start + range.end) / 2 / BLOCK) as u32));
            claims.into_iter().flatten().filter_map(move |claim| {
                let (start, end) = (claim.start as usize, claim.end as usize);
                let outside = start.saturating_sub(range.start) + range.end.saturating_sub(end);
                (outside <= self.tolerance(range.len())).then_some((claim, range.start as i64 - start as i64))
            })
        };
        let others: Vec<_> = holders(link.files.1, link.chain.in_b()).collect();
        holders(link.files.0, link.chain.in_a()).any(|(a, a_offset)| {
            let from = others.partition_point(|(b, _)| b.family < a.family);
            others[from..].iter().take_while(|(b, _)| b.family == a.family).any(|&(b, b_offset)| {
                let is_other_member = link.files.0 != link.files.1 || a.start != b.start;
                is_other_member && a_offset.abs_diff(b_offset) <= (a.slack + b.slack).into()
            })
        })
    }

    fn claim(&mut self, family: u32, members: &[Member]) {
        let model = members[0].chain.in_a().len();
        for member in members {
            let range = member.chain.in_b();
            let slack =
                (model + range.len() - 2 * member.chain.matched() + self.corpus.min_tokens / 4) as u32;
            let claim = Claim { family, start: range.start as u32, end: range.end as u32, slack };
            for block in range.start / BLOCK..=range.end / BLOCK {
                self.claims.entry((member.file, block as u32)).or_default().push(claim);
            }
        }
    }

    fn member(&mut self, model_file: u32, file: u32, chain: Chain) -> Member {
        let (a, b) = (self.corpus.tokens(model_file), self.corpus.tokens(file));
        Member { file, likeness: Likeness::of(a, b, &chain, &mut self.grower.renaming), chain }
    }

    /// A large bucket is scanned only so often, or each of many groups would pay for all of it.
    fn may_scan(&mut self, bucket: &[Seed]) -> bool {
        bucket.len() < 64 || {
            let scans = self.scans.entry(bucket[0].hash).or_default();
            *scans += 1;
            *scans <= 4 + 4096 / bucket.len()
        }
    }

    /// The other occurrences of the model's seeds, by file and diagonal, and the number of seeds asked for.
    fn hits(&mut self, file: u32, model: &Range<usize>) -> (Vec<(u32, i64, Run)>, usize) {
        let (index, sampling) = (&self.corpus.index, self.corpus.sampling);
        let mut seeds = Vec::new();
        sampling
            .seeds(&self.corpus.tokens(file)[model.clone()], |at, hash| seeds.push((model.start + at, hash)));
        let asked = seeds.iter().step_by(seeds.len() / SEEDS_ASKED + 1);
        let mut buckets: Vec<_> = asked.map(|&(at, hash)| (at, index.bucket(hash))).collect();
        buckets.retain(|(_, bucket)| !bucket.is_empty());
        buckets.sort_by_key(|(_, bucket)| bucket.len());
        // A seed far commoner than the others is an idiom, and says little about where the copies are.
        let most = buckets.get(buckets.len() / 3).map_or(0, |(_, bucket)| 2 * bucket.len() + 16);
        buckets.retain(|(_, bucket)| bucket.len() <= most && self.may_scan(bucket));
        let runs = buckets.iter().flat_map(|&(at, bucket)| {
            bucket.iter().map(move |seed| (seed.file, Run::new(at, seed.at as usize, sampling.length)))
        });
        let mut hits: Vec<_> = runs.map(|(file, run)| (file, run.diagonal(), run)).collect();
        hits.sort_unstable_by_key(|&(file, diagonal, run)| {
            u128::from(file) << 96 | ((diagonal + (1 << 32)) as u128) << 32 | u128::from(run.a)
        });
        (hits, buckets.len())
    }

    /// A seed on each diagonal near which a third of the model's seeds occur. Those with most come first: where lines
    /// resemble their neighbours, a copy also matches a line off, and that must not take its place.
    fn likely_places(&mut self, file: u32, model: &Range<usize>) -> Vec<(u32, Run)> {
        let (hits, seeds) = self.hits(file, model);
        let (drift, mut passed, mut places) = (model.len() as u64 / 4, 0, Vec::new());
        for same_diagonal in hits.chunk_by(|x, y| (x.0, x.1) == (y.0, y.1)) {
            let (file, diagonal, seed) = same_diagonal[same_diagonal.len() / 2];
            let (before, after) = hits.split_at(passed);
            passed += same_diagonal.len();
            let is_near = |hit: &&(u32, i64, Run)| hit.0 == file && hit.1.abs_diff(diagonal) <= drift;
            let votes = before.iter().rev().take(seeds).take_while(is_near).count()
                + after.iter().take(seeds).take_while(is_near).count();
            if votes * 3 >= seeds {
                places.push((same_diagonal.len(), file, seed));
            }
        }
        places.sort_by_key(|place| Reverse(place.0));
        places.into_iter().map(|(_, file, seed)| (file, seed)).collect()
    }

    fn members(&mut self, link: Link) -> Vec<Member> {
        let (min_tokens, model_file) = (self.corpus.min_tokens, link.files.0);
        let (model, a) = (link.chain.in_a(), self.corpus.tokens(model_file));
        let itself = Chain::whole(Run::new(model.start, model.start, model.len()));
        let mut members = vec![self.member(model_file, model_file, itself)];
        members.push(self.member(model_file, link.files.1, link.chain));
        let span = |member: &Member| ((member.file, member.chain.in_b().start), member.chain.in_b().end);
        let mut taken: BTreeMap<_, _> = members.iter().map(span).collect();
        let is_free = |taken: &BTreeMap<(u32, usize), usize>, file: u32, range: Range<usize>| {
            taken.range((file, 0)..(file, range.end)).next_back().is_none_or(|(_, &end)| end <= range.start)
        };

        let (mut failed, mut attempts) = (HashSet::default(), 0);
        for (file, seed) in self.likely_places(model_file, &model) {
            if !is_free(&taken, file, seed.in_b()) || failed.contains(&(file, seed.diagonal())) {
                continue;
            }
            // A repetitive model has a great many likely places, and a copy in few of them.
            attempts += 1;
            if attempts > 8 * members.len() + 16 {
                break;
            }
            let b = self.corpus.tokens(file);
            let Some(anchor) = longest_around(a, b, seed, &model) else { continue };
            self.grower.begin(a, b, anchor);
            let least = model.len() - self.tolerance(model.len());
            let chain = self.grower.grow(a, b, anchor, &model, least.min(min_tokens));
            failed.extend(chain.runs().iter().map(|run| (file, run.diagonal())));
            if chain.in_a().len() < least || !is_free(&taken, file, chain.in_b()) {
                continue;
            }
            let member = self.member(model_file, file, chain);
            if member.likeness.is_copy(min_tokens) {
                taken.extend([span(&member)]);
                members.push(member);
            }
        }
        members[1..].sort_by_key(span);
        members
    }

    /// Two copies often share a line more than the rest do. Without that line, all are copies of the same code.
    fn agree_on_ends(&mut self, members: &mut [Member]) {
        let (model_file, model) = (members[0].file, members[0].chain.in_a());
        let ranges = members.iter().map(|member| member.chain.in_a());
        let common = ranges.fold(model.clone(), |all, one| all.start.max(one.start)..all.end.min(one.end));
        if common == model || common.len() < self.corpus.min_tokens {
            return;
        }
        let tokens = self.corpus.tokens(model_file);
        let common = trim::keeping_whole(tokens, &model, trim::both(tokens, common));
        if common == model || model.len() - common.len() > self.tolerance(model.len()) {
            return;
        }
        let is_long = |chain: &Chain| chain.in_a().len().min(chain.in_b().len()) >= self.corpus.min_tokens;
        let chains: Option<Vec<_>> =
            members.iter().map(|member| member.chain.clipped(&common).filter(is_long)).collect();
        for (member, chain) in members.iter_mut().zip(chains.into_iter().flatten()) {
            *member = self.member(model_file, member.file, chain);
        }
    }
}
