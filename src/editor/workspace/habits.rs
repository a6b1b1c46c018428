//! A file's habits of layout: from `.editorconfig`, else from its text, else from the settings.

use std::path::Path;

use ec4rs::property::{Charset, EndOfLine, FinalNewline, IndentSize, IndentStyle, TabWidth, TrimTrailingWs};
use ropey::Rope;

use super::indent_unit::IndentUnit;
use super::settings::Settings;
use crate::text::{Encoding, Format, LineEnding};

#[derive(Clone, Debug, Default)]
pub struct Habits {
    unit: Option<IndentUnit>,
    usual_for_name: Option<IndentUnit>,
    tab_width: Option<usize>,
    /// Whether a line that ends with a colon opens a block.
    pub colon_indents: bool,
    pub trims_trailing_blanks: bool,
    pub ends_with_newline: bool,
    /// For a file that does not exist yet.
    pub new_format: Format,
    /// Why `.editorconfig` is not obeyed.
    pub mistake: Option<String>,
}

impl Habits {
    pub fn of(path: Option<&Path>, text: &Rope) -> Self {
        let extension = path.and_then(|path| path.extension()?.to_str()).unwrap_or_default();
        let mut habits = Self {
            unit: IndentUnit::detect(text),
            usual_for_name: match extension {
                "py" | "rs" | "java" | "cs" | "php" | "kt" | "swift" | "zig" => Some(IndentUnit::Spaces(4)),
                "yml" | "yaml" | "json" | "js" | "jsx" | "ts" | "tsx" | "rb" | "html" | "css" => {
                    Some(IndentUnit::Spaces(2))
                }
                _ => None,
            },
            colon_indents: matches!(extension, "py" | "pyi" | "yml" | "yaml" | "nim"),
            ..Self::default()
        };
        match path.map(ec4rs::properties_of) {
            Some(Ok(mut properties)) => {
                properties.use_fallbacks();
                habits.obey(&properties);
            }
            Some(Err(mut error)) => {
                // ec4rs counts a line only once it has been read.
                if let ec4rs::Error::InFile(_, line, ec4rs::ParseError::Io(_)) = &mut error {
                    *line += 1;
                }
                habits.mistake = Some(format!("Not using .editorconfig: {error}"));
            }
            None => {}
        }
        habits
    }

    fn obey(&mut self, properties: &ec4rs::Properties) {
        if let Ok(TabWidth::Value(width @ 1..=16)) = properties.get() {
            self.tab_width = Some(width);
        }
        let size = match properties.get() {
            Ok(IndentSize::Value(size @ 1..=16)) => Some(size),
            _ => None,
        };
        self.unit = match (properties.get().ok(), self.unit) {
            (Some(IndentStyle::Tabs), _) | (None, Some(IndentUnit::Tab)) => Some(IndentUnit::Tab),
            (_, Some(IndentUnit::Spaces(found))) => Some(IndentUnit::Spaces(size.unwrap_or(found))),
            (Some(IndentStyle::Spaces), _) => Some(IndentUnit::Spaces(size.unwrap_or(4))),
            (None, None) => size.map(IndentUnit::Spaces),
        };
        self.trims_trailing_blanks = matches!(properties.get(), Ok(TrimTrailingWs::Value(true)));
        self.ends_with_newline = matches!(properties.get(), Ok(FinalNewline::Value(true)));
        let (label, marked) = match properties.get() {
            Ok(Charset::Latin1) => ("latin1", false),
            Ok(Charset::Utf16Le) => ("utf-16le", true),
            Ok(Charset::Utf16Be) => ("utf-16be", true),
            Ok(Charset::Utf8Bom) => ("utf-8", true),
            _ => ("utf-8", false),
        };
        let ending = match properties.get() {
            Ok(EndOfLine::CrLf) => LineEnding::CrLf,
            Ok(EndOfLine::Cr) => LineEnding::Cr,
            _ => LineEnding::Lf,
        };
        self.new_format =
            Format { encoding: Encoding::from_label(label).unwrap_or_default(), marked, ending };
    }

    pub fn unit(&self, settings: &Settings) -> IndentUnit {
        self.unit.or(settings.indent).or(self.usual_for_name).unwrap_or(IndentUnit::Tab)
    }

    pub fn tab_width(&self, settings: &Settings) -> usize {
        self.tab_width.unwrap_or(settings.tab_width)
    }
}
