//! What the browser's screens paint alike. Every distinction has a sign or an attribute as well as a colour.

use crate::clones::pair::{MarkKind, RowKind};
use crate::editor::draw::{print_in, width_of};
use crate::editor::panes::Area;
use crate::editor::theme::{Theme, over};
use crate::screen::{Attributes, Color, Frame, Style};

/// A narrower screen has the two sides one above the other.
const LEAST_SIDE_BY_SIDE_COLS: u16 = 100;

/// From the 256-colour palette, legible on both dark and light backgrounds.
const NAME_COLOURS: [u8; 8] = [33, 166, 35, 163, 136, 37, 99, 167];

pub fn is_stacked(area: Area) -> bool {
    area.cols < LEAST_SIDE_BY_SIDE_COLS
}

/// Two equal areas. Side by side, the column between them is left for a divider.
pub fn halves(area: Area) -> [Area; 2] {
    if is_stacked(area) {
        let (upper, rest) = area.split_rows(area.rows / 2);
        return [upper, rest.split_rows(upper.rows).0];
    }
    let (left, rest) = area.split_cols((area.cols - 1) / 2);
    [left, rest.split_cols(1).1]
}

pub fn divider(frame: &mut Frame, left: Area, theme: &Theme) {
    (left.row..left.bottom()).for_each(|row| _ = frame.put(left.right(), row, "│", theme.faint));
}

pub fn sign(kind: RowKind, has_line: bool, theme: &Theme) -> (&'static str, Style) {
    match kind {
        RowKind::Layout if !has_line => (" ", theme.faint),
        _ if !has_line => ("-", theme.removed),
        RowKind::Equal => ("=", theme.faint),
        RowKind::Layout => (".", theme.faint),
        RowKind::Renamed => ("~", theme.accent),
        RowKind::Changed => ("!", theme.changed.with(Attributes::BOLD)),
        RowKind::OneSided => ("+", theme.added.with(Attributes::BOLD)),
    }
}

pub fn mark_style(kind: MarkKind, row: RowKind, theme: &Theme) -> Style {
    match kind {
        MarkKind::Renamed(index) => Style::new()
            .fg(Color::Indexed(NAME_COLOURS[index % NAME_COLOURS.len()]))
            .with(Attributes::UNDERLINE),
        MarkKind::Changed if row == RowKind::Layout => Style::new().with(Attributes::ITALIC),
        MarkKind::Changed => over(theme.text, theme.changed).with(Attributes::REVERSE),
    }
}

/// A row of one style, with text at each end. The right gives way if there is no room for both.
pub fn bar(frame: &mut Frame, area: Area, left: &str, right: &str, style: Style) {
    if area.rows > 0 {
        frame.fill(area.col, area.row, area.cols, style);
    }
    let rest = print_in(frame, area, left, style);
    if width_of(right) < rest.cols {
        print_in(frame, rest.split_cols(rest.cols - width_of(right)).1, right, style);
    }
}

/// As many keys with what they do as fit.
pub fn hints(frame: &mut Frame, mut area: Area, hints: &[(impl AsRef<str>, &str)], theme: &Theme) {
    for (key, action) in hints {
        if width_of(key.as_ref()) + width_of(action) + 2 <= area.cols {
            area = print_in(frame, area, &format!(" {}", key.as_ref()), theme.accent);
            area = print_in(frame, area, &format!(" {action} "), theme.faint);
        }
    }
}

/// Only a perfect likeness shows as 100.
pub fn percent(similarity: f64) -> String {
    format!("{:.1}%", (similarity * 1000.0 + 1e-6).floor() / 10.0).replace(".0%", "%")
}
