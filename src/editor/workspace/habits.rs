//! A file's habits of layout: from `.editorconfig`, else from its text, else from the settings.

use std::cell::OnceCell;
use std::path::Path;

use ropey::Rope;

use super::indent_unit::IndentUnit;
use super::settings::Settings;
use crate::text::Format;
use crate::text::editorconfig::{EditorConfig, IndentSize, IndentStyle};
use crate::text::indent::{Level, usual_spaces};

/// The size of an indent where `.editorconfig` asks for spaces and nothing says how many.
const USUAL_SPACES: usize = 4;

#[derive(Clone, Debug, Default)]
pub struct Habits {
    config: EditorConfig,
    /// The start of the text as opened. Reading it at once would be a fifth of the work before the first frame.
    sample: Rope,
    detected: OnceCell<Option<IndentUnit>>,
    extension: String,
    pub trims_trailing_blanks: bool,
    pub ends_with_newline: bool,
    /// For a file that does not exist yet.
    pub new_format: Format,
    /// Why `.editorconfig` is not obeyed.
    pub mistake: Option<String>,
}

impl Habits {
    pub fn of(path: Option<&Path>, text: &Rope) -> Self {
        let (config, mistake) = match path.map(EditorConfig::of) {
            Some(Ok(config)) => (config, None),
            Some(Err(cause)) => (EditorConfig::default(), Some(format!("Not using .editorconfig: {cause}"))),
            None => (EditorConfig::default(), None),
        };
        Self {
            sample: IndentUnit::sample_of(text),
            detected: OnceCell::new(),
            extension: path.and_then(|path| path.extension()?.to_str()).unwrap_or_default().into(),
            trims_trailing_blanks: config.trims_trailing_blanks,
            ends_with_newline: config.ends_with_newline,
            new_format: config.new_format,
            config,
            mistake,
        }
    }

    pub fn level(&self, settings: &Settings) -> Level {
        let tab_width = self.tab_width(settings);
        match (self.unit(settings), self.config.indent_size) {
            (IndentUnit::Spaces(columns), _) => Level { columns, tab_width, uses_tabs: false },
            (IndentUnit::Tab, Some(IndentSize::Columns(columns))) => {
                Level { columns, tab_width, uses_tabs: true }
            }
            (IndentUnit::Tab, _) => Level { columns: tab_width, tab_width, uses_tabs: true },
        }
    }

    fn unit(&self, settings: &Settings) -> IndentUnit {
        let size = self.config.indent_size.map(|size| match size {
            IndentSize::Columns(columns) => columns,
            IndentSize::Tab => self.tab_width(settings),
        });
        let detected = *self.detected.get_or_init(|| IndentUnit::detect(&self.sample));
        let unconfigured =
            detected.or(settings.indent).or_else(|| usual_spaces(&self.extension).map(IndentUnit::Spaces));
        let is_sized_by_tab = self.config.indent_size == Some(IndentSize::Tab);
        match (self.config.indent_style, size) {
            (Some(IndentStyle::Tab), _) => IndentUnit::Tab,
            (Some(IndentStyle::Space), Some(size)) => IndentUnit::Spaces(size),
            (Some(IndentStyle::Space), None) => match unconfigured {
                Some(IndentUnit::Spaces(size)) => IndentUnit::Spaces(size),
                _ => IndentUnit::Spaces(self.config.tab_width.unwrap_or(USUAL_SPACES)),
            },
            // A size alone does not turn a file's tabs into spaces.
            (None, Some(_)) if detected == Some(IndentUnit::Tab) => IndentUnit::Tab,
            (None, Some(_)) if is_sized_by_tab && unconfigured.is_none() => IndentUnit::Tab,
            (None, Some(size)) => IndentUnit::Spaces(size),
            (None, None) => unconfigured.unwrap_or(IndentUnit::Tab),
        }
    }

    pub fn tab_width(&self, settings: &Settings) -> usize {
        self.config.tab_width.unwrap_or(settings.tab_width)
    }
}
