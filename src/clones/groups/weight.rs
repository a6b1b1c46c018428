//! Weighs a copy by how much of it does something.
//!
//! Two records with other fields, or two classes that fill in one interface, are alike because the language makes them
//! so. What differs is all that they say, and merging them would gain next to nothing.

use std::ops::Range;

use crate::clones::source::category::Category;
use crate::clones::source::outline::Named;
use crate::clones::source::token::{LITERAL, NAME, Token};
use crate::clones::source::{Source, words};

/// What a token counts for.
const FULL: usize = 16;
const OF_DATA: usize = 2;
const OF_DECLARATION: usize = 1;

/// A body of no more tokens only returns a value or passes a call on, so merging leaves it about as long.
const LONGEST_STUB: usize = 16;

/// What `tokens` count for, in per cent. Declarations count in full in a copy that `is_nearly_exact`.
pub(super) fn of(source: &Source, tokens: Range<usize>, is_nearly_exact: bool) -> usize {
    if source.category == Category::Data {
        return 100 * OF_DATA / FULL;
    }
    let formalities = formalities(source, &tokens);
    // Every function has a head. Only a copy that is a third such things is alike because of them.
    let is_formal = formalities.iter().filter(|&&is_formal| is_formal).count() * 3 > tokens.len();
    let discounts_declarations = !is_nearly_exact || is_formal;
    let (mut weight, mut all, mut at) = (0, 0, 0);
    // The brackets that an annotation has left open, as its arguments go on over the next lines.
    let mut open_brackets = 0usize;
    for line in source.tokens[tokens].chunk_by(|_, next| next.indent().is_none()) {
        let is_annotation = open_brackets > 0 || begins_annotation(line);
        if is_annotation {
            let count = |signs: &[u8]| line.iter().filter(|token| signs.contains(&token.shape)).count();
            open_brackets = (open_brackets + count(b"([")).saturating_sub(count(b")]"));
        }
        let acts = || line.iter().any(|&token| token.is_reserved() && words::ACTIONS.has(token));
        let declares =
            || is_formal && formalities[at] || (is_annotation || has_form_of_declaration(line)) && !acts();
        // Lines of mere brackets are left aside.
        if line.iter().any(|token| token.is_parameter() || token.is_reserved()) {
            let data = line.iter().filter(|token| token.is_data()).count();
            let of_others = if discounts_declarations && declares() { OF_DECLARATION } else { FULL };
            weight += data * OF_DATA.min(of_others) + (line.len() - data) * of_others;
            all += line.len() * FULL;
        }
        at += line.len();
    }
    (100 * weight).checked_div(all).unwrap_or(100)
}

/// For each of `tokens`, whether it is in the head of a definition or in a stub.
fn formalities(source: &Source, tokens: &Range<usize>) -> Vec<bool> {
    let mut is_formal = vec![false; tokens.len()];
    for Named { tokens: whole, body, .. } in source.outline.named_in(tokens) {
        let end = if whole.end - body <= LONGEST_STUB { whole.end } else { body };
        let [start, end] = [whole.start, end].map(|at| at.clamp(tokens.start, tokens.end) - tokens.start);
        is_formal[start..end].fill(true);
    }
    is_formal
}

/// As `#[derive(Eq)]`, `@Override` and `[Authorize]` do.
fn begins_annotation(line: &[Token]) -> bool {
    matches!(line, [first, second, ..] if matches!([first.shape, second.shape], [b'#', b'['] | [b'@' | b'[', NAME]))
}

fn has_form_of_declaration(line: &[Token]) -> bool {
    let shape = |at: usize| line.get(at).map(|token| token.shape);
    let last = line[line.len() - 1].shape;
    // `name: value,` or `.name = value,`
    let has_key = shape(1) == Some(b':') || shape(0) == Some(b'.') && shape(2) == Some(b'=');
    let is_entry = has_key && last == b',';
    let is_field = matches!(last, b',' | b';' | b'{' | b'}') && line.iter().all(|token| token.shape != b'=');
    let is_tag = shape(0) == Some(b'<');
    let is_attribute = matches!(line, [.., sign, value] if sign.shape == b'=' && value.shape == LITERAL);
    let calls = || line.array_windows().any(|[name, open]| name.shape == NAME && open.shape == b'(');
    is_entry || (is_field || is_tag || is_attribute) && !calls()
}
