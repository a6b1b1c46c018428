//! Finds the use of a name that a renaming missed.
//!
//! A slip is one or two uses that keep the name which another copy has throughout, where more uses were renamed.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::corpus::Corpus;
use super::family::Member;
use crate::clones::kind::Kind;
use crate::clones::token::{NAME, Token, symbol_of};

const MOST_MISSED_USES: usize = 2;
/// In per cent. In a copy less alike than this, a name that differs was usually meant to.
const LEAST_SIMILARITY: u8 = 85;
/// A copy with more inconsistent names than this was rewritten, and not renamed.
const MOST_INCONSISTENT_NAMES: usize = 2;

/// Token indices in `file`: of the name found, and of a use of the name expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Suspect {
    pub file: u32,
    pub found: usize,
    pub expected: usize,
}

/// A field, a type tag or a keyword argument is not the variable that is spelt like it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Variable,
    Field,
    Tag,
    Keyword,
}

pub fn role(tokens: &[Token], at: usize) -> Role {
    static WORDS: LazyLock<[u32; 4]> =
        LazyLock::new(|| ["->", "struct", "enum", "union"].map(|word| symbol_of(word.as_bytes())));
    let [arrow, tags @ ..] = *WORDS;
    let Some(before) = at.checked_sub(1).map(|at| tokens[at]) else { return Role::Variable };
    match (before.shape, tokens.get(at + 1).map(|token| token.shape)) {
        _ if before.shape == b'.' || before.symbol == arrow => Role::Field,
        _ if tags.contains(&before.symbol) => Role::Tag,
        (b'(' | b',', Some(b'=')) => Role::Keyword,
        _ => Role::Variable,
    }
}

/// A suspect, with the places that correspond to all uses of the name in the copy compared.
struct Candidate {
    suspect: Suspect,
    uses: Vec<usize>,
}

pub fn find(corpus: &Corpus, members: &[Member]) -> Vec<Suspect> {
    let model = &members[0];
    let symbol = |file: u32, at: usize| corpus.tokens(file)[at].symbol;
    let mut suspects = Vec::new();
    for member in members.iter().filter(|member| {
        member.likeness.kind() == Kind::Near && member.likeness.similarity() >= LEAST_SIMILARITY
    }) {
        let in_member = candidates(corpus, (model.file, member.file), member.chain.pairs());
        for Candidate { suspect, uses } in in_member {
            let has_old_name = |other: &Member| {
                let names =
                    uses.iter().map(|&at| other.chain.clipped(&(at..at + 1)).map(|one| one.in_b().start));
                names
                    .into_iter()
                    .all(|at| at.map(|at| symbol(other.file, at)) == Some(symbol(member.file, suspect.found)))
            };
            suspects.extend(members.iter().take(32).any(has_old_name).then_some(suspect));
        }
        let in_model = candidates(corpus, (member.file, model.file), member.chain.reversed().pairs());
        let kept = in_model
            .iter()
            .filter(|one| symbol(member.file, one.uses[0]) == symbol(model.file, one.suspect.found));
        suspects.extend(kept.map(|candidate| candidate.suspect));
    }
    suspects.sort();
    suspects.dedup_by_key(|suspect| (suspect.file, suspect.found));
    suspects
}

/// The uses on the second side that break with how most uses of a name on the first side were renamed.
fn candidates(
    corpus: &Corpus,
    files: (u32, u32),
    pairs: impl Iterator<Item = (usize, usize)>,
) -> Vec<Candidate> {
    let (a, b) = (corpus.tokens(files.0), corpus.tokens(files.1));
    let pairs: Vec<_> = pairs.filter(|&(at, _)| a[at].shape == NAME).collect();
    let mut partners = HashMap::<(u32, Role), (u32, bool)>::default();
    for &(i, j) in &pairs {
        let (first, is_mixed) = partners.entry((a[i].symbol, role(a, i))).or_insert((b[j].symbol, false));
        *is_mixed |= *first != b[j].symbol;
    }
    let mixed: Vec<_> =
        partners.into_iter().filter(|(_, (_, is_mixed))| *is_mixed).map(|(name, _)| name).collect();
    if mixed.len() > MOST_INCONSISTENT_NAMES {
        return Vec::new();
    }
    let mut found = Vec::new();
    for (symbol, kind) in mixed {
        let mut uses: Vec<_> =
            pairs.iter().filter(|(i, _)| a[*i].symbol == symbol && role(a, *i) == kind).collect();
        uses.sort_by_key(|(_, j)| b[*j].symbol);
        let mut spellings: Vec<_> = uses.chunk_by(|x, y| b[x.1].symbol == b[y.1].symbol).collect();
        spellings.sort_by_key(|spelling| spelling.len());
        let [missed, renamed] = spellings[..] else { continue };
        // An old name with other uses in the copy is a variable in its own right there.
        let old = b[missed[0].1].symbol;
        let all_uses =
            (pairs[0].1..=pairs[pairs.len() - 1].1).filter(|&j| b[j].symbol == old && role(b, j) == kind);
        // Where both copies have the new name, as with `read` and `write`, nothing was renamed.
        let is_new = !pairs.iter().any(|&(i, _)| a[i].symbol == b[renamed[0].1].symbol && role(a, i) == kind);
        if is_new
            && missed.len() <= MOST_MISSED_USES
            && missed.len() < renamed.len()
            && all_uses.count() == missed.len()
        {
            found.extend(missed.iter().map(|&&(_, found)| Candidate {
                suspect: Suspect { file: files.1, found, expected: renamed[0].1 },
                uses: uses.iter().map(|(i, _)| *i).collect(),
            }));
        }
    }
    found
}
