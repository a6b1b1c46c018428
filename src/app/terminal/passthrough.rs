//! The way in under the relay: the replies to our own queries are taken out, and every other byte is passed on.
//!
//! Nothing waits, not even Esc or the end of a paste, unless a reply is due and the input ends in what may be
//! its start.

use std::io;
use std::time::{Duration, Instant};

use super::{Terminal, TerminalEvent};
use crate::app::keys::{ESC, sequence_length};
use crate::platform::clock;

/// A key that came this long after Esc follows it after as long a pause, or the program would take the two for Alt
/// with that key.
const GAP_AFTER_ESCAPE: Duration = Duration::from_millis(60);
/// No reply that we ask for is longer.
const LONGEST_REPLY: usize = 256;

#[derive(Default)]
pub struct Passthrough {
    /// Input that has not been passed on.
    held: Vec<u8>,
    reason: Option<(Hold, Instant)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Hold {
    MayBeReply,
    GapAfterEscape,
}

impl Terminal {
    /// As `wait`.
    pub(super) fn wait_for_program(&mut self, deadline: Option<Instant>) -> io::Result<Vec<TerminalEvent>> {
        self.listen(self.is_ours(), deadline.into_iter().chain(self.held_until()).min())?;
        if self.held_until().is_some_and(|at| at <= clock::now())
            && let Some(Passthrough { held, reason }) = self.passthrough.replace(Passthrough::default())
        {
            match reason {
                Some((Hold::GapAfterEscape, _)) => self.sift(&held),
                _ => self.pass_on(&held),
            }
        }
        Ok(std::mem::take(&mut self.events))
    }

    fn held_until(&self) -> Option<Instant> {
        Some(match self.passthrough.as_ref()?.reason? {
            (Hold::MayBeReply, since) => since + self.link.patience_for_reply(),
            (Hold::GapAfterEscape, since) => since + GAP_AFTER_ESCAPE,
        })
    }

    pub(super) fn sift(&mut self, read: &[u8]) {
        let now = clock::now();
        let Passthrough { mut held, reason } = self.passthrough.take().unwrap_or_default();
        let follows_escape_key =
            held == [ESC] && !matches!(read, [b'[' | ESC, ..] | [b'P'] | [b'P', b'>', ..]);
        held.extend_from_slice(read);
        let (used, reason) = match reason {
            Some((Hold::GapAfterEscape, _)) => (0, reason),
            Some((Hold::MayBeReply, since)) if follows_escape_key && now >= since + GAP_AFTER_ESCAPE => {
                self.pass_on(&[ESC]);
                (1, Some((Hold::GapAfterEscape, now)))
            }
            _ => {
                let used = self.take_whole_pieces(&held);
                (used, (used < held.len()).then_some((Hold::MayBeReply, now)))
            }
        };
        held.drain(..used);
        self.passthrough = Some(Passthrough { held, reason });
    }

    /// Returns how many of the bytes are dealt with. The rest may be the start of a reply.
    fn take_whole_pieces(&mut self, bytes: &[u8]) -> usize {
        let mut rest = bytes;
        while !rest.is_empty() {
            let length = match memchr::memchr(ESC, rest) {
                Some(0) => match sequence_length(rest, 0) {
                    Some(length) => length,
                    None if self.link.is_reply_due() && may_start_reply(rest) => break,
                    None => rest.len(),
                },
                other => other.unwrap_or(rest.len()),
            };
            let piece;
            (piece, rest) = rest.split_at(length);
            if !self.take_own_reply(piece) {
                self.pass_on(piece);
            }
        }
        bytes.len() - rest.len()
    }

    /// The emulator answers the program's queries of these kinds, so while one of ours is open, the reply is ours.
    fn take_own_reply(&mut self, piece: &[u8]) -> bool {
        if piece[0] != ESC || !self.link.is_reply_due() {
            return false;
        }
        self.link.take_reply(piece) || self.feed_probe(piece)
    }

    fn pass_on(&mut self, bytes: &[u8]) {
        self.link.note_input();
        self.events.push(TerminalEvent::Bytes(bytes.to_vec()));
    }

    /// A program's output, which is in the locale's encoding, as UTF-8.
    #[cfg(unix)]
    pub fn decode_output<'a>(&mut self, bytes: &'a [u8]) -> std::borrow::Cow<'a, [u8]> {
        match &mut self.charset {
            Some(charset) => bytes.iter().flat_map(|&byte| charset.decode_typed(byte).into_bytes()).collect(),
            None => bytes.into(),
        }
    }
}

fn may_start_reply(bytes: &[u8]) -> bool {
    let has_the_form = matches!(
        bytes,
        [ESC] | [ESC, b'[' | b'P'] | [ESC, b'[', b'0'] | [ESC, b'[', b'?' | b'>', ..] | [ESC, b'P', b'>', ..]
    );
    has_the_form && bytes.len() < LONGEST_REPLY
}
