//! The copies that a change since a commit has left behind.
//!
//! Most edits inside a copy are meant for that copy alone, and a note on each would be noise on one commit in nine. The
//! limits here keep to what looks like a fix. docs/benchmarks/carrying.md has the measurements behind them.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;

use super::history::History;
use crate::clones::groups::draft::{DraftCopy, DraftGroup};
use crate::clones::pair::{Carried, Change, LineChanges, Outcome, Text};
use crate::clones::report::{LeftBehind, Region};
use crate::clones::source::category::Category;

/// How large a change may be and still look like a fix.
#[derive(Clone, Copy)]
struct Size {
    /// In the group. A larger one is a pattern that the project repeats on purpose.
    copies: usize,
    /// Changed in the one copy. More are a rewrite or a feature.
    lines: usize,
    /// In all files. More are a sweep.
    hunks: usize,
}

/// If the edit can be made in the other copy as it stands.
const WITH_A_PATCH: Size = Size { copies: 12, lines: 10, hunks: 100 };
/// If the other copy has the edited lines, but needs a look.
const WITH_A_DOUBT: Size = Size { copies: 4, lines: 5, hunks: 15 };
/// If its lines differ there. Such notes would otherwise be half of all.
const WITH_OTHER_LINES: Size = Size { copies: 4, lines: 5, hunks: 2 };

/// A file that has changed, and the way from its present lines back to its old ones.
struct ChangedFile {
    change: Change,
    undoing: LineChanges,
}

impl History<'_> {
    /// In order of path and line. `drafts` must be ranked, since a copy is told once, with its best group.
    pub fn left_behind(&self, drafts: &[DraftGroup]) -> Vec<LeftBehind> {
        let Some(changed) = self.small_change() else { return Vec::new() };
        let hunks = changed.values().map(|file| file.undoing.hunks().len()).sum();
        let mut texts = HashMap::<u32, Arc<Text>>::default();
        let mut notes = Vec::<LeftBehind>::new();
        let is_code = |copy: &&DraftCopy| copy.source.category_of(copy.tokens.clone()) == Category::Code;
        for draft in drafts.iter().filter(|draft| draft.copies.len() <= WITH_A_PATCH.copies) {
            let copies = || draft.copies.iter().filter(is_code);
            let is_touched =
                |copy: &&DraftCopy| changed.get(&copy.file).is_some_and(|file| file.touches(&copy.lines));
            for ours in copies().filter(is_touched) {
                let file = &changed[&ours.file];
                for theirs in copies().filter(|copy| !is_touched(copy)) {
                    let path = &self.files.paths[theirs.file as usize];
                    let read = || Arc::new(Text::new(self.files.text(theirs.file as usize).into(), path));
                    let text = texts.entry(theirs.file).or_insert_with(read);
                    let carried = file.change.carry(
                        file.undoing.follow(ours.lines.clone()),
                        text,
                        theirs.lines.clone(),
                    );
                    let Some(carried) = carried
                        .filter(|carried| is_worth_a_note(carried, &file.change, draft.copies.len(), hunks))
                    else {
                        continue;
                    };
                    let note = self.note([ours, theirs], carried, text);
                    if !notes.iter().any(|told| told.overlaps(&note)) {
                        notes.push(note);
                    }
                }
            }
        }
        notes.sort_by(|a, b| (a.copy.path(), a.line).cmp(&(b.copy.path(), b.line)));
        notes
    }

    /// The changed files by number, unless the change is too large to be a fix.
    fn small_change(&self) -> Option<HashMap<u32, ChangedFile>> {
        let mut changed = HashMap::default();
        let mut hunks = 0;
        for file in 0..self.files.paths.len() {
            let Some(before) = self.text_before(file) else { continue };
            let after = self.files.text(file);
            if before.lines().eq(after.lines()) {
                continue;
            }
            let undoing = LineChanges::between(&after, &before);
            hunks += undoing.hunks().len();
            if hunks > WITH_A_PATCH.hunks {
                return None;
            }
            let change = Change::new(before, after.into(), &self.files.paths[file]);
            changed.insert(file as u32, ChangedFile { change, undoing });
        }
        Some(changed)
    }

    fn note(&self, [ours, theirs]: [&DraftCopy; 2], carried: Carried, text: &Text) -> LeftBehind {
        let region = |copy: &DraftCopy| Region {
            lines: copy.lines.clone(),
            ..self.files.region(copy.file, copy.tokens.clone())
        };
        LeftBehind {
            copy: region(theirs),
            line: carried.line,
            span: carried.span(),
            changed: region(ours),
            changed_line: carried.hunks[0].new.start.min(ours.source.lines().end - 1),
            text_hash: LeftBehind::hash_of(text.as_str()),
            edits: match carried.outcome {
                Outcome::Edits(edits) => Ok(edits),
                Outcome::Present => Ok(Vec::new()),
                Outcome::Doubtful(doubt) => Err(doubt),
            },
        }
    }
}

impl ChangedFile {
    /// Whether the copy that is now at `lines` has been edited, or is new.
    fn touches(&self, lines: &Range<usize>) -> bool {
        !self.change.hunks_in(&self.undoing.follow(lines.clone())).is_empty()
            || self
                .change
                .lines
                .hunks()
                .iter()
                .any(|hunk| hunk.new.start < lines.end && lines.start < hunk.new.end)
    }
}

fn is_worth_a_note(carried: &Carried, change: &Change, copies: usize, hunks: usize) -> bool {
    let most = match carried.outcome {
        Outcome::Present => return false,
        Outcome::Edits(_) => WITH_A_PATCH,
        Outcome::Doubtful(_) if carried.shares_edited_code => WITH_A_DOUBT,
        Outcome::Doubtful(_) => WITH_OTHER_LINES,
    };
    let lines: usize = carried.hunks.iter().map(|hunk| hunk.old.len().max(hunk.new.len())).sum();
    let is_small = copies <= most.copies && lines <= most.lines && hunks <= most.hunks;
    is_small && carried.hunks.iter().any(|hunk| change.changes_code(hunk))
}
