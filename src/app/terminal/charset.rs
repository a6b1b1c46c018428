//! Terminals whose locale is not UTF-8. Everything else in the editor is, so the bytes are converted at the edge.

use encoding_rs::{Decoder, Encoding, WINDOWS_1252};
use unicode_width::UnicodeWidthChar;

use crate::platform;

/// The control characters of ISO 8859. encoding_rs follows the web, which reads these as Windows's letters.
const C1_CONTROLS: std::ops::Range<u8> = 0x80..0xA0;

pub struct Charset {
    name: String,
    /// `None` for an encoding that we do not know, of which only ASCII is safe.
    encoding: Option<&'static Encoding>,
    /// Holds the first bytes of a typed character.
    typing: Decoder,
    has_c1_controls: bool,
    has_replaced: bool,
}

impl Charset {
    /// `None` if the locale is UTF-8.
    pub fn of_locale() -> Option<Self> {
        let names = platform::legacy_encoding_names();
        let known = names.iter().find(|name| Encoding::for_label_no_replacement(name.as_bytes()).is_some());
        known.or(names.first()).map(|name| Self::named(name))
    }

    pub fn named(name: &str) -> Self {
        let encoding =
            Encoding::for_label_no_replacement(name.as_bytes()).filter(|found| found.is_ascii_compatible());
        let lowered = name.to_ascii_lowercase();
        Self {
            name: name.into(),
            encoding,
            typing: encoding.unwrap_or(WINDOWS_1252).new_decoder_without_bom_handling(),
            has_c1_controls: ["iso", "latin", "tis"].iter().any(|start| lowered.starts_with(start)),
            has_replaced: false,
        }
    }

    /// Once a character could not be shown, the reason.
    pub fn complaint(&self) -> Option<String> {
        self.has_replaced.then(|| {
            format!("What {} lacks shows as ?, but is saved as it is; a UTF-8 locale shows all", self.name)
        })
    }

    /// Appends `text` in this encoding. What it lacks is replaced by ASCII of the same width, so the screen manager's
    /// idea of the cursor stays true.
    pub fn encode(&mut self, text: &str, out: &mut Vec<u8>) {
        for c in text.chars() {
            if c.is_ascii() {
                out.push(c as u8);
            } else if let Some(bytes) = self.spelling(c) {
                out.extend(bytes);
            } else {
                let lookalike = lookalike(c);
                self.has_replaced |= lookalike.is_none();
                out.extend(std::iter::repeat_n(lookalike.unwrap_or(b'?'), c.width().unwrap_or(0)));
            }
        }
    }

    fn spelling(&self, c: char) -> Option<Vec<u8>> {
        let encoding = self.encoding?;
        let mut utf8 = [0; 4];
        let (bytes, _, is_missing) = encoding.encode(c.encode_utf8(&mut utf8));
        let is_safe = if encoding.is_single_byte() {
            bytes.iter().all(|byte| !(byte.is_ascii() || self.has_c1_controls && C1_CONTROLS.contains(byte)))
        } else {
            // East Asian terminals draw all their own characters wide, Greek letters and box lines too.
            c.width() == Some(2)
        };
        (is_safe && !is_missing).then(|| bytes.into_owned())
    }

    /// Takes one typed byte, and returns the character that it completes.
    pub fn decode_typed(&mut self, byte: u8) -> String {
        let mut text = String::with_capacity(16);
        let _ = self.typing.decode_to_string(&[byte], &mut text, false);
        text.retain(|c| c != char::REPLACEMENT_CHARACTER && (c.is_ascii() || self.encoding.is_some()));
        text
    }

    pub fn decode_pasted(&self, bytes: &[u8]) -> Option<String> {
        Some(self.encoding?.decode_without_bom_handling(bytes).0.into_owned())
    }
}

/// For the lines and marks that the editor draws itself.
fn lookalike(c: char) -> Option<u8> {
    Some(match c {
        '│' | '┃' | '▏' => b'|',
        '─' | '━' | '–' | '—' => b'-',
        '\u{2500}'..='\u{257F}' => b'+',
        '\u{2580}'..='\u{259F}' | '\u{2801}'..='\u{28FF}' => b'#',
        '\u{2800}' => b' ',
        '…' | '·' | '•' => b'.',
        '→' | '›' | '»' | '▸' => b'>',
        '←' | '‹' | '«' => b'<',
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encoded(name: &str, text: &str) -> Vec<u8> {
        let mut out = Vec::new();
        Charset::named(name).encode(text, &mut out);
        out
    }

    #[test]
    fn what_an_encoding_lacks_keeps_its_width_and_never_becomes_a_control() {
        // Windows-1252 spells the angle quote as 0x9B, which is CSI.
        assert_eq!(encoded("ISO-8859-1", "é€›語e\u{301}│"), b"\xe9?>??e|");
        assert_eq!(encoded("ISO-8859-15", "€"), b"\xa4");
        assert_eq!(encoded("EUC-JP", "語α"), b"\xb8\xec?");
        assert_eq!(encoded("ARMSCII-8", "aé"), b"a?");
    }

    #[test]
    fn a_typed_character_may_come_byte_by_byte() {
        let mut charset = Charset::named("GBK");
        assert_eq!([0x81, 0x40, b'a'].map(|byte| charset.decode_typed(byte)), ["", "丂", "a"]);
    }
}
