//! Runs the real program on a pseudo-terminal, and reads its screen through the vt100 emulator.
#![allow(dead_code, reason = "each test program uses its own part of this")]

use std::collections::VecDeque;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal};
use rustix::pty::OpenptFlags;
use rustix::termios::{Action, Winsize};
use tempfile::TempDir;

pub const UNDULA: &str = env!("CARGO_BIN_EXE_undula");
/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

/// How far a clock of the test's own moves at a time.
const TICK: Duration = Duration::from_millis(2);

pub mod keys {
    pub const UP: &str = "\x1b[A";
    pub const DOWN: &str = "\x1b[B";
    pub const RIGHT: &str = "\x1b[C";
    pub const LEFT: &str = "\x1b[D";
    pub const END: &str = "\x1b[F";
    pub const FILE_END: &str = "\x1b[1;5F";
    pub const BACKSPACE: &str = "\x7f";
    pub const ESC: &str = "\x1b";
    pub const SAVE: &str = "\x13";
    pub const QUIT: &str = "\x11";
    pub const UNDO: &str = "\x1a";
    pub const PALETTE: &str = "\x10";
}

/// A working folder and a home folder, both empty at first.
pub struct Sandbox {
    root: TempDir,
}

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self { root: tempfile::tempdir().unwrap() };
        for folder in [sandbox.path(""), sandbox.home()] {
            fs::create_dir(folder).unwrap();
        }
        sandbox
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, contents);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.path().join("work").join(name)
    }

    pub fn home(&self) -> PathBuf {
        self.root.path().join("home")
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap())
            .and_then(|()| fs::write(self.path(name), contents))
            .unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The files in the recovery folder.
    pub fn recovery_files(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.home().join(".local/state/undula/recovery")).into_iter().flatten();
        entries.map(|entry| entry.unwrap().path()).collect()
    }

    /// A command that sees nothing of the real environment. `$UNDULA` names the program under test.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.path(""))
            .env_clear()
            .env("PATH", std::env::var_os("PATH").unwrap_or_default());
        command
            .env("HOME", self.home())
            .env("TERM", "xterm-256color")
            .env("LANG", "C.UTF-8")
            .env("UNDULA", UNDULA);
        command
    }

    /// Starts undula on a terminal of 100 columns and 24 rows.
    pub fn start(&self, arguments: &[&str]) -> Terminal {
        Terminal::run(self.command(UNDULA).args(arguments), 100, 24)
    }

    /// The same, but the program's time passes only in `pump`, and only while it has nothing to do. So no load on the
    /// machine changes how long a pause seems to it. A release build keeps real time.
    pub fn start_on_own_clock(&self, arguments: &[&str]) -> Terminal {
        let socket = self.home().join("clock");
        let _ = fs::remove_file(&socket);
        let listener = UnixListener::bind(&socket).unwrap();
        let mut command = self.command(UNDULA);
        let mut terminal = Terminal::run(command.args(arguments).env("UNDULA_TEST_CLOCK", socket), 100, 24);
        if cfg!(debug_assertions) {
            let patience = Timespec::try_from(PATIENCE).unwrap();
            assert_eq!(poll(&mut [PollFd::new(&listener, PollFlags::IN)], Some(&patience)), Ok(1));
            let (mut program, _) = listener.accept().unwrap();
            program.set_read_timeout(Some(PATIENCE)).unwrap();
            program.read_exact(&mut [0]).unwrap();
            terminal.own_clock = Some((program, Instant::now()));
        }
        terminal
    }

    /// Starts undula on a file and waits for its status line.
    pub fn edit(&self, name: &str) -> Terminal {
        let mut terminal = self.start(&[name]);
        terminal.wait_for("1:1");
        terminal
    }

    pub fn shell(&self, script: &str) -> Terminal {
        Terminal::run(self.command("sh").args(["-c", script]), 100, 24)
    }
}

pub struct Terminal {
    child: Child,
    master: Option<File>,
    slave: File,
    pub emulator: vt100::Parser,
    /// All that the program has sent.
    pub output: Vec<u8>,
    /// Each query that gets a reply, and the reply.
    pub answers: Vec<(&'static str, String)>,
    pub line: Line,
    /// Output that has yet to cross the line, with the time at which it will have.
    crossing: VecDeque<(Instant, Vec<u8>)>,
    free_at: Instant,
    answered: usize,
    /// The socket on which the program waits for time to pass, and the time.
    own_clock: Option<(UnixStream, Instant)>,
}

/// The way from the program to the emulator. Like SSH, it takes all output at once and queues it.
#[derive(Clone, Copy, Default)]
pub struct Line {
    pub time_per_byte: Duration,
    pub delay: Duration,
}

impl Terminal {
    pub fn run(command: &mut Command, cols: u16, rows: u16) -> Self {
        // Another test's child must not inherit this terminal between its opening and its marking.
        static STARTING: std::sync::Mutex<()> = std::sync::Mutex::new(());
        let _alone = STARTING.lock();
        let master = rustix::pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        rustix::io::fcntl_setfd(&master, rustix::io::FdFlags::CLOEXEC).unwrap();
        rustix::pty::grantpt(&master).and_then(|()| rustix::pty::unlockpt(&master)).unwrap();
        let name = rustix::pty::ptsname(&master, Vec::new()).unwrap();
        let flags = rustix::fs::OFlags::RDWR | rustix::fs::OFlags::NOCTTY | rustix::fs::OFlags::CLOEXEC;
        let slave = File::from(
            rustix::fs::open(OsStr::from_bytes(name.as_bytes()), flags, rustix::fs::Mode::empty()).unwrap(),
        );
        set_size(&slave, cols, rows);
        let stream = || slave.try_clone().unwrap();
        command.stdin(stream()).stdout(stream()).stderr(stream());
        // SAFETY: the closure makes two system calls and allocates nothing, as is required between fork and exec.
        unsafe {
            command.pre_exec(|| {
                Ok(rustix::process::setsid()
                    .and_then(|_| rustix::process::ioctl_tiocsctty(rustix::stdio::stdin()))?)
            });
        }
        let child = command.spawn().unwrap();
        Self {
            child,
            master: Some(master.into()),
            slave,
            emulator: vt100::Parser::new(rows.try_into().unwrap(), cols.try_into().unwrap(), 0),
            output: Vec::new(),
            answers: vec![("\x1b[c", "\x1b[?62;22c".into()), ("\x1b[5n", "\x1b[0n".into())],
            line: Line::default(),
            crossing: VecDeque::new(),
            free_at: Instant::now(),
            answered: 0,
            own_clock: None,
        }
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        for block in keys.as_bytes().chunks(1024) {
            self.send_without_reading(block);
            self.pump(Duration::ZERO);
        }
        self
    }

    pub fn send_without_reading(&mut self, bytes: &[u8]) {
        self.master.as_ref().unwrap().write_all(bytes).unwrap();
    }

    /// Makes the program's writes fail or block, as flow control does, or lets them go on.
    pub fn set_stalled(&mut self, is_stalled: bool) -> &mut Self {
        let action = if is_stalled { Action::OOff } else { Action::OOn };
        rustix::termios::tcflow(&self.slave, action).unwrap();
        self
    }

    pub fn has_sent(&self, bytes: impl AsRef<[u8]>) -> bool {
        self.output.windows(bytes.as_ref().len()).any(|window| window == bytes.as_ref())
    }

    /// What the program left unread, which a shell would get as typing.
    pub fn unread_input(&mut self) -> usize {
        let mut settings = self.line_settings();
        // Without this, only whole lines are counted.
        settings.c_lflag &= !libc::ICANON;
        // SAFETY: the descriptor is open, and the settings came from it.
        assert_eq!(unsafe { libc::tcsetattr(self.slave.as_raw_fd(), libc::TCSANOW, &settings) }, 0);
        rustix::io::ioctl_fionread(&self.slave).unwrap() as usize
    }

    pub fn is_line_idle(&self) -> bool {
        self.crossing.is_empty()
    }

    pub fn now(&self) -> Instant {
        self.own_clock.as_ref().map_or_else(Instant::now, |&(_, now)| now)
    }

    /// Lets time pass for the program, while the terminal neither shows nor answers anything.
    pub fn sleep(&mut self, time: Duration) {
        let Some((program, now)) = &mut self.own_clock else { return std::thread::sleep(time) };
        for _ in 0..time.as_micros().div_ceil(TICK.as_micros()) {
            *now += TICK;
            // This fails once the program has ended.
            let _ = program.write_all(&[TICK.as_millis() as u8]).and_then(|()| program.read_exact(&mut [0]));
        }
    }

    /// Takes in what the program sends for `time`, and answers its queries.
    pub fn pump(&mut self, time: Duration) {
        let deadline = self.now() + time;
        let mut block = [0; 1 << 16];
        loop {
            let Some(mut master) = self.master.as_ref() else { return self.sleep(time) };
            let until = self.crossing.front().map_or(deadline, |&(at, _)| at.min(deadline));
            let wait = if self.own_clock.is_some() { Duration::ZERO } else { until - self.now() };
            let timeout = Timespec::try_from(wait).unwrap();
            let is_readable = poll(&mut [PollFd::new(&master, PollFlags::IN)], Some(&timeout)) == Ok(1);
            let length = if is_readable { master.read(&mut block).unwrap_or(0) } else { 0 };
            let now = self.now();
            if length > 0 {
                self.free_at = self.free_at.max(now) + self.line.time_per_byte * length as u32;
                self.crossing.push_back((self.free_at + self.line.delay, block[..length].to_vec()));
            }
            while let Some((_, bytes)) = self.crossing.pop_front_if(|(at, _)| *at <= now) {
                self.emulator.process(&bytes);
                self.output.extend(bytes);
                self.answer();
            }
            if length == 0 && now >= deadline {
                return;
            }
            if length == 0 && self.own_clock.is_some() {
                self.sleep(TICK);
            }
        }
    }

    fn answer(&mut self) {
        let mut replies = String::new();
        for end in self.answered + 1..=self.output.len() {
            let asked =
                self.answers.iter().filter(|(query, _)| self.output[..end].ends_with(query.as_bytes()));
            replies.extend(asked.map(|(_, reply)| reply.as_str()));
        }
        self.answered = self.output.len();
        self.send_without_reading(replies.as_bytes());
    }

    pub fn screen(&self) -> String {
        self.emulator.screen().rows(0, u16::MAX).collect::<Vec<_>>().join("\n")
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, mut holds: impl FnMut(&mut Self) -> bool) -> &mut Self {
        let deadline = Instant::now() + PATIENCE;
        while !holds(self) {
            assert!(
                Instant::now() < deadline,
                "gave up waiting for {what}; the screen is:\n{}",
                self.screen()
            );
            self.pump(Duration::from_millis(2));
        }
        self
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> &mut Self {
        self.wait_until(&format!("{text:?}"), |terminal| terminal.screen().contains(text))
    }

    #[track_caller]
    pub fn wait_for_no(&mut self, text: &str) -> &mut Self {
        self.wait_until(&format!("{text:?} to go"), |terminal| !terminal.screen().contains(text))
    }

    #[track_caller]
    pub fn wait_for_exit(&mut self) -> ExitStatus {
        self.wait_until("the program to end", |terminal| terminal.child.try_wait().unwrap().is_some());
        self.pump(Duration::from_millis(2));
        self.child.wait().unwrap()
    }

    /// Saves, quits, and checks that both went well.
    #[track_caller]
    pub fn save_and_quit(&mut self) {
        assert!(self.send(keys::SAVE).send(keys::QUIT).wait_for_exit().success());
    }

    pub fn resize(&mut self, cols: u16, rows: u16) -> &mut Self {
        self.emulator.screen_mut().set_size(rows.try_into().unwrap(), cols.try_into().unwrap());
        set_size(&self.slave, cols, rows);
        self
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    pub fn signal(&mut self, signal: Signal) -> &mut Self {
        rustix::process::kill_process(Pid::from_child(&self.child), signal).unwrap();
        self
    }

    /// Closes the terminal under the program, as a dropped link does.
    pub fn hang_up(&mut self) -> &mut Self {
        self.master = None;
        self
    }

    /// rustix would ask with `TCGETS2`, which qemu-user lacks.
    fn line_settings(&self) -> libc::termios {
        // SAFETY: the settings are all integers, and the descriptor is open.
        unsafe {
            let mut settings = std::mem::zeroed();
            assert_eq!(libc::tcgetattr(self.slave.as_raw_fd(), &mut settings), 0);
            settings
        }
    }

    /// Whether every mode is as a shell would want it.
    pub fn is_restored(&self) -> bool {
        let screen = self.emulator.screen();
        let modes = libc::ICANON | libc::ECHO;
        self.line_settings().c_lflag & modes == modes
            && !(screen.alternate_screen() || screen.bracketed_paste() || screen.hide_cursor())
            && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
    }
}

fn set_size(terminal: &File, cols: u16, rows: u16) {
    rustix::termios::tcsetwinsize(
        terminal,
        Winsize { ws_col: cols, ws_row: rows, ws_xpixel: 0, ws_ypixel: 0 },
    )
    .unwrap();
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if self.child.try_wait().is_ok_and(|status| status.is_none()) {
            let _ = rustix::process::kill_process_group(Pid::from_child(&self.child), Signal::KILL);
            let _ = self.child.wait();
        }
    }
}

/// Whether `program` is installed. If not, the test says that it is skipped, or fails under CI.
pub fn has_program(program: &str) -> bool {
    let found = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(program).exists());
    if !found {
        assert!(std::env::var_os("CI").is_none(), "{program} is missing");
        // Straight to the stream, since the test runner hides what `eprintln!` says.
        std::io::stderr().write_all(format!("skipped: {program} is not installed\n").as_bytes()).unwrap();
    }
    found
}
