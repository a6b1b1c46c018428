//! Puts what the search found into a report: ranked, and with only what was asked for.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;

use super::cluster::{Cluster, Novelty, Placed, Placer};
use super::files::{Accused, Files};
use super::overlaps;
use super::ranking;
use crate::clones::baseline::History;
use crate::clones::dismissed::{self, Dismissal};
use crate::clones::report::{FileShares, Group, Region, Report, Share, Slip};
use crate::clones::search::{Family, Scope};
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
    pub fn fill(&self, report: &mut Report, families: Vec<Family>, mut lone_suspects: Vec<Suspect>) {
        let placer =
            Placer { sources: &self.files.sources, novelty: &self.novelty, min_tokens: report.min_tokens };
        let numbered = families.into_par_iter().enumerate();
        let mut clusters: Vec<_> =
            numbered.filter_map(|(index, family)| placer.cluster(index, &family)).collect();
        clusters.retain(|cluster| self.is_in_scope(cluster));
        let clusters = overlaps::fold(clusters);
        report.shares = self.shares(&clusters);
        let mut clusters = ranking::rank(clusters, report.min_tokens);
        clusters.retain(|cluster| self.wants(cluster.category));

        report.left_behind =
            self.history.as_ref().map(|history| history.left_behind(&clusters)).unwrap_or_default();
        report.has_baseline = !matches!(self.novelty, Novelty::Unknown);
        if report.has_baseline {
            let all = clusters.len();
            clusters.retain(|cluster| cluster.copies.iter().any(|copy| copy.is_new));
            report.accepted = all - clusters.len();
        }
        let is_dismissed =
            |cluster: &Cluster| self.dismissals.iter().any(|entry| entry.covers_group(cluster, self.files));
        let groups: Vec<_> = clusters
            .par_iter_mut()
            .map(|cluster| (!is_dismissed(cluster)).then(|| self.group(cluster)))
            .collect();

        let mut accused = Vec::new();
        for (Cluster { copies, mut suspects, .. }, group) in clusters.into_iter().zip(groups) {
            // A slip in a dismissed group is still told, by itself.
            let index = group.as_ref().map(|_| report.groups.len());
            report.dismissed += usize::from(group.is_none());
            report.groups.extend(group);
            suspects.retain(|suspect| {
                copies.iter().any(|copy| copy.file == suspect.file && copy.tokens.contains(&suspect.found))
            });
            accused.extend(suspects.into_iter().map(|suspect| Accused { suspect, group: index }));
        }
        lone_suspects.retain(|suspect| self.wants_lone_slip(suspect));
        accused.extend(lone_suspects.into_iter().map(|suspect| Accused { suspect, group: None }));
        self.add_slips(report, accused);
    }

    fn wants(&self, category: Category) -> bool {
        self.categories.is_empty() || self.categories.contains(&category)
    }

    fn is_in_scope(&self, cluster: &Cluster) -> bool {
        self.scope.admits(cluster.copies.iter().map(|copy| (copy.file, copy.tokens.clone())))
    }

    fn group(&self, cluster: &mut Cluster) -> Group {
        // A new copy comes first, or else one in a file that was asked about.
        let priority = |copy: &Placed| (copy.is_new, self.scope.is_wanted(copy.file));
        let best = (0..cluster.copies.len()).rev().max_by_key(|&index| priority(&cluster.copies[index]));
        if let Some(best) = best.filter(|&best| best > 0) {
            cluster.put_first(best);
        }
        let region = |copy: &Placed| Region {
            similarity: copy.similarity,
            is_new: copy.is_new,
            ..self.files.region(copy.file, copy.tokens.clone())
        };
        Group {
            kind: cluster.kind(),
            category: cluster.category,
            tokens: cluster.copies[0].tokens.len(),
            saves: cluster.saves,
            sample: dismissed::sample(cluster.copies[0].own_tokens()),
            copies: cluster.copies.iter().map(region).collect(),
            slips: Vec::new(),
            asked_about: cluster.copies.iter().position(|copy| self.scope.is_focus(copy.file, &copy.tokens)),
        }
    }

    /// A line that is in several groups counts once.
    fn shares(&self, clusters: &[Cluster]) -> Vec<FileShares> {
        let mut copies = vec![Vec::new(); self.files.paths.len()];
        for cluster in clusters {
            for copy in &cluster.copies {
                copies[copy.file as usize].push((cluster.category, copy.lines.clone()));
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
    fn add_slips(&self, report: &mut Report, mut accused: Vec<Accused>) {
        accused.sort_by_key(|Accused { suspect, group }| {
            (suspect.file, suspect.found, Reverse(suspect.score), group.is_none(), *group)
        });
        let mut slips = self.files.slips(&accused);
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
