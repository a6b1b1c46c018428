//! Seeded property tests of `undula::compare` against plain tables.

mod diff;
mod fragments;
mod oracle;
mod window;
