//! Commands on whole lines.

use std::ops::Range;

use ropey::Rope;

use crate::editor::ui::Context;
use crate::editor::ui::command::Direction;
use crate::editor::workspace::{Draft, Target, Workspace};
use crate::text::{Bias, Edit, EditBuilder, RopeExt, Selection};

/// The runs of lines that the cursors touch.
pub fn line_runs(target: Target, workspace: &Workspace) -> Vec<Range<usize>> {
    workspace[target.view].selections.line_runs(workspace[target.document].text())
}

/// Gives `visit` the start and the text of each selected line but the blank ones, unless there are no others.
pub fn for_lines_with_text(target: Target, workspace: &Workspace, mut visit: impl FnMut(usize, &str)) {
    let text = workspace[target.document].text();
    let runs = line_runs(target, workspace);
    let mut has_text = false;
    for run in &runs {
        text.for_each_line(run.clone(), |start, line| {
            if blanks_of(line).len() < line.len() {
                has_text = true;
                visit(start, line);
            }
        });
    }
    if !has_text {
        for run in runs {
            text.for_each_line(run, &mut visit);
        }
    }
}

/// The spaces and tabs that a line starts with.
pub fn blanks_of(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// Makes one edit of what `change` does to each line of `for_lines_with_text`. A selection that starts at a change
/// takes the change in, so whole selected lines stay whole.
pub fn edit_lines(
    target: Target,
    cx: &mut Context<'_>,
    mut change: impl FnMut(&mut EditBuilder<'_>, usize, &str),
) {
    let mut edit = EditBuilder::new(cx.workspace[target.document].text());
    for_lines_with_text(target, cx.workspace, |start, line| change(&mut edit, start, line));
    let edit = edit.finish();
    let after = cx.workspace[target.view].selections.map(|selection| {
        let bias = if selection.is_empty() { Bias::After } else { Bias::Before };
        Selection::new(edit.map(selection.anchor, bias), edit.map(selection.head, bias))
    });
    cx.edit(target, Draft::new(edit, after));
}

/// From the start of the first line to the end of the last, without its ending.
pub fn content(text: &Rope, lines: &Range<usize>) -> Range<usize> {
    text.line_range(lines.start).start..text.line_range(lines.end - 1).end
}

/// The copy goes above, so that the cursors end up on the lower of the two.
pub fn duplicate(target: Target, cx: &mut Context<'_>) {
    let document = &cx.workspace[target.document];
    let text = document.text();
    let copies = line_runs(target, cx.workspace).into_iter().map(|lines| {
        let missing_ending = if lines.end == text.len_lines() { document.line_ending() } else { "" };
        let whole = text.lines_range(lines);
        (whole.start..whole.start, format!("{}{missing_ending}", text.piece(whole)))
    });
    let edit = Edit::new(text, copies);
    let moved = |at| edit.map(at, Bias::After);
    let after =
        cx.workspace[target.view].selections.map(|old| Selection::new(moved(old.anchor), moved(old.head)));
    cx.edit(target, Draft::new(edit, after));
}

/// How far the selections from `start` on move, up to the next run of lines.
struct Displacement {
    start: usize,
    by: isize,
}

/// Each run of lines changes places with the line beside it. The ending between them stays between them,
/// so a file without a final newline does not gain one.
pub fn shift(direction: Direction, target: Target, cx: &mut Context<'_>) {
    let text = cx.workspace[target.document].text();
    let runs = line_runs(target, cx.workspace);
    // The empty line after a final newline is not one to change places with.
    let ends_with_newline = text.line_range(text.len_lines() - 1).is_empty();
    let line_count = text.len_lines() - usize::from(ends_with_newline);
    let has_room = |run: &Range<usize>| match direction {
        Direction::Forward => run.end < line_count,
        Direction::Back => run.start > 0 && run.end <= line_count,
    };
    if !runs.iter().all(has_room) {
        return;
    }
    let mut replacements = Vec::new();
    let mut displacements = Vec::new();
    for run in runs {
        let [upper, lower] = match direction {
            Direction::Forward => [run.clone(), run.end..run.end + 1],
            Direction::Back => [run.start - 1..run.start, run],
        }
        .map(|lines| content(text, &lines));
        let swapped =
            [lower.clone(), upper.end..lower.start, upper.clone()].map(|part| text.piece(part)).concat();
        replacements.push((upper.start..lower.end, swapped));
        displacements.push(match direction {
            Direction::Forward => {
                Displacement { start: upper.start, by: direction.times(lower.end - upper.end) }
            }
            Direction::Back => {
                Displacement { start: lower.start, by: direction.times(lower.start - upper.start) }
            }
        });
    }
    let (edit, result) = Edit::new(text, replacements).prepared(text.clone());
    let after = cx.workspace[target.view].selections.map(|selection| {
        let begun = displacements.partition_point(|run| run.start <= selection.range().start);
        let moved = |at: usize| result.floor_grapheme(at.saturating_add_signed(displacements[begun - 1].by));
        Selection::new(moved(selection.anchor), moved(selection.head))
    });
    cx.edit(target, Draft::new(edit, after));
}
