use std::fs::{self, File, Permissions};
use std::io::Read;
use std::os::unix::fs::PermissionsExt;

use crate::support::Sandbox;
use crate::support::keys::*;

#[test]
fn a_person_edits_and_saves_a_file() {
    let sandbox = Sandbox::with("notes.txt", "one\ntwo\n");
    let mut terminal = sandbox.edit("notes.txt");
    terminal.send(DOWN).send(END).send("\rthree").wait_for("  3+three").wait_for("notes.txt * 3:6");
    assert_eq!(terminal.emulator.screen().cursor_position(), (2, 9));
    terminal.send(QUIT).wait_for("Save them?").send("y");
    assert!(terminal.wait_for_exit().success() && terminal.is_restored());
    assert_eq!(sandbox.read("notes.txt"), "one\ntwo\nthree\n");
    assert_eq!(sandbox.recovery_files().len(), 0);
}

#[test]
fn typing_a_letter_and_deleting_it_changes_no_byte() {
    let files: [&[u8]; 16] = [
        b"a\r\nb\nc\r\n",
        b"a\r\nb",
        b"abc",
        b"",
        b"\xef\xbb\xbfa\n",
        b"\xff\xfea\0\n\0",
        b"\xfe\xff\0a\0\n",
        b"a\0b\0\n\0",
        b"\0a\0b\0\n",
        b"caf\xe9\n",
        b"\xc3\xa9 \xff\n",
        b"a\0b\n",
        b"a\n\x0c\nb\n",
        b"a\rb\r",
        b"\x87\x90",
        b"\x93\xfa\x96\x7b\x8c\xea\x82\xcc\x95\xb6\x8f\xcd\x82\xc5\x82\xb7 \x87\x90\n",
    ];
    for bytes in files {
        let sandbox = Sandbox::with("f", bytes);
        sandbox.edit("f").send("x").wait_for("f * 1:2").send(BACKSPACE).save_and_quit();
        assert_eq!(fs::read(sandbox.path("f")).unwrap(), bytes);
    }
}

#[test]
fn no_key_typed_while_a_large_file_loads_is_lost() {
    let text = "a line of a rather large file\n".repeat(400_000);
    let sandbox = Sandbox::with("large.txt", &text);
    sandbox
        .start(&["large.txt"])
        .wait_for("rather large")
        .send("first ")
        .send(FILE_END)
        .send("last")
        .save_and_quit();
    assert!(sandbox.read("large.txt") == format!("first {text}last"));
}

#[test]
fn a_missing_file_and_its_folder_are_created_on_save() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.edit("new/folder/f");
    terminal.send("text").send(SAVE).wait_for("does not exist");
    assert!(!sandbox.path("new").exists());
    terminal.send("\r").wait_for("Saved");
    assert_eq!(sandbox.read("new/folder/f"), "text");
}

#[test]
fn a_file_size_limit_keeps_the_old_contents_and_the_buffer() {
    for link in ["", "ln f g;"] {
        let sandbox = Sandbox::with("f", "old\n");
        let mut terminal = sandbox.shell(&format!("{link} ulimit -f 1; exec \"$UNDULA\" f"));
        terminal
            .wait_for("old")
            .send(&"long ".repeat(400))
            .send(SAVE)
            .wait_for("Cannot save f: File too large");
        terminal.send(ESC).wait_for("f * 1:2001");
        assert_eq!(sandbox.read("f"), "old\n");
        assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 1 + usize::from(!link.is_empty()));
    }
}

#[test]
fn a_read_only_file_keeps_the_editor_open_and_offers_another_name() {
    let sandbox = Sandbox::with("f", "old\n");
    sandbox.write("taken", "precious\n");
    fs::set_permissions(sandbox.path("f"), Permissions::from_mode(0o444)).unwrap();
    let mut terminal = sandbox.edit("f");
    terminal
        .send("x")
        .send(QUIT)
        .send("y")
        .wait_for("the file is read-only")
        .send("\rtaken\r")
        .wait_for("taken exists");
    assert!(terminal.send("ncopy\r").wait_for_exit().success());
    assert_eq!(
        [sandbox.read("f"), sandbox.read("taken"), sandbox.read("copy")],
        ["old\n", "precious\n", "xold\n"]
    );
}

#[test]
fn a_caller_that_holds_the_file_open_sees_the_new_text() {
    for name in ["crontab.Ab12", "held.txt"].into_iter().take(if cfg!(target_os = "linux") { 2 } else { 1 }) {
        let sandbox = Sandbox::with(name, "old\n");
        let (mut held, mut seen) = (File::open(sandbox.path(name)).unwrap(), String::new());
        sandbox.edit(name).send("# ").save_and_quit();
        held.read_to_string(&mut seen).unwrap();
        assert_eq!(seen, "# old\n");
    }
}

#[test]
fn a_character_that_the_encoding_lacks_is_named_and_utf8_offered() {
    let sandbox = Sandbox::with("f", b"caf\xe9\n");
    let mut terminal = sandbox.edit("f");
    terminal
        .wait_for("café")
        .wait_for("windows-1252 LF")
        .send("→")
        .send(SAVE)
        .wait_for("cannot hold '→' (U+2192)");
    assert_eq!(fs::read(sandbox.path("f")).unwrap(), b"caf\xe9\n");
    terminal.send("\r").wait_for("Saved");
    assert_eq!(sandbox.read("f"), "→café\n");
}

#[test]
fn a_file_can_be_reopened_in_another_encoding_and_converted() {
    let sandbox = Sandbox::with("f", b"\xe4\xe0\n");
    let mut terminal = sandbox.edit("f");
    terminal.send(PALETTE).send("reopen\rwindows-1251\r").wait_for("да");
    terminal.send(PALETTE).send("convert the enc\rUTF-16BE with\r").save_and_quit();
    assert_eq!(fs::read(sandbox.path("f")).unwrap(), b"\xfe\xff\x04\x34\x04\x30\0\n");
}

#[test]
fn editorconfig_is_obeyed_but_only_on_edited_lines() {
    let rules = "root = true\n[*]\nindent_style = space\nindent_size = 3\nend_of_line = crlf\ntrim_trailing_whitespace = true\ninsert_final_newline = true\n";
    let sandbox = Sandbox::with(".editorconfig", rules);
    sandbox.write("old", "untouched  \nedited");
    sandbox.edit("old").send(FILE_END).send("!  ").save_and_quit();
    sandbox.edit("new").send("\ta").save_and_quit();
    assert_eq!([sandbox.read("old"), sandbox.read("new")], ["untouched  \nedited!\n", "   a\r\n"]);
}

#[test]
fn a_bad_line_in_editorconfig_is_named_and_the_file_still_opens() {
    let sandbox = Sandbox::with(".editorconfig", b"root = true\n[*]\n# caf\xe9\nindent_style = space\n");
    // Wide enough that the message is not wrapped, wherever the temporary folder is.
    let mut terminal =
        crate::support::Terminal::run(sandbox.command(crate::support::UNDULA).arg("f"), 300, 24);
    terminal.wait_for("Not using .editorconfig").wait_for(".editorconfig:3").send("\ta").save_and_quit();
    assert_eq!(sandbox.read("f"), "\ta");
}

#[test]
fn the_picker_opens_a_file_at_the_line_after_its_name() {
    let sandbox = Sandbox::with("src/m.py", "a\nbcd\ne\n");
    for (typed, place) in [("src/m.py:2", "2:1"), ("mpy:2:3", "2:3"), ("./src/m.py:3:", "3:1")] {
        let mut terminal = sandbox.start(&["."]);
        terminal
            .wait_for("src/m.py")
            .send(typed)
            .send("\r")
            .wait_for("bcd")
            .wait_for(&format!("src/m.py   {place}"));
    }
}

/// Stands in for sudo: it asks on the terminal, and for the right word runs the command with the folder unlocked.
const SUDO: &str = r#"#!/bin/sh
printf 'Password: ' > /dev/tty
read -r word < /dev/tty
[ "$word" = right ] || { echo 'sudo: 1 incorrect password attempt' >&2; exit 1; }
chmod u+w locked
exec "$@"
"#;

#[test]
fn a_file_that_needs_root_is_saved_through_sudo_and_survives_a_wrong_password() {
    use std::os::unix::fs::{PermissionsExt, chown};
    use std::os::unix::process::CommandExt;

    let name = "locked/$(touch pwned); a b";
    let sandbox = Sandbox::with(name, "old\n");
    sandbox.write("bin/sudo", SUDO);
    sandbox.write("bin/doas", SUDO);
    // The editor runs from a copy, which is replaced under it as an upgrade would.
    let install = || {
        std::fs::copy(crate::support::UNDULA, sandbox.path("bin/new")).unwrap();
        std::fs::rename(sandbox.path("bin/new"), sandbox.path("bin/undula")).unwrap();
    };
    install();
    let mut command = sandbox.command(sandbox.path("bin/undula").to_str().unwrap());
    if rustix::process::geteuid().is_root() {
        // Root needs no sudo, so the editor runs as nobody.
        const NOBODY: u32 = 65534;
        command.uid(NOBODY).gid(NOBODY);
        for path in
            [sandbox.path(name), sandbox.path("locked"), sandbox.path(""), sandbox.home(), sandbox.path("..")]
        {
            chown(path, Some(NOBODY), Some(NOBODY)).unwrap();
        }
    }
    for (path, mode) in [("bin/sudo", 0o755), ("bin/doas", 0o755), (name, 0o444), ("locked", 0o555)] {
        std::fs::set_permissions(sandbox.path(path), PermissionsExt::from_mode(mode)).unwrap();
    }
    command.env("PATH", format!("{}:/usr/bin:/bin", sandbox.path("bin").display())).arg(name);
    let mut terminal = crate::support::Terminal::run(&mut command, 160, 24);
    terminal.wait_for("old").send("new ").send(SAVE).wait_for("with sudo").send("r").wait_for("Password:");
    terminal.send("wrong\r").wait_for("incorrect password attempt.");
    assert_eq!(sandbox.read(name), "old\n");
    install();
    terminal
        .wait_for("[d] save as root with doas")
        .send("d")
        .wait_until("the prompt", |terminal| terminal.screen().trim_end().ends_with("Password:"));
    terminal.send("right\r").wait_for("Saved");
    assert_eq!(sandbox.read(name), "new old\n");
    assert!(!sandbox.path("pwned").exists());
}
