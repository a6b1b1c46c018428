//! Sliding down a diagonal of the edit graph: how far two sequences agree from a pair of positions.

/// The length of the longest common prefix.
#[inline]
pub(super) fn common_prefix<T: Eq>(a: &[T], b: &[T]) -> usize {
    a.iter().zip(b).take_while(|(x, y)| x == y).count()
}

/// The length of the longest common suffix.
#[inline]
pub(super) fn common_suffix<T: Eq>(a: &[T], b: &[T]) -> usize {
    a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count()
}
