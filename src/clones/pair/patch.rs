//! Splices edits into an alignment without reading the rest of either text.
//!
//! It goes in two stages, so that both sides can have changed at once. First the edited rows give way to unaligned
//! ones, which only puts the line numbers right. Then each short run of those is aligned by itself. A comment or a
//! string that runs into such a run is misread, and the renamings stay as they were, so the result only stands in
//! until the whole has been aligned again.

use std::ops::Range;
use std::sync::Arc;

use ropey::Rope;

use super::alignment::{Alignment, FOCUS};
use super::blocks::{AlignedRow, Block, BlockBuilder};
use super::classify::{Classifier, RowKind};
use super::gaps::Filler;
use crate::text::RopeExt;

/// Aligning takes about 35 ns a byte, so this much takes a millisecond.
const QUICK_BYTES: usize = 32 << 10;

impl Alignment {
    /// Whether texts of this many bytes in all can be aligned between two keys.
    pub fn is_quick(bytes: usize) -> bool {
        bytes <= QUICK_BYTES
    }

    /// Notes that a side is now `text`, in which only the first `head` and the last `tail` lines are sure to be as
    /// they were. `align_edits` must follow.
    pub fn note_edit(&mut self, side: usize, text: &Rope, head: usize, tail: usize) {
        let old_count = self.blocks.line_count(side);
        let new_count = text.len_lines();
        // At least one line counts as edited in both, so that the edit has a row.
        let shared = old_count.min(new_count) - 1;
        let head = head.min(shared);
        let tail = tail.min(shared - head);
        let rows = self.row_of(side, head)..self.row_of(side, old_count - tail - 1) + 1;

        let mut counts = [0, 1].map(|side| self.lines_in(side, &rows).len());
        counts[side] = new_count - head - tail;
        let both = counts[0].min(counts[1]);
        let row_count = counts[0].max(counts[1]);
        let mut blocks = vec![
            Block::new(both, [true; 2], RowKind::Unaligned, None),
            Block::new(row_count - both, counts.map(|count| count > both), RowKind::Unaligned, None),
        ];
        blocks.retain(|block| !block.rows.is_empty());
        self.replace_rows(rows, blocks);
        self.ends_empty[side] = text.line_range(new_count - 1).is_empty();
        self.is_patched = true;
    }

    /// Aligns the edited rows, as far as that is quick. `ropes` are the texts as they are now.
    pub fn align_edits(&mut self, ropes: [&Rope; 2]) {
        // From the last to the first, so that the rows of those to come stay where they are.
        for rows in self.runs(|kind| kind == RowKind::Unaligned).into_iter().rev() {
            let lines = [0, 1].map(|side| self.lines_in(side, &rows));
            let bytes = [0, 1].map(|side| ropes[side].lines_range(lines[side].clone()));
            if !Self::is_quick(bytes[0].len() + bytes[1].len()) {
                continue;
            }
            let pieces = [0, 1].map(|side| {
                Arc::new(self.texts[side].with_text(ropes[side].piece(bytes[side].clone()).into()))
            });
            let texts = [&*pieces[0], &*pieces[1]];
            let mut paired = Vec::new();
            Filler { texts, is_same_text: false, hugs_end: false, rows: &mut paired }
                .fill(lines.map(|lines| 0..lines.len()));

            let is_copy = !self.criteria.is_for_versions() && self.zone_of(rows.start) == FOCUS;
            let classifier =
                Classifier { texts, names: self.names_at(rows.start), criteria: self.criteria, is_copy };
            let mut builder = BlockBuilder::new(pieces.clone());
            for lines in paired {
                builder.push(AlignedRow { lines, kind: classifier.kind(lines), moved: None }, lines);
            }
            self.replace_rows(rows, builder.blocks);
        }
        self.take_stock();
    }

    /// Regions that reach into `rows` take in all that replaces them.
    fn replace_rows(&mut self, rows: Range<usize>, blocks: Vec<Block>) {
        let new_end = rows.start + blocks.iter().map(|block| block.rows.len()).sum::<usize>();
        let moved = |row: usize, if_inside: usize| match row {
            _ if row <= rows.start => row,
            _ if row >= rows.end => new_end + (row - rows.end),
            _ => if_inside,
        };
        self.focus = moved(self.focus.start, rows.start)..moved(self.focus.end, new_end);
        self.blocks.splice(rows, blocks);
    }
}
