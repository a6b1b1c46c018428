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
    bench.press("y").expect("Replaced 2 matches in 1 file").expect("b.txt (changed since the search)");
    assert_eq!(bench.workspace().document_at(&folder.path().join("b.txt")), None);
}

#[test]
fn a_match_of_several_lines_shows_its_line_breaks_as_the_prompt_does() {
    let (_folder, mut bench) = project();
    bench.press(r"<Ctrl+T><Alt+R>caf. old\n").expect("café old↵").expect_no("^M");
}

#[test]
fn a_match_that_was_left_out_stays_out_after_a_look_at_another_and_an_edit_above_it() {
    let (folder, mut bench) = project();
    bench
        .press("<Ctrl+T>old<Tab>new<Down><Ctrl+K><Up><Tab><Enter><Home>more <Ctrl+T>")
        .expect("(left out) old two");
    bench.press("<Tab><Enter>y").expect("Replaced 2 matches").expect("(left out) old two");
    assert_eq!(bench.text_of(&folder.path().join("a.txt")), "more one new\nold two\n");
}

#[test]
fn a_whole_file_can_be_left_out_and_one_of_its_matches_put_back() {
    let (folder, mut bench) = project();
    bench.press("<Ctrl+T>old<Tab>new<Alt+K><Enter>").expect("Replace 1 match in 1 file?");
    bench.press("<Esc><Ctrl+K><Enter>y");
    assert_eq!(bench.text_of(&folder.path().join("a.txt")), "one new\nold two\n");
}

#[test]
fn the_search_is_narrowed_by_paths_and_globs_and_names_what_it_skipped() {
    let (folder, mut bench) = project();
    fs::create_dir_all(folder.path().join("src/deep")).unwrap();
    fs::write(folder.path().join("src/deep/c.rs"), "old\n").unwrap();
    bench.press("<Ctrl+T>old<Alt+S>").expect("binary").expect("not text").press("<Esc><Alt+P>");
    for (paths, found) in [
        ("src", "1 match in"),
        ("*.txt", "3 matches"),
        ("./src/deep b.*", "2 matches"),
        ("!a.txt !src", "1 match in"),
    ] {
        bench.press("<Ctrl+A>").press(paths).expect(found);
    }
    bench.press("<Esc><Ctrl+T>").expect("!a.txt !src");
}

#[test]
fn a_replace_keeps_to_the_case_that_was_typed_unless_told_to_ignore_it() {
    let (folder, mut bench) = project();
    fs::write(folder.path().join("b.txt"), "OLD\n").unwrap();
    bench.press("<Ctrl+T>old").expect("3 matches").press("<Tab>").expect("2 matches");
    bench.press("<Alt+C>").expect("3 matches");
    check("|FOO foo", "<Ctrl+R>foo<Enter>bar<Enter>a<Ctrl+Home>", "|FOO bar");
    check("|FOO foo", "<Ctrl+R>foo<Alt+C><Enter>bar<Enter>a<Ctrl+Home>", "|bar bar");
}

#[test]
fn undo_in_a_new_query_is_the_querys_own() {
    let (folder, mut bench) = project();
    bench.press("<Ctrl+T>old<Tab>new<Enter>y<Alt+Shift+S><Esc><Ctrl+T>tw<Ctrl+Z>").expect_no("Undid");
    assert_eq!(bench.text_of(&folder.path().join("a.txt")), "one new\nnew two\n");
}

#[test]
fn a_search_that_is_stopped_says_so_and_replaces_nothing() {
    let (_folder, mut bench) = project();
    bench.holds_jobs = true;
    bench.press("<Ctrl+T>old<Tab>new");
    for key in [KeyCode::Enter, KeyCode::Esc] {
        bench.editor.handle(Event::Input(Input::Key(Key::plain(key))));
    }
    bench.end_all_jobs().expect("Stopped after").press("<Enter>").expect("not whole");
}

#[test]
fn save_all_saves_what_it_can_and_names_the_rest() {
    let (folder, mut bench) = project();
    let path = |name: &str| folder.path().join(name);
    fs::hard_link(path("b.txt"), path("c.txt")).unwrap();
    fs::write(path("d.txt"), "old\n").unwrap();
    let mut read_only = path("a.txt").metadata().unwrap().permissions();
    read_only.set_readonly(true);
    fs::set_permissions(path("a.txt"), read_only).unwrap();
    bench.press("<Ctrl+T>old<Tab>new<Enter>y");
    fs::write(path("d.txt"), "theirs\n").unwrap();
    bench
        .press("<Ctrl+Q>y")
        .expect("Saved 2 files; 2 not saved")
        .expect("read-only")
        .expect("changed on disk");
    assert_eq!(fs::read(path("c.txt")).unwrap(), b"caf\xe9 new\r\n");

    bench.press("d.txt<Enter>o").expect("Saved 3 files; 1 not saved");
    assert!(!bench.editor.has_quit() && fs::read(path("d.txt")).unwrap() == b"new\n");
}

#[test]
fn edits_that_wait_for_a_file_are_offered_before_a_replace_reaches_it() {
    let project = super::focus::Project::new();
    project.crash_after_typing("a.c", "// mine\n");
    let mut bench = project.bench();
    bench
        .open(&project.path("x.c"))
        .press("<Ctrl+T>sum<Tab>total<Enter>y")
        .expect("Recover them?")
        .press("<Enter>");
    assert!(bench.text().to_string().starts_with("// mine"));
    assert_eq!(bench.text_of(&project.path("x.c")), "int sum;\n");
}

#[test]
fn recovery_never_takes_the_place_of_what_was_typed_since() {
    let project = super::focus::Project::new();
    project.crash_after_typing("x.c", "old ");
    let mut bench = project.bench();
    bench.open(&project.path("x.c")).press("nnew <Ctrl+P>recover<Enter><Enter><Enter>").expect("[recovered ");
    assert_eq!(bench.text(), "old int sum;\n");
    assert_eq!(bench.text_of(&project.path("x.c")), "new int sum;\n");
}
