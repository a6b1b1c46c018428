//! Where a key or a reply ends, going by its form alone (ECMA-48, and the terminals that stray from it).

pub const ESC: u8 = 0x1B;
const BELL: u8 = 0x07;
const BACKSPACE: u8 = 0x08;
/// No key has more parameters, nor has any reply but a string.
const LONGEST_SEQUENCE: usize = 256;

/// The length of the key or reply that starts `bytes`, or `None` if it is not all there.
///
/// `searched` is the length at which the last call returned `None`, so that a long string is read only once.
pub fn sequence_length(bytes: &[u8], searched: usize) -> Option<usize> {
    let exactly = |length| (bytes.len() >= length).then_some(length);
    match bytes {
        [] | [ESC] => None,
        // An old-style mouse report, and a function key of the Linux console.
        [ESC, b'[', b'M', rest @ ..] => fixed_tail(rest, 3).map(|tail| 3 + tail),
        [ESC, b'[', b'[', rest @ ..] => fixed_tail(rest, 1).map(|tail| 3 + tail),
        [ESC, b'[' | b'O', rest @ ..] => {
            control_length(rest).map(|tail| 2 + tail).or(exactly(LONGEST_SEQUENCE))
        }
        [ESC, b'P' | b']' | b'_' | b'^' | b'X'] => None,
        _ if is_string(bytes) => string_length(bytes, searched),
        // On a lagging link Esc and the next key arrive together. Of the control characters, only two are used with Alt.
        [ESC, next @ ..0x20, ..] if !matches!(*next, BACKSPACE | b'\r') => Some(1),
        [ESC, rest @ ..] => character_length(rest).map(|length| 1 + length),
        _ => character_length(bytes),
    }
}

/// Whether these start a control string. Its introducer is also Alt with a character, so the next byte decides.
pub fn is_string(bytes: &[u8]) -> bool {
    match bytes {
        [ESC, b'P', next, ..] => next.is_ascii_digit() || b">!+$=".contains(next),
        [ESC, b']', next, ..] => next.is_ascii_digit() || b"lL".contains(next),
        [ESC, b'_' | b'^' | b'X', next, ..] => next.is_ascii_graphic(),
        _ => false,
    }
}

/// Whether a whole sequence has a form that terminals send and people do not type, though it may be no known key.
pub fn looks_machine_made(sequence: &[u8]) -> bool {
    match sequence {
        [ESC, b'[', b'?' | b'>' | b'<' | b'=', _, .., last] => last.is_ascii_alphabetic(),
        [ESC, b'[', b'0'..=b'9', .., b'~'] | [ESC, b'[', b'0', b'n'] => true,
        [ESC, b'[', b'0'..=b'9', middle @ .., b'A'..=b'Z' | b'u' | b't' | b'y'] => middle.contains(&b';'),
        [.., BELL] | [.., ESC, b'\\'] => is_string(sequence),
        _ => false,
    }
}

/// A control character is never part of a sequence. So whatever came before, Ctrl+S still saves.
fn fixed_tail(rest: &[u8], length: usize) -> Option<usize> {
    // xterm reports a column beyond 223 as a zero byte.
    let cut_short = rest.iter().take(length).position(|byte| (0x01..0x20).contains(byte));
    cut_short.or((rest.len() >= length).then_some(length))
}

/// The length of the parameters and the final byte.
fn control_length(rest: &[u8]) -> Option<usize> {
    // rxvt ends a shifted key in `$`, which elsewhere announces one more byte.
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    if digits > 0 && rest.get(digits) == Some(&b'$') {
        return Some(digits + 1);
    }
    let end = rest.iter().position(|byte| !(0x20..0x40).contains(byte))?;
    let has_final_byte = (0x40..0x7F).contains(&rest[end]);
    Some(end + usize::from(has_final_byte))
}

fn string_length(bytes: &[u8], searched: usize) -> Option<usize> {
    // The last byte seen may have been the first of the terminator.
    let from = searched.saturating_sub(1).max(2);
    let end = from + bytes[from..].iter().position(|&byte| byte < 0x20)?;
    match bytes[end..] {
        [BELL, ..] => Some(end + 1),
        [ESC] => None,
        [ESC, b'\\', ..] => Some(end + 2),
        _ => Some(end),
    }
}

/// The length of a UTF-8 character, or of bytes that cannot become one.
fn character_length(bytes: &[u8]) -> Option<usize> {
    match str::from_utf8(&bytes[..bytes.len().min(4)]) {
        Err(error) if error.valid_up_to() == 0 => error.error_len(),
        _ => Some((bytes[0].leading_ones() as usize).max(1)),
    }
}
