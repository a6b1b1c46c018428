//! Puts what the search found into a report: ranked, and with only what was asked for.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::cluster::{Cluster, Novelty, Placed, Placer};
use super::files::{Accused, Files};
use super::overlaps;
use super::ranking;
use crate::clones::baseline::History;
use crate::clones::report::{Group, Region, Report};
use crate::clones::search::{Family, Scope};
use crate::clones::slips::Suspect;

pub(crate) struct Assembler<'a> {
    pub files: &'a Files<'a>,
    pub scope: &'a Scope,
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
        ranking::sort(&mut clusters);
        let mut clusters = overlaps::fold(clusters);
        ranking::rank(&mut clusters);
        self.count_lines(report, &clusters);

        report.left_behind =
            self.history.as_ref().map(|history| history.left_behind(&clusters)).unwrap_or_default();
        report.has_baseline = !matches!(self.novelty, Novelty::Unknown);
        if report.has_baseline {
            let all = clusters.len();
            clusters.retain(|cluster| cluster.copies.iter().any(|copy| copy.is_new));
            report.accepted = all - clusters.len();
        }
        report.groups = clusters.par_iter_mut().map(|cluster| self.group(cluster)).collect();

        let mut accused = Vec::new();
        for (index, Cluster { copies, mut suspects, .. }) in clusters.into_iter().enumerate() {
            suspects.retain(|suspect| {
                copies.iter().any(|copy| copy.file == suspect.file && copy.tokens.contains(&suspect.found))
            });
            accused.extend(suspects.into_iter().map(|suspect| Accused { suspect, group: Some(index) }));
        }
        lone_suspects.retain(|suspect| self.wants_lone_slip(suspect));
        accused.extend(lone_suspects.into_iter().map(|suspect| Accused { suspect, group: None }));
        self.add_slips(report, accused);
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
            path: self.files.paths[copy.file as usize].clone(),
            lines: copy.lines.clone(),
            similarity: copy.similarity,
            is_new: copy.is_new,
        };
        Group {
            kind: cluster.kind(),
            category: cluster.category,
            tokens: cluster.copies[0].tokens.len(),
            saves: cluster.saves,
            copies: cluster.copies.iter().map(region).collect(),
            slips: Vec::new(),
            asked_about: cluster.copies.iter().position(|copy| self.scope.is_focus(copy.file, &copy.tokens)),
        }
    }

    /// A line that is in several groups counts once.
    fn count_lines(&self, report: &mut Report, clusters: &[Cluster]) {
        report.lines =
            self.files.sources.par_iter().map(|source| source.count_code_lines(source.lines())).sum();
        let mut copies: Vec<_> = clusters.iter().flat_map(|cluster| &cluster.copies).collect();
        copies.sort_unstable_by_key(|copy| (copy.file, copy.lines.start));
        for in_file in copies.chunk_by(|a, b| a.file == b.file) {
            let mut reached = 0;
            for copy in in_file {
                report.duplicated_lines +=
                    copy.source.count_code_lines(reached.max(copy.lines.start)..copy.lines.end);
                reached = reached.max(copy.lines.end);
            }
        }
    }

    fn wants_lone_slip(&self, suspect: &Suspect) -> bool {
        let is_new = match &self.novelty {
            Novelty::Unknown => true,
            Novelty::ByMember(_) => false,
            Novelty::ByLine(files) => {
                files[suspect.file as usize].has(self.files.source(suspect.file).line_of(suspect.found))
            }
        };
        is_new && self.scope.admits([(suspect.file, suspect.copy.clone())].into_iter())
    }

    /// Each slip is told once, with its best evidence.
    fn add_slips(&self, report: &mut Report, mut accused: Vec<Accused>) {
        accused.sort_by_key(|Accused { suspect, group }| {
            (suspect.file, suspect.found, Reverse(suspect.score), group.is_none(), *group)
        });
        let mut slips = self.files.slips(&accused);
        slips.dedup_by(|(a, _), (b, _)| a.path == b.path && a.line == b.line && a.found == b.found);
        slips.sort_by_key(|(slip, _)| Reverse(slip.score));
        for (slip, group) in slips {
            match group {
                Some(group) => report.groups[group].slips.push(slip),
                None => report.lone_slips.push(slip),
            }
        }
    }
}
