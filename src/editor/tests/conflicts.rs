//! Merge conflicts.

use super::*;
use crate::screen::Attributes;

const PLAIN: &str = "<<<<<<< HEAD\nour word\n=======\ntheir word\n>>>>>>> topic\n";

fn bench(text: &str) -> Bench {
    // Marked text has no room for a `|` of its own.
    let mut bench = Bench::new("a.txt", "", 100, 20);
    bench.give(Input::Paste(text.into()));
    bench.press("<Ctrl+Home>");
    bench
}

#[test]
fn either_side_or_both_are_kept_with_or_without_a_base() {
    let with_base =
        PLAIN.replace("=======", "||||||| base\n<<<<<<<<< inner\n=========\n>>>>>>>>> inner\n=======");
    for conflict in [PLAIN, &with_base, PLAIN.trim_end()] {
        for (key, kept) in [("1", "our word\n"), ("2", "their word\n"), ("3", "our word\ntheir word\n")] {
            let mut bench = bench(&format!("a\n{conflict}"));
            bench.press(&format!("<F7><Alt+{key}>")).expect("No conflict is left");
            assert_eq!(bench.text().to_string(), format!("a\n{kept}"));
        }
    }
    check(&format!("|{}", PLAIN.replace('\n', "\r\n")), "<Alt+2>", "|their word\r\n");
}

#[test]
fn they_are_stepped_through_and_a_selection_resolves_all_that_it_touches() {
    let mut bench = bench(&format!("a\n{PLAIN}b\n{PLAIN}c\n{PLAIN}"));
    bench.press("<F7><F7>").expect("Conflict 2 of 3").press("<Alt+1>").expect("2 conflicts left");
    bench.press("<Shift+F7>").expect("Conflict 1 of 2").press("<Ctrl+A><Alt+2>");
    assert_eq!(bench.text().to_string(), "a\ntheir word\nb\nour word\nc\ntheir word\n");
}

#[test]
fn only_true_markers_are_marked_and_a_doubtful_conflict_is_left_alone() {
    let bench_of_title = bench(&format!("a\nHeading\n=======\n{PLAIN}"));
    let is_marked = |row| bench_of_title.frame.style(5, row).attributes.contains(Attributes::REVERSE);
    assert_eq!((2..8).map(is_marked).collect::<Vec<_>>(), [false, true, false, true, false, true]);
    let doubtful = PLAIN.replace("our word", "Heading\n=======");
    assert_eq!(bench(&doubtful).press("<Alt+1>").expect("by hand").text().to_string(), doubtful);
}

#[test]
fn the_sides_are_compared_and_closed_again() {
    let mut bench = bench(PLAIN);
    bench.press("<Alt+4>").expect("HEAD ours").expect("topic theirs").expect_no("<<<");
    assert!(bench.rows().iter().any(|row| row.contains("our word") && row.contains("their word")));
    assert_eq!(bench.press("<Esc>").workspace().document_ids().len(), 1);
}

#[test]
fn opening_and_saving_say_how_many_there_are() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.txt");
    std::fs::write(&file, PLAIN.repeat(3)).unwrap();
    let mut bench = Bench::empty("", Some(&folder.path().join("journals")), 100, 20);
    bench
        .open(&file)
        .expect("3 conflicts; F7")
        .press("<Alt+1><Ctrl+S>")
        .expect("Saved, with 2 conflicts left");
}
