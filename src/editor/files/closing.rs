//! Saving several documents, closing one, and quitting. Nothing is thrown away until every question has its answer.

use std::rc::Rc;

use super::last_places;
use super::save::{AfterSave, save};
use crate::editor::ui::dialog::Question;
use crate::editor::ui::{Context, Intent, Step, Subject};
use crate::editor::workspace::{DocumentId, Stage, Workspace};
use crate::text::{counted, encode_all};

/// More names than this would push the question off its row.
const MOST_NAMES: usize = 3;

fn unsaved(ids: &[DocumentId], workspace: &Workspace) -> Vec<DocumentId> {
    let is_unsaved = |&id: &DocumentId| {
        // Piped text that is passed on needs no file.
        workspace.has_document(id)
            && workspace[id].buffer.is_modified()
            && (workspace[id].outlet.is_none() || workspace[id].path.is_some())
    };
    ids.iter().copied().filter(is_unsaved).collect()
}

/// Shows the document and asks whether to save it. `saved` or `forsaken` follows.
fn ask_to_save(
    id: DocumentId,
    saved: AfterSave,
    forsaken: impl FnOnce(&mut Context<'_>) + 'static,
    cx: &mut Context<'_>,
) {
    cx.ask(Intent::Focus(id, None));
    let question = Question::new(format!("{} has unsaved changes. Save them?", cx.workspace[id].name()))
        .choice('y', "yes", move |cx| save(id, saved, cx))
        .choice('n', "no", forsaken);
    cx.open_dialog(id, question);
}

pub fn close(id: DocumentId, cx: &mut Context<'_>) {
    let close_now = move |cx: &mut Context<'_>| {
        last_places::remember(&[id], cx.workspace);
        cx.workspace.close_document(id);
    };
    if cx.workspace[id].buffer.is_modified() {
        ask_to_save(id, Rc::new(close_now), close_now, cx);
    } else {
        close_now(cx);
    }
}

pub fn save_all(cx: &mut Context<'_>) {
    let ids = unsaved(&cx.workspace.document_ids(), cx.workspace);
    let news = if ids.is_empty() {
        "Nothing is unsaved".into()
    } else {
        format!("Saved {}", counted(ids.len(), "file"))
    };
    save_each(&ids, Rc::new(move |cx| cx.say(&news)), cx);
}

/// A save that fails or is called off ends the round, and `after` does not run.
fn save_each(ids: &[DocumentId], after: AfterSave, cx: &mut Context<'_>) {
    let remaining = unsaved(ids, cx.workspace);
    let Some(&id) = remaining.first() else { return after(cx) };
    if cx.workspace[id].path.is_none() {
        // It is about to be asked for a name, so it had better be on show.
        cx.ask(Intent::Focus(id, None));
    }
    save(id, Rc::new(move |cx| save_each(&remaining[1..], Rc::clone(&after), cx)), cx);
}

/// However many documents are unsaved, it asks one question. The `focused` one is named first.
pub fn quit(focused: Option<DocumentId>, cx: &mut Context<'_>) {
    let mut ids = unsaved(&cx.workspace.document_ids(), cx.workspace);
    if ids.len() < 2 {
        return quit_after_asking_each(&ids, cx);
    }
    ids.sort_by_key(|&id| Some(id) != focused);
    let mut names: Vec<_> = ids.iter().take(MOST_NAMES).map(|&id| cx.workspace[id].name()).collect();
    if ids.len() > MOST_NAMES {
        names.push(format!("{} more", ids.len() - MOST_NAMES));
    }
    let to_review = ids.clone();
    let question = Question::new(format!(
        "{} buffers have unsaved changes: {}. Save them?",
        ids.len(),
        names.join(", ")
    ))
    .choice('y', "save all", move |cx| save_each(&ids, Rc::new(quit_unless_input_is_coming), cx))
    .choice('n', "discard all", quit_unless_input_is_coming)
    .choice('r', "review each", move |cx| quit_after_asking_each(&to_review, cx));
    cx.open_dialog(Subject::Nothing, question);
}

fn quit_after_asking_each(ids: &[DocumentId], cx: &mut Context<'_>) {
    let undecided = unsaved(ids, cx.workspace);
    let Some(&id) = undecided.first() else { return quit_unless_input_is_coming(cx) };
    let go_on = move |cx: &mut Context<'_>| quit_after_asking_each(&undecided[1..], cx);
    ask_to_save(id, Rc::new(go_on.clone()), go_on, cx);
}

/// The next program in a pipeline must not get half of its input without the user knowing.
fn quit_unless_input_is_coming(cx: &mut Context<'_>) {
    let is_cut_short =
        |&id: &DocumentId| cx.workspace[id].outlet.is_some() && cx.workspace[id].stage == Stage::Streaming;
    let Some(id) = cx.workspace.document_ids().into_iter().find(is_cut_short) else { return quit_now(cx) };
    let question = Question::new("Input is still coming.")
        .choice('w', "wait for the rest, and pass on all", move |cx| {
            cx.when_loaded(id, |_| false, Step::Run(Box::new(quit_now)))
        })
        .choice('p', "pass on what has come", quit_now)
        .enter_takes_first();
    cx.open_dialog(id, question);
}

fn quit_now(cx: &mut Context<'_>) {
    last_places::remember(&cx.workspace.document_ids(), cx.workspace);
    for document in cx.workspace.documents_mut() {
        if let Some(outlet) = &document.outlet {
            let text = document.colour_codes.put_back(document.text());
            outlet.set(Some(encode_all(&text, document.buffer.format())));
        }
        if let Some(journal) = document.journal.take() {
            journal.discard();
        }
    }
    cx.ui.has_quit = true;
}
