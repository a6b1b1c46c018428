//! What a wait on the console is for, and what ends it.

use std::time::Duration;

/// The signal's number on every Unix. A closed terminal is reported as this too.
pub const HANG_UP: u8 = 1;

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

/// What ends a wait, besides a signal or a waker.
#[derive(Clone, Copy)]
#[cfg_attr(
    not(unix),
    expect(dead_code, reason = "Windows reads and writes on threads, which report unasked")
)]
pub struct Interest {
    pub input: bool,
    /// Room for more output.
    pub room: bool,
    pub timeout: Option<Duration>,
}

/// How far a TCP connection has come with what was written to it, in bytes since it began.
#[derive(Clone, Copy)]
pub struct Delivery {
    pub written: u64,
    pub acknowledged: u64,
    /// The shortest that the kernel has seen.
    pub round_trip: Duration,
}
