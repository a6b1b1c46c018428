//! The terminal's modes: which are set on the way in, and how each is put back on the way out.

const ALTERNATE_SCREEN_ON: &[u8] = b"\x1b[?1049h";
const BRACKETED_PASTE_ON: &[u8] = b"\x1b[?2004h";
const BRACKETED_PASTE_OFF: &[u8] = b"\x1b[?2004l";
/// As installed, xterm and mlterm send Alt+D as `ä`.
const ALT_SENDS_ESCAPE: &[u8] = b"\x1b[?1036h";
const ALT_SETS_HIGH_BIT: &[u8] = b"\x1b[?1036l";
/// Whether Alt sends Esc already, whether kitty's keyboard protocol is known, and the background's colour. They go out
/// before the first frame, which erases whatever a terminal prints for not understanding them. The last ends in BEL,
/// since urxvt cuts the other terminator short in its reply.
const QUESTIONS: &[u8] = b"\x1b[?1036$p\x1b[?u\x1b]11;?\x07";
/// The screen is cleared first: without an alternate screen, the shell's prompt would land in the text.
const ALTERNATE_SCREEN_OFF: &[u8] = b"\x1b[H\x1b[J\x1b[?1049l";
/// Clicks and drags only: reporting every move of the pointer would flood a slow link.
const MOUSE_ON: &[u8] = b"\x1b[?1000h\x1b[?1002h\x1b[?1006h";
const MOUSE_OFF: &[u8] = b"\x1b[?1006l\x1b[?1002l\x1b[?1000l";

/// A way of sending keys that tells more of them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyProtocol {
    /// kitty's, with its flags for unambiguous escapes (1) and for a key's shifted and base characters (4).
    Kitty,
    /// xterm's `modifyOtherKeys`, at level 2.
    Xterm,
}

impl KeyProtocol {
    fn on(self) -> &'static [u8] {
        match self {
            Self::Kitty => b"\x1b[>5u",
            Self::Xterm => b"\x1b[>4;2m",
        }
    }

    fn off(self) -> &'static [u8] {
        match self {
            Self::Kitty => b"\x1b[<u",
            Self::Xterm => b"\x1b[>4m",
        }
    }
}

/// Each method returns the bytes to send.
#[derive(Default)]
pub struct Modes {
    /// terminfo's strings for the mode in which its keys are sent.
    keypad_on: Vec<u8>,
    keypad_off: Vec<u8>,
    pub alt_sent_escape_before: bool,
    protocol: Option<KeyProtocol>,
    /// Only the alternate screen is ours to set.
    is_bare: bool,
    are_set: bool,
    has_mouse: bool,
}

impl Modes {
    pub fn with_keypad(keypad_on: Vec<u8>, keypad_off: Vec<u8>) -> Self {
        Self { keypad_on, keypad_off, ..Self::default() }
    }

    pub fn bare() -> Self {
        Self { is_bare: true, ..Self::default() }
    }

    pub fn are_set(&self) -> bool {
        self.are_set
    }

    /// Also right when the modes are set already, or were reset behind our back.
    pub fn set(&mut self, asks_questions: bool) -> Vec<u8> {
        // kitty's modes are a stack, which must not grow.
        let stale = self.protocol.filter(|_| self.are_set).map_or(&[][..], KeyProtocol::off);
        let questions = if asks_questions { QUESTIONS } else { &[] };
        let protocol = self.protocol.map_or(&[][..], KeyProtocol::on);
        self.are_set = true;
        self.has_mouse = false;
        if self.is_bare {
            return ALTERNATE_SCREEN_ON.to_vec();
        }
        [
            stale,
            ALTERNATE_SCREEN_ON,
            BRACKETED_PASTE_ON,
            questions,
            ALT_SENDS_ESCAPE,
            &self.keypad_on,
            protocol,
        ]
        .concat()
    }

    pub fn reset(&mut self) -> Vec<u8> {
        let bytes = self.undoing(self.protocol.as_slice(), self.has_mouse);
        self.are_set = false;
        self.has_mouse = false;
        bytes
    }

    /// What undoes any state that the modes may come to be in.
    pub fn reset_blindly(&self) -> Vec<u8> {
        self.undoing(&[KeyProtocol::Kitty, KeyProtocol::Xterm], true)
    }

    fn undoing(&self, protocols: &[KeyProtocol], has_mouse: bool) -> Vec<u8> {
        if self.is_bare {
            return ALTERNATE_SCREEN_OFF.to_vec();
        }
        let mut parts: Vec<&[u8]> = protocols.iter().map(|protocol| protocol.off()).collect();
        if has_mouse {
            parts.push(MOUSE_OFF);
        }
        if !self.alt_sent_escape_before {
            parts.push(ALT_SETS_HIGH_BIT);
        }
        parts.extend([&self.keypad_off, BRACKETED_PASTE_OFF, ALTERNATE_SCREEN_OFF]);
        parts.concat()
    }

    pub fn set_mouse(&mut self, wanted: bool) -> &'static [u8] {
        match (std::mem::replace(&mut self.has_mouse, wanted), wanted) {
            (false, true) => MOUSE_ON,
            (true, false) => MOUSE_OFF,
            _ => &[],
        }
    }

    pub fn protocol(&self) -> Option<KeyProtocol> {
        self.protocol
    }

    /// The first protocol that the terminal offers is kept.
    pub fn adopt(&mut self, protocol: KeyProtocol) -> &'static [u8] {
        let is_new = self.protocol.is_none();
        self.protocol.get_or_insert(protocol);
        if is_new && self.are_set { protocol.on() } else { &[] }
    }
}
