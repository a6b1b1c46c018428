//! Replaces the listed matches, and undoes that.
//!
//! The files are opened and edited like any others, and nothing is written until the user saves. So every change can
//! be looked at and undone, and has a journal.

use std::cell::RefCell;
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use super::results::{LeftOut, Results, describe};
use crate::editor::ui::command::{EditCommand, FileCommand};
use crate::editor::ui::dialog::Question;
use crate::editor::ui::{Command, Context, Intent, Subject};
use crate::editor::workspace::DocumentId;
use crate::text::journal::TextHash;
use crate::text::{Edit, Travel, counted};

/// Each file keeps its journal open, and many systems allow a program only 1,024 open files.
const MOST_FILES: usize = 500;

struct FileEdit {
    path: PathBuf,
    hash: TextHash,
    replacements: Vec<(Range<usize>, String)>,
}

/// The documents that the last replace edited, each with the revision that it left.
#[derive(Clone, Default)]
pub struct Replaced(Rc<RefCell<Vec<(DocumentId, u64)>>>);

/// Asks, replaces, and then does `after`.
pub fn ask(
    results: &Results,
    left_out: &LeftOut,
    replaced: Replaced,
    after: impl FnOnce(&mut Context<'_>) + 'static,
    cx: &mut Context<'_>,
) {
    let mut edits = Vec::new();
    for file in &results.files {
        let wanted = file.hits.iter().filter(|hit| !left_out.has(file, hit));
        let replacements: Vec<_> =
            wanted.filter_map(|hit| Some((hit.range.clone(), hit.replacement.clone()?))).collect();
        if !replacements.is_empty() {
            edits.push(FileEdit { path: file.path.clone(), hash: file.hash, replacements });
        }
    }
    if edits.is_empty() {
        return cx.say("There is nothing to replace");
    }
    if results.is_cut_short || edits.len() > MOST_FILES {
        return cx.fail(format!(
            "That is too much to replace at once; narrow the search to {MOST_FILES} files and a whole list"
        ));
    }
    let matches = edits.iter().map(|edit| edit.replacements.len()).sum();
    let question = Question::new(format!("Replace {}?", describe(matches, edits.len())));
    cx.open_dialog(
        Subject::Nothing,
        question.choice('y', "yes", move |cx| {
            replace(edits, &replaced, cx);
            cx.then(Subject::Nothing, after);
        }),
    );
}

fn replace(edits: Vec<FileEdit>, replaced: &Replaced, cx: &mut Context<'_>) {
    replaced.0.take();
    let planned = edits.len();
    let matches = Rc::new(RefCell::new(0));
    for FileEdit { path, hash, replacements } in edits {
        let replaced = replaced.clone();
        let matches = Rc::clone(&matches);
        let edit_file = move |cx: &mut Context<'_>, id: DocumentId| {
            let document = &cx.workspace[id];
            if document.is_locked || TextHash::of(document.text()) != hash {
                return;
            }
            *matches.borrow_mut() += replacements.len();
            let edit = Edit::new(document.text(), replacements);
            let format = document.buffer.format();
            cx.workspace.edit_document(id, edit, None, format);
            replaced.0.borrow_mut().push((id, cx.workspace[id].last_edited()));
        };
        cx.ask(Intent::Load(path, Box::new(edit_file)));
    }
    let replaced = replaced.clone();
    cx.then(Subject::Nothing, move |cx| {
        let files = replaced.0.borrow().len();
        let done = format!("Replaced {}", describe(*matches.borrow(), files));
        if files < planned {
            return cx.fail(format!(
                "{done}. Left alone, as read-only or changed since the search: {}",
                counted(planned - files, "file")
            ));
        }
        let save_all = cx.hint(Command::File(FileCommand::SaveAll));
        let undo = cx.hint(Command::Edit(EditCommand::Undo));
        cx.say(format!("{done}; {save_all} saves all, and {undo} here takes it back"));
    });
}

/// A file that has been edited or closed since is left as it is.
pub fn undo(replaced: &Replaced, cx: &mut Context<'_>) {
    let all = replaced.0.take();
    if all.is_empty() {
        return cx.say("No replace across the project is there to undo");
    }
    let mut undone = 0;
    for &(id, revision) in &all {
        if cx.workspace.has_document(id) && cx.workspace[id].last_edited() == revision {
            undone += usize::from(cx.workspace.travel_document(id, Travel::Undo));
        }
    }
    let done = format!("Undid the replace in {}", counted(undone, "file"));
    if undone < all.len() {
        cx.fail(format!(
            "{done}. Left alone, as edited or closed since: {}",
            counted(all.len() - undone, "file")
        ));
    } else {
        cx.say(done);
    }
}

impl Replaced {
    pub fn can_be_undone(&self) -> bool {
        !self.0.borrow().is_empty()
    }
}
