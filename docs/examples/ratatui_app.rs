//! The third way in: an ordinary ratatui program, ported by one import.
//!
//! Up and Down move, q quits. With `--inline` it runs below the prompt, and Enter prints the chosen line above.

use std::io;

// With this line, `ratatui::run`, `init_with_options`, `restore` and `DefaultTerminal` below are undula's.
use undula::screen::ratatui;

use ratatui::crossterm::event::{self, KeyCode};
use ratatui::style::Style;
use ratatui::widgets::{Block, List, ListState, Widget};
use ratatui::{DefaultTerminal, TerminalOptions, Viewport};

fn browse(terminal: &mut DefaultTerminal) -> io::Result<()> {
    let items: Vec<&str> = include_str!("ratatui_app.rs").lines().collect();
    let mut state = ListState::default().with_selected(Some(0));
    loop {
        let title = format!(" the last frame took {} bytes; q quits ", terminal.backend().report().bytes);
        let list = List::new(items.iter().copied())
            .block(Block::bordered().title(title))
            .highlight_style(Style::new().black().on_cyan());
        terminal.draw(|frame| frame.render_stateful_widget(list, frame.area(), &mut state))?;
        match event::read()?.as_key_press_event().map(|key| key.code) {
            Some(KeyCode::Char('q')) => return terminal.clear(),
            Some(KeyCode::Down) => state.select_next(),
            Some(KeyCode::Up) => state.select_previous(),
            Some(KeyCode::Enter) => {
                let chosen = items[state.selected().unwrap_or(0)];
                terminal.insert_before(1, |buffer| chosen.render(buffer.area, buffer))?;
            }
            _ => {}
        }
    }
}

fn main() -> io::Result<()> {
    if !std::env::args().any(|argument| argument == "--inline") {
        return ratatui::run(browse);
    }
    let mut terminal = ratatui::init_with_options(TerminalOptions { viewport: Viewport::Inline(10) });
    let outcome = browse(&mut terminal);
    ratatui::restore();
    outcome
}
