//! Commenting lines out, and back in.

use std::ops::Range;

use ropey::Rope;

use super::lines::{edit_lines, lines_with_text};
use crate::editor::ui::Context;
use crate::editor::workspace::{Target, language};
use crate::text::RopeExt;

/// Takes the markers away if every line has them, and otherwise adds them to all.
pub fn toggle(target: Target, cx: &mut Context<'_>) {
    let document = &cx.workspace[target.document];
    let text = document.text();
    let (open, close) = language::comment_markers(document.language());
    let lines = lines_with_text(target, cx.workspace);
    let markers: Option<Vec<_>> = lines.iter().map(|line| markers_in(text, line, &open, &close)).collect();
    let mut replacements = Vec::new();
    if let Some(markers) = markers {
        replacements.extend(markers.into_iter().flatten().map(|marker| (marker, String::new())));
    } else {
        // The markers stand in one column, at the least indentation.
        let depth = lines.iter().map(|line| text.indentation(line.start).len()).min().unwrap_or(0);
        for line in lines {
            replacements.push((line.start + depth..line.start + depth, format!("{open} ")));
            if !close.is_empty() {
                replacements.push((line.end..line.end, format!(" {close}")));
            }
        }
    }
    edit_lines(replacements, target, cx);
}

/// The markers at both ends of a commented line, each with the space beside it.
fn markers_in(text: &Rope, line: &Range<usize>, open: &str, close: &str) -> Option<[Range<usize>; 2]> {
    let start = text.indentation(line.start).end;
    let whole = text.piece(start..line.end);
    let after_open = whole.strip_prefix(open)?;
    let body = after_open.strip_prefix(' ').unwrap_or(after_open);
    let mut inner = body;
    if !close.is_empty() {
        inner = body.trim_end().strip_suffix(close)?;
        inner = inner.strip_suffix(' ').unwrap_or(inner);
    }
    let inner_start = line.end - body.len();
    Some([start..inner_start, inner_start + inner.len()..line.end])
}
