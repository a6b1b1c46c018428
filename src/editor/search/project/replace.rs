//! Replaces the listed matches, and undoes that.

use super::left_out::LeftOut;
use super::results::{Ending, Results, describe};
use crate::editor::ui::command::{EditCommand, FileCommand};
use crate::editor::ui::dialog::Question;
use crate::editor::ui::{Command, Context, FileEdit, FilesEdited, Intent, Subject};
use crate::text::journal::TextHash;
use crate::text::{counted, some_names};

/// Asks, replaces, and then does `after`.
pub fn ask(
    results: &Results,
    left_out: &LeftOut,
    after: impl FnOnce(&mut Context<'_>) + 'static,
    cx: &mut Context<'_>,
) {
    match results.ending {
        Ending::Whole => {}
        Ending::Stopped => {
            return cx.fail("The search was stopped, so the list is not whole; change it to search again");
        }
        Ending::AtLimit => return cx.fail("That is too much to replace at once; narrow the search"),
    }
    let mut edits = Vec::new();
    for file in &results.files {
        let wanted = file.hits.iter().filter(|hit| !left_out.has(file, hit));
        let replacements: Vec<_> = wanted
            .filter_map(|hit| Some((hit.range.clone(), hit.replacement.as_deref()?.to_owned())))
            .collect();
        if !replacements.is_empty() {
            edits.push(FileEdit { path: file.path.clone(), hash: TextHash::of(&file.text), replacements });
        }
    }
    if edits.is_empty() {
        return cx.say("There is nothing to replace");
    }
    let matches = edits.iter().map(|edit| edit.replacements.len()).sum();
    let question = Question::new(format!("Replace {}?", describe(matches, edits.len())));
    let when_edited = move |cx: &mut Context<'_>, edited| {
        report(edited, cx);
        after(cx);
    };
    let replace = move |cx: &mut Context<'_>| cx.ask(Intent::EditFiles(edits, Box::new(when_edited)));
    cx.open_dialog(Subject::Nothing, question.choice('y', "yes", replace));
}

fn report(FilesEdited { files, replacements, left_alone }: FilesEdited, cx: &mut Context<'_>) {
    let done = format!("Replaced {}", describe(replacements, files));
    if !left_alone.is_empty() {
        return cx.fail(format!("{done}. Left alone: {}", some_names(left_alone.into_iter())));
    }
    let save_all = cx.hint(Command::File(FileCommand::SaveAll));
    let undo = cx.hint(Command::Edit(EditCommand::Undo));
    cx.say(format!("{done}; {save_all} saves all, and {undo} here takes it back"));
}

/// A file that has been edited or closed since is left as it is.
pub fn undo(cx: &mut Context<'_>) {
    let (undone, left) = cx.workspace.undo_together();
    let done = format!("Undid the replace in {}", counted(undone, "file"));
    match (undone, left) {
        (0, 0) => cx.say("No replace across the project is there to undo"),
        (_, 0) => cx.say(done),
        _ => cx.fail(format!("{done}. Left alone, as edited or closed since: {}", counted(left, "file"))),
    }
}
