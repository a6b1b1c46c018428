//! The third way in: an ordinary ratatui program, in which one line names the backend.
//!
//! Up and Down move, q quits. With `--inline` it runs below the prompt, and Enter prints the chosen line above.

use std::io::{self, Stdout};

use ratatui::crossterm::event::{self, KeyCode};
use ratatui::crossterm::{cursor, execute, terminal};
use ratatui::style::Style;
use ratatui::widgets::{Block, List, ListState, Widget};
use ratatui::{Terminal, TerminalOptions, Viewport};
use undula::screen::RatatuiBackend;

fn run(terminal: &mut Terminal<RatatuiBackend<Stdout>>) -> io::Result<()> {
    let items: Vec<String> = include_str!("ratatui_app.rs").lines().map(str::to_owned).collect();
    let mut state = ListState::default().with_selected(Some(0));
    loop {
        let title = format!(" the last frame took {} bytes; q quits ", terminal.backend().report().bytes);
        let list = List::new(items.iter().map(String::as_str))
            .block(Block::bordered().title(title))
            .highlight_style(Style::new().black().on_cyan());
        terminal.draw(|frame| frame.render_stateful_widget(list, frame.area(), &mut state))?;
        match event::read()?.as_key_press_event().map(|key| key.code) {
            Some(KeyCode::Char('q')) => return terminal.clear(),
            Some(KeyCode::Down) => state.select_next(),
            Some(KeyCode::Up) => state.select_previous(),
            Some(KeyCode::Enter) => {
                let chosen = items[state.selected().unwrap_or(0)].as_str();
                terminal.insert_before(1, |buffer| chosen.render(buffer.area, buffer))?;
            }
            _ => {}
        }
    }
}

fn main() -> io::Result<()> {
    let inline = std::env::args().any(|argument| argument == "--inline");
    let viewport = if inline { Viewport::Inline(10) } else { Viewport::Fullscreen };
    terminal::enable_raw_mode()?;
    if !inline {
        execute!(io::stdout(), terminal::EnterAlternateScreen)?;
    }

    // In place of `CrosstermBackend::new(io::stdout())`. Only an inline viewport needs `cursor_from`.
    let backend = RatatuiBackend::new(io::stdout()).cursor_from(cursor::position);

    let outcome = Terminal::with_options(backend, TerminalOptions { viewport })
        .and_then(|mut terminal| run(&mut terminal));
    if !inline {
        execute!(io::stdout(), terminal::LeaveAlternateScreen)?;
    }
    terminal::disable_raw_mode()?;
    outcome
}
