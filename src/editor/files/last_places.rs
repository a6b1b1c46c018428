//! Opens a file with the cursor where it was when the file was last closed.

use std::path::Path;

use crate::editor::ui::Context;
use crate::editor::workspace::{Document, DocumentId, Workspace, prose};
use crate::text::places::{self, LastPlace};
use crate::text::{RopeExt, Selection};

fn list_in_use(workspace: &Workspace) -> Option<&Path> {
    workspace.places_file.as_deref().filter(|_| workspace.settings.remember_place)
}

/// A program that asks for a message uses the same name for every one.
fn has_a_lasting_place(document: &Document) -> bool {
    document.alias.is_none()
        && !document.is_loading()
        && document.path().is_some_and(|path| !prose::is_message(path))
}

pub fn remember(ids: &[DocumentId], workspace: &Workspace) {
    let Some(list) = list_in_use(workspace) else { return };
    let in_panes = workspace.pane_views();
    let mut found = Vec::new();
    for &id in ids.iter().filter(|&&id| has_a_lasting_place(&workspace[id])) {
        let views = workspace.views_of(id).into_iter().filter(|&view| !workspace[view].is_reserved);
        if let (Some(path), Some(view)) =
            (workspace[id].real_path(), views.max_by_key(|view| in_panes.contains(view)))
        {
            let (line, column) = workspace[id].text().line_and_column(workspace[view].cursor());
            found.push((path, LastPlace { line, column }));
        }
    }
    let _ = places::remember(list, &found);
}

/// Files whose last place has yet to arrive. Unlike a place that the user names, it holds no key back.
#[derive(Default)]
pub struct Returns {
    waiting: Vec<(DocumentId, LastPlace)>,
}

impl Returns {
    /// For a document that has just been opened and is about to be shown.
    pub fn plan(&mut self, id: DocumentId, workspace: &Workspace) {
        if let (Some(list), Some(path)) = (list_in_use(workspace), workspace[id].real_path()) {
            self.waiting.extend(places::recall(list, path).map(|place| (id, place)));
        }
    }

    pub fn catch_up(&mut self, cx: &mut Context<'_>) {
        self.waiting.retain(|&(id, place)| {
            if !cx.workspace.has_document(id) {
                return false;
            }
            let document = &cx.workspace[id];
            let has_arrived = !document.is_loading() || document.text().len_lines() > place.line + 1;
            if !has_arrived || cx.workspace.views_of(id).is_empty() {
                return true;
            }
            let at = document.text().position(place.line, place.column);
            for view in cx.workspace.views_of(id) {
                // Someone who has moved meanwhile has found a place of their own.
                if cx.workspace[view].selections == Selection::at(0).into() && cx.workspace[view].top == 0 {
                    cx.workspace[view].jump_to(Selection::at(at));
                }
            }
            false
        });
    }
}
