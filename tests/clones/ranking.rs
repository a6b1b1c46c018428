//! What comes first in a report, what is left out of it, and where its copies begin and end.

use std::path::Path;

use undula::clones::{Options, find};

use crate::tree::{NONE, PARSE, SUM, Tree};

#[test]
fn code_ranks_above_tests_and_both_above_derived_code_and_data() {
    let translations: String = (0..900).map(|n| format!("\"key{n}\": \"some words {n}\",\n")).collect();
    let tree = Tree::of(&[("src/a.c", PARSE), ("src/b.c", PARSE)]);
    tree.write("lang/de.json", &translations);
    tree.write("lang/fr.json", &translations);
    // Each group has more to save than the one before.
    for name in ["tests/a.c", "src/ParserTest.c", "src/parser_test.c"] {
        tree.write(name, SUM);
    }
    for number in 0..5 {
        tree.write(&format!("vendor/{number}.c"), PARSE.replace(';', " + 1;").replace('*', "**"));
    }
    let report = tree.json(&[]);
    let categories: Vec<_> =
        report["groups"].as_array().unwrap().iter().map(|group| &group["category"]).collect();
    assert_eq!(categories, ["code", "test", "derived", "data"]);
}

#[test]
fn a_test_module_within_a_source_file_ranks_as_a_test() {
    let body = "    let mut sum = 0;\n    for item in items.iter().rev() {\n        sum += weigh(&item[1..], limit / 2)?;\n    }\n    assert!(sum % 4 == 0 && !items.packed, \"odd\");\n";
    for (attribute, category) in [("#[test]", "test"), ("#[inline]", "code")] {
        let code = format!("{attribute}\nfn total() {{\n{body}}}\n");
        assert_eq!(
            Tree::of(&[("a.rs", &code), ("b.rs", &code)]).json(&[])["groups"][0]["category"],
            category
        );
    }
}

#[test]
fn a_copy_does_not_run_from_the_tail_of_one_function_into_the_head_of_another() {
    let tail =
        "    free(buffer->all[count - 1]);\n    release(&lock, flags & MASK);\n    return count > 0;\n}\n";
    let head = "int next(struct list *items, char *name)\n{\n    int count = length(items, name[0] + 1);\n";
    // Statements that are like nothing else.
    let own = |sign: &str| -> String { (1..12).map(|n| format!("    x = {}y;\n", sign.repeat(n))).collect() };
    let file = |[first, next]: [&str; 2], between: &str| {
        format!("int first(void)\n{{\n{}{tail}{between}{head}{}}}\n", own(first), own(next))
    };
    let groups = |between| {
        Tree::of(&[("a.c", &file(["~", "!"], between)), ("b.c", &file(["*", "? "], between))]).groups()
    };
    assert_eq!(groups(SUM), ["exact a.c:18-30 b.c:18-30"]);
    assert_eq!(groups(""), NONE);
}

#[test]
fn a_copy_takes_in_the_rest_of_a_function_that_mostly_matches() {
    let other_head = SUM.replace("static int total(struct list *items, int limit)", "long total(void)");
    assert_eq!(Tree::of(&[("a.c", SUM), ("b.c", &other_head)]).groups(), ["near a.c:1-13 b.c:1-13"]);
}

#[test]
fn in_this_crate_every_group_saves_something_is_alike_enough_and_is_told_once() {
    let mut options = Options::default();
    options.min_tokens = 25;
    let report = find(&[Path::new(env!("CARGO_MANIFEST_DIR")).join("src")], &options).unwrap();
    let mut seen = std::collections::HashSet::new();
    for group in report.groups() {
        assert!(group.saves() > 0 && group.copies().iter().all(|copy| copy.similarity() >= 70), "{group:?}");
        let mut places: Vec<_> = group.copies().iter().map(ToString::to_string).collect();
        places.sort();
        assert!(seen.insert(places), "{group:?}");
    }
    assert!(seen.len() > 50);
}
