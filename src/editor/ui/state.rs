//! The state that layers share, apart from the workspace.

use std::collections::BTreeMap;
use std::time::Instant;

use super::clipboard::Clipboard;
use super::event::Request;
use super::keymap::Keymap;
use super::theme::Theme;
use crate::editor::workspace::{Area, Workspace};

pub struct Message {
    pub text: String,
    pub is_error: bool,
}

pub struct Ui {
    pub theme: Theme,
    pub has_light_background: bool,
    pub keymap: Keymap,
    pub screen: Area,
    /// On show until the next key.
    pub message: Option<Message>,
    pub clipboard: Clipboard,
    /// What was entered earlier in each kind of field, oldest first.
    pub histories: BTreeMap<&'static str, Vec<String>>,
    pub requests: Vec<Request>,
    pub has_dialog: bool,
    pub has_quit: bool,
    pub exit_status: u8,
    /// What merely decorates the screen, such as progress, should wait.
    pub is_link_slow: bool,
    /// When the present event came. Layers take the time from here, so that tests can move it on.
    pub now: Instant,
    pub last_input: Instant,
    /// Counts the inputs, by which a layer can tell that two of its own came one after the other.
    pub inputs: u64,
}

impl Ui {
    pub fn new(theme: Theme, keymap: Keymap, screen: Area) -> Self {
        Self {
            theme,
            has_light_background: false,
            keymap,
            screen,
            message: None,
            clipboard: Clipboard::default(),
            histories: BTreeMap::new(),
            requests: Vec::new(),
            has_dialog: false,
            has_quit: false,
            exit_status: 0,
            is_link_slow: false,
            now: Instant::now(),
            last_input: Instant::now(),
            inputs: 0,
        }
    }

    pub fn say(&mut self, text: impl Into<String>) {
        // An error that the user has yet to see matters more.
        if !self.message.as_ref().is_some_and(|message| message.is_error) {
            self.message = Some(Message { text: text.into(), is_error: false });
        }
    }

    /// Shows an error, after any that is on show.
    pub fn fail(&mut self, text: impl Into<String>) {
        let text = text.into();
        match &mut self.message {
            Some(earlier) if earlier.is_error && earlier.text.contains(&text) => {}
            Some(earlier) if earlier.is_error => earlier.text = format!("{}. {text}", earlier.text),
            _ => self.message = Some(Message { text, is_error: true }),
        }
    }
}

/// All that may be looked at while drawing. Nothing in it can be changed.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub workspace: &'a Workspace,
    pub ui: &'a Ui,
}
