use std::time::Duration;

use rustix::process::Signal;

use crate::support::keys::*;
use crate::support::{Sandbox, Terminal, UNDULA, has_program};

#[test]
fn escape_sequences_in_a_text_or_its_name_never_reach_the_terminal() {
    let name = "\x1b]0;x\x07";
    let sandbox = Sandbox::with(name, "\x1b[5;5r\x1b]0;x\x07\u{9b}\n");
    let mut terminal = sandbox.edit(name);
    terminal.wait_for("^[[5;5r^[]0;x^G<U+009B>").wait_for(" ^[]0;x^G   1:1").send("\x0f").wait_for("1 of 1");
    assert!(!terminal.has_sent("\x1b]0") && !terminal.has_sent("\x1b[5;5r") && !terminal.has_sent("\u{9b}"));
}

#[test]
fn three_thousand_keys_at_once_all_arrive_in_few_frames() {
    let (sandbox, typed) = (Sandbox::new(), "añ語 1234\r".repeat(333) + "end");
    let mut terminal = sandbox.edit("f");
    terminal.send(&typed).save_and_quit();
    assert_eq!(sandbox.read("f"), typed.replace('\r', "\n"));
    assert!(terminal.output.len() < 10_000, "{}", terminal.output.len());
}

#[test]
fn it_survives_any_size_and_repaints_on_request() {
    let sandbox = Sandbox::with("f", "some text\n");
    let mut terminal = sandbox.edit("f");
    for (cols, rows) in [(1, 1), (2, 1), (1, 3), (300, 90), (3, 2)] {
        terminal.resize(cols, rows).send("x").send(BACKSPACE).pump(Duration::from_millis(10));
    }
    terminal.resize(50, 10).wait_until("the status line", |t| {
        t.screen().lines().nth(9).is_some_and(|line| line.contains("f * 1:1"))
    });
    terminal.emulator.process(b"\x1b[2J");
    terminal.send("\x0c").wait_for("some text").emulator.process(b"\x1b[2J");
    terminal.signal(Signal::WINCH).wait_for("some text");
}

#[test]
fn suspending_hands_the_terminal_back_and_fg_repaints() {
    let sandbox = Sandbox::with("f", "some text\n");
    let mut terminal = Terminal::run(
        sandbox.command("bash").args(["--norc", "--noediting", "-i"]).env("PS1", "ready> "),
        100,
        24,
    );
    terminal
        .wait_for("ready>")
        .send("\"$UNDULA\" f\n")
        .wait_for("some text")
        .send("\x1bz")
        .wait_for("Stopped");
    assert!(terminal.is_restored());
    assert!(!terminal.send("echo $((6*7))\n").wait_for("42").screen().contains("62;22"));
    terminal.send("fg\n").wait_for("some text").send("more ").wait_for("more some text");
}

#[test]
fn copying_reaches_the_system_clipboard() {
    let sandbox = Sandbox::with("f", "hello\n");
    sandbox
        .edit("f")
        .send("\x1b[1;2F\x03")
        .wait_until("OSC 52", |terminal| terminal.has_sent("\x1b]52;c;aGVsbG8=\x07"));
}

#[test]
fn a_cut_that_the_desktop_refuses_is_still_what_is_pasted() {
    let sandbox = Sandbox::with("f", "hello\n");
    sandbox.write("wl-copy", "#!/bin/sh\necho \"no $1 for you\" >&2; exit 1\n");
    sandbox.write("wl-paste", "#!/bin/sh\ncat desktop\n");
    sandbox.write("desktop", "older");
    let mut terminal = sandbox.shell("chmod +x wl-*; PATH=$PWD:$PATH WAYLAND_DISPLAY=none exec $UNDULA f");
    terminal.wait_for("hello").send("\x1b[1;2F\x18").wait_for("wl-copy failed: no --type for you");
    terminal.send("<\x16>").wait_for("<hello>");
    sandbox.write("desktop", "newer");
    terminal.send("\x16").wait_for("<hello>newer");
}

#[test]
fn the_cost_of_each_redisplay_can_be_watched() {
    let sandbox =
        Sandbox::with("f", (1..100).map(|n| format!("this is line {n}, {}\n", n * 7919)).collect::<String>());
    sandbox.edit("f").send("\x1b[24~").wait_for("a full repaint").send("\x1b[1;5B").wait_for("shifted  20");
}

#[test]
#[cfg(target_os = "linux")]
fn an_idle_editor_sleeps() {
    let sandbox = Sandbox::with("f.py", "import os\n");
    let mut terminal = sandbox.edit("f.py");
    let threads = format!("/proc/{}/task", terminal.pid());
    let activity = || {
        let statuses = std::fs::read_dir(&threads)
            .unwrap()
            .flatten()
            .flat_map(|thread| std::fs::read_to_string(thread.path().join("status")));
        statuses
            .map(|status| {
                status.lines().filter(|line| line.contains("ctxt") || line.starts_with("State")).collect()
            })
            .collect::<Vec<String>>()
    };
    terminal.send("x").wait_until("a second in which no thread wakes", |terminal| {
        let before = activity();
        terminal.pump(Duration::from_secs(1));
        before == activity() && before.iter().all(|thread| thread.contains("sleeping"))
    });
}

#[test]
fn its_keys_work_inside_tmux() {
    if !has_program("tmux") {
        return;
    }
    let sandbox = Sandbox::with("f.py", "one two\nthree\n");
    let socket = sandbox.home().join("tmux");
    let mut terminal = Terminal::run(
        sandbox.command("tmux").arg("-uS").arg(&socket).args(["-f", "/dev/null", "new", UNDULA, "f.py"]),
        100,
        24,
    );
    terminal.wait_for("one two");
    let keys = [
        "C-S-Right",
        "C-x",
        "End",
        "C-v",
        "M-Down",
        "C-_",
        "F1",
        "q",
        "C-p",
        "duplicate lines",
        "Enter",
        "C-s",
        "C-q",
    ];
    assert!(
        sandbox
            .command("tmux")
            .arg("-S")
            .arg(&socket)
            .arg("send-keys")
            .args(keys)
            .status()
            .unwrap()
            .success()
    );
    terminal.wait_for_exit();
    assert_eq!(sandbox.read("f.py"), "three\n # twoone\n # twoone\n");
}

#[test]
fn a_filter_that_asks_on_the_terminal_fails_instead_of_hanging() {
    let sandbox = Sandbox::with("f", "text\n");
    let mut terminal = sandbox.edit("f");
    terminal.send("\x1b|").wait_for("Insert the output").send("read answer </dev/tty\r");
    terminal.wait_for("Nothing was changed").wait_for("/dev/tty");
}
