//! Where strings, comments and numbers end. Each function takes the text from the opening byte on, and returns a
//! length that falls on a character boundary.

use memchr::{memchr, memchr3, memmem};

use super::language::StringSyntax;

pub fn line(rest: &[u8]) -> usize {
    memchr(b'\n', rest).unwrap_or(rest.len())
}

fn through(rest: &[u8], from: usize, close: &[u8]) -> usize {
    let mut at = from;
    // Most bodies are short, and a substring searcher costs more to set up than this takes.
    while let Some(offset) = memchr(close[close.len() - 1], &rest[at..]) {
        at += offset + 1;
        if rest[from..at].ends_with(close) {
            return at;
        }
    }
    rest.len()
}

pub fn block_comment(rest: &[u8], open: &[u8], close: &[u8], nested: bool) -> usize {
    if !nested {
        return through(rest, open.len(), close);
    }
    let (mut at, mut depth) = (open.len(), 1);
    while depth > 0 && at < rest.len() {
        if rest[at..].starts_with(close) {
            (at, depth) = (at + close.len(), depth - 1);
        } else if rest[at..].starts_with(open) {
            (at, depth) = (at + open.len(), depth + 1);
        } else {
            at += 1;
        }
    }
    at
}

/// A one-line string that is never closed ends with its line, so a stray quote spoils nothing more.
pub fn string(rest: &[u8], syntax: &StringSyntax) -> usize {
    let close = syntax.close.as_ref().unwrap_or(&syntax.open).as_bytes();
    let mut at = syntax.open.len();
    while let Some(offset) = rest.get(at..).and_then(|body| memchr3(close[0], b'\\', b'\n', body)) {
        at += offset;
        match rest[at] {
            b'\n' if !syntax.multiline => return at - usize::from(rest[at - 1] == b'\r'),
            b'\\' if !syntax.raw => at += if rest[at + 1..].starts_with(b"\r\n") { 3 } else { 2 },
            _ if rest[at..].starts_with(close) => return at + close.len(),
            _ => at += 1,
        }
    }
    rest.len()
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
    let body = rest.strip_prefix(b"\"")?;
    let tag = &body[..body.iter().take(17).position(|&byte| byte == b'(')?];
    Some(through(rest, tag.len() + 2, &[b")", tag, b"\""].concat()))
}

/// `#"…"#`, which follows an `r`.
pub fn rust_raw_string(rest: &[u8]) -> Option<usize> {
    let hashes = rest.iter().take(256).take_while(|&&byte| byte == b'#').count();
    (rest.get(hashes) == Some(&b'"')).then(|| through(rest, hashes + 1, &[b"\"", &rest[..hashes]].concat()))
}

/// `'x'` or `'\n'`, but not the lifetime `'x`.
pub fn rust_character(rest: &[u8]) -> Option<usize> {
    let first = *rest.get(1)?;
    if first == b'\\' {
        return Some(4 + rest.iter().skip(3).take(10).position(|&byte| byte == b'\'')?);
    }
    let width = first.leading_ones().max(1) as usize;
    (rest.get(1 + width) == Some(&b'\'')).then_some(2 + width)
}

pub fn regex(rest: &[u8]) -> Option<usize> {
    const LONGEST: usize = 400;
    let (mut at, mut in_class) = (1, false);
    while at < LONGEST {
        match *rest.get(at)? {
            b'\n' => return None,
            b'\\' => at += 1,
            b'[' => in_class = true,
            b']' => in_class = false,
            b'/' if !in_class => {
                return Some(
                    at + 1 + rest[at + 1..].iter().take_while(|flag| flag.is_ascii_lowercase()).count(),
                );
            }
            _ => {}
        }
        at += 1;
    }
    None
}

/// The length of `<<-'TAG'` and its tag.
pub fn here_document_opener(rest: &[u8]) -> Option<(usize, &[u8])> {
    let after = rest.strip_prefix(b"<<")?;
    let after =
        after.strip_prefix(b"<").or(after.strip_prefix(b"-")).or(after.strip_prefix(b"~")).unwrap_or(after);
    let after = after.strip_prefix(b" ").unwrap_or(after);
    let quote = usize::from(matches!(after.first()?, b'"' | b'\''));
    let length =
        after[quote..].iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    let tag = &after[quote..quote + length];
    let is_plausible = tag.first()?.is_ascii_uppercase() || quote == 1;
    let is_closed = quote == 0 || after.get(1 + length) == after.first();
    (is_plausible && is_closed).then_some((rest.len() - after.len() + length + 2 * quote, tag))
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
