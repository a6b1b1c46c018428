//! Incremental comparison, after Landau, Myers and Schmidt, "Incremental String Comparison" (1998).

mod lattice;
mod seam;
mod suffixes;

pub(super) use suffixes::SuffixWaves;
