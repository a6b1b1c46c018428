//! Commenting lines out, and back in.

use std::ops::Range;

use super::lines::{blanks_of, edit_lines, for_lines_with_text};
use crate::editor::ui::Context;
use crate::editor::workspace::{Target, language};
use crate::text::language::Language;

/// Takes the markers away if every line has them, and otherwise adds them to all.
pub fn toggle(target: Target, cx: &mut Context<'_>) {
    let document = &cx.workspace[target.document];
    let language = language::in_table(document.language(), document.path());
    // A file of no known language is most often a file of settings.
    let (open, close) = language.and_then(Language::comment_markers).unwrap_or(("#", ""));
    let mut are_all_comments = true;
    // The markers stand in one column, at the least indentation.
    let mut depth = usize::MAX;
    for_lines_with_text(target, cx.workspace, |_, line| {
        are_all_comments = are_all_comments && commented_text(line, open, close).is_some();
        depth = depth.min(blanks_of(line).len());
    });
    let opening = format!("{open} ");
    let closing = if close.is_empty() { String::new() } else { format!(" {close}") };
    edit_lines(target, cx, |edit, start, line| {
        let end = start + line.len();
        if are_all_comments && let Some(inner) = commented_text(line, open, close) {
            edit.replace(start + blanks_of(line).len()..start + inner.start, "");
            edit.replace(start + inner.end..end, "");
        } else {
            edit.replace(start + depth..start + depth, &opening);
            edit.replace(end..end, &closing);
        }
    });
}

/// What is left of a commented line without its markers and the space beside each.
fn commented_text(line: &str, open: &str, close: &str) -> Option<Range<usize>> {
    let after_open = line[blanks_of(line).len()..].strip_prefix(open)?;
    // `///`, `//!`, `#!` and `REMOVE` only start like the marker. Taking it away would leave a stump.
    let is_word = open.ends_with(char::is_alphabetic);
    if after_open.starts_with(|next: char| next == '!' || open.ends_with(next) || (is_word && next != ' ')) {
        return None;
    }
    let body = after_open.strip_prefix(' ').unwrap_or(after_open);
    let mut inner = body;
    if !close.is_empty() {
        inner = body.trim_end().strip_suffix(close)?;
        inner = inner.strip_suffix(' ').unwrap_or(inner);
    }
    let start = line.len() - body.len();
    Some(start..start + inner.len())
}
