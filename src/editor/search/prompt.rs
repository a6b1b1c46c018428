//! The find prompt, which searches as one types. The search itself is the `Finder`'s.

use std::cell::RefCell;
use std::rc::Rc;

use super::finder::Finder;
use super::replace::ask_replacement;
use super::tally::Tally;
use crate::editor::ui::command::{Direction, SearchCommand};
use crate::editor::ui::dialog::Field;
use crate::editor::ui::paint::{draw_notice, fill, print_in};
use crate::editor::ui::{Command, Context, Dialog, Input, Key, KeyCode, Scene, over};
use crate::editor::workspace::{Area, Target};
use crate::screen::{Frame, WindowCause};
use crate::text::{Case, Pattern, Query, RopeExt, Selections};

/// A longer selection is not something that anyone means to search for.
const LONGEST_PHRASE: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Find,
    FindWithTypos,
    Replace,
}

pub struct FindPrompt {
    target: Target,
    goal: Goal,
    field: Field,
    /// The switches. Its text is the field's as of the last search.
    query: Query,
    tally: Rc<RefCell<Tally>>,
    /// Where the cursors and the window were, to go back to.
    origin: Selections,
    origin_top: usize,
    /// Where the search starts. `None` after a step to another match: it then starts at that one.
    from: Option<usize>,
}

impl FindPrompt {
    pub fn open(finder: &Finder, goal: Goal, target: Target, cx: &mut Context<'_>) {
        let view = &cx.workspace[target.view];
        let prompt = Self {
            target,
            goal,
            field: Field::new(&first_text(finder, target, cx)).with_history("find").selected(),
            query: finder.query.clone(),
            tally: Rc::clone(&finder.tally),
            origin: view.selections.clone(),
            origin_top: view.top,
            from: Some(view.primary().range().start),
        };
        cx.open_dialog(target, prompt);
        cx.update(target, Self::search);
    }

    fn start(&mut self, cx: &Context<'_>) -> usize {
        *self.from.get_or_insert(cx.workspace[self.target.view].primary().range().start)
    }

    fn go_back(&self, cx: &mut Context<'_>) {
        let view = &mut cx.workspace[self.target.view];
        view.selections = self.origin.clone();
        view.scroll_to(self.origin_top, WindowCause::Page);
    }

    fn is_searchable(&self) -> bool {
        let exact =
            Query { regex: self.query.regex && self.goal != Goal::FindWithTypos, ..self.query.clone() };
        !exact.text.is_empty() && Pattern::new(&exact).is_ok()
    }

    /// Hands the query to the finder, and then has it do `then`.
    fn submit(
        &mut self,
        cx: &mut Context<'_>,
        then: impl FnOnce(&mut Finder, usize, &mut Context<'_>) + 'static,
    ) {
        self.query.text = self.field.text().into();
        let query = self.query.clone();
        let allows_typos = self.goal == Goal::FindWithTypos;
        let from = self.start(cx);
        cx.update(self.target, move |finder: &mut Finder, cx| {
            finder.set_query(query, allows_typos, cx);
            then(finder, from, cx);
        });
    }

    fn search(&mut self, cx: &mut Context<'_>) {
        let target = self.target;
        self.submit(cx, move |finder, from, cx| {
            if finder.has_pattern() {
                finder.preview(from, target, cx);
            } else {
                cx.update(target, |prompt: &mut Self, cx| prompt.go_back(cx));
            }
        });
    }

    /// Returns whether the prompt closes. It stays open on a bad regex.
    fn accept(&mut self, cx: &mut Context<'_>) -> bool {
        // Enter alone repeats the last search.
        if self.field.text().is_empty() {
            self.field.recall(true, cx.ui);
        }
        self.field.accept(cx.ui);
        let target = self.target;
        let goal = self.goal;
        self.submit(cx, move |finder, from, cx| match goal {
            _ if !finder.has_pattern() => {}
            Goal::Find => finder.find_from(from, Direction::Forward, target, cx),
            Goal::FindWithTypos => finder.list_typos(target, cx),
            Goal::Replace => ask_replacement(finder, from, target, cx),
        });
        self.query.text.is_empty() || self.is_searchable()
    }

    /// Returns whether the key was one of the switches.
    fn switch(&mut self, key: Key) -> bool {
        match (key.code, self.goal) {
            _ if !key.alt => return false,
            (KeyCode::Char('r'), _) => self.query.regex ^= true,
            (KeyCode::Char('w'), _) => self.query.whole_word ^= true,
            (KeyCode::Char('t'), Goal::Find) => self.goal = Goal::FindWithTypos,
            (KeyCode::Char('t'), Goal::FindWithTypos) => self.goal = Goal::Find,
            (KeyCode::Char('c'), _) => {
                self.query.case = match self.query.case {
                    Case::Smart => Case::Match,
                    Case::Match => Case::Ignore,
                    Case::Ignore => Case::Smart,
                };
            }
            _ => return false,
        }
        true
    }

    fn step(&mut self, direction: Direction, cx: &mut Context<'_>) {
        self.from = None;
        let target = self.target;
        cx.update(target, move |finder: &mut Finder, cx| {
            if finder.has_pattern() {
                finder.find_again(direction, target, cx);
            }
        });
    }

    fn draw_switches(&self, frame: &mut Frame, mut area: Area, scene: Scene<'_>) {
        let theme = &scene.ui.theme;
        let case = match self.query.case {
            Case::Smart => "Alt+C smart case",
            Case::Match => "Alt+C match case",
            Case::Ignore => "Alt+C ignore case",
        };
        let mut switches = vec![
            (case, self.query.case != Case::Smart),
            ("Alt+W word", self.query.whole_word),
            ("Alt+R regex", self.query.regex),
        ];
        if self.goal != Goal::Replace {
            switches.push(("Alt+T typos", self.goal == Goal::FindWithTypos));
        }
        fill(frame, area, theme.text);
        for (label, is_on) in switches {
            let style = if is_on { over(theme.text, theme.selection) } else { theme.faint };
            let tick = if is_on { 'x' } else { ' ' };
            area = print_in(frame, area, &format!("[{tick}] {label}"), style).after_cols(2);
        }
    }
}

/// The selected text, if that is a short piece of a line; or the last query, if the selection is its match.
fn first_text(finder: &Finder, target: Target, cx: &Context<'_>) -> String {
    let text = cx.workspace[target.document].text();
    let selected = cx.workspace[target.view].primary().range();
    if selected.len() >= LONGEST_PHRASE || selected.end > text.line_around(selected.start).end {
        return String::new();
    }
    let matches_selection = |pattern: &Pattern| pattern.near(text, selected.clone()).contains(&selected);
    if cx.workspace.matches.is_some() && finder.pattern.as_ref().is_some_and(matches_selection) {
        return finder.query.text.clone();
    }
    let phrase = text.piece(selected);
    if finder.query.regex { regex::escape(&phrase) } else { phrase.into_owned() }
}

impl Dialog for FindPrompt {
    fn input(
        mut self: Box<Self>,
        input: &Input,
        command: Option<Command>,
        cx: &mut Context<'_>,
    ) -> Option<Box<dyn Dialog>> {
        match (input, command) {
            (Input::Key(key), _) if key.code == KeyCode::Enter => {
                return if self.accept(cx) { None } else { Some(self) };
            }
            (Input::Key(key), _) if self.switch(*key) => self.search(cx),
            (_, Some(Command::Search(SearchCommand::Find))) => self.step(Direction::Forward, cx),
            (_, Some(Command::Search(SearchCommand::Again(direction)))) => self.step(direction, cx),
            _ if self.field.handle(input, cx.ui) => self.search(cx),
            _ => {}
        }
        Some(self)
    }

    fn cancel(self: Box<Self>, cx: &mut Context<'_>) {
        cx.workspace.matches = None;
        self.go_back(cx);
        cx.update(self.target, |finder: &mut Finder, _| finder.recall_errand());
    }

    fn draw(&self, scene: Scene<'_>, frame: &mut Frame) {
        let theme = &scene.ui.theme;
        let (above, line) = scene.ui.screen.split_bottom(1);
        let tally = self.tally.borrow();
        let mut note = tally.to_string();
        // A tiny screen keeps its rows for the text.
        if above.rows > 2 {
            let (_, switches) = above.split_bottom(1);
            self.draw_switches(frame, switches, scene);
            if matches!(*tally, Tally::BadRegex(_)) {
                draw_notice(frame, above, &std::mem::take(&mut note), theme.error);
            }
        }
        let label = if self.goal == Goal::Replace { "Find to replace" } else { "Find" };
        self.field.draw(frame, line, theme, label, &note);
    }
}
