//! Brackets and quotes that close themselves.
//!
//! The view remembers each closer that was put in this way. Typing that closer steps over it, so someone who types
//! both halves out of habit gets just what they typed.

use super::indentation;
use super::typed::{Spot, Typed};
use crate::editor::ui::Context;
use crate::editor::workspace::Target;
use crate::text::words::{self, Class};
use crate::text::{RopeExt, Selection};

const PAIRS: [[char; 2]; 6] = [['(', ')'], ['[', ']'], ['{', '}'], ['"', '"'], ['\'', '\''], ['`', '`']];
/// Languages in which a single quote mostly stands alone, as in Rust's lifetimes.
const WITH_LONE_QUOTES: [&str; 8] =
    ["Rust", "Lisp", "Clojure", "OCaml", "Haskell", "Verilog", "SystemVerilog", "VHDL"];
/// A closer that has been moved to a line of its own is no further away than this.
const FARTHEST_CLOSER: usize = 256;

fn closer_of(opener: char) -> Option<char> {
    PAIRS.iter().find(|[open, _]| *open == opener).map(|[_, close]| *close)
}

/// What typing `c` does at a cursor, if it does more or less than put `c` there. Pasted text never comes here.
pub fn type_paired(c: char, spot: &Spot<'_>) -> Option<Typed> {
    if !spot.settings.auto_close {
        return None;
    }
    let range = spot.selection.range();
    if !range.is_empty() {
        let mut typed =
            Typed::over(range.clone(), format!("{c}{}{}", spot.text.piece(range.clone()), closer_of(c)?));
        let inside = |at: usize| at - range.start + 1;
        typed.after = Selection::new(inside(spot.selection.anchor), inside(spot.selection.head));
        return Some(typed);
    }
    if let Some(typed) = step_over(c, spot) {
        return Some(typed);
    }
    let closer = closer_of(c).filter(|&closer| wants_closing(c, closer, spot))?;
    let mut typed = type_aligned(c, spot);
    typed.text.push(closer);
    typed.awaits_closer = true;
    Some(typed)
}

/// Types `c`, and moves its line out if the language asks for that.
fn type_aligned(c: char, spot: &Spot<'_>) -> Typed {
    match indentation::realigned_by(c, spot) {
        Some(wanted) => indentation::typed_with(&wanted, c, spot),
        None => Typed::over(spot.selection.range(), c),
    }
}

/// Types over the next closer that was put in for the user, if that is `c` and only blanks lie before it.
fn step_over(c: char, spot: &Spot<'_>) -> Option<Typed> {
    let at = spot.selection.head;
    let closer = *spot.closers.iter().find(|&&closer| closer >= at)?;
    if spot.text.char_at(closer) != Some(c) || closer - at > FARTHEST_CLOSER {
        return None;
    }
    if closer == at {
        let typed = type_aligned(c, spot);
        return Some(Typed { range: typed.range.start..at + 1, ..typed });
    }
    // Enter between two brackets has put the closer on a line of its own, below the cursor.
    let between = spot.text.piece(at..closer);
    if !between.contains('\n') || !between.trim_ascii().is_empty() {
        return None;
    }
    let blanks = spot.text.indentation(at);
    if blanks.end < at {
        return Some(Typed::over(at..closer + 1, c));
    }
    Some(Typed::over(
        blanks.start..closer + 1,
        format!("{}{c}", spot.text.piece(spot.text.indentation(closer))),
    ))
}

/// An opener in front of text is meant to enclose that, so it gets no closer.
fn wants_closing(opener: char, closer: char, spot: &Spot<'_>) -> bool {
    let at = spot.selection.head;
    let before = spot.text.char_before(at).unwrap_or('\n');
    let is_free_ahead =
        spot.text.char_at(at).is_none_or(|next| next.is_whitespace() || ")]},;".contains(next));
    // In a comment or a string, a bracket may well stand alone.
    let is_in_words = at > 0 && before != '\n' && spot.document.is_prose(at - 1) == Some(true);
    if !is_free_ahead || is_in_words || before == '\\' {
        return false;
    }
    if opener != closer {
        return true;
    }
    // A quote after a word is an apostrophe or ends a string, and one after its like is the third of three.
    let opens_a_string =
        words::class(before) != Class::Word && before != opener && !".!?)]}".contains(before);
    let stands_alone = opener == '\''
        && spot.document.language().is_none_or(|syntax| WITH_LONE_QUOTES.contains(&syntax.name.as_str()));
    opens_a_string && !stands_alone
}

/// Whether the cursor is in an empty pair whose closer was put in for the user. Backspace then takes both.
pub fn is_in_empty_pair(spot: &Spot<'_>) -> bool {
    let at = spot.selection.head;
    spot.closers.contains(&at)
        && spot
            .text
            .char_before(at)
            .and_then(closer_of)
            .is_some_and(|closer| spot.text.char_at(at) == Some(closer))
}

/// Forgets the closers that the only cursor has left behind.
pub fn forget_passed_closers(target: Target, cx: &mut Context<'_>) {
    let view = &mut cx.workspace[target.view];
    let first_cursor = view.selections.all()[0].head;
    view.closers.retain(|&closer| closer >= first_cursor);
}
