//! The settings file, and the folders that undula keeps things in.

use std::path::PathBuf;

use toml::de::{DeTable, DeValue};

use crate::editor::{Keymap, Settings};
use crate::platform;
use crate::text::{self, load, printable_path};

/// A file without a `version` key is of version 1.
const VERSION: &str = "1";

fn own_folder(variable: &str, default: fn() -> Option<PathBuf>) -> Option<PathBuf> {
    // The XDG specification says to ignore relative paths.
    let given = std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    Some(given.or_else(default)?.join("undula"))
}

pub fn recovery_folder() -> Option<PathBuf> {
    Some(own_folder("XDG_STATE_HOME", platform::default_state_home)?.join("recovery"))
}

pub fn places_file() -> Option<PathBuf> {
    Some(own_folder("XDG_STATE_HOME", platform::default_state_home)?.join("places"))
}

#[derive(Default)]
pub struct Config {
    pub settings: Settings,
    pub keymap: Keymap,
    /// What is wrong in the file. All the rest of it holds.
    pub mistakes: Vec<String>,
}

impl Config {
    /// Reads the file, then the `KEY=VALUE`s of the command line. Only a mistake in those is an error.
    pub fn load(overrides: &[String]) -> Result<Self, String> {
        let mut config = Self::default();
        if let Some(path) =
            own_folder("XDG_CONFIG_HOME", platform::default_config_home).map(|f| f.join("config.toml"))
        {
            let name = printable_path(&path);
            match load::open(&path, text::ByteSize(1 << 20)).and_then(|_| Ok(std::fs::read(&path)?)) {
                Ok(bytes) => config.read(&text::decode(&bytes), &name),
                Err(error) if error.is_missing() => {}
                Err(error) => config.mistakes.push(format!("Cannot read {name}: {error}")),
            }
        }
        for assignment in overrides {
            let (key, value) = assignment.split_once('=').unwrap_or((assignment, ""));
            config.settings.set(key.trim(), value)?;
        }
        Ok(config)
    }

    fn read(&mut self, source: &str, name: &str) {
        let (table, errors) = DeTable::parse_recoverable(source);
        let mut mistakes: Vec<_> =
            errors.iter().map(|e| (e.span().map_or(0, |span| span.start), e.message().to_owned())).collect();
        for (key, value) in table.get_ref() {
            match (key.get_ref().as_ref(), value.get_ref()) {
                ("keys", DeValue::Table(bindings)) => {
                    mistakes.extend(bindings.iter().filter_map(|(key, command)| {
                        Some((
                            key.span().start,
                            self.keymap.bind(key.get_ref(), &plain(command.get_ref())).err()?,
                        ))
                    }))
                }
                ("version", version) if plain(version) == VERSION => {}
                ("version", _) => mistakes.push((
                    key.span().start,
                    format!("this undula knows only version {VERSION} of the file"),
                )),
                (setting, value) => mistakes.extend(
                    self.settings.set(setting, &plain(value)).err().map(|cause| (key.span().start, cause)),
                ),
            }
        }
        let line_of = |at: usize| source.bytes().take(at).filter(|&byte| byte == b'\n').count() + 1;
        let mut by_line: Vec<_> = mistakes.into_iter().map(|(at, cause)| (line_of(at), cause)).collect();
        by_line.sort_by_key(|&(line, _)| line);
        by_line.dedup_by_key(|&mut (line, _)| line);
        self.mistakes
            .extend(by_line.into_iter().take(3).map(|(line, cause)| format!("{name}, line {line}: {cause}")));
    }
}

/// The value as it would be written after `--set KEY=`.
fn plain(value: &DeValue<'_>) -> String {
    match value {
        DeValue::String(text) => text.to_string(),
        DeValue::Boolean(switch) => switch.to_string(),
        DeValue::Integer(number) => number.to_string(),
        other => format!("({})", other.type_str()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(source: &str) -> Config {
        let mut config = Config::default();
        config.read(source, "config.toml");
        config
    }

    #[test]
    fn the_version_1_fixture_is_read_whole() {
        let Config { settings, keymap, mistakes } = read(include_str!("../../tests/fixtures/config-v1.toml"));
        assert_eq!(mistakes, [""; 0]);
        assert_eq!(
            format!("{settings:?}"),
            "Settings { syntax: false, line_numbers: false, wrap: Some(true), auto_indent: false, scroll_margin: 5, \
             window: Steady, theme: \"dark\", tab_width: 8, indent: Some(Spaces(2)), mouse: false, \
             system_clipboard: false, max_file_size: ByteSize(4294967296), pacing: true, marks: Save, \
             auto_close: None, whitespace: false, remember_place: true }"
        );
        assert!(keymap.reference().contains("| Ctrl+T or Alt+D | Duplicate lines |"));
        assert!(keymap.reference().contains("|  | Close the buffer |"));
    }

    #[test]
    fn a_mistake_names_its_line_and_the_rest_holds() {
        let config = read("wrap = true\r\nwarp = 1\r\ntab-width = \r\n[keys]\r\n\"Ctrl+T\" = \"sav\"\r\n");
        assert_eq!(config.settings.wrap, Some(true));
        assert!(
            config.mistakes[0].starts_with("config.toml, line 2: unknown setting 'warp'"),
            "{:?}",
            config.mistakes
        );
        assert!(config.mistakes[1].starts_with("config.toml, line 3: "), "{:?}", config.mistakes);
        assert!(
            config.mistakes[2].starts_with("config.toml, line 5: unknown command 'sav'"),
            "{:?}",
            config.mistakes
        );
    }
}
