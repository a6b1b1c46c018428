//! Finds the tests that a C file keeps beside its code, under a condition such as `#ifdef SELF_TEST`.

use std::ops::Range;

use super::spelling::TokenText;

fn names_test(name: &str) -> bool {
    name.split('_')
        .any(|word| ["TEST", "TESTS", "TESTING", "UNITTEST", "UNITTESTS", "SELFTEST"].contains(&word))
}

/// The tokens of each such section, in order. It ends at its `#else` or `#endif`.
pub(crate) fn find(code: TokenText) -> Vec<Range<usize>> {
    let mut sections = Vec::new();
    // The section's start, and how many conditions are open within it.
    let mut open: Option<(usize, usize)> = None;
    for (at, token) in code.tokens.iter().enumerate() {
        if token.shape != b'#' || token.indent().is_none() {
            continue;
        }
        let word = |offset: usize| if at + offset < code.tokens.len() { code.name(at + offset) } else { "" };
        open = match (open, word(1)) {
            (None, "ifdef") if names_test(word(2)) => Some((at, 0)),
            (None, "if") if word(2) == "defined" && names_test(word(4)) => Some((at, 0)),
            (Some((start, depth)), "if" | "ifdef" | "ifndef") => Some((start, depth + 1)),
            (Some((start, 0)), "else" | "elif" | "endif") => {
                sections.push(start..at);
                None
            }
            (Some((start, depth)), "endif") => Some((start, depth - 1)),
            _ => open,
        };
    }
    sections
}
