//! The globs that name the sections of an `.editorconfig`.
//!
//! They differ from the shell's and from git's in their number ranges and in what a stray bracket means, and the
//! crates that read them get some of that wrong. Matching carries the set of all places that the pattern so far
//! can reach, so no pattern takes exponential time.

use std::ops::RangeInclusive;

/// The specification lets longer names go unmatched.
const LONGEST: usize = 4096;
/// Braces nested deeper than this stand for themselves, so that the stack cannot run out.
const DEEPEST: usize = 64;

enum Part {
    Char(char),
    /// `?` or `[…]`: a character other than `/` that is in one of the ranges, or with `is_negated` in none.
    Class {
        ranges: Vec<RangeInclusive<char>>,
        is_negated: bool,
    },
    /// `*`
    Name,
    /// `**`
    Anything,
    /// `**/` after a separator: any number of folders, even none.
    Folders,
    /// `{1..9}`
    Number(RangeInclusive<i64>),
    /// `{a,b}`
    Choice(Vec<Vec<Part>>),
}

/// Whether the section called `glob` applies to `path`, which is relative to the file's folder and uses `/`.
pub fn matches(glob: &str, path: &str) -> bool {
    if glob.len() > LONGEST {
        return false;
    }
    // Without a separator, a glob is for files of that name at any depth.
    let anchored =
        if glob.contains('/') { glob.strip_prefix('/').unwrap_or(glob).into() } else { format!("**/{glob}") };
    let pattern: Vec<char> = anchored.chars().collect();
    let path: Vec<char> = path.chars().collect();
    let mut start = vec![false; path.len() + 1];
    start[0] = true;
    advance(&parse(&pattern, 0), &path, start)[path.len()]
}

fn parse(pattern: &[char], depth: usize) -> Vec<Part> {
    let mut parts = Vec::new();
    let mut rest = pattern;
    while let Some(&first) = rest.first() {
        let follows_separator = matches!(parts.last(), None | Some(Part::Char('/') | Part::Folders));
        let special = match rest {
            ['\\', escaped, ..] => Some((Part::Char(*escaped), 2)),
            ['*', '*', '/', ..] if follows_separator => Some((Part::Folders, 3)),
            ['*', '*', ..] => Some((Part::Anything, 2)),
            ['*', ..] => Some((Part::Name, 1)),
            ['?', ..] => Some((Part::Class { ranges: Vec::new(), is_negated: true }, 1)),
            ['[', ..] => class(rest),
            ['{', ..] if depth < DEEPEST => braces(rest, depth),
            _ => None,
        };
        // A bracket that opens nothing stands for itself.
        let (part, length) = special.unwrap_or((Part::Char(first), 1));
        parts.push(part);
        rest = &rest[length..];
    }
    parts
}

/// The class that `pattern` starts with, and its length.
fn class(pattern: &[char]) -> Option<(Part, usize)> {
    let is_negated = pattern.get(1) == Some(&'!');
    let mut ranges = Vec::new();
    let mut rest = &pattern[1 + usize::from(is_negated)..];
    loop {
        rest = match rest {
            [] | ['/', ..] => return None,
            [']', after @ ..] => {
                return Some((Part::Class { ranges, is_negated }, pattern.len() - after.len()));
            }
            [low, '-', high, after @ ..] if *low != '\\' && *high != ']' => {
                ranges.push(*low..=*high);
                after
            }
            ['\\', only, after @ ..] | [only, after @ ..] => {
                ranges.push(*only..=*only);
                after
            }
        };
    }
}

/// The choice or the range of numbers that `pattern` starts with, and its length.
fn braces(pattern: &[char], depth: usize) -> Option<(Part, usize)> {
    let mut options = Vec::new();
    let mut start = 1;
    let mut open = 0;
    let mut at = 1;
    loop {
        match *pattern.get(at)? {
            '\\' => at += 1,
            '{' => open += 1,
            '}' if open == 0 => break,
            '}' => open -= 1,
            ',' if open == 0 => {
                options.push(&pattern[start..at]);
                start = at + 1;
            }
            _ => {}
        }
        at += 1;
    }
    if options.is_empty() {
        let inside: String = pattern[1..at].iter().collect();
        let (low, high) = inside.split_once("..")?;
        return Some((Part::Number(low.parse().ok()?..=high.parse().ok()?), at + 1));
    }
    options.push(&pattern[start..at]);
    Some((Part::Choice(options.into_iter().map(|option| parse(option, depth + 1)).collect()), at + 1))
}

/// For each place in `path`, whether `parts` can lead there from one of the `reached` places.
fn advance(parts: &[Part], path: &[char], mut reached: Vec<bool>) -> Vec<bool> {
    for part in parts {
        let mut next = vec![false; reached.len()];
        if let Part::Choice(options) = part {
            for option in options {
                for (next, by_option) in next.iter_mut().zip(advance(option, path, reached.clone())) {
                    *next |= by_option;
                }
            }
        } else {
            for start in (0..reached.len()).filter(|&start| reached[start]) {
                for end in start..reached.len() {
                    next[end] = next[end] || part.takes(&path[start..end]);
                }
            }
        }
        reached = next;
    }
    reached
}

impl Part {
    fn takes(&self, text: &[char]) -> bool {
        match (self, text) {
            (Self::Char(wanted), [c]) => c == wanted,
            (Self::Class { ranges, is_negated }, [c]) => {
                *c != '/' && ranges.iter().any(|range| range.contains(c)) != *is_negated
            }
            (Self::Name, _) => !text.contains(&'/'),
            (Self::Anything, _) | (Self::Folders, [] | [.., '/']) => true,
            (Self::Number(range), ['-' | '0'..='9', ..]) => {
                // Written in the usual way: `060` is not 60.
                let written: String = text.iter().collect();
                written
                    .parse()
                    .is_ok_and(|number: i64| range.contains(&number) && number.to_string() == written)
            }
            _ => false,
        }
    }
}
