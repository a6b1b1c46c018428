//! The renaming between two copies, by majority of the places that correspond.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};

use super::gaps::Lines;
use super::text::Text;
use crate::clones::search::{Role, role};
use crate::clones::source::token::NAME;

/// A field is not the variable that is spelt like it, and may be renamed apart from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Key {
    symbol: u32,
    role: Role,
}

impl Key {
    fn of(text: &Text, token: usize) -> Self {
        Self { symbol: text.tokens()[token].symbol, role: role(text.tokens(), token) }
    }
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
    pub(super) symbols: [u32; 2],
    /// A literal is renamed only where it stands: a 0 elsewhere is another 0.
    pub(super) is_name: bool,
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
    let is_alike = a.len() == b.len() && tokens.all(|(a, b)| a.same_shape(*b));
    is_alike.then(|| a.zip(b).map(<[usize; 2]>::from))
}

fn count_votes(texts: [&Text; 2], rows: &[Lines]) -> Vec<Vote> {
    let paired = rows.iter().filter_map(|&[a, b]| token_pairs(texts, [a?, b?])).flatten();
    let paired: Vec<_> = paired.filter(|pair| texts[0].tokens()[pair[0]].is_parameter()).collect();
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
        // A field and a variable that are renamed alike are listed once.
        let mut listed = HashMap::default();
        for vote in winners(count_votes(texts, rows)) {
            let is_name = texts[0].tokens()[vote.first[0]].shape == NAME;
            let is_proven = match evidence {
                Evidence::AnyToken => true,
                Evidence::AnyName => is_name,
                Evidence::RepeatedName => is_name && vote.count > 1,
            };
            if !vote.renames() || !is_proven {
                continue;
            }
            let symbols = vote.keys.map(|key| key.symbol);
            let index = *listed.entry(symbols).or_insert(names.all.len());
            if index == names.all.len() {
                names.all.push(Renamed {
                    spellings: [0, 1].map(|side| texts[side].spelling(vote.first[side]).to_owned()),
                    lines: [0, 1].map(|side| texts[side].source.line_of(vote.first[side])),
                    symbols,
                    is_name,
                });
            }
            names.index[0].insert(vote.keys[0], index);
            names.index[1].insert(vote.keys[1], index);
        }
        names
    }

    /// The index of the renaming that applies to a token.
    pub(super) fn of(&self, text: &Text, side: usize, token: usize) -> Option<usize> {
        if self.all.is_empty() || !text.tokens()[token].is_parameter() {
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
