//! The terminal, signals, job control and the system's clipboard programs.

pub mod clock;
mod happening;
#[cfg(unix)]
mod unix;
#[cfg(not(unix))]
mod windows;

pub use happening::*;
#[cfg(unix)]
pub use unix::*;
#[cfg(not(unix))]
pub use windows::*;
