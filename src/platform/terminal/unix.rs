//! The terminal and the process on Linux, macOS and the BSDs.

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Read};
use std::os::fd::AsFd;
use std::os::unix::fs::FileTypeExt;

use rustix::process::Signal;
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH, SIGXFSZ};

use super::Happening;

/// Whether standard input is a pipe or a file, rather than a terminal or `/dev/null`.
pub fn input_is_piped() -> bool {
    let metadata = io::stdin().as_fd().try_clone_to_owned().and_then(|input| File::from(input).metadata());
    metadata.is_ok_and(|metadata| !metadata.file_type().is_char_device())
}

fn terminal_behind(stream: impl AsFd + IsTerminal) -> io::Result<File> {
    if stream.is_terminal() {
        stream.as_fd().try_clone_to_owned().map(File::from)
    } else {
        File::options().read(true).write(true).open("/dev/tty")
    }
}

/// The terminal, unbuffered, even when standard output goes elsewhere.
pub fn terminal_output() -> io::Result<File> {
    terminal_behind(io::stdout())
}

/// Reports keys and signals from threads of their own.
///
/// The bytes are read here rather than by crossterm, whose readers swallow the terminal's replies to our
/// queries, stall on a large unbracketed paste and spin once the terminal closes.
pub fn listen(report: impl Fn(Happening) + Clone + Send + 'static) -> io::Result<()> {
    let mut terminal = terminal_behind(io::stdin())?;
    let caught = [SIGWINCH, SIGTSTP, SIGCONT, SIGHUP, SIGTERM, SIGINT, SIGQUIT, SIGXFSZ];
    let mut signals = signal_hook::iterator::Signals::new(caught)?;
    let report_signal = report.clone();
    std::thread::Builder::new().name("signals".into()).spawn(move || {
        for signal in &mut signals {
            match signal {
                SIGWINCH => report_signal(Happening::Resized),
                SIGTSTP => report_signal(Happening::Suspend),
                SIGCONT => report_signal(Happening::Resumed),
                // Caught only so that a write past `ulimit -f` fails instead of killing us.
                SIGXFSZ => {}
                _ => report_signal(Happening::Ended(signal as u8)),
            }
        }
    })?;
    std::thread::Builder::new().name("keys".into()).spawn(move || {
        let mut block = [0; 8192];
        loop {
            match terminal.read(&mut block) {
                Ok(length @ 1..) => report(Happening::Bytes(block[..length].to_vec())),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                // An earlier program may have left the terminal non-blocking.
                Err(error)
                    if error.kind() == ErrorKind::WouldBlock
                        && rustix::io::ioctl_fionbio(&terminal, false).is_ok() => {}
                _ => return report(Happening::Ended(SIGHUP as u8)),
            }
        }
    })?;
    Ok(())
}

/// Asks job control to stop the whole job, as Ctrl+Z would in a shell, so that a caller such as git stops
/// too. It comes back to us as `Happening::Suspend`.
pub fn request_suspend() -> io::Result<()> {
    if rustix::process::getsid(None)? == rustix::process::getpgrp() {
        return Err(io::Error::other("there is no shell to go back to"));
    }
    Ok(rustix::process::kill_current_process_group(Signal::TSTP)?)
}

/// Stops this process, and returns when it is continued.
pub fn stop() {
    let _ = signal_hook::low_level::emulate_default_handler(SIGTSTP);
}

/// Programs that put their input on the system clipboard, for terminals that ignore OSC 52.
pub fn clipboard_programs() -> Vec<&'static [&'static str]> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let candidates: [(bool, &[&str]); 5] = [
        (is_set("TMUX"), &["tmux", "load-buffer", "-w", "-"]),
        (cfg!(target_os = "macos") && !is_set("SSH_TTY"), &["pbcopy"]),
        (is_set("WAYLAND_DISPLAY"), &["wl-copy"]),
        (is_set("DISPLAY"), &["xclip", "-selection", "clipboard"]),
        (is_set("DISPLAY"), &["xsel", "--clipboard", "--input"]),
    ];
    candidates.into_iter().filter_map(|(fits, command)| fits.then_some(command)).collect()
}
