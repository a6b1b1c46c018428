//! Ranks entries by how well a few typed letters fit them.
//!
//! Entries are fetched and scored in slices, so a source of any size leaves the keys responsive.

use std::cmp::Reverse;
use std::time::Instant;

use nucleo_matcher::pattern::{CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};

/// Reading the clock costs about as much as scoring an entry.
const ENTRIES_BETWEEN_CHECKS: usize = 64;

pub struct Item {
    pub(super) label: String,
    /// Shown at the right, and not searched.
    pub(super) detail: String,
}

impl Item {
    pub fn new(label: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { label: label.into(), detail: detail.into() }
    }
}

/// The order of the fields is the order of the list.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    score: Reverse<u32>,
    length: usize,
    item: usize,
}

pub struct Ranking {
    /// `None` once it has run dry.
    source: Option<Box<dyn Iterator<Item = Item>>>,
    items: Vec<Item>,
    matcher: Matcher,
    pattern: Pattern,
    /// Of the first `scored` items, those that match.
    ranks: Vec<Rank>,
    scored: usize,
}

impl Ranking {
    pub fn new(source: impl Iterator<Item = Item> + 'static) -> Self {
        Self {
            source: Some(Box::new(source)),
            items: Vec::new(),
            matcher: Matcher::new(Config::DEFAULT.match_paths()),
            pattern: Pattern::default(),
            ranks: Vec::new(),
            scored: 0,
        }
    }

    pub fn set_query(&mut self, query: &str) {
        self.pattern = Pattern::parse(query, CaseMatching::Ignore, Normalization::Smart);
        self.ranks.clear();
        self.scored = 0;
    }

    pub fn is_behind(&self) -> bool {
        self.source.is_some() || self.scored < self.items.len()
    }

    pub fn catch_up(&mut self, deadline: Instant) {
        let mut scratch = Vec::new();
        while self.has_next() {
            let label = &self.items[self.scored].label;
            if let Some(score) = self.pattern.score(Utf32Str::new(label, &mut scratch), &mut self.matcher) {
                // An empty query scores nothing, and leaves the entries in their own order.
                let length = if score > 0 { label.len() } else { 0 };
                self.ranks.push(Rank { score: Reverse(score), length, item: self.scored });
            }
            self.scored += 1;
            if self.scored.is_multiple_of(ENTRIES_BETWEEN_CHECKS) && Instant::now() >= deadline {
                break;
            }
        }
    }

    /// Fetches the next item to score, if that is needed and there is one.
    fn has_next(&mut self) -> bool {
        if self.scored == self.items.len() {
            match self.source.as_mut().and_then(Iterator::next) {
                Some(item) => self.items.push(item),
                None => self.source = None,
            }
        }
        self.scored < self.items.len()
    }

    /// Puts what has been scored in order. `get` and `index` go by the order as of the last call.
    pub fn sort(&mut self) {
        self.ranks.sort();
    }

    pub fn matching(&self) -> usize {
        self.ranks.len()
    }

    pub fn total(&self) -> usize {
        self.items.len()
    }

    /// Where the item of that rank stood in the source.
    pub fn index(&self, rank: usize) -> Option<usize> {
        Some(self.ranks.get(rank)?.item)
    }

    pub fn get(&self, rank: usize) -> Option<&Item> {
        Some(&self.items[self.index(rank)?])
    }
}
