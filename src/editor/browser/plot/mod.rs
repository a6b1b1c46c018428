//! The dot plot of two documents, or of one against itself. A rectangle of it opens as a pair.

mod draw;
mod grid;

use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use draw::PlotAreas;
use grid::{ACROSS, DOWN, Grid};

use super::texts;
use crate::clones::pair::{Dots, Plot, Regions};
use crate::editor::ui::command::{BrowseCommand, Direction, Motion, PlotCommand};
use crate::editor::ui::key::{MouseButton, MouseEventKind};
use crate::editor::ui::paint::{Hint, draw_bar, draw_hints, hint_at, shortened};
use crate::editor::ui::{
    Command, Context, Handle, Input, Intent, KeyCode, Layer, Offer, Pending, Scene, Subject, hold,
};
use crate::editor::workspace::{Area, DocumentId, Target, Workspace};
use crate::screen::Frame;

/// The least lengths of a plotted match that `+` and `-` step through, in tokens.
const LENGTHS: [usize; 8] = [8, 12, 16, 24, 36, 50, 100, 200];
const FIRST_LENGTH: usize = 3;
/// In cells.
const LONG_STEP: usize = 8;

/// Shows lines of two documents side by side.
pub type Opener = Rc<dyn Fn([DocumentId; 2], Regions, &mut Context<'_>)>;

pub struct PlotScreen {
    handle: Handle<Self>,
    /// The documents that it was opened on.
    sides: [DocumentId; 2],
    /// Those, or one of them twice. The first runs down, the second across.
    documents: [DocumentId; 2],
    plot: Arc<Plot>,
    /// An index into `LENGTHS`.
    length: usize,
    grid: Grid,
    /// Placing the dots goes through every token, so it is a job. They are for `dotted`.
    dots: Option<Dots>,
    next_dots: Option<Pending<Dots>>,
    dotted: Option<(Regions, Area)>,
    uses_blocks: bool,
    open: Opener,
    is_over: bool,
}

/// Shows the plot, with the `chosen` lines selected.
pub fn show(documents: [DocumentId; 2], chosen: Option<Regions>, open: Opener, cx: &mut Context<'_>) {
    texts::compare(
        documents,
        cx,
        |texts| Plot::new(texts, LENGTHS[FIRST_LENGTH]),
        move |cx, plot| {
            let Some(plot) = plot else { return };
            let mut grid = Grid::new(plot.whole(), PlotAreas::of(cx.ui.screen).grid);
            if let Some(regions) = chosen {
                grid.choose(regions);
            }
            cx.push_screen(hold(|handle| PlotScreen {
                handle,
                sides: documents,
                documents,
                plot: Arc::new(plot),
                length: FIRST_LENGTH,
                grid,
                dots: None,
                next_dots: None,
                dotted: None,
                // The Linux console's fonts have no Braille.
                uses_blocks: std::env::var_os("TERM").is_some_and(|term| term == "linux"),
                open,
                is_over: false,
            }));
        },
    );
}

impl PlotScreen {
    fn has_two_sides(&self) -> bool {
        self.sides[0] != self.sides[1]
    }

    /// The zoom and the selection stay if the lines are the same.
    fn replot(&self, documents: [DocumentId; 2], length: usize, cx: &mut Context<'_>) {
        let screen = self.handle.clone();
        texts::compare(
            documents,
            cx,
            move |texts| Plot::new(texts, LENGTHS[length]),
            move |cx, plot| {
                let Some(plot) = plot else { return };
                screen.then(Subject::Nothing, cx, move |screen, _| {
                    if documents != screen.documents || plot.whole() != screen.plot.whole() {
                        screen.grid = Grid::new(plot.whole(), screen.grid.area);
                    }
                    screen.documents = documents;
                    screen.length = length;
                    screen.plot = Arc::new(plot);
                    screen.dotted = None;
                });
            },
        );
    }

    fn go(&mut self, motion: Motion, selecting: bool) {
        let (axis, by) = match motion {
            Motion::Row(direction) => (DOWN, direction.times(1)),
            Motion::Page(direction) => (DOWN, direction.times(LONG_STEP)),
            Motion::Character(direction) => (ACROSS, direction.times(1)),
            Motion::Word(direction) => (ACROSS, direction.times(LONG_STEP)),
            Motion::LineEdge(direction) => (ACROSS, direction.times(2 * LONG_STEP)),
            Motion::FileEdge(_) | Motion::Bracket => return,
        };
        self.grid.move_cursor(axis, by, selecting);
    }

    fn run(&mut self, command: PlotCommand, cx: &mut Context<'_>) {
        match command {
            PlotCommand::Open => match self.grid.lines_to_open(&self.plot) {
                Some(regions) => {
                    self.is_over = true;
                    (self.open)(self.documents, regions, cx);
                }
                None => {
                    cx.say("No match is here; Tab goes to one, and Shift with the arrows selects a rectangle")
                }
            },
            PlotCommand::Match(direction) => self.grid.step_to_match(&self.plot, direction),
            PlotCommand::Corner => self.grid.toggle_corner(),
            PlotCommand::ZoomIn => self.grid.zoom_in(),
            PlotCommand::ZoomOut => self.grid.zoom_out(),
            PlotCommand::Blocks => self.uses_blocks ^= true,
            PlotCommand::Length(direction) => {
                let length = self.length.saturating_add_signed(direction.times(1)).min(LENGTHS.len() - 1);
                self.replot(self.documents, length, cx);
            }
            PlotCommand::Itself => {
                let [left, right] = self.sides;
                let choices = [[left, right], [left, left], [right, right]];
                let current = choices.iter().position(|&choice| choice == self.documents).unwrap_or(0);
                self.replot(choices[Direction::Forward.cycle(current, choices.len())], self.length, cx);
            }
        }
    }

    fn hints(&self) -> Vec<Hint> {
        let hint = |command, label| Hint::new(Command::Plot(command), label);
        let mut hints = vec![
            Hint::new(Command::Escape, "back"),
            hint(PlotCommand::Open, "open"),
            hint(PlotCommand::Match(Direction::Forward), "next match"),
            hint(PlotCommand::Corner, "select"),
            hint(PlotCommand::ZoomIn, "zoom"),
            hint(PlotCommand::ZoomOut, "out"),
            hint(PlotCommand::Length(Direction::Forward), "longer"),
            hint(PlotCommand::Length(Direction::Back), "shorter"),
            hint(PlotCommand::Blocks, if self.uses_blocks { "Braille" } else { "blocks" }),
        ];
        if self.has_two_sides() {
            hints.push(hint(PlotCommand::Itself, "itself"));
        }
        hints
    }

    fn title(&self, scene: Scene<'_>) -> String {
        // Each name may take three eighths of the row.
        let room = scene.ui.screen.cols / 8 * 3;
        let [down, across] = self.documents.map(|id| shortened(&scene.workspace[id].name(), room));
        if self.documents[0] == self.documents[1] {
            format!(" {down} against itself")
        } else {
            format!(" ↓ {down}   → {across}")
        }
    }
}

impl Layer for PlotScreen {
    fn offer(&self, command: Command, _: Option<Target>, _: &Workspace) -> Option<Offer> {
        match command {
            Command::Plot(PlotCommand::Itself) => Offer::when(self.has_two_sides()),
            Command::Plot(_) => Some(Offer::Usual),
            Command::Escape => Some(Offer::As("Drop the rectangle, or go back")),
            Command::Browse(BrowseCommand::Plot) => Some(Offer::As("Close the plot")),
            Command::Move(motion) | Command::Select(motion) => match motion {
                Motion::Row(_) | Motion::Page(_) | Motion::Character(_) => Some(Offer::Usual),
                Motion::Word(Direction::Back) | Motion::LineEdge(Direction::Back) => {
                    Some(Offer::As("Far left"))
                }
                Motion::Word(_) | Motion::LineEdge(_) => Some(Offer::As("Far right")),
                Motion::FileEdge(_) | Motion::Bracket => None,
            },
            _ => None,
        }
    }

    fn command(&mut self, command: Command, _: Option<Target>, cx: &mut Context<'_>) {
        match command {
            Command::Plot(command) => self.run(command, cx),
            Command::Move(motion) => self.go(motion, false),
            Command::Select(motion) => self.go(motion, true),
            Command::Escape if self.grid.anchor.is_some() => self.grid.anchor = None,
            _ => self.is_over = true,
        }
    }

    fn input(&mut self, input: &Input, _: Option<Target>, cx: &mut Context<'_>) -> bool {
        match *input {
            Input::Key(key) if key.cancels() => cx.run(Command::Escape),
            // With Ctrl or Alt, Up and Down go far, as Left and Right do.
            Input::Key(key) if key.code == KeyCode::Up => self.go(Motion::Page(Direction::Back), key.shift),
            Input::Key(key) if key.code == KeyCode::Down => {
                self.go(Motion::Page(Direction::Forward), key.shift)
            }
            Input::Mouse(mouse) => match mouse.kind {
                MouseEventKind::Down(MouseButton::Left) => {
                    match hint_at(mouse, PlotAreas::of(cx.ui.screen).hints, &self.hints(), cx.ui) {
                        Some(command) => cx.run(command),
                        None => self.grid.point_at(mouse.column, mouse.row, false),
                    }
                }
                MouseEventKind::Drag(MouseButton::Left) => self.grid.point_at(mouse.column, mouse.row, true),
                MouseEventKind::Up(MouseButton::Left) if self.grid.anchor.is_some() => {
                    cx.say("Enter opens these lines side by side; z zooms to them");
                }
                _ => {}
            },
            _ => {}
        }
        true
    }

    fn intent(&mut self, intent: Intent, _: &mut Context<'_>) -> Option<Intent> {
        self.is_over |= intent.leaves_screens();
        Some(intent)
    }

    fn follow(&mut self, cx: &mut Context<'_>) {
        self.grid.resize(PlotAreas::of(cx.ui.screen).grid);
    }

    fn arrange(&mut self, _: Instant, cx: &mut Context<'_>) {
        let wanted = Some((self.grid.window.clone(), self.grid.area));
        if self.dotted != wanted {
            let plot = Arc::clone(&self.plot);
            let window = self.grid.window.clone();
            let area = self.grid.area;
            let work = move |_: &_| plot.dots(&window, area.rows.into(), area.cols.into());
            self.next_dots = Some(cx.agenda.workers.start(Some(self.plot.bytes()), work));
            self.dotted = wanted;
            self.dots = None;
        }
        if let Some(dots) = Pending::take_from(&mut self.next_dots) {
            self.dots = Some(dots);
        }
    }

    fn draw(&self, scene: Scene<'_>, frame: &mut Frame) {
        let theme = &scene.ui.theme;
        let areas = PlotAreas::of(scene.ui.screen);
        draw::draw_grid(frame, &self.grid, self.dots.as_ref(), self.uses_blocks, theme);
        draw::draw_axes(frame, &self.grid, &areas, theme);
        draw_bar(frame, areas.title, &self.title(scene), "", theme.inactive_status);
        let [down, across] = self.grid.selected_lines();
        let place = format!(" lines {}-{} and {}-{}", down.start + 1, down.end, across.start + 1, across.end);
        let key = format!("matches of {} tokens or more: bold if exact ", LENGTHS[self.length]);
        draw_bar(frame, areas.status, &place, &key, theme.status);
        draw_hints(frame, areas.hints, &self.hints(), scene.ui);
    }

    fn is_over(&self, workspace: &Workspace) -> bool {
        self.is_over || !Subject::Documents(self.sides).is_in(workspace)
    }
}
