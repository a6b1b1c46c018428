//! The duplicate finder, through the library and the command.
#![cfg(feature = "editor")]

mod baselines;
mod cases;
mod categories;
mod command;
mod dismissed;
mod embedded;
mod git;
mod left_behind;
mod names;
mod planted;
mod ranking;
mod reports;
mod settings;
mod slips;
mod tree;
mod walking;
