//! Commands that rewrite the selected text: sort, join, trim and change case.

use std::ops::Range;

use ropey::Rope;

use super::lines::{content, line_runs};
use super::typed::{Typed, type_at_cursors};
use crate::editor::ui::{Context, Progress};
use crate::editor::workspace::{Draft, Target};
use crate::text::{Edit, EditBuilder, RopeExt, Selection, Selections, counted, stop_point, words};

/// Makes the edit that `plan` builds from the runs of lines, as a job if they are large. `then` gets what it returns.
fn rewrite_lines<T: Send + 'static>(
    runs: Vec<Range<usize>>,
    target: Target,
    cx: &mut Context<'_>,
    plan: impl FnOnce(&Rope, &[Range<usize>], &mut EditBuilder<'_>) -> T + Send + 'static,
    then: impl FnOnce(&Edit, &Rope, T, &mut Context<'_>) -> Selections + 'static,
) {
    let text = cx.workspace[target.document].text().clone();
    let revision = cx.workspace[target.document].revision();
    let bytes = runs.iter().map(|run| text.lines_range(run.clone()).len()).sum();
    let work = move |_: &Progress| {
        let mut builder = EditBuilder::new(&text);
        let outcome = plan(&text, &runs, &mut builder);
        (builder.finish().prepared(text.clone()), outcome)
    };
    cx.compute(target, "Working", Some(bytes), work, move |cx, done| {
        if let Some(((edit, result), outcome)) = done {
            let after = then(&edit, &result, outcome, cx);
            cx.edit(target, Draft::new(edit, after).with_result(result, revision));
        }
    });
}

/// By code points, as `LC_ALL=C sort` does. Each line ending stays where it is.
pub fn sort(target: Target, cx: &mut Context<'_>) {
    let runs = line_runs(target, cx.workspace);
    if runs.iter().all(|run| run.len() < 2) {
        return cx.say("First select the lines to sort");
    }
    let plan = |text: &Rope, runs: &[Range<usize>], builder: &mut EditBuilder<'_>| {
        for run in runs {
            let bytes = content(text, run);
            let block = text.piece(bytes.clone());
            let (mut lines, endings): (Vec<_>, Vec<_>) =
                block.split_inclusive('\n').map(split_ending).unzip();
            // A run that ends in an empty line has one line more than it has endings.
            lines.resize(run.len(), "");
            lines.sort_unstable_by(|a, b| {
                stop_point();
                a.cmp(b)
            });
            let mut result = String::with_capacity(block.len());
            for (index, line) in lines.into_iter().enumerate() {
                result += line;
                result += endings.get(index).unwrap_or(&"");
            }
            builder.replace(bytes, &result);
        }
    };
    // The lines take the same room as before, so the selections can stay.
    rewrite_lines(runs, target, cx, plan, move |_, result, (), cx| {
        let selections = &cx.workspace[target.view].selections;
        selections
            .map(|old| Selection::new(result.floor_grapheme(old.anchor), result.floor_grapheme(old.head)))
    });
}

fn split_ending(line: &str) -> (&str, &str) {
    let content = line.strip_suffix("\r\n").or(line.strip_suffix('\n')).unwrap_or(line);
    line.split_at(content.len())
}

/// Makes one line of the selected ones, or of the cursor's and the next, with one space at each seam.
pub fn join(target: Target, cx: &mut Context<'_>) {
    let plan = |text: &Rope, runs: &[Range<usize>], builder: &mut EditBuilder<'_>| {
        for run in runs {
            let last = (run.end - 1).max(run.start + 1).min(text.len_lines() - 1);
            let mut has_text = !text.line_range(run.start).is_empty();
            for line in run.start..last {
                let upper = text.line_range(line);
                let lower = text.line_range(line + 1);
                let blanks = text.indentation(lower.start);
                let has_more = blanks != lower;
                builder.replace(
                    trailing_blanks(text, &upper).start..blanks.end,
                    if has_text && has_more { " " } else { "" },
                );
                has_text |= has_more;
            }
        }
    };
    rewrite_lines(line_runs(target, cx.workspace), target, cx, plan, move |edit, result, (), cx| {
        cx.workspace[target.view].selections.through(edit, result)
    });
}

/// Takes the blanks off the ends of the selected lines, or of all if nothing is selected.
pub fn trim(target: Target, cx: &mut Context<'_>) {
    let mut runs = line_runs(target, cx.workspace);
    if cx.workspace[target.view].selections.all().iter().all(|selection| selection.is_empty()) {
        runs.truncate(1);
        runs[0] = 0..cx.workspace[target.document].text().len_lines();
    }
    let plan = |text: &Rope, runs: &[Range<usize>], builder: &mut EditBuilder<'_>| {
        let mut trimmed = 0;
        for line in runs.iter().cloned().flatten() {
            let blanks = trailing_blanks(text, &text.line_range(line));
            if !blanks.is_empty() {
                builder.replace(blanks, "");
                trimmed += 1;
            }
        }
        trimmed
    };
    rewrite_lines(runs, target, cx, plan, move |edit, result, trimmed, cx| {
        cx.say(format!("Trimmed {}", counted(trimmed, "line")));
        cx.workspace[target.view].selections.through(edit, result)
    });
}

fn trailing_blanks(text: &Rope, line: &Range<usize>) -> Range<usize> {
    let count = text.bytes_at(line.end).reversed().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    line.end - count..line.end
}

/// Rewrites each selection, or the word at a cursor that has none.
pub fn change_case(change: fn(&str) -> String, target: Target, cx: &mut Context<'_>) {
    type_at_cursors(target, false, cx, |spot| {
        let old = spot.selection;
        let range = if old.is_empty() { words::word_around(spot.text, old.head) } else { old.range() };
        let mut typed = Typed::over(range.clone(), change(&spot.text.piece(range.clone())));
        // A letter's other case may have another length.
        let moved = |at: usize| {
            if at == range.end { typed.text.len() } else { typed.text.floor_char_boundary(at - range.start) }
        };
        typed.after = Selection::new(moved(old.anchor), moved(old.head));
        typed
    });
}
