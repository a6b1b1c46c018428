//! The ways into the list of copies: from an edit, from a note on a copy left behind, and from a group.

use std::ops::Range;
use std::path::PathBuf;

use ropey::Rope;

use super::finding::{CurrentTexts, Sibling, copies_of_edit, edit_at};
use super::{CopyList, LastCarry, Original};
use crate::clones::pair::{Change, LineChanges};
use crate::clones::{Baseline, Group, LeftBehind, Search};
use crate::editor::browser::MIN_TOKENS_OF_ONE_PLACE;
use crate::editor::browser::searching::with_unsaved_texts;
use crate::editor::ui::{Context, Intent, Progress, Subject};
use crate::editor::workspace::DocumentId;
use crate::project;
use crate::text::counted;

/// An edit whose copies are wanted.
pub struct EditedPlace {
    pub document: DocumentId,
    pub line: usize,
    /// The text before the edit, and what to call that. By default it is what the change marks go by.
    pub before: Option<(Rope, &'static str)>,
    /// By default it is the search of the document's project.
    pub search: Option<Search>,
}

pub fn of_edit(place: EditedPlace, last_carry: LastCarry, cx: &mut Context<'_>) {
    let document = &cx.workspace[place.document];
    let Some((path, real_path)) =
        document.path().map(PathBuf::from).zip(document.real_path().map(PathBuf::from))
    else {
        return cx.fail("Give this buffer a name first, by saving it");
    };
    let of_project = || Search::in_project(cx.workspace.project_folder(Some(place.document)));
    let search = match place.search.map_or_else(of_project, Ok) {
        Ok(search) => with_unsaved_texts(search, cx.workspace),
        Err(cause) => return cx.fail(cause),
    };
    let marked =
        place.before.unwrap_or_else(|| (document.marks().base().clone(), document.marks_base_name()));
    let (text, format) = (document.text().clone(), document.buffer.format());
    let limit = cx.workspace.settings.max_file_size;
    let mut texts = CurrentTexts::of(cx.workspace);
    let work = move |progress: &Progress| {
        let after = text.to_string();
        // Someone who has saved the fix, to try it, still means that fix.
        let committed =
            || Some((project::committed_text(&real_path, format, limit).ok()?.text, "the last commit"));
        let mut bases = std::iter::once(marked).chain(std::iter::once_with(committed).flatten());
        let with_edit = |(before, name): (Rope, _)| {
            Some((edit_at(place.line, &LineChanges::between(&before.to_string(), &after))?, before, name))
        };
        let (edit, before, since) =
            bases.find_map(with_edit).ok_or("This line has not changed".to_owned())?;
        let change = Change::new(before.to_string(), after, &path);

        let mut search = search();
        search.unsaved.insert(0, (path.clone(), before.to_string()));
        search.focus = Some(with_neighbours(&edit.old));
        search.options.min_tokens = MIN_TOKENS_OF_ONE_PLACE;
        let report = search.run(progress).map_err(|error| format!("The search failed: {error}"))?;
        let siblings = copies_of_edit(&edit, &change, &report, &mut texts);
        if siblings.is_empty() {
            return Err(format!("No copies of this code in {}", counted(report.files, "file")));
        }
        Ok((Original { path, before: Some(before) }, format!("the edit since {since}"), siblings))
    };
    cx.compute(place.document, "Looking for copies", None, work, move |cx, outcome| match outcome {
        Some(Ok((original, subject, siblings))) => {
            CopyList::show(original, subject, siblings, last_carry, cx)
        }
        Some(Err(news)) => cx.say(news),
        None => {}
    });
}

/// The search may end a copy just before an edited line, and new lines have no old ones at all.
fn with_neighbours(lines: &Range<usize>) -> Range<usize> {
    lines.start.saturating_sub(2)..lines.end + 2
}

pub fn of_note(note: &LeftBehind, search: &Search, last_carry: LastCarry, cx: &mut Context<'_>) {
    let path = note.changed.path().to_owned();
    let before = match &search.baseline {
        Some(Baseline::Commit(past)) => path.canonicalize().ok().and_then(|real| past.text_of(&real)),
        _ => None,
    };
    let before = before.map(|text| (text.into(), "that commit"));
    let (line, search) = (note.changed_line, Some(Search { baseline: None, ..search.clone() }));
    let when_loaded = move |cx: &mut Context<'_>, document| {
        of_edit(EditedPlace { document, line, before, search }, last_carry, cx)
    };
    cx.ask(Intent::Load(path, Box::new(when_loaded)));
}

pub fn of_group(group: &Group, last_carry: LastCarry, cx: &mut Context<'_>) {
    let copies = group.copies().to_vec();
    let original = Original { path: copies[0].path().into(), before: None };
    let mut texts = CurrentTexts::of(cx.workspace);
    let work = move |_: &Progress| -> Vec<Sibling> {
        copies.iter().map(|copy| texts.sibling(copy, copies[0].lines.clone())).collect()
    };
    cx.compute(Subject::Nothing, "Reading the copies", None, work, move |cx, siblings| {
        if let Some(siblings) = siblings {
            CopyList::show(original, "this group".into(), siblings, last_carry, cx);
        }
    });
}
