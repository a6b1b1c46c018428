//! Finds the use of a name that the renaming of a copy missed.
//!
//! A suspect is one or two uses that keep the name which another copy has throughout, where more uses were renamed.

use std::ops::Range;

use super::evidence::Evidence;
use super::suspect::{Cause, Suspect};
use crate::clones::roles::{Role, role};
use crate::clones::search::{CONFLICTS_OF_A_SLIP, Chain, Member};
use crate::clones::source::Source;
use crate::clones::token::{NAME, Token};

const MOST_MISSED_USES: usize = 2;
/// In per cent. In a copy less alike than this, a name that differs was usually meant to.
const LEAST_SIMILARITY: u8 = 85;
/// So many of a group's members are asked whether they have the old name.
const WITNESSES: usize = 32;

/// Two names in corresponding places.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Use {
    old: u32,
    role: Role,
    new: u32,
    in_original: usize,
    in_copy: usize,
}

/// The uses of one name of the original, where the copy spells them in two ways.
struct Irregular {
    missed: Vec<Use>,
    renamed: Vec<Use>,
}

pub(crate) fn suspects_in(sources: &[Source], members: &[Member]) -> Vec<Suspect> {
    let model = &members[0];
    let tokens = |member: &Member| &sources[member.file as usize].tokens[..];
    let mut suspects = Vec::new();
    for member in members {
        if member.likeness.conflicts() == 0 || member.likeness.similarity() < LEAST_SIMILARITY {
            continue;
        }
        if let Some(irregular) = irregular_name(tokens(model), tokens(member), &member.chain) {
            // The copy may have been made from any member, but that one must have the old name throughout.
            let found = irregular.missed[0].new;
            let has_old_name = |other: &&Member| {
                irregular.missed.iter().chain(&irregular.renamed).all(|one| {
                    other
                        .chain
                        .partner_of(one.in_original)
                        .is_some_and(|at| tokens(other)[at].symbol == found)
                })
            };
            if let Some(original) = members.iter().take(WITNESSES).find(has_old_name) {
                let counterpart = |at| original.chain.partner_of(at).unwrap_or(original.tokens().start);
                suspects.extend(suspect(sources, [original, member], member, &irregular, counterpart));
            }
        }
        // The model may just as well be the copy.
        if let Some(irregular) = irregular_name(tokens(member), tokens(model), &member.chain.reversed())
            && irregular.missed[0].old == irregular.missed[0].new
        {
            suspects.extend(suspect(sources, [member, model], member, &irregular, |at| at));
        }
    }
    suspects
}

/// The one name of `original` that `copy` renames inconsistently. With more than one, it was rewritten by hand.
fn irregular_name(original: &[Token], copy: &[Token], chain: &Chain) -> Option<Irregular> {
    let names = chain.pairs().filter(|&(at, _)| original[at].shape == NAME);
    let as_use = |(in_original, in_copy): (usize, usize)| Use {
        old: original[in_original].symbol,
        role: role(original, in_original),
        new: copy[in_copy].symbol,
        in_original,
        in_copy,
    };
    let mut uses: Vec<_> = names.map(as_use).collect();
    uses.sort_unstable();
    let by_name = uses.chunk_by(|one, other| one.old == other.old && one.role == other.role);
    let mut mixed = by_name.filter(|uses| uses[0].new != uses[uses.len() - 1].new);
    let only = mixed.next().filter(|_| mixed.next().is_none())?;

    let mut spellings: Vec<_> = only.chunk_by(|one, other| one.new == other.new).collect();
    spellings.sort_by_key(|uses| uses.len());
    let [missed, renamed] = spellings[..] else { return None };
    if missed.len() > MOST_MISSED_USES || missed.len() == renamed.len() {
        return None;
    }
    let count = |tokens: &[Token], range: Range<usize>, symbol: u32| {
        range.filter(|&at| tokens[at].symbol == symbol && role(tokens, at) == missed[0].role).count()
    };
    // An old name with other uses in the copy is a variable in its own right there.
    let is_stranded = count(copy, chain.in_b(), missed[0].new) == missed.len();
    // Where both copies have the new name, as with `read` and `write`, nothing was renamed.
    let is_new = count(original, chain.in_a(), renamed[0].new) == 0;
    (is_stranded && is_new).then(|| Irregular { missed: missed.to_vec(), renamed: renamed.to_vec() })
}

/// `compared` is whichever of the two was compared with the model.
fn suspect(
    sources: &[Source],
    [original, copy]: [&Member; 2],
    compared: &Member,
    Irregular { missed, renamed }: &Irregular,
    counterpart: impl Fn(usize) -> usize,
) -> Option<Suspect> {
    let places = |uses: &[Use]| uses.iter().map(|one| one.in_copy).collect::<Vec<_>>();
    let evidence = Evidence {
        source: &sources[copy.file as usize],
        copy: copy.tokens(),
        missed: places(missed),
        renamed: places(renamed),
        other_conflicts: compared.likeness.conflicts().saturating_sub(CONFLICTS_OF_A_SLIP * missed.len()),
        gaps: compared.chain.runs().len() - 1,
    };
    Some(Suspect {
        cause: Cause::Renaming,
        score: evidence.score()?,
        file: copy.file,
        copy: copy.tokens(),
        found: missed[0].in_copy,
        adapted: evidence.renamed,
        expected: None,
        original_file: original.file,
        original: original.tokens(),
        counterpart: counterpart(missed[0].in_original),
    })
}
