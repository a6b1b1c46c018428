//! The project's `.undula.toml`.

use crate::tree::{NONE, PARSE, SUM, Tree};

fn project() -> Tree {
    let tree = Tree::of(&["src/a.c", "src/ignored.c", "src/b.h", "src/old/c.c"].map(|name| (name, SUM)));
    tree.write("src/made.c", format!("// @generated\n{SUM}"));
    tree.write("src/large.c", SUM.repeat(9));
    tree.write("src/lone.c", PARSE);
    tree.write(".gitignore", "ignored.c\n");
    tree.write(".undula.toml", include_str!("fixtures/settings-v1.toml"));
    tree
}

#[test]
fn version_1_applies_from_any_folder_and_the_command_line_overrules_it() {
    let tree = project();
    assert_eq!(tree.reported(&[]), ["src/a.c src/ignored.c src/made.c"]);
    assert_eq!(tree.json(&[])["min_tokens"], 60);
    let below = String::from_utf8(tree.run_in("src", &[]).stdout).unwrap();
    assert!(below.starts_with("1. 3 exact copies") && !below.contains("c.c"), "{below}");

    assert_eq!(tree.reported(&["--min-tokens", "200"]), NONE);
    assert_eq!(tree.reported(&["--exclude", "made.c"]), ["src/a.c src/ignored.c"]);
    assert_eq!(tree.reported(&["--include", "[abc].?"]), ["src/a.c src/b.h"]);
    assert_eq!(tree.json(&["--no-settings"])["min_tokens"], 50);
    tree.write("other.toml", "\u{feff}[duplicates]\r\nmin_tokens = 70\r\nmax_size = 5000\r\n");
    assert_eq!(tree.json(&["--settings", "other.toml"])["min_tokens"], 70);
}

#[test]
fn a_check_uses_the_baseline_and_the_threshold() {
    let tree = project();
    tree.assert_refuses(&["--check"], "known.json");
    assert_eq!(tree.status(&["--write-baseline", "known.json"]), 0);
    assert_eq!(tree.run_in("src", &["--check"]).status.code(), Some(0));
    tree.remove("src/lone.c");
    assert_eq!(tree.status(&["--check"]), 1, "every line is now duplicated");
    assert_eq!(tree.status(&["--threshold", "100"]), 0);
    tree.write("src/new.c", SUM);
    assert_eq!(tree.status(&["--threshold", "100"]), 1, "a copy is new");
}

#[test]
fn a_mistake_is_an_error_that_names_it() {
    let tree = Tree::of(&[("a.c", SUM)]);
    for (settings, cause) in [
        ("version = 2\nfuture = 1", "it has version 2"),
        ("[duplicates]\nmin-tokens = 9", "line 2: unknown field `min-tokens`"),
        ("[duplicates]\nmin_tokens = 1", "min_tokens: the least length"),
        ("[duplicates]\nexclude = \"a\"", "line 2"),
        ("[duplicates]\nmax_size = \"lots\"", "max_size: expected a size"),
        ("[duplicates]\nthreshold = -1", "threshold: expected a percentage"),
        ("[duplicates", ".undula.toml: line 1"),
    ] {
        tree.write(".undula.toml", settings);
        tree.assert_refuses(&[], cause);
    }
}
