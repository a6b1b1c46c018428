//! Incremental comparison, after Landau, Myers and Schmidt, "Incremental String Comparison" (1998).
//!
//! `lattice` holds the cross-linked waves, `seam` updates them for a symbol in front, `edge` reads and
//! extends them where they meet the ends of the sequences, and `trace` finds scripts in them. [`Waves`] offers
//! all that on sequences it owns; the applications run it over the suffixes of a text known in advance.

mod edge;
mod found;
mod growing;
mod lattice;
mod overlap;
mod seam;
mod search;
mod suffixes;
mod trace;

pub use found::{Match, PrefixMatch};
pub use growing::Waves;
pub(super) use lattice::Lattice;
pub use overlap::{Overlap, best_overlap};
pub use search::{all_matches, approximate_matches, longest_prefix_matches};
pub(super) use suffixes::SuffixWaves;
