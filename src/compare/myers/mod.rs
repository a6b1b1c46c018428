//! Shortest edit scripts, after Myers, "An O(ND) Difference Algorithm and Its Variations" (1986).
//!
//! [`diff`] runs in stages, and none of them gives up minimality: trim the common ends, try a short search
//! on the symbols as they are, and only if that fails intern them, set aside those that the other side
//! lacks, and search in earnest.

mod anchors;
mod region;
mod search;
mod tidy;

use std::hash::Hash;

use super::intern::Interned;
use super::{Metric, Script};
use region::{Region, Slices};
use search::Search;

/// How much work [`diff_within`] may do before it settles for a script that may not be minimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget(u64);

impl Budget {
    /// No limit: the script is always minimal.
    pub const UNLIMITED: Budget = Budget(u64::MAX);

    /// A step is one diagonal tried or one pair of equal symbols passed, and takes one or two nanoseconds.
    pub const fn steps(steps: u64) -> Budget {
        Budget(steps)
    }
}

/// A shortest script of deletions and insertions that turns `old` into `new`.
///
/// Takes O(ND) time for N symbols and D edits, O(N + D²) as a rule, and O(N) space.
///
/// ```
/// let script = undula::compare::diff(b"abcabba", b"cbabac");
/// assert_eq!(script.cost(), 5);
/// ```
pub fn diff<T: Eq + Hash>(old: &[T], new: &[T]) -> Script {
    diff_within(old, new, Budget::UNLIMITED)
}

/// Like [`diff`], but takes O(N log N) time beyond `budget`.
///
/// The script is always valid. Once the budget is spent, what remains is aligned on the symbols that occur
/// once on each side, with short searches between them, and [`Script::is_minimal`] is false.
///
/// ```
/// use undula::compare::{Budget, diff_within};
///
/// let old: Vec<u32> = (0..5000).collect();
/// let new: Vec<u32> = (1000..5000).chain(0..1000).collect();
/// let script = diff_within(&old, &new, Budget::steps(100));
/// assert!(!script.is_minimal());
/// assert_eq!(script.hunks().count(), 2);
/// ```
pub fn diff_within<T: Eq + Hash>(old: &[T], new: &[T], budget: Budget) -> Script {
    let whole = Slices { old, new };
    let core = Region::whole(old.len(), new.len()).trimmed(&whole);
    let mut script = glance(&whole, &core).unwrap_or_else(|| search_shared(&whole, &core, budget));
    tidy::join_hunks(&mut script, old, new);
    script
}

/// The script, if it can be had for about what interning would cost.
fn glance<T: Eq>(whole: &Slices<'_, T>, core: &Region) -> Option<Script> {
    let mut search = Search::new(whole, 256 + 3 * core.size() as u64);
    search.exactly(core.clone(), None).ok().map(|()| search.script)
}

/// Searches among the symbols that both sides have; the others are in every script.
fn search_shared<T: Eq + Hash>(whole: &Slices<'_, T>, core: &Region, budget: Budget) -> Script {
    let interned = Interned::new(&whole.old[core.old.clone()], &whole.new[core.new.clone()]);
    let mut shared = vec![false; interned.alphabet];
    interned.b.iter().for_each(|&symbol| shared[symbol as usize] = true);
    shared[interned.stranger() as usize] = false;
    let old = Kept::new(interned.a, &shared);
    let new = Kept::new(interned.b, &shared);

    let kept = Slices { old: &old.symbols, new: &new.symbols };
    let mut search = Search::new(&kept, budget.0);
    search.settle(Region::whole(kept.old.len(), kept.new.len()));

    let mut script = Script::new(Metric::Indel);
    script.minimal = search.script.minimal;
    let mut old_changed = old.changed(search.script.hunks.iter().map(|hunk| hunk.old.clone()));
    let mut new_changed = new.changed(search.script.hunks.iter().map(|hunk| hunk.new.clone()));
    old_changed.push(false);
    new_changed.push(false);
    let run = |flags: &[bool], value| flags.iter().take_while(|&&flag| flag == value).count();
    let (mut x, mut y) = (0, 0);
    while x < old_changed.len() {
        let (deleted, inserted) = (run(&old_changed[x..], true), run(&new_changed[y..], true));
        let (old_start, new_start) = (core.old.start + x, core.new.start + y);
        script.push(old_start..old_start + deleted, new_start..new_start + inserted);
        (x, y) = (x + deleted, y + inserted);
        let same = old_changed[x..].iter().zip(&new_changed[y..]).take_while(|(a, b)| !**a && !**b).count();
        (x, y) = (x + same, y + same);
    }
    script
}

/// A sequence less the symbols that the other side lacks.
struct Kept {
    symbols: Vec<u32>,
    /// For each position of the full sequence, whether it was left out.
    dropped: Vec<bool>,
}

impl Kept {
    fn new(mut symbols: Vec<u32>, shared: &[bool]) -> Kept {
        let dropped = symbols.iter().map(|&symbol| !shared[symbol as usize]).collect();
        symbols.retain(|&symbol| shared[symbol as usize]);
        Kept { symbols, dropped }
    }

    /// For each position of the full sequence, whether it was left out or lies in one of `ranges`.
    fn changed(&self, ranges: impl Iterator<Item = std::ops::Range<usize>>) -> Vec<bool> {
        let mut changed = self.dropped.clone();
        let mut kept = changed.iter_mut().filter(|dropped| !**dropped);
        let mut at = 0;
        for range in ranges {
            kept.by_ref().take(range.end - at).skip(range.start - at).for_each(|flag| *flag = true);
            at = range.end;
        }
        changed
    }
}
