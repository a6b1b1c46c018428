//! The list of the copies of some code. If that code has been edited, the list makes the same edit in each of them.

mod draw;
mod finding;
mod start;
mod undo;

use std::collections::BTreeMap;
use std::path::PathBuf;

use draw::CopyListAreas;
use finding::{CurrentTexts, Sibling};
use ropey::Rope;
pub use start::{EditedPlace, of_edit, of_group, of_note};
pub use undo::{LastCarry, UNDO};

use super::loading::{Comparand, load_both};
use super::pair::{self, Note, Plan};
use crate::clones::pair::{Change, LineEdit, Outcome, Purpose};
use crate::editor::ui::command::{Direction, ListCommand, MatchesCommand, Motion, PaneCommand};
use crate::editor::ui::paint::{Hint, draw_bar, draw_hints, hint_at};
use crate::editor::ui::{
    Choice, Command, Context, FileEdit, FilesEdited, Handle, Input, Intent, Layer, Offer, Pointed, Scene,
    Subject, clicked, hold,
};
use crate::editor::workspace::{Target, Workspace};
use crate::screen::Frame;
use crate::text::counted;
use crate::text::journal::TextHash;

const ENTER: Command = Command::List(ListCommand::Open);
const LEAVE_OUT: Command = Command::Matches(MatchesCommand::LeaveOut);
const SIDE_BY_SIDE: Command = Command::Pane(PaneCommand::SplitRight);

/// The file that the list's copies are compared with.
struct Original {
    path: PathBuf,
    /// Its text before the edit, if there is one to carry.
    before: Option<Rope>,
}

struct CopyList {
    handle: Handle<Self>,
    last_carry: LastCarry,
    original: Original,
    /// What the title says the copies are for.
    subject: String,
    siblings: Vec<Sibling>,
    choice: Choice,
    /// The workspace's count of changes when the copies were last read.
    read_at: u64,
    is_over: bool,
}

impl Sibling {
    /// What Enter would do to it.
    fn edits(&self) -> &[LineEdit] {
        match self.carried.as_ref().map(|carried| &carried.outcome) {
            Some(Outcome::Edits(edits)) if !self.is_left_out => edits,
            _ => &[],
        }
    }

    fn needs_a_look(&self) -> bool {
        self.carried.as_ref().is_some_and(|carried| matches!(carried.outcome, Outcome::Doubtful(_)))
    }
}

impl CopyList {
    fn show(
        original: Original,
        subject: String,
        mut siblings: Vec<Sibling>,
        last_carry: LastCarry,
        cx: &mut Context<'_>,
    ) {
        if original.before.is_some() {
            siblings.sort_by_key(|one| {
                (one.edits().is_empty(), !one.needs_a_look(), one.path.clone(), one.line())
            });
        }
        let choice = Choice { count: siblings.len(), ..Choice::default() };
        let read_at = cx.workspace.changes_to_files();
        cx.push_screen(hold(|handle| Self {
            handle,
            last_carry,
            original,
            subject,
            siblings,
            choice,
            read_at,
            is_over: false,
        }));
    }

    fn count_to_edit(&self) -> usize {
        self.siblings.iter().filter(|sibling| !sibling.edits().is_empty()).count()
    }

    fn hints(&self) -> Vec<Hint> {
        let mut hints = match self.count_to_edit() {
            0 => vec![Hint::new(ENTER, "side by side")],
            count => vec![
                Hint::new(ENTER, format!("edit {}", counted(count, "copy"))),
                Hint::new(SIDE_BY_SIDE, "side by side"),
            ],
        };
        if self.original.before.is_some() {
            hints.push(Hint::new(LEAVE_OUT, "leave out"));
        }
        hints.push(Hint::new(Command::Escape, "back"));
        hints
    }

    fn apply(&self, cx: &mut Context<'_>) {
        let mut by_file = BTreeMap::<&PathBuf, FileEdit>::new();
        for sibling in self.siblings.iter().filter(|sibling| !sibling.edits().is_empty()) {
            let file = by_file.entry(&sibling.path).or_insert_with(|| FileEdit {
                path: sibling.path.clone(),
                hash: TextHash::of(&sibling.text.as_str().into()),
                replacements: Vec::new(),
            });
            file.replacements
                .extend(sibling.edits().iter().map(|edit| (edit.bytes.clone(), edit.text.clone())));
            file.replacements.sort_by_key(|(bytes, _)| bytes.start);
        }
        let list = self.handle.clone();
        let when_edited = move |cx: &mut Context<'_>, edited| {
            list.then(Subject::Nothing, cx, move |list, cx| list.note_applied(edited, cx));
        };
        cx.ask(Intent::EditFiles(by_file.into_values().collect(), Box::new(when_edited)));
    }

    /// The list stays for the copies that need a look.
    fn note_applied(&mut self, edited: FilesEdited, cx: &mut Context<'_>) {
        let files = counted(edited.files, "file");
        let undo = cx.hint(UNDO);
        if edited.left_alone.is_empty() {
            cx.say(format!(
                "Edited {} in {files}, not saved yet; {undo} takes it back",
                counted(self.count_to_edit(), "copy")
            ));
        } else {
            cx.fail(format!("Edited {files}, but not {}", edited.left_alone.join(", ")));
        }
        if edited.files > 0 {
            self.last_carry.note(cx.workspace);
        }
        self.siblings.retain(Sibling::needs_a_look);
        self.choice = Choice { count: self.siblings.len(), ..Choice::default() };
        self.is_over = self.siblings.is_empty();
    }

    fn open_selected(&self, cx: &mut Context<'_>) {
        let has_edit = self.original.before.is_some();
        // A group's first copy is shown beside the second.
        let sibling = self.siblings[self.choice.selected.max(usize::from(!has_edit))].clone();
        let own_lines = if has_edit { sibling.original.clone() } else { self.siblings[0].lines.clone() };
        let originals = [self.original.before.clone(), None];
        let paths = [self.original.path.clone(), sibling.path.clone()];
        load_both(paths.map(Comparand::File), cx, move |cx, loaded| {
            let mut plan =
                Plan { borrowed: loaded.borrowed, originals, ..Plan::new(loaded.documents, Purpose::Copies) };
            plan.regions = Some([own_lines, sibling.lines]);
            if let Some(carried) = sibling.carried {
                let text = match carried.outcome {
                    Outcome::Doubtful(doubt) => format!("The other copy needs a look: {doubt}"),
                    _ => "The edit".into(),
                };
                let line =
                    carried.hunks[0].new.start.min(cx.workspace[loaded.documents[0]].text().len_lines() - 1);
                plan.notes.push(Note { side: 0, line, text });
                plan.regions = Some(carried.regions);
            }
            pair::open(plan, cx);
        });
    }

    /// Reads the copies again and carries the edit anew, as after a visit to one of them.
    fn renew(&mut self, cx: &mut Context<'_>) {
        self.read_at = cx.workspace.changes_to_files();
        let path = self.original.path.clone();
        let before = self.original.before.clone();
        let mut siblings = self.siblings.clone();
        let mut texts = CurrentTexts::of(cx.workspace);
        let work = move |_: &_| {
            let change =
                before.map(|before| Change::new(before.to_string(), texts.get(&path).as_str().into(), &path));
            siblings.iter_mut().for_each(|sibling| sibling.renew(change.as_ref(), &mut texts));
            siblings
        };
        let list = self.handle.clone();
        cx.compute(Subject::Nothing, "Reading the copies", None, work, move |cx, siblings| {
            list.then(Subject::Nothing, cx, move |list, _| match siblings {
                Some(siblings) => list.siblings = siblings,
                None => list.is_over = true,
            });
        });
    }
}

impl Layer for CopyList {
    fn offer(&self, command: Command, _: Option<Target>, workspace: &Workspace) -> Option<Offer> {
        match command {
            ENTER if self.count_to_edit() > 0 => Some(Offer::As("Make the edit in these copies")),
            ENTER | SIDE_BY_SIDE => Some(Offer::As("Open this copy side by side")),
            LEAVE_OUT if self.original.before.is_some() => {
                Some(Offer::As("Leave this copy out, or put it back"))
            }
            Command::Escape => Some(Offer::As("Go back")),
            UNDO if self.last_carry.is_latest(workspace) => Some(LastCarry::OFFER),
            _ => Choice::offer(command),
        }
    }

    fn command(&mut self, command: Command, _: Option<Target>, cx: &mut Context<'_>) {
        match command {
            Command::Move(motion) => self.choice.go(motion),
            Command::Escape => self.is_over = true,
            UNDO => self.last_carry.undo(cx),
            LEAVE_OUT => {
                self.siblings[self.choice.selected].is_left_out ^= true;
                self.choice.go(Motion::Row(Direction::Forward));
            }
            ENTER if self.count_to_edit() > 0 => self.apply(cx),
            _ => self.open_selected(cx),
        }
    }

    fn input(&mut self, input: &Input, _: Option<Target>, cx: &mut Context<'_>) -> bool {
        let hints_area = CopyListAreas::of(cx.ui.screen, self.siblings.len()).hints;
        if let Some(command) =
            clicked(input).and_then(|mouse| hint_at(mouse, hints_area, &self.hints(), cx.ui))
        {
            cx.run(command);
        } else if self.choice.point(input) == Pointed::Again {
            cx.run(SIDE_BY_SIDE);
        }
        true
    }

    fn intent(&mut self, intent: Intent, _: &mut Context<'_>) -> Option<Intent> {
        self.is_over |= intent.leaves_screens();
        Some(intent)
    }

    fn follow(&mut self, cx: &mut Context<'_>) {
        self.choice.arrange(CopyListAreas::of(cx.ui.screen, self.siblings.len()).rows);
    }

    fn when_quiet(&mut self, _: Option<Target>, cx: &mut Context<'_>) {
        if self.read_at != cx.workspace.changes_to_files() {
            self.renew(cx);
        }
    }

    fn draw(&self, scene: Scene<'_>, frame: &mut Frame) {
        let theme = &scene.ui.theme;
        let areas = CopyListAreas::of(scene.ui.screen, self.siblings.len());
        let title = format!(" {} for {}", counted(self.siblings.len(), "copy"), self.subject);
        draw_bar(frame, areas.title, &title, "", theme.status);
        draw::draw_rows(frame, &self.siblings, &self.choice, theme);
        if let Some(sibling) = self.siblings.get(self.choice.selected) {
            draw::draw_preview(frame, areas.preview, sibling, theme);
        }
        draw_hints(frame, areas.hints, &self.hints(), scene.ui);
    }

    fn is_over(&self, _: &Workspace) -> bool {
        self.is_over
    }
}
