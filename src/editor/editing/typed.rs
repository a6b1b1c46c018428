//! Makes one edit out of what is to happen at each cursor.

use std::ops::Range;

use ropey::Rope;

use crate::editor::ui::Context;
use crate::editor::workspace::layout::Layout;
use crate::editor::workspace::{Document, Draft, Settings, Target};
use crate::text::{Edit, Selection};

/// One cursor, with all that may decide what a key does there.
pub struct Spot<'a> {
    pub document: &'a Document,
    pub text: &'a Rope,
    pub layout: Layout<'a>,
    pub settings: &'a Settings,
    pub selection: Selection,
    /// Its place among the view's selections.
    pub index: usize,
}

/// What to do at one cursor.
pub struct Typed {
    pub range: Range<usize>,
    pub text: String,
    /// The selection afterwards, counted from the start of `text`.
    pub after: Selection,
}

impl Typed {
    /// Replaces `range`, and leaves the cursor after the new text.
    pub fn over(range: Range<usize>, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { range, after: Selection::at(text.len()), text }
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
    let mut replacements = Vec::new();
    // Where the last replacement ends, in the old text and in the new.
    let mut old_end = 0;
    let mut new_end = 0;
    let after = cx.workspace[target.view].selections.map(|selection| {
        let index = replacements.len();
        let Typed { range, text, after } =
            plan(&Spot { document, text: document.text(), layout, settings, selection, index });
        // Of two ranges that overlap, the edit gives the overlap to the first.
        let old_start = range.start.max(old_end);
        let new_start = new_end + (old_start - old_end);
        old_end = range.end.max(old_start);
        new_end = new_start + text.len();
        replacements.push((range, text));
        Selection::new(new_start + after.anchor, new_start + after.head)
    });
    let edit = Edit::new(document.text(), replacements);
    cx.edit(target, Draft::new(edit, after).continuing(continues));
}
