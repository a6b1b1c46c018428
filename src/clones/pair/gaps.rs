//! Pairs the lines between two anchors: equal ones by Myers's algorithm, then the rest by resemblance.

use super::text::{Regions, Text, quick_diff};

/// A line on each side, or on only one.
pub type Lines = [Option<usize>; 2];

/// More pairs of lines than this are put side by side as they come.
const MOST_PAIRS_WEIGHED: usize = 2500;
/// The start of a line is enough to know it by.
const MOST_TOKENS_WEIGHED: usize = 64;
/// In per cent. Lines less alike than this are not lined up for their own sake.
const LEAST_RESEMBLANCE: usize = 45;

pub struct Filler<'a> {
    pub texts: [&'a Text; 2],
    pub is_same_text: bool,
    /// Lines without a partner go first, so that the others stay next to what follows.
    pub hugs_end: bool,
    pub rows: &'a mut Vec<Lines>,
}

impl Filler<'_> {
    pub fn fill(&mut self, gap: Regions) {
        let overlaps_itself = self.is_same_text && gap[0].start < gap[1].end && gap[1].start < gap[0].end;
        if gap[0].is_empty() || gap[1].is_empty() || overlaps_itself {
            return self.as_they_come(gap);
        }
        let [a, b] = [0, 1]
            .map(|side| gap[side].clone().map(|n| self.texts[side].trimmed_hash(n)).collect::<Vec<_>>());
        let mut from = [gap[0].start, gap[1].start];
        for hunk in quick_diff(&a, &b).hunks() {
            let old = gap[0].start + hunk.old.start..gap[0].start + hunk.old.end;
            let new = gap[1].start + hunk.new.start..gap[1].start + hunk.new.end;
            self.as_they_come([from[0]..old.start, from[1]..new.start]);
            from = [old.end, new.end];
            self.by_resemblance([old, new]);
        }
        self.as_they_come([from[0]..gap[0].end, from[1]..gap[1].end]);
    }

    fn as_they_come(&mut self, gap: Regions) {
        let count = gap[0].len().max(gap[1].len());
        let line = |side: usize, row: usize| {
            let filler = if self.hugs_end { count - gap[side].len() } else { 0 };
            gap[side].clone().nth(row.checked_sub(filler)?)
        };
        let rows: Vec<_> = (0..count).map(|row| [line(0, row), line(1, row)]).collect();
        self.rows.extend(rows);
    }

    fn by_resemblance(&mut self, gap: Regions) {
        let height = gap[0].len();
        let width = gap[1].len();
        if !(2..=MOST_PAIRS_WEIGHED).contains(&(height * width)) {
            return self.as_they_come(gap);
        }
        let [a, b] = [0, 1]
            .map(|side| gap[side].clone().map(|line| features(self.texts[side], line)).collect::<Vec<_>>());
        // The best total resemblance of the lines from each pair on.
        let mut best = vec![vec![0; width + 1]; height + 1];
        for i in (0..height).rev() {
            for j in (0..width).rev() {
                let share = resemblance(&a[i], &b[j]);
                let if_paired = if share >= LEAST_RESEMBLANCE { share + best[i + 1][j + 1] } else { 0 };
                best[i][j] = if_paired.max(best[i + 1][j]).max(best[i][j + 1]);
            }
        }
        let mut from = [gap[0].start, gap[1].start];
        let mut i = 0;
        let mut j = 0;
        while best[i][j] > 0 {
            if best[i][j] == best[i + 1][j] {
                i += 1;
            } else if best[i][j] == best[i][j + 1] {
                j += 1;
            } else {
                let lines = [gap[0].start + i, gap[1].start + j];
                self.as_they_come([from[0]..lines[0], from[1]..lines[1]]);
                self.rows.push(lines.map(Some));
                from = lines.map(|line| line + 1);
                i += 1;
                j += 1;
            }
        }
        self.as_they_come([from[0]..gap[0].end, from[1]..gap[1].end]);
    }
}

/// The spellings of a line's tokens, and its pairs of neighbouring shapes, which survive renaming. Sorted.
fn features(text: &Text, line: usize) -> Vec<u32> {
    let tokens = &text.tokens()[text.tokens_on(line)];
    let tokens = &tokens[..tokens.len().min(MOST_TOKENS_WEIGHED)];
    let shapes = tokens.windows(2).map(|two| u32::from_le_bytes([two[0].shape, two[1].shape, 1, 0]));
    let mut features: Vec<_> = tokens.iter().map(|token| token.symbol).chain(shapes).collect();
    features.sort_unstable();
    features
}

/// Dice's coefficient of two sorted lists, in per cent.
fn resemblance(a: &[u32], b: &[u32]) -> usize {
    let mut shared = 0;
    let mut i = 0;
    let mut j = 0;
    while let (Some(x), Some(y)) = (a.get(i), b.get(j)) {
        shared += usize::from(x == y);
        i += usize::from(x <= y);
        j += usize::from(y <= x);
    }
    200 * shared / (a.len() + b.len()).max(1)
}
