//! How the screen is divided among views.

use super::area::Area;
use super::ids::ViewId;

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
                        (left, rest.after_cols(1))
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
                if let Some(half) = halves.iter_mut().find(|half| half.views().contains(&view)) {
                    half.replace(view, replacement);
                }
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
