//! The screen that lists the matches in a project while the user types.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::task::Poll;

use super::draw::{Areas, draw_matches};
use super::replace::{self, Replaced};
use super::results::{LeftOut, Results};
use super::scan::{Batch, Scan};
use crate::editor::ui::command::{
    EditCommand, FileCommand, ListCommand, MatchesCommand, Motion, ProjectCommand, SearchCommand,
};
use crate::editor::ui::dialog::Field;
use crate::editor::ui::paint::{Hint, draw_bar, draw_hints, hint_at};
use crate::editor::ui::{
    Choice, Command, Context, Handle, Input, Intent, Layer, Offer, Pending, Pointed, Scene, Subject, clicked,
    hold,
};
use crate::editor::workspace::{DocumentId, Stage, Target, Workspace};
use crate::screen::Frame;
use crate::text::journal::TextHash;
use crate::text::{Case, LineEnding, Pattern, Query, RopeExt, Selection, printable_path};

const OPEN: Command = Command::List(ListCommand::Open);

/// What outlasts the screen, so that the user can come back to the list after looking at a match.
#[derive(Clone, Default)]
pub struct Memory {
    pub query: Query,
    replacement: String,
    pub selected: usize,
}

pub struct MatchScreen {
    handle: Handle<Self>,
    folder: PathBuf,
    memory: Rc<RefCell<Memory>>,
    replaced: Replaced,
    /// The switches. Its text is the field's as of the last search.
    query: Query,
    find: Field,
    /// `None` until the user asks to replace.
    replacement: Option<Field>,
    is_in_replacement: bool,
    /// The mistake in either field.
    mistake: Option<String>,
    search: Option<Pending<Batch>>,
    /// They stay on show until the next search has something, so that the screen changes once and not twice.
    results: Results,
    are_results_old: bool,
    left_out: LeftOut,
    choice: Choice,
    is_over: bool,
}

impl MatchScreen {
    pub fn open(
        folder: PathBuf,
        replaces: bool,
        memory: Rc<RefCell<Memory>>,
        replaced: Replaced,
        cx: &mut Context<'_>,
    ) {
        let Memory { query, selected, .. } = memory.borrow().clone();
        let screen = hold(|handle| Self {
            handle,
            folder,
            memory,
            replaced,
            find: Field::of_lines(&query.text).selected(),
            query,
            replacement: None,
            is_in_replacement: false,
            mistake: None,
            search: None,
            results: Results::default(),
            are_results_old: false,
            left_out: LeftOut::default(),
            choice: Choice { selected, ..Choice::default() },
            is_over: false,
        });
        if replaces {
            screen.borrow_mut().offer_replacement();
        }
        screen.borrow_mut().start_search(cx);
        cx.push_screen(screen);
    }

    fn offer_replacement(&mut self) {
        self.replacement.get_or_insert_with(|| Field::of_lines(&self.memory.borrow().replacement).selected());
    }

    fn areas(&self, cx: &Context<'_>) -> Areas {
        Areas::of(cx.ui.screen, self.replacement.is_some())
    }

    /// For another query, whose matches have nothing to do with the old ones.
    fn start_afresh(&mut self, cx: &mut Context<'_>) {
        self.left_out = LeftOut::default();
        self.choice.selected = 0;
        self.start_search(cx);
    }

    fn start_search(&mut self, cx: &mut Context<'_>) {
        self.query.text = self.find.text().into();
        let replacement = self.replacement.as_ref().map(|field| field.text().to_owned());
        let checked = Pattern::new(&self.query).and_then(|pattern| {
            pattern.template(replacement.as_deref().unwrap_or_default(), LineEnding::Lf)?;
            Ok(pattern)
        });
        self.mistake = checked.as_ref().err().cloned();
        let Some(pattern) = checked.ok().filter(|_| !self.query.text.is_empty()) else {
            self.search = None;
            self.results = Results::default();
            return;
        };
        let documents = cx.workspace.documents().filter(|(_, document)| document.stage == Stage::Whole);
        let open = documents
            .filter_map(|(_, document)| {
                Some((
                    document.real_path.clone()?,
                    (document.text().clone(), document.buffer.format().ending),
                ))
            })
            .collect();
        let scan = Scan { folder: self.folder.clone(), pattern, replacement, open };
        self.search = Some(cx.agenda.workers.stream(move |progress, send| scan.run(progress, send)));
        self.are_results_old = true;
    }

    fn add(&mut self, batch: Batch) {
        if std::mem::take(&mut self.are_results_old) {
            self.results = Results::default();
        }
        self.results.add(batch);
    }

    /// Runs `command` again once the search has ended, so that a quick typist gets what a slow one would.
    fn wait_for_search(&mut self, command: Command, cx: &mut Context<'_>) {
        let Some(search) = self.search.take() else { return };
        let progress = Arc::clone(search.progress());
        let mut batches = Vec::new();
        let screen = self.handle.clone();
        cx.wait(Subject::Nothing, "Searching", None, progress, move |cx, progress| {
            loop {
                match search.poll() {
                    Poll::Pending => return false,
                    Poll::Ready(Some(batch)) => batches.push(batch),
                    Poll::Ready(None) => break,
                }
            }
            let batches = std::mem::take(&mut batches);
            let was_stopped = progress.is_stopped();
            screen.then(Subject::Nothing, cx, move |screen, cx| {
                for batch in batches {
                    screen.add(batch);
                }
                screen.results.is_cut_short |= was_stopped;
                if !was_stopped {
                    cx.run(command);
                }
            });
            true
        });
    }

    fn open_selected(&self, cx: &mut Context<'_>) {
        let Some((file, hit)) = self.results.get(self.choice.selected) else { return };
        let hash = file.hash;
        let range = hit.range.clone();
        let line = hit.line;
        let show = move |cx: &mut Context<'_>, id: DocumentId| {
            let text = cx.workspace[id].text();
            let selection = if TextHash::of(text) == hash {
                Selection::of(range)
            } else {
                Selection::at(text.position(line, 0))
            };
            cx.ask(Intent::Show(id, Some(selection.into())));
            cx.say(format!("{} goes back to the matches", cx.hint(Command::Project(ProjectCommand::Search))));
        };
        cx.ask(Intent::Load(file.path.clone(), Box::new(show)));
    }

    fn switch(&mut self, command: MatchesCommand, cx: &mut Context<'_>) {
        match command {
            MatchesCommand::OtherField => {
                self.is_in_replacement ^= true;
                if self.replacement.is_none() {
                    self.offer_replacement();
                    self.start_search(cx);
                }
                return;
            }
            MatchesCommand::LeaveOut => {
                if let Some((file, hit)) = self.results.get(self.choice.selected) {
                    self.left_out.toggle(file, hit);
                }
                return;
            }
            MatchesCommand::Case => self.query.case = self.query.case.next(),
            MatchesCommand::WholeWord => self.query.whole_word ^= true,
            MatchesCommand::Regex => self.query.regex ^= true,
        }
        self.start_afresh(cx);
    }

    fn hints(&self) -> Vec<Hint> {
        let hint = |command, label: &str| Hint::new(Command::Matches(command), label);
        let ticked = |is_on: bool, label: &str| format!("[{}] {label}", if is_on { 'x' } else { ' ' });
        let mut hints = vec![Hint::new(OPEN, if self.is_in_replacement { "replace all" } else { "open" })];
        hints.push(hint(MatchesCommand::OtherField, if self.is_in_replacement { "find" } else { "replace" }));
        if self.replacement.is_some() {
            hints.push(hint(MatchesCommand::LeaveOut, "leave out"));
        }
        let case = match self.query.case {
            Case::Smart => "smart case",
            Case::Match => "match case",
            Case::Ignore => "ignore case",
        };
        hints.push(hint(MatchesCommand::Regex, &ticked(self.query.regex, "regex")));
        hints.push(hint(MatchesCommand::WholeWord, &ticked(self.query.whole_word, "word")));
        hints.push(hint(MatchesCommand::Case, case));
        hints.push(Hint::new(Command::Escape, "back"));
        hints
    }
}

impl Layer for MatchScreen {
    fn offer(&self, command: Command, _: Option<Target>, _: &Workspace) -> Option<Offer> {
        match command {
            OPEN if self.is_in_replacement => Some(Offer::As("Replace all the listed matches")),
            OPEN | Command::Matches(_) | Command::Project(ProjectCommand::UndoReplace) => Some(Offer::Usual),
            Command::Escape => Some(Offer::As("Go back")),
            Command::Edit(EditCommand::Undo) if self.replaced.can_be_undone() => {
                Some(Offer::As("Undo the replace"))
            }
            Command::File(FileCommand::Save) => Some(Offer::As("Save all")),
            Command::Search(SearchCommand::Replace) | Command::Project(_) => Some(Offer::Unlisted),
            // The other motions are the field's.
            Command::Move(Motion::Row(_) | Motion::Page(_) | Motion::FileEdge(_)) => Choice::offer(command),
            _ => None,
        }
    }

    fn command(&mut self, command: Command, _: Option<Target>, cx: &mut Context<'_>) {
        let rows_ahead = match command {
            Command::Move(Motion::Row(_)) => 1,
            Command::Move(_) => usize::MAX,
            _ => 0,
        };
        let lacks_results =
            self.are_results_old || self.choice.selected.saturating_add(rows_ahead) >= self.results.count;
        let goes_by_results =
            matches!(command, OPEN | Command::Move(_) | Command::Matches(MatchesCommand::LeaveOut));
        let replaces_all = command == OPEN && self.is_in_replacement;
        if self.search.is_some() && (replaces_all || goes_by_results && lacks_results) {
            return self.wait_for_search(command, cx);
        }
        match command {
            OPEN if replaces_all => {
                let screen = self.handle.clone();
                let search_again =
                    move |cx: &mut Context<'_>| screen.then(Subject::Nothing, cx, Self::start_afresh);
                replace::ask(&self.results, &self.left_out, self.replaced.clone(), search_again, cx);
            }
            OPEN => self.open_selected(cx),
            Command::Move(motion) => self.choice.go(motion),
            Command::Matches(command) => self.switch(command, cx),
            Command::Edit(EditCommand::Undo) | Command::Project(ProjectCommand::UndoReplace) => {
                replace::undo(&self.replaced, cx);
                self.start_afresh(cx);
            }
            Command::File(FileCommand::Save) => cx.run(Command::File(FileCommand::SaveAll)),
            Command::Project(ProjectCommand::Search) => self.is_in_replacement = false,
            Command::Escape => self.is_over = true,
            _ if !self.is_in_replacement => self.switch(MatchesCommand::OtherField, cx),
            _ => {}
        }
    }

    fn input(&mut self, input: &Input, _: Option<Target>, cx: &mut Context<'_>) -> bool {
        if let Some(command) =
            clicked(input).and_then(|mouse| hint_at(mouse, self.areas(cx).hints, &self.hints(), cx.ui))
        {
            cx.run(command);
        } else if matches!(input, Input::Key(key) if key.cancels()) {
            cx.run(Command::Escape);
        } else if self.choice.point(input) == Pointed::Again {
            self.open_selected(cx);
        } else if let Some(field) = self.replacement.as_mut().filter(|_| self.is_in_replacement) {
            if field.handle(input, cx.ui) {
                self.start_search(cx);
            }
        } else if self.find.handle(input, cx.ui) {
            self.start_afresh(cx);
        }
        true
    }

    fn intent(&mut self, intent: Intent, _: &mut Context<'_>) -> Option<Intent> {
        self.is_over |= intent.leaves_screens();
        Some(intent)
    }

    fn follow(&mut self, cx: &mut Context<'_>) {
        while let Some(Poll::Ready(next)) = self.search.as_ref().map(Pending::poll) {
            match next {
                Some(batch) => self.add(batch),
                None => self.search = None,
            }
        }
        self.choice.count = self.results.count;
        if self.search.is_none() && !self.are_results_old {
            self.choice.selected = self.choice.selected.min(self.results.count.saturating_sub(1));
        }
        self.choice.arrange(self.areas(cx).rows);
    }

    fn draw(&self, scene: Scene<'_>, frame: &mut Frame) {
        let theme = &scene.ui.theme;
        let areas = Areas::of(scene.ui.screen, self.replacement.is_some());
        let state = match &self.mistake {
            Some(mistake) => format!(" Bad regex: {mistake}"),
            None if self.query.text.is_empty() => " Type what to search the project for".into(),
            None if self.search.is_some() && self.results.count == 0 => " Searching…".into(),
            None => format!(" {}{}", self.results.summary(), if self.search.is_some() { "…" } else { "" }),
        };
        draw_bar(frame, areas.title, &state, &format!("in {} ", printable_path(&self.folder)), theme.status);
        draw_matches(frame, &areas, &self.results, &self.left_out, &self.choice, theme);
        draw_hints(frame, areas.hints, &self.hints(), scene.ui);
        // The field that is drawn last gets the cursor.
        let mut fields = vec![(&self.find, areas.find, "    Find")];
        fields.extend(self.replacement.as_ref().map(|field| (field, areas.replace, " Replace")));
        if !self.is_in_replacement {
            fields.reverse();
        }
        for (field, area, label) in fields {
            field.draw(frame, area, theme, label, "");
        }
    }

    fn is_over(&self, _: &Workspace) -> bool {
        self.is_over
    }

    fn close(&mut self, _: &mut Context<'_>) {
        let mut memory = self.memory.borrow_mut();
        memory.query = self.query.clone();
        memory.selected = self.choice.selected;
        if let Some(field) = &self.replacement {
            memory.replacement = field.text().into();
        }
    }
}
