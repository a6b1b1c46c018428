//! What a person can do at the terminal, and how keys are written in settings and help.

use std::fmt;
use std::str::FromStr;

pub use terminput::{KeyCode, MouseButton, MouseEvent, MouseEventKind, ScrollDirection};
use terminput::{KeyEvent, KeyModifiers};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Input {
    Key(Key),
    Paste(String),
    Mouse(MouseEvent),
}

/// Without Ctrl, Shift is folded into a character: Alt+Shift+D is Alt and `D`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub code: KeyCode,
    pub ctrl: bool,
    pub alt: bool,
    pub shift: bool,
}

const NAMES: [(&str, KeyCode); 15] = [
    ("Left", KeyCode::Left),
    ("Right", KeyCode::Right),
    ("Up", KeyCode::Up),
    ("Down", KeyCode::Down),
    ("Home", KeyCode::Home),
    ("End", KeyCode::End),
    ("PageUp", KeyCode::PageUp),
    ("PageDown", KeyCode::PageDown),
    ("Enter", KeyCode::Enter),
    ("Tab", KeyCode::Tab),
    ("Backspace", KeyCode::Backspace),
    ("Delete", KeyCode::Delete),
    ("Insert", KeyCode::Insert),
    ("Esc", KeyCode::Esc),
    ("Space", KeyCode::Char(' ')),
];

impl Key {
    pub const fn plain(code: KeyCode) -> Self {
        Self { code, ctrl: false, alt: false, shift: false }
    }

    /// The character that the key types, if it types one.
    pub fn typed(self) -> Option<char> {
        match self.code {
            KeyCode::Char(c) if !self.ctrl && !self.alt => Some(c),
            _ => None,
        }
    }

    /// Esc, or Ctrl+C as people press it to get out of something.
    pub fn cancels(self) -> bool {
        self.code == KeyCode::Esc || self.ctrl && self.code == KeyCode::Char('c')
    }

    /// Gives one name to keys that terminals send alike.
    fn normalized(self) -> Self {
        let KeyCode::Char(c) = self.code else { return self };
        if !self.ctrl {
            let c = if self.shift { c.to_ascii_uppercase() } else { c };
            return Self { code: KeyCode::Char(c), shift: false, ..self };
        }
        // A control character has room for 32 keys, so several keys share each.
        let (code, ctrl) = match c.to_ascii_lowercase() {
            'h' => (KeyCode::Backspace, false),
            'i' => (KeyCode::Tab, false),
            'j' | 'm' => (KeyCode::Enter, false),
            '4' => (KeyCode::Char('\\'), true),
            '5' => (KeyCode::Char(']'), true),
            '6' => (KeyCode::Char('^'), true),
            '7' | '_' => (KeyCode::Char('/'), true),
            other => (KeyCode::Char(other), true),
        };
        Self { code, ctrl, ..self }
    }
}

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Self {
        let held = |modifier| event.modifiers.intersects(modifier);
        let ctrl = held(KeyModifiers::CTRL);
        let alt = held(KeyModifiers::ALT | KeyModifiers::META);
        // Windows reports AltGr as Ctrl+Alt.
        let alt_gr = cfg!(windows) && ctrl && alt && matches!(event.code, KeyCode::Char(_));
        Self {
            code: event.code,
            ctrl: ctrl && !alt_gr,
            alt: alt && !alt_gr,
            shift: held(KeyModifiers::SHIFT),
        }
        .normalized()
    }
}

impl FromStr for Key {
    type Err = String;

    fn from_str(written: &str) -> Result<Self, String> {
        let lowered = written.to_ascii_lowercase();
        // The code is filled in once the modifiers have been read.
        let mut key = Self::plain(KeyCode::Esc);
        let mut rest = lowered.as_str();
        while let Some((modifier, after)) = rest.split_once(['+', '-']).filter(|(_, after)| !after.is_empty())
        {
            match modifier {
                "ctrl" => key.ctrl = true,
                "alt" => key.alt = true,
                "shift" => key.shift = true,
                _ => break,
            }
            rest = after;
        }
        let named = NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(rest)).map(|&(_, code)| code);
        let function =
            || rest.strip_prefix('f')?.parse().ok().filter(|n| (1..=24).contains(n)).map(KeyCode::F);
        key.code = named.or_else(function).or_else(|| rest.parse().ok().map(KeyCode::Char)).ok_or_else(|| {
            let names = NAMES.map(|(name, _)| name).join(", ");
            format!("unknown key '{written}'; write Ctrl+, Alt+ or Shift+ before a character, F1 to F24, {names}")
        })?;
        Ok(key.normalized())
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shift = self.shift || matches!(self.code, KeyCode::Char('A'..='Z'));
        for (held, name) in [(self.ctrl, "Ctrl+"), (self.alt, "Alt+"), (shift, "Shift+")] {
            if held {
                f.write_str(name)?;
            }
        }
        match (NAMES.iter().find(|&&(_, code)| code == self.code), self.code) {
            (Some((name, _)), _) => f.write_str(name),
            // Keycaps are capitals, but a capital that stands alone would read as one to type.
            (None, KeyCode::Char(c)) if self.typed().is_some() && !shift => write!(f, "{c}"),
            (None, KeyCode::Char(c)) => write!(f, "{}", c.to_ascii_uppercase()),
            (None, KeyCode::F(number)) => write!(f, "F{number}"),
            (None, other) => write!(f, "{other:?}"),
        }
    }
}
