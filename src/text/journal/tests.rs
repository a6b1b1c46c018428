use std::fs;
use std::io::Cursor;
use std::path::PathBuf;

use fastrand::Rng;
use tempfile::TempDir;
use xxhash_rust::xxh3::xxh3_64;

use super::record::{Depth, HEADER, Record, Replacement};
use super::*;
use crate::text::tests::{random_edit, random_text, rounds};
use crate::text::{Encoding, LineEnding};

const FILE: &str = "/nowhere/notes.txt";
const OTHER: &str = "/nowhere/other.txt";

fn start(folder: &TempDir, text: &Rope) -> (Journal, Track) {
    let mut journal = Journal::start(folder.path(), |error| panic!("{error}")).unwrap();
    let track = journal.track(Some(Path::new(FILE)), text, Format::default());
    (journal, track)
}

/// The one file in the folder.
fn journal_in(folder: &TempDir) -> PathBuf {
    let paths: Vec<_> = fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().path()).collect();
    let [path] = paths.try_into().unwrap();
    path
}

fn type_in(track: &mut Track, text: &mut Rope, range: std::ops::Range<usize>, typed: &str) {
    let edit = Edit::new(text, [(range, typed)]);
    edit.apply(text);
    track.record_edit(&edit, text);
}

/// The text that recovery would show for a file that holds `on_disk`.
fn recovered_in(folder: &TempDir, file: &str, on_disk: &str) -> String {
    let buffers = survey(folder.path()).orphans.into_iter().flat_map(|orphan| orphan.read().unwrap());
    let buffer = { buffers }.find(|buffer| buffer.path.as_deref() == Some(Path::new(file)));
    match buffer.map(|buffer| buffer.recover(&on_disk.into(), Format::default())) {
        Some(Recovered::Text { text, .. }) => text.to_string(),
        Some(Recovered::Listing(listing)) => listing,
        Some(Recovered::Nothing) | None => on_disk.into(),
    }
}

fn recovered(folder: &TempDir, on_disk: &str) -> String {
    recovered_in(folder, FILE, on_disk)
}

fn records_of(journal: &[u8]) -> Option<Vec<Record>> {
    Record::read_all(Cursor::new(journal), Depth::Whole).unwrap()
}

#[test]
fn a_journal_torn_anywhere_gives_the_edits_that_are_whole() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Rng::with_seed(1));
    let mut text = Rope::from(random_text(&mut random, 40));
    let (journal, mut track) = start(&folder, &text);
    let mut states = vec![text.to_string()];
    for _ in 0..8 {
        let edit = random_edit(&mut random, &text);
        edit.apply(&mut text);
        track.record_edit(&edit, &text);
        states.push(text.to_string());
    }
    drop(journal);
    let path = journal_in(&folder);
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
#[cfg(unix)]
fn it_is_private_and_as_large_as_the_edit_not_the_file() {
    use std::os::unix::fs::PermissionsExt;
    let (folder, mut text) = (tempfile::tempdir().unwrap(), Rope::from("a line\n".repeat(100_000)));
    let (journal, mut track) = start(&folder, &text);
    type_in(&mut track, &mut text, 5..5, "x");
    assert!(journal.flusher()());
    let metadata = journal_in(&folder).metadata().unwrap();
    assert!(metadata.len() < 300 && metadata.permissions().mode() & 0o777 == 0o600);
}

#[test]
fn a_crash_during_a_save_recovers_from_either_version_or_the_backup() {
    let (folder, mut text) = (tempfile::tempdir().unwrap(), Rope::from("old\n"));
    let (journal, mut track) = start(&folder, &text);
    type_in(&mut track, &mut text, 0..0, "new ");
    track.record_saving(&text, Format::default());
    let backup = folder.path().join(format!("undula-{}.backup", track.token()));
    drop(journal);
    assert_eq!([recovered(&folder, "old\n"), recovered(&folder, "new old\n")], ["new old\n"; 2]);
    fs::write(backup, "old\n").unwrap();
    assert_eq!(recovered(&folder, "newd\n"), "new old\n");
}

#[test]
fn a_file_that_changed_meanwhile_is_not_patched_but_the_edits_are_listed() {
    let (folder, mut text) = (tempfile::tempdir().unwrap(), Rope::from("one\ntwo\nthree\n"));
    let (journal, mut track) = start(&folder, &text);
    for (range, typed) in
        [(8..13, "t"), (9..9, "x"), (9..10, ""), (9..9, "res"), (0..0, "cero\n"), (17..17, "!")]
    {
        type_in(&mut track, &mut text, range, typed);
    }
    drop(journal);
    let listing = recovered(&folder, "something else entirely\n");
    assert!(listing.ends_with("line 1: 0 bytes removed, 5 written\ncero\n\n\n@@ near line 3: 5 bytes removed, 5 written\ntres!\n"), "{listing}");
}

#[test]
fn a_living_editors_journal_is_left_alone() {
    let (folder, mut text) = (tempfile::tempdir().unwrap(), Rope::from("a"));
    let (first, mut track) = start(&folder, &text);
    let second = start(&folder, &text);
    type_in(&mut track, &mut text, 0..0, "b");
    assert!(first.flusher()() && recovered(&folder, "a") == "a");
    drop(second);
    drop(first);
    assert_eq!(recovered(&folder, "a"), "ba");
}

#[test]
#[cfg(unix)]
fn a_journal_that_is_deleted_under_its_editor_comes_back_whole() {
    let folder = tempfile::tempdir().unwrap();
    let mut text = Rope::from("a");
    let (journal, mut track) = start(&folder, &text);
    type_in(&mut track, &mut text, 0..0, "b");
    assert!(journal.flusher()());
    fs::remove_dir_all(folder.path()).unwrap();
    type_in(&mut track, &mut text, 0..0, "c");
    drop(journal);
    assert_eq!(recovered(&folder, "a"), "cba");
}

#[test]
fn a_large_edit_is_recovered_or_listed_and_its_record_is_about_the_size_of_the_text() {
    let folder = tempfile::tempdir().unwrap();
    let old = format!("a,b,c,{}\n", "-".repeat(40)).repeat(20_000);
    let mut text = Rope::from(old.as_str());
    let (journal, mut track) = start(&folder, &text);
    let edit = Edit::new(&text, old.match_indices(',').map(|(at, _)| (at..at + 1, ";;")));
    edit.apply(&mut text);
    track.record_edit(&edit, &text);
    drop(journal);
    let path = journal_in(&folder);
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
        Record::Path(Some(FILE.into())),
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
    assert_eq!(records_of(bytes), Some(fixture()));
    fs::write(folder.path().join("febc4fcf947d4d0d-1-1.journal"), bytes).unwrap();
    assert_eq!(recovered(&folder, "one\ntwo\n"), "één\ntwo\nthree\n");
}

#[test]
fn version_1_journals_of_one_editor_come_back_together() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a-1-77", "b-2-77", "c-3-78"] {
        let bytes = include_bytes!("../../../tests/fixtures/recovery-v1.journal");
        fs::write(folder.path().join(format!("{name}.journal")), bytes).unwrap();
    }
    let mut sizes: Vec<_> = survey(folder.path()).orphans.iter().map(|orphan| orphan.files.len()).collect();
    sizes.sort_unstable();
    assert_eq!(sizes, [1, 2]);
}

#[test]
fn the_version_2_fixture_is_read_whole() {
    let folder = tempfile::tempdir().unwrap();
    let bytes = include_bytes!("../../../tests/fixtures/recovery-v2.journal");
    fs::write(folder.path().join("1-1.1.journal"), bytes).unwrap();
    assert_eq!(survey(folder.path()).orphans[0].files, [Some(FILE.into()), Some(OTHER.into()), None]);
    assert_eq!(recovered(&folder, "one\ntwo\n"), "één\ntwo\n");
    assert_eq!(recovered_in(&folder, OTHER, "saved one\n"), "saved één\n");
}

#[test]
fn edits_made_together_come_back_all_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let old = Rope::from("old");
    let (mut journal, first) = start(&folder, &old);
    let second = journal.track(Some(Path::new(OTHER)), &old, Format::default());
    let group = journal.group();
    for mut track in [first, second] {
        type_in(&mut track, &mut old.clone(), 0..3, "new");
    }
    drop(group);
    drop(journal);
    let path = journal_in(&folder);
    let whole = fs::read(&path).unwrap();
    for length in 0..=whole.len() {
        fs::write(&path, &whole[..length]).unwrap();
        let expected = if length == whole.len() { "new" } else { "old" };
        assert_eq!([FILE, OTHER].map(|file| recovered_in(&folder, file, "old")), [expected; 2]);
    }
}

#[test]
fn saved_edits_leave_the_disk_and_unsaved_ones_stay() {
    let folder = tempfile::tempdir().unwrap();
    let mut text = Rope::from("a");
    let (mut journal, mut track) = start(&folder, &text);
    let mut other = journal.track(Some(Path::new(OTHER)), &text, Format::default());
    type_in(&mut other, &mut text.clone(), 0..0, "unsaved ");
    type_in(&mut track, &mut text, 0..0, &"secret".repeat(400_000));
    assert!(journal.flusher()());
    track.restart(&text, Format::default());
    drop(journal);
    assert!(journal_in(&folder).metadata().unwrap().len() < 1000);
    let buffers = survey(folder.path()).orphans[0].read().unwrap();
    let recovered = buffers[0].recover(&"a".into(), Format::default());
    assert!(matches!(recovered, Recovered::Text { text, follows_file: true, .. } if text == "unsaved a"));
}

#[test]
fn a_buffer_that_is_left_stays_when_the_others_are_forgotten() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("1-1.1.journal"),
        include_bytes!("../../../tests/fixtures/recovery-v2.journal"),
    )
    .unwrap();
    let mut orphan = survey(folder.path()).orphans.remove(0);
    let mut done = orphan.read().unwrap();
    let left = [done.remove(1)];
    orphan.forget(&done, &left);
    assert_eq!(survey(folder.path()).orphans[0].files, [Some(OTHER.into())]);
    assert_eq!(recovered_in(&folder, OTHER, "saved one\n"), "saved één\n");
}

#[test]
fn a_half_written_file_is_mended_only_from_a_whole_backup_and_only_if_nobody_else_has_written() {
    for (backup, on_disk, mended) in [
        ("old old\n", "new old\n", "old old\n"),
        ("old old\n", "", "old old\n"),
        ("old old\n", "new new\n", "new new\n"),
        ("old old\n", "theirs\n", "theirs\n"),
        ("old ", "old new\n", "old new\n"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("f");
        let mut text = Rope::from("old old\n");
        let mut journal = Journal::start(folder.path(), |error| panic!("{error}")).unwrap();
        let mut track = journal.track(Some(&file), &text, Format::default());
        type_in(&mut track, &mut text, 0..7, "new new");
        track.record_saving(&text, Format::default());
        drop(journal);
        fs::write(folder.path().join(format!("undula-{}.backup", track.token())), backup).unwrap();
        fs::write(&file, on_disk).unwrap();
        survey(folder.path()).orphans[0].read().unwrap()[0].mend_file().unwrap();
        assert_eq!(fs::read_to_string(&file).unwrap(), mended);
    }
}

#[test]
fn a_later_version_is_reported_and_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("{}.journal", unique_token()));
    fs::write(&path, "undula journal 3\n…").unwrap();
    assert!(survey(folder.path()).unreadable == [path.clone()] && path.exists());
}

/// The fuzzing run of the reader. Checksums are mended after each mutation, or nothing would get past them.
#[test]
fn nonsense_in_a_journal_never_panics_or_goes_unnoticed() {
    let (folder, mut damaged) = (tempfile::tempdir().unwrap(), 0);
    let path = folder.path().join(format!("{}.journal", unique_token()));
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
        let (whole, at) = (records_of(&bytes).unwrap(), random.usize(HEADER.len()..bytes.len()));
        bytes[at] ^= 1 << random.u8(..8);
        let after_damage = records_of(&bytes).unwrap();
        assert!(whole.starts_with(&after_damage), "seed {seed}");
        damaged += usize::from(after_damage.len() < whole.len());
    }
    assert!(damaged > 0);
}
