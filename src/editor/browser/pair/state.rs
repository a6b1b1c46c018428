//! The state of a pair, and what every part of it needs: where the cursor is, and where the window is.

use std::ops::Range;
use std::time::Instant;

use foldhash::HashMap;

use super::areas::{PairAreas, SIGN_COLS};
use super::folds::Folds;
use super::plan::Plan;
use super::window::{RowLayout, RowPart, Stretch, Window, top_index};
use crate::clones::pair::{Alignment, End, Growth, RowMarks};
use crate::editor::ui::paint::gutter_width;
use crate::editor::ui::{Context, Handle, Held, Pending, Pointer, hold};
use crate::editor::workspace::{Target, View, ViewId, Workspace, window_reach, window_request};
use crate::screen::WindowCause;

/// Both sides' rows have to be counted from the start of a line, which is too slow for longer lines than this.
const LONGEST_WRAPPED_LINE: usize = 16 << 10;

/// The difference last gone to. It is remembered because the cursor cannot stand beside a line that its side lacks.
#[derive(Clone)]
pub struct Visit {
    pub rows: Range<usize>,
    /// It holds while the cursor stays here.
    pub cursor: usize,
}

/// The regions, while the user is moving their ends.
pub struct Growing {
    pub growth: Growth,
    pub end: End,
    pub moves_both_sides: bool,
    pub first_similarity: f64,
}

/// A whole alignment that is wanted, because edits have only been patched in.
pub enum Realigning {
    At(Instant),
    Running(Option<Pending<Alignment>>),
}

pub struct Pair {
    pub handle: Handle<Self>,
    pub plan: Plan,
    pub views: [ViewId; 2],
    /// The side with the cursor.
    pub side: usize,
    pub alignment: Alignment,
    /// Of the documents, when the alignment last took in their edits.
    pub revisions: [u64; 2],
    pub realigning: Option<Realigning>,
    pub folds: Folds,
    pub window: Window,
    /// Of the rows on show.
    pub marks: HashMap<usize, RowMarks>,
    pub visit: Option<Visit>,
    pub growing: Option<Growing>,
    pub pointer: Pointer,
    pub is_over: bool,
}

impl Pair {
    pub fn new(
        plan: Plan,
        alignment: Alignment,
        revisions: [u64; 2],
        workspace: &mut Workspace,
    ) -> Held<Self> {
        let is_for_versions = plan.criteria.is_for_versions();
        let mut folds = Folds::default();
        folds.switch(is_for_versions && plan.regions.is_none(), &alignment);
        hold(|handle| Self {
            handle,
            views: plan.documents.map(|id| workspace.add_view(View::reserved(id))),
            // Of two versions, the one to work on is the new one.
            side: usize::from(is_for_versions && !workspace[plan.documents[1]].is_locked),
            plan,
            alignment,
            revisions,
            realigning: None,
            folds,
            window: Window::default(),
            marks: HashMap::default(),
            visit: None,
            growing: None,
            pointer: Pointer::default(),
            is_over: false,
        })
    }

    pub fn target(&self, side: usize) -> Target {
        Target { view: self.views[side], document: self.plan.documents[side] }
    }

    pub fn view<'a>(&self, workspace: &'a Workspace) -> &'a View {
        &workspace[self.views[self.side]]
    }

    pub fn view_mut<'a>(&self, workspace: &'a mut Workspace) -> &'a mut View {
        &mut workspace[self.views[self.side]]
    }

    pub fn row_layout<'a>(&'a self, workspace: &'a Workspace) -> RowLayout<'a> {
        RowLayout {
            alignment: &self.alignment,
            folds: &self.folds,
            layouts: self.views.map(|view| workspace.layout(view)),
        }
    }

    /// The row of the alignment that has the cursor.
    pub fn cursor_row(&self, workspace: &Workspace) -> usize {
        let view = self.view(workspace);
        self.alignment.row_of(self.side, workspace[view.document].text().byte_to_line(view.cursor()))
    }

    /// The rows last gone to while the cursor has not moved since, or else the cursor's own.
    pub fn current_rows(&self, workspace: &Workspace) -> Range<usize> {
        match &self.visit {
            Some(visit) if visit.cursor == self.view(workspace).cursor() => visit.rows.clone(),
            _ => self.cursor_row(workspace)..self.cursor_row(workspace) + 1,
        }
    }

    /// Gives both views their areas, and the same kind of wrapping.
    pub fn fit_views(&mut self, cx: &mut Context<'_>) {
        let sides = PairAreas::of(cx.ui.screen).sides;
        let numbers = [0, 1].map(|side| {
            gutter_width(cx.workspace, self.views[side], sides[side].body.cols).saturating_sub(1)
        });
        let wants_wrap = self.plan.documents.iter().any(|&id| cx.workspace[id].wraps(&cx.workspace.settings));
        let wraps =
            wants_wrap && self.alignment.texts.iter().all(|text| text.longest_line() <= LONGEST_WRAPPED_LINE);
        for (view, side) in self.views.into_iter().zip(sides) {
            let view = &mut cx.workspace[view];
            let area = side.body.after_cols(numbers[0].max(numbers[1]) + SIGN_COLS);
            if (view.area != area || view.wraps != Some(wraps)) && !view.is_scrolled_away {
                view.move_window(WindowCause::Jump);
            }
            view.area = area;
            view.wraps = Some(wraps);
        }
    }

    /// What the window has to show: the end that is growing, the difference gone to, or else the cursor.
    fn part_to_show(&self, workspace: &Workspace) -> RowPart {
        if let Some(Growing { growth, end, .. }) = &self.growing {
            let region = &growth.regions[self.side];
            let line = if *end == End::Head { region.start } else { region.end.saturating_sub(1) };
            return RowPart { row: self.alignment.row_of(self.side, line), part: 0 };
        }
        let of_cursor = self.row_layout(workspace).part_at(self.side, self.view(workspace).cursor());
        let current = self.current_rows(workspace);
        if of_cursor.row == current.start { of_cursor } else { RowPart { row: current.start, part: 0 } }
    }

    /// Brings the window up to date, and tells both views what they show.
    pub fn place_window(&mut self, workspace: &mut Workspace) {
        let cause = self.view(workspace).cause;
        let height = self.view(workspace).area.height();
        let to_show = self.part_to_show(workspace);
        if cause != WindowCause::Stay {
            self.folds.open(to_show.row, &self.alignment);
        }
        let mut viewport = std::mem::take(&mut self.window.viewport);
        let wanted = self.window.wanted.take();
        let row_layout = self.row_layout(workspace);
        let Stretch { mut rows, index } = match cause {
            WindowCause::Stay => row_layout.around(self.window.top, 0, height - 1),
            _ => row_layout.around(to_show, window_reach(cause, height), window_reach(cause, height)),
        };
        let mut request = window_request(
            self.view(workspace),
            &workspace.settings,
            index,
            top_index(&rows, self.window.top),
        );
        if let Some(inserted) = &self.view(workspace).inserted {
            let [first, last] = [inserted.start, inserted.end - 1]
                .map(|at| top_index(&rows, row_layout.part_at(self.side, at)));
            request = request.inserted(first..(last + 1).min(rows.len()).max(first));
        }
        let placement = viewport.follow(&rows, |row| row_layout.digest(row), &request);
        let mut top = placement.top;
        if let Some(wanted) = wanted {
            let margin = workspace.settings.scroll_margin.min((height - 1) / 2);
            let end = (rows.partition_point(|row| row.aligned.start < wanted.end) + margin).min(rows.len());
            top = top.max(end.saturating_sub(height).min(index.saturating_sub(margin)));
        }
        rows.drain(..top);
        rows.truncate(height);
        self.window.top = rows[0].row_part();
        self.window.rows = rows;
        self.window.viewport = viewport;
        workspace.last_window_search = placement.search.or(workspace.last_window_search);
        self.tell_views(cause, workspace);
    }

    fn tell_views(&self, cause: WindowCause, workspace: &mut Workspace) {
        let cursor = self.view(workspace).cursor();
        let layout = workspace.layout(self.views[self.side]);
        if layout.wrap.is_some() {
            self.view_mut(workspace).left = 0;
        } else if cause != WindowCause::Stay && self.growing.is_none() {
            let column = layout.column_at(cursor);
            self.view_mut(workspace).reveal_column(column);
        }
        let left = self.view(workspace).left;
        for side in 0..2 {
            let view = &mut workspace[self.views[side]];
            view.rows = self.window.rows.iter().filter_map(|row| row.sides[side].clone()).collect();
            view.top = view.rows.first().map_or(view.top, |row| row.range.start);
            view.left = left;
            view.cause = WindowCause::Stay;
            view.inserted = None;
            view.is_scrolled_away =
                cause == WindowCause::Stay && !view.rows.iter().any(|row| row.holds(view.cursor()));
        }
    }

    /// Works out the marks of the rows that have come into view.
    pub fn mark_rows(&mut self) {
        let mut known = std::mem::take(&mut self.marks);
        for row in self.window.rows.iter().filter(|row| !row.is_fold()).map(|row| row.aligned.start) {
            self.marks
                .entry(row)
                .or_insert_with(|| known.remove(&row).unwrap_or_else(|| self.alignment.marks(row)));
        }
    }
}
