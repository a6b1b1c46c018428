//! The diff against imara-diff in process, and against `diff --minimal` and git as whole processes.
//!
//! `cargo bench --bench diff -- [SOURCE [OLD NEW]...]`. SOURCE is a folder of real text, whose first 200,000 lines
//! are edited. Each OLD and NEW are two releases of one project, compared file by file and as one long file.

mod yardsticks;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use fastrand::Rng;
use imara_diff::{Algorithm, Diff, InternedInput};
use yardsticks::{edited, microseconds, rounded};

const LINES: usize = 200_000;

type Pair = [String; 2];

fn lines(text: &str) -> Vec<&str> {
    let mut start = 0;
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1).chain([text.len()]);
    ends.map(|end| &text[std::mem::replace(&mut start, end)..end]).filter(|line| !line.is_empty()).collect()
}

fn by_undula([old, new]: &Pair) -> usize {
    undula::compare::diff(&lines(old), &lines(new)).cost()
}

fn by_imara([old, new]: &Pair) -> usize {
    let diff = Diff::compute(Algorithm::Myers, &InternedInput::new(old.as_str(), new.as_str()));
    (diff.count_additions() + diff.count_removals()) as usize
}

/// The lines that a program's unified diff adds or removes.
fn by_program(command: &[&str], [old, new]: &[PathBuf; 2]) -> usize {
    let output =
        Command::new(command[0]).args(&command[1..]).args([old, new]).output().expect("it is installed");
    let body = output.stdout.split(|&byte| byte == b'\n').skip_while(|line| !line.starts_with(b"@@"));
    body.filter(|line| matches!(line.first(), Some(b'+' | b'-'))).count()
}

fn cell(changed_lines: impl Fn() -> usize) -> String {
    let time = (0..3).map(|_| microseconds(&changed_lines)).fold(f64::INFINITY, f64::min);
    format!("{} ({})", rounded(time / 1000.0), changed_lines())
}

fn row(name: &str, pairs: &[Pair]) {
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    let write = |(number, pair): (usize, &Pair)| {
        [0, 1].map(|side| {
            let path = folder.path().join(format!("{number}.{side}"));
            fs::write(&path, &pair[side]).map(|()| path).expect("the folder is writable")
        })
    };
    let files: Vec<_> = pairs.iter().enumerate().map(write).collect();
    let in_process = [by_undula, by_imara].map(|way| cell(|| pairs.iter().map(way).sum()));
    let programs: [&[&str]; 3] = [
        &[env!("CARGO_BIN_EXE_undula"), "--diff"],
        &["diff", "--minimal", "-u"],
        &["git", "diff", "--no-index", "--no-color"],
    ];
    let processes = programs.map(|command| cell(|| files.iter().map(|pair| by_program(command, pair)).sum()));
    println!("| {name} | {} | {} |", in_process.join(" | "), processes.join(" | "));
}

/// The text files under `root`, by their paths below it.
fn texts(root: &Path) -> Vec<(PathBuf, String)> {
    let entries = ignore::WalkBuilder::new(root).sort_by_file_name(Ord::cmp).build().flatten();
    let read = |path: &Path| Some((path.strip_prefix(root).ok()?.into(), fs::read_to_string(path).ok()?));
    entries.filter_map(|entry| read(entry.path())).filter(|(_, text)| !text.contains('\0')).collect()
}

/// Half of the new lines are copies of other lines, so that they cannot simply be set aside.
fn with_edits(old: &[&str]) -> Pair {
    let novel: Vec<String> = (0..old.len()).map(|number| format!("    edited({number});\n")).collect();
    let fresh =
        |rng: &mut Rng| if rng.bool() { old[rng.usize(..old.len())] } else { &novel[rng.usize(..old.len())] };
    [old.concat(), edited(&mut Rng::with_seed(1), old, old.len() / 100, fresh).concat()]
}

fn main() {
    let folders: Vec<PathBuf> =
        std::env::args_os().skip(1).filter(|word| word != "--bench").map(PathBuf::from).collect();
    println!(
        "| ms (changed lines) | `diff` | imara-diff | `undula --diff` | `diff --minimal` | `git diff` |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    let mut rng = Rng::with_seed(2);
    let distinct: String =
        (0..LINES).map(|number| format!("    let value{number} = compute({});\n", rng.u64(..))).collect();
    row("200,000 distinct lines, 1% edited", &[with_edits(&lines(&distinct))]);
    let Some((source, releases)) = folders.split_first() else { return };
    let source: String = texts(source).into_iter().map(|(_, text)| text).collect();
    let source: Vec<_> = lines(&source).into_iter().take(LINES).collect();
    row(&format!("{} real lines, 1% edited", source.len()), &[with_edits(&source)]);
    for [old, new] in releases.as_chunks().0 {
        let changed = |(path, old)| {
            Some([old, fs::read_to_string(new.join::<PathBuf>(path)).ok()?]).filter(|[a, b]| a != b)
        };
        let pairs: Vec<Pair> = texts(old).into_iter().filter_map(changed).collect();
        let name = [old, new].map(|path| path.file_name().unwrap_or_default().to_string_lossy()).join(" to ");
        row(&format!("{name}, {} files", pairs.len()), &pairs);
        row(
            "the same as one file",
            &[[0, 1].map(|side| pairs.iter().map(|pair| pair[side].as_str()).collect())],
        );
    }
}
