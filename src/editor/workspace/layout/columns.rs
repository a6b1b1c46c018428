//! Remembers columns along very long lines, so that a key at the end of one does not measure it all again.

use std::ops::Range;

use ropey::Rope;

use super::glyphs::Glyphs;
use crate::text::{Bias, Edit, RopeExt};

/// Bytes between remembered points. Shorter lines are simply measured.
const STRIDE: usize = 2048;
const MOST_LINES: usize = 256;

/// A grapheme boundary, counted from the start of its line.
#[derive(Clone, Copy, Debug, Default)]
pub struct Waypoint {
    pub offset: usize,
    pub column: usize,
}

struct LongLine {
    start: usize,
    points: Vec<Waypoint>,
}

#[derive(Default)]
pub struct Columns {
    tab_width: usize,
    lines: Vec<LongLine>,
}

impl Columns {
    pub fn note_edit(&mut self, edit: &Edit) {
        self.lines.retain_mut(|line| {
            let first_not_above =
                edit.changes().partition_point(|change| change.old_range().end < line.start);
            if let Some(change) = edit.changes().get(first_not_above) {
                // What follows a point decides whether it is a boundary, so it must be untouched too.
                let untouched = change.old_range().start.saturating_sub(line.start + char::MAX_LEN_UTF8);
                line.points.truncate(line.points.partition_point(|point| point.offset < untouched));
            }
            line.start = edit.map(line.start, Bias::Before);
            !line.points.is_empty()
        });
    }

    /// A stretch of the line that holds the last point accepted by `is_before`, with the column it starts at.
    pub fn stretch(
        &mut self,
        text: &Rope,
        line: &Range<usize>,
        tab_width: usize,
        is_before: impl Fn(Waypoint) -> bool,
    ) -> (Range<usize>, usize) {
        if line.len() <= STRIDE {
            return (line.clone(), 0);
        }
        if self.tab_width != tab_width || self.lines.len() > MOST_LINES {
            *self = Self { tab_width, lines: Vec::new() };
        }
        let index = self.lines.iter().position(|known| known.start == line.start).unwrap_or_else(|| {
            self.lines.push(LongLine { start: line.start, points: vec![Waypoint::default()] });
            self.lines.len() - 1
        });
        let points = &mut self.lines[index].points;
        while let Some(&last) =
            points.last().filter(|&&last| is_before(last) && last.offset + STRIDE < line.len())
        {
            if !extend_over_ascii(points, last, text, line, &is_before) {
                let from = line.start + last.offset;
                let to = text.floor_grapheme(from + STRIDE);
                let column = Glyphs::new(&text.piece(from..to), last.column, tab_width).end_column();
                points.push(Waypoint { offset: to - line.start, column });
            }
        }
        let after = points.partition_point(|&point| is_before(point)).max(1);
        let end = points.get(after).map_or(line.end, |point| line.start + point.offset);
        (line.start + points[after - 1].offset..end, points[after - 1].column)
    }
}

/// Printable ASCII is a column a byte, so whole chunks of it are passed without being split into glyphs.
/// Returns whether any were.
fn extend_over_ascii(
    points: &mut Vec<Waypoint>,
    from: Waypoint,
    text: &Rope,
    line: &Range<usize>,
    is_before: impl Fn(Waypoint) -> bool,
) -> bool {
    let (chunks, mut end, ..) = text.chunks_at_byte(line.start + from.offset);
    let mut last = from;
    for chunk in chunks {
        end += chunk.len();
        // Not `all`, whose early exit keeps the compiler from checking many bytes at once.
        let is_plain = chunk.bytes().fold(true, |plain, byte| plain & matches!(byte, b' '..=b'~'));
        if !is_plain || end > line.end || !is_before(last) {
            break;
        }
        // An accent may follow the chunk, so the last sure boundary is before its last byte.
        let offset = end - 1 - line.start;
        if offset >= last.offset + STRIDE / 2 {
            last = Waypoint { offset, column: from.column + offset - from.offset };
            points.push(last);
        }
    }
    last.offset > from.offset
}
