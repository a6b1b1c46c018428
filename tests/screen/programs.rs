//! Emulators that run as other programs: libvterm, which has margins, and a real tmux.

use std::fs::{File, OpenOptions};
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;
use undula::screen::{Attributes, Color, Style};

use crate::emulators::{Alacritty, Emulator, attributes, without};

/// Says whether `command` works. When it does not, the test is skipped, or fails under CI.
fn is_available(what: &str, command: &mut Command) -> bool {
    let works = command.output().is_ok_and(|output| output.status.success());
    if !works {
        assert!(std::env::var_os("CI").is_none(), "{what} is missing");
        // Straight to the stream, since the test runner hides what `eprintln!` says.
        std::io::stderr().write_all(format!("skipped: {what} is missing\n").as_bytes()).unwrap();
    }
    works
}

pub struct Libvterm {
    child: Child,
    output: BufReader<ChildStdout>,
    size: (usize, usize),
    cells: Vec<(String, Style)>,
    cursor: (u16, u16),
}

impl Libvterm {
    pub fn build(folder: &Path) -> Option<PathBuf> {
        let program = folder.join("vterm_dump");
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/screen/vterm_dump.c");
        is_available("libvterm", Command::new("cc").args([source, "-lvterm", "-o"]).arg(&program))
            .then_some(program)
    }

    pub fn new(program: &Path, cols: u16, rows: u16) -> Self {
        let mut command = Command::new(program);
        command.args([cols.to_string(), rows.to_string()]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());
        let cells = vec![(" ".to_owned(), Style::new()); usize::from(cols) * usize::from(rows)];
        Self { child, output, size: (cols.into(), rows.into()), cells, cursor: (0, 0) }
    }

    fn numbers(&mut self) -> Vec<i32> {
        let mut line = String::new();
        self.output.read_line(&mut line).unwrap();
        line.split_whitespace().map(|number| number.parse().unwrap()).collect()
    }

    fn read_cell(&mut self) -> (String, Style) {
        let numbers = self.numbers();
        let color = |number: i32| match number.to_be_bytes() {
            [0, .., index] => Color::Indexed(index),
            [1, red, green, blue] => Color::Rgb(red, green, blue),
            _ => Color::Default,
        };
        use Attributes as A;
        let order = [A::BOLD, A::ITALIC, A::UNDERLINE, A::BLINK, A::REVERSE, A::STRIKE];
        let set = attributes((0..).map(|bit| numbers[2] >> bit & 1 == 1).take(order.len()).zip(order));
        let text = numbers[3..].iter().filter_map(|&code| char::from_u32(code as u32)).collect();
        let style = Style::new().fg(color(numbers[0])).bg(color(numbers[1])).with(set);
        (if numbers.len() == 3 { " ".to_owned() } else { text }, style)
    }
}

impl Drop for Libvterm {
    fn drop(&mut self) {
        // Waiting closes its input, at which it exits.
        let _ = self.child.wait();
    }
}

impl Emulator for Libvterm {
    fn feed(&mut self, bytes: &[u8]) {
        let message = [format!("{}\n", bytes.len()).as_bytes(), bytes].concat();
        self.child.stdin.as_ref().unwrap().write_all(&message).unwrap();
        let cursor = self.numbers();
        self.cursor = (cursor[0] as u16, cursor[1] as u16);
        self.cells = (0..self.size.0 * self.size.1).map(|_| self.read_cell()).collect();
    }

    fn cell(&self, col: u16, row: u16) -> (String, Style) {
        self.cells[usize::from(row) * self.size.0 + usize::from(col)].clone()
    }

    fn cursor(&self) -> (u16, u16) {
        self.cursor
    }

    fn cursor_visible(&self) -> Option<bool> {
        None
    }

    fn keeps(&self, style: Style) -> Style {
        without(style, Attributes::DIM | Attributes::HIDDEN)
    }
}

/// A pane on a private tmux server. Its captured contents are read back through Alacritty.
pub struct Tmux {
    folder: TempDir,
    tty: Option<File>,
    size: (u16, u16),
    frames: usize,
    capture: Alacritty,
    cursor: [u16; 3],
}

impl Tmux {
    pub fn start(cols: u16, rows: u16) -> Option<Self> {
        if !is_available("tmux", Command::new("tmux").arg("-V")) {
            return None;
        }
        let (folder, capture) = (TempDir::new().unwrap(), Alacritty::new(cols, rows));
        let mut tmux = Self { folder, tty: None, size: (cols, rows), frames: 0, capture, cursor: [0; 3] };
        let ready = r"stty raw -echo; printf '\033]2;0\007'; exec cat";
        tmux.run(&["new-session", "-d", "-x", &cols.to_string(), "-y", &rows.to_string(), "sh", "-c", ready]);
        tmux.await_title();
        tmux.tty = Some(OpenOptions::new().write(true).open(tmux.ask("#{pane_tty}")).unwrap());
        Some(tmux)
    }

    fn run(&self, arguments: &[&str]) -> String {
        let mut command = Command::new("tmux");
        command.args(["-u", "-f", "/dev/null", "-S"]).arg(self.folder.path().join("socket")).args(arguments);
        String::from_utf8(command.env_remove("TMUX").output().unwrap().stdout).unwrap()
    }

    fn ask(&self, format: &str) -> String {
        self.run(&["display-message", "-p", format]).trim().to_owned()
    }

    /// The title is set after each frame, so when it shows, the frame has been taken in.
    fn await_title(&self) {
        let deadline = Instant::now() + Duration::from_secs(30);
        while self.ask("#{pane_title}") != self.frames.to_string() {
            assert!(Instant::now() < deadline, "tmux does not answer");
        }
    }
}

impl Drop for Tmux {
    fn drop(&mut self) {
        self.run(&["kill-server"]);
    }
}

impl Emulator for Tmux {
    fn feed(&mut self, bytes: &[u8]) {
        self.frames += 1;
        let title = format!("\x1b]2;{}\x07", self.frames);
        self.tty.as_ref().unwrap().write_all(&[bytes, title.as_bytes()].concat()).unwrap();
        self.await_title();
        let answer = self.run(&[
            "display-message",
            "-p",
            "#{cursor_x} #{cursor_y} #{cursor_flag}",
            ";",
            "capture-pane",
            "-peN",
        ]);
        let (cursor, rows) = answer.split_once('\n').unwrap();
        self.cursor = cursor
            .split(' ')
            .map(|number| number.parse::<u16>().unwrap())
            .collect::<Vec<_>>()
            .try_into()
            .unwrap();
        self.capture = Alacritty::new(self.size.0, self.size.1);
        for (row, text) in rows.lines().enumerate() {
            self.capture.feed(format!("\x1b[{}H{text}", row + 1).as_bytes());
        }
    }

    fn cell(&self, col: u16, row: u16) -> (String, Style) {
        self.capture.cell(col, row)
    }

    fn cursor(&self) -> (u16, u16) {
        (self.cursor[0], self.cursor[1])
    }

    fn cursor_visible(&self) -> Option<bool> {
        Some(self.cursor[2] == 1)
    }

    fn keeps(&self, style: Style) -> Style {
        self.capture.keeps(style)
    }
}
