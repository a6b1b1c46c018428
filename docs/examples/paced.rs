//! A `Pacer` and a refresh within a budget: a page of numbers that changes thirty times a second, and never lags.
//!
//! Run it over a slow link, and press any letter: it quits at once, with nothing left in the queue. Unix only, since
//! it reads the terminal's replies as bytes.

use std::io::{self, Read, Stdout, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

// Any terminal library will do for raw mode; this one is already among the development dependencies.
use ratatui::crossterm::{execute, terminal};
use undula::screen::{Attributes, Budget, Capabilities, Frame, Pacer, Screen, Style};

const TICK: Duration = Duration::from_millis(33);

/// Sends each key, and each whole `ESC [` sequence.
fn read_input() -> Receiver<Vec<u8>> {
    let (sender, receiver) = channel();
    std::thread::spawn(move || {
        let mut sequence = Vec::new();
        for byte in io::stdin().lock().bytes().map_while(Result::ok) {
            sequence.push(byte);
            let is_unfinished = matches!(sequence[..], [0x1B] | [0x1B, b'['] | [0x1B, b'[', .., 0x20..0x40]);
            if !is_unfinished && sender.send(std::mem::take(&mut sequence)).is_err() {
                return;
            }
        }
    });
    receiver
}

fn draw(frame: &mut Frame, tick: u64, pacer: &Pacer) {
    frame.clear();
    for row in 1..frame.rows() {
        let squares =
            (0..6).map(|column| format!("{:12}", (tick * 977 + u64::from(row) * 31 + column).pow(2)));
        frame.print(0, row, &squares.collect::<String>(), Style::new());
    }
    let link = format!("{:.0?} bytes/s, round trip {:.0?}", pacer.rate(), pacer.round_trip());
    frame.print(0, 0, &format!(" tick {tick}; {link}; a key quits "), Style::new().with(Attributes::REVERSE));
}

fn run(out: &mut Stdout, pacer: &mut Pacer, input: &Receiver<Vec<u8>>) -> io::Result<Screen<Vec<u8>>> {
    // The screen writes to memory, so that a frame and the query behind it go out in one write.
    let mut screen = Screen::new(Vec::new(), Capabilities::detect());
    let (cols, rows) = terminal::size()?;
    let mut frame = Frame::new(cols, rows);
    let mut tick = 0;
    let mut next_tick = Instant::now() + TICK;
    let mut has_more = false;
    loop {
        let now = Instant::now();
        if now >= next_tick {
            tick += 1;
            next_tick = now + TICK;
            has_more = true;
        }
        let allowance = pacer.allowance(now);
        if has_more && allowance > 0 {
            draw(&mut frame, tick, pacer);
            // The top row goes first. The others follow as far as the allowance reaches.
            let report = screen.refresh_within(&frame, &Budget::new(allowance).urgent_rows(&[0]))?;
            has_more = !report.is_complete();
        }
        let mut bytes = std::mem::take(screen.writer_mut());
        pacer.note_sent(&bytes, now);
        bytes.extend(pacer.take_query(now).unwrap_or_default());
        out.write_all(&bytes)?;
        out.flush()?;

        let wake_at = pacer.wake_at(now, has_more).map_or(next_tick, |at| at.min(next_tick));
        match input.recv_timeout(wake_at.saturating_duration_since(Instant::now())) {
            Ok(sequence) if pacer.feed(&sequence, Instant::now()) => {}
            Err(RecvTimeoutError::Timeout) => {}
            Ok(_) | Err(RecvTimeoutError::Disconnected) => return Ok(screen),
        }
    }
}

fn main() -> io::Result<()> {
    let mut out = io::stdout();
    terminal::enable_raw_mode()?;
    execute!(out, terminal::EnterAlternateScreen)?;
    let input = read_input();
    let mut pacer = Pacer::new(Instant::now());
    let mut screen = run(&mut out, &mut pacer, &input)?;

    // A reply that is still on its way would land in the shell.
    while let Some(deadline) = pacer.reply_deadline()
        && let Ok(sequence) = input.recv_timeout(deadline.saturating_duration_since(Instant::now()))
    {
        pacer.feed(&sequence, Instant::now());
    }
    screen.release()?;
    out.write_all(screen.writer())?;
    execute!(out, terminal::LeaveAlternateScreen)?;
    terminal::disable_raw_mode()
}
