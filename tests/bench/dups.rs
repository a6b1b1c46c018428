//! How the time of a search grows on the inputs that make a finder quadratic. `dups.py` measures real trees.
//!
//! Each input is searched at three sizes, each ten times the last. Linear time keeps the figures in a row level.

use std::fs;
use std::path::Path;
use std::time::Instant;

use fastrand::Rng;
use undula::clones::{Options, find};

/// A function of about 130 tokens. With `edits`, one of its lines is a random expression.
fn function(number: usize, edits: Option<&mut Rng>) -> String {
    let extra = edits.map_or_else(String::new, |random| {
        let terms: String =
            (0..4).map(|_| ["a + ", "f(b) * ", "c[1] - ", "!d | ", "e.f & "][random.usize(..5)]).collect();
        format!("    sum = {terms}1;\n")
    });
    format!(
        "static int total{number}(struct list *items, int limit)\n{{\n    int sum = 0;\n\
         \x20   for (int i = 0; i < items->count; i++) {{\n        if (sum > limit)\n            break;\n\
         \x20       sum += weigh(items->all[i], limit / 2);\n    }}\n{extra}\
         \x20   while (sum % 4 != 0 && !items->packed)\n        sum++;\n\
         \x20   log_value(\"weight\", sum, sizeof(*items));\n    return sum < 0 ? -1 : sum;\n}}\n"
    )
}

fn in_one_file(folder: &Path, parts: impl Iterator<Item = String>) {
    fs::write(folder.join("all.c"), parts.collect::<String>()).expect("the folder is writable");
}

fn in_many_files(folder: &Path, parts: impl Iterator<Item = String>) {
    for (number, part) in parts.enumerate() {
        fs::write(folder.join(format!("{number}.c")), part).expect("the folder is writable");
    }
}

type Input = fn(&Path, usize, &mut Rng);

const INPUTS: [(&str, Input); 6] = [
    ("copies, a file each", |folder, count, _| in_many_files(folder, (0..count).map(|n| function(n, None)))),
    ("copies in one file", |folder, count, _| in_one_file(folder, (0..count).map(|n| function(n, None)))),
    ("near copies, a file each", |folder, count, random| {
        in_many_files(folder, (0..count).map(|n| function(n, Some(random))))
    }),
    ("near copies in one file", |folder, count, random| {
        in_one_file(folder, (0..count).map(|n| function(n, Some(random))))
    }),
    ("ten rows of zeros", |folder, count, _| {
        in_one_file(folder, (0..count * 10).map(|_| "{0, 0, 0, 0, 0},\n".into()))
    }),
    ("ten calls with random digits", |folder, count, random| {
        in_one_file(
            folder,
            (0..count * 10).map(|_| format!("put(port, {}, {});\n", random.u8(..4), random.u8(..4))),
        );
    }),
];

fn main() {
    let mut options = Options::default();
    options.max_file_size = u64::MAX;
    println!("| µs for each of | 100 | 1,000 | 10,000 | groups in 10,000 |\n|---|--:|--:|--:|--:|");
    for (name, write) in INPUTS {
        let mut groups = 0;
        print!("| {name} |");
        for count in [100, 1000, 10_000] {
            let folder = tempfile::tempdir().expect("a temporary folder can be made");
            write(folder.path(), count, &mut Rng::with_seed(1));
            let times = (0..3).map(|_| {
                let start = Instant::now();
                groups = find(&[folder.path()], &options).expect("the folder is readable").groups().len();
                start.elapsed()
            });
            print!(" {:.0} |", times.min().unwrap_or_default().as_secs_f64() * 1e6 / count as f64);
        }
        println!(" {groups} |");
    }
}
