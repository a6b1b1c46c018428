//! The formats of a report.

use serde_json::{Value, json};

use crate::tree::{SUM, Tree, sum_with_a_slip};

fn with_a_slip() -> Tree {
    Tree::of(&[("a.c", SUM), ("b c.c", &sum_with_a_slip()), ("data.bin", "\0\0\u{1}")])
}

/// Whether `now` has all that `then` had, though its objects may have gained fields.
fn keeps(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            then.iter().all(|(key, then)| now.get(key).is_some_and(|now| keeps(now, then)))
        }
        (Value::Array(now), Value::Array(then)) => {
            now.len() == then.len() && now.iter().zip(then).all(|(now, then)| keeps(now, then))
        }
        _ => now == then,
    }
}

#[test]
fn json_keeps_to_version_1() {
    let report = with_a_slip().json(&[]);
    for fixture in [include_str!("fixtures/report-v1.json"), include_str!("fixtures/report-v1-full.json")] {
        assert!(keeps(&report, &serde_json::from_str(fixture).unwrap()), "{report:#}");
    }
}

fn sarif_run(tree: &Tree) -> Value {
    let mut log: Value = serde_json::from_str(&tree.printed("sarif", &[])).unwrap();
    assert_eq!(log["version"], "2.1.0");
    log["runs"][0].take()
}

#[test]
fn sarif_has_a_result_for_the_group_and_for_the_slip_with_the_fields_that_github_requires() {
    let run = sarif_run(&with_a_slip());
    let place = |uri, start, end, end_column| {
        let region = json!({ "startLine": start, "startColumn": 1, "endLine": end, "endColumn": end_column });
        json!({ "artifactLocation": { "uri": uri }, "region": region })
    };
    let [group, slip] = &run["results"].as_array().unwrap()[..] else { panic!("{run:#}") };
    assert_eq!(group["locations"][0]["physicalLocation"], place("a.c", 1, 13, 2));
    assert_eq!(group["relatedLocations"][0]["physicalLocation"], place("b%20c.c", 1, 13, 2));
    assert_eq!(slip["locations"][0]["physicalLocation"], place("b%20c.c", 12, 12, 16));
    assert_eq!(slip["relatedLocations"][0]["physicalLocation"], place("a.c", 12, 12, 16));
    for (result, rule) in [group, slip].into_iter().zip(run["tool"]["driver"]["rules"].as_array().unwrap()) {
        assert_eq!(result["ruleId"], rule["id"]);
        assert!(result["message"]["text"].as_str().unwrap().contains("](1)"));
        let fingerprints = result["partialFingerprints"].as_object().unwrap();
        assert_eq!(Vec::from_iter(fingerprints.keys()), ["firstLinesHash/v1"]);
        assert!(
            ["shortDescription", "fullDescription", "help"]
                .iter()
                .all(|field| rule[field]["text"].is_string())
        );
    }
    assert_eq!(run["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"], "Skipped: binary");
}

#[test]
fn sarif_of_a_thousand_copies_links_as_many_as_github_keeps() {
    let run = sarif_run(&Tree::of(&[("[id].c", &SUM.repeat(1002))]));
    let result = &run["results"][0];
    let (message, related) = (result["message"]["text"].as_str().unwrap(), &result["relatedLocations"]);
    assert_eq!(related.as_array().unwrap().len(), 99);
    assert!(related.as_array().unwrap().iter().all(|place| message.contains(&format!("]({})", place["id"]))));
    assert!(message.contains(r"[\[id\].c:14-26](1)") && message.ends_with("and 902 more."), "{message}");
}

#[cfg(unix)]
#[test]
fn no_report_passes_on_a_control_character() {
    let code = SUM.replace("{\n    int", "{ /* \x1b[2J \u{9b} */\n    int");
    let tree = Tree::of(&[("a\x1b]0;x\x07\u{9b}.c", &code), ("b.c", &code)]);
    for format in ["text", "json", "sarif"] {
        let report = tree.printed(format, &[]);
        assert!(
            report.contains("b.c") && !report.contains(|c: char| c.is_control() && c != '\n'),
            "{report:?}"
        );
    }
}

#[cfg(unix)]
#[test]
fn html_shows_the_pair_side_by_side_and_its_code_as_text() {
    let with_tags = |code: &str| code.replace("\"weight\"", "\"</td><script>x&lt;\x1b</script>\"");
    let tree = Tree::of(&[("<img>.c", &with_tags(SUM)), ("b.c", &with_tags(&sum_with_a_slip()))]);
    let mut page = Vec::new();
    tree.report().write(undula::clones::Format::Html, &mut page).unwrap();
    let page = String::from_utf8(page).unwrap();
    assert!(
        ["<script", "<img", "\x1b", "src=", "http:", "https:"].iter().all(|markup| !page.contains(markup))
    );
    assert!(page.contains("&lt;/td&gt;&lt;script&gt;x&amp;lt;") && page.contains("&lt;img&gt;.c:1-13"));
    let row = page.lines().find(|row| row.contains("<td class=\"slip\">")).unwrap();
    assert_eq!(row.matches("<td class=\"n\">12</td>").count(), 2, "{row}");
    assert!(page.contains("int <u>sum</u>") && page.contains("int <u>mass</u>"));
}
