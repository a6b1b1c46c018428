//! Copies a difference from one side to the other.

use std::ops::Range;

use super::alignment::{Alignment, Purpose, Row, RowKind};
use super::names::Renamed;

impl Alignment {
    /// The edit that gives the other side what side `from` has in `rows`: the bytes to replace, and their replacement.
    /// Between copies, names are mapped through the renaming and lines end with `line_ending`.
    pub fn carry(&self, from: usize, rows: &Range<usize>, line_ending: &str) -> (Range<usize>, String) {
        let (source, target, names) = (&self.texts[from], &self.texts[1 - from], self.names_at(rows.start));
        let lines = self.lines_in(from, rows);
        let (bytes, mut text) = (source.bytes_of(lines.clone()), String::new());
        let mut at = bytes.start;
        for token in source.source.tokens_on(lines).filter(|_| self.purpose == Purpose::Copies) {
            let renamed = names.of(source, from, token).map(|index| &names.all[index]);
            if let Some(renamed) = renamed.filter(|one| one.is_name || self.has_counterpart(from, token, one))
            {
                text += &source.as_str()[at..source.spans[token].start];
                text += &renamed.spellings[1 - from];
                at = source.spans[token].end.min(bytes.end);
            }
        }
        text += &source.as_str()[at..bytes.end];
        if self.purpose == Purpose::Copies {
            text = self.reindented(from, rows.start, &text).replace("\r\n", "\n").replace('\n', line_ending);
        }
        let replaced = target.bytes_of(self.lines_in(1 - from, rows));
        // A last line without a line break must not be joined to its neighbour.
        if !text.is_empty() && !text.ends_with('\n') && replaced.end < target.as_str().len() {
            text += line_ending;
        }
        let before = &target.as_str()[..replaced.start];
        if !text.is_empty() && !before.is_empty() && !before.ends_with('\n') {
            text.insert_str(0, line_ending);
        }
        (replaced, text)
    }

    /// Whether the line beside a renamed literal has its partner.
    fn has_counterpart(&self, side: usize, token: usize, renamed: &Renamed) -> bool {
        let beside = self.rows[self.row_of(side, self.texts[side].source.line_of(token))].lines[1 - side];
        let other = &self.texts[1 - side];
        beside.is_some_and(|line| {
            other.tokens()[other.tokens_on(line)].iter().any(|t| t.symbol == renamed.symbols[1 - side])
        })
    }

    /// Moves `text` in or out as far as the nearest corresponding lines are apart.
    fn reindented(&self, from: usize, row: usize, text: &str) -> String {
        let is_guide = |row: &&Row| matches!(row.kind, RowKind::Equal | RowKind::Renamed);
        let nearby =
            self.rows[self.focus.start.min(row)..row].iter().rev().chain(&self.rows[row..]).filter(is_guide);
        let lines = nearby.filter_map(|row| {
            Some([self.texts[from].line(row.lines[from]?), self.texts[1 - from].line(row.lines[1 - from]?)])
        });
        let indents = lines
            .filter(|lines| !lines[0].trim().is_empty())
            .map(|lines| lines.map(|line| &line[..line.len() - line.trim_start().len()]));
        let Some([ours, theirs]) = indents.into_iter().next() else { return text.into() };
        let moved = text.split_inclusive('\n').map(|line| {
            match (line.strip_prefix(ours), theirs.strip_suffix(ours), ours.strip_suffix(theirs)) {
                _ if line.trim().is_empty() => line.into(),
                (Some(rest), ..) => format!("{theirs}{rest}"),
                (None, Some(more), _) => format!("{more}{line}"),
                (None, _, less) => less.and_then(|less| line.strip_prefix(less)).unwrap_or(line).into(),
            }
        });
        moved.collect()
    }
}
