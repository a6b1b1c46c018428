//! A plan: typed commands, their price, and the state they leave the terminal in.

use std::ops::Range;

use super::motion::{Band, KnownCursor, MoveRules, Spot};
use super::scene::Scene;
use super::state::{Bookmark, TerminalState};
use crate::screen::model::cell::{GridCell, Pen};
use crate::screen::picture::glyph::Glyph;
use crate::screen::terminal::control::{Control, PrivateMode};

/// Frames longer than this may reach the terminal in pieces: a pseudo-terminal on macOS passes 1,024 bytes at a
/// time, and a TCP segment about 1,400.
const TEARING_SIZE: u32 = 1024;
/// From a stop more rows than this from the cursor's place, the way back is no cheaper than an absolute move.
const NEAR_ROWS: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum PlannedCommand {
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
    /// The first bytes of a cluster.
    Cluster {
        glyph: Glyph,
        length: usize,
    },
}

/// A place in the plan at which saving the cursor is an option.
#[derive(Clone, Copy, Debug)]
struct SavePoint {
    command_index: usize,
    bookmark: Bookmark,
}

/// A way to the cursor's last place that begins by restoring a saved cursor.
#[derive(Clone, Copy)]
struct WayBack {
    price: u32,
    bookmark: Bookmark,
    /// Where the plan has to save the cursor, unless an earlier frame did.
    save_at: Option<usize>,
}

/// A point of a plan to go back to.
#[derive(Clone, Copy)]
pub(crate) struct PlanCheckpoint {
    length: usize,
    price: u32,
    terminal: TerminalState,
}

#[derive(Debug, Default)]
pub(crate) struct Plan {
    commands: Vec<PlannedCommand>,
    save_points: Vec<SavePoint>,
    /// The first pen drawn with: the best guess at the first pen of the next frame.
    first_pen: Option<Pen>,
    pub price: u32,
    pub terminal: TerminalState,
}

impl Plan {
    pub fn reserve(&mut self, commands: usize, rows: usize) {
        self.commands.reserve(commands);
        // One after each row, one at the start and one after the scrolls.
        self.save_points.reserve(rows + 2);
    }

    pub fn begin(&mut self, terminal: TerminalState) {
        self.commands.clear();
        self.save_points.clear();
        self.first_pen = None;
        self.price = 0;
        self.terminal = terminal;
        self.note_save_point();
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.commands.clone_from(&other.commands);
        self.save_points.clone_from(&other.save_points);
        self.first_pen = other.first_pen;
        self.price = other.price;
        self.terminal = other.terminal;
    }

    pub fn checkpoint(&self) -> PlanCheckpoint {
        PlanCheckpoint { length: self.commands.len(), price: self.price, terminal: self.terminal }
    }

    pub fn roll_back(&mut self, checkpoint: PlanCheckpoint) {
        self.commands.truncate(checkpoint.length);
        self.price = checkpoint.price;
        self.terminal = checkpoint.terminal;
    }

    /// Adds a control. Its effect on the terminal's state is for the caller to record.
    #[inline]
    pub fn push(&mut self, control: Control) {
        self.price += control.price();
        self.commands.push(PlannedCommand::Control(control));
    }

    /// Adds the glyphs of some wanted cells, which take `price` bytes. The caller records where the cursor ends up.
    #[inline]
    pub fn push_glyphs(&mut self, row: usize, columns: Range<usize>, price: u32) {
        self.price += price;
        self.commands.push(PlannedCommand::Print { row, start: columns.start, end: columns.end });
    }

    /// Adds the first `length` bytes of a cluster. The caller records where the cursor ends up.
    pub fn push_cluster(&mut self, glyph: Glyph, length: usize) {
        self.price += length as u32;
        self.commands.push(PlannedCommand::Cluster { glyph, length });
    }

    fn insert(&mut self, index: usize, control: Control) {
        self.price += control.price();
        self.commands.insert(index, PlannedCommand::Control(control));
    }

    pub fn move_rules(&self, scene: &Scene<'_>) -> MoveRules {
        let axis_moves = scene.capabilities().axis_moves;
        MoveRules { region: self.terminal.region, axis_moves, lf_may_return: scene.tidy }
    }

    pub fn move_to(&mut self, scene: &Scene<'_>, row: usize, col: usize) {
        let from = self.terminal.cursor;
        self.terminal.cursor = KnownCursor::at(row, col);
        if from == self.terminal.cursor {
            return;
        }
        let rules = self.move_rules(scene);
        let route = rules.route(from, row, col);
        self.price += route.price;
        for leg in route.legs {
            if leg != Control::Nothing {
                self.commands.push(PlannedCommand::Control(leg));
            }
        }
        // What the region's edges added to this move counts against keeping the region.
        let Some(from_row) = from.row else { return };
        if !rules.region.contains(from_row) || !rules.region.contains(row) {
            let without_region = MoveRules { region: scene.whole(), ..rules };
            self.terminal.region_toll += route.price.saturating_sub(without_region.price(from, row, col));
        }
    }

    pub fn set_pen(&mut self, scene: &Scene<'_>, to: Pen) {
        let from = self.terminal.pen;
        if from != to {
            self.terminal.pen = to;
            self.price += scene.interner.pen_price(from, to);
            self.commands.push(PlannedCommand::Pen { from, to });
        }
    }

    /// Sets a pen that is about to be drawn or erased with.
    pub fn use_pen(&mut self, scene: &Scene<'_>, pen: Pen) {
        self.set_pen(scene, pen);
        self.first_pen.get_or_insert(pen);
    }

    /// Makes sure that what is scrolled in or erased next is a default blank on every terminal.
    pub fn use_plain_pen(&mut self, scene: &Scene<'_>) {
        let is_plain = scene.interner.erases_to(self.terminal.pen) == GridCell::BLANK;
        self.use_pen(scene, if is_plain { self.terminal.pen } else { Pen::DEFAULT });
    }

    pub fn set_region(&mut self, scene: &Scene<'_>, region: Band) {
        if region == self.terminal.region {
            return;
        }
        let end = (region.end < scene.rows()).then_some(region.end);
        self.push(Control::Region { top: region.top, end });
        self.terminal.region = region;
        self.terminal.region_toll = 0;
        // Most terminals go to the top of the screen, some to the top of the region, and some stay.
        self.terminal.cursor = KnownCursor::LOST;
    }

    pub fn set_autowrap(&mut self, on: bool) {
        if self.terminal.autowrap != Some(on) {
            self.terminal.autowrap = Some(on);
            self.switch(PrivateMode::Autowrap, on);
        }
    }

    pub fn set_cursor_visible(&mut self, on: bool) {
        if self.terminal.cursor_visible != Some(on) {
            self.terminal.cursor_visible = Some(on);
            self.switch(PrivateMode::CursorVisible, on);
        }
    }

    pub fn allow_margins(&mut self, on: bool) {
        if self.terminal.margins_allowed != on {
            self.terminal.margins_allowed = on;
            self.push(Control::Set(PrivateMode::Margins, on));
        }
    }

    /// Some terminals save these modes with the cursor, so no restore may reach back past a switch.
    fn switch(&mut self, mode: PrivateMode, on: bool) {
        self.push(Control::Set(mode, on));
        self.save_points.clear();
        self.terminal.saved = None;
    }

    /// Notes the present place as one that the end of the frame might return to.
    pub fn note_save_point(&mut self) {
        if self.terminal.cursor.col.is_some() {
            let bookmark = self.terminal.bookmark();
            self.save_points.push(SavePoint { command_index: self.commands.len(), bookmark });
        }
    }

    /// The frame's last move: straight there, or by way of a cursor saved earlier, which brings its pen back too.
    pub fn park(&mut self, scene: &Scene<'_>, place: Spot) {
        if scene.capabilities().save_cursor
            && !scene.tidy
            && let Some(way) = self.cheaper_way_back(scene, place)
        {
            if let Some(index) = way.save_at {
                self.insert(index, Control::SaveCursor);
            }
            self.push(Control::RestoreCursor);
            self.terminal.cursor = way.bookmark.cursor;
            self.terminal.pen = way.bookmark.pen;
            self.terminal.saved = Some(way.bookmark);
        }
        self.move_to(scene, place.row, place.col);
    }

    /// The cheapest way to `place` through a saved cursor, unless going straight there is cheaper.
    fn cheaper_way_back(&self, scene: &Scene<'_>, place: Spot) -> Option<WayBack> {
        let rules = self.move_rules(scene);
        let next_pen = self.first_pen.unwrap_or(self.terminal.pen);
        let price_from = |from: Bookmark| {
            rules.price(from.cursor, place.row, place.col) + scene.interner.pen_price(from.pen, next_pen)
        };
        let way_through = |bookmark: Bookmark, save_at: Option<usize>| {
            let saving = if save_at.is_some() { Control::SaveCursor.price() } else { 0 };
            WayBack {
                price: saving + Control::RestoreCursor.price() + price_from(bookmark),
                bookmark,
                save_at,
            }
        };
        let mut best = self.terminal.saved.map(|bookmark| way_through(bookmark, None));
        for point in &self.save_points {
            if point.bookmark.cursor.row.is_some_and(|row| row.abs_diff(place.row) <= NEAR_ROWS) {
                let way = way_through(point.bookmark, Some(point.command_index));
                if best.is_none_or(|best| way.price < best.price) {
                    best = Some(way);
                }
            }
        }
        // A tie goes to saving, which the next frame may use again.
        best.filter(|way| way.price <= price_from(self.terminal.bookmark()))
    }

    /// Keeps a big frame from being seen half drawn, or at least its cursor from being seen to jump about.
    pub fn guard_against_tearing(&mut self, scene: &Scene<'_>, visible_throughout: bool) {
        if self.price <= TEARING_SIZE {
            return;
        }
        if scene.capabilities().synchronized_output {
            self.insert(0, Control::Set(PrivateMode::Synchronized, true));
            self.push(Control::Set(PrivateMode::Synchronized, false));
        } else if visible_throughout {
            self.insert(0, Control::Set(PrivateMode::CursorVisible, false));
            self.switch(PrivateMode::CursorVisible, true);
        }
    }

    /// Appends the plan's bytes to `out`.
    pub fn encode(&self, scene: &Scene<'_>, out: &mut Vec<u8>) {
        let length_before = out.len();
        for &command in &self.commands {
            match command {
                PlannedCommand::Control(control) => control.encode(out),
                PlannedCommand::Pen { from, to } => scene.interner.encode_pen_change(out, from, to),
                PlannedCommand::Cluster { glyph, length } => {
                    out.extend_from_slice(&scene.interner.cluster(glyph).as_bytes()[..length]);
                }
                PlannedCommand::Print { row, start, end } => {
                    let row = &scene.wanted[row];
                    for col in start..end {
                        scene.interner.encode_glyph(out, row.at(col).glyph());
                    }
                }
            }
        }
        debug_assert_eq!(out.len() - length_before, self.price as usize);
    }
}
