//! Remembers columns along very long lines, so that a key at the end of one does not measure it all again.

use std::ops::Range;

use ropey::Rope;

use super::glyphs::Glyphs;
use crate::text::{Bias, Edit, RopeExt};

/// Bytes between remembered places. Shorter lines are simply measured.
const STRIDE: usize = 2048;
const MOST_LINES: usize = 256;

/// A grapheme boundary, counted from the start of its line.
#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    pub offset: usize,
    pub column: usize,
}

struct Line {
    start: usize,
    places: Vec<Place>,
}

#[derive(Default)]
pub struct Columns {
    tab_width: usize,
    lines: Vec<Line>,
}

impl Columns {
    pub fn note_edit(&mut self, edit: &Edit) {
        self.lines.retain_mut(|line| {
            let first_not_above =
                edit.changes().partition_point(|change| change.old_range().end < line.start);
            if let Some(change) = edit.changes().get(first_not_above) {
                // What follows a place decides whether it is a boundary, so it must be untouched too.
                let untouched = change.old_range().start.saturating_sub(line.start + 4);
                line.places.truncate(line.places.partition_point(|place| place.offset < untouched));
            }
            line.start = edit.map(line.start, Bias::Before);
            !line.places.is_empty()
        });
    }

    /// A stretch of the line that holds the last place accepted by `is_before`, with the column it starts at.
    pub fn stretch(
        &mut self,
        text: &Rope,
        line: &Range<usize>,
        tab_width: usize,
        is_before: impl Fn(Place) -> bool,
    ) -> (Range<usize>, usize) {
        if line.len() <= STRIDE {
            return (line.clone(), 0);
        }
        if self.tab_width != tab_width || self.lines.len() > MOST_LINES {
            *self = Self { tab_width, lines: Vec::new() };
        }
        let index = self.lines.iter().position(|known| known.start == line.start).unwrap_or_else(|| {
            self.lines.push(Line { start: line.start, places: vec![Place::default()] });
            self.lines.len() - 1
        });
        let places = &mut self.lines[index].places;
        while let Some(&last) =
            places.last().filter(|&&last| is_before(last) && last.offset + STRIDE < line.len())
        {
            if !extend_over_ascii(places, last, text, line, &is_before) {
                let from = line.start + last.offset;
                let to = text.floor_grapheme(from + STRIDE);
                let column = Glyphs::new(&text.piece(from..to), last.column, tab_width).end_column();
                places.push(Place { offset: to - line.start, column });
            }
        }
        let after = places.partition_point(|&place| is_before(place)).max(1);
        let end = places.get(after).map_or(line.end, |place| line.start + place.offset);
        (line.start + places[after - 1].offset..end, places[after - 1].column)
    }
}

/// Printable ASCII is a column a byte, so whole chunks of it are passed without being split into glyphs.
/// Returns whether any were.
fn extend_over_ascii(
    places: &mut Vec<Place>,
    from: Place,
    text: &Rope,
    line: &Range<usize>,
    is_before: impl Fn(Place) -> bool,
) -> bool {
    let (chunks, mut end, ..) = text.chunks_at_byte(line.start + from.offset);
    let mut last = from;
    for chunk in chunks {
        end += chunk.len();
        let is_plain = chunk.bytes().fold(true, |plain, byte| plain & matches!(byte, b' '..=b'~'));
        if !is_plain || end > line.end || !is_before(last) {
            break;
        }
        // An accent may follow the chunk, so the last sure boundary is before its last byte.
        let offset = end - 1 - line.start;
        if offset >= last.offset + STRIDE / 2 {
            last = Place { offset, column: from.column + offset - from.offset };
            places.push(last);
        }
    }
    last.offset > from.offset
}
