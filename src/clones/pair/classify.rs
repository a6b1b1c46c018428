//! What the two lines of a row are to each other, and which of that counts as a difference.

use super::gaps::Lines;
use super::names::{Names, token_pairs};
use super::text::Text;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Other names, other literals, layout and comments are no difference.
    Copies,
    /// The same, for stretches that the user has picked and not the finder: another literal is a difference.
    Lookalikes,
    /// Every byte counts.
    Versions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Criteria {
    pub purpose: Purpose,
    /// Between versions, lines that differ only in spaces, tabs and line endings count as equal.
    pub ignores_spacing: bool,
}

impl From<Purpose> for Criteria {
    fn from(purpose: Purpose) -> Self {
        Self { purpose, ignores_spacing: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowKind {
    Equal,
    /// Only spacing differs, or between copies also comments.
    Layout,
    Renamed,
    Changed,
    OneSided,
    /// A line that the other side has somewhere else.
    Moved,
    /// A line of moved code that was also edited, added or removed.
    MovedAndChanged,
    /// Part of an edit too large to align between two keys.
    Unaligned,
}

impl Criteria {
    pub fn is_for_versions(self) -> bool {
        self.purpose == Purpose::Versions
    }

    pub fn is_difference(self, kind: RowKind) -> bool {
        match kind {
            RowKind::Equal => false,
            RowKind::Layout => self.is_for_versions() && !self.ignores_spacing,
            RowKind::Renamed => self.is_for_versions(),
            _ => true,
        }
    }

    /// Whether such a row may be folded away.
    pub fn is_unremarkable(self, kind: RowKind) -> bool {
        kind == RowKind::Equal || kind == RowKind::Layout && self.ignores_spacing
    }
}

/// Judges the rows of one zone.
pub struct Classifier<'a> {
    pub texts: [&'a Text; 2],
    pub names: &'a Names,
    pub criteria: Criteria,
    /// The zone is the regions of a copy. There, even a line that is spelt the same differs if it has a name that
    /// should have been renamed.
    pub is_copy: bool,
}

impl Classifier<'_> {
    pub fn kind(&self, lines: Lines) -> RowKind {
        let is_for_versions = self.criteria.is_for_versions();
        let [Some(a), Some(b)] = lines else {
            let has_code =
                (0..2).any(|side| lines[side].is_some_and(|line| self.texts[side].has_code_on(line)));
            return if is_for_versions || has_code { RowKind::OneSided } else { RowKind::Layout };
        };
        let left = self.texts[0].line(a);
        let right = self.texts[1].line(b);
        let is_equal = if is_for_versions { left == right } else { left.trim() == right.trim() };
        if is_equal && !self.is_copy {
            return RowKind::Equal;
        }
        if is_for_versions && differ_only_in_spacing(left, right) {
            return RowKind::Layout;
        }
        let is_in_a_string = self.texts[0].continues_token(a) || self.texts[1].continues_token(b);
        match self.compare_tokens([a, b], is_equal) {
            Tokens::OfOtherShapes if is_equal => RowKind::Equal,
            Tokens::OfOtherShapes | Tokens::AtOdds => RowKind::Changed,
            _ if is_equal => RowKind::Equal,
            Tokens::Renamed => RowKind::Renamed,
            // What differs is not in the tokens that begin here, so it is in a comment or in a long string.
            Tokens::Same if is_for_versions || is_in_a_string && !differ_only_in_spacing(left, right) => {
                RowKind::Changed
            }
            Tokens::Same => RowKind::Layout,
        }
    }

    fn compare_tokens(&self, lines: [usize; 2], are_lines_equal: bool) -> Tokens {
        let [left, right] = self.texts;
        let Some(pairs) = token_pairs(self.texts, lines) else { return Tokens::OfOtherShapes };
        let mut verdict = Tokens::Same;
        for [a, b] in pairs {
            let is_spelt_alike = left.tokens()[a].symbol == right.tokens()[b].symbol;
            let agrees = self.names.canonical(left, 0, a) == self.names.canonical(right, 1, b);
            // A string of several lines that differs further down.
            let is_cut_off = are_lines_equal && !is_spelt_alike;
            // An `int` that counts stays one in a copy for `long`.
            let is_type = left.tokens()[a].is_reserved();
            let is_excused = is_cut_off || is_spelt_alike && (is_type || !self.is_copy);
            if !agrees && !is_excused {
                return Tokens::AtOdds;
            }
            if !is_spelt_alike {
                verdict = Tokens::Renamed;
            }
        }
        verdict
    }
}

/// How the tokens of two lines compare.
enum Tokens {
    Same,
    Renamed,
    /// They have one shape, but the renaming does not explain them.
    AtOdds,
    OfOtherShapes,
}

pub fn differ_only_in_spacing(left: &str, right: &str) -> bool {
    let is_visible = |c: &char| !c.is_ascii_whitespace();
    left.chars().filter(is_visible).eq(right.chars().filter(is_visible))
}
