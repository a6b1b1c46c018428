//! Asks for a line of text.

use super::{Dialog, Field, paths};
use crate::editor::Editor;
use crate::editor::draw::draw_notice;
use crate::editor::key::{Input, Key, KeyCode};
use crate::screen::Frame;
use crate::text::printable;

type Accept = Box<dyn FnOnce(&mut Editor, String)>;

pub struct Prompt {
    label: String,
    field: Field,
    note: &'static str,
    /// What Tab found, when Tab completes paths.
    completions: Option<Vec<String>>,
    accept: Accept,
}

impl Prompt {
    pub fn new(
        label: impl Into<String>,
        field: Field,
        accept: impl FnOnce(&mut Editor, String) + 'static,
    ) -> Self {
        Self { label: label.into(), field, note: "", completions: None, accept: Box::new(accept) }
    }

    /// A reminder at the right of the line.
    pub fn noting(self, note: &'static str) -> Self {
        Self { note, ..self }
    }

    pub fn for_path(self) -> Self {
        Self { completions: Some(Vec::new()), ..self.noting("Tab completes") }
    }
}

impl Dialog for Prompt {
    fn handle(mut self: Box<Self>, editor: &mut Editor, input: &Input) {
        match (input, &mut self.completions) {
            _ if editor.dismisses(input) => return,
            (Input::Key(Key { code: KeyCode::Enter, .. }), _) => {
                let text = self.field.accept(&mut editor.histories);
                return (self.accept)(editor, text);
            }
            (Input::Key(Key { code: KeyCode::Tab, .. }), Some(found)) => {
                *found = paths::completions(self.field.text());
                if let Some(start) = paths::common_start(found) {
                    self.field.set_text(start);
                }
            }
            (_, found) => {
                found.iter_mut().for_each(Vec::clear);
                self.field.handle(editor, input);
            }
        }
        editor.keep_dialog(self);
    }

    fn draw(&mut self, editor: &Editor, frame: &mut Frame) {
        let (above, line) = editor.screen.split_rows(editor.screen.rows.saturating_sub(1));
        if let Some(found) = self.completions.as_ref().filter(|found| found.len() > 1) {
            let folder = self.field.text().rfind(std::path::is_separator).map_or(0, |at| at + 1);
            let names: Vec<_> =
                found.iter().take(200).map(|path| printable(path.get(folder..).unwrap_or(path))).collect();
            draw_notice(
                frame,
                above.split_rows(above.rows * 2 / 3).1,
                &names.join("  "),
                editor.theme.inactive_status,
            );
        }
        self.field.draw(frame, line, &editor.theme, &self.label, self.note);
    }
}
