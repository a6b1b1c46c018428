//! Lays two whole texts out in rows that correspond.
//!
//! Chosen regions are aligned with each other, whatever else might match better; what is before them and what is after
//! them is aligned likewise. Each of these three zones has its own renaming.

use std::ops::Range;
use std::sync::Arc;

use super::anchors;
use super::blocks::{AlignedRow, BlockBuilder, Blocks, Texts};
use super::classify::{Classifier, Criteria, Purpose, RowKind};
use super::gaps::{Filler, Lines};
use super::growth::{Growth, similarity};
use super::moves::Moves;
use super::names::{Evidence, Names, Renamed};
use super::text::{Regions, Text, follow_lines};
use crate::text::stop_point;

/// Equal rows shown on each side of a fold.
const CONTEXT: usize = 3;
const SHORTEST_FOLD: usize = 4;

/// The zone of the regions, between the one before them and the one after.
pub(super) const FOCUS: usize = 1;

pub struct Alignment {
    /// As they were when the whole was aligned.
    pub texts: Texts,
    /// As they were before the user's edits. Between copies, the renaming is theirs.
    pub originals: Texts,
    pub criteria: Criteria,
    /// The rows of the regions.
    pub focus: Range<usize>,
    /// The runs of rows that differ.
    pub differences: Vec<Range<usize>>,
    /// From 0 to 1: of the regions' tokens for copies, and of their lines for versions.
    pub similarity: f64,
    /// Edits have been spliced in since the whole was aligned.
    pub is_patched: bool,
    /// Whether each side's last line is the empty one after a final newline, which no person counts as a line.
    pub(super) ends_empty: [bool; 2],
    pub(super) blocks: Blocks,
    pub(super) names: [Names; 3],
}

impl Alignment {
    /// Without `regions`, the whole texts are the regions.
    pub fn new(texts: Texts, regions: Option<&Regions>, criteria: Criteria) -> Self {
        Self::after_edits(texts.clone(), texts, regions, criteria)
    }

    pub fn after_edits(
        originals: Texts,
        texts: Texts,
        regions: Option<&Regions>,
        criteria: Criteria,
    ) -> Self {
        // Two versions have no use for them, and may be large.
        let originals = if criteria.is_for_versions() { texts.clone() } else { originals };
        let unedited = [&*originals[0], &*originals[1]];
        let both = [&*texts[0], &*texts[1]];
        let zones = zones(both, regions);
        // A text is aligned with itself only to compare two places in it.
        let is_same_text = Arc::ptr_eq(&texts[0], &texts[1]) && zones[FOCUS][0] != zones[FOCUS][1];
        let mut builder = BlockBuilder::new(texts.clone());
        let mut row_counts = [0; 3];
        let names = [0, 1, 2].map(|zone| {
            let mut rows = pair_lines(both, &zones[zone], is_same_text, zone < FOCUS);
            let mut moves = Moves::default();
            if criteria.is_for_versions() && regions.is_none() {
                moves = Moves::find(both, &rows);
                rows = moves.set_apart(both, rows);
            }
            let evidence = evidence(criteria.purpose, zone);
            let names = if zone == FOCUS && (0..2).any(|side| !Arc::ptr_eq(&originals[side], &texts[side])) {
                let old_zone = [0, 1].map(|side| {
                    follow_lines(both[side].as_str(), unedited[side].as_str(), zones[zone][side].clone())
                });
                let old_rows = pair_lines(unedited, &old_zone, is_same_text, false);
                Names::learn_across_edits((unedited, &old_rows), (both, &rows), evidence)
            } else {
                Names::learn(both, &rows, evidence)
            };
            let is_copy = !criteria.is_for_versions() && zone == FOCUS;
            let classifier = Classifier { texts: both, names: &names, criteria, is_copy };
            for &lines in &rows {
                stop_point();
                match moves.row(both, lines) {
                    Some((row, with_partner)) => builder.push(row, with_partner),
                    None => {
                        builder.push(AlignedRow { lines, kind: classifier.kind(lines), moved: None }, lines)
                    }
                }
            }
            row_counts[zone] = rows.len();
            names
        });
        let mut alignment = Self {
            criteria,
            focus: row_counts[0]..row_counts[0] + row_counts[FOCUS],
            differences: Vec::new(),
            similarity: if criteria.is_for_versions() { 1.0 } else { similarity(both, &zones[FOCUS]) },
            is_patched: false,
            ends_empty: both.map(|text| text.line(text.line_count() - 1).is_empty()),
            blocks: Blocks::new(builder.blocks),
            names,
            originals,
            texts,
        };
        alignment.take_stock();
        alignment
    }

    /// Works out again what follows from the rows.
    pub(super) fn take_stock(&mut self) {
        self.differences = self.runs(|kind| self.criteria.is_difference(kind));
        if self.criteria.is_for_versions() {
            self.similarity = self.share_of_equal_lines();
        }
    }

    fn share_of_equal_lines(&self) -> f64 {
        let mut equal = 0;
        let mut all = 0;
        for block in self.blocks.all() {
            let rows = block.rows.start.max(self.focus.start)..block.rows.end.min(self.focus.end);
            for side in (0..2).filter(|&side| block.has_lines[side] && !rows.is_empty()) {
                let has_last_line =
                    block.starts[side] + (rows.end - block.rows.start) == self.blocks.line_count(side);
                let lines = rows.len() - usize::from(has_last_line && self.ends_empty[side]);
                all += lines;
                if !self.criteria.is_difference(block.kind) {
                    equal += lines;
                }
            }
        }
        if all == 0 { 1.0 } else { equal as f64 / all as f64 }
    }

    /// The longest runs of such rows that do not cross an end of the regions.
    pub(super) fn runs(&self, is_wanted: impl Fn(RowKind) -> bool) -> Vec<Range<usize>> {
        let mut runs = Vec::<Range<usize>>::new();
        let is_edge = |row| row == self.focus.start || row == self.focus.end;
        for block in self.blocks.all().iter().filter(|block| is_wanted(block.kind)) {
            let mut start = block.rows.start;
            for end in [self.focus.start, self.focus.end, block.rows.end] {
                if end <= start || end > block.rows.end {
                    continue;
                }
                match runs.last_mut() {
                    Some(run) if run.end == start && !is_edge(start) => run.end = end,
                    _ => runs.push(start..end),
                }
                start = end;
            }
        }
        runs
    }

    /// The rows that folding hides.
    pub fn folds(&self) -> Vec<Range<usize>> {
        let runs = self.runs(|kind| self.criteria.is_unremarkable(kind));
        let inner = runs.into_iter().map(|run| run.start + CONTEXT..run.end.saturating_sub(CONTEXT));
        inner.filter(|fold| fold.len() >= SHORTEST_FOLD).collect()
    }

    /// The differences within the regions.
    pub fn differences_in_focus(&self) -> &[Range<usize>] {
        let before = |row| self.differences.partition_point(|rows| rows.start < row);
        &self.differences[before(self.focus.start)..before(self.focus.end)]
    }

    pub fn difference_at(&self, row: usize) -> Option<&Range<usize>> {
        self.differences
            .get(self.differences.partition_point(|rows| rows.end <= row))
            .filter(|rows| rows.contains(&row))
    }

    /// Whether the regions have such a row.
    pub fn focus_has(&self, kind: RowKind) -> bool {
        let overlaps = |rows: &Range<usize>| rows.start < self.focus.end && self.focus.start < rows.end;
        self.blocks.all().iter().any(|block| block.kind == kind && overlaps(&block.rows))
    }

    pub fn has_unaligned_rows(&self) -> bool {
        self.is_patched && self.blocks.all().iter().any(|block| block.kind == RowKind::Unaligned)
    }

    pub fn row_count(&self) -> usize {
        self.blocks.row_count()
    }

    pub fn row(&self, row: usize) -> AlignedRow {
        self.blocks.row(row)
    }

    pub fn row_of(&self, side: usize, line: usize) -> usize {
        self.blocks.row_of(side, line)
    }

    /// The lines that a side has in `rows`; if it has none, where they would go.
    pub fn lines_in(&self, side: usize, rows: &Range<usize>) -> Range<usize> {
        self.blocks.lines_before(side, rows.start)..self.blocks.lines_before(side, rows.end)
    }

    /// The side's line in `row`, or else the nearest after it, or else the last.
    pub fn line_near(&self, side: usize, row: usize) -> usize {
        self.blocks.lines_before(side, row).min(self.blocks.line_count(side) - 1)
    }

    pub fn regions(&self) -> Regions {
        [0, 1].map(|side| self.lines_in(side, &self.focus))
    }

    /// For a row of moved code: the other side, and the row there that has its partner or starts the piece.
    pub fn other_end(&self, row: usize) -> Option<(usize, usize)> {
        let AlignedRow { lines, moved, .. } = self.row(row);
        let other = usize::from(lines[0].is_some());
        let partner = self.blocks.origin(row)?.lines[other];
        let mut blocks = self
            .blocks
            .all()
            .iter()
            .filter(|block| moved.is_some() && block.moved == moved && block.has_lines[other]);
        let first = blocks.clone().next()?;
        let of_partner = blocks.find_map(|block| {
            let offset = partner?.checked_sub(block.origin.as_ref()?.lines[other]?)?;
            (offset < block.rows.len()).then_some(block.rows.start + offset)
        });
        Some((other, of_partner.unwrap_or(first.rows.start)))
    }

    /// Starts to measure other regions of the same texts. The alignment must not be patched.
    pub fn growth(&self, regions: Regions) -> Growth {
        Growth::new(self.texts.clone(), regions)
    }

    pub(super) fn zone_of(&self, row: usize) -> usize {
        usize::from(row >= self.focus.start) + usize::from(row >= self.focus.end)
    }

    pub(super) fn rows_of_zone(&self, zone: usize) -> Range<usize> {
        let cuts = [0, self.focus.start, self.focus.end, self.row_count()];
        cuts[zone]..cuts[zone + 1]
    }

    pub(super) fn names_at(&self, row: usize) -> &Names {
        &self.names[self.zone_of(row)]
    }

    /// The renaming that holds at `row`. A mark there refers to it by index.
    pub fn renamings(&self, row: usize) -> &[Renamed] {
        &self.names_at(row).all
    }
}

/// The lines before the regions, in them, and after them.
fn zones(texts: [&Text; 2], regions: Option<&Regions>) -> [Regions; 3] {
    let cuts = [0, 1].map(|side| {
        let count = texts[side].line_count();
        let region = regions.map_or(0..count, |regions| regions[side].clone());
        [0, region.start.min(count), region.end.min(count), count]
    });
    [0, 1, 2].map(|zone| cuts.map(|cuts| cuts[zone]..cuts[zone + 1]))
}

fn evidence(purpose: Purpose, zone: usize) -> Evidence {
    match purpose {
        Purpose::Copies if zone == FOCUS => Evidence::AnyToken,
        Purpose::Lookalikes if zone == FOCUS => Evidence::AnyName,
        // Elsewhere, two lines of one shape are more often chance than a renaming.
        _ => Evidence::RepeatedName,
    }
}

pub(super) fn pair_lines(
    texts: [&Text; 2],
    zone: &Regions,
    is_same_text: bool,
    hugs_end: bool,
) -> Vec<Lines> {
    let mut rows = Vec::new();
    let mut filler = Filler { texts, is_same_text, hugs_end, rows: &mut rows };
    let mut from = [zone[0].start, zone[1].start];
    for lines in anchors::find(texts, zone, is_same_text) {
        stop_point();
        filler.fill([from[0]..lines[0], from[1]..lines[1]]);
        filler.rows.push(lines.map(Some));
        from = lines.map(|line| line + 1);
    }
    filler.fill([from[0]..zone[0].end, from[1]..zone[1].end]);
    rows
}
