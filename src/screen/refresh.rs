//! The screen manager's face: a frame goes in, one write comes out.

use std::io::{self, Write};

use super::capabilities::Capabilities;
use super::frame::Frame;
use super::sgr;
use super::style::Style;

/// Undoes, without knowing the terminal's state, every mode a [`Screen`] may have left set. For panic hooks.
pub const RESET: &[u8] = b"\x1b[?2026l\x1b7\x1b[?69l\x1b[r\x1b8\x1b[m\x1b[?7h\x1b[?25h";

/// What one refresh did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The bytes written.
    pub bytes: usize,
    /// Rows that were neither moved nor drawn on.
    pub rows_kept: usize,
    /// Rows that a scroll brought to their place.
    pub rows_shifted: usize,
    /// Rows that were drawn on.
    pub rows_repaired: usize,
}

/// Brings a terminal from one frame to the next.
pub struct Screen<W> {
    out: W,
    capabilities: Capabilities,
    shown: Option<Frame>,
}

impl<W: Write> Screen<W> {
    /// A screen that knows nothing yet of what the terminal shows.
    pub fn new(out: W, capabilities: Capabilities) -> Self {
        Self { out, capabilities, shown: None }
    }

    /// Makes the terminal show `frame`, with one write and one flush.
    pub fn refresh(&mut self, frame: &Frame) -> io::Result<Report> {
        let shown = self.shown.take().filter(|old| (old.cols(), old.rows()) == (frame.cols(), frame.rows()));
        let (bytes, report) = self.paint(shown.as_ref(), frame);
        self.out.write_all(&bytes)?;
        self.out.flush()?;
        self.shown = Some(frame.clone());
        Ok(report)
    }

    fn paint(&self, shown: Option<&Frame>, frame: &Frame) -> (Vec<u8>, Report) {
        let (mut bytes, mut report) = (Vec::new(), Report::default());
        for row in 0..frame.rows() {
            let same = |old: &Frame, col| {
                *old.grapheme(col, row) == *frame.grapheme(col, row)
                    && old.style(col, row) == frame.style(col, row)
            };
            if shown.is_some_and(|old| (0..frame.cols()).all(|col| same(old, col))) {
                report.rows_kept += 1;
                continue;
            }
            report.rows_repaired += 1;
            bytes.extend(format!("\x1b[?7l\x1b[m\x1b[{}H\x1b[K", row + 1).bytes());
            let mut pen = Style::new();
            for col in 0..frame.lines()[usize::from(row)].cells.len() as u16 {
                let (style, depth) = (frame.style(col, row), self.capabilities.colors);
                let style = style.fg(depth.fit(style.foreground)).bg(depth.fit(style.background));
                sgr::change(&mut bytes, std::mem::replace(&mut pen, style), style);
                bytes.extend(frame.grapheme(col, row).bytes());
            }
        }
        if !bytes.is_empty() || shown.is_none_or(|old| old.cursor() != frame.cursor()) {
            match frame.cursor() {
                Some((col, row)) => bytes.extend(format!("\x1b[{};{}H\x1b[?25h", row + 1, col + 1).bytes()),
                None => bytes.extend(b"\x1b[?25l"),
            }
        }
        report.bytes = bytes.len();
        (bytes, report)
    }

    /// Makes the next refresh repaint in full.
    pub fn invalidate(&mut self) {
        self.shown = None;
    }

    /// Changes what later refreshes may use.
    pub fn set_capabilities(&mut self, capabilities: Capabilities) {
        self.capabilities = capabilities;
    }

    /// Undoes every mode left set. The next refresh repaints in full.
    pub fn release(&mut self) -> io::Result<()> {
        self.invalidate();
        self.out.write_all(RESET)?;
        self.out.flush()
    }

    /// The bytes that drawing `frame` from nothing would take.
    pub fn repaint_cost(&mut self, frame: &Frame) -> usize {
        self.paint(None, frame).0.len()
    }

    /// The writer.
    pub fn writer(&self) -> &W {
        &self.out
    }

    /// The writer, for bytes that change neither the cells, the cursor nor the pen.
    pub fn writer_mut(&mut self) -> &mut W {
        &mut self.out
    }
}
