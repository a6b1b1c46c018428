//! Work that ends late, and commands by other ways than their keys, act on what the user meant.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::*;
use crate::text::journal::{self, Journal};
use crate::text::{Edit, Format};

pub const FUNCTION: &str = "\
int total(struct list *items, int limit)
{
    int sum = 0;
    for (int i = 0; i < items->count; i++) {
        if (sum > limit)
            break;
        sum += weigh(items->all[i], 2);
    }
    clamp(&sum, limit);
    while (sum % 4 != 0 && !items->packed)
        sum++;
    return sum;
}
";

/// A work tree in which `a.c` and `b.c` are copies, and `x.c` is something else.
pub struct Project {
    folder: TempDir,
}

impl Project {
    pub fn new() -> Self {
        let project = Self { folder: tempfile::tempdir().unwrap() };
        fs::create_dir_all(project.path(".jj")).unwrap();
        fs::write(project.path("a.c"), FUNCTION).unwrap();
        fs::write(project.path("b.c"), FUNCTION).unwrap();
        fs::write(project.path("x.c"), "int sum;\n").unwrap();
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().canonicalize().unwrap().join("tree").join(name)
    }

    pub fn recovery_folder(&self) -> PathBuf {
        self.folder.path().join("recovery")
    }

    pub fn bench(&self) -> Bench {
        let mut bench = Bench::empty("syntax=false", Some(&self.recovery_folder()), 120, 24);
        bench.editor.shared.workspace.current_folder = self.path("");
        bench
    }

    /// Leaves a journal, as a crash would, in which `addition` was typed at the start of the file.
    pub fn crash_after_typing(&self, name: &str, addition: &str) {
        let path = self.path(name);
        let text = ropey::Rope::from(fs::read_to_string(&path).unwrap());
        let mut journal = Journal::start(&self.recovery_folder(), |_| {}).unwrap();
        let mut track = journal.track(Some(&path), &text, Format::default());
        let (edit, result) = Edit::new(&text, [(0..0, addition)]).prepared(text);
        track.record_edit(&edit, &result);
    }

    pub fn has_orphan(&self, path: &Path) -> bool {
        let orphans = journal::survey(&self.recovery_folder()).orphans;
        orphans.iter().any(|orphan| orphan.files.contains(&Some(path.into())))
    }
}

/// In the pair of `a.c` and `b.c`, opened from `x.c`, with a search for copies still running.
fn searching_in_a_pair(project: &Project) -> Bench {
    let mut bench = project.bench();
    bench.open(&project.path("x.c")).press("<Alt+Q><Enter>").expect("Copies 1 and 2");
    bench.holds_jobs = true;
    bench.press("<Down><Down><Alt+C>");
    bench
}

#[test]
fn a_replace_edits_the_file_that_its_prompt_was_opened_on() {
    let project = Project::new();
    let mut bench = searching_in_a_pair(&project);
    bench.press("<Ctrl+R>sum").end_all_jobs().expect("Find to replace").expect_no("Filter");
    bench.press("<Enter>mass<Enter>a").expect("Filter");
    assert_eq!(bench.text_of(&project.path("x.c")), "int sum;\n");
    assert_eq!(bench.text_of(&project.path("a.c")), FUNCTION.replace("sum", "mass"));
}

#[test]
fn a_recovery_that_is_accepted_while_a_search_ends_is_restored() {
    let project = Project::new();
    project.crash_after_typing("b.c", "// mine\n");
    let mut bench = searching_in_a_pair(&project);
    bench.press("<F6>").end_all_jobs().expect("Recover them?").press("<Enter><Esc>");
    assert_eq!(bench.text_of(&project.path("b.c")), format!("// mine\n{FUNCTION}"));
    assert!(!project.has_orphan(&project.path("b.c")));
}

#[test]
fn an_old_journal_stays_if_the_recovered_text_gets_no_new_one() {
    let project = Project::new();
    project.crash_after_typing("b.c", "// mine\n");
    let mut bench = project.bench();
    bench.open(&project.path("b.c")).expect("Recover them?");
    bench.editor.shared.workspace.recovery.end();
    assert!(bench.press("<Enter>").text().to_string().starts_with("// mine"));
    assert!(project.has_orphan(&project.path("b.c")));
}

#[test]
fn the_palette_does_in_a_pair_what_the_keys_do() {
    let project = Project::new();
    fs::write(project.path("b.c"), FUNCTION.replace("= 0;\n", "= 1;\n").replace("return sum", "return 0"))
        .unwrap();
    let screens = [["<F6>", "<F7>"], ["<Ctrl+P>Next pane<Enter>", "<Ctrl+P>Next conflict, change<Enter>"]]
        .map(|ways| {
            let mut bench = project.bench();
            bench.editor.compare_files(["a.c", "b.c"].map(|name| Comparand::File(project.path(name))), false);
            bench.start().press(&ways.concat()).expect("difference 2 of 2");
            (bench.rows(), bench.frame.cursor())
        });
    assert_eq!(screens[0], screens[1]);
}

#[test]
fn the_palette_and_the_help_list_what_applies_in_the_view() {
    let project = Project::new();
    let mut bench = project.bench();
    bench.open(&project.path("x.c")).press("<Ctrl+P>across").expect_no("Give this").press("<Esc><Alt+Q>");
    bench
        .press("<F1>")
        .expect("Open the selected entry")
        .expect("Search again")
        .expect_no("Undo")
        .press("<Esc>");
    bench
        .press("<Ctrl+P>selected entry<Enter><Ctrl+P>across")
        .expect("Give this difference across")
        .press("<Esc><F4>");
    bench.press("<F1>").expect("Zoom in").expect_no("Save as");
}

#[test]
fn a_group_leaves_the_list_when_a_copy_is_deleted_saved_and_closed() {
    let project = Project::new();
    let mut bench = project.bench();
    bench.open(&project.path("x.c")).press("<Alt+Q>").expect("100%");
    bench.press("<Enter><Ctrl+A><Delete><Ctrl+S><Ctrl+W>").expect("Filter").expect_no("100%");
}

#[test]
fn a_message_leaves_no_letter_of_the_status_line() {
    let project = Project::new();
    let mut bench = Bench::empty("", Some(&project.recovery_folder()), 200, 10);
    bench
        .open(&project.path("a.c"))
        .open(&project.path("b.c"))
        .press("<Ctrl+S>")
        .expect("  Saved")
        .expect_no("bSaved");
}

#[test]
fn a_reload_waits_for_an_open_dialog() {
    let project = Project::new();
    let mut bench = project.bench();
    bench.open(&project.path("x.c")).press("<Ctrl+F>sum");
    fs::write(project.path("x.c"), "é").unwrap();
    bench.editor.handle(Event::DiskChanged);
    assert_eq!(bench.pause().marked(), "int ^sum|;\n");
    assert_eq!(bench.press("<Esc>").pause().marked(), "|é");
}
