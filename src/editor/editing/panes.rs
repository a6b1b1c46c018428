//! The ordinary screen: one or more panes, each with its line numbers and its status line.

use std::time::Instant;

use super::mouse;
use crate::editor::ui::command::{Direction, PaneCommand};
use crate::editor::ui::key::{MouseButton, MouseEventKind};
use crate::editor::ui::paint::{StatusLine, TextPainter, draw_line_number, gutter_width};
use crate::editor::ui::{Command, Context, Input, Intent, Layer, Offer, Pointer, Scene};
use crate::editor::workspace::layout::Row;
use crate::editor::workspace::{Area, DocumentId, Mark, Split, Target, ViewId, Workspace};
use crate::screen::{Frame, WindowCause};
use crate::text::Selections;

/// Below these, a half would have no room for its text.
const FEWEST_ROWS_TO_SPLIT: u16 = 3;
const FEWEST_COLS_TO_SPLIT: u16 = 16;

#[derive(Default)]
pub struct PaneScreen {
    /// The focused pane's place in reading order, which stays the same when it gets another document.
    focused: usize,
    pointer: Pointer,
}

impl Layer for PaneScreen {
    fn offer(&self, command: Command, _: Option<Target>, _: &Workspace) -> Option<Offer> {
        Offer::when(matches!(command, Command::Pane(_)))
    }

    fn command(&mut self, command: Command, _: Option<Target>, cx: &mut Context<'_>) {
        let Command::Pane(command) = command else { return };
        let panes = cx.workspace.pane_views();
        match command {
            PaneCommand::SplitRight => self.split(Split::SideBySide, cx),
            PaneCommand::SplitDown => self.split(Split::Stacked, cx),
            PaneCommand::Next if panes.len() == 1 => {
                let split = cx.hint(Command::Pane(PaneCommand::SplitRight));
                cx.say(format!("There is only one pane; {split} splits it"));
            }
            PaneCommand::Next => self.focused = Direction::Forward.cycle(self.focused, panes.len()),
            PaneCommand::Close if panes.len() == 1 => cx.say("There is only one pane"),
            PaneCommand::Close => {
                cx.workspace.close_pane(panes[self.focused]);
                self.focused = Direction::Back.cycle(self.focused, panes.len() - 1);
            }
        }
    }

    fn input(&mut self, input: &Input, target: Option<Target>, cx: &mut Context<'_>) -> bool {
        let (&Input::Mouse(event), Some(focused)) = (input, target) else { return false };
        let panes = cx.workspace.pane_areas(cx.ui.screen);
        let under = panes.iter().position(|(_, area)| area.contains(event.column, event.row));
        let target_of = |pane: usize| {
            let (view, _) = panes[pane];
            cx.workspace.target(view)
        };
        match (event.kind, under) {
            (MouseEventKind::Scroll(direction), Some(pane)) => mouse::wheel(direction, target_of(pane), cx),
            (MouseEventKind::Down(MouseButton::Left), Some(pane)) => {
                self.focused = pane;
                mouse::press(&mut self.pointer, event, target_of(pane), cx);
            }
            (MouseEventKind::Drag(MouseButton::Left), _) => mouse::drag(&self.pointer, event, focused, cx),
            _ => {}
        }
        true
    }

    fn intent(&mut self, intent: Intent, cx: &mut Context<'_>) -> Option<Intent> {
        match intent {
            Intent::Focus(document, selections) | Intent::Show(document, selections) => {
                self.show(document, selections, cx.workspace);
                None
            }
            other => Some(other),
        }
    }

    /// Windows move with each key and not only with each frame, so the frames that a slow link skips change nothing.
    /// Edits can wait: they come in floods when a terminal pastes without saying so.
    fn follow(&mut self, cx: &mut Context<'_>) {
        for (view, pane) in cx.workspace.pane_areas(cx.ui.screen) {
            let (body, _) = pane.split_status();
            cx.workspace[view].area = body.after_cols(gutter_width(cx.workspace, view, body.cols));
            if matches!(cx.workspace[view].cause, WindowCause::Step | WindowCause::Page) {
                cx.workspace.place_window(view);
            }
        }
    }

    fn focus(&self, workspace: &Workspace) -> Option<ViewId> {
        Some(self.focused_view(workspace))
    }

    fn arrange(&mut self, deadline: Instant, cx: &mut Context<'_>) {
        for (index, view) in cx.workspace.pane_views().into_iter().enumerate() {
            cx.workspace.place_window(view);
            cx.workspace.colour_view(view, index == self.focused, deadline);
            if cx.workspace.settings.line_numbers {
                let document = cx.workspace[view].document;
                cx.workspace[document].update_marks_if_quick();
            }
        }
    }

    fn draw(&self, scene: Scene<'_>, frame: &mut Frame) {
        for (index, (view, pane)) in scene.workspace.pane_areas(scene.ui.screen).into_iter().enumerate() {
            draw_pane(frame, pane, view, index == self.focused, scene);
        }
    }
}

impl PaneScreen {
    fn focused_view(&self, workspace: &Workspace) -> ViewId {
        workspace.pane_views()[self.focused]
    }

    fn show(&self, document: DocumentId, selections: Option<Selections>, workspace: &mut Workspace) {
        let mut view = self.focused_view(workspace);
        let previous = workspace[view].document;
        if previous != document {
            view = workspace.show_in_pane(view, document);
            if workspace[previous].is_untouched() && !workspace.is_in_a_pane(previous) {
                workspace.close_document(previous);
            }
        }
        if let Some(selections) = selections {
            workspace[view].jump_to(selections);
        }
    }

    fn split(&mut self, split: Split, cx: &mut Context<'_>) {
        let view = self.focused_view(cx.workspace);
        let area = cx.workspace[view].area;
        let has_room = match split {
            Split::Stacked => area.rows >= FEWEST_ROWS_TO_SPLIT,
            Split::SideBySide => area.cols >= FEWEST_COLS_TO_SPLIT,
        };
        if !has_room {
            return cx.fail("This pane is too small to split");
        }
        cx.workspace.split_pane(view, split);
        self.focused += 1;
    }
}

fn draw_pane(frame: &mut Frame, pane: Area, id: ViewId, is_focused: bool, scene: Scene<'_>) {
    let view = &scene.workspace[id];
    let (body, status) = pane.split_status();
    let gutter = body.first_cols(body.cols - view.area.cols);
    let mut painter = TextPainter::new(scene, id, is_focused);
    for (index, row) in (0..view.area.rows).zip(&view.rows) {
        if gutter.cols > 0 && row.starts_line {
            draw_gutter(frame, gutter.line(index), view.document, row, scene);
        }
        painter.row(frame, view.area.line(index), index.into(), &[]);
    }
    StatusLine { view: id, is_focused, counts_buffers: true }.draw(frame, status, scene);
    if pane.right() < scene.ui.screen.right() {
        for row in pane.row..pane.bottom() {
            frame.put(pane.right(), row, "│", scene.ui.theme.faint);
        }
    }
}

/// The line number, then the change mark.
fn draw_gutter(frame: &mut Frame, area: Area, document: DocumentId, row: &Row, scene: Scene<'_>) {
    let theme = &scene.ui.theme;
    let (number, mark) = area.split_cols(area.cols - 1);
    draw_line_number(frame, number, row.line, theme.faint);
    let (sign, style) = match scene.workspace[document].marks().mark(row.range.start) {
        Some(Mark::Added) => ("+", theme.added),
        Some(Mark::Changed) => ("~", theme.changed),
        Some(Mark::Removed) => ("-", theme.removed),
        None => return,
    };
    frame.put(mark.col, mark.row, sign, style);
}
