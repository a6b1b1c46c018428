//! A scroll or an erase of whole rows, and what it does to them.

use crate::screen::output::motion::Band;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RowShift {
    /// Moves the rows of the band up, or down if `by` is negative.
    Scroll {
        band: Band,
        by: isize,
    },
    Erase(Band),
}

impl RowShift {
    pub fn band(self) -> Band {
        let (Self::Erase(band) | Self::Scroll { band, .. }) = self;
        band
    }

    /// As much of this shift as every terminal can do, on a screen of so many rows.
    pub fn portable(self, rows: usize) -> Option<Self> {
        let Self::Erase(band) = self else { return Some(self) };
        if band.end == rows {
            Some(self)
        } else if band.top == 0 {
            // Alacritty skips the first row when ED erases upward from the second.
            (band.end > 2).then_some(self)
        } else if band.height() < 2 {
            None
        } else {
            // ED cannot stop short of an edge, so the rows are scrolled away. The Linux console will not scroll a
            // region by its whole height, so one row is left to the repair.
            Some(Self::Scroll { band, by: 1 - band.height() as isize })
        }
    }

    /// Does the same to `rows`, which has an item for each row of the screen.
    pub fn apply<T>(self, rows: &mut [T], blank: impl Fn(&mut T)) {
        let rows = &mut rows[self.band().rows()];
        let uncovered = match self {
            Self::Erase(_) => 0..rows.len(),
            Self::Scroll { by: by @ 0.., .. } => {
                rows.rotate_left(by.unsigned_abs());
                rows.len() - by.unsigned_abs()..rows.len()
            }
            Self::Scroll { by, .. } => {
                rows.rotate_right(by.unsigned_abs());
                0..by.unsigned_abs()
            }
        };
        for row in &mut rows[uncovered] {
            blank(row);
        }
    }
}
