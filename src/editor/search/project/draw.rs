//! Paints the list of matches, and the selected one among its lines.

use std::ops::Range;

use super::left_out::LeftOut;
use super::results::Results;
use super::scan::{FileHits, Hit};
use crate::editor::search::replace::one_line;
use crate::editor::ui::paint::{draw_bar, print_in, shortened};
use crate::editor::ui::{Choice, Theme, over};
use crate::editor::workspace::Area;
use crate::screen::{Attributes, Frame};
use crate::text::{RopeExt, printable_path};

const CONTEXT_LINES: usize = 3;
/// How much of a line is shown before a match, and of any piece of text.
const BYTES_BEFORE: usize = 60;
const BYTES_SHOWN: usize = 300;
/// Its title, the lines around the match, and the match before and after the replacement.
const PREVIEW_ROWS: u16 = 1 + 2 * CONTEXT_LINES as u16 + 2;
const FEWEST_ROWS_FOR_PREVIEW: u16 = 20;
const FEWEST_ROWS_FOR_EXTRAS: u16 = 6;

pub struct MatchAreas {
    pub title: Area,
    pub find: Area,
    pub replace: Area,
    pub paths: Area,
    pub rows: Area,
    preview: Area,
    pub hints: Area,
}

impl MatchAreas {
    pub fn of(screen: Area, replaces: bool, narrows: bool) -> Self {
        let extra_rows = u16::from(screen.rows >= FEWEST_ROWS_FOR_EXTRAS);
        let (title, rest) = screen.split_rows(extra_rows);
        let (find, rest) = rest.split_rows(1);
        let (replace, rest) = rest.split_rows(replaces.into());
        let (paths, rest) = rest.split_rows(narrows.into());
        let (rest, hints) = rest.split_bottom(extra_rows);
        let (rows, preview) =
            rest.split_bottom(if screen.rows >= FEWEST_ROWS_FOR_PREVIEW { PREVIEW_ROWS } else { 0 });
        Self { title, find, replace, paths, rows, preview, hints }
    }
}

/// The line of a match in three parts, each cut short if it is long.
struct Excerpt {
    line: usize,
    last_line: usize,
    before: String,
    found: String,
    after: String,
}

impl Excerpt {
    fn of(file: &FileHits, Hit { range, .. }: &Hit) -> Self {
        let text = &file.text;
        let line = text.byte_to_line(range.start);
        let last_line = text.byte_to_line(range.end);
        let start = text.floor_char(range.start.saturating_sub(BYTES_BEFORE)).max(text.line_to_byte(line));
        Self {
            line,
            last_line,
            before: shown(file, start..range.start),
            found: shown(file, range.clone()),
            after: shown(file, range.end..text.line_range(last_line).end.max(range.end)),
        }
    }
}

fn shown(FileHits { text, .. }: &FileHits, range: Range<usize>) -> String {
    text.piece(range.start..text.floor_char(range.end.min(range.start + BYTES_SHOWN))).into_owned()
}

pub fn draw_matches(
    frame: &mut Frame,
    areas: &MatchAreas,
    results: &Results,
    left_out: &LeftOut,
    choice: &Choice,
    theme: &Theme,
) {
    for (index, row) in choice.rows() {
        let Some((file, hit)) = results.get(index) else { break };
        let is_left_out = left_out.has(file, hit);
        let excerpt = Excerpt::of(file, hit);
        // Only the place is highlighted, so that moving on sends little and the match keeps its colours.
        let (pointer, style) = if index == choice.selected {
            ('>', over(theme.text, theme.selection))
        } else {
            (' ', theme.faint)
        };
        let place = shortened(&format!("{}:{}", printable_path(&file.path), excerpt.line + 1), row.cols / 3);
        let mut rest = print_in(frame, row, &format!("{pointer}{place}"), style).after_cols(2);
        if is_left_out {
            rest = print_in(frame, rest, "(left out) ", theme.faint);
        }
        rest = print_in(frame, rest, excerpt.before.trim_start(), theme.text);
        rest = match hit.replacement.as_ref().filter(|_| !is_left_out) {
            Some(replacement) => {
                let rest =
                    print_in(frame, rest, &one_line(&excerpt.found), theme.removed.with(Attributes::STRIKE));
                let rest = print_in(frame, rest, "→", theme.faint);
                print_in(frame, rest, &one_line(replacement), theme.added.with(Attributes::UNDERLINE))
            }
            None => print_in(frame, rest, &one_line(&excerpt.found), over(theme.text, theme.found)),
        };
        print_in(frame, rest, &excerpt.after, theme.text);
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
    let excerpt = Excerpt::of(file, hit);
    for line in excerpt.line.saturating_sub(CONTEXT_LINES)..excerpt.line {
        draw_line(line, " ", [&shown(file, file.text.line_range(line)), "", ""]);
    }
    match hit.replacement.as_ref().filter(|_| !is_left_out) {
        Some(replacement) => {
            draw_line(excerpt.line, "-", [&excerpt.before, &excerpt.found, &excerpt.after]);
            draw_line(excerpt.line, "+", [&excerpt.before, replacement, &excerpt.after]);
        }
        None => draw_line(excerpt.line, " ", [&excerpt.before, &excerpt.found, &excerpt.after]),
    }
    for line in (excerpt.last_line + 1..file.text.len_lines()).take(CONTEXT_LINES) {
        draw_line(line, " ", [&shown(file, file.text.line_range(line)), "", ""]);
    }
}
