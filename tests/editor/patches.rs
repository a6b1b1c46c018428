//! `undula --diff` as a unified diff, judged by the programs that apply one.

use std::fs;

use fastrand::Rng;

use crate::support::{Sandbox, UNDULA, has_program};

/// Few kinds of line, so that many repeat, among them all that a patch could mistake for its own syntax.
const LINES: [&[u8]; 12] = [
    b"a\n",
    b"b\n",
    b"a\r\n",
    b"\n",
    b"\r\n",
    b"caf\xe9\n",
    b"\xff\xfe\n",
    b"-- a\n",
    b"++ b\n",
    b"@@ -1 +1 @@\n",
    b"\\ No newline at end of file\n",
    b"lone\rcr\x0c\n",
];

fn random_lines(rng: &mut Rng, most: usize) -> Vec<&'static [u8]> {
    (0..rng.usize(..=most)).map(|_| LINES[rng.usize(..LINES.len())]).collect()
}

fn random_pair(rng: &mut Rng) -> [Vec<u8>; 2] {
    let old = random_lines(rng, 40);
    let mut new = old.clone();
    for _ in 0..rng.usize(1..5) {
        let at = rng.usize(..=new.len());
        new.splice(at..new.len().min(at + rng.usize(..3)), random_lines(rng, 2));
    }
    [old, new].map(|lines| {
        let mut bytes = lines.concat();
        bytes.truncate(bytes.len().saturating_sub(usize::from(rng.u8(..3) == 0)));
        bytes
    })
}

/// The lines that any script must add or remove, by the textbook table.
fn fewest_changes(old: &[u8], new: &[u8]) -> usize {
    let [old, new] = [old, new].map(|bytes| bytes.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
    let mut kept = vec![vec![0; new.len() + 1]; old.len() + 1];
    for (i, j) in (0..old.len()).flat_map(|i| (0..new.len()).map(move |j| (i, j))) {
        kept[i + 1][j + 1] =
            if old[i] == new[j] { kept[i][j] + 1 } else { kept[i][j + 1].max(kept[i + 1][j]) };
    }
    old.len() + new.len() - 2 * kept[old.len()][new.len()]
}

#[test]
fn patch_and_git_apply_rebuild_the_new_file_from_the_fewest_lines() {
    if !has_program("patch") || !has_program("git") {
        return;
    }
    for seed in 0..120 {
        let [old, new] = random_pair(&mut Rng::with_seed(seed));
        let name = ["f", "two words", "caf\u{e9}\t\"q\""][seed as usize % 3];
        let (old_path, new_path) = (format!("a/{name}"), format!("b/{name}"));
        let sandbox = Sandbox::with(&old_path, &old);
        sandbox.write(&new_path, &new);
        let output = sandbox.command(UNDULA).args(["--diff", &old_path, &new_path]).output().unwrap();
        assert_eq!(output.status.code(), Some(i32::from(old != new)));
        let body = output.stdout.split(|&byte| byte == b'\n').skip(2);
        let changes = body.filter(|line| matches!(line.first(), Some(b'+' | b'-'))).count();
        assert_eq!(changes, fewest_changes(&old, &new), "seed {seed}");
        if old == new {
            continue;
        }
        sandbox.write("change", &output.stdout);
        for command in [&["patch", "--binary", "--fuzz=0", "-p1", "-i"][..], &["git", "apply"]] {
            sandbox.write(name, &old);
            let applied = sandbox.command(command[0]).args(&command[1..]).arg("change").output().unwrap();
            assert!(applied.status.success(), "seed {seed}: {applied:?}");
            assert_eq!(fs::read(sandbox.path(name)).unwrap(), new, "seed {seed}, {}", command[0]);
        }
    }
}

#[test]
fn the_diff_of_two_folders_turns_one_into_the_other() {
    if !has_program("patch") || !has_program("git") || !has_program("diff") {
        return;
    }
    const NAMES: [&str; 6] = ["f", "two words", "deep/er/caf\u{e9}", "deep/g", "h", ".hidden"];
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let sandbox = Sandbox::new();
        let write_old = |name: &str, bytes: &[u8]| {
            for folder in ["old", "by-patch", "by-git"] {
                sandbox.write(&format!("{folder}/{name}"), bytes);
            }
        };
        write_old("same", b"same\n");
        sandbox.write("some/where/new/same", "same\n");
        for name in NAMES {
            let [old, new] =
                random_pair(&mut rng).map(|bytes| if rng.u8(..5) == 0 { Vec::new() } else { bytes });
            let fate = rng.u8(..4);
            if fate != 0 {
                write_old(name, &old);
            }
            if fate != 1 {
                sandbox.write(&format!("some/where/new/{name}"), new);
            }
        }
        let output = sandbox.command(UNDULA).args(["--diff", "old", "some/where/new"]).output().unwrap();
        assert_eq!(output.status.code(), Some(1), "{output:?}");
        sandbox.write("change", &output.stdout);
        let ways = [
            ("by-patch", &["patch", "--binary", "--fuzz=0", "--batch", "-p1", "-i"][..]),
            ("by-git", &["git", "apply"]),
        ];
        for (folder, command) in ways {
            let mut apply = sandbox.command(command[0]);
            let applied = apply
                .current_dir(sandbox.path(folder))
                .args(&command[1..])
                .arg("../change")
                .output()
                .unwrap();
            assert!(applied.status.success(), "seed {seed}: {applied:?}");
            let left = sandbox.command("diff").args(["-r", folder, "some/where/new"]).output().unwrap();
            assert!(left.status.success(), "seed {seed}: {left:?}");
        }
    }
}

#[test]
fn spacing_can_be_ignored_a_folder_stands_for_its_file_and_a_pipe_equals_itself() {
    let sandbox = Sandbox::with("f", "a  b\r\nc\n");
    sandbox.write("folder/f", "\ta b\nc\n");
    let status = |arguments: &[&str]| {
        let mut command = sandbox.command(UNDULA);
        command.arg("--diff").args(arguments).stdin(fs::File::open(sandbox.path("f")).unwrap());
        command.output().unwrap().status.code()
    };
    assert_eq!([status(&["f", "folder"]), status(&["folder", "f"])], [Some(1); 2]);
    assert_eq!([status(&["-w", "f", "folder"]), status(&["-", "-"]), status(&["-", "f"])], [Some(0); 3]);
    assert_eq!(status(&["-", "folder"]), Some(2));
}

#[test]
fn a_symbolic_link_in_a_folder_diff_stays_a_link() {
    if !has_program("patch") || !has_program("git") || !has_program("diff") {
        return;
    }
    let sandbox = Sandbox::new();
    let link = |target: &str, name: String| std::os::unix::fs::symlink(target, sandbox.path(&name)).unwrap();
    for folder in ["old", "by-patch", "by-git"] {
        sandbox.write(&format!("{folder}/file"), "old\n");
        sandbox.write(&format!("{folder}/to-link"), "file");
        for name in ["kept", "removed", "moved", "to-file"] {
            link("file", format!("{folder}/{name}"));
        }
    }
    sandbox.write("new/file", "new\n");
    sandbox.write("new/to-file", "new\n");
    for (target, name) in [("file", "kept"), ("file", "added"), ("nowhere", "moved"), ("file", "to-link")] {
        link(target, format!("new/{name}"));
    }
    sandbox.write("change", sandbox.command(UNDULA).args(["--diff", "old", "new"]).output().unwrap().stdout);
    for script in ["cd by-patch && patch --batch -p1 -i ../change", "cd by-git && git apply ../change"] {
        let script = format!("{script} && diff -r --no-dereference . ../new");
        let outcome = sandbox.command("sh").args(["-c", &script]).output().unwrap();
        assert!(outcome.status.success(), "{outcome:?}");
    }
}
