//! The cheapest way to move the cursor.

use std::cmp::Ordering;
use std::ops::Range;

use crate::screen::terminal::control::Control;

/// A cell of the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spot {
    pub row: usize,
    pub col: usize,
}

/// Where the cursor is, as far as every terminal agrees. After the last column is written the column is not
/// known, so the next move has to begin with CR or be absolute.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct KnownCursor {
    pub row: Option<usize>,
    pub col: Option<usize>,
}

impl KnownCursor {
    pub const LOST: Self = Self { row: None, col: None };

    pub fn at(row: usize, col: usize) -> Self {
        Self { row: Some(row), col: Some(col) }
    }
}

/// A run of whole rows; `end` is exclusive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Band {
    pub top: usize,
    pub end: usize,
}

impl Band {
    pub fn rows(self) -> Range<usize> {
        self.top..self.end
    }

    pub fn contains(self, row: usize) -> bool {
        self.rows().contains(&row)
    }

    pub fn height(self) -> usize {
        self.end - self.top
    }
}

/// What decides which moves are open.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MoveRules {
    pub region: Band,
    pub axis_moves: bool,
    /// The tty may turn LF into CR LF, so LF is safe only in the first column.
    pub lf_may_return: bool,
}

/// Up to three controls that make one move. Unused legs are [`Control::Nothing`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Route {
    pub price: u32,
    pub legs: [Control; 3],
}

impl Route {
    #[inline(always)]
    fn of(first: Leg, second: Leg, third: Leg) -> Self {
        Self {
            price: first.price + second.price + third.price,
            legs: [first.control, second.control, third.control],
        }
    }

    /// The cheaper of the two; this one if they tie.
    #[inline(always)]
    fn or(self, other: Self) -> Self {
        if other.price < self.price { other } else { self }
    }
}

#[derive(Clone, Copy)]
struct Leg {
    price: u32,
    control: Control,
}

const STAY: Leg = Leg { price: 0, control: Control::Nothing };
/// Dearer than any real leg, yet three of them do not overflow.
const CLOSED: Leg = Leg { price: u32::MAX / 4, control: Control::Nothing };

impl Leg {
    #[inline(always)]
    fn by(control: Control) -> Self {
        Self { price: control.price(), control }
    }

    /// `control` if it is `allowed` and cheaper, or else this leg.
    #[inline(always)]
    fn or(self, allowed: bool, control: Control) -> Self {
        if allowed && control.price() < self.price { Self::by(control) } else { self }
    }
}

impl MoveRules {
    pub fn price(self, from: KnownCursor, row: usize, col: usize) -> u32 {
        self.route(from, row, col).price
    }

    /// Absolute moves win ties, since they mend any disagreement about where the cursor was.
    #[inline(always)]
    pub fn route(self, from: KnownCursor, row: usize, col: usize) -> Route {
        let mut best = Route::of(Leg::by(Control::Position { row, col }), STAY, STAY);
        let Some(from_row) = from.row else { return best };
        let at_left_edge = self.vertical(from_row, row, true);
        let elsewhere = if self.lf_may_return { self.vertical(from_row, row, false) } else { at_left_edge };
        if self.axis_moves {
            best = best.or(Route::of(Leg::by(Control::Column(col)), elsewhere, STAY));
        }
        best = best.or(Route::of(Leg::by(Control::CarriageReturn), at_left_edge, horizontal(0, col)));
        if let Some(from_col) = from.col {
            let vertical = if from_col == 0 { at_left_edge } else { elsewhere };
            best = best.or(Route::of(vertical, horizontal(from_col, col), STAY));
        }
        best
    }

    #[inline(always)]
    fn vertical(self, from: usize, to: usize, line_feeds: bool) -> Leg {
        if from == to {
            return STAY;
        }
        // Relative moves never cross an edge of the scroll region: some terminals stop there, and some scroll.
        let edges_above = |row| u8::from(row >= self.region.top) + u8::from(row >= self.region.end);
        let relative = edges_above(from) == edges_above(to);
        let count = from.abs_diff(to);
        let absolute = CLOSED.or(self.axis_moves, Control::Row(to));
        if from < to {
            absolute.or(relative, Control::Down(count)).or(relative && line_feeds, Control::LineFeeds(count))
        } else {
            let inside = relative && self.region.contains(from);
            absolute.or(relative, Control::Up(count)).or(inside, Control::ReverseIndexes(count))
        }
    }
}

#[inline(always)]
fn horizontal(from: usize, to: usize) -> Leg {
    match to.cmp(&from) {
        Ordering::Equal => STAY,
        Ordering::Greater => Leg::by(Control::Right(to - from)),
        Ordering::Less => Leg::by(Control::Left(from - to)).or(true, Control::Backspaces(from - to)),
    }
}
