use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use fastrand::Rng;
use tempfile::TempDir;
use xxhash_rust::xxh3::xxh3_64;

use super::record::Replacement;
use super::*;
use crate::text::tests::{random_edit, random_text, rounds};
use crate::text::{Encoding, LineEnding};

const FILE: &str = "/nowhere/notes.txt";

fn start(folder: &TempDir, text: &Rope) -> Journal {
    Journal::start(folder.path(), Some(Path::new(FILE)), (text.clone(), Format::default()), |error| {
        panic!("{error}")
    })
    .unwrap()
}

fn path_of(journal: &Journal, folder: &TempDir) -> PathBuf {
    folder.path().join(format!("{}.journal", journal.token()))
}

fn type_in(journal: &mut Journal, text: &mut Rope, range: std::ops::Range<usize>, typed: &str) {
    let edit = Edit::new(text, [(range, typed)]);
    edit.apply(text);
    journal.record_edit(&edit, text);
}

/// The text that recovery would show for a file that holds `on_disk`.
fn recovered(folder: &TempDir, on_disk: &str) -> String {
    let orphans = survey(folder.path(), Some(Path::new(FILE))).orphans;
    match orphans.first().map(|orphan| orphan.recover(&on_disk.into(), Format::default())) {
        Some(Recovered::Text { text, .. }) => text.to_string(),
        Some(Recovered::Listing(listing)) => listing,
        Some(Recovered::Nothing) | None => on_disk.into(),
    }
}

#[test]
fn a_journal_torn_anywhere_gives_the_edits_that_are_whole() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Rng::with_seed(1));
    let mut text = Rope::from(random_text(&mut random, 40));
    let (mut journal, mut states) = (start(&folder, &text), vec![text.to_string()]);
    for _ in 0..8 {
        let edit = random_edit(&mut random, &text);
        edit.apply(&mut text);
        journal.record_edit(&edit, &text);
        states.push(text.to_string());
    }
    let path = path_of(&journal, &folder);
    drop(journal);
    let (whole, mut seen) = (fs::read(&path).unwrap(), Vec::new());
    for length in 0..=whole.len() {
        fs::write(&path, &whole[..length]).unwrap();
        seen.push(recovered(&folder, &states[0]));
    }
    seen.dedup();
    states.dedup();
    assert_eq!(seen, states);
}

#[test]
fn it_is_private_and_as_large_as_the_edit_not_the_file() {
    let (folder, mut text) = (tempfile::tempdir().unwrap(), Rope::from("a line\n".repeat(100_000)));
    let mut journal = start(&folder, &text);
    type_in(&mut journal, &mut text, 5..5, "x");
    assert!(journal.flusher()());
    let metadata = path_of(&journal, &folder).metadata().unwrap();
    assert!(metadata.len() < 300 && metadata.permissions().mode() & 0o777 == 0o600);
}

#[test]
fn a_crash_during_a_save_recovers_from_either_version_or_the_backup() {
    let (folder, mut text) = (tempfile::tempdir().unwrap(), Rope::from("old\n"));
    let mut journal = start(&folder, &text);
    type_in(&mut journal, &mut text, 0..0, "new ");
    journal.record_saving(&text, Format::default());
    let backup = folder.path().join(format!("undula-{}.backup", journal.token()));
    drop(journal);
    assert_eq!([recovered(&folder, "old\n"), recovered(&folder, "new old\n")], ["new old\n"; 2]);
    fs::write(backup, "old\n").unwrap();
    assert_eq!(recovered(&folder, "newd\n"), "new old\n");
}

#[test]
fn a_file_that_changed_meanwhile_is_not_patched_but_the_edits_are_listed() {
    let (folder, mut text) = (tempfile::tempdir().unwrap(), Rope::from("one\ntwo\nthree\n"));
    let mut journal = start(&folder, &text);
    for (range, typed) in
        [(8..13, "t"), (9..9, "x"), (9..10, ""), (9..9, "res"), (0..0, "cero\n"), (17..17, "!")]
    {
        type_in(&mut journal, &mut text, range, typed);
    }
    drop(journal);
    let listing = recovered(&folder, "something else entirely\n");
    assert!(listing.ends_with("line 1: 0 bytes removed, 5 written\ncero\n\n\n@@ near line 3: 5 bytes removed, 5 written\ntres!\n"), "{listing}");
}

#[test]
fn a_living_editors_journal_is_left_alone() {
    let (folder, mut text) = (tempfile::tempdir().unwrap(), Rope::from("a"));
    let (mut first, second) = (start(&folder, &text), start(&folder, &text));
    type_in(&mut first, &mut text, 0..0, "b");
    assert!(first.flusher()() && recovered(&folder, "a") == "a");
    second.discard();
    drop(first);
    assert_eq!(recovered(&folder, "a"), "ba");
}

#[test]
fn a_journal_that_is_deleted_under_its_editor_comes_back_whole() {
    let folder = tempfile::tempdir().unwrap();
    let mut text = Rope::from("a");
    let mut journal = start(&folder, &text);
    type_in(&mut journal, &mut text, 0..0, "b");
    assert!(journal.flusher()());
    fs::remove_dir_all(folder.path()).unwrap();
    type_in(&mut journal, &mut text, 0..0, "c");
    drop(journal);
    assert_eq!(recovered(&folder, "a"), "cba");
}

#[test]
fn a_large_edit_is_recovered_or_listed_and_its_record_is_about_the_size_of_the_text() {
    let folder = tempfile::tempdir().unwrap();
    let old = format!("a,b,c,{}\n", "-".repeat(40)).repeat(20_000);
    let mut text = Rope::from(old.as_str());
    let mut journal = start(&folder, &text);
    let edit = Edit::new(&text, old.match_indices(',').map(|(at, _)| (at..at + 1, ";;")));
    edit.apply(&mut text);
    journal.record_edit(&edit, &text);
    let path = path_of(&journal, &folder);
    drop(journal);
    assert!(path.metadata().unwrap().len() < text.len_bytes() as u64);
    assert!(recovered(&folder, &old) == old.replace(',', ";;"));
    assert_eq!(recovered(&folder, "other").matches(";;b;;c;;").count(), 20_000);
}

fn fixture() -> Vec<Record> {
    let replacement = |range, line, text: &str| Replacement { range, line, text: text.into() };
    let format = Format {
        encoding: Encoding::from_label("utf-16le").unwrap(),
        marked: true,
        ending: LineEnding::CrLf,
    };
    vec![
        Record::Path(FILE.into()),
        Record::Snapshot("draft\n".into(), Format::default()),
        Record::Checkpoint(record::TextHash::of(&"one\ntwo\n".into()), Format::default()),
        Record::Edit(vec![replacement(0..3, 0, "één"), replacement(8..8, 2, "three\n")]),
        Record::Format(format),
    ]
}

#[test]
fn the_version_1_fixture_is_read_whole() {
    let (folder, bytes) =
        (tempfile::tempdir().unwrap(), include_bytes!("../../../tests/fixtures/recovery-v1.journal"));
    assert_eq!(Record::read_all(bytes), Some(fixture()));
    fs::write(folder.path().join("febc4fcf947d4d0d-1-1.journal"), bytes).unwrap();
    assert_eq!(recovered(&folder, "one\ntwo\n"), "één\ntwo\nthree\n");
}

#[test]
fn a_later_version_is_reported_and_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("{}.journal", unique_token(None)));
    fs::write(&path, "undula journal 2\n…").unwrap();
    assert!(survey(folder.path(), None).unreadable == [path.clone()] && path.exists());
}

/// The fuzzing run of the reader. Checksums are mended after each mutation, or nothing would get past them.
#[test]
fn nonsense_in_a_journal_never_panics_or_goes_unnoticed() {
    let (folder, mut damaged) = (tempfile::tempdir().unwrap(), 0);
    let path = folder.path().join(format!("{}.journal", unique_token(Some(Path::new(FILE)))));
    for seed in 0..rounds(3000) {
        let (mut random, mut bytes) = (Rng::with_seed(seed), HEADER.to_vec());
        let records = fixture();
        for record in [&records[0]]
            .into_iter()
            .chain((0..5).map(|_| &records[1 + Rng::with_seed(seed).usize(..4)]))
            .chain(&records[2..])
        {
            let frame = bytes.len();
            record.write(&mut bytes);
            if !matches!(record, Record::Path(_)) && random.u8(..3) == 0 {
                let at = random.usize(frame + 16..bytes.len());
                bytes[at] = if random.bool() { random.u8(..12) } else { random.u8(..) };
                let checksum = xxh3_64(&bytes[frame + 16..]);
                bytes[frame + 8..frame + 16].copy_from_slice(&checksum.to_le_bytes());
            }
        }
        fs::write(&path, &bytes).unwrap();
        recovered(&folder, if random.bool() { "one\ntwo\n" } else { "other" });
        let (whole, at) = (Record::read_all(&bytes).unwrap(), random.usize(HEADER.len()..bytes.len()));
        bytes[at] ^= 1 << random.u8(..8);
        let after_damage = Record::read_all(&bytes).unwrap();
        assert!(whole.starts_with(&after_damage), "seed {seed}");
        damaged += usize::from(after_damage.len() < whole.len());
    }
    assert!(damaged > 0);
}
