//! Adds text to a plan.
//!
//! The rules about the last column and about glyphs of disputed width are kept here, where text is printed, so
//! no search above can break them.

use std::ops::Range;

use super::plan::Plan;
use super::scene::Scene;
use crate::screen::picture::glyph::reach;
use crate::screen::terminal::control::Control;

/// Prints some wanted cells of `row`. The cursor must be at the first of them.
pub(crate) fn print(scene: &Scene<'_>, plan: &mut Plan, row: usize, columns: Range<usize>) {
    let cells = &scene.wanted[row];
    let Range { start, end } = columns;
    if cells.at(start).glyph().is_disputed() {
        return print_disputed(scene, plan, row, start);
    }
    if end == scene.cols {
        if cells.at(end - 1).glyph().is_cluster() {
            // With autowrap off, tmux puts a combining mark on the cell before the last.
            plan.set_autowrap(true);
        } else if !scene.tidy || row + 1 == scene.rows() {
            // A tidy screen would have to switch it on again, so it does this only where a wrap could scroll.
            plan.set_autowrap(false);
        }
    }
    let mut run_start = start;
    let mut run_price = 0;
    for col in columns {
        let cell = cells.at(col);
        if !scene.interner.draws(plan.terminal.pen, cell) {
            plan.push_glyphs(row, run_start..col, run_price);
            plan.set_pen(scene, cell.pen());
            run_start = col;
            run_price = 0;
        }
        run_price += scene.interner.glyph_price(cell.glyph());
    }
    plan.push_glyphs(row, run_start..end, run_price);
    advance_to(scene, plan, end);
}

/// Blanks the glyph's cells in case the terminal draws it narrower, and finds the column again after it.
fn print_disputed(scene: &Scene<'_>, plan: &mut Plan, row: usize, col: usize) {
    let glyph = scene.wanted[row].at(col).glyph();
    let end = col + glyph.width();
    if col + reach(scene.interner.cluster(glyph)).max(glyph.width()) >= scene.cols {
        plan.set_autowrap(false);
    }
    plan.push(Control::Spaces(glyph.width()));
    advance_to(scene, plan, end);
    plan.move_to(scene, row, col);
    plan.push_glyphs(row, col..end, scene.interner.glyph_price(glyph));
    plan.terminal.cursor.col = None;
    if end < scene.cols {
        plan.move_to(scene, row, end);
    }
}

/// Records that printing has brought the cursor to `col`.
fn advance_to(scene: &Scene<'_>, plan: &mut Plan, col: usize) {
    if col < scene.cols {
        plan.terminal.cursor.col = Some(col);
    } else if plan.terminal.autowrap == Some(false) {
        plan.terminal.cursor.col = None;
    } else {
        // libvterm keeps a wrap pending through a move that ends where it began.
        plan.push(Control::CarriageReturn);
        plan.terminal.cursor.col = Some(0);
    }
}
