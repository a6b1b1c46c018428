//! Writes the new lines of an edit as the other copy would have them.
//!
//! A token that the edit kept becomes the token that stood opposite it, and the spacing and comments beside it stay
//! the other copy's own. Only what the edit wrote is translated.

use std::ops::Range;

use super::dictionary::Dictionary;
use super::{Doubt, LineEdit};
use crate::clones::pair::classify::differ_only_in_spacing;
use crate::clones::pair::names::Key;
use crate::clones::pair::text::{Text, quick_diff};
use crate::clones::search::Role;
use crate::clones::source::token::NAME;

/// Some lines as their tokens and the gaps around those. A gap has spacing, comments and imports.
pub(super) struct Passage<'a> {
    text: &'a Text,
    lines: Range<usize>,
    tokens: Vec<usize>,
    /// One before each token, and one at the end.
    gaps: Vec<Range<usize>>,
}

impl<'a> Passage<'a> {
    pub fn new(text: &'a Text, lines: Range<usize>) -> Self {
        let bytes = text.bytes_of(lines.clone());
        let mut passage = Self { text, lines: lines.clone(), tokens: Vec::new(), gaps: Vec::new() };
        let mut at = bytes.start;
        for token in text.source.tokens_on(lines) {
            // The part of a string that runs on beyond these lines counts as a gap.
            let span = &text.spans[token];
            if at <= span.start && span.end <= bytes.end {
                passage.gaps.push(at..span.start);
                passage.tokens.push(token);
                at = span.end;
            }
        }
        passage.gaps.push(at..bytes.end);
        passage
    }

    pub fn token_count(&self) -> usize {
        self.tokens.len()
    }

    fn word(&self, index: usize) -> &'a str {
        self.text.spelling(self.tokens[index])
    }

    fn gap(&self, index: usize) -> &'a str {
        &self.text.as_str()[self.gaps[index].clone()]
    }

    fn keys(&self) -> Vec<Key> {
        self.tokens.iter().map(|&token| Key::of(self.text, token)).collect()
    }

    /// The edit that puts `text` in place of these lines, with their line ending.
    pub fn replaced_by(&self, text: &str) -> LineEdit {
        let bytes = self.text.bytes_of(self.lines.clone());
        let whole = self.text.as_str();
        let next_break = whole[bytes.start..].find('\n').map(|at| bytes.start + at).or(whole.rfind('\n'));
        let ending = if next_break.is_some_and(|at| whole[..at].ends_with('\r')) { "\r\n" } else { "\n" };
        let mut text: String = text.lines().flat_map(|line| [line, ending]).collect();
        // A file without a final line break stays so.
        if bytes.end == whole.len() && !whole.is_empty() && !whole.ends_with('\n') && !text.is_empty() {
            text.truncate(text.len() - ending.len());
            if bytes.is_empty() {
                text.insert_str(0, ending);
            }
        }
        LineEdit { lines: self.lines.clone(), bytes, text }
    }
}

/// How the two copies indent lines that correspond, the nearest to the edit first.
pub(super) struct Indentation<'a>(Vec<[&'a str; 2]>);

impl<'a> Indentation<'a> {
    /// `near` is a line of the other copy.
    pub fn of(texts: [&'a Text; 2], lines: impl Iterator<Item = [usize; 2]>, near: usize) -> Self {
        let mut lines: Vec<_> = lines.filter(|lines| !texts[0].continues_token(lines[0])).collect();
        lines.sort_by_key(|lines| lines[1].abs_diff(near));
        let mut pairs = Vec::new();
        for lines in lines {
            let pair = [0, 1].map(|side| leading_blanks(texts[side].line(lines[side])));
            if !pairs.contains(&pair) {
                pairs.push(pair);
            }
        }
        Self(pairs)
    }

    fn translate(&self, blanks: &str) -> String {
        let same = self.0.iter().find(|[ours, _]| *ours == blanks);
        let Some([ours, theirs]) = same.or(self.0.iter().find(|[ours, _]| blanks.starts_with(ours))) else {
            return blanks.into();
        };
        let deeper = &blanks[ours.len()..];
        let Some([our_step, their_step]) = self.step() else { return format!("{theirs}{deeper}") };
        // What is left after the whole steps lines something up, and stays as it is.
        let rest = deeper.trim_start_matches(our_step);
        format!("{theirs}{}{rest}", their_step.repeat((deeper.len() - rest.len()) / our_step.len()))
    }

    /// One level, in each copy: the least by which a line is deeper than another on both sides.
    fn step(&self) -> Option<[&'a str; 2]> {
        let between = |outer: &[&str; 2], inner: &[&'a str; 2]| {
            Some([inner[0].strip_prefix(outer[0])?, inner[1].strip_prefix(outer[1])?])
        };
        let steps =
            self.0.iter().flat_map(|outer| self.0.iter().filter_map(move |inner| between(outer, inner)));
        // A single space is never a level.
        let is_level = |step: &[&str; 2]| step.iter().all(|blanks| !matches!(*blanks, "" | " "));
        steps.filter(is_level).min_by_key(|step| step[0].len())
    }
}

fn leading_blanks(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

pub(super) struct Rewriter<'a> {
    pub dictionary: Dictionary<'a>,
    pub indentation: Indentation<'a>,
    /// In the order met.
    pub doubts: Vec<Doubt>,
}

impl Rewriter<'_> {
    /// `new` has taken the place of `old`, and the other copy has `theirs` for `old`, token for token.
    pub fn rewrite(&mut self, old: &Passage, new: &Passage, theirs: &Passage) -> String {
        if old.tokens.len() != theirs.tokens.len() {
            self.doubts.push(Doubt::LinesDiffer);
            return String::new();
        }
        let kept = self.kept_tokens(old, new, theirs);
        let mut text = String::new();
        let mut is_gap_kept = vec![false; old.gaps.len()];
        for index in 0..new.gaps.len() {
            if let Some(gap) = kept_gap(index, &kept, old, new) {
                is_gap_kept[gap] = true;
                text += theirs.gap(gap);
            } else {
                text += &self.translate_gap(new, index);
            }
            match kept.get(index) {
                Some(&Some(token)) => text += theirs.word(token),
                Some(None) => text += &self.note(self.dictionary.translate(new.text, new.tokens[index])),
                None => {}
            }
        }
        let is_lost =
            |gap: usize| !is_gap_kept[gap] && !differ_only_in_spacing(old.gap(gap), theirs.gap(gap));
        if (0..old.gaps.len()).any(is_lost) {
            self.doubts.push(Doubt::CommentDiffers);
        }
        text
    }

    /// For each new token, the old one that it is.
    fn kept_tokens(&mut self, old: &Passage, new: &Passage, theirs: &Passage) -> Vec<Option<usize>> {
        let [old_keys, new_keys] = [old.keys(), new.keys()];
        let mut kept = Vec::new();
        let mut next_old = 0;
        for hunk in quick_diff(&old_keys, &new_keys).hunks() {
            kept.extend((next_old..hunk.old.start).map(Some));
            kept.resize(hunk.new.end, None);
            next_old = hunk.old.end;
            // `Sin` became `Sinh`, or 30 became 60. That says nothing of what `Cos` or 45 should become.
            for gone in hunk.old.filter(|&gone| old.word(gone) != theirs.word(gone)) {
                let is_replaced = hunk.new.clone().any(|added| self.replaces(new, added, old, gone));
                if is_replaced && !new_keys.contains(&old_keys[gone]) {
                    self.doubts.push(Doubt::Replaced {
                        ours: old.word(gone).into(),
                        theirs: theirs.word(gone).into(),
                    });
                }
            }
        }
        kept.extend((next_old..old_keys.len()).map(Some));
        // Of a word with several partners, the diff may have kept the wrong use.
        let count = |keys: &[Key], key: Key| keys.iter().filter(|&&other| other == key).count();
        for (index, &key) in new_keys.iter().enumerate() {
            if self.dictionary.has_several_partners(new.text, new.tokens[index])
                && count(&old_keys, key) != count(&new_keys, key)
            {
                self.doubts.push(Doubt::Unsettled(new.word(index).into()));
            }
        }
        kept
    }

    /// Whether a word that is new to both copies takes the place of an old one of its kind.
    fn replaces(&self, new: &Passage, added: usize, old: &Passage, gone: usize) -> bool {
        let [added_token, gone_token] =
            [new.text.tokens()[new.tokens[added]], old.text.tokens()[old.tokens[gone]]];
        if gone_token.shape != NAME {
            return added_token.shape == gone_token.shape
                || added_token.is_reserved() && gone_token.is_reserved();
        }
        // One variable in place of another is the same edit whatever the first is called.
        let is_called = old.text.tokens().get(old.tokens[gone] + 1).is_some_and(|next| next.shape == b'(');
        let is_variable = Key::of(old.text, old.tokens[gone]).role == Role::Variable
            && !is_called
            && !old.word(gone).starts_with(char::is_uppercase);
        !is_variable && added_token.shape == NAME && !self.dictionary.knows(new.text, new.tokens[added])
    }

    fn translate_gap(&mut self, new: &Passage, index: usize) -> String {
        let whole = new.text.as_str();
        let mut at = new.gaps[index].start;
        let mut text = String::new();
        for piece in new.gap(index).split_inclusive('\n') {
            let blanks = leading_blanks(piece);
            let line = new.text.line_at(at);
            let starts_line = new.text.bytes_of(line..line).start == at;
            let is_indented =
                starts_line && !new.text.line(line).trim().is_empty() && !new.text.continues_token(line);
            text += &if is_indented { self.indentation.translate(blanks) } else { blanks.into() };
            text += &self.note(self.dictionary.translate_prose(&piece[blanks.len()..]));
            at += piece.len();
        }
        // The loop has seen nothing of a line that begins with a token.
        if index < new.tokens.len() && (at == 0 || whole[..at].ends_with('\n')) {
            text += &self.indentation.translate("");
        }
        text
    }

    fn note(&mut self, (text, doubt): (String, Option<Doubt>)) -> String {
        self.doubts.extend(doubt);
        text
    }
}

/// The old gap that a new one is: it reads the same, and has kept its neighbours. At a line's end one is enough.
fn kept_gap(index: usize, kept: &[Option<usize>], old: &Passage, new: &Passage) -> Option<usize> {
    if old.lines.is_empty() {
        return None;
    }
    let by_left = if index == 0 { Some(0) } else { kept[index - 1].map(|token| token + 1) };
    let by_right = kept.get(index).copied().unwrap_or(Some(old.tokens.len()));
    let ends_line = new.gap(index).contains('\n');
    let reads_the_same = |&gap: &usize| old.gap(gap).replace('\r', "") == new.gap(index).replace('\r', "");
    let is_at_same_end =
        |&gap: &usize| (gap == 0) == (index == 0) && (gap == old.tokens.len()) == (index == kept.len());
    let candidates = [by_left, by_right].into_iter().flatten().filter(|_| ends_line || by_left == by_right);
    candidates.filter(is_at_same_end).find(reads_the_same)
}
