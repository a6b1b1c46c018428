//! Carries bytes that are not text through a rope that holds only UTF-8.
//!
//! An undecodable byte becomes one of the last 256 private-use characters. A file that really holds one of
//! those has that character's bytes carried the same way, so the mapping never confuses two files.
//!
//! Some code pages spell one character in two ways (Shift_JIS has `≒` at 81 E0 and at 87 90). The rarer
//! spelling follows the character as variation selectors, one for each half-byte: they show as nothing and
//! belong to its grapheme, so they are moved and deleted with it.

const FIRST_BYTE: u32 = 0x10_FF00;
const FIRST_NIBBLE: u32 = 0xE_01E0;

/// Both kinds of carrier start with one of these bytes in UTF-8, and little else does.
pub(super) fn may_hold_carriers(text: &str) -> bool {
    memchr::memchr2(0xF3, 0xF4, text.as_bytes()).is_some()
}

pub(super) fn push_bytes(out: &mut String, bytes: &[u8]) {
    out.extend(bytes.iter().filter_map(|&byte| char::from_u32(FIRST_BYTE + u32::from(byte))));
}

/// UTF-8 as text, with whatever is invalid in it carried.
pub fn carry(bytes: &[u8]) -> String {
    let mut out = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match carried_byte(c) {
                Some(_) => push_bytes(&mut out, c.encode_utf8(&mut [0; 4]).as_bytes()),
                None => out.push(c),
            }
        }
        push_bytes(&mut out, chunk.invalid());
    }
    out
}

/// The byte that `c` carries, if it is a carrier.
pub fn carried_byte(c: char) -> Option<u8> {
    u32::from(c).checked_sub(FIRST_BYTE).map(|byte| byte as u8)
}

pub(super) fn push_spelling(out: &mut String, bytes: &[u8]) {
    let nibbles = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    out.extend(nibbles.filter_map(|nibble| char::from_u32(FIRST_NIBBLE + u32::from(nibble))));
}

pub(super) fn spelling_nibble(c: char) -> Option<u8> {
    u32::from(c).checked_sub(FIRST_NIBBLE).filter(|&nibble| nibble < 16).map(|nibble| nibble as u8)
}

/// Whether `c` records how a code page spelled the character before it.
pub fn is_spelling(c: char) -> bool {
    spelling_nibble(c).is_some()
}
