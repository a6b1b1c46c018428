//! Longest common subsequences of two short sequences of small numbers.
//!
//! The duplicate finder needs two for every copy that it reports. The general diff would number the symbols again each
//! time, and is slow on a small alphabet, so it is kept for sequences too long for a table of bits.

use super::bits::BitTable;
use super::slide::{common_prefix, common_suffix};
use super::{Budget, Fragment, diff_within};

/// At a bit each, 8 MiB.
const MOST_CELLS: usize = 1 << 26;
/// Keeps the diff of two long, unlike sequences to some milliseconds.
const STEPS: u64 = 2_000_000;

/// The length of the prefix that two sequences share, and what is left of them without it and their common suffix.
fn without_common_ends<'a>(a: &'a [u32], b: &'a [u32]) -> (usize, [&'a [u32]; 2]) {
    let prefix = common_prefix(a, b);
    let suffix = common_suffix(&a[prefix..], &b[prefix..]);
    (prefix, [a, b].map(|side| &side[prefix..side.len() - suffix]))
}

fn fit_table([a, b]: [&[u32]; 2]) -> bool {
    (1..=MOST_CELLS).contains(&a.len().saturating_mul(b.len()))
}

/// Every symbol must be less than `alphabet`.
pub(crate) fn length(a: &[u32], b: &[u32], alphabet: usize) -> usize {
    let (_, middles @ [in_a, in_b]) = without_common_ends(a, b);
    if fit_table(middles) {
        a.len() - in_a.len() + BitTable::new(alphabet).lcs(in_a, in_b)
    } else {
        runs_by_diff(a, b).iter().map(|run| run.len).sum()
    }
}

/// The subsequence itself, in order.
pub(crate) fn runs(a: &[u32], b: &[u32], alphabet: usize) -> Vec<Fragment> {
    let (prefix, middles @ [in_a, in_b]) = without_common_ends(a, b);
    if !fit_table(middles) {
        return runs_by_diff(a, b);
    }
    let is_spare = BitTable::new(alphabet).spare_rows(in_a, in_b);
    // The way back from the end passes the common suffix first, as it does any other run.
    let (mut x, mut y) = (a.len(), b.len());
    let mut runs = Vec::new();
    while x > prefix && y > prefix {
        let len = common_suffix(&a[prefix..x], &b[prefix..y]);
        if len > 0 {
            (x, y) = (x - len, y - len);
            runs.push(Fragment::new(x, y, len));
        } else if is_spare(x - 1 - prefix, y - 1 - prefix) {
            x -= 1;
        } else {
            y -= 1;
        }
    }
    runs.extend((prefix > 0).then(|| Fragment::new(0, 0, prefix)));
    runs.reverse();
    runs
}

fn runs_by_diff(a: &[u32], b: &[u32]) -> Vec<Fragment> {
    let mut runs = Vec::new();
    let (mut x, mut y) = (0, 0);
    for hunk in diff_within(a, b, Budget::steps(STEPS)).hunks() {
        runs.push(Fragment::new(x, y, hunk.old.start - x));
        (x, y) = (hunk.old.end, hunk.new.end);
    }
    runs.push(Fragment::new(x, y, a.len() - x));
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
        for _ in 0..100 {
            let symbols = random.u32(1..12);
            let [a, b] =
                [(); 2].map(|()| (0..random.usize(..400)).map(|_| random.u32(..symbols)).collect::<Vec<_>>());
            let expected = length_by_brute_force(&a, &b);
            assert_eq!(length(&a, &b, symbols as usize), expected);
            for runs in [runs(&a, &b, symbols as usize), runs_by_diff(&a, &b)] {
                assert_eq!(runs.iter().map(|run| run.len).sum::<usize>(), expected);
                assert!(runs.iter().all(|run| a[run.x..][..run.len] == b[run.y..][..run.len]));
                assert!(
                    runs.is_sorted_by(|one, next| one.x + one.len <= next.x && one.y + one.len <= next.y)
                );
            }
        }
    }
}
