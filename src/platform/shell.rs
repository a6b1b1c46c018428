//! Runs a command line that the user has typed.

use std::process::{Child, Command};

#[cfg(unix)]
pub fn shell_command(line: &str) -> Command {
    use std::os::unix::process::CommandExt;
    let mut shell = Command::new("sh");
    // In a group of its own, it cannot read the editor's keys, and all of a pipeline can be killed at once.
    shell.arg("-c").arg(line).process_group(0);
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
