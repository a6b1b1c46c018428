//! Frames in, few terminal bytes out. They are found by search, but are not provably the fewest.
//!
//! A program draws what it wants into a [`Frame`] and never says what changed; [`Screen::refresh`] works that out.
//! There are three ways in:
//!
//! - [`Frame`] and [`Screen`], over any [`Write`](std::io::Write).
//! - [`Viewport`], which chooses the lines to show so that the screen changes least.
//! - The module `ratatui` and `RatatuiBackend` (feature `ratatui`), in place of ratatui's own entry points and backend.
//!
//! [`Capabilities`] says what may be sent, and a [`Probe`] can raise it by asking the terminal.
//!
//! ```
//! use undula::screen::{Capabilities, Frame, Screen, Style};
//!
//! let mut screen = Screen::new(Vec::new(), Capabilities::xterm());
//! let mut frame = Frame::new(40, 3);
//! let lines = ["the first of four lines", "then a second one", "and after it the third", "the end"];
//! let mut show = |top: usize| {
//!     frame.clear();
//!     for (row, line) in (0..).zip(&lines[top..]) {
//!         frame.print(0, row, line, Style::new());
//!     }
//!     screen.refresh(&frame)
//! };
//! show(0)?;
//! let report = show(1)?;
//! assert_eq!((report.rows_shifted, report.bytes), (2, "\n\rthe end".len()));
//! # std::io::Result::Ok(())
//! ```

// Each folder uses only those before it in this order: picture, terminal, model, output, cells, rows, refresh,
// ratatui.
mod cells;
mod model;
mod output;
mod pacer;
mod picture;
#[cfg(feature = "ratatui")]
pub mod ratatui;
mod refresh;
mod rows;
mod terminal;
mod window;

pub use pacer::Pacer;
pub use picture::frame::{Frame, Grapheme};
pub use picture::shape::grapheme_width;
pub use picture::style::{Attributes, Color, Style};
pub use picture::width::ClusterWidths;
#[cfg(all(unix, feature = "editor"))]
pub(crate) use picture::width::code_point_width;
#[cfg(feature = "ratatui")]
pub use ratatui::adapter::RatatuiBackend;
pub use refresh::budget::Budget;
pub use refresh::report::Report;
pub use refresh::screen::Screen;
pub use refresh::tracker::RESET;
pub use terminal::capabilities::Capabilities;
pub use terminal::palette::ColorDepth;
pub use terminal::probe::Probe;
pub use window::*;

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;
