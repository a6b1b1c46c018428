//! The find prompt, which searches as one types. The search itself is the `Finder`'s.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use ropey::Rope;

use super::finder::Finder;
use super::replacement::ReplacementPrompt;
use super::tally::Tally;
use crate::editor::ui::command::{Direction, SearchCommand};
use crate::editor::ui::dialog::Field;
use crate::editor::ui::paint::{draw_notice, fill, print_in};
use crate::editor::ui::{Action, Command, Context, Dialog, Handle, Input, Key, KeyCode, Scene, over};
use crate::editor::workspace::{Area, Target};
use crate::screen::{Frame, WindowCause};
use crate::text::{Case, Pattern, Query, RopeExt, Selections};

/// A longer selection is not something that anyone means to search for.
pub const LONGEST_PHRASE: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Find,
    FindWithTypos,
    Replace,
}

impl Goal {
    /// What is really searched for.
    pub fn applied_to(self, query: &Query) -> Query {
        match self {
            Self::Find => query.clone(),
            Self::FindWithTypos => Query { regex: false, ..query.clone() },
            Self::Replace => query.clone().for_replacing(),
        }
    }
}

/// Where the cursors and the window were when the prompt opened.
#[derive(Clone)]
struct Origin {
    selections: Selections,
    top: usize,
}

impl Origin {
    fn go_back(&self, target: Target, cx: &mut Context<'_>) {
        let view = &mut cx.workspace[target.view];
        view.selections = self.selections.clone();
        view.scroll_to(self.top, WindowCause::Page);
    }
}

pub struct FindPrompt {
    finder: Handle<Finder>,
    target: Target,
    goal: Goal,
    field: Field,
    /// The switches. Its text is the field's as of the last search.
    query: Query,
    tally: Rc<RefCell<Tally>>,
    /// The selections that a replace keeps to.
    scopes: Vec<Range<usize>>,
    origin: Origin,
    /// Where the search starts, and what was selected then. `None` after a step to another match: it then starts at
    /// that one.
    from: Option<(usize, Selections)>,
}

impl FindPrompt {
    pub fn open(finder: &Finder, goal: Goal, target: Target, cx: &mut Context<'_>) {
        let view = &cx.workspace[target.view];
        let is_on_match = is_on_a_match(finder, target, cx);
        let scopes =
            if goal == Goal::Replace && !is_on_match { selected_scopes(target, cx) } else { Vec::new() };
        let text = if is_on_match { finder.query.text.clone() } else { selected_phrase(finder, target, cx) };
        let mut field = Field::of_lines(&text).with_history("find");
        if goal == Goal::Replace && text.is_empty() {
            field.recall(true, cx.ui);
        }
        let from = scopes.first().map_or(view.primary().range().start, |first| first.start);
        let mut prompt = Self {
            finder: finder.handle.clone(),
            target,
            goal,
            field: field.selected(),
            scopes,
            query: finder.query.clone(),
            tally: Rc::clone(&finder.tally),
            origin: Origin { selections: view.selections.clone(), top: view.top },
            from: Some((from, view.selections.clone())),
        };
        // The finder reports to a prompt that is open, and otherwise in a message.
        let first_search = prompt.search(cx);
        cx.open_dialog(target, prompt);
        cx.then(target, first_search);
    }

    fn start(&mut self, cx: &Context<'_>) -> (usize, Selections) {
        let view = &cx.workspace[self.target.view];
        self.from.get_or_insert_with(|| (view.primary().range().start, view.selections.clone())).clone()
    }

    /// What comes next goes on from the match of all that has been typed, however quickly that was.
    fn wait_for_match(&self, cx: &mut Context<'_>) {
        let tally = Rc::clone(&self.tally);
        cx.wait(self.target, "Searching", None, Arc::default(), move |_, progress| {
            progress.is_stopped() || *tally.borrow() != Tally::Searching
        });
    }

    fn is_searchable(&self) -> bool {
        !self.query.text.is_empty() && Pattern::new(&self.goal.applied_to(&self.query)).is_ok()
    }

    /// Returns what hands the query to the finder, and then has it do `then`.
    fn submit(
        &mut self,
        cx: &Context<'_>,
        then: impl FnOnce(&mut Finder, usize, &mut Context<'_>) + 'static,
    ) -> Action {
        self.query.text = self.field.text().into();
        let query = self.query.clone();
        let goal = self.goal;
        let (from, selections) = self.start(cx);
        let scopes = self.scopes.clone();
        let finder = self.finder.clone();
        let target = self.target;
        Box::new(move |cx| {
            finder.then(target, cx, move |finder, cx| {
                finder.set_query(query, goal, scopes, cx);
                finder.fallback = finder.has_pattern().then_some(selections);
                then(finder, from, cx);
            });
        })
    }

    fn search(&mut self, cx: &Context<'_>) -> Action {
        let target = self.target;
        let origin = self.origin.clone();
        self.submit(cx, move |finder, from, cx| {
            if finder.has_pattern() {
                finder.preview(from, target, cx);
            } else {
                origin.go_back(target, cx);
            }
        })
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
        let search = self.submit(cx, move |finder, from, cx| match goal {
            _ if !finder.has_pattern() => {}
            Goal::Find => finder.find_from(from, Direction::Forward, target, cx),
            Goal::FindWithTypos => finder.list_typos(target, cx),
            Goal::Replace => {
                finder.fallback = None;
                ReplacementPrompt::open(finder, from, target, cx);
            }
        });
        if goal == Goal::Replace {
            self.wait_for_match(cx);
        }
        search(cx);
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
            (KeyCode::Char('c'), _) => self.query.case = self.goal.applied_to(&self.query).case.next(),
            _ => return false,
        }
        true
    }

    fn step(&mut self, direction: Direction, cx: &mut Context<'_>) {
        self.from = None;
        self.wait_for_match(cx);
        let target = self.target;
        self.finder.then(target, cx, move |finder, cx| {
            if finder.has_pattern() {
                finder.find_again(direction, target, cx);
            }
        });
    }

    fn draw_switches(&self, frame: &mut Frame, mut area: Area, scene: Scene<'_>) {
        let theme = &scene.ui.theme;
        let case = self.goal.applied_to(&self.query).case;
        let label = match case {
            Case::Smart => "Alt+C smart case",
            Case::Match => "Alt+C match case",
            Case::Ignore => "Alt+C ignore case",
        };
        let mut switches = vec![
            (label, case != Case::Smart),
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

/// Whether the selection is a match of the last search, which is then what the user means to go on with.
fn is_on_a_match(finder: &Finder, target: Target, cx: &Context<'_>) -> bool {
    let text = cx.workspace[target.document].text();
    let selected = cx.workspace[target.view].primary().range();
    let matches_selection = |pattern: &Pattern| pattern.near(text, selected.clone()).contains(&selected);
    selected.len() < LONGEST_PHRASE
        && cx.workspace.matches.is_some()
        && finder.pattern.as_ref().is_some_and(matches_selection)
}

fn spans_lines(text: &Rope, range: &Range<usize>) -> bool {
    range.end > text.line_around(range.start).end
}

/// The selected text, if that is a short piece of a line.
fn selected_phrase(finder: &Finder, target: Target, cx: &Context<'_>) -> String {
    let text = cx.workspace[target.document].text();
    let selected = cx.workspace[target.view].primary().range();
    if selected.len() >= LONGEST_PHRASE || spans_lines(text, &selected) {
        return String::new();
    }
    let phrase = text.piece(selected);
    if finder.query.regex { regex::escape(&phrase) } else { phrase.into_owned() }
}

/// The selections, if one of them is too much text to be the thing to search for.
fn selected_scopes(target: Target, cx: &Context<'_>) -> Vec<Range<usize>> {
    let text = cx.workspace[target.document].text();
    let selections = cx.workspace[target.view].selections.all();
    let ranges: Vec<_> =
        selections.iter().map(|selection| selection.range()).filter(|range| !range.is_empty()).collect();
    let is_a_place = |range: &Range<usize>| range.len() >= LONGEST_PHRASE || spans_lines(text, range);
    if ranges.iter().any(is_a_place) { ranges } else { Vec::new() }
}

impl Dialog for FindPrompt {
    fn input(
        mut self: Box<Self>,
        input: &Input,
        command: Option<Command>,
        cx: &mut Context<'_>,
    ) -> Option<Box<dyn Dialog>> {
        match (input, command) {
            (Input::Key(key), _) if key.code == KeyCode::Enter && !key.alt => {
                return if self.accept(cx) { None } else { Some(self) };
            }
            (Input::Key(key), _) if self.switch(*key) => self.search(cx)(cx),
            (_, Some(Command::Search(SearchCommand::Find))) => self.step(Direction::Forward, cx),
            (_, Some(Command::Search(SearchCommand::Again(direction)))) => self.step(direction, cx),
            _ if self.field.handle(input, cx.ui) => self.search(cx)(cx),
            _ => {}
        }
        Some(self)
    }

    fn cancel(self: Box<Self>, cx: &mut Context<'_>) {
        cx.workspace.matches = None;
        self.origin.go_back(self.target, cx);
        self.finder.then(self.target, cx, |finder, _| finder.release_scopes());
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
        let label = match self.goal {
            Goal::Replace if self.scopes.is_empty() => "Find to replace",
            Goal::Replace => "Find to replace in the selection",
            Goal::Find | Goal::FindWithTypos => "Find",
        };
        self.field.draw(frame, line, theme, label, &note);
    }
}
