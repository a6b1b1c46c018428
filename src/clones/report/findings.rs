//! The report itself, whatever format it will be written in.

use std::cmp::Reverse;
use std::path::PathBuf;

use super::group::Group;
use super::left_behind::LeftBehind;
use super::slip::Slip;
use crate::clones::baseline::Snapshot;
use crate::clones::skipped::Skipped;
use crate::project::Unreadable;
use crate::text::counted;

/// The result of [`find`](crate::clones::find). The same files always give the same report.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub(crate) groups: Vec<Group>,
    /// The slips among neighbouring statements, which are in no group. The likeliest is first.
    pub(crate) lone_slips: Vec<Slip>,
    pub(crate) skipped: Vec<Skipped>,
    pub(crate) files: usize,
    pub(crate) tokens: usize,
    /// The lines that have a token, and those of them that are in a copy, even an accepted one.
    pub(crate) lines: usize,
    pub(crate) duplicated_lines: usize,
    pub(crate) min_tokens: usize,
    pub(crate) has_baseline: bool,
    /// The groups left out because a baseline has them.
    pub(crate) accepted: usize,
    /// A baseline of the files as they were searched, if one was asked for.
    pub(crate) snapshot: Option<Snapshot>,
    /// Against a commit, the copies that a change did not reach.
    pub(crate) left_behind: Vec<LeftBehind>,
    /// Against a commit, the changed files that could not be compared with it.
    pub(crate) unknown_pasts: Vec<(PathBuf, Unreadable)>,
}

impl Report {
    /// The groups of copies. Those in code come first, then those in tests, in code that is not edited here, and in
    /// data or prose. Within each of these, those that merging would save most come first.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// All slips, the likeliest first: those of the groups, and those among neighbouring statements.
    pub fn slips(&self) -> Vec<&Slip> {
        let mut slips: Vec<_> =
            self.groups.iter().flat_map(|group| &group.slips).chain(&self.lone_slips).collect();
        slips.sort_by_key(|slip| Reverse(slip.score));
        slips
    }

    /// The files that were not searched, in order of path.
    pub fn skipped(&self) -> &[Skipped] {
        &self.skipped
    }

    /// The share of lines that are in a copy, in per cent to two decimal places. It is rounded up, so that it is
    /// above a threshold of 0 whenever there is a copy.
    pub(crate) fn duplicated_percent(&self) -> f64 {
        (self.duplicated_lines * 10_000).div_ceil(self.lines.max(1)) as f64 / 100.0
    }

    pub(crate) fn has_nothing_to_show(&self) -> bool {
        self.groups.is_empty() && self.lone_slips.is_empty() && self.left_behind.is_empty()
    }

    pub(crate) fn summary(&self) -> String {
        let new = if self.has_baseline { "new " } else { "" };
        let found = match self.groups.len() {
            0 => format!("No {new}duplicates"),
            count => format!("{} of {new}duplicates", counted(count, "group")),
        };
        let mut parts = vec![format!("{found} in {}", counted(self.files, "file"))];
        let slips = self.slips().len();
        if slips > 0 {
            parts.push(counted(slips, "possible slip"));
        }
        if !self.left_behind.is_empty() {
            parts.push(format!("{} left behind", counted(self.left_behind.len(), "copy")));
        }
        if self.accepted > 0 {
            parts.push(format!("{} in the baseline", counted(self.accepted, "group")));
        }
        if !self.skipped.is_empty() {
            parts.push(format!("{} skipped", counted(self.skipped.len(), "file")));
        }
        parts.join("; ")
    }

    pub(crate) fn share_of_lines(&self) -> String {
        let Self { duplicated_lines, lines, .. } = self;
        format!("{}% of lines are duplicated ({duplicated_lines} of {lines})", self.duplicated_percent())
    }
}
