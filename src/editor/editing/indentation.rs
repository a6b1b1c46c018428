//! Indenting: of selected lines, of a new line, and of a line that closes a block.

use super::lines::{blanks_of, edit_lines};
use super::pairing;
use super::typed::{Spot, Typed, type_at_cursors};
use crate::editor::ui::Context;
use crate::editor::workspace::{Draft, Target};
use crate::text::indent::Break;
use crate::text::{Bias, Edit, RopeExt, Selection};

/// As much of a line's rest as can matter to where that goes.
const START_OF_REST: usize = 80;

pub fn indent_lines(target: Target, cx: &mut Context<'_>) {
    let level = cx.workspace[target.document].habits.level(&cx.workspace.settings);
    let columns = level.columns as isize;
    edit_lines(target, cx, |edit, start, line| {
        if level.is_mixed() {
            edit.replace(start..start + blanks_of(line).len(), &level.shifted(blanks_of(line), columns));
        } else {
            edit.replace(start..start, &level.shifted("", columns));
        }
    });
}

pub fn outdent_lines(target: Target, cx: &mut Context<'_>) {
    let level = cx.workspace[target.document].habits.level(&cx.workspace.settings);
    edit_lines(target, cx, |edit, start, line| {
        let blanks = blanks_of(line);
        if level.is_mixed() {
            return edit
                .replace(start..start + blanks.len(), &level.shifted(blanks, -(level.columns as isize)));
        }
        let spaces = blanks.bytes().take(level.columns).take_while(|&byte| byte == b' ').count();
        edit.replace(start..start + if blanks.starts_with('\t') { 1 } else { spaces }, "");
    });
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
    let range = pairing::with_closers_ended_by("\n", spot.selection.range(), spot);
    let ending = spot.document.line_ending();
    if !spot.settings.auto_indent {
        return Typed::over(range, ending);
    }
    let blanks = spot.text.indentation(range.start);
    let same_level = format!("{ending}{}", spot.text.piece(blanks.start..blanks.end.min(range.start)));
    if range.start <= blanks.end {
        // The blanks move down with the cursor, so none are left trailing.
        let ends_blocks = spot.is_line_end(range.end)
            && spot.with_indenter(|indenter| indenter.returns_to_margin(range.start));
        return Typed::over(blanks.start..range.end, if ends_blocks { ending } else { &same_level });
    }
    let rest_end = spot.text.line_around(range.end).end.min(spot.text.floor_char(range.end + START_OF_REST));
    let rest = spot.text.piece(range.end..rest_end.max(range.end));
    let is_awaited = spot.is_line_end(range.end);
    let Some(Break { indentation, of_closer }) =
        spot.with_indenter(|indenter| indenter.after_break(range.start, &rest, is_awaited))
    else {
        return Typed::over(range, same_level);
    };
    let mut typed = Typed::over(range, format!("{ending}{indentation}"));
    if let Some(indentation) = of_closer {
        typed.text += ending;
        typed.text += &indentation;
    }
    typed
}

/// The indentation that typing `c` gives the cursor's line, if it moves the line: `}` goes under its opener's line, and
/// `else:` under its `if`.
pub fn realigned_by(c: char, spot: &Spot<'_>) -> Option<String> {
    let at = spot.selection.head;
    if !spot.settings.auto_indent || !spot.selection.is_empty() || !spot.is_line_end(at) {
        return None;
    }
    spot.with_indenter(|indenter| indenter.after_typing(at, c))
}

/// What Backspace does at the end of a line's indentation: it takes a whole level.
pub fn one_level_out(spot: &Spot<'_>) -> Option<Typed> {
    let level = spot.level();
    let range = spot.text.indentation(spot.selection.head);
    if !spot.settings.auto_indent || spot.selection.head != range.end || range.is_empty() {
        return None;
    }
    let blanks = spot.text.piece(range.clone());
    if !level.width(&blanks).is_multiple_of(level.columns) {
        None
    } else if level.is_mixed() {
        Some(Typed::over(range, level.shifted(&blanks, -(level.columns as isize))))
    } else {
        (!level.uses_tabs && !blanks.contains('\t'))
            .then(|| Typed::over(range.end - level.columns..range.end, ""))
    }
}
