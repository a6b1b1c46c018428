//! Which documents are open, and which pane shows which.

use super::dialog::{Item, Picker};
use super::document::{Document, DocumentId};
use super::panes::{Panes, Split};
use super::view::{View, ViewId};
use super::{Editor, browser};

impl Editor {
    pub(super) fn add_document(&mut self, document: Document) -> DocumentId {
        self.next_id += 1;
        self.documents.insert(DocumentId(self.next_id), document);
        DocumentId(self.next_id)
    }

    pub(super) fn add_view(&mut self, view: View) -> ViewId {
        self.next_id += 1;
        self.views.insert(ViewId(self.next_id), view);
        ViewId(self.next_id)
    }

    /// Shows a document in the focused pane, where the user left it.
    pub(super) fn show(&mut self, id: DocumentId) {
        browser::leave(self);
        let previous = self.view().document;
        if previous == id {
            return;
        }
        self.pane = self.put_in_pane(self.pane, id);
        self.marking = false;
        let is_on_show = self.panes.views().iter().any(|view| self.views[view].document == previous);
        if self.documents[&previous].is_untouched() && !is_on_show {
            self.drop_document(previous);
        }
        self.arrange();
    }

    /// Returns the view that takes the place of `pane`.
    fn put_in_pane(&mut self, pane: ViewId, id: DocumentId) -> ViewId {
        let on_show = self.panes.views();
        let resting =
            self.views.iter().rfind(|(view, state)| state.document == id && !on_show.contains(view));
        let view = resting.map(|(&view, _)| view).unwrap_or_else(|| self.add_view(View::new(id)));
        self.panes.replace(pane, Panes::One(view));
        view
    }

    /// Closes a document, saved or not. Panes that showed it show a neighbour.
    pub(super) fn drop_document(&mut self, id: DocumentId) {
        browser::forget(self, id);
        if let Some(journal) = self.documents.remove(&id).and_then(|document| document.journal) {
            journal.discard();
        }
        for pane in self.panes.views() {
            if self.views[&pane].document == id {
                let neighbour = self.documents.range(..id).next_back().or(self.documents.first_key_value());
                let neighbour =
                    neighbour.map(|(&id, _)| id).unwrap_or_else(|| self.add_document(Document::empty()));
                let view = self.put_in_pane(pane, neighbour);
                self.pane = if self.pane == pane { view } else { self.pane };
            }
        }
        self.views.retain(|_, view| view.document != id);
        self.arrange();
    }

    pub(super) fn new_buffer(&mut self) {
        let id = self.add_document(Document::empty());
        self.show(id);
    }

    pub(super) fn show_neighbour(&mut self, forward: bool) {
        let (all, current): (Vec<_>, _) = (self.documents.keys().copied().collect(), self.view().document);
        match neighbour(&all, current, forward) {
            Some(id) => self.show(id),
            None => self.say("No other buffer is open"),
        }
    }

    pub(super) fn pick_buffer(&mut self) {
        let ids: Vec<_> = self.documents.keys().copied().collect();
        let item = |document: &Document| {
            Item::new(document.name(), if document.buffer.is_modified() { "modified" } else { "" })
        };
        let items: Vec<_> = self.documents.values().map(item).collect();
        self.open_dialog(Picker::new("Buffer", items, move |editor, index| {
            if editor.documents.contains_key(&ids[index]) {
                editor.show(ids[index]);
            }
        }));
    }

    pub(super) fn split_pane(&mut self, split: Split) {
        browser::leave(self);
        let area = self.view().area;
        if if split == Split::Stacked { area.rows < 3 } else { area.cols < 16 } {
            return self.fail("This pane is too small to split");
        }
        let view = self.add_view(self.view().clone());
        self.panes.replace(self.pane, Panes::Two(split, Box::new([Panes::One(self.pane), Panes::One(view)])));
        self.pane = view;
        self.arrange();
    }

    pub(super) fn focus_next_pane(&mut self) {
        browser::leave(self);
        match neighbour(&self.panes.views(), self.pane, true) {
            Some(view) => self.pane = view,
            None => {
                self.say(format!("There is only one pane; {} splits it", self.keymap.hint("split-right")))
            }
        }
    }

    pub(super) fn close_pane(&mut self) {
        browser::leave(self);
        let Some(next) = neighbour(&self.panes.views(), self.pane, false) else {
            return self.say("There is only one pane");
        };
        let (closed, document) = (std::mem::replace(&mut self.pane, next), self.view().document);
        self.panes.remove(closed);
        if self.views[&closed].document == document {
            self.views.remove(&closed);
        }
        self.arrange();
    }
}

/// The item after or before `current`, round the ends, if there is another.
fn neighbour<T: Copy + PartialEq>(all: &[T], current: T, forward: bool) -> Option<T> {
    let index = all.iter().position(|&item| item == current).filter(|_| all.len() > 1)?;
    Some(all[(index + if forward { 1 } else { all.len() - 1 }) % all.len()])
}
