//! Closing a document, and quitting. Nothing is thrown away until every question has its answer.

use std::io::{self, ErrorKind};
use std::rc::Rc;

use super::last_places;
use super::save::{AfterSave, ask_save_as, save};
use super::save_all::{save_each, unsaved};
use crate::editor::ui::dialog::Question;
use crate::editor::ui::{Context, Intent, Step, Subject};
use crate::editor::workspace::{DocumentId, Stage, Workspace};
use crate::text::load::describe;
use crate::text::{encode_all, some_names};

/// The exit status that makes git give up a commit or a rebase.
const ABORTED: u8 = 1;
const OUTPUT_FAILED: u8 = 2;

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

/// However many documents are unsaved, it asks one question. The `focused` one is named first.
pub fn quit(focused: Option<DocumentId>, cx: &mut Context<'_>) {
    let mut ids = unsaved(&cx.workspace.document_ids(), cx.workspace);
    if ids.len() < 2 {
        return quit_after_asking_each(&ids, cx);
    }
    ids.sort_by_key(|&id| Some(id) != focused);
    let names = some_names(ids.iter().map(|&id| cx.workspace[id].name()));
    let to_review = ids.clone();
    let question = Question::new(format!("{} buffers have unsaved changes: {names}. Save them?", ids.len()))
        .choice('y', "save all", move |cx| save_each(ids, Rc::new(quit_unless_input_is_coming), cx))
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
    let is_cut_short = |&id: &DocumentId| cx.workspace[id].stage == Stage::Streaming;
    let Some(id) = passed_on(cx.workspace).filter(is_cut_short) else { return quit_now(cx) };
    let question = Question::new("Input is still coming.")
        .reworded(move |workspace| {
            (workspace[id].stage == Stage::Whole).then_some("All the input has come now.")
        })
        .choice('w', "wait for the rest, and pass on all", move |cx| {
            cx.when_loaded(id, |_| false, Step::Run(Box::new(quit_now)))
        })
        .choice('p', "pass on what has come", quit_now)
        .enter_takes_first();
    cx.open_dialog(id, question);
}

/// The journal stays until the program ends, since the text may yet have to be passed on.
fn quit_now(cx: &mut Context<'_>) {
    last_places::remember(&cx.workspace.document_ids(), cx.workspace);
    cx.ui.has_quit = true;
}

pub fn abort(cx: &mut Context<'_>) {
    if let Some(id) = passed_on(cx.workspace) {
        cx.workspace[id].is_passed_on = false;
    }
    cx.ui.exit_status = ABORTED;
    quit_now(cx);
}

fn passed_on(workspace: &Workspace) -> Option<DocumentId> {
    workspace.documents().find(|(_, document)| document.is_passed_on).map(|(id, _)| id)
}

/// What the next program in the pipeline is to get.
pub fn output(workspace: &Workspace) -> Option<Vec<u8>> {
    let document = &workspace[passed_on(workspace)?];
    // The write may block for as long as the next program likes.
    workspace.recovery.flusher()();
    Some(encode_all(&document.colour_codes.put_back(document.text()), document.buffer.format()))
}

/// A failure takes the quitting back, so that the text can be saved under a name.
pub fn output_written(outcome: io::Result<()>, cx: &mut Context<'_>) {
    let Some(id) = passed_on(cx.workspace) else { return };
    let document = &mut cx.workspace[id];
    // Even after a failure some of it may have been written, so it cannot be tried again.
    document.is_passed_on = false;
    let Err(error) = outcome else { return };
    // A reader that has seen enough, such as `head`, is no error. But it must not take the user's edits with it.
    if error.kind() == ErrorKind::BrokenPipe && !document.buffer.is_modified() {
        return;
    }
    if document.path().is_none() {
        document.file.stranded(&mut document.buffer);
        cx.workspace.track(id);
    }
    cx.ui.has_quit = false;
    cx.ui.exit_status = OUTPUT_FAILED;
    let question = Question::new(format!("Cannot pass the text on: {}.", describe(&error)))
        .choice('s', "save it under a name", move |cx| ask_save_as(id, Rc::new(quit_now), cx))
        .enter_takes_first()
        .escape_means("go on editing");
    cx.ask(Intent::Focus(id, None));
    cx.open_dialog(id, question);
}
