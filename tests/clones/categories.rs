//! The share of duplicated lines in each category, and checks that are limited to some.

use crate::tree::{PARSE, SUM, Tree};

/// 24 lines of code without a copy, and 200 lines of translations that are one.
fn with_translations() -> Tree {
    let words: String = (0..100).map(|n| format!("\"key{n}\": \"some words {n}\",\n")).collect();
    Tree::of(&[("src/a.c", SUM), ("src/b.c", PARSE), ("lang/de.json", &words), ("lang/fr.json", &words)])
}

#[test]
fn every_report_gives_the_share_of_code_beside_that_of_all_lines() {
    let tree = with_translations();
    tree.write("src/c.c", SUM);
    let report = tree.json(&[]);
    assert_eq!([&report["lines"], &report["duplicated_lines"]], [237, 226]);
    let share = |name: &str| ["lines", "duplicated_lines"].map(|field| &report["categories"][name][field]);
    assert_eq!([share("code"), share("test"), share("data")], [[37, 26], [0, 0], [200, 200]]);
    assert!(
        tree.printed("text", &[]).contains("\n  code    70.28% (26 of 37)\n  data    100% (200 of 200)\n")
    );
    let page = tree.printed("html", &[]);
    let row = page.lines().find(|row| row.starts_with("<tr><td><code>src</code>")).unwrap();
    assert!(row.contains("70.28% (26 of 37)") && page.find("Overview") < page.find("<details"), "{row}");
}

#[test]
fn a_check_of_some_categories_counts_only_their_groups_and_lines() {
    let tree = with_translations();
    // That a vendored file has the code too does not make the code duplicated.
    tree.write("vendor/a.c", SUM);
    for (arguments, status) in [
        ("--check", 1),
        ("--threshold 50", 1),
        ("--check --category code,test", 0),
        ("--threshold 0 --category code", 0),
        ("--check --category code --category data", 1),
        ("--threshold 99 --category data", 1),
        ("--check --category prose", 2),
    ] {
        assert_eq!(tree.status(&arguments.split(' ').collect::<Vec<_>>()), status, "{arguments}");
    }
    tree.write(".undula.toml", "[duplicates]\ncategories = [\"code\"]\n");
    assert_eq!((tree.status(&["--check"]), tree.reported(&[]).len()), (0, 2));
    tree.write("src/c.c", PARSE);
    assert_eq!((tree.status(&["--check"]), tree.reported(&["--check"])), (1, vec!["src/b.c src/c.c".into()]));
}
