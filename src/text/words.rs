//! Where words start and end.

use std::ops::Range;

use ropey::Rope;

use super::RopeExt;

/// A step stops after this many bytes, so that a key never walks a whole huge line.
const LONGEST_STEP: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Word,
    Blank,
    LineEnd,
    Punctuation,
}

pub fn class(c: char) -> Class {
    match c {
        '\n' | '\r' => Class::LineEnd,
        _ if c.is_alphanumeric() || c == '_' => Class::Word,
        _ if c.is_whitespace() => Class::Blank,
        _ => Class::Punctuation,
    }
}

fn class_at(text: &Rope, at: usize) -> Option<Class> {
    text.char_at(at).map(class)
}

fn class_before(text: &Rope, at: usize) -> Option<Class> {
    class_at(text, text.previous_grapheme(at)).filter(|_| at > 0)
}

fn run_end(text: &Rope, from: usize, of: Class) -> usize {
    let mut at = from;
    while at - from < LONGEST_STEP && class_at(text, at) == Some(of) {
        at = text.next_grapheme(at);
    }
    at
}

fn run_start(text: &Rope, from: usize, of: Class) -> usize {
    let mut at = from;
    while from - at < LONGEST_STEP && class_before(text, at) == Some(of) {
        at = text.previous_grapheme(at);
    }
    at
}

/// The end of the word at or after `from`. The end of a line is a stop of its own.
pub fn next_word_end(text: &Rope, from: usize) -> usize {
    let at = run_end(text, from, Class::Blank);
    match class_at(text, at) {
        Some(Class::LineEnd) if at == from => text.next_grapheme(at),
        Some(Class::LineEnd) | None => at,
        Some(class) => run_end(text, at, class),
    }
}

/// The start of the word at or before `from`. The start of a line is a stop of its own.
pub fn previous_word_start(text: &Rope, from: usize) -> usize {
    let at = run_start(text, from, Class::Blank);
    match class_before(text, at) {
        Some(Class::LineEnd) if at == from => text.previous_grapheme(at),
        Some(Class::LineEnd) | None => at,
        Some(class) => run_start(text, at, class),
    }
}

/// The word that touches `at`, or else the run of like characters there.
pub fn word_around(text: &Rope, at: usize) -> Range<usize> {
    let after_word = class_before(text, at) == Some(Class::Word);
    match if after_word { Some(Class::Word) } else { class_at(text, at) } {
        Some(Class::LineEnd) | None => at..at,
        Some(class) => run_start(text, at, class)..run_end(text, at, class),
    }
}
