//! Saves many documents in one job, and then lists those that it could not.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use foldhash::HashMap;

use super::edit_many::BYTES_A_FILE;
use super::save::{self, AfterSave, Outcome, Parcel, conflicts_left};
use crate::editor::ui::dialog::{Item, Picker};
use crate::editor::ui::{Context, Intent, Progress, Subject};
use crate::editor::workspace::{DocumentId, Workspace};
use crate::platform;
use crate::text::counted;
use crate::text::save::SaveError;

/// A save mostly waits for the disk, which syncs several files about as fast as one.
const THREADS: usize = 8;

pub fn unsaved(ids: &[DocumentId], workspace: &Workspace) -> Vec<DocumentId> {
    let is_unsaved = |&id: &DocumentId| {
        // Text that is passed on needs no file.
        workspace.has_document(id)
            && workspace[id].buffer.is_modified()
            && (!workspace[id].is_passed_on || workspace[id].path().is_some())
    };
    ids.iter().copied().filter(is_unsaved).collect()
}

pub fn save_all(cx: &mut Context<'_>) {
    let ids = unsaved(&cx.workspace.document_ids(), cx.workspace);
    if ids.is_empty() {
        return cx.say("Nothing is unsaved");
    }
    save_each(ids, save::then_nothing(), cx);
}

/// `after` runs once every one of the documents has been saved.
pub fn save_each(ids: Vec<DocumentId>, after: AfterSave, cx: &mut Context<'_>) {
    let (ready, mut left): (Vec<_>, Vec<_>) = unsaved(&ids, cx.workspace)
        .into_iter()
        .partition(|&id| cx.workspace[id].path().is_some() && !cx.workspace[id].is_locked);
    let parcels: Vec<_> = ready.into_iter().filter_map(|id| Parcel::for_own_file(id, cx.workspace)).collect();
    let size = parcels.iter().map(weight).fold(0, usize::saturating_add);
    let flush_journal = cx.workspace.recovery.flusher();
    let work = move |progress: &Progress| {
        flush_journal();
        (deliver_all(parcels, progress), progress.is_stopped())
    };
    cx.foreground(Subject::Nothing, "Saving", Some(size), work, move |cx, (outcomes, was_stopped)| {
        let mut errors = BTreeMap::new();
        for (parcel, outcome) in outcomes {
            match outcome {
                Ok(version) => cx.workspace.note_saved(parcel.id, &parcel.path, version),
                Err(error) => {
                    left.push(parcel.id);
                    errors.insert(parcel.id, error);
                }
            }
        }
        left.sort();
        let saved = format!("Saved {}", counted(ids.len() - unsaved(&ids, cx.workspace).len(), "file"));
        if left.is_empty() {
            cx.say(saved + &conflicts_left(&ids, cx.workspace));
            return after(cx);
        }
        if was_stopped {
            return cx.fail(format!("{saved}, and stopped with {} left", left.len()));
        }
        let go_on: AfterSave = Rc::new(move |cx| save_each(ids.clone(), Rc::clone(&after), cx));
        if errors.is_empty() {
            return save_alone(left[0], go_on, cx);
        }
        let items: Vec<_> =
            left.iter().map(|&id| left_over(cx.workspace[id].name(), errors.get(&id))).collect();
        let title = format!("{saved}; {} not saved", left.len());
        let picker = Picker::new(title, items, move |cx, index| save_alone(left[index], go_on, cx));
        cx.open_dialog(Subject::Nothing, picker);
    });
}

/// That asks for a name or offers the ways out, so the document had better be on show.
fn save_alone(id: DocumentId, after: AfterSave, cx: &mut Context<'_>) {
    cx.ask(Intent::Focus(id, None));
    cx.then(id, move |cx| save::save(id, after, cx));
}

/// Why a document is left, and what choosing it will offer.
fn left_over(name: String, error: Option<&SaveError>) -> Item {
    let Some(error) = error else { return Item::new(name, "Enter: give it a name") };
    let choices = match error {
        SaveError::Changed => "reload, compare or overwrite",
        SaveError::ReadOnly => "overwrite, or save elsewhere",
        SaveError::Unencodable { .. } => "save as UTF-8",
        SaveError::MissingFolder(_) => "create it",
        _ => "try again, or save elsewhere",
    };
    Item::new(format!("{name}: {error}"), format!("Enter: {choices}"))
}

fn weight(parcel: &Parcel) -> usize {
    BYTES_A_FILE + parcel.text.len_bytes()
}

fn deliver_all(parcels: Vec<Parcel>, progress: &Progress) -> Vec<(Parcel, Outcome)> {
    // Hard links to one file are written in place, so they must be saved one after the other.
    let mut by_file = HashMap::<_, Vec<Parcel>>::default();
    for parcel in parcels {
        let key = parcel.path.metadata().ok().map(|metadata| platform::file_key(&parcel.path, &metadata));
        by_file.entry(key).or_default().push(parcel);
    }
    let threads = THREADS.min(by_file.len());
    let waiting = Mutex::new(by_file.into_values());
    let outcomes = Mutex::new(Vec::new());
    let done = AtomicUsize::new(0);
    let next = || waiting.lock().ok()?.next();
    let work = || {
        for parcel in std::iter::from_fn(next).flatten() {
            let go_on = |written: usize| progress.reach(done.load(Ordering::Relaxed).saturating_add(written));
            let outcome = if go_on(0) {
                parcel.deliver(&go_on, |save| save.run())
            } else {
                Err(save::stopped().into())
            };
            done.fetch_add(weight(&parcel), Ordering::Relaxed);
            if let Ok(mut outcomes) = outcomes.lock() {
                outcomes.push((parcel, outcome));
            }
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..threads {
            // Where the system grants fewer threads, those that there are do it all.
            let _ = std::thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    outcomes.into_inner().unwrap_or_default()
}
