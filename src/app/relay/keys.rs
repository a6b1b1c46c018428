//! The program is told that its terminal is an xterm. On the others, a few keys are given xterm's form.

/// What tmux, GNU screen, rxvt, PuTTY and the Linux console send, and what xterm sends for the same key.
const KEYS: [(&str, &str); 17] = [
    ("[1~", "[H"),
    ("[7~", "[H"),
    ("[4~", "[F"),
    ("[8~", "[F"),
    ("[11~", "OP"),
    ("[12~", "OQ"),
    ("[13~", "OR"),
    ("[14~", "OS"),
    ("[[A", "OP"),
    ("[[B", "OQ"),
    ("[[C", "OR"),
    ("[[D", "OS"),
    ("[[E", "[15~"),
    ("Oa", "[1;5A"),
    ("Ob", "[1;5B"),
    ("Oc", "[1;5C"),
    ("Od", "[1;5D"),
];

pub struct KeyTranslator {
    is_xterm: bool,
    is_in_paste: bool,
}

impl KeyTranslator {
    pub fn new() -> Self {
        Self {
            is_xterm: std::env::var("TERM").is_ok_and(|term| term.starts_with("xterm")),
            is_in_paste: false,
        }
    }

    /// `piece` is one escape sequence, or a run of other bytes.
    pub fn translate(&mut self, piece: &[u8], has_application_cursor: bool) -> Vec<u8> {
        let Some(key) = piece.strip_prefix(b"\x1b").filter(|_| !self.is_xterm) else { return piece.to_vec() };
        self.is_in_paste = key == b"[200~" || self.is_in_paste && key != b"[201~";
        match KEYS.iter().find(|(other, _)| other.as_bytes() == key && !self.is_in_paste) {
            Some((_, "[H")) if has_application_cursor => b"\x1bOH".to_vec(),
            Some((_, "[F")) if has_application_cursor => b"\x1bOF".to_vec(),
            Some((_, xterm)) => format!("\x1b{xterm}").into_bytes(),
            None => piece.to_vec(),
        }
    }
}
