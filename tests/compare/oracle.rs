//! Brute-force answers and random inputs. Nothing here shares code with the library.

use fastrand::Rng;
use undula::compare::{Metric, Script};

pub const METRICS: [Metric; 2] = [Metric::Levenshtein, Metric::Indel];

/// The textbook table: entry `[i][j]` is the distance between `a[..i]` and `b[..j]`.
pub fn table<T: Eq>(a: &[T], b: &[T], metric: Metric) -> Vec<Vec<usize>> {
    let replacement = if metric == Metric::Indel { 2 } else { 1 };
    let mut rows = vec![(0..=b.len()).collect::<Vec<_>>()];
    for (i, x) in a.iter().enumerate() {
        let mut row = vec![i + 1];
        for (j, y) in b.iter().enumerate() {
            let paired = rows[i][j] + if x == y { 0 } else { replacement };
            row.push(paired.min(rows[i][j + 1] + 1).min(row[j] + 1));
        }
        rows.push(row);
    }
    rows
}

pub fn distance<T: Eq>(a: &[T], b: &[T], metric: Metric) -> usize {
    table(a, b, metric)[a.len()][b.len()]
}

/// Checks that `script` turns `old` into `new`, in hunks that are in order and apart.
#[track_caller]
pub fn assert_valid(script: &Script, old: &[u32], new: &[u32]) {
    let (mut built, mut at) = (Vec::<u32>::new(), 0);
    for (index, hunk) in script.hunks().enumerate() {
        assert!(index == 0 || hunk.old.start > at, "hunks touch: {script:?}");
        assert!(!hunk.old.is_empty() || !hunk.new.is_empty(), "empty hunk: {script:?}");
        built.extend(&old[at..hunk.old.start]);
        assert_eq!(built.len(), hunk.new.start, "{old:?} {new:?} {script:?}");
        built.extend(&new[hunk.new]);
        at = hunk.old.end;
    }
    built.extend(&old[at..]);
    assert_eq!(new, built, "{old:?} {script:?}");
}

/// Checks that `script` is valid and costs the least possible.
#[track_caller]
pub fn assert_shortest(script: &Script, old: &[u32], new: &[u32], metric: Metric) {
    assert_valid(script, old, new);
    assert!(script.is_minimal());
    assert_eq!(script.cost(), distance(old, new, metric), "{old:?} {new:?}");
}

/// A seeded source of sequences over one alphabet.
pub struct Source {
    pub rng: Rng,
    alphabet: u32,
}

/// `count` sources, over alphabets of 1, 2, 4, 12 and many symbols in turn.
pub fn sources(count: u64) -> impl Iterator<Item = Source> {
    (0..count)
        .map(|seed| Source { rng: Rng::with_seed(seed), alphabet: [1, 2, 4, 12, 1000][seed as usize % 5] })
}

impl Source {
    pub fn symbol(&mut self) -> u32 {
        self.rng.u32(..self.alphabet)
    }

    pub fn sequence(&mut self, max_len: usize) -> Vec<u32> {
        (0..self.rng.usize(..=max_len)).map(|_| self.symbol()).collect()
    }

    /// A copy with up to `edits` symbols inserted, deleted or replaced.
    pub fn edited(&mut self, original: &[u32], edits: usize) -> Vec<u32> {
        let mut copy = original.to_vec();
        for _ in 0..self.rng.usize(..=edits) {
            let at = self.rng.usize(..=copy.len());
            let end = copy.len().min(at + self.rng.usize(..2));
            let symbol = self.rng.bool().then(|| self.symbol());
            copy.splice(at..end, symbol);
        }
        copy
    }

    /// Two sequences: unrelated, or one an edited copy of the other, perhaps rotated.
    pub fn pair(&mut self, max_len: usize) -> (Vec<u32>, Vec<u32>) {
        let a = self.sequence(max_len);
        let mut b = self.edited(&a, 2 + max_len / 4);
        match self.rng.u8(..4) {
            0 => b = self.sequence(max_len),
            1 => {
                let by = self.rng.usize(..=b.len());
                b.rotate_left(by);
            }
            _ => {}
        }
        (a, b)
    }
}
