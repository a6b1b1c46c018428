//! `undula --dups` with its output piped: formats, exit statuses and baselines.

use serde_json::{Value, json};

use crate::tree::{PARSE, SUM, Tree};

fn status(tree: &Tree, arguments: &[&str]) -> i32 {
    tree.run(arguments).status.code().unwrap()
}

fn parsed(tree: &Tree, format: &str) -> Value {
    serde_json::from_slice(&tree.run(&["--format", format]).stdout).unwrap()
}

fn with_a_slip() -> Tree {
    let copy = SUM.replace("sum", "mass").replace("return mass", "return sum");
    Tree::of(&[("a.c", SUM), ("b c.c", &copy), ("data.bin", "\0\0\u{1}")])
}

#[test]
fn json_keeps_to_version_1() {
    let expected: Value = serde_json::from_str(include_str!("fixtures/report-v1.json")).unwrap();
    assert_eq!(parsed(&with_a_slip(), "json"), expected);
}

#[test]
fn sarif_has_a_result_for_the_group_and_for_the_slip() {
    let log = parsed(&with_a_slip(), "sarif");
    let (run, place) = (
        &log["runs"][0],
        |uri, start, end| json!({ "artifactLocation": { "uri": uri }, "region": { "startLine": start, "endLine": end } }),
    );
    assert_eq!(log["version"], "2.1.0");
    assert_eq!(run["results"][0]["locations"][0]["physicalLocation"], place("a.c", 1, 13));
    assert_eq!(run["results"][0]["relatedLocations"][0]["physicalLocation"], place("b%20c.c", 1, 13));
    assert_eq!(run["results"][1]["locations"][0]["physicalLocation"], place("b%20c.c", 12, 12));
    assert_eq!(run["results"][1]["ruleId"], run["tool"]["driver"]["rules"][1]["id"]);
    assert_eq!(run["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"], "Skipped: binary");
}

#[cfg(unix)]
#[test]
fn no_report_passes_on_a_control_character() {
    let code = SUM.replace("{\n    int", "{ /* \x1b[2J \u{9b} */\n    int");
    let tree = Tree::of(&[("a\x1b]0;x\x07\u{9b}.c", &code), ("b.c", &code)]);
    for format in ["text", "json", "sarif"] {
        let report = String::from_utf8(tree.run(&["--format", format]).stdout).unwrap();
        assert!(
            report.contains("b.c") && !report.contains(|c: char| c.is_control() && c != '\n'),
            "{report:?}"
        );
    }
}

#[test]
fn the_status_is_1_only_with_check_and_2_on_an_error() {
    let tree = Tree::of(&[("a.c", SUM), ("b.c", SUM), ("future.json", r#"{"version":2}"#)]);
    assert_eq!(
        [&[][..], &["--check"], &["--check", "--min-tokens", "200"]].map(|words| status(&tree, words)),
        [0, 1, 0]
    );
    for (arguments, cause) in [
        (&["missing"][..], "cannot read missing"),
        (&["--min-tokens", "0"], "from 5 to 100000"),
        (&["--include", "a[b"], "a[b"),
        (&["--max-size", "lots"], "such as"),
        (&["--baseline", "a.c"], "not a baseline"),
        (&["--baseline", "future.json"], "version 2"),
        (&["--write-baseline", "missing/b.json"], "cannot write"),
    ] {
        let output = tree.run(arguments);
        assert_eq!(output.status.code(), Some(2), "{arguments:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{output:?}");
    }
}

#[test]
fn a_baseline_lets_old_copies_move_but_admits_no_new_one() {
    let tree = Tree::of(&[("a.c", SUM), ("b.c", SUM), ("c.c", SUM), ("lone.c", PARSE)]);
    let check = || status(&tree, &["--check", "--baseline", "known.json"]);
    assert_eq!(status(&tree, &["--write-baseline", "known.json"]), 0);
    assert_eq!(
        std::fs::read_to_string(tree.path().join("known.json")).unwrap(),
        include_str!("fixtures/baseline-v1.json")
    );
    tree.write("a.c", format!("int added;\n\n\n{SUM}"));
    std::fs::rename(tree.path().join("b.c"), tree.path().join("renamed.c")).unwrap();
    assert_eq!(check(), 0);
    tree.write("c.c", SUM.replace("limit / 2", "limit - 3"));
    assert_eq!(check(), 0, "one line of an old copy was edited");
    for new in [SUM, PARSE, &SUM.replace("sum", "mass").replace("items", "parts")] {
        tree.write("new.c", new);
        assert_eq!(check(), 1, "{new}");
    }
    tree.write("new.c", "");
    tree.write("c.c", "");
    assert_eq!(check(), 0, "a copy was removed");
    let resaved = format!("\u{feff}{}", include_str!("fixtures/baseline-v1.json").replace('\n', "\r\n"));
    for bytes in [resaved.encode_utf16().flat_map(u16::to_le_bytes).collect(), resaved.into_bytes()] {
        tree.write("known.json", bytes);
        assert_eq!(check(), 0, "Windows saved the baseline again");
    }
}
