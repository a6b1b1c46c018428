//! What the shell draws over any screen: the message, and the figures that F12 asks for.

use std::time::Duration;

use super::ui::paint::{StatusLine, draw_bar, draw_notice, width_of};
use super::ui::{Message, Scene};
use crate::screen::{Frame, Report};
use crate::text::printable;

/// What the last frame cost.
#[derive(Clone, Copy, Debug, Default)]
pub struct Readout {
    pub report: Report,
    pub repaint_bytes: usize,
}

/// What has been measured of the way to the terminal.
#[derive(Clone, Copy, Debug, Default)]
pub struct LinkFigures {
    pub is_slow: bool,
    pub bytes_per_second: Option<f64>,
    pub round_trip: Option<Duration>,
}

/// News goes into the status line of a single pane, after the position, if it fits. The rest goes above that line.
pub fn draw_message(frame: &mut Frame, scene: Scene<'_>, shows_panes: bool) {
    let Some(Message { text, is_error }) = &scene.ui.message else { return };
    let theme = &scene.ui.theme;
    let text = printable(text);
    let (above, last_row) = scene.ui.screen.split_bottom(1);
    if let [view] = scene.workspace.pane_views()[..]
        && shows_panes
        && !is_error
        && above.rows > 0
    {
        let room =
            StatusLine { view, is_focused: true, counts_buffers: true }.spare_room(last_row, scene.workspace);
        if width_of(&text) < room.cols {
            return draw_bar(frame, room, &text, "", theme.status);
        }
    }
    let area = if above.rows > 1 { above } else { scene.ui.screen };
    draw_notice(frame, area, &text, if *is_error { theme.error } else { theme.accent });
}

pub fn draw_readout(frame: &mut Frame, scene: Scene<'_>, readout: &Readout, link: &LinkFigures) {
    let Report { bytes, rows_kept, rows_shifted, rows_repaired, .. } = readout.report;
    let mut lines = Vec::new();
    if link.round_trip.is_some() || link.bytes_per_second.is_some() {
        let unknown = || "not known yet".to_owned();
        let rate = link.bytes_per_second.map_or_else(unknown, |bytes| format!("{:.1} kB/s", bytes / 1000.0));
        let round_trip = link.round_trip.map_or_else(unknown, |time| format!("{} ms", time.as_millis()));
        lines.push(format!(" link: rate {rate}, round trip {round_trip}"));
    }
    if let Some(search) = &scene.workspace.last_window_search {
        lines.push(format!(
            " last window: weighed {} of {} positions, distance {} | {}, {} steps, {} incremental",
            search.weighed,
            search.positions,
            search.distance,
            search.method,
            search.steps,
            search.incremental_steps
        ));
    }
    lines.push(format!(
        " sent {bytes:5} bytes, a full repaint {:5} | rows kept {rows_kept:3} shifted {rows_shifted:3} repaired {rows_repaired:3} ",
        readout.repaint_bytes
    ));
    let (above_status, _) = scene.ui.screen.split_status();
    let (_, area) = above_status.split_bottom(lines.len() as u16);
    for (row, line) in (0..area.rows).zip(&lines) {
        draw_bar(frame, area.line(row), line, "", scene.ui.theme.inactive_status);
    }
}
