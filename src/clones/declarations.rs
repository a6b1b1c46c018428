//! Tells the lines that only declare something from those that do something.
//!
//! Two records with other fields, or two entries of a table of commands, are alike because the language makes them
//! so. What differs is all that they say, and merging them would gain next to nothing.

use super::token::{LITERAL, NAME, Token};
use super::words;

/// A declaration counts for this many times less. With 8, a table of 54 commands was in one project's first ten groups.
const DISCOUNT: usize = 16;

/// What `tokens` count for, in per cent, once their declarations are discounted. Lines of mere brackets are left aside.
pub(super) fn weight(tokens: &[Token]) -> usize {
    let mut declaring = 0;
    let mut all = 0;
    for line in tokens.chunk_by(|_, next| next.indent().is_none()) {
        if line.iter().any(|token| token.is_parameter() || token.is_reserved()) {
            all += line.len();
            declaring += if only_declares(line) { line.len() } else { 0 };
        }
    }
    (100 * (all - declaring) + 100 * declaring / DISCOUNT).checked_div(all).unwrap_or(100)
}

fn only_declares(line: &[Token]) -> bool {
    let shape = |at: usize| line.get(at).map(|token| token.shape);
    let last = line[line.len() - 1].shape;
    let is_annotation =
        matches!((shape(0), shape(1)), (Some(b'#'), Some(b'[')) | (Some(b'@' | b'['), Some(NAME)));
    // `name: value,` or `.name = value,`
    let has_key = shape(1) == Some(b':') || shape(0) == Some(b'.') && shape(2) == Some(b'=');
    let is_entry = has_key && last == b',';
    let is_field = matches!(last, b',' | b';' | b'{' | b'}') && line.iter().all(|token| token.shape != b'=');
    let is_tag = shape(0) == Some(b'<');
    let is_attribute = matches!(line, [.., sign, value] if sign.shape == b'=' && value.shape == LITERAL);
    let calls = || line.array_windows().any(|[name, open]| name.shape == NAME && open.shape == b'(');
    let acts = || line.iter().any(|&token| token.is_reserved() && words::ACTIONS.has(token));
    (is_annotation || is_entry || (is_field || is_tag || is_attribute) && !calls()) && !acts()
}
