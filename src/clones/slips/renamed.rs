//! Finds the use of a name that the renaming of a copy missed.
//!
//! A suspect is one or two uses that keep the name which another copy has throughout, where more uses were renamed.

use std::ops::Range;

use foldhash::HashSet;

use super::evidence::Evidence;
use super::suspect::{Cause, Suspect};
use crate::clones::search::{CONFLICTS_OF_A_SLIP, Chain, Likeness, Member, Renaming, Run};
use crate::clones::source::Source;
use crate::clones::source::roles::{Role, role};
use crate::clones::source::token::{NAME, Token};

const MOST_MISSED_USES: usize = 2;
/// In per cent. In a copy less alike than this, a name that differs was usually meant to.
const LEAST_SIMILARITY: u8 = 85;
/// So many of a group's members are tried as the original of each.
const MOST_TWINS: usize = 64;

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
    let mut suspects = Vec::new();
    for member in members.iter().filter(|member| member.likeness.conflicts() > 0) {
        // In a group of three, the copy's original need not be the model. It is the one with most names the same.
        if let Some(twin) = closest_twin(sources, members, member).filter(|&twin| !std::ptr::eq(twin, model))
        {
            let chain =
                Chain::whole(Run::new(twin.tokens().start, member.tokens().start, member.tokens().len()));
            suspects.extend(suspect(sources, [twin, member], &chain));
        }
        if member.likeness.similarity() >= LEAST_SIMILARITY {
            suspects.extend(suspect(sources, [model, member], &member.chain));
            // The model may just as well be the copy.
            suspects.extend(suspect(sources, [member, model], &member.chain.reversed()));
        }
    }
    suspects
}

/// Of the other members that have the same shape throughout, the first that is spelt most like `member`.
fn closest_twin<'a>(sources: &[Source], members: &'a [Member], member: &Member) -> Option<&'a Member> {
    let tokens = |member: &Member| &sources[member.file as usize].tokens[member.tokens()];
    let ours = tokens(member);
    let same_length = members
        .iter()
        .take(MOST_TWINS)
        .filter(|&other| other.tokens().len() == ours.len() && !std::ptr::eq(other, member));
    let twins = same_length.filter(|other| tokens(other).iter().zip(ours).all(|(a, &b)| a.same_shape(b)));
    twins.min_by_key(|twin| tokens(twin).iter().zip(ours).filter(|(a, b)| a.symbol != b.symbol).count())
}

/// The one name of `original` that `copy` renames inconsistently. With more than one, it was rewritten by hand.
fn irregular_name(original: &[Token], copy: &[Token], chain: &Chain) -> Option<Irregular> {
    // Only a name that changes somewhere can be irregular, and few do.
    let changes = chain.pairs().filter(|&(a, b)| original[a].symbol != copy[b].symbol);
    let changed: HashSet<u32> = changes.map(|(at, _)| original[at].symbol).collect();
    let names =
        chain.pairs().filter(|&(at, _)| original[at].shape == NAME && changed.contains(&original[at].symbol));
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
    if missed[0].new != missed[0].old || missed.len() > MOST_MISSED_USES || missed.len() == renamed.len() {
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

/// The first side of `chain` is the original's.
fn suspect(sources: &[Source], [original, copy]: [&Member; 2], chain: &Chain) -> Option<Suspect> {
    let [in_original, in_copy] = [original, copy].map(|member| &sources[member.file as usize].tokens[..]);
    let Irregular { missed, renamed } = irregular_name(in_original, in_copy, chain)?;
    let places = |uses: &[Use]| uses.iter().map(|one| one.in_copy).collect::<Vec<_>>();
    let conflicts = Likeness::of(in_original, in_copy, chain, &mut Renaming::default()).conflicts();
    let evidence = Evidence {
        source: &sources[copy.file as usize],
        copy: copy.tokens(),
        missed: places(&missed),
        renamed: places(&renamed),
        other_conflicts: conflicts.saturating_sub(CONFLICTS_OF_A_SLIP * missed.len()),
        gaps: chain.runs().len() - 1,
    };
    Some(Suspect {
        cause: Cause::Renaming,
        score: evidence.score()?,
        file: copy.file,
        copy: copy.tokens(),
        found: missed[0].in_copy,
        adapted: evidence.renamed,
        original_file: original.file,
        original: original.tokens(),
        counterpart: missed[0].in_original,
    })
}
