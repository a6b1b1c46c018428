//! What a project has dismissed stays so until a copy is added. The editor's tests cover the key that dismisses.

use crate::tree::{NONE, PARSE, SUM, Tree, sum_with_a_slip};

const FILE: &str = ".undula-dismissed.jsonl";
/// The group of [`SUM`] in `src/a.c` and `src/b.c`, and the slip that [`sum_with_a_slip`] has in the second.
const VERSION_1: &str = include_str!("fixtures/dismissed-v1.jsonl");

fn dismissed() -> Tree {
    Tree::of(&[("src/a.c", SUM), ("src/b.c", &sum_with_a_slip()), (FILE, VERSION_1)])
}

#[test]
fn a_dismissed_group_stays_so_through_moves_and_edits_until_a_copy_is_added() {
    let tree = dismissed();
    assert!(tree.printed("text", &["--check"]).ends_with("No duplicates in 2 files; 2 dismissed\n"));
    assert_eq!((tree.status(&["--check"]), tree.status(&["--check", "--no-settings"])), (0, 1));
    assert_eq!(tree.run_in("src", &["--check"]).status.code(), Some(0));

    let edited = SUM.replace("limit", "most").replace("    while", "    check(&lock, 1);\n    while");
    tree.write("src/a.c", format!("{PARSE}{edited}"));
    tree.remove("src/b.c");
    tree.write("lib/renamed.c", SUM);
    assert_eq!(tree.reported(&[]), NONE);

    tree.write("src/c.c", SUM);
    assert_eq!(
        (tree.status(&["--check"]), tree.json(&[])["groups"][0]["copies"].as_array().unwrap().len()),
        (1, 3)
    );
}

#[test]
fn other_copies_and_slips_in_the_same_files_are_still_told() {
    let tree = dismissed();
    tree.write("other/a.c", PARSE);
    tree.write("other/b.c", PARSE);
    tree.write("src/b.c", SUM.replace("limit", "most").replace("most / 2", "limit / 2"));
    assert_eq!(tree.reported(&[]), ["other/a.c other/b.c"]);
    assert_eq!(tree.json(&[])["slips"][0]["found"], "limit");
}

#[test]
fn a_damaged_or_later_file_is_refused_by_name() {
    let tree = dismissed();
    tree.write(FILE, format!("{VERSION_1}<<<<<<< HEAD\n"));
    tree.assert_refuses(&["--check"], "undula-dismissed.jsonl: line 4");
    tree.write(FILE, "{\"version\":2}\n");
    tree.assert_refuses(&["--check"], "it has version 2");
}
