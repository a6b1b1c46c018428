//! The duplicate finder, through the library and the command.
#![cfg(feature = "editor")]

mod baselines;
mod cases;
mod command;
mod embedded;
mod git;
mod left_behind;
mod planted;
mod ranking;
mod reports;
mod settings;
mod slips;
mod tree;
mod walking;
