//! Asks the user to choose with one key. Other keys do nothing, and Esc always backs out.

use super::Dialog;
use crate::editor::Editor;
use crate::editor::draw::draw_notice;
use crate::editor::key::{Input, Key, KeyCode};
use crate::screen::Frame;
use crate::text::printable;

struct Choice {
    key: char,
    label: &'static str,
    action: Box<dyn FnOnce(&mut Editor)>,
}

pub struct Question {
    text: String,
    choices: Vec<Choice>,
    enter_takes_first: bool,
    escape_label: &'static str,
}

impl Question {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), choices: Vec::new(), enter_takes_first: false, escape_label: "cancel" }
    }

    pub fn choice(
        mut self,
        key: char,
        label: &'static str,
        action: impl FnOnce(&mut Editor) + 'static,
    ) -> Self {
        self.choices.push(Choice { key, label, action: Box::new(action) });
        self
    }

    /// Only for a first choice that loses nothing.
    pub fn enter_takes_first(self) -> Self {
        Self { enter_takes_first: true, ..self }
    }

    pub fn escape_means(self, escape_label: &'static str) -> Self {
        Self { escape_label, ..self }
    }
}

impl Dialog for Question {
    fn handle(mut self: Box<Self>, editor: &mut Editor, input: &Input) {
        let chosen = match *input {
            _ if editor.dismisses(input) => return,
            Input::Key(Key { code: KeyCode::Enter, .. }) if self.enter_takes_first => Some(0),
            Input::Key(key) => self
                .choices
                .iter()
                .position(|choice| key.typed().is_some_and(|c| c.eq_ignore_ascii_case(&choice.key))),
            _ => None,
        };
        match chosen {
            Some(index) => (self.choices.swap_remove(index).action)(editor),
            None => editor.keep_dialog(self),
        }
    }

    fn draw(&mut self, editor: &Editor, frame: &mut Frame) {
        let mut keys = String::new();
        for (index, Choice { key, label, .. }) in self.choices.iter().enumerate() {
            let enter = if index == 0 && self.enter_takes_first { "/Enter" } else { "" };
            keys += &format!("[{key}{enter}] {label}  ");
        }
        let text = format!("{}  {keys}[Esc] {} ", printable(&self.text), self.escape_label);
        // The choices stay together on a row of their own rather than being broken anywhere.
        let fits = crate::editor::draw::width_of(&text) < editor.screen.cols;
        let text = if fits { text } else { text.replacen(&format!("  {keys}"), &format!("\n{keys}"), 1) };
        let rest = draw_notice(frame, editor.screen, &text, editor.theme.status);
        frame.set_cursor((rest.cols > 0).then_some((rest.col, rest.row)));
    }
}
