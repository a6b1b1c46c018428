//! Stepping through the conflicts of a merge, and resolving them.

use ropey::Rope;

use crate::editor::ui::command::{ConflictCommand, Direction};
use crate::editor::ui::{Command, Context, Intent};
use crate::editor::workspace::{Draft, Target, Workspace};
use crate::text::conflicts::{self, Conflict};
use crate::text::{Bias, Edit, RopeExt, Selection, counted, printable};

/// The conflicts that the selections touch, from the first selection to the last.
pub fn selected(target: Target, workspace: &Workspace) -> Vec<Conflict> {
    let selections = workspace[target.view].selections.all();
    let span = selections[0].range().start..selections[selections.len() - 1].range().end;
    let mut found = conflicts::touching(workspace[target.document].text(), span);
    found.retain(|conflict| {
        // A selection of whole lines ends at the start of the next, and does not take that in.
        let touches = |selection: &Selection| {
            let range = selection.range();
            range.start < conflict.whole.end && range.end.max(range.start + 1) > conflict.whole.start
        };
        selections.iter().any(touches)
    });
    found
}

/// Goes to the next or previous conflict, round the ends. Returns false if there is none.
pub fn visit(direction: Direction, target: Target, cx: &mut Context<'_>) -> bool {
    let all = conflicts::all(cx.workspace[target.document].text());
    let cursor = cx.workspace[target.view].cursor();
    let Some(last) = all.len().checked_sub(1) else { return false };
    let index = match direction {
        Direction::Forward => all.iter().position(|conflict| conflict.whole.start > cursor).unwrap_or(0),
        Direction::Back => all.iter().rposition(|conflict| conflict.whole.end <= cursor).unwrap_or(last),
    };
    use ConflictCommand::{Compare, KeepBoth, KeepOurs, KeepTheirs};
    let [ours, theirs, both, compare] =
        [KeepOurs, KeepTheirs, KeepBoth, Compare].map(|command| cx.hint(Command::Conflict(command)));
    cx.say(format!(
        "Conflict {} of {}: {ours} ours, {theirs} theirs, {both} both, {compare} compares",
        index + 1,
        all.len()
    ));
    let view = &mut cx.workspace[target.view];
    view.jump_to(Selection::at(all[index].whole.start));
    // The window shows all of it if it can, as it does with pasted text.
    view.inserted = Some(all[index].whole.clone());
    true
}

pub fn resolve(command: ConflictCommand, target: Target, cx: &mut Context<'_>) {
    let found = selected(target, cx.workspace);
    let text = cx.workspace[target.document].text();
    let mut replacements = Vec::new();
    for conflict in &found {
        let Some(sides) = conflict.sides.clone() else {
            return cx.fail("This conflict has a line that only looks like a marker; resolve it by hand");
        };
        let [ours, theirs] = sides.map(|side| text.piece(side).into_owned());
        let kept = match command {
            ConflictCommand::KeepOurs => ours,
            ConflictCommand::KeepTheirs => theirs,
            ConflictCommand::KeepBoth => ours + &theirs,
            ConflictCommand::Compare => return compare(conflict, [ours, theirs], target, cx),
        };
        replacements.push((conflict.whole.clone(), kept));
    }
    if found.is_empty() {
        return cx.say("The cursor is in no conflict");
    }
    if cx.refuses_edits(target.document) {
        return;
    }
    let edit = Edit::new(cx.workspace[target.document].text(), replacements);
    let after = Selection::at(edit.map(found[0].whole.start, Bias::Before));
    cx.edit(target, Draft::new(edit, after));
    match conflicts::all(cx.workspace[target.document].text()).len() {
        0 => cx.say("No conflict is left"),
        left => cx.say(format!("{} left", counted(left, "conflict"))),
    }
}

/// Each side is named by its marker's branch or commit. A long name loses its start, so the side's own word comes last.
fn compare(conflict: &Conflict, [ours, theirs]: [String; 2], target: Target, cx: &mut Context<'_>) {
    let document = &cx.workspace[target.document];
    let side = |name: &str, marker: usize, text: String| {
        let line = document.text().piece(document.text().line_around(marker));
        let label = format!("{} {name}", line.trim_start_matches(['<', '>']));
        document.other_version(&printable(label.trim()), Rope::from(text), document.buffer.format())
    };
    let sides = [
        side("ours", conflict.markers[0], ours),
        side("theirs", conflict.markers[conflict.markers.len() - 1], theirs),
    ];
    let copies = sides.map(|side| cx.workspace.add_document(side));
    cx.ask(Intent::CompareCopies(copies));
}
