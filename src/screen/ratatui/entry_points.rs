//! Sets up and restores the terminal as ratatui's functions of the same names do.

use std::io::{self, Stdout, stdout};

use ::ratatui::crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use ::ratatui::crossterm::{cursor, execute};
use ::ratatui::{Terminal, TerminalOptions, Viewport};

use super::adapter::RatatuiBackend;
use super::trial;

/// The terminal that [`init`] returns.
pub type DefaultTerminal = Terminal<RatatuiBackend<Stdout>>;

/// Calls `program` between [`init`] and [`restore`], and returns what it returns.
///
/// # Panics
/// If the terminal cannot be set up.
pub fn run<F, R>(program: F) -> R
where
    F: FnOnce(&mut DefaultTerminal) -> R,
{
    let mut terminal = init();
    let outcome = program(&mut terminal);
    restore();
    outcome
}

/// Turns on raw mode and the alternate screen, and adds a panic hook that calls [`restore`].
///
/// It also [asks the terminal](RatatuiBackend::ask_terminal) what it can do. Install your own panic hook before this,
/// so that the terminal is restored by the time that yours runs.
///
/// # Panics
/// If the terminal cannot be set up.
pub fn init() -> DefaultTerminal {
    try_init().expect("the terminal could not be set up")
}

/// Like [`init`], but it returns an error instead of panicking.
///
/// # Errors
/// If there is no terminal, or it cannot be written to.
pub fn try_init() -> io::Result<DefaultTerminal> {
    restore_on_panic();
    terminal::enable_raw_mode()?;
    execute!(stdout(), EnterAlternateScreen)?;
    let mut backend = backend_for(&Viewport::Fullscreen);
    // Now rather than at the first frame, when a thread of the program may be holding crossterm's reader.
    if backend.is_trial_due() {
        backend.follow_trial()?;
        // This puts the cursor back where it was. The saved cursor cannot: a terminal without margins takes the
        // trial's command for a save.
        execute!(stdout(), LeaveAlternateScreen, EnterAlternateScreen)?;
    }
    Terminal::new(backend)
}

/// Like [`init`], for any kind of viewport. It leaves the alternate screen to you.
///
/// # Panics
/// If the terminal cannot be set up.
pub fn init_with_options(options: TerminalOptions) -> DefaultTerminal {
    try_init_with_options(options).expect("the terminal could not be set up")
}

/// Like [`init_with_options`], but it returns an error instead of panicking.
///
/// # Errors
/// If there is no terminal, or it cannot be written to.
pub fn try_init_with_options(options: TerminalOptions) -> io::Result<DefaultTerminal> {
    restore_on_panic();
    terminal::enable_raw_mode()?;
    Terminal::with_options(backend_for(&options.viewport), options)
}

/// Turns off raw mode and leaves the alternate screen. If that fails, it says so on standard error.
pub fn restore() {
    if let Err(error) = try_restore() {
        eprintln!("The terminal could not be restored: {error}");
    }
}

/// Like [`restore`], but it returns an error instead of printing it.
///
/// # Errors
/// If the terminal's modes cannot be set, or it cannot be written to.
pub fn try_restore() -> io::Result<()> {
    trial::await_late_answer();
    terminal::disable_raw_mode()?;
    execute!(stdout(), LeaveAlternateScreen)
}

fn backend_for(viewport: &Viewport) -> RatatuiBackend<Stdout> {
    RatatuiBackend::new(stdout())
        .whole_screen(*viewport == Viewport::Fullscreen)
        .cursor_from(cursor::position)
        .ask_terminal()
}

fn restore_on_panic() {
    let earlier_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        restore();
        earlier_hook(panic);
    }));
}
