//! Two versions side by side: nothing that differs is hidden.

use std::fs;

use fastrand::Rng;

use super::browser::compare;
use super::focus::{FUNCTION, Project};
use super::*;
use crate::screen::Attributes;

fn filler(lines: usize) -> String {
    (1..=lines).map(|n| format!("const char *unrelated_{n} = \"{n}\";\n")).collect()
}

/// The text of the cells in reverse video, between the heading and the hints.
fn marked_text(bench: &Bench) -> String {
    let cells =
        (2..bench.frame.rows() - 2).flat_map(|row| (0..bench.frame.cols()).map(move |col| (col, row)));
    let marked =
        cells.filter(|&(col, row)| bench.frame.style(col, row).attributes.contains(Attributes::REVERSE));
    marked.map(|(col, row)| bench.frame.grapheme(col, row).to_string()).collect()
}

#[test]
fn a_change_beyond_the_edge_is_marked_and_going_to_it_shows_its_first_word() {
    let line = "word ".repeat(40);
    let mut bench = compare("", &format!("a\n{line}old end\n"), &format!("a\n{line}new end\n"), 110, 20);
    assert_eq!(marked_text(bench.expect("old end").expect("new")), "!old!new");
    // The signs are in reverse video too, since this is the current difference.
    assert_eq!(marked_text(bench.press("<Home>").expect_no("old end")), "!>!>");
    bench.press("<Up><F7>").expect("old end").expect("new");
    bench.press("<Alt+W>").expect("old end").expect("new end").expect("2 ! word word");
}

#[test]
fn spaces_and_line_endings_that_differ_can_be_seen_and_ignored() {
    let mut bench = compare("", "a \nb\r\nc\n", "a\nb\nc", 110, 20);
    bench.expect("b CRLF").expect("b LF").expect("c no newline");
    assert!(marked_text(&bench).starts_with(". ."));
    let mut bench = compare("", "a  b\n\tc\n", "a b\nc \n", 110, 20);
    bench.expect("difference 1 of 1").press("<Alt+Space>").expect("the same but for spacing");
    bench.press("<Alt+Space>").expect("difference 1 of 1");
}

#[test]
fn moved_code_shows_its_edit_and_a_key_goes_to_its_other_end() {
    let edited = FUNCTION.replace("% 4", "% 44");
    let mut bench = compare("a.c", &(FUNCTION.to_owned() + &filler(40)), &(filler(40) + &edited), 130, 40);
    bench
        .expect("Moved to line 41")
        .expect("10 »")
        .press("<Alt+0>")
        .expect("Moved from line 1")
        .expect("41:1");
    assert!(marked_text(&bench).contains("44"));
    bench.press(&"<Down>".repeat(9)).press("<Alt+0>").expect("10:");
}

#[test]
fn a_changed_number_is_a_difference_in_code_opened_from_the_plot() {
    let edited = FUNCTION.replace("% 4", "% 44");
    let mut versions = compare("a.c", &(FUNCTION.to_owned() + &filler(4)), &(filler(4) + &edited), 130, 30);
    let mut itself = Bench::new("a.c", &(FUNCTION.to_owned() + &edited), 130, 30);
    for bench in [&mut versions, &mut itself] {
        bench.press("<F4><Tab><Enter>").expect("1 difference").expect_no("100%");
    }
}

#[test]
fn there_are_no_differences_only_between_equal_bytes_and_giving_them_all_makes_the_files_equal() {
    const PIECES: [&[u8]; 14] = [
        b"a\n",
        b"b\n",
        b"a\r\n",
        b"\n",
        b" a\n",
        b"a \n",
        b"\t",
        b"x = 3;\n",
        b"x = 33;\n",
        b"/* c */\n",
        b"caf\xc3\xa9\n",
        b"int moved_elsewhere(void);\nint along_with_this_one(void);\n",
        b"\0\n",
        b"last",
    ];
    let project = Project::new();
    let paths = ["a.c", "b.c"].map(|name| project.path(name));
    for seed in 0..crate::text::tests::rounds(150) {
        let mut random = Rng::with_seed(seed);
        let old: Vec<_> = (0..random.usize(..14)).map(|_| PIECES[random.usize(..PIECES.len())]).collect();
        let mut new = old.clone();
        for _ in 0..random.usize(..4) {
            let at = random.usize(..=new.len());
            new.splice(
                at..new.len().min(at + random.usize(..2)),
                random.bool().then(|| PIECES[random.usize(..PIECES.len())]),
            );
        }
        let mark: &[u8] = if seed % 5 == 0 { b"\xef\xbb\xbf" } else { b"" };
        let contents = [old.concat(), [mark, &new.concat()].concat()];
        fs::write(&paths[0], &contents[0]).unwrap();
        fs::write(&paths[1], &contents[1]).unwrap();

        let mut bench = project.bench();
        bench.editor.compare_files(paths.clone().map(Comparand::File), false);
        assert_eq!(bench.start().shows("no differences"), contents[0] == contents[1], "seed {seed}");
        for _ in 0..20 {
            if !bench.shows("no differences") {
                bench.press("<Ctrl+End><Shift+F7><Shift+F5>");
            }
        }
        bench.expect("no differences").press("<Ctrl+S>");
        assert_eq!(fs::read(&paths[1]).unwrap(), contents[0], "seed {seed}");
    }
}

#[test]
fn esc_gives_up_an_alignment_without_waiting_for_it() {
    let project = Project::new();
    let mut bench = project.bench();
    bench.editor.shared.agenda.workers.instant_bytes = None;
    bench.editor.compare_files(["a.c", "b.c"].map(|name| Comparand::File(project.path(name))), false);
    bench.editor.start();
    assert!(bench.is_waiting());
    bench.editor.handle(Event::Input(Input::Key(Key::plain(KeyCode::Esc))));
    assert!(!bench.is_waiting() && bench.job_count() == 1 && bench.editor.stack.shows_panes());
}

#[test]
fn an_edit_too_large_to_align_at_once_is_aligned_before_a_difference_is_given() {
    let mut bench = compare("syntax=false", &filler(3000), &filler(3000), 110, 20);
    bench.holds_jobs = true;
    bench.press("<Ctrl+A>").give(Input::Paste(filler(3000).replace("unrelated_7 ", "seven ")));
    bench
        .expect(" ? ")
        .press("<Ctrl+Home><F7>")
        .expect("difference 1 of 1")
        .press("<Shift+F5>")
        .expect("no differences");
}
