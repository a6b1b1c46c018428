//! What clicks and drags select, in any screen that shows text.

use std::ops::Range;
use std::time::{Duration, Instant};

use ropey::Rope;
use terminput::KeyModifiers;

use super::context::Context;
use super::key::{Input, MouseButton, MouseEvent, MouseEventKind, ScrollDirection};
use crate::editor::workspace::Target;
use crate::screen::WindowCause;
use crate::text::{RopeExt, Selection, words};

pub const WHEEL_ROWS: usize = 3;
pub const WHEEL_COLUMNS: usize = 8;
const DOUBLE_CLICK: Duration = Duration::from_millis(400);

/// How far the input turns the wheel, with down as positive.
pub fn wheel_rows(input: &Input) -> Option<isize> {
    match input {
        Input::Mouse(MouseEvent { kind: MouseEventKind::Scroll(ScrollDirection::Up), .. }) => {
            Some(-(WHEEL_ROWS as isize))
        }
        Input::Mouse(MouseEvent { kind: MouseEventKind::Scroll(ScrollDirection::Down), .. }) => {
            Some(WHEEL_ROWS as isize)
        }
        _ => None,
    }
}

/// The input, if it is a press of the left button.
pub fn clicked(input: &Input) -> Option<MouseEvent> {
    match *input {
        Input::Mouse(mouse) if mouse.kind == MouseEventKind::Down(MouseButton::Left) => Some(mouse),
        _ => None,
    }
}

/// What a single, a double and a triple click select.
#[derive(Clone, Copy, Default)]
enum Unit {
    #[default]
    Position,
    Word,
    Line,
}

impl Unit {
    fn next(self) -> Self {
        match self {
            Self::Position => Self::Word,
            Self::Word => Self::Line,
            Self::Line => Self::Position,
        }
    }

    fn around(self, text: &Rope, at: usize) -> Range<usize> {
        match self {
            Self::Position => at..at,
            Self::Word => words::word_around(text, at),
            Self::Line => text.lines_range(text.byte_to_line(at)..text.byte_to_line(at) + 1),
        }
    }
}

struct Click {
    when: Instant,
    column: u16,
    row: u16,
}

/// What a click selected, which a drag grows from as long as the text has not changed.
struct Hold {
    target: Target,
    revision: u64,
    range: Range<usize>,
}

#[derive(Default)]
pub struct Pointer {
    last_click: Option<Click>,
    unit: Unit,
    hold: Option<Hold>,
}

impl Pointer {
    /// A press of the button on `at`. The text does not move under the pointer, even within the scroll margin.
    pub fn press(&mut self, target: Target, at: usize, mouse: MouseEvent, cx: &mut Context<'_>) {
        let click = Click { when: cx.ui.now, column: mouse.column, row: mouse.row };
        let is_repeat = self.last_click.as_ref().is_some_and(|last| {
            click.when - last.when < DOUBLE_CLICK && last.column == click.column && last.row == click.row
        });
        self.last_click = Some(click);
        self.unit = if is_repeat { self.unit.next() } else { Unit::Position };
        cx.ui.message = None;
        let view = &mut cx.workspace[target.view];
        view.note_jump();
        view.is_marking = false;
        view.is_scrolled_away = false;
        if mouse.modifiers.intersects(KeyModifiers::CTRL | KeyModifiers::ALT) {
            self.hold = None;
            view.selections.add(Selection::at(at));
            return;
        }
        let anchor = view.primary().anchor;
        let document = &cx.workspace[target.document];
        let extends = mouse.modifiers.contains(KeyModifiers::SHIFT);
        let range = if extends { anchor..anchor } else { self.unit.around(document.text(), at) };
        self.hold = Some(Hold { target, revision: document.revision(), range });
        self.drag(target, at, WindowCause::Stay, cx);
    }

    /// The pointer has been dragged to `at`.
    pub fn drag(&self, target: Target, at: usize, cause: WindowCause, cx: &mut Context<'_>) {
        let document = &cx.workspace[target.document];
        let Some(hold) = &self.hold else { return };
        if hold.target != target || hold.revision != document.revision() {
            return;
        }
        let reached = self.unit.around(document.text(), at);
        let selection = if reached.start < hold.range.start {
            Selection::new(hold.range.end, reached.start)
        } else {
            Selection::new(hold.range.start, reached.end.max(hold.range.end))
        };
        cx.workspace[target.view].select(selection, cause);
    }
}
