//! Shortest edit scripts, after Myers, "An O(ND) Difference Algorithm and Its Variations" (1986).
//!
//! [`diff`] runs in stages, and none of them gives up minimality: trim the common ends, try a short search
//! on the symbols as they are, and only if that fails intern them, set aside those that the other side
//! lacks, and search in earnest.

mod anchors;
mod dense;
mod greedy;
mod indexed;
mod region;
mod search;
mod tidy;
mod wave;

use std::hash::Hash;

use super::intern::Interned;
use super::{Error, Metric, Script};
use indexed::Indexed;
use region::{Region, Slices};
use search::MiddleSearch;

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

/// A shortest script by the plain greedy algorithm, or `None` if it takes more than `limit` edits.
///
/// Takes O(ND) time and 2D² bytes, where D is the lesser of the distance and the limit. It is the one to use for
/// symbols that cannot be hashed, and to ask whether two sequences are within a small distance.
///
/// ```
/// use undula::compare::greedy_diff;
///
/// assert_eq!(greedy_diff(b"abcabba", b"cbabac", None)?.map(|script| script.cost()), Some(5));
/// assert_eq!(greedy_diff(b"abcabba", b"cbabac", Some(4))?, None);
/// # Ok::<(), undula::compare::Error>(())
/// ```
///
/// # Errors
/// If the waves would pass [`MEMORY_LIMIT`](super::MEMORY_LIMIT), which takes 23,000 edits or more.
pub fn greedy_diff<T: Eq>(old: &[T], new: &[T], limit: Option<usize>) -> Result<Option<Script>, Error> {
    let whole = Region::whole(old.len(), new.len());
    let mut script = greedy::search(&Slices { old, new }, &whole, limit.unwrap_or(usize::MAX), u64::MAX)?;
    if let Some(script) = &mut script {
        tidy::join_hunks(script, old, new);
    }
    Ok(script)
}

/// A shortest script in O(N log N + D²) time on any input, and linear space but for the index's minima.
///
/// It first builds suffix arrays, so it is slower than [`diff`] unless the sequences repeat themselves so much
/// that many diagonals have long runs of equal symbols.
///
/// ```
/// assert_eq!(undula::compare::indexed_diff(b"abcabba", b"cbabac").cost(), 5);
/// ```
pub fn indexed_diff<T: Eq + Hash>(old: &[T], new: &[T]) -> Script {
    let indexed = Indexed::new(old, new);
    let mut search = MiddleSearch::new(&indexed, u64::MAX);
    search.exactly(Region::whole(old.len(), new.len()), None);
    tidy::join_hunks(&mut search.script, old, new);
    search.script
}

/// What a glance may spend on even the shortest sequences: about what setting up the full search costs.
const GLANCE_EDITS: usize = 24;
const GLANCE_STEPS: u64 = 512;

/// The script, if the greedy algorithm finds it for less than interning would cost.
fn glance<T: Eq>(whole: &Slices<'_, T>, core: &Region) -> Option<Script> {
    if core.old.is_empty() || core.new.is_empty() {
        let mut script = Script::new(Metric::Indel);
        script.push(core.old.clone(), core.new.clone());
        return Some(script);
    }
    // D edits take about D²/2 steps, so both limits grow as the cost of interning does.
    let edits = GLANCE_EDITS + core.size().isqrt();
    let steps = GLANCE_STEPS + 2 * core.size() as u64;
    greedy::search(whole, core, edits, steps).ok().flatten()
}

/// Searches among the symbols that both sides have; the others are in every script.
fn search_shared<T: Eq + Hash>(whole: &Slices<'_, T>, core: &Region, budget: Budget) -> Script {
    let interned = Interned::new(&whole.old[core.old.clone()], &whole.new[core.new.clone()]);
    let mut shared = vec![false; interned.alphabet];
    for &symbol in &interned.b {
        shared[symbol as usize] = true;
    }
    shared[interned.stranger() as usize] = false;
    let old = Kept::new(interned.a, &shared);
    let new = Kept::new(interned.b, &shared);

    let kept = Slices { old: &old.symbols, new: &new.symbols };
    let mut search = MiddleSearch::new(&kept, budget.0);
    search.settle(Region::whole(kept.old.len(), kept.new.len()), shared.len());

    let old_changed = old.changed(search.script.hunks().map(|hunk| hunk.old));
    let new_changed = new.changed(search.script.hunks().map(|hunk| hunk.new));
    let mut script = script_of_flags(&old_changed, &new_changed, core);
    script.minimal = search.script.minimal;
    script
}

/// The script that changes the flagged symbols of `core`. Each side has as many that are not flagged.
fn script_of_flags(old_changed: &[bool], new_changed: &[bool], core: &Region) -> Script {
    let changed_run = |flags: &[bool]| flags.iter().take_while(|&&is_changed| is_changed).count();
    let mut script = Script::new(Metric::Indel);
    let mut x = 0;
    let mut y = 0;
    while x < old_changed.len() || y < new_changed.len() {
        let deleted = changed_run(&old_changed[x..]);
        let inserted = changed_run(&new_changed[y..]);
        let old_start = core.old.start + x;
        let new_start = core.new.start + y;
        script.push(old_start..old_start + deleted, new_start..new_start + inserted);
        x += deleted;
        y += inserted;
        let pairs = old_changed[x..].iter().zip(&new_changed[y..]);
        let kept = pairs.take_while(|&(&old, &new)| !old && !new).count();
        x += kept;
        y += kept;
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
        // The ranges count only the symbols that were kept.
        let mut kept = changed.iter_mut().filter(|dropped| !**dropped);
        let mut at = 0;
        for range in ranges {
            for flag in kept.by_ref().take(range.end - at).skip(range.start - at) {
                *flag = true;
            }
            at = range.end;
        }
        changed
    }
}
