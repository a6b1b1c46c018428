//! Dismisses the selected slip or group, and takes that back.

use super::List;
use crate::clones::Dismissal;
use crate::editor::ui::command::EditCommand;
use crate::editor::ui::{Command, Context, Progress, Subject};
use crate::text::load::describe;
use crate::text::printable_path;

pub const UNDO: Command = Command::Edit(EditCommand::Undo);

impl List {
    /// A group's slips go first, one for each key, since the copies may well be worth merging when the slip is meant.
    pub(super) fn dismiss(&mut self, cx: &mut Context<'_>) {
        let (Some(index), Some(file)) = (self.groups.selected(), &self.groups.findings.search.dismissed)
        else {
            return;
        };
        if self.groups.left_behind(index).is_some() {
            return cx.say("This note goes by itself, once the change is merged");
        }
        let group = &self.groups.all()[index];
        let (what, entry) = match group.slips().first() {
            Some(slip) => ("slip", file.entry_for_slip(slip)),
            None => ("group", file.entry_for_group(group)),
        };
        let name = printable_path(file.0.file_name().unwrap_or_default().as_ref());
        let added = entry.clone();
        self.change_file(
            cx,
            |entries| entries.push(added),
            move |list, cx| {
                cx.say(format!("Dismissed the {what}, in {name}; {} takes that back", cx.hint(UNDO)));
                list.dismissed.push(entry);
                list.groups.remove_dismissed(index);
                list.previewed_group = None;
                // A search that is under way read the file before.
                if list.search.is_some() {
                    list.search_again(cx);
                }
            },
        );
    }

    pub(super) fn undo_dismissal(&mut self, cx: &mut Context<'_>) {
        let Some(last) = self.dismissed.last().cloned() else { return };
        self.change_file(
            cx,
            move |entries| entries.retain(|entry| *entry != last),
            |list, cx| {
                list.dismissed.pop();
                list.search_again(cx);
            },
        );
    }

    fn change_file(
        &self,
        cx: &mut Context<'_>,
        change: impl FnOnce(&mut Vec<Dismissal>) + Send + 'static,
        then: impl FnOnce(&mut Self, &mut Context<'_>) + 'static,
    ) {
        let Some(file) = self.groups.findings.search.dismissed.clone() else { return };
        let work = move |_: &Progress| {
            file.change(change)
                .map_err(|error| format!("Cannot write {}: {}", printable_path(&file.0), describe(&error)))
        };
        let list = self.handle.clone();
        cx.foreground(Subject::Nothing, "Saving", None, work, move |cx, outcome| match outcome {
            Ok(()) => list.then(Subject::Nothing, cx, then),
            Err(cause) => cx.fail(cause),
        });
    }
}
