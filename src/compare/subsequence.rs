//! Longest common subsequences of two short sequences of small numbers, by Hyyrö's bit-parallel recurrence.
//!
//! A search needs two for every copy that it reports. The general diff would number the symbols again each time, and
//! is slow on a small alphabet such as shapes, so it is kept for sequences too long for a table of bits.

use super::{Budget, diff_within};

/// The table of bits has at most this many words, which is 8 MiB.
const MOST_WORDS: usize = 1 << 20;
/// Keeps the diff of two long, unlike sequences to some milliseconds.
const STEPS: u64 = 2_000_000;

/// `len` symbols from `a` on one side that equal those from `b` on the other.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CommonRun {
    pub a: usize,
    pub b: usize,
    pub len: usize,
}

/// What is left of two sequences without the ends that they share.
struct Middle<'a> {
    prefix: usize,
    suffix: usize,
    a: &'a [u32],
    b: &'a [u32],
    /// The words in a row of the table: a bit for each symbol of `a`.
    width: usize,
}

impl<'a> Middle<'a> {
    fn of(a: &'a [u32], b: &'a [u32]) -> Self {
        let prefix = a.iter().zip(b).take_while(|(a, b)| a == b).count();
        let (a, b) = (&a[prefix..], &b[prefix..]);
        let suffix = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
        let (a, b) = (&a[..a.len() - suffix], &b[..b.len() - suffix]);
        Self { prefix, suffix, a, b, width: a.len().div_ceil(64) }
    }

    fn fits_table(&self, alphabet: usize) -> bool {
        self.width * self.b.len().max(alphabet) <= MOST_WORDS
    }

    /// Calls `row_done` after each symbol of `b`, and returns the last row. A 0 in a row marks a symbol of `a` with
    /// which the subsequence gets longer.
    fn rows(&self, alphabet: usize, mut row_done: impl FnMut(&[u64])) -> Vec<u64> {
        let mut places = vec![0u64; alphabet * self.width];
        for (at, &symbol) in self.a.iter().enumerate() {
            places[symbol as usize * self.width + at / 64] |= 1 << (at % 64);
        }
        let mut row = vec![u64::MAX; self.width];
        for &symbol in self.b {
            let mut carry = false;
            for (word, &matches) in row.iter_mut().zip(&places[symbol as usize * self.width..]) {
                let sum;
                (sum, carry) = word.carrying_add(*word & matches, carry);
                *word = sum | *word & !matches;
            }
            row_done(&row);
        }
        row
    }

    fn runs_by_table(&self, alphabet: usize) -> Vec<CommonRun> {
        let mut table = Vec::with_capacity(self.width * self.b.len());
        self.rows(alphabet, |row| table.extend_from_slice(row));
        let mut runs = Vec::<CommonRun>::new();
        let mut i = self.a.len();
        let mut j = self.b.len();
        while i > 0 && j > 0 {
            let len =
                self.a[..i].iter().rev().zip(self.b[..j].iter().rev()).take_while(|(a, b)| a == b).count();
            let can_spare_a = table[(j - 1) * self.width + (i - 1) / 64] >> ((i - 1) % 64) & 1 == 1;
            if len > 0 {
                i -= len;
                j -= len;
                runs.push(CommonRun { a: i, b: j, len });
            } else if can_spare_a {
                i -= 1;
            } else {
                j -= 1;
            }
        }
        runs.reverse();
        runs
    }

    fn runs_by_diff(&self) -> Vec<CommonRun> {
        let mut runs = Vec::new();
        let mut next = CommonRun { a: 0, b: 0, len: 0 };
        for hunk in diff_within(self.a, self.b, Budget::steps(STEPS)).hunks() {
            runs.push(CommonRun { len: hunk.old.start - next.a, ..next });
            next = CommonRun { a: hunk.old.end, b: hunk.new.end, len: 0 };
        }
        runs.push(CommonRun { len: self.a.len() - next.a, ..next });
        runs
    }
}

/// Every symbol must be less than `alphabet`.
pub(crate) fn length(a: &[u32], b: &[u32], alphabet: usize) -> usize {
    let middle = Middle::of(a, b);
    let inside: usize = if middle.fits_table(alphabet) {
        middle.rows(alphabet, |_| {}).iter().map(|word| word.count_zeros() as usize).sum()
    } else {
        middle.runs_by_diff().iter().map(|run| run.len).sum()
    };
    middle.prefix + inside + middle.suffix
}

/// The subsequence itself, in order.
pub(crate) fn runs(a: &[u32], b: &[u32], alphabet: usize) -> Vec<CommonRun> {
    let middle = Middle::of(a, b);
    let Middle { prefix, suffix, .. } = middle;
    let inside =
        if middle.fits_table(alphabet) { middle.runs_by_table(alphabet) } else { middle.runs_by_diff() };
    let mut runs = vec![CommonRun { a: 0, b: 0, len: prefix }];
    runs.extend(inside.iter().map(|run| CommonRun { a: prefix + run.a, b: prefix + run.b, len: run.len }));
    runs.push(CommonRun { a: a.len() - suffix, b: b.len() - suffix, len: suffix });
    runs.retain(|run| run.len > 0);
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    fn length_by_brute_force(a: &[u32], b: &[u32]) -> usize {
        let mut table = vec![vec![0; b.len() + 1]; a.len() + 1];
        for (i, x) in a.iter().enumerate() {
            for (j, y) in b.iter().enumerate() {
                table[i + 1][j + 1] =
                    if x == y { table[i][j] + 1 } else { table[i][j + 1].max(table[i + 1][j]) };
            }
        }
        table[a.len()][b.len()]
    }

    #[test]
    fn the_subsequence_is_common_and_longest() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..400 {
            let symbols = random.u32(1..12);
            let [a, b] =
                [(); 2].map(|()| (0..random.usize(..200)).map(|_| random.u32(..symbols)).collect::<Vec<_>>());
            let expected = length_by_brute_force(&a, &b);
            // So large an alphabet leads to the diff.
            for alphabet in [symbols as usize, MOST_WORDS + 1] {
                assert_eq!(length(&a, &b, alphabet), expected);
                let runs = runs(&a, &b, alphabet);
                assert_eq!(runs.iter().map(|run| run.len).sum::<usize>(), expected);
                assert!(runs.iter().all(|run| a[run.a..][..run.len] == b[run.b..][..run.len]));
                assert!(
                    runs.is_sorted_by(|one, next| one.a + one.len <= next.a && one.b + one.len <= next.b)
                );
            }
        }
    }
}
