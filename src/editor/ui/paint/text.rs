//! Paints rows of text with their colours, matches and selections.

use std::ops::Range;
use std::time::Instant;

use crate::editor::document::Document;
use crate::editor::layout::{Glyphs, Layout, Look, Row};
use crate::editor::panes::Area;
use crate::editor::theme::over;
use crate::editor::view::{View, ViewId};
use crate::editor::{Editor, brackets};
use crate::screen::{Frame, Style};
use crate::text::RopeExt;

/// How far a bracket's partner is looked for with every frame.
const BRACKET_REACH: usize = 8 << 10;

/// A style laid over a stretch of the document.
#[derive(Clone, Debug)]
pub struct Span {
    pub range: Range<usize>,
    pub style: Style,
}

/// How many bytes at the start of `text` are a column each.
fn plain_start(text: &str) -> usize {
    match text.bytes().position(|byte| !matches!(byte, b' '..=b'~')) {
        // An accent may follow, and belong to the last of them.
        Some(at) => at.saturating_sub(1),
        None => text.len(),
    }
}

/// Paints the rows of one view for one frame.
pub struct Painter<'a> {
    editor: &'a Editor,
    view: &'a View,
    document: &'a Document,
    layout: Layout<'a>,
    is_focused: bool,
    deadline: Instant,
    brackets: Option<[usize; 2]>,
    /// One for each byte of the part of the row that can show.
    styles: Vec<Style>,
}

impl<'a> Painter<'a> {
    /// Colours that are not ready by `deadline` come with a later frame.
    pub fn new(editor: &'a Editor, id: ViewId, deadline: Instant) -> Self {
        let view = &editor.views[&id];
        let document = &editor.documents[&view.document];
        let is_focused = id == editor.focus();
        let mut brackets = None;
        if editor.settings.syntax {
            match &mut *document.highlighter.borrow_mut() {
                // Brackets in strings are told from others by colours, which an edit has just made stale.
                Some(highlighter) => view
                    .rows
                    .iter()
                    .for_each(|row| drop(highlighter.tokens(document.text(), row.line, deadline))),
                None if document.language.get().is_none_or(Option::is_some) => {
                    editor.colours_pending.set(true)
                }
                None => {}
            }
            if is_focused && view.selections.primary().is_empty() {
                brackets = brackets::pair_near(document, view.cursor(), BRACKET_REACH);
            }
        }
        let layout = document.layout(view, &editor.settings);
        Self { editor, view, document, layout, is_focused, deadline, brackets, styles: Vec::new() }
    }

    /// Paints `row` into `area`, which is one row high and already filled with `base`. `marks` go over the
    /// syntax colours. If the row has the focused cursor, the frame's cursor is put there.
    pub fn row(&mut self, frame: &mut Frame, area: Area, row: &Row, base: Style, marks: &[Span]) {
        let (text, left, right) = (self.layout.text, self.view.left, self.view.left + usize::from(area.cols));
        let (start, start_column) = self.layout.glyph_at(row, left);
        let enough = start + usize::from(area.cols) * 32 + 256;
        let visible = start..if enough < row.range.end { text.floor_grapheme(enough) } else { row.range.end };
        self.choose_styles(row, visible.clone(), base, marks);
        let put = |frame: &mut Frame, column: usize, width: usize, grapheme: &str, style| {
            if column >= left && column + width <= right {
                frame.put(area.col + (column - left) as u16, area.row, grapheme, style);
            }
        };
        let piece = text.piece(visible.clone());
        // Most of most rows is plain ASCII, which goes into the frame a run of one style at a time.
        let plain = if start_column == left { plain_start(&piece).min(area.cols.into()) } else { 0 };
        let mut printed = 0;
        for run in self.styles[..plain].chunk_by(Style::eq) {
            frame.print(area.col + printed as u16, area.row, &piece[printed..][..run.len()], run[0]);
            printed += run.len();
        }
        let mut end_column = start_column + plain;
        for glyph in Glyphs::new(&piece[plain..], end_column, self.layout.tab_width) {
            end_column = glyph.column + glyph.width;
            if glyph.column >= right {
                break;
            }
            let style = self.styles[plain + glyph.offset];
            match glyph.look {
                Look::Grapheme(grapheme) => put(frame, glyph.column, glyph.width, grapheme, style),
                Look::Tab => (glyph.column..end_column).for_each(|column| put(frame, column, 1, " ", style)),
                Look::StandIn(ascii) => {
                    let style = over(style, self.editor.theme.stand_in);
                    (0..ascii.len())
                        .for_each(|index| put(frame, glyph.column + index, 1, &ascii[index..=index], style));
                }
            }
        }
        if row.ends_line && self.selected(row.range.end..row.range.end + 1).next().is_some() {
            put(frame, end_column, 1, " ", over(base, self.editor.theme.selection));
        }
        if self.is_focused && row.holds(self.view.cursor()) {
            let column = self.layout.column_of(row, self.view.cursor());
            // A stand-in or a tab can be wider than a tiny wrapped window.
            let column =
                if self.layout.wrap.is_some() { column.min(right.saturating_sub(1)) } else { column };
            if (left..right).contains(&column) {
                frame.set_cursor(Some((area.col + (column - left) as u16, area.row)));
            }
        }
    }

    fn choose_styles(&mut self, row: &Row, visible: Range<usize>, base: Style, marks: &[Span]) {
        let (editor, text) = (self.editor, self.layout.text);
        let mut styles = std::mem::take(&mut self.styles);
        styles.clear();
        styles.resize(visible.len(), base);
        let mut lay = |range: Range<usize>, top: Style| {
            let [from, to] =
                [range.start, range.end].map(|at| at.clamp(visible.start, visible.end) - visible.start);
            styles[from..to.max(from)].iter_mut().for_each(|style| *style = over(*style, top));
        };
        if let Some(highlighter) =
            self.document.highlighter.borrow_mut().as_mut().filter(|_| editor.settings.syntax)
        {
            let origin = if row.starts_line { row.range.start } else { text.line_to_byte(row.line) };
            match highlighter.tokens(text, row.line, self.deadline) {
                Some(tokens) => {
                    tokens.iter().for_each(|t| lay(origin + t.range.start..origin + t.range.end, t.style))
                }
                None => editor.colours_pending.set(true),
            }
        }
        marks.iter().for_each(|mark| lay(mark.range.clone(), mark.style));
        self.brackets.into_iter().flatten().for_each(|at| lay(at..at + 1, editor.theme.bracket));
        for found in editor.search.marks(self.view.document, self.document, visible.clone()) {
            lay(found, editor.theme.found);
        }
        self.selected(visible.clone()).for_each(|range| lay(range, editor.theme.selection));
        self.styles = styles;
    }

    /// What is selected in `within`. The terminal has one cursor, so the others show as selected cells.
    fn selected(&self, within: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let (all, primary) = (self.view.selections.all(), self.view.selections.primary());
        let from = all.partition_point(|selection| selection.range().end < within.start);
        let cells = all[from..].iter().map(move |&selection| {
            let range = selection.range();
            range.start..range.end + usize::from(selection.is_empty() && selection != primary)
        });
        cells
            .take_while(move |range| range.start < within.end)
            .filter(move |range| range.end > within.start && !range.is_empty())
    }
}
