//! The editor without a terminal. Most tests read as (marked text, keys, marked text).
//!
//! In marked text `|` is a cursor and `^` the other end of its selection. In keys, `<Ctrl+D>` is one key and
//! anything else is typed.

mod batching;
mod bench;
mod browser;
mod carrying;
mod commands;
mod comparing;
mod conflicts;
mod conveniences;
mod display;
mod echo;
mod focus;
mod indenting;
mod jobs;
mod paging;
mod project;
mod random;
mod random_jobs;
mod retyping;
mod searching;
mod window;

use bench::Bench;

use super::ui::key::{Key, KeyCode};
use super::*;
use crate::screen::Frame;

#[track_caller]
fn check_with(setup: &str, before: &str, keys: &str, after: &str) {
    assert_eq!(Bench::new(setup, before, 60, 12).press(keys).marked(), after, "{before:?} then {keys}");
}

#[track_caller]
fn check(before: &str, keys: &str, after: &str) {
    check_with("", before, keys, after);
}
