//! The side-by-side browser of duplicates and differences.
//!
//! Its screens open over each other: a list of groups or of changed files, a pair of texts, and their dot plot. The
//! two sides of a pair are ordinary views of ordinary documents, so every editing command works in them; the pair only
//! decides which rows they show. `Browser` itself has no screen, and is the way in.

mod changeset;
mod copies;
mod list;
mod loading;
mod pair;
mod plot;
mod searching;
mod signs;
mod texts;

pub use changeset::{ChangedFile, Changeset, FileStatus};
use copies::{EditedPlace, LastCarry, UNDO};
use list::List;
pub use loading::{Comparand, FilePair};
use pair::Plan;
use searching::{Findings, RunningSearch};

use super::ui::command::{BrowseCommand, Direction, PairCommand};
use super::ui::{Command, Context, Held, Intent, Layer, Offer, Step};
use super::workspace::{Target, Workspace};
use crate::clones::{Report, Search};
use crate::text::{counted, printable_path};

/// Someone who asks about one place wants to hear of short copies too.
const MIN_TOKENS_OF_ONE_PLACE: usize = 30;

const NEXT_FILE: Command = Command::Pair(PairCommand::Neighbour(Direction::Forward));

#[derive(Default)]
pub struct Browser {
    last_carry: LastCarry,
    search: Option<RunningSearch>,
    /// These two are kept while they are off the screen too, so that the user can come back to them.
    project_list: Option<Held<List>>,
    changeset: Option<Held<Changeset>>,
}

impl Layer for Browser {
    fn offer(&self, command: Command, target: Option<Target>, workspace: &Workspace) -> Option<Offer> {
        let is_in_a_pane = || target.is_some_and(|target| workspace.pane_views().contains(&target.view));
        match command {
            Command::Escape if self.search.is_some() => Some(Offer::As("Stop searching")),
            UNDO if target.is_some() && self.last_carry.is_latest(workspace) => Some(LastCarry::OFFER),
            Command::Browse(
                BrowseCommand::Duplicates | BrowseCommand::Copies | BrowseCommand::EditCopies,
            ) => Offer::when(target.is_some()),
            Command::Browse(BrowseCommand::Plot) => Offer::when(is_in_a_pane()),
            NEXT_FILE if self.changeset.is_some() && is_in_a_pane() => {
                Some(Offer::As("Back to the changed files"))
            }
            Command::Pair(_) if is_in_a_pane() => Some(Offer::Unlisted),
            _ => None,
        }
    }

    fn command(&mut self, command: Command, target: Option<Target>, cx: &mut Context<'_>) {
        match (command, target) {
            (Command::Escape, _) => {
                self.search = None;
                cx.say("Stopped searching");
            }
            (Command::Browse(BrowseCommand::Duplicates), Some(target)) => self.show_duplicates(target, cx),
            (Command::Browse(BrowseCommand::Copies), Some(target)) => self.search_copies(target, cx),
            (Command::Browse(BrowseCommand::EditCopies), Some(target)) => self.edit_copies(target, cx),
            (UNDO, _) => self.last_carry.undo(cx),
            (Command::Browse(BrowseCommand::Plot), Some(target)) => {
                pair::plot_against_itself(target.document, cx)
            }
            (NEXT_FILE, _) if let Some(changeset) = &self.changeset => cx.push_screen(changeset.clone()),
            _ => {
                let copies = cx.hint(Command::Browse(BrowseCommand::Copies));
                cx.say(format!("This needs two texts side by side; {copies} looks for copies"));
            }
        }
    }

    fn intent(&mut self, intent: Intent, cx: &mut Context<'_>) -> Option<Intent> {
        let (documents, borrowed) = match intent {
            Intent::Compare { copy, own } => ([copy, own], vec![copy]),
            Intent::CompareCopies(copies) => (copies, copies.into()),
            other => return Some(other),
        };
        pair::open(Plan { borrowed, ..Plan::versions(documents) }, cx);
        None
    }

    fn when_quiet(&mut self, _: Option<Target>, cx: &mut Context<'_>) {
        let Some(findings) = RunningSearch::take_from(&mut self.search, cx) else { return };
        if !findings.report.has_nothing_to_show() {
            // The list comes first even for one group: keys typed meanwhile must not land in some other file.
            cx.ui.message = None;
            cx.ask(Intent::Leave);
            self.show_list(findings, false, cx);
        } else if findings.search.focus.is_some() {
            cx.say(format!("No copies of this code in {}", counted(findings.report.files, "file")));
        } else {
            cx.say(findings.report.summary());
        }
    }
}

impl Browser {
    /// `undula --dups`.
    pub fn show_report(&mut self, Duplicates { search, report }: Duplicates, cx: &mut Context<'_>) {
        self.show_list(Findings::of_files_on_disk(search, report, cx.workspace), true, cx);
    }

    /// `undula --diff`, of two folders.
    pub fn show_changeset(&mut self, changeset: Held<Changeset>, cx: &mut Context<'_>) {
        cx.push_screen(self.changeset.insert(changeset).clone());
    }

    fn show_list(&mut self, findings: Findings, stands_alone: bool, cx: &mut Context<'_>) {
        let list = List::new(findings, stands_alone, self.last_carry.clone());
        if list.borrow().is_of_whole_project() {
            self.project_list = Some(list.clone());
        }
        cx.push_screen(list);
    }

    fn show_duplicates(&mut self, target: Target, cx: &mut Context<'_>) {
        let Some(list) = self.project_list.clone() else {
            let folder = cx.workspace.project_folder(Some(target.document));
            cx.say(format!("Searching {} for duplicates…", printable_path(&folder)));
            match Search::in_project(folder) {
                Ok(search) => self.search = Some(RunningSearch::start(search, cx)),
                Err(cause) => cx.fail(cause),
            }
            return;
        };
        // If the list is under the screens on show, it closes with them first.
        cx.ask(Intent::Leave);
        cx.push_screen(list);
    }

    fn edit_copies(&self, target: Target, cx: &mut Context<'_>) {
        let line = cx.workspace[target.document].text().byte_to_line(cx.workspace[target.view].cursor());
        let place = EditedPlace { document: target.document, line, before: None, search: None };
        let last_carry = self.last_carry.clone();
        cx.ask(Intent::CheckCommit(target.document));
        cx.when_loaded(
            target.document,
            |_| false,
            Step::Run(Box::new(|cx| copies::of_edit(place, last_carry, cx))),
        );
    }

    fn search_copies(&mut self, target: Target, cx: &mut Context<'_>) {
        let document = &cx.workspace[target.document];
        let Some(path) = document.path().map(Into::into) else {
            return cx.fail("Give this buffer a name first, by saving it");
        };
        let of_project = match Search::in_project(cx.workspace.project_folder(Some(target.document))) {
            Ok(search) => search,
            Err(cause) => return cx.fail(cause),
        };
        let mut search = Search {
            unsaved: vec![(path, document.text().to_string())],
            focus: Some(cx.workspace[target.view].primary().lines(document.text())),
            ..of_project
        };
        search.options.min_tokens = MIN_TOKENS_OF_ONE_PLACE;
        cx.say(format!("Searching {} for copies…", printable_path(&search.paths[0])));
        self.search = Some(RunningSearch::start(search, cx));
    }
}

/// What a search has found before the editor starts. The browser can repeat the search.
pub struct Duplicates {
    pub search: Search,
    pub report: Report,
}

/// `undula --diff`, of two files.
pub fn compare_files(files: FilePair, ignores_spacing: bool, cx: &mut Context<'_>) {
    loading::load_both(files, cx, move |cx, loaded| {
        let mut plan = Plan::versions(loaded.documents);
        plan.criteria.ignores_spacing = ignores_spacing;
        plan.stands_alone = true;
        pair::open(plan, cx);
    });
}
