//! What a match is replaced by.

use std::ops::Range;

use regex::{CaptureLocations, Regex};

use super::excerpt::Excerpt;
use crate::text::LineEnding;

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Group(usize),
    LineBreak,
}

/// A replacement as the user typed it, taken apart.
#[derive(Clone, Debug)]
pub struct Template {
    parts: Vec<Part>,
    ending: LineEnding,
}

impl Template {
    /// Stands for itself. Its line breaks become `ending`.
    pub(super) fn literal(typed: &str, ending: LineEnding) -> Self {
        let mut template = Self { parts: Vec::new(), ending };
        for c in typed.replace("\r\n", "\n").chars() {
            template.push(c);
        }
        template
    }

    /// `$1`, `\1`, `${1}`, `$name` and `${name}` stand for groups of `regex`; `\n`, `\t`, `\\`, `\$` and `$$`
    /// for one character. A group that the regex lacks is an error, since it would silently delete text.
    pub(super) fn with_groups(typed: &str, regex: &Regex, ending: LineEnding) -> Result<Self, String> {
        let mut template = Self { parts: Vec::new(), ending };
        let typed = typed.replace("\r\n", "\n");
        let mut rest = typed.as_str();
        while let Some(c) = rest.chars().next() {
            if let Some((name, after)) = group_reference(rest) {
                template.parts.push(Part::Group(group_number(regex, name)?));
                rest = after;
            } else if let Some(&(escape, meaning)) =
                ESCAPES.iter().find(|(escape, _)| rest.starts_with(escape))
            {
                template.push(meaning);
                rest = &rest[escape.len()..];
            } else {
                template.push(c);
                rest = &rest[c.len_utf8()..];
            }
        }
        Ok(template)
    }

    fn push(&mut self, c: char) {
        match self.parts.last_mut() {
            _ if c == '\n' => self.parts.push(Part::LineBreak),
            Some(Part::Text(text)) => text.push(c),
            _ => self.parts.push(Part::Text(c.into())),
        }
    }

    /// Whether the groups of a match have to be found, which takes several times as long as finding the match.
    pub(super) fn needs_groups(&self) -> bool {
        self.parts.iter().any(|part| matches!(part, Part::Group(1..)))
    }

    /// Writes the replacement for the match at `found` into `out`.
    pub(super) fn expand(
        &self,
        excerpt: &Excerpt<'_>,
        found: Range<usize>,
        groups: Option<&CaptureLocations>,
        out: &mut String,
    ) {
        out.clear();
        let mut line_breaks = 0;
        for part in &self.parts {
            match part {
                Part::Text(text) => out.push_str(text),
                Part::Group(0) => out.push_str(excerpt.original(found.clone())),
                Part::Group(number) => {
                    if let Some((start, end)) = groups.and_then(|groups| groups.get(*number)) {
                        out.push_str(excerpt.original(start..end));
                    }
                }
                Part::LineBreak => {
                    // In a file with mixed endings, a line whose break is matched and written again keeps its own.
                    out.push_str(
                        match excerpt.original(found.clone()).split_inclusive('\n').nth(line_breaks) {
                            Some(line) if line.ends_with("\r\n") => "\r\n",
                            Some(line) if line.ends_with('\n') => "\n",
                            _ => self.ending.text(),
                        },
                    );
                    line_breaks += 1;
                }
            }
        }
    }
}

/// Someone who writes `\r\n` means one line break, like someone who writes `\n`.
const ESCAPES: [(&str, char); 6] =
    [(r"\r\n", '\n'), (r"\n", '\n'), (r"\t", '\t'), (r"\\", '\\'), (r"\$", '$'), ("$$", '$')];

/// The name or number of the group that `text` starts by referring to, and what follows.
fn group_reference(text: &str) -> Option<(&str, &str)> {
    if let Some(braced) = text.strip_prefix("${") {
        return braced.split_once('}');
    }
    let rest = text.strip_prefix(['$', '\\'])?;
    // A number ends at its last digit, so `$1_old` is not a group named `1_old`.
    let mut after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    if after.len() == rest.len() && text.starts_with('$') {
        after = rest.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    }
    let name = &rest[..rest.len() - after.len()];
    (!name.is_empty()).then_some((name, after))
}

fn group_number(regex: &Regex, name: &str) -> Result<usize, String> {
    let number = name.parse().ok().or_else(|| regex.capture_names().position(|other| other == Some(name)));
    number
        .filter(|&number| number < regex.captures_len())
        .ok_or_else(|| format!("the pattern has no group {name}; $$ is a dollar sign"))
}
