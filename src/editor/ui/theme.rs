//! The colours, read from `assets/themes`.

use crate::screen::{Attributes, Color, Style};

const THEMES: [(&str, &str); 4] = [
    ("terminal", include_str!("../../../assets/themes/terminal.toml")),
    ("terminal-light", include_str!("../../../assets/themes/terminal-light.toml")),
    ("dark", include_str!("../../../assets/themes/dark.toml")),
    ("light", include_str!("../../../assets/themes/light.toml")),
];

#[derive(Clone, Debug, Default)]
pub struct Theme {
    pub text: Style,
    /// Line numbers, dividers and other things that should recede.
    pub faint: Style,
    pub status: Style,
    pub inactive_status: Style,
    pub selection: Style,
    pub found: Style,
    pub bracket: Style,
    pub stand_in: Style,
    pub accent: Style,
    pub error: Style,
    pub added: Style,
    pub changed: Style,
    pub removed: Style,
    /// For the names that one copy has in place of another's.
    pub names: Vec<Style>,
    /// Styles by scope, such as `keyword.control`.
    pub syntax: Vec<(String, Style)>,
}

impl Theme {
    /// No one set of colours can be read on both a dark and a light terminal, so the default theme has two.
    pub fn named(name: &str, has_light_background: bool) -> Self {
        let name = if name == "terminal" && has_light_background { "terminal-light" } else { name };
        let built_in = THEMES.iter().find(|&&(known, _)| known == name);
        built_in.and_then(|(_, source)| Self::parse(source)).unwrap_or_default()
    }

    fn parse(source: &str) -> Option<Self> {
        let table: toml::Table = source.parse().ok()?;
        let text = style(table.get("text")?.as_str()?)?;
        let part = |name: &str| style(table.get(name)?.as_str()?);
        let rules = table.get("syntax")?.as_table()?.iter();
        Some(Self {
            text,
            faint: over(text, part("faint")?),
            status: over(text, part("status")?),
            inactive_status: over(text, part("inactive-status")?),
            selection: part("selection")?,
            found: part("found")?,
            bracket: part("bracket")?,
            stand_in: part("stand-in")?,
            accent: over(text, part("accent")?),
            error: over(text, part("error")?),
            added: over(text, part("added")?),
            changed: over(text, part("changed")?),
            removed: over(text, part("removed")?),
            names: table
                .get("names")?
                .as_array()?
                .iter()
                .map(|name| style(name.as_str()?))
                .collect::<Option<_>>()?,
            syntax: rules
                .map(|(scope, value)| Some((scope.clone(), style(value.as_str()?)?)))
                .collect::<Option<_>>()?,
        })
    }
}

/// `top` laid over `base`. Reverse video covers what is under it, or a selection would be a patchwork.
pub fn over(base: Style, top: Style) -> Style {
    if top.attributes.contains(Attributes::REVERSE) {
        return top;
    }
    let colour = |base, top| if top == Color::Default { base } else { top };
    base.fg(colour(base.foreground, top.foreground))
        .bg(colour(base.background, top.background))
        .with(top.attributes)
}

/// Reads words such as `bold red on 235`.
fn style(words: &str) -> Option<Style> {
    let mut style = Style::new();
    let mut words = words.split_whitespace();
    while let Some(word) = words.next() {
        style = match word {
            "bold" => style.with(Attributes::BOLD),
            "dim" => style.with(Attributes::DIM),
            "italic" => style.with(Attributes::ITALIC),
            "underline" => style.with(Attributes::UNDERLINE),
            "reverse" => style.with(Attributes::REVERSE),
            "on" => style.bg(colour(words.next()?)?),
            _ => style.fg(colour(word)?),
        };
    }
    Some(style)
}

fn colour(word: &str) -> Option<Color> {
    const PALETTE: [&str; 8] = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
    let named = PALETTE.iter().position(|&name| name == word).map(|index| index as u8);
    named.or_else(|| word.parse().ok()).map(Color::Indexed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_theme_is_complete() {
        for (name, source) in THEMES {
            assert!(Theme::parse(source).is_some_and(|theme| theme.syntax.len() > 10), "{name}");
        }
    }

    type Rgb = [u8; 3];

    /// The first sixteen colours as each terminal comes.
    const XTERM: [u32; 16] = [
        0, 0xcd0000, 0xcd00, 0xcdcd00, 0xee, 0xcd00cd, 0xcdcd, 0xe5e5e5, 0x7f7f7f, 0xff0000, 0xff00,
        0xffff00, 0x5c5cff, 0xff00ff, 0xffff, 0xffffff,
    ];
    const PUTTY: [u32; 16] = [
        0, 0xbb0000, 0xbb00, 0xbbbb00, 0xbb, 0xbb00bb, 0xbbbb, 0xbbbbbb, 0x555555, 0xff5555, 0x55ff55,
        0xffff55, 0x5555ff, 0xff55ff, 0x55ffff, 0xffffff,
    ];

    fn rgb(index: u8, palette: &[u32; 16]) -> Rgb {
        let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
        match index {
            0..16 => [16, 8, 0].map(|shift| (palette[usize::from(index)] >> shift) as u8),
            16..232 => [36, 6, 1].map(|place| level((index - 16) / place % 6)),
            _ => [8 + 10 * (index - 232); 3],
        }
    }

    /// As WCAG 2 defines it.
    fn contrast(colours: [Rgb; 2]) -> f64 {
        let linear = |channel: u8| match f64::from(channel) / 255.0 {
            dark if dark <= 0.04045 => dark / 12.92,
            other => ((other + 0.055) / 1.055).powf(2.4),
        };
        let [a, b] =
            colours.map(|[r, g, b]| 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b) + 0.05);
        a.max(b) / a.min(b)
    }

    #[test]
    fn all_text_can_be_read_against_what_is_behind_it() {
        // Each terminal with the palette entries of its own text and background.
        let terminals = [(XTERM, 7, 0), (XTERM, 0, 15), (PUTTY, 7, 0)];
        for (palette, text, background) in terminals {
            for name in ["terminal", "dark", "light"] {
                let theme = Theme::named(name, background == 15);
                let mut styles = vec![theme.text, theme.faint, theme.stand_in, theme.accent, theme.error];
                styles.extend([
                    theme.added,
                    theme.changed,
                    theme.removed,
                    theme.status,
                    theme.inactive_status,
                ]);
                styles.extend(theme.names.iter().chain(theme.syntax.iter().map(|(_, style)| style)));
                for (style, top) in styles
                    .iter()
                    .flat_map(|&style| [Style::new(), theme.selection, theme.found].map(|top| (style, top)))
                {
                    let style = over(over(theme.text, style), top);
                    let colour = |colour, default| {
                        rgb(if let Color::Indexed(index) = colour { index } else { default }, &palette)
                    };
                    let mut ink = colour(style.foreground, text);
                    if style.attributes.contains(Attributes::DIM) {
                        // Both terminals dim a colour to two thirds.
                        ink = ink.map(|channel| channel / 3 * 2);
                    }
                    let ratio = contrast([ink, colour(style.background, background)]);
                    assert!(ratio >= 4.5, "{name} on {background}: {style:?} has {ratio:.2}");
                }
            }
        }
    }
}
