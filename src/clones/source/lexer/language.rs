//! The language tables of `assets/languages.toml`, and the choice of one for a file.

use std::hint::select_unpredictable;
use std::path::Path;
use std::sync::{LazyLock, OnceLock};

use regex::bytes::{Regex, RegexBuilder};
use serde::Deserialize;

use crate::clones::source::token::{LITERAL, Token, symbol_of};

/// Syntax that a list of delimiters cannot describe.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Quirk {
    /// `url(//host)` is no comment.
    BareUrls,
    CommentsStartWords,
    CppRawStrings,
    DigitSeparators,
    /// Vue's attributes whose values are code.
    Directives,
    Docstrings,
    /// Markdown's blocks of code.
    Fences,
    HereDocuments,
    Jsx,
    Markup,
    NestedComments,
    /// Prose, data or settings: copies rank below copies of code.
    NotCode,
    Notebook,
    /// A text without `<?` is all code.
    OptionalTags,
    RegexLiterals,
    RustLiterals,
    /// Words are never taken as renamed.
    Verbatim,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StringSyntax {
    pub open: String,
    close: Option<String>,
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

    fn attributes(embeds: bool) -> [Self; 2] {
        ["\"", "'"].map(|quote| Self { open: quote.into(), close: None, multiline: true, raw: true, embeds })
    }

    /// The value of an attribute in JSX.
    pub fn attribute(quote: u8) -> &'static Self {
        static BOTH: LazyLock<[StringSyntax; 2]> = LazyLock::new(|| StringSyntax::attributes(false));
        &BOTH[usize::from(quote == b'\'')]
    }

    /// The value of an attribute in a template, which may have code in it.
    pub fn template_attribute(quote: u8) -> &'static Self {
        static BOTH: LazyLock<[StringSyntax; 2]> = LazyLock::new(|| StringSyntax::attributes(true));
        &BOTH[usize::from(quote == b'\'')]
    }
}

/// Code within a string or a template.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Embedding {
    pub open: String,
    pub close: String,
    /// The end of the file closes it too.
    #[serde(default)]
    pub open_ended: bool,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Table {
    name: String,
    /// The name of an earlier table, which gives its words and reads this one's embedded code.
    base: String,
    extensions: String,
    file_names: String,
    interpreters: String,
    aliases: String,
    keywords: String,
    constants: String,
    name_characters: String,
    line_comments: String,
    block_comments: Vec<(String, String)>,
    strings: Vec<StringSyntax>,
    string_prefixes: String,
    embedded: Vec<Embedding>,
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
    /// An operator, which may be longer than this byte.
    Punctuation,
    /// A token by itself, whatever follows.
    Sign,
}

/// Keywords and named constants. The table is so large that no two share a slot, which makes a look-up one comparison.
#[derive(Debug)]
pub(super) struct Reserved {
    /// The first only fills the place of index 0, which marks an empty slot.
    words: Vec<Token>,
    /// By the low bits of a symbol, an index among the words.
    slots: OnceLock<Vec<u8>>,
}

impl Reserved {
    fn slots(&self) -> Vec<u8> {
        let fill = |size: usize| {
            let mut slots = vec![0; size];
            for (word, index) in self.words.iter().zip(0..).skip(1) {
                let slot = std::mem::replace(&mut slots[word.symbol as usize % size], index);
                if slot != 0 && self.words[usize::from(slot)] != *word {
                    return None;
                }
            }
            Some(slots)
        };
        (8..=24).find_map(|bits| fill(1 << bits)).expect("the built-in keywords have different hashes")
    }

    /// The reserved word that is spelt as `name` is, or else `name`.
    #[inline]
    pub fn or(&self, name: Token) -> Token {
        let slots = self.slots.get_or_init(|| self.slots());
        let index = slots[name.symbol as usize & (slots.len() - 1)];
        let word = self.words[usize::from(index)];
        select_unpredictable((word.symbol == name.symbol) & (index != 0), word, name)
    }
}

#[derive(Debug)]
pub(crate) struct Language {
    table: Table,
    /// An index among the languages: this one's own if the table names no base.
    base: usize,
    pub(super) classes: [Class; 256],
    pub(super) may_open_embedding: [bool; 256],
    may_open_import: [bool; 256],
    pub(super) line_comments: Vec<String>,
    pub(super) reserved: Reserved,
    pub(super) string_prefixes: Vec<u32>,
    pub(super) import_words: Vec<String>,
    import: OnceLock<Regex>,
    /// A bit for each.
    quirks: u32,
}

static LANGUAGES: LazyLock<Vec<Language>> = LazyLock::new(|| {
    #[derive(Deserialize)]
    struct Tables {
        language: Vec<Table>,
    }
    let tables: Tables =
        toml::from_str(include_str!("../../../../assets/languages.toml")).expect("the built-in tables parse");
    let mut languages = Vec::<Language>::new();
    for mut table in tables.language {
        let base = languages.iter().position(|earlier| earlier.table.name == table.base);
        if let Some(base) = base.map(|base| &languages[base].table) {
            table.keywords.clone_from(&base.keywords);
            table.constants.clone_from(&base.constants);
            table.name_characters.clone_from(&base.name_characters);
        }
        languages.push(Language::new(table, base.unwrap_or(languages.len())));
    }
    languages
});

fn words(list: &str) -> Vec<String> {
    list.split_whitespace().map(String::from).collect()
}

/// Which bytes some of `words` begin with.
fn first_bytes<'a>(words: impl Iterator<Item = &'a String>) -> [bool; 256] {
    let mut is_first = [false; 256];
    for word in words {
        is_first[usize::from(word.as_bytes()[0])] = true;
    }
    is_first
}

impl Table {
    fn classes(&self, line_comments: &[String]) -> [Class; 256] {
        let block_comments = self.block_comments.iter().map(|(open, _)| open);
        let strings = self.strings.iter().map(|string| &string.open);
        let mut is_delimiter = first_bytes(line_comments.iter().chain(block_comments).chain(strings));
        for quirk in &self.quirks {
            match quirk {
                Quirk::RustLiterals => is_delimiter[usize::from(b'\'')] = true,
                Quirk::RegexLiterals => is_delimiter[usize::from(b'/')] = true,
                Quirk::HereDocuments | Quirk::Jsx => is_delimiter[usize::from(b'<')] = true,
                _ => {}
            }
        }
        std::array::from_fn(|byte| match byte as u8 {
            _ if is_delimiter[byte] => Class::Delimiter,
            b'\n' => Class::Newline,
            b' ' | b'\t' | b'\r' | 0x0B | 0x0C => Class::Space,
            b'0'..=b'9' => Class::Digit,
            b'a'..=b'z' | b'A'..=b'Z' | b'_' | 0x80.. => Class::Name,
            byte if self.name_characters.as_bytes().contains(&byte) => Class::Name,
            b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b';' => Class::Sign,
            _ => Class::Punctuation,
        })
    }

    fn reserved(&self) -> Reserved {
        let keywords = self.keywords.split_whitespace().map(|word| Token::fixed(symbol_of(word.as_bytes())));
        let constants =
            self.constants.split_whitespace().map(|word| Token::parameter(LITERAL, word.as_bytes()));
        let words = [Token::barrier()].into_iter().chain(keywords).chain(constants).collect();
        Reserved { words, slots: OnceLock::new() }
    }
}

impl Language {
    fn new(table: Table, base: usize) -> Self {
        let line_comments = words(&table.line_comments);
        let import_words = words(&table.import_words);
        let prefixes = table.string_prefixes.split_whitespace();
        Self {
            base,
            classes: table.classes(&line_comments),
            may_open_embedding: first_bytes(table.embedded.iter().map(|embedding| &embedding.open)),
            may_open_import: first_bytes(import_words.iter()),
            line_comments,
            reserved: table.reserved(),
            string_prefixes: prefixes.map(|prefix| symbol_of(prefix.as_bytes())).collect(),
            import_words,
            import: OnceLock::new(),
            quirks: table.quirks.iter().fold(0, |set, &quirk| set | 1 << quirk as u32),
            table,
        }
    }

    /// The first language that has `word` in one of its lists.
    fn listing(list: fn(&Table) -> &String, word: &str) -> Option<&'static Self> {
        LANGUAGES.iter().find(|language| list(&language.table).split_whitespace().any(|known| known == word))
    }

    pub(super) fn by_extension(extension: &str) -> Option<&'static Self> {
        Self::listing(|table| &table.extensions, extension)
    }

    /// By what a Markdown fence or a notebook calls it, in lower case.
    pub(super) fn by_name(name: &str) -> Option<&'static Self> {
        Self::listing(|table| &table.aliases, name)
            .or_else(|| Self::listing(|table| &table.interpreters, name))
            .or_else(|| Self::by_extension(name))
    }

    pub(super) fn text() -> &'static Self {
        static TEXT: LazyLock<&Language> =
            LazyLock::new(|| Language::by_extension("txt").expect("text has a table"));
        &TEXT
    }

    pub fn fallback() -> &'static Self {
        &LANGUAGES[LANGUAGES.len() - 1]
    }

    /// Goes by the file's name, then its extension, then its `#!` line.
    pub fn of(path: &Path, text: &str) -> &'static Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let extension = path.extension().map(|extension| extension.to_string_lossy().to_lowercase());
        let by_name = Self::listing(|table| &table.file_names, &name);
        if let Some(language) = by_name.or_else(|| Self::by_extension(extension.as_deref()?)) {
            return language;
        }
        match text.strip_prefix("#!").and_then(|rest| rest.lines().next()) {
            Some(command) => Self::by_interpreter(command).unwrap_or(Self::fallback()),
            None if extension.is_none() => Self::text(),
            None => Self::fallback(),
        }
    }

    fn by_interpreter(command: &str) -> Option<&'static Self> {
        command.split([' ', '/']).find_map(|word| {
            let unversioned = word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
            Self::listing(|table| &table.interpreters, unversioned)
        })
    }

    /// The language of the code that is embedded in this one's strings or markup.
    pub(super) fn base(&'static self) -> &'static Self {
        if self.has(Quirk::Markup) { &LANGUAGES[self.base] } else { self }
    }

    #[inline]
    pub fn has(&self, quirk: Quirk) -> bool {
        self.quirks & 1 << quirk as u32 != 0
    }

    /// The opener and the closer.
    pub(super) fn block_comment_at(&self, rest: &[u8]) -> Option<(&[u8], &[u8])> {
        let mut comments =
            self.table.block_comments.iter().map(|(open, close)| (open.as_bytes(), close.as_bytes()));
        comments.find(|(open, _)| rest.starts_with(open))
    }

    pub(super) fn string_at(&self, rest: &[u8]) -> Option<&StringSyntax> {
        self.table.strings.iter().find(|syntax| rest.starts_with(syntax.open.as_bytes()))
    }

    pub(super) fn embedding_at(&self, rest: &[u8]) -> Option<&Embedding> {
        self.table.embedded.iter().find(|embedding| rest.starts_with(embedding.open.as_bytes()))
    }

    /// The length of the import statement that `rest` begins with, if it does.
    #[inline]
    pub(super) fn import_length(&self, rest: &[u8]) -> Option<usize> {
        /// Keeps a file of unfinished imports from taking quadratic time.
        const LONGEST: usize = 4096;
        let begins = |word: &String| rest.starts_with(word.as_bytes());
        if !self.may_open_import[usize::from(rest[0])] || !self.import_words.iter().any(begins) {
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
