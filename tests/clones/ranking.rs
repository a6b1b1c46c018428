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

/// The category of the first group among two copies of `text`.
fn category_of(names: [&str; 2], text: &str) -> String {
    let report = Tree::of(&names.map(|name| (name, text))).json(&[]);
    report["groups"][0]["category"].as_str().unwrap().to_owned()
}

#[test]
fn a_library_with_its_own_licence_and_a_generators_output_are_derived() {
    for (beside_them, category) in
        [("lib/z/LICENSE.txt", "derived"), ("lib/z/license.c", "code"), ("lib/COPYING", "code")]
    {
        let tree = Tree::of(&[("lib/z/src/a.c", SUM), ("lib/z/src/b.c", SUM), (beside_them, "words")]);
        assert_eq!(tree.json(&[])["groups"][0]["category"], category, "{beside_them}");
    }
    for (header, category) in [
        ("/* A Bison parser, made by GNU Bison 3.8.2. */", "derived"),
        ("// This is a generated file! Edit its source.", "derived"),
        ("// Adds up the list made by the caller.", "code"),
    ] {
        assert_eq!(category_of(["a.c", "b.c"], &format!("{header}\n{SUM}")), category, "{header}");
    }
}

#[test]
fn tests_are_known_by_a_folder_a_name_or_a_condition() {
    assert_eq!(category_of(["httptest/a.c", "httptest/b.c"], SUM), "test");
    assert_eq!(category_of(["latest/a.c", "latest/b.c"], SUM), "code");
    assert_eq!(category_of(["SumBenchmark.c", "MassBenchmark.c"], SUM), "test");
    let nested = "#if A\n#else\n#endif\n";
    for (before, category) in [
        (format!("#ifdef SELF_TEST\n{nested}"), "test"),
        ("#if defined(UNITTESTS)\n".into(), "test"),
        ("#ifdef SELF_TEST\n#else\n".into(), "code"),
        ("#ifndef SELF_TEST\n".into(), "code"),
        ("#ifdef LATEST\n".into(), "code"),
    ] {
        assert_eq!(category_of(["a.c", "b.c"], &format!("{before}{SUM}#endif\n")), category, "{before}");
    }
}

#[test]
fn comments_of_an_unknown_language_rank_as_prose() {
    let notice = "\
REM You may use this script for any purpose (even a commercial one) and pass it on
REM to others as long as this notice goes with it and stays at the top of the file
REM It comes with no promise that it works or that it will do no harm to your data
REM so try it on a copy first and tell the authors about whatever goes wrong
";
    assert_eq!(category_of(["a.bas", "b.bas"], notice), "data");
    assert_eq!(category_of(["a.bas", "b.bas"], SUM), "code");
}

#[test]
fn records_and_annotations_of_one_shape_rank_below_one_copied_function() {
    let record = |n: usize| {
        format!(
            "#[derive(Debug, Eq, PartialEq, Clone, Deserialize, Serialize)]\n#[serde(rename_all = \"camelCase\")]\n\
             pub struct Request{n} {{\n    #[serde(flatten)]\n    pub position{n}: Position,\n\
             \x20   #[serde(skip_serializing_if = \"Option::is_none\")]\n    pub limit{n}: Option<Vec<usize>>,\n}}\n"
        )
    };
    let annotated = |n: usize| {
        format!(
            "@JvmName(\"old_size{n}\")\n@Deprecated(\n  message = \"moved to a field\",\n\
             \x20 replaceWith = ReplaceWith(expression = \"size{n}\", imports = [\"sizes\"]),\n\
             \x20 level = Level.of(Severity.ERROR, since = Release.FOURTH),\n)\nfun size{n}(): Int = size{n}\n"
        )
    };
    for (extension, texts) in [("rs", [0, 1, 2, 3, 4].map(record)), ("kt", [0, 1, 2, 3, 4].map(annotated))] {
        let tree = Tree::of(&[("a.c", SUM), ("b.c", SUM)]);
        for (number, text) in texts.iter().enumerate() {
            tree.write(&format!("{number}.{extension}"), text);
        }
        let sizes: Vec<_> = tree.report().groups().iter().map(|group| group.copies().len()).collect();
        assert_eq!(sizes, [2, 5], "{extension}");
    }
}

#[test]
fn code_that_a_higher_group_has_shown_does_not_rank_again() {
    // All nine have the first function, and two of them go on alike for a line.
    let more =
        "int limits[] = { sizeof(long) * 2, -weigh(0, ~1) };\nvoid (*on_total)(struct list *) = &log_all;\n";
    let tree = Tree::of(&[("x.c", PARSE), ("y.c", PARSE)]);
    for number in 0..9 {
        tree.write(&format!("{number}.c"), format!("{SUM}{}", if number < 2 { more } else { "" }));
    }
    let groups = tree.groups();
    assert_eq!(groups[1..], ["exact x.c:1-11 y.c:1-11", "exact 0.c:1-15 1.c:1-15"]);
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

/// A function of about 60 tokens that differs from its like by its name alone.
fn wrapper(number: usize) -> String {
    format!(
        "int call{number}(struct link *link, int size)\n{{\n    int status = lock(link->guard, WAIT);\n\
         \x20   if (status < 0)\n        return -status;\n    status = send(link, &link->queue[size], size * 2);\n\
         \x20   unlock(link->guard);\n    return status;\n}}\n"
    )
}

#[test]
fn runs_of_neighbouring_copies_neither_outrank_nor_repeat_the_copy_itself() {
    let short = |n| format!("int size{n}(struct link *link)\n{{\n    return link->size + {n};\n}}\n");
    for (count, period) in [(8, 2), (12, 3), (9, 2), (16, 4)] {
        let text: String = (1..=count)
            .map(|n| wrapper(n) + &if n % period == 0 { short(n) } else { String::new() })
            .collect();
        let report = Tree::of(&[("a.c", &text)]).report();
        let sizes: Vec<_> = report.groups().iter().map(|group| group.copies().len()).collect();
        assert_eq!(sizes, [count], "every {period}");
        assert!(report.groups()[0].copies().iter().all(|copy| copy.end_line() - copy.start_line() == 8));
    }
}

#[test]
fn a_shared_signature_or_decorator_does_not_make_two_bodies_alike() {
    let parameters: String =
        ["Optional[str] = None", "List[int] = []", "bool = False", "Dict[str, Any] = {}"]
            .iter()
            .cycle()
            .zip(0..14)
            .map(|(kind, n)| format!("    option{n}: {kind},\n"))
            .collect();
    let arguments = parameters.replace(": ", "=").replace(" = ", " or ");
    let bodies = ["    return sum(option1) // 2\n", "    for key in option3:\n        print(key, end='')\n"];
    for head in [format!("def run(\n{parameters}):\n"), format!("@route(\n{arguments})\ndef run():\n")] {
        let [one, other] = bodies.map(|body| format!("{head}{body}"));
        assert_eq!(Tree::of(&[("a.py", &one), ("b.py", &other)]).groups(), NONE, "{head}");
        assert_eq!(Tree::of(&[("a.py", &format!("{one}{other}"))]).groups(), NONE, "{head}");
        assert_eq!(
            Tree::of(&[("a.py", &one), ("b.py", &other), ("c.py", &one)]).groups()[0].matches(".py").count(),
            2
        );
    }
}

#[test]
fn a_bundle_is_derived_and_a_script_that_was_only_minified_is_not() {
    let script = SUM
        .replace("static int", "function")
        .replace("struct list *", "")
        .replace("int ", "let ")
        .replace("->", ".");
    for (prelude, category) in [
        ("(function (f) { if (typeof exports === 'object') module.exports = f(); })(main);\n", "derived"),
        ("var __webpack_modules__ = {};\n", "derived"),
        ("", "code"),
    ] {
        let tree = Tree::of(&[
            ("src/sum.js", &script),
            ("web/all.js", &format!("{prelude}{script}")),
            ("web/all.min.js", ""),
        ]);
        assert_eq!(tree.json(&[])["groups"][0]["category"], category, "{prelude}");
    }
    assert_eq!(category_of(["a.js", "a.bundle.js"], &script), "derived");
}

#[test]
fn a_template_without_code_is_a_page_of_text() {
    let page: String =
        (0..40).map(|n| format!("<p>Step {n}{}</p>\n", " of <b>many</b>".repeat(n % 7))).collect();
    assert_eq!(category_of(["a.erb", "b.erb"], &format!("<%= title %>\n{page}")), "data");
}
