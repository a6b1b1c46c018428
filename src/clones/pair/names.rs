//! The renaming between two copies, by majority of the places that correspond.

use std::cmp::Reverse;

use foldhash::HashMap;

use super::gaps::Lines;
use super::text::Text;
use crate::clones::search::{Role, role};
use crate::clones::token::NAME;

/// A field is not the variable that is spelt like it, and may be renamed apart from it.
type Key = (u32, Role);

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

fn key(text: &Text, token: usize) -> Key {
    (text.tokens()[token].symbol, role(text.tokens(), token))
}

/// The tokens of two lines in pairs, if the lines have one shape.
pub(super) fn token_pairs(texts: [&Text; 2], lines: [usize; 2]) -> Option<impl Iterator<Item = [usize; 2]>> {
    let [a, b] = [0, 1].map(|side| texts[side].tokens_on(lines[side]));
    let is_alike = a.len() == b.len()
        && texts[0].tokens()[a.clone()]
            .iter()
            .zip(&texts[1].tokens()[b.clone()])
            .all(|(a, b)| a.same_shape(*b));
    is_alike.then(|| a.zip(b).map(<[usize; 2]>::from))
}

impl Names {
    /// With `repeated_only`, a name changed in one place, or a literal, is an edit and not a renaming.
    pub(super) fn learn(texts: [&Text; 2], rows: &[Lines], repeated_only: bool) -> Self {
        let paired = rows.iter().filter_map(|&[a, b]| token_pairs(texts, [a?, b?])).flatten();
        let paired: Vec<_> = paired.filter(|pair| texts[0].tokens()[pair[0]].is_parameter()).collect();
        let symbols = |pair: [usize; 2]| [0, 1].map(|side| texts[side].tokens()[pair[side]].symbol);
        let mut votes = HashMap::<[Key; 2], (usize, [usize; 2])>::default();
        let keys = |pair: [usize; 2]| [0, 1].map(|side| key(texts[side], pair[side]));
        for &pair in paired.iter().filter(|&&pair| symbols(pair)[0] != symbols(pair)[1]) {
            votes.entry(keys(pair)).or_insert((0, pair)).0 += 1;
        }
        // A name that stays as it is matters only as the rival of a renaming.
        let contested: foldhash::HashSet<u32> = votes.keys().flatten().map(|key| key.0).collect();
        for &pair in paired
            .iter()
            .filter(|&&pair| symbols(pair)[0] == symbols(pair)[1] && contested.contains(&symbols(pair)[0]))
        {
            votes.entry(keys(pair)).or_insert((0, pair)).0 += 1;
        }
        let mut votes: Vec<_> = votes.into_iter().collect();
        votes.sort_by_key(|&([a, b], (count, first))| (Reverse(count), a.0 != b.0, first));
        let mut taken = [foldhash::HashSet::default(), foldhash::HashSet::default()];
        votes.retain(|&(keys, (count, first))| {
            let is_free = !taken[0].contains(&keys[0]) && !taken[1].contains(&keys[1]);
            (0..2).filter(|_| is_free).for_each(|side| _ = taken[side].insert(keys[side]));
            let is_name = texts[0].tokens()[first[0]].shape == NAME;
            is_free && keys[0].0 != keys[1].0 && (!repeated_only || is_name && count > 1)
        });
        votes.sort_by_key(|&(_, (_, first))| first);

        let (mut names, mut listed) = (Self::default(), HashMap::default());
        for (keys, (_, first)) in votes {
            let index = *listed.entry(symbols(first)).or_insert_with(|| {
                names.all.push(Renamed {
                    spellings: [0, 1].map(|side| texts[side].spelling(first[side]).to_owned()),
                    lines: [0, 1].map(|side| texts[side].source.line_of(first[side])),
                    symbols: symbols(first),
                    is_name: texts[0].tokens()[first[0]].shape == NAME,
                });
                names.all.len() - 1
            });
            (0..2).for_each(|side| _ = names.index[side].insert(keys[side], index));
        }
        names
    }

    /// The index of the renaming that applies to a token.
    pub(super) fn of(&self, text: &Text, side: usize, token: usize) -> Option<usize> {
        let is_candidate = !self.all.is_empty() && text.tokens()[token].is_parameter();
        is_candidate.then(|| self.index[side].get(&key(text, token)).copied())?
    }

    /// Equal for tokens that agree under the renaming. An old name left where it should have been renamed agrees with
    /// nothing.
    pub(super) fn canonical(&self, text: &Text, side: usize, token: usize) -> u64 {
        self.of(text, side, token)
            .map_or(text.tokens()[token].symbol.into(), |index| (index as u64 + 1) << 32)
    }
}
