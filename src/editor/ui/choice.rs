//! Which entry of a list on screen is selected, and which entries are in view.

use super::command::{Command, Direction, Motion};
use super::key::Input;
use super::layer::Offer;
use super::pointer::{clicked, wheel_rows};
use crate::editor::workspace::Area;

#[derive(Clone, Copy, Default)]
pub struct Choice {
    pub count: usize,
    pub selected: usize,
    /// The entry in the first row of `area`.
    pub top: usize,
    pub area: Area,
}

/// What the mouse did in a list.
#[derive(PartialEq, Eq)]
pub enum Pointed {
    Elsewhere,
    Moved,
    /// It clicked the entry that was selected already.
    Again,
}

impl Choice {
    pub fn offer(command: Command) -> Option<Offer> {
        let Command::Move(motion) = command else { return None };
        match motion {
            Motion::Row(_) | Motion::Page(_) => Some(Offer::Usual),
            Motion::LineEdge(Direction::Back) | Motion::FileEdge(Direction::Back) => {
                Some(Offer::As("First entry"))
            }
            Motion::LineEdge(_) | Motion::FileEdge(_) => Some(Offer::As("Last entry")),
            _ => None,
        }
    }

    pub fn current(&self) -> Option<usize> {
        (self.selected < self.count).then_some(self.selected)
    }

    pub fn go(&mut self, motion: Motion) {
        self.step(match motion {
            Motion::Row(direction) => direction.times(1),
            Motion::Page(direction) => direction.times(self.area.height().saturating_sub(1).max(1)),
            Motion::LineEdge(direction) | Motion::FileEdge(direction) => direction.times(self.count),
            _ => 0,
        });
    }

    pub fn point(&mut self, input: &Input) -> Pointed {
        if let Some(rows) = wheel_rows(input) {
            self.step(rows);
            return Pointed::Moved;
        }
        let Some(mouse) = clicked(input).filter(|mouse| self.area.contains(mouse.column, mouse.row)) else {
            return Pointed::Elsewhere;
        };
        let under = self.top + usize::from(mouse.row - self.area.row);
        if under == self.selected {
            return Pointed::Again;
        }
        self.selected = under.min(self.count.saturating_sub(1));
        Pointed::Moved
    }

    /// Gives the list its rows, and scrolls as little as shows the selected entry.
    pub fn arrange(&mut self, area: Area) {
        self.area = area;
        self.top = self.top.clamp((self.selected + 1).saturating_sub(area.height()), self.selected);
    }

    /// Each entry in view with its row.
    pub fn rows(&self) -> impl Iterator<Item = (usize, Area)> {
        (self.top..self.count).zip((0..self.area.rows).map(|row| self.area.line(row)))
    }

    fn step(&mut self, by: isize) {
        self.selected = self.selected.saturating_add_signed(by).min(self.count.saturating_sub(1));
    }
}
