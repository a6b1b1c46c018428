//! A table computed afresh, 64 cells to an instruction: Myers's bit-vector algorithm (1999) for edit distance,
//! and that of Allison and Dix, as Hyyrö simplified it, for the longest common subsequence.
//!
//! On short inputs this beats any incremental update, so the engines hand such work over. The pattern is taken
//! in strips of a few words, each run across the whole text. That keeps the state in registers, and memory
//! linear however many distinct symbols there are.

use std::hash::Hash;

use super::Metric;
use super::intern::Interned;
use super::slide::{common_prefix, common_suffix};

pub(super) const WORD_BITS: usize = u64::BITS as usize;

/// A step of one wave takes as long as this many words of a column: about 65 ns against 2.8.
pub(super) const WORDS_A_WAVE: usize = 23;

/// The state of a wider strip would not fit in registers.
const STRIP_WORDS: usize = 4;
const STRIP_ROWS: usize = STRIP_WORDS * WORD_BITS;

/// Work space for sequences of interned symbols.
#[derive(Clone, Debug, Default)]
pub(super) struct BitTable {
    /// For each symbol, the rows of `strip` that hold it.
    masks: Vec<[u64; STRIP_WORDS]>,
    strip: Vec<u32>,
    /// For each symbol of the text, how much the value grows there along the lowest row so far.
    steps: Vec<i8>,
}

/// Calls a method that is generic over the number of words in the loaded strip.
macro_rules! by_width {
    ($table:ident.$method:ident($($argument:expr),*)) => {
        match $table.strip.len().div_ceil(WORD_BITS) {
            1 => $table.$method::<1>($($argument),*),
            2 => $table.$method::<2>($($argument),*),
            3 => $table.$method::<3>($($argument),*),
            _ => $table.$method::<STRIP_WORDS>($($argument),*),
        }
    };
}

impl BitTable {
    pub fn new(alphabet: usize) -> BitTable {
        BitTable { masks: vec![[0; STRIP_WORDS]; alphabet], strip: Vec::new(), steps: Vec::new() }
    }

    /// Makes room for a pattern and a text of these lengths, and for the symbols of the pattern.
    pub fn reserve(&mut self, pattern: usize, text: usize) {
        self.reset(pattern + 1);
        self.strip.reserve(pattern.min(STRIP_ROWS));
        self.steps.clear();
        self.steps.reserve(text);
    }

    /// Readies the table for symbols below `alphabet`, in the memory that is already there.
    pub fn reset(&mut self, alphabet: usize) {
        self.load(&[]);
        self.masks.resize(alphabet, [0; STRIP_WORDS]);
    }

    /// The length of a longest common subsequence of `pattern` and `text`.
    pub fn lcs(&mut self, pattern: &[u32], text: &[u32]) -> usize {
        self.prefix_lcs(pattern, text).last().unwrap_or(0)
    }

    /// The edit distance between `pattern` and `text`.
    pub fn distance(&mut self, pattern: &[u32], text: &[u32]) -> usize {
        let steps = self.edit_steps(pattern, text, 0);
        pattern.len().wrapping_add_signed(steps.iter().map(|&step| isize::from(step)).sum())
    }

    /// The edit distance of `pattern` from each prefix of `text`, the empty one first.
    pub fn prefix_distances(&mut self, pattern: &[u32], text: &[u32]) -> impl Iterator<Item = usize> {
        self.early_substring_distances(pattern, text, 0)
    }

    /// For each position from 0 to the length of `text`, the least edit distance of `pattern` from a
    /// substring that ends there.
    pub fn substring_distances(&mut self, pattern: &[u32], text: &[u32]) -> impl Iterator<Item = usize> {
        self.early_substring_distances(pattern, text, text.len())
    }

    /// Like [`BitTable::substring_distances`], for the substrings that start no later than `last_start`.
    pub fn early_substring_distances(
        &mut self,
        pattern: &[u32],
        text: &[u32],
        last_start: usize,
    ) -> impl Iterator<Item = usize> {
        running_sums(pattern.len(), self.edit_steps(pattern, text, last_start).iter().copied())
    }

    /// The length of a longest common subsequence of `pattern` and each prefix of `text`, the empty one first.
    pub fn prefix_lcs(&mut self, pattern: &[u32], text: &[u32]) -> impl Iterator<Item = usize> {
        self.start(text, 0);
        for strip in pattern.chunks(STRIP_ROWS) {
            self.load(strip);
            by_width!(self.lcs_strip(text, |_| {}));
        }
        running_sums(0, self.steps.iter().copied())
    }

    /// The whole table of the longest common subsequence, at a bit a cell, as a function of a row and a column. It
    /// says whether the subsequence up to that cell is as long without the row's symbol of `pattern`.
    #[cfg(feature = "editor")]
    pub fn spare_rows(&mut self, pattern: &[u32], text: &[u32]) -> impl Fn(usize, usize) -> bool + use<> {
        let width = pattern.len().div_ceil(WORD_BITS);
        let mut table = vec![0; width * text.len()];
        self.start(text, 0);
        for (index, strip) in pattern.chunks(STRIP_ROWS).enumerate() {
            self.load(strip);
            let mut columns = table[index * STRIP_WORDS..].chunks_mut(width);
            let keep = |words: &[u64]| {
                columns.next().expect("one for each symbol")[..words.len()].copy_from_slice(words)
            };
            by_width!(self.lcs_strip(text, keep));
        }
        move |row, column| table[column * width + row / WORD_BITS] >> (row % WORD_BITS) & 1 == 1
    }

    /// The steps along the last row. A match may start anywhere up to `last_start`, so the first row is level that far.
    fn edit_steps(&mut self, pattern: &[u32], text: &[u32], last_start: usize) -> &[i8] {
        self.start(text, 1);
        self.steps[..last_start.min(text.len())].fill(0);
        for strip in pattern.chunks(STRIP_ROWS) {
            self.load(strip);
            by_width!(self.edit_strip(text));
        }
        &self.steps
    }

    fn start(&mut self, text: &[u32], top_step: i8) {
        self.steps.clear();
        self.steps.resize(text.len(), top_step);
    }

    fn load(&mut self, strip: &[u32]) {
        if self.strip == strip {
            return;
        }
        for symbol in self.strip.drain(..) {
            self.masks[symbol as usize] = [0; STRIP_WORDS];
        }
        self.strip.extend(strip);
        for (row, &symbol) in strip.iter().enumerate() {
            self.masks[symbol as usize][row / WORD_BITS] |= 1 << (row % WORD_BITS);
        }
    }

    fn edit_strip<const WORDS: usize>(&mut self, text: &[u32]) {
        let last_bit = (self.strip.len() - 1) % WORD_BITS;
        // The rows at which the column's value rises and falls, going down.
        let mut rises = [u64::MAX; WORDS];
        let mut falls = [0; WORDS];
        for (step, &symbol) in self.steps.iter_mut().zip(text) {
            let masks = &self.masks[symbol as usize];
            // What the row above this word does going right: first the strip above, then the word above.
            let mut gain_in = u64::from(*step > 0);
            let mut loss_in = u64::from(*step < 0);
            for word in 0..WORDS {
                let rise = rises[word];
                let fall = falls[word];
                let equal = masks[word] | loss_in;
                // The rows that keep the value of their diagonal, then those that gain and lose going right.
                let level = ((equal & rise).wrapping_add(rise) ^ rise) | equal | fall;
                let gain = fall | !(level | rise);
                let loss = level & rise;
                let gain_above = gain << 1 | gain_in;
                let loss_above = loss << 1 | loss_in;
                rises[word] = loss_above | !(level | gain_above);
                falls[word] = level & gain_above;
                let lowest_row = if word + 1 == WORDS { last_bit } else { WORD_BITS - 1 };
                gain_in = gain >> lowest_row & 1;
                loss_in = loss >> lowest_row & 1;
            }
            *step = gain_in as i8 - loss_in as i8;
        }
    }

    fn lcs_strip<const WORDS: usize>(&mut self, text: &[u32], mut column_done: impl FnMut(&[u64])) {
        // The rows at which the column's value does not rise. Unused rows stay set and pass the carry on.
        let mut level = [u64::MAX; WORDS];
        for (step, &symbol) in self.steps.iter_mut().zip(text) {
            let mut carry = *step != 0;
            for (level, mask) in level.iter_mut().zip(&self.masks[symbol as usize]) {
                let (sum, carry_out) = level.carrying_add(*level & mask, carry);
                carry = carry_out;
                *level = sum | (*level & !mask);
            }
            *step = carry.into();
            column_done(&level);
        }
    }
}

/// The values along a row or a column, from its first value and the steps between them.
pub(super) fn running_sums(
    first: usize,
    steps: impl Iterator<Item = impl Into<i32>>,
) -> impl Iterator<Item = usize> {
    let mut sum = first;
    std::iter::once(first).chain(steps.map(move |step| {
        sum = sum.wrapping_add_signed(step.into() as isize);
        sum
    }))
}

/// The distance between `a` and `b`, in O(mn/64) time and linear space.
///
/// ```
/// use undula::compare::{Metric, distance};
///
/// assert_eq!(distance(b"ATGGTATA", b"AGGATATTA", Metric::Levenshtein), 3);
/// assert_eq!(distance(b"abcabba", b"cbabac", Metric::Indel), 5);
/// ```
pub fn distance<T: Eq + Hash>(a: &[T], b: &[T], metric: Metric) -> usize {
    let prefix = common_prefix(a, b);
    let suffix = common_suffix(&a[prefix..], &b[prefix..]);
    let Interned { a, b, alphabet } =
        Interned::new(&a[prefix..a.len() - suffix], &b[prefix..b.len() - suffix]);
    let mut table = BitTable::new(alphabet);
    match metric {
        Metric::Levenshtein => table.distance(&a, &b),
        Metric::Indel => a.len() + b.len() - 2 * table.lcs(&a, &b),
    }
}
