//! Cuts the input into sequences and pastes, and decides what a pause means.
//!
//! Esc is a key and also the start of most others, so after a short wait it is taken as the key. If that was wrong,
//! the rest comes later and must not be typed. So the start is kept: when it and the next bytes make a sequence that
//! a terminal would send, that sequence counts, and otherwise the next bytes stand for themselves.
//!
//! While a reply is due, Esc may be its start, and taking it as the key could close a prompt. So then it waits for what
//! follows. If it was the key, that is the reply at the latest.

use std::time::{Duration, Instant};

use super::decoder::KeyDecoder;
use super::paste::{self, Paste, PasteCut};
use super::syntax::{self, ESC};
use crate::editor::Input;

/// Nobody types the next key within this time after Esc.
const FASTER_THAN_FINGERS: Duration = Duration::from_millis(150);
/// Within this time, the rest of a sequence may have other text behind it.
const RECENT: Duration = Duration::from_secs(2);
/// Beyond this time, one character after Alt+[ is a character again.
const LONG_AGO: Duration = Duration::from_secs(10);

/// How long to wait for the rest of what has begun.
#[derive(Clone, Copy, Debug)]
pub struct Patience {
    /// After Esc alone, which the user may be waiting to see work.
    pub escape: Duration,
    pub sequence: Duration,
    /// For whatever may be the start of a reply. Zero while none is due.
    pub reply: Duration,
}

impl Patience {
    /// `unevenness` is the longest gap that the link can be expected to put between two bytes of a key.
    pub fn for_link(unevenness: Duration) -> Self {
        // A key that follows Esc within the wait is taken for Alt with it, so the wait stays under a keystroke's time.
        let escape = (Duration::from_millis(25) + unevenness).min(Duration::from_millis(250));
        Self { escape, sequence: Duration::from_millis(500) + 2 * unevenness, reply: Duration::ZERO }
    }
}

pub enum Piece {
    Paste(Vec<u8>),
    Sequence(Vec<u8>),
}

/// The start of a sequence that was waited for in vain. It is still at the front of the input.
#[derive(Clone, Copy)]
struct GivenUp {
    length: usize,
    /// It and what followed are surely no typing, so the end is waited for without a limit.
    is_firm: bool,
    /// It is an Esc that has not been passed on, since a reply was due.
    is_withheld: bool,
}

pub struct Splitter {
    bytes: Vec<u8>,
    used: usize,
    last_read_at: Instant,
    /// How many of the unused bytes are known to hold no whole sequence.
    searched: usize,
    given_up: Option<GivenUp>,
    /// The first unused byte is an Esc that came by itself.
    is_escape_alone: bool,
    /// An Esc that was withheld has turned out to be the key.
    owes_escape: bool,
    paste: Option<Paste>,
    is_utf8: bool,
}

impl Splitter {
    /// In other encodings than UTF-8, each byte of a character is a sequence of its own.
    pub fn new(is_utf8: bool, now: Instant) -> Self {
        Self {
            bytes: Vec::new(),
            used: 0,
            last_read_at: now,
            searched: 0,
            given_up: None,
            is_escape_alone: false,
            owes_escape: false,
            paste: None,
            is_utf8,
        }
    }

    /// Takes what one read returned. Call `next` until it has no more.
    pub fn push(&mut self, read: &[u8], patience: Patience, now: Instant) {
        let silence = now.saturating_duration_since(self.last_read_at);
        self.last_read_at = now;
        let has_waited_for_reply = !patience.reply.is_zero() && silence > patience.escape;
        if has_waited_for_reply && self.paste.is_none() && self.bytes[self.used..] == [ESC] {
            self.given_up.get_or_insert(GivenUp { length: 1, is_firm: false, is_withheld: true });
        }
        if let Some(given_up) = self.given_up {
            if self.may_continue(given_up, read, silence, patience) {
                self.given_up = Some(GivenUp { is_firm: given_up.is_firm || read.len() > 1, ..given_up });
            } else {
                self.drop_start(given_up);
            }
        }
        self.bytes.drain(..std::mem::take(&mut self.used));
        self.is_escape_alone = self.bytes == [ESC];
        if self.paste.is_some() && paste::is_abandoned(read, silence) {
            self.bytes.extend_from_slice(b"\x1b[201~");
        }
        self.bytes.extend_from_slice(read);
    }

    /// A terminal sends the rest of a sequence at once, and a person one key at a time and later.
    fn may_continue(&self, given_up: GivenUp, read: &[u8], silence: Duration, patience: Patience) -> bool {
        let so_far = &self.bytes[self.used..];
        match (given_up.length, read) {
            (1, [next]) if given_up.is_withheld && (*next == b'[' || so_far.len() > 1) => true,
            (1, [_]) if !given_up.is_firm => silence < patience.escape + FASTER_THAN_FINGERS,
            (1, _) if silence >= RECENT && so_far.len() == 1 => {
                let joined = [so_far, read].concat();
                let behind = syntax::sequence_length(&joined, 0).and_then(|length| joined.get(length));
                // Behind a key comes another key. Behind the `OA` of a pasted `OAuth` comes text.
                joined.starts_with(paste::START) || behind.is_none_or(u8::is_ascii_control)
            }
            (2, [_]) => silence < LONG_AGO,
            // A string that lost its end must not swallow what is typed.
            (_, [0x20..0x7F]) if syntax::is_string(so_far) && !so_far.ends_with(&[ESC]) => silence < RECENT,
            _ => true,
        }
    }

    /// Whether a long reply has begun.
    pub fn is_inside_string(&self) -> bool {
        self.paste.is_none() && syntax::is_string(&self.bytes[self.used..])
    }

    /// When to call `give_up`, if something has begun that cannot wait for ever.
    pub fn deadline(&self, decoder: &KeyDecoder, patience: Patience) -> Option<Instant> {
        let rest = &self.bytes[self.used..];
        let wait = match (&self.paste, self.given_up, rest) {
            (Some(paste), ..) => (paste.settled(rest) > 0).then_some(paste::PATIENCE)?,
            (_, Some(given_up), _) if given_up.is_firm || given_up.length == rest.len() => return None,
            (_, Some(_), _) => (patience.escape + FASTER_THAN_FINGERS).max(patience.reply),
            (.., [ESC, ESC | b'_' | b'^' | b'X']) if !decoder.dialect.is_unambiguous => patience.escape,
            (.., [ESC] | [ESC, b']']) if !decoder.dialect.is_unambiguous => {
                patience.escape.max(patience.reply)
            }
            (.., [ESC, ..]) => patience.sequence.max(patience.reply),
            // The rest of a character is sure to come.
            _ => return None,
        };
        Some(self.last_read_at + wait)
    }

    /// Takes what has begun as it is. Call `next` afterwards.
    pub fn give_up(&mut self) -> Option<Piece> {
        let start = self.used;
        let rest = &self.bytes[start..];
        if let Some(paste) = &mut self.paste {
            self.used += paste.take_settled(rest);
            return Some(Piece::Paste(self.bytes[start..self.used].to_vec()));
        }
        if let Some(given_up) = self.given_up {
            self.drop_start(given_up);
            return None;
        }
        if rest.starts_with(&[ESC, ESC]) {
            return Some(self.take_sequence(1));
        }
        // One or two bytes can be a key: Esc, or Alt with a character.
        let could_be_key = rest.len() <= 2;
        self.given_up = Some(GivenUp { length: rest.len(), is_firm: !could_be_key, is_withheld: false });
        could_be_key.then(|| Piece::Sequence(rest.to_vec()))
    }

    /// Unless `is_reply_due`, what looks like a reply inside a paste is part of its text.
    pub fn next(&mut self, decoder: &KeyDecoder, is_reply_due: bool) -> Option<Piece> {
        loop {
            if std::mem::take(&mut self.owes_escape) {
                return Some(Piece::Sequence(vec![ESC]));
            }
            if self.paste.is_some() {
                return self.next_in_paste(is_reply_due);
            }
            let Some(length) = self.next_length(decoder) else {
                self.searched = self.bytes.len() - self.used;
                return None;
            };
            let sequence = &self.bytes[self.used..][..length];
            if sequence == paste::START {
                self.consume(length);
                self.paste = Some(Paste::default());
            } else if let Some(given_up) = self.given_up.filter(|_| !is_credible(sequence, decoder)) {
                self.drop_start(given_up);
            } else {
                return Some(self.take_sequence(length));
            }
        }
    }

    fn next_length(&self, decoder: &KeyDecoder) -> Option<usize> {
        match &self.bytes[self.used..] {
            [0x80..=0xFF, ..] if !self.is_utf8 => Some(1),
            [ESC, 0x80..=0xFF, ..] if !self.is_utf8 => Some(2),
            [ESC, inner @ ..] if inner.first() == Some(&ESC) => {
                if self.is_escape_alone || !decoder.dialect.doubles_escape {
                    return Some(1);
                }
                if !matches!(inner, [_] | [_, b'[' | b'O', ..]) {
                    return Some(1);
                }
                let length = decoder.sequence_length(inner, 0)?;
                let is_key = length > 2 && matches!(decoder.decode(&inner[..length]), Some(Input::Key(_)));
                Some(if is_key { 1 + length } else { 1 })
            }
            rest => decoder.sequence_length(rest, self.searched),
        }
    }

    fn next_in_paste(&mut self, is_reply_due: bool) -> Option<Piece> {
        let start = self.used;
        match self.paste.as_mut()?.cut(&self.bytes[start..], is_reply_due)? {
            PasteCut::End { text, used } => {
                self.consume(used);
                self.paste = None;
                Some(Piece::Paste(self.bytes[start..start + text].to_vec()))
            }
            PasteCut::Reply(reply) => {
                // Moved in front of the text so far, where it can be taken like any other sequence.
                self.bytes[start..start + reply.end].rotate_right(reply.len());
                Some(self.take_sequence(reply.len()))
            }
        }
    }

    fn take_sequence(&mut self, length: usize) -> Piece {
        self.consume(length);
        Piece::Sequence(self.bytes[self.used - length..self.used].to_vec())
    }

    /// What was given up has not gone on as a sequence.
    fn drop_start(&mut self, given_up: GivenUp) {
        self.owes_escape = given_up.is_withheld;
        self.consume(given_up.length);
    }

    fn consume(&mut self, length: usize) {
        self.used += length;
        self.searched = 0;
        self.given_up = None;
        self.is_escape_alone = false;
    }
}

/// Whether a sequence with a pause in it is better believed than typed.
fn is_credible(sequence: &[u8], decoder: &KeyDecoder) -> bool {
    let is_command = match decoder.decode(sequence) {
        // Esc and then a letter are two keys, and `Op` is likelier a word's start than the keypad's 0.
        Some(Input::Key(key)) => matches!(sequence, [ESC, b'[' | b'O', _, ..]) && key.typed().is_none(),
        other => other.is_some(),
    };
    is_command || syntax::looks_machine_made(sequence)
}
