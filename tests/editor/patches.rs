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
