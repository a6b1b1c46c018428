//! ratatui 0.30, with entry points that draw through undula.
//!
//! This module has everything that the `ratatui` crate has. Only [`run`], [`init()`], their variants, [`restore`] and
//! [`DefaultTerminal`] are its own. So a port is one import in each file that names one of those:
//!
//! ```no_run
//! use undula::screen::ratatui;
//!
//! use ratatui::crossterm::event;
//!
//! fn main() -> std::io::Result<()> {
//!     ratatui::run(|terminal| {
//!         terminal.draw(|frame| frame.render_widget("Press any key.", frame.area()))?;
//!         event::read().map(drop)
//!     })
//! }
//! ```
//!
//! A program that sets up the terminal by itself uses [`RatatuiBackend`](super::RatatuiBackend) instead.

// None of these may share a name with one of ratatui's modules, which it would hide.
pub(super) mod adapter;
mod convert;
mod entry_points;
mod mirror;
mod trial;
mod verbatim;

#[doc(no_inline)]
pub use ::ratatui::*;
pub use entry_points::{
    DefaultTerminal, init, init_with_options, restore, run, try_init, try_init_with_options, try_restore,
};
