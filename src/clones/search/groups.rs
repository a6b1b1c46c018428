//! Turns links into groups.
//!
//! The longest link not yet explained founds a group, and the index is asked for every other copy of its first
//! region. The many links among those copies are then explained, which keeps a thousand copies linear.

use std::cmp::Reverse;

use super::claims::Claims;
use super::corpus::Corpus;
use super::family::Family;
use super::links::Link;
use super::members::Recruiter;
use super::savings::Ledger;

pub fn gather(corpus: &Corpus, mut links: Vec<Link>) -> Vec<Family> {
    if let Some(focus) = &corpus.focus {
        links.retain(|link| link.touches(focus));
    }
    links.sort_by_cached_key(|link| (Reverse(link.chain.matched()), link.files, link.chain.first()));
    let mut ledger = Ledger::new(corpus);
    let mut claims = Claims::new(corpus);
    let mut recruiter = Recruiter::new(corpus);
    let mut families = Vec::new();
    for link in links {
        if corpus.progress.is_cancelled() {
            break;
        }
        if claims.explain(&link) {
            continue;
        }
        let is_unbroken = link.chain.runs().len() == 1;
        let members = recruiter.members(link);
        claims.add(&members);
        // A full match is always reported. A near one must add something to the groups before it.
        match ledger.credit(&members) {
            Some(saves) => families.push(Family { members, saves }),
            None if is_unbroken => families.push(Family { members, saves: 0 }),
            None => {}
        }
    }
    families
}
