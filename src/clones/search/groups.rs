//! Turns links into groups.
//!
//! The longest link not yet explained founds a group, and the index is asked for every other copy of its first
//! region. The many links among those copies are then explained, which keeps a thousand copies linear.
//!
//! Finding the copies is the costly part, so it is done for a batch of unrelated links at a time, on all cores. What
//! goes into a batch does not depend on the number of cores, and so neither does the result.

use std::cmp::Reverse;

use foldhash::HashSet;
use rayon::prelude::*;

use super::claims::Claims;
use super::corpus::Corpus;
use super::family::{Family, Member};
use super::grower::Grower;
use super::links::Link;
use super::members::Recruiter;
use super::places::{Scans, Witness, witnesses};
use super::savings::Ledger;

const BATCH: usize = 64;

/// A link that may found a group.
struct Founder<'a> {
    link: Link,
    witnesses: Vec<Witness<'a>>,
}

struct Grouper<'a> {
    corpus: &'a Corpus<'a>,
    ledger: Ledger<'a>,
    claims: Claims<'a>,
    scans: Scans,
    families: Vec<Family>,
}

pub fn gather(corpus: &Corpus, mut links: Vec<Link>) -> Vec<Family> {
    links.retain(|link| link.is_in(corpus.scope));
    links.par_sort_by_cached_key(|link| (Reverse(link.chain.matched()), link.files, link.chain.first()));
    let mut grouper = Grouper {
        corpus,
        ledger: Ledger::new(corpus),
        claims: Claims::new(corpus),
        scans: Scans::default(),
        families: Vec::new(),
    };
    let mut links = links.into_iter();
    let mut batch = Vec::<Founder>::new();
    while !corpus.progress.is_cancelled() {
        batch.retain(|founder| grouper.is_news(&founder.link));
        let fresh: Vec<_> =
            links.by_ref().filter(|link| grouper.is_news(link)).take(BATCH - batch.len()).collect();
        batch.par_extend(fresh.into_par_iter().map(|link| {
            let witnesses = witnesses(corpus, link.files.a, &link.chain.in_a());
            Founder { link, witnesses }
        }));
        if batch.is_empty() {
            break;
        }
        batch = grouper.found_groups(batch);
    }
    grouper.families
}

impl<'a> Grouper<'a> {
    fn is_news(&self, link: &Link) -> bool {
        self.ledger.could_credit(link) && !self.claims.explain(link)
    }

    /// Returns the founders that must wait, as an earlier one in the batch will probably explain them.
    fn found_groups(&mut self, batch: Vec<Founder<'a>>) -> Vec<Founder<'a>> {
        let mut ready = Vec::new();
        let mut waiting = Vec::new();
        let mut asked = HashSet::default();
        for mut founder in batch {
            let shared = founder.witnesses.iter().filter(|witness| asked.contains(&witness.hash())).count();
            if shared * 3 > founder.witnesses.len() {
                waiting.push(founder);
                continue;
            }
            asked.extend(founder.witnesses.iter().map(Witness::hash));
            founder.witnesses.retain(|witness| self.scans.allow(witness));
            ready.push(founder);
        }

        let recruit = |grower: &mut Grower, founder: &Founder| {
            Recruiter { corpus: self.corpus, ledger: &self.ledger, grower }
                .members(&founder.link, &founder.witnesses)
        };
        let groups: Vec<_> = ready.par_iter().with_max_len(2).map_init(Grower::default, recruit).collect();
        for (founder, members) in ready.iter().zip(groups) {
            if !self.claims.explain(&founder.link) {
                self.add(&founder.link, members);
            }
        }
        waiting
    }

    fn add(&mut self, founder: &Link, members: Vec<Member>) {
        self.claims.add(&members);
        if let Some(saves) = self.ledger.credit(founder, &members) {
            self.families.push(Family { members, saves });
        }
    }
}
