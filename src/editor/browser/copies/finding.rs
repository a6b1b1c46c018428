//! Finds the copies for the list, and carries the edit to each. All of this runs as a job.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashMap;
use ropey::Rope;

use crate::clones::pair::{Carried, Change, LineChanges, Text, follow_lines};
use crate::clones::{Region, Report, read_text};
use crate::compare::Hunk;
use crate::editor::workspace::Workspace;
use crate::text::paths::follow_links;
use crate::text::printable;

/// One row of the list.
#[derive(Clone)]
pub struct Sibling {
    pub path: PathBuf,
    /// Of the definition that it is in, safe to show.
    pub name: String,
    pub text: Arc<Text>,
    pub lines: Range<usize>,
    /// The lines that it is a copy of: in the edited file before the edit, or else in the group's first copy.
    pub original: Range<usize>,
    /// Nothing if the list has no edit to carry.
    pub carried: Option<Carried>,
    pub is_left_out: bool,
}

/// The texts of files as the user has them, each read once.
pub struct CurrentTexts {
    /// By real path.
    open: HashMap<PathBuf, Rope>,
    read: HashMap<PathBuf, Arc<Text>>,
}

impl CurrentTexts {
    pub fn of(workspace: &Workspace) -> Self {
        let with_file = workspace.documents().filter(|(_, document)| !document.is_loading());
        let open = with_file
            .filter_map(|(_, document)| Some((document.real_path()?.into(), document.text().clone())));
        Self { open: open.collect(), read: HashMap::default() }
    }

    pub fn get(&mut self, path: &Path) -> Arc<Text> {
        let read = || {
            let open = follow_links(path).ok().and_then(|real| self.open.get(&real));
            let text = open.map_or_else(|| read_text(path, u64::MAX).unwrap_or_default(), Rope::to_string);
            Arc::new(Text::new(text, path))
        };
        Arc::clone(self.read.entry(path.to_owned()).or_insert_with(read))
    }

    pub fn sibling(&mut self, copy: &Region, original: Range<usize>) -> Sibling {
        let path = copy.path().to_owned();
        Sibling {
            name: printable(copy.name().unwrap_or_default()).into(),
            text: self.get(&path),
            path,
            lines: copy.lines.clone(),
            original,
            carried: None,
            is_left_out: false,
        }
    }
}

/// The edit that `line` is in or next to.
pub fn edit_at(line: usize, changes: &LineChanges) -> Option<Hunk> {
    let distance =
        |hunk: &&Hunk| hunk.new.start.saturating_sub(line).max((line + 1).saturating_sub(hunk.new.end));
    changes.hunks().iter().min_by_key(distance).filter(|hunk| distance(hunk) <= 1).cloned()
}

/// The copies of the code that `edit` was made in. `report` is of a search that had the text before the change.
pub fn copies_of_edit(
    edit: &Hunk,
    change: &Change,
    report: &Report,
    texts: &mut CurrentTexts,
) -> Vec<Sibling> {
    let mut pairs = Vec::new();
    for group in report.groups() {
        let Some(own_file) = group.asked_about.map(|index| group.copies()[index].path()) else { continue };
        let has_edit =
            |copy: &&Region| copy.path() == own_file && change.hunks_in(&copy.lines).contains(edit);
        if let Some(ours) = group.copies().iter().find(has_edit) {
            pairs.extend(group.copies().iter().filter(|copy| !has_edit(copy)).map(|theirs| (ours, theirs)));
        }
    }
    // A place may be in several groups. The longest copy knows the most names, and holds the most of the edits.
    pairs.sort_by_key(|(ours, _)| std::cmp::Reverse(ours.lines.len()));
    let mut siblings = Vec::<Sibling>::new();
    for (ours, theirs) in pairs {
        let mut sibling = texts.sibling(theirs, ours.lines.clone());
        if theirs.path() == ours.path() {
            sibling.lines = change.lines.follow(sibling.lines);
        }
        sibling.carry(change);
        if !siblings.iter().any(|listed| listed.is_same_place(&sibling)) {
            siblings.push(sibling);
        }
    }
    siblings
}

impl Sibling {
    fn carry(&mut self, change: &Change) {
        self.carried = change.carry(self.original.clone(), &self.text, self.lines.clone());
    }

    /// Takes in whatever has been edited since it was found.
    pub fn renew(&mut self, change: Option<&Change>, texts: &mut CurrentTexts) {
        let text = texts.get(&self.path);
        self.lines = follow_lines(self.text.as_str(), text.as_str(), self.lines.clone());
        self.text = text;
        if let Some(change) = change {
            self.carry(change);
        }
    }

    /// Where the edit goes, or else where the copy begins.
    pub fn line(&self) -> usize {
        self.carried.as_ref().map_or(self.lines.start, |carried| carried.line)
    }

    fn is_same_place(&self, other: &Self) -> bool {
        let [ours, theirs] =
            [self, other].map(|one| one.carried.as_ref().map_or(one.lines.clone(), Carried::span));
        self.path == other.path && ours.start < theirs.end && theirs.start < ours.end
    }
}
