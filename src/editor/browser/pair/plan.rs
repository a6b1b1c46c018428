//! What a pair is to show.

use std::rc::Rc;

use ropey::Rope;

use super::Pair;
use crate::clones::pair::{Criteria, Purpose, Regions};
use crate::editor::ui::command::Direction;
use crate::editor::ui::{Context, Handle};
use crate::editor::workspace::DocumentId;

/// How the user has the pair on show.
pub struct Stance {
    pub pair: Handle<Pair>,
    /// The side with the cursor.
    pub side: usize,
    pub ignores_spacing: bool,
}

/// Opens the neighbour of a pair.
pub type Stepper = Rc<dyn Fn(Direction, Stance, &mut Context<'_>)>;

/// The pairs that one is among: the copies of a group, or the files of a change.
#[derive(Clone)]
pub struct Series {
    pub heading: String,
    /// What the hint calls a neighbour, if there is one.
    pub noun: Option<&'static str>,
    pub step: Stepper,
}

/// Something to tell the user of one line, such as why it is thought to have a slip.
pub struct Note {
    pub side: usize,
    pub line: usize,
    pub text: String,
}

pub struct Plan {
    pub documents: [DocumentId; 2],
    pub criteria: Criteria,
    /// The lines to compare. The rest of both texts shows around them.
    pub regions: Option<Regions>,
    /// The text of a copy before the edit that is to be carried. By default it is what the change marks go by.
    pub originals: [Option<Rope>; 2],
    pub series: Option<Series>,
    /// They hold until the first edit.
    pub notes: Vec<Note>,
    /// Documents opened only for the pair. They are closed with it unless they were edited.
    pub borrowed: Vec<DocumentId>,
    /// The pair whose place it takes. Without one, it covers what is on show.
    pub replaces: Option<Handle<Pair>>,
    pub is_from_plot: bool,
    /// The program was started for it, so there is nothing behind it to go back to.
    pub stands_alone: bool,
}

impl Plan {
    pub fn new(documents: [DocumentId; 2], purpose: Purpose) -> Self {
        Self {
            documents,
            criteria: purpose.into(),
            regions: None,
            originals: [None, None],
            series: None,
            notes: Vec::new(),
            borrowed: Vec::new(),
            replaces: None,
            is_from_plot: false,
            stands_alone: false,
        }
    }

    pub fn versions(documents: [DocumentId; 2]) -> Self {
        Self::new(documents, Purpose::Versions)
    }
}
