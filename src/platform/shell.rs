//! Runs a command line that the user has typed.

use std::io::{self, Read};
use std::process::{Child, Command};

/// Reads a program's standard error to its end, and returns the last line that says anything.
pub fn read_complaint(mut stderr: impl Read) -> Option<String> {
    /// More than this would not be read.
    const MOST_BYTES: u64 = 64 << 10;
    let mut bytes = Vec::new();
    stderr.by_ref().take(MOST_BYTES).read_to_end(&mut bytes).ok()?;
    io::copy(&mut stderr, &mut io::sink()).ok()?;
    String::from_utf8_lossy(&bytes).lines().map(str::trim).rfind(|line| !line.is_empty()).map(String::from)
}

#[cfg(unix)]
pub fn shell_command(line: &str) -> Command {
    use std::os::unix::process::CommandExt;
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(line);
    // A session of its own has no terminal, so the command can neither draw over the editor nor wait for its keys.
    // It is also a process group, so all of a pipeline can be killed at once.
    // SAFETY: between fork and exec only async-signal-safe calls are allowed. `setsid` is one, and nothing allocates.
    unsafe { shell.pre_exec(|| rustix::process::setsid().map(drop).map_err(Into::into)) };
    shell
}

#[cfg(unix)]
pub fn kill_shell(child: &mut Child) {
    use rustix::process::{Pid, Signal, kill_process_group};
    let _ = kill_process_group(Pid::from_child(child), Signal::KILL);
}

#[cfg(not(unix))]
pub fn shell_command(line: &str) -> Command {
    let mut shell = Command::new("cmd");
    shell.arg("/C").arg(line);
    shell
}

#[cfg(not(unix))]
pub fn kill_shell(child: &mut Child) {
    let _ = child.kill();
}
