//! Where comments, numbers and unusual literals end. Each function takes the text from the opening byte on, and
//! returns a length that falls on a character boundary, or nothing if there is no end.

use memchr::{memchr, memmem};

pub fn line(rest: &[u8]) -> usize {
    memchr(b'\n', rest).unwrap_or(rest.len())
}

/// To the end of the first `close` that begins at `from` or later.
fn through(rest: &[u8], from: usize, close: &[u8]) -> Option<usize> {
    let mut at = from;
    // Most bodies are short, and a substring searcher costs more to set up than this takes.
    loop {
        at += memchr(close[close.len() - 1], &rest[at..])? + 1;
        if rest[from..at].ends_with(close) {
            return Some(at);
        }
    }
}

pub fn block_comment(rest: &[u8], open: &[u8], close: &[u8], nests: bool) -> Option<usize> {
    if !nests {
        return through(rest, open.len(), close);
    }
    let mut at = open.len();
    let mut depth = 1;
    while depth > 0 {
        if rest.get(at..)?.starts_with(close) {
            at += close.len();
            depth -= 1;
        } else if rest[at..].starts_with(open) {
            at += open.len();
            depth += 1;
        } else {
            at += 1;
        }
    }
    Some(at)
}

pub fn number(rest: &[u8], digit_separators: bool) -> usize {
    let is_hex = matches!(rest, [b'0', b'x' | b'X', ..]);
    let mut at = 1;
    while let Some(&byte) = rest.get(at) {
        let digit_follows = || rest.get(at + 1).is_some_and(u8::is_ascii_digit);
        let continues = match byte {
            b'.' => digit_follows(),
            b'+' | b'-' => !is_hex && matches!(rest[at - 1], b'e' | b'E') && digit_follows(),
            b'\'' => digit_separators && rest.get(at + 1).is_some_and(u8::is_ascii_hexdigit),
            _ => byte.is_ascii_alphanumeric() || byte == b'_',
        };
        if !continues {
            break;
        }
        at += 1;
    }
    at
}

/// `"x(…)x"`, which follows an `R`.
pub fn cpp_raw_string(rest: &[u8]) -> Option<usize> {
    const LONGEST_TAG: usize = 16;
    let body = rest.strip_prefix(b"\"")?;
    let tag = &body[..body.iter().take(LONGEST_TAG + 1).position(|&byte| byte == b'(')?];
    through(rest, tag.len() + 2, &[b")", tag, b"\""].concat())
}

/// `#"…"#`, which follows an `r`.
pub fn rust_raw_string(rest: &[u8]) -> Option<usize> {
    const MOST_HASHES: usize = 255;
    let hashes = rest.iter().take(MOST_HASHES).take_while(|&&byte| byte == b'#').count();
    if rest.get(hashes) != Some(&b'"') {
        return None;
    }
    through(rest, hashes + 1, &[b"\"", &rest[..hashes]].concat())
}

/// `'x'` or `'\n'`, but not the lifetime `'x`.
pub fn rust_character(rest: &[u8]) -> Option<usize> {
    let first = *rest.get(1)?;
    if first == b'\\' {
        // The byte after the backslash may be a quote, and the longest escape is `\u{10FFFF}`.
        return Some(4 + rest.iter().skip(3).take(10).position(|&byte| byte == b'\'')?);
    }
    // The first byte of a character in UTF-8 gives its length.
    let width = first.leading_ones().max(1) as usize;
    (rest.get(1 + width) == Some(&b'\'')).then_some(2 + width)
}

pub fn regex(rest: &[u8]) -> Option<usize> {
    /// Keeps a long line of divisions linear.
    const LONGEST: usize = 400;
    let mut at = 1;
    let mut in_class = false;
    while at < LONGEST {
        match *rest.get(at)? {
            b'\n' => return None,
            b'\\' => at += 1,
            b'[' => in_class = true,
            b']' => in_class = false,
            b'/' if !in_class => {
                let flags = rest[at + 1..].iter().take_while(|flag| flag.is_ascii_lowercase()).count();
                return Some(at + 1 + flags);
            }
            _ => {}
        }
        at += 1;
    }
    None
}

/// The length of an opener such as `<<EOF`, `<<-'end'`, `<<\EOF` or `<<<SQL`, and its tag.
pub fn here_document_opener(rest: &[u8]) -> Option<(usize, &[u8])> {
    let mut after = rest.strip_prefix(b"<<")?;
    if let [b'<' | b'-' | b'~', more @ ..] = after {
        after = more;
    }
    after = after.strip_prefix(b" ").unwrap_or(after);
    let quote = after.first().copied().filter(|quote| b"\"'\\".contains(quote));
    after = &after[usize::from(quote.is_some())..];
    let length = after.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    let (tag, mut after) = after.split_at(length);
    // `list << item` appends, so a bare tag must look like a tag.
    let looks_like_tag =
        matches!(tag.first()?, b'A'..=b'Z' | b'_') || [&b"eof"[..], b"end", b"eot"].contains(&tag);
    match quote {
        Some(b'\\') => {}
        Some(quote) => after = after.strip_prefix(&[quote])?,
        None if looks_like_tag => {}
        None => return None,
    }
    Some((rest.len() - after.len(), tag))
}

/// From the first line of a here-document to the end of its closing tag.
pub fn here_document_body(rest: &[u8], tag: &[u8]) -> Option<usize> {
    memmem::find_iter(rest, tag).find_map(|at| {
        let before = rest[..at].iter().rfind(|&&byte| byte != b' ' && byte != b'\t');
        let after = rest.get(at + tag.len());
        let is_alone = matches!(before, None | Some(b'\n'))
            && matches!(after, None | Some(b'\n' | b'\r' | b';' | b',' | b')'));
        is_alone.then_some(at + tag.len())
    })
}

#[inline]
pub fn operator(rest: &[u8]) -> usize {
    match rest {
        [b'<', b'<', b'=', ..]
        | [b'>', b'>', b'=', ..]
        | [b'=' | b'!', b'=', b'=', ..]
        | [b'.', b'.', b'.', ..] => 3,
        [
            b'=' | b'!' | b'<' | b'>' | b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|' | b'^' | b':',
            b'=',
            ..,
        ]
        | [b'-' | b'=', b'>', ..] => 2,
        [first @ (b'+' | b'-' | b'&' | b'|' | b'<' | b'>' | b':' | b'.'), second, ..] if first == second => 2,
        _ => 1,
    }
}
