//! The rows of an alignment, kept as runs of like rows.
//!
//! Two versions of a long file have few runs, so an edit can be spliced in at a cost that goes by the number of
//! differences and not by the length. Each run remembers the texts that it was judged in, which for most runs are the
//! whole files as they once were, and for an edited one just the lines around the edit.

use std::ops::Range;
use std::sync::Arc;

use super::classify::RowKind;
use super::gaps::Lines;
use super::text::Text;

pub type Texts = [Arc<Text>; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AlignedRow {
    pub lines: Lines,
    pub kind: RowKind,
    /// Which piece of moved code it is part of.
    pub moved: Option<usize>,
}

/// Where a row's text can be read with its tokens. For a moved line, the other side's is its partner.
#[derive(Clone)]
pub struct Origin {
    pub texts: Arc<Texts>,
    pub lines: Lines,
}

#[derive(Clone)]
pub struct Block {
    pub rows: Range<usize>,
    /// The first line on each side, or where it would go.
    pub starts: [usize; 2],
    pub has_lines: [bool; 2],
    pub kind: RowKind,
    pub moved: Option<usize>,
    /// Of the first row. Unaligned rows have none.
    pub origin: Option<Origin>,
}

impl Block {
    /// `rows` and `starts` only need to be right once it is in `Blocks`.
    pub fn new(count: usize, has_lines: [bool; 2], kind: RowKind, origin: Option<Origin>) -> Self {
        Self { rows: 0..count, starts: [0; 2], has_lines, kind, moved: None, origin }
    }

    fn line_count(&self, side: usize) -> usize {
        if self.has_lines[side] { self.rows.len() } else { 0 }
    }

    fn origin_at(&self, offset: usize) -> Option<Origin> {
        let origin = self.origin.as_ref()?;
        Some(Origin {
            texts: Arc::clone(&origin.texts),
            lines: origin.lines.map(|line| Some(line? + offset)),
        })
    }
}

/// Gathers rows that were judged in one pair of texts.
pub struct BlockBuilder {
    texts: Arc<Texts>,
    pub blocks: Vec<Block>,
}

impl BlockBuilder {
    pub fn new(texts: Texts) -> Self {
        Self { texts: Arc::new(texts), blocks: Vec::new() }
    }

    /// `read_from` is the row's lines, with a moved line's partner if it has one.
    pub fn push(&mut self, row: AlignedRow, read_from: Lines) {
        let has_lines = row.lines.map(|line| line.is_some());
        if let Some(last) = self.blocks.last_mut()
            && let Some(origin) = &last.origin
            && last.kind == row.kind
            && last.has_lines == has_lines
            && last.moved == row.moved
            && origin.lines.map(|line| Some(line? + last.rows.len())) == read_from
        {
            last.rows.end += 1;
            return;
        }
        let origin = Origin { texts: Arc::clone(&self.texts), lines: read_from };
        self.blocks.push(Block { moved: row.moved, ..Block::new(1, has_lines, row.kind, Some(origin)) });
    }
}

/// Never empty: even an empty text has one line.
pub struct Blocks {
    all: Vec<Block>,
    line_counts: [usize; 2],
}

impl Blocks {
    pub fn new(all: Vec<Block>) -> Self {
        let mut blocks = Self { all, line_counts: [0; 2] };
        blocks.renumber();
        blocks
    }

    pub fn all(&self) -> &[Block] {
        &self.all
    }

    pub fn row_count(&self) -> usize {
        self.all.last().map_or(0, |last| last.rows.end)
    }

    pub fn line_count(&self, side: usize) -> usize {
        self.line_counts[side]
    }

    fn index_of(&self, row: usize) -> usize {
        self.all.partition_point(|block| block.rows.end <= row)
    }

    pub fn row(&self, row: usize) -> AlignedRow {
        let block = &self.all[self.index_of(row)];
        let line = |side: usize| block.has_lines[side].then(|| block.starts[side] + (row - block.rows.start));
        AlignedRow { lines: [line(0), line(1)], kind: block.kind, moved: block.moved }
    }

    pub fn origin(&self, row: usize) -> Option<Origin> {
        let block = &self.all[self.index_of(row)];
        block.origin_at(row - block.rows.start)
    }

    /// A line past the end counts as the last.
    pub fn row_of(&self, side: usize, line: usize) -> usize {
        let line = line.min(self.line_counts[side] - 1);
        let block =
            &self.all[self.all.partition_point(|block| block.starts[side] + block.line_count(side) <= line)];
        block.rows.start + (line - block.starts[side])
    }

    /// How many lines a side has above `row`.
    pub fn lines_before(&self, side: usize, row: usize) -> usize {
        match self.all.get(self.index_of(row)) {
            Some(block) => block.starts[side] + (row - block.rows.start).min(block.line_count(side)),
            None => self.line_counts[side],
        }
    }

    pub fn splice(&mut self, rows: Range<usize>, blocks: Vec<Block>) {
        let first = self.split_at(rows.start);
        let end = self.split_at(rows.end);
        self.all.splice(first..end, blocks);
        self.renumber();
    }

    /// Makes a block start at `row`, and returns its index.
    fn split_at(&mut self, row: usize) -> usize {
        let index = self.index_of(row);
        let Some(block) = self.all.get_mut(index).filter(|block| block.rows.start < row) else {
            return index;
        };
        let rest = Block {
            rows: row..block.rows.end,
            origin: block.origin_at(row - block.rows.start),
            ..block.clone()
        };
        block.rows.end = row;
        self.all.insert(index + 1, rest);
        index + 1
    }

    fn renumber(&mut self) {
        let mut row = 0;
        self.line_counts = [0; 2];
        for block in &mut self.all {
            block.rows = row..row + block.rows.len();
            block.starts = self.line_counts;
            row = block.rows.end;
            for side in 0..2 {
                self.line_counts[side] += block.line_count(side);
            }
        }
    }
}
