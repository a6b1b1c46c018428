//! A window onto a document, with its own cursors.

use std::ops::Range;
use std::rc::Rc;

use ropey::Rope;

use super::area::Area;
use super::highlight::Colouring;
use super::ids::DocumentId;
use super::layout::Row;
use crate::screen::{Viewport, WindowCause};
use crate::text::{Bias, Edit, RopeExt, Selection, Selections};

/// Rows of one page that stay in view on the next.
const PAGE_OVERLAP: usize = 2;

/// All that the rows of a window depend on, besides its top.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    pub revision: u64,
    pub height: usize,
    pub width: u16,
    pub wrap: Option<usize>,
    pub tab_width: usize,
}

/// A closing bracket or quote that was put in for the user, who has yet to type it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Closer {
    pub at: usize,
    pub opener: usize,
}

#[derive(Clone)]
pub struct View {
    pub document: DocumentId,
    pub selections: Selections,
    /// Motions select, as if Shift were held.
    pub is_marking: bool,
    /// The cursor stays at the end as more text arrives.
    pub follows_end: bool,
    /// In order.
    pub closers: Vec<Closer>,
    /// How often the cursor has jumped, as opposed to stepping.
    pub jumps: u64,
    /// Where the text is drawn, without gutter and status line.
    pub area: Area,
    /// A screen other than the panes has made it, and will remove it, so no pane may take it over.
    pub is_reserved: bool,
    /// Overrides the settings, for views that have to wrap alike.
    pub wraps: Option<bool>,
    /// A position in the first row.
    pub top: usize,
    /// Columns scrolled out of sight.
    pub left: usize,
    /// Why the window has to be placed again. It is `Stay` once that is done.
    pub cause: WindowCause,
    /// What the last edit put in at the primary cursor, which should all show.
    pub inserted: Option<Range<usize>>,
    /// The user has scrolled the cursor out of sight.
    pub is_scrolled_away: bool,
    pub viewport: Viewport,
    /// The rows of the window as last placed.
    pub rows: Vec<Row>,
    pub(super) shape: Option<Shape>,
    /// The syntax colours of the line of each of `rows`, as far as they were ready.
    pub colours: Vec<Option<Rc<[Colouring]>>>,
    /// The bracket at the cursor and its partner.
    pub brackets: Option<[usize; 2]>,
}

impl View {
    pub fn new(document: DocumentId) -> Self {
        Self {
            document,
            selections: Selections::default(),
            is_marking: false,
            follows_end: false,
            closers: Vec::new(),
            jumps: 0,
            area: Area::default(),
            is_reserved: false,
            wraps: None,
            top: 0,
            left: 0,
            cause: WindowCause::Jump,
            inserted: None,
            is_scrolled_away: false,
            viewport: Viewport::new(),
            rows: Vec::new(),
            shape: None,
            colours: Vec::new(),
            brackets: None,
        }
    }

    pub fn reserved(document: DocumentId) -> Self {
        Self { is_reserved: true, ..Self::new(document) }
    }

    pub fn primary(&self) -> Selection {
        self.selections.primary()
    }

    pub fn cursor(&self) -> usize {
        self.primary().head
    }

    /// How many rows paging moves.
    pub fn page(&self) -> usize {
        self.area.height().saturating_sub(PAGE_OVERLAP).max(1)
    }

    /// Whether there is one cursor, and it selects nothing and is not about to.
    pub fn has_plain_cursor(&self) -> bool {
        self.selections.all().len() == 1 && self.primary().is_empty() && !self.is_marking
    }

    /// Moves the cursors to anywhere, and lets the engine choose the window.
    pub fn jump_to(&mut self, selections: impl Into<Selections>) {
        self.select(selections, WindowCause::Jump);
        self.note_jump();
    }

    pub fn note_jump(&mut self) {
        self.jumps += 1;
        self.closers.clear();
    }

    pub fn select(&mut self, selections: impl Into<Selections>, cause: WindowCause) {
        self.selections = selections.into();
        self.follows_end = false;
        self.move_window(cause);
    }

    /// Notes why the window may have to move. Of several causes, the one that may move it furthest counts.
    pub fn move_window(&mut self, cause: WindowCause) {
        let freedom = |cause| match cause {
            WindowCause::Stay => 0,
            WindowCause::Step => 1,
            WindowCause::Edit => 2,
            WindowCause::Page => 3,
            _ => 4,
        };
        if freedom(cause) > freedom(self.cause) {
            self.cause = cause;
        }
        self.inserted = None;
    }

    /// Puts the window at `top`. With `Stay` the cursor may be left out of sight; with `Page` it is kept in view.
    pub fn scroll_to(&mut self, top: usize, cause: WindowCause) {
        self.top = top;
        self.cause = cause;
    }

    /// Whether `at` was in the window when that was last placed.
    pub fn showed(&self, at: usize) -> bool {
        match (self.rows.first(), self.rows.last()) {
            (Some(first), Some(last)) => (first.range.start..=last.range.end).contains(&at),
            _ => false,
        }
    }

    /// Scrolls sideways until `column` shows. A scroll redraws every row, so it goes a good way at once.
    pub fn reveal_column(&mut self, column: usize) {
        // One spare column keeps a wide character under the cursor whole.
        let reach = usize::from(self.area.cols).saturating_sub(1).max(1);
        // Once scrolled, the first column holds the mark that says so.
        let first_readable = if self.left > 0 && reach > 2 { self.left + 1 } else { self.left };
        if (first_readable..self.left + reach).contains(&column) {
            return;
        }
        let room_behind =
            if column < first_readable { reach.div_ceil(3).min(reach - 1) } else { reach * 2 / 3 };
        self.left = if column < reach { 0 } else { column - room_behind };
    }

    /// Keeps the cursors and the window in their places through an edit, which resulted in `text`.
    pub(super) fn follow(&mut self, edit: &Edit, text: &Rope) {
        self.selections = self.selections.through(edit, text);
        self.top = text.floor_char(edit.map(self.top, Bias::Before));
        self.closers.retain(|closer| !edit.removes(closer.at) && !edit.removes(closer.opener));
        for at in self.closers.iter_mut().flat_map(|closer| [&mut closer.at, &mut closer.opener]) {
            *at = edit.map(*at + 1, Bias::Before) - 1;
        }
    }
}
