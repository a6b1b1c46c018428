//! Gets the two documents that a pair is to show.

use std::path::PathBuf;

use ropey::Rope;

use crate::editor::ui::{Context, Intent};
use crate::editor::workspace::{Document, DocumentId, Workspace};
use crate::text::{Buffer, Format};

/// One side of a comparison.
#[derive(Clone)]
pub enum Comparand {
    File(PathBuf),
    /// Text that it makes no sense to save, such as a command's output or git's copy of an old version.
    Fixed {
        title: String,
        text: Rope,
        format: Format,
    },
    /// A file that git has made for the comparison, whose path would tell the user nothing.
    Copy {
        title: String,
        path: PathBuf,
        is_locked: bool,
    },
    /// The missing side of a file that was added or removed, where there is no place to give it to.
    Nothing,
}

pub type FilePair = [Comparand; 2];

pub struct LoadedPair {
    pub documents: [DocumentId; 2],
    /// Those that were not open before.
    pub borrowed: Vec<DocumentId>,
}

/// If a side cannot be had, the user is told and `then` does not run.
pub fn load_both(
    [left, right]: FilePair,
    cx: &mut Context<'_>,
    then: impl FnOnce(&mut Context<'_>, LoadedPair) + 'static,
) {
    let were_open = cx.workspace.document_ids();
    load(left, cx, move |cx, left| {
        load(right, cx, move |cx, right| {
            if !cx.workspace.has_document(left) {
                return;
            }
            share_language([left, right], cx.workspace);
            prepare_if_missing(left, right, cx);
            prepare_if_missing(right, left, cx);
            let borrowed = [left, right].into_iter().filter(|id| !were_open.contains(id)).collect();
            then(cx, LoadedPair { documents: [left, right], borrowed });
        });
    });
}

fn load(
    comparand: Comparand,
    cx: &mut Context<'_>,
    then: impl FnOnce(&mut Context<'_>, DocumentId) + 'static,
) {
    let mut document = match comparand {
        Comparand::File(path) => return cx.ask(Intent::Load(path, Box::new(then))),
        Comparand::Copy { title, path, is_locked } => {
            let name = move |cx: &mut Context<'_>, id: DocumentId| {
                cx.workspace[id].is_locked |= is_locked;
                cx.workspace[id].alias = Some(title);
                then(cx, id);
            };
            return cx.ask(Intent::Load(path, Box::new(name)));
        }
        Comparand::Fixed { title, text, format } => Document::titled(title, text, format),
        Comparand::Nothing => Document::titled("[no file]", Rope::new(), Format::default()),
    };
    document.is_locked = true;
    let id = cx.workspace.add_document(document);
    then(cx, id);
}

/// A file that does not exist yet would be saved as the other side is.
fn prepare_if_missing(own: DocumentId, other: DocumentId, cx: &mut Context<'_>) {
    let document = &cx.workspace[own];
    let is_unused = document.revision() == 0 && document.text().len_bytes() == 0;
    if is_unused && document.path().is_some() && document.file.disk().is_none() {
        cx.workspace[own].buffer = Buffer::new(Rope::new(), cx.workspace[other].buffer.format());
        // Opening has called it a new file, which would mislead beside one that was removed.
        cx.ui.message.take_if(|message| !message.is_error);
    }
}

/// A side without a name is coloured like the other.
fn share_language(documents: [DocumentId; 2], workspace: &mut Workspace) {
    for (own, other) in [(documents[0], documents[1]), (documents[1], documents[0])] {
        if workspace[own].path().is_none() && workspace[other].path().is_some() {
            let language = workspace[other].language();
            workspace[own].set_language(language);
        }
    }
}

/// Closes those of the documents that were never edited and that no view shows.
pub fn give_back(borrowed: &[DocumentId], workspace: &mut Workspace) {
    for &id in borrowed {
        if workspace.has_document(id) && workspace[id].last_edited() == 0 && workspace.views_of(id).is_empty()
        {
            workspace.close_document(id);
        }
    }
}
