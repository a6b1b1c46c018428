//! Indenting: of selected lines, of a new line, and of a line that closes a block.

use std::ops::Range;

use super::lines::{edit_lines, lines_with_text};
use super::typed::{Spot, Typed, type_at_cursors};
use crate::editor::ui::Context;
use crate::editor::workspace::{IndentUnit, Target, brackets};
use crate::text::RopeExt;

/// How far back a closing bracket looks for the line to align with.
const OPENER_REACH: usize = 64 << 10;

pub fn indent_lines(target: Target, cx: &mut Context<'_>) {
    let unit = cx.workspace[target.document].habits.unit(&cx.workspace.settings).text();
    let lines = lines_with_text(target, cx.workspace);
    edit_lines(lines.into_iter().map(|line| (line.start..line.start, unit.clone())).collect(), target, cx);
}

pub fn outdent_lines(target: Target, cx: &mut Context<'_>) {
    let document = &cx.workspace[target.document];
    let text = document.text();
    let size = match document.habits.unit(&cx.workspace.settings) {
        IndentUnit::Spaces(size) => size,
        IndentUnit::Tab => document.habits.tab_width(&cx.workspace.settings),
    };
    let one_level = |line: Range<usize>| {
        let blanks = text.piece(text.indentation(line.start));
        let spaces = blanks.bytes().take(size).take_while(|&byte| byte == b' ').count();
        let length = if blanks.starts_with('\t') { 1 } else { spaces };
        (line.start..line.start + length, String::new())
    };
    edit_lines(lines_with_text(target, cx.workspace).into_iter().map(one_level).collect(), target, cx);
}

pub fn newline(target: Target, cx: &mut Context<'_>) {
    type_at_cursors(target, false, cx, line_break);
}

fn line_break(spot: &Spot<'_>) -> Typed {
    let range = spot.selection.range();
    let ending = spot.document.line_ending();
    if !spot.settings.auto_indent {
        return Typed::over(range, ending);
    }
    let blanks = spot.text.indentation(range.start);
    let fresh_line = format!("{ending}{}", spot.text.piece(blanks.start..blanks.end.min(range.start)));
    if range.start <= blanks.end {
        // The blanks move down with the cursor, so none are left trailing.
        return Typed::over(blanks.start..range.end, fresh_line);
    }
    let before = spot.text.char_before(range.start).unwrap_or(' ');
    let after = spot.text.char_at(range.end).unwrap_or(' ');
    let opens_block =
        matches!(before, '{' | '[' | '(') || before == ':' && spot.document.habits.colon_indents;
    let deeper = if opens_block { spot.document.habits.unit(spot.settings).text() } else { String::new() };
    let mut typed = Typed::over(range, format!("{fresh_line}{deeper}"));
    // Between a pair of brackets, the closing one gets a line of its own below the cursor.
    if matches!((before, after), ('{', '}') | ('[', ']') | ('(', ')')) {
        typed.text += &fresh_line;
    }
    typed
}

/// What typing `c` does if it moves its line: a closing bracket on a blank line lines up with its opener's line.
pub fn realigned_by(c: char, spot: &Spot<'_>) -> Option<Typed> {
    if !spot.settings.auto_indent || !matches!(c, ')' | ']' | '}') || !spot.selection.is_empty() {
        return None;
    }
    let at = spot.selection.head;
    let blanks = spot.text.indentation(at);
    if at != blanks.end || blanks != spot.text.line_around(at) {
        return None;
    }
    let opener = brackets::partner(spot.document, at, c as u8, OPENER_REACH)?;
    let wanted = spot.text.indentation(opener);
    (wanted.len() < blanks.len()).then(|| Typed::over(blanks, format!("{}{c}", spot.text.piece(wanted))))
}

/// Where Backspace goes at the end of the spaces that indent a line: back a whole level.
pub fn stop_before(spot: &Spot<'_>) -> Option<usize> {
    let IndentUnit::Spaces(size) = spot.document.habits.unit(spot.settings) else { return None };
    if !spot.settings.auto_indent {
        return None;
    }
    let at = spot.selection.head;
    let blanks = spot.text.indentation(at);
    let is_on_a_stop = at == blanks.end && !blanks.is_empty() && blanks.len().is_multiple_of(size);
    (is_on_a_stop && !spot.text.piece(blanks).contains('\t')).then(|| at - size)
}
