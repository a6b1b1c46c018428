//! The terminal's replies that bear on keys and the clipboard. Those that bear on drawing are the `Probe`'s.

/// Terminals that behave in a way of their own, where keys or the clipboard are concerned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Make {
    #[default]
    Other,
    Xterm,
    Tmux,
    GnuScreen,
    Putty,
    /// kitty and Ghostty ask the user before they give out the clipboard.
    AsksBeforePasting,
    LinuxConsole,
}

impl Make {
    /// What the environment shows. Over SSH it shows little, and the terminal's replies then tell more.
    pub fn from_environment(term: &str) -> Self {
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        if is_set("TMUX") {
            Self::Tmux
        } else if is_set("STY") {
            Self::GnuScreen
        } else if term.starts_with("linux") {
            Self::LinuxConsole
        } else {
            Self::Other
        }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Reply {
    Make(Make),
    KnowsKittyKeys,
    AltSendsEscape,
    /// Empty if the terminal or its user refused.
    Clipboard(Vec<u8>),
}

pub fn parse(sequence: &[u8]) -> Option<Reply> {
    let text = str::from_utf8(sequence).ok()?.strip_prefix('\x1b')?;
    let between = |start: &str, end: &str| text.strip_prefix(start)?.strip_suffix(end);
    if let Some(name) = between("P>|", "\x1b\\") {
        by_name(&name.to_ascii_lowercase()).map(Reply::Make)
    } else if let Some(model) = between("[>", "c") {
        by_model(model).map(Reply::Make)
    } else if between("[?", "u").is_some() {
        Some(Reply::KnowsKittyKeys)
    } else if let Some("1" | "3") = between("[?1036;", "$y") {
        Some(Reply::AltSendsEscape)
    } else {
        let (_selection, encoded) = between("]52;", "\x07").or(between("]52;", "\x1b\\"))?.split_once(';')?;
        let decoded = data_encoding::BASE64_NOPAD.decode(encoded.trim_end_matches('=').as_bytes());
        Some(Reply::Clipboard(decoded.unwrap_or_default()))
    }
}

/// By the reply to XTVERSION.
fn by_name(name: &str) -> Option<Make> {
    let makes = [
        // With its bracket, unlike xterm.js.
        ("xterm(", Make::Xterm),
        ("tmux", Make::Tmux),
        ("kitty", Make::AsksBeforePasting),
        ("ghostty", Make::AsksBeforePasting),
    ];
    makes.into_iter().find(|(start, _)| name.starts_with(start)).map(|(_, make)| make)
}

/// By the secondary device attributes.
fn by_model(model: &str) -> Option<Make> {
    match model {
        "0;136;0" => Some(Make::Putty),
        _ if model.starts_with("83;") => Some(Make::GnuScreen),
        _ => None,
    }
}
