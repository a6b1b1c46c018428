//! Finds code like the selection, and lists matches that are ranked by distance.

use std::ops::Range;

use ropey::Rope;

use super::tally::differences;
use crate::compare::Error;
use crate::editor::ui::dialog::{Item, Picker};
use crate::editor::ui::{Context, Intent, Progress, Subject};
use crate::editor::workspace::{DocumentId, Target, Workspace};
use crate::text::similar::{Sample, Similar};
use crate::text::{RopeExt, Selection};

const SAMPLE_TOKENS: Range<usize> = 3..5000;
/// More than enough for that many tokens, so the rest of a huge selection need not be read.
const SAMPLE_BYTES: usize = 1 << 20;
/// How much of a line the list shows before and after the start of a match.
const BYTES_BEFORE: usize = 40;
const BYTES_AFTER: usize = 160;

pub fn find_like_selection(target: Target, cx: &mut Context<'_>) {
    let text = cx.workspace[target.document].text();
    let selected = cx.workspace[target.view].primary().range();
    let sample_end = text.floor_char(selected.end.min(selected.start + SAMPLE_BYTES));
    let sample = Sample::new(&text.piece(selected.start..sample_end));
    if !SAMPLE_TOKENS.contains(&sample.tokens()) {
        let Range { start, end } = SAMPLE_TOKENS;
        return cx.fail(format!("First select from {start} to {end} words and signs of code"));
    }
    let texts: Vec<(DocumentId, Rope)> =
        cx.workspace.documents().map(|(id, document)| (id, document.text().clone())).collect();
    // The work for a byte grows with the sample, and so does the unit of progress.
    let weight = sample.tokens().div_ceil(4);
    let total = texts.iter().map(|(_, text)| text.len_bytes()).sum::<usize>() * weight;
    let work = move |progress: &Progress| {
        let mut found = Vec::new();
        let mut done = 0;
        for (id, text) in texts {
            for similar in sample.find_in(&text, |at| progress.reach((done + at) * weight))? {
                let overlaps = similar.range.start < selected.end && selected.start < similar.range.end;
                if id != target.document || !overlaps {
                    found.push((id, similar));
                }
            }
            done += text.len_bytes();
        }
        found.sort_by_key(|(_, similar)| similar.distance);
        Ok::<_, Error>(found)
    };
    cx.compute(target, "Searching", Some(total), work, |cx, found| match found {
        Some(Ok(found)) if found.is_empty() => cx.say("Nothing in the open buffers is like the selection"),
        Some(Ok(found)) => pick_similar("Similar code", "difference", found, cx),
        Some(Err(error)) => cx.fail(format!("Cannot search: {error}")),
        None => {}
    });
}

/// `what` names the unit of distance.
pub fn pick_similar(title: &str, what: &str, mut found: Vec<(DocumentId, Similar)>, cx: &mut Context<'_>) {
    found.retain(|&(id, _)| cx.workspace.has_document(id));
    let items: Vec<_> = found
        .iter()
        .map(|(id, similar)| {
            Item::new(describe(*id, similar.range.start, cx.workspace), differences(similar.distance, what))
        })
        .collect();
    let picker = Picker::new(title, items, move |cx, index| {
        let (id, Similar { range, .. }) = found[index].clone();
        cx.ask(Intent::Focus(id, Some(Selection::of(range).into())));
    });
    cx.open_dialog(Subject::Nothing, picker);
}

fn describe(id: DocumentId, start: usize, workspace: &Workspace) -> String {
    let text = workspace[id].text();
    let line = text.line_around(start);
    let from = text.floor_char(start.saturating_sub(BYTES_BEFORE)).max(line.start);
    let to = text.floor_char(start + BYTES_AFTER).min(line.end.max(start));
    format!("{}:{}  {}", workspace[id].name(), text.byte_to_line(start) + 1, text.piece(from..to).trim())
}
