//! The colours, read from `assets/themes`.

use crate::screen::{Attributes, Color, Style};

const THEMES: [(&str, &str); 3] = [
    ("terminal", include_str!("../../../assets/themes/terminal.toml")),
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
    pub fn named(name: &str) -> Self {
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
}
