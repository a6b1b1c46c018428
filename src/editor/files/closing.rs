//! Closing a document and quitting. Nothing is thrown away until every question has its answer.

use std::rc::Rc;

use super::save::{AfterSave, save};
use crate::editor::ui::dialog::Question;
use crate::editor::ui::{Context, Intent};
use crate::editor::workspace::DocumentId;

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
    let close_now = move |cx: &mut Context<'_>| cx.workspace.close_document(id);
    if cx.workspace[id].buffer.is_modified() {
        ask_to_save(id, Rc::new(close_now), close_now, cx);
    } else {
        close_now(cx);
    }
}

/// Asks about the `focused` document first.
pub fn quit(focused: Option<DocumentId>, cx: &mut Context<'_>) {
    let mut undecided = cx.workspace.document_ids();
    undecided.sort_by_key(|&id| Some(id) != focused);
    quit_after_asking(undecided, cx);
}

fn quit_after_asking(mut undecided: Vec<DocumentId>, cx: &mut Context<'_>) {
    undecided.retain(|&id| cx.workspace.has_document(id) && cx.workspace[id].buffer.is_modified());
    if undecided.is_empty() {
        return quit_now(cx);
    }
    let id = undecided.remove(0);
    let go_on = move |cx: &mut Context<'_>| quit_after_asking(undecided.clone(), cx);
    ask_to_save(id, Rc::new(go_on.clone()), go_on, cx);
}

fn quit_now(cx: &mut Context<'_>) {
    for journal in cx.workspace.documents_mut().filter_map(|document| document.journal.take()) {
        journal.discard();
    }
    cx.ui.has_quit = true;
}
