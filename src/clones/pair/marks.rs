//! What differs within the two lines of a row. Worked out only for the rows on show.

use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

use super::alignment::Alignment;
use super::blocks::Origin;
use super::classify::RowKind;
use super::names::Names;
use super::text::{Text, quick_diff};
use crate::text::difference::{common_prefix, common_suffix};

/// Only this much of a line is compared word by word. Of a longer one, that is from its first difference on, and
/// the rest up to its last difference is marked as a whole.
const LONGEST: usize = 16 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MarkKind {
    /// With its index among the renamings.
    Renamed(usize),
    Changed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mark {
    /// Counted from the start of the line.
    pub bytes: Range<usize>,
    pub kind: MarkKind,
}

#[derive(Clone, Debug, Default)]
pub struct RowMarks {
    /// The marks of each side, in order and apart.
    pub sides: [Vec<Mark>; 2],
    /// What to call each line's ending, if they differ and that counts.
    pub endings: Option<[&'static str; 2]>,
}

struct Word {
    bytes: Range<usize>,
    key: u64,
    renaming: Option<usize>,
}

/// One side's line of a row.
#[derive(Clone, Copy)]
struct SideLine<'a> {
    text: &'a Text,
    side: usize,
    number: usize,
}

impl Alignment {
    pub fn marks(&self, row: usize) -> RowMarks {
        let kind = self.row(row).kind;
        let Some(Origin { texts, lines }) = self.blocks.origin(row) else { return RowMarks::default() };
        if self.criteria.is_unremarkable(kind) || kind == RowKind::Moved {
            return RowMarks::default();
        }
        let names = self.names_at(row);
        let counts_spacing = self.criteria.is_difference(RowKind::Layout);
        let lines = [0, 1].map(|side| Some(SideLine { text: &texts[side], side, number: lines[side]? }));
        let [Some(left), Some(right)] = lines else {
            // With nothing to compare it with, a line only shows its renamed names.
            let marks_of = |line: SideLine<'_>| {
                let words = line.words(0..line.content().floor_char_boundary(LONGEST), names, false);
                merged(&words, &vec![false; words.len()])
            };
            return RowMarks {
                sides: lines.map(|line| line.map(marks_of).unwrap_or_default()),
                endings: None,
            };
        };
        let endings = [left.ending(), right.ending()];
        RowMarks {
            sides: compare([left, right], names, counts_spacing),
            endings: (counts_spacing && endings[0] != endings[1]).then_some(endings),
        }
    }
}

fn compare(lines: [SideLine<'_>; 2], names: &Names, counts_spacing: bool) -> [Vec<Mark>; 2] {
    let [left, right] = lines.map(SideLine::content);
    let mut head = 0;
    let mut tail = 0;
    if left.len().max(right.len()) > LONGEST {
        head = common_prefix(left, right);
        tail = common_suffix(&left[head..], &right[head..]);
    }
    let stretches = [left, right].map(|content| head..content.len() - tail);
    let read = [0, 1]
        .map(|side| head..lines[side].content().floor_char_boundary(stretches[side].end.min(head + LONGEST)));
    let words = [0, 1].map(|side| lines[side].words(read[side].clone(), names, counts_spacing));
    let [old, new] = words.each_ref().map(|words| words.iter().map(|word| word.key).collect::<Vec<_>>());
    let mut is_changed = words.each_ref().map(|words| vec![false; words.len()]);
    for hunk in quick_diff(&old, &new).hunks() {
        is_changed[0][hunk.old].fill(true);
        is_changed[1][hunk.new].fill(true);
    }
    [0, 1].map(|side| {
        let mut marks = merged(&words[side], &is_changed[side]);
        if read[side].end < stretches[side].end {
            marks.push(Mark { bytes: read[side].end..stretches[side].end, kind: MarkKind::Changed });
        }
        marks
    })
}

/// Changed words that follow each other make one mark.
fn merged(words: &[Word], is_changed: &[bool]) -> Vec<Mark> {
    let mut marks = Vec::<Mark>::new();
    let mut follows_change = false;
    for (word, &is_changed) in words.iter().zip(is_changed) {
        match (marks.last_mut(), word.renaming) {
            (Some(last), _) if is_changed && follows_change => last.bytes.end = word.bytes.end,
            _ if is_changed => marks.push(Mark { bytes: word.bytes.clone(), kind: MarkKind::Changed }),
            (_, Some(index)) => {
                marks.push(Mark { bytes: word.bytes.clone(), kind: MarkKind::Renamed(index) })
            }
            _ => {}
        }
        follows_change = is_changed;
    }
    marks
}

impl<'a> SideLine<'a> {
    /// Without its ending.
    fn content(self) -> &'a str {
        let line = self.text.line(self.number);
        line.strip_suffix("\r\n").or(line.strip_suffix('\n')).unwrap_or(line)
    }

    fn ending(self) -> &'static str {
        match self.text.line(self.number).len() - self.content().len() {
            0 => "no newline",
            1 => "LF",
            _ => "CRLF",
        }
    }

    /// A renamed token is one word. The rest, comments and strings too, is split at the edges of words.
    fn words(self, within: Range<usize>, names: &Names, keeps_spaces: bool) -> Vec<Word> {
        let content = self.content();
        let line_start = self.text.bytes_of(self.number..self.number).start;
        let renamed = self.text.tokens_on(self.number).filter_map(|token| {
            let span = &self.text.spans[token];
            let bytes = span.start.checked_sub(line_start)?..span.end - line_start;
            Some((bytes, names.of(self.text, self.side, token)?))
        });
        let mut renamed = renamed.filter(|(bytes, _)| bytes.start >= within.start).peekable();
        let mut words = Vec::new();
        let mut at = within.start;
        while at < within.end {
            if let Some((bytes, index)) = renamed.next_if(|(bytes, _)| bytes.start <= at) {
                let end = bytes.end.clamp(at, within.end);
                words.push(Word { bytes: at..end, key: index as u64, renaming: Some(index) });
                at = end;
                continue;
            }
            let limit = renamed.peek().map_or(within.end, |(bytes, _)| bytes.start.min(within.end));
            let word = first_word(&content[at..limit]);
            if keeps_spaces || !word.trim_ascii().is_empty() {
                words.push(Word {
                    bytes: at..at + word.len(),
                    key: xxh3_64(word.as_bytes()),
                    renaming: None,
                });
            }
            at += word.len();
        }
        words
    }
}

/// A run of letters and digits, a run of blanks, or one other character.
fn first_word(text: &str) -> &str {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let end = match text.chars().next() {
        Some(first) if is_letter(first) => text.find(|c| !is_letter(c)),
        Some(first) if first.is_ascii_whitespace() => text.find(|c: char| !c.is_ascii_whitespace()),
        first => first.map(char::len_utf8),
    };
    &text[..end.unwrap_or(text.len())]
}
