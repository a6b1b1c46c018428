//! A text with its format and its undo history.

use ropey::Rope;

use super::{Edit, Format, Selections};

/// Whether an edit starts an undo step or continues the last one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grouping {
    NewStep,
    Continue,
}

/// A step of the history. Taking it turns it into the step that leads back.
struct UndoStep {
    /// In the order they were last applied.
    edits: Vec<Edit>,
    /// The `other` fields are as they will be once the step is taken.
    other_format: Format,
    other_state: u64,
    other_selections: Selections,
    selections: Selections,
}

pub struct Buffer {
    text: Rope,
    format: Format,
    undo: Vec<UndoStep>,
    redo: Vec<UndoStep>,
    /// Names the present contents. Undo goes back to earlier names, so the saved state is recognised.
    state: u64,
    saved_state: Option<u64>,
    revision: u64,
}

/// An edit with all that undo needs to know about it.
pub struct Commit {
    pub edit: Edit,
    /// The text after the edit, where a background job has worked it out already.
    pub result: Option<Rope>,
    pub format: Format,
    pub grouping: Grouping,
    pub before: Selections,
    pub after: Selections,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Travel {
    Undo,
    Redo,
}

impl Buffer {
    pub fn new(text: Rope, format: Format) -> Self {
        Self { text, format, undo: Vec::new(), redo: Vec::new(), state: 0, saved_state: Some(0), revision: 0 }
    }

    pub fn text(&self) -> &Rope {
        &self.text
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// Grows with every change, undo included.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn is_modified(&self) -> bool {
        self.saved_state != Some(self.state)
    }

    pub fn mark_saved(&mut self) {
        self.saved_state = Some(self.state);
    }

    /// No state in the history is on disk any more.
    pub fn mark_unsaved(&mut self) {
        self.saved_state = None;
    }

    /// Adds text that has arrived at the end, from a pipe or a file that is still loading. It is no edit: the history
    /// stays valid and the buffer is no more modified than before.
    ///
    /// `format` is what detection makes of all that has arrived. It is taken unless the user has chosen another.
    pub fn append(&mut self, more: Rope, format: Format) {
        self.text.append(more);
        self.revision += 1;
        if self.undo.iter().chain(&self.redo).all(|step| step.other_format == self.format) {
            self.format = format;
            for step in self.undo.iter_mut().chain(&mut self.redo) {
                step.other_format = format;
            }
        }
    }

    /// `observe` is given the edit and the text after it.
    pub fn commit(&mut self, commit: Commit, observe: impl FnOnce(&Edit, &Rope)) {
        let Commit { edit, result, format, grouping, before, after } = commit;
        match result {
            Some(result) => self.text = result,
            None => edit.apply(&mut self.text),
        }
        observe(&edit, &self.text);
        // A step never spans a save or an undo, so that undo can always return to exactly those states.
        let continues = grouping == Grouping::Continue && self.is_modified() && self.redo.is_empty();
        match self.undo.last_mut().filter(|_| continues) {
            Some(step) => {
                step.edits.push(edit);
                step.selections = after;
            }
            None => self.undo.push(UndoStep {
                edits: vec![edit],
                other_format: self.format,
                other_state: self.state,
                other_selections: before,
                selections: after,
            }),
        }
        self.redo.clear();
        self.format = format;
        self.revision += 1;
        self.state = self.revision;
    }

    /// Takes one step through the history and returns the selections that belong there.
    /// `observe` is given each edit and the text after it.
    pub fn travel(&mut self, travel: Travel, mut observe: impl FnMut(&Edit, &Rope)) -> Option<Selections> {
        let (from, to) = match travel {
            Travel::Undo => (&mut self.undo, &mut self.redo),
            Travel::Redo => (&mut self.redo, &mut self.undo),
        };
        let mut step = from.pop()?;
        step.edits.reverse();
        for edit in &mut step.edits {
            edit.invert();
            edit.apply(&mut self.text);
            observe(edit, &self.text);
        }
        std::mem::swap(&mut step.other_format, &mut self.format);
        std::mem::swap(&mut step.other_state, &mut self.state);
        std::mem::swap(&mut step.other_selections, &mut step.selections);
        self.revision += 1;
        let selections = step.selections.clone();
        to.push(step);
        Some(selections)
    }
}
