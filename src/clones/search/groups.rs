//! Turns links into groups.
//!
//! The longest link not yet explained begins a group, and the index is asked for every other copy of its first
//! region. The many links among those copies are then explained, which keeps a thousand copies linear.
//!
//! Finding the copies is the costly part, so it is done for a batch of unrelated links at a time, on all cores. What
//! goes into a batch does not depend on the number of cores, and so neither does the result.

use std::cmp::Reverse;

use foldhash::HashSet;
use rayon::prelude::*;

use super::corpus::Corpus;
use super::coverage::Coverage;
use super::grower::Grower;
use super::links::Link;
use super::member_index::MemberIndex;
use super::members::CopyFinder;
use super::places::{ModelSeed, Scans, model_seeds};
use super::token_group::{Member, TokenGroup};

const BATCH: usize = 64;

/// A link that may begin a group.
struct Candidate<'a> {
    link: Link,
    model_seeds: Vec<ModelSeed<'a>>,
}

struct Grouper<'a> {
    corpus: &'a Corpus<'a>,
    coverage: Coverage<'a>,
    member_index: MemberIndex<'a>,
    scans: Scans,
    token_groups: Vec<TokenGroup>,
}

pub fn gather(corpus: &Corpus, mut links: Vec<Link>) -> Vec<TokenGroup> {
    links.retain(|link| link.is_in(corpus.scope));
    links.par_sort_by_cached_key(|link| (Reverse(link.chain.matched()), link.files, link.chain.first()));
    let mut grouper = Grouper {
        corpus,
        coverage: Coverage::new(corpus),
        member_index: MemberIndex::new(corpus),
        scans: Scans::default(),
        token_groups: Vec::new(),
    };
    let mut links = links.into_iter();
    let mut batch = Vec::<Candidate>::new();
    while !corpus.progress.is_stopped() {
        batch.retain(|candidate| grouper.is_untold(&candidate.link));
        let fresh: Vec<_> =
            links.by_ref().filter(|link| grouper.is_untold(link)).take(BATCH - batch.len()).collect();
        batch.par_extend(fresh.into_par_iter().map(|link| {
            let model_seeds = model_seeds(corpus, link.files.a, &link.chain.in_a());
            Candidate { link, model_seeds }
        }));
        if batch.is_empty() {
            break;
        }
        batch = grouper.add_batch(batch);
    }
    grouper.token_groups
}

impl<'a> Grouper<'a> {
    fn is_untold(&self, link: &Link) -> bool {
        self.coverage.would_remove_code(link) && !self.member_index.explain(link)
    }

    /// Returns the candidates that must wait, as an earlier one in the batch will probably explain them.
    fn add_batch(&mut self, batch: Vec<Candidate<'a>>) -> Vec<Candidate<'a>> {
        let mut ready = Vec::new();
        let mut waiting = Vec::new();
        let mut asked = HashSet::default();
        for mut candidate in batch {
            let shared = candidate.model_seeds.iter().filter(|sample| asked.contains(&sample.hash())).count();
            if shared * 3 > candidate.model_seeds.len() {
                waiting.push(candidate);
                continue;
            }
            asked.extend(candidate.model_seeds.iter().map(ModelSeed::hash));
            candidate.model_seeds.retain(|sample| self.scans.allow(sample));
            ready.push(candidate);
        }

        let find_copies = |grower: &mut Grower, candidate: &Candidate| {
            CopyFinder { corpus: self.corpus, coverage: &self.coverage, grower }
                .members(&candidate.link, &candidate.model_seeds)
        };
        let groups: Vec<_> =
            ready.par_iter().with_max_len(2).map_init(Grower::default, find_copies).collect();
        for (candidate, members) in ready.iter().zip(groups) {
            if !self.member_index.explain(&candidate.link) {
                self.add(&candidate.link, members);
            }
        }
        waiting
    }

    fn add(&mut self, candidate: &Link, members: Vec<Member>) {
        self.member_index.add(&members);
        if self.coverage.merge(candidate, &members) {
            self.token_groups.push(TokenGroup { members });
        }
    }
}
