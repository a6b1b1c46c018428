//! The control sequences the planner may use, and their spelling.

use super::sink::{ByteCounter, Sink};

/// The DEC private modes that get switched, by their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PrivateMode {
    Autowrap = 7,
    CursorVisible = 25,
    Margins = 69,
    Synchronized = 2026,
}

/// Rows and columns count from 0, and an `end` is exclusive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Control {
    /// No bytes; fills the unused legs of a route.
    Nothing,
    /// Default pen, first character set, no insert mode, no origin mode.
    Normalize,
    Set(PrivateMode, bool),
    CarriageReturn,
    LineFeeds(usize),
    ReverseIndexes(usize),
    Backspaces(usize),
    Up(usize),
    Down(usize),
    Left(usize),
    Right(usize),
    Column(usize),
    Row(usize),
    Position {
        row: usize,
        col: usize,
    },
    SaveCursor,
    RestoreCursor,
    Spaces(usize),
    Repeat(usize),
    EraseChars(usize),
    EraseRight,
    EraseLeft,
    EraseBelow,
    EraseAbove,
    EraseAll,
    InsertChars(usize),
    DeleteChars(usize),
    InsertLines(usize),
    DeleteLines(usize),
    ScrollUp(usize),
    ScrollDown(usize),
    /// With no `end`, down to the last row.
    Region {
        top: usize,
        end: Option<usize>,
    },
    /// With no `end`, across to the last column.
    Margins {
        left: usize,
        end: Option<usize>,
    },
}

impl Control {
    #[inline(always)]
    pub fn price(self) -> u32 {
        let mut counter = ByteCounter::default();
        self.encode(&mut counter);
        counter.total()
    }

    /// Always inlined, so that pricing a known kind of control folds to a little arithmetic.
    #[inline(always)]
    pub fn encode(self, sink: &mut impl Sink) {
        match self {
            Self::Nothing => {}
            Self::Normalize => sink.bytes(b"\x1b[m\x0f\x1b[4l\x1b[?6l"),
            Self::Set(mode, on) => {
                sink.bytes(b"\x1b[?");
                sink.number(mode as usize);
                sink.bytes(if on { b"h" } else { b"l" });
            }
            Self::CarriageReturn => sink.bytes(b"\r"),
            Self::LineFeeds(count) => sink.times(b"\n", count),
            Self::ReverseIndexes(count) => sink.times(b"\x1bM", count),
            Self::Backspaces(count) => sink.times(b"\x08", count),
            Self::Up(count) => csi(sink, count, None, b'A'),
            Self::Down(count) => csi(sink, count, None, b'B'),
            Self::Right(count) => csi(sink, count, None, b'C'),
            Self::Left(count) => csi(sink, count, None, b'D'),
            Self::Column(col) => csi(sink, col + 1, None, b'G'),
            Self::Row(row) => csi(sink, row + 1, None, b'd'),
            Self::Position { row, col } => csi(sink, row + 1, (col > 0).then_some(col + 1), b'H'),
            Self::SaveCursor => sink.bytes(b"\x1b7"),
            Self::RestoreCursor => sink.bytes(b"\x1b8"),
            Self::Spaces(count) => sink.times(b" ", count),
            Self::Repeat(count) => csi(sink, count, None, b'b'),
            Self::EraseChars(count) => csi(sink, count, None, b'X'),
            Self::EraseRight => sink.bytes(b"\x1b[K"),
            Self::EraseLeft => sink.bytes(b"\x1b[1K"),
            Self::EraseBelow => sink.bytes(b"\x1b[J"),
            Self::EraseAbove => sink.bytes(b"\x1b[1J"),
            Self::EraseAll => sink.bytes(b"\x1b[2J"),
            Self::InsertChars(count) => csi(sink, count, None, b'@'),
            Self::DeleteChars(count) => csi(sink, count, None, b'P'),
            Self::InsertLines(count) => csi(sink, count, None, b'L'),
            Self::DeleteLines(count) => csi(sink, count, None, b'M'),
            Self::ScrollUp(count) => csi(sink, count, None, b'S'),
            Self::ScrollDown(count) => csi(sink, count, None, b'T'),
            Self::Region { top, end } => csi(sink, top + 1, end, b'r'),
            Self::Margins { left, end } => csi(sink, left + 1, end, b's'),
        }
    }
}

/// A first parameter of 1 is the default, and is left out.
#[inline(always)]
fn csi(sink: &mut impl Sink, first: usize, second: Option<usize>, last: u8) {
    sink.bytes(b"\x1b[");
    if first != 1 {
        sink.number(first);
    }
    if let Some(second) = second {
        sink.bytes(b";");
        sink.number(second);
    }
    sink.bytes(&[last]);
}
