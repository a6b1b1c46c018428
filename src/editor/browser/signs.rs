//! What the list's preview and the pair paint alike. Every distinction has a sign or an attribute as well as a colour.

use crate::clones::pair::{Criteria, MarkKind, RowKind};
use crate::editor::ui::{Theme, over};
use crate::editor::workspace::Area;
use crate::screen::{Attributes, Frame, Style};

/// A narrower screen has the two sides one above the other.
const LEAST_SIDE_BY_SIDE_COLS: u16 = 100;

pub fn is_stacked(area: Area) -> bool {
    area.cols < LEAST_SIDE_BY_SIDE_COLS
}

/// Two equal areas. Side by side, the column between them is left for a divider.
pub fn halves(area: Area) -> [Area; 2] {
    if is_stacked(area) {
        let (upper, rest) = area.split_rows(area.rows / 2);
        return [upper, rest.first_rows(upper.rows)];
    }
    let (left, rest) = area.split_cols((area.cols - 1) / 2);
    [left, rest.after_cols(1).first_cols(left.cols)]
}

pub fn draw_divider(frame: &mut Frame, left: Area, theme: &Theme) {
    for row in left.row..left.bottom() {
        frame.put(left.right(), row, "│", theme.faint);
    }
}

/// What stands before a side's line, or in place of it.
pub fn sign(kind: RowKind, has_line: bool, theme: &Theme) -> (&'static str, Style) {
    match kind {
        RowKind::Layout | RowKind::Moved | RowKind::MovedAndChanged if !has_line => (" ", theme.faint),
        _ if !has_line => ("-", theme.removed),
        RowKind::Equal => ("=", theme.faint),
        RowKind::Layout => (".", theme.faint),
        RowKind::Renamed => ("~", theme.accent),
        RowKind::Changed => ("!", theme.changed.with(Attributes::BOLD)),
        RowKind::OneSided => ("+", theme.added.with(Attributes::BOLD)),
        RowKind::Moved => (">", theme.accent),
        RowKind::MovedAndChanged => ("»", theme.changed.with(Attributes::BOLD)),
        RowKind::Unaligned => ("?", theme.faint),
    }
}

pub fn renamed_style(index: usize, theme: &Theme) -> Style {
    theme.names[index % theme.names.len()].with(Attributes::UNDERLINE)
}

pub fn changed_style(theme: &Theme) -> Style {
    over(theme.text, theme.changed).with(Attributes::REVERSE)
}

pub fn mark_style(kind: MarkKind, row: RowKind, criteria: Criteria, theme: &Theme) -> Style {
    match kind {
        MarkKind::Renamed(index) => renamed_style(index, theme),
        // Between copies, another comment is worth seeing but is no difference.
        MarkKind::Changed if !criteria.is_difference(row) => Style::new().with(Attributes::ITALIC),
        MarkKind::Changed => changed_style(theme),
    }
}

/// Only a perfect likeness shows as 100.
pub fn percent(similarity: f64) -> String {
    // The nudge keeps 0.29, which is stored as a hair less, from showing as 28.9.
    let tenths = (similarity * 1000.0 + 1e-6).floor();
    format!("{:.1}%", tenths / 10.0).replace(".0%", "%")
}
