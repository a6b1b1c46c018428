//! What stands around a view's text: the line numbers and the status line.

use super::labels::{fill, print_in, shortened, width_of};
use crate::editor::ui::command::{Command, FileCommand, GeneralCommand, PagerCommand};
use crate::editor::ui::state::Scene;
use crate::editor::workspace::{Area, Stage, ViewId, Workspace};
use crate::screen::{Frame, Style};
use crate::text::RopeExt;

/// The position has a field of its own, so that a moving cursor changes nothing but its digits.
const POSITION_COLS: u16 = 11;
/// The spaces around the name, and the mark for unsaved changes.
const NAME_PADDING: u16 = 4;
const SHORTEST_NAME: u16 = 6;
/// Most files then keep one width however they grow.
const FEWEST_DIGITS: u16 = 3;

/// Room for the line numbers and a mark, unless they would take over a third of `cols`.
pub fn gutter_width(workspace: &Workspace, view: ViewId, cols: u16) -> u16 {
    let lines = workspace[workspace[view].document].text().len_lines();
    let digits = lines.ilog10() as u16 + 1;
    let width = digits.max(FEWEST_DIGITS) + 1;
    if workspace.settings.line_numbers && cols >= width * 3 { width } else { 0 }
}

/// Prints the number of `line`, which counts from 0, against the right edge of `area`.
pub fn draw_line_number(frame: &mut Frame, area: Area, line: usize, style: Style) {
    let number = (line + 1).to_string();
    print_in(frame, area.last_cols(number.len() as u16), &number, style);
}

pub struct StatusLine {
    pub view: ViewId,
    pub is_focused: bool,
    /// It says which of the open buffers this is.
    pub counts_buffers: bool,
}

impl StatusLine {
    /// The part after the name and the position, which a message may cover.
    pub fn spare_room(&self, area: Area, workspace: &Workspace) -> Area {
        area.after_cols(width_of(&self.name_and_position(area, workspace)))
    }

    pub fn draw(&self, frame: &mut Frame, area: Area, scene: Scene<'_>) {
        let Scene { workspace, ui } = scene;
        let style = if self.is_focused { ui.theme.status } else { ui.theme.inactive_status };
        fill(frame, area, style);
        let mut rest = print_in(frame, area, &self.name_and_position(area, workspace), style);
        for state in self.states(scene) {
            rest = print_in(frame, rest, &state, style).after_cols(2);
        }

        let format = workspace[workspace[self.view].document].buffer.format();
        let mut choices = Vec::new();
        if self.is_focused {
            let help = ui.keymap.hint(Command::General(GeneralCommand::Help));
            let is_paging = workspace.is_paging(workspace.target(self.view));
            let quit =
                if is_paging { Command::Pager(PagerCommand::Quit) } else { Command::File(FileCommand::Quit) };
            let quit = ui.keymap.hint(quit);
            choices.push(format!("{format}   {help} help  {quit} quit "));
            choices.push(format!("{help} help  {quit} quit "));
        }
        choices.push(format!("{format} "));
        if let Some(text) = choices.iter().find(|text| width_of(text) <= rest.cols) {
            print_in(frame, rest.last_cols(width_of(text)), text, style);
        }
    }

    fn name_and_position(&self, area: Area, workspace: &Workspace) -> String {
        let view = &workspace[self.view];
        let document = &workspace[view.document];
        let room = area.cols.saturating_sub(POSITION_COLS + NAME_PADDING).max(SHORTEST_NAME);
        let name = shortened(&document.name(), room.min(area.cols / 2));
        let mark = if document.buffer.is_modified() { '*' } else { ' ' };
        let (line, column) = document.text().line_and_column(view.cursor());
        let position = format!("{}:{} ", line + 1, column + 1);
        format!(" {name} {mark} {position:0$}", POSITION_COLS.into())
    }

    fn states(&self, scene: Scene<'_>) -> Vec<String> {
        let view = &scene.workspace[self.view];
        let document = &scene.workspace[view.document];
        let mut states = Vec::new();
        let escape = || scene.ui.keymap.hint(Command::Escape);
        match document.stage {
            Stage::Loading { percent } if !scene.ui.is_link_slow => {
                states.push(format!("loading {percent}%, {} stops", escape()))
            }
            Stage::Loading { .. } => states.push(format!("loading, {} stops", escape())),
            Stage::Streaming if view.follows_end => states.push(format!("following, {} stops", escape())),
            Stage::Streaming => states.push(format!("reading, {} stops", escape())),
            Stage::Whole => {}
        }
        if document.is_locked || document.file.is_unwritable() {
            states.push("read-only".into());
        }
        if view.selections.all().len() > 1 {
            states.push(format!("{} cursors", view.selections.all().len()));
        }
        if self.is_focused && view.is_marking {
            states.push("selecting".into());
        }
        let count = scene.workspace.documents().count();
        if self.counts_buffers && count > 1 {
            let number = scene.workspace.documents().filter(|&(id, _)| id <= view.document).count();
            states.push(format!("buffer {number}/{count}"));
        }
        states
    }
}
