//! What a project's `.editorconfig` files ask of one file.

mod glob;
mod pairs;

use std::path::Path;

use super::load::describe;
use super::paths::follow_links;
use super::{Encoding, Format, LineEnding, printable_path};
use pairs::{Cause, Mistake, Pairs};

/// Wider tabs and indents are taken for mistakes, and ignored like any other value that is not understood.
const WIDEST: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndentStyle {
    Tab,
    Space,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndentSize {
    Columns(usize),
    /// As wide as a tab.
    Tab,
}

/// What is `None` or `false` is left to the editor.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct EditorConfig {
    pub indent_style: Option<IndentStyle>,
    pub indent_size: Option<IndentSize>,
    pub tab_width: Option<usize>,
    pub trims_trailing_blanks: bool,
    pub ends_with_newline: bool,
    /// For a file that does not exist yet.
    pub new_format: Format,
}

impl EditorConfig {
    /// The rules for the file at `path`, by its real place. The error names the file, the line and the cause.
    pub fn of(path: &Path) -> Result<Self, String> {
        let Ok(real_path) = follow_links(path) else { return Ok(Self::default()) };
        match pairs::applying_to(&real_path, ".editorconfig") {
            Ok(pairs) => Ok(Self::from_pairs(&pairs)),
            Err(Mistake { file, cause }) => {
                let file = printable_path(&file);
                Err(match cause {
                    Cause::Io(error) => format!("{file}: {}", describe(&error)),
                    Cause::NotUtf8(line) => format!("{file}:{line}: not valid UTF-8"),
                    Cause::InvalidLine(line) => {
                        format!("{file}:{line}: not a section, a key = value pair or a comment")
                    }
                    Cause::LoneCr(line) => format!("{file}:{line}: lines must end with LF or CRLF"),
                })
            }
        }
    }

    /// `unset` needs no case of its own: like any unknown value, it has replaced an earlier one and means nothing.
    fn from_pairs(pairs: &Pairs) -> Self {
        let value = |key: &str| pairs.get(key).map(|value| value.to_lowercase()).unwrap_or_default();
        let columns = |key: &str| value(key).parse().ok().filter(|columns| (1..=WIDEST).contains(columns));
        let charset = value("charset");
        let (label, marked) = match charset.as_str() {
            "latin1" => ("latin1", false),
            "utf-16le" | "utf-16be" => (charset.as_str(), true),
            "utf-8-bom" => ("utf-8", true),
            _ => ("utf-8", false),
        };
        let ending = match value("end_of_line").as_str() {
            "crlf" => LineEnding::CrLf,
            "cr" => LineEnding::Cr,
            _ => LineEnding::Lf,
        };
        Self {
            indent_style: match value("indent_style").as_str() {
                "tab" => Some(IndentStyle::Tab),
                "space" => Some(IndentStyle::Space),
                _ => None,
            },
            // A tab is as wide as an indent unless it is said otherwise, but not the other way round.
            indent_size: match value("indent_size").as_str() {
                "tab" => Some(IndentSize::Tab),
                _ => columns("indent_size").map(IndentSize::Columns),
            },
            tab_width: columns("tab_width").or(columns("indent_size")),
            trims_trailing_blanks: value("trim_trailing_whitespace") == "true",
            ends_with_newline: value("insert_final_newline") == "true",
            new_format: Format { encoding: Encoding::from_label(label).unwrap_or_default(), marked, ending },
        }
    }
}
