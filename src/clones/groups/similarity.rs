//! How alike two pieces of code are: the one figure that the list, the reports and the side-by-side view show.
//!
//! It is the share of both pieces' tokens that lie in a longest common subsequence, with names read through the
//! renaming between them. It depends on nothing but the tokens, and not on which piece comes first.
//!
//! The renaming comes from a first alignment by shape alone, in which each two names that meet cast a vote.

use std::cmp::Reverse;

use foldhash::HashMap;

use crate::clones::search::common_prefix;
use crate::clones::source::token::Token;
use crate::compare::subsequence;

/// Shorter runs of equal shape are met by chance between any two lines, and cast no votes.
const SHORTEST_VOTING_RUN: usize = 4;

/// Rounded down, so that only a full match reaches 100.
pub(crate) fn percent(common: usize, len_a: usize, len_b: usize) -> u8 {
    (200 * common).checked_div(len_a + len_b).map_or(100, |percent| percent as u8)
}

/// The renaming between two pieces of code, and how alike they are under it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Similarity {
    /// For each side, the number that a renamed symbol shares with its partner.
    renamed: [HashMap<u32, u32>; 2],
    pub percent: u8,
}

/// Two pieces of code with their symbols numbered from 0.
struct Numbered {
    sides: [Vec<u32>; 2],
    symbols: Vec<u32>,
    /// For each number, how often each side has it.
    uses: Vec<[u32; 2]>,
}

impl Numbered {
    fn new(pieces: [&[Token]; 2]) -> Self {
        let room = pieces[0].len() / 2;
        let mut numbers = HashMap::with_capacity_and_hasher(room, Default::default());
        let mut symbols = Vec::with_capacity(room);
        let mut uses = Vec::<[u32; 2]>::with_capacity(room);
        let sides = [0, 1].map(|side| {
            let number_of = |token: &Token| {
                let number = *numbers.entry(token.symbol).or_insert_with(|| {
                    symbols.push(token.symbol);
                    uses.push([0, 0]);
                    symbols.len() as u32 - 1
                });
                uses[number as usize][side] += 1;
                number
            };
            pieces[side].iter().map(number_of).collect()
        });
        Self { sides, symbols, uses }
    }

    /// How many uses of a name could correspond if it were not renamed.
    fn shared_uses(&self, number: u32) -> usize {
        let [in_a, in_b] = self.uses[number as usize];
        in_a.min(in_b) as usize
    }
}

impl Similarity {
    pub fn of(a: &[Token], b: &[Token]) -> Self {
        // Ties are broken by position, so the sides are put in an order of their own first.
        let symbol = |token: &Token| token.symbol;
        if a.iter().map(symbol).le(b.iter().map(symbol)) {
            return Self::in_order(a, b);
        }
        let mut similarity = Self::in_order(b, a);
        similarity.renamed.reverse();
        similarity
    }

    /// The figure alone.
    pub fn percent_of(a: &[Token], b: &[Token]) -> u8 {
        // Half of all copies are exact or only renamed, which one pass shows.
        let is_renamed_copy = a.len() == b.len() && common_prefix(a, b) == a.len();
        if is_renamed_copy { 100 } else { Self::of(a, b).percent }
    }

    fn in_order(a: &[Token], b: &[Token]) -> Self {
        let mut numbered = Numbered::new([a, b]);
        let has_names = a.iter().any(|token| token.is_parameter());
        let renamings = if has_names { elect(&numbered, [a, b]) } else { Vec::new() };

        // A renamed name gets a new number on both sides, so that an old name left behind matches nothing.
        let mut renamed = <[HashMap<u32, u32>; 2]>::default();
        let count = numbered.symbols.len() as u32;
        for side in 0..2 {
            let mut new_numbers: Vec<u32> = (0..count).collect();
            for (pair, index) in renamings.iter().zip(0..) {
                new_numbers[pair[side] as usize] = count + index;
                renamed[side].insert(numbered.symbols[pair[side] as usize], index);
            }
            for number in &mut numbered.sides[side] {
                *number = new_numbers[*number as usize];
            }
        }
        let [in_a, in_b] = &numbered.sides;
        let common = subsequence::length(in_a, in_b, count as usize + renamings.len());
        Self { renamed, percent: percent(common, a.len(), b.len()) }
    }

    /// Equal for tokens of the two sides, 0 and 1, that agree under the renaming. A longest common subsequence of
    /// these keys gives the same figure, and goes on giving figures as the pieces grow.
    pub fn key(&self, side: usize, token: Token) -> u64 {
        match self.renamed[side].get(&token.symbol) {
            Some(&index) => (u64::from(index) + 1) << 32,
            None => token.symbol.into(),
        }
    }
}

/// The numbers of the names on each side that stand for each other, one to one.
fn elect(numbered: &Numbered, [a, b]: [&[Token]; 2]) -> Vec<[u32; 2]> {
    let [in_a, in_b] = &numbered.sides;
    let shapes = |tokens: &[Token]| tokens.iter().map(|token| u32::from(token.shape)).collect::<Vec<_>>();
    let runs = subsequence::runs(&shapes(a), &shapes(b), 1 << u8::BITS);
    let is_aligned_whole = matches!(runs[..], [run] if run.len == a.len() && run.len == b.len());

    let mut votes = Vec::new();
    for run in runs.iter().filter(|run| run.len >= SHORTEST_VOTING_RUN || is_aligned_whole) {
        for (i, j) in (run.x..run.x + run.len).zip(run.y..) {
            if a[i].is_parameter() && in_a[i] != in_b[j] {
                votes.push([in_a[i], in_b[j]]);
            }
        }
    }
    votes.sort_unstable();
    let mut tally: Vec<_> =
        votes.chunk_by(|one, other| one == other).map(|same| (same.len(), same[0])).collect();
    tally.sort_unstable_by_key(|&(count, pair)| (Reverse(count), pair));

    let mut is_taken = vec![[false; 2]; numbered.symbols.len()];
    let mut elected = Vec::new();
    for (count, [old, new]) in tally {
        // A list with one more row is aligned a row off by shape, so a renaming must do better than none.
        let gains = count > numbered.shared_uses(old).max(numbered.shared_uses(new));
        // Names that merely change places do no better, but then every use of both agrees.
        let is_unanimous = is_aligned_whole
            && numbered.uses[old as usize][0] as usize == count
            && numbered.uses[new as usize][1] as usize == count;
        if (gains || is_unanimous) && !is_taken[old as usize][0] && !is_taken[new as usize][1] {
            is_taken[old as usize][0] = true;
            is_taken[new as usize][1] = true;
            elected.push([old, new]);
        }
    }
    elected
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clones::source::Source;
    use crate::clones::source::lexer::Lexicon;
    use crate::compare::IncrementalLcs;

    fn tokens(text: &str) -> Vec<Token> {
        Source::new(text, Lexicon::of("a.c".as_ref(), text)).tokens
    }

    #[test]
    fn renaming_costs_nothing_and_an_old_name_left_behind_does() {
        let original = tokens("x = f(x, y); y = x + 1; return y - x;");
        let percent = |copy| {
            let percent = Similarity::of(&original, &tokens(copy)).percent;
            assert_eq!(percent, Similarity::percent_of(&original, &tokens(copy)));
            percent
        };
        assert_eq!(percent("a = g(a, b); b = a + 2; return b - a;"), 100);
        assert_eq!(percent("y = f(y, x); x = y + 1; return x - y;"), 100);
        assert_eq!(percent("a = f(a, y); y = a + 1; return y - x;"), 95);
        assert_eq!(percent("x = f(x, y); g(); y = x + 1; return y - x;"), 90);
    }

    #[test]
    fn the_figure_is_the_same_from_either_side_and_from_the_keys() {
        const WORDS: [&str; 9] = ["a", "b", "c", "d", "1", "2", "if", ";", "+"];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let [a, b] = [(); 2].map(|()| {
                let words: Vec<_> =
                    (0..random.usize(1..150)).map(|_| WORDS[random.usize(..WORDS.len())]).collect();
                tokens(&words.join(" "))
            });
            let similarity = Similarity::of(&a, &b);
            assert_eq!(similarity.percent, Similarity::of(&b, &a).percent);
            let mut lcs = IncrementalLcs::new();
            a.iter().try_for_each(|&token| lcs.push_back_a(similarity.key(0, token))).unwrap();
            b.iter().try_for_each(|&token| lcs.push_back_b(similarity.key(1, token))).unwrap();
            assert_eq!(similarity.percent, percent(lcs.len(), a.len(), b.len()));
        }
    }
}
