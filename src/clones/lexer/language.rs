//! The language tables of `assets/languages.toml`, and the choice of one for a file.

use std::path::Path;
use std::sync::{LazyLock, OnceLock};

use foldhash::HashMap;
use regex::bytes::{Regex, RegexBuilder};
use serde::Deserialize;

use crate::clones::token::{LITERAL, Token, symbol_of};

/// Syntax that a list of delimiters cannot describe.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Quirk {
    CommentsStartWords,
    CppRawStrings,
    DigitSeparators,
    Docstrings,
    HereDocuments,
    NestedComments,
    /// Prose, data or settings: copies rank below copies of code.
    NotCode,
    RegexLiterals,
    RustLiterals,
    /// Words are never taken as renamed.
    Verbatim,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StringSyntax {
    pub open: String,
    pub close: Option<String>,
    #[serde(default)]
    pub multiline: bool,
    /// A backslash escapes nothing.
    #[serde(default)]
    pub raw: bool,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Table {
    name: String,
    extensions: String,
    file_names: String,
    interpreters: String,
    keywords: String,
    constants: String,
    name_characters: String,
    line_comments: String,
    pub block_comments: Vec<(String, String)>,
    pub strings: Vec<StringSyntax>,
    string_prefixes: String,
    quirks: Vec<Quirk>,
    import_words: String,
    import: String,
}

/// What a byte can begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Name,
    Digit,
    Space,
    Newline,
    /// A comment or a string, if the right bytes follow.
    Delimiter,
    Punctuation,
}

#[derive(Debug)]
pub(crate) struct Language {
    pub(super) table: Table,
    pub(super) classes: [Class; 256],
    pub(super) line_comments: Vec<String>,
    /// Keywords and named constants, by symbol.
    pub(super) reserved: HashMap<u32, Token>,
    pub(super) string_prefixes: Vec<u32>,
    pub(super) import_words: Vec<String>,
    import: OnceLock<Regex>,
    quirks: u16,
}

static LANGUAGES: LazyLock<Vec<Language>> = LazyLock::new(|| {
    #[derive(Deserialize)]
    struct Tables {
        language: Vec<Table>,
    }
    let tables: Tables =
        toml::from_str(include_str!("../../../assets/languages.toml")).expect("the built-in tables parse");
    tables.language.into_iter().map(Language::new).collect()
});

impl Language {
    fn new(table: Table) -> Self {
        let words = |list: &str| list.split_whitespace().map(String::from).collect::<Vec<_>>();
        let quirks = table.quirks.iter().fold(0, |set, &quirk| set | 1 << quirk as u16);
        let line_comments = words(&table.line_comments);
        let mut classes = std::array::from_fn(|byte| match byte as u8 {
            b'\n' => Class::Newline,
            b' ' | b'\t' | b'\r' | 0x0B | 0x0C => Class::Space,
            b'0'..=b'9' => Class::Digit,
            b'a'..=b'z' | b'A'..=b'Z' | b'_' | 0x80.. => Class::Name,
            byte if table.name_characters.as_bytes().contains(&byte) => Class::Name,
            _ => Class::Punctuation,
        });
        let openers = (line_comments.iter())
            .chain(table.block_comments.iter().map(|(open, _)| open))
            .chain(table.strings.iter().map(|string| &string.open));
        openers.for_each(|open| classes[usize::from(open.as_bytes()[0])] = Class::Delimiter);
        for quirk in &table.quirks {
            match quirk {
                Quirk::RustLiterals => classes[usize::from(b'\'')] = Class::Delimiter,
                Quirk::RegexLiterals => classes[usize::from(b'/')] = Class::Delimiter,
                Quirk::HereDocuments => classes[usize::from(b'<')] = Class::Delimiter,
                _ => {}
            }
        }
        let keywords = table.keywords.split_whitespace().map(|word| Token::fixed(symbol_of(word.as_bytes())));
        let constants =
            table.constants.split_whitespace().map(|word| Token::parameter(LITERAL, word.as_bytes()));
        Self {
            classes,
            line_comments,
            reserved: keywords.chain(constants).map(|token| (token.symbol, token)).collect(),
            string_prefixes: table
                .string_prefixes
                .split_whitespace()
                .map(|p| symbol_of(p.as_bytes()))
                .collect(),
            import_words: words(&table.import_words),
            import: OnceLock::new(),
            quirks,
            table,
        }
    }

    /// Goes by the file's name, then its extension, then its `#!` line.
    pub fn of(path: &Path, text: &str) -> &'static Self {
        let listing = |list: fn(&Table) -> &String, word: &str| {
            LANGUAGES
                .iter()
                .find(|language| list(&language.table).split_whitespace().any(|known| known == word))
        };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let extension = path.extension().map(|extension| extension.to_string_lossy().to_lowercase());
        let by_interpreter = || {
            let words = text.strip_prefix("#!")?.lines().next()?.split([' ', '/']);
            let mut unversioned =
                words.map(|word| word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.'));
            unversioned.find_map(|word| listing(|table| &table.interpreters, word)).or(LANGUAGES.last())
        };
        listing(|table| &table.file_names, &name)
            .or_else(|| listing(|table| &table.extensions, extension.as_deref()?))
            .or_else(by_interpreter)
            .or_else(|| extension.is_none().then(|| listing(|table| &table.extensions, "txt"))?)
            .unwrap_or(&LANGUAGES[LANGUAGES.len() - 1])
    }

    #[inline]
    pub fn has(&self, quirk: Quirk) -> bool {
        self.quirks & 1 << quirk as u16 != 0
    }

    /// The length of the import statement that `rest` begins with, if it does.
    pub(super) fn import_length(&self, rest: &[u8]) -> Option<usize> {
        /// Keeps a file of unfinished imports from taking quadratic time.
        const LONGEST: usize = 4096;
        let begins = |word: &String| word.as_bytes()[0] == rest[0] && rest.starts_with(word.as_bytes());
        if !self.import_words.iter().any(begins) {
            return None;
        }
        let pattern = self.import.get_or_init(|| {
            let anchored = format!("^(?:{})", self.table.import);
            let built = RegexBuilder::new(&anchored).unicode(false).build();
            built.unwrap_or_else(|error| panic!("the import pattern of {}: {error}", self.table.name))
        });
        pattern.find(&rest[..rest.len().min(LONGEST)]).map(|found| found.end())
    }
}

#[cfg(test)]
pub(super) fn all() -> &'static [Language] {
    &LANGUAGES
}
