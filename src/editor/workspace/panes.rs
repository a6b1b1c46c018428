//! How the screen is divided among views.

use super::view::ViewId;

/// A rectangle of cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Area {
    pub col: u16,
    pub row: u16,
    pub cols: u16,
    pub rows: u16,
}

impl Area {
    pub fn right(self) -> u16 {
        self.col + self.cols
    }

    pub fn bottom(self) -> u16 {
        self.row + self.rows
    }

    pub fn contains(self, col: u16, row: u16) -> bool {
        (self.col..self.right()).contains(&col) && (self.row..self.bottom()).contains(&row)
    }

    /// The first `cols` columns, or all there are, and the rest.
    pub fn split_cols(self, cols: u16) -> (Self, Self) {
        let cols = cols.min(self.cols);
        (Self { cols, ..self }, Self { col: self.col + cols, cols: self.cols - cols, ..self })
    }

    /// The first `rows` rows, or all there are, and the rest.
    pub fn split_rows(self, rows: u16) -> (Self, Self) {
        let rows = rows.min(self.rows);
        (Self { rows, ..self }, Self { row: self.row + rows, rows: self.rows - rows, ..self })
    }

    /// Row `index` of the area.
    pub fn line(self, index: u16) -> Self {
        self.split_rows(index).1.split_rows(1).0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Split {
    SideBySide,
    Stacked,
}

pub enum Panes {
    One(ViewId),
    Two(Split, Box<[Panes; 2]>),
}

impl Panes {
    /// Each view with its area, in reading order. A column is left between neighbours for the divider.
    pub fn arrange(&self, area: Area) -> Vec<(ViewId, Area)> {
        match self {
            Self::One(view) => vec![(*view, area)],
            Self::Two(split, halves) => {
                let (first, second) = match split {
                    Split::Stacked => area.split_rows(area.rows / 2),
                    Split::SideBySide => {
                        let (left, rest) = area.split_cols(area.cols / 2);
                        (left, rest.split_cols(1).1)
                    }
                };
                [halves[0].arrange(first), halves[1].arrange(second)].concat()
            }
        }
    }

    pub fn views(&self) -> Vec<ViewId> {
        self.arrange(Area::default()).into_iter().map(|(view, _)| view).collect()
    }

    /// Puts `replacement` where `view` is.
    pub fn replace(&mut self, view: ViewId, replacement: Self) {
        match self {
            Self::One(own) if *own == view => *self = replacement,
            Self::One(_) => {}
            Self::Two(_, halves) => {
                halves[usize::from(!halves[0].views().contains(&view))].replace(view, replacement)
            }
        }
    }

    /// Gives the view's room to its neighbour. The last pane stays.
    pub fn remove(&mut self, view: ViewId) {
        let Self::Two(_, halves) = self else { return };
        match halves.iter().position(|half| matches!(half, Self::One(own) if *own == view)) {
            Some(index) => *self = std::mem::replace(&mut halves[1 - index], Self::One(view)),
            None => halves.iter_mut().for_each(|half| half.remove(view)),
        }
    }
}
