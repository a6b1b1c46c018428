//! The matcher: tokens in, groups of copies out.
//!
//! The stages run in turn: [`seeds`] indexes short stretches, [`pairs`] picks occurrences to compare, [`links`] grows
//! them into pairs of copies, and [`groups`] gathers those. None compares all pairs of anything.

mod chain;
mod claims;
mod corpus;
mod family;
mod fragments;
mod groups;
mod grower;
mod likeness;
mod links;
mod matching;
mod members;
mod pairs;
mod renaming;
mod savings;
mod seeds;
mod slips;
mod tables;
#[cfg(test)]
mod tests;
mod trim;

use corpus::Corpus;
pub(crate) use corpus::Focus;
pub(crate) use family::Family;
pub(crate) use fragments::{Match, matches_between};
pub(crate) use matching::Run;
use rayon::prelude::*;
pub(crate) use seeds::winnow;
pub(crate) use slips::{Role, Suspect, role};

use super::progress::Progress;
use super::source::Source;

pub(crate) fn families(
    sources: &mut [Source],
    min_tokens: usize,
    focus: Option<Focus>,
    progress: &Progress,
) -> Vec<(Family, Vec<Suspect>)> {
    sources.par_iter_mut().for_each(|source| tables::mark(&mut source.tokens, min_tokens));
    let corpus = Corpus::new(sources, min_tokens, focus, progress);
    let pairs = pairs::choose(&corpus);
    let links = links::find(&corpus, pairs);
    let families = groups::gather(&corpus, links);
    let with_slips = |family: Family| {
        let suspects = slips::find(&corpus, &family.members);
        (family, suspects)
    };
    families.into_par_iter().map(with_slips).collect()
}
