//! Makes one edit out of what is to happen at each cursor.

use std::ops::Range;

use ropey::Rope;

use crate::editor::ui::Context;
use crate::editor::workspace::layout::Layout;
use crate::editor::workspace::{Document, Draft, Settings, Target};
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
    /// See `View::closers`.
    pub closers: &'a [usize],
}

impl Spot<'_> {
    /// Whether nothing follows `at` on its line, apart from closers that the user has yet to type.
    pub fn is_line_end(&self, at: usize) -> bool {
        (at..self.text.line_around(at).end).all(|after| self.closers.binary_search(&after).is_ok())
    }
}

/// What to do at one cursor.
pub struct Typed {
    pub range: Range<usize>,
    pub text: String,
    /// The selection afterwards, counted from the start of `text`.
    pub after: Selection,
    /// The character after the cursor is a closer that the user has yet to type.
    pub awaits_closer: bool,
}

impl Typed {
    /// Replaces `range`, and leaves the cursor after the new text.
    pub fn over(range: Range<usize>, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { range, after: Selection::at(text.len()), text, awaits_closer: false }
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
    let after = cx.workspace[target.view].selections.map(|selection| {
        let index = replacements.len();
        let Typed { range, text, after, awaits_closer } =
            plan(&Spot { document, text: document.text(), layout, settings, selection, index, closers });
        // Of two ranges that overlap, the edit gives the overlap to the first.
        let old_start = range.start.max(old_end);
        let new_start = new_end + (old_start - old_end);
        old_end = range.end.max(old_start);
        new_end = new_start + text.len();
        if awaits_closer {
            new_closers.push(new_start + after.head);
        }
        replacements.push((range, text));
        Selection::new(new_start + after.anchor, new_start + after.head)
    });
    let edit = Edit::new(document.text(), replacements);
    cx.edit(target, Draft::new(edit, after).continuing(continues).with_closers(new_closers));
}
