//! Paints the dots, and the axes around them.

use super::grid::{ACROSS, DOWN, Grid};
use crate::clones::pair::Dots;
use crate::editor::ui::paint::print_in;
use crate::editor::ui::{Theme, over};
use crate::editor::workspace::Area;
use crate::screen::{Attributes, Frame};

/// A line number and a tick.
const AXIS_COLS: u16 = 7;
const COLS_BETWEEN_LABELS: usize = 16;
const ROWS_BETWEEN_LABELS: u16 = 4;

pub struct PlotAreas {
    pub title: Area,
    across_axis: Area,
    down_axis: Area,
    pub grid: Area,
    pub hints: Area,
    pub status: Area,
}

impl PlotAreas {
    pub fn of(screen: Area) -> Self {
        let (title, rest) = screen.split_rows(1);
        let (across_axis, rest) = rest.split_rows(1);
        let (rest, status) = rest.split_bottom(1);
        let (rest, hints) = rest.split_bottom(1);
        let (down_axis, grid) = rest.split_cols(AXIS_COLS);
        Self { title, across_axis: across_axis.after_cols(AXIS_COLS), down_axis, grid, hints, status }
    }
}

/// Without `dots`, which a job may still be working on, only the selection shows.
pub fn draw_grid(frame: &mut Frame, grid: &Grid, dots: Option<&Dots>, uses_blocks: bool, theme: &Theme) {
    let area = grid.area;
    let selected_rows = grid.selected_cells(DOWN);
    let selected_cols = grid.selected_cells(ACROSS);
    for y in 0..usize::from(area.rows) {
        for x in 0..usize::from(area.cols) {
            let dot =
                dots.map_or(' ', |dots| if uses_blocks { dots.block(y, x) } else { dots.braille(y, x) });
            let mut style = match dots {
                Some(dots) if dot != ' ' && dots.is_exact(y, x) => theme.text.with(Attributes::BOLD),
                _ if dot != ' ' => theme.changed,
                _ => theme.text,
            };
            if selected_rows.contains(&y) && selected_cols.contains(&x) {
                style = over(style, theme.selection);
            }
            frame.put(area.col + x as u16, area.row + y as u16, dot.encode_utf8(&mut [0; 4]), style);
        }
    }
    if area.rows > 0 && area.cols > 0 {
        frame.set_cursor(Some((area.col + grid.cursor[ACROSS] as u16, area.row + grid.cursor[DOWN] as u16)));
    }
}

pub fn draw_axes(frame: &mut Frame, grid: &Grid, areas: &PlotAreas, theme: &Theme) {
    let first_line = |axis: usize, cell: u16| grid.lines_of(axis, cell.into()..cell.into()).start + 1;
    // The last label must have room for its digits.
    for col in (0..grid.area.cols.saturating_sub(AXIS_COLS - 1)).step_by(COLS_BETWEEN_LABELS) {
        print_in(
            frame,
            areas.across_axis.after_cols(col),
            &format!("╷{}", first_line(ACROSS, col)),
            theme.faint,
        );
    }
    for row in 0..grid.area.rows {
        let has_label = row.is_multiple_of(ROWS_BETWEEN_LABELS);
        let label =
            if has_label { format!("{:>6}┤", first_line(DOWN, row)) } else { format!("{:6}│", "") };
        print_in(frame, areas.down_axis.line(row), &label, theme.faint);
    }
}
