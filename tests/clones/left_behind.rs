//! With `--since`, the copies that a change did not reach, and the patch for them.

use serde_json::json;

use crate::tree::{PARSE, SUM, Tree};

const SINCE: [&str; 2] = ["--since", "HEAD"];

fn fixed(text: &str) -> String {
    text.replace("sum > limit", "sum >= limit")
}

fn committed(files: &[(&str, &str)]) -> Tree {
    let tree = Tree::of(files);
    for command in ["init -q", "add -A", "commit -q -m First"] {
        tree.git("", command);
    }
    tree
}

#[test]
fn every_report_notes_the_copy_and_the_check_still_passes() {
    let tree = committed(&[("a.c", SUM), ("b.c", &format!("{PARSE}{}", SUM.replace("sum", "mass")))]);
    assert_eq!(tree.json(&SINCE)["left_behind"], json!([]));
    tree.write("a.c", format!("// One more line.\n{}", fixed(SUM)));
    let note = json!({ "path": "b.c", "line": 16, "changed": { "path": "a.c", "line": 6 } });
    assert_eq!(tree.json(&SINCE)["left_behind"], json!([note]));
    for format in ["text", "html"] {
        assert!(tree.printed(format, &SINCE).contains("b.c:16: left behind: its copy at a.c:6"), "{format}");
    }
    assert!(tree.printed("sarif", &SINCE).contains(r#""ruleId":"copy-left-behind""#));
    assert_eq!(tree.status(&["--check", "--since", "HEAD"]), 0);
    tree.assert_refuses(&["--format", "patch"], "needs --since");
}

#[test]
fn git_applies_the_patch_from_any_folder_and_each_file_keeps_its_format() {
    let forms: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.replace("sum", "mass").replace("    ", "\t").trim_end().into(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| [b"/* caf\xe9 cr\xe8me */\n", text.as_bytes()].concat(),
    ];
    let tree = Tree::of(&[("src/a.c", SUM)]);
    for (index, form) in forms.iter().enumerate() {
        tree.write(&format!("src/copy {index}.c"), form(SUM));
    }
    for command in ["init -q", "add -A", "commit -q -m First"] {
        tree.git("", command);
    }
    tree.write("src/a.c", fixed(SUM));
    tree.write(".patch", tree.run_in("src", &["--since", "HEAD", "--format", "patch"]).stdout);
    tree.git("src", "apply ../.patch");
    for (index, form) in forms.iter().enumerate() {
        assert_eq!(
            std::fs::read(tree.path().join(format!("src/copy {index}.c"))).unwrap(),
            form(&fixed(SUM))
        );
    }
    assert_eq!(tree.json(&SINCE)["left_behind"], json!([]));
}

#[test]
fn a_copy_that_differs_there_is_named_and_not_patched() {
    let tree = committed(&[("a.c", SUM), ("b.c", &SUM.replace("> limit", "> limit + 1"))]);
    tree.write("a.c", fixed(SUM));
    let output = tree.run(&["--since", "HEAD", "--format", "patch"]);
    assert!(
        output.stdout.is_empty() && String::from_utf8_lossy(&output.stderr).contains("b.c:5"),
        "{output:?}"
    );
}

#[test]
fn what_does_not_look_like_a_fix_gets_no_note() {
    let notes = |files: &[(&str, &str)], edited: String| {
        let tree = committed(files);
        tree.write("a.c", edited);
        tree.json(&SINCE)["left_behind"].as_array().unwrap().len()
    };
    let pair = [("a.c", SUM), ("b.c", SUM)];
    assert_eq!(notes(&pair, fixed(SUM)), 1);
    assert_eq!(notes(&pair, SUM.replace("break;", "break; // enough")), 0, "a comment");
    assert_eq!(
        notes(&pair, format!("{SUM}\nint more(void)\n{{\n    return 1;\n}}\n")),
        0,
        "the next function"
    );
    assert_eq!(notes(&[("a.c", SUM), ("tests/b.c", SUM)], fixed(SUM)), 0, "a test");
    assert_eq!(notes(&[("a.c", SUM), ("b.c", &fixed(SUM))], fixed(SUM)), 0, "the copy had the fix first");
}
