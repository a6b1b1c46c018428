//! Cut, copy and paste.

use super::lines::line_runs;
use super::streak::Streak;
use super::typed::{Typed, type_at_cursors};
use crate::editor::ui::command::FileCommand;
use crate::editor::ui::{Command, Context, Request};
use crate::editor::workspace::{Draft, Target, Workspace};
use crate::text::{Bias, Edit, Encoding, RopeExt, Selection, raw};

/// Terminals drop longer OSC 52 messages, and a slow link would take minutes over one.
const SYSTEM_LIMIT: usize = 512 << 10;

fn has_selection(target: Target, workspace: &Workspace) -> bool {
    workspace[target.view].selections.all().iter().any(|selection| !selection.is_empty())
}

fn selected_parts(target: Target, workspace: &Workspace) -> Vec<String> {
    let text = workspace[target.document].text();
    workspace[target.view]
        .selections
        .all()
        .iter()
        .map(|selection| text.piece(selection.range()).into())
        .collect()
}

fn selected_lines(target: Target, workspace: &Workspace) -> String {
    let document = &workspace[target.document];
    let text = document.text();
    let mut lines: String =
        line_runs(target, workspace).into_iter().map(|run| text.piece(text.lines_range(run))).collect();
    if !lines.is_empty() && !lines.ends_with('\n') {
        lines.push_str(document.line_ending());
    }
    lines
}

fn fill_clipboard(mut parts: Vec<String>, is_lines: bool, target: Target, cx: &mut Context<'_>) {
    if parts.iter().all(String::is_empty) {
        return;
    }
    // How a character was spelt in this file's encoding means nothing anywhere else.
    if matches!(cx.workspace[target.document].buffer.format().encoding, Encoding::Legacy(_)) {
        for part in &mut parts {
            part.retain(|c| !raw::is_spelling(c));
        }
    }
    let bytes: usize = parts.iter().map(String::len).sum();
    cx.ui.clipboard.copy(parts, is_lines, bytes <= SYSTEM_LIMIT);
    if !cx.workspace.settings.system_clipboard {
        return;
    }
    if bytes > SYSTEM_LIMIT {
        return cx.say("Too large for the system clipboard; it can be pasted here");
    }
    cx.ui.requests.retain(|request| !matches!(request, Request::Copy(_)));
    cx.ui.requests.push(Request::Copy(cx.ui.clipboard.text()));
}

pub fn copy(target: Target, cx: &mut Context<'_>) {
    if has_selection(target, cx.workspace) {
        cx.say("Copied");
        fill_clipboard(selected_parts(target, cx.workspace), false, target, cx);
    } else {
        // People press Ctrl+C to get out.
        cx.say(format!("Copied the line; {} quits", cx.hint(Command::File(FileCommand::Quit))));
        fill_clipboard(vec![selected_lines(target, cx.workspace)], true, target, cx);
    }
    cx.workspace[target.view].is_marking = false;
}

pub fn cut(previous: Option<Streak>, target: Target, cx: &mut Context<'_>) -> Option<Streak> {
    if !has_selection(target, cx.workspace) {
        return cut_lines(previous, target, cx);
    }
    fill_clipboard(selected_parts(target, cx.workspace), false, target, cx);
    type_at_cursors(target, false, cx, |spot| Typed::over(spot.selection.range(), ""));
    None
}

/// Lines cut one after another gather in the clipboard.
pub fn cut_lines(previous: Option<Streak>, target: Target, cx: &mut Context<'_>) -> Option<Streak> {
    let lines = selected_lines(target, cx.workspace);
    let gathers = previous == Some(Streak::CutLine);
    if lines.is_empty() {
        return gathers.then_some(Streak::CutLine);
    }
    let gathered = if gathers { cx.ui.clipboard.text() + &lines } else { lines };
    fill_clipboard(vec![gathered], true, target, cx);
    let text = cx.workspace[target.document].text();
    let edit =
        Edit::new(text, line_runs(target, cx.workspace).into_iter().map(|run| (text.lines_range(run), "")));
    let selections = &cx.workspace[target.view].selections;
    let after = selections.map(|selection| Selection::at(edit.map(selection.range().start, Bias::Before)));
    cx.edit(target, Draft::new(edit, after));
    Some(Streak::CutLine)
}

pub fn paste(target: Target, cx: &mut Context<'_>) {
    let clipboard = &cx.ui.clipboard;
    if clipboard.parts.is_empty() {
        return cx
            .say("Nothing has been copied here; the terminal's own paste brings in the system clipboard");
    }
    // A lone CR is an ordinary character that was cut from a file, and must come back as one.
    let adapted = |text: &str| cx.workspace[target.document].with_own_endings(text);
    let is_one_each = clipboard.parts.len() == cx.workspace[target.view].selections.all().len();
    let parts = if is_one_each {
        clipboard.parts.iter().map(|part| adapted(part)).collect()
    } else {
        vec![adapted(&clipboard.text())]
    };
    insert(&parts, clipboard.is_lines, target, cx);
}

/// Text that the terminal pasted, in which a line may end in any way. As many lines as cursors go one to each.
pub fn paste_text(text: &str, target: Target, cx: &mut Context<'_>) {
    let ending = cx.workspace[target.document].buffer.format().ending;
    let text = ending.impose_on(text);
    let cursors = cx.workspace[target.view].selections.all().len();
    let is_one_each = cursors > 1 && text.split_terminator(ending.text()).count() == cursors;
    let parts = if is_one_each {
        text.split_terminator(ending.text()).map(String::from).collect()
    } else {
        vec![text]
    };
    insert(&parts, false, target, cx);
}

/// Puts a part at each cursor, or the only part at all of them. Whole lines go above the cursor's line.
fn insert(parts: &[String], is_lines: bool, target: Target, cx: &mut Context<'_>) {
    let mut previous_end = None;
    type_at_cursors(target, false, cx, |spot| {
        let part = &parts[spot.index.min(parts.len() - 1)];
        let range = spot.selection.range();
        let other_end = previous_end.replace(range.end);
        if !is_lines || !range.is_empty() {
            return Typed::over(range, part);
        }
        let before_cursor = spot.text.line_around(range.start).start..range.start;
        let shares_its_line = other_end.is_some_and(|end| end >= before_cursor.start);
        if shares_its_line {
            return Typed::over(range, "");
        }
        Typed::over(before_cursor.clone(), format!("{part}{}", spot.text.piece(before_cursor)))
    });
}
