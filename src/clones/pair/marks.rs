//! What differs within the two lines of a row. Worked out only for the rows on show.

use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

use super::alignment::{Alignment, Purpose, RowKind};
use super::text::quick_diff;

/// Only this much of a line is compared word by word.
const LONGEST: usize = 16 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MarkKind {
    /// With its index among the renamings.
    Renamed(usize),
    Changed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mark {
    /// In the whole text.
    pub bytes: Range<usize>,
    pub kind: MarkKind,
}

struct Word {
    bytes: Range<usize>,
    key: u64,
    renaming: Option<usize>,
}

impl Alignment {
    /// The marks of each side, in order and apart.
    pub fn marks(&self, row: usize) -> [Vec<Mark>; 2] {
        let lines = self.rows[row].lines;
        if self.rows[row].kind == RowKind::Equal {
            return Default::default();
        }
        let words =
            [0, 1].map(|side| lines[side].map(|line| self.words(side, line, row)).unwrap_or_default());
        let mut is_changed = words.each_ref().map(|words| vec![false; words.len()]);
        if lines.iter().all(Option::is_some) {
            let [a, b] = words.each_ref().map(|words| words.iter().map(|word| word.key).collect::<Vec<_>>());
            for hunk in quick_diff(&a, &b).hunks() {
                is_changed[0][hunk.old.clone()].fill(true);
                is_changed[1][hunk.new.clone()].fill(true);
            }
        }
        [0, 1].map(|side| {
            let mut marks = Vec::<Mark>::new();
            let mut follows_change = false;
            for (word, &is_changed) in words[side].iter().zip(&is_changed[side]) {
                match (marks.last_mut(), word.renaming) {
                    (Some(last), _) if is_changed && follows_change => last.bytes.end = word.bytes.end,
                    _ if is_changed => {
                        marks.push(Mark { bytes: word.bytes.clone(), kind: MarkKind::Changed })
                    }
                    (_, Some(index)) => {
                        marks.push(Mark { bytes: word.bytes.clone(), kind: MarkKind::Renamed(index) })
                    }
                    _ => {}
                }
                follows_change = is_changed;
            }
            marks
        })
    }

    /// A renamed token is one word. The rest, comments and strings too, is split at the edges of words.
    fn words(&self, side: usize, line: usize, row: usize) -> Vec<Word> {
        let (text, names) = (&self.texts[side], self.names_at(row));
        let (content, start) =
            (text.line(line).trim_end_matches(['\n', '\r']), text.bytes_of(line..line).start);
        let end = start + content.floor_char_boundary(LONGEST);
        let renamed =
            text.tokens_on(line).filter_map(|token| Some((&text.spans[token], names.of(text, side, token)?)));
        let mut renamed = renamed.peekable();
        let class = |c: char| (c.is_alphanumeric() || c == '_', c.is_whitespace());
        let (mut words, mut at) = (Vec::new(), start);
        while let Some(first) = text.as_str()[at..end].chars().next() {
            if let Some((span, index)) = renamed.next_if(|(span, _)| span.start <= at) {
                let bytes = at..span.end.clamp(at, end);
                at = bytes.end;
                words.push(Word { bytes, key: index as u64, renaming: Some(index) });
                continue;
            }
            let rest = &text.as_str()[at..renamed.peek().map_or(end, |(span, _)| span.start.min(end))];
            let length = match class(first) {
                (false, false) => first.len_utf8(),
                kind => rest.find(|c| class(c) != kind).unwrap_or(rest.len()),
            };
            if self.purpose == Purpose::Versions || !first.is_whitespace() {
                words.push(Word {
                    bytes: at..at + length,
                    key: xxh3_64(&rest.as_bytes()[..length]),
                    renaming: None,
                });
            }
            at += length;
        }
        words
    }
}
