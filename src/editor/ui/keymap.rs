//! Which key stands for which command.

use super::command::Command;
use super::key::{Key, KeyCode};

pub struct CommandEntry {
    pub command: Command,
    /// What the settings file calls it. Names never change.
    pub name: &'static str,
    /// Its default keys, separated by spaces.
    pub keys: &'static str,
    pub title: &'static str,
}

/// Where the keys of a group hold. One key may have a command in each scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum KeyScope {
    Everywhere,
    List,
    Matches,
    Growing,
    Plot,
    Pager,
}

pub struct CommandGroup {
    pub title: &'static str,
    pub scope: KeyScope,
    pub entries: &'static [CommandEntry],
}

struct Binding {
    key: Key,
    scope: KeyScope,
    command: Command,
}

pub struct Keymap {
    groups: &'static [CommandGroup],
    /// A command's most convenient key comes first.
    bindings: Vec<Binding>,
}

impl Keymap {
    /// Gives every command its default keys.
    pub fn new(groups: &'static [CommandGroup]) -> Self {
        let mut bindings = Vec::new();
        for group in groups {
            for entry in group.entries {
                for key in entry.keys.split_whitespace().filter_map(|key| key.parse().ok()) {
                    bindings.push(Binding { key, scope: group.scope, command: entry.command });
                }
            }
        }
        Self { groups, bindings }
    }

    pub fn groups(&self) -> &'static [CommandGroup] {
        self.groups
    }

    /// Gives `key` to the named command; `none` frees it.
    pub fn bind(&mut self, key: &str, name: &str) -> Result<(), String> {
        let key: Key = key.parse()?;
        let named = self.entries().find(|(_, entry)| entry.name == name);
        if named.is_none() && name != "none" {
            return Err(format!("unknown command '{name}'; `undula --keys` lists them"));
        }
        let scope = named.map_or(KeyScope::Everywhere, |(scope, _)| scope);
        self.bindings.retain(|binding| binding.key != key || binding.scope != scope);
        if let Some((_, entry)) = named {
            self.bindings.insert(0, Binding { key, scope, command: entry.command });
        }
        Ok(())
    }

    /// What the key does wherever no view has a use of its own for it.
    pub fn command(&self, key: Key) -> Option<Command> {
        if let Some(command) = self.bound(key, KeyScope::Everywhere) {
            return Some(command);
        }
        match self.bound(Key { shift: false, ..key }, KeyScope::Everywhere)? {
            Command::Move(motion) => Some(Command::Select(motion)),
            // Shift is often still held from typing a capital or a bracket.
            command if matches!(key.code, KeyCode::Enter | KeyCode::Backspace) => Some(command),
            _ => None,
        }
    }

    /// All that the key may mean, with the commands of single views first.
    pub fn commands(&self, key: Key) -> Vec<Command> {
        let local = self
            .bindings
            .iter()
            .filter(|binding| binding.key == key && binding.scope != KeyScope::Everywhere);
        local.map(|binding| binding.command).chain(self.command(key)).collect()
    }

    pub fn keys(&self, command: Command) -> impl Iterator<Item = Key> {
        self.bindings.iter().filter(move |binding| binding.command == command).map(|binding| binding.key)
    }

    /// The command's keys, with "or" between them.
    pub fn keys_of(&self, command: Command) -> String {
        self.keys(command).map(|key| key.to_string()).collect::<Vec<_>>().join(" or ")
    }

    /// How to tell someone to run the command: its first key, or else its name.
    pub fn hint(&self, command: Command) -> String {
        if let Some(key) = self.keys(command).next() {
            return key.to_string();
        }
        let entry = self.entries().find(|(_, entry)| entry.command == command);
        format!("'{}'", entry.map_or("", |(_, entry)| entry.name))
    }

    /// The key reference, in Markdown.
    pub fn reference(&self) -> String {
        let mut out = String::new();
        for group in self.groups {
            out += &format!("\n## {}\n\n| keys | does | command |\n|---|---|---|\n", group.title);
            for entry in group.entries {
                let keys = self.keys_of(entry.command).replace('|', "\\|");
                out += &format!("| {keys} | {} | `{}` |\n", entry.title, entry.name);
            }
        }
        out
    }

    fn entries(&self) -> impl Iterator<Item = (KeyScope, &'static CommandEntry)> + use<> {
        self.groups.iter().flat_map(|group| group.entries.iter().map(|entry| (group.scope, entry)))
    }

    fn bound(&self, key: Key, scope: KeyScope) -> Option<Command> {
        let binding = self.bindings.iter().find(|binding| binding.key == key && binding.scope == scope)?;
        Some(binding.command)
    }
}
