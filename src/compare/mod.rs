//! Sequence algorithms over any symbol type: diff, edit distance and longest common subsequence, most of
//! them incremental.
//!
//! | to get | use | after |
//! |---|---|---|
//! | a shortest script | [`diff`], [`diff_within`], [`greedy_diff`], [`indexed_diff`] | Myers |
//! | a small distance, as either sequence grows at either end | [`Waves`] | Landau, Myers and Schmidt |
//! | matches within k differences | [`approximate_matches`], [`all_matches`], [`longest_prefix_matches`] | the same |
//! | the best overlap, rotation or window | [`best_overlap`], [`best_rotation`], [`best_window`] | the same |
//! | any distance, as one sequence grows or shrinks at either end | [`DistanceTable`] | Kim and Park |
//! | the distance to every window; an approximate period | [`window_distances`], [`windows_within`], [`approximate_period`] | the same |
//! | a longest common subsequence, as either sequence grows at either end | [`IncrementalLcs`] | Ishida et al. |
//! | an alignment from known matches | [`align_fragments`], [`lcs_from_matches`] | Baker and Giancarlo |
//! | one distance, once | [`distance`] | bit vectors |
//!
//! Positions count from zero and ranges are half open. A sequence must be shorter than 2³¹ symbols. Whatever
//! needs more than linear space returns an [`Error`] rather than pass [`MEMORY_LIMIT`].

mod bits;
mod fragments;
mod index;
mod intern;
mod lcs;
mod memory;
mod myers;
mod script;
mod slide;
#[cfg(feature = "editor")]
pub(crate) mod subsequence;
mod table;
mod waves;
mod window;

pub use bits::distance;
pub use fragments::{
    Alignment, Fragment, FragmentCost, Segment, align_fragments, lcs_from_matches, maximal_matches,
};
pub use lcs::IncrementalLcs;
pub use memory::{Error, MEMORY_LIMIT};
pub use myers::{Budget, diff, diff_within, greedy_diff, indexed_diff};
pub use script::{Hunk, Metric, Script};
pub use table::{DistanceTable, Period, Window, approximate_period, window_distances, windows_within};
pub use waves::{
    Match, Overlap, PrefixMatch, Waves, all_matches, approximate_matches, best_overlap,
    longest_prefix_matches,
};
pub use window::{Rotation, WindowMethod, WindowSearch, best_rotation, best_window};
pub(crate) use window::{WindowFinder, WindowRun};

#[cfg(doctest)]
#[doc = include_str!("../../docs/algorithms.md")]
struct Manual;
