//! Fixing every copy: the list, and giving an edit across.

use std::fs;

use super::focus::FUNCTION;
use super::*;

fn renamed(text: &str, name: &str) -> String {
    text.replace("sum", name)
}

fn fixed(text: &str) -> String {
    text.replace("sum % 4", "sum % 48")
}

/// `a.c` is open and has the fix, unsaved. `d.c` has other code on that line.
fn project() -> (tempfile::TempDir, Bench) {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join(".jj")).unwrap();
    let files = [
        ("a.c", format!("{FUNCTION}\n{}", renamed(FUNCTION, "twin"))),
        ("b.c", renamed(FUNCTION, "mass").replace('\n', "\r\n")),
        ("c.c", renamed(FUNCTION, "load")),
        ("d.c", renamed(FUNCTION, "bulk").replace("% 4", "% 4 + 1")),
    ];
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let mut bench = Bench::empty("", None, 140, 30);
    bench.editor.shared.workspace.current_folder = folder.path().into();
    let line = FUNCTION.lines().position(|line| line.contains("% 4")).unwrap();
    let column = FUNCTION.lines().nth(line).unwrap().find("% 4").unwrap() + 3;
    bench
        .open(&folder.path().join("a.c"))
        .press(&"<Down>".repeat(line))
        .press(&"<Right>".repeat(column))
        .press("8");
    (folder, bench)
}

#[test]
fn enter_edits_the_copies_that_are_not_left_out_and_one_undo_takes_that_back() {
    let (folder, mut bench) = project();
    let [a, b, c] = ["a.c", "b.c", "c.c"].map(|name| folder.path().join(name));
    let only_own = bench.text_of(&a);
    bench.press("<Alt+Shift+E>").expect("4 copies for the edit since the last save").expect("mass % 48");
    bench.expect("its lines differ there").press("<Down><Down><Ctrl+K>").expect("edit 2 copies");
    bench.press("<Enter>").expect("Edited 2 copies in 2 files").press("<Esc>");
    assert_eq!(bench.text_of(&a), format!("{}\n{}", fixed(FUNCTION), renamed(&fixed(FUNCTION), "twin")));
    assert_eq!(bench.text_of(&b), renamed(&fixed(FUNCTION), "mass").replace('\n', "\r\n"));
    assert!(bench.workspace().document_at(&c).is_none() && !fs::read_to_string(&b).unwrap().contains("48"));

    bench.press("<Ctrl+Z>");
    assert_eq!([bench.text_of(&a), bench.text_of(&b)], [only_own, fs::read_to_string(&b).unwrap()]);
    assert!(!bench.press("<Ctrl+Z>").text_of(&a).contains("48"));
}

#[test]
fn a_copy_that_differs_opens_side_by_side_and_the_list_follows_what_is_done_there() {
    let (folder, mut bench) = project();
    bench.press("<Alt+Shift+E><Enter>").expect("1 copy for").press("<Enter>").expect("needs a look");
    bench.press("<F5><Esc>").expect("has it already");
    assert_eq!(bench.text_of(&folder.path().join("d.c")), renamed(&fixed(FUNCTION), "bulk"));
}

#[test]
fn a_number_that_was_changed_before_the_pair_opened_is_a_difference() {
    let (folder, mut bench) = project();
    bench.press("<Alt+Shift+E><Down><Alt+V><F5>").expect("Copied 1 line");
    assert_eq!(
        bench.text_of(&folder.path().join("b.c")),
        renamed(&fixed(FUNCTION), "mass").replace('\n', "\r\n")
    );
}

#[test]
fn a_line_without_a_change_says_so_and_a_group_lists_its_copies() {
    let (_folder, mut bench) = project();
    bench.press("<Ctrl+Home><Alt+Shift+E>").expect("This line has not changed");
    bench
        .press("<Alt+Q><Alt+Shift+E>")
        .expect("5 copies for this group")
        .press("<End><Enter>")
        .expect("alike");
}
