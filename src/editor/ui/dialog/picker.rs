//! Chooses from a list by typing a few letters of an entry.
//!
//! Entries are fetched and scored in slices between keys, so a tree of any size leaves the picker responsive.

use std::cmp::Reverse;
use std::time::{Duration, Instant};

use nucleo_matcher::pattern::{CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};

use super::{Dialog, Field, looks_like_path, paths};
use crate::editor::Editor;
use crate::editor::draw::{print_in, width_of};
use crate::editor::jobs::PROGRESS_INTERVAL;
use crate::editor::key::{Input, KeyCode, MouseButton, MouseEventKind, ScrollDirection};
use crate::editor::panes::Area;
use crate::editor::theme::over;
use crate::screen::Frame;

const MOST_ROWS: u16 = 14;
/// How long a key, and Enter, wait for the list to catch up with the query.
const KEY_PATIENCE: Duration = Duration::from_millis(8);
const ENTER_PATIENCE: Duration = Duration::from_millis(500);

pub struct Item {
    label: String,
    /// Shown at the right, and not searched.
    detail: String,
}

impl Item {
    pub fn new(label: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { label: label.into(), detail: detail.into() }
    }
}

type AcceptItem = Box<dyn FnOnce(&mut Editor, usize)>;
type AcceptPath = Box<dyn Fn(&mut Editor, &str)>;

pub struct Picker {
    title: String,
    field: Field,
    source: Option<Box<dyn Iterator<Item = Item>>>,
    items: Vec<Item>,
    matcher: Matcher,
    /// Of the first `scored` items, those that match, as (score, length, index).
    ranked: Vec<(Reverse<u32>, usize, usize)>,
    scored: usize,
    /// Listed instead of the items while the query is a path.
    completions: Option<Vec<String>>,
    selected: usize,
    first_shown: usize,
    list: Area,
    drawn: Instant,
    accept: AcceptItem,
    accept_path: Option<AcceptPath>,
}

impl Picker {
    /// `accept` gets the index of the chosen item.
    pub fn new(
        title: impl Into<String>,
        items: impl IntoIterator<Item = Item, IntoIter: 'static>,
        accept: impl FnOnce(&mut Editor, usize) + 'static,
    ) -> Self {
        let mut picker = Self {
            title: title.into(),
            field: Field::new(""),
            source: Some(Box::new(items.into_iter())),
            items: Vec::new(),
            matcher: Matcher::new(Config::DEFAULT.match_paths()),
            ranked: Vec::new(),
            scored: 0,
            completions: None,
            selected: 0,
            first_shown: 0,
            list: Area::default(),
            drawn: Instant::now(),
            accept: Box::new(accept),
            accept_path: None,
        };
        picker.catch_up(Instant::now() + KEY_PATIENCE);
        picker
    }

    /// Also takes a typed path, and a name that matches nothing.
    pub fn or_path(self, accept_path: impl Fn(&mut Editor, &str) + 'static) -> Self {
        Self { accept_path: Some(Box::new(accept_path)), ..self }
    }

    fn is_behind(&self) -> bool {
        self.source.is_some() || self.scored < self.items.len()
    }

    fn catch_up(&mut self, deadline: Instant) {
        let pattern = Pattern::parse(self.field.text(), CaseMatching::Ignore, Normalization::Smart);
        let mut scratch = Vec::new();
        while self.is_behind() && (!self.scored.is_multiple_of(64) || Instant::now() < deadline) {
            if self.scored == self.items.len() {
                match self.source.as_mut().and_then(Iterator::next) {
                    Some(item) => self.items.push(item),
                    None => self.source = None,
                }
            }
            let Some(Item { label, .. }) = self.items.get(self.scored) else { break };
            if let Some(score) = pattern.score(Utf32Str::new(label, &mut scratch), &mut self.matcher) {
                self.ranked.push((Reverse(score), if score > 0 { label.len() } else { 0 }, self.scored));
            }
            self.scored += 1;
        }
    }

    fn count(&self) -> usize {
        self.completions.as_ref().map_or(self.ranked.len(), Vec::len)
    }

    fn query_changed(&mut self) {
        let query = self.field.text();
        self.completions =
            (self.accept_path.is_some() && looks_like_path(query)).then(|| paths::completions(query));
        (self.ranked, self.scored, self.selected) = (Vec::new(), 0, 0);
        self.catch_up(Instant::now() + KEY_PATIENCE);
    }

    fn choose(mut self: Box<Self>, editor: &mut Editor) {
        if self.selected == 0 && self.completions.is_none() {
            self.catch_up(Instant::now() + ENTER_PATIENCE);
        }
        self.ranked.sort();
        let typed = self.field.text().to_owned();
        // What was typed wins over a completion unless the user picked one, or a new file could not be named.
        let picked = self
            .completions
            .as_ref()
            .and_then(|found| found.get(self.selected))
            .filter(|_| self.selected > 0);
        match (self.ranked.get(self.selected).filter(|_| self.completions.is_none()), &self.accept_path) {
            (Some(&(.., index)), _) => (self.accept)(editor, index),
            (None, Some(accept_path)) if !typed.is_empty() => accept_path(editor, picked.unwrap_or(&typed)),
            (None, _) => editor.keep_dialog(self),
        }
    }

    fn complete(&mut self) {
        let found = self.completions.take().unwrap_or_else(|| paths::completions(self.field.text()));
        let picked = found.get(self.selected).filter(|_| self.selected > 0).map(String::as_str);
        if let Some(text) = picked.or_else(|| paths::common_start(&found)) {
            self.field.set_text(text);
        }
        self.query_changed();
    }

    fn step(&mut self, by: isize) {
        self.selected = self.selected.saturating_add_signed(by).min(self.count().saturating_sub(1));
    }
}

impl Dialog for Picker {
    fn handle(mut self: Box<Self>, editor: &mut Editor, input: &Input) {
        let page = self.list.rows.max(1) as isize;
        match input {
            _ if editor.dismisses(input) => return,
            Input::Key(key) if key.code == KeyCode::Enter => return self.choose(editor),
            Input::Key(key) if key.code == KeyCode::Tab && self.accept_path.is_some() => self.complete(),
            Input::Key(key) if key.code == KeyCode::Up || key.code == KeyCode::Tab && key.shift => {
                self.step(-1)
            }
            Input::Key(key) if matches!(key.code, KeyCode::Down | KeyCode::Tab) => self.step(1),
            Input::Key(key) if key.code == KeyCode::PageUp => self.step(-page),
            Input::Key(key) if key.code == KeyCode::PageDown => self.step(page),
            Input::Mouse(mouse) => match mouse.kind {
                MouseEventKind::Scroll(ScrollDirection::Up) => self.step(-1),
                MouseEventKind::Scroll(ScrollDirection::Down) => self.step(1),
                MouseEventKind::Down(MouseButton::Left) if self.list.contains(mouse.column, mouse.row) => {
                    let index = self.first_shown + usize::from(mouse.row - self.list.row);
                    if index < self.count() {
                        self.selected = index;
                        return self.choose(editor);
                    }
                }
                _ => {}
            },
            _ if self.field.handle(editor, input) => self.query_changed(),
            _ => {}
        }
        editor.keep_dialog(self);
    }

    fn draw(&mut self, editor: &Editor, frame: &mut Frame) {
        let (theme, screen) = (&editor.theme, editor.screen);
        let (above, line) = screen.split_rows(screen.rows.saturating_sub(1));
        let rows = if self.accept_path.is_some() {
            MOST_ROWS
        } else {
            self.items.len().min(MOST_ROWS.into()) as u16
        };
        let (text, list) = above.split_rows(above.rows.saturating_sub(rows));
        if let Some(row) = text.rows.checked_sub(1) {
            frame.print(0, row, &"─".repeat(screen.cols.into()), theme.faint);
        }
        (self.list, self.drawn) = (list, Instant::now());
        self.ranked.sort();
        self.first_shown = self
            .first_shown
            .clamp((self.selected + 1).saturating_sub(list.rows.max(1).into()), self.selected);
        for (row, index) in (0..list.rows).zip(self.first_shown..) {
            let entry = match &self.completions {
                Some(found) => found.get(index).map(|path| (path, "")),
                None => self
                    .ranked
                    .get(index)
                    .map(|&(.., item)| (&self.items[item].label, &*self.items[item].detail)),
            };
            let is_selected = index == self.selected && entry.is_some();
            let style = if is_selected { over(theme.text, theme.selection) } else { theme.text };
            frame.fill(0, list.row + row, list.cols, style);
            if let Some((label, detail)) = entry {
                let (left, right) = list
                    .line(row)
                    .split_cols(list.cols - width_of(detail).saturating_add(2).min(list.cols / 2));
                print_in(frame, left.split_cols(1).1, label, style);
                print_in(frame, right.split_cols(1).1, detail, if is_selected { style } else { theme.faint });
            }
        }
        let note = match (self.count(), &self.accept_path) {
            (0, Some(_)) if !self.is_behind() && !self.field.text().is_empty() => {
                "Enter opens this name".into()
            }
            _ if self.completions.is_some() => "Tab completes".into(),
            (count, _) => {
                format!("{count} of {}{}", self.items.len(), if self.is_behind() { "…" } else { "" })
            }
        };
        self.field.draw(frame, line, theme, &self.title, &note);
    }

    fn work(&mut self, deadline: Instant) -> Option<bool> {
        self.is_behind().then(|| {
            self.catch_up(deadline);
            !self.is_behind() || self.drawn.elapsed() > PROGRESS_INTERVAL
        })
    }
}
