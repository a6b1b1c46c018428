//! The colour codes in text that was piped in.
//!
//! They are kept beside the text and not in it, so that moving, searching and editing see only the words. Nothing but
//! a style is ever taken from one. Every other escape sequence stays in the text, where it shows as stand-ins.

use std::ops::Range;

use ropey::{Rope, RopeBuilder};

use crate::screen::{Attributes, Color, Style};
use crate::text::{Bias, Edit, RopeExt};

const START: &str = "\x1b[";
/// grep and gcc follow each code with this, which in a pager erases nothing.
const ERASE_TO_END: &str = "\x1b[K";
/// Two colours in full and a few attributes take less than this.
const LONGEST_CODE: usize = 80;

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
}

impl CodeReader {
    /// Returns the piece without its codes, and those with their places in it.
    pub fn read(&mut self, piece: Rope, is_last: bool) -> (Rope, Vec<ColourCode>) {
        if self.held.is_empty() && !piece.chunks().any(|chunk| chunk.contains('\x1b')) {
            self.follows_code &= piece.len_bytes() == 0;
            return (piece, Vec::new());
        }
        let whole = std::mem::take(&mut self.held) + &piece.to_string();
        let mut rest = whole.as_str();
        let mut text = String::with_capacity(whole.len());
        let mut codes = Vec::new();
        while let Some(escape) = rest.find('\x1b') {
            text += &rest[..escape];
            self.follows_code &= escape == 0;
            rest = &rest[escape..];
            let length = match self.code_length(rest) {
                Some(length) => length,
                None if !is_last && may_become_a_code(rest) => {
                    self.held = std::mem::take(&mut rest).into();
                    break;
                }
                None => {
                    text.push('\x1b');
                    rest = &rest[1..];
                    self.follows_code = false;
                    continue;
                }
            };
            if let Some(parameters) = rest[START.len()..length].strip_suffix('m') {
                self.style = restyled(self.style, parameters);
            }
            codes.push(ColourCode { at: text.len(), style: self.style, spelling: rest[..length].into() });
            self.follows_code = true;
            rest = &rest[length..];
        }
        self.follows_code &= rest.is_empty();
        (Rope::from(text + rest), codes)
    }

    fn code_length(&self, text: &str) -> Option<usize> {
        if self.follows_code && text.starts_with(ERASE_TO_END) {
            return Some(ERASE_TO_END.len());
        }
        let length = START.len() + parameters_length(text.strip_prefix(START)?);
        (length < LONGEST_CODE && text[length..].starts_with('m')).then_some(length + 1)
    }
}

fn parameters_length(text: &str) -> usize {
    text.bytes().take(LONGEST_CODE).take_while(|byte| matches!(byte, b'0'..=b'9' | b';' | b':')).count()
}

fn may_become_a_code(text: &str) -> bool {
    text == "\x1b" || text.strip_prefix(START).is_some_and(|rest| parameters_length(rest) == rest.len())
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
            code.at = edit.map(code.at, Bias::Before);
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
