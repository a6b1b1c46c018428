//! A check against a baseline or a commit blames the change, and nothing else.

use std::time::{Duration, SystemTime};

use crate::tree::{NONE, PARSE, SUM, Tree};

const KNOWN: [&str; 2] = ["--baseline", "known.json"];

fn three_copies() -> Tree {
    Tree::of(&[("a.c", SUM), ("b.c", SUM), ("c.c", SUM), ("lone.c", PARSE)])
}

/// `tree` must be as [`three_copies`] makes it, and `against` must name a record of that.
fn assert_old_copies_may_move_but_no_new_one_is_admitted(tree: &Tree, against: [&str; 2]) {
    let check = || tree.status(&[&["--check"], &against[..]].concat());
    assert_eq!(check(), 0);
    tree.write("a.c", format!("int added;\n\n\n{}", SUM.replace("    ", "\t").replace('\n', "\r\n")));
    tree.remove("b.c");
    tree.write("renamed.c", SUM);
    assert_eq!(check(), 0, "copies were moved and laid out anew");
    tree.write("c.c", SUM.replace("limit / 2", "limit - 3"));
    assert_eq!(check(), 0, "one line of an old copy was edited");
    for new in [SUM, PARSE, &SUM.replace("sum", "mass").replace("items", "parts")] {
        tree.write("z.c", new);
        let later = SystemTime::now() + Duration::from_secs(60);
        std::fs::File::options()
            .append(true)
            .open(tree.path().join("z.c"))
            .unwrap()
            .set_modified(later)
            .unwrap();
        assert_eq!(check(), 1, "{new}");
        let [group] = &tree.reported(&against)[..] else { panic!("{new}") };
        assert!(group.starts_with("+z.c ") && group.matches('+').count() == 1, "{group}");
    }
    tree.remove("z.c");
    tree.write("c.c", "");
    assert_eq!(check(), 0, "a copy was removed");
    tree.write("lone.c", format!("{PARSE}{SUM}"));
    assert_eq!(check(), 0, "it was moved to another file");
}

#[test]
fn a_baseline_of_version_1_keeps_working() {
    let tree = three_copies();
    tree.write("known.json", include_str!("fixtures/baseline-v1.json"));
    assert_old_copies_may_move_but_no_new_one_is_admitted(&tree, KNOWN);
}

/// A tree with a version 1 baseline, and an old pair of copies that its writer could not see.
fn with_copies_that_version_1_lacks() -> Tree {
    let tree = three_copies();
    for name in ["one.md", "two.md"] {
        tree.write(name, format!("```c\n{PARSE}```\n"));
    }
    tree.remove("lone.c");
    tree.write("known.json", include_str!("fixtures/baseline-v1.json"));
    tree
}

#[test]
fn a_committed_baseline_of_version_1_accepts_all_that_its_commit_had() {
    let tree = with_copies_that_version_1_lacks();
    tree.git("", "init -q");
    commit(&tree);
    assert_eq!(tree.reported(&KNOWN), NONE);
    tree.write("d.c", SUM);
    commit(&tree);
    assert_eq!(tree.reported(&KNOWN), ["+d.c a.c b.c c.c"]);

    // A shallow clone must not take its one commit for the baseline's.
    tree.git("", "clone -q --no-local --depth 1 . shallow");
    let output = tree.run_in("shallow", &KNOWN);
    assert!(String::from_utf8_lossy(&output.stdout).contains("d.c"), "{output:?}");
    assert!(String::from_utf8_lossy(&output.stderr).contains("--write-baseline"), "{output:?}");
}

#[test]
fn a_baseline_of_version_1_accepts_the_files_that_are_older_than_it() {
    let tree = with_copies_that_version_1_lacks();
    let date = |name: &str, hours_ahead: u64| {
        let file = std::fs::File::options().write(true).open(tree.path().join(name)).unwrap();
        file.set_modified(SystemTime::now() + Duration::from_secs(3600 * hours_ahead)).unwrap();
    };
    date("known.json", 1);
    assert_eq!(tree.reported(&KNOWN), NONE);
    tree.write("d.c", SUM);
    date("d.c", 2);
    assert_eq!(tree.reported(&KNOWN), ["+d.c a.c b.c c.c"]);
}

#[test]
fn a_baseline_of_version_2_is_written_and_keeps_working() {
    let (tree, fixture) = (three_copies(), include_str!("fixtures/baseline-v2.json"));
    for _ in 0..2 {
        assert_eq!(tree.status(&["--write-baseline", "known.json"]), 0);
        assert_eq!(std::fs::read_to_string(tree.path().join("known.json")).unwrap(), fixture);
    }
    assert_old_copies_may_move_but_no_new_one_is_admitted(&tree, KNOWN);
    let resaved = format!("\u{feff}{}", fixture.replace('\n', "\r\n"));
    for bytes in [resaved.encode_utf16().flat_map(u16::to_le_bytes).collect(), resaved.into_bytes()] {
        tree.write("known.json", bytes);
        assert_eq!(tree.reported(&KNOWN), NONE, "Windows saved the baseline again");
    }
}

fn commit(tree: &Tree) {
    tree.git("", "add -A");
    tree.git("", "commit -q -m Change");
}

#[test]
fn a_commit_serves_as_a_baseline() {
    let tree = three_copies();
    tree.git("", "init -q");
    commit(&tree);
    tree.assert_refuses(&["--since", "nowhere"], "no such commit");
    tree.assert_refuses(&["--since=--all"], "no such commit");
    assert_eq!(tree.reported(&["--since", "HEAD", "a.c", "b.c"]), NONE);
    assert_old_copies_may_move_but_no_new_one_is_admitted(&tree, ["--since", "HEAD"]);
}

#[test]
fn a_branch_is_not_blamed_for_copies_that_main_has_mended_since() {
    let tree = Tree::of(&[("src/a.c", SUM), ("src/b.c", SUM), ("src/c.c", PARSE)]);
    tree.git("", "init -q -b main");
    commit(&tree);
    tree.git("", "branch topic");
    tree.remove("src/b.c");
    commit(&tree);
    tree.git("", "checkout -q topic");
    tree.write("src/d.c", PARSE);
    commit(&tree);
    assert_eq!(tree.reported(&["--since", "main"]), ["+src/d.c src/c.c"]);
    assert_eq!(tree.reported(&["--since", "main", "src"]), ["+src/d.c src/c.c"]);
}

#[test]
fn old_copies_that_share_a_stretch_with_a_new_one_are_not_blamed() {
    let long = format!("{SUM}{PARSE}");
    let tree = Tree::of(&[("a.c", &long), ("b.c", &long)]);
    assert_eq!(tree.status(&["--write-baseline", "known.json"]), 0);
    tree.write("new.c", SUM);
    assert_eq!(tree.reported(&KNOWN), ["+new.c a.c b.c"]);
    assert_eq!(tree.json(&KNOWN)["groups_in_baseline"], 1);
    assert!(tree.printed("text", &KNOWN).contains("\n  new.c:1-13 (new) total\n  a.c:1-13 total\n"));
    assert!(tree.printed("sarif", &KNOWN).contains(r#""baselineState":"new""#));
}

#[test]
fn a_file_that_is_not_searched_has_not_moved() {
    let tree = Tree::of(&[("old/a.c", SUM), ("src/b.c", SUM)]);
    assert_eq!(tree.status(&["--write-baseline", "known.json"]), 0);
    tree.write("src/new.c", SUM);
    assert_eq!(tree.reported(&["src", "--baseline", "known.json"]), ["+src/new.c src/b.c"]);
}

#[test]
fn before_the_first_commit_everything_is_new() {
    let tree = Tree::of(&[("a.c", SUM)]);
    tree.git("", "init --quiet");
    assert_eq!(tree.status(&["--check", "--since", "HEAD"]), 0);
    tree.write("b.c", SUM);
    assert_eq!(tree.reported(&["--since", "HEAD"]), ["+a.c +b.c"]);
}

#[test]
fn new_outputs_make_no_copy_new_in_a_notebook_on_one_line() {
    let notebook = |copies: usize, seed: u64| {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut cell = || {
            let output: Vec<_> = (0..400).map(|_| format!("{}\n", random.u32(..))).collect();
            serde_json::json!({ "cell_type": "code", "outputs": [{ "text": output }], "source": SUM })
        };
        serde_json::json!({ "cells": (0..copies).map(|_| cell()).collect::<Vec<_>>() }).to_string()
    };
    let tree = Tree::of(&[("a.ipynb", &notebook(1, 1)), ("b.ipynb", &notebook(1, 2))]);
    assert_eq!(tree.status(&["--write-baseline", "known.json"]), 0);
    tree.write("a.ipynb", notebook(1, 3));
    assert_eq!((tree.reported(&KNOWN).len(), tree.reported(&["--exclude", "known.json"]).len()), (0, 1));
    tree.write("a.ipynb", notebook(2, 3));
    assert_eq!(tree.reported(&KNOWN), ["+a.ipynb a.ipynb b.ipynb"]);
}
