//! Copies a difference from one side to the other.

use std::ops::Range;

use ropey::Rope;

use super::alignment::Alignment;
use super::blocks::Origin;
use super::classify::RowKind;
use super::names::Renamed;
use crate::text::RopeExt;

/// How far from a difference to look for two lines that show how the sides are indented.
const GUIDE_REACH: usize = 200;

impl Alignment {
    /// The edit that gives the other side what side `from` has in `rows`: the bytes to replace, and their replacement.
    /// Between copies, names are mapped through the renaming and lines end with `line_ending`.
    pub fn carry(
        &self,
        from: usize,
        rows: &Range<usize>,
        ropes: [&Rope; 2],
        line_ending: &str,
    ) -> (Range<usize>, String) {
        let target = ropes[1 - from];
        let mut text = if self.criteria.is_for_versions() {
            ropes[from].piece(ropes[from].lines_range(self.lines_in(from, rows))).into_owned()
        } else {
            let renamed: String =
                rows.clone().filter_map(|row| self.renamed_line(from, row, ropes[from])).collect();
            self.reindented(from, rows.start, &renamed, ropes)
                .replace("\r\n", "\n")
                .replace('\n', line_ending)
        };
        let replaced = target.lines_range(self.lines_in(1 - from, rows));
        // A last line without a line break must not be joined to its neighbour.
        if !text.is_empty() && !text.ends_with('\n') && replaced.end < target.len_bytes() {
            text += line_ending;
        }
        if !text.is_empty() && target.char_before(replaced.start).is_some_and(|c| c != '\n') {
            text.insert_str(0, line_ending);
        }
        (replaced, text)
    }

    /// The side's line in `row`, spelt with the other side's names.
    fn renamed_line(&self, from: usize, row: usize, rope: &Rope) -> Option<String> {
        let number = self.row(row).lines[from]?;
        let Some(origin) = self.blocks.origin(row) else {
            return Some(rope.piece(rope.lines_range(number..number + 1)).into());
        };
        let source = &origin.texts[from];
        let line = origin.lines[from]?;
        let names = self.names_at(row);
        let bytes = source.bytes_of(line..line + 1);
        let mut text = String::new();
        let mut at = bytes.start;
        for token in source.tokens_on(line) {
            let span = &source.spans[token];
            let Some(index) =
                names.of(source, from, token).filter(|_| span.start >= at && span.end <= bytes.end)
            else {
                continue;
            };
            let renamed = &names.all[index];
            if renamed.is_name || has_counterpart(&origin, 1 - from, renamed) {
                text += &source.as_str()[at..span.start];
                text += &renamed.spellings[1 - from];
                at = span.end;
            }
        }
        Some(text + &source.as_str()[at..bytes.end])
    }

    /// Moves `text` in or out as far as the nearest corresponding lines are apart.
    fn reindented(&self, from: usize, row: usize, text: &str, ropes: [&Rope; 2]) -> String {
        let above = (self.focus.start.min(row)..row).rev().take(GUIDE_REACH);
        let below = (row..self.row_count()).take(GUIDE_REACH);
        let Some([ours, theirs]) = above.chain(below).find_map(|row| self.indentations(from, row, ropes))
        else {
            return text.into();
        };
        let mut moved = String::new();
        for line in text.split_inclusive('\n') {
            if line.trim().is_empty() {
                moved += line;
            } else if let Some(rest) = line.strip_prefix(&ours) {
                moved += &format!("{theirs}{rest}");
            } else if let Some(more) = theirs.strip_suffix(&ours) {
                // The line is indented less than the guide, and still moves by the same amount.
                moved += &format!("{more}{line}");
            } else {
                moved += ours.strip_suffix(&theirs).and_then(|less| line.strip_prefix(less)).unwrap_or(line);
            }
        }
        moved
    }

    /// The indentation of side `from` and of the other, if the row has the same code on both.
    fn indentations(&self, from: usize, row: usize, ropes: [&Rope; 2]) -> Option<[String; 2]> {
        let row = Some(self.row(row)).filter(|row| matches!(row.kind, RowKind::Equal | RowKind::Renamed))?;
        let indentation = |side: usize| {
            let line = ropes[side].line_range(row.lines[side]?);
            let blanks = ropes[side].indentation(line.start);
            (blanks != line).then(|| ropes[side].piece(blanks).into_owned())
        };
        Some([indentation(from)?, indentation(1 - from)?])
    }
}

/// Whether the line beside a renamed literal has its partner.
fn has_counterpart(origin: &Origin, side: usize, renamed: &Renamed) -> bool {
    let text = &origin.texts[side];
    let has_it =
        |line| text.tokens()[text.tokens_on(line)].iter().any(|token| token.symbol == renamed.symbols[side]);
    origin.lines[side].is_some_and(has_it)
}
