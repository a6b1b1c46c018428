//! The cheapest way to move the cursor.

use crate::screen::terminal::control::Control;

/// Where the cursor is, as far as every terminal agrees. After the last column is written the column is not
/// known, so the next move has to begin with CR or be absolute.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cursor {
    pub row: Option<usize>,
    pub col: Option<usize>,
}

impl Cursor {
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
    pub fn contains(self, row: usize) -> bool {
        (self.top..self.end).contains(&row)
    }

    pub fn height(self) -> usize {
        self.end - self.top
    }
}

/// What decides which moves are open.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Roads {
    pub region: Band,
    pub axis_moves: bool,
    /// The tty may turn LF into CR LF, so LF is safe only in the first column.
    pub lf_may_return: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Route {
    pub price: u32,
    pub legs: [Control; 3],
}

#[derive(Clone, Copy)]
struct Leg(u32, Control);

const STAY: Leg = Leg(0, Control::Nothing);
const CLOSED: Leg = Leg(u32::MAX / 4, Control::Nothing);

impl Leg {
    #[inline(always)]
    fn by(control: Control) -> Self {
        Self(control.price(), control)
    }

    #[inline(always)]
    fn or(self, open: bool, control: Control) -> Self {
        if open && control.price() < self.0 { Self::by(control) } else { self }
    }
}

impl Roads {
    pub fn price(self, from: Cursor, row: usize, col: usize) -> u32 {
        self.route(from, row, col).price
    }

    /// Absolute moves win ties, since they mend any disagreement about where the cursor was.
    #[inline(always)]
    pub fn route(self, from: Cursor, row: usize, col: usize) -> Route {
        let join = |a: Leg, b: Leg, c: Leg| Route { price: a.0 + b.0 + c.0, legs: [a.1, b.1, c.1] };
        let mut best = join(Leg::by(Control::Position { row, col }), STAY, STAY);
        let Some(from_row) = from.row else { return best };
        let mut consider = |route: Route| {
            if route.price < best.price {
                best = route;
            }
        };
        let from_edge = self.vertical(from_row, row, true);
        let anywhere = if self.lf_may_return { self.vertical(from_row, row, false) } else { from_edge };
        if self.axis_moves {
            consider(join(Leg::by(Control::Column(col)), anywhere, STAY));
        }
        consider(join(Leg::by(Control::CarriageReturn), from_edge, horizontal(0, col)));
        if let Some(from_col) = from.col {
            consider(join(if from_col == 0 { from_edge } else { anywhere }, horizontal(from_col, col), STAY));
        }
        best
    }

    /// Relative moves never cross an edge of the scroll region: some terminals stop there, and some scroll.
    #[inline(always)]
    fn vertical(self, from: usize, to: usize, line_feeds: bool) -> Leg {
        if from == to {
            return STAY;
        }
        let zone = |row| u8::from(row >= self.region.top) + u8::from(row >= self.region.end);
        let (relative, count) = (zone(from) == zone(to), from.abs_diff(to));
        let absolute = CLOSED.or(self.axis_moves, Control::Row(to));
        let inside = relative && self.region.contains(from);
        if from < to {
            absolute.or(relative, Control::Down(count)).or(relative && line_feeds, Control::LineFeeds(count))
        } else {
            absolute.or(relative, Control::Up(count)).or(inside, Control::ReverseIndexes(count))
        }
    }
}

#[inline(always)]
fn horizontal(from: usize, to: usize) -> Leg {
    match to.cmp(&from) {
        std::cmp::Ordering::Equal => STAY,
        std::cmp::Ordering::Greater => Leg::by(Control::Right(to - from)),
        std::cmp::Ordering::Less => {
            Leg::by(Control::Left(from - to)).or(true, Control::Backspaces(from - to))
        }
    }
}
