//! Chooses where a plan saves the cursor, and where it restores it.
//!
//! Restoring takes two bytes and brings back both a place and a pen. That beats a move and a change of colour at the
//! start of each row under a column of line numbers, or on the way back from a status line. But the terminal keeps
//! only one saved cursor. So this is dynamic programming over the plan's approaches, whose state is the bookmark
//! that is saved. Only the few best states are kept.
//!
//! On the traces of `tests/bench/frames`, the simplest rule (save only to come back from the status line) sends 4% more
//! bytes, and 11% more for vim, in 4% less CPU time. With no saved cursor at all it is 8% more bytes.

use super::motion::MoveRules;
use super::state::{Favorite, SavedCursor};
use crate::screen::model::cell::Pen;
use crate::screen::model::interner::Interner;
use crate::screen::terminal::control::Control;

/// Each state costs a price for every approach. With two, the traces take 6% more bytes.
const MOST_STATES: usize = 4;
/// Restores make the output less regular, so that it compresses worse. Within a frame, one has to gain this much
/// more than it costs, and a save likewise. On the benchmark's traces, that gives up about 0.3% of the bytes for 2% of
/// the compressed ones.
const LEAST_RESTORE_GAIN: u32 = 2;
const LEAST_SAVE_GAIN: i32 = 2;
/// An approach that is cheaper than this can gain nothing from a restore.
const LEAST_PRICE: u32 = 5;

/// A frame has use for the favourite if it would gain this much from it.
const USEFUL_GAIN: i32 = 4;
/// Saving it makes one frame dearer, so that waits for a run of such frames. It then stays
/// the favourite through a few frames of other kinds.
const PROVEN_CREDIT: u8 = 5;
const MOST_CREDIT: u8 = 8;
/// What a proven favourite is expected to gain in the next frame: an absolute move and a short change of pen.
const FAVORITE_NEXT_FRAME_GAIN: i32 = 10;

/// A run of a plan's commands that only move the cursor and change the pen. It may be empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Approach {
    pub start: usize,
    pub end: usize,
    pub price: u32,
    /// Where it leads. The cursor may be unknown, and then it can be neither saved nor replaced.
    pub target: SavedCursor,
    pub rules: MoveRules,
    /// For the frame's last move, which may leave any pen: the pen that the next frame will likely need.
    pub next_pen: Option<Pen>,
    /// A mode was switched since the approach before. Some terminals save modes with the cursor, so no restore may
    /// reach back past that.
    pub follows_switch: bool,
    /// The outcome: whether the cursor is saved after it.
    pub saves: bool,
    /// If it saves, the approach that saved last before it.
    pub previous_save: Option<usize>,
}

impl Approach {
    /// The bytes gained by restoring `bookmark` and going on from there; zero if that is no cheaper.
    #[inline]
    pub fn gain_from(&self, bookmark: SavedCursor, interner: &Interner) -> i32 {
        let (Some(row), Some(col)) = (self.target.cursor.row, self.target.cursor.col) else { return 0 };
        let (pen, direct) = match self.next_pen {
            Some(next) => (next, self.price + interner.pen_price(self.target.pen, next)),
            None if self.price < LEAST_PRICE => return 0,
            None => (self.target.pen, self.price),
        };
        let before_moving = Control::RestoreCursor.price() + interner.pen_price(bookmark.pen, pen);
        if before_moving >= direct {
            return 0;
        }
        let least_gain = if self.next_pen.is_some() { 0 } else { LEAST_RESTORE_GAIN };
        direct.saturating_sub(before_moving + least_gain + self.rules.price(bookmark.cursor, row, col)) as i32
    }

    /// An empty one marks a place that the frame's last move may come back to.
    fn is_worth_saving(&self) -> bool {
        self.target.cursor.col.is_some()
            && self.next_pen.is_none()
            && (self.price == 0 || self.price >= LEAST_PRICE)
    }
}

/// One choice of what is saved at present, with the most that the plan so far can gain under it.
#[derive(Clone, Copy, Debug, Default)]
struct SaveState {
    bookmark: Option<SavedCursor>,
    /// The approach that saves it; none if an earlier frame did.
    saved_by: Option<usize>,
    gain: i32,
    /// What the approach to it cost. A dearer place has more to gain from a later restore.
    approach_price: i32,
    /// What it is likely to gain in the next frame, if it is still saved then.
    next_frame_gain: i32,
}

struct SaveStates {
    states: [SaveState; MOST_STATES],
    count: usize,
}

impl SaveStates {
    fn only(state: SaveState) -> Self {
        Self { states: [state; MOST_STATES], count: 1 }
    }

    /// A tie goes to the later save, which the next frame is likelier to use again.
    fn best(&self) -> SaveState {
        let best = self.states[..self.count].iter().max_by_key(|state| (state.gain, state.saved_by));
        best.copied().unwrap_or_default()
    }

    /// When there is no room, the state with the least to gain goes, but never the best.
    fn add(&mut self, new: SaveState) {
        if self.count < MOST_STATES {
            self.states[self.count] = new;
            self.count += 1;
            return;
        }
        let best = self.best();
        let others = self.states.iter_mut().filter(|state| state.saved_by != best.saved_by);
        if let Some(worst) = others
            .min_by_key(|state| (state.gain + state.approach_price + state.next_frame_gain, state.saved_by))
        {
            *worst = new;
        }
    }
}

/// Marks the approaches that save, given what is `saved` at the start. Says whether any bookmark is of use.
pub(super) fn choose(
    approaches: &mut [Approach],
    saved: Option<SavedCursor>,
    favorite: &mut Option<Favorite>,
    interner: &Interner,
) -> bool {
    *favorite = judge_favorite(*favorite, approaches, interner);
    let proven =
        favorite.filter(|favorite| favorite.credit >= PROVEN_CREDIT).map(|favorite| favorite.bookmark);
    // The favourite's gain in the next frame counts for as long as it stays saved.
    let next_frame_gain = |bookmark: Option<SavedCursor>| {
        if proven.is_some() && bookmark == proven { FAVORITE_NEXT_FRAME_GAIN } else { 0 }
    };
    let mut states = SaveStates::only(SaveState {
        bookmark: saved,
        next_frame_gain: next_frame_gain(saved),
        ..SaveState::default()
    });
    for (index, approach) in approaches.iter_mut().enumerate() {
        if approach.follows_switch {
            states = SaveStates::only(SaveState { bookmark: None, next_frame_gain: 0, ..states.best() });
        }
        for state in &mut states.states[..states.count] {
            if let Some(bookmark) = state.bookmark {
                state.gain += approach.gain_from(bookmark, interner);
            }
        }
        if approach.is_worth_saving() {
            let best = states.best();
            approach.previous_save = best.saved_by;
            let least_gain = if approach.price > 0 { LEAST_SAVE_GAIN } else { 0 };
            states.add(SaveState {
                bookmark: Some(approach.target),
                saved_by: Some(index),
                gain: best.gain - Control::SaveCursor.price() as i32 - least_gain,
                next_frame_gain: next_frame_gain(Some(approach.target)),
                approach_price: approach.price.max(LEAST_PRICE) as i32,
            });
        }
    }
    for state in &mut states.states {
        state.gain += state.next_frame_gain;
    }
    let best = states.best();
    let mut next_to_mark = best.saved_by;
    while let Some(index) = next_to_mark {
        approaches[index].saves = true;
        next_to_mark = approaches[index].previous_save;
    }
    best.gain > 0 || best.saved_by.is_some()
}

/// A place that every frame goes to, such as the column number in a status line, pays to keep saved from frame to
/// frame. No single plan shows that, so the entry to a frame's last row is put on trial in the frames that follow.
/// Without that, scrolling by lines takes 11% more bytes.
fn judge_favorite(
    favorite: Option<Favorite>,
    approaches: &[Approach],
    interner: &Interner,
) -> Option<Favorite> {
    let Some(entry) = entry_to_last_row(approaches) else { return favorite };
    let newcomer = Favorite { bookmark: entry.target, credit: 0 };
    let Some(Favorite { mut bookmark, credit }) = favorite else { return Some(newcomer) };
    let place = entry.target.cursor;
    if place.row == bookmark.cursor.row && entry.gain_from(bookmark, interner) >= USEFUL_GAIN {
        // Going left from it takes a byte a column, and going right three, so it moves to the rightmost entry.
        if place.col > bookmark.cursor.col {
            bookmark = entry.target;
        }
        Some(Favorite { bookmark, credit: (credit + 1).min(MOST_CREDIT) })
    } else if credit >= PROVEN_CREDIT {
        Some(Favorite { bookmark, credit: credit - 1 })
    } else {
        Some(newcomer)
    }
}

fn entry_to_last_row(approaches: &[Approach]) -> Option<&Approach> {
    let mut entry: Option<&Approach> = None;
    for approach in approaches.iter().rev() {
        if approach.price == 0 || approach.next_pen.is_some() {
            continue;
        }
        if entry.is_some_and(|entry| entry.target.cursor.row != approach.target.cursor.row) {
            break;
        }
        entry = Some(approach);
    }
    entry
}
