//! Finds a language in `assets/languages.toml`.
//!
//! Parsing the whole file would take longer than a key may. So the few lines that say which files an entry is for are
//! picked out as plain text, and only an entry that is asked for is parsed.

use std::path::Path;
use std::sync::{LazyLock, OnceLock};

use super::Language;

pub(super) const TABLE: &str = include_str!("../../../assets/languages.toml");

/// The keys that are picked out as text. Each must be on one line.
pub(super) const LOOKUP_KEYS: [&str; 5] =
    ["names", "extensions", "file_names", "interpreters", "first_words"];

pub(super) struct Entry {
    index: usize,
    text: &'static str,
    pub names: &'static str,
    pub extensions: &'static str,
    pub file_names: &'static str,
    pub interpreters: &'static str,
    pub first_words: &'static str,
    parsed: OnceLock<Language>,
}

pub(super) static ENTRIES: LazyLock<Vec<Entry>> =
    LazyLock::new(|| TABLE.split("\n[[language]]").skip(1).enumerate().map(Entry::new).collect());

fn lists(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == word)
}

impl Entry {
    fn new((index, text): (usize, &'static str)) -> Self {
        let mut values = [""; LOOKUP_KEYS.len()];
        for (key, value) in text.lines().filter_map(|line| line.split_once(" = ")) {
            if let Some(place) = LOOKUP_KEYS.iter().position(|&wanted| wanted == key) {
                values[place] = value.trim_matches('"');
            }
        }
        let [names, extensions, file_names, interpreters, first_words] = values;
        Self {
            index,
            text,
            names,
            extensions,
            file_names,
            interpreters,
            first_words,
            parsed: OnceLock::new(),
        }
    }

    fn named(name: &str) -> Option<&'static Self> {
        ENTRIES.iter().find(|entry| entry.names.split(", ").any(|own| own.eq_ignore_ascii_case(name)))
    }

    /// Its own fields, over those of the entry that it is `like`.
    fn fields(&self) -> toml::Table {
        let mut own: toml::Table = self.text.parse().expect("a test parses every entry");
        own.retain(|key, _| !LOOKUP_KEYS.contains(&key));
        let Some(like) = own.remove("like") else { return own };
        let mut fields = like.as_str().and_then(Self::named).expect("a test parses every entry").fields();
        fields.extend(own);
        fields
    }

    pub fn language(&'static self) -> &'static Language {
        self.parsed.get_or_init(|| Language {
            index: self.index,
            ..self.fields().try_into().expect("a test parses every entry")
        })
    }

    fn fits_start(&self, text: &str) -> bool {
        self.first_words.split_ascii_whitespace().any(|word| text.trim_start().starts_with(word))
    }

    /// An entry with `first_words` takes an extension over from the usual one, for the texts that begin so.
    fn by_extension(extension: &str, text: &str) -> Option<&'static Self> {
        let mut claims = ENTRIES.iter().filter(|entry| lists(entry.extensions, extension));
        let by_start = claims.clone().find(|entry| entry.fits_start(text));
        by_start.or_else(|| claims.find(|entry| entry.first_words.is_empty()))
    }

    fn by_interpreter(word: &str) -> Option<&'static Self> {
        let unversioned = word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        ENTRIES.iter().find(|entry| lists(entry.interpreters, unversioned))
    }

    fn by_first_line(text: &str) -> Option<&'static Self> {
        if text.starts_with("<?xml") {
            return Self::named("XML");
        }
        text.strip_prefix("#!")?.lines().next()?.split([' ', '/']).find_map(Self::by_interpreter)
    }
}

impl Language {
    /// Goes by the file's name, then its extension, then its first line. The start of `text` is enough, or none of it.
    pub fn of_file(path: &Path, text: &str) -> Option<&'static Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let by_name = ENTRIES.iter().find(|entry| lists(entry.file_names, &name));
        let entry = by_name.or_else(|| Entry::by_extension(&extension, text));
        entry.or_else(|| Entry::by_first_line(text)).map(Entry::language)
    }

    /// By one of its `names`, which include the highlighter's.
    pub fn named(name: &str) -> Option<&'static Self> {
        Entry::named(name).map(Entry::language)
    }

    /// By what a Markdown fence or a notebook calls it, in lower case.
    pub fn called(word: &str) -> Option<&'static Self> {
        let entry = Entry::by_interpreter(word).or_else(|| Entry::by_extension(word, ""));
        entry.or_else(|| Entry::named(word)).map(Entry::language)
    }

    pub fn count() -> usize {
        ENTRIES.len()
    }

    #[cfg(test)]
    pub fn all() -> impl Iterator<Item = &'static Self> {
        ENTRIES.iter().map(Entry::language)
    }
}
