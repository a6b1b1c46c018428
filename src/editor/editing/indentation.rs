//! Indenting: of selected lines, of a new line, and of a line that closes a block.

use super::lines::{blanks_of, edit_lines};
use super::typed::{Spot, Typed, type_at_cursors};
use crate::editor::ui::Context;
use crate::editor::workspace::{Document, Draft, IndentUnit, Target, brackets};
use crate::text::indent::{Indenter, Rules};
use crate::text::{Bias, Edit, RopeExt, Selection};

/// How far back a closing bracket looks for the line to align with.
const OPENER_REACH: usize = 64 << 10;

pub fn indent_lines(target: Target, cx: &mut Context<'_>) {
    let unit = cx.workspace[target.document].habits.unit(&cx.workspace.settings).text();
    edit_lines(target, cx, |edit, start, _| edit.replace(start..start, &unit));
}

pub fn outdent_lines(target: Target, cx: &mut Context<'_>) {
    let habits = &cx.workspace[target.document].habits;
    let size = match habits.unit(&cx.workspace.settings) {
        IndentUnit::Spaces(size) => size,
        IndentUnit::Tab => habits.tab_width(&cx.workspace.settings),
    };
    edit_lines(target, cx, |edit, start, line| {
        let spaces = line.bytes().take(size).take_while(|&byte| byte == b' ').count();
        let length = if line.starts_with('\t') { 1 } else { spaces };
        edit.replace(start..start + length, "");
    });
}

fn indenter(document: &Document) -> Indenter<'_> {
    Indenter {
        text: document.text(),
        rules: Rules::of(document.language().map(|syntax| syntax.name.as_str())),
    }
}

/// Lines that Enter has indented, and on which nothing has been typed yet.
pub struct FreshLines {
    target: Target,
    revision: u64,
    /// Where Enter left the cursors.
    cursors: Vec<usize>,
}

impl FreshLines {
    /// Takes the blanks away from those that the cursors have left, as part of the Enter's undo step. Returns itself
    /// while the cursors have not moved.
    pub fn tidy_if_left(self, cx: &mut Context<'_>) -> Option<Self> {
        let Target { document, view } = self.target;
        let is_as_left = cx.workspace.has_view(view)
            && cx.workspace[view].document == document
            && cx.workspace[document].revision() == self.revision;
        // What has been saved stays as it is, and a selection may be about to take the blanks in.
        if !is_as_left || !cx.workspace[document].buffer.is_modified() || cx.workspace[view].is_marking {
            return None;
        }
        let text = cx.workspace[document].text();
        let selections = &cx.workspace[view].selections;
        if selections.all().iter().any(|selection| !selection.is_empty()) {
            return None;
        }
        let line = text.byte_to_line(selections.primary().head);
        if self.cursors.iter().any(|&cursor| text.byte_to_line(cursor) == line) {
            return Some(self);
        }
        let lines = self.cursors.iter().map(|&cursor| text.line_around(cursor));
        let edit = Edit::new(
            text,
            lines.filter(|line| text.indentation(line.start) == *line).map(|line| (line, "")),
        );
        if !edit.is_empty() {
            let after = selections
                .map(|old| Selection { goal: old.goal, ..Selection::at(edit.map(old.head, Bias::Before)) });
            cx.edit(self.target, Draft::new(edit, after).continuing(true));
        }
        None
    }
}

pub fn newline(target: Target, cx: &mut Context<'_>) -> Option<FreshLines> {
    type_at_cursors(target, false, cx, line_break);
    let cursors = cx.workspace[target.view].selections.all().iter().map(|selection| selection.head).collect();
    let fresh = FreshLines { target, revision: cx.workspace[target.document].revision(), cursors };
    cx.workspace.settings.auto_indent.then_some(fresh)
}

fn line_break(spot: &Spot<'_>) -> Typed {
    let range = spot.selection.range();
    let ending = spot.document.line_ending();
    if !spot.settings.auto_indent {
        return Typed::over(range, ending);
    }
    let blanks = spot.text.indentation(range.start);
    let same_level = format!("{ending}{}", spot.text.piece(blanks.start..blanks.end.min(range.start)));
    if range.start <= blanks.end {
        // The blanks move down with the cursor, so none are left trailing.
        return Typed::over(blanks.start..range.end, same_level);
    }
    let ends_its_line = spot.is_line_end(range.end);
    // A sentence in a docstring may well start with "return".
    let is_in_prose = spot.document.is_prose(blanks.end) == Some(true)
        && spot.text.char_at(blanks.end).is_some_and(char::is_alphabetic);
    let unit = spot.document.habits.unit(spot.settings).text();
    let indentation = indenter(spot.document).after_break(range.start, &unit, ends_its_line && !is_in_prose);
    let around =
        [spot.text.char_before(range.start), spot.text.char_at(range.end)].map(Option::unwrap_or_default);
    let mut typed = Typed::over(range, format!("{ending}{indentation}"));
    // Between a pair of brackets, the closing one gets a line of its own below the cursor.
    if matches!(around, ['{', '}'] | ['[', ']'] | ['(', ')']) {
        typed.text += ending;
        typed.text += indentation.strip_suffix(&unit).unwrap_or(&indentation);
    }
    typed
}

/// The indentation that typing `c` gives the cursor's line, if it moves the line out: `}` goes under its opener's line,
/// and `else:` under its `if`.
pub fn realigned_by(c: char, spot: &Spot<'_>) -> Option<String> {
    let at = spot.selection.head;
    if !spot.settings.auto_indent || !spot.selection.is_empty() || !spot.is_line_end(at) {
        return None;
    }
    let blanks = spot.text.indentation(at);
    if blanks.is_empty() {
        return None;
    }
    if at == blanks.end && matches!(c, ')' | ']' | '}') {
        let opener = brackets::partner(spot.document, at, c as u8, OPENER_REACH)?;
        let wanted = indenter(spot.document).of_statement(opener);
        return (wanted.len() < blanks.len()).then_some(wanted);
    }
    indenter(spot.document).after_typing(at, c)
}

/// Types `c` at the end of the cursor's line, and gives the line `indentation`.
pub fn typed_with(indentation: &str, c: char, spot: &Spot<'_>) -> Typed {
    let line = spot.text.line_around(spot.selection.head).start..spot.selection.head;
    let content = spot.text.piece(line.clone());
    Typed::over(line, format!("{indentation}{}{c}", &content[blanks_of(&content).len()..]))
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
