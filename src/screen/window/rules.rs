//! The positions that a person would accept, and the moves that leave no choice among them.

use std::ops::RangeInclusive;

use super::request::{WindowCause, WindowPolicy, WindowRequest};

/// The positions that are open to the window in one frame.
pub(super) struct Choices {
    len: usize,
    pub current: usize,
    /// Those that show the cursor with its margins.
    pub tops: RangeInclusive<usize>,
    /// Of those, the one nearest the current top, and the one that puts the cursor nearest the middle.
    pub steady: usize,
    pub centred: usize,
}

impl Choices {
    pub fn new(request: &WindowRequest, len: usize, current: usize) -> Choices {
        // A window that hangs over the end of the text may stay so, but a jump away from there fills it again.
        let mut tops = request.tops(len, current);
        if request.cause == WindowCause::Jump && !tops.contains(&current) {
            tops = request.tops(len, 0);
        }
        let nearest_to = |top: usize| top.clamp(*tops.start(), *tops.end());
        let steady = nearest_to(current);
        let centred = nearest_to(request.cursor.saturating_sub((request.height - 1) / 2));
        Choices { len, current, tops, steady, centred }
    }

    /// The top, unless it is left to the search. Before the first frame the screen `is_blank`.
    pub fn by_rule(&self, request: &WindowRequest, is_blank: bool) -> Option<usize> {
        let is_within_margins = self.steady == self.current;
        let steady_or_centred = if is_within_margins { self.steady } else { self.centred };
        let following = if request.policy == WindowPolicy::Center { steady_or_centred } else { self.steady };
        match request.cause {
            WindowCause::Stay => Some(self.current.min(self.len.saturating_sub(1))),
            WindowCause::Page => Some(self.steady),
            WindowCause::Step => Some(following),
            WindowCause::Edit => Some(self.showing_inserted(request, following)),
            WindowCause::Jump if request.policy != WindowPolicy::Optimal => Some(following),
            WindowCause::Jump if is_blank => Some(steady_or_centred),
            WindowCause::Jump => None,
        }
    }

    /// The top nearest to `top` that shows the cursor and all that was inserted, at the cost of a margin if need be.
    fn showing_inserted(&self, request: &WindowRequest, top: usize) -> usize {
        let inserted = &request.inserted;
        // An undo may bring back rows that run on below the window. They did so before, so nothing should move.
        let holds_still = top == self.current && inserted.start >= top;
        if inserted.is_empty() || holds_still {
            return top;
        }
        let cursor = request.cursor.min(self.len.saturating_sub(1));
        let first_row = inserted.start.min(cursor);
        let end_row = inserted.end.min(self.len).max(cursor + 1);
        if end_row - first_row > request.height {
            return top;
        }
        top.clamp(end_row.saturating_sub(request.height), first_row)
    }
}
