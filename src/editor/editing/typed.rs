//! Makes one edit out of what is to happen at each cursor.

use std::ops::Range;

use ropey::Rope;

use crate::editor::ui::Context;
use crate::editor::workspace::layout::Layout;
use crate::editor::workspace::{Closer, Document, Draft, Settings, Target};
use crate::text::indent::{Indenter, Level};
use crate::text::{Edit, RopeExt, Selection};

/// One cursor, with all that may decide what a key does there.
pub struct Spot<'a> {
    pub document: &'a Document,
    pub text: &'a Rope,
    pub layout: Layout<'a>,
    pub settings: &'a Settings,
    pub selection: Selection,
    /// Its place among the view's selections.
    pub index: usize,
    pub closers: &'a [Closer],
}

impl Spot<'_> {
    /// Whether nothing follows `at` on its line, apart from closers that the user has yet to type.
    pub fn is_line_end(&self, at: usize) -> bool {
        let is_closer = |after| self.closers.binary_search_by_key(&after, |closer| closer.at).is_ok();
        (at..self.text.line_around(at).end).all(is_closer)
    }

    pub fn level(&self) -> Level {
        self.document.habits.level(self.settings)
    }

    pub fn with_indenter<T>(&self, ask: impl FnOnce(&mut Indenter<'_>) -> T) -> T {
        let (mut nesting, dialect) = self.document.nesting();
        ask(&mut Indenter { text: self.text, nesting: &mut nesting, dialect, level: self.level() })
    }
}

/// What to do at one cursor.
pub struct Typed {
    pub range: Range<usize>,
    pub text: String,
    /// The selection afterwards, counted from the start of `text`.
    pub after: Selection,
    /// `text` starts with an opener, and ends with a closer that the user has yet to type.
    pub awaits_closer: bool,
    /// New blanks for the start of the line.
    pub indentation: Option<String>,
}

impl Typed {
    /// Replaces `range`, and leaves the cursor after the new text.
    pub fn over(range: Range<usize>, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { range, after: Selection::at(text.len()), text, awaits_closer: false, indentation: None }
    }
}

/// With `continues`, the edit joins the last undo step.
pub fn type_at_cursors(
    target: Target,
    continues: bool,
    cx: &mut Context<'_>,
    mut plan: impl FnMut(&Spot<'_>) -> Typed,
) {
    let document = &cx.workspace[target.document];
    let layout = cx.workspace.layout(target.view);
    let settings = &cx.workspace.settings;
    let closers = &cx.workspace[target.view].closers;
    let mut new_closers = Vec::new();
    let mut replacements = Vec::new();
    // Where the last replacement ends, in the old text and in the new.
    let mut old_end = 0;
    let mut new_end = 0;
    let mut index = 0;
    let after = cx.workspace[target.view].selections.map(|selection| {
        let Typed { range, text, after, awaits_closer, indentation } =
            plan(&Spot { document, text: document.text(), layout, settings, selection, index, closers });
        index += 1;
        let new_blanks = indentation.map(|blanks| (document.text().indentation(range.start), blanks));
        let new_blanks = new_blanks.filter(|(old, _)| old.start >= old_end && old.end <= range.start);
        let length = text.len();
        for (range, text) in new_blanks.into_iter().chain([(range, text)]) {
            // Of two ranges that overlap, the edit gives the overlap to the first.
            let old_start = range.start.max(old_end);
            new_end += old_start - old_end + text.len();
            old_end = range.end.max(old_start);
            replacements.push((range, text));
        }
        let new_start = new_end - length;
        if awaits_closer {
            new_closers.push(Closer { opener: new_start, at: new_end - 1 });
        }
        Selection::new(new_start + after.anchor, new_start + after.head)
    });
    let edit = Edit::new(document.text(), replacements);
    cx.edit(target, Draft::new(edit, after).continuing(continues).with_closers(new_closers));
}
