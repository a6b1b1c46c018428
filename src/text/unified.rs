//! A minimal line diff in the unified format that `patch` and `git apply` read.
//!
//! It works on bytes and ends lines at LF only, as those programs do, so CRLF, any encoding and a missing final
//! newline all come back exactly.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use crate::compare::{Hunk, diff};

/// The unchanged lines shown on each side of a change.
const CONTEXT: usize = 3;
const NO_FILE: &[u8] = b"/dev/null";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    Counts,
    /// Lines that differ only in spaces, tabs and endings are equal, as for `diff -w`.
    Ignored,
}

/// Which of two trees have a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Presence {
    Both,
    Added { is_link: bool },
    Removed { is_link: bool },
}

/// git's numbers for the two kinds of entry.
fn mode(is_link: bool) -> &'static str {
    if is_link { "120000" } else { "100644" }
}

pub struct LineDiff<'a> {
    old: Vec<&'a [u8]>,
    new: Vec<&'a [u8]>,
    hunks: Vec<Hunk>,
}

impl<'a> LineDiff<'a> {
    pub fn new(old: &'a [u8], new: &'a [u8], spacing: Spacing) -> Self {
        if old == new {
            return Self { old: Vec::new(), new: Vec::new(), hunks: Vec::new() };
        }
        let old = lines(old);
        let new = lines(new);
        let script = match spacing {
            Spacing::Counts => diff(&old, &new),
            Spacing::Ignored => diff(&without_spacing(&old), &without_spacing(&new)),
        };
        Self { hunks: script.hunks().collect(), old, new }
    }

    pub fn is_empty(&self) -> bool {
        self.hunks.is_empty()
    }

    pub fn lines_removed(&self) -> usize {
        self.hunks.iter().map(|hunk| hunk.old.len()).sum()
    }

    pub fn lines_added(&self) -> usize {
        self.hunks.iter().map(|hunk| hunk.new.len()).sum()
    }

    /// `labels` are the files' names in the header. Equal files write nothing.
    pub fn write(&self, out: &mut impl Write, [old_label, new_label]: [&[u8]; 2]) -> io::Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        write_label(out, "---", old_label)?;
        write_label(out, "+++", new_label)?;
        for group in self.hunks.chunk_by(|hunk, next| next.old.start - hunk.old.end <= 2 * CONTEXT) {
            write_group(out, group, &self.old, &self.new)?;
        }
        Ok(())
    }

    /// Writes it as one file of a tree, for `patch -p1`. git's header is the only way to say that an empty file is
    /// added or removed, and to tell a removed file from an emptied one.
    pub fn write_in_tree(&self, out: &mut impl Write, path: &Path, presence: Presence) -> io::Result<()> {
        let [old, new] = ["a", "b"].map(|root| {
            let names = path.iter().map(|name| name.as_encoded_bytes());
            [root.as_bytes()].into_iter().chain(names).collect::<Vec<_>>().join(&b'/')
        });
        // Without quotes, nothing would tell where the first of two names with spaces ends.
        let name = |label: &[u8]| quoted(label, label.contains(&b' '));
        writeln!(out, "diff --git {} {}", name(&old), name(&new))?;
        match presence {
            Presence::Both => self.write(out, [&old, &new]),
            Presence::Added { is_link } => {
                writeln!(out, "new file mode {}", mode(is_link))?;
                self.write(out, [NO_FILE, &new])
            }
            Presence::Removed { is_link } => {
                writeln!(out, "deleted file mode {}", mode(is_link))?;
                if self.is_empty() {
                    // `patch` believes that an empty file is to go only if it is told the hash of nothing.
                    writeln!(out, "index e69de29..0000000")?;
                }
                self.write(out, [&old, NO_FILE])
            }
        }
    }
}

fn without_spacing<'a>(lines: &[&'a [u8]]) -> Vec<Cow<'a, [u8]>> {
    let squeezed = |line: &'a [u8]| match line.trim_ascii() {
        trimmed if !trimmed.iter().any(u8::is_ascii_whitespace) => Cow::Borrowed(trimmed),
        trimmed => trimmed.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect(),
    };
    lines.iter().copied().map(squeezed).collect()
}

/// The lines with their LF, so that a last line without one differs from the same line with one.
fn lines(bytes: &[u8]) -> Vec<&[u8]> {
    let mut lines = Vec::with_capacity(memchr::memchr_iter(b'\n', bytes).count() + 1);
    let mut start = 0;
    for end in memchr::memchr_iter(b'\n', bytes) {
        lines.push(&bytes[start..=end]);
        start = end + 1;
    }
    if start < bytes.len() {
        lines.push(&bytes[start..]);
    }
    lines
}

/// Writes a header line. As in git's, a tab ends a name with spaces.
fn write_label(out: &mut impl Write, mark: &str, label: &[u8]) -> io::Result<()> {
    // Unquoted, `patch` would drop spaces at either end of the name.
    let name = quoted(label, label.trim_ascii() != label);
    let end = if label.contains(&b' ') { "\t" } else { "" };
    writeln!(out, "{mark} {name}{end}")
}

/// An unusual name as a C string, and with `always` any name.
fn quoted(label: &[u8], always: bool) -> String {
    let mut name = String::new();
    for &byte in label {
        match byte {
            b'"' | b'\\' => name.extend(['\\', byte.into()]),
            0x07..=0x0d => name.extend(['\\', b"abtnvfr"[usize::from(byte - 0x07)].into()]),
            b' '..=b'~' => name.push(byte.into()),
            _ => name += &format!("\\{byte:03o}"),
        }
    }
    if always || name.len() != label.len() { format!("\"{name}\"") } else { name }
}

/// Writes hunks whose contexts touch under one `@@` line.
fn write_group(out: &mut impl Write, group: &[Hunk], old: &[&[u8]], new: &[&[u8]]) -> io::Result<()> {
    let first = &group[0];
    let last = &group[group.len() - 1];
    let before = first.old.start.min(CONTEXT);
    let after = (old.len() - last.old.end).min(CONTEXT);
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
