//! Chooses from a list by typing a few letters of an entry.

use std::time::{Duration, Instant};

use super::field::Field;
use super::paths::{self, looks_like_path};
use super::ranking::{Item, Ranking};
use crate::editor::ui::command::Command;
use crate::editor::ui::context::Context;
use crate::editor::ui::jobs::PROGRESS_INTERVAL;
use crate::editor::ui::key::{Input, KeyCode};
use crate::editor::ui::layer::Dialog;
use crate::editor::ui::paint::{fill, print_in, width_of};
use crate::editor::ui::pointer::{clicked, wheel_rows};
use crate::editor::ui::state::Scene;
use crate::editor::ui::theme::{Theme, over};
use crate::editor::workspace::{Area, Place};
use crate::screen::Frame;

const MOST_ROWS: u16 = 14;
/// How long a key, and Enter, wait for the list to catch up with the query.
const KEY_PATIENCE: Duration = Duration::from_millis(8);
const ENTER_PATIENCE: Duration = Duration::from_millis(500);

type AcceptItem = Box<dyn FnOnce(&mut Context<'_>, usize, Option<Place>)>;
type AcceptPath = Box<dyn Fn(&mut Context<'_>, &str)>;

pub struct Picker {
    title: String,
    field: Field,
    ranking: Ranking,
    /// Listed instead of the items while the query is a path.
    completions: Option<Vec<String>>,
    selected: usize,
    first_shown: usize,
    list: Area,
    arranged_at: Instant,
    accept: AcceptItem,
    accept_path: Option<AcceptPath>,
}

impl Picker {
    /// `accept` gets the index of the chosen item.
    pub fn new(
        title: impl Into<String>,
        items: impl IntoIterator<Item = Item, IntoIter: 'static>,
        accept: impl FnOnce(&mut Context<'_>, usize) + 'static,
    ) -> Self {
        let mut ranking = Ranking::new(items.into_iter());
        ranking.catch_up(Instant::now() + KEY_PATIENCE);
        Self {
            title: title.into(),
            field: Field::new(""),
            ranking,
            completions: None,
            selected: 0,
            first_shown: 0,
            list: Area::default(),
            arranged_at: Instant::now(),
            accept: Box::new(|cx, index, _| accept(cx, index)),
            accept_path: None,
        }
    }

    /// A list of files. `accept` also gets the `:LINE:COLUMN` typed after the name, and `accept_path` gets a typed
    /// path, or a name that matches nothing.
    pub fn of_files(
        title: impl Into<String>,
        items: impl IntoIterator<Item = Item, IntoIter: 'static>,
        accept: impl FnOnce(&mut Context<'_>, usize, Option<Place>) + 'static,
        accept_path: impl Fn(&mut Context<'_>, &str) + 'static,
    ) -> Self {
        Self {
            accept: Box::new(accept),
            accept_path: Some(Box::new(accept_path)),
            ..Self::new(title, items, |_, _| {})
        }
    }

    /// What the entries are matched against, and the place in a file that follows it.
    fn split_query(&self) -> (String, Option<Place>) {
        let query = self.field.text();
        if self.accept_path.is_none() {
            return (query.into(), None);
        }
        // The list must not empty between the colon and the first digit.
        let (name, place) = Place::split_from(query.trim_end_matches(':').as_ref());
        (name.to_string_lossy().into(), place)
    }

    fn count(&self) -> usize {
        self.completions.as_ref().map_or(self.ranking.matching(), Vec::len)
    }

    fn query_changed(&mut self) {
        let query = self.field.text();
        let is_path = self.accept_path.is_some() && looks_like_path(query);
        self.completions = is_path.then(|| paths::completions(query));
        self.selected = 0;
        let (name, _) = self.split_query();
        self.ranking.set_query(&name);
        self.ranking.catch_up(Instant::now() + KEY_PATIENCE);
    }

    /// The completion that the user has moved to. The first does not count, or a new file could not be named.
    fn picked_completion(&self) -> Option<&str> {
        let picked = self.completions.as_ref()?.get(self.selected)?;
        (self.selected > 0).then_some(picked)
    }

    fn choose(mut self: Box<Self>, cx: &mut Context<'_>) -> Option<Box<dyn Dialog>> {
        if self.completions.is_none() {
            if self.selected == 0 {
                self.ranking.catch_up(Instant::now() + ENTER_PATIENCE);
            }
            self.ranking.sort();
            if let Some(index) = self.ranking.index(self.selected) {
                let (_, place) = self.split_query();
                (self.accept)(cx, index, place);
                return None;
            }
        }
        match &self.accept_path {
            Some(accept_path) if !self.field.text().is_empty() => {
                accept_path(cx, self.picked_completion().unwrap_or(self.field.text()));
                None
            }
            _ => Some(self),
        }
    }

    fn complete(&mut self) {
        let found = paths::completions(self.field.text());
        let completed = self.picked_completion().or(paths::common_start(&found)).map(str::to_owned);
        if let Some(text) = completed {
            self.field.set_text(&text);
        }
        self.query_changed();
    }

    fn step(&mut self, by: isize) {
        self.selected = self.selected.saturating_add_signed(by).min(self.count().saturating_sub(1));
    }

    fn draw_entry(&self, frame: &mut Frame, area: Area, index: usize, theme: &Theme) {
        let entry = match &self.completions {
            Some(found) => found.get(index).map(|path| (path.as_str(), "")),
            None => self.ranking.get(index).map(|item| (item.label.as_str(), item.detail.as_str())),
        };
        let Some((label, detail)) = entry else { return fill(frame, area, theme.text) };
        let is_selected = index == self.selected;
        let style = if is_selected { over(theme.text, theme.selection) } else { theme.text };
        fill(frame, area, style);
        let detail_cols = width_of(detail).saturating_add(2).min(area.cols / 2);
        let (left, right) = area.split_cols(area.cols - detail_cols);
        print_in(frame, left.after_cols(1), label, style);
        print_in(frame, right.after_cols(1), detail, if is_selected { style } else { theme.faint });
    }

    fn note(&self) -> String {
        let has_no_match = self.count() == 0 && !self.ranking.is_behind();
        if self.accept_path.is_some() && has_no_match && !self.field.text().is_empty() {
            return "Enter opens this name".into();
        }
        if self.completions.is_some() {
            return "Tab completes".into();
        }
        let more = if self.ranking.is_behind() { "…" } else { "" };
        format!("{} of {}{more}", self.count(), self.ranking.total())
    }
}

impl Dialog for Picker {
    fn input(
        mut self: Box<Self>,
        input: &Input,
        _: Option<Command>,
        cx: &mut Context<'_>,
    ) -> Option<Box<dyn Dialog>> {
        if let Some(mouse) = clicked(input).filter(|mouse| self.list.contains(mouse.column, mouse.row)) {
            let index = self.first_shown + usize::from(mouse.row - self.list.row);
            if index < self.count() {
                self.selected = index;
                return self.choose(cx);
            }
        }
        if let Some(rows) = wheel_rows(input) {
            self.step(rows.signum());
        }
        let page = self.list.height() as isize;
        match input {
            Input::Key(key) if key.code == KeyCode::Enter => return self.choose(cx),
            Input::Key(key) if key.code == KeyCode::Tab && self.accept_path.is_some() => self.complete(),
            Input::Key(key) if key.code == KeyCode::Tab => self.step(if key.shift { -1 } else { 1 }),
            Input::Key(key) if key.code == KeyCode::Up => self.step(-1),
            Input::Key(key) if key.code == KeyCode::Down => self.step(1),
            Input::Key(key) if key.code == KeyCode::PageUp => self.step(-page),
            Input::Key(key) if key.code == KeyCode::PageDown => self.step(page),
            _ if self.field.handle(input, cx.ui) => self.query_changed(),
            _ => {}
        }
        Some(self)
    }

    fn arrange(&mut self, scene: Scene<'_>) {
        // A list of paths keeps one height, since it changes with every folder.
        let wanted = if self.accept_path.is_some() { usize::MAX } else { self.ranking.total() };
        let (above_field, _) = scene.ui.screen.split_bottom(1);
        let (_, list) = above_field.split_bottom(wanted.min(MOST_ROWS.into()) as u16);
        self.list = list;
        self.arranged_at = Instant::now();
        self.ranking.sort();
        self.first_shown =
            self.first_shown.clamp((self.selected + 1).saturating_sub(list.height()), self.selected);
    }

    fn draw(&self, scene: Scene<'_>, frame: &mut Frame) {
        let theme = &scene.ui.theme;
        if let Some(row) = self.list.row.checked_sub(1) {
            frame.print(0, row, &"─".repeat(self.list.cols.into()), theme.faint);
        }
        for (row, index) in (0..self.list.rows).zip(self.first_shown..) {
            self.draw_entry(frame, self.list.line(row), index, theme);
        }
        let (_, line) = scene.ui.screen.split_bottom(1);
        self.field.draw(frame, line, theme, &self.title, &self.note());
    }

    fn work(&mut self, deadline: Instant) -> Option<bool> {
        if !self.ranking.is_behind() {
            return None;
        }
        self.ranking.catch_up(deadline);
        Some(!self.ranking.is_behind() || self.arranged_at.elapsed() > PROGRESS_INTERVAL)
    }
}
