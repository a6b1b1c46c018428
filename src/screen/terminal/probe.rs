//! Asks the terminal what it is, without ever waiting for it.
//!
//! There are two rounds, because Apple Terminal prints part of a mode query: modes are asked about only once
//! the terminal is known to be something else. Each round ends with a primary device attributes request, which
//! every terminal answers, so silence on the other questions is told apart from a slow link.

use super::capabilities::Capabilities;
use super::palette::ColorDepth;
use crate::screen::picture::width::ClusterWidths;

/// XTVERSION, secondary device attributes, primary device attributes.
const ASK_IDENTITY: &[u8] = b"\x1b[>q\x1b[>c\x1b[c";
/// DECRQM for left and right margins, synchronized output and whole clusters, then primary device attributes.
const ASK_MODES: &[u8] = b"\x1b[?69$p\x1b[?2026$p\x1b[?2027$p\x1b[c";

/// Terminals, by the start of their XTVERSION reply, that have REP, SU, SD and 24-bit colour.
const MODERN: &[&str] = &[
    "xterm", "kitty", "foot", "wezterm", "ghostty", "iterm2", "tmux", "vte", "konsole", "contour", "mintty",
];
/// Those of them that colour underlines.
const COLORED_UNDERLINES: &[&str] =
    &["kitty", "foot", "wezterm", "ghostty", "tmux", "vte", "contour", "mintty"];
/// Terminals whose margins are not trusted, whatever they answer.
const BAD_MARGINS: &[&str] = &["wezterm"];
/// Terminals that draw an emoji sequence as one picture, though they may not know mode 2027.
const JOINED_EMOJI: &[&str] = &["kitty", "iterm2", "konsole", "mintty", "tmux"];
/// The secondary device attributes of Apple Terminal, mosh and GNU screen.
const LIMITED: &[&str] = &["1;95;0", "1;10;0", "83;"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum ProbeStage {
    AskIdentity,
    AwaitIdentity,
    AskModes,
    AwaitModes,
    Done,
}

/// Raises [`Capabilities`] from the terminal's answers. It does no I/O of its own.
///
/// After the first paint, send whatever [`take_query`](Self::take_query) returns. Offer each escape sequence
/// that arrives to [`feed`](Self::feed); when it was a reply, pass [`capabilities`](Self::capabilities) to
/// [`Screen::set_capabilities`](crate::screen::Screen::set_capabilities) and look for another query.
///
/// ```
/// use undula::screen::{Capabilities, Probe};
///
/// let mut capabilities = Capabilities::xterm();
/// capabilities.queries = true;
/// let mut probe = Probe::new(&capabilities);
/// let _send_after_the_first_paint = probe.take_query();
/// for sequence_from_input in ["\x1bP>|XTerm(390)\x1b\\", "\x1b[?64;1c"] {
///     assert!(probe.feed(sequence_from_input.as_bytes()));
/// }
/// assert!(probe.capabilities().repeat);
/// assert!(probe.take_query().is_some()); // The second round asks about modes.
/// ```
#[derive(Clone, Debug)]
pub struct Probe {
    capabilities: Capabilities,
    stage: ProbeStage,
    /// The XTVERSION reply in lower case, or nothing.
    name: String,
    takes_mode_queries: bool,
}

impl Probe {
    /// A probe that starts from `capabilities`. It asks nothing unless they allow [queries](Capabilities::queries).
    pub fn new(capabilities: &Capabilities) -> Self {
        let stage = if capabilities.queries { ProbeStage::AskIdentity } else { ProbeStage::Done };
        Self { capabilities: capabilities.clone(), stage, name: String::new(), takes_mode_queries: false }
    }

    /// The bytes to send to the terminal next, if there are any.
    pub fn take_query(&mut self) -> Option<Vec<u8>> {
        let (query, next) = match self.stage {
            ProbeStage::AskIdentity => (ASK_IDENTITY, ProbeStage::AwaitIdentity),
            ProbeStage::AskModes => (ASK_MODES, ProbeStage::AwaitModes),
            _ => return None,
        };
        self.stage = next;
        Some(query.to_vec())
    }

    /// Takes one whole CSI or DCS sequence from the input. Returns whether it was a reply rather than a key.
    pub fn feed(&mut self, sequence: &[u8]) -> bool {
        let text = String::from_utf8_lossy(sequence);
        let between = |start: &str, end: &str| text.strip_prefix(start)?.strip_suffix(end);
        if let Some(name) = text.strip_prefix("\x1bP>|") {
            self.on_name(name);
        } else if let Some(model) = between("\x1b[>", "c") {
            self.on_model(model);
        } else if let Some(mode) = between("\x1b[?", "$y") {
            self.on_mode(mode);
        } else if between("\x1b[?", "c").is_some() {
            self.stage = match self.stage {
                ProbeStage::AwaitIdentity if self.takes_mode_queries => ProbeStage::AskModes,
                ProbeStage::AwaitIdentity | ProbeStage::AwaitModes => ProbeStage::Done,
                other => other,
            };
        } else {
            return false;
        }
        true
    }

    /// What is known so far.
    pub fn capabilities(&self) -> Capabilities {
        self.capabilities.clone()
    }

    /// Whether a reply is still due. Read it before leaving raw mode, or it lands in the shell; but set a time
    /// limit, since the other end may not be a terminal that answers.
    pub fn is_waiting(&self) -> bool {
        matches!(self.stage, ProbeStage::AwaitIdentity | ProbeStage::AwaitModes)
    }

    fn is_one_of(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.name.starts_with(name))
    }

    fn on_name(&mut self, name: &str) {
        if self.stage != ProbeStage::AwaitIdentity {
            return;
        }
        self.name = name.to_ascii_lowercase();
        self.takes_mode_queries = true;
        self.capabilities.underline_color |= self.is_one_of(COLORED_UNDERLINES);
        self.capabilities.background_erase &= !self.is_one_of(&["tmux"]);
        if self.is_one_of(MODERN) {
            let found = &mut self.capabilities;
            found.repeat = true;
            found.scroll_by = true;
            found.erase_chars = true;
            found.shift_chars = true;
            found.axis_moves = true;
            // A smaller depth was asked for, by NO_COLOR or by the choice of TERM.
            if found.colors == ColorDepth::Indexed256 {
                found.colors = ColorDepth::Rgb;
            }
        }
    }

    fn on_model(&mut self, model: &str) {
        if self.stage == ProbeStage::AwaitIdentity && self.name.is_empty() {
            // GNU screen passes for an xterm if TERM says so.
            self.capabilities.background_erase &= !model.starts_with("83;");
            // A terminal that takes the request for the primary one answers with fewer numbers.
            let is_secondary = model.split(';').count() == 3;
            let is_limited = LIMITED.iter().any(|limited| model.starts_with(limited));
            self.takes_mode_queries = is_secondary && !is_limited;
        }
    }

    fn on_mode(&mut self, report: &str) {
        if self.stage != ProbeStage::AwaitModes {
            return;
        }
        // The state is 0 for unknown, 1 for set, 2 for reset, 3 for always set and 4 for never set.
        let Some((mode, state)) = report.split_once(';') else { return };
        let is_switchable = matches!(state, "1" | "2");
        match mode {
            "69" if is_switchable && !self.is_one_of(BAD_MARGINS) => {
                self.capabilities.margins = true;
                // Margins came with the VT420, which has SU and SD.
                self.capabilities.scroll_by = true;
            }
            "2026" if is_switchable => self.capabilities.synchronized_output = true,
            "2027" if matches!(state, "1" | "3") => self.capabilities.cluster_widths = ClusterWidths::Whole,
            "2027" if !self.is_one_of(JOINED_EMOJI) => {
                self.capabilities.cluster_widths = ClusterWidths::Summed
            }
            _ => {}
        }
    }
}
