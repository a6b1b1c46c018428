//! Reads `assets/indentation.toml`, which explains its own keys.

use std::collections::BTreeMap;
use std::sync::{LazyLock, OnceLock};

use regex::bytes::{Regex, RegexBuilder};
use serde::Deserialize;

use crate::text::language::{Language, Quirk};

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    toml::from_str(include_str!("../../../assets/indentation.toml")).expect("a test reads the table")
});

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Table {
    spaces: BTreeMap<String, String>,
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
    fn regex(&self) -> Option<&Regex> {
        let compile =
            || RegexBuilder::new(&self.source).unicode(false).build().expect("a test compiles every pattern");
        (!self.is_empty()).then(|| self.compiled.get_or_init(compile))
    }

    pub fn is_empty(&self) -> bool {
        self.source.is_empty()
    }

    pub fn matches(&self, code: &[u8]) -> bool {
        self.regex().is_some_and(|regex| regex.is_match(code))
    }

    pub fn first_group<'a>(&self, code: &'a [u8]) -> Option<&'a [u8]> {
        Some(self.regex()?.captures(code)?.get(1)?.as_bytes())
    }
}

/// How one language is typed. The default knows only that a bracket at the end of a line opens a block.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Rules {
    names: String,
    syntax: Option<String>,
    code: Option<String>,
    pub closes: bool,
    pub statements: bool,
    pub aligns: bool,
    pub continuation: Option<usize>,
    pub blank_lines_to_margin: Option<usize>,
    pub directives: bool,
    pub tags: bool,
    pub ruby_literals: bool,
    pub opens: LinePattern,
    pub whole: LinePattern,
    pub opens_one_line: LinePattern,
    pub flat: LinePattern,
    pub ends: LinePattern,
    pub unfinished: LinePattern,
    pub leading: LinePattern,
    pub labels: LinePattern,
    pub hangs: LinePattern,
    pub aligned: Vec<AlignedLine>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct AlignedLine {
    pub line: LinePattern,
    pub with: Option<LinePattern>,
    pub outwards: bool,
    pub unless_after_opener: bool,
}

/// A language's comments and strings, with its rules for typing.
#[derive(Clone, Copy)]
pub struct Dialect {
    pub(super) language: &'static Language,
    pub(super) rules: &'static Rules,
}

impl PartialEq for Dialect {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.language, other.language) && std::ptr::eq(self.rules, other.rules)
    }
}

impl Dialect {
    /// `name` is the highlighter's.
    pub fn new(name: &str, language: Option<&'static Language>) -> Self {
        static PLAIN: LazyLock<Rules> = LazyLock::new(Rules::default);
        let is_named =
            |rules: &&Rules| rules.names.split(',').any(|own| own.trim().eq_ignore_ascii_case(name));
        let rules = TABLE.language.iter().find(is_named).unwrap_or(&PLAIN);
        let language = rules.syntax.as_deref().and_then(Language::named).or(language);
        Self { language: language.or_else(|| Language::named("Text")).expect("text has an entry"), rules }
    }

    /// By what a Markdown fence calls it.
    pub(super) fn named(name: &str) -> Self {
        Self::new(name, Language::called(&name.to_lowercase()))
    }

    pub(super) fn of_embedded_code(self) -> Self {
        let language = self.language.code();
        self.rules.code.as_deref().map_or(Self { language, ..self }, |name| Self::new(name, Some(language)))
    }

    pub(super) fn is_html(self) -> bool {
        self.language.has(Quirk::Markup)
    }

    pub(super) fn is_markup(self) -> bool {
        self.is_html() || self.rules.tags && !self.rules.statements
    }

    pub(super) fn is_line_comment(self, text: &[u8]) -> bool {
        self.language.line_comments.iter().any(|open| text.starts_with(open.as_bytes()))
    }
}

/// The spaces of one level that files with this extension usually have.
pub fn usual_spaces(extension: &str) -> Option<usize> {
    let (count, _) =
        TABLE.spaces.iter().find(|(_, extensions)| extensions.split(' ').any(|own| own == extension))?;
    count.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_is_known_and_every_pattern_compiles_and_matches_no_empty_line() {
        for rules in &TABLE.language {
            for name in rules.names.split(',').map(str::trim) {
                assert!(rules.syntax.is_some() || Language::called(&name.to_lowercase()).is_some(), "{name}");
            }
            assert!(rules.syntax.as_deref().is_none_or(|name| Language::named(name).is_some()));
            let Rules {
                opens, whole, opens_one_line, flat, ends, unfinished, leading, labels, hangs, ..
            } = rules;
            let own = [opens, whole, opens_one_line, flat, ends, unfinished, leading, labels, hangs];
            let of_aligned =
                rules.aligned.iter().flat_map(|aligned| aligned.with.iter().chain([&aligned.line]));
            for pattern in own.into_iter().chain(of_aligned) {
                assert!(!pattern.matches(b""), "{}", pattern.source);
            }
        }
    }
}
