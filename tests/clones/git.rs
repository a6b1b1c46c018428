//! A repository is seen as git sees it, and nothing that it names is run.

#![cfg(unix)]

use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Output;

use crate::tree::{NONE, PARSE, SUM, Tree};

const SINCE_HEAD: [&str; 3] = ["--check", "--since", "HEAD"];

/// A repository in the folder `p`, with one commit.
fn committed(files: &[(&str, &str)]) -> Tree {
    let tree = Tree::of(&[]);
    for (name, text) in files {
        tree.write(&format!("p/{name}"), text);
    }
    tree.git("p", "init -q -b main");
    commit(&tree, "p");
    tree
}

fn commit(tree: &Tree, folder: &str) {
    tree.git(folder, "add -A");
    tree.git(folder, "commit -q -m Change");
}

fn write_script(tree: &Tree, name: &str, body: &str) -> String {
    tree.write(name, format!("#!/bin/sh\n{body}\n"));
    let path = tree.path().join(name);
    std::fs::set_permissions(&path, PermissionsExt::from_mode(0o755)).unwrap();
    path.to_str().unwrap().to_owned()
}

/// A program that leaves the file `ran` behind.
fn telltale(tree: &Tree) -> String {
    write_script(tree, "telltale", &format!("touch {}/ran; cat", tree.path().display()))
}

fn assert_ends(output: &Output, status: i32, said: &str) {
    assert_eq!(output.status.code(), Some(status), "{output:?}");
    assert!(String::from_utf8_lossy(&output.stderr).contains(said), "{output:?}");
}

/// Installs a hook that notes the status of a check, and lets git go on.
fn install_hook(tree: &Tree, name: &str, paths: &str) {
    let (undula, folder) = (env!("CARGO_BIN_EXE_undula"), tree.path().display());
    let body = format!("{undula} --dups --check --since HEAD {paths}; printf $? > {folder}/status");
    write_script(tree, &format!("p/.git/hooks/{name}"), &body);
}

fn status_of_hook(tree: &Tree) -> String {
    std::fs::read_to_string(tree.path().join("status")).unwrap()
}

#[test]
fn a_hook_in_a_linked_worktree_sees_a_new_copy_and_no_old_one() {
    let tree = committed(&[("src/a.c", SUM), ("lib/b.c", PARSE), ("lib/c.c", PARSE)]);
    install_hook(&tree, "pre-commit", "src lib");
    tree.git("p", "worktree add -q ../linked");
    tree.write("linked/README", "Nothing is copied.\n");
    commit(&tree, "linked");
    assert_eq!(status_of_hook(&tree), "0");
    tree.write("linked/lib/a.c", SUM);
    commit(&tree, "linked");
    assert_eq!(status_of_hook(&tree), "1");
}

#[test]
fn a_merge_is_not_blamed_for_the_copies_of_its_branch() {
    let tree = committed(&[("a.c", SUM), ("lone.c", PARSE)]);
    tree.git("p", "checkout -q -b topic");
    tree.write("p/b.c", SUM);
    commit(&tree, "p");
    tree.git("p", "checkout -q main");
    tree.git("p", "merge -q --no-ff --no-commit topic");
    assert_ends(&tree.run_in("p", &SINCE_HEAD), 0, "");
    tree.write("p/own.c", PARSE);
    assert_ends(&tree.run_in("p", &SINCE_HEAD), 1, "");
    tree.remove("p/own.c");
    tree.git("p", "merge --abort");
    install_hook(&tree, "pre-merge-commit", "");
    tree.git("p", "merge -q --no-ff --no-edit topic");
    assert_eq!(status_of_hook(&tree), "0");
}

#[test]
fn a_file_outside_a_sparse_checkout_has_not_moved() {
    let tree = committed(&[("x/a.c", SUM), ("y/a.c", SUM)]);
    assert_ends(&tree.run_in("p", &["--write-baseline", "../known.json"]), 0, "");
    tree.git("p", "sparse-checkout set x");
    tree.write("p/x/a2.c", SUM);
    assert_ends(&tree.run_in("p", &SINCE_HEAD), 1, "");
    assert_ends(&tree.run_in("p", &["--check", "--baseline", "../known.json"]), 1, "");
}

#[test]
fn a_shallow_clone_without_a_merge_base_says_so() {
    let tree = committed(&[("a.c", SUM)]);
    for branch in ["topic", "main"] {
        tree.git("p", &format!("checkout -q -B {branch} main"));
        tree.write(&format!("p/{branch}"), branch);
        commit(&tree, "p");
    }
    tree.git("", "clone -q --no-local --depth 1 --no-single-branch p shallow");
    assert_ends(&tree.run_in("shallow", &["--check", "--since", "origin/topic"]), 0, "no merge base");
}

#[test]
fn a_partial_clone_fetches_nothing_and_says_what_it_lacks() {
    let tree = committed(&[("x/a.c", SUM), ("y/b.c", PARSE)]);
    tree.write("p/x/a.c", format!("int added;\n{SUM}"));
    commit(&tree, "p");
    tree.git("p", "config uploadpack.allowFilter true");
    tree.git("", "clone -q --no-local --filter=blob:none --sparse p partial");
    tree.git("partial", "sparse-checkout set x");
    tree.git("partial", &format!("config remote.origin.uploadpack {}", telltale(&tree)));
    assert_ends(&tree.run_in("partial", &SINCE_HEAD), 0, "");
    assert_ends(&tree.run_in("partial", &["--check", "--since", "HEAD~"]), 2, "x/a.c: this clone lacks");
    assert!(!tree.path().join("ran").exists());
}

#[test]
fn a_filtered_file_is_not_blamed_and_no_filter_or_monitor_runs() {
    let tree = committed(&[(".gitattributes", "*.c filter=lfs\n")]);
    tree.git("p", &format!("config filter.lfs.clean {}", write_script(&tree, "clean", "cksum")));
    tree.write("p/a.c", SUM);
    tree.write("p/b.c", SUM);
    commit(&tree, "p");
    for setting in ["filter.lfs.clean", "filter.lfs.smudge", "filter.lfs.process", "core.fsmonitor"] {
        tree.git("p", &format!("config {setting} {}", telltale(&tree)));
    }
    tree.git("p", "config filter.lfs.required true");
    // With an index as old as this, git trusts no file's time and reads them all.
    let index = std::fs::File::open(tree.path().join("p/.git/index")).unwrap();
    index.set_modified(std::time::UNIX_EPOCH + std::time::Duration::from_secs(1)).unwrap();
    tree.write("p/b.c", format!("int added;\n{SUM}"));
    assert_ends(&tree.run_in("p", &SINCE_HEAD), 0, "b.c is taken to have no new copy: git keeps it through");
    assert!(!tree.path().join("ran").exists());
}

#[test]
fn a_file_in_another_encoding_than_gits_is_compared_by_its_text() {
    let tree = committed(&[(".gitattributes", "*.c working-tree-encoding=UTF-16\n")]);
    let utf16 =
        |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    tree.write("p/a.c", utf16(SUM));
    tree.write("p/b.c", utf16(SUM));
    commit(&tree, "p");
    tree.write("p/b.c", utf16(&format!("int added;\n{SUM}")));
    assert_ends(&tree.run_in("p", &SINCE_HEAD), 0, "");
}

#[test]
fn a_submodule_has_its_own_rules_and_can_be_named() {
    let tree = committed(&[("src/a.c", SUM)]);
    tree.write("inner/b.c", SUM);
    tree.git("inner", "init -q -b other");
    commit(&tree, "inner");
    tree.git("p", "-c protocol.file.allow=always submodule add -q ../inner sub");
    commit(&tree, "p");
    tree.write("p/.git/modules/sub/info/exclude", "own.c\n");
    tree.write("p/sub/own.c", SUM);
    let check = || tree.run_in("p", &["--check", "--since", "main", "src", "sub"]);
    assert_ends(&check(), 0, "");
    tree.write("p/sub/new.c", SUM);
    assert_ends(&check(), 1, "");
    assert_ends(&tree.run_in("p", &SINCE_HEAD), 0, "");
}

#[test]
fn a_worktree_inside_the_tree_is_no_copy_of_it() {
    let tree = committed(&[("a.c", SUM)]);
    tree.git("p", "worktree add -q inside");
    assert_eq!(tree.reported(&["p"]), NONE);
    assert_eq!(tree.reported(&["p", "p/inside"]).len(), 1);
}

#[test]
fn a_device_a_pipe_or_a_huge_file_of_the_projects_is_refused_by_name() {
    let tree = Tree::of(&[("a.c", SUM), ("b.c", SUM)]);
    tree.write(".undula.toml", "[duplicates]\nbaseline = '/dev/zero'\n");
    tree.assert_refuses(&["--check"], "/dev/zero: it is a device");
    tree.write(".undula.toml", "#".repeat(2 << 20));
    tree.assert_refuses(&["--check"], ".undula.toml: it is larger than 1 MiB");
    tree.remove(".undula.toml");

    symlink("/dev/zero", tree.path().join(".gitignore")).unwrap();
    assert!(
        std::process::Command::new("mkfifo").arg(tree.path().join(".ignore")).status().unwrap().success()
    );
    let skipped = tree.json(&[])["skipped"].to_string();
    assert!(skipped.contains(r#"".gitignore","reason":"unreadable: it is a symbolic link"#), "{skipped}");
    assert!(skipped.contains(r#"".ignore","reason":"unreadable: it is a pipe"#), "{skipped}");
}
