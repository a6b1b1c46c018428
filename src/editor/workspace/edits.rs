//! The ways in which a document's text changes. Each keeps every view of the document in its place.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use ropey::Rope;

use super::Workspace;
use super::changes::Changes;
use super::ids::{DocumentId, Target, ViewId};
use super::view::{Closer, View};
use crate::screen::WindowCause;
use crate::text::load::DiskVersion;
use crate::text::{Commit, Edit, Format, Grouping, Reading, Selection, Selections, Travel};

/// What a file holds, as a job has read it.
pub struct OnDisk {
    pub version: DiskVersion,
    pub text: Rope,
    pub format: Format,
    pub reading: Reading,
}

/// An edit that a user makes in a view.
pub struct Draft {
    edit: Edit,
    after: Selections,
    grouping: Grouping,
    result: Option<(Rope, u64)>,
    format: Option<Format>,
    is_at_cursor: bool,
    closers: Vec<Closer>,
}

impl Draft {
    /// One undo step, which leaves the cursors at `after`.
    pub fn new(edit: Edit, after: impl Into<Selections>) -> Self {
        Self {
            edit,
            after: after.into(),
            grouping: Grouping::NewStep,
            result: None,
            format: None,
            is_at_cursor: true,
            closers: Vec::new(),
        }
    }

    /// With `true`, it joins the last undo step.
    pub fn continuing(self, continues: bool) -> Self {
        Self { grouping: if continues { Grouping::Continue } else { Grouping::NewStep }, ..self }
    }

    /// For an edit whose result a job has worked out already, from the text of that `revision`.
    pub fn with_result(self, result: Rope, revision: u64) -> Self {
        Self { result: Some((result, revision)), ..self }
    }

    /// Where it puts closing brackets and quotes that the user did not type.
    pub fn with_closers(self, closers: Vec<Closer>) -> Self {
        Self { closers, ..self }
    }

    pub fn in_format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// For an edit all over the text, such as replacing every match, after which the engine chooses the window.
    pub fn throughout(self) -> Self {
        Self { is_at_cursor: false, ..self }
    }
}

impl Workspace {
    /// Makes the edit in the target's document. Whether that may be edited is for the caller to check.
    pub fn edit(&mut self, target: Target, draft: Draft) {
        let Draft { edit, after, grouping, result, format, is_at_cursor, closers } = draft;
        let old_format = self[target.document].buffer.format();
        let format = format.unwrap_or(old_format);
        // A pipe may have added text meanwhile. The edit still fits, but its result would lack that.
        let is_current = |&(_, revision): &(Rope, u64)| revision == self[target.document].revision();
        let result = result.filter(is_current).map(|(result, _)| result);
        let inserted = insertion_near(&edit, after.primary());
        if !edit.is_empty() || format != old_format {
            let before = self[target.view].selections.clone();
            let commit = Commit { edit, result, format, grouping, before, after: after.clone() };
            self.commit(target.document, Some(target.view), commit);
        }
        let view = &mut self[target.view];
        let is_in_sight = is_at_cursor && !view.is_scrolled_away;
        view.select(after, if is_in_sight { WindowCause::Edit } else { WindowCause::Jump });
        view.inserted = inserted;
        view.closers.extend(closers);
        view.closers.sort_unstable();
        view.is_marking = false;
    }

    /// Edits a document from outside any view, as one undo step. A job may have worked out the `result` already.
    pub fn edit_document(&mut self, id: DocumentId, edit: Edit, result: Option<Rope>, format: Format) {
        let commit = self.commit_for(id, edit, result, format);
        self.commit(id, None, commit);
    }

    fn commit_for(&self, id: DocumentId, edit: Edit, result: Option<Rope>, format: Format) -> Commit {
        let on_show = self.pane_views();
        let likeliest_view = self.views_of(id).into_iter().max_by_key(|view| on_show.contains(view));
        let before = likeliest_view.map(|view| self[view].selections.clone()).unwrap_or_default();
        let (edit, result) = match result {
            Some(result) => (edit, result),
            None => edit.prepared(self[id].text().clone()),
        };
        let after = before.through(&edit, &result);
        Commit { edit, result: Some(result), format, grouping: Grouping::NewStep, before, after }
    }

    /// Undoes or redoes one step. Returns whether there was one.
    pub fn travel(&mut self, target: Target, travel: Travel) -> bool {
        self.note_change_to(target.document);
        let is_cursor_in_sight = !self[target.view].is_scrolled_away;
        let mut span = None;
        let mut follow = follower(&mut self.views, target.document, Some(target.view));
        let Some(document) = self.documents.get_mut(&target.document) else { return false };
        let travelled = document.travel(travel, |edit, text| {
            span = edit.new_span();
            follow(edit, text);
        });
        drop(follow);
        let Some(selections) = travelled else { return false };
        let view = &mut self[target.view];
        // What lies before the step has not moved, so its start can be looked for among the old rows.
        let selected_start = selections.primary().range().start;
        let start = span.as_ref().map_or(selected_start, |span| span.start.min(selected_start));
        let is_in_sight = is_cursor_in_sight && (view.showed(start) || view.showed(selected_start));
        view.select(selections, if is_in_sight { WindowCause::Edit } else { WindowCause::Jump });
        view.inserted =
            span.filter(|span| !span.is_empty() && (span.start..=span.end).contains(&view.cursor()));
        true
    }

    /// Makes an edit, with its result, in each of many documents. `undo_together` takes them all back.
    pub fn edit_together(&mut self, edits: Vec<(DocumentId, Edit, Rope)>) {
        let _group = self.recovery.group();
        self.edited_together.clear();
        for (id, edit, result) in edits {
            self.edit_document(id, edit, Some(result), self[id].buffer.format());
            self.edited_together.push((id, self[id].last_edited()));
        }
    }

    /// Returns in how many documents the edit was undone, and how many were left, as edited or closed since.
    pub fn undo_together(&mut self) -> (usize, usize) {
        let _group = self.recovery.group();
        let all = std::mem::take(&mut self.edited_together);
        let mut undone = 0;
        for &(id, revision) in &all {
            if let Some(document) =
                self.documents.get_mut(&id).filter(|document| document.last_edited() == revision)
            {
                document.travel(Travel::Undo, follower(&mut self.views, id, None));
                self.note_change_to(id);
                undone += 1;
            }
        }
        (undone, all.len() - undone)
    }

    /// Takes what the file holds in place of the document's text, by `edit`. Returns whether that changed anything.
    pub fn reload(&mut self, id: DocumentId, file: OnDisk, edit: Edit) -> bool {
        let is_change = !edit.is_empty() || self[id].buffer.format() != file.format;
        // A cursor at the very end follows a growing log.
        let at_old_end = Selection::at(self[id].text().len_bytes()).into();
        let mut following = self.views_of(id);
        following.retain(|&view| self[view].selections == at_old_end);
        self.track(id);
        let track = self[id].file.reloading(file.reading);
        if is_change {
            let commit = self.commit_for(id, edit, None, file.format);
            self.commit_untracked(id, None, commit);
        }
        let document = &mut self[id];
        document.file.reloaded(track, file.version, &mut document.buffer);
        document.changes = Changes::since(document.text());
        for view in following {
            self[view].select(Selection::at(file.text.len_bytes()), WindowCause::Stay);
        }
        is_change
    }

    /// The document's text now stands at `path` as `version`.
    pub fn note_saved(&mut self, id: DocumentId, path: &Path, version: DiskVersion) {
        if self[id].note_saved(path, version) {
            self.plan_claim(id);
        }
    }

    /// Adds text that has arrived at the end of a document.
    pub fn append(&mut self, id: DocumentId, more: Rope, format: Format) {
        self[id].append(more, format);
        let end = self[id].text().len_bytes();
        for view in self.views.values_mut().filter(|view| view.document == id && view.follows_end) {
            view.selections = Selection::at(end).into();
            if !view.is_scrolled_away {
                view.move_window(WindowCause::Step);
            }
        }
    }

    /// Has the document join the journal, which also tells other editors that its file is open.
    pub fn track(&mut self, id: DocumentId) {
        if let Some(document) = self.documents.get_mut(&id) {
            self.recovery.track(document);
        }
    }

    fn note_change_to(&mut self, id: DocumentId) {
        self.changes_to_files += u64::from(self[id].path().is_some());
    }

    fn commit(&mut self, id: DocumentId, author: Option<ViewId>, commit: Commit) {
        self.track(id);
        self.commit_untracked(id, author, commit);
    }

    fn commit_untracked(&mut self, id: DocumentId, author: Option<ViewId>, commit: Commit) {
        self.note_change_to(id);
        if let Some(document) = self.documents.get_mut(&id) {
            document.commit(commit, follower(&mut self.views, id, author));
        }
    }
}

/// Keeps the views of a document in their places. For all but the `author`, the engine then chooses the window.
fn follower(
    views: &mut BTreeMap<ViewId, View>,
    document: DocumentId,
    author: Option<ViewId>,
) -> impl FnMut(&Edit, &Rope) {
    move |edit, text| {
        for (&id, view) in views.iter_mut().filter(|(_, view)| view.document == document) {
            view.follow(edit, text);
            if Some(id) != author && !view.is_scrolled_away {
                view.move_window(WindowCause::Jump);
            }
        }
    }
}

/// What the edit puts in at the selection, or just before it, as when lines are pasted above the cursor.
fn insertion_near(edit: &Edit, selection: Selection) -> Option<Range<usize>> {
    let end = selection.range().end;
    let begun = edit.changes().partition_point(|change| change.new_range().start <= end);
    let range = edit.changes()[..begun].last()?.new_range();
    (!range.is_empty()).then_some(range)
}
