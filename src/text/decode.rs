//! Turns any bytes into text that encodes back to exactly those bytes.
//!
//! A file is decoded block by block, so that it is never in memory twice. While it has been all ASCII the
//! choice between UTF-8 and a code page stays open, so one accent deep in a large file still decides it.

use std::borrow::Cow;

use super::format::{ByteOrder, Encoding, Format, LineEnding, exchange_cr_and_lf};
use super::{detect, raw};

/// The first halves of UTF-16's pairs.
const HIGH_SURROGATES: std::ops::Range<u16> = 0xD800..0xDC00;
/// The most bytes that a code page takes for a character; GB18030 has four.
const LONGEST_CHARACTER: usize = 4;

/// How much of the format is left to detection.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reading {
    #[default]
    Detect,
    In(Encoding),
    Exactly(Format),
}

pub(super) struct Decoder {
    reading: Reading,
    started: bool,
    encoding: Option<Encoding>,
    marked: bool,
    ending: Option<LineEnding>,
}

/// Decodes a whole file as the editor would. Lines end at LF in the result.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    Decoder::new(Reading::Detect).decode(bytes, true).0
}

impl Decoder {
    pub fn new(reading: Reading) -> Self {
        let undecided = Self { reading, started: false, encoding: None, marked: false, ending: None };
        match reading {
            Reading::Detect => undecided,
            Reading::In(encoding) => Self { encoding: Some(encoding), ..undecided },
            Reading::Exactly(format) => {
                Self { encoding: Some(format.encoding), ending: Some(format.ending), ..undecided }
            }
        }
    }

    pub fn format(&self) -> Format {
        Format {
            encoding: self.encoding.unwrap_or_default(),
            marked: self.marked,
            ending: self.ending.unwrap_or_default(),
        }
    }

    /// Returns the text and the number of bytes used. Unless the block is the `last`, a few may be left
    /// over; they must start the next block.
    pub fn decode<'a>(&mut self, block: &'a [u8], last: bool) -> (Cow<'a, str>, usize) {
        let mark = if self.started { 0 } else { self.start(block) };
        let block = &block[mark..];
        if self.encoding.is_none() && !block.is_ascii() {
            let sample = if last { block } else { &block[..whole_characters(block, Encoding::Utf8)] };
            self.encoding = (!sample.is_ascii()).then(|| detect::from_content(sample, last));
        }
        let encoding = self.encoding.unwrap_or_default();
        let used = if last { block.len() } else { whole_characters(block, encoding) };
        let mut text = match encoding {
            Encoding::Utf8 => utf8(&block[..used]),
            Encoding::Utf16(order) => utf16(&block[..used], order).into(),
            Encoding::Legacy(code_page) => legacy(&block[..used], code_page),
        };
        self.ending = self.ending.or_else(|| detect::line_ending(&text, last));
        if self.ending == Some(LineEnding::Cr) {
            text = exchange_cr_and_lf(&text).into();
        }
        (text, mark + used)
    }

    /// Whether decoding this short block would settle the format on too little: on part of a byte-order mark, or on
    /// the CRs of a progress bar whose line has not ended yet.
    pub fn would_guess_early(&self, block: &[u8]) -> bool {
        let is_part_of_mark = |encoding: &Encoding| encoding.mark().starts_with(block);
        let may_be_marked = !self.started && Encoding::UNICODE.iter().any(is_part_of_mark);
        let has_only_cr = block.contains(&b'\r') && !block.contains(&b'\n');
        may_be_marked || (self.ending.is_none() && has_only_cr)
    }

    /// Returns the length of the byte-order mark.
    fn start(&mut self, block: &[u8]) -> usize {
        self.started = true;
        self.encoding = self.encoding.or_else(|| detect::from_start(block));
        let mark = self.encoding.map_or(&[][..], Encoding::mark);
        let ruled_out = matches!(self.reading, Reading::Exactly(Format { marked: false, .. }));
        self.marked = !ruled_out && !mark.is_empty() && block.starts_with(mark);
        if self.marked { mark.len() } else { 0 }
    }
}

/// The length of a prefix that does not end inside a character.
fn whole_characters(block: &[u8], encoding: Encoding) -> usize {
    match encoding {
        Encoding::Utf8 => {
            // A character has at most four bytes, and the leading ones of its first byte count them.
            let tail = block.len().saturating_sub(3);
            let is_cut_short = |&at: &usize| block[at].leading_ones() as usize > (block.len() - at).max(1);
            (tail..block.len()).find(is_cut_short).unwrap_or(block.len())
        }
        Encoding::Utf16(order) => {
            let pairs = block.as_chunks().0;
            let open = pairs.last().is_some_and(|&pair| HIGH_SURROGATES.contains(&order.unit(pair)));
            (pairs.len() - usize::from(open)) * 2
        }
        // No code page uses a byte below '0' inside a character. Failing one, a split character is
        // carried as raw bytes.
        Encoding::Legacy(_) => block.iter().rposition(|&byte| byte < b'0').map_or(block.len(), |at| at + 1),
    }
}

fn utf8(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) if !raw::may_hold_carriers(text) => text.into(),
        _ => raw::carry(bytes).into(),
    }
}

fn utf16(bytes: &[u8], order: ByteOrder) -> String {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut out = String::with_capacity(pairs.len());
    for decoded in char::decode_utf16(pairs.iter().map(|&pair| order.unit(pair))) {
        match decoded {
            Ok(c) if raw::carried_byte(c).is_none() => out.push(c),
            Ok(c) => {
                // The file really holds one of our carriers, whose bytes are carried in turn.
                for &unit in c.encode_utf16(&mut [0; 2]).iter() {
                    raw::push_bytes(&mut out, &order.bytes(unit));
                }
            }
            Err(lone) => raw::push_bytes(&mut out, &order.bytes(lone.unpaired_surrogate())),
        }
    }
    raw::push_bytes(&mut out, odd_byte);
    out
}

fn legacy<'a>(bytes: &'a [u8], code_page: &'static encoding_rs::Encoding) -> Cow<'a, str> {
    let decoded = |bytes| {
        let is_carrier = |c| raw::carried_byte(c).is_some() || raw::is_spelling(c);
        let text = code_page.decode_without_bom_handling_and_without_replacement(bytes)?;
        (!raw::may_hold_carriers(&text) || !text.contains(is_carrier)).then_some(text)
    };
    let round_trips = |text: &str, bytes: &[u8]| *code_page.encode(text).0 == *bytes;
    if let Some(text) = decoded(bytes).filter(|text| round_trips(text, bytes)) {
        return text;
    }
    // Something here would not be saved as it was read, so go a character at a time.
    let mut out = String::with_capacity(bytes.len());
    let mut rest = bytes;
    while !rest.is_empty() {
        let character = (1..=rest.len().min(LONGEST_CHARACTER))
            .find_map(|length| Some((decoded(&rest[..length])?, length)));
        let (spelling, after) = rest.split_at(character.as_ref().map_or(1, |&(_, length)| length));
        match character {
            Some((text, _)) if round_trips(&text, spelling) => out.push_str(&text),
            Some((text, _)) if text.chars().count() == 1 && !text.contains(char::is_control) => {
                out.push_str(&text);
                raw::push_spelling(&mut out, spelling);
            }
            _ => raw::push_bytes(&mut out, spelling),
        }
        rest = after;
    }
    out.into()
}
