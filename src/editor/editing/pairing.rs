//! Brackets and quotes that close themselves.
//!
//! A closer that is put in for the user stays only while its opener is open. A key that ends that takes it out again:
//! the user's own closer, or the quote that shows `'('` to be a character. So someone who types every closer gets just
//! what they typed.

use std::ops::Range;

use super::typed::{Spot, Typed};
use crate::editor::ui::Context;
use crate::editor::workspace::{Closer, Target};
use crate::text::{RopeExt, Selection};

/// A closer that has been moved to a line of its own is no further away than this.
const FARTHEST_CLOSER: usize = 256;
/// A longer selection is not searched for brackets, and is replaced like any other.
const LONGEST_ENCLOSED: usize = 64 << 10;

/// Types `c` over the selection, with its closer if it should get one. Pasted text never comes here.
pub fn type_paired(c: char, spot: &Spot<'_>) -> Typed {
    let range = spot.selection.range();
    // No word opens or closes anything, and most keys are letters.
    if !c.is_ascii_punctuation() {
        return Typed::over(range, c);
    }
    let replaced = with_closers_ended_by(&c.to_string(), range.clone(), spot);
    let Some(closer) = closer_for(c, spot).filter(|_| replaced == range) else {
        return Typed::over(replaced, c);
    };
    let mut typed = Typed::over(range.clone(), format!("{c}{}{closer}", spot.text.piece(range.clone())));
    // The selection stays, so the next key replaces it as this one would have.
    let inside = |at: usize| at - range.start + 1;
    typed.after = Selection::new(inside(spot.selection.anchor), inside(spot.selection.head));
    typed.awaits_closer = true;
    typed
}

fn closer_for(c: char, spot: &Spot<'_>) -> Option<char> {
    let range = spot.selection.range();
    if spot.settings.auto_close == Some(false) || !"([{\"'`".contains(c) {
        return None;
    }
    let has_room = if range.is_empty() { is_free_ahead(spot) } else { may_be_enclosed(spot) };
    spot.with_indenter(|indenter| {
        let opened = indenter.open_after(range.start, &c.to_string()).into_iter().next();
        let is_wanted = has_room && spot.settings.auto_close.unwrap_or_else(|| indenter.is_sure());
        opened.filter(|opened| is_wanted && opened.at == range.start)?.closer
    })
}

/// An opener in front of text is meant to enclose that.
fn is_free_ahead(spot: &Spot<'_>) -> bool {
    let at = spot.selection.head;
    let next = spot.text.bytes_at(at).take(FARTHEST_CLOSER).find(|byte| !matches!(byte, b' ' | b'\t'));
    next.is_none_or(|next| b")]},;\r\n".contains(&next)) || spot.is_line_end(at)
}

/// Someone who selects `[` or `f(` and types `(` means to replace it.
fn may_be_enclosed(spot: &Spot<'_>) -> bool {
    let range = spot.selection.range();
    range.len() <= LONGEST_ENCLOSED
        && spot.text.piece(range.clone()).contains(char::is_alphanumeric)
        && spot.with_indenter(|indenter| {
            indenter.open_after(range.start, "") == indenter.open_after(range.end, "")
        })
}

/// `range` with the closers behind it that are of no more use once `typed` has replaced it.
pub fn with_closers_ended_by(typed: &str, range: Range<usize>, spot: &Spot<'_>) -> Range<usize> {
    if closer_behind(range.end, spot).is_none() {
        return range;
    }
    let open = spot.with_indenter(|indenter| indenter.open_after(range.start, typed));
    with_closers(range, spot, |closer| open.iter().all(|opener| opener.at != closer.opener))
}

/// `range` with the closers behind it whose openers it holds.
pub fn with_own_closers(range: Range<usize>, spot: &Spot<'_>) -> Range<usize> {
    with_closers(range.clone(), spot, |closer| range.contains(&closer.opener))
}

fn with_closers(
    mut range: Range<usize>,
    spot: &Spot<'_>,
    is_taken: impl Fn(&Closer) -> bool,
) -> Range<usize> {
    while let Some(closer) = closer_behind(range.end, spot).filter(&is_taken) {
        range.end = closer.at + 1;
    }
    range
}

/// The next closer that was put in for the user, if only blanks and line breaks lie before it.
fn closer_behind(at: usize, spot: &Spot<'_>) -> Option<Closer> {
    let closer = *spot.closers.get(spot.closers.partition_point(|closer| closer.at < at))?;
    (closer.at - at <= FARTHEST_CLOSER && spot.text.piece(at..closer.at).trim_ascii().is_empty())
        .then_some(closer)
}

/// Forgets the closers that the cursors have left behind.
pub fn forget_passed_closers(target: Target, cx: &mut Context<'_>) {
    let view = &mut cx.workspace[target.view];
    let first_cursor = view.selections.all()[0].range().start;
    view.closers.retain(|closer| closer.at >= first_cursor);
}
