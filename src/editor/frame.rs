//! Makes a frame of the whole state. Nothing tells the screen what changed; the screen manager works that out.

use std::time::{Duration, Instant};

use super::Editor;
use super::echo::EchoSite;
use super::overlays::{self, LinkFigures, Readout};
use super::ui::Scene;
use super::ui::paint::{draw_notice, fill};
use crate::screen::{Frame, Style};

/// The longest that a frame waits for colours. A frame without them has to be sent twice.
const COLOUR_BUDGET: Duration = Duration::from_millis(10);

/// What `draw` says of its frame.
#[derive(Default)]
pub struct Drawn {
    /// The rows that should reach a slow terminal first, in order.
    pub urgent_rows: Vec<u16>,
    /// For `Editor::echo`.
    pub echo_site: Option<EchoSite>,
}

impl Editor {
    pub fn draw(&mut self, frame: &mut Frame) -> Drawn {
        self.shared.workspace.measure_clusters(frame.cluster_widths());
        self.arrange();
        let text_cursor = self.paint(frame);
        Drawn { urgent_rows: self.urgent_rows(frame, text_cursor), echo_site: self.echo_site() }
    }

    /// Brings two rows of `frame` up to date and returns them, if `site`, which came with it, still holds.
    pub fn echo(&mut self, site: EchoSite, frame: &mut Frame) -> Option<[u16; 2]> {
        let deadline = Instant::now() + COLOUR_BUDGET;
        self.echo_site()?.paint(site, &mut self.shared.workspace, &self.shared.ui, frame, deadline)
    }

    /// `None` unless the user is typing in a pane with nothing over it.
    fn echo_site(&self) -> Option<EchoSite> {
        let workspace = &self.shared.workspace;
        let is_covered = !self.stack.dialogs.is_empty()
            || self.shared.ui.message.is_some()
            || self.readout.is_some()
            || self.current_wait().is_some();
        if !self.colours_may_wait || !self.stack.shows_panes() || is_covered || workspace.matches.is_some() {
            return None;
        }
        EchoSite::of(self.stack.target(workspace)?.view, workspace)
    }

    /// All that has to be worked out for a frame, so that painting can leave the state alone.
    fn arrange(&mut self) {
        self.stack.screen_mut().arrange(Instant::now() + COLOUR_BUDGET, &mut self.shared.context());
        if let Some(open) = self.stack.dialogs.last_mut() {
            open.dialog.arrange(Scene { workspace: &self.shared.workspace, ui: &self.shared.ui });
        }
    }

    /// Returns the place of the cursor in the text, even if a dialog has taken the terminal's.
    fn paint(&self, frame: &mut Frame) -> Option<(u16, u16)> {
        let scene = Scene { workspace: &self.shared.workspace, ui: &self.shared.ui };
        let screen = scene.ui.screen;
        if frame.cols() != screen.cols || frame.rows() != screen.rows {
            frame.resize(screen.cols, screen.rows);
        }
        frame.clear();
        if scene.ui.theme.text != Style::new() {
            fill(frame, screen, scene.ui.theme.text);
        }
        self.stack.screen().draw(scene, frame);
        let text_cursor = frame.cursor();
        if let Some(readout) = &self.readout {
            overlays::draw_readout(frame, scene, readout, &self.link);
        }
        if let Some(open) = self.stack.dialogs.last() {
            frame.set_cursor(None);
            open.dialog.draw(scene, frame);
        } else {
            overlays::draw_message(frame, scene, self.stack.shows_panes());
        }
        if let Some(wait) = self.current_wait().filter(|wait| wait.is_noticeable()) {
            draw_notice(
                frame,
                screen,
                &format!(" {}", wait.notice(!self.link.is_slow)),
                scene.ui.theme.status,
            );
        }
        text_cursor
    }

    /// Where to put what the last frame cost, while the user wants to see it.
    pub fn readout(&mut self) -> Option<&mut Readout> {
        self.readout.as_mut()
    }

    pub fn set_link(&mut self, link: LinkFigures) {
        self.shared.ui.is_link_slow = link.is_slow;
        self.link = link;
    }

    fn urgent_rows(&self, frame: &Frame, text_cursor: Option<(u16, u16)>) -> Vec<u16> {
        let workspace = &self.shared.workspace;
        // Under the prompt of a search, the text's cursor is at the current match.
        let mut rows: Vec<u16> =
            [frame.cursor(), text_cursor].into_iter().flatten().map(|(_, row)| row).collect();
        rows.push(frame.rows().saturating_sub(1));
        if let Some(target) = self.stack.target(workspace) {
            let status_line = workspace[target.view].area.bottom();
            rows.push(status_line);
        }
        if self.shared.ui.message.is_some() || self.shared.ui.has_dialog {
            rows.push(frame.rows().saturating_sub(2));
        }
        rows.dedup();
        rows
    }

    /// Whether the last input was plain typing, after which other rows can differ only in decoration.
    pub fn colours_may_wait(&self) -> bool {
        self.colours_may_wait
    }
}
