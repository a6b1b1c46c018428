//! Time and bytes for one refresh, from a typed letter to screens of random cells: `cargo bench --bench refresh`.
//!
//! The comparison with ncurses and ratatui is in `frames/`.

use std::time::{Duration, Instant};

use fastrand::Rng;
use undula::screen::{Capabilities, Color, Frame, Screen, Style};

const FRAMES: usize = 60;

/// Draws the frame with the given number.
type Scenario = fn(&mut Frame, usize);

/// Words, a few of them coloured, up to about `width` columns. The same seed gives the same line.
fn words(frame: &mut Frame, mut col: u16, row: u16, width: u16, seed: usize) {
    let mut rng = Rng::with_seed(seed as u64);
    while col < width {
        let word: String = (0..rng.usize(1..10)).map(|_| rng.lowercase()).collect();
        let color = if rng.u8(..4) == 0 { Color::Indexed(rng.u8(1..7)) } else { Color::Default };
        col = frame.print(col, row, &word, Style::new().fg(color)) + 1;
    }
}

fn page(frame: &mut Frame, top: usize) {
    for row in 0..frame.rows() {
        let mut rng = Rng::with_seed(!(top + usize::from(row)) as u64);
        words(frame, 4 * rng.u16(..4), row, rng.u16(..=frame.cols()), top + usize::from(row));
    }
}

fn typing(frame: &mut Frame, number: usize) {
    page(frame, 0);
    frame.fill(0, 5, frame.cols(), Style::new());
    let col = frame.print(0, 5, &"typed ".repeat(FRAMES)[..number], Style::new());
    words(frame, col, 5, frame.cols(), 0);
    frame.set_cursor(Some((col, 5)));
}

fn full_rows(frame: &mut Frame, number: usize) {
    (0..frame.rows()).for_each(|row| words(frame, 0, row, frame.cols(), number * 1000 + usize::from(row)));
}

/// The worst case: every cell has its own letter and colours.
fn noise(frame: &mut Frame, number: usize) {
    let mut rng = Rng::with_seed(number as u64);
    for (col, row) in
        (0..frame.rows()).flat_map(|row| (0..frame.cols()).map(move |col| (col, row))).collect::<Vec<_>>()
    {
        let style = Style::new().fg(Color::Indexed(rng.u8(..16))).bg(Color::Indexed(rng.u8(..8)));
        frame.put(col, row, rng.alphanumeric().encode_utf8(&mut [0; 4]), style);
    }
}

/// The median time and the mean bytes, without the first frame.
fn measure(scenario: Scenario, cols: u16, rows: u16, capabilities: Capabilities) -> (Duration, usize) {
    let (mut screen, mut frame) = (Screen::new(std::io::sink(), capabilities), Frame::new(cols, rows));
    let refresh = |number| {
        frame.clear();
        scenario(&mut frame, number);
        let start = Instant::now();
        let bytes = screen.refresh(&frame).expect("a sink takes everything").bytes;
        (start.elapsed(), bytes)
    };
    let mut samples = (0..=FRAMES).map(refresh).collect::<Vec<_>>().split_off(1);
    samples.sort_unstable();
    (samples[FRAMES / 2].0, samples.iter().map(|sample| sample.1).sum::<usize>() / FRAMES)
}

fn main() {
    let scenarios: [(&str, Scenario); 6] = [
        ("unchanged", |frame, _| page(frame, 0)),
        ("typing", typing),
        ("scroll by one", page),
        ("unrelated pages", |frame, number| page(frame, number * 1000)),
        ("unrelated, full rows", full_rows),
        ("random cells", noise),
    ];
    println!("{:22}{:>9}{:>9}{:>12}{:>10}", "a frame of", "size", "profile", "median µs", "bytes");
    for (name, scenario) in scenarios {
        for (cols, rows) in [(120, 40), (400, 120)] {
            for (profile, capabilities) in [("xterm", Capabilities::xterm()), ("full", Capabilities::full())]
            {
                let (time, bytes) = measure(scenario, cols, rows, capabilities);
                let size = format!("{cols}x{rows}");
                println!("{name:22}{size:>9}{profile:>9}{:>12.1}{bytes:>10}", time.as_secs_f64() * 1e6);
            }
        }
    }
}
