//! The vocabulary that the engines share: what an edit costs, and how a set of edits is written down.
//!
//! A script holds positions and no symbols, so it borrows nothing and serves any symbol type.

use std::ops::Range;

/// Which edits are allowed. Each costs 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// Insert, delete or replace a symbol.
    #[default]
    Levenshtein,
    /// Insert or delete a symbol. The distance is the sum of the lengths less twice the length of a
    /// longest common subsequence.
    Indel,
}

impl Metric {
    /// What it costs to turn one symbol into another.
    pub(super) const fn replacement(self) -> usize {
        match self {
            Metric::Levenshtein => 1,
            Metric::Indel => 2,
        }
    }

    /// What it costs to turn `old` symbols into `new` ones when none is kept.
    pub(super) fn rewrite(self, old: usize, new: usize) -> usize {
        old.abs_diff(new) + old.min(new) * self.replacement()
    }
}

/// A run of changes: the symbols at `old` give way to those at `new`. One of the two may be empty.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Hunk {
    /// The positions removed from the old sequence.
    pub old: Range<usize>,
    /// The positions in the new sequence that take their place.
    pub new: Range<usize>,
}

/// Symbols that a script leaves as they are.
pub(super) struct KeptRun {
    pub old_start: usize,
    pub new_start: usize,
    pub len: usize,
}

/// The edits that turn one sequence into another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Script {
    pub(super) hunks: Vec<Hunk>,
    metric: Metric,
    pub(super) minimal: bool,
}

impl Script {
    pub(super) fn new(metric: Metric) -> Script {
        Script { hunks: Vec::new(), metric, minimal: true }
    }

    /// The script that keeps `runs`, given in order, and nothing else of sequences of these lengths.
    pub(super) fn keeping(runs: impl IntoIterator<Item = KeptRun>, old_len: usize, new_len: usize) -> Script {
        let mut script = Script::new(Metric::Indel);
        let mut old = 0;
        let mut new = 0;
        for run in runs {
            script.push(old..run.old_start, new..run.new_start);
            old = run.old_start + run.len;
            new = run.new_start + run.len;
        }
        script.push(old..old_len, new..new_len);
        script
    }

    /// The script of `edits`, which come last first.
    pub(super) fn from_traceback(metric: Metric, edits: Vec<Hunk>) -> Script {
        let mut script = Script::new(metric);
        for edit in edits.into_iter().rev() {
            script.push(edit.old, edit.new);
        }
        script
    }

    /// Adds a change after all the others, as part of the last hunk if they touch.
    pub(super) fn push(&mut self, old: Range<usize>, new: Range<usize>) {
        match self.hunks.last_mut() {
            _ if old.is_empty() && new.is_empty() => {}
            Some(last) if last.old.end == old.start => {
                last.old.end = old.end;
                last.new.end = new.end;
            }
            _ => self.hunks.push(Hunk { old, new }),
        }
    }

    /// The runs of changes, in order. At least one kept symbol lies between any two.
    pub fn hunks(&self) -> impl DoubleEndedIterator<Item = Hunk> + ExactSizeIterator + Clone + '_ {
        self.hunks.iter().cloned()
    }

    /// Whether nothing changes.
    pub fn is_empty(&self) -> bool {
        self.hunks.is_empty()
    }

    /// Whether the script is known to cost the least possible. Only a spent [`Budget`](super::Budget) and
    /// [`Alignment::script`](super::Alignment::script) give one that is not.
    pub fn is_minimal(&self) -> bool {
        self.minimal
    }

    /// The number of edits under [`Script::metric`]. For a diff, the symbols deleted plus those inserted.
    pub fn cost(&self) -> usize {
        self.hunks.iter().map(|hunk| self.metric.rewrite(hunk.old.len(), hunk.new.len())).sum()
    }

    /// The metric that the script was made for.
    pub fn metric(&self) -> Metric {
        self.metric
    }
}
