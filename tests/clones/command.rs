//! `undula --dups` with its output piped: exit statuses, and the options that narrow a report.

use crate::tree::{NONE, PARSE, SUM, Tree};

#[test]
fn the_status_is_1_only_with_check_and_2_on_an_error() {
    let tree = Tree::of(&[("a.c", SUM), ("b.c", SUM), ("future.json", r#"{"version":3}"#)]);
    tree.write("torn.json", r#"{"version":2,"files":{"a.c":"AA"}}"#);
    assert_eq!(tree.status(&[]), 0);
    assert_eq!(tree.status(&["--check"]), 1);
    assert_eq!(tree.status(&["--check", "--min-tokens", "200"]), 0);
    tree.assert_refuses(&["missing"], "cannot read missing");
    tree.assert_refuses(&["--min-tokens", "0"], "from 5 to 100000");
    tree.assert_refuses(&["--include", "a[b"], "a[b");
    tree.assert_refuses(&["--max-size", "lots"], "such as");
    tree.assert_refuses(&["--threshold", "101"], "from 0 to 100");
    tree.assert_refuses(&["--between", "a.c"], "two or more");
    tree.assert_refuses(&["--copies-of", "missing"], "cannot read missing");
    tree.assert_refuses(&["--baseline", "a.c"], "not a baseline");
    tree.assert_refuses(&["--baseline", "torn.json"], "a.c are damaged");
    tree.assert_refuses(&["--baseline", "future.json"], "version 3");
    tree.assert_refuses(&["--write-baseline", "missing/b.json"], "cannot write");
}

#[test]
fn a_check_of_no_files_is_an_error() {
    let tree = Tree::of(&[("a.c", SUM), ("b.c", SUM)]);
    tree.assert_refuses(&["--check", "--include", "*.rs"], "no file matched");
    tree.assert_refuses(&["--check", "--max-size", "10"], "a.c: too large");
    assert_eq!(tree.status(&["--include", "*.rs"]), 0);
}

#[test]
fn a_threshold_allows_a_share_of_duplicated_lines() {
    let tree = Tree::of(&[("a.c", &format!("// Sums.\n\n{SUM}")), ("b.c", SUM), ("c.c", PARSE)]);
    let report = tree.json(&[]);
    assert_eq!([&report["duplicated_lines"], &report["lines"]], [26, 37]);
    assert_eq!(report["duplicated_percent"], 70.28);
    assert_eq!(tree.status(&["--check", "--threshold", "71"]), 0);
    assert_eq!(tree.status(&["--threshold", "70%"]), 1);
}

#[test]
fn copies_between_two_trees_leave_out_those_within_one() {
    let tree =
        Tree::of(&[("x/a.c", SUM), ("x/b.c", SUM), ("x/c.c", PARSE), ("y/d.c", PARSE), ("x/in/e.c", SUM)]);
    assert_eq!(tree.reported(&["--between", "x", "y"]), ["x/c.c y/d.c"]);
    assert_eq!(tree.reported(&["--between", "x", "x/in"]), ["x/a.c x/b.c x/in/e.c"]);
    assert_eq!(tree.reported(&["--between", "x/in", "y"]), NONE);
}

#[test]
fn the_copies_of_one_file_are_listed_with_that_file_first() {
    let tree =
        Tree::of(&[("x/a.c", SUM), ("x/b.c", SUM), ("x/c.c", PARSE), ("x/d.c", PARSE), ("draft.c", PARSE)]);
    assert_eq!(tree.reported(&["--copies-of", "x/b.c"]), ["x/b.c x/a.c"]);
    assert_eq!(tree.reported(&["x", "--copies-of", "draft.c"]), ["draft.c x/c.c x/d.c"]);
}
