//! The marks since git's last commit, and reverting to it.

use crate::support::keys::*;
use crate::support::{Sandbox, has_program};

const MARK_SINCE_COMMIT: &str = "\x1bC";
const REVERT: &str = "\x1bu";
const UNCHANGED: &str = "has not changed since the last commit";

/// Runs a script in which `commit` commits everything.
fn run(sandbox: &Sandbox, script: &str) {
    let commit = "commit() { git add -A && git -c user.name=u -c user.email=u@example.org commit -qm c; }";
    let outcome = sandbox.command("sh").args(["-ec", &format!("{commit}\n{script}")]).output().unwrap();
    assert!(outcome.status.success(), "{outcome:?}");
}

#[test]
fn gits_editor_in_a_linked_worktree_compares_a_file_with_itself() {
    if !has_program("git") {
        return;
    }
    let sandbox = Sandbox::with("p/README", "the root's\n");
    sandbox.write("p/sub/README", "the folder's\n");
    run(&sandbox, "cd p; git init -q; commit; git worktree add -q ../linked");
    let mut terminal = sandbox.shell(
        r#"cd linked && GIT_EDITOR='"$UNDULA" sub/README #' git -c user.name=u -c user.email=u@example.org \
           commit --allow-empty"#,
    );
    terminal.wait_for("the folder's").send(MARK_SINCE_COMMIT).send(REVERT).wait_for(UNCHANGED);
}

#[test]
fn the_marks_follow_a_commit_that_is_made_elsewhere() {
    if !has_program("git") {
        return;
    }
    let sandbox = Sandbox::with("p/f", "old\n");
    run(&sandbox, "cd p; git init -q; commit");
    let mut terminal = sandbox.start(&["--set", "marks=commit", "p/f"]);
    terminal
        .wait_for("old")
        .send("new ")
        .send(SAVE)
        .wait_until("the save", |_| sandbox.read("p/f") == "new old\n");
    run(&sandbox, "cd p; commit");
    terminal.send(REVERT).wait_for(UNCHANGED).wait_for("new old");
}

#[test]
fn a_clean_file_that_git_keeps_in_another_form_has_no_changes() {
    if !has_program("git") {
        return;
    }
    let attributes = "wide working-tree-encoding=UTF-16\nstamped ident\nbig filter=lfs\n";
    let sandbox = Sandbox::with("p/.gitattributes", attributes);
    sandbox.write("p/wide", b"\xff\xfet\0e\0x\0t\0\n\0");
    sandbox.write("p/stamped", "text $Id$\n");
    sandbox.write("p/big", "text\n");
    run(
        &sandbox,
        "cd p; git init -q; git config filter.lfs.clean cksum; commit; rm stamped; git checkout stamped",
    );
    for name in ["p/wide", "p/stamped"] {
        sandbox.start(&[name]).wait_for("text").send(MARK_SINCE_COMMIT).send(REVERT).wait_for(UNCHANGED);
    }
    sandbox.start(&["p/big"]).wait_for("text").send(MARK_SINCE_COMMIT).wait_for("through the filter lfs");
}
