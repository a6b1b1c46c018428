//! The settings. One table serves `--set`, the settings file, the palette and the help.

use std::ops::RangeInclusive;

use super::indent_unit::IndentUnit;
use crate::screen::WindowPolicy;
use crate::text::ByteSize;

/// The first is the default.
const THEMES: [&str; 3] = ["terminal", "dark", "light"];

/// What the change marks compare a document with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MarksBase {
    Save,
    Commit,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub syntax: bool,
    pub line_numbers: bool,
    /// `None` wraps prose and not code.
    pub wrap: Option<bool>,
    pub auto_indent: bool,
    pub scroll_margin: usize,
    pub window: WindowPolicy,
    pub theme: &'static str,
    pub tab_width: usize,
    /// For files that show no indentation of their own; `None` goes by the file's name.
    pub indent: Option<IndentUnit>,
    pub mouse: bool,
    pub system_clipboard: bool,
    pub max_file_size: ByteSize,
    /// Output is held to what the link can carry.
    pub pacing: bool,
    pub marks: MarksBase,
    /// `None` closes only in the languages whose strings and comments are known well.
    pub auto_close: Option<bool>,
    pub whitespace: bool,
    pub remember_place: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            syntax: true,
            line_numbers: true,
            wrap: None,
            auto_indent: true,
            scroll_margin: 3,
            window: WindowPolicy::Optimal,
            theme: THEMES[0],
            tab_width: 4,
            indent: None,
            mouse: true,
            system_clipboard: true,
            max_file_size: ByteSize(2 << 30),
            pacing: true,
            marks: MarksBase::Save,
            auto_close: None,
            whitespace: false,
            remember_place: true,
        }
    }
}

pub struct Setting {
    pub key: &'static str,
    pub values: &'static str,
    pub purpose: &'static str,
    store: fn(&mut Settings, &str) -> Option<()>,
}

const SWITCH: &str = "true or false";
const AUTO_SWITCH: &str = "auto, true or false";

pub const SETTINGS: [Setting; 17] = [
    Setting {
        key: "syntax",
        values: SWITCH,
        purpose: "colour the text and mark matching brackets",
        store: |settings, value| value.parse().ok().map(|on| settings.syntax = on),
    },
    Setting {
        key: "line-numbers",
        values: SWITCH,
        purpose: "show line numbers and change marks",
        store: |settings, value| value.parse().ok().map(|on| settings.line_numbers = on),
    },
    Setting {
        key: "wrap",
        values: AUTO_SWITCH,
        purpose: "fold long lines instead of scrolling sideways; auto folds prose",
        store: |settings, value| auto_switch(value).map(|on| settings.wrap = on),
    },
    Setting {
        key: "auto-indent",
        values: SWITCH,
        purpose: "indent a new line like the one before",
        store: |settings, value| value.parse().ok().map(|on| settings.auto_indent = on),
    },
    Setting {
        key: "scroll-margin",
        values: "a number from 0 to 9999",
        purpose: "rows kept in view above and below the cursor",
        store: |settings, value| number(value, 0..=9999).map(|rows| settings.scroll_margin = rows),
    },
    Setting {
        key: "window",
        values: "optimal, steady or center",
        purpose: "how the window follows the cursor",
        store: |settings, value| {
            use WindowPolicy::{Center, Optimal, Steady};
            one_of(value, [("optimal", Optimal), ("steady", Steady), ("center", Center)])
                .map(|p| settings.window = p)
        },
    },
    Setting {
        key: "theme",
        values: "terminal, dark or light",
        purpose: "the colours",
        store: |settings, value| one_of(value, THEMES.map(|name| (name, name))).map(|n| settings.theme = n),
    },
    Setting {
        key: "tab-width",
        values: "a number from 1 to 16",
        purpose: "columns between tab stops",
        store: |settings, value| number(value, 1..=16).map(|columns| settings.tab_width = columns),
    },
    Setting {
        key: "indent",
        values: "auto, tabs or a number of spaces from 1 to 16",
        purpose: "indentation for files that have none yet",
        store: |settings, value| {
            let named = one_of(value, [("auto", None), ("tabs", Some(IndentUnit::Tab))]);
            named
                .or_else(|| number(value, 1..=16).map(|n| Some(IndentUnit::Spaces(n))))
                .map(|unit| settings.indent = unit)
        },
    },
    Setting {
        key: "mouse",
        values: SWITCH,
        purpose: "take clicks, drags and the wheel",
        store: |settings, value| value.parse().ok().map(|on| settings.mouse = on),
    },
    Setting {
        key: "clipboard",
        values: "system or internal",
        purpose: "whether copy and paste use the system clipboard",
        store: |settings, value| {
            one_of(value, [("system", true), ("internal", false)]).map(|on| settings.system_clipboard = on)
        },
    },
    Setting {
        key: "max-file-size",
        values: "a size such as 1000000, 500MB or 4GiB",
        purpose: "larger files are refused",
        store: |settings, value| value.parse().ok().map(|size| settings.max_file_size = size),
    },
    Setting {
        key: "pacing",
        values: SWITCH,
        purpose: "measure the link, and send no faster than it carries",
        store: |settings, value| value.parse().ok().map(|on| settings.pacing = on),
    },
    Setting {
        key: "marks",
        values: "save or commit",
        purpose: "mark the changes since the last save, or since git's last commit",
        store: |settings, value| {
            one_of(value, [("save", MarksBase::Save), ("commit", MarksBase::Commit)])
                .map(|base| settings.marks = base)
        },
    },
    Setting {
        key: "auto-close",
        values: AUTO_SWITCH,
        purpose: "close brackets and quotes; auto does so in code",
        store: |settings, value| auto_switch(value).map(|on| settings.auto_close = on),
    },
    Setting {
        key: "whitespace",
        values: SWITCH,
        purpose: "show spaces and tabs",
        store: |settings, value| value.parse().ok().map(|on| settings.whitespace = on),
    },
    Setting {
        key: "remember-place",
        values: SWITCH,
        purpose: "open a file where the cursor last was",
        store: |settings, value| value.parse().ok().map(|on| settings.remember_place = on),
    },
];

fn number(value: &str, allowed: RangeInclusive<usize>) -> Option<usize> {
    value.parse().ok().filter(|number| allowed.contains(number))
}

fn auto_switch(value: &str) -> Option<Option<bool>> {
    one_of(value, [("auto", None), ("true", Some(true)), ("false", Some(false))])
}

fn one_of<T, const N: usize>(value: &str, choices: [(&str, T); N]) -> Option<T> {
    choices.into_iter().find(|(name, _)| *name == value).map(|(_, choice)| choice)
}

impl Settings {
    /// The error lists what would have been valid.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        let setting = SETTINGS.iter().find(|setting| setting.key == key).ok_or_else(|| {
            format!(
                "unknown setting '{key}'; the settings are {}",
                SETTINGS.map(|setting| setting.key).join(", ")
            )
        })?;
        (setting.store)(self, value.trim())
            .ok_or_else(|| format!("'{value}' is no value for {key}; use {}", setting.values))
    }
}
