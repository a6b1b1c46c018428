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

const STRIP_WORDS: usize = 4;

/// Work space for sequences of interned symbols.
pub(super) struct BitTable {
    /// For each symbol, the rows of `strip` that hold it.
    masks: Vec<[u64; STRIP_WORDS]>,
    strip: Vec<u32>,
    /// For each symbol of the text, how much the value grows there along the lowest row so far.
    steps: Vec<i8>,
}

/// Calls a method that is generic over the number of words in the loaded strip.
macro_rules! by_width {
    ($table:ident.$method:ident($text:ident)) => {
        match $table.strip.len().div_ceil(64) {
            1 => $table.$method::<1>($text),
            2 => $table.$method::<2>($text),
            3 => $table.$method::<3>($text),
            _ => $table.$method::<STRIP_WORDS>($text),
        }
    };
}

impl BitTable {
    pub fn new(alphabet: usize) -> BitTable {
        BitTable { masks: vec![[0; STRIP_WORDS]; alphabet], strip: Vec::new(), steps: Vec::new() }
    }

    /// The edit distance between `pattern` and `text`.
    pub fn distance(&mut self, pattern: &[u32], text: &[u32]) -> usize {
        let steps = self.edit_steps(pattern, text, 1);
        pattern.len().wrapping_add_signed(steps.iter().map(|&step| isize::from(step)).sum())
    }

    /// The edit distance of `pattern` from each prefix of `text`, the empty one first.
    pub fn prefix_distances(&mut self, pattern: &[u32], text: &[u32]) -> impl Iterator<Item = usize> {
        running_sums(pattern.len(), self.edit_steps(pattern, text, 1).iter().copied())
    }

    /// For each position from 0 to the length of `text`, the least edit distance of `pattern` from a
    /// substring that ends there.
    pub fn substring_distances(&mut self, pattern: &[u32], text: &[u32]) -> impl Iterator<Item = usize> {
        running_sums(pattern.len(), self.edit_steps(pattern, text, 0).iter().copied())
    }

    /// The length of a longest common subsequence of `pattern` and each prefix of `text`, the empty one first.
    pub fn prefix_lcs(&mut self, pattern: &[u32], text: &[u32]) -> impl Iterator<Item = usize> {
        self.start(text, 0);
        for strip in pattern.chunks(64 * STRIP_WORDS) {
            self.load(strip);
            by_width!(self.lcs_strip(text));
        }
        running_sums(0, self.steps.iter().copied())
    }

    fn edit_steps(&mut self, pattern: &[u32], text: &[u32], top_step: i8) -> &[i8] {
        self.start(text, top_step);
        for strip in pattern.chunks(64 * STRIP_WORDS) {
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
        if self.strip != strip {
            self.strip.drain(..).for_each(|symbol| self.masks[symbol as usize] = [0; STRIP_WORDS]);
            self.strip.extend(strip);
            for (row, &symbol) in strip.iter().enumerate() {
                self.masks[symbol as usize][row / 64] |= 1 << (row % 64);
            }
        }
    }

    fn edit_strip<const WORDS: usize>(&mut self, text: &[u32]) {
        let last_bit = (self.strip.len() - 1) % 64;
        // The rows at which the column's value rises and falls, going down.
        let (mut rises, mut falls) = ([u64::MAX; WORDS], [0; WORDS]);
        for (step, &symbol) in self.steps.iter_mut().zip(text) {
            let masks = &self.masks[symbol as usize];
            let (mut gain_in, mut loss_in) = (u64::from(*step > 0), u64::from(*step < 0));
            for word in 0..WORDS {
                let (rise, fall, equal) = (rises[word], falls[word], masks[word] | loss_in);
                // The rows that keep the value of their diagonal, then those that gain and lose going right.
                let level = ((equal & rise).wrapping_add(rise) ^ rise) | equal | fall;
                let (gain, loss) = (fall | !(level | rise), level & rise);
                let (gain_above, loss_above) = (gain << 1 | gain_in, loss << 1 | loss_in);
                (rises[word], falls[word]) = (loss_above | !(level | gain_above), level & gain_above);
                let bit = if word + 1 == WORDS { last_bit } else { 63 };
                (gain_in, loss_in) = (gain >> bit & 1, loss >> bit & 1);
            }
            *step = gain_in as i8 - loss_in as i8;
        }
    }

    fn lcs_strip<const WORDS: usize>(&mut self, text: &[u32]) {
        // The rows at which the column's value does not rise. Unused rows stay set and pass the carry on.
        let mut level = [u64::MAX; WORDS];
        for (step, &symbol) in self.steps.iter_mut().zip(text) {
            let mut carry = *step != 0;
            for (level, mask) in level.iter_mut().zip(&self.masks[symbol as usize]) {
                let sum;
                (sum, carry) = level.carrying_add(*level & mask, carry);
                *level = sum | (*level & !mask);
            }
            *step = carry.into();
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
        Metric::Indel => a.len() + b.len() - 2 * table.prefix_lcs(&a, &b).last().unwrap_or(0),
    }
}
