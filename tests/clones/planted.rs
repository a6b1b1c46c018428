//! Recall of copies planted among this crate's own functions. `tests/bench/dups.py` does the same on any tree.

use std::path::{Path, PathBuf};

use fastrand::Rng;
use undula::clones::{Format, Options, Region, find};

use crate::tree::Tree;

struct Function {
    path: PathBuf,
    first_line: usize,
    lines: Vec<String>,
}

fn is_statement(line: &str) -> bool {
    line.trim_start().starts_with(char::is_lowercase) && line.ends_with(';') && !line.contains('"')
}

/// The functions of 12 to 60 lines that have a few simple statements.
fn functions(path: &Path, found: &mut Vec<Function>) {
    if let Ok(entries) = path.read_dir() {
        let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        return paths.iter().for_each(|path| functions(path, found));
    }
    let lines: Vec<_> = std::fs::read_to_string(path).unwrap().lines().map(String::from).collect();
    for (start, line) in
        lines.iter().enumerate().filter(|(_, line)| line.contains("fn ") && line.ends_with('{'))
    {
        let closer = format!("{}}}", &line[..line.len() - line.trim_start().len()]);
        let body =
            &lines[start..=start + lines[start..].iter().position(|line| *line == closer).unwrap_or(0)];
        let code =
            body.iter().filter(|line| line.len() > closer.len() + 16 && !line.trim_start().starts_with("//"));
        if (12..=60).contains(&body.len())
            && code.count() >= 9
            && body.iter().filter(|line| is_statement(line)).count() >= 3
        {
            found.push(Function { path: path.into(), first_line: start + 1, lines: body.to_vec() });
        }
    }
}

/// Renames every variable that a `let` introduces.
fn rename(lines: &mut Vec<String>, _: &mut Rng) {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let text = lines.join("\n");
    let declared = text
        .split("let ")
        .skip(1)
        .filter_map(|rest| rest.trim_start_matches("mut ").split(|c| !is_word(c)).next());
    let names: Vec<_> =
        declared.filter(|name| name.len() > 1 && name.starts_with(char::is_lowercase)).collect();
    let pieces =
        text.split_inclusive(|c| !is_word(c)).map(|piece| match piece.trim_end_matches(|c| !is_word(c)) {
            word if names.contains(&word) => format!("other_{piece}"),
            _ => piece.into(),
        });
    *lines = pieces.collect::<String>().lines().map(String::from).collect();
}

fn edit(lines: &mut Vec<String>, random: &mut Rng) {
    for _ in 0..random.usize(1..=2) {
        let statements: Vec<_> = (0..lines.len()).filter(|&number| is_statement(&lines[number])).collect();
        let (number, new) =
            (statements[random.usize(..statements.len())], "        trace(level + 1, &state);".into());
        match random.u8(..3) {
            0 => lines.insert(number, new),
            1 => drop(lines.remove(number)),
            _ => lines[number] = new,
        }
    }
}

fn covers(copy: &Region, path: &Path, first_line: usize, count: usize) -> bool {
    let shared =
        (copy.end_line() + 1).min(first_line + count).saturating_sub(copy.start_line().max(first_line));
    copy.path() == path && shared * 10 >= count * 7
}

fn sources() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn recall(change: fn(&mut Vec<String>, &mut Rng)) -> f64 {
    let (mut originals, mut random, tree) = (Vec::new(), Rng::with_seed(1), Tree::of(&[]));
    functions(&sources(), &mut originals);
    assert!(originals.len() >= 100);
    let plant = |(number, original): (usize, &Function)| {
        let mut lines = original.lines.clone();
        change(&mut lines, &mut random);
        tree.write(&format!("{number}.rs"), lines.join("\n"));
        (tree.path().join(format!("{number}.rs")), lines.len())
    };
    let planted: Vec<_> = originals.iter().enumerate().map(plant).collect();
    let report = find(&[&sources(), tree.path()], &Options::default()).unwrap();
    let is_found = |(original, (path, count)): &(&Function, &(PathBuf, usize))| {
        report.groups().iter().map(|group| group.copies()).any(|copies| {
            copies.iter().any(|copy| covers(copy, path, 1, *count))
                && copies
                    .iter()
                    .any(|copy| covers(copy, &original.path, original.first_line, original.lines.len()))
        })
    };
    originals.iter().zip(&planted).filter(is_found).count() as f64 / originals.len() as f64
}

#[test]
fn planted_copies_are_found() {
    let found = [recall(|_, _| {}), recall(rename), recall(edit)];
    assert!(found[0] >= 0.99 && found[1] >= 0.99 && found[2] >= 0.9, "exact, renamed, edited: {found:?}");
}

#[test]
fn the_report_does_not_depend_on_the_number_of_threads() {
    let mut options = Options::default();
    options.min_tokens = 20;
    let [one, many] = [1, 7].map(|threads| {
        let (pool, mut json) =
            (rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap(), Vec::new());
        pool.install(|| find(&[sources()], &options)).unwrap().write(Format::Json, &mut json).unwrap();
        json
    });
    assert!(one.len() > 2000 && one == many);
}
