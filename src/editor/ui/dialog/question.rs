//! Asks the user to choose with one key. Other keys do nothing, and Esc always backs out.

use crate::editor::ui::command::Command;
use crate::editor::ui::context::Context;
use crate::editor::ui::key::{Input, Key, KeyCode};
use crate::editor::ui::layer::Dialog;
use crate::editor::ui::paint::{draw_notice, width_of};
use crate::editor::ui::state::Scene;
use crate::editor::workspace::Workspace;
use crate::screen::Frame;
use crate::text::printable;

type Action = Box<dyn FnOnce(&mut Context<'_>)>;

type Rewording = Box<dyn Fn(&Workspace) -> Option<&'static str>>;

struct Answer {
    key: char,
    label: &'static str,
    action: Action,
}

pub struct Question {
    text: String,
    choices: Vec<Answer>,
    enter_takes_first: bool,
    escape_label: &'static str,
    on_escape: Option<Action>,
    rewording: Option<Rewording>,
}

impl Question {
    pub fn new(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            choices: Vec::new(),
            enter_takes_first: false,
            escape_label: "cancel",
            on_escape: None,
            rewording: None,
        }
    }

    pub fn choice(
        mut self,
        key: char,
        label: &'static str,
        action: impl FnOnce(&mut Context<'_>) + 'static,
    ) -> Self {
        self.choices.push(Answer { key, label, action: Box::new(action) });
        self
    }

    /// Only for a first choice that loses nothing.
    pub fn enter_takes_first(self) -> Self {
        Self { enter_takes_first: true, ..self }
    }

    pub fn escape_means(self, escape_label: &'static str) -> Self {
        Self { escape_label, ..self }
    }

    pub fn on_escape(self, action: impl FnOnce(&mut Context<'_>) + 'static) -> Self {
        Self { on_escape: Some(Box::new(action)), ..self }
    }

    /// For a question whose words may stop being true while it stands. `new_words` gives those that are.
    pub fn reworded(self, new_words: impl Fn(&Workspace) -> Option<&'static str> + 'static) -> Self {
        Self { rewording: Some(Box::new(new_words)), ..self }
    }

    fn chosen_by(&self, key: Key) -> Option<usize> {
        if key.code == KeyCode::Enter && self.enter_takes_first {
            return Some(0);
        }
        let typed = key.typed()?;
        self.choices.iter().position(|choice| choice.key.eq_ignore_ascii_case(&typed))
    }
}

impl Dialog for Question {
    fn input(
        mut self: Box<Self>,
        input: &Input,
        _: Option<Command>,
        cx: &mut Context<'_>,
    ) -> Option<Box<dyn Dialog>> {
        if let Input::Key(key) = *input
            && let Some(index) = self.chosen_by(key)
        {
            (self.choices.swap_remove(index).action)(cx);
            return None;
        }
        Some(self)
    }

    fn cancel(self: Box<Self>, cx: &mut Context<'_>) {
        if let Some(action) = self.on_escape {
            action(cx);
        }
    }

    fn draw(&self, scene: Scene<'_>, frame: &mut Frame) {
        let question = printable(
            self.rewording.as_ref().and_then(|new_words| new_words(scene.workspace)).unwrap_or(&self.text),
        );
        let mut keys = String::new();
        for (index, Answer { key, label, .. }) in self.choices.iter().enumerate() {
            let enter = if index == 0 && self.enter_takes_first { "/Enter" } else { "" };
            keys += &format!("[{key}{enter}] {label}  ");
        }
        keys += &format!("[Esc] {} ", self.escape_label);
        // The choices stay together on a row of their own rather than being broken anywhere.
        let one_row = format!("{question}  {keys}");
        let text =
            if width_of(&one_row) < scene.ui.screen.cols { one_row } else { format!("{question}\n{keys}") };
        let rest = draw_notice(frame, scene.ui.screen, &text, scene.ui.theme.status);
        frame.set_cursor((rest.cols > 0).then_some((rest.col, rest.row)));
    }
}
