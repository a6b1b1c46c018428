//! The walk beside `git ls-files`, on random trees with random rules.

use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;

use super::git::{fields, name_for_git};
use super::{Listing, Repository, files};

const NAMES: [&str; 14] =
    ["a", "b", "ab", "a.c", "b.rs", "B", "a1", ".h", "a b", "{a,b}", "[a]", "#a", "!a", "\u{e9}"];
const PIECES: [&str; 24] = [
    "*",
    "*",
    "**",
    "?",
    "??",
    "*.c",
    "*.{rs,c}",
    "a*",
    "*b",
    "[ab]",
    "[!a]",
    "[^a]*",
    "[a-c]?",
    "[]a]",
    "[a",
    "[a-]",
    "a[[:digit:]]",
    "[[:upper:]]",
    "[[:nosuch:]]",
    r"\[a\]",
    r"\#a",
    r"\!a",
    r"a\ b",
    "a[!x]b",
];

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn random_rules(rng: &mut Rng) -> String {
    let mut rules = String::new();
    for _ in 0..rng.usize(..5) {
        let levels: Vec<_> = (0..[1, 1, 1, 2, 2, 3][rng.usize(..6)])
            .map(|_| if rng.bool() { pick(rng, &NAMES) } else { pick(rng, &PIECES) })
            .collect();
        rules += pick(rng, &["", "", "", "!", "/", "!/"]);
        rules += &levels.join("/");
        rules += pick(rng, &["\n", "\n", "\n", "/\n", "  \n", "\r\n"]);
    }
    rules
}

/// Returns the files made.
fn grow(folder: &Path, depth: usize, rng: &mut Rng) -> Vec<PathBuf> {
    fs::create_dir_all(folder).unwrap();
    if rng.bool() {
        fs::write(folder.join(".gitignore"), random_rules(rng)).unwrap();
    }
    let mut made = Vec::new();
    for _ in 0..6 {
        let path = folder.join(pick(rng, &NAMES));
        if path.exists() {
            continue;
        }
        if depth > 0 && rng.bool() {
            made.extend(grow(&path, depth - 1, rng));
        } else {
            fs::write(&path, "").unwrap();
            made.push(path);
        }
    }
    made
}

#[test]
fn the_files_are_those_of_git_ls_files() {
    let (mut listed, mut left_out) = (0, 0);
    for seed in 0..std::env::var("UNDULA_FUZZ_ROUNDS").map_or(30, |rounds| rounds.parse().unwrap()) {
        let rng = &mut Rng::with_seed(seed);
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap().join("tree");
        let made = grow(&root, 3, rng);
        fs::create_dir_all(root.join(".git/info")).unwrap();
        fs::write(root.join(".git/HEAD"), "ref: refs/heads/main\n").unwrap();
        let repository = Repository::at(&root).unwrap();
        let git = |arguments: &[&str]| repository.ask(arguments).unwrap();
        git(&["init", "--quiet"]);
        fs::write(root.join(".git/info/exclude"), random_rules(rng)).unwrap();
        fs::write(root.with_file_name("excludes"), random_rules(rng)).unwrap();
        git(&["config", "core.excludesFile", "../excludes"]);
        let tracked = made.iter().filter(|_| rng.u8(..8) == 0).map(|path| path.to_str().unwrap());
        git(&["add", "--force", "--"].into_iter().chain(tracked).collect::<Vec<_>>());

        let by_git = git(&["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
        let mut expected: Vec<_> = fields(&by_git).map(String::from_utf8_lossy).collect();
        let mut found: Vec<_> = files(&root, Listing { hidden: true, ignored: false }, |_, _| true)
            .map(|path| String::from_utf8(name_for_git(path.unwrap().strip_prefix(&root).unwrap())).unwrap())
            .collect();
        expected.sort();
        found.sort();
        assert_eq!(found, expected, "seed {seed}");
        listed += found.len();
        left_out += made.len().saturating_sub(found.len());
    }
    assert!(listed > 500 && left_out > 100, "{listed} listed, {left_out} left out");
}
