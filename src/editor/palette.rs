//! The palette and the help. Both ask the stack what applies, as a key does, so they cannot disagree with the keys.

use super::stack::Stack;
use super::ui::command::GeneralCommand;
use super::ui::dialog::{Help, HelpLine, Item, Picker};
use super::ui::{Command, CommandGroup, Context, KeyScope, Offer, Subject};

struct Applicable {
    command: Command,
    title: &'static str,
    keys: String,
}

/// The commands of the group that do something now, with the keys that reach them now.
fn applicable(group: &CommandGroup, stack: &Stack, cx: &Context<'_>) -> Vec<Applicable> {
    let keymap = &cx.ui.keymap;
    let mut found = Vec::new();
    for entry in group.entries {
        let title = match stack.offer(entry.command, cx.workspace) {
            Some(Offer::Usual) => entry.title,
            Some(Offer::As(title)) => title,
            Some(Offer::Unlisted) | None => continue,
        };
        let meaning_of =
            |key| keymap.commands(key).into_iter().find(|&other| stack.offer(other, cx.workspace).is_some());
        let keys = keymap.keys(entry.command).filter(|&key| meaning_of(key) == Some(entry.command));
        let keys = keys.map(|key| key.to_string()).collect::<Vec<_>>().join(" or ");
        found.push(Applicable { command: entry.command, title, keys });
    }
    found
}

/// The groups of the view on show come first.
fn groups(cx: &Context<'_>) -> Vec<&'static CommandGroup> {
    let mut groups: Vec<_> = cx.ui.keymap.groups().iter().collect();
    groups.sort_by_key(|group| group.scope == KeyScope::Everywhere);
    groups
}

pub fn open_palette(stack: &Stack, cx: &mut Context<'_>) {
    let mut entries: Vec<_> = groups(cx).into_iter().flat_map(|group| applicable(group, stack, cx)).collect();
    entries.retain(|entry| entry.command != Command::General(GeneralCommand::Palette));
    let items: Vec<_> = entries.iter().map(|entry| Item::new(entry.title, &entry.keys)).collect();
    cx.open_dialog(
        Subject::Nothing,
        Picker::new("Command", items, move |cx, index| cx.run(entries[index].command)),
    );
}

pub fn open_help(stack: &Stack, cx: &mut Context<'_>) {
    let mut lines = Vec::new();
    for group in groups(cx) {
        let mut entries = applicable(group, stack, cx);
        entries.retain(|entry| !entry.keys.is_empty());
        if entries.is_empty() {
            continue;
        }
        if !lines.is_empty() {
            lines.push(HelpLine::Blank);
        }
        lines.push(HelpLine::Heading(group.title));
        lines.extend(
            entries.into_iter().map(|entry| HelpLine::Entry { keys: entry.keys, title: entry.title }),
        );
    }
    cx.open_dialog(Subject::Nothing, Help::new(lines));
}
