//! The terminal's replies that bear on keys, the theme and the clipboard. Those that bear on drawing are the `Probe`'s.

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
    Background {
        is_light: bool,
    },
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
    } else if let Some(colour) = text.strip_prefix("]11;") {
        Some(Reply::Background { is_light: is_light(colour)? })
    } else {
        let (_selection, encoded) = between("]52;", "\x07").or(between("]52;", "\x1b\\"))?.split_once(';')?;
        let decoded = data_encoding::BASE64_NOPAD.decode(encoded.trim_end_matches('=').as_bytes());
        Some(Reply::Clipboard(decoded.unwrap_or_default()))
    }
}

/// Reads X11's `rgb:RRRR/GGGG/BBBB`, in which each part has one to four digits.
fn is_light(colour: &str) -> Option<bool> {
    // How much red, green and blue each add to the brightness (ITU-R BT.709).
    const WEIGHTS: [f64; 3] = [0.2126, 0.7152, 0.0722];
    let parts = colour.strip_prefix("rgb:").or(colour.strip_prefix("rgba:"))?;
    let mut parts = parts.split(|c: char| !c.is_ascii_hexdigit());
    let mut brightness = 0.0;
    for weight in WEIGHTS {
        let digits = parts.next().filter(|digits| digits.len() <= 4)?;
        let full = (1 << (4 * digits.len())) - 1;
        brightness += weight * f64::from(u16::from_str_radix(digits, 16).ok()?) / f64::from(full);
    }
    Some(brightness > 0.5)
}

/// Whether `COLORFGBG`, which some terminals set, names white as the background.
pub fn environment_says_light() -> bool {
    std::env::var("COLORFGBG").is_ok_and(|colours| matches!(colours.rsplit(';').next(), Some("7" | "15")))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_background_is_read_in_any_precision() {
        let background = |colour: &str| parse(format!("\x1b]11;{colour}\x07").as_bytes());
        for light in ["rgb:ffff/ffff/ffff", "rgb:fd/f6/e3", "rgba:e/e/e/0"] {
            assert_eq!(background(light), Some(Reply::Background { is_light: true }));
        }
        assert_eq!(background("rgb:0000/2b2b/ffff"), Some(Reply::Background { is_light: false }));
        assert_eq!([background("rgb:ff/ff"), background("rgb://"), background("?")], [None, None, None]);
    }
}
