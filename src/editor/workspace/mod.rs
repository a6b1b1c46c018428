//! The open documents, the views onto them, and how those views share the screen.
//!
//! Nothing here knows of keys, dialogs or the focus. There is no "current" document: every edit names the view or
//! the document that it changes, so it cannot land in another one.

mod area;
mod bookmarks;
pub mod brackets;
mod changes;
mod colour_codes;
mod colours;
mod document;
mod edits;
mod file;
mod habits;
mod highlight;
mod ids;
mod indent_unit;
mod journaling;
pub mod language;
pub mod layout;
mod matches;
mod panes;
mod place;
pub mod prose;
mod settings;
mod view;
mod window;

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};
use std::path::{Path, PathBuf};

pub use area::Area;
pub use bookmarks::Bookmark;
pub use changes::{Changes, Compared, Mark};
pub use colour_codes::{CodeReader, ColourCode};
pub use document::{Document, Stage};
pub use edits::{Draft, OnDisk};
pub use ids::{DocumentId, Target, ViewId};
pub use journaling::Recovery;
use layout::Layout;
pub use matches::Matches;
use panes::Panes;
pub use panes::Split;
pub use place::Place;
pub use settings::{MarksBase, SETTINGS, Settings};
pub use view::{Closer, View};
pub use window::{start_of_row, window_reach, window_request};

use crate::compare::WindowSearch;
use crate::screen::{ClusterWidths, WindowCause};
use crate::text::paths::follow_links;

pub struct Workspace {
    pub settings: Settings,
    /// Files open with their edits refused.
    pub is_read_only: bool,
    pub recovery: Recovery,
    /// Where the picker and the searches of the project start when no file says otherwise.
    pub current_folder: PathBuf,
    /// Where the cursor's last place in each file is kept.
    pub places_file: Option<PathBuf>,
    /// What the last search found, while it is marked in the text.
    pub matches: Option<Matches>,
    /// How the engine last chose a window.
    pub last_window_search: Option<WindowSearch>,
    documents: BTreeMap<DocumentId, Document>,
    /// A view that is in no pane keeps the user's place in a document that is out of sight.
    views: BTreeMap<ViewId, View>,
    panes: Panes,
    last_id: usize,
    /// The documents that have got a file since anyone last looked for old journals.
    unclaimed: Vec<DocumentId>,
    /// The documents that the last edit of many files changed, each with the revision that it left.
    edited_together: Vec<(DocumentId, u64)>,
    changes_to_files: u64,
    /// The documents that were last drawn without some of their colours.
    awaiting_colours: Vec<DocumentId>,
}

impl Workspace {
    /// Starts with one pane on one empty document, which gives way to the first file opened.
    pub fn new(settings: Settings, is_read_only: bool, recovery: Recovery) -> Self {
        let document = DocumentId(0);
        let view = ViewId(0);
        Self {
            settings,
            is_read_only,
            recovery,
            current_folder: ".".into(),
            places_file: None,
            matches: None,
            last_window_search: None,
            documents: [(document, Document::empty())].into(),
            views: [(view, View::new(document))].into(),
            panes: Panes::One(view),
            last_id: 0,
            unclaimed: Vec::new(),
            edited_together: Vec::new(),
            changes_to_files: 0,
            awaiting_colours: Vec::new(),
        }
    }

    /// In the order in which they were opened.
    pub fn documents(&self) -> impl Iterator<Item = (DocumentId, &Document)> + Clone {
        self.documents.iter().map(|(&id, document)| (id, document))
    }

    pub fn documents_mut(&mut self) -> impl Iterator<Item = &mut Document> {
        self.documents.values_mut()
    }

    pub fn document_ids(&self) -> Vec<DocumentId> {
        self.documents.keys().copied().collect()
    }

    /// Grows whenever the text that stands for some file changes, which puts what was found in it out of date.
    pub fn changes_to_files(&self) -> u64 {
        self.changes_to_files
    }

    pub fn has_document(&self, id: DocumentId) -> bool {
        self.documents.contains_key(&id)
    }

    pub fn has_view(&self, id: ViewId) -> bool {
        self.views.contains_key(&id)
    }

    /// The open document of the file at `path`, by whatever name it was opened.
    pub fn document_at(&self, path: &Path) -> Option<DocumentId> {
        let real_path = follow_links(path).ok()?;
        let (id, _) = self.documents().find(|(_, document)| document.real_path() == Some(&real_path))?;
        Some(id)
    }

    pub fn views_of(&self, document: DocumentId) -> Vec<ViewId> {
        self.views.iter().filter(|(_, view)| view.document == document).map(|(&id, _)| id).collect()
    }

    /// Those in a pane or in a side of a pair.
    pub fn documents_on_show(&self) -> Vec<DocumentId> {
        let panes = self.pane_views();
        let on_show = self.views.iter().filter(|(id, view)| view.is_reserved || panes.contains(id));
        on_show.map(|(_, view)| view.document).collect()
    }

    pub fn target(&self, view: ViewId) -> Target {
        Target { view, document: self[view].document }
    }

    /// Whether the keys of less hold: under `--readonly`, in the ordinary panes.
    pub fn is_paging(&self, target: Target) -> bool {
        self.is_read_only && self[target.document].is_locked && !self[target.view].is_reserved
    }

    pub fn layout(&self, view: ViewId) -> Layout<'_> {
        let view = &self[view];
        self[view.document].layout(view, &self.settings)
    }

    /// Says how the terminal measures clusters. All that was measured another way is measured again.
    pub fn measure_clusters(&mut self, widths: ClusterWidths) {
        if layout::set_cluster_widths(widths) == widths {
            return;
        }
        self.documents.values_mut().for_each(Document::forget_columns);
        for view in self.views.values_mut() {
            view.shape = None;
        }
    }

    pub fn add_document(&mut self, document: Document) -> DocumentId {
        self.last_id += 1;
        self.documents.insert(DocumentId(self.last_id), document);
        DocumentId(self.last_id)
    }

    /// Has old journals looked through for the document's file before the next key.
    pub fn plan_claim(&mut self, id: DocumentId) {
        self.unclaimed.push(id);
    }

    pub fn take_unclaimed(&mut self) -> Vec<DocumentId> {
        std::mem::take(&mut self.unclaimed)
    }

    pub fn add_view(&mut self, view: View) -> ViewId {
        self.last_id += 1;
        self.views.insert(ViewId(self.last_id), view);
        ViewId(self.last_id)
    }

    /// For a view that is in no pane.
    pub fn remove_view(&mut self, id: ViewId) {
        self.views.remove(&id);
    }

    /// Closes a document, saved or not, and gives its edits up. Panes that showed it show a neighbour.
    pub fn close_document(&mut self, id: DocumentId) {
        let Some(mut document) = self.documents.remove(&id) else { return };
        // Its file now stands for it again, without the edits.
        self.changes_to_files += u64::from(document.buffer.is_modified());
        document.file.discarded();
        for pane in self.pane_views() {
            if self[pane].document != id {
                continue;
            }
            let neighbour = match self.documents.range(..id).next_back().or(self.documents.first_key_value())
            {
                Some((&neighbour, _)) => neighbour,
                None => self.add_document(Document::empty()),
            };
            self.show_in_pane(pane, neighbour);
        }
        self.views.retain(|_, view| view.document != id);
    }

    /// The view in each pane, in reading order.
    pub fn pane_views(&self) -> Vec<ViewId> {
        self.panes.views()
    }

    /// The view in each pane with its share of `screen`, in reading order.
    pub fn pane_areas(&self, screen: Area) -> Vec<(ViewId, Area)> {
        self.panes.arrange(screen)
    }

    pub fn is_in_a_pane(&self, document: DocumentId) -> bool {
        self.pane_views().into_iter().any(|view| self[view].document == document)
    }

    /// Gives the pane that has the view `pane` to `document`, at the place where the user left that.
    pub fn show_in_pane(&mut self, pane: ViewId, document: DocumentId) -> ViewId {
        let on_show = self.pane_views();
        let resting = self
            .views_of(document)
            .into_iter()
            .rfind(|&view| !on_show.contains(&view) && !self[view].is_reserved);
        let view = resting.unwrap_or_else(|| self.add_view(View::new(document)));
        // The viewport stands for what the terminal shows in the pane, whichever document that came from.
        self[view].viewport = std::mem::take(&mut self[pane].viewport);
        self[view].area = self[pane].area;
        self[view].is_marking = false;
        self[view].move_window(WindowCause::Jump);
        self.panes.replace(pane, Panes::One(view));
        view
    }

    /// Puts a second view of the same place after `pane`.
    pub fn split_pane(&mut self, pane: ViewId, split: Split) {
        let twin = self.add_view(self[pane].clone());
        self.panes.replace(pane, Panes::Two(split, Box::new([Panes::One(pane), Panes::One(twin)])));
    }

    /// Gives the pane's room to its neighbour. The last pane stays.
    pub fn close_pane(&mut self, pane: ViewId) {
        self.panes.remove(pane);
        let is_left_over = !self.pane_views().contains(&pane) && self.is_in_a_pane(self[pane].document);
        if is_left_over {
            self.remove_view(pane);
        }
    }

    /// The work tree that holds the document's file. Outside one, it is the current folder if that holds the file,
    /// and otherwise the file's own folder.
    pub fn project_folder(&self, document: Option<DocumentId>) -> PathBuf {
        self.project_of(document.and_then(|id| self[id].real_path()))
    }

    /// A real path as the user would name it from the current folder.
    pub fn path_from_here(&self, real_path: &Path) -> PathBuf {
        let here = self.current_folder.canonicalize().ok();
        match here.and_then(|here| real_path.strip_prefix(here).ok()) {
            Some(below) if self.current_folder == Path::new(".") => below.into(),
            _ => real_path.into(),
        }
    }

    /// Like `project_folder`, for the real path of a file.
    pub fn project_of(&self, file: Option<&Path>) -> PathBuf {
        let here = self.current_folder.canonicalize().unwrap_or_default();
        let folder = file.and_then(Path::parent).unwrap_or(&here);
        let root = match crate::project::work_tree_of(folder) {
            Some(work_tree) => work_tree,
            None if folder.starts_with(&here) => &here,
            None => folder,
        };
        match root.strip_prefix(&here) {
            Ok(below) => self.current_folder.join(below),
            Err(_) => root.to_owned(),
        }
    }
}

// Indexing is for ids that are known to be alive: a command's target, and the subject of a dialog or a job, which the
// shell checks before it lets either go on.

impl Index<DocumentId> for Workspace {
    type Output = Document;

    fn index(&self, id: DocumentId) -> &Document {
        &self.documents[&id]
    }
}

impl IndexMut<DocumentId> for Workspace {
    fn index_mut(&mut self, id: DocumentId) -> &mut Document {
        self.documents.get_mut(&id).expect("the document is open")
    }
}

impl Index<ViewId> for Workspace {
    type Output = View;

    fn index(&self, id: ViewId) -> &View {
        &self.views[&id]
    }
}

impl IndexMut<ViewId> for Workspace {
    fn index_mut(&mut self, id: ViewId) -> &mut View {
        self.views.get_mut(&id).expect("the view exists")
    }
}
