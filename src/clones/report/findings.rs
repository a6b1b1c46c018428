//! The report itself, whatever format it will be written in.

use std::cmp::Reverse;
use std::path::PathBuf;

use super::group::Group;
use super::left_behind::LeftBehind;
use super::share::{FileShares, Share};
use super::slip::Slip;
use crate::clones::baseline::Snapshot;
use crate::clones::skipped::Skipped;
use crate::clones::source::category::Category;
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
    pub(crate) shares: Vec<FileShares>,
    pub(crate) min_tokens: usize,
    pub(crate) has_baseline: bool,
    /// The groups left out because a baseline has them.
    pub(crate) accepted: usize,
    /// The groups and slips left out because the project has dismissed them.
    pub(crate) dismissed: usize,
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

    /// Of the lines in these categories, or of all lines if there are none.
    pub(crate) fn share(&self, categories: &[Category]) -> Share {
        if categories.is_empty() {
            return self.shares.iter().map(|file| file.whole).sum();
        }
        let wanted = Category::ALL.into_iter().filter(|category| categories.contains(category));
        wanted
            .flat_map(|category| self.shares.iter().map(move |file| file.by_category[category as usize]))
            .sum()
    }

    /// For each category that has any lines.
    pub(crate) fn shares_by_category(&self) -> Vec<(Category, Share)> {
        let all = Category::ALL.into_iter().map(|category| (category, self.share(&[category])));
        all.filter(|(_, share)| share.lines > 0).collect()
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
        if self.dismissed > 0 {
            parts.push(format!("{} dismissed", self.dismissed));
        }
        if !self.skipped.is_empty() {
            parts.push(format!("{} skipped", counted(self.skipped.len(), "file")));
        }
        parts.join("; ")
    }
}
