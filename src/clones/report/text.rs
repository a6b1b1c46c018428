//! The report for people. Each place is `path:line`, which terminals and editors can follow.

use std::io::{self, Write};

use rayon::prelude::*;

use super::{Group, Report, counted};
use crate::clones::walk::read_text;
use crate::text::{printable, printable_path};

const EXCERPT_LINES: usize = 4;
const EXCERPT_COLUMNS: usize = 100;

pub fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    for ((number, group), excerpt) in (1..).zip(&report.groups).zip(excerpts(&report.groups)) {
        let Group { kind, tokens, saves, copies, slips, .. } = group;
        let (count, similarity) = (copies.len(), group.similarity());
        writeln!(
            out,
            "{number}. {count} {kind} copies of {tokens} tokens, {similarity}% alike; merging saves {saves}"
        )?;
        copies.iter().try_for_each(|copy| writeln!(out, "  {copy}"))?;
        for slip in slips {
            writeln!(out, "  {}:{}: possible slip: {slip}", printable_path(&slip.path), slip.line())?;
        }
        writeln!(out, "{excerpt}")?;
    }
    for file in &report.skipped {
        writeln!(out, "skipped {}: {}", printable_path(&file.path), file.reason)?;
    }
    writeln!(out, "{}", report.summary())
}

impl Report {
    pub(crate) fn summary(&self) -> String {
        let new = if self.accepted > 0 { "new " } else { "" };
        let found = match self.groups.len() {
            0 => format!("No {new}duplicates"),
            count => format!("{} of {new}duplicates", counted(count, "group")),
        };
        let slips = self.groups.iter().map(|group| group.slips.len()).sum();
        let notes = [
            (slips, counted(slips, "possible slip")),
            (self.accepted, format!("{} in the baseline", counted(self.accepted, "group"))),
            (self.skipped.len(), format!("{} skipped", counted(self.skipped.len(), "file"))),
        ];
        let notes: String =
            notes.iter().filter(|note| note.0 > 0).map(|note| format!("; {}", note.1)).collect();
        format!("{found} in {}{notes}", counted(self.files, "file"))
    }
}

/// The first lines of each group's first copy, reading each file once.
fn excerpts(groups: &[Group]) -> Vec<String> {
    let mut firsts: Vec<_> = groups.iter().map(|group| &group.copies[0]).zip(0..).collect();
    firsts.sort_by_key(|(copy, _)| copy.path.as_os_str());
    let by_file = firsts.par_chunk_by(|a, b| a.0.path == b.0.path).flat_map_iter(|copies| {
        let text = read_text(&copies[0].0.path, u64::MAX).unwrap_or_default();
        let lines: Vec<_> = text.lines().collect();
        let excerpt = |numbers: std::ops::Range<usize>| -> String {
            let shown = numbers.take(EXCERPT_LINES).filter_map(|number| {
                let line: String = lines.get(number)?.chars().take(EXCERPT_COLUMNS).collect();
                Some(format!("  {:>6} | {}\n", number + 1, printable(line.replace('\t', "    ").trim_end())))
            });
            shown.collect()
        };
        copies.iter().map(|&(copy, index)| (index, excerpt(copy.lines.clone()))).collect::<Vec<(usize, _)>>()
    });
    let mut excerpts: Vec<_> = by_file.collect();
    excerpts.sort_unstable();
    excerpts.into_iter().map(|(_, excerpt)| excerpt).collect()
}
