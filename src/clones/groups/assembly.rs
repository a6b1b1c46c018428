//! Puts what the search found into a report: ranked, and with only what was asked for.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;

use super::draft::{DraftCopy, DraftGroup, Drafter, Novelty};
use super::files::{Files, GroupedSuspect};
use super::overlaps;
use super::ranking;
use crate::clones::baseline::History;
use crate::clones::dismissed::{self, Dismissal};
use crate::clones::report::{FileShares, Group, Region, Report, Share, Slip};
use crate::clones::search::{Scope, TokenGroup};
use crate::clones::slips::Suspect;
use crate::clones::source::category::Category;

pub(crate) struct Assembler<'a> {
    pub files: &'a Files<'a>,
    pub scope: &'a Scope,
    /// The categories to report. If there are none, all.
    pub categories: &'a [Category],
    pub dismissals: Vec<Dismissal>,
    pub novelty: Novelty,
    /// With `--since`.
    pub history: Option<History<'a>>,
}

impl Assembler<'_> {
    /// `lone_suspects` are those among neighbouring statements.
    pub fn fill(&self, report: &mut Report, token_groups: Vec<TokenGroup>, mut lone_suspects: Vec<Suspect>) {
        let drafter =
            Drafter { sources: &self.files.sources, novelty: &self.novelty, min_tokens: report.min_tokens };
        let numbered = token_groups.into_par_iter().enumerate();
        let mut drafts: Vec<_> =
            numbered.filter_map(|(index, token_group)| drafter.draft(index, &token_group)).collect();
        drafts.retain(|draft| self.is_in_scope(draft));
        let drafts = overlaps::fold(drafts);
        report.shares = self.shares(&drafts);
        let mut drafts = ranking::rank(drafts, report.min_tokens);
        drafts.retain(|draft| self.wants(draft.category));

        report.left_behind =
            self.history.as_ref().map(|history| history.left_behind(&drafts)).unwrap_or_default();
        report.has_baseline = !matches!(self.novelty, Novelty::Unknown);
        if report.has_baseline {
            let all = drafts.len();
            drafts.retain(|draft| draft.copies.iter().any(|copy| copy.is_new));
            report.accepted = all - drafts.len();
        }
        let is_dismissed =
            |draft: &DraftGroup| self.dismissals.iter().any(|entry| entry.covers_group(draft, self.files));
        let groups: Vec<_> =
            drafts.par_iter_mut().map(|draft| (!is_dismissed(draft)).then(|| self.group(draft))).collect();

        let mut grouped = Vec::new();
        for (DraftGroup { copies, mut suspects, .. }, group) in drafts.into_iter().zip(groups) {
            // A slip in a dismissed group is still told, by itself.
            let index = group.as_ref().map(|_| report.groups.len());
            report.dismissed += usize::from(group.is_none());
            report.groups.extend(group);
            suspects.retain(|suspect| {
                copies.iter().any(|copy| copy.file == suspect.file && copy.tokens.contains(&suspect.found))
            });
            grouped.extend(suspects.into_iter().map(|suspect| GroupedSuspect { suspect, group: index }));
        }
        lone_suspects.retain(|suspect| self.wants_lone_slip(suspect));
        grouped.extend(lone_suspects.into_iter().map(|suspect| GroupedSuspect { suspect, group: None }));
        self.add_slips(report, grouped);
    }

    fn wants(&self, category: Category) -> bool {
        self.categories.is_empty() || self.categories.contains(&category)
    }

    fn is_in_scope(&self, draft: &DraftGroup) -> bool {
        self.scope.admits(draft.copies.iter().map(|copy| (copy.file, copy.tokens.clone())))
    }

    fn group(&self, draft: &mut DraftGroup) -> Group {
        // A new copy comes first, or else one in a file that was asked about.
        let priority = |copy: &DraftCopy| (copy.is_new, self.scope.is_wanted(copy.file));
        let best = (0..draft.copies.len()).rev().max_by_key(|&index| priority(&draft.copies[index]));
        if let Some(best) = best.filter(|&best| best > 0) {
            draft.put_first(best);
        }
        let region = |copy: &DraftCopy| Region {
            similarity: copy.similarity,
            is_new: copy.is_new,
            ..self.files.region(copy.file, copy.tokens.clone())
        };
        Group {
            kind: draft.kind(),
            category: draft.category,
            tokens: draft.copies[0].tokens.len(),
            saves: draft.saves,
            sample: dismissed::sample(draft.copies[0].own_tokens()),
            copies: draft.copies.iter().map(region).collect(),
            slips: Vec::new(),
            asked_about: draft.copies.iter().position(|copy| self.scope.is_focus(copy.file, &copy.tokens)),
        }
    }

    /// A line that is in several groups counts once.
    fn shares(&self, drafts: &[DraftGroup]) -> Vec<FileShares> {
        let mut copies = vec![Vec::new(); self.files.paths.len()];
        for draft in drafts {
            for copy in &draft.copies {
                copies[copy.file as usize].push((draft.category, copy.lines.clone()));
            }
        }
        let of_file = |(file, mut copies): (usize, Vec<(Category, Range<usize>)>)| {
            let source = &self.files.sources[file];
            // For each line, the best category of a group that has it.
            let mut groups = vec![None; source.lines().len()];
            copies.sort_unstable_by_key(|&(category, _)| Reverse(category));
            for (category, lines) in copies {
                groups[lines].fill(Some(category));
            }
            let path = self.files.paths[file].clone();
            let mut shares = FileShares { path, whole: Share::default(), by_category: Default::default() };
            for (line, group) in groups.into_iter().enumerate() {
                let tokens = source.tokens_on(line..line + 1);
                if !tokens.is_empty() {
                    // One token can stand for a line, since tables and text come in long runs.
                    let middle = tokens.start.midpoint(tokens.end);
                    let category = source.category_of(middle..middle + 1);
                    shares.whole.count(group.is_some());
                    shares.by_category[category as usize].count(group.is_some_and(|best| best <= category));
                }
            }
            shares
        };
        copies.into_par_iter().enumerate().map(of_file).collect()
    }

    fn wants_lone_slip(&self, suspect: &Suspect) -> bool {
        let is_new = match &self.novelty {
            Novelty::Unknown => true,
            Novelty::ByMember(_) => false,
            Novelty::ByToken(files) => files[suspect.file as usize].has(suspect.found),
        };
        let category = self.files.source(suspect.file).category_of(suspect.copy.clone());
        is_new
            && self.wants(category)
            && self.scope.admits([(suspect.file, suspect.copy.clone())].into_iter())
    }

    /// Each slip is told once, with its best evidence.
    fn add_slips(&self, report: &mut Report, mut grouped: Vec<GroupedSuspect>) {
        grouped.sort_by_key(|GroupedSuspect { suspect, group }| {
            (suspect.file, suspect.found, Reverse(suspect.score), group.is_none(), *group)
        });
        let mut slips = self.files.slips(&grouped);
        slips.dedup_by(|(a, _), (b, _)| a.path == b.path && a.line == b.line && a.found == b.found);
        let is_dismissed =
            |(slip, _): &mut (Slip, _)| self.dismissals.iter().any(|entry| entry.covers_slip(slip));
        report.dismissed += slips.extract_if(.., is_dismissed).count();
        slips.sort_by_key(|(slip, _)| Reverse(slip.score));
        for (slip, group) in slips {
            match group {
                Some(group) => report.groups[group].slips.push(slip),
                None => report.lone_slips.push(slip),
            }
        }
    }
}
