//! The keys that terminput does not know or gets wrong: those of rxvt, st, Konsole and the keypad, and the
//! unambiguous forms of xterm and kitty.

use terminput::{Event, KeyCode, KeyEvent, KeyModifiers};

use super::syntax::ESC;

/// kitty numbers the keys that have no character in Unicode's private area.
const KITTY_FUNCTIONAL: std::ops::RangeInclusive<u32> = 57344..=63743;
/// The first number of xterm's `CSI 27 ; modifiers ; character ~`.
const XTERM_OTHER_KEY: u32 = 27;

/// What a sequence means differs between terminals in these points.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    /// Alt with an arrow or a function key is sent as Esc and that key, as by rxvt and PuTTY.
    pub doubles_escape: bool,
    /// kitty's protocol is on, so every Esc byte starts a sequence.
    pub is_unambiguous: bool,
    /// Ctrl with an arrow is sent as the other cursor mode's arrow, as by PuTTY.
    pub ctrl_swaps_arrows: bool,
    /// Shift and a function key are sent as the key with this much more in its number.
    pub function_key_shift: u8,
}

impl Default for Dialect {
    fn default() -> Self {
        Self { doubles_escape: true, is_unambiguous: false, ctrl_swaps_arrows: false, function_key_shift: 10 }
    }
}

impl Dialect {
    /// The key that a whole `CSI` or `SS3` sequence stands for.
    pub fn key(&self, sequence: &[u8]) -> Option<KeyEvent> {
        let [ESC, introducer, parameters @ .., last] = sequence else { return None };
        let parameters = str::from_utf8(parameters).ok()?;
        if !parameters.bytes().all(|byte| byte.is_ascii_digit() || byte == b';' || byte == b':') {
            return None;
        }
        let number = |index: usize| parameters.split(';').nth(index)?.split(':').next()?.parse::<u32>().ok();
        match (introducer, last) {
            (b'[', b'u') => kitty_key(sequence, parameters, modifiers(number(1))),
            (b'[', b'~') if number(0) == Some(XTERM_OTHER_KEY) => {
                character_key(number(2)?, modifiers(number(1)))
            }
            (b'[', b'~') => self.numbered_key(number(0)?, modifiers(number(1))),
            (b'[', b'$') => self.numbered_key(number(0)?, KeyModifiers::SHIFT),
            (b'[', b'^') => self.numbered_key(number(0)?, KeyModifiers::CTRL),
            (b'[', b'@') => self.numbered_key(number(0)?, KeyModifiers::CTRL | KeyModifiers::SHIFT),
            (b'[', _) if parameters.is_empty() => self.bare_csi_key(*last),
            (b'O', _) if parameters.is_empty() => self.bare_ss3_key(*last),
            // With another first number this is a report, such as the cursor's place.
            (_, _) if parameters.contains(';') && number(0).unwrap_or(1) != 1 => None,
            // Konsole and old xterms leave out the `1;`.
            (_, _) => Some(KeyEvent::new(lettered_key(*last)?).modifiers(modifiers(number(1).or(number(0))))),
        }
        .map(|key| if *last == b'Z' { key.modifiers(key.modifiers | KeyModifiers::SHIFT) } else { key })
    }

    fn numbered_key(&self, number: u32, mut held: KeyModifiers) -> Option<KeyEvent> {
        // The gaps are the VT220's, between its groups of keys.
        const FUNCTION_KEYS: [u32; 20] =
            [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34];
        let code = match number {
            1 | 7 => KeyCode::Home,
            2 => KeyCode::Insert,
            3 => KeyCode::Delete,
            4 | 8 => KeyCode::End,
            5 => KeyCode::PageUp,
            6 => KeyCode::PageDown,
            _ => match FUNCTION_KEYS.iter().position(|&known| known == number)? as u8 + 1 {
                function @ ..=12 => KeyCode::F(function),
                shifted => {
                    held |= KeyModifiers::SHIFT;
                    KeyCode::F(shifted - self.function_key_shift)
                }
            },
        };
        Some(KeyEvent::new(code).modifiers(held))
    }

    fn bare_csi_key(&self, last: u8) -> Option<KeyEvent> {
        let (code, held) = match last {
            // rxvt.
            b'a'..=b'd' => (lettered_key(last.to_ascii_uppercase())?, KeyModifiers::SHIFT),
            // st, when its keypad mode is off. Only kitty's protocol spells F1 so.
            b'P' if !self.is_unambiguous => (KeyCode::Delete, KeyModifiers::NONE),
            b'K' => (KeyCode::End, KeyModifiers::SHIFT),
            b'J' => (KeyCode::End, KeyModifiers::CTRL),
            _ => (lettered_key(last)?, KeyModifiers::NONE),
        };
        Some(KeyEvent::new(code).modifiers(held))
    }

    fn bare_ss3_key(&self, last: u8) -> Option<KeyEvent> {
        // In the keypad's application mode, a key is its character moved up by this much.
        const KEYPAD_OFFSET: u8 = b'p' - b'0';
        let (code, held) = match last {
            // rxvt.
            b'a'..=b'd' => (lettered_key(last.to_ascii_uppercase())?, KeyModifiers::CTRL),
            b'A'..=b'D' if self.ctrl_swaps_arrows => (lettered_key(last)?, KeyModifiers::CTRL),
            b'j'..=b'y' => (KeyCode::Char(char::from(last - KEYPAD_OFFSET)), KeyModifiers::NONE),
            b'X' => (KeyCode::Char('='), KeyModifiers::NONE),
            b'M' => (KeyCode::Enter, KeyModifiers::NONE),
            _ => (lettered_key(last)?, KeyModifiers::NONE),
        };
        Some(KeyEvent::new(code).modifiers(held))
    }
}

fn lettered_key(last: u8) -> Option<KeyCode> {
    Some(match last {
        b'A' => KeyCode::Up,
        b'B' => KeyCode::Down,
        b'C' => KeyCode::Right,
        b'D' => KeyCode::Left,
        b'F' => KeyCode::End,
        b'H' => KeyCode::Home,
        b'P'..=b'S' => KeyCode::F(last - b'P' + 1),
        b'Z' => KeyCode::Tab,
        _ => return None,
    })
}

/// xterm's parameter: one more than the sum of the modifiers' bits. Caps Lock and Num Lock change no command.
pub fn modifiers(parameter: Option<u32>) -> KeyModifiers {
    const BITS: [KeyModifiers; 6] = [
        KeyModifiers::SHIFT,
        KeyModifiers::ALT,
        KeyModifiers::CTRL,
        KeyModifiers::SUPER,
        KeyModifiers::HYPER,
        KeyModifiers::META,
    ];
    let sum = parameter.unwrap_or(1).saturating_sub(1);
    (0..).zip(BITS).filter(|(bit, _)| sum >> bit & 1 == 1).map(|(_, modifier)| modifier).collect()
}

/// `CSI key : shifted : base ; modifiers u`, where `base` is the key's character in the US layout.
fn kitty_key(sequence: &[u8], parameters: &str, held: KeyModifiers) -> Option<KeyEvent> {
    let codes = parameters.split(';').next()?;
    let code = |index: usize| codes.split(':').nth(index)?.parse::<u32>().ok();
    let key = code(0)?;
    if KITTY_FUNCTIONAL.contains(&key) {
        let Ok(Some(Event::Key(event))) = Event::parse_from(sequence) else { return None };
        let is_unknown = matches!(event.code, KeyCode::Char(c) if !c.is_ascii());
        return (!is_unknown).then_some(event);
    }
    // Ctrl+S must save in a Cyrillic layout too, as it does without the protocol.
    let is_shortcut = held.intersects(KeyModifiers::CTRL | KeyModifiers::ALT);
    let is_shifted = held.contains(KeyModifiers::SHIFT);
    let character = match code(2).filter(|_| is_shortcut && key > 0x7F) {
        Some(base) if is_shifted => shifted_in_us_layout(base),
        Some(base) => base,
        None => code(1).filter(|_| is_shifted).unwrap_or(key),
    };
    character_key(character, held)
}

/// kitty reports the US layout's key only without Shift. A letter stays as it is, since it keeps its modifier.
fn shifted_in_us_layout(key: u32) -> u32 {
    const PLAIN: &[u8; 21] = br"`1234567890-=[]\;',./";
    const SHIFTED: &[u8; 21] = br#"~!@#$%^&*()_+{}|:"<>?"#;
    PLAIN.iter().position(|&plain| u32::from(plain) == key).map_or(key, |index| SHIFTED[index].into())
}

fn character_key(character: u32, mut held: KeyModifiers) -> Option<KeyEvent> {
    let code = match char::from_u32(character)? {
        '\r' | '\n' => KeyCode::Enter,
        '\t' => KeyCode::Tab,
        '\x08' | '\x7F' => KeyCode::Backspace,
        '\x1B' => KeyCode::Esc,
        // As without the protocols.
        '[' if held == KeyModifiers::CTRL => return Some(KeyEvent::new(KeyCode::Esc)),
        c if c.is_control() => return None,
        c => {
            // Shift has made the character what it is: Ctrl+/ is Ctrl+Shift+7 on a German keyboard.
            if !c.is_alphabetic() {
                held.remove(KeyModifiers::SHIFT);
            }
            KeyCode::Char(c)
        }
    };
    Some(KeyEvent::new(code).modifiers(held))
}
