//! Finds text that is nearly a query: a phrase with typos, or code like a sample.

use std::collections::BTreeMap;
use std::ops::Range;

use ropey::Rope;
use xxhash_rust::xxh3::xxh3_64;

use super::words::{Class, class};
use super::{Query, RopeExt};
use crate::compare::{self, Window, approximate_matches, windows_within};

const WINDOW: usize = 64 << 10;
/// More results than anyone looks through.
const MOST_RESULTS: usize = 1000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Similar {
    pub range: Range<usize>,
    pub distance: usize,
}

/// How many typos a query of this many characters may have: few enough that it still means something.
pub fn allowed_typos(query: &str) -> usize {
    match query.chars().count() {
        0..=2 => 0,
        3..=5 => 1,
        6..=11 => 2,
        _ => 3,
    }
}

/// The places within `allowed_typos` of the query, the closest first. `go_on` is told how far the search has got.
pub fn with_typos(text: &Rope, query: &Query, mut go_on: impl FnMut(usize) -> bool) -> Vec<Similar> {
    let ignores_case = query.ignores_case();
    let fold = |c: char| if ignores_case { c.to_lowercase().next().unwrap_or(c) } else { c };
    let pattern: Vec<char> = query.text.replace("\r\n", "\n").chars().map(fold).collect();
    let typos = allowed_typos(&query.text);
    let mut found = Vec::new();
    let mut start = 0;
    while start < text.len_bytes() && go_on(start) {
        let end = text.floor_grapheme(start + WINDOW);
        // A match that starts in this window may run on for as many characters, each perhaps a CRLF or four bytes.
        let window = text.piece(start..text.floor_char(end + char::MAX_LEN_UTF8 * (pattern.len() + typos)));
        let mut offsets = Vec::new();
        let mut symbols = Vec::new();
        for (at, c) in window.char_indices() {
            // A CRLF is one line break, as in any search.
            if c == '\n' && window[..at].ends_with('\r') {
                symbols.pop();
            } else {
                offsets.push(start + at);
            }
            symbols.push(fold(c));
        }
        offsets.push(start + window.len());
        let matches = approximate_matches(&pattern, &symbols, typos).into_iter();
        let placed = matches
            .map(|m| Similar { range: offsets[m.range.start]..offsets[m.range.end], distance: m.distance });
        found.extend(placed.filter(|similar| similar.range.start < end && !similar.range.is_empty()));
        found = best_apart(found, query.text.len());
        start = end;
    }
    found
}

/// Code to look for, as a sequence of words and punctuation. Layout does not count.
pub struct Sample {
    symbols: Vec<u32>,
}

impl Sample {
    pub fn new(code: &str) -> Self {
        Self { symbols: tokens(code).map(|range| symbol(&code[range])).collect() }
    }

    pub fn tokens(&self) -> usize {
        self.symbols.len()
    }

    /// The stretches of `text` that differ from the sample in at most half its tokens, the closest first.
    pub fn find_in(
        &self,
        text: &Rope,
        mut go_on: impl FnMut(usize) -> bool,
    ) -> Result<Vec<Similar>, compare::Error> {
        let mut found = Vec::new();
        let mut start = 0;
        // The last tokens of one window stay for the next, so that a match may span both.
        let mut places: Vec<Range<usize>> = Vec::new();
        let mut symbols: Vec<u32> = Vec::new();
        while start < text.len_bytes() && !self.symbols.is_empty() && go_on(start) {
            // A window ends with its line where it can, so that no word is cut in two.
            let rough_end = text.floor_char(start + WINDOW);
            let end = text.floor_char(text.line_around(rough_end).end.clamp(rough_end, rough_end + WINDOW));
            let window = text.piece(start..end);
            for range in tokens(&window) {
                places.push(start + range.start..start + range.end);
                symbols.push(symbol(&window[range]));
            }
            if symbols.len() >= self.symbols.len() {
                let close = windows_within(&self.symbols, &symbols, self.symbols.len() / 2)?.into_iter();
                found.extend(close.map(|Window { top, distance }| Similar {
                    range: places[top].start..places[top + self.symbols.len() - 1].end,
                    distance,
                }));
                found = best_apart(found, 0);
                let searched = symbols.len() + 1 - self.symbols.len();
                places.drain(..searched);
                symbols.drain(..searched);
            }
            start = end;
        }
        Ok(found)
    }
}

fn symbol(token: &str) -> u32 {
    xxh3_64(token.as_bytes()) as u32
}

fn tokens(code: &str) -> impl Iterator<Item = Range<usize>> {
    let mut chars = code.char_indices().peekable();
    std::iter::from_fn(move || {
        let (start, first) = chars.find(|&(_, c)| !c.is_whitespace())?;
        while class(first) == Class::Word && chars.next_if(|&(_, c)| class(c) == Class::Word).is_some() {}
        Some(start..chars.peek().map_or(code.len(), |&(at, _)| at))
    })
}

/// Ranks by distance, then by nearness to `ideal_length` if there is one. Of overlapping places the best stays.
fn best_apart(mut found: Vec<Similar>, ideal_length: usize) -> Vec<Similar> {
    let misfit =
        |similar: &Similar| if ideal_length == 0 { 0 } else { similar.range.len().abs_diff(ideal_length) };
    found.sort_by_key(|similar| (similar.distance, misfit(similar), similar.range.start));
    let mut taken = BTreeMap::new();
    found.retain(|Similar { range, .. }| {
        let clear = taken.range(..range.end).next_back().is_none_or(|(_, &end)| end <= range.start);
        let is_kept = clear && taken.len() < MOST_RESULTS;
        if is_kept {
            taken.insert(range.start, range.end);
        }
        is_kept
    });
    found
}
