//! The edits that a file has had, and what each copy of the edited code would make of them.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::correspondence::Correspondence;
use super::dictionary::Dictionary;
use super::rewrite::{Indentation, Passage, Rewriter};
use super::{Doubt, LineEdit};
use crate::clones::pair::text::{LineChanges, Regions, Text};
use crate::compare::Hunk;
use crate::text::stop_point;

/// The search ends a copy where two texts stop matching, which can be at the edit itself. So an edit this many lines
/// beyond the end still counts, if it is in the same definition.
const MARGIN: usize = 3;

/// A file before and after some edits.
pub struct Change {
    pub before: Arc<Text>,
    pub after: Arc<Text>,
    pub lines: LineChanges,
}

/// What a change comes to in one other copy.
#[derive(Clone, Debug)]
pub struct Carried {
    /// The edits that lie in our copy.
    pub hunks: Vec<Hunk>,
    /// Both copies as they are now, as far as they were compared.
    pub regions: Regions,
    /// The other copy's line opposite the first edit.
    pub line: usize,
    /// The other copy has the lines that one of the edits to the code was made in.
    pub shares_edited_code: bool,
    pub outcome: Outcome,
}

impl Carried {
    /// The other copy's lines from the first edit to the last, and one beyond, which new lines would go before.
    pub fn span(&self) -> Range<usize> {
        match &self.outcome {
            Outcome::Edits(edits) => edits[0].lines.start..edits[edits.len() - 1].lines.end + 1,
            _ => self.line..self.line + 1,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// In order.
    Edits(Vec<LineEdit>),
    /// The other copy is like the edited one already.
    Present,
    Doubtful(Doubt),
}

impl Change {
    /// `path` decides the language.
    pub fn new(before: String, after: String, path: &Path) -> Self {
        let lines = LineChanges::between(&before, &after);
        Self { before: Arc::new(Text::new(before, path)), after: Arc::new(Text::new(after, path)), lines }
    }

    /// The edits in the copy that was at the lines `ours` before them.
    pub fn hunks_in(&self, ours: &Range<usize>) -> Vec<Hunk> {
        let now = self.lines.follow(ours.clone());
        let around = self.after.with_definitions(now);
        let is_in_copy = |hunk: &&Hunk| {
            let is_inside = if hunk.old.is_empty() {
                ours.start < hunk.old.start && hunk.old.end < ours.end
            } else {
                ours.start <= hunk.old.start && hunk.old.end <= ours.end
            };
            let is_near = ours.start <= hunk.old.end + MARGIN && hunk.old.start <= ours.end + MARGIN;
            let has_code = hunk.new.clone().any(|line| self.after.has_code_on(line));
            let is_in_definition = if has_code {
                hunk.new.clone().all(|line| around.contains(&line) || !self.after.has_code_on(line))
            } else {
                around.start < hunk.new.start && hunk.new.end < around.end
            };
            let overlaps = hunk.old.start < ours.end && ours.start < hunk.old.end;
            is_inside || overlaps || is_near && is_in_definition
        };
        self.lines.hunks().iter().filter(is_in_copy).cloned().collect()
    }

    /// Carries the edits of the copy that was at `ours` to the one that is at `theirs` in `other`. Nothing if ours
    /// has none.
    pub fn carry(&self, ours: Range<usize>, other: &Text, theirs: Range<usize>) -> Option<Carried> {
        let hunks = self.hunks_in(&ours);
        let edited = hunks.first()?.old.start..hunks.last()?.old.end;
        // Both copies grow until they hold the edits and a line beyond.
        let above = (ours.start + 1).saturating_sub(edited.start);
        let below = (edited.end + 1).saturating_sub(ours.end);
        let grown = |lines: Range<usize>, text: &Text| {
            // The file may have been cut short since it was searched.
            let end = (lines.end + below).min(text.line_count());
            lines.start.saturating_sub(above).min(end)..end
        };
        let before =
            Correspondence::new([&self.before, other], [grown(ours, &self.before), grown(theirs, other)]);
        let followed = self.lines.follow(before.regions[0].clone());
        let now = followed.start.min(hunks[0].new.start)..followed.end.max(hunks[hunks.len() - 1].new.end);
        let regions = [now, before.regions[1].clone()];

        let edits: Result<Vec<_>, _> =
            hunks.iter().map(|hunk| self.carry_hunk(hunk, &before, &regions[0])).collect();
        let outcome = match edits {
            Ok(mut edits) => {
                edits.retain(|edit| other.as_str()[edit.bytes.clone()] != edit.text);
                if edits.is_empty() { Outcome::Present } else { Outcome::Edits(edits) }
            }
            Err(_) if self.is_present(&hunks, &before, &regions) => Outcome::Present,
            Err(doubt) => Outcome::Doubtful(doubt),
        };
        let line = before.opposite(&hunks[0].old).start.min(other.line_count() - 1);
        let shares_edited_code =
            hunks.iter().any(|hunk| self.changes_code(hunk) && before.agrees_at(&hunk.old));
        Some(Carried { hunks, regions, line, shares_edited_code, outcome })
    }

    /// `now` is our copy after the edits.
    fn carry_hunk(
        &self,
        hunk: &Hunk,
        before: &Correspondence,
        now: &Range<usize>,
    ) -> Result<LineEdit, Doubt> {
        stop_point();
        if !before.agrees_at(&hunk.old) {
            return Err(Doubt::LinesDiffer);
        }
        let [ours, other] = before.texts;
        let place = before.opposite(&hunk.old);
        // Each function of a long copy may rename its variables in its own way.
        let own = ours.with_definitions(hunk.old.start.saturating_sub(1)..hunk.old.end + 1);
        let mut dictionary = Dictionary::default();
        dictionary.learn(before.texts, before.alike_lines().filter(|lines| own.contains(&lines[0])));
        dictionary.learn(before.texts, before.alike_lines());
        dictionary.add_to_scope(0, ours, own);
        dictionary.add_to_scope(
            1,
            other,
            other.with_definitions(place.start.saturating_sub(1)..place.end + 1),
        );
        for side in 0..2 {
            dictionary.add_to_scope(side, before.texts[side], before.regions[side].clone());
        }
        // An edit outside the copy may have declared a name, and that edit is not carried.
        let around = self.after.with_definitions(hunk.new.start..hunk.new.end.max(hunk.new.start + 1));
        dictionary.add_to_scope(0, &self.after, around.start..now.start.max(around.start));

        let indentation = Indentation::of(before.texts, before.alike_lines(), place.start);
        let mut rewriter = Rewriter { dictionary, indentation, doubts: Vec::new() };
        let theirs = Passage::new(other, place);
        let [old, new] = [Passage::new(ours, hunk.old.clone()), Passage::new(&self.after, hunk.new.clone())];
        let text = rewriter.rewrite(&old, &new, &theirs);
        let edit = theirs.replaced_by(&text);
        // No doubt matters if the other copy reads so already.
        let is_present = !edit.text.is_empty() && other.as_str()[edit.bytes.clone()] == edit.text;
        rewriter.doubts.into_iter().next().filter(|_| !is_present).map_or(Ok(edit), Err)
    }

    /// Whether the other copy has the new lines, and the edits have made the two copies more alike.
    fn is_present(&self, hunks: &[Hunk], before: &Correspondence, regions: &Regions) -> bool {
        let after = Correspondence::new([&self.after, before.texts[1]], regions.clone());
        after.unlike_rows() < before.unlike_rows() && hunks.iter().all(|hunk| after.agrees_at(&hunk.new))
    }

    /// Whether it changes more than comments, layout, and the punctuation that goes with layout.
    pub fn changes_code(&self, hunk: &Hunk) -> bool {
        let words = |text: &Text, lines: &Range<usize>| {
            let tokens = text.tokens()[text.source.tokens_on(lines.clone())].iter();
            tokens
                .filter(|token| !b"(){},;".contains(&token.shape))
                .map(|token| token.symbol)
                .collect::<Vec<_>>()
        };
        words(&self.before, &hunk.old) != words(&self.after, &hunk.new)
    }
}
