//! The renaming between two copies, by majority of the places that correspond.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};

use super::gaps::Lines;
use super::text::{LineChanges, Text};
use crate::clones::search::{Role, role};
use crate::clones::source::token::{NAME, Token, symbol_of};
use crate::clones::source::words;

/// A field is not the variable that is spelt like it, and may be renamed apart from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    symbol: u32,
    pub role: Role,
}

impl Key {
    pub fn of(text: &Text, token: usize) -> Self {
        let tokens = text.tokens();
        let role = match role(tokens, token) {
            _ if tokens[token].shape != NAME => Role::Variable,
            // `for (i = 0;` only looks like a call with a keyword argument.
            Role::Keyword if tokens[..token].iter().nth_back(1).is_some_and(|word| word.is_reserved()) => {
                Role::Variable
            }
            role => role,
        };
        Self { symbol: tokens[token].symbol, role }
    }

    /// Another word in the same role.
    pub fn spelt(self, word: &str) -> Self {
        Self { symbol: symbol_of(word.as_bytes()), ..self }
    }
}

/// Whether it is a name or a built-in type, which the lexer takes for a keyword.
fn is_name(token: Token) -> bool {
    token.shape == NAME || token.is_reserved() && words::TYPES.has(token)
}

pub(super) fn is_renamable(token: Token) -> bool {
    token.is_parameter() || is_name(token)
}

/// Whether some renaming makes the two tokens equal.
fn are_alike(a: Token, b: Token) -> bool {
    a.same_shape(b) || is_name(a) && is_name(b)
}

/// What it takes for two spellings to count as a renaming rather than as an edit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    /// Names or literals, even in one place.
    AnyToken,
    AnyName,
    RepeatedName,
}

/// The places where one key stands opposite another.
struct Vote {
    keys: [Key; 2],
    count: usize,
    /// The tokens of the first place.
    first: [usize; 2],
}

impl Vote {
    fn renames(&self) -> bool {
        self.keys[0].symbol != self.keys[1].symbol
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Renamed {
    pub spellings: [String; 2],
    /// The first lines that have it.
    pub lines: [usize; 2],
}

#[derive(Clone, Debug, Default)]
pub struct Names {
    /// In order of first use.
    pub all: Vec<Renamed>,
    index: [HashMap<Key, usize>; 2],
}

/// The tokens of two lines in pairs, if the lines have one shape.
pub(super) fn token_pairs(texts: [&Text; 2], lines: [usize; 2]) -> Option<impl Iterator<Item = [usize; 2]>> {
    let [a, b] = [0, 1].map(|side| texts[side].tokens_on(lines[side]));
    let mut tokens = texts[0].tokens()[a.clone()].iter().zip(&texts[1].tokens()[b.clone()]);
    let is_alike = a.len() == b.len() && tokens.all(|(a, b)| are_alike(*a, *b));
    is_alike.then(|| a.zip(b).map(<[usize; 2]>::from))
}

/// The names and literals that stand opposite each other in `rows`.
fn opposites(texts: [&Text; 2], rows: &[Lines]) -> Vec<[usize; 2]> {
    let paired = rows.iter().filter_map(|&[a, b]| token_pairs(texts, [a?, b?])).flatten();
    paired.filter(|pair| is_renamable(texts[0].tokens()[pair[0]])).collect()
}

fn count_votes(texts: [&Text; 2], paired: Vec<[usize; 2]>) -> Vec<Vote> {
    let symbols = |pair: [usize; 2]| [0, 1].map(|side| texts[side].tokens()[pair[side]].symbol);
    // A name that stays as it is matters only as the rival of a renaming.
    let contested: HashSet<u32> =
        paired.iter().map(|&pair| symbols(pair)).filter(|[a, b]| a != b).flatten().collect();
    let mut votes = HashMap::<[Key; 2], Vote>::default();
    for pair in paired.into_iter().filter(|&pair| contested.contains(&symbols(pair)[0])) {
        let keys = [0, 1].map(|side| Key::of(texts[side], pair[side]));
        votes.entry(keys).or_insert(Vote { keys, count: 0, first: pair }).count += 1;
    }
    votes.into_values().collect()
}

/// Gives each key its most frequent partner that is still free. On a tie, a name keeps its spelling.
fn winners(mut votes: Vec<Vote>) -> Vec<Vote> {
    votes.sort_by_key(|vote| (Reverse(vote.count), vote.renames(), vote.first));
    let mut taken = [HashSet::default(), HashSet::default()];
    votes.retain(|vote| {
        let is_free = !taken[0].contains(&vote.keys[0]) && !taken[1].contains(&vote.keys[1]);
        if is_free {
            taken[0].insert(vote.keys[0]);
            taken[1].insert(vote.keys[1]);
        }
        is_free
    });
    votes.sort_by_key(|vote| vote.first);
    votes
}

impl Names {
    pub(super) fn learn(texts: [&Text; 2], rows: &[Lines], evidence: Evidence) -> Self {
        let mut names = Self::default();
        names.add(texts, opposites(texts, rows), evidence);
        names
    }

    /// The renaming that held in `originals`, so that a changed name or number is a difference. Only words that had no
    /// partner then get one from `texts`.
    pub(super) fn learn_across_edits(
        (originals, old_rows): ([&Text; 2], &[Lines]),
        (texts, rows): ([&Text; 2], &[Lines]),
        evidence: Evidence,
    ) -> Self {
        let old_pairs = opposites(originals, old_rows);
        let settled: [HashSet<_>; 2] =
            [0, 1].map(|side| old_pairs.iter().map(|pair| Key::of(originals[side], pair[side])).collect());
        let mut names = Self::default();
        names.add(originals, old_pairs, evidence);
        for side in 0..2 {
            let edits = LineChanges::between(originals[side].as_str(), texts[side].as_str());
            for line in names.all.iter_mut().map(|renamed| &mut renamed.lines[side]) {
                *line = edits.follow(*line..*line).start.min(texts[side].line_count() - 1);
            }
        }
        let mut pairs = opposites(texts, rows);
        pairs.retain(|pair| (0..2).all(|side| !settled[side].contains(&Key::of(texts[side], pair[side]))));
        names.add(texts, pairs, evidence);
        names
    }

    fn add(&mut self, texts: [&Text; 2], pairs: Vec<[usize; 2]>, evidence: Evidence) {
        // A field and a variable that are renamed alike are listed once.
        let mut listed = HashMap::default();
        for vote in winners(count_votes(texts, pairs)) {
            let is_name = is_name(texts[0].tokens()[vote.first[0]]);
            let is_proven = match evidence {
                Evidence::AnyToken => true,
                Evidence::AnyName => is_name,
                Evidence::RepeatedName => is_name && vote.count > 1,
            };
            if !vote.renames() || !is_proven {
                continue;
            }
            let symbols = vote.keys.map(|key| key.symbol);
            let index = *listed.entry(symbols).or_insert(self.all.len());
            if index == self.all.len() {
                self.all.push(Renamed {
                    spellings: [0, 1].map(|side| texts[side].spelling(vote.first[side]).to_owned()),
                    lines: [0, 1].map(|side| texts[side].source.line_of(vote.first[side])),
                });
            }
            self.index[0].insert(vote.keys[0], index);
            self.index[1].insert(vote.keys[1], index);
        }
    }

    /// The index of the renaming that applies to a token.
    pub(super) fn of(&self, text: &Text, side: usize, token: usize) -> Option<usize> {
        if self.all.is_empty() || !is_renamable(text.tokens()[token]) {
            return None;
        }
        self.index[side].get(&Key::of(text, token)).copied()
    }

    /// Equal for tokens that agree under the renaming. An old name left where it should have been renamed agrees with
    /// nothing.
    pub(super) fn canonical(&self, text: &Text, side: usize, token: usize) -> u64 {
        match self.of(text, side, token) {
            // Above every symbol, since those have 32 bits.
            Some(index) => (index as u64 + 1) << 32,
            None => text.tokens()[token].symbol.into(),
        }
    }
}
