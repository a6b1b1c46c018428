//! The state of two texts on show side by side, kept in step with their documents.

use std::ops::Range;

use super::grow::Growing;
use super::realign::{Freshness, follow_edits};
use super::texts;
use crate::clones::pair::{Alignment, Purpose, Regions};
use crate::editor::Editor;
use crate::editor::document::DocumentId;
use crate::editor::panes::Area;
use crate::editor::view::{Scroll, View, ViewId};
use crate::text::{RopeExt, Selection};

/// Which copies of which group of the list.
#[derive(Clone, Copy, Debug)]
pub struct Copies {
    pub group: usize,
    pub shown: [usize; 2],
    pub count: usize,
}

/// The pair whose plot another was opened from, which Esc goes back to.
#[derive(Clone, Copy, Debug)]
pub enum Origin {
    Copies(Copies),
    Versions([DocumentId; 2]),
}

pub struct Plan {
    pub origin: Option<Origin>,
    pub documents: [DocumentId; 2],
    pub regions: Option<Regions>,
    pub purpose: Purpose,
    pub copies: Option<Copies>,
    /// Documents opened only for the pair. They are closed with it unless they were edited.
    pub borrowed: Vec<DocumentId>,
}

impl Plan {
    pub fn versions(documents: [DocumentId; 2], borrowed: Vec<DocumentId>) -> Self {
        Self { origin: None, documents, regions: None, purpose: Purpose::Versions, copies: None, borrowed }
    }
}

pub struct Pair {
    pub origin: Option<Origin>,
    pub documents: [DocumentId; 2],
    pub views: [ViewId; 2],
    /// The side with the cursor.
    pub side: usize,
    pub regions: Option<Regions>,
    pub purpose: Purpose,
    pub copies: Option<Copies>,
    pub borrowed: Vec<DocumentId>,
    pub alignment: Alignment,
    pub freshness: Freshness,
    /// Of the documents, when the alignment last took in their edits.
    pub revisions: [u64; 2],
    pub is_folding: bool,
    /// Left-hand lines whose folds the user has opened.
    opened: Vec<usize>,
    /// What each row of the window can show: one row of the alignment, or a fold of several.
    pub shelves: Vec<Range<usize>>,
    /// The first shelf in the window.
    pub top: usize,
    /// The difference last gone to, with where the cursor was then. The cursor cannot stand in a filler row.
    pub visited: Option<(Range<usize>, usize)>,
    pub growing: Option<Growing>,
    /// Each side's rows with their gutter, as last drawn.
    pub areas: [Area; 2],
}

/// `then` is told whether the pair opened.
pub fn open(editor: &mut Editor, plan: Plan, then: impl FnOnce(&mut Editor, bool) + Send + 'static) {
    let (regions, purpose) = (plan.regions.clone(), plan.purpose);
    let align = move |texts| Alignment::new(texts, regions.as_ref(), purpose);
    texts::compare(editor, plan.documents, align, |editor, alignment| {
        let is_aligned = alignment.is_some();
        match alignment {
            Some(alignment) => show(editor, plan, alignment),
            None => give_back(editor, plan.borrowed),
        }
        then(editor, is_aligned);
    });
}

fn show(editor: &mut Editor, plan: Plan, alignment: Alignment) {
    let Plan { origin, documents, regions, purpose, copies, mut borrowed } = plan;
    let mut side = usize::from(purpose == Purpose::Versions && !editor.documents[&documents[1]].locked);
    let mut is_folding = purpose == Purpose::Versions;
    if let Some(old) = &mut editor.browser.pair {
        borrowed.extend(old.borrowed.extract_if(.., |id| origin.is_some() || documents.contains(id)));
        if old.purpose == purpose {
            (side, is_folding) = (old.side, old.is_folding);
        }
    }
    editor.browser.plot = None;
    close(editor);
    let mut pair = Pair {
        alignment,
        freshness: Freshness::Whole,
        revisions: documents.map(|id| editor.documents[&id].buffer.revision()),
        views: documents.map(|id| editor.add_view(View { may_wrap: false, ..View::new(id) })),
        origin,
        documents,
        side,
        regions,
        purpose,
        copies,
        borrowed,
        is_folding,
        opened: Vec::new(),
        shelves: Vec::new(),
        top: 0,
        visited: None,
        growing: None,
        areas: Default::default(),
    };
    pair.shelve();
    let first = match pair.alignment.differences.first().filter(|_| pair.regions.is_none()) {
        Some(difference) => difference.clone(),
        None => pair.alignment.focus.start..pair.alignment.focus.start,
    };
    pair.top = pair.shelf_of(first.start).saturating_sub(if pair.regions.is_some() { 3 } else { 5 });
    let across = editor.documents[&documents[1 - side]]
        .text()
        .line_to_byte(pair.alignment.line_near(1 - side, first.start));
    editor.views.entry(pair.views[1 - side]).and_modify(|view| view.select(Selection::at(across)));
    editor.browser.pair = Some(pair);
    editor.marking = false;
    visit(editor, first);
    super::pair_draw::arrange(editor);
}

pub fn close(editor: &mut Editor) {
    if let Some(pair) = editor.browser.pair.take() {
        editor.views.retain(|id, _| !pair.views.contains(id));
        give_back(editor, pair.borrowed);
    }
}

/// Closes those of the documents that were never edited and are not on show.
pub fn give_back(editor: &mut Editor, borrowed: Vec<DocumentId>) {
    for id in borrowed {
        let mut views = editor.panes.views().into_iter().chain(editor.views_on_show());
        let is_on_show = views.any(|view| editor.views[&view].document == id);
        if !is_on_show && editor.documents.get(&id).is_some_and(|document| document.buffer.revision() == 0) {
            editor.drop_document(id);
        }
    }
}

/// Puts the cursor at the start of `rows`, or just after them if its side has no line there.
pub fn visit(editor: &mut Editor, rows: Range<usize>) {
    let Some(pair) = &editor.browser.pair else { return };
    let line = pair.alignment.line_near(pair.side, rows.start);
    let at = editor.text().indentation(editor.text().line_to_byte(line)).end;
    editor.view_mut().select(Selection::at(at));
    editor
        .browser
        .pair
        .iter_mut()
        .for_each(|pair| pair.visited = (!rows.is_empty()).then(|| (rows.clone(), at)));
}

/// The row of the alignment that has the cursor.
pub fn cursor_row(editor: &Editor, pair: &Pair) -> usize {
    pair.alignment.row_of(pair.side, editor.text().byte_to_line(editor.view().cursor()))
}

/// The rows last gone to while the cursor has not moved since, or else the cursor's own.
pub fn current_rows(editor: &Editor, pair: &Pair) -> Range<usize> {
    match &pair.visited {
        Some((rows, at)) if *at == editor.view().cursor() => rows.clone(),
        _ => cursor_row(editor, pair)..cursor_row(editor, pair) + 1,
    }
}

/// Realigns if a document has changed, and opens a fold that the cursor has got into.
pub fn update(editor: &mut Editor) {
    follow_edits(editor);
    let (cursor, is_free) = (editor.view().cursor(), editor.view().scroll == Scroll::Free);
    let line = editor.text().byte_to_line(cursor);
    let Some(pair) = &mut editor.browser.pair else { return };
    let row = pair.alignment.row_of(pair.side, line);
    if pair.shelves[pair.shelf_of(row)].len() > 1 && !is_free {
        pair.unfold(row);
    }
}

impl Pair {
    pub fn as_origin(&self) -> Option<Origin> {
        let as_versions = (self.purpose == Purpose::Versions).then_some(Origin::Versions(self.documents));
        self.origin.or(self.copies.map(Origin::Copies)).or(as_versions)
    }

    /// The side and the line at the top of the window.
    pub fn top_line(&self) -> (usize, usize) {
        let top = self.shelves[self.top].start;
        let side =
            if self.alignment.rows[top].lines[self.side].is_some() { self.side } else { 1 - self.side };
        (side, self.alignment.line_near(side, top))
    }

    /// Folds a changed alignment, and puts a side's line at the top of the window.
    pub fn lay_out(&mut self, (side, line): (usize, usize)) {
        self.shelve();
        self.top = self.shelf_of(self.alignment.row_of(side, line));
    }

    fn shelve(&mut self) {
        let mut folds = if self.is_folding { self.alignment.folds() } else { Vec::new() };
        folds.retain(|fold| !self.opened.iter().any(|&line| fold.contains(&self.alignment.row_of(0, line))));
        self.shelves.clear();
        let mut next = 0;
        for fold in folds {
            self.shelves.extend((next..fold.start).map(|row| row..row + 1));
            next = fold.end;
            self.shelves.push(fold);
        }
        self.shelves.extend((next..self.alignment.rows.len()).map(|row| row..row + 1));
    }

    pub fn shelf_of(&self, row: usize) -> usize {
        self.shelves.partition_point(|shelf| shelf.end <= row).min(self.shelves.len() - 1)
    }

    pub fn unfold(&mut self, row: usize) {
        self.opened.push(self.alignment.line_near(0, row));
        self.shelve();
    }

    /// Keeps `row` at its height in the window as far as there are rows above it.
    pub fn set_folding(&mut self, is_folding: bool, row: usize) {
        let height = self.shelf_of(row).saturating_sub(self.top);
        self.is_folding = is_folding;
        self.opened.clear();
        self.shelve();
        self.top = self.shelf_of(row).saturating_sub(height);
    }

    pub fn height(&self) -> usize {
        usize::from(self.areas[0].rows).max(1)
    }

    pub fn scroll(&mut self, by: isize) {
        let last = self.shelves.len().saturating_sub(self.height()).max(self.top);
        self.top = self.top.saturating_add_signed(by).min(last);
    }

    /// Moves the window as little as shows `rows`, or their start, with a margin. After a long way it centres them.
    pub fn reveal(&mut self, rows: &Range<usize>, margin: usize) {
        let (height, first) = (self.height(), self.shelf_of(rows.start));
        let margin = margin.min((height - 1) / 2);
        let last = (self.shelf_of(rows.end - 1) + margin).min(self.shelves.len() - 1);
        let (lowest, highest) = ((last + 1).saturating_sub(height), first.saturating_sub(margin));
        let steady = self.top.max(lowest).min(highest);
        let centred = first.saturating_sub(height / 3).min(self.shelves.len().saturating_sub(height));
        self.top = if steady.abs_diff(self.top) > height / 2 + 1 {
            centred.max(lowest).min(highest)
        } else {
            steady
        };
    }
}
