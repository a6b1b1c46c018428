//! What a whole sequence means, by terminfo, the known dialects and terminput.

use std::cell::OnceCell;

use terminput::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::dialects::Dialect;
use super::syntax::{self, ESC};
use super::terminfo::Description;
use crate::editor::Input;

/// Many terminals go by these names, and their keys are all known without terminfo. Its keypad mode is no gain there,
/// and in PuTTY it would turn the keypad's `/`, `*` and `-` into function keys.
const BORROWED_NAMES: [&str; 4] = ["xterm", "screen", "tmux", "putty"];

pub struct KeyDecoder {
    pub dialect: Dialect,
    term: String,
    /// Read at the start where it is trusted. Elsewhere only an unknown key makes it worth the time.
    description: OnceCell<Option<Description>>,
    is_description_trusted: bool,
}

impl KeyDecoder {
    pub fn new(term: &str) -> Self {
        let mut dialect = Dialect { ctrl_swaps_arrows: term.starts_with("putty"), ..Dialect::default() };
        if term.starts_with("linux") {
            dialect.function_key_shift = 12;
        }
        let is_description_trusted = !BORROWED_NAMES.iter().any(|name| term.starts_with(name));
        Self { dialect, term: term.into(), description: OnceCell::new(), is_description_trusted }
    }

    #[cfg(test)]
    pub fn described_as(term: &str, description: Description) -> Self {
        Self { description: Some(description).into(), ..Self::new(term) }
    }

    fn description(&self) -> Option<&Description> {
        self.description.get_or_init(|| Description::read(&self.term)).as_ref()
    }

    /// The terminfo entry, if it is taken at its word.
    pub fn trusted_description(&self) -> Option<&Description> {
        if self.is_description_trusted { self.description() } else { None }
    }

    /// As `syntax::sequence_length`, but a key that terminfo names may have any form.
    pub fn sequence_length(&self, bytes: &[u8], searched: usize) -> Option<usize> {
        if let Some(description) = self.trusted_description().filter(|_| bytes.first() == Some(&ESC)) {
            if description.has_key_longer_than(bytes) {
                return None;
            }
            if let Some(length) = description.key_length(bytes) {
                return Some(length);
            }
        }
        syntax::sequence_length(bytes, searched)
    }

    pub fn decode(&self, sequence: &[u8]) -> Option<Input> {
        from_event(self.event(sequence)?)
    }

    fn event(&self, sequence: &[u8]) -> Option<Event> {
        if let Some(key) = self.trusted_description().and_then(|description| description.key(sequence)) {
            return Some(Event::Key(key));
        }
        match sequence {
            [ESC, ESC, _, _, ..] => match self.event(&sequence[1..])? {
                Event::Key(key) => Some(Event::Key(key.modifiers(key.modifiers | KeyModifiers::ALT))),
                _ => None,
            },
            // It would pass for Alt with a character.
            _ if syntax::is_string(sequence) => None,
            // Mouse reports, and the Linux console's function keys.
            [ESC, b'[', b'<' | b'M' | b'[', ..] | [ESC, b'[', b'0'..=b'9', .., b'M'] => parse(sequence),
            [ESC, b'[' | b'O', _, ..] => {
                self.dialect.key(sequence).or_else(|| self.rare_key(sequence)).map(Event::Key)
            }
            // terminput would wait for more.
            [ESC, introducer @ (b'[' | b'O')] => {
                let key = KeyEvent::new(KeyCode::Char(char::from(*introducer)));
                Some(Event::Key(key.modifiers(KeyModifiers::ALT)))
            }
            _ => parse(sequence),
        }
    }

    fn rare_key(&self, sequence: &[u8]) -> Option<KeyEvent> {
        let description = self.description()?;
        description.key(sequence).or(description.guessed_key(sequence))
    }
}

fn parse(sequence: &[u8]) -> Option<Event> {
    // terminput subtracts from mouse coordinates unchecked, and a garbled report must not be our end.
    std::panic::catch_unwind(|| Event::parse_from(sequence)).ok()?.ok()?
}

pub fn from_event(event: Event) -> Option<Input> {
    // Nothing can be bound to these, and Cmd+C must not type a `c`.
    let unbindable = KeyModifiers::SUPER | KeyModifiers::HYPER;
    match event {
        Event::Key(key) if key.kind == KeyEventKind::Release => None,
        Event::Key(key) if key.modifiers.intersects(unbindable) && matches!(key.code, KeyCode::Char(_)) => {
            None
        }
        Event::Key(key) => Some(Input::Key(key.into())),
        Event::Mouse(mouse) => Some(Input::Mouse(mouse)),
        Event::Paste(text) => Some(Input::Paste(text)),
        _ => None,
    }
}
