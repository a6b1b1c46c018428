//! Writes out a journal's edits for a person, when the text they applied to is gone.

use std::fmt::Write;
use std::ops::Range;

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
            passages = after_edit(passages, replacements);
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

/// Goes through the passages and the replacements together, both in order of position.
fn after_edit(passages: Vec<Passage>, replacements: &[Replacement]) -> Vec<Passage> {
    let mut done = Vec::with_capacity(passages.len() + replacements.len());
    let mut later = passages.into_iter().peekable();
    // How far the replacements so far have moved what follows them.
    let mut shift = 0isize;
    let mut old_end = 0;
    for Replacement { range, line, text } in replacements {
        // A damaged journal may have them out of order.
        let old_start = range.start.max(old_end);
        old_end = range.end.max(old_start);
        while let Some(mut passage) = later.next_if(|passage| passage.start <= old_end) {
            passage.start = passage.start.saturating_add_signed(shift);
            done.push(passage);
        }
        let start = old_start.saturating_add_signed(shift);
        absorb(&mut done, start..start + (old_end - old_start), *line, text);
        shift += text.len() as isize - (old_end - old_start) as isize;
    }
    done.extend(
        later.map(|passage| Passage { start: passage.start.saturating_add_signed(shift), ..passage }),
    );
    done
}

/// Joins a replacement with the passages that it touches, which are the last ones.
fn absorb(passages: &mut Vec<Passage>, Range { start, end }: Range<usize>, line: usize, text: &str) {
    let touched = passages.split_off(passages.partition_point(|passage| passage.end() < start));
    let mut joined = Passage { start, line, text: String::new(), removed: end - start };
    let mut after = "";
    for passage in &touched {
        if let Some(before) = passage.text.get(..start.saturating_sub(passage.start))
            && !before.is_empty()
        {
            joined.start = passage.start;
            joined.line = passage.line;
            joined.text.push_str(before);
        }
        after = passage.text.get(end.saturating_sub(passage.start)..).unwrap_or_default();
        // Removing what was typed earlier takes nothing from the old text.
        let was_typed = passage.end().min(end).saturating_sub(passage.start.max(start));
        joined.removed = joined.removed.saturating_sub(was_typed).saturating_add(passage.removed);
    }
    joined.text.push_str(text);
    joined.text.push_str(after);
    passages.push(joined);
}
