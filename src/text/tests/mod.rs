//! Tests that span the modules of `text`, mostly against plain strings as the oracle.

mod editing;
#[cfg(unix)]
mod editorconfig;
mod round_trip;
mod saving;
mod searching;

use fastrand::Rng;
use ropey::Rope;

use super::{Edit, RopeExt};

pub fn random_text(random: &mut Rng, most_parts: usize) -> String {
    const PARTS: [&str; 12] =
        ["a", "b", "ab ", "\n", "\n", "\r\n", "\r", "é", "e\u{301}", "語", "👩‍💻", "line one\n"];
    (0..random.usize(..=most_parts)).map(|_| PARTS[random.usize(..PARTS.len())]).collect()
}

/// Up to three replacements, which may touch.
pub fn random_edit(random: &mut Rng, text: &Rope) -> Edit {
    let mut starts: Vec<_> =
        (0..random.usize(1..4)).map(|_| text.floor_char(random.usize(..=text.len_bytes()))).collect();
    starts.sort();
    Edit::new(
        text,
        starts.into_iter().map(|at| (at..text.floor_char(at + random.usize(..6)), random_text(random, 2))),
    )
}

/// How many seeds a fuzzing test tries.
pub fn rounds(usual: u64) -> u64 {
    std::env::var("UNDULA_FUZZ_ROUNDS").ok().and_then(|rounds| rounds.parse().ok()).unwrap_or(usual)
}
