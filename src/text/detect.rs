//! Guesses an encoding and a line ending from a sample. A wrong guess shows wrong letters but loses no byte.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::format::{ByteOrder, Encoding, LineEnding};

/// chardetng is slow, and has made up its mind long before this many bytes.
const SAMPLE: usize = 32 << 10;

/// Text has at most one control character or broken pair in this many. Binary data has far more.
const UNITS_AN_ODDITY: usize = 200;

/// chardetng also judges by the ASCII letters before the first other byte, so it is given this many.
const CONTEXT: usize = 64;

/// From here up, a byte of valid UTF-8 starts a character of several bytes.
const FIRST_LEAD_BYTE: u8 = 0xC0;

/// The encoding that the first bytes of a file give away: by a mark, or by the shape of UTF-16.
pub(super) fn from_start(start: &[u8]) -> Option<Encoding> {
    let marked = Encoding::UNICODE.into_iter().find(|encoding| start.starts_with(encoding.mark()));
    marked.or_else(|| unmarked_utf16(&start[..start.len().min(SAMPLE)]).map(Encoding::Utf16))
}

fn unmarked_utf16(sample: &[u8]) -> Option<ByteOrder> {
    // Every ASCII character, and so every line break, has a zero byte in UTF-16.
    memchr::memchr(0, sample)?;
    let lf_bytes = memchr::memchr_iter(b'\n', sample).count();
    let ascii_units = |order: ByteOrder| {
        let mut ascii = 0;
        let mut lf_units = 0;
        let mut odd = 0;
        let pairs = sample.as_chunks().0;
        for decoded in char::decode_utf16(pairs.iter().map(|&pair| order.unit(pair))) {
            match decoded {
                Ok('\n') => {
                    ascii += 1;
                    lf_units += 1;
                }
                Ok(' '..='~' | '\t' | '\r' | '\x0c') => ascii += 1,
                Ok(c) if !c.is_control() => {}
                _ => odd += 1,
            }
        }
        // Either it is mostly ASCII, or it is in another script and its LF bytes are whole line breaks.
        let shaped_like_text = ascii * 2 > pairs.len() || lf_units * 2 > lf_bytes;
        (shaped_like_text && odd * UNITS_AN_ODDITY <= pairs.len()).then_some((ascii, order))
    };
    let candidates = [ByteOrder::Big, ByteOrder::Little].into_iter().filter_map(ascii_units);
    candidates.max_by_key(|&(ascii, _)| ascii).map(|(_, order)| order)
}

/// UTF-8 or a code page, from bytes that are not all ASCII. `whole` says that the file ends with them.
pub(super) fn from_content(bytes: &[u8], whole: bool) -> Encoding {
    if str::from_utf8(bytes).is_ok() || memchr::memchr(0, bytes).is_some() {
        return Encoding::Utf8;
    }
    let mut sound = 0;
    let mut broken = 0;
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().bytes().filter(|&byte| byte >= FIRST_LEAD_BYTE).count();
        broken += usize::from(!chunk.invalid().is_empty());
    }
    // Text in a code page seldom forms UTF-8 sequences by chance.
    if sound >= broken {
        return Encoding::Utf8;
    }
    let from = encoding_rs::Encoding::ascii_valid_up_to(bytes).saturating_sub(CONTEXT);
    let to = bytes.len().min(from + SAMPLE);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[from..to], whole && to == bytes.len());
    Encoding::from_standard(detector.guess(None, Utf8Detection::Deny)).unwrap_or_default()
}

/// The usual ending of the lines in `text`, or `None` if no line ends there.
pub(super) fn line_ending(text: &str, whole: bool) -> Option<LineEnding> {
    let bytes = text.as_bytes();
    let mut all = 0;
    let mut with_cr = 0;
    for at in memchr::memchr_iter(b'\n', bytes) {
        all += 1;
        with_cr += usize::from(bytes[..at].ends_with(b"\r"));
    }
    if all > 0 {
        return Some(if with_cr * 2 > all { LineEnding::CrLf } else { LineEnding::Lf });
    }
    let first_cr = memchr::memchr(b'\r', bytes)?;
    let lf_may_follow = !whole && first_cr + 1 == bytes.len();
    Some(if lf_may_follow { LineEnding::CrLf } else { LineEnding::Cr })
}

/// Whether a file that starts with these bytes is something other than text.
pub fn looks_binary(bytes: &[u8]) -> bool {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    memchr::memchr(0, sample).is_some() && !matches!(from_start(sample), Some(Encoding::Utf16(_)))
}
