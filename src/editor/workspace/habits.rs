//! A file's habits of layout: from `.editorconfig`, else from its text, else from the settings.

use std::path::Path;

use ec4rs::property::{Charset, EndOfLine, FinalNewline, IndentSize, IndentStyle, TabWidth, TrimTrailingWs};
use ropey::Rope;

use super::settings::Settings;
use crate::text::{Encoding, Format, LineEnding, RopeExt};

/// One level of indentation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Tab,
    Spaces(usize),
}

impl Unit {
    pub fn text(self) -> String {
        match self {
            Self::Tab => "\t".into(),
            Self::Spaces(count) => " ".repeat(count),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Habits {
    unit: Option<Unit>,
    usual_for_name: Option<Unit>,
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
            unit: detect(text),
            usual_for_name: match extension {
                "py" | "rs" | "java" | "cs" | "php" | "kt" | "swift" | "zig" => Some(Unit::Spaces(4)),
                "yml" | "yaml" | "json" | "js" | "jsx" | "ts" | "tsx" | "rb" | "html" | "css" => {
                    Some(Unit::Spaces(2))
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
            (Some(IndentStyle::Tabs), _) | (None, Some(Unit::Tab)) => Some(Unit::Tab),
            (_, Some(Unit::Spaces(found))) => Some(Unit::Spaces(size.unwrap_or(found))),
            (Some(IndentStyle::Spaces), _) => Some(Unit::Spaces(size.unwrap_or(4))),
            (None, None) => size.map(Unit::Spaces),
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

    pub fn unit(&self, settings: &Settings) -> Unit {
        self.unit.or(settings.indent).or(self.usual_for_name).unwrap_or(Unit::Tab)
    }

    pub fn tab_width(&self, settings: &Settings) -> usize {
        self.tab_width.unwrap_or(settings.tab_width)
    }
}

/// The commonest step by which a line is indented further than the one before.
fn detect(text: &Rope) -> Option<Unit> {
    let sample = text.piece(0..text.floor_char(32 << 10));
    let (mut steps, mut tab_steps, mut previous) = ([0; 9], 0, 0);
    for line in sample.lines() {
        let content = line.trim_start_matches([' ', '\t']);
        // The stars of a block comment are indented by one space in any style.
        if content.is_empty() || content.starts_with('*') {
            continue;
        }
        let depth = line.len() - content.len();
        if line.starts_with('\t') {
            tab_steps += usize::from(depth > previous);
        } else if let Some(count) = steps.get_mut(depth.saturating_sub(previous)) {
            *count += 1;
        }
        previous = depth;
    }
    let (size, count) = steps.into_iter().enumerate().skip(2).rev().max_by_key(|&(_, count)| count)?;
    (count + tab_steps > 0).then_some(if tab_steps >= count { Unit::Tab } else { Unit::Spaces(size) })
}
