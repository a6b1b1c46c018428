//! Offers back what earlier editors left unsaved. All the buffers of one editor are offered together.

mod replay;
mod restore;

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use foldhash::HashSet;
use replay::{Standing, Waiting};

use super::edit_many::job_size;
use crate::editor::ui::dialog::{Item, Picker, Question};
use crate::editor::ui::{Context, Progress, Subject};
use crate::editor::workspace::{DocumentId, Workspace, prose};
use crate::text::journal::{self, Orphan, Survey};
use crate::text::load::describe;
use crate::text::{printable_path, some_names};

/// How an offer has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    /// There was nothing to offer, or the user did not want it.
    Unchanged,
    Recovered,
}

type WhenAnswered = Box<dyn FnOnce(&mut Context<'_>, Answer)>;

/// Has the documents that were opened or renamed join the journal, and offers what old journals hold of their files.
/// With `is_start`, the editor has just been started, and what waits anywhere in the project is offered too.
pub fn claim(mut ids: Vec<DocumentId>, is_start: bool, cx: &mut Context<'_>) {
    ids.retain(|&id| cx.workspace.has_document(id) && !cx.workspace[id].is_locked);
    if cx.workspace.is_read_only || ids.is_empty() && !is_start {
        return;
    }
    if cx.workspace.recovery.folder().is_none() {
        return cx.say("No recovery after a crash: neither XDG_STATE_HOME nor HOME is set");
    }
    let mut survey = survey(cx);
    let mut wanted = HashSet::default();
    for id in ids {
        cx.workspace.track(id);
        let path = cx.workspace[id].real_path().map(Path::to_owned);
        if let Some(process) = path.as_ref().and_then(|path| survey.open_elsewhere.get(path)) {
            cx.fail(format!(
                "{} is already open in another undula (process {process})",
                cx.workspace[id].name()
            ));
        }
        wanted.insert(path);
    }
    let is_wanted = |orphan: &Orphan| {
        orphan.files.iter().any(|path| wanted.contains(path))
            || is_start && is_of_project(orphan, cx.workspace)
    };
    survey.orphans.retain(is_wanted);
    offer_among(survey.orphans, cx, Box::new(|_, _| {}));
}

/// Whether it has a file in the project that the editor was started in.
fn is_of_project(orphan: &Orphan, workspace: &Workspace) -> bool {
    let Some((_, first)) = workspace.documents().next() else { return false };
    // Someone who is writing a commit message or editing a pipe has not come to work on the project.
    if first.path().map_or(!first.is_untouched() || first.is_passed_on, prose::is_message) {
        return false;
    }
    let project = workspace.project_of(first.real_path());
    let real_project = project.canonicalize().unwrap_or_default();
    orphan.files.iter().any(|path| match path {
        // The home folder holds many projects, and is none of them.
        Some(path) => path.starts_with(&real_project) && workspace.project_of(Some(path)) == project,
        // Lost notes without a name are offered to someone who starts the editor with nothing.
        None => first.is_untouched(),
    })
}

/// Offers the old journals that have edits to any of the files. `then` does not run if the user stops the search.
pub fn offer(
    real_paths: &HashSet<PathBuf>,
    cx: &mut Context<'_>,
    then: impl FnOnce(&mut Context<'_>, Answer) + 'static,
) {
    let mut orphans = survey(cx).orphans;
    orphans.retain(|orphan| orphan.files.iter().flatten().any(|path| real_paths.contains(path)));
    offer_among(orphans, cx, Box::new(then));
}

fn survey(cx: &mut Context<'_>) -> Survey {
    let survey = cx.workspace.recovery.folder().map(journal::survey).unwrap_or_default();
    for path in &survey.unreadable {
        cx.fail(format!("{} holds unsaved edits that only a newer undula can read", printable_path(path)));
    }
    for (path, error) in &survey.failures {
        cx.fail(format!("Cannot look for unsaved edits in {}: {}", printable_path(path), describe(error)));
    }
    survey
}

fn offer_among(orphans: Vec<Orphan>, cx: &mut Context<'_>, then: WhenAnswered) {
    if orphans.is_empty() {
        return then(cx, Answer::Unchanged);
    }
    let limit = cx.workspace.settings.max_file_size;
    let size = job_size(orphans.iter().map(|orphan| orphan.files.len()).sum());
    let work = move |progress: &Progress| -> Vec<_> {
        orphans.into_iter().map(|orphan| Waiting::assess(orphan, limit, progress)).collect()
    };
    cx.compute(Subject::Nothing, "Looking for unsaved edits", size, work, move |cx, assessed| {
        let Some(assessed) = assessed else { return };
        let mut offers = Vec::new();
        let mut offered_files = HashSet::default();
        let mut older = 0;
        for waiting in assessed {
            match waiting {
                Err(error) => cx.fail(format!("Cannot read unsaved edits: {}", describe(&error))),
                Ok(waiting) if waiting.buffers.is_empty() => {}
                Ok(waiting) if waiting.files().all(|path| offered_files.contains(path)) => older += 1,
                Ok(waiting) => {
                    offered_files.extend(waiting.files().cloned());
                    offers.push(waiting);
                }
            }
        }
        let then = move |cx: &mut Context<'_>, answer| {
            if older > 0 && answer == Answer::Recovered {
                cx.say(format!("Recovered; {older} older set(s) of edits wait under 'Recover unsaved work'"));
            }
            then(cx, answer);
        };
        ask_in_turn(offers.into_iter(), Answer::Unchanged, Box::new(then), cx);
    });
}

fn ask_in_turn(
    mut offers: std::vec::IntoIter<Waiting>,
    so_far: Answer,
    then: WhenAnswered,
    cx: &mut Context<'_>,
) {
    let Some(waiting) = offers.next() else { return then(cx, so_far) };
    let text = question_about(&waiting, cx.workspace);
    let verb = if waiting.standings == [Standing::Superseded] { "show them" } else { "recover" };
    // Every choice needs these, and only one will run.
    let held = Rc::new(Cell::new(Some((waiting, offers, then))));
    let choice = move |act: fn(Waiting, &mut Context<'_>), answer| {
        let held = Rc::clone(&held);
        move |cx: &mut Context<'_>| {
            let Some((waiting, offers, then)) = held.take() else { return };
            act(waiting, cx);
            cx.then(Subject::Nothing, move |cx| ask_in_turn(offers, answer, then, cx));
        }
    };
    let put_off = |_: Waiting, _: &mut Context<'_>| {};
    // It asks twice, since the first key may have been meant for the text.
    let confirmation = Question::new("Discard the edits for good?")
        .choice('y', "yes", choice(restore::discard, so_far))
        .on_escape(choice(put_off, so_far));
    let question = Question::new(text)
        .choice('y', verb, choice(restore::restore, Answer::Recovered))
        .choice('d', "discard them", |cx| cx.open_dialog(Subject::Nothing, confirmation))
        .choice('n', "not now", choice(put_off, so_far))
        .on_escape(choice(put_off, so_far))
        .enter_takes_first()
        .escape_means("not now");
    cx.open_dialog(Subject::Nothing, question);
}

fn question_about(waiting: &Waiting, workspace: &Workspace) -> String {
    let names =
        some_names(waiting.buffers.iter().map(|buffer| shown_name(buffer.path.as_deref(), workspace)));
    let age = ago(waiting.orphan.age());
    let [standing] = waiting.standings[..] else {
        let has_changed = |standing: &&Standing| matches!(standing, Standing::Changed | Standing::Superseded);
        let changed = match waiting.standings.iter().filter(has_changed).count() {
            0 => String::new(),
            count => format!(" {count} of the files changed since."),
        };
        let count = waiting.buffers.len();
        return format!("{count} buffers have unsaved edits from {age}: {names}.{changed} Recover them?");
    };
    let ending = match standing {
        Standing::AsLeft => ". Recover them?",
        Standing::MayBeTorn => ", and may be damaged by a save that was cut short. Recover them?",
        Standing::Changed => ", and the file has changed since. Recover them?",
        Standing::Superseded => ", but the file has changed since, so they cannot be applied.",
    };
    format!("{names} has unsaved edits from {age}{ending}")
}

fn shown_name(path: Option<&Path>, workspace: &Workspace) -> String {
    path.map_or("[unnamed]".into(), |path| printable_path(&workspace.path_from_here(path)))
}

fn ago(age: Duration) -> String {
    // From two of a unit on, so that it is always a plural.
    for (seconds, unit) in [(86_400, "days"), (3600, "hours"), (60, "minutes")] {
        if age.as_secs() >= 2 * seconds {
            return format!("{} {unit} ago", age.as_secs() / seconds);
        }
    }
    "moments ago".into()
}

pub fn pick_recovery(cx: &mut Context<'_>) {
    let mut orphans = survey(cx).orphans;
    if orphans.is_empty() {
        return cx.say("No unsaved work is waiting");
    }
    let item = |orphan: &Orphan| {
        let names = some_names(orphan.files.iter().map(|path| shown_name(path.as_deref(), cx.workspace)));
        Item::new(names, ago(orphan.age()))
    };
    let items: Vec<_> = orphans.iter().map(item).collect();
    let picker = Picker::new("Recover", items, move |cx, index| {
        // This is what shows if they turn out to add nothing.
        cx.say("Nothing has been recovered");
        offer_among(vec![orphans.swap_remove(index)], cx, Box::new(|_, _| {}));
    });
    cx.open_dialog(Subject::Nothing, picker);
}

/// Ends the journal. Returns the names of the documents whose edits stay in it.
pub fn end_journal(workspace: &mut Workspace, has_quit: bool, may_be_saving: bool) -> Vec<String> {
    let mut kept = Vec::new();
    for document in workspace.documents_mut() {
        let is_given_up = has_quit && !document.is_passed_on;
        if document.buffer.is_modified() && !is_given_up {
            kept.push(document.name());
        } else if !may_be_saving {
            // During a save the records have to stay, since they are what finds the backup.
            document.file.discarded();
        }
    }
    // Nothing is promised that has not reached the disk.
    if !kept.is_empty() && !workspace.recovery.flusher()() {
        kept.clear();
    }
    workspace.recovery.end();
    kept
}
