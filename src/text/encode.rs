//! Turns text back into the bytes of a file: the inverse of `decode`.

use std::borrow::Cow;

use ropey::Rope;

use super::format::{Encoding, Format, LineEnding, exchange_cr_and_lf};
use super::{RopeExt, raw};

const BLOCK: usize = 256 << 10;

/// A character that the encoding cannot hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unencodable(pub char);

/// The bytes of the file, a block at a time.
pub fn encode(text: &Rope, format: Format) -> impl Iterator<Item = Result<Vec<u8>, Unencodable>> {
    let mark = format.marked.then(|| Ok(format.encoding.mark().to_vec()));
    let mut start = 0;
    mark.into_iter().chain(std::iter::from_fn(move || {
        let mut end = text.floor_char(start + BLOCK);
        // A spelling has to stay in the block of its character.
        while let Some(c) = text.char_at(end).filter(|&c| raw::is_spelling(c)) {
            end += c.len_utf8();
        }
        let block = text.piece(start..end);
        start = end;
        (!block.is_empty()).then(|| encode_block(block, format))
    }))
}

/// All the bytes at once, for a pipe. Nobody can be asked there, so a text that its encoding cannot hold goes as UTF-8.
pub fn encode_all(text: &Rope, format: Format) -> Vec<u8> {
    let in_format = |format| encode(text, format).collect::<Result<Vec<_>, _>>();
    let blocks = in_format(format)
        .or_else(|_| in_format(Format { encoding: Encoding::Utf8, marked: false, ..format }));
    blocks.map_or_else(|_| text.to_string().into_bytes(), |blocks| blocks.concat())
}

fn encode_block(mut text: Cow<'_, str>, format: Format) -> Result<Vec<u8>, Unencodable> {
    if format.ending == LineEnding::Cr {
        text = exchange_cr_and_lf(&text).into();
    }
    let has_carriers = raw::may_hold_carriers(&text);
    if format.encoding == Encoding::Utf8 && !has_carriers {
        return Ok(text.into_owned().into_bytes());
    }
    let in_code_page = matches!(format.encoding, Encoding::Legacy(_));
    let is_carrier = |c| raw::carried_byte(c).is_some() || in_code_page && raw::is_spelling(c);
    let mut out = Vec::with_capacity(text.len());
    let mut rest = &*text;
    while has_carriers && let Some((at, carrier)) = rest.char_indices().find(|&(_, c)| is_carrier(c)) {
        let (before, from_carrier) = rest.split_at(at);
        let Carried { plain, bytes, length } = match raw::carried_byte(carrier) {
            Some(byte) => Carried { plain: before, bytes: vec![byte], length: carrier.len_utf8() },
            None => respelled(before, from_carrier, format.encoding).ok_or(Unencodable(carrier))?,
        };
        encode_plain(plain, format.encoding, &mut out)?;
        out.extend(bytes);
        rest = &from_carrier[length..];
    }
    encode_plain(rest, format.encoding, &mut out)?;
    Ok(out)
}

/// Text up to and including a carrier, taken apart.
struct Carried<'a> {
    /// What is still to be encoded.
    plain: &'a str,
    /// What follows it in the file.
    bytes: Vec<u8>,
    /// The length of the carrier in the text.
    length: usize,
}

/// Reads the spelling that starts `marks`, which stands for the last character of `before`.
fn respelled<'a>(before: &'a str, marks: &str, encoding: Encoding) -> Option<Carried<'a>> {
    let Encoding::Legacy(code_page) = encoding else { return None };
    let nibbles: Vec<u8> = marks.chars().map_while(raw::spelling_nibble).collect();
    let bytes: Vec<u8> = nibbles.as_chunks().0.iter().map(|[high, low]| high << 4 | low).collect();
    let spelled = code_page.decode_without_bom_handling_and_without_replacement(&bytes).unwrap_or_default();
    let length = marks.chars().take(nibbles.len()).map(char::len_utf8).sum();
    // A spelling that an edit parted from its character means nothing, and never showed.
    Some(match before.strip_suffix(&*spelled).filter(|_| !spelled.is_empty()) {
        Some(plain) => Carried { plain, bytes: bytes.clone(), length },
        None => Carried { plain: before, bytes: Vec::new(), length },
    })
}

fn encode_plain(text: &str, encoding: Encoding, out: &mut Vec<u8>) -> Result<(), Unencodable> {
    match encoding {
        Encoding::Utf8 => out.extend(text.as_bytes()),
        Encoding::Utf16(order) => out.extend(text.encode_utf16().flat_map(|unit| order.bytes(unit))),
        Encoding::Legacy(code_page) => {
            // encoding_rs writes `&#8594;` for what it lacks, and `\` for `¥` in Shift_JIS: read it back.
            let survives = |text: &str, bytes: &[u8]| code_page.decode_without_bom_handling(bytes).0 == text;
            let bytes = code_page.encode(text).0;
            if !survives(text, &bytes) {
                let lost = |c: &char| !survives(&c.to_string(), &code_page.encode(&c.to_string()).0);
                return Err(Unencodable(text.chars().find(lost).unwrap_or(char::REPLACEMENT_CHARACTER)));
            }
            out.extend(&*bytes);
        }
    }
    Ok(())
}
