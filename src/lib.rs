//! Sequence comparison and terminal redisplay, and the editor built on them.
//!
//! - [`compare`]: edit distance, longest common subsequence and diff, most of them incremental.
//! - [`screen`]: frames in, few terminal bytes out; also a ratatui backend.
//! - `clones` (feature `editor`): finds duplicated code.

pub mod compare;
pub mod screen;

#[cfg(feature = "editor")]
mod app;
#[cfg(feature = "editor")]
pub mod clones;
#[cfg(feature = "editor")]
mod editor;
#[cfg(feature = "editor")]
mod platform;
#[cfg(feature = "editor")]
mod project;
#[cfg(feature = "editor")]
mod text;

/// The body of the `undula` command; not part of the library's interface.
#[cfg(feature = "editor")]
#[doc(hidden)]
pub use app::main as run_command;
