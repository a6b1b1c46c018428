use std::fs::{self, File};
use std::io::Write;

use rustix::process::Signal;

use crate::support::Sandbox;
use crate::support::keys::*;

/// As `sed -i` and most editors do it.
fn replace_by_rename(sandbox: &Sandbox, name: &str, contents: &str) {
    sandbox.write("temporary", contents);
    fs::rename(sandbox.path("temporary"), sandbox.path(name)).unwrap();
}

#[test]
fn every_change_is_taken_as_a_small_edit_that_keeps_the_cursor_and_can_be_undone() {
    let lines: String = (1..=20).map(|n| format!("line {n} of a file that others change\n")).collect();
    let sandbox = Sandbox::with("f", &lines);
    std::os::unix::fs::symlink("f", sandbox.path("link")).unwrap();
    let mut terminal = sandbox.start(&["link:10:3"]);
    let sent = terminal.wait_for("10:3").output.len();
    replace_by_rename(&sandbox, "f", &lines.replace("line 2 ", "LINE 2 "));
    assert!(terminal.wait_for("LINE 2").output.len() - sent < 250);
    replace_by_rename(&sandbox, "f", &format!("new first\n{lines}"));
    terminal.wait_for("new first").wait_for("link   11:3").send(UNDO).wait_for("LINE 2").wait_for("link * ");
}

#[test]
fn a_cursor_at_the_end_follows_a_growing_log() {
    let sandbox = Sandbox::with("log", "start\n");
    let mut terminal = sandbox.edit("log");
    terminal.send(FILE_END).wait_for("2:1");
    for batch in 1..=2 {
        writeln!(
            File::options().append(true).open(sandbox.path("log")).unwrap(),
            "{}batch {batch}",
            "more\n".repeat(49)
        )
        .unwrap();
        terminal.wait_for(&format!("batch {batch}")).wait_for(&format!("{}:1", 2 + batch * 50));
    }
}

#[test]
fn a_modified_buffer_is_neither_overwritten_nor_overwrites_without_asking() {
    let sandbox = Sandbox::with("f", "base\n");
    let mut terminal = sandbox.edit("f");
    terminal.send("mine ").wait_for("mine base");
    replace_by_rename(&sandbox, "f", "theirs\n");
    terminal
        .wait_for("has changed on disk")
        .send("k")
        .wait_for_no("has changed")
        .send(SAVE)
        .wait_for("[o] overwrite");
    assert_eq!(sandbox.read("f"), "theirs\n");
    terminal.send("r").wait_for("1 theirs").send(UNDO).wait_for("mine base").save_and_quit();
    assert_eq!(sandbox.read("f"), "mine base\n");
}

#[test]
fn saving_notices_a_change_that_the_watcher_could_not() {
    let sandbox = Sandbox::with("f", "base\n");
    fs::hard_link(sandbox.path("f"), sandbox.home().join("elsewhere")).unwrap();
    let mut terminal = sandbox.edit("f");
    terminal.send("mine ").wait_for("mine base");
    fs::write(sandbox.home().join("elsewhere"), "BASE\n").unwrap();
    terminal.send(SAVE).wait_for("[o] overwrite").send("o").wait_for("Saved");
    assert_eq!(sandbox.read("f"), "mine base\n");
}

#[test]
fn a_deleted_file_keeps_its_buffer_and_is_followed_if_it_returns() {
    let sandbox = Sandbox::with("folder/f", "precious\n");
    let mut terminal = sandbox.edit("folder/f");
    fs::remove_dir_all(sandbox.path("folder")).unwrap();
    assert!(terminal.wait_for("was deleted").wait_for("folder/f *").screen().contains("precious"));
    sandbox.write("folder/f", "back again\n");
    terminal.wait_for("back again").wait_for("folder/f   1:");
}

#[test]
fn changes_are_still_noticed_after_a_folder_above_is_replaced() {
    let sandbox = Sandbox::with("top/middle/f", "first\n");
    let mut terminal = sandbox.edit("top/middle/f");
    sandbox.write("fresh/middle/f", "second\n");
    fs::rename(sandbox.path("top"), sandbox.path("away")).unwrap();
    fs::rename(sandbox.path("fresh"), sandbox.path("top")).unwrap();
    terminal.wait_for("second");
    sandbox.write("top/middle/f", "third\n");
    terminal.wait_for("third");
}

#[test]
fn a_link_with_a_new_target_is_followed_and_so_is_its_journal() {
    let sandbox = Sandbox::with("one/f", "first\n");
    sandbox.write("two/f", "second\n");
    let point_at = |target: &str| {
        std::os::unix::fs::symlink(target, sandbox.path("new")).unwrap();
        fs::rename(sandbox.path("new"), sandbox.path("current")).unwrap();
    };
    point_at("one");
    let mut terminal = sandbox.edit("current/f");
    point_at("two");
    terminal.wait_for("second");
    sandbox.write("two/f", "third\n");
    terminal.wait_for("third").send("mine ").wait_for("mine").signal(Signal::TERM).wait_for_exit();
    sandbox.start(&["two/f"]).wait_for("Recover them?").send("\r").wait_for("mine third");
}
