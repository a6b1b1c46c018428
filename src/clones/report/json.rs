//! The JSON report. These types are the stored format, apart from the library's own so that neither binds the other.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::Serialize;

use super::Report;

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    files: usize,
    tokens: usize,
    min_tokens: usize,
    groups_in_baseline: usize,
    groups: Vec<Group<'a>>,
    skipped: Vec<Skipped<'a>>,
}

#[derive(Serialize)]
struct Group<'a> {
    kind: String,
    tokens: usize,
    saves: usize,
    similarity: u8,
    copies: Vec<Copy<'a>>,
    slips: Vec<Slip<'a>>,
}

#[derive(Serialize)]
struct Copy<'a> {
    path: Cow<'a, str>,
    start_line: usize,
    end_line: usize,
    similarity: u8,
}

#[derive(Serialize)]
struct Slip<'a> {
    path: Cow<'a, str>,
    line: usize,
    found: &'a str,
    expected: &'a str,
}

#[derive(Serialize)]
struct Skipped<'a> {
    path: Cow<'a, str>,
    reason: String,
}

impl<'a> From<&'a super::Group> for Group<'a> {
    fn from(group: &'a super::Group) -> Self {
        let copies = group.copies.iter().map(|copy| Copy {
            path: copy.path.to_string_lossy(),
            start_line: copy.start_line(),
            end_line: copy.end_line(),
            similarity: copy.similarity,
        });
        let slips = group.slips.iter().map(|slip| Slip {
            path: slip.path.to_string_lossy(),
            line: slip.line(),
            found: &slip.found,
            expected: &slip.expected,
        });
        Self {
            kind: group.kind.to_string(),
            tokens: group.tokens,
            saves: group.saves,
            similarity: group.similarity(),
            copies: copies.collect(),
            slips: slips.collect(),
        }
    }
}

pub fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let skipped = report.skipped.iter();
    let document = Document {
        version: 1,
        files: report.files,
        tokens: report.tokens,
        min_tokens: report.min_tokens,
        groups_in_baseline: report.accepted,
        groups: report.groups.iter().map(Group::from).collect(),
        skipped: skipped
            .map(|file| Skipped { path: file.path.to_string_lossy(), reason: file.reason.to_string() })
            .collect(),
    };
    write_value(&document, out)?;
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
            fragment.encode_utf16().try_for_each(|unit| match u8::try_from(unit) {
                Ok(byte @ b' '..=b'~') => out.write_all(&[byte]),
                _ => write!(out, "\\u{unit:04x}"),
            })
        }
    }
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, Inert))?)
}
