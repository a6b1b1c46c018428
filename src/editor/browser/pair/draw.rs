//! Paints a pair: a heading, the legend of renamings, the aligned rows, and each side's status line.

use std::ops::Range;
use std::time::Instant;

use super::paint;
use super::pair::{self, Pair, current_rows};
use crate::clones::counted;
use crate::clones::pair::{End, MarkKind, Purpose, RowKind};
use crate::editor::Editor;
use crate::editor::draw::{Painter, Span, print_in, width_of};
use crate::editor::layout::Row;
use crate::editor::panes::Area;
use crate::editor::theme::over;
use crate::editor::view::Scroll;
use crate::screen::Frame;
use crate::text::printable;

/// After the line number: the bar that marks the region, the row's sign, and a space.
const SIGN_COLS: u16 = 3;

pub struct Areas {
    heading: Area,
    legend: Area,
    hints: Area,
    statuses: [Area; 2],
}

/// Divides the screen. A small one loses the hints first, then the legend and the heading.
pub fn arrange(editor: &mut Editor) -> Option<Areas> {
    let (screen, views) = (editor.screen, editor.browser.pair.as_ref()?.views);
    let (heading, rest) = screen.split_rows((screen.rows >= 8).into());
    let (legend, rest) = rest.split_rows((screen.rows >= 12).into());
    let (rest, mut hints) = rest.split_rows(rest.rows - u16::from(screen.rows >= 14));
    let mut halves = paint::halves(rest).map(|half| half.split_rows(half.rows.saturating_sub(1).max(1)));
    // Messages show just above the last row, where they had better cover the hints than a status line.
    if hints.rows > 0 {
        hints.row = halves[1].1.row;
        halves
            .iter_mut()
            .filter(|half| half.1.row == hints.row)
            .for_each(|half| half.1.row = screen.rows - 1);
    }
    let numbers = [0, 1].map(|side| editor.gutter_width(views[side], halves[side].0.cols).saturating_sub(1));
    let gutter = numbers[0].max(numbers[1]) + SIGN_COLS;
    for (view, (body, _)) in views.iter().zip(halves) {
        editor.views.get_mut(view)?.area = body.split_cols(gutter).1;
    }
    editor.browser.pair.as_mut()?.areas = halves.map(|half| half.0);
    Some(Areas { heading, legend, hints, statuses: halves.map(|half| half.1) })
}

/// Brings the cursor into the window unless the user has scrolled away, and tells both views what they show.
fn place_window(editor: &mut Editor) -> Option<()> {
    let rows = current_rows(editor, editor.browser.pair.as_ref()?);
    if editor.view().scroll != Scroll::Free {
        let (layout, cursor) = (editor.layout(), editor.view().cursor());
        let column = layout.column_of(&layout.row_at(cursor), cursor);
        editor.view_mut().reveal_column(column);
        editor.view_mut().scroll = Scroll::Follow;
        editor.browser.pair.as_mut()?.reveal(&rows, editor.settings.scroll_margin);
    }
    let (left, pair) = (editor.view().left, editor.browser.pair.as_ref()?);
    for side in 0..2 {
        let (view, text) =
            (editor.views.get_mut(&pair.views[side])?, editor.documents[&pair.documents[side]].text());
        let lines = window(pair).filter_map(|(_, shelf)| pair.alignment.rows[shelf.start].lines[side]);
        view.rows = lines.map(|line| Row::of_line(text, line)).collect();
        (view.top, view.left) = (view.rows.first().map_or(view.top, |row| row.range.start), left);
    }
    Some(())
}

fn window(pair: &Pair) -> impl Iterator<Item = (u16, &Range<usize>)> {
    (0..pair.areas[0].rows).zip(&pair.shelves[pair.top..])
}

pub fn draw(editor: &mut Editor, frame: &mut Frame, deadline: Instant) {
    pair::update(editor);
    let Some(areas) = arrange(editor) else { return };
    place_window(editor);
    let editor = &*editor;
    let Some(pair) = &editor.browser.pair else { return };
    let here = current_rows(editor, pair);
    draw_heading(editor, pair, frame, areas.heading, &here);
    draw_legend(editor, pair, frame, areas.legend, here.start);
    draw_rows(editor, pair, frame, &here, deadline);
    for side in 0..2 {
        editor.draw_status(frame, areas.statuses[side], pair.views[side]);
    }
    if !paint::is_stacked(editor.screen) {
        [pair.areas[0], areas.statuses[0]]
            .into_iter()
            .for_each(|left| paint::divider(frame, left, &editor.theme));
    }
    draw_hints(editor, pair, frame, areas.hints);
}

fn draw_heading(editor: &Editor, pair: &Pair, frame: &mut Frame, area: Area, here: &Range<usize>) {
    let mut parts = Vec::new();
    if let Some(copies) = pair.copies {
        parts.push(format!("Copies {} and {} of {}", copies.shown[0] + 1, copies.shown[1] + 1, copies.count));
    }
    if let Some([left, right]) = &pair.regions {
        parts.push(format!("lines {}-{} and {}-{}", left.start + 1, left.end, right.start + 1, right.end));
    }
    if let Some(growing) = &pair.growing {
        let (now, first) =
            (paint::percent(growing.growth.similarity()), paint::percent(growing.first_similarity));
        parts.push(format!("{now} alike, from {first}"));
    } else {
        parts.push(format!("{} alike", paint::percent(pair.alignment.similarity)));
        let focus = &pair.alignment.focus;
        let inside: Vec<_> =
            pair.alignment.differences.iter().filter(|rows| focus.contains(&rows.start)).collect();
        parts.push(match inside.iter().position(|rows| rows.contains(&here.start)) {
            Some(index) => format!("difference {} of {}", index + 1, inside.len()),
            None if inside.is_empty() => "no differences".into(),
            None => counted(inside.len(), "difference"),
        });
    }
    let key = "= same  ~ renamed  ! changed  + only here ";
    paint::bar(frame, area, &format!(" {}", parts.join(" · ")), key, editor.theme.inactive_status);
}

/// The renamings in the window come first, since a long copy has more than fit.
fn draw_legend(editor: &Editor, pair: &Pair, frame: &mut Frame, mut area: Area, row: usize) {
    const LONGEST_NAME: usize = 24;
    let (theme, renamings) = (&editor.theme, pair.alignment.renamings(row));
    let label = |index: usize| {
        let shorten = |name: &String| match name.char_indices().nth(LONGEST_NAME) {
            Some((cut, _)) => format!("{}…", printable(&name[..cut])),
            None => printable(name).into_owned(),
        };
        renamings[index].spellings.each_ref().map(shorten).join("→")
    };
    let mut order: Vec<_> = (0..renamings.len()).collect();
    if order
        .iter()
        .take(area.cols.into())
        .map(|&index| usize::from(width_of(&label(index))) + 2)
        .sum::<usize>()
        > area.cols.into()
    {
        let rows = window(pair)
            .map(|(_, shelf)| shelf.start)
            .filter(|&other| std::ptr::eq(pair.alignment.renamings(other), renamings));
        let shown: Vec<_> =
            rows.flat_map(|row| pair.alignment.marks(row)).flatten().map(|mark| mark.kind).collect();
        order.sort_by_cached_key(|&index| !shown.contains(&MarkKind::Renamed(index)));
    }
    for (count, &index) in order.iter().enumerate() {
        let (label, left_over) = (label(index), renamings.len() - count);
        let more = format!(" +{left_over} ({})", editor.keymap.hint("renamings"));
        if width_of(&label) + 1 + if left_over > 1 { width_of(&more) + 1 } else { 0 } > area.cols {
            print_in(frame, area, &more, theme.faint);
            break;
        }
        let style = over(theme.text, paint::mark_style(MarkKind::Renamed(index), RowKind::Renamed, theme));
        area = print_in(frame, area.split_cols(1).1, &label, style).split_cols(1).1;
    }
}

fn draw_rows(editor: &Editor, pair: &Pair, frame: &mut Frame, here: &Range<usize>, deadline: Instant) {
    let (theme, alignment) = (&editor.theme, &pair.alignment);
    let mut painters = pair.views.map(|view| Painter::new(editor, view, deadline));
    let current = alignment.differences.iter().find(|rows| rows.contains(&here.start));
    for (index, shelf) in window(pair) {
        let (row, marks) = (alignment.rows[shelf.start], alignment.marks(shelf.start));
        for (side, marks) in marks.into_iter().enumerate() {
            let (whole, text_area) =
                (pair.areas[side].line(index), editor.views[&pair.views[side]].area.line(index));
            if whole.rows == 0 {
                continue;
            }
            let (numbers, signs) = whole.split_cols((whole.cols - text_area.cols).saturating_sub(SIGN_COLS));
            let line = row.lines[side].filter(|_| shelf.len() == 1);
            let is_inside = pair.regions.is_some() && alignment.focus.contains(&shelf.start);
            let signs = print_in(frame, signs, if is_inside { "┃" } else { " " }, theme.accent);
            if shelf.len() > 1 {
                print_in(frame, signs, &format!("⋯ {} equal lines", shelf.len()), theme.faint);
                continue;
            }
            let (sign, style) = paint::sign(row.kind, line.is_some(), theme);
            let is_current = current.is_some_and(|rows| rows.contains(&shelf.start));
            print_in(frame, signs, sign, if is_current { over(style, theme.selection) } else { style });
            let Some(line) = line else { continue };
            print_in(frame, numbers, &format!("{:>1$}", line + 1, numbers.cols.into()), theme.faint);
            // Beyond the regions the texts are mostly unrelated, and marking every word would drown the copies.
            let is_marked = |kind: MarkKind| {
                kind != MarkKind::Changed || alignment.focus.contains(&shelf.start) || is_current
            };
            let marks =
                marks.into_iter().filter(|mark| is_marked(mark.kind) || pair.purpose == Purpose::Versions);
            let spans: Vec<_> = marks
                .map(|mark| Span { range: mark.bytes, style: paint::mark_style(mark.kind, row.kind, theme) })
                .collect();
            let text = editor.documents[&pair.documents[side]].text();
            painters[side].row(frame, text_area, &Row::of_line(text, line), theme.text, &spans);
        }
    }
    if pair.growing.is_some() {
        frame.set_cursor(None);
    }
}

fn draw_hints(editor: &Editor, pair: &Pair, frame: &mut Frame, area: Area) {
    if let Some(growing) = &pair.growing {
        let names = if paint::is_stacked(editor.screen) {
            ["the upper", "the lower"]
        } else {
            ["the left", "the right"]
        };
        let side = if growing.both_sides { "both" } else { names[pair.side] };
        let moves = format!("move the {} of {side}", if growing.end == End::Head { "head" } else { "tail" });
        let hints = [
            ("Up/Down", moves.as_str()),
            ("h", "head"),
            ("t", "tail"),
            ("Tab", "side"),
            ("b", "both"),
            ("Enter", "done"),
        ];
        return paint::hints(frame, area, &hints, &editor.theme);
    }
    let has_more_copies = pair.copies.is_some_and(|copies| copies.count > 2);
    let can_go_back = editor.browser.shows_list || pair.origin.is_some() || !editor.browser.stands_alone;
    let commands = [
        ("escape", "back", can_go_back),
        ("next-change", "difference", true),
        ("next-pane", "side", true),
        ("next-copy", "copy", has_more_copies),
        ("give-difference", "give", true),
        ("take-difference", "take", true),
        ("plot", "plot", true),
        ("grow", "grow", true),
        ("fold", if pair.is_folding { "unfold" } else { "fold" }, true),
    ];
    let hints: Vec<_> = commands
        .iter()
        .filter(|entry| entry.2)
        .map(|&(name, action, _)| (editor.keymap.hint(name), action))
        .collect();
    paint::hints(frame, area, &hints, &editor.theme);
}
