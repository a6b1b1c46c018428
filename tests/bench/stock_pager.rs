//! A pager on ratatui's stock backend, for `editors/relay.py`. Down and PageDown scroll, and q quits.

use std::io;

use ratatui::crossterm::event::{self, KeyCode};
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Block, Paragraph};

fn main() -> io::Result<()> {
    let path = std::env::args().nth(1).ok_or_else(|| io::Error::other("usage: stock_pager FILE"))?;
    let text = std::fs::read_to_string(&path)?;
    let mut top = 0;
    ratatui::run(|terminal| {
        loop {
            let page = usize::from(terminal.size()?.height.saturating_sub(2));
            let numbered =
                |(number, line): (usize, &str)| format!("{number:4} ").yellow() + line.to_owned().reset();
            let lines: Vec<Line> = (1..).zip(text.lines()).skip(top).take(page).map(numbered).collect();
            let pager = Paragraph::new(lines).block(Block::bordered().title(path.as_str()));
            terminal.draw(|frame| frame.render_widget(pager, frame.area()))?;
            match event::read()?.as_key_press_event().map(|key| key.code) {
                Some(KeyCode::Char('q')) => return Ok(()),
                Some(KeyCode::Down) => top += 1,
                Some(KeyCode::PageDown) => top += page,
                _ => {}
            }
        }
    })
}
