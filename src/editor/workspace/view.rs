//! A window onto a document, with its own cursors.

use std::collections::BTreeMap;

use ropey::Rope;

use super::document::DocumentId;
use super::layout::Row;
use super::panes::Area;
use crate::text::{Bias, Edit, RopeExt, Selections};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ViewId(pub usize);

/// What decides the window at the next frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scroll {
    /// The `window` setting.
    Follow,
    /// A command has set it; it moves only as far as the cursor needs.
    Set,
    /// The wheel has set it, and the cursor may be out of sight.
    Free,
}

#[derive(Clone)]
pub struct View {
    pub document: DocumentId,
    pub selections: Selections,
    /// Where the text is drawn, without gutter and status line.
    pub area: Area,
    /// Whether the `wrap` setting applies here.
    pub may_wrap: bool,
    /// A position in the first row.
    pub top: usize,
    /// Columns scrolled out of sight.
    pub left: usize,
    pub scroll: Scroll,
    /// The rows of the window as last placed.
    pub rows: Vec<Row>,
    /// Hashes of the rows that the terminal shows.
    pub shown: Vec<u64>,
}

impl View {
    pub fn new(document: DocumentId) -> Self {
        Self {
            document,
            selections: Selections::default(),
            area: Area::default(),
            may_wrap: true,
            top: 0,
            left: 0,
            scroll: Scroll::Follow,
            rows: Vec::new(),
            shown: Vec::new(),
        }
    }

    pub fn cursor(&self) -> usize {
        self.selections.primary().head
    }

    /// Moves the cursors, and brings the window back to them.
    pub fn select(&mut self, selections: impl Into<Selections>) {
        self.selections = selections.into();
        if self.scroll == Scroll::Free {
            self.scroll = Scroll::Follow;
        }
    }

    /// Scrolls sideways until `column` shows. A scroll redraws every row, so it goes a good way at once.
    pub fn reveal_column(&mut self, column: usize) {
        let width = usize::from(self.area.cols).max(1);
        // One spare column keeps a wide character under the cursor whole.
        let reach = width.saturating_sub(1).max(1);
        if column < self.left || column >= self.left + reach {
            let room_behind = if column < self.left { width / 3 } else { reach * 2 / 3 };
            self.left = if column < reach { 0 } else { column - room_behind };
        }
    }
}

/// Keeps the views of a document in their places through an edit. It is given the edit and the text after it.
pub fn follower(views: &mut BTreeMap<ViewId, View>, document: DocumentId) -> impl FnMut(&Edit, &Rope) {
    move |edit, text| {
        for view in views.values_mut().filter(|view| view.document == document) {
            view.selections = view.selections.through(edit, text);
            view.top = text.floor_char(edit.map(view.top, Bias::Before));
        }
    }
}
