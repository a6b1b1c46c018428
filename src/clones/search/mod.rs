//! The matcher: tokens in, groups of copies out.
//!
//! The stages run in turn: [`seeds`] indexes short stretches, [`pairs`] picks occurrences to compare, [`links`] grows
//! them into pairs of copies, and [`groups`] gathers those. None compares all pairs of anything.

mod chain;
mod corpus;
mod coverage;
mod definitions;
mod fragments;
mod groups;
mod grower;
mod likeness;
mod links;
mod matching;
mod member_index;
mod members;
mod pairs;
mod places;
mod renaming;
mod scope;
mod seeds;
mod tables;
#[cfg(test)]
mod tests;
mod token_group;
mod trim;

pub(crate) use chain::Chain;
use corpus::Corpus;
pub(crate) use definitions::completed;
pub(crate) use fragments::{Match, matches_between};
pub(crate) use likeness::{CONFLICTS_OF_A_SLIP, LEAST_SIMILARITY, Likeness};
pub(crate) use matching::{Run, common_prefix};
pub(crate) use renaming::Renaming;
pub(crate) use scope::{Focus, Scope};
pub(crate) use seeds::winnow;
pub(crate) use tables::mark as mark_tables;
pub(crate) use token_group::{Member, TokenGroup};

use super::source::Source;
pub(crate) use super::source::roles::{Role, role};
use crate::text::Progress;

/// The tables in `sources` must have been marked, by [`mark_tables`].
pub(crate) fn token_groups(
    sources: &[Source],
    min_tokens: usize,
    scope: &Scope,
    progress: &Progress,
) -> Vec<TokenGroup> {
    let corpus = Corpus::new(sources, min_tokens, scope, progress);
    let pairs = pairs::choose(&corpus);
    let links = links::find(&corpus, pairs);
    groups::gather(&corpus, links)
}
