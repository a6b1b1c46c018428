//! What was last cut or copied, here or in another program.

use crate::text::{needs_stand_in, raw};

/// How far a paste has got in asking for the system's clipboard.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Inquiry {
    #[default]
    Unasked,
    Asked,
    Answered,
}

#[derive(Default)]
pub struct Clipboard {
    /// One for each cursor that copied.
    pub parts: Vec<String>,
    /// Whole lines, which are pasted above the cursor's line.
    pub is_lines: bool,
    pub inquiry: Inquiry,
    /// What the system's clipboard held when we last wrote or read it.
    system: Option<String>,
    /// The last copy was too large to go there, so what is there may be older.
    is_ahead_of_system: bool,
}

impl Clipboard {
    pub fn text(&self) -> String {
        self.parts.join(if self.is_lines { "" } else { "\n" })
    }

    /// `is_shared` says whether it goes to the system's clipboard too.
    pub fn copy(&mut self, parts: Vec<String>, is_lines: bool, is_shared: bool) {
        self.parts = parts;
        self.is_lines = is_lines;
        self.is_ahead_of_system = !is_shared;
        if is_shared {
            self.system = Some(self.text());
        }
    }

    /// Takes what the system's clipboard holds, unless that is our own copy, of which we know more: its parts, whether
    /// it is whole lines, and its exact bytes. Returns whether it cannot be told which of the two is newer.
    pub fn take_from_system(&mut self, text: String) -> bool {
        let is_known = self.system.as_ref().map(|known| is_same_copy(known, &text));
        let is_unsure = is_known.is_none() && self.is_ahead_of_system;
        if text.is_empty() || is_known == Some(true) {
            return false;
        }
        if !is_unsure {
            self.parts = vec![text.clone()];
            self.is_lines = false;
            self.is_ahead_of_system = false;
        }
        self.system = Some(text);
        is_unsure
    }
}

/// On the way there and back, a copy may get other line endings, and lose what is not text.
fn is_same_copy(ours: &str, theirs: &str) -> bool {
    let is_fragile = |c: char| !matches!(c, '\n' | '\r' | '\t') && (needs_stand_in(c) || raw::is_spelling(c));
    if ours.contains(is_fragile) {
        return ours.chars().filter(char::is_ascii_graphic).eq(theirs.chars().filter(char::is_ascii_graphic));
    }
    let plain = |text: &str| text.replace("\r\n", "\n").replace('\r', "\n");
    plain(ours).trim_end_matches('\n') == plain(theirs).trim_end_matches('\n')
}
