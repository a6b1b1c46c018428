//! The patterns of one `.gitignore`, read as git reads them.
//!
//! The glob crates read them otherwise: braces are alternatives, `[!a]` matches a slash, `[[:digit:]]` is no class,
//! and a line must be UTF-8. Matching here goes back only to the latest star, so no pattern takes exponential time.

use std::ops::RangeInclusive;

/// A piece of a pattern for one name.
#[derive(Clone, PartialEq)]
enum Piece {
    Byte(u8),
    /// `?` or `[…]`: a byte that is in one of the ranges, or with `is_negated` in none.
    Class {
        ranges: Vec<RangeInclusive<u8>>,
        is_negated: bool,
    },
    Star,
}

/// What a pattern has between two slashes.
enum Level {
    Name(Vec<Piece>),
    /// `**`
    AnyFolders,
}

struct Rule {
    levels: Vec<Level>,
    /// It has a slash, and so describes the whole path from the file's folder. Otherwise it describes the last name.
    is_anchored: bool,
    is_for_folders: bool,
    /// It does not begin with `!`.
    ignores: bool,
}

#[derive(Default)]
pub(super) struct IgnoreRules {
    rules: Vec<Rule>,
    folds_case: bool,
}

impl IgnoreRules {
    pub fn parse(file: &[u8], folds_case: bool) -> Self {
        let lines = file.strip_prefix(b"\xef\xbb\xbf").unwrap_or(file).split(|&byte| byte == b'\n');
        Self { rules: lines.filter_map(Rule::parse).collect(), folds_case }
    }

    /// What the last rule that matches says, if one does. `names` lead to the entry from the file's folder.
    pub fn ignore(&self, names: &[&[u8]], is_folder: bool) -> Option<bool> {
        let last_name = &names[names.len().checked_sub(1)?..];
        let matches = |rule: &&Rule| {
            let names = if rule.is_anchored { names } else { last_name };
            let is_any = |level: &Level| matches!(level, Level::AnyFolders);
            (is_folder || !rule.is_for_folders)
                && fits(&rule.levels, names, is_any, |level, name| self.fits_name(level, name))
        };
        self.rules.iter().rfind(matches).map(|rule| rule.ignores)
    }

    fn fits_name(&self, level: &Level, name: &[u8]) -> bool {
        let Level::Name(pieces) = level else { return true };
        let fits_byte = |piece: &Piece, &byte: &u8| {
            let forms = if self.folds_case {
                [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()]
            } else {
                [byte; 2]
            };
            match piece {
                Piece::Byte(wanted) => forms.contains(wanted),
                Piece::Class { ranges, is_negated } => {
                    ranges.iter().any(|range| forms.iter().any(|form| range.contains(form))) != *is_negated
                }
                Piece::Star => true,
            }
        };
        fits(pieces, name, |piece| matches!(piece, Piece::Star), fits_byte)
    }
}

/// Whether `pattern` describes all of `items`. A star stands for any number of them, and any other part for one.
fn fits<P, T>(
    pattern: &[P],
    items: &[T],
    is_star: impl Fn(&P) -> bool,
    fits_one: impl Fn(&P, &T) -> bool,
) -> bool {
    let mut part = 0;
    let mut item = 0;
    // The part after the latest star, and the first item that the star has not taken.
    let mut retry = None;
    while item < items.len() {
        match (pattern.get(part), retry) {
            (Some(star), _) if is_star(star) => {
                part += 1;
                retry = Some((part, item));
            }
            (Some(other), _) if fits_one(other, &items[item]) => {
                part += 1;
                item += 1;
            }
            (_, Some((after_star, untaken))) => {
                part = after_star;
                item = untaken + 1;
                retry = Some((part, item));
            }
            (_, None) => return false,
        }
    }
    pattern[part..].iter().all(is_star)
}

impl Rule {
    /// Nothing for a comment, a blank line or a malformed pattern, which in git matches nothing.
    fn parse(line: &[u8]) -> Option<Self> {
        let line = without_trailing_spaces(line.strip_suffix(b"\r").unwrap_or(line));
        if line.is_empty() || line.starts_with(b"#") {
            return None;
        }
        let ignores = !line.starts_with(b"!");
        let line = line.strip_prefix(b"!").unwrap_or(line);
        let is_for_folders = line.ends_with(b"/");
        let line = line.strip_suffix(b"/").unwrap_or(line);
        let is_anchored = line.contains(&b'/');

        let pieces = pieces_of(line.strip_prefix(b"/").unwrap_or(line))?;
        let level = |name: &[Piece]| match name {
            [_, _, ..] if name.iter().all(|piece| *piece == Piece::Star) => Level::AnyFolders,
            _ => Level::Name(name.to_vec()),
        };
        let mut levels: Vec<_> = pieces.split(|piece| *piece == Piece::Byte(b'/')).map(level).collect();
        // `a/**` is what lies in `a`, and not `a` itself.
        if matches!(levels.last(), Some(Level::AnyFolders)) {
            levels.push(Level::Name(vec![Piece::Star]));
        }
        Some(Self { levels, is_anchored, is_for_folders, ignores })
    }
}

/// A space after a backslash stays.
fn without_trailing_spaces(line: &[u8]) -> &[u8] {
    let end = line.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1);
    let backslashes = line[..end].iter().rev().take_while(|&&byte| byte == b'\\').count();
    &line[..line.len().min(end + backslashes % 2)]
}

fn pieces_of(mut rest: &[u8]) -> Option<Vec<Piece>> {
    let mut pieces = Vec::new();
    while let Some(&byte) = rest.split_off_first() {
        pieces.push(match byte {
            b'*' => Piece::Star,
            b'?' => Piece::Class { ranges: Vec::new(), is_negated: true },
            b'[' => take_class(&mut rest)?,
            b'\\' => Piece::Byte(*rest.split_off_first()?),
            _ => Piece::Byte(byte),
        });
    }
    Some(pieces)
}

/// Takes what follows a `[`, up to its `]`.
fn take_class(rest: &mut &[u8]) -> Option<Piece> {
    let take_byte = |rest: &mut &[u8]| match *rest.split_off_first()? {
        b'\\' => rest.split_off_first().copied(),
        byte => Some(byte),
    };
    let is_negated = matches!(rest.first(), Some(b'!' | b'^'));
    *rest = &rest[usize::from(is_negated)..];
    let mut ranges = Vec::new();
    // A `]` that comes first stands for itself.
    while ranges.is_empty() || !rest.starts_with(b"]") {
        let before_bracket = rest.split(|&byte| byte == b']').next()?;
        if let Some(name) = before_bracket.strip_prefix(b"[:").and_then(|name| name.strip_suffix(b":")) {
            let is_member = named_class(name)?;
            ranges.extend((0..=u8::MAX).filter(is_member).map(|byte| byte..=byte));
            *rest = rest.get(before_bracket.len() + 1..)?;
            continue;
        }
        let first = take_byte(rest)?;
        let mut last = first;
        if rest.starts_with(b"-") && !rest.starts_with(b"-]") {
            *rest = &rest[1..];
            last = take_byte(rest)?;
        }
        ranges.push(first..=last.max(first));
    }
    *rest = &rest[1..];
    Some(Piece::Class { ranges, is_negated })
}

fn named_class(name: &[u8]) -> Option<fn(&u8) -> bool> {
    Some(match name {
        b"alnum" => u8::is_ascii_alphanumeric,
        b"alpha" => u8::is_ascii_alphabetic,
        b"blank" => |byte| matches!(byte, b' ' | b'\t'),
        b"cntrl" => u8::is_ascii_control,
        b"digit" => u8::is_ascii_digit,
        b"graph" => u8::is_ascii_graphic,
        b"lower" => u8::is_ascii_lowercase,
        b"print" => |byte| matches!(byte, b' '..=b'~'),
        b"punct" => u8::is_ascii_punctuation,
        b"space" => u8::is_ascii_whitespace,
        b"upper" => u8::is_ascii_uppercase,
        b"xdigit" => u8::is_ascii_hexdigit,
        _ => return None,
    })
}
