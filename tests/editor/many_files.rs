//! Where features meet: a replace across a project, saving all, recovery, pipes, failing calls and few descriptors.

use std::fs;
use std::time::Duration;

use rustix::process::Signal;

use crate::support::keys::*;
use crate::support::{Sandbox, Terminal, has_program};

const FIND_IN_PROJECT: &str = "\x14";
const SAVE_ALL: &str = "\x1bS";

fn name(index: usize) -> String {
    format!("folder{}/f{index}", index % 7)
}

fn text(index: usize, word: &str, lines: usize) -> String {
    format!("{word} in file {index}\n{}{word} at the end\n", "a line between\n".repeat(lines))
}

fn project(files: usize, lines: usize) -> Sandbox {
    let sandbox = Sandbox::with(".jj/keep", "");
    for index in 0..files {
        sandbox.write(&name(index), text(index, "old", lines));
    }
    sandbox
}

fn all_say(sandbox: &Sandbox, files: usize, word: &str, lines: usize) -> bool {
    (0..files).all(|index| sandbox.read(&name(index)) == text(index, word, lines))
}

fn ask_to_replace(terminal: &mut Terminal) -> &mut Terminal {
    terminal.wait_for("1:1").send(FIND_IN_PROJECT).send("old\tbrand new\r").wait_for("[y] yes")
}

#[test]
fn a_replace_in_700_files_is_saved_and_undone_with_few_descriptors() {
    let sandbox = project(700, 0);
    let mut terminal = sandbox.shell("ulimit -n 40; exec \"$UNDULA\"");
    ask_to_replace(&mut terminal).send("y").wait_for("Replaced 1400 matches in 700 files");
    if let Ok(threads) = fs::read_dir(format!("/proc/{}/task", terminal.pid())) {
        assert!(threads.count() < 12);
    }
    terminal.send(SAVE_ALL).wait_for("Saved 700 files");
    assert!(all_say(&sandbox, 700, "brand new", 0));
    terminal.send(UNDO).wait_for("Undid the replace in 700 files").send(QUIT).send("y");
    assert!(terminal.wait_for_exit().success());
    assert!(all_say(&sandbox, 700, "old", 0) && sandbox.recovery_files().is_empty());
}

#[test]
fn a_dropped_replace_comes_back_with_one_answer_however_the_editor_is_started() {
    for arguments in [&["folder1/f8"][..], &[], &["."], &["unrelated"]] {
        let sandbox = project(20, 0);
        let mut terminal = sandbox.start(&[]);
        ask_to_replace(&mut terminal).send("y").wait_for("Replaced").hang_up().wait_for_exit();
        let mut terminal = sandbox.start(arguments);
        terminal.wait_for("20 buffers have unsaved edits").send("\r");
        assert!(terminal.send(QUIT).send("y").wait_for_exit().success());
        assert!(
            all_say(&sandbox, 20, "brand new", 0) && sandbox.recovery_files().is_empty(),
            "{arguments:?}"
        );
    }
}

#[test]
fn a_commit_message_in_the_project_is_not_held_up_by_its_lost_edits() {
    let sandbox = project(2, 0);
    ask_to_replace(&mut sandbox.start(&[])).send("y").wait_for("Replaced").hang_up().wait_for_exit();
    sandbox.edit("COMMIT_EDITMSG").send("done").save_and_quit();
    assert_eq!(sandbox.read("COMMIT_EDITMSG"), "done");
}

/// Each trial replaces and saves all, among hard links and a read-only file, and is killed at some moment of that.
#[test]
fn after_a_kill_and_one_answer_every_file_is_as_it_was_or_as_it_was_meant_to_be() {
    const FILES: usize = 12;
    const LINES: usize = 12_000;
    const FAULTS: [&str; 3] = [
        "?rename,renameat,renameat2:error=EIO:when=2+3",
        "ftruncate:error=EOPNOTSUPP",
        "write:delay_exit=300",
    ];
    let can_inject = cfg!(target_os = "linux") && has_program("strace");
    let trial = |seed: u64| {
        let mut random = fastrand::Rng::with_seed(seed);
        let sandbox = project(FILES, LINES);
        for index in 0..4 {
            fs::hard_link(sandbox.path(&name(index)), sandbox.path(&format!("link{index}"))).unwrap();
        }
        sandbox.write("locked", "old\n");
        let mut read_only = sandbox.path("locked").metadata().unwrap().permissions();
        read_only.set_readonly(true);
        fs::set_permissions(sandbox.path("locked"), read_only).unwrap();
        let tracer = match FAULTS.get(seed as usize % 5).filter(|_| can_inject) {
            Some(fault) => format!("strace -D -f -o /dev/null -e 'inject={fault}'"),
            None => String::new(),
        };
        let mut terminal = sandbox.shell(&format!("ulimit -n 40; exec {tracer} \"$UNDULA\""));
        ask_to_replace(&mut terminal).send("y");
        if !seed.is_multiple_of(3) {
            terminal.wait_for("Replaced");
        }
        terminal.send(SAVE_ALL).pump(Duration::from_micros(random.u64(..40_000)));
        terminal.signal(Signal::KILL).wait_for_exit();

        // If there is no question, Enter goes into the scratch file. A new buffer shows that the keys have been taken.
        let mut again = sandbox.start(&["scratch"]);
        again.wait_for("1:1").send("\r\x0e").wait_for("[unnamed]");
        for index in 0..FILES {
            let versions = ["old", "brand new"].map(|word| text(index, word, LINES));
            assert!(versions.contains(&sandbox.read(&name(index))), "seed {seed}: file {index} is torn");
        }
        let was_offered = again.send(SAVE_ALL).wait_for("Saved").screen().contains("1 not saved");
        let expected = if was_offered { "brand new" } else { "old" };
        assert!(all_say(&sandbox, FILES, expected, LINES), "seed {seed}: half renamed\n{}", again.screen());
        assert_eq!(sandbox.read("locked"), "old\n");
        was_offered
    };
    let offers: usize = std::thread::scope(|scope| {
        let halves = [0..15, 15..30].map(|seeds| scope.spawn(|| seeds.filter(|&seed| trial(seed)).count()));
        halves.into_iter().map(|half| half.join().unwrap()).sum()
    });
    assert!(offers > 0);
}

#[test]
fn edits_outlive_an_output_that_fails() {
    let mut outputs = vec![("| nosuchcommand 2>/dev/null", "Broken pipe")];
    outputs.extend(cfg!(target_os = "linux").then_some(("> /dev/full", "No space left")));
    for (output, cause) in outputs {
        let sandbox = Sandbox::new();
        let mut terminal = sandbox.shell(&format!("echo piped | \"$UNDULA\" {output}"));
        terminal.wait_for("piped").send("my ").send(QUIT).wait_for(cause);
        assert!(sandbox.recovery_files().iter().any(|path| path.metadata().unwrap().len() > 100));
        terminal.send("\rkept\r").wait_for_exit();
        assert_eq!(sandbox.read("kept"), "my piped\n");
        assert!(terminal.is_restored() && sandbox.recovery_files().is_empty());
    }
}

#[test]
fn text_is_passed_on_without_input_unless_the_user_aborts() {
    for (keys, passed_on) in [(QUIT.to_owned(), "typed|0"), (format!("{PALETTE}abort\r"), "|1")] {
        let sandbox = Sandbox::new();
        let mut terminal = sandbox.shell("{ \"$UNDULA\"; printf '|%s' $?; } | cat > out");
        terminal.wait_for("1:1").send("typed").send(&keys).wait_for_exit();
        assert_eq!(sandbox.read("out"), passed_on);
        assert!(sandbox.recovery_files().is_empty());
    }
}

#[test]
fn a_message_goes_once_it_is_no_longer_true() {
    let sandbox = Sandbox::with("log", "before\n");
    let mut terminal = sandbox.edit("log");
    fs::rename(sandbox.path("log"), sandbox.path("log.1")).unwrap();
    terminal.wait_for("was deleted");
    sandbox.write("log", "after\n");
    terminal.wait_for("after").wait_for_no("was deleted");

    let mut terminal =
        sandbox.shell("{ echo start; until [ -e end ]; do sleep 0.02; done; } | \"$UNDULA\" > out");
    terminal.wait_for("start").send(QUIT).wait_for("still coming");
    sandbox.write("end", "");
    terminal.wait_for("has come now").send("\r").wait_for_exit();
    assert_eq!(sandbox.read("out"), "start\n");
}
