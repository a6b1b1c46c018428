//! What undula knows of each language: its comments, strings and reserved words, from `assets/languages.toml`.
//!
//! The comment command, indentation and the duplicate finder all read this one table.

pub mod literals;
mod table;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Deserializer};

/// The head of `assets/languages.toml` explains each field.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Language {
    /// Its place in the table, below [`Language::count`].
    #[serde(skip)]
    pub index: usize,
    #[serde(deserialize_with = "words")]
    pub line_comments: Vec<String>,
    /// These open a comment only as the first thing on a line.
    #[serde(deserialize_with = "words")]
    pub whole_line_comments: Vec<String>,
    /// Each opener with its closer.
    pub block_comments: Vec<(String, String)>,
    /// Where one opener begins with another, the longer comes first.
    pub strings: Vec<StringSyntax>,
    #[serde(deserialize_with = "words")]
    pub string_prefixes: Vec<String>,
    pub embedded: Vec<Embedding>,
    /// In markup, the language that the embedded code is in.
    #[serde(deserialize_with = "language")]
    code: Option<&'static Language>,
    pub keywords: String,
    pub constants: String,
    pub name_characters: String,
    #[serde(deserialize_with = "words")]
    pub import_words: Vec<String>,
    pub import: String,
    pub quirks: Vec<Quirk>,
}

fn words<'de, D: Deserializer<'de>>(list: D) -> Result<Vec<String>, D::Error> {
    Ok(String::deserialize(list)?.split_whitespace().map(String::from).collect())
}

fn language<'de, D: Deserializer<'de>>(name: D) -> Result<Option<&'static Language>, D::Error> {
    Ok(Language::named(&String::deserialize(name)?))
}

/// Syntax that a list of delimiters cannot describe.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "kebab-case")]
pub enum Quirk {
    /// `url(//host)` is no comment.
    BareUrls,
    /// A comment opens only after a blank, so `$#` and `a#b` are none.
    CommentsStartWords,
    CppRawStrings,
    /// `1'000` is one number.
    DigitSeparators,
    /// Vue's attributes whose values are code.
    Directives,
    /// A string that begins a body is a comment.
    Docstrings,
    /// Markdown's blocks of code.
    Fences,
    HereDocuments,
    Jsx,
    /// `'` encloses one character, and otherwise stands alone, as in `&'a` and `foldl'`.
    LoneQuotes,
    Markup,
    NestedComments,
    /// Prose, data or settings. Copies rank below copies of code, and strings are compared word by word.
    NotCode,
    Notebook,
    /// A text without `<?` is all code.
    OptionalTags,
    RegexLiterals,
    RustRawStrings,
    /// Words are never taken as renamed.
    Verbatim,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StringSyntax {
    pub open: String,
    /// Only if it differs from `open`.
    pub close: Option<String>,
    #[serde(default)]
    pub multiline: bool,
    /// A backslash escapes nothing.
    #[serde(default)]
    pub raw: bool,
    /// The language's [`Embedding`]s apply within it.
    #[serde(default)]
    pub embeds: bool,
}

impl StringSyntax {
    pub fn close(&self) -> &str {
        self.close.as_ref().unwrap_or(&self.open)
    }
}

/// Code within a string or a template.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Embedding {
    pub open: String,
    pub close: String,
    /// The end of the file closes it too.
    #[serde(default)]
    pub open_ended: bool,
}

impl Language {
    pub fn has(&self, quirk: Quirk) -> bool {
        self.quirks.contains(&quirk)
    }

    /// The language of the code that is embedded in this one's markup or strings.
    pub fn code(&self) -> &Self {
        self.code.unwrap_or(self)
    }

    /// `line` must be without its indentation. `REM` opens a comment, and `REMOVE` does not.
    pub fn is_whole_line_comment(&self, line: &[u8]) -> bool {
        self.whole_line_comments.iter().any(|open| {
            let Some(rest) = line.strip_prefix(open.as_bytes()) else { return false };
            !(open.ends_with(char::is_alphanumeric) && rest.first().is_some_and(u8::is_ascii_alphanumeric))
        })
    }

    /// What comments a line out: an opener, and a closer that is empty if the end of the line will do.
    pub fn comment_markers(&self) -> Option<(&str, &str)> {
        match self.line_comments.first().or(self.whole_line_comments.first()) {
            Some(open) => Some((open, "")),
            None => self.block_comments.first().map(|(open, close)| (open.as_str(), close.as_str())),
        }
    }
}
