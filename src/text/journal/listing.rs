//! Writes out a journal's edits for a person, when the text they applied to is gone.

use std::fmt::Write;

use super::record::{Record, Replacement};

/// Text typed in one place, and how much of the old text it replaced.
struct Passage {
    start: usize,
    line: usize,
    text: String,
    removed: usize,
}

impl Passage {
    fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

/// Joins keystrokes into passages. Returns `None` if they add up to nothing.
pub fn of(records: &[Record]) -> Option<String> {
    let mut passages = Vec::new();
    for record in records {
        if let Record::Edit(replacements) = record {
            replacements.iter().rev().for_each(|replacement| absorb(&mut passages, replacement));
        }
    }
    passages.retain(|passage| !passage.text.is_empty() || passage.removed > 0);
    let mut out =
        String::from("Unsaved edits to an earlier version of the file. Line numbers are of that version.\n");
    for Passage { line, text, removed, .. } in &passages {
        let _ = writeln!(
            out,
            "\n@@ near line {}: {removed} bytes removed, {} written\n{text}",
            line + 1,
            text.len()
        );
    }
    (!passages.is_empty()).then_some(out)
}

fn absorb(passages: &mut Vec<Passage>, Replacement { range, line, text }: &Replacement) {
    let (start, end) = (range.start, range.end.max(range.start));
    let first = passages.partition_point(|passage| passage.end() < start);
    let touched = &passages[first..passages.partition_point(|passage| passage.start <= end).max(first)];
    let head = touched.first().filter(|passage| passage.start < start);
    let before = head.and_then(|passage| passage.text.get(..start - passage.start)).unwrap_or_default();
    let after =
        touched.last().and_then(|passage| passage.text.get(end - passage.start..)).unwrap_or_default();
    let was_typed: usize =
        touched.iter().map(|passage| passage.end().min(end) - passage.start.max(start)).sum();
    let removed_earlier = touched.iter().fold(0, |sum, passage| passage.removed.saturating_add(sum));
    let joined = Passage {
        start: start - before.len(),
        line: head.map_or(*line, |passage| passage.line),
        text: [before, text, after].concat(),
        removed: removed_earlier.saturating_add(end - start - was_typed),
    };
    let last = first + touched.len();
    for later in &mut passages[last..] {
        later.start = later.start - (end - start) + text.len();
    }
    passages.splice(first..last, [joined]);
}
