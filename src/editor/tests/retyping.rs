//! Real files are typed again, key by key and without their indentation.
//!
//! Where a line's indentation comes out other than its author had it, that is counted and put right, as a typist would.
//! So in the end the whole text must be the file's, but for the blanks on empty lines.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use fastrand::Rng;

use super::*;
use crate::editor::workspace::{Document, Draft};
use crate::text::{Bias, Edit, Format, RopeExt, Selection};

#[derive(Default)]
struct Tally {
    files: usize,
    differing: Vec<PathBuf>,
    /// Whether each line with text came out right.
    lines: Vec<bool>,
    /// The same, without the lines that start inside a string or a comment.
    code_lines: Vec<bool>,
    /// For the same lines, whether it was right or only too deep, as after a block that nothing but indentation ends.
    not_too_shallow: Vec<bool>,
}

fn percent(lines: &[bool]) -> f64 {
    100.0 * lines.iter().filter(|&&is_right| is_right).count() as f64 / lines.len() as f64
}

fn retype(path: &Path, tally: &mut Tally) {
    let original = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n").replace('\u{feff}', "");
    // The file is opened and emptied, which leaves the editor knowing its language and the size of its levels.
    let mut bench = Bench::empty("tab-width=8", None, 120, 40);
    let id = bench.editor.shared.workspace.add_document(Document::new(
        Some(path),
        (&*original).into(),
        Format::default(),
    ));
    bench.editor.shared.context().ask(Intent::Show(id, None));
    bench.start().press("<Ctrl+A><Delete>");
    let target = bench.target().unwrap();
    for (number, line) in original.split('\n').enumerate() {
        let content = line.trim_start_matches([' ', '\t']);
        let wanted = &line[..line.len() - content.len()];
        if number > 0 {
            bench.editor.handle(Event::Input(Input::Key(Key::plain(KeyCode::Enter))));
        }
        for c in content.chars() {
            let key = Input::Key(Key::plain(KeyCode::Char(c)));
            // The Tab key may give spaces, and no key gives a form feed.
            bench.editor.handle(Event::Input(if c.is_control() { Input::Paste(c.into()) } else { key }));
        }
        if content.is_empty() {
            continue;
        }
        let (text, cursor) = (bench.text(), bench.view().cursor());
        let blanks = text.indentation(cursor);
        let is_right = text.piece(blanks.clone()) == wanted;
        tally.lines.push(is_right);
        if !starts_in_words(&bench.workspace()[id], blanks.start) {
            tally.code_lines.push(is_right);
            tally.not_too_shallow.push(text.piece(blanks.clone()).starts_with(wanted));
        }
        if !is_right {
            let edit = Edit::new(text, [(blanks, wanted)]);
            let after = Selection::at(edit.map(cursor, Bias::After));
            bench.editor.shared.workspace.edit(target, Draft::new(edit, after));
        }
    }
    tally.files += 1;
    if !bench.text().to_string().split('\n').map(str::trim_end).eq(original.split('\n').map(str::trim_end)) {
        tally.differing.push(path.into());
    }
}

fn starts_in_words(document: &Document, line_start: usize) -> bool {
    let (mut nesting, dialect) = document.nesting();
    nesting.start_above(document.text(), dialect, line_start);
    nesting.starts_in_words(document.text(), line_start)
}

/// A seeded choice of the files below `folder`, up to `count` for each of the extensions.
fn retype_some(folder: &Path, extensions: &str, count: usize, most_bytes: u64) -> BTreeMap<String, Tally> {
    let files = ignore::WalkBuilder::new(folder).parents(false).build().flatten();
    let mut paths: Vec<_> = files
        .filter(|file| {
            file.metadata().is_ok_and(|about| about.is_file() && (1..=most_bytes).contains(&about.len()))
        })
        .map(ignore::DirEntry::into_path)
        .collect();
    paths.sort();
    Rng::with_seed(1).shuffle(&mut paths);
    let mut tallies = BTreeMap::new();
    for extension in extensions.split(' ') {
        let is_wanted = |path: &&PathBuf| {
            path.extension().is_some_and(|own| own == extension) && std::fs::read_to_string(path).is_ok()
        };
        for path in paths.iter().filter(is_wanted).take(count) {
            retype(path, tallies.entry(extension.into()).or_default());
        }
    }
    tallies
}

#[test]
fn our_own_sources_come_out_as_they_are() {
    let tallies = retype_some(env!("CARGO_MANIFEST_DIR").as_ref(), "rs py toml md c css", 4, 8000);
    for (extension, tally) in &tallies {
        assert_eq!(tally.differing, [""; 0].map(PathBuf::from), "{extension}");
    }
    assert!(percent(&tallies["rs"].lines) >= 95.0, "{}", percent(&tallies["rs"].lines));
}

/// See docs/benchmarks/typing.md.
#[test]
#[ignore = "needs a folder of projects in UNDULA_RETYPE"]
fn other_projects_come_out_as_they_are() {
    let folder = std::env::var_os("UNDULA_RETYPE").expect("UNDULA_RETYPE names a folder");
    let extensions = "c cc cs css go h html java js json kt lua md php py rb rs sh ts tsx xml yml";
    let tallies = retype_some(folder.as_ref(), extensions, 70, 20_000);
    println!("| extension | files | lines | right | right in code | with Backspace |");
    for (extension, tally) in &tallies {
        let shares = [&tally.lines, &tally.code_lines, &tally.not_too_shallow]
            .map(|lines| format!("{:.1}%", percent(lines)));
        println!("| {extension} | {} | {} | {} |", tally.files, tally.lines.len(), shares.join(" | "));
    }
    let differing: Vec<_> = tallies.values().flat_map(|tally| &tally.differing).collect();
    assert!(differing.is_empty(), "{differing:#?}");
}
