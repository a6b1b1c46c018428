//! The ways into the browser: searches, which run in the background, and files to compare.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ropey::Rope;

use super::list::List;
use super::pair::{self, Copies, Plan};
use crate::clones::pair::{Purpose, follow_lines};
use crate::clones::{Progress, Report, Search};
use crate::editor::Editor;
use crate::editor::document::{Document, DocumentId};
use crate::editor::jobs::Job;
use crate::text::printable_path;

/// Dropping it stops the search.
pub struct RunningSearch {
    _job: Job,
    progress: Arc<Progress>,
    /// Not merely a refresh of the list.
    pub was_asked_for: bool,
}

impl Drop for RunningSearch {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

/// The text of each open document at the time of a search, to follow its copies through later edits.
pub type Snapshots = BTreeMap<DocumentId, (u64, Rope)>;

fn snapshot(document: &Document) -> (u64, Rope) {
    (document.buffer.revision(), document.text().clone())
}

fn start_search(editor: &mut Editor, mut search: Search, was_asked_for: bool, then: fn(&mut Editor, List)) {
    let snapshots: Snapshots =
        editor.documents.iter().map(|(&id, document)| (id, snapshot(document))).collect();
    let modified = editor.documents.values().filter(|document| document.buffer.is_modified());
    let modified: Vec<_> =
        modified.filter_map(|document| Some((document.path.clone()?, document.text().clone()))).collect();
    let progress = Arc::<Progress>::default();
    let shared = Arc::clone(&progress);
    let work = move |_: &_| {
        let given = search.unsaved.len();
        search.unsaved.extend(modified.into_iter().map(|(path, text)| (path, text.to_string())));
        let report = search.run(&shared);
        search.unsaved.truncate(given);
        report.map(|report| (search, report))
    };
    let job = editor.background(work, move |editor, outcome| {
        editor.browser.search = None;
        match outcome {
            Ok((search, report)) => then(editor, List::new(search, report, snapshots)),
            Err(error) => editor.fail(format!("The search failed: {error}")),
        }
    });
    editor.browser.search = Some(RunningSearch { _job: job, progress, was_asked_for });
}

/// The work tree that holds the focused file. Outside one, the current folder if it holds the file, or else the
/// file's own.
fn project_folder(editor: &Editor) -> PathBuf {
    let here = std::env::current_dir().and_then(|here| here.canonicalize()).unwrap_or_default();
    let folder = editor.document().real_path.as_deref().and_then(Path::parent).unwrap_or(&here);
    let work_tree = folder
        .ancestors()
        .find(|folder| [".git", ".hg", ".jj"].iter().any(|name| folder.join(name).exists()));
    let root = work_tree.unwrap_or(if folder.starts_with(&here) { &here } else { folder });
    root.strip_prefix(&here).map_or_else(|_| root.to_owned(), |below| Path::new(".").join(below))
}

fn show_list(editor: &mut Editor, list: List) {
    editor.browser.plot = None;
    pair::close(editor);
    (editor.browser.list, editor.browser.shows_list) = (Some(list), true);
}

/// `undula --dups`.
pub fn show_report(editor: &mut Editor, search: Search, report: Report) {
    show_list(editor, List::new(search, report, Snapshots::new()));
    editor.browser.stands_alone = true;
}

pub(in crate::editor) fn show_duplicates(editor: &mut Editor) {
    if let Some(list) = editor.browser.list.take_if(|list| list.search.focus.is_none()) {
        show_list(editor, list);
        return refresh_list(editor);
    }
    let search = Search { paths: vec![project_folder(editor)], ..Search::default() };
    editor.say(format!("Searching {} for duplicates…", printable_path(&search.paths[0])));
    start_search(editor, search, true, |editor, list| match list.report.groups() {
        [] => editor.say(list.report.summary()),
        _ => show_list(editor, list),
    });
}

pub(in crate::editor) fn show_copies(editor: &mut Editor) {
    /// Someone who asks about one place wants to hear of short copies too.
    const MIN_TOKENS: usize = 30;
    let Some(path) = editor.document().path.clone() else {
        return editor.fail("Give this buffer a name first, by saving it");
    };
    let mut search = Search {
        paths: vec![project_folder(editor)],
        unsaved: vec![(path, editor.text().to_string())],
        focus: Some(editor.view().selections.primary().lines(editor.text())),
        ..Search::default()
    };
    search.options.min_tokens = MIN_TOKENS;
    editor.say(format!("Searching {} for copies…", printable_path(&search.paths[0])));
    start_search(editor, search, true, |editor, mut list| {
        if list.report.groups().is_empty() {
            let files = crate::clones::counted(list.report.files, "file");
            return editor.say(format!("No copies of this code in {files}"));
        }
        // The list comes first even for one group: keys typed meanwhile must not land in some other file.
        list.search.unsaved.clear();
        editor.message = None;
        show_list(editor, list);
    });
}

/// Searches again in the background if a document has been edited since the list was made.
pub fn refresh_list(editor: &mut Editor) {
    let Some(list) =
        editor.browser.list.as_ref().filter(|list| editor.browser.shows_list && list.search.focus.is_none())
    else {
        return;
    };
    let has_changed = |(id, document): (&DocumentId, &Document)| {
        document.path.is_some()
            && document.buffer.revision() != list.snapshots.get(id).map_or(0, |snapshot| snapshot.0)
    };
    if editor.documents.iter().any(has_changed) {
        search_again(editor);
    }
}

pub fn search_again(editor: &mut Editor) {
    let Some(list) = editor.browser.list.as_ref().filter(|list| list.search.focus.is_none()) else { return };
    start_search(editor, list.search.clone(), false, |editor, mut fresh| {
        // An open pair steps through the copies of the old list, so that stays until the user is back at it.
        if let Some(old) = editor.browser.list.take_if(|_| editor.browser.pair.is_none()) {
            fresh.take_place_of(old);
            editor.browser.list = Some(fresh);
        }
    });
}

/// Opens two copies of a group of the list.
pub fn open_copies(editor: &mut Editor, copies: Copies) {
    let Some(list) = &editor.browser.list else { return };
    let group = &list.report.groups()[copies.group];
    let regions = copies.shown.map(|index| group.copies()[index].clone());
    if let Some(gone) =
        regions.iter().find(|region| !region.path().exists() && editor.document_at(region.path()).is_none())
    {
        return editor.fail(format!("{} is no longer there", printable_path(gone.path())));
    }
    let slip = group
        .slips()
        .iter()
        .find_map(|slip| Some((regions.iter().position(|region| region.holds(slip))?, slip.line)));
    let slip = slip
        .filter(|_| editor.browser.pair.is_none())
        .map(|(side, line)| (side, line - regions[side].lines.start));
    let paths = regions.each_ref().map(|region| region.path().to_owned());
    load_both(editor, paths, move |editor, documents, borrowed| {
        let Some(list) = &mut editor.browser.list else { return };
        let regions = [0, 1].map(|side| {
            let document = &editor.documents[&documents[side]];
            let (revision, then) =
                list.snapshots.entry(documents[side]).or_insert_with(|| snapshot(document));
            match regions[side].lines.clone() {
                lines if *revision == document.buffer.revision() => lines,
                lines => follow_lines(&then.to_string(), &document.text().to_string(), lines),
            }
        });
        let slip = slip.map(|(side, offset)| (side, regions[side].start + offset));
        let plan = Plan {
            origin: None,
            documents,
            regions: Some(regions),
            purpose: Purpose::Copies,
            copies: Some(copies),
            borrowed,
        };
        pair::open(editor, plan, move |editor, is_open| {
            if let Some((pair, (side, line))) = editor.browser.pair.as_mut().zip(slip).filter(|_| is_open) {
                pair.side = side;
                let row = pair.alignment.row_of(side, line);
                pair::visit(editor, row..row + 1);
            }
        });
    });
}

/// Puts the next copy of the group on the side without the cursor.
pub(in crate::editor) fn next_copy(editor: &mut Editor, forward: bool) {
    let Some((mut copies, side)) =
        editor.browser.pair.as_ref().and_then(|pair| Some((pair.copies?, 1 - pair.side)))
    else {
        return editor.say(format!("No copies are on show; {} looks for some", editor.keymap.hint("copies")));
    };
    if copies.count == 2 {
        return editor.say("There are only these two copies");
    }
    let step = |index: usize| (index + if forward { 1 } else { copies.count - 1 }) % copies.count;
    let next = step(copies.shown[side]);
    copies.shown[side] = if next == copies.shown[1 - side] { step(next) } else { next };
    open_copies(editor, copies);
}

/// `then` also gets the documents that were not open before.
fn load_both(
    editor: &mut Editor,
    [left, right]: [PathBuf; 2],
    then: impl FnOnce(&mut Editor, [DocumentId; 2], Vec<DocumentId>) + Send + 'static,
) {
    let first_new = DocumentId(editor.next_id + 1);
    load(editor, &left, move |editor, left| {
        load(editor, &right, move |editor, right| {
            then(editor, [left, right], [left, right].into_iter().filter(|&id| id >= first_new).collect());
        });
    });
}

fn load(editor: &mut Editor, path: &Path, then: impl FnOnce(&mut Editor, DocumentId) + Send + 'static) {
    // git names /dev/null for the missing side of an added or deleted file.
    if path != Path::new("/dev/null") {
        return editor.load(path, false, then);
    }
    let mut nothing = Document::empty();
    (nothing.title, nothing.locked) = ("[no file]".into(), true);
    let id = editor.add_document(nothing);
    then(editor, id);
}

/// Shows a read-only `copy`, which goes when the view does, beside an open document.
pub(in crate::editor) fn compare_with_copy(editor: &mut Editor, copy: Document, own: DocumentId) {
    let copy = editor.add_document(copy);
    pair::open(editor, Plan::versions([copy, own], vec![copy]), |_, _| {});
}

/// `undula --diff A B`.
pub fn compare_files(editor: &mut Editor, paths: [PathBuf; 2]) {
    load_both(editor, paths, |editor, documents, _| {
        pair::open(editor, Plan::versions(documents, Vec::new()), move |editor, is_open| {
            editor.browser.stands_alone = is_open;
            if !is_open {
                editor.show(documents[1]);
            }
        });
    });
}
