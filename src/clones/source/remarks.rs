//! What a file's comments ask of the search: to leave out a part, or the whole because a program wrote it.

use std::sync::LazyLock;

use regex::bytes::{Regex, RegexBuilder};

use super::lexer::{Comment, Lexed};
use super::token::Token;

fn pattern(text: &str) -> Regex {
    RegexBuilder::new(text).unicode(false).build().expect("a built-in pattern compiles")
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Marker {
    Start,
    End,
    File,
}

/// Few files have a marker, so few need each of their comments read.
fn may_have_markers(text: &str) -> bool {
    ["ignore-", "CPD-O"].iter().any(|part| memchr::memmem::find(text.as_bytes(), part.as_bytes()).is_some())
}

fn marker(text: &str, comment: &Comment) -> Option<Marker> {
    /// A marker must open its comment, so that a comment can mention one.
    static MARKER: LazyLock<Regex> = LazyLock::new(|| {
        pattern(r"^[^\w`]*(?:(?:undula|jscpd): ?ignore-(?:start|end|file)|CPD-(?:OFF|ON))\b")
    });
    let found = MARKER.find(&text.as_bytes()[comment.bytes.clone()])?.as_bytes();
    Some(if found.ends_with(b"file") {
        Marker::File
    } else if found.ends_with(b"start") || found.ends_with(b"OFF") {
        Marker::Start
    } else {
        Marker::End
    })
}

pub(super) fn opts_out(text: &str, lexed: &Lexed) -> bool {
    may_have_markers(text) && lexed.comments.iter().any(|comment| marker(text, comment) == Some(Marker::File))
}

/// Puts one barrier in place of the tokens between each two markers, so that no copy is joined across them.
pub(crate) fn drop_ignored(text: &str, lexed: &mut Lexed) {
    if !may_have_markers(text) {
        return;
    }
    let mut tokens = Vec::new();
    let mut spans = Vec::new();
    // Where the tokens begin that are being kept.
    let mut kept_from = Some(0);
    for comment in &lexed.comments {
        match (marker(text, comment), kept_from) {
            (Some(Marker::Start), Some(from)) => {
                tokens.extend_from_slice(&lexed.tokens[from..comment.tokens_before]);
                spans.extend_from_slice(&lexed.spans[from..comment.tokens_before]);
                tokens.push(Token::barrier());
                spans.push(comment.bytes.start..comment.bytes.start);
                kept_from = None;
            }
            (Some(Marker::End), None) => kept_from = Some(comment.tokens_before),
            _ => {}
        }
    }
    if let Some(from) = kept_from {
        tokens.extend_from_slice(&lexed.tokens[from..]);
        spans.extend_from_slice(&lexed.spans[from..]);
    }
    lexed.tokens = tokens;
    lexed.spans = spans;
}

/// Whether a comment near the top says that a program wrote the file.
pub(super) fn says_generated(text: &str, lexed: &Lexed) -> bool {
    const HEADER_LINES: usize = 30;
    /// An include guard or a `"use strict"` may come first.
    const HEADER_TOKENS: usize = 10;
    static OF_THE_FILE: LazyLock<Regex> = LazyLock::new(|| {
        pattern(concat!(
            r"@generated|DO NOT EDIT|(?im:^\W*(?:this )?file (?:is |was |has been )?",
            r"(?:auto-?|automatically |machine.)?generated)"
        ))
    });
    /// Below the imports, these words are about the function that follows.
    static OF_WHAT_FOLLOWS: LazyLock<Regex> = LazyLock::new(|| {
        pattern(concat!(
            r"(?im)^\W*(?:auto-?generated|automatically generated|generated (?:by|from)|",
            r"(?:this )?code (?:is |was |has been )?(?:auto-?|automatically |machine.)?generated)"
        ))
    });
    let header_end = memchr::memchr_iter(b'\n', text.as_bytes()).nth(HEADER_LINES - 1).unwrap_or(text.len());
    let is_in_header =
        |comment: &&Comment| comment.bytes.start < header_end && comment.tokens_before < HEADER_TOKENS;
    lexed.comments.iter().take_while(is_in_header).any(|comment| {
        let words = &text.as_bytes()[comment.bytes.clone()];
        let is_above_all =
            comment.tokens_before == 0 && lexed.first_import.is_none_or(|at| comment.bytes.start < at);
        let stands_alone =
            || is_blank_line_next(&text.as_bytes()[comment.bytes.end..]) && !is_indented(text, comment);
        OF_THE_FILE.is_match(words) || OF_WHAT_FOLLOWS.is_match(words) && (is_above_all || stands_alone())
    })
}

/// Whether a comment near the top names the tool that wrote the file, in words too loose to skip the file for.
pub(super) fn credits_a_tool(text: &str, lexed: &Lexed) -> bool {
    /// A generator may put the imports and its banner in either order.
    const HEADER_BYTES: usize = 2 << 10;
    static CREDIT: LazyLock<Regex> = LazyLock::new(|| {
        pattern(concat!(
            r"(?i)\bthis is an? (?:auto-?|automatically )?generated (?:file|code|source)|",
            r"\b(?:generated|made) (?:by|with) (?:[\w.+-]+ ){1,3}v?\d+\.\d|(?:parser|scanner),? (?:generated|made) by"
        ))
    });
    let mut header = lexed.comments.iter().take_while(|comment| comment.bytes.start < HEADER_BYTES);
    header.any(|comment| CREDIT.is_match(&text.as_bytes()[comment.bytes.clone()]))
}

fn is_blank_line_next(rest: &[u8]) -> bool {
    rest.iter().take_while(|byte| byte.is_ascii_whitespace()).filter(|&&byte| byte == b'\n').count() >= 2
}

fn is_indented(text: &str, comment: &Comment) -> bool {
    text.as_bytes()[..comment.bytes.start].last().is_some_and(|&byte| byte != b'\n')
}
