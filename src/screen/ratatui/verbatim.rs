//! Cells whose effect on the terminal cannot be foreseen: links, images, and text that ratatui measures too narrow.
//!
//! Such a cell is sent as it is. What it may cover is then kept from the planner, and written cell by cell just as
//! the stock backend writes it, until ratatui replaces the cell. So the picture there is the stock one, whatever the
//! cell did.

use ratatui_core::buffer::Cell;
use ratatui_core::layout::Position;

use crate::screen::picture::style::{Color, Style};
use crate::screen::terminal::capabilities::Capabilities;
use crate::screen::terminal::control::{Control, PrivateMode};
use crate::screen::terminal::sgr;

const ESCAPE: char = '\x1b';
const BELL: char = '\x07';

/// How far the effect of a verbatim cell may reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extent {
    /// Text, be it in a link, can only run on to the right.
    RestOfRow,
    /// An image lies to the right of its cell and below. ratatui does not say how far.
    RightAndBelow,
}

impl Extent {
    /// Nothing if `symbol` holds no escape sequence.
    pub fn of_sequences(symbol: &str) -> Option<Self> {
        let mut sequences = symbol.split(ESCAPE).skip(1).peekable();
        sequences.peek()?;
        Some(if sequences.all(only_styles_text) { Self::RestOfRow } else { Self::RightAndBelow })
    }
}

/// Whether the sequence at the start of `after_escape` is a link's, a string terminator or an SGR.
fn only_styles_text(after_escape: &str) -> bool {
    let is_sgr = after_escape.strip_prefix('[').is_some_and(|parameters| {
        parameters.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';' || c == ':').starts_with('m')
    });
    is_sgr || after_escape.starts_with("]8;") || after_escape.starts_with('\\')
}

/// What shows of a symbol whose extent is the rest of its row.
pub(super) fn visible_text(symbol: &str) -> String {
    let mut pieces = symbol.split(ESCAPE);
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        // A link ends at a bell, or else at a terminator, which is a piece of its own.
        let end = match piece.chars().next() {
            Some('[') => 'm',
            Some(']') => BELL,
            _ => '\\',
        };
        if let Some((_sequence, rest)) = piece.split_once(end) {
            text.push_str(rest);
        }
    }
    text
}

#[derive(Clone, Copy, Debug)]
struct VerbatimCell {
    col: u16,
    extent: Extent,
}

/// The verbatim cells on screen.
#[derive(Debug, Default)]
pub(super) struct VerbatimCells {
    by_row: Vec<Vec<VerbatimCell>>,
    count: usize,
    /// By row, the column from which the planner must keep off.
    covered_from: Vec<Option<u16>>,
}

impl VerbatimCells {
    pub fn reset(&mut self, rows: u16) {
        self.by_row = vec![Vec::new(); rows.into()];
        self.count = 0;
        self.covered_from = vec![None; rows.into()];
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn covered_from(&self, row: u16) -> Option<u16> {
        self.covered_from[usize::from(row)]
    }

    /// Notes that `width` cells at `place` now hold one with this extent, or an ordinary one. Sets `changed_rows`
    /// wherever that changes what is covered.
    pub fn replace(
        &mut self,
        place: Position,
        width: u16,
        extent: Option<Extent>,
        changed_rows: &mut [bool],
    ) {
        let cells = &mut self.by_row[usize::from(place.y)];
        let count_before = cells.len();
        cells.retain(|cell| !(place.x..place.x.saturating_add(width)).contains(&cell.col));
        if cells.len() == count_before && extent.is_none() {
            return;
        }
        if let Some(extent) = extent {
            cells.push(VerbatimCell { col: place.x, extent });
        }
        self.count = self.count + cells.len() - count_before;
        self.find_covered(changed_rows);
    }

    fn find_covered(&mut self, changed_rows: &mut [bool]) {
        let leftmost = |known: Option<u16>, col: u16| Some(known.map_or(col, |known| known.min(col)));
        let mut under_an_image = None;
        for (row, cells) in self.by_row.iter().enumerate() {
            let mut from = under_an_image;
            for cell in cells {
                from = leftmost(from, cell.col);
                if cell.extent == Extent::RightAndBelow {
                    under_an_image = leftmost(under_an_image, cell.col);
                }
            }
            changed_rows[row] |= from != self.covered_from[row];
            self.covered_from[row] = from;
        }
    }
}

/// Writes cells one after another, as the stock backend does.
#[derive(Debug, Default)]
pub(super) struct CellWriter {
    bytes: Vec<u8>,
    pen: Style,
    last_place: Option<Position>,
}

impl CellWriter {
    pub fn write(&mut self, place: Position, cell: &Cell, style: Style, capabilities: &Capabilities) {
        if self.bytes.is_empty() {
            // Text that runs past the edge would spoil the next row, which the planner takes to be as it left it.
            Control::Set(PrivateMode::Autowrap, false).encode(&mut self.bytes);
        }
        // With no move between neighbours, a letter that is wider than its cell pushes the next one on, and survives.
        let follows_the_last = self.last_place.is_some_and(|last| last.y == place.y && last.x + 1 == place.x);
        if !follows_the_last {
            Control::Position { row: place.y.into(), col: place.x.into() }.encode(&mut self.bytes);
        }
        self.last_place = Some(place);

        // The underline's colour is sent even with no underline, since kitty's image cells keep a number in it.
        let colors = capabilities.colors;
        let underline =
            if capabilities.underline_color { colors.fit(style.underline) } else { Color::Default };
        let pen = colors.fit_text(style).underline_color(underline);
        sgr::change(&mut self.bytes, self.pen, pen, capabilities.bold_keeps_color);
        self.pen = pen;
        self.bytes.extend_from_slice(cell.symbol().as_bytes());
    }

    /// The bytes since the last call, which leave no pen or mode set.
    pub fn finish(&mut self) -> Vec<u8> {
        let mut bytes = std::mem::take(self).bytes;
        if !bytes.is_empty() {
            // The cells may have changed the pen by themselves, so it is reset whatever it seems to be.
            bytes.extend_from_slice(b"\x1b[m");
            Control::Set(PrivateMode::Autowrap, true).encode(&mut bytes);
        }
        bytes
    }
}
