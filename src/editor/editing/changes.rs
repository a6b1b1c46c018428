//! The marks of changed lines: keeping them up to date, going to a change, and reverting one.

use std::time::{Duration, Instant};

use crate::editor::ui::command::Direction;
use crate::editor::ui::{Context, Intent, Pending};
use crate::editor::workspace::{Compared, DocumentId, Draft, Target};
use crate::text::difference::Difference;
use crate::text::{Edit, RopeExt, Selection};

/// Marks that are too much work for every frame are redone once typing pauses for this long.
const PAUSE: Duration = Duration::from_millis(250);

/// Redoes, one document at a time, the marks that the panes could not redo at once.
#[derive(Default)]
pub struct ChangeMarks {
    job: Option<Pending<(DocumentId, Compared)>>,
    due: Option<Instant>,
}

impl ChangeMarks {
    pub fn next_wake(&self) -> Option<Instant> {
        self.due
    }

    pub fn catch_up(&mut self, cx: &mut Context<'_>) {
        if let Some((id, compared)) = Pending::take_from(&mut self.job)
            && cx.workspace.has_document(id)
        {
            cx.workspace[id].accept_marks(compared);
        }
        self.due = None;
        if self.job.is_some() || !cx.workspace.settings.line_numbers {
            return;
        }
        let mut on_show = cx.workspace.pane_views().into_iter().map(|view| cx.workspace[view].document);
        let Some(id) = on_show.find(|&id| cx.workspace[id].marks().needs_a_job(cx.workspace[id].text()))
        else {
            return;
        };
        if cx.ui.now < cx.ui.last_input + PAUSE {
            self.due = Some(cx.ui.last_input + PAUSE);
            return;
        }
        let compare = cx.workspace[id].marks().comparison(cx.workspace[id].text());
        self.job = Some(cx.agenda.workers.start(None, move |_| (id, compare())));
    }
}

/// Runs `then` once the marks of the target's document are exact.
fn with_exact_marks(target: Target, cx: &mut Context<'_>, then: impl FnOnce(&mut Context<'_>) + 'static) {
    cx.ask(Intent::CheckCommit(target.document));
    cx.then(target, move |cx| when_compared(target, cx, then));
}

fn when_compared(target: Target, cx: &mut Context<'_>, then: impl FnOnce(&mut Context<'_>) + 'static) {
    let document = &cx.workspace[target.document];
    if !document.marks().is_stale() {
        return then(cx);
    }
    let bytes = document.marks().bytes_to_compare(document.text());
    let compare = document.marks().comparison(document.text());
    cx.compute(
        target,
        "Comparing",
        Some(bytes),
        |_| compare(),
        move |cx, compared| {
            if let Some(compared) = compared {
                cx.workspace[target.document].accept_marks(compared);
                then(cx);
            }
        },
    );
}

/// Goes to the next or previous run of changed lines, round the ends.
pub fn visit(direction: Direction, target: Target, cx: &mut Context<'_>) {
    with_exact_marks(target, cx, move |cx| {
        let document = &cx.workspace[target.document];
        let line_start = document.text().line_around(cx.workspace[target.view].cursor()).start;
        let all = document.marks().differences();
        if all.is_empty() {
            return cx.say(format!("No changes since {}", document.marks_base_name()));
        }
        let index = match direction {
            Direction::Forward => all.iter().position(|change| change.new.start > line_start).unwrap_or(0),
            Direction::Back => {
                all.iter().rposition(|change| change.new.start < line_start).unwrap_or(all.len() - 1)
            }
        };
        let start = all[index].new.start;
        cx.say(format!("Change {} of {}", index + 1, all.len()));
        cx.workspace[target.view].jump_to(Selection::at(start));
    });
}

pub fn revert(target: Target, cx: &mut Context<'_>) {
    with_exact_marks(target, cx, move |cx| {
        let document = &cx.workspace[target.document];
        let line_start = document.text().line_around(cx.workspace[target.view].cursor()).start;
        let Some(Difference { old, new }) = document.marks().at(line_start).cloned() else {
            return cx.say(format!("This line has not changed since {}", document.marks_base_name()));
        };
        let edit = Edit::new(document.text(), [(new.clone(), document.marks().base().piece(old))]);
        cx.edit(target, Draft::new(edit, Selection::at(new.start)));
    });
}
