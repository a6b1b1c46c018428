//! A plan: typed commands, their price, and the state they leave the terminal in.
//!
//! The rules about the last column and about glyphs of disputed width are kept here, where text is printed, so
//! no search above can break them.

use super::motion::{Band, Cursor, Roads};
use crate::screen::model::interner::Catalog;
use crate::screen::model::row::{Cell, Pen, Row};
use crate::screen::picture::glyph::reach;
use crate::screen::terminal::control::{Control, Mode};
use crate::screen::terminal::sgr;

/// Frames longer than this may reach the terminal in pieces: a pseudo-terminal on macOS passes 1,024 bytes at a
/// time, and a TCP segment about 1,400.
const TEARING_SIZE: u32 = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Command {
    Control(Control),
    Pen {
        from: Pen,
        to: Pen,
    },
    /// The glyphs of these wanted cells.
    Print {
        row: usize,
        start: usize,
        end: usize,
    },
}

/// What stays fixed while one frame is planned.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub catalog: &'a Catalog,
    pub wanted: &'a [Row],
    pub cols: usize,
    /// Others write to the terminal between frames, so no mode may be left set.
    pub tidy: bool,
}

impl Scene<'_> {
    pub fn whole(&self) -> Band {
        Band { top: 0, end: self.wanted.len() }
    }
}

/// A cursor and a pen, as DECSC saves them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bookmark {
    cursor: Cursor,
    pen: Pen,
}

/// The terminal's state apart from its cells. `None` means not known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Terminal {
    pub cursor: Cursor,
    pub pen: Pen,
    pub region: Band,
    pub autowrap: Option<bool>,
    pub cursor_visible: Option<bool>,
    pub margins_allowed: bool,
    pub saved: Option<Bookmark>,
    /// The bytes that moving around the region's edges has cost since it last scrolled.
    pub region_toll: u32,
    /// The rows of the last scroll.
    pub last_scrolled: Band,
}

/// A point of a plan to go back to.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    length: usize,
    price: u32,
    terminal: Terminal,
}

#[derive(Debug, Default)]
pub(crate) struct Plan {
    commands: Vec<Command>,
    /// The places, by index into `commands`, at which saving the cursor is an option.
    stops: Vec<(usize, Bookmark)>,
    /// The first pen drawn with: the best guess at the first pen of the next frame.
    first_pen: Option<Pen>,
    pub price: u32,
    pub terminal: Terminal,
}

impl Plan {
    pub fn reserve(&mut self, commands: usize, rows: usize) {
        self.commands.reserve(commands);
        self.stops.reserve(rows + 2);
    }

    pub fn begin(&mut self, terminal: Terminal) {
        self.commands.clear();
        self.stops.clear();
        (self.first_pen, self.price, self.terminal) = (None, 0, terminal);
        self.note_stop();
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.commands.clone_from(&other.commands);
        self.stops.clone_from(&other.stops);
        (self.first_pen, self.price, self.terminal) = (other.first_pen, other.price, other.terminal);
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { length: self.commands.len(), price: self.price, terminal: self.terminal }
    }

    pub fn roll_back(&mut self, checkpoint: Checkpoint) {
        self.commands.truncate(checkpoint.length);
        (self.price, self.terminal) = (checkpoint.price, checkpoint.terminal);
    }

    /// Adds a control. Its effect on the terminal's state is for the caller to record.
    #[inline]
    pub fn push(&mut self, control: Control) {
        self.price += control.price();
        self.commands.push(Command::Control(control));
    }

    pub fn roads(&self, scene: &Scene<'_>) -> Roads {
        let axis_moves = scene.catalog.capabilities.axis_moves;
        Roads { region: self.terminal.region, axis_moves, lf_may_return: scene.tidy }
    }

    pub fn move_to(&mut self, scene: &Scene<'_>, row: usize, col: usize) {
        let from = std::mem::replace(&mut self.terminal.cursor, Cursor::at(row, col));
        if from == self.terminal.cursor {
            return;
        }
        let roads = self.roads(scene);
        let route = roads.route(from, row, col);
        self.price += route.price;
        self.commands
            .extend(route.legs.into_iter().filter(|&leg| leg != Control::Nothing).map(Command::Control));
        if from.row.is_some_and(|from| !(roads.region.contains(from) && roads.region.contains(row))) {
            let open = Roads { region: scene.whole(), ..roads };
            self.terminal.region_toll += route.price.saturating_sub(open.price(from, row, col));
        }
    }

    pub fn set_pen(&mut self, scene: &Scene<'_>, to: Pen) {
        let from = std::mem::replace(&mut self.terminal.pen, to);
        if from != to {
            self.price += scene.catalog.pen_price(from, to);
            self.commands.push(Command::Pen { from, to });
        }
    }

    /// Sets a pen that is about to be drawn or erased with.
    pub fn use_pen(&mut self, scene: &Scene<'_>, pen: Pen) {
        self.set_pen(scene, pen);
        self.first_pen.get_or_insert(pen);
    }

    /// Makes sure that what is scrolled in or erased next is a default blank on every terminal.
    pub fn use_plain_pen(&mut self, scene: &Scene<'_>) {
        let plain = scene.catalog.erases_to(self.terminal.pen) == Cell::BLANK;
        self.use_pen(scene, if plain { self.terminal.pen } else { Pen::DEFAULT });
    }

    pub fn set_region(&mut self, scene: &Scene<'_>, region: Band) {
        if region != self.terminal.region {
            self.push(Control::Region {
                top: region.top,
                end: (region.end < scene.wanted.len()).then_some(region.end),
            });
            // Most terminals go to the top of the screen, some to the top of the region, and some stay.
            (self.terminal.region, self.terminal.cursor, self.terminal.region_toll) =
                (region, Cursor::LOST, 0);
        }
    }

    pub fn set_autowrap(&mut self, on: bool) {
        if self.terminal.autowrap.replace(on) != Some(on) {
            self.switch(Mode::Autowrap, on);
        }
    }

    pub fn set_cursor_visible(&mut self, on: bool) {
        if self.terminal.cursor_visible.replace(on) != Some(on) {
            self.switch(Mode::CursorVisible, on);
        }
    }

    pub fn allow_margins(&mut self, on: bool) {
        if std::mem::replace(&mut self.terminal.margins_allowed, on) != on {
            self.push(Control::Set(Mode::Margins, on));
        }
    }

    /// Some terminals save these modes with the cursor, so no restore may reach back past a switch.
    fn switch(&mut self, mode: Mode, on: bool) {
        self.push(Control::Set(mode, on));
        self.stops.clear();
        self.terminal.saved = None;
    }

    /// Prints the wanted cells from the cursor, which is at `start`, up to `end`.
    pub fn print(&mut self, scene: &Scene<'_>, row: usize, cells: &[Cell], start: usize, end: usize) {
        if cells[start].glyph().is_disputed() {
            return self.print_disputed(scene, row, start, cells[start]);
        }
        if end == scene.cols {
            let last = cells[end - 1].glyph();
            if last.is_cluster() {
                // With autowrap off, tmux puts a combining mark on the cell before the last.
                self.set_autowrap(true);
            } else if !scene.tidy || row + 1 == scene.wanted.len() {
                self.set_autowrap(false);
            }
        }
        let mut from = start;
        for (col, &cell) in cells.iter().enumerate().take(end).skip(start) {
            if !scene.catalog.draws(self.terminal.pen, cell) {
                self.commands.push(Command::Print { row, start: from, end: col });
                self.set_pen(scene, cell.pen());
                from = col;
            }
            self.price += scene.catalog.glyph_price(cell.glyph());
        }
        self.commands.push(Command::Print { row, start: from, end });
        self.advance_to(scene, end);
    }

    /// Blanks the glyph's cells in case the terminal draws it narrower, and finds the column again after it.
    fn print_disputed(&mut self, scene: &Scene<'_>, row: usize, col: usize, cell: Cell) {
        let (glyph, end) = (cell.glyph(), col + cell.glyph().width());
        if col + reach(scene.catalog.cluster(glyph)).max(glyph.width()) >= scene.cols {
            self.set_autowrap(false);
        }
        self.push(Control::Spaces(glyph.width()));
        self.advance_to(scene, end);
        self.move_to(scene, row, col);
        self.price += scene.catalog.glyph_price(glyph);
        self.commands.push(Command::Print { row, start: col, end });
        self.terminal.cursor.col = None;
        if end < scene.cols {
            self.move_to(scene, row, end);
        }
    }

    fn advance_to(&mut self, scene: &Scene<'_>, col: usize) {
        self.terminal.cursor.col = (col < scene.cols).then_some(col);
        if col == scene.cols && self.terminal.autowrap != Some(false) {
            // libvterm keeps a wrap pending through a move that ends where it began.
            self.push(Control::CarriageReturn);
            self.terminal.cursor.col = Some(0);
        }
    }

    /// Notes the present place as one that the end of the frame might return to.
    pub fn note_stop(&mut self) {
        let Terminal { cursor, pen, .. } = self.terminal;
        if cursor.col.is_some() {
            self.stops.push((self.commands.len(), Bookmark { cursor, pen }));
        }
    }

    /// The frame's last move: straight there, or by way of a cursor saved earlier, which brings its pen back too.
    pub fn park(&mut self, scene: &Scene<'_>, row: usize, col: usize) {
        let roads = self.roads(scene);
        let next_pen = self.first_pen.unwrap_or(self.terminal.pen);
        let onward =
            |from: Bookmark| roads.price(from.cursor, row, col) + scene.catalog.pen_price(from.pen, next_pen);
        if scene.catalog.capabilities.save_cursor && !scene.tidy {
            let direct = onward(Bookmark { cursor: self.terminal.cursor, pen: self.terminal.pen });
            let saved = self.terminal.saved.map(|mark| (0, None, mark));
            let near = |mark: &Bookmark| mark.cursor.row.is_some_and(|from| from.abs_diff(row) <= 2);
            let stops = self.stops.iter().filter(|(_, mark)| near(mark));
            let best = saved
                .into_iter()
                .chain(stops.map(|&(index, mark)| (Control::SaveCursor.price(), Some(index), mark)))
                .map(|(saving, index, mark)| {
                    (saving + Control::RestoreCursor.price() + onward(mark), index, mark)
                })
                .min_by_key(|&(price, ..)| price);
            // A tie goes to saving, which the next frame may use again.
            if let Some((_, index, mark)) = best.filter(|&(price, ..)| price <= direct) {
                if let Some(index) = index {
                    self.insert(index, Control::SaveCursor);
                }
                self.push(Control::RestoreCursor);
                (self.terminal.cursor, self.terminal.pen, self.terminal.saved) =
                    (mark.cursor, mark.pen, Some(mark));
            }
        }
        self.move_to(scene, row, col);
    }

    /// Keeps a big frame from being seen half drawn, or at least its cursor from being seen to jump about.
    pub fn guard_against_tearing(&mut self, scene: &Scene<'_>, visible_throughout: bool) {
        if self.price <= TEARING_SIZE {
            return;
        }
        if scene.catalog.capabilities.synchronized_output {
            self.insert(0, Control::Set(Mode::Synchronized, true));
            self.push(Control::Set(Mode::Synchronized, false));
        } else if visible_throughout {
            self.insert(0, Control::Set(Mode::CursorVisible, false));
            self.switch(Mode::CursorVisible, true);
        }
    }

    fn insert(&mut self, index: usize, control: Control) {
        self.price += control.price();
        self.commands.insert(index, Command::Control(control));
    }

    pub fn encode(&self, scene: &Scene<'_>, out: &mut Vec<u8>) {
        let catalog = scene.catalog;
        out.clear();
        for &command in &self.commands {
            match command {
                Command::Control(control) => control.encode(out),
                Command::Pen { from, to } => sgr::change(out, catalog.style(from), catalog.style(to)),
                Command::Print { row, start, end } => {
                    let row = &scene.wanted[row];
                    (start..end).for_each(|col| catalog.encode_glyph(out, row.at(col).glyph()));
                }
            }
        }
        debug_assert_eq!(out.len(), self.price as usize);
    }
}
