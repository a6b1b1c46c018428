//! Finds the old text in rows that a budget left behind.
//!
//! Under a held key, each part of a frame is sent for a newer state than the last. Left alone, the screen would fill
//! with rows of many places in a file, each looking as right as the next.

use std::ops::Range;

use crate::screen::model::cell::GridCell;
use crate::screen::model::row::GridRow;
use crate::screen::picture::glyph::Glyph;

/// Makes `blanked` a copy of `shown` without the text that `wanted` lacks. Returns whether there is any.
///
/// The same columns go from every row that has such text. So a pane that has not changed stays, and in the one that
/// has, no scrap of a row is left because it happens to match.
pub(super) fn blank(shown: &[GridRow], wanted: &[GridRow], blanked: &mut Vec<GridRow>) -> bool {
    let spans = shown.iter().zip(wanted).filter_map(|(old, new)| wrong_text(old, new));
    let Some(columns) = spans.reduce(|all, span| all.start.min(span.start)..all.end.max(span.end)) else {
        return false;
    };
    blanked.resize_with(shown.len(), GridRow::default);
    for ((row, old), new) in blanked.iter_mut().zip(shown).zip(wanted) {
        row.copy_from(old);
        if wrong_text(old, new).is_some() {
            // Whole words go, since half a number would be another number. That keeps wide glyphs whole too.
            let is_space = |&col: &usize| old.at(col).glyph() == Glyph::SPACE;
            let start = (0..columns.start).rfind(is_space).map_or(0, |space| space + 1);
            let end = (columns.end..old.cells.len()).find(is_space).unwrap_or(old.cells.len());
            row.cells[start..end].fill(GridCell::BLANK);
            row.settle();
        }
    }
    true
}

/// From the first to the last column in which `old` shows a character that `new` does not.
fn wrong_text(old: &GridRow, new: &GridRow) -> Option<Range<usize>> {
    // Cells of another program are never touched.
    if old.looks_like(new) || old.kinds.is_foreign() || new.kinds.is_foreign() {
        return None;
    }
    let is_wrong = |&col: &usize| ![Glyph::SPACE, new.at(col).glyph()].contains(&old.at(col).glyph());
    Some((0..old.cells.len()).find(is_wrong)?..(0..old.cells.len()).rfind(is_wrong)? + 1)
}
