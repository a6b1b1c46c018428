//! Searching and replacing across a project, and saving what that changed.

use std::fs;

use super::*;

const FILES: [(&str, &[u8]); 5] = [
    ("a.txt", b"one old\nold two\n"),
    ("b.txt", b"caf\xe9 old\r\n"),
    ("binary", b"\0\0old\0"),
    (".gitignore", b"ignored.txt\n"),
    ("ignored.txt", b"old\n"),
];

fn project() -> (tempfile::TempDir, Bench) {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join(".git")).unwrap();
    for (name, bytes) in FILES {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let mut bench = Bench::empty("", None, 120, 24);
    bench.editor.shared.workspace.current_folder = folder.path().into();
    bench.open(&folder.path().join("a.txt"));
    (folder, bench)
}

#[test]
fn the_list_has_unsaved_text_and_leads_to_a_match() {
    let (_folder, mut bench) = project();
    bench.press("old <Ctrl+T>old").expect("4 matches in 2 files").expect_no("ignored").expect_no("binary");
    assert_eq!(bench.press("<Ctrl+End><Enter>").marked(), "café ^old|\r\n");
    bench.press("<Ctrl+T>").expect("4 matches in 2 files").press("<Alt+R>(").expect("Bad regex");
}

#[test]
fn a_replace_is_previewed_writes_nothing_until_saved_and_keeps_each_format() {
    let (folder, mut bench) = project();
    let on_disk = |name: &str| fs::read(folder.path().join(name)).unwrap();
    bench.press("<Ctrl+T>old<Tab>new").expect("one old→new").press("<Ctrl+K><Enter>y");
    bench.expect("Replaced 2 matches in 2 files");
    assert!(FILES.iter().all(|(name, bytes)| on_disk(name) == *bytes));
    bench.press("<Alt+Shift+S>").expect("Saved 2 files");
    assert_eq!([on_disk("a.txt"), on_disk("b.txt")], [&b"one old\nnew two\n"[..], b"caf\xe9 new\r\n"]);

    bench.press("<Ctrl+Z><Ctrl+Q>").expect("2 buffers have unsaved changes").press("y");
    assert!(bench.editor.has_quit() && FILES.iter().all(|(name, bytes)| on_disk(name) == *bytes));
}

#[test]
fn a_file_that_changed_after_the_search_is_left_alone() {
    let (folder, mut bench) = project();
    bench.press("<Ctrl+T>old<Tab>new<Enter>");
    fs::write(folder.path().join("b.txt"), "something else, old\n").unwrap();
    bench.press("y").expect("Left alone");
    assert_eq!(bench.text_of(&folder.path().join("b.txt")), "something else, old\n");
}

#[test]
fn a_match_of_several_lines_shows_its_line_breaks_as_the_prompt_does() {
    let (_folder, mut bench) = project();
    bench.press(r"<Ctrl+T><Alt+R>caf. old\n").expect("café old↵").expect_no("^M");
}
