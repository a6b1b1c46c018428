//! A row that names the most useful keys of a screen. A click on one runs its command.

use super::labels::{print_in, width_of};
use crate::editor::ui::command::Command;
use crate::editor::ui::key::MouseEvent;
use crate::editor::ui::state::Ui;
use crate::editor::workspace::Area;
use crate::screen::Frame;

pub struct Hint {
    command: Command,
    label: String,
}

impl Hint {
    pub fn new(command: Command, label: impl Into<String>) -> Self {
        Self { command, label: label.into() }
    }
}

struct Placed<'a> {
    hint: &'a Hint,
    key: String,
    area: Area,
}

/// As many as fit, in order.
fn place<'a>(hints: &'a [Hint], mut area: Area, ui: &Ui) -> Vec<Placed<'a>> {
    let mut placed = Vec::new();
    for hint in hints {
        let key = format!(" {}", ui.keymap.hint(hint.command));
        let width = width_of(&key) + 1 + width_of(&hint.label);
        if width <= area.cols {
            placed.push(Placed { hint, key, area: area.first_cols(width) });
            area = area.after_cols(width + 1);
        }
    }
    placed
}

pub fn draw_hints(frame: &mut Frame, area: Area, hints: &[Hint], ui: &Ui) {
    for Placed { hint, key, area } in place(hints, area, ui) {
        let rest = print_in(frame, area, &key, ui.theme.accent);
        print_in(frame, rest, &format!(" {}", hint.label), ui.theme.faint);
    }
}

/// The command of the hint under the pointer.
pub fn hint_at(mouse: MouseEvent, area: Area, hints: &[Hint], ui: &Ui) -> Option<Command> {
    let placed =
        place(hints, area, ui).into_iter().find(|placed| placed.area.contains(mouse.column, mouse.row))?;
    Some(placed.hint.command)
}
