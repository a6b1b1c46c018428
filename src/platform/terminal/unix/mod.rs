//! The terminal and the process on Linux, macOS and the BSDs.

mod connection;
mod console;
mod pty;
mod settings;
mod stream;

use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::FileTypeExt;
use std::os::unix::process::CommandExt;
use std::process::Command;

pub use connection::SshConnection;
pub use console::{Console, Waker};
pub use pty::Pty;
use rustix::process::Signal;

/// Whether the terminal's replies arrive as bytes among the keys. If not, it must not be asked anything.
pub const HEARS_REPLIES: bool = true;

/// Whether standard input is a pipe or a file, rather than a terminal or `/dev/null`.
pub fn input_is_piped() -> bool {
    let metadata = io::stdin().as_fd().try_clone_to_owned().and_then(|input| File::from(input).metadata());
    metadata.is_ok_and(|metadata| !metadata.file_type().is_char_device())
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
    let _ = signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGTSTP);
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// The names that the locale's encoding goes by, the surer first. None means UTF-8.
///
/// The C locale counts as UTF-8: it is what containers and `sudo` leave behind, whatever the terminal is.
pub fn legacy_encoding_names() -> Vec<String> {
    let Some(locale) = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable) else {
        return Vec::new();
    };
    let is_utf8 = |name: &str| name.to_ascii_lowercase().replace('-', "").contains("utf8");
    if is_utf8(&locale) || locale == "C" || locale == "POSIX" {
        return Vec::new();
    }
    // Only the system knows what `de_DE` stands for. For a locale that is not installed, it names ASCII.
    let asked = Command::new("locale").arg("charmap").output().ok();
    let installed = asked
        .map(|output| String::from_utf8_lossy(&output.stdout).trim().to_owned())
        .filter(|name| !["", "ANSI_X3.4-1968", "US-ASCII", "ASCII"].contains(&name.as_str()));
    if installed.as_deref().is_some_and(is_utf8) {
        return Vec::new();
    }
    let without_modifier = locale.split('@').next().unwrap_or_default();
    let spelled_out = without_modifier.split_once('.').map(|(_, name)| name.to_owned());
    installed.into_iter().chain(spelled_out).collect()
}

/// A program of the clipboard's. It gets a process group of its own, since `xclip` stays behind to serve the text
/// and must not be stopped with the editor.
fn clipboard_command(words: &[&str]) -> Command {
    let mut command = Command::new(words[0]);
    command.args(&words[1..]).process_group(0);
    command
}

fn desktop_commands(macos: &[&str], wayland: &[&str], x11: [&[&str]; 2]) -> Vec<Command> {
    let mut commands = Vec::new();
    if cfg!(target_os = "macos") && variable("SSH_TTY").is_none() {
        commands.push(clipboard_command(macos));
    }
    if variable("WAYLAND_DISPLAY").is_some() {
        commands.push(clipboard_command(wayland));
    }
    if variable("DISPLAY").is_some() {
        commands.extend(x11.map(clipboard_command));
    }
    commands
}

/// The columns and rows of the terminal on standard output.
pub fn output_size() -> Option<(u16, u16)> {
    let size = rustix::termios::tcgetwinsize(io::stdout()).ok()?;
    Some((size.ws_col, size.ws_row))
}

/// Programs that put their input on the desktop's clipboard. The first that works is enough.
pub fn clipboard_writers() -> Vec<Command> {
    let x11: [&[&str]; 2] = [&["xclip", "-selection", "clipboard"], &["xsel", "--clipboard", "--input"]];
    // Left to guess, wl-copy takes `<?php` or a single letter for something other than text.
    desktop_commands(&["pbcopy"], &["wl-copy", "--type", "text/plain;charset=utf-8"], x11)
}

/// Programs that print the desktop's clipboard.
pub fn clipboard_readers() -> Vec<Command> {
    let x11: [&[&str]; 2] =
        [&["xclip", "-selection", "clipboard", "-o"], &["xsel", "--clipboard", "--output"]];
    desktop_commands(&["pbpaste"], &["wl-paste", "--no-newline", "--type", "text"], x11)
}

/// Inside tmux, the program that passes its input on to the terminal outside. By default tmux ignores OSC 52.
pub fn tmux_clipboard_writer() -> Option<Command> {
    variable("TMUX").map(|_| clipboard_command(&["tmux", "load-buffer", "-w", "-"]))
}
