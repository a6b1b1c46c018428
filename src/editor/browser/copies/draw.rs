//! Paints the list of copies, and the selected one with the edit as it would be made there.

use std::ops::Range;

use super::finding::Sibling;
use crate::clones::pair::Outcome;
use crate::editor::ui::paint::{draw_bar, print_in, shortened};
use crate::editor::ui::{Choice, Theme, over};
use crate::editor::workspace::Area;
use crate::screen::{Frame, Style};
use crate::text::printable_path;

/// The unchanged lines shown on each side of an edit.
const CONTEXT: usize = 3;

pub struct CopyListAreas {
    pub title: Area,
    pub rows: Area,
    pub preview: Area,
    pub hints: Area,
}

impl CopyListAreas {
    pub fn of(screen: Area, count: usize) -> Self {
        let (title, rest) = screen.split_rows(u16::from(screen.rows > 2));
        let (rest, hints) = rest.split_status();
        let (rows, preview) = rest.split_rows(count.min(rest.rows.div_ceil(3).into()) as u16);
        Self { title, rows, preview, hints }
    }
}

pub fn draw_rows(frame: &mut Frame, siblings: &[Sibling], choice: &Choice, theme: &Theme) {
    for (index, row) in choice.rows() {
        let sibling = &siblings[index];
        let line = || sibling.text.lines(sibling.line()..sibling.line() + 1).trim().to_owned();
        let (sign, text, style) = match sibling.carried.as_ref().map(|carried| &carried.outcome) {
            None => ("", line(), theme.text),
            Some(Outcome::Present) => (" =  ", "has it already".into(), theme.faint),
            Some(Outcome::Doubtful(doubt)) => (" !  ", format!("needs a look: {doubt}"), theme.changed),
            Some(Outcome::Edits(_)) if sibling.is_left_out => ("[ ] ", "left out".into(), theme.faint),
            Some(Outcome::Edits(edits)) => {
                match edits[0].text.lines().map(str::trim).find(|new| !new.is_empty()) {
                    Some(new) => ("[x] ", format!("+ {new}"), theme.added),
                    None => ("[x] ", format!("- {}", line()), theme.removed),
                }
            }
        };
        // Only the place is highlighted, so that moving on sends little.
        let (pointer, place_style) = if index == choice.selected {
            ('>', over(theme.text, theme.selection))
        } else {
            (' ', theme.text)
        };
        let place =
            shortened(&format!("{}:{}", printable_path(&sibling.path), sibling.line() + 1), row.cols / 3);
        let rest = print_in(frame, row, &format!("{pointer}{sign}{place}"), place_style);
        let rest = print_in(frame, rest.after_cols(1), &shortened(&sibling.name, row.cols / 4), theme.faint);
        print_in(frame, rest.after_cols(2), &text, style);
    }
}

pub fn draw_preview(frame: &mut Frame, area: Area, sibling: &Sibling, theme: &Theme) {
    let (title, body) = area.split_rows(1);
    draw_bar(frame, title, &format!(" {}", printable_path(&sibling.path)), "", theme.inactive_status);
    for (row, (margin, line, style)) in (0..body.rows).zip(preview_rows(sibling, body.height(), theme)) {
        let rest = print_in(frame, body.line(row), &margin, theme.faint);
        print_in(frame, rest, &line.replace('\t', "    "), style);
    }
}

/// Each row's margin, text and style.
fn preview_rows<'a>(sibling: &'a Sibling, height: usize, theme: &Theme) -> Vec<(String, &'a str, Style)> {
    let own = |lines: Range<usize>, sign: char, style: Style| {
        let numbered = sibling.text.lines(lines.clone()).lines().zip(lines.start + 1..);
        numbered.take(height).map(move |(line, number)| (format!("{number:>6}{sign} "), line, style))
    };
    let edits = match sibling.carried.as_ref().map(|carried| &carried.outcome) {
        None => return own(sibling.lines.clone(), ' ', theme.text).collect(),
        Some(Outcome::Edits(edits)) => edits,
        Some(_) => {
            let line = sibling.line();
            let above = own(line.saturating_sub(CONTEXT)..line, ' ', theme.text);
            let below = own(line + 1..line + height + 1, ' ', theme.text);
            return above.chain(own(line..line + 1, '>', theme.changed)).chain(below).collect();
        }
    };
    let mut rows = Vec::new();
    let mut shown = 0;
    for (index, edit) in edits.iter().enumerate() {
        rows.extend(own(
            edit.lines.start.saturating_sub(CONTEXT).max(shown)..edit.lines.start,
            ' ',
            theme.text,
        ));
        rows.extend(own(edit.lines.clone(), '-', theme.removed));
        rows.extend(edit.text.lines().take(height).map(|line| (format!("{:>7} ", '+'), line, theme.added)));
        shown =
            edits.get(index + 1).map_or(usize::MAX, |next| next.lines.start).min(edit.lines.end + CONTEXT);
        rows.extend(own(edit.lines.end..shown, ' ', theme.text));
    }
    rows
}
