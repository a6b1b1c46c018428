//! Chooses which rows a view shows.

use std::ops::RangeInclusive;

use ropey::Rope;
use xxhash_rust::xxh3::xxh3_64;

use super::layout::{Layout, Row, Rows};
use super::settings::{Settings, WindowPolicy};
use super::view::{Scroll, View};
use crate::compare::best_window;
use crate::text::RopeExt;

/// Stands for a row below the end of the text.
const PAST_END: u64 = 0;
/// A row with less text than this, such as `}` or `else:`, matches by chance and is cheap to send again.
const TRIVIAL: usize = 12;

/// Sets the view's `top`, `left` and `rows`.
pub fn place(view: &mut View, layout: Layout<'_>, settings: &Settings) {
    let height = usize::from(view.area.rows).max(1);
    if view.scroll == Scroll::Free {
        view.rows = layout.rows_around(view.top, 0, height - 1).all;
    } else {
        let rows = layout.rows_around(view.cursor(), height + height / 2, height);
        let column = layout.column_of(&rows.all[rows.index], view.cursor());
        let top = choose_top(view, layout.text, &rows, height, settings);
        view.rows = rows.all.into_iter().skip(top).take(height).collect();
        if layout.wrap.is_some() { view.left = 0 } else { view.reveal_column(column) }
    }
    view.top = view.rows[0].range.start;
}

/// Notes that the placed rows are now on the terminal.
pub fn note_shown(view: &mut View, text: &Rope) {
    view.shown = hashes(text, &view.rows, view.area.rows.into());
    if view.scroll == Scroll::Set {
        view.scroll = Scroll::Follow;
    }
}

fn choose_top(view: &View, text: &Rope, rows: &Rows, height: usize, settings: &Settings) -> usize {
    let Rows { all, index: cursor } = rows;
    let after_top = all.partition_point(|row| row.range.start <= view.top);
    let current = after_top.saturating_sub(1);
    let is_near = after_top > 0 && view.top <= all[all.len() - 1].range.end;
    let tops = allowed_tops(rows, height, settings.scroll_margin, is_near.then_some(current));
    let nearest = |top: usize| top.clamp(*tops.start(), *tops.end());
    let (steady, centred) = (nearest(current), nearest(cursor.saturating_sub((height - 1) / 2)));
    let is_jump = !is_near || steady.abs_diff(current) > height / 2 + 1;
    match settings.window {
        _ if view.scroll == Scroll::Set => steady,
        WindowPolicy::Steady => steady,
        WindowPolicy::Center if is_near && steady == current => steady,
        WindowPolicy::Center => centred,
        WindowPolicy::Optimal if view.shown.is_empty() => {
            if is_near && steady == current {
                steady
            } else {
                centred
            }
        }
        WindowPolicy::Optimal => {
            let first = *tops.start();
            let lines = hashes(text, &all[first..], tops.end() - first + height);
            let best = best_window(&view.shown, &lines, 0..=tops.end() - first, height, steady - first).top;
            let is_kept = |(row, hash): (&Row, &u64)| {
                view.shown.contains(hash) && start_of(text, row).trim().len() >= TRIVIAL
            };
            let keeps_something = || all[first + best..].iter().zip(&lines[best..]).take(height).any(is_kept);
            if is_jump && !keeps_something() { centred } else { first + best }
        }
    }
}

/// The tops that show the cursor with its margin, and scroll no further past the end than the window is already.
fn allowed_tops(rows: &Rows, height: usize, margin: usize, current: Option<usize>) -> RangeInclusive<usize> {
    let margin = margin.min((height - 1) / 2);
    let last_needed = (rows.index + margin).min(rows.all.len() - 1);
    let lowest = (last_needed + 1).saturating_sub(height);
    let fullest = rows
        .all
        .len()
        .saturating_sub(height)
        .max(current.filter(|&top| top + margin <= rows.index).unwrap_or(0));
    lowest..=rows.index.saturating_sub(margin).min(fullest).max(lowest)
}

/// As much of a row as any terminal is wide.
fn start_of<'a>(text: &'a Rope, row: &Row) -> std::borrow::Cow<'a, str> {
    text.piece(
        row.range.start..if row.range.len() > 1024 {
            text.floor_char(row.range.start + 1024)
        } else {
            row.range.end
        },
    )
}

fn hashes(text: &Rope, rows: &[Row], count: usize) -> Vec<u64> {
    let real = rows.iter().map(|row| xxh3_64(start_of(text, row).as_bytes()));
    real.chain(std::iter::repeat(PAST_END)).take(count).collect()
}
