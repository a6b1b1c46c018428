//! The HTML report: one page with the copies side by side.
//!
//! It has no script and loads nothing, and its security policy forbids both. Every name and line from the project
//! goes through [`escaped`].

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::{self, Write};
use std::sync::Arc;

use rayon::prelude::*;

use super::excerpts;
use super::findings::Report;
use super::group::Group;
use super::region::Region;
use super::share::Share;
use super::slip::Slip;
use crate::clones::pair::{Alignment, MarkKind, Purpose, RowKind, Text};
use crate::text::{counted, printable, printable_path};

/// These limits keep the page to some megabytes, which a browser opens at once. All places are listed regardless.
const GROUPS_WITH_CODE: usize = 300;
const PAIRS_IN_GROUP: usize = 3;
const MOST_ROWS: usize = 400;
const LONGEST_LINE: usize = 1000;
/// So many groups, and slips, are unfolded at first.
const UNFOLDED: usize = 5;
const FOLDERS_IN_OVERVIEW: usize = 15;

const HEAD: &str = concat!(
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n",
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
    "<title>Duplicated code</title>\n<style>\n",
    include_str!("report.css"),
    "</style>\n</head>\n<body>\n<h1>Duplicated code</h1>\n",
);

const LEGEND: &str = "<p class=\"legend\">Between the sides: <b>=</b> the same, <b>~</b> <u>renamed</u>, \
    <b>.</b> spacing or comments differ, <b>!</b> <mark>changed</mark>, <b>+</b> on one side only.</p>";

/// Two regions to show side by side.
struct Shown<'a> {
    regions: [&'a Region; 2],
    slips: Vec<&'a Slip>,
}

/// The copies that a group's first is shown beside: those with a slip before the others.
fn pairs_of(group: &Group) -> Vec<Shown<'_>> {
    let mut others: Vec<_> = group.copies[1..].iter().collect();
    others.sort_by_key(|copy| !group.slips.iter().any(|slip| copy.holds(slip)));
    let beside_first =
        |copy| Shown { regions: [&group.copies[0], copy], slips: group.slips.iter().collect() };
    others.into_iter().take(PAIRS_IN_GROUP).map(beside_first).collect()
}

pub fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let slips = report.slips();
    let with_code = &report.groups[..report.groups.len().min(GROUPS_WITH_CODE)];
    let mut pairs: Vec<_> = with_code.iter().flat_map(pairs_of).collect();
    pairs.extend(slips.iter().map(|&slip| Shown { regions: slip.pair.each_ref(), slips: vec![slip] }));
    let beside_change = report.left_behind.iter().map(|note| [&note.changed, &note.copy]);
    pairs.extend(beside_change.map(|regions| Shown { regions, slips: Vec::new() }));
    let mut tables = tables(&pairs).into_iter();

    write!(out, "{HEAD}")?;
    writeln!(out, "<p>{}. {}.</p>", report.summary(), report.share(&[]).sentence())?;
    let sections = [
        ("groups", "Groups", report.groups.len()),
        ("slips", "Possible slips", slips.len()),
        ("left-behind", "Left behind", report.left_behind.len()),
        ("skipped", "Skipped files", report.skipped.len()),
    ];
    write!(out, "<nav>")?;
    for (id, title, count) in sections.iter().filter(|(_, _, count)| *count > 0) {
        write!(out, "<a href=\"#{id}\">{title} ({count})</a> ")?;
    }
    writeln!(out, "</nav>")?;
    write_overview(out, report)?;
    if !report.groups.is_empty() {
        writeln!(out, "<h2 id=\"groups\">Groups</h2>\n{LEGEND}")?;
    }
    for (index, group) in report.groups.iter().enumerate() {
        if index == GROUPS_WITH_CODE {
            writeln!(out, "<p>The remaining groups are listed without their code.</p>")?;
        }
        let shown = if index < GROUPS_WITH_CODE { PAIRS_IN_GROUP.min(group.copies.len() - 1) } else { 0 };
        let code: String = tables.by_ref().take(shown).collect();
        write_group(out, index, group, &code)?;
    }
    if !slips.is_empty() {
        writeln!(out, "<h2 id=\"slips\">Possible slips</h2>")?;
    }
    for (index, (slip, table)) in slips.iter().zip(&mut tables).enumerate() {
        let place = escaped(&format!("{}:{}", printable_path(&slip.path), slip.line()));
        let (what, why) = (escaped(&slip.to_string()), escaped(&slip.reason()));
        writeln!(out, "<details{}><summary><code>{place}</code> {what}</summary>", unfolded(index))?;
        writeln!(out, "<p>{why}.</p>\n{table}</details>")?;
    }
    if !report.left_behind.is_empty() {
        writeln!(out, "<h2 id=\"left-behind\">Left behind</h2>")?;
    }
    for (index, (note, table)) in report.left_behind.iter().zip(tables).enumerate() {
        let summary = escaped(&note.to_string());
        writeln!(out, "<details{}><summary>{summary}</summary>\n{table}</details>", unfolded(index))?;
    }
    if !report.skipped.is_empty() {
        writeln!(out, "<h2 id=\"skipped\">Skipped files</h2>")?;
        writeln!(out, "<details><summary>{}</summary><ul>", counted(report.skipped.len(), "file"))?;
        for file in &report.skipped {
            let (path, reason) = (escaped(&printable_path(&file.path)), escaped(&file.reason.to_string()));
            writeln!(out, "<li><code>{path}</code>: {reason}</li>")?;
        }
        writeln!(out, "</ul></details>")?;
    }
    writeln!(out, "</body>\n</html>")
}

/// A column for each category. The rows are the whole project, and the folders with most duplicated lines.
fn write_overview(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let totals = report.shares_by_category();
    let mut by_folder = BTreeMap::<_, Vec<_>>::new();
    for file in &report.shares {
        let folder = file.path.parent().filter(|folder| !folder.as_os_str().is_empty());
        by_folder.entry(folder.unwrap_or(".".as_ref())).or_default().push(file.by_category);
    }
    let mut rows: Vec<(String, Vec<Share>)> = Vec::new();
    for (folder, files) in by_folder {
        let shares =
            totals.iter().map(|&(category, _)| files.iter().map(|file| file[category as usize]).sum());
        rows.push((format!("<code>{}</code>", escaped(&printable_path(folder))), shares.collect()));
    }
    // The first column decides, so that code comes before translations.
    rows.sort_by_cached_key(|(_, shares)| {
        Reverse(shares.iter().map(|share| share.duplicated).collect::<Vec<_>>())
    });
    rows.retain(|(_, shares)| shares.iter().any(|share| share.duplicated > 0));
    rows.truncate(FOLDERS_IN_OVERVIEW);
    rows.insert(0, ("<b>all folders</b>".into(), totals.iter().map(|&(_, share)| share).collect()));

    write!(out, "<h2>Overview</h2>\n<table class=\"overview\"><tr><th>duplicated lines</th>")?;
    for (category, _) in &totals {
        let groups = report.groups.iter().filter(|group| group.category == *category).count();
        write!(out, "<th>{category}: {}</th>", counted(groups, "group"))?;
    }
    for (title, shares) in rows {
        write!(out, "</tr>\n<tr><td>{title}</td>")?;
        for share in shares {
            match share.lines {
                0 => write!(out, "<td></td>")?,
                _ => {
                    write!(out, "<td><meter max=\"100\" value=\"{}\"></meter> {share}</td>", share.percent())?
                }
            }
        }
    }
    writeln!(out, "</tr></table>")
}

fn unfolded(index: usize) -> &'static str {
    if index < UNFOLDED { " open" } else { "" }
}

fn write_group(out: &mut impl Write, index: usize, group: &Group, code: &str) -> io::Result<()> {
    let number = index + 1;
    let slip = if group.slips.is_empty() { "" } else { " <span class=\"badge\">slip</span>" };
    writeln!(out, "<details id=\"group-{number}\"{}>", unfolded(index))?;
    writeln!(out, "<summary>{number}. {}{slip} {}</summary><ul>", group.headline(), place(&group.copies[0]))?;
    for copy in &group.copies[1..] {
        writeln!(out, "<li>{}, {}% alike</li>", place(copy), copy.similarity)?;
    }
    writeln!(out, "</ul>\n{code}</details>")
}

fn place(region: &Region) -> String {
    let new = if region.is_new { " <span class=\"badge\">new</span>" } else { "" };
    let name = region.name().map_or(String::new(), |name| format!(" <b>{}</b>", escaped(name)));
    format!("<code>{}</code>{name}{new}", escaped(&region.to_string()))
}

fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    // Controls and marks that reorder text are shown as in the terminal. Only a tab keeps its meaning.
    for (index, part) in text.split('\t').enumerate() {
        if index > 0 {
            escaped.push('\t');
        }
        for letter in printable(part).chars() {
            match letter {
                '&' => escaped.push_str("&amp;"),
                '<' => escaped.push_str("&lt;"),
                '>' => escaped.push_str("&gt;"),
                '"' => escaped.push_str("&quot;"),
                _ => escaped.push(letter),
            }
        }
    }
    escaped
}

fn tables(pairs: &[Shown]) -> Vec<String> {
    let regions: Vec<_> = pairs.iter().flat_map(|pair| pair.regions).collect();
    let texts = excerpts::of(&regions, |region, lines| {
        let cut = |line: &&str| line[..line.floor_char_boundary(LONGEST_LINE)].to_owned();
        let lines: Vec<_> = lines.iter().take(2 * MOST_ROWS).map(cut).collect();
        Arc::new(Text::new(lines.join("\n"), &region.path))
    });
    let (sides, _) = texts.as_chunks::<2>();
    pairs.par_iter().zip(sides).map(|(pair, texts)| table(pair, texts.clone())).collect()
}

fn table(pair: &Shown, texts: [Arc<Text>; 2]) -> String {
    let alignment = Alignment::new(texts, None, Purpose::Copies.into());
    let [left, right] = pair.regions.map(place);
    let mut table = format!(
        "<table><colgroup><col class=\"n\"><col><col class=\"s\"><col class=\"n\"><col></colgroup>\n\
         <tr><th colspan=\"3\">{left}</th><th colspan=\"2\">{right}</th></tr>\n"
    );
    for index in 0..alignment.row_count().min(MOST_ROWS) {
        let (class, sign) = match alignment.row(index).kind {
            RowKind::Equal => ("same", '='),
            RowKind::Layout => ("same", '.'),
            RowKind::Renamed => ("same", '~'),
            RowKind::Changed | RowKind::Unaligned => ("changed", '!'),
            RowKind::OneSided | RowKind::Moved | RowKind::MovedAndChanged => ("added", '+'),
        };
        let [left, right] = [0, 1].map(|side| cells(pair, &alignment, index, side));
        let _ = writeln!(table, "<tr class=\"{class}\">{left}<td class=\"s\">{sign}</td>{right}</tr>");
    }
    if alignment.row_count() > MOST_ROWS {
        table += "<tr><th colspan=\"5\">The rest is not shown.</th></tr>\n";
    }
    table + "</table>\n"
}

/// The number and the code of one side of a row.
fn cells(pair: &Shown, alignment: &Alignment, row: usize, side: usize) -> String {
    let Some(line) = alignment.row(row).lines[side] else {
        return "<td></td><td class=\"none\"></td>".into();
    };
    let text = &alignment.texts[side];
    let region = pair.regions[side];
    let in_file = region.lines.start + line;
    let has_slip = pair.slips.iter().any(|slip| slip.path == region.path && slip.line == in_file);
    let mut cells =
        format!("<td class=\"n\">{}</td><td{}>", in_file + 1, if has_slip { " class=\"slip\"" } else { "" });
    let code = text.line(line).trim_end_matches(['\n', '\r']);
    let mut at = 0;
    for mark in &alignment.marks(row).sides[side] {
        let tag = if mark.kind == MarkKind::Changed { "mark" } else { "u" };
        let (before, marked) = (&code[at..mark.bytes.start], &code[mark.bytes.clone()]);
        let _ = write!(cells, "{}<{tag}>{}</{tag}>", escaped(before), escaped(marked));
        at = mark.bytes.end;
    }
    cells + &escaped(&code[at..]) + "</td>"
}
