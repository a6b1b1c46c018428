//! Paints the list of matches, and the selected one among its lines.

use super::results::{LeftOut, Results};
use super::scan::{CONTEXT_LINES, FileHits, Hit};
use crate::editor::search::replace::one_line;
use crate::editor::ui::paint::{draw_bar, print_in, shortened};
use crate::editor::ui::{Choice, Theme, over};
use crate::editor::workspace::Area;
use crate::screen::{Attributes, Frame};
use crate::text::printable_path;

/// Its title, the lines around the match, and the match before and after the replacement.
const PREVIEW_ROWS: u16 = 1 + 2 * CONTEXT_LINES as u16 + 2;
const FEWEST_ROWS_FOR_PREVIEW: u16 = 20;
const FEWEST_ROWS_FOR_EXTRAS: u16 = 6;

pub struct Areas {
    pub title: Area,
    pub find: Area,
    pub replace: Area,
    pub rows: Area,
    preview: Area,
    pub hints: Area,
}

impl Areas {
    pub fn of(screen: Area, replaces: bool) -> Self {
        let extra_rows = u16::from(screen.rows >= FEWEST_ROWS_FOR_EXTRAS);
        let (title, rest) = screen.split_rows(extra_rows);
        let (find, rest) = rest.split_rows(1);
        let (replace, rest) = rest.split_rows(replaces.into());
        let (rest, hints) = rest.split_bottom(extra_rows);
        let (rows, preview) =
            rest.split_bottom(if screen.rows >= FEWEST_ROWS_FOR_PREVIEW { PREVIEW_ROWS } else { 0 });
        Self { title, find, replace, rows, preview, hints }
    }
}

pub fn draw_matches(
    frame: &mut Frame,
    areas: &Areas,
    results: &Results,
    left_out: &LeftOut,
    choice: &Choice,
    theme: &Theme,
) {
    for (index, row) in choice.rows() {
        let Some((file, hit)) = results.get(index) else { break };
        let is_left_out = left_out.has(file, hit);
        // Only the place is highlighted, so that moving on sends little and the match keeps its colours.
        let (pointer, style) = if index == choice.selected {
            ('>', over(theme.text, theme.selection))
        } else {
            (' ', theme.faint)
        };
        let place = shortened(&format!("{}:{}", printable_path(&file.path), hit.line + 1), row.cols / 3);
        let mut rest = print_in(frame, row, &format!("{pointer}{place}"), style).after_cols(2);
        if is_left_out {
            rest = print_in(frame, rest, "(left out) ", theme.faint);
        }
        rest = print_in(frame, rest, hit.before.trim_start(), theme.text);
        rest = match hit.replacement.as_ref().filter(|_| !is_left_out) {
            Some(replacement) => {
                let rest =
                    print_in(frame, rest, &one_line(&hit.found), theme.removed.with(Attributes::STRIKE));
                let rest = print_in(frame, rest, "→", theme.faint);
                print_in(frame, rest, &one_line(replacement), theme.added.with(Attributes::UNDERLINE))
            }
            None => print_in(frame, rest, &one_line(&hit.found), over(theme.text, theme.found)),
        };
        print_in(frame, rest, &hit.after, theme.text);
    }
    if let Some((file, hit)) = results.get(choice.selected) {
        draw_preview(frame, areas.preview, file, hit, left_out.has(file, hit), theme);
    }
}

fn draw_preview(frame: &mut Frame, area: Area, file: &FileHits, hit: &Hit, is_left_out: bool, theme: &Theme) {
    let (title, mut rest) = area.split_rows(1);
    draw_bar(frame, title, &format!(" {}", printable_path(&file.path)), "", theme.inactive_status);
    let mut draw_line = |line: usize, sign: &str, [before, marked, after]: [&str; 3]| {
        let mut row = print_in(frame, rest.line(0), &format!("{:>6}{sign} ", line + 1), theme.faint);
        row = print_in(frame, row, &before.replace('\t', "    "), theme.text);
        row = print_in(frame, row, &one_line(marked), over(theme.text, theme.found));
        print_in(frame, row, after, theme.text);
        rest = rest.after_rows(1);
    };
    for (line, text) in (hit.line - hit.lines_above.len()..).zip(&hit.lines_above) {
        draw_line(line, " ", [text, "", ""]);
    }
    match hit.replacement.as_ref().filter(|_| !is_left_out) {
        Some(replacement) => {
            draw_line(hit.line, "-", [&hit.before, &hit.found, &hit.after]);
            draw_line(hit.line, "+", [&hit.before, replacement, &hit.after]);
        }
        None => draw_line(hit.line, " ", [&hit.before, &hit.found, &hit.after]),
    }
    for (line, text) in (hit.line + 1 + hit.found.matches('\n').count()..).zip(&hit.lines_below) {
        draw_line(line, " ", [text, "", ""]);
    }
}
