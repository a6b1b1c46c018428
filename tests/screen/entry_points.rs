//! A ratatui program that starts with our `run`, on a pseudo-terminal with an emulator at the other end.
//!
//! Each test starts this test program again, and in that child it plays the ratatui program.

use std::fs::{File, OpenOptions};
use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, LocalModes, Winsize};
use undula::screen::ratatui;
use undula::screen::{Color, Style};

use ratatui::crossterm::event::{self, KeyCode};
use ratatui::layout::{Constraint, Layout};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use crate::emulators::{Alacritty, Emulator};
use crate::programs::Libvterm;

const COLS: u16 = 80;
const ROWS: u16 = 20;
const CHILD_VARIABLE: &str = "SCREEN_TEST_IS_THE_PROGRAM";
const POSITION_QUERY: &str = "\x1b[6n";

/// Shows the keys that it got above two panes. Each key scrolls the left one; q quits, and p panics.
fn program(terminal: &mut ratatui::DefaultTerminal) {
    let lines = |first: usize| -> Vec<Line> {
        let line = |number: usize| {
            let mut rng = fastrand::Rng::with_seed(number as u64);
            (0..30).map(|_| rng.lowercase()).collect::<String>().into()
        };
        (first..first + usize::from(ROWS)).map(line).collect()
    };
    let mut keys = String::new();
    loop {
        let draw = |frame: &mut ratatui::Frame| {
            let [head, body] =
                Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]).areas(frame.area());
            let [left, right] = Layout::horizontal([Constraint::Fill(1); 2]).areas(body);
            let title = format!("keys=[{keys}]").fg(ratatui::style::Color::Rgb(1, 2, 3)).on_white();
            frame.render_widget(title, head);
            frame.render_widget(Paragraph::new(lines(keys.len())), left);
            frame.render_widget(Paragraph::new(lines(1000)), right);
        };
        terminal.draw(draw).unwrap();
        match event::read().unwrap().as_key_press_event().map(|key| key.code) {
            Some(KeyCode::Char('q')) => return,
            Some(KeyCode::Char('p')) => panic!("asked to"),
            Some(KeyCode::Char(letter)) => keys.push(letter),
            _ => keys.push('?'),
        }
    }
}

/// In the child, this runs the program and does not return.
fn be_the_program_if_asked() {
    if std::env::var_os(CHILD_VARIABLE).is_some() {
        ratatui::run(program);
        std::process::exit(0);
    }
}

struct Session<E> {
    child: Child,
    master: File,
    emulator: E,
    received: String,
    /// Answers are held back until this is false.
    is_silent: bool,
    answers: String,
}

impl<E: Emulator> Session<E> {
    fn start(emulator: E) -> Self {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        rustix::io::fcntl_setfd(&master, rustix::io::FdFlags::CLOEXEC).unwrap();
        pty::grantpt(&master).unwrap();
        pty::unlockpt(&master).unwrap();
        termios::tcsetwinsize(&master, Winsize { ws_row: ROWS, ws_col: COLS, ws_xpixel: 0, ws_ypixel: 0 })
            .unwrap();
        let path = pty::ptsname(&master, Vec::new()).unwrap().into_string().unwrap();
        let slave = || OpenOptions::new().read(true).write(true).open(&path).unwrap();

        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args([std::thread::current().name().unwrap(), "--exact", "--nocapture"]);
        command.env_clear().env(CHILD_VARIABLE, "1").env("TERM", "xterm");
        command.stdin(slave()).stdout(slave()).stderr(slave());
        let take_terminal = || {
            rustix::process::setsid()?;
            Ok(rustix::process::ioctl_tiocsctty(rustix::stdio::stdin())?)
        };
        // SAFETY: the closure makes two system calls, and neither allocates nor takes a lock.
        let child = unsafe { command.pre_exec(take_terminal) }.spawn().unwrap();
        Self {
            child,
            master: master.into(),
            emulator,
            received: String::new(),
            is_silent: false,
            answers: String::new(),
        }
    }

    fn type_keys(&mut self, keys: &str) {
        self.master.write_all(keys.as_bytes()).unwrap();
    }

    /// Plays the terminal until `is_done`.
    #[track_caller]
    fn run_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(30);
        while !is_done(self) {
            assert!(Instant::now() < deadline, "gave up after {:?}", self.received);
            if !self.is_silent {
                self.master.write_all(std::mem::take(&mut self.answers).as_bytes()).unwrap();
            }
            let a_moment = Timespec { tv_sec: 0, tv_nsec: 50_000_000 };
            if poll(&mut [PollFd::new(&self.master, PollFlags::IN)], Some(&a_moment)).unwrap_or(0) == 0 {
                continue;
            }
            let mut bytes = [0; 1 << 16];
            let length = self.master.read(&mut bytes).unwrap_or(0);
            let text = String::from_utf8_lossy(&bytes[..length]);
            self.received += &text;
            for piece in text.split_inclusive(POSITION_QUERY) {
                // libvterm would print its own answer.
                self.emulator.feed(piece.trim_end_matches(POSITION_QUERY).as_bytes());
                if piece.ends_with(POSITION_QUERY) {
                    let (col, row) = self.emulator.cursor();
                    self.answers += &format!("\x1b[{};{}R", row + 1, col + 1);
                }
            }
        }
    }

    #[track_caller]
    fn await_keys(&mut self, keys: &str) {
        self.run_until(|session| session.emulator.row_text(0, COLS) == format!("keys=[{keys}]"));
    }

    fn has_left_alternate_screen(&self) -> bool {
        self.received.rfind("\x1b[?1049l") > self.received.rfind("\x1b[?1049h")
    }

    #[track_caller]
    fn assert_restored(&mut self) {
        self.run_until(Self::has_left_alternate_screen);
        assert!(termios::tcgetattr(&self.master).unwrap().local_modes.contains(LocalModes::ICANON));
    }
}

impl<E> Drop for Session<E> {
    fn drop(&mut self) {
        // It has mostly ended by itself.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn a_pane_scrolls_between_margins_and_a_late_answer_is_no_key() {
    be_the_program_if_asked();
    let folder = tempfile::tempdir().unwrap();
    let Some(libvterm) = Libvterm::build(folder.path()) else { return };
    let mut session = Session::start(Libvterm::new(&libvterm, COLS, ROWS));
    session.is_silent = true;
    session.await_keys("");
    session.type_keys("a");
    session.is_silent = false;
    session.await_keys("a");
    // The thread that reads the answer may not have passed it on by the first frames.
    let mut keys = "a".to_owned();
    while !session.received.contains("\x1b[S") {
        assert!(keys.len() < 30, "no pane was scrolled: {:?}", session.received);
        session.type_keys("b");
        keys.push('b');
        session.await_keys(&keys);
    }
    session.type_keys("q");
    session.assert_restored();
}

#[test]
fn keys_typed_before_the_answer_arrive_and_colors_are_sent_as_they_are() {
    be_the_program_if_asked();
    let mut session = Session::start(Alacritty::new(COLS, ROWS));
    session.is_silent = true;
    session.run_until(|session| session.received.contains(POSITION_QUERY));
    session.type_keys("ab");
    session.is_silent = false;
    session.await_keys("ab");
    assert_eq!(session.emulator.cell(0, 0).1, Style::new().fg(Color::Rgb(1, 2, 3)).bg(Color::Indexed(15)));
    assert!(!session.received.contains("\x1b[S"), "Alacritty has no margins");
}

#[test]
fn white_on_gray_and_the_color_of_an_underline_show_where_term_promises_eight_colors() {
    if std::env::var_os(CHILD_VARIABLE).is_some() {
        let underlined =
            ratatui::style::Style::new().underlined().underline_color(ratatui::style::Color::Red);
        let line = Line::from(vec!["w".white().on_gray(), Span::styled("u", underlined)]);
        ratatui::run(|terminal| {
            terminal.draw(|frame| frame.render_widget(line, frame.area())).unwrap();
            event::read().unwrap();
        });
        std::process::exit(0);
    }
    let mut session = Session::start(Alacritty::new(COLS, ROWS));
    session.run_until(|session| session.emulator.row_text(0, COLS) == "wu");
    assert_eq!(session.emulator.cell(0, 0).1, Style::new().fg(Color::Indexed(15)).bg(Color::Indexed(7)));
    assert!(session.received.contains("58;5;1m"), "{:?}", session.received);
}

#[test]
fn a_terminal_that_never_answers_gets_its_frames_and_keys() {
    be_the_program_if_asked();
    let mut session = Session::start(Alacritty::new(COLS, ROWS));
    session.is_silent = true;
    session.await_keys("");
    session.type_keys("ab");
    session.await_keys("ab");
}

#[test]
fn text_printed_before_the_first_frame_is_not_moved_by_the_question() {
    if std::env::var_os(CHILD_VARIABLE).is_some() {
        print!("\x1b[6;9H");
        ratatui::run(|_| {
            println!("Loading");
            event::read().unwrap();
        });
        std::process::exit(0);
    }
    let mut session = Session::start(Alacritty::new(COLS, ROWS));
    session.run_until(|session| session.received.contains("Loading"));
    assert!(session.received.contains(POSITION_QUERY));
    assert_eq!(session.emulator.row_text(5, COLS), "        Loading");
}

#[test]
fn a_panic_restores_the_terminal_before_its_message() {
    be_the_program_if_asked();
    let mut session = Session::start(Alacritty::new(COLS, ROWS));
    session.await_keys("");
    session.type_keys("p");
    session.run_until(|session| session.received.contains("asked to"));
    session.assert_restored();
    assert!(session.received.rfind("\x1b[?1049l") < session.received.find("asked to"));
}
