//! Judges a chain: is it a copy or a coincidence, and what would merging it save?
//!
//! Lists of declarations and rows of calls match each other under renaming, but rename nearly every name and repeat
//! one shape. Merging two copies costs a parameter for each renamed name, so one measure, the tokens saved less that
//! cost, both rejects the coincidences and ranks the rest.

use super::chain::Chain;
use super::renaming::{Pairing, Renaming};
use crate::clones::kind::Kind;
use crate::clones::source::token::{ShapeTrail, Token};

/// In per cent.
pub const LEAST_SIMILARITY: u8 = 70;
/// What merging costs in tokens: a parameter is declared, passed and set off by a comma.
const PARAMETER_COST: usize = 3;
/// The same for the branch around code that only one copy has.
const BRANCH_COST: usize = 4;
/// One name left behind conflicts with the use before it and with the use after it.
pub const CONFLICTS_OF_A_SLIP: usize = 2;
/// However long real code is, it has few more different shapes than this.
const FULL_VARIETY: usize = 250;
/// A renamed copy needs a different shape for every second token of the least length, up to this many.
const MOST_BASE_VARIETY: usize = 25;
/// It needs one more for every so many renamed names, as each makes a chance match likelier.
const NAMES_FOR_A_SHAPE: usize = 3;
/// Beyond this many names the demand stops growing, or no long copy could meet it.
const MOST_NAMES_COUNTED: usize = 60;

#[derive(Clone, Copy, Debug, Default)]
pub struct Likeness {
    matched: usize,
    /// The lengths of the shorter and the longer side.
    shorter: usize,
    longer: usize,
    gaps: usize,
    /// Distinct names and literals that differ, those in tables counted twice.
    renamed: usize,
    conflicts: usize,
    /// About how many different shapes of four tokens there are.
    variety: usize,
}

impl Likeness {
    pub fn of(a: &[Token], b: &[Token], chain: &Chain, renaming: &mut Renaming) -> Self {
        let (len_a, len_b) = (chain.in_a().len(), chain.in_b().len());
        let mut likeness = Self {
            matched: chain.matched(),
            shorter: len_a.min(len_b),
            longer: len_a.max(len_b),
            gaps: chain.runs().len() - 1,
            ..Self::default()
        };
        let mut trail = ShapeTrail::default();
        let mut trails_seen = [0u64; ShapeTrail::SLOTS / 64];
        renaming.clear();
        for run in chain.runs() {
            for (&a, &b) in a[run.in_a()].iter().zip(&b[run.in_b()]) {
                trail.push(a);
                trails_seen[trail.slot() / 64] |= 1 << (trail.slot() % 64);
                if !a.is_parameter() {
                    continue;
                }
                match renaming.learn(a, b) {
                    Pairing::Agreed => {}
                    Pairing::Renamed if a.in_table() => likeness.renamed += 2,
                    Pairing::Renamed => likeness.renamed += 1,
                    Pairing::Conflict => likeness.conflicts += 1,
                }
            }
        }
        likeness.variety = trails_seen.iter().map(|bits| bits.count_ones() as usize).sum();
        likeness
    }

    /// That of a model to itself, which is never judged and so needs no variety.
    pub fn of_itself(len: usize) -> Self {
        Self { matched: len, shorter: len, longer: len, ..Self::default() }
    }

    pub fn kind(&self) -> Kind {
        match (self.gaps + self.conflicts, self.renamed) {
            (0, 0) => Kind::Exact,
            (0, _) => Kind::Renamed,
            _ => Kind::Near,
        }
    }

    /// How often a name or literal got another partner than it had before.
    pub fn conflicts(&self) -> usize {
        self.conflicts
    }

    /// The share of the longer side that the search matched, in per cent. It is a quick estimate, and is never shown.
    pub fn similarity(&self) -> u8 {
        ((self.matched - self.conflicts) * 100 / self.longer) as u8
    }

    /// The tokens it takes to make one side serve for both: a parameter for each name, a branch for each gap.
    fn merge_cost(&self) -> usize {
        PARAMETER_COST * (self.renamed + self.conflicts) + BRANCH_COST * self.gaps
    }

    /// Whether merging costs at most a twentieth of what it saves.
    pub fn is_nearly_exact(&self) -> bool {
        self.merge_cost() * 20 <= self.matched
    }

    /// What is left of `tokens` saved once merging is paid for. A long list of like declarations keeps little: code
    /// that does something has a new shape every few tokens.
    pub fn worth(&self, tokens: usize) -> usize {
        let usual_variety = (self.matched * 2 / 5).clamp(1, FULL_VARIETY);
        let variety = self.variety.min(usual_variety);
        // Local variables need no parameters, so a copy with every name changed still saves a little.
        let kept = self.matched.saturating_sub(self.merge_cost()).max(self.matched / 8);
        // The products of a long copy do not fit in 32 bits.
        let share = |whole: usize, part: usize, of: usize| (whole as u64 * part as u64 / of as u64) as usize;
        share(share(tokens, kept, self.matched), variety.pow(2), usual_variety.pow(2))
    }

    pub fn is_copy(&self, min_tokens: usize) -> bool {
        if self.shorter < min_tokens {
            return false;
        }
        let saved = self.matched.saturating_sub(self.merge_cost());
        let base_variety = (min_tokens / 2).min(MOST_BASE_VARIETY);
        let is_varied =
            self.variety >= base_variety + self.renamed.min(MOST_NAMES_COUNTED) / NAMES_FOR_A_SHAPE;
        let is_nearly_verbatim = saved * 4 >= self.matched * 3;
        let is_more_than_names = saved > 0 || self.variety >= self.renamed * 3 / 2;
        let is_renamed_copy = is_nearly_verbatim || is_varied && is_more_than_names;
        match self.kind() {
            Kind::Exact => true,
            Kind::Renamed => is_renamed_copy,
            Kind::Near if self.gaps == 0 && self.conflicts <= CONFLICTS_OF_A_SLIP => is_renamed_copy,
            Kind::Near => {
                // Merging must save two fifths of the copy, and most of the least length.
                let is_worth_merging = saved * 5 >= self.longer * 2 && saved * 10 >= min_tokens * 7;
                self.similarity() >= LEAST_SIMILARITY && is_worth_merging && (is_nearly_verbatim || is_varied)
            }
        }
    }
}
