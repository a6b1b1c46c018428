//! What terminfo says of a terminal's keys.

use terminfo_lean::locate::locate;
use terminfo_lean::parse::parse;
use terminput::{KeyCode, KeyEvent, KeyModifiers};

use super::dialects::modifiers;
use super::syntax::ESC;

/// Each key, with its capability and that of the shifted key. A digit after the latter stands for xterm's modifiers.
const NAMED_KEYS: [(KeyCode, &str, &str); 10] = [
    (KeyCode::Up, "kcuu1", "kUP"),
    (KeyCode::Down, "kcud1", "kDN"),
    (KeyCode::Left, "kcub1", "kLFT"),
    (KeyCode::Right, "kcuf1", "kRIT"),
    (KeyCode::Home, "khome", "kHOM"),
    (KeyCode::End, "kend", "kEND"),
    (KeyCode::PageUp, "kpp", "kPRV"),
    (KeyCode::PageDown, "knp", "kNXT"),
    (KeyCode::Insert, "kich1", "kIC"),
    (KeyCode::Delete, "kdch1", "kDC"),
];

/// The part of a terminfo entry that input needs.
#[derive(Debug, Default)]
pub struct Description {
    keys: Vec<(Vec<u8>, KeyEvent)>,
    /// F13 to F24, which are F1 to F12 with Shift on most terminals but not on all.
    guessed_keys: Vec<(Vec<u8>, KeyEvent)>,
    /// The keys are as described only between these two.
    pub keypad_on: Vec<u8>,
    pub keypad_off: Vec<u8>,
    /// Whether the cursor is placed as ECMA-48 says, which is all that the screen manager speaks.
    pub is_ansi: bool,
}

impl Description {
    pub fn read(term: &str) -> Option<Self> {
        // The name may come from a remote client, and becomes part of a path.
        if term.starts_with('.') || term.contains(['/', '\\']) {
            return None;
        }
        let entry = std::fs::read(locate(term).ok()?).ok()?;
        Some(Self::from_strings(parse(&entry).ok()?.strings))
    }

    pub fn from_strings<'a>(strings: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Self {
        let mut found = Self::default();
        for (name, value) in strings {
            match name {
                "cup" => found.is_ansi = value.starts_with(b"\x1b[") || value.starts_with(b"\x9b"),
                "smkx" => found.keypad_on = without_padding(value),
                "rmkx" => found.keypad_off = without_padding(value),
                // A key of one byte means the same everywhere, and one without Esc could be typed.
                _ if !matches!(value, [ESC, _, ..]) => {}
                _ => match key_named(name) {
                    Some(KeyEvent { code: KeyCode::F(number @ 13..), .. }) => {
                        let key = KeyEvent::new(KeyCode::F(number - 12)).modifiers(KeyModifiers::SHIFT);
                        found.guessed_keys.push((value.to_vec(), key));
                    }
                    Some(key) => found.keys.push((value.to_vec(), key)),
                    None => {}
                },
            }
        }
        // Where a key sends the same with and without a modifier, it is the plain key.
        found.keys.sort_by_key(|(_, key)| key.modifiers.bits());
        found
    }

    pub fn key(&self, sequence: &[u8]) -> Option<KeyEvent> {
        look_up(&self.keys, sequence)
    }

    pub fn guessed_key(&self, sequence: &[u8]) -> Option<KeyEvent> {
        look_up(&self.guessed_keys, sequence)
    }

    /// The length of the key that `bytes` start with.
    pub fn key_length(&self, bytes: &[u8]) -> Option<usize> {
        self.keys.iter().filter(|(sent, _)| bytes.starts_with(sent)).map(|(sent, _)| sent.len()).max()
    }

    pub fn has_key_longer_than(&self, start: &[u8]) -> bool {
        self.keys.iter().any(|(sent, _)| sent.len() > start.len() && sent.starts_with(start))
    }
}

fn look_up(keys: &[(Vec<u8>, KeyEvent)], sequence: &[u8]) -> Option<KeyEvent> {
    keys.iter().find(|(sent, _)| sent == sequence).map(|&(_, key)| key)
}

fn key_named(name: &str) -> Option<KeyEvent> {
    let shifted = |code| Some(KeyEvent::new(code).modifiers(KeyModifiers::SHIFT));
    match name {
        "kcbt" => return shifted(KeyCode::Tab),
        "kent" => return Some(KeyEvent::new(KeyCode::Enter)),
        _ => {}
    }
    if let Some(number @ 1..=24) = name.strip_prefix("kf").and_then(|digits| digits.parse().ok()) {
        return Some(KeyEvent::new(KeyCode::F(number)));
    }
    NAMED_KEYS.into_iter().find_map(|(code, plain, modified)| match name.strip_prefix(modified) {
        Some("") => shifted(code),
        Some(digit) => Some(KeyEvent::new(code).modifiers(modifiers(Some(digit.parse().ok()?)))),
        None => (name == plain).then_some(KeyEvent::new(code)),
    })
}

/// A delay such as `$<2>` is for whoever sends the string, not for the terminal.
fn without_padding(value: &[u8]) -> Vec<u8> {
    let end = memchr::memmem::find(value, b"$<").unwrap_or(value.len());
    value[..end].to_vec()
}
