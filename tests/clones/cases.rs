//! Inputs on which other finders go wrong.

use undula::clones::Format;

use crate::tree::{NONE, PARSE, SUM, Tree};

#[test]
fn shared_imports_and_licences_are_not_duplicates() {
    let licence =
        "Permission is granted, free of charge, to any person (or firm) to use, copy and sell this. "
            .repeat(9);
    for (extension, import, comment) in [
        ("c", "#include <sys/part_@.h>", "//"),
        ("py", "from package.part_@ import one, two", "#"),
        ("java", "import org.example.part_@.Thing;", "//"),
        ("ts", "import { one, two } from './part_@';", "//"),
        ("rs", "use crate::part_@::{One, Two};", "//"),
        ("go", "import p@ \"example.org/part_@\"", "//"),
        ("cs", "using System.Example.Part@;", "//"),
        ("hs", "import Data.Example.Part@ (one, two)", "--"),
    ] {
        let imports: String = (0..14).map(|n| import.replace('@', &n.to_string()) + "\n").collect();
        let head = format!("{comment} {licence}\n{imports}");
        let tree = Tree::of(&[
            (&format!("a.{extension}"), &format!("{head}x = 1")),
            (&format!("b.{extension}"), &format!("{head}f()")),
        ]);
        assert_eq!(tree.groups(), NONE, "{extension}");
    }
}

#[test]
fn one_function_in_three_files_is_one_group() {
    let tree = Tree::of(&[
        ("a.c", SUM),
        ("b.c", &format!("{PARSE}{SUM}int x;\n")),
        ("c.c", &format!("{SUM}int x;\n")),
    ]);
    assert_eq!(tree.groups(), ["exact a.c:1-13 b.c:12-24 c.c:1-13"]);
}

#[test]
fn a_thousand_copies_are_one_group_in_one_file_or_many() {
    let copy = |n: usize| SUM.replace("total", &format!("total{n}"));
    let (one, many) = (Tree::of(&[("a.c", &(0..1000).map(copy).collect::<String>())]), Tree::of(&[]));
    (0..1000).for_each(|n| many.write(&format!("{n}.c"), copy(n)));
    for report in [one.report(), many.report()] {
        assert_eq!(report.groups().iter().map(|group| group.copies().len()).collect::<Vec<_>>(), [1000]);
        assert!(
            report.groups()[0]
                .copies()
                .iter()
                .all(|copy| (copy.start_line() % 13, copy.end_line() % 13) == (1, 0))
        );
    }
}

#[test]
fn tables_do_not_match_themselves() {
    let mut random = fastrand::Rng::with_seed(1);
    let zeros = format!("int zeros[][4] = {{\n{}}};\n", "{0, 0, 0, 0},\n".repeat(2000));
    let hex: String = (0..60_000)
        .map(|n| format!("0x{:02x},{}", random.u8(..), if n % 12 == 0 { '\n' } else { ' ' }))
        .collect();
    let names: String =
        (0..2000).map(|n| format!("{{ ID_{n}, \"name {n}\", &handlers[{}], FLAG }},\n", n % 7)).collect();
    let calls: String = (0..4000).map(|_| format!("write(port, {});\n", random.u8(..2))).collect();
    let tree = Tree::of(&[
        ("a.c", &zeros),
        ("b.c", &format!("char hex[] = {{{hex}}};")),
        ("c.c", &names),
        ("d.c", &calls),
    ]);
    assert_eq!(tree.groups(), NONE);
}

#[test]
fn odd_bytes_and_encodings_do_not_stop_the_search() {
    let tree = Tree::of(&[("a.c", &format!("§ \u{1} 😀\n{SUM}"))]);
    tree.write("b.c", [b"/* caf\xe9 */\n", SUM.as_bytes()].concat());
    tree.write(
        "c.c",
        format!("\u{FEFF}\n{SUM}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    assert_eq!(tree.groups(), ["exact a.c:2-14 b.c:2-14 c.c:2-14"]);
}

#[test]
fn a_copy_from_source_to_header_is_found_whatever_its_layout() {
    let tree =
        Tree::of(&[("a.c", SUM), ("a.h", &SUM.replace(")\n{", ") { // weighs").replace("    ", "\t"))]);
    assert_eq!(tree.groups(), ["exact a.c:1-13 a.h:1-12"]);
}

#[test]
fn a_changed_line_is_bridged_but_a_huge_one_is_not() {
    let edited = SUM.replace("    while", "    check(&lock, 1);\n    while");
    assert_eq!(Tree::of(&[("a.c", SUM), ("b.c", &edited)]).groups(), ["near a.c:1-13 b.c:1-14"]);
    let long_line = format!("int big[] = {{{}}};\n", (0..1500).map(|n| format!("{n},")).collect::<String>());
    let tree = Tree::of(&[("a.c", &format!("{SUM}{long_line}{PARSE}")), ("b.c", &format!("{SUM}{PARSE}"))]);
    assert_eq!(tree.groups(), ["exact a.c:1-13 b.c:1-13", "exact a.c:15-25 b.c:14-24"]);
}

#[test]
fn line_numbers_agree_with_the_code_shown() {
    let mid_line = format!("/* one\ntwo */\nchar *s = \"a\\\nb\"; {SUM}").replace('\n', "\r\n");
    let tree = Tree::of(&[("a.c", &mid_line), ("b.c", SUM)]);
    assert_eq!(tree.groups(), ["exact a.c:4-16 b.c:1-13"]);
    let mut text = Vec::new();
    tree.report().write(Format::Text, &mut text).unwrap();
    assert!(
        String::from_utf8(text)
            .unwrap()
            .contains(" 4 | b\"; static int total(struct list *items, int limit)\n       5 | {\n")
    );
}

#[test]
fn the_same_file_in_two_folders_is_wholly_alike() {
    let file = format!("{SUM}{PARSE}");
    let tree = Tree::of(&[("one/a.c", &file), ("two/a.c", &file)]);
    assert_eq!(tree.groups(), ["exact one/a.c:1-24 two/a.c:1-24"]);
    assert_eq!(tree.report().groups()[0].copies()[1].similarity(), 100);
}

#[test]
fn groups_rank_by_what_merging_saves() {
    let tree = Tree::of(&[("a.c", SUM), ("b.c", SUM), ("c.c", PARSE), ("d.c", PARSE), ("e.c", PARSE)]);
    let report = tree.report();
    let [most, least] = report.groups() else { panic!("{:?}", tree.groups()) };
    assert_eq!((most.saves(), least.saves()), (2 * most.tokens(), least.tokens()));
}

#[test]
fn marked_code_is_left_out_and_nothing_is_joined_across_it() {
    for (start, end) in [
        ("undula:ignore-start", "undula:ignore-end"),
        ("jscpd:ignore-start", "jscpd:ignore-end"),
        ("CPD-OFF", "CPD-ON"),
    ] {
        let tree = Tree::of(&[
            ("a.c", &format!("// {start}\n{SUM}/* {end} */\n{PARSE}")),
            ("b.c", &format!("{SUM}{PARSE}")),
        ]);
        assert_eq!(tree.groups(), ["exact a.c:16-26 b.c:14-24"]);
    }
}

#[test]
fn copies_whose_lines_resemble_each_other_are_not_matched_a_line_off() {
    let function = "\
void blend(struct image *out, int count)
{
    struct pixel *a = sample(&source, 1024).rows(count).first();
    struct pixel *b = sample(&source, 1024).rows(count).first();
    for (int i = 0; i < count; i++) {
        int fast = a[i].wide().mix(b[i].wide());
        int slow = a[i].thin().mix(b[i].thin());
        check(out, fast, slow);
    }
}
";
    let tree = Tree::of(&[("a.c", function), ("b.c", function), ("c.c", function), ("d.c", function)]);
    assert_eq!(tree.groups(), ["exact a.c:1-10 b.c:1-10 c.c:1-10 d.c:1-10"]);
}

#[test]
fn an_edited_copy_of_code_that_is_in_a_longer_group_is_reported_too() {
    let edited =
        |text: &str| text.replace("            break;\n", "            break;\n        note(i, \"on\");\n");
    // Too often broken to share a seed with the edited copy, but still a part of the long one.
    let changes = [
        ("= 0;\n    for", "= -1;\n    for"),
        ("count; i++", "count(); i++"),
        ("all[i]", "all[~i]"),
        ("% 4", "% -4"),
        ("sum);", "&sum);"),
    ];
    let drifted = changes.iter().fold(format!("{PARSE}{SUM}"), |text, (old, new)| text.replace(old, new));
    for (first, second) in [("a.c", "b.c"), ("b.c", "a.c")] {
        let tree = Tree::of(&[(first, &format!("{PARSE}{SUM}")), (second, &drifted), ("c.c", &edited(SUM))]);
        assert!(tree.groups().iter().any(|group| group.contains("c.c:1-14")), "{:?}", tree.groups());
    }
}

#[test]
fn a_copy_that_falls_short_ends_with_its_function_as_the_others_do() {
    let short = SUM.replace("    return sum;\n", "    while (busy()) {}\n");
    let tree = Tree::of(&[("a.c", SUM), ("b.c", SUM), ("c.c", &short)]);
    assert_eq!(tree.groups(), ["near a.c:1-13 b.c:1-13 c.c:1-13"]);
}
