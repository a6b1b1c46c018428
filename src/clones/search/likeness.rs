//! Judges a chain: is it a copy or a coincidence, and what would merging it save?
//!
//! Lists of declarations and rows of calls match each other under renaming, but rename nearly every name and repeat
//! one shape. Merging two copies costs a parameter for each renamed name, so one measure, the tokens saved less that
//! cost, both rejects the coincidences and ranks the rest.

use super::chain::Chain;
use super::renaming::{Pairing, Renaming};
use crate::clones::Kind;
use crate::clones::token::Token;

#[derive(Clone, Copy, Debug, Default)]
pub struct Likeness {
    matched: usize,
    /// The lengths of the shorter and the longer side.
    shorter: usize,
    longer: usize,
    gaps: usize,
    /// Distinct names and literals that differ, those in tables counted more than once.
    renamed: usize,
    conflicts: usize,
    /// About how many different shapes of four tokens there are.
    variety: usize,
}

impl Likeness {
    pub fn of(a: &[Token], b: &[Token], chain: &Chain, renaming: &mut Renaming) -> Self {
        let lengths = (chain.in_a().len(), chain.in_b().len());
        let mut likeness = Self {
            matched: chain.matched(),
            shorter: lengths.0.min(lengths.1),
            longer: lengths.0.max(lengths.1),
            gaps: chain.runs().len() - 1,
            ..Self::default()
        };
        let (mut seen, mut shapes) = ([0u64; 16], 0u32);
        renaming.clear();
        for run in chain.runs() {
            for (&a, &b) in a[run.in_a()].iter().zip(&b[run.in_b()]) {
                shapes = shapes << 8 | u32::from(a.shape);
                let bit = shapes.wrapping_mul(0x9E37_79B1) >> 22;
                seen[bit as usize / 64] |= 1 << (bit % 64);
                match a.is_parameter().then(|| renaming.learn(a, b)) {
                    Some(Pairing::Renamed) => likeness.renamed += if a.in_table() { 2 } else { 1 },
                    Some(Pairing::Conflict) => likeness.conflicts += 1,
                    _ => {}
                }
            }
        }
        likeness.variety = seen.iter().map(|bits| bits.count_ones() as usize).sum();
        likeness
    }

    pub fn kind(&self) -> Kind {
        match (self.gaps + self.conflicts, self.renamed) {
            (0, 0) => Kind::Exact,
            (0, _) => Kind::Renamed,
            _ => Kind::Near,
        }
    }

    /// The share of the longer side that corresponds, in per cent. Only a full match reaches 100.
    pub fn similarity(&self) -> u8 {
        ((self.matched - self.conflicts) * 100 / self.longer) as u8
    }

    /// The tokens it takes to make one side serve for both: a parameter for each name, a branch for each gap.
    fn merge_cost(&self) -> usize {
        3 * (self.renamed + self.conflicts) + 4 * self.gaps
    }

    /// What is left of `tokens` saved once merging is paid for. A long list of like declarations keeps little: code
    /// that does something has a new shape every few tokens.
    pub fn worth(&self, tokens: usize) -> usize {
        let usual_variety = (self.matched * 2 / 5).clamp(1, 250);
        let variety = self.variety.min(usual_variety);
        let net = tokens * self.matched.saturating_sub(self.merge_cost()) / self.matched;
        net * variety.pow(2) / usual_variety.pow(2)
    }

    pub fn is_copy(&self, min_tokens: usize) -> bool {
        let saved = self.matched.saturating_sub(self.merge_cost());
        let is_varied = self.variety >= (min_tokens / 2).min(25) + self.renamed.min(60) / 3;
        let is_nearly_verbatim = saved * 4 >= self.matched * 3;
        self.shorter >= min_tokens
            && match self.kind() {
                Kind::Exact => true,
                Kind::Renamed => {
                    is_nearly_verbatim || is_varied && (saved > 0 || self.variety >= self.renamed * 3 / 2)
                }
                Kind::Near => {
                    self.similarity() >= 70
                        && saved * 5 >= self.longer * 2
                        && saved * 10 >= min_tokens * 7
                        && (is_nearly_verbatim || is_varied)
                }
            }
    }
}
