//! Cuts the terminal's bytes into keys, pastes and replies. terminput says what a whole sequence means.

use std::time::Duration;

use terminput::{Event, KeyEventKind};

use crate::editor::Input;
use crate::text::raw;

const ESC: u8 = 0x1B;
const PASTE_START: &[u8] = b"\x1b[200~";
const PASTE_END: &[u8] = b"\x1b[201~";
/// No key or reply is longer.
const LONGEST_SEQUENCE: usize = 256;

#[derive(Default)]
pub struct Splitter {
    bytes: Vec<u8>,
    used: usize,
    /// Inside a paste, how far its end has been looked for.
    paste_searched: Option<usize>,
}

pub enum Piece<'a> {
    Paste(String),
    Sequence(&'a [u8]),
}

impl Splitter {
    pub fn push(&mut self, bytes: &[u8]) {
        self.bytes.drain(..std::mem::take(&mut self.used));
        self.bytes.extend_from_slice(bytes);
    }

    /// How long to wait for the rest of what has begun, if anything has. Only a lone Esc must be quick; a slow
    /// link can pause anywhere in the rest.
    pub fn patience(&self) -> Option<Duration> {
        match self.bytes[self.used..] {
            _ if self.paste_searched.is_some() => Some(Duration::from_secs(5)),
            [] => None,
            [ESC] => Some(Duration::from_millis(40)),
            _ => Some(Duration::from_millis(500)),
        }
    }

    /// With `out_of_patience`, something unfinished is taken as it is.
    pub fn next(&mut self, out_of_patience: bool) -> Option<Piece<'_>> {
        if self.paste_searched.is_none() && self.bytes[self.used..].starts_with(PASTE_START) {
            self.used += PASTE_START.len();
            self.paste_searched = Some(0);
        }
        let rest = &self.bytes[self.used..];
        if let Some(searched) = self.paste_searched {
            let end = memchr::memmem::find(&rest[searched..], PASTE_END).map(|at| searched + at);
            self.paste_searched = Some(rest.len().saturating_sub(PASTE_END.len()));
            let length = end.or(out_of_patience.then_some(rest.len()))?;
            (self.used, self.paste_searched) = (self.used + rest.len().min(length + PASTE_END.len()), None);
            return Some(Piece::Paste(raw::carry(&rest[..length])));
        }
        let length = sequence_length(rest).or((out_of_patience && !rest.is_empty()).then_some(rest.len()))?;
        self.used += length;
        Some(Piece::Sequence(&rest[..length]))
    }
}

/// The length of the key or reply that starts `bytes`, or `None` if it is not all there.
fn sequence_length(bytes: &[u8]) -> Option<usize> {
    let exactly = |length| (bytes.len() >= length).then_some(length);
    let too_long = || exactly(LONGEST_SEQUENCE);
    match bytes {
        [] | [ESC] | [ESC, b'P'] => None,
        [ESC, b'[', b'M', ..] => exactly(6),
        [ESC, b'[', b'[', ..] => exactly(4),
        [ESC, b'[' | b'O', rest @ ..] => match rest.iter().position(|byte| !(0x20..0x40).contains(byte)) {
            Some(at) => Some(2 + at + usize::from((0x40..0x7F).contains(&rest[at]))),
            None => too_long(),
        },
        [ESC, b'P', b'>' | b'!' | b'0' | b'1', ..] => {
            memchr::memmem::find(bytes, b"\x1b\\").map(|at| at + 2).or_else(too_long)
        }
        // On a lagging link Esc and the next key arrive together; nothing is bound to Alt with these.
        [ESC, next @ ..0x20, ..] if *next != 0x08 => Some(1),
        [ESC, rest @ ..] => Some(1 + sequence_length(rest)?),
        _ => match str::from_utf8(&bytes[..bytes.len().min(4)]) {
            Err(error) if error.valid_up_to() == 0 => error.error_len(),
            _ => Some((bytes[0].leading_ones() as usize).max(1)),
        },
    }
}

pub fn decode(sequence: &[u8]) -> Option<Input> {
    // A reply that nobody was waiting for would otherwise pass for Alt+Shift+P.
    if sequence.starts_with(b"\x1bP") && sequence.len() > 2 {
        return None;
    }
    // terminput subtracts from mouse coordinates unchecked, and a garbled report must not be our end.
    from_event(std::panic::catch_unwind(|| Event::parse_from(sequence)).ok()?.ok()??)
}

pub fn from_event(event: Event) -> Option<Input> {
    match event {
        Event::Key(key) if key.kind != KeyEventKind::Release => Some(Input::Key(key.into())),
        Event::Mouse(mouse) => Some(Input::Mouse(mouse)),
        Event::Paste(text) => Some(Input::Paste(text)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(blocks: impl Iterator<Item = Vec<u8>>) -> Vec<String> {
        let (mut splitter, mut seen) = (Splitter::default(), Vec::new());
        for (block, out_of_patience) in blocks.map(|block| (block, false)).chain([(Vec::new(), true)]) {
            splitter.push(&block);
            while let Some(piece) = splitter.next(out_of_patience) {
                seen.push(match piece {
                    Piece::Paste(text) => format!("paste {text}"),
                    Piece::Sequence(sequence) => match decode(sequence) {
                        Some(Input::Key(key)) => key.to_string(),
                        other => {
                            format!("{} {}", if other.is_some() { "mouse" } else { "other" }, sequence.len())
                        }
                    },
                });
            }
        }
        seen
    }

    #[test]
    fn keys_are_the_same_however_the_link_cuts_them_up() {
        let bytes = "\x1b[1;5C\x1bOAé\x1bd\x1b[200~a\x1b[Ab\x1b[201~\x1b[?69;2$y\x1bP>|tmux 3\x1b\\\x1f\x1b\x13\x1b[<0;3;4M\x1b[1;2R\x1b";
        let wanted =
            "Ctrl+Right,Up,é,Alt+D,paste a\x1b[Ab,other 9,other 12,Ctrl+/,Esc,Ctrl+S,mouse 9,Shift+F3,Esc";
        for size in 1..=bytes.len() {
            assert_eq!(split(bytes.as_bytes().chunks(size).map(<[u8]>::to_vec)).join(","), wanted);
        }
    }

    #[test]
    fn garbage_never_jams_the_splitter() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..3000 {
            let garbage = (0..random.usize(..24))
                .map(|_| random.choice(*b"\x1b\x1b[[O<;;0123M~u$\xc3\xa9\xff\xf0\r").unwrap())
                .collect();
            assert_eq!(
                split([garbage, b"\x13\x13\x13\x13\x13".to_vec()].into_iter()).last().unwrap(),
                "Ctrl+S"
            );
        }
    }
}
