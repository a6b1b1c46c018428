//! How a pair divides the screen. A small one loses the hints first, then the legend and the heading.

use crate::editor::browser::signs;
use crate::editor::workspace::Area;

const FEWEST_ROWS_FOR_HEADING: u16 = 8;
const FEWEST_ROWS_FOR_LEGEND: u16 = 12;
const FEWEST_ROWS_FOR_HINTS: u16 = 14;

/// After the line number: the bar that marks the region, the row's sign, and a space.
pub const SIGN_COLS: u16 = 3;

#[derive(Clone, Copy)]
pub struct SideAreas {
    /// The rows with their gutter.
    pub body: Area,
    pub status: Area,
}

pub struct PairAreas {
    pub heading: Area,
    pub legend: Area,
    pub hints: Area,
    pub sides: [SideAreas; 2],
}

impl PairAreas {
    pub fn of(screen: Area) -> Self {
        let row_if = |fewest: u16| u16::from(screen.rows >= fewest);
        let (heading, rest) = screen.split_rows(row_if(FEWEST_ROWS_FOR_HEADING));
        let (legend, rest) = rest.split_rows(row_if(FEWEST_ROWS_FOR_LEGEND));
        let (rest, mut hints) = rest.split_bottom(row_if(FEWEST_ROWS_FOR_HINTS));
        let mut sides = signs::halves(rest).map(|half| {
            let (body, status) = half.split_status();
            SideAreas { body, status }
        });
        // Messages show just above the last row, where they had better cover the hints than a status line.
        if hints.rows > 0 {
            let last_row = hints.row;
            hints.row = sides[1].status.row;
            for side in sides.iter_mut().filter(|side| side.status.row == hints.row) {
                side.status.row = last_row;
            }
        }
        Self { heading, legend, hints, sides }
    }
}
