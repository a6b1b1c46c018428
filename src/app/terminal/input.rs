//! The way in from the terminal: replies go to whoever asked, and the rest become events for the event loop.

use std::io;
use std::time::Instant;

use super::modes::KeyProtocol;
use super::replies::{self, Make, Reply};
use super::{Terminal, TerminalEvent};
use crate::app::keys::{self, Patience, Piece};
use crate::editor::Input;
use crate::platform::{HANG_UP, Happening, Interest, clock};
use crate::text::raw;

/// A read of this size is a paste or a flood of keys, and more is likely to be waiting.
const LARGE_READ: usize = 1024;

impl Terminal {
    /// Whether more input is probably waiting, so that a frame drawn now would be wasted.
    pub fn is_flooded(&self) -> bool {
        self.is_flooded
    }

    /// Waits until something arrives, the waker is used, there is room for blocked output, or `deadline`.
    pub fn wait(&mut self, deadline: Option<Instant>) -> io::Result<Vec<TerminalEvent>> {
        if self.passthrough.is_some() {
            return self.wait_for_program(deadline);
        }
        let paste = self.clipboard.deadline(&self.link);
        let copy = self.clipboard.held_until();
        let at_once = (!self.events.is_empty()).then(clock::now);
        let deadlines =
            [deadline, self.splitter.deadline(&self.decoder, self.patience()), paste, copy, at_once];
        // While the shell has the terminal, what is typed is the shell's.
        self.listen(self.is_ours(), deadlines.into_iter().flatten().min())?;
        // Only now, since the rest may have come while we were busy.
        if self
            .splitter
            .deadline(&self.decoder, self.patience())
            .is_some_and(|deadline| deadline <= clock::now())
        {
            if let Some(piece) = self.splitter.give_up() {
                // A terminal that sends a bare Esc has dropped kitty's protocol, or is another one by now.
                self.decoder.dialect.is_unambiguous &=
                    !matches!(&piece, Piece::Sequence(bytes) if bytes == b"\x1b");
                self.take_piece(piece);
            }
            self.take_pieces();
        }
        let answers = self.clipboard.take_answers(self.make, &mut self.link);
        self.events.extend(answers);
        if self.events.iter().any(|event| matches!(event, TerminalEvent::Input(_))) {
            self.link.note_input();
        }
        Ok(std::mem::take(&mut self.events))
    }

    fn patience(&self) -> Patience {
        Patience { reply: self.link.patience_for_reply(), ..Patience::for_link(self.link.unevenness()) }
    }

    pub(super) fn listen(&mut self, input: bool, deadline: Option<Instant>) -> io::Result<()> {
        let deadline = deadline.into_iter().chain(self.link.release_at()).min();
        let timeout = deadline.map(|deadline| deadline.saturating_duration_since(clock::now()));
        self.is_flooded = false;
        for happening in self.link.console.wait(Interest { input, room: self.link.is_blocked(), timeout })? {
            self.take(happening);
        }
        self.link.release_replies();
        Ok(())
    }

    pub(super) fn take(&mut self, happening: Happening) {
        match happening {
            Happening::Bytes(bytes) if self.passthrough.is_some() => self.sift(&bytes),
            Happening::Bytes(bytes) => {
                self.is_flooded = bytes.len() >= LARGE_READ;
                self.splitter.push(&bytes, self.patience(), clock::now());
                self.take_pieces();
                if self.splitter.is_inside_string() {
                    self.clipboard.note_progress();
                }
            }
            Happening::Decoded(event) => {
                self.events.extend(keys::from_event(event).map(TerminalEvent::Input))
            }
            Happening::Resized => self.events.push(TerminalEvent::Resized),
            Happening::Suspend => self.events.push(TerminalEvent::Suspend),
            Happening::Resumed => self.events.push(TerminalEvent::Resumed),
            // A hang-up ends even the wait that an earlier signal began.
            Happening::Ended(signal) if signal == HANG_UP || self.ended.is_none() => {
                self.ended = Some((signal, clock::now()));
            }
            Happening::Ended(_) => {}
        }
    }

    fn take_pieces(&mut self) {
        while let Some(piece) = self.splitter.next(&self.decoder, self.link.is_reply_due()) {
            self.take_piece(piece);
        }
    }

    fn take_piece(&mut self, piece: Piece) {
        match (piece, &mut self.charset) {
            (Piece::Paste(bytes), charset) => {
                let decoded = charset.as_ref().and_then(|charset| charset.decode_pasted(&bytes));
                self.events
                    .push(TerminalEvent::Input(Input::Paste(decoded.unwrap_or_else(|| raw::carry(&bytes)))));
            }
            (Piece::Sequence(bytes), Some(charset)) if bytes.len() == 1 => {
                for c in charset.decode_typed(bytes[0]).chars() {
                    self.take_sequence(c.encode_utf8(&mut [0; 4]).as_bytes());
                }
            }
            (Piece::Sequence(bytes), _) => self.take_sequence(&bytes),
        }
    }

    fn take_sequence(&mut self, sequence: &[u8]) {
        if self.link.take_reply(sequence) {
            return;
        }
        if let Some(reply) = replies::parse(sequence) {
            self.take_reply(reply);
        }
        if !self.feed_probe(sequence) {
            self.events.extend(self.decoder.decode(sequence).map(TerminalEvent::Input));
        }
    }

    /// Returns whether the sequence was a reply of the kind that the probe asks for.
    pub(super) fn feed_probe(&mut self, sequence: &[u8]) -> bool {
        let is_reply = self.probe.feed(sequence);
        if is_reply && self.probe.capabilities() != *self.screen.capabilities() {
            self.screen.set_capabilities(self.probe.capabilities());
            self.events.push(TerminalEvent::Capabilities);
        }
        is_reply
    }

    fn take_reply(&mut self, reply: Reply) {
        match reply {
            Reply::Make(make) => {
                self.make = make;
                self.decoder.dialect.ctrl_swaps_arrows |= make == Make::Putty;
                if matches!(make, Make::Xterm | Make::Tmux) {
                    self.adopt(KeyProtocol::Xterm);
                }
            }
            Reply::KnowsKittyKeys => self.adopt(KeyProtocol::Kitty),
            Reply::AltSendsEscape => self.modes.alt_sent_escape_before = true,
            Reply::Background { is_light } => self.events.push(TerminalEvent::Background { is_light }),
            Reply::Clipboard(bytes) => self.clipboard.hear(&bytes),
        }
    }

    fn adopt(&mut self, protocol: KeyProtocol) {
        self.link.queue(self.modes.adopt(protocol));
        // These terminals have a modifier for Alt, so Esc and an arrow are two keys.
        self.decoder.dialect.doubles_escape = false;
        self.decoder.dialect.is_unambiguous = self.modes.protocol() == Some(KeyProtocol::Kitty);
    }
}
