//! Chooses which lines to show so that the screen changes least, but never so that a person is surprised.
//!
//! The fewest bytes are not always right. On repeated lines, Down could move the cursor up the screen for free.
//! So rules settle the moves whose outcome a person expects, and the search for the nearest window gets the rest.

mod request;
mod rules;

use std::hash::Hash;
use std::ops::RangeInclusive;

use crate::compare::{WindowFinder, WindowMethod, WindowRun, WindowSearch};
pub use request::{RowDigest, WindowCause, WindowPolicy, WindowRequest};
use rules::Choices;

/// Stands for a row below the end of the text.
const PAST_END: RowDigest = RowDigest { hash: 0, bytes: 0 };

/// A row with fewer bytes than this, such as `}` or `else:`, matches by chance and is cheap to send again.
const TRIVIAL_BYTES: usize = 12;

/// Where [`Viewport::follow`] has put the window, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placement {
    /// The index of the first row to show.
    pub top: usize,
    /// The search for the nearest window, unless a rule settled the position.
    pub search: Option<WindowSearch>,
}

/// A window onto a list of lines that may change in any way between frames.
///
/// It remembers the rows on show. Among the positions that keep the cursor in view, it takes the one whose rows have
/// the least edit distance from them, and of those the nearest. So when lines are added or removed above the
/// window, the text being read stays where it is.
///
/// [`Viewport::place`] does that at every frame. A program that knows why its cursor moved should call
/// [`Viewport::follow`] instead, which also does what a person expects of arrow keys and edits.
///
/// ```
/// use undula::screen::Viewport;
///
/// let mut viewport = Viewport::new();
/// assert_eq!(viewport.place(&["a", "b", "c", "d"], 1, 3, 0), 0);
/// // A line appears above. The cursor is still on "b", and the same three rows stay on show.
/// assert_eq!(viewport.place(&["new", "a", "b", "c", "d"], 2, 3, 0), 1);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Viewport {
    top: usize,
    /// Hashes stand for the rows on show, so lines need not be cloned.
    shown: Vec<u64>,
    /// The hashes and the bytes of the rows that some allowed position shows.
    nearby: Vec<u64>,
    nearby_bytes: Vec<usize>,
    finder: WindowFinder,
    /// The height that memory has been set aside for.
    reserved: usize,
}

impl Viewport {
    /// A window at the first line, showing nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The index of the first line on show.
    pub fn top(&self) -> usize {
        self.top
    }

    /// Places a window of `height` rows so that line `cursor` shows, with `margin` lines above and below it where
    /// there are that many, and returns its first line. The window never leaves rows empty that lines could fill.
    ///
    /// Only lines within `height` of the cursor are read.
    pub fn place<T: Hash>(&mut self, lines: &[T], cursor: usize, height: usize, margin: usize) -> usize {
        if height == 0 {
            return self.scroll_to(lines, cursor.min(lines.len().saturating_sub(1)), height);
        }
        let tops = WindowRequest::new(WindowCause::Jump, cursor, height).margin(margin).tops(lines.len(), 0);
        let reachable =
            lines[*tops.start()..].iter().take((tops.end() - tops.start()).saturating_add(height));
        let height = height.min(lines.len());
        self.reserve(height);
        self.load_nearby(reachable.map(|line| RowDigest::new(line, 0)));
        let (top, _) = self.search(&tops, self.top, height);
        self.scroll_to(lines, top, height)
    }

    /// Puts the window at `top`, or as near as the end of the lines allows, and returns where it is. This is for
    /// paging and other scrolls that the user asks for.
    pub fn scroll_to<T: Hash>(&mut self, lines: &[T], top: usize, height: usize) -> usize {
        self.top = top.min(lines.len().saturating_sub(height));
        self.shown.clear();
        self.shown.extend(lines[self.top..].iter().take(height).map(|line| RowDigest::new(line, 0).hash));
        self.top
    }

    /// Places the window for a frame, by the rule for its [`WindowCause`].
    ///
    /// `rows` need not be the whole text. It is enough to give those within the height of the cursor, or twice
    /// the height after a jump, together with [`WindowRequest::top`]. `digest` is called only for rows that might
    /// show. Rows below the end of the text stay empty if filling them would move the text above.
    ///
    /// After a jump, the window with the least edit distance from the screen wins, and of several the one whose
    /// new rows have the fewest bytes. If a long jump can keep nothing of worth, the cursor goes to the middle.
    /// Up to a height of 256, only the first frame at a greater height than before allocates.
    ///
    /// ```
    /// use undula::screen::{RowDigest, Viewport, WindowCause, WindowRequest};
    ///
    /// let mut viewport = Viewport::new();
    /// let mut top = |rows: &[&str], cause, cursor| {
    ///     viewport.follow(rows, |row| RowDigest::of_text(row), &WindowRequest::new(cause, cursor, 3)).top
    /// };
    /// assert_eq!(top(&["a", "b", "a", "b", "a"], WindowCause::Stay, 2), 0);
    /// // Down scrolls by one row, though scrolling by two would leave the screen as it is.
    /// assert_eq!(top(&["a", "b", "a", "b", "a"], WindowCause::Step, 3), 1);
    /// // A reload adds a line above, and the same rows stay on show.
    /// assert_eq!(top(&["new", "a", "b", "a", "b", "a"], WindowCause::Jump, 4), 2);
    /// ```
    pub fn follow<T>(
        &mut self,
        rows: &[T],
        mut digest: impl FnMut(&T) -> RowDigest,
        request: &WindowRequest,
    ) -> Placement {
        // No screen has more rows than a `u16` counts, and the rows past the end of the text take memory too.
        let height = request.height.clamp(1, u16::MAX.into());
        let request = WindowRequest { height, ..request.clone() };
        let mut row_at = |index: usize| rows.get(index).map_or(PAST_END, &mut digest);
        self.reserve(height);

        let choices = Choices::new(&request, rows.len(), request.top.unwrap_or(self.top));
        let placement = match choices.by_rule(&request, self.shown.is_empty()) {
            Some(top) => Placement { top, search: None },
            None => {
                self.load_nearby((*choices.tops.start()..choices.tops.end() + height).map(&mut row_at));
                self.after_jump(&choices, height)
            }
        };
        self.top = placement.top;
        self.shown.clear();
        self.shown.extend((self.top..self.top + height).map(|index| row_at(index).hash));
        placement
    }

    fn reserve(&mut self, height: usize) {
        if height > self.reserved {
            self.reserved = height;
            self.shown.reserve(height);
            self.nearby.reserve(2 * height);
            self.nearby_bytes.reserve(2 * height);
            self.finder.reserve(height);
        }
    }

    fn load_nearby(&mut self, rows: impl Iterator<Item = RowDigest>) {
        self.nearby.clear();
        self.nearby_bytes.clear();
        for row in rows {
            self.nearby.push(row.hash);
            self.nearby_bytes.push(row.bytes);
        }
    }

    /// The best of `tops`, whose rows are in `nearby`.
    fn search(
        &mut self,
        tops: &RangeInclusive<usize>,
        current: usize,
        height: usize,
    ) -> (usize, WindowSearch) {
        let first = *tops.start();
        let run = WindowRun {
            screen: &self.shown,
            lines: &self.nearby,
            costs: &self.nearby_bytes,
            last: tops.end() - first,
            height,
            nearest: current.clamp(first, *tops.end()) - first,
        };
        let (top, search) = self.finder.find(&run);
        (first + top, search)
    }

    fn after_jump(&mut self, choices: &Choices, height: usize) -> Placement {
        let (mut top, search) = self.search(&choices.tops, choices.steady, height);
        if 2 * search.distance > height {
            let kept_at = |top: usize| self.kept_bytes(top - choices.tops.start(), height);
            // A scroll costs two edits a row, so after a long one a few chance matches can seem nearer.
            if kept_at(choices.steady).sum::<usize>() > kept_at(top).sum::<usize>() {
                top = choices.steady;
            }
            // The waves run only if half the rows can be kept, and that is worth having however short they are.
            let keeps_something =
                search.method == WindowMethod::Waves || kept_at(top).any(|bytes| bytes >= TRIVIAL_BYTES);
            if !keeps_something {
                let is_long = choices.steady.abs_diff(choices.current) > height / 2 + 1;
                top = if is_long { choices.centred } else { choices.steady };
            }
        }
        Placement { top, search: Some(search) }
    }

    /// The bytes of each row that is on show already, among `height` of the nearby ones from `start`.
    fn kept_bytes(&self, start: usize, height: usize) -> impl Iterator<Item = usize> {
        let kept = (start..start + height).filter(|&index| self.shown.contains(&self.nearby[index]));
        kept.map(|index| self.nearby_bytes[index])
    }
}
