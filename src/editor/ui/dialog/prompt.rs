//! Asks for a line of text.

use super::field::Field;
use super::paths;
use crate::editor::ui::command::Command;
use crate::editor::ui::context::Context;
use crate::editor::ui::key::{Input, Key, KeyCode};
use crate::editor::ui::layer::Dialog;
use crate::editor::ui::paint::draw_notice;
use crate::editor::ui::state::Scene;
use crate::screen::Frame;
use crate::text::printable;

/// More names than this would not fit in the third of the screen that they get.
const MOST_COMPLETIONS: usize = 200;

type Accept = Box<dyn FnOnce(&mut Context<'_>, String)>;

pub struct Prompt {
    label: String,
    field: Field,
    note: &'static str,
    completes_paths: bool,
    /// What the last key found, if that was Tab.
    completions: Vec<String>,
    accept: Accept,
}

impl Prompt {
    pub fn new(
        label: impl Into<String>,
        field: Field,
        accept: impl FnOnce(&mut Context<'_>, String) + 'static,
    ) -> Self {
        Self {
            label: label.into(),
            field,
            note: "",
            completes_paths: false,
            completions: Vec::new(),
            accept: Box::new(accept),
        }
    }

    /// A reminder at the right of the line.
    pub fn noting(self, note: &'static str) -> Self {
        Self { note, ..self }
    }

    pub fn for_path(self) -> Self {
        Self { completes_paths: true, ..self.noting("Tab completes") }
    }
}

impl Dialog for Prompt {
    fn input(
        mut self: Box<Self>,
        input: &Input,
        _: Option<Command>,
        cx: &mut Context<'_>,
    ) -> Option<Box<dyn Dialog>> {
        match input {
            Input::Key(Key { code: KeyCode::Enter, .. }) => {
                let text = self.field.accept(cx.ui);
                (self.accept)(cx, text);
                return None;
            }
            Input::Key(Key { code: KeyCode::Tab, .. }) if self.completes_paths => {
                self.completions = paths::completions(self.field.text());
                if let Some(start) = paths::common_start(&self.completions) {
                    self.field.set_text(start);
                }
            }
            _ => {
                self.completions.clear();
                self.field.handle(input, cx.ui);
            }
        }
        Some(self)
    }

    fn draw(&self, scene: Scene<'_>, frame: &mut Frame) {
        let theme = &scene.ui.theme;
        let (above, line) = scene.ui.screen.split_bottom(1);
        if self.completions.len() > 1 {
            let shown = self.completions.iter().take(MOST_COMPLETIONS);
            let start = paths::name_start(self.field.text());
            let names: Vec<_> = shown.map(|path| printable(path.get(start..).unwrap_or(path))).collect();
            let (_, lowest_third) = above.split_bottom(above.rows.div_ceil(3));
            draw_notice(frame, lowest_third, &names.join("  "), theme.inactive_status);
        }
        self.field.draw(frame, line, theme, &self.label, self.note);
    }
}
