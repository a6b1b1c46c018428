//! Reads `assets/indentation.toml`, which explains its own keys.

use std::collections::BTreeMap;
use std::sync::{LazyLock, OnceLock};

use regex::Regex;
use serde::Deserialize;

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    toml::from_str(include_str!("../../../assets/indentation.toml")).expect("a test reads the table")
});

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Table {
    spaces: BTreeMap<String, Vec<String>>,
    language: Vec<Rules>,
}

/// A regular expression that is compiled when it is first needed, so that a key pays for no other language's.
#[derive(Default, Deserialize)]
#[serde(from = "String")]
pub(super) struct LinePattern {
    /// Empty if the language has no such rule.
    source: String,
    compiled: OnceLock<Regex>,
}

impl From<String> for LinePattern {
    fn from(source: String) -> Self {
        Self { source, compiled: OnceLock::new() }
    }
}

impl LinePattern {
    pub fn regex(&self) -> Option<&Regex> {
        let compile = || Regex::new(&self.source).expect("a test compiles every pattern");
        (!self.source.is_empty()).then(|| self.compiled.get_or_init(compile))
    }

    pub fn matches(&self, line: &str) -> bool {
        self.regex().is_some_and(|regex| regex.is_match(line))
    }
}

/// How one language is indented. The default knows only brackets.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Rules {
    names: Vec<String>,
    pub(super) comment: LinePattern,
    pub(super) literal: LinePattern,
    pub(super) continues: bool,
    pub(super) opens: LinePattern,
    pub(super) whole: LinePattern,
    pub(super) opens_one_line: LinePattern,
    pub(super) ends: LinePattern,
    pub(super) hangs: LinePattern,
    pub(super) aligned: Vec<AlignedLine>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct AlignedLine {
    pub line: LinePattern,
    pub with: Option<LinePattern>,
    pub outwards: bool,
    pub unless_after_opener: bool,
}

impl Rules {
    /// The rules for the language that the highlighter calls `name`.
    pub fn of(name: Option<&str>) -> &'static Self {
        static PLAIN: LazyLock<Rules> = LazyLock::new(Rules::default);
        let found = name
            .and_then(|name| TABLE.language.iter().find(|rules| rules.names.iter().any(|own| own == name)));
        found.unwrap_or(&PLAIN)
    }

    #[cfg(test)]
    pub fn language_names() -> impl Iterator<Item = &'static str> {
        TABLE.language.iter().flat_map(|rules| &rules.names).map(String::as_str)
    }
}

/// The spaces of one level that files with this extension usually have.
pub fn usual_spaces(extension: &str) -> Option<usize> {
    let (count, _) =
        TABLE.spaces.iter().find(|(_, extensions)| extensions.iter().any(|own| own == extension))?;
    count.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pattern_compiles_and_none_matches_an_empty_line() {
        for rules in &TABLE.language {
            let own = [
                &rules.comment,
                &rules.literal,
                &rules.opens,
                &rules.whole,
                &rules.opens_one_line,
                &rules.ends,
                &rules.hangs,
            ];
            let of_aligned =
                rules.aligned.iter().flat_map(|aligned| aligned.with.iter().chain([&aligned.line]));
            for pattern in own.into_iter().chain(of_aligned) {
                assert!(!pattern.matches(""), "{}", pattern.source);
            }
        }
    }
}
