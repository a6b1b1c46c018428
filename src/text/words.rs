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

/// A direction in which to cross words.
struct Way {
    class_ahead: fn(&Rope, usize) -> Option<Class>,
    step: fn(&Rope, usize) -> usize,
}

const FORWARD: Way = Way { class_ahead: class_at, step: Rope::next_grapheme };
const BACKWARD: Way = Way { class_ahead: class_before, step: Rope::previous_grapheme };

impl Way {
    fn past_run(&self, text: &Rope, from: usize, of: Class) -> usize {
        let mut at = from;
        while at.abs_diff(from) < LONGEST_STEP && (self.class_ahead)(text, at) == Some(of) {
            at = (self.step)(text, at);
        }
        at
    }

    fn past_word(&self, text: &Rope, from: usize) -> usize {
        let at = self.past_run(text, from, Class::Blank);
        match (self.class_ahead)(text, at) {
            Some(Class::LineEnd) if at == from => (self.step)(text, at),
            Some(Class::LineEnd) | None => at,
            Some(class) => self.past_run(text, at, class),
        }
    }
}

/// The end of the word at or after `from`. The end of a line is a stop of its own.
pub fn next_word_end(text: &Rope, from: usize) -> usize {
    FORWARD.past_word(text, from)
}

/// The start of the word at or before `from`. The start of a line is a stop of its own.
pub fn previous_word_start(text: &Rope, from: usize) -> usize {
    BACKWARD.past_word(text, from)
}

/// The word that touches `at`, or else the run of like characters there.
pub fn word_around(text: &Rope, at: usize) -> Range<usize> {
    let after_word = class_before(text, at) == Some(Class::Word);
    let class = if after_word { Some(Class::Word) } else { class_at(text, at) };
    match class {
        Some(Class::LineEnd) | None => at..at,
        Some(class) => BACKWARD.past_run(text, at, class)..FORWARD.past_run(text, at, class),
    }
}
