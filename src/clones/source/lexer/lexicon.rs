//! A language in the form that the lexer reads fastest: a class for each byte, and a hash table of reserved words.

use std::path::Path;
use std::sync::{LazyLock, OnceLock};

use foldhash::HashMap;
use regex::bytes::{Regex, RegexBuilder};

use crate::clones::source::token::{LITERAL, Token, symbol_of};
use crate::text::language::{Embedding, Language, Quirk, StringSyntax};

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

/// Keywords and named constants, by symbol.
fn reserved(language: &Language) -> HashMap<u32, Token> {
    let keywords = language.keywords.split_whitespace().map(|word| Token::fixed(symbol_of(word.as_bytes())));
    let constants =
        language.constants.split_whitespace().map(|word| Token::parameter(LITERAL, word.as_bytes()));
    keywords.chain(constants).map(|token| (token.symbol, token)).collect()
}

#[derive(Debug)]
pub(crate) struct Lexicon {
    pub language: &'static Language,
    pub(super) classes: [Class; 256],
    pub(super) may_open_embedding: [bool; 256],
    /// Whether a line that begins with the byte may be an import or a comment of the whole line.
    pub(super) may_be_skipped: [bool; 256],
    pub(super) reserved: HashMap<u32, Token>,
    import: OnceLock<Regex>,
    /// A bit for each, as the lexer asks at every token.
    quirks: u32,
}

/// Which bytes some of `words` begin with.
fn first_bytes<'a>(words: impl Iterator<Item = &'a String>) -> [bool; 256] {
    let mut is_first = [false; 256];
    for word in words {
        is_first[usize::from(word.as_bytes()[0])] = true;
    }
    is_first
}

fn classes(language: &Language) -> [Class; 256] {
    let block_comments = language.block_comments.iter().map(|(open, _)| open);
    let strings =
        language.strings.iter().filter(|_| !language.has(Quirk::NotCode)).map(|string| &string.open);
    let mut is_delimiter = first_bytes(language.line_comments.iter().chain(block_comments).chain(strings));
    for quirk in &language.quirks {
        match quirk {
            Quirk::LoneQuotes => is_delimiter[usize::from(b'\'')] = true,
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
        byte if language.code().name_characters.as_bytes().contains(&byte) => Class::Name,
        b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b';' => Class::Sign,
        _ => Class::Punctuation,
    })
}

impl Lexicon {
    pub(super) fn of_language(language: &'static Language) -> &'static Self {
        static ALL: LazyLock<Vec<OnceLock<Lexicon>>> =
            LazyLock::new(|| (0..Language::count()).map(|_| OnceLock::new()).collect());
        ALL[language.index].get_or_init(|| Self {
            language,
            classes: classes(language),
            may_open_embedding: first_bytes(language.embedded.iter().map(|embedding| &embedding.open)),
            may_be_skipped: first_bytes(language.import_words.iter().chain(&language.whole_line_comments)),
            reserved: reserved(language.code()),
            import: OnceLock::new(),
            quirks: language.quirks.iter().fold(0, |set, &quirk| set | 1 << quirk as u32),
        })
    }

    /// By what a Markdown fence or a notebook calls it, in lower case.
    pub(super) fn called(word: &str) -> Option<&'static Self> {
        Language::called(word).map(Self::of_language)
    }

    /// `name` must be in the table.
    pub(super) fn named(name: &str) -> &'static Self {
        Self::of_language(Language::named(name).expect("the table has the languages that the lexer names"))
    }

    pub(super) fn text() -> &'static Self {
        static TEXT: LazyLock<&Lexicon> = LazyLock::new(|| Lexicon::named("Text"));
        &TEXT
    }

    pub fn fallback() -> &'static Self {
        static OTHER: LazyLock<&Lexicon> = LazyLock::new(|| Lexicon::named("Other"));
        &OTHER
    }

    pub fn of(path: &Path, text: &str) -> &'static Self {
        match Language::of_file(path, text) {
            Some(language) => Self::of_language(language),
            None if path.extension().is_none() && !text.starts_with("#!") => Self::text(),
            None => Self::fallback(),
        }
    }

    /// That of the code which is embedded in this language's strings or markup.
    pub(super) fn code(&self) -> &'static Self {
        Self::of_language(self.language.code())
    }

    #[inline]
    pub fn has(&self, quirk: Quirk) -> bool {
        self.quirks & 1 << quirk as u32 != 0
    }

    /// The opener and the closer.
    pub(super) fn block_comment_at(&self, rest: &[u8]) -> Option<(&[u8], &[u8])> {
        let mut comments =
            self.language.block_comments.iter().map(|(open, close)| (open.as_bytes(), close.as_bytes()));
        comments.find(|(open, _)| rest.starts_with(open))
    }

    pub(super) fn string_at(&self, rest: &[u8]) -> Option<&StringSyntax> {
        self.language.strings.iter().find(|syntax| rest.starts_with(syntax.open.as_bytes()))
    }

    pub(super) fn embedding_at(&self, rest: &[u8]) -> Option<&Embedding> {
        self.language.embedded.iter().find(|embedding| rest.starts_with(embedding.open.as_bytes()))
    }

    /// The length of the import statement that `rest` begins with, if it does.
    pub(super) fn import_length(&self, rest: &[u8]) -> Option<usize> {
        /// Keeps a file of unfinished imports from taking quadratic time.
        const LONGEST: usize = 8192;
        if !self.language.import_words.iter().any(|word| rest.starts_with(word.as_bytes())) {
            return None;
        }
        let pattern = self.import.get_or_init(|| {
            let anchored = format!("^(?:{})", self.language.import);
            RegexBuilder::new(&anchored).unicode(false).build().expect("a test compiles every pattern")
        });
        pattern.find(&rest[..rest.len().min(LONGEST)]).map(|found| found.end())
    }
}
