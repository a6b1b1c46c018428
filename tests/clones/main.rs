//! The duplicate finder, through the library and the command.
#![cfg(feature = "editor")]

mod cases;
mod command;
mod planted;
mod tree;
mod walking;
