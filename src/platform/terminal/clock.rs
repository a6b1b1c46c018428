//! The clock by which the terminal's input and output are timed.
//!
//! A test that pauses for 80 ms cannot know that a busy machine lets the program see 80 ms. So in a debug build on
//! Unix, a test can keep this clock: `UNDULA_TEST_CLOCK` names its socket. Where the program would sleep, it sends a
//! byte instead, and the byte that comes back is the milliseconds that have passed.

use std::time::Instant;

pub fn now() -> Instant {
    #[cfg(all(unix, debug_assertions))]
    if let Some(clock) = test_clock::lock() {
        return clock.now;
    }
    Instant::now()
}

#[cfg(all(unix, debug_assertions))]
pub(super) mod test_clock {
    use std::io::{Read, Write};
    use std::os::unix::net::UnixStream;
    use std::sync::{LazyLock, Mutex, MutexGuard};
    use std::time::{Duration, Instant};

    pub struct TestClock {
        test: UnixStream,
        pub now: Instant,
    }

    static CLOCK: LazyLock<Option<Mutex<TestClock>>> = LazyLock::new(|| {
        let test = UnixStream::connect(std::env::var_os("UNDULA_TEST_CLOCK")?).ok()?;
        // In the past, so that the timers of the editor, which keep real time, never seem due before they are.
        let now = Instant::now().checked_sub(Duration::from_secs(3600))?;
        Some(Mutex::new(TestClock { test, now }))
    });

    pub fn lock() -> Option<MutexGuard<'static, TestClock>> {
        CLOCK.as_ref()?.lock().ok()
    }

    /// Waits until the test moves the clock. Returns `None` if no test keeps it.
    pub fn await_tick() -> Option<()> {
        let mut clock = lock()?;
        let mut milliseconds = [0];
        clock.test.write_all(&[0]).and_then(|()| clock.test.read_exact(&mut milliseconds)).ok()?;
        clock.now += Duration::from_millis(milliseconds[0].into());
        Some(())
    }
}
