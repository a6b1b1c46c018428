//! Keys, commands and the mouse in a pair. Whatever is not taken here edits the focused side.

use super::pair::{self, Pair, current_rows, cursor_row, visit};
use super::{back, grow};
use crate::clones::counted;
use crate::editor::Editor;
use crate::editor::dialog::{Item, Picker};
use crate::editor::key::{Input, MouseButton, MouseEvent, MouseEventKind, ScrollDirection};
use crate::editor::layout::Row;
use crate::editor::mouse::WHEEL_ROWS;
use crate::editor::view::Scroll;
use crate::text::{Edit, Selection, printable};

/// Returns whether the input was taken.
pub fn handle(editor: &mut Editor, input: &Input, command: Option<&str>) -> bool {
    pair::update(editor);
    if grow::handle(editor, input) {
        return true;
    }
    let key = match input {
        Input::Key(key) => *key,
        Input::Paste(_) => return false,
        Input::Mouse(mouse) => {
            use_mouse(editor, *mouse);
            return true;
        }
    };

    let selecting = editor.marking || command.is_none();
    let selections = &editor.view().selections;
    let has_one_cursor = selections.all().len() == 1;
    match command.or_else(|| editor.keymap.shifted_motion(key).map(|command| command.name)) {
        Some("escape") if has_one_cursor && selections.primary().is_empty() && !editor.marking => {
            editor.search.hide();
            back(editor);
        }
        Some("close-pane") => back(editor),
        Some("next-pane") => switch_side(editor),
        Some(name @ ("next-change" | "previous-change")) => go_to_difference(editor, name == "next-change"),
        Some(name @ ("up" | "down")) if has_one_cursor => {
            return step_over_fold(editor, name == "down", selecting);
        }
        Some(name @ ("page-up" | "page-down")) => turn_page(editor, name == "page-down", selecting),
        Some(name @ ("scroll-up" | "scroll-down")) => {
            scroll(editor, if name == "scroll-down" { 1 } else { -1 })
        }
        Some("center") => centre(editor),
        _ => return false,
    }
    true
}

/// The pair, up to date; or a word to the user if there is none.
pub fn current(editor: &mut Editor) -> Option<&Pair> {
    pair::update(editor);
    if editor.browser.pair.is_none() {
        editor.say(format!(
            "This needs two texts side by side; {} looks for copies",
            editor.keymap.hint("copies")
        ));
    }
    editor.browser.pair.as_ref()
}

/// Moves the cursor to a line of the focused side, in the column it is aiming for.
fn move_to_line(editor: &mut Editor, line: usize, selecting: bool) {
    let (from, layout) = (editor.view().selections.primary(), editor.layout());
    let goal = from.goal.unwrap_or_else(|| layout.column_of(&layout.row_at(from.head), from.head));
    let head = layout.position_at(&Row::of_line(editor.text(), line), goal);
    let anchor = if selecting { from.anchor } else { head };
    editor.view_mut().select(Selection { goal: Some(goal), ..Selection::new(anchor, head) });
}

pub fn switch_side(editor: &mut Editor) {
    let Some(pair) = &editor.browser.pair else { return };
    let (rows, visited) = (current_rows(editor, pair), pair.visited.clone());
    let (layout, view) = (editor.layout(), editor.view());
    let (goal, left) = (layout.column_of(&layout.row_at(view.cursor()), view.cursor()), view.left);
    let line = pair.alignment.line_near(1 - pair.side, rows.start);
    editor.browser.pair.iter_mut().for_each(|pair| pair.side = 1 - pair.side);
    editor.marking = false;
    editor.view_mut().left = left;
    editor.view_mut().select(Selection { goal: Some(goal), ..Selection::at(0) });
    move_to_line(editor, line, false);
    let visited = visited.filter(|visited| visited.0 == rows).map(|(rows, _)| (rows, editor.view().cursor()));
    editor.browser.pair.iter_mut().for_each(|pair| pair.visited = visited.clone());
}

fn step_over_fold(editor: &mut Editor, down: bool, selecting: bool) -> bool {
    let Some(pair) = &editor.browser.pair else { return false };
    let next = pair.shelf_of(cursor_row(editor, pair)).checked_add_signed(if down { 1 } else { -1 });
    let Some(fold) = next.and_then(|shelf| pair.shelves.get(shelf)).filter(|shelf| shelf.len() > 1) else {
        return false;
    };
    move_to_line(
        editor,
        pair.alignment.line_near(pair.side, if down { fold.end } else { fold.start - 1 }),
        selecting,
    );
    true
}

fn scroll(editor: &mut Editor, by: isize) {
    editor.browser.pair.iter_mut().for_each(|pair| pair.scroll(by));
    editor.view_mut().scroll = Scroll::Free;
}

/// The window moves a page even where the focused side has only filler, and the cursor waits beyond it.
fn turn_page(editor: &mut Editor, down: bool, selecting: bool) {
    let Some(pair) = &editor.browser.pair else { return };
    let by = pair.height().saturating_sub(2).max(1) as isize * if down { 1 } else { -1 };
    let from = pair.shelf_of(cursor_row(editor, pair)).clamp(pair.top, pair.top + pair.height() - 1);
    let shelf = &pair.shelves[from.saturating_add_signed(by).min(pair.shelves.len() - 1)];
    let line = pair.alignment.line_near(pair.side, if shelf.len() > 1 { shelf.end } else { shelf.start });
    move_to_line(editor, line, selecting);
    scroll(editor, by);
}

fn centre(editor: &mut Editor) {
    let Some(pair) = &editor.browser.pair else { return };
    let top = pair.shelf_of(cursor_row(editor, pair)).saturating_sub(pair.height() / 2);
    editor.browser.pair.iter_mut().for_each(|pair| pair.top = top);
}

fn go_to_difference(editor: &mut Editor, forward: bool) {
    let Some(pair) = &editor.browser.pair else { return };
    let (here, mut differences) = (current_rows(editor, pair), pair.alignment.differences.iter());
    let found = match forward {
        true => differences.find(|rows| rows.start > here.start),
        false => differences.rfind(|rows| rows.start < here.start),
    };
    match found.cloned() {
        Some(rows) => visit(editor, rows),
        None => editor.say(format!("No {} difference", if forward { "later" } else { "earlier" })),
    }
}

/// Gives the other side the difference at the cursor, or takes it from there. With a selection, its lines instead.
pub(in crate::editor) fn carry(editor: &mut Editor, give: bool) {
    current(editor);
    let Some(pair) = &editor.browser.pair else { return };
    let (alignment, selection, here) =
        (&pair.alignment, editor.view().selections.primary(), current_rows(editor, pair));
    let rows = if selection.is_empty() {
        let holding = alignment.differences.iter().find(|rows| rows.contains(&here.start));
        let is_filler_beside = |rows: &&std::ops::Range<usize>| {
            (rows.end == here.start || rows.start == here.end)
                && alignment.lines_in(pair.side, rows).is_empty()
        };
        holding.or_else(|| alignment.differences.iter().find(is_filler_beside)).cloned()
    } else {
        let lines = selection.lines(editor.text());
        Some(alignment.row_of(pair.side, lines.start)..alignment.row_of(pair.side, lines.end - 1) + 1)
    };
    let Some(rows) = rows else {
        return editor
            .say(format!("No difference here; {} goes to the next", editor.keymap.hint("next-change")));
    };
    let (side, from) = (pair.side, if give { pair.side } else { 1 - pair.side });
    let target = &editor.documents[&pair.documents[1 - from]];
    let (replaced, text) = alignment.carry(from, &rows, target.buffer.format().ending.text());
    let (lines, name, start) = (alignment.lines_in(from, &rows).len(), target.name(), replaced.start);
    if target.locked {
        return editor.fail(format!("{name} is read-only"));
    }
    // The edit is made as if typed on that side, and the cursor stays there so that Undo takes it back.
    let edit = Edit::new(target.text(), [(replaced, text)]);
    editor.browser.pair.iter_mut().for_each(|pair| pair.side = 1 - from);
    editor.view_mut().select(Selection::at(start));
    editor.edit(edit, Selection::at(start));
    let done = if lines == 0 {
        "Removed the lines from".into()
    } else {
        format!("Copied {} to", counted(lines, "line"))
    };
    let moved = if side == from { ", where the cursor is now" } else { "" };
    editor.say(format!("{done} {name}{moved}"));
}

pub(in crate::editor) fn toggle_folds(editor: &mut Editor) {
    current(editor);
    let Some(pair) = &editor.browser.pair else { return };
    let row = cursor_row(editor, pair);
    let Some(pair) = &mut editor.browser.pair else { return };
    pair.set_folding(!pair.is_folding, row);
    let (shelf, is_idle) =
        (pair.shelves[pair.shelf_of(row)].clone(), pair.is_folding && pair.alignment.folds().is_empty());
    if shelf.len() > 1 {
        visit(editor, shelf.end..shelf.end);
    } else if is_idle {
        editor.say("There is no long run of equal lines to fold");
    }
}

pub(in crate::editor) fn list_renamings(editor: &mut Editor) {
    current(editor);
    let Some(pair) = &editor.browser.pair else { return };
    let renamings = pair.alignment.renamings(cursor_row(editor, pair));
    let rows: Vec<_> = renamings.iter().map(|renamed| pair.alignment.row_of(0, renamed.lines[0])).collect();
    let items = renamings.iter().map(|renamed| {
        let [left, right] = renamed.spellings.each_ref().map(|name| printable(name));
        Item::new(format!("{left} → {right}"), format!("line {}", renamed.lines[pair.side] + 1))
    });
    match items.collect::<Vec<_>>() {
        items if items.is_empty() => editor.say("Nothing is renamed here"),
        items => editor.open_dialog(Picker::new("Renaming", items, move |editor, index| {
            visit(editor, rows[index]..rows[index])
        })),
    }
}

fn use_mouse(editor: &mut Editor, mouse: MouseEvent) {
    const WHEEL_COLUMNS: isize = 8;
    let Some(pair) = &mut editor.browser.pair else { return };
    let is_press = mouse.kind == MouseEventKind::Down(MouseButton::Left);
    match mouse.kind {
        MouseEventKind::Scroll(ScrollDirection::Up) => return scroll(editor, -(WHEEL_ROWS as isize)),
        MouseEventKind::Scroll(ScrollDirection::Down) => return scroll(editor, WHEEL_ROWS as isize),
        MouseEventKind::Scroll(direction) => {
            let by = if direction == ScrollDirection::Left { -WHEEL_COLUMNS } else { WHEEL_COLUMNS };
            editor.view_mut().left = editor.view().left.saturating_add_signed(by);
            return scroll(editor, 0);
        }
        _ if is_press => match pair.areas.iter().position(|area| area.contains(mouse.column, mouse.row)) {
            Some(side) => pair.side = side,
            None => return,
        },
        MouseEventKind::Drag(MouseButton::Left) => {}
        _ => return,
    }
    let area = pair.areas[pair.side];
    if !is_press {
        pair.scroll(isize::from(mouse.row >= area.bottom()) - isize::from(mouse.row < area.row));
    }
    let offset = usize::from(mouse.row.saturating_sub(area.row)).min(pair.height() - 1);
    let shelf = pair.shelves[(pair.top + offset).min(pair.shelves.len() - 1)].clone();
    if is_press && shelf.len() > 1 {
        pair.unfold(shelf.start);
    }
    let line = pair.alignment.line_near(pair.side, shelf.start);
    let column = editor.view().left + usize::from(mouse.column.saturating_sub(editor.view().area.col));
    let at = editor.layout().position_at(&Row::of_line(editor.text(), line), column);
    if is_press {
        editor.click(at, mouse)
    } else {
        editor.drag(at)
    }
    scroll(editor, 0);
}
