//! The editor without a terminal. Most tests read as (marked text, keys, marked text).
//!
//! In marked text `|` is a cursor and `^` the other end of its selection. In keys, `<Ctrl+D>` is one key and
//! anything else is typed.

mod commands;
mod display;
mod random;
mod searching;

use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

use super::key::{Key, KeyCode};
use super::*;
use crate::screen::Frame;
use crate::text::Selection;

pub struct Bench {
    pub editor: Editor,
    inbox: Receiver<Event>,
    pub frame: Frame,
}

impl Bench {
    /// `setup` holds settings as `key=value`, and may hold a file name, all separated by spaces.
    pub fn new(setup: &str, marked: &str, cols: u16, rows: u16) -> Self {
        let (mut settings, mut name) = (Settings::default(), None);
        for word in setup.split_whitespace() {
            match word.split_once('=') {
                Some((key, value)) => settings.set(key, value).unwrap(),
                None => name = Some(std::path::Path::new(word)),
            }
        }
        let (sender, inbox) = channel();
        let post = Arc::new(move |event| drop(sender.send(event)));
        let mut editor = Editor::new(
            Setup { settings, keymap: Keymap::default(), readonly: false, recovery_folder: None, post },
            cols,
            rows,
        );
        let (mut text, mut selections, mut other_end) = (String::new(), Vec::new(), None);
        let has_anchors = marked.contains('^');
        for c in marked.chars() {
            match (c, other_end) {
                ('|', _) if !has_anchors => selections.push(Selection::at(text.len())),
                ('|' | '^', None) => other_end = Some(text.len()),
                ('|', Some(_)) => {
                    selections.extend(other_end.take().map(|anchor| Selection::new(anchor, text.len())))
                }
                ('^', Some(_)) => {
                    selections.extend(other_end.take().map(|head| Selection::new(text.len(), head)))
                }
                _ => text.push(c),
            }
        }
        let ending =
            if text.contains("\r\n") { crate::text::LineEnding::CrLf } else { crate::text::LineEnding::Lf };
        let mut document = Document::new(name, text.into(), Format { ending, ..Format::default() });
        document.stage = document::Stage::Claimed;
        let id = editor.add_document(document);
        editor.show(id);
        editor.view_mut().select(selections.first().copied().unwrap_or_default());
        selections.into_iter().skip(1).for_each(|selection| editor.view_mut().selections.add(selection));
        let mut bench = Self { editor, inbox, frame: Frame::new(cols, rows) };
        bench.settle();
        bench
    }

    /// Draws after every key, as the event loop would for a person typing.
    pub fn press(&mut self, mut keys: &str) -> &mut Self {
        while let Some(c) = keys.chars().next() {
            let named = keys
                .strip_prefix('<')
                .and_then(|rest| rest.split_once('>'))
                .and_then(|(name, rest)| Some((name.parse().ok()?, rest)));
            let (key, rest) = named.unwrap_or((Key::plain(KeyCode::Char(c)), &keys[c.len_utf8()..]));
            self.give(Input::Key(key));
            keys = rest;
        }
        self
    }

    pub fn give(&mut self, input: Input) {
        self.editor.handle(Event::Input(input));
        self.settle();
    }

    /// Lets jobs and idle work finish, and draws.
    pub fn settle(&mut self) {
        while self.editor.busy.is_some() {
            self.editor.handle(self.inbox.recv().unwrap());
        }
        self.inbox.try_iter().for_each(|event| self.editor.handle(event));
        self.editor.draw(&mut self.frame);
        while let Some(redraw) = self.editor.work_while_idle() {
            if redraw {
                self.editor.draw(&mut self.frame);
            }
        }
    }

    /// Waits for the one background job that is running.
    pub fn await_job(&mut self) {
        self.editor.handle(self.inbox.recv().unwrap());
        self.settle();
    }

    pub fn marked(&self) -> String {
        let mut text = self.editor.text().to_string();
        for selection in self.editor.view().selections.all().iter().rev() {
            let mut marks = [(selection.head, '|'), (selection.anchor, '^')];
            marks.sort_by_key(|&(at, _)| std::cmp::Reverse(at));
            marks
                .into_iter()
                .take(if selection.is_empty() { 1 } else { 2 })
                .for_each(|(at, mark)| text.insert(at, mark));
        }
        text
    }

    pub fn rows(&self) -> Vec<String> {
        let row = |row| {
            (0..self.frame.cols()).map(|col| self.frame.grapheme(col, row).to_string()).collect::<String>()
        };
        (0..self.frame.rows()).map(|index| row(index).trim_end().to_owned()).collect()
    }

    pub fn shows(&self, text: &str) -> bool {
        self.rows().iter().any(|row| row.contains(text))
    }
}

#[track_caller]
fn check_with(setup: &str, before: &str, keys: &str, after: &str) {
    assert_eq!(Bench::new(setup, before, 60, 12).press(keys).marked(), after, "{before:?} then {keys}");
}

#[track_caller]
fn check(before: &str, keys: &str, after: &str) {
    check_with("", before, keys, after);
}
