//! The middle of a region by bit vectors, for when the two sides have little in common.
//!
//! Waves take O(D²) steps, which for a shuffled file of 200,000 lines is a minute. This is Hirschberg's split
//! at 64 cells a step: the same minimal answer, in a time that does not depend on D.

use super::region::{Middle, Point, Region, Slices};
use crate::compare::bits::BitTable;

/// What [`middle`] costs, in the steps of a wave search.
pub(super) fn steps(region: &Region) -> u64 {
    let cells = region.old.len() as u64 * region.new.len() as u64;
    cells / CELLS_A_STEP + STEPS_A_SYMBOL * region.size() as u64 + STEPS_TO_START
}

/// Each symbol is also reversed, loaded into a mask or summed, and each split allocates a few vectors.
const STEPS_A_SYMBOL: u64 = 4;
const STEPS_TO_START: u64 = 256;

/// A word of 64 cells takes 0.5 ns, and a step of a wave 1 ns or more.
const CELLS_A_STEP: u64 = 128;

/// A point on a shortest path through `region`, halfway along its old side, which holds at least two symbols.
pub(super) fn middle(table: &mut BitTable, sequences: &Slices<'_, u32>, region: &Region) -> Middle {
    let (old, new) = (&sequences.old[region.old.clone()], &sequences.new[region.new.clone()]);
    let x = old.len() / 2;
    let reversed = |symbols: &[u32]| symbols.iter().rev().copied().collect::<Vec<_>>();
    // For each place in the new side, what can be kept before it and after it.
    let kept_after: Vec<usize> = table.prefix_lcs(&reversed(&old[x..]), &reversed(new)).collect();
    let kept = table.prefix_lcs(&old[..x], new).zip(kept_after.into_iter().rev());
    let (y, (before, after)) =
        kept.enumerate().max_by_key(|(_, (before, after))| before + after).expect("a row is never empty");
    let point = Point { x, y };
    Middle {
        point,
        distance_before: point.passed() - 2 * before,
        distance_after: region.size() - point.passed() - 2 * after,
    }
}
