//! Visible stand-ins for characters that would command the terminal, reorder the line or show as nothing.

use std::borrow::Cow;
use std::fmt::Write;
use std::path::Path;

use super::raw;

pub fn needs_stand_in(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_control();
    }
    let reorders =
        matches!(c, '\u{61C}' | '\u{200E}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    // The soft hyphen, the zero-width space, the line and paragraph separators, and the byte-order mark.
    let is_invisible = matches!(c, '\u{AD}' | '\u{200B}' | '\u{2028}' | '\u{2029}' | '\u{FEFF}');
    c.is_control() || reorders || is_invisible || raw::carried_byte(c).is_some()
}

/// Appends `^[` for a control character, `<FF>` for an undecodable byte, and `<U+202E>` for the rest.
pub fn push_stand_in(out: &mut String, c: char) {
    let _ = match raw::carried_byte(c) {
        Some(byte) => write!(out, "<{byte:02X}>"),
        // Ctrl clears or sets one bit of the character that is typed with it.
        None if c.is_ascii_control() => write!(out, "^{}", char::from(c as u8 ^ 0x40)),
        None => write!(out, "<U+{:04X}>", u32::from(c)),
    };
}

/// `text`, safe to show on one line of a terminal or a report.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(needs_stand_in) {
        return text.into();
    }
    let mut out = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if needs_stand_in(c) { push_stand_in(&mut out, c) } else { out.push(c) }
    }
    out.into()
}

pub fn printable_path(path: &Path) -> String {
    printable(&raw::carry(path.as_os_str().as_encoded_bytes())).into_owned()
}
