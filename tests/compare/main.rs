//! Seeded property tests of `undula::compare` against plain tables.

mod diff;
mod fragments;
mod lcs;
mod oracle;
mod search;
mod table;
mod viewport;
mod waves;
mod window;
