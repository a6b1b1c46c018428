//! The parts of two copies that correspond.

use std::ops::Range;

use super::matching::Run;

/// Runs in order, overlapping on neither side. Never empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Chain {
    runs: Vec<Run>,
}

impl Chain {
    pub fn new(runs: Vec<Run>) -> Self {
        debug_assert!(!runs.is_empty());
        Self { runs }
    }

    pub fn whole(run: Run) -> Self {
        Self { runs: vec![run] }
    }

    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    pub fn first(&self) -> Run {
        self.runs[0]
    }

    fn last(&self) -> Run {
        self.runs[self.runs.len() - 1]
    }

    pub fn in_a(&self) -> Range<usize> {
        self.first().in_a().start..self.last().in_a().end
    }

    pub fn in_b(&self) -> Range<usize> {
        self.first().in_b().start..self.last().in_b().end
    }

    /// How many tokens of each side have a partner.
    pub fn matched(&self) -> usize {
        self.runs.iter().map(|run| run.len as usize).sum()
    }

    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.runs.iter().flat_map(|run| run.in_a().zip(run.in_b()))
    }

    /// The runs that end after `at` on the first side.
    fn runs_from(&self, at: usize) -> &[Run] {
        &self.runs[self.runs.partition_point(|run| run.in_a().end <= at)..]
    }

    /// The partner of the token `at` on the first side, or of the next token that has one.
    pub fn partner_from(&self, at: usize) -> Option<usize> {
        let run = self.runs_from(at).first()?;
        Some(run.in_b().start + at.saturating_sub(run.in_a().start))
    }

    /// The part that lies within `in_a`.
    pub fn clipped(&self, in_a: &Range<usize>) -> Option<Self> {
        let runs: Vec<_> = self.runs_from(in_a.start).iter().map_while(|run| run.clipped(in_a)).collect();
        (!runs.is_empty()).then_some(Self { runs })
    }

    /// The same with the sides exchanged.
    pub fn reversed(&self) -> Self {
        Self { runs: self.runs.iter().map(|run| Run { a: run.b, b: run.a, len: run.len }).collect() }
    }
}
