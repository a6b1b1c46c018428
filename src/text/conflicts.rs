//! The conflicts that a merge has left in a text.

use std::ops::Range;

use ropey::Rope;

use super::RopeExt;

/// git's markers have this many signs, or more if a file asks for that or one conflict lies inside another.
const SHORTEST_MARKER: usize = 7;
const LONGEST_MARKER: usize = 256;
/// How far from a place its conflict is looked for.
const REACH: usize = 1 << 20;

/// Each range is whole lines, with their endings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub whole: Range<usize>,
    /// Ours and theirs. `None` if the text has lines that look like markers too, such as a title's `=======`.
    pub sides: Option<[Range<usize>; 2]>,
    /// Where each of its marker lines starts.
    pub markers: Vec<usize>,
}

/// The sign and the length of the marker that starts at `line_start`, if one does.
pub fn marker_at(text: &Rope, line_start: usize) -> Option<(u8, usize)> {
    let sign = text.get_byte(line_start).filter(|sign| b"<|=>".contains(sign))?;
    let length = text.bytes_at(line_start).take(LONGEST_MARKER).take_while(|&byte| byte == sign).count();
    let is_alone = match text.get_byte(line_start + length) {
        None | Some(b'\r' | b'\n') => true,
        Some(next) => next == b' ' && sign != b'=',
    };
    (length >= SHORTEST_MARKER && is_alone).then_some((sign, length))
}

pub fn all(text: &Rope) -> Vec<Conflict> {
    starting_in(text, 0..text.len_bytes(), text.len_bytes())
}

/// The conflicts that `range` touches. It costs the same in a text of any length.
pub fn touching(text: &Rope, range: Range<usize>) -> Vec<Conflict> {
    let mut found = starting_in(text, range.start.saturating_sub(REACH)..range.end + 1, range.end + REACH);
    found.retain(|conflict| conflict.whole.end > range.start && conflict.whole.start <= range.end);
    found
}

/// No conflict is followed beyond `limit`.
fn starting_in(text: &Rope, range: Range<usize>, limit: usize) -> Vec<Conflict> {
    // A marker may be split between two chunks of the rope, but one of them has at least this much of it.
    let half_a_marker = memchr::memmem::Finder::new("<<<<");
    let mut found: Vec<Conflict> = Vec::new();
    let (chunks, mut offset, ..) = text.chunks_at_byte(range.start);
    let mut searched_to = 0;
    for chunk in chunks {
        for at in half_a_marker.find_iter(chunk.as_bytes()).map(|at| offset + at) {
            if at >= searched_to {
                let line = text.byte_to_line(at);
                let conflict = starting_at(text, line, limit);
                searched_to =
                    conflict.as_ref().map_or_else(|| text.line_to_byte(line + 1), |found| found.whole.end);
                found.extend(conflict);
            }
        }
        offset += chunk.len();
        if offset >= range.end {
            break;
        }
    }
    found
}

/// Markers of another length are part of the text.
fn starting_at(text: &Rope, first_line: usize, limit: usize) -> Option<Conflict> {
    let start = text.line_to_byte(first_line);
    let (b'<', length) = marker_at(text, start)? else { return None };
    let mut signs = Vec::new();
    let mut lines = Vec::new();
    for line in (first_line..text.len_lines())
        .map(|line| text.lines_range(line..line + 1))
        .take_while(|line| line.start <= limit)
    {
        let Some((sign, _)) = marker_at(text, line.start).filter(|marker| marker.1 == length) else {
            continue;
        };
        signs.push(sign);
        lines.push(line);
        match (sign, &lines[..]) {
            (b'<', [_, _, ..]) => return None,
            (b'>', [opening, after_ours, .., closing]) if signs.contains(&b'=') => {
                let sides = [opening.end..after_ours.start, lines[lines.len() - 2].end..closing.start];
                return Some(Conflict {
                    whole: start..closing.end,
                    sides: matches!(&signs[..], b"<=>" | b"<|=>").then_some(sides),
                    markers: lines.iter().map(|line| line.start).collect(),
                });
            }
            _ => {}
        }
    }
    None
}
