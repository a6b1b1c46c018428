//! The first way in: draw a frame, refresh, repeat. No terminal is needed; this prints what would be sent.

use std::io;

use undula::screen::{Attributes, Capabilities, Color, Frame, Screen, Style};

const PLANETS: [&str; 6] = [
    "Mercury, small and scorched",
    "Venus, wrapped in acid cloud",
    "Earth, mostly under water",
    "Mars, cold and rusty",
    "Jupiter, heavier than the rest together",
    "Saturn, with the rings",
];

/// Draws everything, every time. Finding what changed is the screen's job.
fn draw(frame: &mut Frame, top: usize) {
    frame.clear();
    let last_row = frame.rows() - 1;
    for (row, line) in (0..last_row).zip(&PLANETS[top..]) {
        let col = frame.print(0, row, "* ", Style::new().fg(Color::Indexed(3)));
        frame.print(col, row, line, Style::new());
    }
    let bar = Style::new().with(Attributes::REVERSE);
    frame.fill(0, last_row, frame.cols(), bar);
    frame.print(1, last_row, &format!("from {}", top + 1), bar);
}

fn main() -> io::Result<()> {
    let mut screen = Screen::new(Vec::new(), Capabilities::xterm());
    let mut frame = Frame::new(44, 5);
    for top in [0, 1, 2, 2, 1] {
        draw(&mut frame, top);
        let report = screen.refresh(&frame)?;
        println!("{report:?}, against {} for a repaint", screen.repaint_cost(&frame));
        println!("  {}", screen.writer().escape_ascii());
        screen.writer_mut().clear();
    }
    screen.release()
}
