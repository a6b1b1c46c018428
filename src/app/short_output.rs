//! As a pager, undula prints piped text that fits one screen, and opens nothing.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use crate::editor::CodeReader;
use crate::platform;

/// Lines that come within this time are held back, since they would be sent twice if the text turns out to be long.
/// After it, the lines of a slow program show as they come.
const PATIENCE: Duration = Duration::from_millis(500);
/// No line that fits a screen is longer, even with a colour for each letter.
const LONGEST_LINE: u64 = 1 << 20;

/// Returns what has been read of standard input, unless that was all and has been printed.
pub fn print_if_short() -> io::Result<Option<Vec<u8>>> {
    let (sender, lines) = channel();
    let reader = std::thread::Builder::new().spawn(move || read_one_screen(&sender))?;
    let deadline = Instant::now() + PATIENCE;
    let mut held = Vec::new();
    let is_slow = loop {
        match lines.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            Ok(line) => held.push(line),
            Err(end) => break end == RecvTimeoutError::Timeout,
        }
    };
    let print = |line: String| writeln!(io::stdout(), "{line}");
    if is_slow {
        held.drain(..).chain(lines).try_for_each(print)?;
    }
    let start_of_more = reader.join().map_err(|_| io::Error::other("a bug stopped the reading"))??;
    if start_of_more.is_none() {
        held.into_iter().try_for_each(print)?;
    }
    Ok(start_of_more)
}

/// Sends each line as it may be printed. If one does not fit or is not plain enough, it returns all that it has read.
fn read_one_screen(lines: &Sender<String>) -> io::Result<Option<Vec<u8>>> {
    let (cols, rows) =
        platform::output_size().filter(|&(cols, rows)| cols > 0 && rows > 0).unwrap_or((80, 24));
    let mut codes = CodeReader::default();
    let mut bytes = Vec::new();
    let mut rows_taken = 0;
    loop {
        let start = bytes.len();
        if io::stdin().lock().take(LONGEST_LINE).read_until(b'\n', &mut bytes)? == 0 {
            return Ok(None);
        }
        let line = str::from_utf8(&bytes[start..])
            .ok()
            .and_then(|line| codes.for_printing(line.trim_end_matches(['\r', '\n'])));
        let Some((line, width)) = line else { return Ok(Some(bytes)) };
        rows_taken += width.div_ceil(cols.into()).max(1);
        // The last row is for the shell's prompt.
        if rows_taken >= usize::from(rows) || lines.send(line).is_err() {
            return Ok(Some(bytes));
        }
    }
}
