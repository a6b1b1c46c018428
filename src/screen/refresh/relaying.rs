//! What only the relay needs of a screen: links, and a frame as lines of text.

use super::screen::Screen;
use crate::screen::model::cell::Pen;
use crate::screen::picture::frame::Frame;

impl<W> Screen<W> {
    /// Returns the number for a style that links to `address`, which must hold no control character.
    pub(crate) fn add_link(&mut self, address: &str) -> u32 {
        let links = &mut self.tracker.grids.interner.links;
        links.push(address.into());
        links.len() as u32
    }

    /// The numbers will be given out again, so the next refresh repaints in full.
    pub(crate) fn forget_links(&mut self) {
        let interner = &mut self.tracker.grids.interner;
        interner.links.clear();
        // This drops the prices that were remembered.
        interner.set_capabilities(interner.capabilities.clone());
        self.invalidate();
    }

    /// The bytes that print `frame` from wherever the cursor is, down to its last text or its cursor.
    pub(crate) fn as_lines(&mut self, frame: &Frame) -> Vec<u8> {
        self.tracker.want(frame);
        let (rows, interner) = (&self.tracker.grids.wanted, &self.tracker.grids.interner);
        let rows_of_text = rows.iter().rposition(|row| !row.cells.is_empty()).map_or(0, |last| last + 1);
        let (cursor_col, cursor_row) = frame.cursor().map_or((0, 0), |(col, row)| (col.into(), row.into()));
        let mut bytes = Vec::new();
        for (index, row) in rows.iter().enumerate().take(rows_of_text.max(cursor_row)) {
            let mut pen = Pen::DEFAULT;
            for cell in &row.cells {
                interner.encode_pen_change(&mut bytes, pen, cell.pen());
                interner.encode_glyph(&mut bytes, cell.glyph());
                pen = cell.pen();
            }
            interner.encode_pen_change(&mut bytes, pen, Pen::DEFAULT);
            // A last line without an end stays so. With the cursor anywhere else, the prompt goes below the text.
            if index + 1 == rows_of_text && index == cursor_row && cursor_col >= row.cells.len() {
                bytes.resize(bytes.len() + cursor_col - row.cells.len(), b' ');
            } else {
                bytes.extend_from_slice(b"\r\n");
            }
        }
        bytes
    }
}
