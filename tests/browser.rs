//! The browser on a pseudo-terminal: from the list to a pair, to the plot, to an edit, to the saved file.
#![cfg(all(unix, feature = "editor"))]

mod support;

use std::time::Duration;

use support::keys::{DOWN, ESC, QUIT, RIGHT, SAVE, UNDO, UP};
use support::{Sandbox, Terminal, UNDULA, has_program};

const GROW: &str = "\x1bOQ";
const PLOT: &str = "\x1bOS";
const GIVE: &str = "\x1b[15~";
const TAKE: &str = "\x1b[15;2~";
const OTHER_SIDE: &str = "\x1b[17~";
const NEXT_DIFFERENCE: &str = "\x1b[18~";
const NEXT_COPY: &str = "\x1b[19~";
const FOLD: &str = "\x1b[20~";
const COPIES: &str = "\x1bc";

const SUM: &str = "\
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
    log_value(\"weight\", sum);
    return sum;
}
";

fn renamed() -> String {
    SUM.replace("sum", "mass")
}

/// The second file is a renamed copy of the first that lacks one line.
fn two_copies() -> Sandbox {
    let sandbox = Sandbox::with("a.c", SUM);
    sandbox.write("b.c", format!("char *name;\n{}", renamed().replace("    clamp(&mass, limit);\n", "")));
    sandbox
}

fn open_pair(sandbox: &Sandbox) -> Terminal {
    let mut terminal = sandbox.start(&["--dups"]);
    terminal.wait_for("1 group of duplicates").send("\r").wait_for("Copies 1 and 2");
    terminal
}

/// The row that has `text`, with single spaces.
fn row_with(terminal: &Terminal, text: &str) -> String {
    let screen = terminal.screen();
    let row =
        screen.lines().find(|row| row.contains(text)).unwrap_or_else(|| panic!("no {text:?} in\n{screen}"));
    row.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn from_list_to_pair_to_plot_to_edit_to_save() {
    let sandbox = two_copies();
    let mut terminal = open_pair(&sandbox);
    terminal.wait_for("sum→mass").wait_for("1 difference").wait_for("F9 fold");
    assert_eq!(row_with(&terminal, "int sum"), "3┃~ int sum = 0; │ 4┃~ int mass = 0;");
    assert_eq!(row_with(&terminal, "break"), "6┃= break; │ 7┃= break;");
    assert_eq!(row_with(&terminal, "clamp"), "9┃+ clamp(&sum, limit); │ ┃-");

    terminal.send(PLOT).wait_for("↓ a.c   → b.c");
    terminal.wait_until("strokes", |terminal| {
        terminal.screen().matches(|c| ('⠁'..='⣿').contains(&c)).count() > 20
    });
    terminal.send("b").wait_for("▀").send("\r").wait_for("lines 1-14 and 2-14 ·");

    terminal
        .send(NEXT_DIFFERENCE)
        .wait_for("difference 1 of 1")
        .send(GIVE)
        .wait_for("100% alike · the same but for names");
    terminal.send(UNDO).wait_for_no("100% alike").send(TAKE).wait_for("100% alike");
    terminal
        .wait_for("b.c *")
        .send(SAVE)
        .wait_for_no("b.c *")
        .send(ESC)
        .wait_for("Copies 1 and 2")
        .send(ESC)
        .wait_for("1 renamed")
        .save_and_quit();
    assert_eq!(
        (sandbox.read("a.c"), sandbox.read("b.c")),
        (SUM.into(), format!("char *name;\n{}", renamed()))
    );
}

#[test]
fn rows_realign_as_one_types() {
    let sandbox = two_copies();
    let mut terminal = open_pair(&sandbox);
    terminal.send(DOWN).send(DOWN).send("\x1b[F\rtick();").wait_for("tick();").wait_for("difference 1 of 2");
    terminal.wait_for("lines 1-15 and 2-14");
    assert_eq!(row_with(&terminal, "tick"), "4┃+ tick(); │ ┃-");
    assert_eq!(row_with(&terminal, "break"), "7┃= break; │ 7┃= break;");
}

#[test]
fn a_renamed_name_has_its_partners_colour() {
    let sandbox = two_copies();
    let mut terminal = open_pair(&sandbox);
    terminal.wait_for("F9 fold");
    let colour = |word: &str| {
        let screen = terminal.screen();
        let (row, line) = screen.lines().enumerate().find(|(_, line)| line.contains("return sum")).unwrap();
        let col = line[..line.find(word).unwrap()].chars().count();
        terminal.emulator.screen().cell(row as u16, col as u16).unwrap().fgcolor()
    };
    assert_eq!(colour("sum"), colour("mass"));
    assert_ne!(colour("sum"), colour(";"));
}

#[test]
fn the_list_filters_previews_slips_and_steps_through_copies() {
    let sandbox = Sandbox::with("a.c", SUM);
    sandbox.write("b.c", SUM);
    sandbox.write("lib/c.c", renamed().replace("return mass", "return sum"));
    let mut terminal = sandbox.start(&["--dups"]);
    terminal.wait_for("Possible slip at c.c:13: `sum` is as in a.c:13, but became `mass`");
    terminal.send("exact").wait_for("No group passes").send(ESC).wait_for_no("No group passes");
    terminal
        .send("slip lib/")
        .wait_for("1 of 1")
        .send("\r")
        .wait_for("Copies 1 and 3 of 3")
        .wait_for("F9 fold");
    assert_eq!(row_with(&terminal, "return"), "13┃! return sum; │ 13┃! return sum;");
    terminal
        .wait_for("lib/c.c   13:12")
        .send(OTHER_SIDE)
        .send(NEXT_COPY)
        .wait_for("Copies 1 and 2 of 3")
        .wait_for("the same code");
}

#[test]
fn a_key_dismisses_a_slip_and_then_its_group_for_every_later_search() {
    const DISMISS: &str = "\x1bd";
    let sandbox = Sandbox::with("a.c", SUM);
    sandbox.write("b.c", renamed().replace("return mass", "return sum").replace("total", "heft"));
    let mut terminal = sandbox.start(&["--dups"]);
    terminal.wait_for("1 possible slip").send("heft").wait_for("1 of 1");
    assert!(row_with(&terminal, "near  ").contains("slip total a.c:1"));
    terminal.send(DISMISS).wait_for("Dismissed the slip").wait_for("in 2 files; 1 dismissed");
    terminal.send(DISMISS).wait_for("No duplicates in 2 files; 2 dismissed");
    terminal.send(UNDO).wait_for("1 group of duplicates in 2 files; 1 dismissed");
    sandbox.start(&["--dups"]).wait_for("1 group of duplicates in 2 files; 1 dismissed");
}

#[test]
fn growing_a_region_moves_the_similarity() {
    let sandbox = Sandbox::with("a.c", SUM);
    sandbox.write("b.c", format!("char *name;\n{SUM}"));
    let mut terminal = open_pair(&sandbox);
    terminal.send(GROW).wait_for("100% alike, from 100%").send("\th").send(UP);
    terminal
        .wait_for("lines 1-14 and 1-15 · 97.8% alike, from 100%")
        .send(DOWN)
        .wait_for("2-15 · 100% alike");
}

#[test]
fn a_rectangle_of_a_self_plot_opens_by_keys_or_mouse() {
    let sandbox = Sandbox::with("a.c", format!("{SUM}{}", renamed()));
    let mut terminal = sandbox.edit("a.c");
    terminal.send(PLOT).wait_for("a.c against itself");
    terminal.send("\x1b[<0;55;3M\x1b[<32;100;11M\x1b[<0;100;11m").wait_for("lines 1-14 and 15-29");
    terminal.send("\r").wait_for("sum→mass").send(PLOT).wait_for("against itself");
    terminal
        .send(" ")
        .send(&DOWN.repeat(3))
        .send(&RIGHT.repeat(20))
        .send("\r")
        .wait_for("lines 1-6 and 14-21 ·");
}

#[test]
fn the_editor_finds_copies_of_unsaved_code() {
    let sandbox = Sandbox::with("a.c", SUM);
    let mut terminal = sandbox.edit("new.c");
    terminal.send(COPIES).wait_for("No copies of this code");
    terminal
        .send(&format!("\x1b[200~{}\x1b[201~", renamed()))
        .send(UP)
        .send(UP)
        .send(COPIES)
        .wait_for("Copies of the code");
    terminal
        .send("\r")
        .wait_for("mass→sum")
        .send(ESC)
        .wait_for("Filter")
        .send(ESC)
        .wait_for_no("Filter")
        .wait_for("new.c *");
}

fn two_versions() -> (Sandbox, String) {
    let old: String = (1..=60).map(|number| format!("line {number}\r\n")).collect();
    let sandbox = Sandbox::with("old.txt", &old);
    sandbox.write("new.txt", old.replace("line 30\r\n", "line thirty\r\n").replace("line 50\r\n", ""));
    (sandbox, old)
}

#[test]
fn diff_folds_equal_runs_and_takes_differences_across() {
    let (sandbox, old) = two_versions();
    let mut terminal = sandbox.start(&["--diff", "old.txt", "new.txt"]);
    terminal.wait_for("difference 1 of 2").wait_for("23 equal lines").wait_for("F9 unfold");
    assert_eq!(row_with(&terminal, "thirty"), "30 ! line 30 │ 30 ! line thirty");
    terminal
        .send(FOLD)
        .wait_for_no("equal lines")
        .send(TAKE)
        .send(NEXT_DIFFERENCE)
        .send(TAKE)
        .wait_for("no differences");
    terminal.save_and_quit();
    assert_eq!(sandbox.read("new.txt"), old);
}

#[test]
fn a_narrow_terminal_stacks_the_sides_and_no_size_is_too_small() {
    let sandbox = two_copies();
    let mut terminal = Terminal::run(sandbox.command(UNDULA).arg("--dups"), 60, 24);
    terminal.wait_for("1 group").send("\r").wait_for("Copies 1 and 2").wait_for("F7 difference");
    assert_eq!(
        [row_with(&terminal, "int sum"), row_with(&terminal, "int mass")],
        ["3┃~ int sum = 0;", "4┃~ int mass = 0;"]
    );
    for (cols, rows) in [(2, 2), (9, 3), (100, 2), (3, 30)] {
        terminal.resize(cols, rows);
        for keys in [NEXT_DIFFERENCE, OTHER_SIDE, PLOT, "\tz", PLOT, "\x1bx", DOWN, "\r"] {
            terminal.send(keys).pump(Duration::from_millis(5));
        }
    }
    assert!(terminal.resize(100, 24).wait_for("Copies 1 and 2").send(QUIT).wait_for_exit().success());
}

#[test]
fn it_works_as_git_difftool() {
    if !has_program("git") {
        return;
    }
    let (sandbox, old) = two_versions();
    let mut terminal = sandbox.shell(
        r#"git init -q . && git add old.txt && mv new.txt old.txt &&
           git -c 'difftool.undula.cmd="$UNDULA" --diff "$LOCAL" "$REMOTE"' difftool -y --tool undula"#,
    );
    terminal.wait_for("difference 1 of 2").send(TAKE).wait_for("1 difference").save_and_quit();
    assert_eq!(sandbox.read("old.txt"), old.replace("line 50\r\n", ""));
}

/// A repository in which `a.c` has been changed since the commit, `gone.c` removed, and `old.c` renamed and edited.
fn repository() -> Sandbox {
    let sandbox = Sandbox::with("a.c", SUM);
    sandbox.write("gone.c", "int gone;\n");
    sandbox.write("old.c", renamed());
    let script =
        "git init -q . && git add . && git -c user.name=u -c user.email=u@example.org commit -qm first &&
                  git mv old.c new.c && git rm -q gone.c && echo '// end' >> new.c";
    assert!(sandbox.command("sh").args(["-c", script]).status().unwrap().success());
    sandbox.write("a.c", SUM.replace("% 4", "% 8"));
    sandbox
}

#[test]
fn a_whole_change_is_listed_and_stepped_through_and_gits_copies_are_read_only() {
    if !has_program("git") {
        return;
    }
    let sandbox = repository();
    let mut terminal = sandbox
        .shell(r#"git -c 'difftool.u.cmd="$UNDULA" --diff "$LOCAL" "$REMOTE"' difftool -d --tool u HEAD"#);
    terminal.wait_for("3 files: 1 changed, 1 removed, 1 renamed").wait_for("quit");
    assert_eq!(row_with(&terminal, "new.c"), "renamed +1 -0 old.c → new.c");
    terminal.send("\r").wait_for("File 1 of 3").send(GIVE).wait_for("a.c (git) is read-only");
    terminal.send(TAKE).wait_for("no differences").send(SAVE).wait_for("Saved");
    terminal.send(NEXT_COPY).wait_for("File 2 of 3, removed · 0% alike").send(NEXT_COPY).wait_for("// end");
    terminal.send(NEXT_COPY).wait_for("This is the last file").send(ESC).wait_for(">· renamed");
    assert!(terminal.send(QUIT).wait_for_exit().success());
    assert_eq!(sandbox.read("a.c"), SUM);
}

#[test]
fn the_output_of_a_command_can_be_a_side() {
    if !has_program("bash") {
        return;
    }
    let sandbox = Sandbox::with("a.txt", "one\ntwo\n");
    let mut terminal = sandbox.shell(r#"bash -c '"$UNDULA" --diff <(printf "one\nthree\n") a.txt'"#);
    terminal.wait_for("difference 1 of 1").send(TAKE).wait_for("no differences").save_and_quit();
    assert_eq!(sandbox.read("a.txt"), "one\nthree\n");
}

#[test]
fn the_change_marks_can_go_by_the_last_commit() {
    if !has_program("git") {
        return;
    }
    let sandbox = repository();
    sandbox.start(&["--set", "marks=commit", "a.c"]).wait_for("10~    while").send(QUIT).wait_for_exit();
    let mut terminal = sandbox.edit("a.c");
    terminal.send(NEXT_DIFFERENCE).wait_for("No changes since the last save");
    terminal
        .send("\x1bC")
        .send(NEXT_DIFFERENCE)
        .wait_for("10~    while")
        .send("\x1bu")
        .wait_for("% 4")
        .save_and_quit();
    assert_eq!(sandbox.read("a.c"), SUM);
}

#[test]
fn without_links_the_work_trees_side_can_be_edited_and_git_copies_it_back() {
    if !has_program("git") {
        return;
    }
    let sandbox = repository();
    let mut terminal = sandbox.shell(
        r#"git -c 'difftool.u.cmd="$UNDULA" --diff "$LOCAL" "$REMOTE"' difftool -d --no-symlinks --tool u HEAD"#,
    );
    terminal
        .wait_for("3 files")
        .send("\r")
        .wait_for("File 1 of 3")
        .send(GIVE)
        .wait_for("a.c (git) is read-only");
    terminal.send(TAKE).wait_for("no differences").save_and_quit();
    assert_eq!(sandbox.read("a.c"), SUM);
}

#[test]
fn a_folder_diff_gives_an_added_file_across() {
    let sandbox = Sandbox::with("old/same", "same\n");
    sandbox.write("new/same", "same\n");
    sandbox.write("new/added", "one\r\ntwo");
    let mut terminal = sandbox.start(&["--diff", "old", "new"]);
    terminal
        .wait_for("1 added")
        .send("\r")
        .wait_for("File 1 of 1")
        .send(GIVE)
        .wait_for("Copied")
        .save_and_quit();
    assert_eq!(sandbox.read("old/added"), "one\r\ntwo");
}

#[test]
fn text_that_is_given_across_takes_the_targets_line_endings() {
    let sandbox = Sandbox::with("crlf", "one\r\nnew\r\nthree\r\n");
    sandbox.write("lf", "one\nold\nthree\n");
    let mut terminal = sandbox.start(&["--diff", "-w", "crlf", "lf"]);
    terminal.wait_for("difference 1 of 1").send(TAKE).wait_for("Copied").save_and_quit();
    assert_eq!(sandbox.read("lf"), "one\nnew\nthree\n");
}

#[test]
fn a_note_on_a_copy_left_behind_opens_the_list_that_edits_it() {
    if !has_program("git") {
        return;
    }
    let sandbox = Sandbox::with("a.c", SUM);
    sandbox.write("b.c", renamed());
    let script =
        "git init -q . && git add . && git -c user.name=u -c user.email=u@example.org commit -qm first";
    assert!(sandbox.command("sh").args(["-c", script]).status().unwrap().success());
    sandbox.write("a.c", SUM.replace("% 4", "% 8"));
    let mut terminal = sandbox.start(&["--dups", "--since", "HEAD"]);
    terminal
        .wait_for("1 copy left behind")
        .send("\r")
        .wait_for("mass % 8")
        .send("\r")
        .wait_for("Edited 1 copy");
    terminal.send("\x1bS").wait_until("the save", |_| sandbox.read("b.c") == renamed().replace("% 4", "% 8"));
    terminal.send(UNDO).wait_for("Took the edit back in 1 file");
}
