//! The screen that lists the matches in a project while the user types.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::task::Poll;

use foldhash::HashMap;

use super::draw::{MatchAreas, draw_matches};
use super::left_out::LeftOut;
use super::narrowing::Narrowing;
use super::replace;
use super::results::{Ending, Results};
use super::scan::{Batch, Scan, Skipped};
use crate::editor::ui::command::{
    EditCommand, FileCommand, ListCommand, MatchesCommand, Motion, ProjectCommand, SearchCommand,
};
use crate::editor::ui::dialog::{Field, Item, Picker};
use crate::editor::ui::paint::{Hint, draw_bar, draw_hints, hint_at};
use crate::editor::ui::{
    Choice, Command, Context, Handle, Input, Intent, Layer, Offer, Pending, Pointed, Scene, Subject, clicked,
    hold,
};
use crate::editor::workspace::{Area, DocumentId, Stage, Target, Workspace};
use crate::screen::Frame;
use crate::text::{Case, LineEnding, Pattern, Query, RopeExt, Selection, printable_path};

const OPEN: Command = Command::List(ListCommand::Open);

/// What outlasts the screen, so that the user can come back to the list after looking at a match.
#[derive(Default)]
pub struct Memory {
    pub query: Query,
    replacement: String,
    paths: String,
    selected: usize,
    left_out: LeftOut,
    /// Nothing has been typed since a replace, so Undo is meant for that and not for a field.
    undoes_replace: bool,
}

impl Memory {
    /// For another query, whose matches have nothing to do with the old ones.
    pub fn ask_for(&mut self, text: String) {
        self.query.text = text;
        self.selected = 0;
        self.left_out = LeftOut::default();
        self.undoes_replace = false;
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum InField {
    Find,
    Replacement,
    Paths,
}

pub struct MatchScreen {
    handle: Handle<Self>,
    folder: PathBuf,
    memory: Rc<RefCell<Memory>>,
    find: Field,
    /// Each of these two is `None` until the user asks for it.
    replacement: Option<Field>,
    paths: Option<Field>,
    focus: InField,
    /// The mistake in any field.
    mistake: Option<String>,
    search: Option<Pending<Batch>>,
    /// They stay on show until the next search has something, so that the screen changes once and not twice.
    results: Results,
    are_results_old: bool,
    choice: Choice,
    is_over: bool,
}

impl MatchScreen {
    pub fn open(folder: PathBuf, replaces: bool, memory: Rc<RefCell<Memory>>, cx: &mut Context<'_>) {
        let last = memory.borrow();
        let screen = hold(|handle| Self {
            handle,
            folder,
            memory: Rc::clone(&memory),
            find: Field::of_lines(&last.query.text).selected(),
            replacement: replaces.then(|| Field::of_lines(&last.replacement).selected()),
            // A search must never be narrowed without showing it.
            paths: (!last.paths.is_empty()).then(|| Field::new(&last.paths)),
            focus: InField::Find,
            mistake: None,
            search: None,
            results: Results::default(),
            are_results_old: false,
            choice: Choice { selected: last.selected, ..Choice::default() },
            is_over: false,
        });
        screen.borrow_mut().start_search(cx);
        cx.push_screen(screen);
    }

    fn areas(&self, screen: Area) -> MatchAreas {
        MatchAreas::of(screen, self.replacement.is_some(), self.paths.is_some())
    }

    fn query(&self) -> Query {
        let query = self.memory.borrow().query.clone();
        if self.replacement.is_some() { query.for_replacing() } else { query }
    }

    fn search_from_the_top(&mut self, cx: &mut Context<'_>) {
        self.choice.selected = 0;
        self.start_search(cx);
    }

    /// The error names the mistake in a field.
    fn plan_scan(&self, workspace: &Workspace) -> Result<Scan, String> {
        let bad_regex = |mistake| format!("Bad regex: {mistake}");
        let pattern = Pattern::new(&self.query()).map_err(bad_regex)?;
        let replacement = self.replacement.as_ref().map(|field| field.text().to_owned());
        pattern.template(replacement.as_deref().unwrap_or_default(), LineEnding::Lf).map_err(bad_regex)?;
        let narrowing = Narrowing::new(self.paths.as_ref().map_or("", Field::text))?;
        let mut open = HashMap::default();
        for (_, document) in workspace.documents().filter(|(_, document)| document.stage == Stage::Whole) {
            let contents = (document.text().clone(), document.buffer.format().ending);
            open.extend(document.real_path().map(|path| (path.to_owned(), contents)));
        }
        Ok(Scan { folder: self.folder.clone(), narrowing, pattern, replacement, open })
    }

    fn start_search(&mut self, cx: &mut Context<'_>) {
        let planned = self.plan_scan(cx.workspace);
        self.mistake = planned.as_ref().err().cloned();
        let scan = planned.ok().filter(|_| !self.find.text().is_empty());
        self.search =
            scan.map(|scan| cx.agenda.workers.stream(move |progress, send| scan.run(progress, send)));
        self.are_results_old = self.search.is_some();
        if self.search.is_none() {
            self.results = Results::default();
        }
    }

    fn add(&mut self, batch: Batch) {
        if std::mem::take(&mut self.are_results_old) {
            self.results = Results::default();
        }
        for file in &batch.files {
            self.memory.borrow_mut().left_out.follow(file);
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
                if was_stopped {
                    screen.results.ending = Ending::Stopped;
                } else {
                    cx.run(command);
                }
            });
            true
        });
    }

    fn open_selected(&self, cx: &mut Context<'_>) {
        let Some((file, hit)) = self.results.get(self.choice.selected) else { return };
        let searched = file.text.clone();
        let range = hit.range.clone();
        let line = searched.byte_to_line(range.start);
        let show = move |cx: &mut Context<'_>, id: DocumentId| {
            let text = cx.workspace[id].text();
            let selection =
                if *text == searched { Selection::of(range) } else { Selection::at(text.position(line, 0)) };
            cx.ask(Intent::Show(id, Some(selection.into())));
            cx.say(format!("{} goes back to the matches", cx.hint(Command::Project(ProjectCommand::Search))));
        };
        cx.ask(Intent::Load(file.path.clone(), Box::new(show)));
    }

    fn list_skipped(&self, cx: &mut Context<'_>) {
        if self.results.skipped.is_empty() {
            return cx.say("No file was skipped");
        }
        let mut skipped: Vec<_> = self.results.skipped.iter().collect();
        skipped.sort_by_key(|file| file.cause.is_none());
        let item = |file: &&Skipped| {
            Item::new(printable_path(&file.path), file.cause.as_deref().unwrap_or("not text"))
        };
        let items: Vec<_> = skipped.iter().map(item).collect();
        let paths: Vec<_> = skipped.iter().map(|file| file.path.clone()).collect();
        let picker =
            Picker::new("Skipped", items, move |cx, index| cx.ask(Intent::Open(paths[index].clone(), None)));
        cx.open_dialog(Subject::Nothing, picker);
    }

    fn go_to_field(&mut self, field: InField, cx: &mut Context<'_>) {
        self.focus = field;
        if field == InField::Paths {
            self.paths.get_or_insert_with(|| Field::new(""));
        } else if field == InField::Replacement && self.replacement.is_none() {
            self.replacement = Some(Field::of_lines(&self.memory.borrow().replacement).selected());
            self.start_search(cx);
        }
    }

    fn run(&mut self, command: MatchesCommand, cx: &mut Context<'_>) {
        let selected = self.results.get(self.choice.selected);
        match (command, selected) {
            (MatchesCommand::OtherField, _) => match self.focus {
                InField::Find => self.go_to_field(InField::Replacement, cx),
                InField::Replacement if self.paths.is_some() => self.focus = InField::Paths,
                _ => self.focus = InField::Find,
            },
            (MatchesCommand::Narrow, _) => self.go_to_field(InField::Paths, cx),
            (MatchesCommand::Skipped, _) => self.list_skipped(cx),
            (MatchesCommand::LeaveOut, Some((file, hit))) => {
                self.memory.borrow_mut().left_out.toggle(file, hit)
            }
            (MatchesCommand::LeaveOutFile, Some((file, _))) => {
                self.memory.borrow_mut().left_out.toggle_file(file)
            }
            (MatchesCommand::LeaveOut | MatchesCommand::LeaveOutFile, None) => {}
            (MatchesCommand::Case, _) => {
                let case = self.query().case.next();
                self.switch(|query| query.case = case, cx);
            }
            (MatchesCommand::WholeWord, _) => self.switch(|query| query.whole_word ^= true, cx),
            (MatchesCommand::Regex, _) => self.switch(|query| query.regex ^= true, cx),
        }
    }

    fn switch(&mut self, change: impl FnOnce(&mut Query), cx: &mut Context<'_>) {
        change(&mut self.memory.borrow_mut().query);
        self.search_from_the_top(cx);
    }

    fn type_in_field(&mut self, input: &Input, cx: &mut Context<'_>) {
        let field = match self.focus {
            InField::Find => Some(&mut self.find),
            InField::Replacement => self.replacement.as_mut(),
            InField::Paths => self.paths.as_mut(),
        };
        let Some(field) = field else { return };
        if !field.handle(input, cx.ui) {
            return;
        }
        let text = field.text().to_owned();
        let mut memory = self.memory.borrow_mut();
        memory.undoes_replace = false;
        match self.focus {
            InField::Find => memory.ask_for(text),
            InField::Replacement => memory.replacement = text,
            InField::Paths => memory.paths = text,
        }
        drop(memory);
        if self.focus == InField::Replacement { self.start_search(cx) } else { self.search_from_the_top(cx) }
    }

    fn replace_all(&self, cx: &mut Context<'_>) {
        let screen = self.handle.clone();
        let search_again = move |cx: &mut Context<'_>| {
            screen.then(Subject::Nothing, cx, |screen, cx| {
                screen.memory.borrow_mut().undoes_replace = true;
                screen.search_from_the_top(cx);
            });
        };
        replace::ask(&self.results, &self.memory.borrow().left_out, search_again, cx);
    }

    fn hints(&self) -> Vec<Hint> {
        let hint = |command, label: &str| Hint::new(Command::Matches(command), label);
        let ticked = |is_on: bool, label: &str| format!("[{}] {label}", if is_on { 'x' } else { ' ' });
        let is_replacing = self.focus == InField::Replacement;
        let mut hints = vec![Hint::new(OPEN, if is_replacing { "replace all" } else { "open" })];
        hints.push(hint(
            MatchesCommand::OtherField,
            if self.focus == InField::Find { "replace" } else { "next field" },
        ));
        if self.replacement.is_some() {
            hints.push(hint(MatchesCommand::LeaveOut, "leave out"));
            hints.push(hint(MatchesCommand::LeaveOutFile, "its file"));
        }
        hints.push(hint(MatchesCommand::Narrow, "paths"));
        let query = self.query();
        let case = match query.case {
            Case::Smart => "smart case",
            Case::Match => "match case",
            Case::Ignore => "ignore case",
        };
        hints.push(hint(MatchesCommand::Regex, &ticked(query.regex, "regex")));
        hints.push(hint(MatchesCommand::WholeWord, &ticked(query.whole_word, "word")));
        hints.push(hint(MatchesCommand::Case, case));
        if !self.results.skipped.is_empty() {
            hints.push(hint(MatchesCommand::Skipped, "skipped files"));
        }
        hints.push(Hint::new(Command::Escape, "back"));
        hints
    }
}

impl Layer for MatchScreen {
    fn offer(&self, command: Command, _: Option<Target>, _: &Workspace) -> Option<Offer> {
        match command {
            OPEN if self.focus == InField::Replacement => Some(Offer::As("Replace all the listed matches")),
            OPEN | Command::Matches(_) | Command::Project(ProjectCommand::UndoReplace) => Some(Offer::Usual),
            Command::Escape => Some(Offer::As("Go back")),
            Command::Edit(EditCommand::Undo) if self.memory.borrow().undoes_replace => {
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
        let goes_by_results = matches!(
            command,
            OPEN | Command::Move(_)
                | Command::Matches(MatchesCommand::LeaveOut | MatchesCommand::LeaveOutFile)
        );
        let replaces_all = command == OPEN && self.focus == InField::Replacement;
        let needs_all_results = replaces_all || command == Command::Matches(MatchesCommand::Skipped);
        if self.search.is_some() && (needs_all_results || goes_by_results && lacks_results) {
            return self.wait_for_search(command, cx);
        }
        match command {
            OPEN if replaces_all => self.replace_all(cx),
            OPEN => self.open_selected(cx),
            Command::Move(motion) => self.choice.go(motion),
            Command::Matches(command) => self.run(command, cx),
            Command::Edit(EditCommand::Undo) | Command::Project(ProjectCommand::UndoReplace) => {
                self.memory.borrow_mut().undoes_replace = false;
                replace::undo(cx);
                self.search_from_the_top(cx);
            }
            Command::File(FileCommand::Save) => cx.run(Command::File(FileCommand::SaveAll)),
            Command::Project(ProjectCommand::Search) => self.focus = InField::Find,
            Command::Escape => self.is_over = true,
            _ => self.go_to_field(InField::Replacement, cx),
        }
    }

    fn input(&mut self, input: &Input, _: Option<Target>, cx: &mut Context<'_>) -> bool {
        let hints_area = self.areas(cx.ui.screen).hints;
        if let Some(command) =
            clicked(input).and_then(|mouse| hint_at(mouse, hints_area, &self.hints(), cx.ui))
        {
            cx.run(command);
        } else if matches!(input, Input::Key(key) if key.cancels()) {
            cx.run(Command::Escape);
        } else if self.choice.point(input) == Pointed::Again {
            self.open_selected(cx);
        } else {
            self.type_in_field(input, cx);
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
        self.choice.arrange(self.areas(cx.ui.screen).rows);
    }

    fn draw(&self, scene: Scene<'_>, frame: &mut Frame) {
        let theme = &scene.ui.theme;
        let areas = self.areas(scene.ui.screen);
        let state = match &self.mistake {
            Some(mistake) => format!(" {mistake}"),
            None if self.find.text().is_empty() => " Type what to search the project for".into(),
            None if self.search.is_some() && self.results.count == 0 => " Searching…".into(),
            None => format!(" {}{}", self.results.summary(), if self.search.is_some() { "…" } else { "" }),
        };
        draw_bar(frame, areas.title, &state, &format!("in {} ", printable_path(&self.folder)), theme.status);
        draw_matches(frame, &areas, &self.results, &self.memory.borrow().left_out, &self.choice, theme);
        draw_hints(frame, areas.hints, &self.hints(), scene.ui);
        let mut fields = [
            (InField::Find, Some(&self.find), areas.find, "    Find", ""),
            (InField::Replacement, self.replacement.as_ref(), areas.replace, " Replace", ""),
            (InField::Paths, self.paths.as_ref(), areas.paths, "   Paths", "such as: src *.rs !tests"),
        ];
        // The field that is drawn last gets the cursor.
        fields.sort_by_key(|&(which, ..)| which == self.focus);
        for (_, field, area, label, note) in fields {
            if let Some(field) = field {
                field.draw(frame, area, theme, label, note);
            }
        }
    }

    fn is_over(&self, _: &Workspace) -> bool {
        self.is_over
    }

    fn close(&mut self, _: &mut Context<'_>) {
        self.memory.borrow_mut().selected = self.choice.selected;
    }
}
