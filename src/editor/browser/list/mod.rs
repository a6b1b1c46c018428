//! The list of groups of duplicates, which typing filters.

mod dismissing;
mod draw;
mod filter;
mod groups;
mod preview;

use std::rc::Rc;
use std::time::Instant;

use dismissing::UNDO;
use draw::Areas;
use groups::{Groups, Shown};
use preview::Preview;

use super::copies::{self, LastCarry};
use super::loading::{Comparand, load_both};
use super::pair::{self, Pair, Plan, Series, Stance};
use super::searching::{Findings, RunningSearch};
use crate::clones::Dismissal;
use crate::clones::pair::Purpose;
use crate::editor::ui::command::{BrowseCommand, Direction, FileCommand, ListCommand, SearchCommand};
use crate::editor::ui::dialog::{Item, Picker};
use crate::editor::ui::paint::{Hint, hint_at};
use crate::editor::ui::{
    Choice, Command, Context, Handle, Held, Input, Intent, Layer, Offer, Pending, Pointed, Scene, Subject,
    clicked, hold,
};
use crate::editor::workspace::{Target, Workspace};
use crate::screen::Frame;
use crate::text::printable_path;

const SEARCH_AGAIN: Command = Command::Search(SearchCommand::Replace);
const ALL_COPIES: Command = Command::Browse(BrowseCommand::EditCopies);
const DISMISS: Command = Command::List(ListCommand::Dismiss);
const OPEN: Command = Command::List(ListCommand::Open);

pub struct List {
    handle: Handle<Self>,
    last_carry: LastCarry,
    groups: Groups,
    search: Option<RunningSearch>,
    /// It stays on show until the next is ready, so that the screen changes once and not twice.
    preview: Option<Preview>,
    next_preview: Option<Pending<Preview>>,
    previewed_group: Option<usize>,
    /// What has been dismissed here, for undo.
    dismissed: Vec<Dismissal>,
    /// The program was started for it, so there is nothing behind it to go back to.
    stands_alone: bool,
    is_over: bool,
}

impl List {
    pub fn new(findings: Findings, stands_alone: bool, last_carry: LastCarry) -> Held<Self> {
        hold(|handle| Self {
            handle,
            last_carry,
            groups: Groups::new(findings),
            search: None,
            preview: None,
            next_preview: None,
            previewed_group: None,
            dismissed: Vec::new(),
            stands_alone,
            is_over: false,
        })
    }

    /// Only such a list is kept when it closes, and searched again when files change.
    pub fn is_of_whole_project(&self) -> bool {
        self.groups.findings.search.focus.is_none()
    }

    fn can_dismiss(&self) -> bool {
        self.is_of_whole_project() && self.groups.findings.search.dismissed.is_some()
    }

    fn hints(&self) -> Vec<Hint> {
        let mut hints = vec![
            Hint::new(OPEN, "open"),
            Hint::new(Command::File(FileCommand::Quit), "quit"),
            Hint::new(Command::Escape, if self.stands_alone { "clear" } else { "back" }),
            Hint::new(ALL_COPIES, "all copies"),
            Hint::new(Command::List(ListCommand::Skipped), "skipped files"),
        ];
        if self.can_dismiss() {
            hints.insert(3, Hint::new(DISMISS, "dismiss"));
        }
        if self.is_of_whole_project() {
            hints.push(Hint::new(SEARCH_AGAIN, "search again"));
        }
        hints
    }

    fn escape(&mut self, cx: &mut Context<'_>) {
        if !self.groups.filter.text().is_empty() {
            self.groups.clear_filter();
        } else if self.stands_alone {
            cx.say(format!("{} quits", cx.hint(Command::File(FileCommand::Quit))));
        } else {
            self.is_over = true;
        }
    }

    fn search_again(&mut self, cx: &mut Context<'_>) {
        self.groups.findings.note_searched(cx.workspace);
        self.search = Some(RunningSearch::start(self.groups.findings.search.clone(), cx));
    }

    fn list_skipped(&self, cx: &mut Context<'_>) {
        let skipped = self.groups.findings.report.skipped().to_vec();
        if skipped.is_empty() {
            return cx.say("No file was skipped");
        }
        let items: Vec<_> = skipped
            .iter()
            .map(|file| Item::new(printable_path(&file.path), file.reason.to_string()))
            .collect();
        let picker = Picker::new("Skipped", items, move |cx, index| {
            cx.ask(Intent::Open(skipped[index].path.clone(), None))
        });
        cx.open_dialog(Subject::Nothing, picker);
    }

    /// Opens two copies of a group. They take the place of the pair that this `replaces`.
    fn open(&self, shown: Shown, replaces: Option<Handle<Pair>>, cx: &mut Context<'_>) {
        let paths = self.groups.regions(shown).map(|region| region.path().to_owned());
        if let Some(gone) =
            paths.iter().find(|path| !path.exists() && cx.workspace.document_at(path).is_none())
        {
            return cx.fail(format!("{} is no longer there", printable_path(gone)));
        }
        let list = self.handle.clone();
        load_both(paths.map(Comparand::File), cx, move |cx, loaded| {
            list.then(Subject::Documents(loaded.documents), cx, move |list, cx| {
                let found = list.groups.regions(shown).map(|region| region.lines.clone());
                let regions = [0, 1].map(|side| {
                    list.groups.findings.follow(loaded.documents[side], found[side].clone(), cx.workspace)
                });
                let mut plan = Plan {
                    borrowed: loaded.borrowed,
                    replaces,
                    ..Plan::new(loaded.documents, Purpose::Copies)
                };
                plan.notes = list.groups.slip_notes(shown, &regions);
                plan.regions = Some(regions);
                plan.series = Some(series(shown, list.handle.clone()));
                pair::open(plan, cx);
            });
        });
    }
}

/// Stepping puts the next copy of the group on the side without the cursor.
fn series(shown: Shown, list: Handle<List>) -> Series {
    let step = move |direction: Direction, stance: Stance, cx: &mut Context<'_>| match shown
        .stepped(direction, 1 - stance.side)
    {
        Some(next) => list.then(Subject::Nothing, cx, move |list, cx| list.open(next, Some(stance.pair), cx)),
        None => cx.say("There are only these two copies"),
    };
    Series {
        heading: format!("Copies {} and {} of {}", shown.copies[0] + 1, shown.copies[1] + 1, shown.count),
        noun: (shown.count > 2).then_some("copy"),
        step: Rc::new(step),
    }
}

impl Layer for List {
    fn offer(&self, command: Command, _: Option<Target>, workspace: &Workspace) -> Option<Offer> {
        match command {
            DISMISS => self.can_dismiss().then_some(Offer::Usual),
            UNDO if self.last_carry.is_latest(workspace) => Some(LastCarry::OFFER),
            UNDO if !self.dismissed.is_empty() => Some(Offer::As("Take the last dismissal back")),
            Command::List(_) => Some(Offer::Usual),
            ALL_COPIES => Some(Offer::As("List the copies of this group")),
            Command::Escape => Some(Offer::As("Clear the filter, or go back")),
            SEARCH_AGAIN if self.is_of_whole_project() => Some(Offer::As("Search again")),
            _ => Choice::offer(command),
        }
    }

    fn command(&mut self, command: Command, _: Option<Target>, cx: &mut Context<'_>) {
        match command {
            Command::Move(motion) => self.groups.choice.go(motion),
            Command::Escape => self.escape(cx),
            SEARCH_AGAIN => self.search_again(cx),
            DISMISS => self.dismiss(cx),
            UNDO if self.last_carry.is_latest(cx.workspace) => self.last_carry.undo(cx),
            UNDO => self.undo_dismissal(cx),
            Command::List(ListCommand::Skipped) => self.list_skipped(cx),
            _ => {
                let Some(group) = self.groups.selected() else { return };
                if let Some(note) = self.groups.left_behind(group) {
                    copies::of_note(note, &self.groups.findings.search, self.last_carry.clone(), cx);
                } else if command == ALL_COPIES {
                    copies::of_group(&self.groups.all()[group], self.last_carry.clone(), cx);
                } else {
                    self.open(self.groups.first_shown(group), None, cx);
                }
            }
        }
    }

    fn input(&mut self, input: &Input, _: Option<Target>, cx: &mut Context<'_>) -> bool {
        let hints_area = Areas::of(cx.ui.screen, &self.groups).hints;
        if let Some(command) =
            clicked(input).and_then(|mouse| hint_at(mouse, hints_area, &self.hints(), cx.ui))
        {
            cx.run(command);
        } else if matches!(input, Input::Key(key) if key.cancels()) {
            cx.run(Command::Escape);
        } else if self.groups.choice.point(input) == Pointed::Again {
            cx.run(OPEN);
        } else if self.groups.filter.handle(input, cx.ui) {
            self.groups.apply_filter();
        }
        true
    }

    fn intent(&mut self, intent: Intent, cx: &mut Context<'_>) -> Option<Intent> {
        self.is_over |= intent.leaves_screens();
        if matches!(intent, Intent::Show(..) | Intent::Focus(..)) {
            self.stands_alone = false;
            if self.is_of_whole_project() {
                cx.say(format!(
                    "{} goes back to the duplicates",
                    cx.hint(Command::Browse(BrowseCommand::Duplicates))
                ));
            }
        }
        Some(intent)
    }

    fn follow(&mut self, cx: &mut Context<'_>) {
        self.groups.choice.arrange(Areas::of(cx.ui.screen, &self.groups).rows);
        if let Some(preview) = Pending::take_from(&mut self.next_preview) {
            self.preview = Some(preview);
        }
    }

    /// This runs only while the list is on top, so an open pair goes on stepping through the groups that it came from.
    fn when_quiet(&mut self, _: Option<Target>, cx: &mut Context<'_>) {
        if let Some(findings) = RunningSearch::take_from(&mut self.search, cx) {
            self.groups.change_findings(|old| *old = findings);
            self.groups.choice.arrange(Areas::of(cx.ui.screen, &self.groups).rows);
            self.previewed_group = None;
        }
        if self.is_of_whole_project() && self.groups.findings.is_stale(cx.workspace) {
            self.search_again(cx);
        }
    }

    fn arrange(&mut self, _: Instant, cx: &mut Context<'_>) {
        if self.previewed_group != self.groups.selected() {
            self.previewed_group = self.groups.selected();
            self.next_preview = self.previewed_group.map(|group| Preview::start(&self.groups, group, cx));
        }
    }

    fn draw(&self, scene: Scene<'_>, frame: &mut Frame) {
        let state = if self.search.is_some() { "searching again… " } else { "" };
        draw::draw(frame, &self.groups, self.preview.as_ref(), state, &self.hints(), scene);
    }

    fn is_over(&self, _: &Workspace) -> bool {
        self.is_over
    }

    fn close(&mut self, _: &mut Context<'_>) {
        // It may be shown again.
        self.is_over = false;
    }
}
