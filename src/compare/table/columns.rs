//! The cells of the difference table: four bits each, in a ring of columns that grows at both ends.

use crate::compare::{Error, memory};

/// A distance less the one above it, and less the one to its left. Each is -1, 0 or 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub up: i32,
    pub left: i32,
}

impl Cell {
    /// Along the first row and the first column, distances rise by one.
    pub const BORDER: Cell = Cell { up: 1, left: 1 };

    /// Two bits for each difference, counted from -1.
    #[inline]
    fn pack(self) -> u8 {
        (self.up + 1 + 4 * (self.left + 1)) as u8
    }

    #[inline]
    fn unpack(byte: u8, index: usize) -> Cell {
        let bits = i32::from(byte) >> (index % 2 * 4);
        Cell { up: (bits & 3) - 1, left: (bits >> 2 & 3) - 1 }
    }
}

/// The cells of one column, from row 1.
pub(super) struct CellColumn<'a>(&'a mut [u8]);

impl CellColumn<'_> {
    #[inline]
    pub fn get(&self, index: usize) -> Cell {
        Cell::unpack(self.0[index / 2], index)
    }

    #[inline]
    pub fn set(&mut self, index: usize, cell: Cell) {
        let byte = &mut self.0[index / 2];
        let shift = index % 2 * 4;
        *byte = *byte & !(0xf << shift) | cell.pack() << shift;
    }
}

#[derive(Clone, Debug)]
pub(super) struct Columns {
    bytes: Vec<u8>,
    /// The bytes of one column; never zero.
    height: usize,
    /// Where the first column starts, and how many there are.
    head: usize,
    len: usize,
    limit: usize,
}

impl Columns {
    pub fn new(rows: usize, limit: usize) -> Columns {
        Columns { bytes: Vec::new(), height: rows.div_ceil(2).max(1), head: 0, len: 0, limit }
    }

    /// Makes room for `len` columns in all.
    pub fn reserve(&mut self, len: usize) -> Result<(), Error> {
        let needed = len.saturating_mul(self.height);
        if needed > self.bytes.len() {
            memory::reserve(&mut self.bytes, needed, self.limit)?;
            // The ring is straightened, so that the new room lies after its last column.
            self.bytes.rotate_left(std::mem::take(&mut self.head));
            self.bytes.resize(self.bytes.capacity() / self.height * self.height, 0);
        }
        Ok(())
    }

    #[inline]
    fn start(&self, column: usize) -> usize {
        let start = self.head + column * self.height;
        start.checked_sub(self.bytes.len()).unwrap_or(start)
    }

    #[inline]
    pub fn get(&self, column: usize, index: usize) -> Cell {
        Cell::unpack(self.bytes[self.start(column) + index / 2], index)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = CellColumn<'_>> {
        let (wrapped, first) = self.bytes.split_at_mut(self.head);
        first.chunks_exact_mut(self.height).chain(wrapped.chunks_exact_mut(self.height)).map(CellColumn)
    }

    /// Sets the cells of `column` from the top. `cell` is given the row's item and the `up` of the cell before.
    #[inline]
    pub fn fill<T>(&mut self, column: usize, rows: &[T], mut cell: impl FnMut(&T, i32) -> Cell) {
        let start = self.start(column);
        let start_before = column.checked_sub(1).map(|before| self.start(before));
        let two_borders = Cell::BORDER.pack() << 4 | Cell::BORDER.pack();
        for (at, pair) in rows.chunks(2).enumerate() {
            let before = start_before.map_or(two_borders, |start| self.bytes[start + at]);
            let mut byte = cell(&pair[0], Cell::unpack(before, 0).up).pack();
            if let Some(second) = pair.get(1) {
                byte |= cell(second, Cell::unpack(before, 1).up).pack() << 4;
            }
            self.bytes[start + at] = byte;
        }
    }

    /// Adds a column whose cells are still to be set.
    pub fn push_back(&mut self) -> Result<(), Error> {
        self.reserve(self.len + 1)?;
        self.len += 1;
        Ok(())
    }

    pub fn push_front(&mut self) -> Result<(), Error> {
        self.push_back()?;
        self.head = self.head.checked_sub(self.height).unwrap_or(self.bytes.len() - self.height);
        Ok(())
    }

    pub fn pop_back(&mut self) {
        self.len -= 1;
    }

    pub fn pop_front(&mut self) {
        self.head = self.start(1);
        self.len -= 1;
    }
}
