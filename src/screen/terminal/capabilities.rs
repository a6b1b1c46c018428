//! What a terminal can be trusted to do.
//!
//! Only ECMA-48 sequences are ever sent, so terminfo is read for which of them work, not for how they are
//! spelled. `TERM` is often a lie (mosh and Apple Terminal both say `xterm`), so whatever such terminals lack
//! stays off until a [`Probe`](crate::screen::Probe) has identified the real one.

use terminfo_lean::locate::locate;
use terminfo_lean::parse::{Terminfo, parse};

use super::palette::ColorDepth;
use crate::screen::picture::width::ClusterWidths;

/// Consoles and hardware terminals, by the start of `TERM`. They may print a query that they do not know.
const UNASKED_FAMILIES: [&str; 5] = ["linux", "dumb", "vt", "cons", "ansi"];

/// The commands and colours a [`Screen`](crate::screen::Screen) may use.
///
/// Start from [`detect`](Self::detect) or a named profile, and change the fields you know better.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Capabilities {
    /// Colours beyond this depth are replaced by the nearest within it.
    pub colors: ColorDepth,
    /// Underlines can have their own colour (SGR 58).
    pub underline_color: bool,
    /// Erasing fills with the current background (`bce`).
    pub background_erase: bool,
    /// Cells can be erased by count (ECH).
    pub erase_chars: bool,
    /// Cells can be inserted and deleted (ICH, DCH).
    pub shift_chars: bool,
    /// The cursor can be sent to a column or a row alone (CHA, VPA).
    pub axis_moves: bool,
    /// The cursor and pen can be saved and restored (DECSC, DECRC).
    pub save_cursor: bool,
    /// Rows may be moved (DECSTBM, IL, DL, LF, RI). Turn it off to keep the scrollback untouched.
    pub move_rows: bool,
    /// The region can be scrolled wherever the cursor is (SU, SD).
    pub scroll_by: bool,
    /// The last character can be repeated (REP).
    pub repeat: bool,
    /// Left and right margins work (DECSLRM), so one pane can scroll beside another.
    pub margins: bool,
    /// The terminal can hold back a frame until it is whole (mode 2026).
    pub synchronized_output: bool,
    /// How the terminal measures a cluster of code points. Pass it on to the frames that you draw.
    pub cluster_widths: ClusterWidths,
    /// A [`Probe`](crate::screen::Probe) may ask the terminal what it is.
    pub queries: bool,
    /// Bold text must keep its exact colour, as it does under ratatui's stock backend.
    pub(crate) bold_keeps_color: bool,
}

impl Capabilities {
    /// The names that [`from_profile`](Self::from_profile) knows.
    pub const PROFILES: &[&str] = &["safe", "xterm", "full"];

    /// Only what every terminal emulator has: cursor moves, erasing, a scroll region, inserting and deleting
    /// lines, and 256 colours.
    pub const fn safe() -> Self {
        Self {
            colors: ColorDepth::Indexed256,
            underline_color: false,
            background_erase: false,
            erase_chars: false,
            shift_chars: false,
            axis_moves: false,
            save_cursor: false,
            move_rows: true,
            scroll_by: false,
            repeat: false,
            margins: false,
            synchronized_output: false,
            cluster_widths: ClusterWidths::Unknown,
            queries: false,
            bold_keeps_color: false,
        }
    }

    /// What ncurses gets from `xterm-256color` in UTF-8: no REP, no margins, no synchronized output.
    pub const fn xterm() -> Self {
        Self {
            background_erase: true,
            erase_chars: true,
            shift_chars: true,
            axis_moves: true,
            save_cursor: true,
            scroll_by: true,
            ..Self::safe()
        }
    }

    /// Everything: [`xterm`](Self::xterm) with REP, margins, synchronized output and 24-bit colour.
    pub const fn full() -> Self {
        Self {
            colors: ColorDepth::Rgb,
            underline_color: true,
            repeat: true,
            margins: true,
            synchronized_output: true,
            ..Self::xterm()
        }
    }

    /// The profile called `safe`, `xterm` or `full`.
    pub fn from_profile(name: &str) -> Option<Self> {
        match name {
            "safe" => Some(Self::safe()),
            "xterm" => Some(Self::xterm()),
            "full" => Some(Self::full()),
            _ => None,
        }
    }

    /// Reads the environment and one terminfo file; the terminal is not asked.
    ///
    /// `UNDULA_TERMINAL` names a profile to use instead (an unknown name means `safe`), and stops queries.
    /// `NO_COLOR` turns colours off, whatever the profile.
    pub fn detect() -> Self {
        Self::from_environment(|name| std::env::var(name).ok())
    }

    /// [`detect`](Self::detect) for another environment, such as that of a client of an SSH server.
    pub fn from_environment(variable: impl Fn(&str) -> Option<String>) -> Self {
        let variable = |name: &str| variable(name).filter(|value| !value.is_empty());
        let mut found = Self::described(&variable);
        if let Some(name) = variable("UNDULA_TERMINAL") {
            found = match Self::from_profile(&name) {
                Some(profile) if name != "safe" => profile,
                _ => Self { colors: found.colors.min(ColorDepth::Indexed256), ..Self::safe() },
            };
        }
        if variable("NO_COLOR").is_some() {
            found.colors = ColorDepth::Monochrome;
        }
        found
    }

    fn described(variable: &impl Fn(&str) -> Option<String>) -> Self {
        let term = variable("TERM").unwrap_or_default();
        let is = |family: &str| term.starts_with(family);
        let entry = read_terminfo(&term);
        let mut found = match entry.as_deref().map(parse) {
            Some(Ok(terminfo)) => Self::from_terminfo(&terminfo),
            _ if is("xterm") => Self::xterm(),
            _ if term.contains("256color") || variable("WT_SESSION").is_some() => Self::safe(),
            _ => Self { colors: ColorDepth::Ansi16, ..Self::safe() },
        };
        let apple = variable("TERM_PROGRAM").is_some_and(|program| program == "Apple_Terminal");
        let gnu_screen = variable("STY").is_some();
        let multiplexed = is("screen") || is("tmux") || gnu_screen || variable("TMUX").is_some();
        // Whether a multiplexer erases in the background depends on its settings, not on its terminfo entry.
        if multiplexed {
            found.background_erase = false;
        }
        // Over SSH, Apple Terminal looks like any other xterm.
        if apple || is("linux") || is("xterm") {
            found.scroll_by = false;
        }
        let direct = variable("COLORTERM").is_some_and(|value| value == "truecolor" || value == "24bit");
        // GNU screen inherits COLORTERM from the terminal outside, but drops 24-bit colours.
        if direct && !gnu_screen && found.colors > ColorDepth::Monochrome {
            found.colors = ColorDepth::Rgb;
        }
        let may_print_queries = apple || term.is_empty() || UNASKED_FAMILIES.into_iter().any(is);
        found.queries = !may_print_queries;
        found
    }

    /// REP and margins are left off: entries claim them for terminals that lack them.
    fn from_terminfo(terminfo: &Terminfo<'_>) -> Self {
        let has = |names: &[&str]| names.iter().all(|name| terminfo.strings.contains_key(name));
        let colors = match terminfo.numbers.get("colors").copied().unwrap_or(0) {
            ..8 => ColorDepth::Monochrome,
            8..16 => ColorDepth::Ansi8,
            16..256 => ColorDepth::Ansi16,
            256 if !terminfo.booleans.contains("Tc") => ColorDepth::Indexed256,
            _ => ColorDepth::Rgb,
        };
        Self {
            colors,
            underline_color: has(&["Setulc"]),
            background_erase: terminfo.booleans.contains("bce"),
            erase_chars: has(&["ech"]),
            shift_chars: has(&["ich", "dch"]),
            axis_moves: has(&["hpa", "vpa"]),
            save_cursor: has(&["sc", "rc"]),
            move_rows: has(&["csr", "il", "dl", "ri"]),
            scroll_by: has(&["indn", "rin"]),
            ..Self::safe()
        }
    }
}

fn read_terminfo(term: &str) -> Option<Vec<u8>> {
    // The name may come from a remote client, and becomes part of a path.
    if term.starts_with('.') || term.contains(['/', '\\']) {
        return None;
    }
    std::fs::read(locate(term).ok()?).ok()
}
