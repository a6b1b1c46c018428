//! Lays two whole texts out in rows that correspond.
//!
//! Chosen regions are aligned with each other, whatever else might match better; what is before them and what is after
//! them is aligned likewise. Each of these zones has its own renaming.

use std::ops::Range;
use std::sync::Arc;

use super::gaps::{Filler, Lines};
use super::growth::similarity;
use super::names::{Names, Renamed, token_pairs};
use super::text::Text;
use super::{Regions, anchors};

/// Equal rows shown on each side of a fold.
const CONTEXT: usize = 3;
const SHORTEST_FOLD: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Renaming, layout and comments are no difference.
    Copies,
    /// Every byte counts.
    Versions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowKind {
    Equal,
    /// Only spacing or comments differ.
    Layout,
    Renamed,
    Changed,
    OneSided,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    pub lines: Lines,
    pub kind: RowKind,
}

pub struct Alignment {
    pub texts: [Arc<Text>; 2],
    pub rows: Vec<Row>,
    /// The rows of the regions.
    pub focus: Range<usize>,
    /// The runs of rows that differ.
    pub differences: Vec<Range<usize>>,
    /// From 0 to 1: of the regions' tokens for copies, and of all the lines for versions.
    pub similarity: f64,
    pub(super) purpose: Purpose,
    /// Before, in and after the regions.
    names: [Names; 3],
    row_of_line: [Vec<usize>; 2],
}

impl Alignment {
    /// Without `regions`, the whole texts are the regions.
    pub fn new(texts: [Arc<Text>; 2], regions: Option<&Regions>, purpose: Purpose) -> Self {
        let (both, is_same_text) = ([&*texts[0], &*texts[1]], Arc::ptr_eq(&texts[0], &texts[1]));
        let counts = both.map(Text::line_count);
        let cut = |side: usize| match regions {
            Some(regions) => {
                [0, regions[side].start, regions[side].end, counts[side]].map(|n| n.min(counts[side]))
            }
            None => [0, 0, counts[side], counts[side]],
        };
        let cuts = [cut(0), cut(1)];
        let zone = |index: usize| cuts.map(|cuts| cuts[index]..cuts[index + 1]);
        let (mut rows, mut starts) = (Vec::new(), [0; 3]);
        let names = [0, 1, 2].map(|index| {
            let lines = pair_lines(both, zone(index), is_same_text && zone(1)[0] != zone(1)[1], index == 0);
            // Outside the regions, two lines of one shape are more often chance than a renaming.
            let names = Names::learn(both, &lines, purpose == Purpose::Versions || index != 1);
            let is_copy = purpose == Purpose::Copies && index == 1;
            starts[index] = rows.len();
            rows.extend(
                lines
                    .into_iter()
                    .map(|lines| Row { lines, kind: classify(both, lines, &names, purpose, is_copy) }),
            );
            names
        });
        let mut alignment = Self {
            similarity: if purpose == Purpose::Copies { similarity(both, &zone(1), &names[1]) } else { 1.0 },
            focus: starts[1]..starts[2],
            differences: Vec::new(),
            texts,
            rows,
            purpose,
            names,
            row_of_line: Default::default(),
        };
        alignment.index_rows();
        alignment
    }

    fn index_rows(&mut self) {
        let rows = &self.rows;
        self.row_of_line =
            [0, 1].map(|side| (0..rows.len()).filter(|&row| rows[row].lines[side].is_some()).collect());
        self.differences = self.runs(|kind| match kind {
            RowKind::Equal => false,
            RowKind::Layout | RowKind::Renamed => self.purpose == Purpose::Versions,
            RowKind::Changed | RowKind::OneSided => true,
        });
        if self.purpose == Purpose::Versions {
            let equal = self.rows.iter().filter(|row| row.kind == RowKind::Equal).count();
            self.similarity =
                2.0 * equal as f64 / (self.row_of_line[0].len() + self.row_of_line[1].len()) as f64;
        }
    }

    /// Gives a side an edited text and aligns only the lines that changed, at about the cost of copying it. The
    /// renamings, and the similarity of copies, stay as they were. Changes nothing, and returns false, if the edit crosses an end
    /// of the regions.
    pub fn patch(&mut self, side: usize, text: String) -> bool {
        let change = self.texts[side].changed_lines(&text);
        let rows = self.row_of(side, change.old.start)..self.row_of(side, change.old.end - 1) + 1;
        if self.zone_of(rows.start) != self.zone_of(rows.end - 1) {
            return false;
        }
        self.texts[side] = Arc::new(self.texts[side].patched(text, &change));
        let texts = [&*self.texts[0], &*self.texts[1]];
        let mut gap = [0, 1].map(|side| self.lines_in(side, &rows));
        gap[side] = change.new.clone();
        let mut lines = Vec::new();
        Filler { texts, is_same_text: false, hugs_end: false, rows: &mut lines }.fill(gap);
        let is_copy = self.purpose == Purpose::Copies && self.zone_of(rows.start) == 1;
        let kind = |lines| classify(texts, lines, self.names_at(rows.start), self.purpose, is_copy);
        let fresh: Vec<_> = lines.into_iter().map(|lines| Row { lines, kind: kind(lines) }).collect();

        let later_lines = self.rows[rows.end..].iter_mut().filter_map(|row| row.lines[side].as_mut());
        later_lines.for_each(|line| *line = *line + change.new.end - change.old.end);
        let moved = |row: usize| if row < rows.end { row } else { row + fresh.len() - rows.len() };
        self.focus = moved(self.focus.start)..moved(self.focus.end);
        self.rows.splice(rows, fresh);
        self.index_rows();
        true
    }

    /// The longest runs of such rows that do not cross an end of the regions.
    fn runs(&self, is_wanted: impl Fn(RowKind) -> bool) -> Vec<Range<usize>> {
        let mut runs = Vec::<Range<usize>>::new();
        for row in (0..self.rows.len()).filter(|&row| is_wanted(self.rows[row].kind)) {
            match runs
                .last_mut()
                .filter(|run| run.end == row && row != self.focus.start && row != self.focus.end)
            {
                Some(run) => run.end += 1,
                None => runs.push(row..row + 1),
            }
        }
        runs
    }

    /// The rows that folding hides.
    pub fn folds(&self) -> Vec<Range<usize>> {
        let inner = self
            .runs(|kind| kind == RowKind::Equal)
            .into_iter()
            .map(|run| run.start + CONTEXT..run.end.saturating_sub(CONTEXT));
        inner.filter(|fold| fold.len() >= SHORTEST_FOLD).collect()
    }

    pub fn row_of(&self, side: usize, line: usize) -> usize {
        self.row_of_line[side][line.min(self.row_of_line[side].len() - 1)]
    }

    /// The lines that a side has in `rows`; if it has none, where they would go.
    pub fn lines_in(&self, side: usize, rows: &Range<usize>) -> Range<usize> {
        let before = |row| self.row_of_line[side].partition_point(|&other| other < row);
        before(rows.start)..before(rows.end)
    }

    /// The side's line in `row`, or else the nearest after it, or else the last.
    pub fn line_near(&self, side: usize, row: usize) -> usize {
        self.lines_in(side, &(row..row)).start.min(self.row_of_line[side].len() - 1)
    }

    fn zone_of(&self, row: usize) -> usize {
        usize::from(row >= self.focus.start) + usize::from(row >= self.focus.end)
    }

    pub(super) fn names_at(&self, row: usize) -> &Names {
        &self.names[self.zone_of(row)]
    }

    pub(super) fn focus_names(&self) -> &Names {
        &self.names[1]
    }

    /// The renaming that holds at `row`. A mark there refers to it by index.
    pub fn renamings(&self, row: usize) -> &[Renamed] {
        &self.names_at(row).all
    }
}

fn pair_lines(texts: [&Text; 2], zone: Regions, is_same_text: bool, hugs_end: bool) -> Vec<Lines> {
    let mut rows = Vec::new();
    let mut filler = Filler { texts, is_same_text, hugs_end, rows: &mut rows };
    let mut from = [zone[0].start, zone[1].start];
    for lines in anchors::find(texts, &zone, is_same_text) {
        filler.fill([from[0]..lines[0], from[1]..lines[1]]);
        filler.rows.push(lines.map(Some));
        from = lines.map(|line| line + 1);
    }
    filler.fill([from[0]..zone[0].end, from[1]..zone[1].end]);
    rows
}

/// In a copy, even a line that is spelt the same differs if it has a name that should have been renamed.
fn classify(texts: [&Text; 2], lines: Lines, names: &Names, purpose: Purpose, is_copy: bool) -> RowKind {
    let is_void = |side: usize| {
        lines[side].is_none_or(|n| texts[side].tokens_on(n).is_empty() && !texts[side].continues_token(n))
    };
    let [Some(a), Some(b)] = lines else {
        return if purpose == Purpose::Copies && is_void(0) && is_void(1) {
            RowKind::Layout
        } else {
            RowKind::OneSided
        };
    };
    let (left, right) = (texts[0].line(a), texts[1].line(b));
    let is_equal = if purpose == Purpose::Copies { left.trim() == right.trim() } else { left == right };
    if is_equal && !is_copy {
        return RowKind::Equal;
    }
    let Some(pairs) = token_pairs(texts, [a, b]) else {
        return if is_equal { RowKind::Equal } else { RowKind::Changed };
    };
    let mut is_renamed = false;
    for pair in pairs {
        let is_spelt_alike = texts[0].tokens()[pair[0]].symbol == texts[1].tokens()[pair[1]].symbol;
        let agrees = names.canonical(texts[0], 0, pair[0]) == names.canonical(texts[1], 1, pair[1]);
        // A string of several lines that differs further down.
        let is_cut_off = is_equal && !is_spelt_alike;
        if !(agrees || is_cut_off || is_spelt_alike && !is_copy) {
            return RowKind::Changed;
        }
        is_renamed |= !is_spelt_alike;
    }
    let without_spaces = |line: &str| line.split_whitespace().collect::<String>();
    let is_prose = purpose == Purpose::Versions || texts[0].continues_token(a) || texts[1].continues_token(b);
    match () {
        _ if is_equal => RowKind::Equal,
        _ if is_renamed => RowKind::Renamed,
        _ if is_prose && without_spaces(left) != without_spaces(right) => RowKind::Changed,
        _ => RowKind::Layout,
    }
}
