//! The editor from end to end: the real program on a pseudo-terminal.
#![cfg(all(unix, feature = "editor"))]

mod command_line;
mod commits;
mod files;
mod link;
mod many_files;
mod modes;
mod outside;
mod patches;
mod recovery;
mod relay;
#[path = "../support/mod.rs"]
mod support;
mod terminal;
