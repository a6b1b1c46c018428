//! A minimal line diff in the unified format that `patch` and `git apply` read.
//!
//! It works on bytes and ends lines at LF only, as those programs do, so CRLF, any encoding and a missing final
//! newline all come back exactly.

use std::io::{self, Write};
use std::ops::Range;

use crate::compare::{Hunk, diff};

/// The unchanged lines shown on each side of a change.
const CONTEXT: usize = 3;

/// One of the two files of a diff.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    /// Its name in the header.
    pub label: &'a [u8],
    pub bytes: &'a [u8],
}

/// Writes the diff from `old` to `new`. Equal files write nothing.
pub fn write_unified(out: impl Write, old: Side<'_>, new: Side<'_>) -> io::Result<()> {
    if old.bytes == new.bytes {
        return Ok(());
    }
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    write_label(&mut out, "---", old.label)?;
    write_label(&mut out, "+++", new.label)?;
    let (old, new) = (lines(old.bytes), lines(new.bytes));
    let hunks: Vec<Hunk> = diff(&old, &new).hunks().collect();
    for group in hunks.chunk_by(|hunk, next| next.old.start - hunk.old.end <= 2 * CONTEXT) {
        write_group(&mut out, group, &old, &new)?;
    }
    out.flush()
}

/// The lines with their LF, so that a last line without one differs from the same line with one.
fn lines(bytes: &[u8]) -> Vec<&[u8]> {
    let mut lines = Vec::with_capacity(memchr::memchr_iter(b'\n', bytes).count() + 1);
    let mut start = 0;
    for end in memchr::memchr_iter(b'\n', bytes) {
        lines.push(&bytes[start..=end]);
        start = end + 1;
    }
    lines.extend(Some(&bytes[start..]).filter(|rest| !rest.is_empty()));
    lines
}

/// Writes a header line. As in git's, an unusual name is quoted like a C string, and a tab ends one with spaces.
fn write_label(out: &mut impl Write, mark: &str, label: &[u8]) -> io::Result<()> {
    let mut name = String::new();
    for &byte in label {
        match byte {
            b'"' | b'\\' => name.extend(['\\', byte.into()]),
            0x07..=0x0d => name.extend(['\\', b"abtnvfr"[usize::from(byte - 0x07)].into()]),
            b' '..=b'~' => name.push(byte.into()),
            _ => name += &format!("\\{byte:03o}"),
        }
    }
    // Unquoted, `patch` would drop spaces at either end of the name.
    let plain = name.len() == label.len() && name.trim() == name;
    let quote = if plain { "" } else { "\"" };
    let end = if label.contains(&b' ') { "\t" } else { "" };
    writeln!(out, "{mark} {quote}{name}{quote}{end}")
}

/// Writes hunks whose contexts touch under one `@@` line.
fn write_group(out: &mut impl Write, group: &[Hunk], old: &[&[u8]], new: &[&[u8]]) -> io::Result<()> {
    let (first, last) = (&group[0], &group[group.len() - 1]);
    let (before, after) = (first.old.start.min(CONTEXT), (old.len() - last.old.end).min(CONTEXT));
    let old_span = span(first.old.start - before..last.old.end + after);
    let new_span = span(first.new.start - before..last.new.end + after);
    writeln!(out, "@@ -{old_span} +{new_span} @@")?;
    let mut shown = first.old.start - before;
    for hunk in group {
        write_lines(out, b' ', &old[shown..hunk.old.start])?;
        write_lines(out, b'-', &old[hunk.old.clone()])?;
        write_lines(out, b'+', &new[hunk.new.clone()])?;
        shown = hunk.old.end;
    }
    write_lines(out, b' ', &old[shown..shown + after])
}

/// Lines count from 1, a length of 1 goes unsaid, and an empty range is named by the line before it.
fn span(lines: Range<usize>) -> String {
    match lines.len() {
        0 => format!("{},0", lines.start),
        1 => format!("{}", lines.end),
        len => format!("{},{len}", lines.start + 1),
    }
}

fn write_lines(out: &mut impl Write, mark: u8, lines: &[&[u8]]) -> io::Result<()> {
    for line in lines {
        out.write_all(&[mark])?;
        out.write_all(line)?;
        if !line.ends_with(b"\n") {
            out.write_all(b"\n\\ No newline at end of file\n")?;
        }
    }
    Ok(())
}
