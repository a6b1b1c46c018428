//! Which key runs which command.

use super::commands::{self, Command};
use super::key::Key;

pub struct Keymap {
    /// A command's most convenient key comes first.
    bindings: Vec<(Key, &'static Command)>,
}

impl Default for Keymap {
    fn default() -> Self {
        let keys_of = |command: &'static Command| {
            command.keys.split_whitespace().filter_map(move |key| Some((key.parse().ok()?, command)))
        };
        Self { bindings: commands::all().flat_map(keys_of).collect() }
    }
}

impl Keymap {
    /// Gives `key` to the named command; `none` frees it.
    pub fn bind(&mut self, key: &str, name: &str) -> Result<(), String> {
        let key: Key = key.parse()?;
        let command = commands::all().find(|command| command.name == name);
        if command.is_none() && name != "none" {
            return Err(format!("unknown command '{name}'; `undula --keys` lists them"));
        }
        self.bindings.retain(|&(bound, _)| bound != key);
        self.bindings.splice(..0, command.map(|command| (key, command)));
        Ok(())
    }

    pub fn command(&self, key: Key) -> Option<&'static Command> {
        self.bindings.iter().find(|&&(bound, _)| bound == key).map(|&(_, command)| command)
    }

    /// The motion that `key` is without Shift, which then selects.
    pub fn shifted_motion(&self, key: Key) -> Option<&'static Command> {
        self.command(Key { shift: false, ..key }).filter(|command| command.is_motion())
    }

    /// The command's keys, with "or" between them.
    pub fn keys_of(&self, name: &str) -> String {
        self.keys(name).collect::<Vec<_>>().join(" or ")
    }

    /// How to tell someone to run the command.
    pub fn hint(&self, name: &str) -> String {
        self.keys(name).next().unwrap_or_else(|| format!("'{name}'"))
    }

    fn keys(&self, name: &str) -> impl Iterator<Item = String> {
        self.bindings.iter().filter(move |(_, command)| command.name == name).map(|(key, _)| key.to_string())
    }

    /// The key reference, in Markdown.
    pub fn reference(&self) -> String {
        let mut out = String::new();
        for (title, commands) in commands::GROUPS {
            out += &format!("\n## {title}\n\n| keys | does | command |\n|---|---|---|\n");
            for command in *commands {
                out +=
                    &format!("| {} | {} | `{}` |\n", self.keys_of(command.name), command.title, command.name);
            }
        }
        out
    }
}
