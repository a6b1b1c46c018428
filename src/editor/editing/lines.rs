//! Commands on whole lines.

use std::ops::Range;

use ropey::Rope;

use crate::editor::indent::Unit;
use crate::editor::{Editor, language};
use crate::text::{Bias, Edit, RopeExt, Selection};

/// From the start of the first line to the end of the last, without its ending.
fn content(text: &Rope, lines: &Range<usize>) -> Range<usize> {
    text.line_range(lines.start).start..text.line_range(lines.end - 1).end
}

impl Editor {
    pub(super) fn line_runs(&self) -> Vec<Range<usize>> {
        self.view().selections.line_runs(self.text())
    }

    /// The selected lines without the blank ones, unless there are no others.
    fn lines_with_text(&self) -> Vec<Range<usize>> {
        let text = self.text();
        let all = || self.line_runs().into_iter().flatten().map(|line| text.line_range(line));
        let with_text: Vec<_> = all().filter(|line| text.indentation(line.start) != *line).collect();
        if with_text.is_empty() { all().collect() } else { with_text }
    }

    /// A selection that starts at a change takes the change in, so whole selected lines stay whole.
    fn edit_lines(&mut self, replacements: Vec<(Range<usize>, String)>) {
        let edit = Edit::new(self.text(), replacements);
        let after = self.view().selections.map(|selection| {
            let bias = if selection.is_empty() { Bias::After } else { Bias::Before };
            Selection::new(edit.map(selection.anchor, bias), edit.map(selection.head, bias))
        });
        self.edit(edit, after);
    }

    pub(super) fn indent_lines(&mut self) {
        let unit = self.document().habits.unit(&self.settings).text();
        self.edit_lines(
            self.lines_with_text().into_iter().map(|line| (line.start..line.start, unit.clone())).collect(),
        );
    }

    pub(super) fn outdent_lines(&mut self) {
        let (text, habits) = (self.text(), &self.document().habits);
        let size = match habits.unit(&self.settings) {
            Unit::Spaces(size) => size,
            Unit::Tab => habits.tab_width(&self.settings),
        };
        let level = |line: Range<usize>| {
            let blanks = text.piece(text.indentation(line.start));
            let length = if blanks.starts_with('\t') {
                1
            } else {
                blanks.bytes().take(size).take_while(|&b| b == b' ').count()
            };
            (line.start..line.start + length, String::new())
        };
        self.edit_lines(self.lines_with_text().into_iter().map(level).collect());
    }

    pub(super) fn toggle_comment(&mut self) {
        let (open, close) = language::comment_markers(self.document().language());
        let (text, lines) = (self.text(), self.lines_with_text());
        let markers_in = |line: &Range<usize>| {
            let start = text.indentation(line.start).end;
            let whole = text.piece(start..line.end);
            let body = whole.strip_prefix(&open)?;
            let body = body.strip_prefix(' ').unwrap_or(body);
            let inner = if close.is_empty() { body } else { body.trim_end().strip_suffix(&close)? };
            let inner = inner.strip_suffix(' ').filter(|_| !close.is_empty()).unwrap_or(inner);
            let inner_start = line.end - body.len();
            Some([(start..inner_start, String::new()), (inner_start + inner.len()..line.end, String::new())])
        };
        let depth = lines.iter().map(|line| text.indentation(line.start).len()).min().unwrap_or(0);
        let commented = |line: &Range<usize>| {
            let closer = if close.is_empty() { String::new() } else { format!(" {close}") };
            [(line.start + depth..line.start + depth, format!("{open} ")), (line.end..line.end, closer)]
        };
        let removals: Option<Vec<_>> = lines.iter().map(markers_in).collect();
        self.edit_lines(
            removals.unwrap_or_else(|| lines.iter().map(commented).collect()).into_iter().flatten().collect(),
        );
    }

    /// The copy goes above, so that the cursors end up on the lower of the two.
    pub(super) fn duplicate_lines(&mut self) {
        let (text, ending) = (self.text(), self.document().buffer.format().ending.text());
        let copies = self.line_runs().into_iter().map(|lines| {
            let (is_last, whole) = (lines.end == text.len_lines(), text.lines_range(lines));
            (whole.start..whole.start, format!("{}{}", text.piece(whole), if is_last { ending } else { "" }))
        });
        let edit = Edit::new(text, copies);
        let after = self
            .view()
            .selections
            .map(|s| Selection::new(edit.map(s.anchor, Bias::After), edit.map(s.head, Bias::After)));
        self.edit(edit, after);
    }

    /// Each run of lines changes places with the line beside it. The ending between them stays between them,
    /// so a file without a final newline does not gain one.
    pub(super) fn move_lines(&mut self, down: bool) {
        let (text, runs) = (self.text(), self.line_runs());
        let ends_with_newline = text.line_range(text.len_lines() - 1).is_empty();
        let lines = text.len_lines() - usize::from(ends_with_newline);
        if runs.iter().any(|run| if down { run.end >= lines } else { run.start == 0 || run.end > lines }) {
            return;
        }
        let (mut replacements, mut shifts) = (Vec::new(), Vec::new());
        for run in runs {
            let (upper, lower) =
                if down { (run.clone(), run.end..run.end + 1) } else { (run.start - 1..run.start, run) };
            let (upper, lower) = (content(text, &upper), content(text, &lower));
            let swapped =
                [lower.clone(), upper.end..lower.start, upper.clone()].map(|part| text.piece(part)).concat();
            replacements.push((upper.start..lower.end, swapped));
            shifts.push(if down {
                (upper.start, (lower.end - upper.end) as isize)
            } else {
                (lower.start, -((lower.start - upper.start) as isize))
            });
        }
        let (edit, result) = Edit::new(text, replacements).prepared(text.clone());
        let after = self.view().selections.map(|selection| {
            let (_, shift) =
                shifts[shifts.partition_point(|&(start, _)| start <= selection.range().start) - 1];
            let moved = |at: usize| result.floor_grapheme(at.saturating_add_signed(shift));
            Selection::new(moved(selection.anchor), moved(selection.head))
        });
        self.edit(edit, after);
    }
}
