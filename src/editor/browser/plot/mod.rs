//! The dot plot of two documents, or of one against itself. A rectangle of it opens as a pair.

use std::ops::Range;

use super::pair::{self, Plan};
use super::texts;
use super::{back, paint};
use crate::clones::pair::{Dots, Plot, Purpose, Regions};
use crate::editor::Editor;
use crate::editor::document::DocumentId;
use crate::editor::draw::{print_in, shortened};
use crate::editor::key::{Input, Key, KeyCode, MouseButton, MouseEvent, MouseEventKind};
use crate::editor::panes::Area;
use crate::editor::theme::over;
use crate::screen::{Attributes, Frame};

/// The least lengths of a plotted match that `+` and `-` step through, in tokens.
const LENGTHS: [usize; 8] = [8, 12, 16, 24, 36, 50, 100, 200];
const AXIS_COLS: u16 = 7;
const LONG_STEP: isize = 8;

/// A row and a column of the grid.
type Cell = [usize; 2];

pub struct PlotScreen {
    /// The first runs down, the second across.
    documents: [DocumentId; 2],
    plot: Plot,
    /// An index into `LENGTHS`.
    length: usize,
    /// The lines on show, and those on show before each zoom.
    window: Regions,
    outer: Vec<Regions>,
    cursor: Cell,
    /// The other corner of the rectangle being selected.
    anchor: Option<Cell>,
    /// The match last stepped to, or the regions of the pair, while the cursor has not moved since.
    chosen: Option<Regions>,
    steps: usize,
    uses_blocks: bool,
    area: Area,
    dots: Option<Dots>,
}

/// Plots the two sides of the pair, or else the focused document against itself.
pub(in crate::editor) fn show_plot(editor: &mut Editor) {
    pair::update(editor);
    let pair = editor.browser.pair.as_ref();
    let documents = pair.map_or([editor.view().document; 2], |pair| pair.documents);
    let regions = pair.and_then(|pair| pair.regions.clone());
    replot(editor, documents, 3, |screen, _| regions.into_iter().for_each(|regions| screen.choose(regions)));
}

/// Shows a new plot. `adjust` is also given the one that it replaces.
fn replot(
    editor: &mut Editor,
    documents: [DocumentId; 2],
    length: usize,
    adjust: impl FnOnce(&mut PlotScreen, Option<PlotScreen>) + Send + 'static,
) {
    let work = move |texts| Plot::new(texts, LENGTHS[length]);
    texts::compare(editor, documents, work, move |editor, plot| {
        let Some(plot) = plot else { return };
        let (mut screen, old) =
            (PlotScreen::new(editor, plot, documents, length), editor.browser.plot.take());
        screen.uses_blocks = old.as_ref().map_or(screen.uses_blocks, |old| old.uses_blocks);
        adjust(&mut screen, old);
        editor.browser.plot = Some(screen);
    });
}

fn grid_area(screen: Area) -> Area {
    let below_heading = screen.split_rows(2).1;
    below_heading.split_rows(below_heading.rows.saturating_sub(2)).0.split_cols(AXIS_COLS).1
}

impl PlotScreen {
    fn new(editor: &Editor, plot: Plot, documents: [DocumentId; 2], length: usize) -> Self {
        Self {
            window: plot.whole(),
            documents,
            plot,
            length,
            outer: Vec::new(),
            cursor: [0, 0],
            anchor: None,
            chosen: None,
            steps: 0,
            // The Linux console's fonts have no Braille.
            uses_blocks: std::env::var_os("TERM").is_some_and(|term| term == "linux"),
            area: grid_area(editor.screen),
            dots: None,
        }
    }

    /// Keeps the zoom and the selection of an earlier plot of the same lines.
    fn keep_place(&mut self, old: Option<Self>) {
        if let Some(old) = old.filter(|old| old.plot.whole() == self.plot.whole()) {
            (self.window, self.outer, self.area) = (old.window, old.outer, old.area);
            (self.cursor, self.anchor, self.chosen) = (old.cursor, old.anchor, old.chosen);
        }
    }

    pub fn shows(&self, id: DocumentId) -> bool {
        self.documents.contains(&id)
    }

    fn size(&self) -> Cell {
        [self.area.rows, self.area.cols].map(|cells| usize::from(cells).max(1))
    }

    fn lines_of(&self, axis: usize, cells: Range<usize>) -> Range<usize> {
        let (window, size) = (&self.window[axis], self.size()[axis]);
        window.start + cells.start * window.len() / size
            ..window.start + (cells.end * window.len()).div_ceil(size)
    }

    fn cells_of(&self, axis: usize, lines: &Range<usize>) -> Range<usize> {
        let (window, size) = (&self.window[axis], self.size()[axis]);
        let scaled = |line: usize| (line.clamp(window.start, window.end) - window.start) * size;
        scaled(lines.start) / window.len()..scaled(lines.end).div_ceil(window.len())
    }

    fn rectangle(&self) -> [Range<usize>; 2] {
        let anchor = self.anchor.unwrap_or(self.cursor);
        [0, 1].map(|axis| match &self.chosen {
            Some(regions) => self.cells_of(axis, &regions[axis]),
            None => anchor[axis].min(self.cursor[axis])..anchor[axis].max(self.cursor[axis]) + 1,
        })
    }

    fn selected(&self) -> Regions {
        self.chosen
            .clone()
            .unwrap_or_else(|| [0, 1].map(|axis| self.lines_of(axis, self.rectangle()[axis].clone())))
    }

    /// What Enter opens: the selection, or else the longest match that passes the cursor.
    fn target(&self) -> Option<Regions> {
        let under = self.selected();
        if self.anchor.is_some() || self.chosen.is_some() {
            return Some(under);
        }
        let near = [0, 1]
            .map(|axis| self.lines_of(axis, self.cursor[axis].saturating_sub(1)..self.cursor[axis] + 2));
        self.plot.matches().find(|lines| {
            (0..2).all(|axis| lines[axis].start < near[axis].end && near[axis].start < lines[axis].end)
        })
    }

    fn choose(&mut self, regions: Regions) {
        self.cursor = [0, 1].map(|axis| self.cells_of(axis, &regions[axis]).start.min(self.size()[axis] - 1));
        (self.anchor, self.chosen) = (None, Some(regions));
    }

    fn step_to_match(&mut self, forward: bool) {
        let is_on_show = |lines: &Regions| (0..2).all(|axis| self.window[axis].contains(&lines[axis].start));
        let matches: Vec<_> = self.plot.matches().filter(is_on_show).collect();
        if !matches.is_empty() {
            self.steps = if forward {
                self.steps % matches.len() + 1
            } else {
                (self.steps.max(1) + 2 * matches.len() - 2) % matches.len() + 1
            };
            self.choose(matches[self.steps - 1].clone());
        }
    }

    fn move_cursor(&mut self, axis: usize, by: isize, selecting: bool) {
        self.anchor = self.anchor.or(selecting.then_some(self.cursor));
        self.cursor[axis] = self.cursor[axis].saturating_add_signed(by).min(self.size()[axis] - 1);
        self.chosen = None;
    }

    fn set_window(&mut self, window: Regions) {
        (self.window, self.anchor, self.chosen, self.steps, self.dots) = (window, None, None, 0, None);
    }

    /// Zooms to the selection, or else to half the window around the cursor.
    fn zoom_in(&mut self) {
        let around = |axis: usize| {
            let (window, centre) = (&self.window[axis], self.selected()[axis].start);
            let length = window.len().div_ceil(2);
            let start = centre.saturating_sub(length / 2).clamp(window.start, window.end - length);
            start..start + length
        };
        let window = if self.anchor.is_some() || self.chosen.is_some() {
            self.selected()
        } else {
            [around(0), around(1)]
        };
        if window != self.window && window.iter().all(|lines| !lines.is_empty()) {
            self.outer.push(self.window.clone());
            self.set_window(window);
            self.cursor = self.size().map(|cells| cells / 2);
        }
    }

    fn zoom_out(&mut self) {
        if let Some(outer) = self.outer.pop() {
            let inner = self.window.clone();
            self.set_window(outer);
            self.choose(inner);
        }
    }

    /// Returns whether a drag has ended.
    fn use_mouse(&mut self, mouse: MouseEvent) -> bool {
        let offsets = [mouse.row.saturating_sub(self.area.row), mouse.column.saturating_sub(self.area.col)];
        let cell = [0, 1].map(|axis| usize::from(offsets[axis]).min(self.size()[axis] - 1));
        match mouse.kind {
            MouseEventKind::Down(MouseButton::Left) => self.anchor = None,
            MouseEventKind::Drag(MouseButton::Left) => self.anchor = self.anchor.or(Some(self.cursor)),
            kind => return kind == MouseEventKind::Up(MouseButton::Left) && self.anchor.is_some(),
        }
        (self.cursor, self.chosen) = (cell, None);
        false
    }
}

pub fn handle(editor: &mut Editor, input: &Input, command: Option<&str>) {
    let Some(screen) = &mut editor.browser.plot else { return };
    let key = match input {
        Input::Key(key) => *key,
        Input::Mouse(mouse) if screen.use_mouse(*mouse) => {
            return editor.say("Enter opens these lines side by side; z zooms to them");
        }
        _ => return,
    };
    let Key { code, shift, .. } = key;
    let step = if key.ctrl || key.alt { LONG_STEP } else { 1 };
    match code {
        _ if key.cancels() && screen.anchor.is_some() => screen.anchor = None,
        _ if key.cancels() || command == Some("plot") => back(editor),
        KeyCode::Up => screen.move_cursor(0, -step, shift),
        KeyCode::Down => screen.move_cursor(0, step, shift),
        KeyCode::Left => screen.move_cursor(1, -step, shift),
        KeyCode::Right => screen.move_cursor(1, step, shift),
        KeyCode::PageUp => screen.move_cursor(0, -LONG_STEP, shift),
        KeyCode::PageDown => screen.move_cursor(0, LONG_STEP, shift),
        KeyCode::Home => screen.move_cursor(1, -2 * LONG_STEP, shift),
        KeyCode::End => screen.move_cursor(1, 2 * LONG_STEP, shift),
        KeyCode::Char(' ') => (screen.anchor, screen.chosen) = (screen.anchor.xor(Some(screen.cursor)), None),
        KeyCode::Tab => screen.step_to_match(!shift),
        KeyCode::Char('z') => screen.zoom_in(),
        KeyCode::Char('u') | KeyCode::Backspace => screen.zoom_out(),
        KeyCode::Char('b') => screen.uses_blocks ^= true,
        KeyCode::Char(sign @ ('+' | '=' | '-')) => {
            let length = screen.length.saturating_add_signed(if sign == '-' { -1 } else { 1 });
            let documents = screen.documents;
            replot(editor, documents, length.min(LENGTHS.len() - 1), PlotScreen::keep_place);
        }
        KeyCode::Char('s') => switch_documents(editor),
        KeyCode::Enter => match screen.target() {
            Some(regions) => {
                let documents = screen.documents;
                let origin = editor.browser.pair.as_ref().and_then(pair::Pair::as_origin);
                let plan = Plan {
                    origin,
                    documents,
                    regions: Some(regions),
                    purpose: Purpose::Copies,
                    copies: None,
                    borrowed: Vec::new(),
                };
                pair::open(editor, plan, |_, _| {});
            }
            None => {
                editor.say("No match is here; Tab goes to one, and Shift with the arrows selects a rectangle")
            }
        },
        _ => {}
    }
}

/// Steps from the two sides to the left against itself, and then the right.
fn switch_documents(editor: &mut Editor) {
    let (Some(screen), Some(pair)) = (&editor.browser.plot, &editor.browser.pair) else { return };
    let [left, right] = pair.documents;
    let choices = [[left, right], [left, left], [right, right]];
    let next =
        choices.iter().position(|&choice| choice == screen.documents).map_or(0, |index| (index + 1) % 3);
    replot(editor, choices[next], screen.length, |_, _| {});
}

pub fn draw(editor: &mut Editor, frame: &mut Frame) {
    let (Some(screen), theme, area) = (&mut editor.browser.plot, &editor.theme, grid_area(editor.screen))
    else {
        return;
    };
    if screen.area != area {
        (screen.area, screen.dots, screen.anchor) = (area, None, None);
        screen.cursor = [0, 1].map(|axis| screen.cursor[axis].min(screen.size()[axis] - 1));
    }
    let dots = screen
        .dots
        .take()
        .unwrap_or_else(|| screen.plot.dots(&screen.window, area.rows.into(), area.cols.into()));
    let [rows, cols] = screen.rectangle();
    for (row, col) in (0..area.rows).flat_map(|row| (0..area.cols).map(move |col| (row, col))) {
        let (y, x) = (usize::from(row), usize::from(col));
        let dot = if screen.uses_blocks { dots.block(y, x) } else { dots.braille(y, x) };
        let style = if dot == ' ' {
            theme.text
        } else if dots.is_exact(y, x) {
            theme.text.with(Attributes::BOLD)
        } else {
            theme.changed
        };
        let style = if rows.contains(&y) && cols.contains(&x) { over(style, theme.selection) } else { style };
        frame.put(area.col + col, area.row + row, dot.encode_utf8(&mut [0; 4]), style);
    }
    screen.dots = Some(dots);
    if area.rows > 0 && area.cols > 0 {
        frame.set_cursor(Some((area.col + screen.cursor[1] as u16, area.row + screen.cursor[0] as u16)));
    }

    let first_line = |axis: usize, cell: u16| screen.lines_of(axis, cell.into()..cell.into()).start + 1;
    for col in (0..area.cols.saturating_sub(6)).step_by(16) {
        print_in(
            frame,
            editor.screen.line(1).split_cols(area.col + col).1,
            &format!("╷{}", first_line(1, col)),
            theme.faint,
        );
    }
    for row in 0..area.rows {
        let label =
            if row % 4 == 0 { format!("{:>6}┤", first_line(0, row)) } else { format!("{:6}│", "") };
        print_in(frame, editor.screen.line(area.row + row), &label, theme.faint);
    }
    let [down, across] = screen
        .documents
        .map(|id| shortened(&editor.documents[&id].name(), editor.screen.cols / 2 - editor.screen.cols / 8));
    let title = if screen.documents[0] == screen.documents[1] {
        format!(" {down} against itself")
    } else {
        format!(" ↓ {down}   → {across}")
    };
    paint::bar(frame, editor.screen.line(0), &title, "", theme.inactive_status);
    let [left, right] = screen.selected();
    let place = format!(" lines {}-{} and {}-{}", left.start + 1, left.end, right.start + 1, right.end);
    let key = format!("matches of {} tokens or more: bold if exact ", LENGTHS[screen.length]);
    paint::bar(frame, editor.screen.line(area.bottom() + 1), &place, &key, theme.status);
    let hints = [
        ("Esc", "back"),
        ("Enter", "open"),
        ("Tab", "next match"),
        ("Space", "select"),
        ("z/u", "zoom"),
        ("+/-", "length"),
        ("b", if screen.uses_blocks { "Braille" } else { "blocks" }),
        ("s", "itself"),
    ];
    let has_two = editor.browser.pair.as_ref().is_some_and(|pair| pair.documents[0] != pair.documents[1]);
    paint::hints(
        frame,
        editor.screen.line(area.bottom()),
        &hints[..hints.len() - usize::from(!has_two)],
        theme,
    );
}
