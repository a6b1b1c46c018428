//! What the program has set that only the real terminal can do: how keys and the mouse are sent, the title, colours.
//!
//! Only the latest value of each is kept. So no flood of changes can queue up, and each can be undone at the end.

use std::collections::BTreeMap;

/// Undoes all but the title, without knowing what was set.
pub const BLIND_RESET: &[u8] =
    b"\x1b[?1;5;9;1000;1002;1003;1004;1005;1006;1015;2004l\x1b>\x1b[>4m\x1b[<u\x1b[0 q\
    \x1b]104\x07\x1b]110\x07\x1b]111\x07\x1b]112\x07";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Setting {
    /// A private mode that is independent of the others, by its number.
    Mode(u16),
    MouseEvents,
    MouseEncoding,
    Keypad,
    ModifyOtherKeys,
    KittyKeys,
    CursorShape,
    Title,
    Colour(usize),
}

impl Setting {
    /// `None` for a private mode that is the emulator's business.
    pub fn of_mode(number: u16) -> Option<Self> {
        match number {
            // Application cursor keys, reverse video, focus reports and bracketed paste.
            1 | 5 | 1004 | 2004 => Some(Self::Mode(number)),
            9 | 1000 | 1002 | 1003 => Some(Self::MouseEvents),
            1005 | 1006 | 1015 => Some(Self::MouseEncoding),
            _ => None,
        }
    }
}

#[derive(Clone, PartialEq, Eq)]
struct Switch {
    on: String,
    off: String,
}

#[derive(Default)]
pub struct Settings {
    wanted: BTreeMap<Setting, Switch>,
    sent: BTreeMap<Setting, Switch>,
}

impl Settings {
    /// `on` makes it so, and `off` undoes that.
    pub fn set(&mut self, setting: Setting, on: impl Into<String>, off: impl Into<String>) {
        self.wanted.insert(setting, Switch { on: on.into(), off: off.into() });
    }

    pub fn unset(&mut self, setting: Setting) {
        self.wanted.remove(&setting);
    }

    pub fn unset_all_but_title(&mut self) {
        self.wanted.retain(|&setting, _| setting == Setting::Title);
    }

    pub fn set_mode(&mut self, setting: Setting, number: u16) {
        self.set(setting, format!("\x1b[?{number}h"), format!("\x1b[?{number}l"));
    }

    pub fn has_mode(&self, setting: Setting, number: u16) -> bool {
        self.wanted.get(&setting).is_some_and(|switch| switch.on == format!("\x1b[?{number}h"))
    }

    /// What brings the terminal up to date.
    pub fn take_changes(&mut self) -> String {
        let outdated = self.sent.iter().filter(|&(setting, switch)| self.wanted.get(setting) != Some(switch));
        let missing = self.wanted.iter().filter(|&(setting, switch)| self.sent.get(setting) != Some(switch));
        let changes: String =
            outdated.map(|(_, old)| &*old.off).chain(missing.map(|(_, new)| &*new.on)).collect();
        if !changes.is_empty() {
            self.sent = self.wanted.clone();
        }
        changes
    }

    /// What puts the terminal back as it was. The next changes set everything again.
    pub fn take_undoing(&mut self) -> String {
        std::mem::take(&mut self.sent).into_values().map(|switch| switch.off).collect()
    }
}
