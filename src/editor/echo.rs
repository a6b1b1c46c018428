//! Shows a typed letter before the whole frame is drawn.
//!
//! A frame lays out, colours, paints and compares every row, which takes several times as long as the edit. While
//! typing goes on within one line, that line and the status line are painted into the last frame and sent first. The
//! whole frame still follows and nearly always finds nothing to add. So a wrong guess here shows for a millisecond.

use std::time::Instant;

use super::ui::paint::{StatusLine, TextPainter, fill};
use super::ui::{Scene, Ui};
use super::workspace::{Area, ViewId, Workspace};
use crate::screen::Frame;

/// Where the next typed letter can be echoed. Two equal sites mean that nothing but that line has moved.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct EchoSite {
    view: ViewId,
    area: Area,
    line: usize,
    lines: usize,
    left: usize,
}

impl EchoSite {
    /// `None` unless the view has one plain cursor, on a line that fits one row.
    pub(super) fn of(id: ViewId, workspace: &Workspace) -> Option<Self> {
        let view = &workspace[id];
        let layout = workspace.layout(id);
        let row = layout.row_at(view.cursor());
        // The last two columns are where the window starts to scroll sideways.
        let columns = view.left + 1..view.left + usize::from(view.area.cols).saturating_sub(2);
        let stays_put =
            row.starts_line && row.ends_line && columns.contains(&layout.column_of(&row, view.cursor()));
        let site = Self {
            view: id,
            area: view.area,
            line: row.line,
            lines: layout.text.len_lines(),
            left: view.left,
        };
        (stays_put && view.has_plain_cursor()).then_some(site)
    }

    /// Paints the line and the status line into the last frame, and returns their rows.
    pub(super) fn paint(
        self,
        workspace: &mut Workspace,
        ui: &Ui,
        frame: &mut Frame,
        colour_deadline: Instant,
    ) -> Option<[u16; 2]> {
        let (_, cursor_row) = frame.cursor()?;
        let (_, pane) = workspace.pane_areas(ui.screen).into_iter().find(|&(id, _)| id == self.view)?;
        let (_, status) = pane.split_status();
        let area = self.area.line(cursor_row.checked_sub(self.area.row)?);

        // For the moment the view is one row high, so that it is coloured and painted in the usual way.
        let row = workspace.layout(self.view).row_at(workspace[self.view].cursor());
        let window = std::mem::replace(&mut workspace[self.view].rows, vec![row]);
        workspace.colour_view(self.view, true, colour_deadline);
        let scene = Scene { workspace, ui };
        fill(frame, area, ui.theme.text);
        TextPainter::new(scene, self.view, true).row(frame, area, 0, &[]);
        StatusLine { view: self.view, is_focused: true, counts_buffers: true }.draw(frame, status, scene);
        workspace[self.view].rows = window;
        Some([area.row, status.row])
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use crate::editor::{Editor, Event, Input, Keymap, Settings, Setup};
    use crate::screen::{Capabilities, Frame, Screen};

    #[test]
    fn an_echo_is_what_the_whole_frame_shows() {
        let typing = ["a", "b", "語", "é", "Space", "Backspace", "x", "y", "z"];
        let others = ["Enter", "Left", "Up", "Home", "Shift+Left", "Alt+W", "Alt+H", "Alt+X", "F6", "Tab"];
        let mut random = fastrand::Rng::with_seed(5);
        let (mut echoes, mut corrected) = (0, 0);
        for (cols, rows) in [(1, 1), (9, 1), (4, 2), (20, 6), (60, 12)] {
            let (settings, keymap) = (Settings::default(), Keymap::default());
            let setup =
                Setup { settings, keymap, readonly: false, recovery_folder: None, post: Arc::new(drop) };
            let mut editor = Editor::new(setup, cols, rows);
            editor.start();
            let mut screen = Screen::new(std::io::sink(), Capabilities::xterm());
            let mut frame = Frame::new(cols, rows);
            let mut site = None;
            for _ in 0..600 {
                let names: &[&str] = if random.u8(..25) == 0 { &others } else { &typing };
                editor.handle(Event::Input(Input::Key(random.choice(names).unwrap().parse().unwrap())));
                let echoed = site.and_then(|site| editor.echo(site, &mut frame));
                if let Some(rows) = echoed {
                    screen.refresh_rows(&frame, &rows).unwrap();
                }
                site = editor.draw(&mut frame).echo_site;
                let rest = screen.refresh(&frame).unwrap();
                echoes += usize::from(echoed.is_some());
                let has_one_pane = editor.shared.workspace.pane_views().len() == 1;
                corrected += usize::from(echoed.is_some() && has_one_pane && rest.bytes > 0);
            }
        }
        assert!(echoes > 300 && corrected * 50 < echoes, "{corrected} of {echoes}");
    }
}
