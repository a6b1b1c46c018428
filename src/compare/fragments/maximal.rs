//! Maximal matches as fragments, which turns LCS from Fragments into plain LCS (Corollary 3.2).

use std::hash::Hash;

use super::{Alignment, Fragment, FragmentCost, align_fragments};
use crate::compare::index::SlideIndex;
use crate::compare::intern::Interned;
use crate::compare::{Error, MEMORY_LIMIT, memory};

/// Every match of at least `min_len` symbols between `a` and `b` that extends neither left nor right, in no
/// particular order.
///
/// Takes O(N log N + M) time for N symbols and M matches.
///
/// ```
/// let matches = undula::compare::maximal_matches(b"CDABAC", b"ABCABBA", 2)?;
/// assert_eq!(matches.len(), 3);
/// # Ok::<(), undula::compare::Error>(())
/// ```
///
/// # Errors
/// If the matches would pass [`MEMORY_LIMIT`] once aligned, at 256 bytes each. On a small alphabet with a small
/// `min_len`, their number is near the product of the lengths.
pub fn maximal_matches<T: Eq + Hash>(a: &[T], b: &[T], min_len: usize) -> Result<Vec<Fragment>, Error> {
    let interned = Interned::new(a, b);
    let index = SlideIndex::new(&interned);

    let mut count = 0usize;
    for_each_start(&interned, &index, min_len, |_, ys| count = count.saturating_add(ys.len()));
    let needed = count.saturating_mul(BYTES_TO_ALIGN);
    if needed > MEMORY_LIMIT {
        return Err(Error::TooLarge { needed, limit: MEMORY_LIMIT });
    }
    let mut matches = Vec::new();
    memory::reserve(&mut matches, count, MEMORY_LIMIT)?;
    for_each_start(&interned, &index, min_len, |x, ys| {
        matches.extend(ys.iter().map(|start| Fragment::new(x, start.y, index.slide(x, start.y))));
    });
    Ok(matches)
}

/// A fragment, its piece, its places in three orders and its nodes in three trees, when the trees are full.
const BYTES_TO_ALIGN: usize = 256;

/// A position in B, after the symbol before it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Start {
    before: Option<u32>,
    y: usize,
}

/// Calls `visit` with each position of A and runs of the positions of B where a maximal match with it starts.
fn for_each_start(
    text: &Interned,
    index: &SlideIndex,
    min_len: usize,
    mut visit: impl FnMut(usize, &[Start]),
) {
    let mut in_b: Vec<Start> = Vec::new();
    let mut rest = &index.suffixes[..];
    // Each group of sorted suffixes shares its first `min_len` symbols.
    for group in index.shared.chunk_by(|_, &shared| shared as usize >= min_len.max(1)) {
        let starts = &rest[..group.len()];
        rest = &rest[group.len()..];
        in_b.clear();
        let ys = starts.iter().filter_map(|&start| (start as usize).checked_sub(index.b_start));
        in_b.extend(ys.map(|y| Start { before: text.b[..y].last().copied(), y }));
        in_b.sort_unstable();
        for x in starts.iter().map(|&start| start as usize).filter(|&x| x < text.a.len()) {
            // Those that follow the same symbol as `x` extend to the left.
            let before = Some(text.a[..x].last().copied().unwrap_or(u32::MAX));
            visit(x, &in_b[..in_b.partition_point(|start| start.before < before)]);
            visit(x, &in_b[in_b.partition_point(|start| start.before <= before)..]);
        }
    }
}

/// A longest common subsequence of `a` and `b`, from their M maximal matches, in O(N log N + M log M) time.
///
/// It suits sequences whose symbols seldom repeat, however far apart they are.
///
/// ```
/// assert_eq!(undula::compare::lcs_from_matches(b"abcabba", b"cbabac")?.matched(), 4);
/// # Ok::<(), undula::compare::Error>(())
/// ```
///
/// # Errors
/// As for [`maximal_matches`].
pub fn lcs_from_matches<T: Eq + Hash>(a: &[T], b: &[T]) -> Result<Alignment, Error> {
    Ok(align_fragments(a.len(), b.len(), &maximal_matches(a, b, 1)?, FragmentCost::Free))
}
