//! The JSON report. These types are the stored format, apart from the library's own so that neither binds the other.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;

use super::findings::Report;
use super::group::Group;
use super::left_behind::LeftBehind;
use super::region::Region;
use super::share::Share;
use super::slip::Slip;
use crate::clones::source::category::Category;

#[derive(Serialize)]
struct StoredReport<'a> {
    version: u32,
    files: usize,
    tokens: usize,
    min_tokens: usize,
    #[serde(flatten)]
    share: StoredShare,
    categories: BTreeMap<String, StoredShare>,
    groups_in_baseline: usize,
    dismissed: usize,
    groups: Vec<StoredGroup<'a>>,
    /// Those that are in no group.
    slips: Vec<StoredSlip<'a>>,
    left_behind: Vec<StoredLeftBehind<'a>>,
    skipped: Vec<StoredSkip<'a>>,
}

#[derive(Serialize)]
struct StoredShare {
    lines: usize,
    duplicated_lines: usize,
    duplicated_percent: f64,
}

#[derive(Serialize)]
struct StoredGroup<'a> {
    kind: String,
    category: String,
    tokens: usize,
    saves: usize,
    similarity: u8,
    copies: Vec<StoredCopy<'a>>,
    slips: Vec<StoredSlip<'a>>,
}

#[derive(Serialize)]
struct StoredCopy<'a> {
    path: Cow<'a, str>,
    name: Option<&'a str>,
    start_line: usize,
    end_line: usize,
    similarity: u8,
    /// Only against a baseline.
    #[serde(skip_serializing_if = "Option::is_none")]
    new: Option<bool>,
}

#[derive(Serialize)]
struct StoredSlip<'a> {
    path: Cow<'a, str>,
    name: Option<&'a str>,
    line: usize,
    found: &'a str,
    expected: &'a str,
    score: u8,
    reason: String,
    original: StoredLine<'a>,
}

#[derive(Serialize)]
struct StoredLine<'a> {
    path: Cow<'a, str>,
    line: usize,
}

#[derive(Serialize)]
struct StoredLeftBehind<'a> {
    path: Cow<'a, str>,
    line: usize,
    changed: StoredLine<'a>,
}

#[derive(Serialize)]
struct StoredSkip<'a> {
    path: Cow<'a, str>,
    reason: String,
}

fn stored_share(share: Share) -> StoredShare {
    StoredShare {
        lines: share.lines,
        duplicated_lines: share.duplicated,
        duplicated_percent: share.percent(),
    }
}

fn stored_group<'a>(group: &'a Group, has_baseline: bool) -> StoredGroup<'a> {
    let stored_copy = |copy: &'a Region| StoredCopy {
        path: copy.path.to_string_lossy(),
        name: copy.name(),
        start_line: copy.start_line(),
        end_line: copy.end_line(),
        similarity: copy.similarity,
        new: has_baseline.then_some(copy.is_new),
    };
    StoredGroup {
        kind: group.kind.to_string(),
        category: group.category.to_string(),
        tokens: group.tokens,
        saves: group.saves,
        similarity: group.similarity(),
        copies: group.copies.iter().map(stored_copy).collect(),
        slips: group.slips.iter().map(stored_slip).collect(),
    }
}

fn stored_slip(slip: &Slip) -> StoredSlip<'_> {
    StoredSlip {
        path: slip.path.to_string_lossy(),
        name: slip.name(),
        line: slip.line(),
        found: &slip.found,
        expected: &slip.expected,
        score: slip.score,
        reason: slip.reason(),
        original: StoredLine { path: slip.pair[0].path.to_string_lossy(), line: slip.original_line + 1 },
    }
}

fn stored_left_behind(note: &LeftBehind) -> StoredLeftBehind<'_> {
    let changed = StoredLine { path: note.changed.path.to_string_lossy(), line: note.changed_line + 1 };
    StoredLeftBehind { path: note.copy.path.to_string_lossy(), line: note.line + 1, changed }
}

pub fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let skipped = report.skipped.iter();
    let stored = StoredReport {
        version: 1,
        files: report.files,
        tokens: report.tokens,
        min_tokens: report.min_tokens,
        share: stored_share(report.share(&[])),
        categories: Category::ALL
            .map(|category| (category.to_string(), stored_share(report.share(&[category]))))
            .into(),
        groups_in_baseline: report.accepted,
        dismissed: report.dismissed,
        groups: report.groups.iter().map(|group| stored_group(group, report.has_baseline)).collect(),
        slips: report.lone_slips.iter().map(stored_slip).collect(),
        left_behind: report.left_behind.iter().map(stored_left_behind).collect(),
        skipped: skipped
            .map(|file| StoredSkip { path: file.path.to_string_lossy(), reason: file.reason.to_string() })
            .collect(),
    };
    write_value(&stored, out)?;
    writeln!(out)
}

/// Compact JSON that also escapes what JSON allows but a terminal would obey, such as C1 controls.
pub fn write_value(value: &impl Serialize, out: &mut impl Write) -> io::Result<()> {
    struct Inert;
    impl serde_json::ser::Formatter for Inert {
        fn write_string_fragment<W: ?Sized + Write>(
            &mut self,
            out: &mut W,
            fragment: &str,
        ) -> io::Result<()> {
            if matches!(crate::text::printable(fragment), Cow::Borrowed(_)) {
                return out.write_all(fragment.as_bytes());
            }
            for unit in fragment.encode_utf16() {
                match u8::try_from(unit) {
                    Ok(byte @ b' '..=b'~') => out.write_all(&[byte])?,
                    _ => write!(out, "\\u{unit:04x}")?,
                }
            }
            Ok(())
        }
    }
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, Inert))?)
}
