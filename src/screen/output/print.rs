//! Adds text to a plan.
//!
//! The rules about the last column and about glyphs of disputed width are kept here, where text is printed, so
//! no search above can break them.

use std::ops::Range;

use super::context::FrameContext;
use super::plan::Plan;
use crate::screen::picture::width::{code_point_width, reach};
use crate::screen::terminal::control::Control;

const ZERO_WIDTH_JOINER: char = '\u{200d}';

/// Prints some wanted cells of `row`. The cursor must be at the first of them.
pub(crate) fn print(context: &FrameContext<'_>, plan: &mut Plan, row: usize, columns: Range<usize>) {
    let cells = &context.wanted[row];
    let Range { start, end } = columns;
    if cells.at(start).glyph().is_disputed() {
        return print_disputed(context, plan, row, start, start);
    }
    if end == context.cols {
        // A tidy screen has to switch autowrap on again, so it lets it be where a pending wrap can do no harm.
        let wrap_is_harmless = row + 1 < context.rows() && !cells.at(end - 1).glyph().is_cluster();
        if !(context.tidy && wrap_is_harmless) {
            plan.set_autowrap(false);
        }
    }
    let mut run_start = start;
    let mut run_price = 0;
    for col in columns {
        let cell = cells.at(col);
        if !context.interner.draws(plan.terminal.pen, cell) {
            plan.push_glyphs(row, run_start..col, run_price);
            plan.terminal.cursor.col = Some(col);
            plan.set_pen(context, cell.pen());
            run_start = col;
            run_price = 0;
        }
        run_price += context.interner.glyph_price(cell.glyph());
    }
    plan.push_glyphs(row, run_start..end, run_price);
    advance_to(context, plan, end);
}

/// Prints the wanted glyph at `col`, `distance` columns further left.
pub(crate) fn print_left_of_its_place(
    context: &FrameContext<'_>,
    plan: &mut Plan,
    row: usize,
    col: usize,
    distance: usize,
) {
    let cell = context.wanted[row].at(col);
    let glyph = cell.glyph();
    let place = col - distance;
    plan.move_to(context, row, place);
    if !context.interner.draws(plan.terminal.pen, cell) {
        plan.use_pen(context, cell.pen());
    }
    if glyph.is_disputed() {
        print_disputed(context, plan, row, col, place);
    } else {
        plan.push_glyphs(row, col..col + 1, context.interner.glyph_price(glyph));
        advance_to(context, plan, place + glyph.width());
    }
}

/// Prints the wanted glyph of column `col` at the cursor, which is in column `place`.
///
/// Its cells are blanked first, in case the terminal draws it narrower, and the column is found again after it.
fn print_disputed(context: &FrameContext<'_>, plan: &mut Plan, row: usize, col: usize, place: usize) {
    let glyph = context.wanted[row].at(col).glyph();
    let text = context.interner.cluster(glyph);
    let end = place + glyph.width();
    if place + reach(text).max(glyph.width()) >= context.cols {
        plan.set_autowrap(false);
    }
    plan.push(Control::Spaces(glyph.width()));
    advance_to(context, plan, end);
    plan.move_to(context, row, place);
    plan.push_cluster(glyph, start_that_fits(text, context.cols - place).len());
    plan.terminal.cursor.col = None;
    if end < context.cols {
        plan.move_to(context, row, end);
    }
}

/// As much of a cluster as fits `room` columns on a terminal that sums. Some wrap the rest even with autowrap off.
fn start_that_fits(cluster: &str, room: usize) -> &str {
    let mut used = 0;
    for (index, character) in cluster.char_indices() {
        used += code_point_width(character);
        if used > room {
            // A joiner at the end would make tmux join whatever is printed next.
            return cluster[..index].trim_end_matches(ZERO_WIDTH_JOINER);
        }
    }
    cluster
}

/// Records that printing has brought the cursor to `col`.
fn advance_to(context: &FrameContext<'_>, plan: &mut Plan, col: usize) {
    if col < context.cols {
        plan.terminal.cursor.col = Some(col);
    } else if plan.terminal.autowrap == Some(false) {
        plan.terminal.cursor.col = None;
    } else {
        // libvterm keeps a wrap pending through a move that ends where it began.
        plan.push(Control::CarriageReturn);
        plan.terminal.cursor.col = Some(0);
    }
}
