//! The terminal, signals and job control.

#[cfg(unix)]
mod unix;
#[cfg(unix)]
pub use unix::*;

#[cfg(not(unix))]
mod windows;
#[cfg(not(unix))]
pub use windows::*;

/// Something that happened at the terminal or to the process.
#[cfg_attr(unix, expect(dead_code, reason = "only Windows has `Decoded`"))]
#[cfg_attr(not(unix), expect(dead_code, reason = "Windows has neither raw bytes nor job control"))]
pub enum Happening {
    Bytes(Vec<u8>),
    Decoded(terminput::Event),
    Resized,
    /// Job control asks the process to stop.
    Suspend,
    Resumed,
    /// The terminal has closed, or a signal with this number asks the process to end.
    Ended(u8),
}
