//! Gives the rows of a difference from one side of an alignment to the other.

use std::ops::Range;

use ropey::Rope;

use super::Doubt;
use super::correspondence::Correspondence;
use super::dictionary::Dictionary;
use super::rewrite::{Indentation, Passage, Rewriter};
use crate::clones::pair::alignment::Alignment;
use crate::clones::pair::text::LineChanges;
use crate::text::RopeExt;

/// How many rows on each side of a difference are asked for their names and indentation.
const REACH: usize = 2000;

/// The bytes to replace on the other side, and their replacement.
pub struct Given {
    pub replaced: Range<usize>,
    pub text: String,
    /// What the user should check. A clash comes before any other.
    pub doubt: Option<Doubt>,
}

impl Alignment {
    /// The edit that gives the other side what side `from` has in `rows`. `ropes` are the texts as they are now, and
    /// `line_ending` is the other side's. Between copies, the alignment must not be patched.
    pub fn give(&self, from: usize, rows: &Range<usize>, ropes: [&Rope; 2], line_ending: &str) -> Given {
        if !self.criteria.is_for_versions() {
            return self.give_between_copies([from, 1 - from], rows);
        }
        let [source, target] = [ropes[from], ropes[1 - from]];
        let replaced = target.lines_range(self.lines_in(1 - from, rows));
        let mut text = source.piece(source.lines_range(self.lines_in(from, rows))).into_owned();
        // Where endings count as a difference, giving the lines as they are is how the user mends them.
        let replaced_text = target.piece(replaced.clone());
        let only_endings_differ = !self.criteria.ignores_spacing && text.lines().eq(replaced_text.lines());
        if !only_endings_differ && target.len_lines() > 1 {
            text = text.replace("\r\n", "\n").replace('\n', line_ending);
        }
        // A last line without a line break must not be joined to its neighbour.
        if !text.is_empty() && !text.ends_with('\n') && replaced.end < target.len_bytes() {
            text += line_ending;
        }
        if !text.is_empty() && target.char_before(replaced.start).is_some_and(|c| c != '\n') {
            text.insert_str(0, line_ending);
        }
        Given { replaced, text, doubt: None }
    }

    /// `sides` are the one that gives and the one that takes.
    fn give_between_copies(&self, sides: [usize; 2], rows: &Range<usize>) -> Given {
        let zone = self.rows_of_zone(self.zone_of(rows.start));
        let near =
            zone.start.max(rows.start.saturating_sub(REACH))..zone.end.min(rows.end + REACH).max(rows.end);
        let texts = sides.map(|side| &*self.texts[side]);
        let originals = sides.map(|side| &*self.originals[side]);
        let undoing = [0, 1].map(|side| LineChanges::between(texts[side].as_str(), originals[side].as_str()));
        let now = Correspondence::new(texts, sides.map(|side| self.lines_in(side, &near)));
        let before = Correspondence::new(
            originals,
            [0, 1].map(|side| undoing[side].follow(now.regions[side].clone())),
        );
        let [lines, place] = sides.map(|side| self.lines_in(side, rows));

        // Where the difference is an edit of lines that were alike, what it kept stays as the other side has it.
        let old = undoing[0].follow(lines.clone());
        let old_place = undoing[1].follow(place.clone());
        let is_edit = originals[0].lines(old.clone()) != texts[0].lines(lines.clone())
            && originals[1].lines(old_place.clone()) == texts[1].lines(place.clone())
            && before.opposite(&old) == old_place
            && before.agrees_at(&old);

        let mut dictionary = Dictionary::default();
        // Any other difference may be a slip, so the other rows know better.
        dictionary.learn(originals, before.alike_lines().filter(|pair| is_edit || !old.contains(&pair[0])));
        dictionary.learn(originals, before.alike_lines());
        // Code that is new on both sides has a renaming of its own.
        dictionary.learn(texts, now.alike_lines().filter(|pair| !lines.contains(&pair[0])));
        dictionary.learn_other_roles(texts[1], place.clone());
        dictionary.add_to_scope(0, originals[0], originals[0].with_definitions(before.regions[0].clone()));
        let around = texts[1].with_definitions(now.regions[1].clone());
        dictionary.add_to_scope(1, texts[1], around.start..place.start);
        dictionary.add_to_scope(1, texts[1], place.end..around.end.max(place.end));
        let indentation = Indentation::of(texts, now.alike_lines(), place.start);
        let mut rewriter = Rewriter { dictionary, indentation, doubts: Vec::new() };

        let [new, theirs] = [Passage::new(texts[0], lines), Passage::new(texts[1], place)];
        let [old, nothing] = [Passage::new(originals[0], old), Passage::new(originals[0], 0..0)];
        let text = if is_edit && old.token_count() == theirs.token_count() {
            rewriter.rewrite(&old, &new, &theirs)
        } else {
            rewriter.rewrite(&nothing, &new, &nothing)
        };
        let edit = theirs.replaced_by(&text);
        let doubt = rewriter.doubts.into_iter().min_by_key(|doubt| !matches!(doubt, Doubt::Clash(_)));
        Given { replaced: edit.bytes, text: edit.text, doubt }
    }
}
