//! Two texts side by side, in rows that correspond. What the pair does not take edits the focused side.

mod areas;
mod differences;
mod draw;
mod folds;
mod grow;
mod heading;
mod moving;
mod plan;
mod realign;
mod state;
mod window;

use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use areas::PairAreas;
pub use plan::{Note, Plan, Series, Stance};
pub use state::Pair;
use state::Realigning;

use super::loading::give_back;
use super::{plot, texts};
use crate::clones::pair::{Alignment, Purpose, Texts};
use crate::editor::ui::command::{
    BrowseCommand, ChangeCommand, FileCommand, Motion, PairCommand, PaneCommand, WindowCommand,
};
use crate::editor::ui::paint::hint_at;
use crate::editor::ui::{Command, Context, Input, Intent, Layer, Offer, Scene, Subject, clicked};
use crate::editor::workspace::{DocumentId, Target, ViewId, Workspace};
use crate::screen::{Frame, WindowCause};
use crate::text::Selection;

/// Aligns the two documents, and shows them.
pub fn open(mut plan: Plan, cx: &mut Context<'_>) {
    let Some(replaced) = plan.replaces.clone().filter(|_| !plan.criteria.is_for_versions()) else {
        return align_and_show(plan, cx);
    };
    // An edit can be given to one copy after another, even if it has been saved meanwhile.
    replaced.then(Subject::Documents(plan.documents), cx, move |old, cx| {
        plan.originals = plan.documents.map(|id| {
            let side = old.plan.documents.iter().position(|&shown| shown == id)?;
            Some(old.alignment.originals[side].as_str().into())
        });
        align_and_show(plan, cx);
    });
}

fn align_and_show(plan: Plan, cx: &mut Context<'_>) {
    let regions = plan.regions.clone();
    let criteria = plan.criteria;
    let documents = plan.documents;
    let revisions = documents.map(|id| cx.workspace[id].revision());
    let unedited = [0, 1].map(|side| {
        let marked_since = cx.workspace[plan.documents[side]].marks().base();
        plan.originals[side].clone().unwrap_or_else(|| marked_since.clone())
    });
    let align = move |texts: Texts| {
        if criteria.is_for_versions() {
            return Alignment::new(texts, regions.as_ref(), criteria);
        }
        let original = |side: usize| {
            let text = &texts[side];
            if unedited[side] == text.as_str() {
                Arc::clone(text)
            } else {
                Arc::new(text.with_text(unedited[side].to_string()))
            }
        };
        Alignment::after_edits([original(0), original(1)], texts, regions.as_ref(), criteria)
    };
    texts::compare(plan.documents, cx, align, move |cx, alignment| {
        let Some(alignment) = alignment else {
            if plan.stands_alone {
                cx.ask(Intent::Show(plan.documents[1], None));
            }
            return give_back(&plan.borrowed, cx.workspace);
        };
        let replaced = plan.replaces.clone();
        let pair = Pair::new(plan, alignment, revisions, cx.workspace);
        if let Some(replaced) = replaced {
            let pair = pair.clone();
            replaced.then(Subject::Nothing, cx, move |old, _| pair.borrow_mut().take_over_from(old));
        }
        cx.then(Subject::Documents(documents), move |cx| {
            pair.borrow_mut().go_to_start(cx);
            cx.push_screen(pair);
        });
    });
}

pub fn plot_against_itself(document: DocumentId, cx: &mut Context<'_>) {
    plot::show([document; 2], None, opener(Plan::new([document; 2], Purpose::Lookalikes)), cx);
}

/// Opens a rectangle of the plot of `origin`. Esc then goes back to the pair that the first plot came from.
fn opener(origin: Plan) -> plot::Opener {
    Rc::new(move |documents: [DocumentId; 2], regions, cx| {
        let are_versions = origin.criteria.is_for_versions() && documents[0] != documents[1];
        let mut plan = Plan::new(documents, Purpose::Lookalikes);
        if are_versions {
            plan.criteria = origin.criteria;
        }
        open(
            Plan { regions: Some(regions), is_from_plot: true, replaces: origin.replaces.clone(), ..plan },
            cx,
        );
    })
}

impl Pair {
    /// Keeps what the user has set in the pair that this one replaces.
    fn take_over_from(&mut self, old: &mut Self) {
        old.is_over = true;
        self.plan.borrowed.extend(old.plan.borrowed.extract_if(.., |id| self.plan.documents.contains(id)));
        self.window.viewport = std::mem::take(&mut old.window.viewport);
        if self.plan.regions.is_some() {
            self.side = old.side;
        }
        self.folds.switch(old.folds.is_on, &self.alignment);
    }

    /// Starts at a slip, at the regions, or else at the first difference.
    fn go_to_start(&mut self, cx: &mut Context<'_>) {
        self.follow_edits(cx);
        self.fit_views(cx);
        let focus = self.alignment.focus.clone();
        let mut first = focus.start..focus.start;
        if let Some(note) = self.plan.notes.first().filter(|_| self.plan.replaces.is_none()) {
            self.side = note.side;
            let row = self.alignment.row_of(note.side, note.line);
            first = row..row + 1;
        } else if let Some(difference) =
            self.alignment.differences.first().filter(|_| self.plan.regions.is_none())
        {
            first = difference.clone();
        }
        let across = self.target(1 - self.side);
        let line = self.alignment.line_near(1 - self.side, first.start);
        cx.workspace[across.view].selections =
            Selection::at(cx.workspace[across.document].text().line_to_byte(line)).into();
        self.go_to(first.clone(), cx.workspace);
        if first.is_empty() && self.plan.regions.is_some() {
            self.window.wanted = Some(focus);
        }
    }

    fn go_back(&mut self, cx: &mut Context<'_>) {
        cx.workspace.matches = None;
        if self.plan.stands_alone {
            cx.say(format!("{} quits", cx.hint(Command::File(FileCommand::Quit))));
        } else {
            self.is_over = true;
        }
    }

    fn run(&mut self, command: PairCommand, cx: &mut Context<'_>) {
        match command {
            PairCommand::Neighbour(direction) => match &self.plan.series {
                Some(series) => {
                    let stance = Stance {
                        pair: self.handle.clone(),
                        side: self.side,
                        ignores_spacing: self.plan.criteria.ignores_spacing,
                    };
                    (series.step)(direction, stance, cx);
                }
                None => cx.say(format!(
                    "No copies are on show; {} looks for some",
                    cx.hint(Command::Browse(BrowseCommand::Copies))
                )),
            },
            PairCommand::Give => self.carry(self.side, cx),
            PairCommand::Take => self.carry(1 - self.side, cx),
            PairCommand::Fold => self.toggle_folds(cx),
            PairCommand::Grow => self.start_growing(cx),
            PairCommand::Renamings => self.list_renamings(cx),
            PairCommand::OtherEnd => self.go_to_other_end(cx),
            PairCommand::IgnoreSpacing if self.plan.criteria.is_for_versions() => {
                self.plan.criteria.ignores_spacing ^= true;
                self.realign_now(cx, |pair, cx| pair.view_mut(cx.workspace).move_window(WindowCause::Jump));
            }
            PairCommand::IgnoreSpacing => cx.say("Between copies, spacing never counts"),
        }
    }
}

impl Layer for Pair {
    fn offer(&self, command: Command, _: Option<Target>, workspace: &Workspace) -> Option<Offer> {
        if self.growing.is_some() {
            return grow::offer(command);
        }
        let listed_if = |applies| Some(if applies { Offer::Usual } else { Offer::Unlisted });
        match command {
            Command::Pair(PairCommand::Neighbour(_)) => listed_if(self.plan.series.is_some()),
            Command::Pair(PairCommand::IgnoreSpacing | PairCommand::OtherEnd) => {
                listed_if(self.plan.criteria.is_for_versions())
            }
            Command::Escape if self.view(workspace).has_plain_cursor() => Some(Offer::As("Go back")),
            Command::Pane(PaneCommand::Close) => Some(Offer::As("Close the pane: go back")),
            Command::Pane(PaneCommand::Next) => Some(Offer::As("Next pane: the other side")),
            Command::Move(Motion::Row(direction)) | Command::Select(Motion::Row(direction)) => {
                Offer::when(self.line_beyond_fold(direction, workspace).is_some())
            }
            Command::Pair(_)
            | Command::Pane(_)
            | Command::Window(_)
            | Command::Change(ChangeCommand::Visit(_))
            | Command::Browse(BrowseCommand::Plot)
            | Command::Move(Motion::Page(_))
            | Command::Select(Motion::Page(_)) => Some(Offer::Usual),
            _ => None,
        }
    }

    fn command(&mut self, command: Command, _: Option<Target>, cx: &mut Context<'_>) {
        if self.growing.is_some() {
            return self.grow(command, cx);
        }
        let needs_realigning = match command {
            // Names are given across by what the whole of both copies shows.
            Command::Pair(PairCommand::Give | PairCommand::Take) if !self.plan.criteria.is_for_versions() => {
                self.alignment.is_patched
            }
            Command::Change(_) | Command::Pair(PairCommand::Give | PairCommand::Take) => {
                self.alignment.has_unaligned_rows()
            }
            _ => false,
        };
        if needs_realigning {
            return self.realign_now(cx, move |_, cx| cx.run(command));
        }
        let selecting = matches!(command, Command::Select(_)) || self.view(cx.workspace).is_marking;
        match command {
            Command::Pair(command) => self.run(command, cx),
            Command::Escape | Command::Pane(PaneCommand::Close) => self.go_back(cx),
            Command::Pane(PaneCommand::Next) => self.switch_side(cx.workspace),
            Command::Pane(_) => {
                // Splitting is for the ordinary panes, so the focused side goes there first.
                let view = self.view(cx.workspace);
                cx.ask(Intent::Show(view.document, Some(view.selections.clone())));
                cx.run(command);
            }
            Command::Change(ChangeCommand::Visit(direction)) => self.go_to_difference(direction, cx),
            Command::Window(WindowCommand::Scroll(direction)) => {
                self.scroll(direction.times(1), cx.workspace)
            }
            Command::Window(WindowCommand::Centre) => self.centre(cx.workspace),
            Command::Move(Motion::Page(direction)) | Command::Select(Motion::Page(direction)) => {
                self.turn_page(direction, selecting, cx.workspace);
            }
            Command::Move(Motion::Row(direction)) | Command::Select(Motion::Row(direction)) => {
                if let Some(line) = self.line_beyond_fold(direction, cx.workspace) {
                    self.move_to_line(line, selecting, cx.workspace);
                }
            }
            Command::Browse(BrowseCommand::Plot) => {
                let mut origin = Plan::versions(self.plan.documents);
                origin.criteria = self.plan.criteria;
                origin.replaces = self.plan.is_from_plot.then(|| self.handle.clone());
                plot::show(self.plan.documents, self.plan.regions.clone(), opener(origin), cx);
            }
            _ => {}
        }
    }

    fn input(&mut self, input: &Input, _: Option<Target>, cx: &mut Context<'_>) -> bool {
        let hint_under =
            |mouse| hint_at(mouse, PairAreas::of(cx.ui.screen).hints, &self.hints(cx.ui.screen), cx.ui);
        match (input, clicked(input).and_then(hint_under)) {
            (_, Some(command)) => cx.run(command),
            (Input::Mouse(mouse), None) => self.use_mouse(*mouse, cx),
            _ if self.growing.is_some() => self.stop_growing(cx),
            _ => return false,
        }
        true
    }

    fn intent(&mut self, intent: Intent, cx: &mut Context<'_>) -> Option<Intent> {
        let Intent::Focus(document, selections) = &intent else {
            self.is_over |= intent.leaves_screens();
            return Some(intent);
        };
        let Some(side) =
            [self.side, 1 - self.side].into_iter().find(|&side| self.plan.documents[side] == *document)
        else {
            self.is_over = true;
            return Some(intent);
        };
        self.side = side;
        if let Some(selections) = selections {
            self.view_mut(cx.workspace).jump_to(selections.clone());
        }
        None
    }

    fn follow(&mut self, cx: &mut Context<'_>) {
        self.follow_edits(cx);
        self.fit_views(cx);
        if self.view(cx.workspace).cause != WindowCause::Stay {
            self.place_window(cx.workspace);
        }
    }

    fn when_quiet(&mut self, _: Option<Target>, cx: &mut Context<'_>) {
        self.follow_edits(cx);
        if self.growing.is_none() {
            self.realign_in_background(cx);
        }
    }

    fn next_wake(&self) -> Option<Instant> {
        match self.realigning {
            Some(Realigning::At(due)) if self.growing.is_none() => Some(due),
            _ => None,
        }
    }

    fn focus(&self, _: &Workspace) -> Option<ViewId> {
        Some(self.views[self.side])
    }

    fn arrange(&mut self, deadline: Instant, cx: &mut Context<'_>) {
        self.place_window(cx.workspace);
        self.mark_rows();
        for side in 0..2 {
            cx.workspace.colour_view(self.views[side], side == self.side, deadline);
        }
    }

    fn draw(&self, scene: Scene<'_>, frame: &mut Frame) {
        self.draw_all(frame, scene);
    }

    fn is_over(&self, workspace: &Workspace) -> bool {
        self.is_over || !Subject::Documents(self.plan.documents).is_in(workspace)
    }

    fn close(&mut self, cx: &mut Context<'_>) {
        for view in self.views {
            cx.workspace.remove_view(view);
        }
        // With the pair goes all that there was to see, so the side that is left takes the pane.
        let survivor = self.plan.documents.into_iter().find(|&id| cx.workspace.has_document(id));
        if let Some(survivor) = survivor.filter(|_| self.plan.stands_alone && !self.is_over) {
            cx.ask(Intent::Show(survivor, None));
        }
        // The step that closed it may be about to show one of these, so they outlast that step.
        let borrowed = std::mem::take(&mut self.plan.borrowed);
        cx.then(Subject::Nothing, move |cx| give_back(&borrowed, cx.workspace));
    }
}
