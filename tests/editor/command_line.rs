use std::fs;

use crate::support::keys::*;
use crate::support::{Sandbox, UNDULA};

/// The exit code, standard output and standard error.
fn run(sandbox: &Sandbox, arguments: &[&str]) -> (i32, String, String) {
    let output = sandbox.command(UNDULA).args(arguments).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn it_describes_itself() {
    let sandbox = Sandbox::new();
    for (arguments, wanted) in [
        (&["--help"][..], "scroll-margin"),
        (&["--version"], env!("CARGO_PKG_VERSION")),
        (&["--man"], ".TH undula 1"),
        (&["--completions", "bash"], "--readonly"),
        (&["--keys"], "| Ctrl+S | Save | `save` |"),
    ] {
        let (code, output, _) = run(&sandbox, arguments);
        assert!(code == 0 && output.contains(wanted), "{arguments:?}: {output}");
    }
}

#[test]
fn what_cannot_be_done_is_refused_with_its_cause() {
    let sandbox = Sandbox::with("big", "0123456789");
    assert!(sandbox.command("mkfifo").arg("pipe").status().unwrap().success());
    for (arguments, cause) in [
        (&["--set", "warp=true"][..], "unknown setting 'warp'; the settings are syntax, line-numbers, wrap,"),
        (&["--set", "window=wide"], "use optimal, steady or center"),
        (&["--set", "wrap"], "use auto, true or false"),
        (&["/dev/zero"], "it is a device"),
        (&["pipe"], "it is a pipe"),
        (&["big/\x1b[2J"], "big/^[[2J: Not a directory"),
        (&["--set", "max-file-size=9", "big"], "larger than max-file-size (9 bytes)"),
        (&["--diff", "big"], "--diff takes two files"),
        (&["--diff", "big", "none"], "cannot read none: No such file"),
    ] {
        let (code, _, errors) = run(&sandbox, arguments);
        assert!(code == 2 && errors.contains(cause), "{arguments:?}: {errors}");
    }
}

#[test]
fn diff_prints_a_patch_and_exits_as_diff_does() {
    let sandbox = Sandbox::with("a", "one\ntwo\n");
    sandbox.write("b", "one\n2");
    assert_eq!(run(&sandbox, &["--diff", "a", "a"]), (0, String::new(), String::new()));
    let (code, patch, _) = run(&sandbox, &["--diff", "a", "b"]);
    assert!(
        code == 1 && patch.ends_with("@@ -1,2 +1,2 @@\n one\n-two\n+2\n\\ No newline at end of file\n"),
        "{patch}"
    );
}

#[test]
fn a_place_can_be_named_and_an_existing_name_wins() {
    let sandbox = Sandbox::with("f", "one\ntwo\nthree\n");
    sandbox.write("f:2", "odd\nname\n");
    sandbox.write("+3", "plus\n");
    sandbox.write("-x", "dash\n");
    for (arguments, status) in [
        (&["+2", "f"][..], " f   2:1"),
        (&["f", "+3"], " f   3:1"),
        (&["f:3:4"], " f   3:4"),
        (&["f:3:"], " f   3:1"),
        (&["f:2"], " f:2   1:1"),
        (&["f:2:2"], " f:2   2:1"),
        (&["--", "+3", "-x"], " +3   1:1        buffer 1/2"),
    ] {
        sandbox.start(arguments).wait_for(status);
    }
}

#[test]
fn it_opens_under_xargs_and_at_the_end_of_a_pipe() {
    let sandbox = Sandbox::with("f", "from a file\n");
    sandbox.shell("echo f | xargs \"$UNDULA\"").wait_for("from a file").send("x").save_and_quit();
    sandbox
        .shell("printf 'piped\\r\\n' | \"$UNDULA\" > log")
        .wait_for("CRLF")
        .send(SAVE)
        .send("out\r")
        .save_and_quit();
    assert_eq!(
        [sandbox.read("f"), sandbox.read("out"), sandbox.read("log")],
        ["xfrom a file\n", "piped\r\n", "piped\r\n"]
    );
}

#[test]
fn esc_stops_reading_a_pipe_that_never_ends_and_keeps_what_came() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.shell("(echo early; sleep 60) | \"$UNDULA\"");
    terminal
        .wait_for("early")
        .wait_for("Esc stops")
        .send(ESC)
        .wait_for_no("Esc stops")
        .send("very ")
        .wait_for("very early");
}

#[test]
fn a_folder_opens_the_picker_which_honours_gitignore() {
    let sandbox = Sandbox::with("project/src/parser.rs", "fn parse() {}\n");
    sandbox.write("project/.gitignore", "built/\n");
    sandbox.write("project/built/parser.o", "");
    let mut terminal = sandbox.start(&["project"]);
    assert!(!terminal.wait_for("2 of 2").screen().contains("parser.o"));
    terminal.send("prs\r").wait_for("fn parse()");
    terminal.send("\x0f./pro\tb\t\t\r").wait_for("project/built/parser.o   1:1");
}

#[test]
fn readonly_refuses_edits() {
    let sandbox = Sandbox::with("f", "text\n");
    let mut terminal = sandbox.start(&["--readonly", "f"]);
    terminal.wait_for("text").send("x").wait_for("This buffer is read-only").save_and_quit();
    assert_eq!(sandbox.read("f"), "text\n");
}

#[test]
fn the_settings_file_holds_despite_a_mark_crlf_and_a_mistake() {
    let sandbox = Sandbox::with("f", "text\n");
    let folder = sandbox.home().join(".config/undula");
    fs::create_dir_all(&folder).unwrap();
    fs::write(
        folder.join("config.toml"),
        "\u{feff}line-numbers = false\r\nwrap = 3\r\n[keys]\r\nF2 = \"cut-line\"\r\n",
    )
    .unwrap();
    assert!(run(&sandbox, &["--keys"]).2.contains("config.toml, line 2"));
    let mut terminal = sandbox.edit("f");
    assert!(terminal.wait_for("config.toml, line 2: '3' is no value for wrap").screen().starts_with("text"));
    terminal.send("\x1bOQ").save_and_quit();
    assert_eq!(sandbox.read("f"), "");
}

#[test]
fn as_a_pager_it_prints_what_fits_the_screen_and_pages_the_rest() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.shell("(seq 20; sleep 0.7; seq 21 23) | $UNDULA --readonly");
    assert!(terminal.wait_for("23").wait_for_exit().success());
    assert!(!terminal.has_sent("\x1b"));
    let mut terminal = sandbox.shell("seq 101 200 | $UNDULA --readonly");
    terminal
        .wait_for("q quit")
        .wait_until("no line numbers", |terminal| terminal.screen().starts_with("101"));
    assert!(terminal.send(" ").wait_for("146").send("q").wait_for_exit().success());
}

#[test]
fn an_added_file_that_is_given_across_keeps_its_line_endings() {
    let sandbox = Sandbox::with("old/same", "a\n");
    sandbox.write("new/same", "a\n");
    sandbox.write("new/added", "one\r\ntwo\r\n");
    let mut terminal = sandbox.start(&["--diff", "old", "new"]);
    terminal
        .wait_for("1 added")
        .send("\r")
        .wait_for("two")
        .send("\x1b[15~")
        .wait_for("Copied 2 lines")
        .save_and_quit();
    assert_eq!(sandbox.read("old/added"), "one\r\ntwo\r\n");
}
