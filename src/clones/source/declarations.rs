//! Tells the lines that only declare something from those that do something.
//!
//! Two records with other fields, or two entries of a table of commands, are alike because the language makes them
//! so. What differs is all that they say, and merging them would gain next to nothing.

use super::token::{LITERAL, NAME, Token};
use super::words;

/// A declaration counts for this many times less. With 8, a table of 54 commands was in one project's first ten groups.
const DISCOUNT: usize = 16;

/// What `tokens` count for, in per cent, once their declarations are discounted. Lines of mere brackets are left aside.
pub(crate) fn weight(tokens: &[Token]) -> usize {
    let mut declaring = 0;
    let mut all = 0;
    // The brackets that an annotation has left open, as its arguments go on over the next lines.
    let mut open_brackets = 0usize;
    for line in tokens.chunk_by(|_, next| next.indent().is_none()) {
        let is_annotation = open_brackets > 0 || begins_annotation(line);
        if is_annotation {
            let count = |signs: &[u8]| line.iter().filter(|token| signs.contains(&token.shape)).count();
            open_brackets = (open_brackets + count(b"([")).saturating_sub(count(b")]"));
        }
        if line.iter().any(|token| token.is_parameter() || token.is_reserved()) {
            let acts = || line.iter().any(|&token| token.is_reserved() && words::ACTIONS.has(token));
            all += line.len();
            declaring +=
                if (is_annotation || has_form_of_declaration(line)) && !acts() { line.len() } else { 0 };
        }
    }
    (100 * (all - declaring) + 100 * declaring / DISCOUNT).checked_div(all).unwrap_or(100)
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
