//! The colour codes, links and overstruck letters in text that was piped in.
//!
//! They are kept beside the text and not in it, so that moving, searching and editing see only the words. Nothing but
//! a style is ever taken from one. Every other escape sequence stays in the text, where it shows as stand-ins.

use std::ops::Range;

use ropey::{Rope, RopeBuilder};

use super::layout::Glyphs;
use crate::screen::{Attributes, Color, Style};
use crate::text::{Bias, Edit, RopeExt, needs_stand_in};

const START: &str = "\x1b[";
/// grep and gcc follow each code with this, which in a pager erases nothing.
const ERASE_TO_END: &str = "\x1b[K";
/// Two colours in full and a few attributes take less than this.
const LONGEST_CODE: usize = 80;
/// What starts and what ends a link. Its text lies between two such sequences.
const LINK: &str = "\x1b]8;";
/// Terminals take addresses of about half this length.
const LONGEST_LINK: usize = 4096;
const BACKSPACE: char = '\x08';

pub struct ColourCode {
    /// Where it stood in the text.
    at: usize,
    /// What holds from there on.
    style: Style,
    spelling: Box<str>,
}

/// Takes the codes out of text that comes in pieces.
#[derive(Default)]
pub struct CodeReader {
    style: Style,
    /// The end of the last piece, which may be the start of a code.
    held: String,
    /// The last thing read was a code.
    follows_code: bool,
    /// Letters have been overstruck, so the last of a piece may yet be.
    has_overstruck: bool,
}

impl CodeReader {
    /// Returns the piece without its codes, and those with their places in it.
    pub fn read(&mut self, piece: Rope, is_last: bool) -> (Rope, Vec<ColourCode>) {
        let is_plain = |chunk: &str| memchr::memchr2(b'\x1b', BACKSPACE as u8, chunk.as_bytes()).is_none();
        if self.held.is_empty() && !self.has_overstruck && piece.chunks().all(is_plain) {
            self.follows_code &= piece.len_bytes() == 0;
            return (piece, Vec::new());
        }
        let mut whole = std::mem::take(&mut self.held) + &piece.to_string();
        self.has_overstruck |= whole.contains(BACKSPACE);
        if self.has_overstruck && !is_last {
            // A manual page comes a line at a time, so holding back a word delays nothing.
            let last_word = whole.rfind(['\n', ' ']).map_or(0, |blank| blank + 1);
            self.held =
                whole.split_off(if whole.len() - last_word < LONGEST_LINK { last_word } else { whole.len() });
        }
        let mut rest = whole.as_str();
        let mut text = String::with_capacity(whole.len());
        let mut codes = Vec::new();
        while let Some(special) = rest.find(['\x1b', BACKSPACE]) {
            let letter =
                rest[..special].chars().next_back().filter(|_| rest[special..].starts_with(BACKSPACE));
            let start = special - letter.map_or(0, char::len_utf8);
            text += &rest[..start];
            self.follows_code &= start == 0;
            rest = &rest[start..];
            if let Some((length, letter, attributes)) = overstruck(rest) {
                codes.push(ColourCode {
                    at: text.len(),
                    style: self.style.with(attributes),
                    spelling: rest[..length].into(),
                });
                text.push(letter);
                codes.push(ColourCode { at: text.len(), style: self.style, spelling: "".into() });
                rest = &rest[length + letter.len_utf8()..];
            } else if let Some(length) = self.code_length(rest) {
                if let Some(parameters) = rest[START.len()..length].strip_suffix('m') {
                    self.style = restyled(self.style, parameters);
                }
                codes.push(ColourCode { at: text.len(), style: self.style, spelling: rest[..length].into() });
                self.follows_code = true;
                rest = &rest[length..];
            } else if !is_last && may_become_a_code(rest) {
                self.held.insert_str(0, std::mem::take(&mut rest));
            } else {
                let (ordinary, after) = rest.split_at(special - start + 1);
                text += ordinary;
                rest = after;
                self.follows_code = false;
            }
        }
        self.follows_code &= rest.is_empty();
        (Rope::from(text + rest), codes)
    }

    fn code_length(&self, text: &str) -> Option<usize> {
        if self.follows_code && text.starts_with(ERASE_TO_END) {
            return Some(ERASE_TO_END.len());
        }
        if let Some(link) = text.strip_prefix(LINK) {
            let length = LINK.len() + address_length(link);
            let end = ["\x07", "\x1b\\"]
                .into_iter()
                .find(|end| text.as_bytes()[length..].starts_with(end.as_bytes()))?;
            return Some(length + end.len());
        }
        let length = START.len() + parameters_length(text.strip_prefix(START)?);
        (length < LONGEST_CODE && text[length..].starts_with('m')).then_some(length + 1)
    }

    /// A whole line as it may be printed, with the columns that it takes. Only text and styles are let through, so it is
    /// `None` if the line holds anything that needs a stand-in.
    pub fn for_printing(&mut self, line: &str) -> Option<(String, usize)> {
        /// A terminal's own.
        const TAB_WIDTH: usize = 8;
        let mut style = self.style;
        let (text, codes) = self.read(line.into(), true);
        let text = text.to_string();
        let mut printed = String::new();
        let mut shown_style = Style::new();
        let mut at = 0;
        for (end, next_style) in
            codes.iter().map(|code| (code.at, code.style)).chain([(text.len(), Style::new())])
        {
            if end > at && std::mem::replace(&mut shown_style, style) != style {
                printed += &code_for(style);
            }
            printed += &text[at..end];
            (at, style) = (end, next_style);
        }
        if shown_style != Style::new() {
            printed += &code_for(Style::new());
        }
        let is_safe = !text.contains(|c| c != '\t' && needs_stand_in(c));
        is_safe.then(|| (printed, Glyphs::new(&text, 0, TAB_WIDTH).end_column()))
    }
}

/// As on a typewriter, a letter typed over itself is bold, and one typed over `_` is underlined. Of other signs typed
/// over each other the last shows. Returns how many bytes lie before that, the sign, and how it looks.
fn overstruck(text: &str) -> Option<(usize, char, Attributes)> {
    let mut chars = text.chars();
    let mut shown = chars.next().filter(|first| !first.is_control())?;
    let mut length = 0;
    let mut attributes = Attributes::NONE;
    while chars.next() == Some(BACKSPACE)
        && let Some(over) = chars.next().filter(|over| !over.is_control())
    {
        if over == shown {
            attributes = attributes.union(Attributes::BOLD);
        } else if shown == '_' {
            attributes = attributes.union(Attributes::UNDERLINE);
        }
        length += shown.len_utf8() + 1;
        shown = over;
    }
    (length > 0).then_some((length, shown, attributes))
}

fn address_length(text: &str) -> usize {
    text.bytes().take(LONGEST_LINK).take_while(|byte| !byte.is_ascii_control()).count()
}

fn code_for(style: Style) -> String {
    use Attributes as A;
    let mut code = format!("{START}0");
    for (number, attribute) in
        [(1, A::BOLD), (2, A::DIM), (3, A::ITALIC), (4, A::UNDERLINE), (7, A::REVERSE), (9, A::STRIKE)]
    {
        if style.attributes.contains(attribute) {
            code += &format!(";{number}");
        }
    }
    for (first, colour) in [(30, style.foreground), (40, style.background)] {
        code += &match colour {
            Color::Default => continue,
            Color::Indexed(index @ ..8) => format!(";{}", first + index),
            Color::Indexed(index @ ..16) => format!(";{}", first + 60 + index - 8),
            Color::Indexed(index) => format!(";{};5;{index}", first + 8),
            Color::Rgb(red, green, blue) => format!(";{};2;{red};{green};{blue}", first + 8),
        };
    }
    code + "m"
}

fn parameters_length(text: &str) -> usize {
    text.bytes().take(LONGEST_CODE).take_while(|byte| matches!(byte, b'0'..=b'9' | b';' | b':')).count()
}

fn may_become_a_code(text: &str) -> bool {
    let is_address = |rest: &str| address_length(rest) == rest.strip_suffix('\x1b').unwrap_or(rest).len();
    LINK.starts_with(text)
        || text.strip_prefix(LINK).is_some_and(is_address)
        || text.strip_prefix(START).is_some_and(|rest| parameters_length(rest) == rest.len())
}

/// Applies the parameters of one code, as ECMA-48 and xterm define them. Blinking and hiding are left out, since text
/// must stay readable.
fn restyled(mut style: Style, parameters: &str) -> Style {
    let number = |text: &str| text.parse::<u8>().unwrap_or(if text.is_empty() { 0 } else { u8::MAX });
    let mut parameters = parameters.split(';');
    while let Some(parameter) = parameters.next() {
        let mut parts: Vec<u8> = parameter.split(':').map(number).collect();
        if matches!(parts[..], [38 | 48 | 58]) {
            // The old spelling gives each part of a colour a parameter of its own.
            let kind = parameters.next().map_or(0, number);
            parts.push(kind);
            parts.extend(parameters.by_ref().take(if kind == 2 { 3 } else { 1 }).map(number));
        }
        let without = |attributes| {
            let mut plainer = style;
            plainer.attributes = style.attributes.without(attributes);
            plainer
        };
        style = match parts[..] {
            [0] => Style::new(),
            [1] => style.with(Attributes::BOLD),
            [2] => style.with(Attributes::DIM),
            [3] => style.with(Attributes::ITALIC),
            [4, 0] | [24] => without(Attributes::UNDERLINE),
            [4, ..] => style.with(Attributes::UNDERLINE),
            [7] => style.with(Attributes::REVERSE),
            [9] => style.with(Attributes::STRIKE),
            [22] => without(Attributes::BOLD.union(Attributes::DIM)),
            [23] => without(Attributes::ITALIC),
            [27] => without(Attributes::REVERSE),
            [29] => without(Attributes::STRIKE),
            [code @ 30..=37] => style.fg(Color::Indexed(code - 30)),
            [code @ 40..=47] => style.bg(Color::Indexed(code - 40)),
            [code @ 90..=97] => style.fg(Color::Indexed(code - 90 + 8)),
            [code @ 100..=107] => style.bg(Color::Indexed(code - 100 + 8)),
            [38 | 39, ref colour @ ..] => style.fg(extended_colour(colour)),
            [48 | 49, ref colour @ ..] => style.bg(extended_colour(colour)),
            _ => style,
        };
    }
    style
}

fn extended_colour(parts: &[u8]) -> Color {
    match *parts {
        [5, index] => Color::Indexed(index),
        [2, .., red, green, blue] => Color::Rgb(red, green, blue),
        _ => Color::Default,
    }
}

/// In order of position.
#[derive(Default)]
pub struct ColourCodes {
    all: Vec<ColourCode>,
}

impl ColourCodes {
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Takes the codes of a piece that has been added at `offset`.
    pub fn extend(&mut self, codes: Vec<ColourCode>, offset: usize) {
        self.all.extend(codes.into_iter().map(|code| ColourCode { at: code.at + offset, ..code }));
    }

    pub fn note_edit(&mut self, edit: &Edit) {
        let Some(span) = edit.new_span() else { return };
        let first = self.all.partition_point(|code| code.at < span.start);
        for code in &mut self.all[first..] {
            // What a letter was struck over stays with that letter, and goes with it.
            let is_under_letter = code.spelling.ends_with(BACKSPACE);
            if is_under_letter && edit.removes(code.at) {
                code.spelling = "".into();
            }
            let is_kept = is_under_letter && !code.spelling.is_empty();
            code.at = if is_kept {
                edit.map(code.at + 1, Bias::Before) - 1
            } else {
                edit.map(code.at, Bias::Before)
            };
        }
    }

    /// The styles of `range`, in order.
    pub fn within(&self, range: Range<usize>) -> impl Iterator<Item = (Range<usize>, Style)> {
        let first = self.all.partition_point(|code| code.at <= range.start).saturating_sub(1);
        let codes = self.all.iter().enumerate().skip(first).take_while(move |(_, code)| code.at < range.end);
        codes.map(move |(index, code)| {
            (code.at..self.all.get(index + 1).map_or(range.end, |next| next.at), code.style)
        })
    }

    /// `text` with the codes back in their places.
    pub fn put_back(&self, text: &Rope) -> Rope {
        if self.is_empty() {
            return text.clone();
        }
        let mut builder = RopeBuilder::new();
        let mut at = 0;
        for code in &self.all {
            let next = text.floor_char(code.at).max(at);
            builder.append(&text.piece(at..next));
            builder.append(&code.spelling);
            at = next;
        }
        builder.append(&text.piece(at..text.len_bytes()));
        builder.finish()
    }
}
