//! A plan: typed commands, their price, and the state they leave the terminal in.

use std::ops::Range;

use super::context::FrameContext;
use super::motion::{Band, KnownCursor, MoveRules, Route, Spot};
use super::saved_cursor::{self, Approach};
use super::state::{SavedCursor, TerminalState};
use crate::screen::model::cell::{GridCell, Pen};
use crate::screen::picture::glyph::Glyph;
use crate::screen::terminal::control::{Control, PrivateMode};

/// Frames longer than this may reach the terminal in pieces: a pseudo-terminal on macOS passes 1,024 bytes at a
/// time, and a TCP segment about 1,400.
const TEARING_SIZE: u32 = 1024;
/// Beyond so many, a change of pen amid text is no longer weighed against a restore. That seldom pays in a big frame,
/// and a colourful one has thousands.
const MANY_APPROACHES: usize = 64;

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

/// A point of a plan to go back to.
#[derive(Clone, Copy)]
pub(crate) struct PlanCheckpoint {
    commands: usize,
    approaches: usize,
    has_switched: bool,
    price: u32,
    terminal: TerminalState,
}

#[derive(Debug, Default)]
pub(crate) struct Plan {
    commands: Vec<PlannedCommand>,
    /// Where the commands go while restores are put among them.
    spare_commands: Vec<PlannedCommand>,
    /// They are noted only where the saved cursor may be used.
    approaches: Vec<Approach>,
    /// A mode was switched since the last approach.
    has_switched: bool,
    /// The first pen drawn with: the best guess at the first pen of the next frame.
    first_pen: Option<Pen>,
    pub price: u32,
    pub terminal: TerminalState,
}

impl Plan {
    pub fn reserve(&mut self, commands: usize) {
        self.commands.reserve(commands);
        self.spare_commands.reserve(commands);
        // Something is drawn between any two.
        self.approaches.reserve(commands / 2);
    }

    pub fn begin(&mut self, terminal: TerminalState) {
        self.commands.clear();
        self.approaches.clear();
        self.has_switched = false;
        self.first_pen = None;
        self.price = 0;
        self.terminal = terminal;
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.commands.clone_from(&other.commands);
        self.approaches.clone_from(&other.approaches);
        self.has_switched = other.has_switched;
        self.first_pen = other.first_pen;
        self.price = other.price;
        self.terminal = other.terminal;
    }

    pub fn checkpoint(&mut self, context: &FrameContext<'_>) -> PlanCheckpoint {
        // This ends the last approach, which could not be cut back later.
        self.note_save_point(context);
        PlanCheckpoint {
            commands: self.commands.len(),
            approaches: self.approaches.len(),
            has_switched: self.has_switched,
            price: self.price,
            terminal: self.terminal,
        }
    }

    pub fn roll_back(&mut self, checkpoint: PlanCheckpoint) {
        self.commands.truncate(checkpoint.commands);
        self.approaches.truncate(checkpoint.approaches);
        self.has_switched = checkpoint.has_switched;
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

    fn push_route(&mut self, route: Route) {
        self.price += route.price;
        for leg in route.legs {
            if leg != Control::Nothing {
                self.commands.push(PlannedCommand::Control(leg));
            }
        }
    }

    /// Returns its price.
    fn push_pen_change(&mut self, context: &FrameContext<'_>, from: Pen, to: Pen) -> u32 {
        let price = context.interner.pen_price(from, to);
        self.price += price;
        self.commands.push(PlannedCommand::Pen { from, to });
        price
    }

    fn prepend(&mut self, control: Control) {
        self.price += control.price();
        self.commands.insert(0, PlannedCommand::Control(control));
    }

    pub fn move_rules(&self, context: &FrameContext<'_>) -> MoveRules {
        let axis_moves = context.capabilities().axis_moves;
        MoveRules { region: self.terminal.region, axis_moves, lf_may_return: context.tidy }
    }

    pub fn move_to(&mut self, context: &FrameContext<'_>, row: usize, col: usize) {
        let from = self.terminal.cursor;
        self.terminal.cursor = KnownCursor::at(row, col);
        if from == self.terminal.cursor {
            return;
        }
        let rules = self.move_rules(context);
        let route = rules.route(from, row, col);
        let start = self.commands.len();
        self.push_route(route);
        self.note_approach(context, start, route.price);
        // What the region's edges added to this move counts against keeping the region.
        let Some(from_row) = from.row else { return };
        if !rules.region.contains(from_row) || !rules.region.contains(row) {
            let without_region = MoveRules { region: context.whole(), ..rules };
            self.terminal.region_toll += route.price.saturating_sub(without_region.price(from, row, col));
        }
    }

    pub fn set_pen(&mut self, context: &FrameContext<'_>, to: Pen) {
        let from = self.terminal.pen;
        if from != to {
            self.terminal.pen = to;
            let start = self.commands.len();
            let price = self.push_pen_change(context, from, to);
            let is_amid_text = self.approaches.last().is_some_and(|last| last.end < start);
            if !is_amid_text || self.approaches.len() < MANY_APPROACHES {
                self.note_approach(context, start, price);
            }
        }
    }

    /// Sets a pen that is about to be drawn or erased with.
    pub fn use_pen(&mut self, context: &FrameContext<'_>, pen: Pen) {
        self.set_pen(context, pen);
        self.first_pen.get_or_insert(pen);
    }

    /// Makes sure that what is scrolled in or erased next is a default blank on every terminal.
    pub fn use_plain_pen(&mut self, context: &FrameContext<'_>) {
        let is_plain = context.interner.erases_to(self.terminal.pen) == GridCell::BLANK;
        self.use_pen(context, if is_plain { self.terminal.pen } else { Pen::DEFAULT });
    }

    pub fn set_region(&mut self, context: &FrameContext<'_>, region: Band) {
        if region == self.terminal.region {
            return;
        }
        let end = (region.end < context.rows()).then_some(region.end);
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
        self.has_switched = true;
        self.terminal.saved = None;
    }

    /// Notes that the commands from `start` on, which take `price` bytes, lead to the present cursor and pen.
    #[inline]
    fn note_approach(&mut self, context: &FrameContext<'_>, start: usize, price: u32) {
        if !context.may_save_cursor() {
            return;
        }
        match self.approaches.last_mut() {
            Some(last) if last.end == start && last.price > 0 => {
                last.end = self.commands.len();
                last.price += price;
                last.target = self.terminal.bookmark();
            }
            _ => self.start_approach(context, start, price),
        }
    }

    fn start_approach(&mut self, context: &FrameContext<'_>, start: usize, price: u32) {
        self.approaches.push(Approach {
            start,
            end: self.commands.len(),
            price,
            target: self.terminal.bookmark(),
            rules: self.move_rules(context),
            next_pen: None,
            follows_switch: std::mem::take(&mut self.has_switched),
            saves: false,
            previous_save: None,
        });
    }

    /// Notes the present place as one that the end of the frame might return to.
    pub fn note_save_point(&mut self, context: &FrameContext<'_>) {
        let length = self.commands.len();
        let is_noted = self.approaches.last().is_some_and(|last| last.start == length);
        if context.may_save_cursor() && !is_noted {
            self.start_approach(context, length, 0);
        }
    }

    /// The frame's last move. Unlike the others, it may leave any pen.
    pub fn park(&mut self, context: &FrameContext<'_>, place: Spot) {
        self.note_save_point(context);
        self.move_to(context, place.row, place.col);
        if let Some(last) = self.approaches.last_mut()
            && last.price > 0
        {
            last.next_pen = Some(self.first_pen.unwrap_or(self.terminal.pen));
        }
    }

    /// Replaces moves and changes of pen by restores of the saved cursor, where that pays. Nothing may be drawn after.
    pub fn use_saved_cursor(&mut self, context: &FrameContext<'_>) {
        // If a mode was switched in this frame, this is nothing, even for the approaches before the switch.
        let mut saved = self.terminal.saved;
        if self.commands.is_empty()
            || !saved_cursor::choose(
                &mut self.approaches,
                saved,
                &mut self.terminal.favorite,
                context.interner,
            )
        {
            return;
        }
        let direct = std::mem::replace(&mut self.commands, std::mem::take(&mut self.spare_commands));
        self.commands.clear();
        let mut copied = 0;
        for index in 0..self.approaches.len() {
            let approach = self.approaches[index];
            if approach.follows_switch {
                saved = None;
            }
            if let Some(bookmark) = saved
                && approach.gain_from(bookmark, context.interner) > 0
            {
                self.commands.extend_from_slice(&direct[copied..approach.start]);
                self.replace_approach(context, &approach, bookmark);
                copied = approach.end;
            }
            if approach.saves {
                self.commands.extend_from_slice(&direct[copied..approach.end]);
                self.push(Control::SaveCursor);
                copied = approach.end;
                saved = Some(approach.target);
            }
        }
        self.commands.extend_from_slice(&direct[copied..]);
        self.spare_commands = direct;
        self.terminal.saved = if self.has_switched { None } else { saved };
    }

    fn replace_approach(&mut self, context: &FrameContext<'_>, approach: &Approach, bookmark: SavedCursor) {
        let SavedCursor { cursor, pen } = approach.target;
        self.price -= approach.price;
        self.push(Control::RestoreCursor);
        if let (Some(row), Some(col)) = (cursor.row, cursor.col) {
            self.push_route(approach.rules.route(bookmark.cursor, row, col));
        }
        if approach.next_pen.is_some() {
            self.terminal.pen = bookmark.pen;
        } else if bookmark.pen != pen {
            self.push_pen_change(context, bookmark.pen, pen);
        }
    }

    /// Keeps a big frame from being seen half drawn, or at least its cursor from being seen to jump about.
    pub fn guard_against_tearing(&mut self, context: &FrameContext<'_>, visible_throughout: bool) {
        if self.price <= TEARING_SIZE {
            return;
        }
        if context.capabilities().synchronized_output {
            self.prepend(Control::Set(PrivateMode::Synchronized, true));
            self.push(Control::Set(PrivateMode::Synchronized, false));
        } else if visible_throughout {
            self.prepend(Control::Set(PrivateMode::CursorVisible, false));
            self.switch(PrivateMode::CursorVisible, true);
        }
    }

    /// Appends the plan's bytes to `out`.
    pub fn encode(&self, context: &FrameContext<'_>, out: &mut Vec<u8>) {
        let length_before = out.len();
        for &command in &self.commands {
            match command {
                PlannedCommand::Control(control) => control.encode(out),
                PlannedCommand::Pen { from, to } => context.interner.encode_pen_change(out, from, to),
                PlannedCommand::Cluster { glyph, length } => {
                    out.extend_from_slice(&context.interner.cluster(glyph).as_bytes()[..length]);
                }
                PlannedCommand::Print { row, start, end } => {
                    let row = &context.wanted[row];
                    for col in start..end {
                        context.interner.encode_glyph(out, row.at(col).glyph());
                    }
                }
            }
        }
        debug_assert_eq!(out.len() - length_before, self.price as usize);
    }
}
