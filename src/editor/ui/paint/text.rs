//! Paints rows of text with their colours, matches and selections.

use std::cell::OnceCell;
use std::ops::Range;

use crate::editor::ui::state::Scene;
use crate::editor::ui::theme::over;
use crate::editor::workspace::layout::{Glyphs, Layout, Look, Row};
use crate::editor::workspace::{Area, Document, View, ViewId};
use crate::screen::{Attributes, Frame, Style};
use crate::text::RopeExt;
use crate::text::conflicts::{self, Conflict};

/// Not even joined emoji take more bytes for a column, so no more of a long line is read than this for each.
const MOST_BYTES_A_COLUMN: usize = 32;
/// Keeps a grapheme whole in a window of very few columns.
const SPARE_BYTES: usize = 256;
/// In a narrower window the marks would leave no room for the text.
const FEWEST_COLS_TO_MARK_CUTS: usize = 8;

/// A style laid over a stretch of the document.
#[derive(Clone, Debug)]
pub struct Span {
    pub range: Range<usize>,
    pub style: Style,
}

/// The styles of a stretch of text, as runs that follow each other without gaps.
#[derive(Default)]
struct StyleRuns {
    runs: Vec<Span>,
}

impl StyleRuns {
    fn reset(&mut self, range: Range<usize>, style: Style) {
        self.runs.clear();
        self.runs.push(Span { range, style });
    }

    /// Lays `top` over whatever part of `range` is in the stretch.
    fn lay(&mut self, range: Range<usize>, top: Style) {
        let first = self.split_at(range.start);
        let end = self.split_at(range.end).max(first);
        for run in &mut self.runs[first..end] {
            run.style = over(run.style, top);
        }
    }

    /// Makes a run start at `at`, if that is inside one. Returns the index of the first run from there on.
    fn split_at(&mut self, at: usize) -> usize {
        let index = self.runs.partition_point(|run| run.range.end <= at);
        match self.runs.get_mut(index) {
            Some(run) if run.range.start < at => {
                let rest = Span { range: at..run.range.end, style: run.style };
                run.range.end = at;
                self.runs.insert(index + 1, rest);
                index + 1
            }
            _ => index,
        }
    }

    fn style_at(&self, at: usize) -> Style {
        let index = self.runs.partition_point(|run| run.range.end <= at);
        self.runs[index.min(self.runs.len() - 1)].style
    }
}

/// One row of a window that may be scrolled sideways.
struct Slot {
    area: Area,
    /// The columns of the text that show in it.
    columns: Range<usize>,
}

impl Slot {
    fn col_of(&self, column: usize) -> u16 {
        self.area.col + (column - self.columns.start) as u16
    }

    /// Puts a grapheme at a column of the text, if all of it shows.
    fn put(&self, frame: &mut Frame, column: usize, width: usize, grapheme: &str, style: Style) {
        if column >= self.columns.start && column + width <= self.columns.end {
            frame.put(self.col_of(column), self.area.row, grapheme, style);
        }
    }
}

/// Paints the rows of one view for one frame.
pub struct TextPainter<'a> {
    scene: Scene<'a>,
    view: &'a View,
    document: &'a Document,
    layout: Layout<'a>,
    is_focused: bool,
    styles: StyleRuns,
    conflicts: OnceCell<Vec<Conflict>>,
}

impl<'a> TextPainter<'a> {
    pub fn new(scene: Scene<'a>, id: ViewId, is_focused: bool) -> Self {
        let view = &scene.workspace[id];
        let document = &scene.workspace[view.document];
        Self {
            scene,
            view,
            document,
            layout: scene.workspace.layout(id),
            is_focused,
            styles: StyleRuns::default(),
            conflicts: OnceCell::new(),
        }
    }

    /// Paints the view's row `index` into `area`, which is one row high. `marks` go over the syntax colours. If the
    /// row has the focused cursor, the frame's cursor is put there. Returns the room after the end of the text.
    pub fn row(&mut self, frame: &mut Frame, area: Area, index: usize, marks: &[Span]) -> Area {
        let row = &self.view.rows[index];
        let slot = Slot { area, columns: self.view.left..self.view.left + usize::from(area.cols) };
        let (start, start_column) = self.layout.glyph_at(row, self.view.left);
        let enough = start + slot.columns.len() * MOST_BYTES_A_COLUMN + SPARE_BYTES;
        let end =
            if enough < row.range.end { self.layout.text.floor_grapheme(enough) } else { row.range.end };
        self.choose_styles(index, start..end, marks);
        let end_column = self.paint_glyphs(frame, &slot, start..end, start_column);

        let line_break = row.range.end..row.range.end + 1;
        if row.ends_line && self.selected(line_break).next().is_some() {
            let theme = &self.scene.ui.theme;
            slot.put(frame, end_column, 1, " ", over(theme.text, theme.selection));
        }
        if self.layout.wrap.is_none() {
            self.mark_cuts(frame, &slot, row, end_column > slot.columns.end || end < row.range.end, marks);
        }
        if self.is_focused && row.holds(self.view.cursor()) {
            self.place_cursor(frame, &slot, row);
        }
        area.after_cols(
            end_column.clamp(slot.columns.start, slot.columns.end).saturating_sub(slot.columns.start) as u16,
        )
    }

    /// Puts `<` and `>` at the edges where the line is cut off. They stand out if a mark is hidden there.
    fn mark_cuts(&self, frame: &mut Frame, slot: &Slot, row: &Row, is_cut_at_right: bool, marks: &[Span]) {
        if slot.columns.len() < FEWEST_COLS_TO_MARK_CUTS {
            return;
        }
        let theme = &self.scene.ui.theme;
        let style =
            |hidden: Option<&Span>| hidden.map_or(theme.accent, |_| theme.changed.with(Attributes::REVERSE));
        if slot.columns.start > 0 && !row.range.is_empty() {
            let (first_shown, _) = self.layout.glyph_at(row, slot.columns.start + 1);
            let hidden = marks.first().filter(|mark| mark.range.start < first_shown);
            slot.put(frame, slot.columns.start, 1, "<", style(hidden));
        }
        if is_cut_at_right {
            let (first_hidden, _) = self.layout.glyph_at(row, slot.columns.end - 1);
            let hidden = marks.last().filter(|mark| mark.range.end > first_hidden);
            slot.put(frame, slot.columns.end - 1, 1, ">", style(hidden));
        }
    }

    /// Returns the column after the last glyph that it came to.
    fn paint_glyphs(
        &self,
        frame: &mut Frame,
        slot: &Slot,
        visible: Range<usize>,
        start_column: usize,
    ) -> usize {
        let piece = self.layout.text.piece(visible.clone());
        // Most of most rows is plain ASCII, which goes into the frame a run of one style at a time.
        let shows_blanks = self.scene.workspace.settings.whitespace;
        let is_quick = slot.columns.contains(&start_column) && !shows_blanks;
        let plain = if is_quick { plain_start(&piece).min(slot.columns.end - start_column) } else { 0 };
        for run in &self.styles.runs {
            let from = run.range.start - visible.start;
            let to = (run.range.end - visible.start).min(plain);
            if from >= to {
                break;
            }
            frame.print(slot.col_of(start_column + from), slot.area.row, &piece[from..to], run.style);
        }

        let mut end_column = start_column + plain;
        for glyph in Glyphs::new(&piece[plain..], end_column, self.layout.tab_width) {
            end_column = glyph.column + glyph.width;
            if glyph.column >= slot.columns.end {
                break;
            }
            let style = self.styles.style_at(visible.start + plain + glyph.offset);
            match glyph.look {
                Look::Grapheme(" ") if shows_blanks => {
                    slot.put(frame, glyph.column, 1, "·", self.receding(style))
                }
                Look::Grapheme(grapheme) => slot.put(frame, glyph.column, glyph.width, grapheme, style),
                Look::Tab => {
                    for column in glyph.column..end_column {
                        slot.put(frame, column, 1, " ", style);
                    }
                    if shows_blanks {
                        slot.put(frame, glyph.column, 1, "→", self.receding(style));
                    }
                }
                Look::StandIn(ascii) => {
                    let style = self.unless_marked(style, over(style, self.scene.ui.theme.stand_in));
                    for index in 0..ascii.len() {
                        slot.put(frame, glyph.column + index, 1, &ascii[index..=index], style);
                    }
                }
            }
        }
        end_column
    }

    fn receding(&self, style: Style) -> Style {
        self.unless_marked(style, self.scene.ui.theme.faint)
    }

    /// A selection or a match keeps its own colours, on whose background another might not be readable.
    fn unless_marked(&self, style: Style, wanted: Style) -> Style {
        let is_marked = style.attributes.contains(Attributes::REVERSE)
            || style.background != self.scene.ui.theme.text.background;
        if is_marked { style } else { wanted }
    }

    fn place_cursor(&self, frame: &mut Frame, slot: &Slot, row: &Row) {
        let mut column = self.layout.column_of(row, self.view.cursor());
        // A stand-in or a tab can be wider than a tiny wrapped window.
        if self.layout.wrap.is_some() {
            column = column.min(slot.columns.end.saturating_sub(1));
        }
        if slot.columns.contains(&column) {
            frame.set_cursor(Some((slot.col_of(column), slot.area.row)));
        }
    }

    /// Lays the styles over each other, with the one that must not be missed on top.
    fn choose_styles(&mut self, index: usize, visible: Range<usize>, marks: &[Span]) {
        let theme = &self.scene.ui.theme;
        let row = &self.view.rows[index];
        let mut styles = std::mem::take(&mut self.styles);
        styles.reset(visible.clone(), theme.text);
        if let Some(Some(tokens)) = self.view.colours.get(index) {
            let origin =
                if row.starts_line { row.range.start } else { self.layout.text.line_to_byte(row.line) };
            for token in tokens.iter() {
                styles.lay(origin + token.range.start..origin + token.range.end, token.style);
            }
        }
        for (range, style) in self.document.colour_codes.within(visible.clone()) {
            styles.lay(range, style);
        }
        if self.is_conflict_marker(row) {
            styles.lay(row.range.clone(), theme.changed.with(Attributes::REVERSE));
        }
        for mark in marks {
            styles.lay(mark.range.clone(), mark.style);
        }
        for at in self.view.brackets.into_iter().flatten() {
            styles.lay(at..at + 1, theme.bracket);
        }
        if let Some(matches) = &self.scene.workspace.matches {
            for range in matches.within(self.view.document, self.document, visible.clone()) {
                styles.lay(range, theme.found);
            }
        }
        for range in self.selected(visible) {
            styles.lay(range, theme.selection);
        }
        self.styles = styles;
    }

    /// Conflicts are looked for only once a row that might be a marker is on show.
    fn is_conflict_marker(&self, row: &Row) -> bool {
        let text = self.layout.text;
        let find = || {
            let end = self.view.rows.last().map_or(0, |last| last.range.end);
            conflicts::touching(text, row.range.start..end)
        };
        row.starts_line
            && conflicts::marker_at(text, row.range.start).is_some()
            && self
                .conflicts
                .get_or_init(find)
                .iter()
                .any(|conflict| conflict.markers.contains(&row.range.start))
    }

    /// What is selected in `within`. The terminal has one cursor, so the others show as selected cells.
    fn selected(&self, within: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let all = self.view.selections.all();
        let primary = self.view.primary();
        let first = all.partition_point(|selection| selection.range().end < within.start);
        let cells = all[first..].iter().map(move |&selection| {
            let is_other_cursor = selection.is_empty() && selection != primary;
            if is_other_cursor { selection.head..selection.head + 1 } else { selection.range() }
        });
        cells
            .take_while(move |range| range.start < within.end)
            .filter(move |range| range.end > within.start && !range.is_empty())
    }
}

/// How many bytes at the start of `text` are a column each.
fn plain_start(text: &str) -> usize {
    match text.bytes().position(|byte| !matches!(byte, b' '..=b'~')) {
        // An accent may follow, and belong to the last of them.
        Some(at) => at.saturating_sub(1),
        None => text.len(),
    }
}
