//! Positions that follow a document's edits for as long as someone holds them.

use std::cell::Cell;
use std::rc::{Rc, Weak};

use crate::text::{Bias, Edit};

pub type Bookmark = Rc<Cell<usize>>;

#[derive(Default)]
pub struct Bookmarks {
    all: Vec<Weak<Cell<usize>>>,
}

impl Bookmarks {
    pub fn add(&mut self, at: usize) -> Bookmark {
        let bookmark = Rc::new(Cell::new(at));
        self.all.retain(|other| other.strong_count() > 0);
        self.all.push(Rc::downgrade(&bookmark));
        bookmark
    }

    pub fn note_edit(&self, edit: &Edit) {
        for bookmark in self.all.iter().filter_map(Weak::upgrade) {
            bookmark.set(edit.map(bookmark.get(), Bias::Before));
        }
    }
}
