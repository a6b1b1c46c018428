//! The report for people. Each place is `path:line`, which terminals and editors can follow.

use std::io::{self, Write};

use super::excerpts;
use super::findings::Report;
use super::region::Region;
use crate::text::{printable, printable_path};

const EXCERPT_LINES: usize = 4;
const EXCERPT_COLUMNS: usize = 100;

pub fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let firsts: Vec<_> = report.groups.iter().map(|group| &group.copies[0]).collect();
    let excerpts = excerpts::of(&firsts, first_lines);
    for (index, (group, excerpt)) in report.groups.iter().zip(excerpts).enumerate() {
        writeln!(out, "{}. {}", index + 1, group.headline())?;
        for copy in &group.copies {
            let new = if copy.is_new { " (new)" } else { "" };
            writeln!(out, "  {copy}{new}{}", spaced(copy.name()))?;
        }
        writeln!(out, "{excerpt}")?;
    }
    for slip in report.slips() {
        writeln!(out, "{}:{}: possible slip: {slip}", printable_path(&slip.path), slip.line())?;
        writeln!(out, "  {}\n", slip.reason())?;
    }
    for note in &report.left_behind {
        writeln!(out, "{note}\n")?;
    }
    for file in &report.skipped {
        writeln!(out, "skipped {}: {}", printable_path(&file.path), file.reason)?;
    }
    if report.share(&[]).duplicated > 0 {
        writeln!(out, "{}", report.share(&[]).sentence())?;
        let shares = report.shares_by_category();
        for (category, share) in shares.iter().filter(|_| shares.len() > 1) {
            writeln!(out, "  {category:8}{share}")?;
        }
    }
    writeln!(out, "{}", report.summary())
}

fn spaced(name: Option<&str>) -> String {
    name.map_or(String::new(), |name| format!(" {}", printable(name)))
}

fn first_lines(copy: &Region, lines: &[&str]) -> String {
    let mut excerpt = String::new();
    for (line, number) in lines.iter().take(EXCERPT_LINES).zip(copy.start_line()..) {
        let line: String = line.chars().take(EXCERPT_COLUMNS).collect();
        excerpt += &format!("  {number:>6} | {}\n", printable(line.replace('\t', "    ").trim_end()));
    }
    excerpt
}
