//! Window positioning and cyclic comparison: sections 4.4 and 4.3 of Landau, Myers and Schmidt.
//!
//! Both seek the nearest of a run of windows. `bounds` says how near each window could be at best, and `finder`
//! weighs those that could win.

mod bounds;
mod finder;

use std::hash::Hash;
use std::ops::RangeInclusive;

use super::intern::Interned;
use super::table::Window;
pub(crate) use finder::{WindowFinder, WindowRun};
pub use finder::{WindowMethod, WindowSearch};

/// Among `tops`, the window of `lines` with the least edit distance from `screen`.
///
/// A window is the `height` lines from its top, or as many as there are. Ties go to the top nearest
/// `current`, which need not be among `tops`, and then to the smaller. An empty range stands for its start.
///
/// Takes O(m·e) time for m rows, about as many tops, and a least distance of e.
///
/// ```
/// use undula::compare::{Window, best_window};
///
/// // Two lines were added above what is on screen, so the same rows now start at line 3.
/// let lines = ["new", "new", "a", "b", "c", "d", "e"];
/// let window = best_window(&["b", "c", "d"], &lines, 1..=3, 3, 1);
/// assert_eq!(window, Window { top: 3, distance: 0 });
/// ```
pub fn best_window<T: Eq + Hash>(
    screen: &[T],
    lines: &[T],
    tops: RangeInclusive<usize>,
    height: usize,
    current: usize,
) -> Window {
    let first = *tops.start();
    let last = first.max(*tops.end());
    let nearest = current.clamp(first, last);
    let within_lines = |line: usize| line.min(lines.len());
    let end_of = |top: usize| within_lines(top.saturating_add(height));
    if lines[within_lines(nearest)..end_of(nearest)] == *screen {
        return Window { top: nearest, distance: 0 };
    }
    let base = within_lines(first);
    let run = WindowRun {
        screen,
        lines: &lines[base..end_of(last)],
        costs: &[],
        last: within_lines(last) - base,
        height,
        nearest: within_lines(nearest) - base,
    };
    let (top, search) = WindowFinder::default().find(&run);
    // Every top from the end of the lines on shows nothing, so the nearest of them stands for all.
    let top = if base + top < lines.len() { base + top } else { nearest.max(lines.len()) };
    Window { top, distance: search.distance }
}

/// A cyclic shift of one sequence, and its distance from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rotation {
    /// How many symbols move from the front to the back.
    pub by: usize,
    /// The edit distance after that.
    pub distance: usize,
}

/// The rotation of `b` with the least edit distance e from `a`, in O(n·e) time. Ties go to the smallest.
///
/// ```
/// use undula::compare::{Rotation, best_rotation};
///
/// assert_eq!(best_rotation(b"abcdef", b"dxfabc"), Rotation { by: 3, distance: 1 });
/// ```
pub fn best_rotation<T: Eq + Hash>(a: &[T], b: &[T]) -> Rotation {
    let Interned { a, b, .. } = Interned::new(a, b);
    // The rotations of `b` are the windows of `b` written twice.
    let shifts = 0..=b.len().saturating_sub(1);
    let Window { top, distance } = best_window(&a, &b.repeat(2), shifts, b.len(), 0);
    Rotation { by: top, distance }
}
