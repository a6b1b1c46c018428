//! A frame that follows ratatui's buffer, from the changed cells that ratatui hands to a backend.

use std::io::{self, Write};

use ratatui_core::buffer::{Cell, CellDiffOption, CellWidth};
use ratatui_core::layout::Position;

use super::convert::{StyleConverter, is_skipped};
use super::verbatim::{CellWriter, Extent, VerbatimCells, visible_text};
use crate::screen::picture::frame::{Frame, FrameRow};
use crate::screen::picture::glyph::Glyph;
use crate::screen::picture::shape::{Shape, everyday_glyph, shape};
use crate::screen::picture::style::{PackedStyle, Style};
use crate::screen::picture::width::ClusterWidths;
use crate::screen::refresh::screen::Screen;
use crate::screen::terminal::capabilities::Capabilities;

const EMOJI_SELECTOR: char = '\u{fe0f}';
/// In kitty's protocol, a cell with this character shows part of an image.
const IMAGE_PLACEHOLDER: char = '\u{10eeee}';

#[derive(Clone, Copy)]
struct SentCell<'a> {
    place: Position,
    cell: &'a Cell,
}

/// The column after a run of plain cells, and the cell that ended the run.
struct PlainRun<'a> {
    end: u16,
    next: Option<SentCell<'a>>,
}

/// A glyph of several columns that was just drawn. ratatui may send the cells under it next.
#[derive(Clone, Copy)]
struct WideCell<'a> {
    place: Position,
    end: u16,
    cell: &'a Cell,
}

impl WideCell<'_> {
    fn lies_over(&self, place: Position) -> bool {
        place.y == self.place.y && (self.place.x + 1..self.end).contains(&place.x)
    }
}

#[derive(Debug, Default)]
pub(super) struct Mirror {
    frame: Frame,
    /// The rows that the screen has yet to be told of. Skipping the others is most of the backend's speed.
    changed_rows: Vec<bool>,
    /// Cells to send even if the screen seems to have them.
    forced: Vec<Position>,
    verbatim: VerbatimCells,
    writer: CellWriter,
    styles: StyleConverter,
    masked_row: FrameRow,
}

impl Mirror {
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// For changes that do not come from ratatui's cells.
    pub fn frame_mut(&mut self) -> &mut Frame {
        self.mark_all_changed();
        &mut self.frame
    }

    pub fn mark_all_changed(&mut self) {
        self.changed_rows.fill(true);
    }

    /// Makes it blank, at this size.
    pub fn reset(&mut self, cols: u16, rows: u16) {
        self.frame.clear();
        self.frame.resize(cols, rows);
        self.changed_rows = vec![true; rows.into()];
        self.forced.clear();
        self.verbatim.reset(rows);
    }

    /// Returns the place after the last cell drawn.
    pub fn draw<'a>(
        &mut self,
        cells: impl Iterator<Item = (u16, u16, &'a Cell)>,
        capabilities: &Capabilities,
    ) -> Option<Position> {
        let mut cells = cells.map(|(x, y, cell)| SentCell { place: Position { x, y }, cell });
        let mut after = None;
        let mut last_wide: Option<WideCell<'a>> = None;
        let mut next = cells.next();
        while let Some(sent @ SentCell { place, cell }) = next {
            if !self.frame.contains(place.x, place.y) {
                next = cells.next();
                continue;
            }
            self.changed_rows[usize::from(place.y)] = true;
            if last_wide.is_none()
                && self.verbatim.is_empty()
                && let Some(run) = self.draw_plain_run(sent, &mut cells)
            {
                after = Some(Position { x: run.end, y: place.y });
                next = run.next;
                continue;
            }
            next = cells.next();
            if let Some(wide) = last_wide
                && wide.lies_over(place)
                && !self.draw_under(wide, place, cell, capabilities)
            {
                continue;
            }
            let end = self.draw_cell(place, cell, capabilities);
            last_wide = (end > place.x + 1).then_some(WideCell { place, end, cell });
            after = Some(Position { x: end, y: place.y });
        }
        after
    }

    /// Draws `first` and the cells after it for as long as each puts one narrow character over another in the same
    /// row. Nearly every cell takes this way. Returns nothing if `first` is not such a cell.
    fn draw_plain_run<'a>(
        &mut self,
        first: SentCell<'a>,
        rest: &mut impl Iterator<Item = SentCell<'a>>,
    ) -> Option<PlainRun<'a>> {
        let cols = self.frame.cols();
        let line = self.frame.line_mut(first.place.y);
        let mut end = None;
        let mut next = Some(first);
        while let Some(SentCell { place, cell }) = next
            && place.y == first.place.y
            && place.x < cols
            && cell.diff_option == CellDiffOption::None
            && !is_skipped(cell)
            && let Some(glyph) = everyday_glyph(cell.symbol())
            && line.replace_narrow(place.x.into(), glyph, self.styles.convert(cell))
        {
            end = Some(place.x + 1);
            next = rest.next();
        }
        Some(PlainRun { end: end?, next })
    }

    /// Settles a cell that lies under the wide glyph before it, and says whether it still has to be drawn.
    fn draw_under(
        &mut self,
        wide: WideCell<'_>,
        place: Position,
        cell: &Cell,
        capabilities: &Capabilities,
    ) -> bool {
        let is_blank = cell.symbol() == " ";
        if let Ok(mut shape) = shape_of(wide.cell) {
            // A blank must not erase the glyph. Anything else, such as the edge of a pop-up, takes its column from it.
            if !is_blank {
                shape.glyph = shape.glyph.with_width(usize::from(place.x - wide.place.x));
            }
            if is_blank || shape.glyph.is_disputed() {
                self.frame.put_shape(wide.place.x, place.y, &shape, self.styles.convert(wide.cell));
            }
        }
        if is_blank && self.is_covered(wide.place.y, wide.end) {
            self.writer.write(place, cell, self.styles.convert(cell).into(), capabilities);
        }
        !is_blank
    }

    /// Returns the column after the cell, as ratatui measures it.
    fn draw_cell(&mut self, place: Position, cell: &Cell, capabilities: &Capabilities) -> u16 {
        let Position { x, y } = place;
        if is_skipped(cell) {
            self.frame.leave(x, y, 1);
            return x + 1;
        }
        // ratatui takes the cells under a wide glyph for default blanks, and may not send them when uncovering them.
        let old_width = self.frame.glyph_at(x, y).width() as u16;
        if old_width > 1 {
            self.frame.fill(x, y, old_width, Style::new());
        }
        let style = self.styles.convert(cell);
        let shape = shape_of(cell);
        let width = shape.as_ref().map_or(1, |shape| shape.glyph.width() as u16);
        let end = x.saturating_add(width).min(self.frame.cols());
        match &shape {
            Ok(shape) => self.put(place, shape, style),
            // When a link goes, ratatui may not send the cells under its text. They then keep that text.
            Err(Extent::RestOfRow) if cell.symbol().contains('\x1b') => {
                self.frame.print(x, y, &visible_text(cell.symbol()), style.into());
            }
            Err(_) => self.frame.fill(x, y, 1, Style::new()),
        }
        if shape.is_err() || !self.verbatim.is_empty() {
            self.verbatim.replace(place, width, shape.err(), &mut self.changed_rows);
        }
        if self.is_covered(y, end) {
            self.writer.write(place, cell, style.into(), capabilities);
        } else if cell.diff_option == CellDiffOption::AlwaysUpdate {
            self.forced.push(place);
        }
        end
    }

    fn put(&mut self, place: Position, shape: &Shape<'_>, style: PackedStyle) {
        // ratatui sends the second cell of such an emoji only if it changed. Until then, what is there stays.
        let neighbour = self.frame.glyph_at(place.x + 1, place.y);
        let has_neighbour = neighbour != Glyph::SPACE && !neighbour.is_foreign();
        if has_neighbour && shape.glyph.is_disputed() && shape.text.contains(EMOJI_SELECTOR) {
            let narrowed = Shape { glyph: shape.glyph.with_width(1), ..*shape };
            self.frame.put_shape(place.x, place.y, &narrowed, style);
        } else {
            self.frame.put_shape(place.x, place.y, shape, style);
        }
    }

    /// Whether a verbatim cell may cover any of the columns before `end`.
    fn is_covered(&self, row: u16, end: u16) -> bool {
        self.verbatim.covered_from(row).is_some_and(|from| from < end)
    }

    /// Writes the cells that go past the planner, and tells the screen what is wanted of the rest.
    /// Returns the number of bytes written.
    pub fn hand_over(&mut self, screen: &mut Screen<impl Write>) -> io::Result<usize> {
        let cols = self.frame.cols();
        screen.tracker.prepare(cols, self.frame.rows());
        for (row, line) in (0..self.frame.rows()).zip(self.frame.lines()) {
            if !std::mem::take(&mut self.changed_rows[usize::from(row)]) {
                continue;
            }
            match self.verbatim.covered_from(row) {
                Some(from) => {
                    self.masked_row.copy_left_of(line, from.into(), cols.into());
                    screen.tracker.want_row(row.into(), &self.masked_row);
                }
                None => screen.tracker.want_row(row.into(), line),
            }
        }
        for place in self.forced.drain(..) {
            screen.tracker.forget_cell(place.y.into(), place.x.into());
        }
        let bytes = self.writer.finish();
        screen.writer_mut().write_all(&bytes).inspect_err(|_| screen.invalidate())?;
        Ok(bytes.len())
    }
}

/// The cell's glyph, as wide as ratatui takes it to be; or, if it has to be sent verbatim, how far it may reach.
fn shape_of(cell: &Cell) -> Result<Shape<'_>, Extent> {
    let symbol = cell.symbol();
    let mut shape = shape(symbol, ClusterWidths::Unknown);
    let is_forced = matches!(cell.diff_option, CellDiffOption::ForcedWidth(_));
    let is_one_character = !shape.glyph.is_cluster() && symbol.chars().eq([shape.glyph.char()]);
    if is_one_character && !is_forced && shape.glyph.char() != IMAGE_PLACEHOLDER || symbol.is_empty() {
        return Ok(shape);
    }
    if let Some(extent) = Extent::of_sequences(symbol) {
        return Err(extent);
    }
    if symbol.contains(char::is_control) {
        // A stray control character is no sequence, and gets its stand-in.
        return Ok(shape);
    }
    let width = usize::from(cell.cell_width());
    let is_unaltered = is_one_character || shape.base.is_empty() && shape.text == symbol;
    let has_room = (shape.glyph.width()..=Glyph::MAX_WIDTH).contains(&width);
    if !is_unaltered || !has_room || symbol.starts_with(IMAGE_PLACEHOLDER) {
        return Err(Extent::RestOfRow);
    }
    if width > shape.glyph.width() {
        // Only a disputed glyph has its cells blanked before it is drawn.
        shape = Shape { glyph: Glyph::of_cluster(width, true), base: "", text: symbol };
    }
    Ok(shape)
}
