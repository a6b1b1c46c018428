//! A bracketed paste that has begun. It lasts until its end mark, however long the link pauses.

use std::time::Duration;

use super::syntax::{self, ESC};

pub const START: &[u8] = b"\x1b[200~";
const END: &[u8] = b"\x1b[201~";
/// After this much silence, what has come is pasted. Whatever follows is still text.
pub const PATIENCE: Duration = Duration::from_secs(15);
/// A control key by itself after this much silence is the user's, whose paste has lost its end.
const CONTROL_KEY_PAUSE: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Paste {
    /// How far the end mark has been looked for.
    searched: usize,
}

/// What to take from the front of the input.
pub enum PasteCut {
    /// The paste is over: so many bytes of text, and `used` with the mark.
    End { text: usize, used: usize },
    /// The terminal has put a reply into the middle of the paste.
    Reply(std::ops::Range<usize>),
}

impl Paste {
    /// `bytes` are all that has come since the start mark and is not taken yet.
    pub fn cut(&mut self, bytes: &[u8], is_reply_due: bool) -> Option<PasteCut> {
        while let Some(offset) = memchr::memchr(ESC, &bytes[self.searched..]) {
            self.searched += offset;
            let rest = &bytes[self.searched..];
            if rest.starts_with(END) {
                return Some(PasteCut::End { text: self.searched, used: self.searched + END.len() });
            }
            if let [ESC] | [ESC, b'[', ..] = rest {
                let length = syntax::sequence_length(rest, 0)?;
                if is_reply_due && matches!(&rest[..length], b"\x1b[0n" | [ESC, b'[', b'?', .., b'c']) {
                    return Some(PasteCut::Reply(self.searched..self.searched + length));
                }
            }
            self.searched += 1;
        }
        self.searched = bytes.len();
        None
    }

    /// How many of the bytes can be pasted now: not half a mark, nor half a character.
    pub fn take_settled(&mut self, bytes: &[u8]) -> usize {
        let length = self.settled(bytes);
        self.searched -= length;
        length
    }

    pub fn settled(&self, bytes: &[u8]) -> usize {
        let text = &bytes[..self.searched];
        let is_half = |&start: &usize| {
            str::from_utf8(&text[start..])
                .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
        };
        (text.len().saturating_sub(3)..text.len()).find(is_half).unwrap_or(text.len())
    }
}

/// Whether `read`, after so long a `silence`, is someone at the keyboard rather than more of the paste.
pub fn is_abandoned(read: &[u8], silence: Duration) -> bool {
    let is_one_key =
        syntax::sequence_length(read, 0) == Some(read.len()) && !syntax::looks_machine_made(read);
    match read {
        [byte] if *byte < 0x20 && !b"\t\n\r\x0c\x1b".contains(byte) => silence >= CONTROL_KEY_PAUSE,
        // A control key in an unambiguous form.
        [ESC, b'[', b'0'..=b'9', .., b'u'] | [ESC, b'[', b'2', b'7', b';', .., b'~'] => {
            silence >= CONTROL_KEY_PAUSE
        }
        _ => is_one_key && silence >= PATIENCE,
    }
}
