use std::fs;
use std::time::Duration;

use rustix::process::Signal;

use crate::support::keys::*;
use crate::support::{Sandbox, Terminal, UNDULA, has_program};

fn journal_holds(sandbox: &Sandbox, text: &str) -> bool {
    let holds = |bytes: Vec<u8>| bytes.windows(text.len()).any(|window| window == text.as_bytes());
    sandbox.recovery_files().iter().any(|path| fs::read(path).is_ok_and(holds))
}

fn paste(text: &str) -> String {
    format!("\x1b[200~{text}\x1b[201~")
}

fn crash_after_pasting(sandbox: &Sandbox, mut terminal: Terminal, text: &str) {
    terminal
        .send(&paste(text))
        .wait_until("the journal", |_| journal_holds(sandbox, text))
        .signal(Signal::KILL)
        .wait_for_exit();
}

fn assert_recovers(sandbox: &Sandbox, wanted: &str) {
    sandbox.start(&["f"]).wait_for("Recover them?").send("\r").wait_for("f * ").save_and_quit();
    assert_eq!((sandbox.read("f").as_str(), sandbox.recovery_files().len()), (wanted, 0));
}

#[test]
fn edits_survive_two_kills_in_a_row() {
    let sandbox = Sandbox::with("f", "old\n");
    crash_after_pasting(&sandbox, sandbox.edit("f"), "first ");
    let mut terminal = sandbox.start(&["f"]);
    terminal.wait_for("Recover them?").send("\r");
    crash_after_pasting(&sandbox, terminal, "second ");
    assert_recovers(&sandbox, "first second old\n");
}

#[test]
fn sigterm_restores_the_terminal_and_keeps_the_very_last_key() {
    let sandbox = Sandbox::with("f", "old\n");
    let mut terminal = sandbox.edit("f");
    assert_eq!(
        terminal.send("new ").wait_for("new old").signal(Signal::TERM).wait_for_exit().code(),
        Some(143)
    );
    assert!(terminal.is_restored() && terminal.screen().contains("open f again to recover"));
    assert_recovers(&sandbox, "new old\n");
}

#[test]
#[cfg(debug_assertions)]
fn a_panic_restores_the_terminal_and_keeps_the_edits() {
    let sandbox = Sandbox::with("f", "old\n");
    let mut terminal = sandbox.edit("f");
    assert_eq!(terminal.send("new ").send(&paste("\0panic")).wait_for_exit().code(), Some(101));
    assert!(terminal.is_restored() && terminal.screen().contains("a bug stopped the editor"));
    assert_recovers(&sandbox, "new old\n");
}

#[test]
fn a_closed_terminal_ends_the_editor_and_keeps_the_edits() {
    let sandbox = Sandbox::with("f", "old\n");
    assert_eq!(
        sandbox.edit("f").send("new ").wait_for("new old").hang_up().wait_for_exit().code(),
        Some(129)
    );
    assert_recovers(&sandbox, "new old\n");
}

#[test]
fn putting_recovery_off_keeps_it_and_discarding_ends_it() {
    let sandbox = Sandbox::with("f", "old\n");
    crash_after_pasting(&sandbox, sandbox.edit("f"), "lost? ");
    sandbox.start(&["f"]).wait_for("Recover them?").send("n").send(QUIT).wait_for_exit();
    sandbox.start(&["f"]).wait_for("Recover them?").send("dy").send(QUIT).wait_for_exit();
    assert_eq!((sandbox.read("f").as_str(), sandbox.recovery_files().len()), ("old\n", 0));
}

#[test]
fn a_buffer_without_a_name_is_offered_at_the_next_bare_start() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.start(&[]);
    terminal.wait_for("1:1");
    crash_after_pasting(&sandbox, terminal, "stray thought");
    sandbox.start(&[]).wait_for("Recover them?").send("\r").wait_for("stray thought");
}

#[test]
fn a_file_that_changed_meanwhile_is_never_patched_blindly() {
    let sandbox = Sandbox::with("f", "old\n");
    crash_after_pasting(&sandbox, sandbox.edit("f"), "my words ");
    sandbox.write("f", "rewritten\n");
    let mut terminal = sandbox.start(&["f"]);
    assert!(terminal.wait_for("the file has changed since").screen().contains("1 rewritten"));
    terminal.send("\r").wait_for("[edits to f]").wait_for("my words");
    assert_eq!(sandbox.read("f"), "rewritten\n");
}

#[test]
fn a_second_editor_warns_and_leaves_the_first_ones_journal_alone() {
    let sandbox = Sandbox::with("f", "old\n");
    let mut first = sandbox.edit("f");
    first.send(&paste("first ")).wait_until("the journal", |_| journal_holds(&sandbox, "first "));
    let warning = format!("already open in another undula (process {})", first.pid());
    sandbox.start(&["./f"]).wait_for(&warning).send("second").send(QUIT).send("n").wait_for_exit();
    first.signal(Signal::KILL).wait_for_exit();
    assert_recovers(&sandbox, "first old\n");
}

/// Every edit puts a numbered line before the text, so each sound version is `version(n)` for some `n`.
#[test]
fn killed_at_200_random_moments_it_tears_no_file_and_loses_no_journalled_edit() {
    let body = "a line that makes the file take a moment to write\n".repeat(12_000);
    let line = |n: usize| format!("edit number {n}.\n");
    let version = |n: usize| (0..n).map(line).collect::<String>() + &body;
    let edits_in = |text: &str| (0..=6).find(|&n| text == version(n));
    let trial = |seed: u64| {
        let (mut random, sandbox) = (fastrand::Rng::with_seed(seed), Sandbox::with("f", &body));
        if seed % 2 == 1 {
            fs::hard_link(sandbox.path("f"), sandbox.path("link")).unwrap();
        }
        let mut terminal = sandbox.start(&["--set", "syntax=false", "f"]);
        terminal.wait_for("1:1");
        let keys: String = (0..6).map(|n| paste(&line(n)) + if random.bool() { SAVE } else { "" }).collect();
        terminal.send(&keys).pump(Duration::from_micros(random.u64(..25_000)));
        terminal.signal(Signal::KILL).wait_for_exit();

        let journalled = (0..6).rfind(|&n| journal_holds(&sandbox, &line(n))).map_or(0, |n| n + 1);
        let on_disk = edits_in(&sandbox.read("f"));
        let backed_up =
            sandbox.recovery_files().iter().find_map(|path| edits_in(&fs::read_to_string(path).ok()?));
        let whole = on_disk.or(backed_up).unwrap_or_else(|| panic!("seed {seed}: torn without a backup"));
        let mut again = sandbox.start(&["--set", "syntax=false", "f"]);
        if on_disk.is_none() || journalled > whole {
            again.wait_for("[y/Enter] recover").send("\r").save_and_quit();
            assert!(edits_in(&sandbox.read("f")).is_some_and(|n| n >= journalled.max(whole)), "seed {seed}");
        }
        on_disk.is_none() || journalled > whole
    };
    let recoveries: usize = std::thread::scope(|scope| {
        let halves =
            [0..100, 100..200].map(|seeds| scope.spawn(|| seeds.filter(|&seed| trial(seed)).count()));
        halves.into_iter().map(|half| half.join().unwrap()).sum()
    });
    println!("{recoveries} of the kills left something to recover");
}

/// Edits `f` while the system calls in `fault` fail as on an unusual mount. `None` if strace is missing.
fn edit_with_fault(sandbox: &Sandbox, fault: &str) -> Option<Terminal> {
    if !cfg!(target_os = "linux") || !has_program("strace") {
        return None;
    }
    let mut command = sandbox.command("strace");
    // With -D the editor stays our own child, so signals reach it.
    command.args(["-D", "-f", "-o", "/dev/null", "-e", &format!("inject={fault}"), UNDULA, "f"]);
    Some(Terminal::run(&mut command, 120, 24))
}

#[test]
fn saving_and_recovery_do_without_what_a_mount_lacks() {
    for fault in [
        "flock:error=ENOLCK",
        "flock:error=ENOSYS",
        "fsync,fdatasync:error=EINVAL",
        "fsync,fdatasync:error=EOPNOTSUPP",
        "ftruncate,?rename,renameat,renameat2:error=EOPNOTSUPP",
        "lseek:error=ESPIPE",
        "listxattr,llistxattr,flistxattr,fchmod,fchown:error=EOPNOTSUPP",
        "?access,faccessat,faccessat2,statx:error=ENOSYS",
    ] {
        let sandbox = Sandbox::with("f", "old and long\n");
        let Some(mut terminal) = edit_with_fault(&sandbox, fault) else { return };
        terminal.wait_for("old and").send(END).send(&BACKSPACE.repeat(9)).send(SAVE).wait_for("Saved");
        assert_eq!(sandbox.read("f"), "old\n", "{fault}");
        crash_after_pasting(&sandbox, terminal, " and new");
        let mut terminal = edit_with_fault(&sandbox, fault).unwrap();
        terminal.wait_for("Recover them?").send("\r").wait_for("f * ").save_and_quit();
        assert_eq!(sandbox.read("f"), "old and new\n", "{fault}");
        assert!(sandbox.recovery_files().is_empty(), "{fault}");
    }
}

#[test]
fn without_locks_a_second_editor_still_leaves_the_first_ones_journal_alone() {
    let sandbox = Sandbox::with("f", "old\n");
    let Some(mut first) = edit_with_fault(&sandbox, "flock:error=ENOLCK") else { return };
    first
        .wait_for("old")
        .send(&paste("mine "))
        .wait_until("the journal", |_| journal_holds(&sandbox, "mine"));
    let mut second = edit_with_fault(&sandbox, "flock:error=ENOLCK").unwrap();
    assert!(!second.wait_for("already open").screen().contains("Recover"));
}

#[test]
fn a_disk_that_really_fails_is_named_and_the_file_is_untouched() {
    let sandbox = Sandbox::with("f", "old\n");
    let Some(mut terminal) = edit_with_fault(&sandbox, "fsync,fdatasync:error=EIO") else { return };
    terminal.wait_for("old").send("x").wait_for("No recovery after a crash");
    terminal.send(SAVE).wait_for("Cannot save f: Input/output error");
    assert_eq!(sandbox.read("f"), "old\n");
    terminal.signal(Signal::TERM).wait_for_exit();
    assert!(!terminal.screen().contains("to recover"));
}
