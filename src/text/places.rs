//! Where the cursor was in each file when it was last closed. docs/formats.md has the layout.
//!
//! The list is a convenience, so whatever goes wrong with it goes unsaid: the file then opens at its start.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use crate::platform;

const HEADER: &str = "undula places 1\n";
const MOST_FILES: usize = 1000;

/// Both count from 0, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LastPlace {
    pub line: usize,
    pub column: usize,
}

/// A hash stands for the path, so the list does not tell which files the user has opened.
fn key(real_path: &Path) -> String {
    format!("{:016x} ", xxh3_64(real_path.as_os_str().as_encoded_bytes()))
}

/// Where the cursor was in the file at `real_path`, by the list in the file `list`.
pub fn recall(list: &Path, real_path: &Path) -> Option<LastPlace> {
    let contents = fs::read_to_string(list).ok()?;
    let key = key(real_path);
    let entry = contents.strip_prefix(HEADER)?.lines().find_map(|entry| entry.strip_prefix(&key))?;
    let (line, column) = entry.split_once(' ')?;
    Some(LastPlace { line: line.parse().ok()?, column: column.parse().ok()? })
}

/// Puts the files at the head of the list. A list that a later release has written is left alone.
pub fn remember(list: &Path, places: &[(&Path, LastPlace)]) -> io::Result<()> {
    let contents = fs::read_to_string(list).unwrap_or_default();
    let old = match contents.strip_prefix(HEADER) {
        Some(entries) => entries,
        None if contents.starts_with("undula places ") => return Ok(()),
        None => "",
    };
    let keys: Vec<_> = places.iter().map(|(path, _)| key(path)).collect();
    // The start of a file is where it opens anyway.
    let worth_keeping = places.iter().zip(&keys).filter(|((_, place), _)| place.line > 0 || place.column > 0);
    let fresh = worth_keeping.map(|((_, place), key)| format!("{key}{} {}\n", place.line, place.column));
    let others = old.split_inclusive('\n').filter(|entry| !keys.iter().any(|key| entry.starts_with(key)));
    let entries: String = fresh.chain(others.map(String::from)).take(MOST_FILES).collect();
    if entries == old {
        return Ok(());
    }
    // Renaming into place lets two editors quit at once without tearing the list.
    let folder = list.parent().unwrap_or(list);
    platform::create_private_folder(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(format!("{HEADER}{entries}").as_bytes())?;
    file.persist(list)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_version_1_fixture_is_read_and_kept_when_more_is_remembered() {
        let folder = tempfile::tempdir().unwrap();
        let list = folder.path().join("places");
        fs::write(&list, include_str!("../../tests/fixtures/places-v1.txt")).unwrap();
        let [notes, other] = ["/home/user/notes.txt", "/home/user/other.txt"].map(Path::new);
        let place = LastPlace { line: 3, column: 0 };
        remember(&list, &[(other, place)]).unwrap();
        assert_eq!(
            [recall(&list, notes), recall(&list, other)],
            [Some(LastPlace { line: 41, column: 7 }), Some(place)]
        );
    }

    #[test]
    fn a_list_from_a_later_release_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let list = folder.path().join("places");
        fs::write(&list, "undula places 2\nanything\n").unwrap();
        remember(&list, &[(Path::new("/a"), LastPlace { line: 1, column: 1 })]).unwrap();
        assert_eq!(fs::read_to_string(&list).unwrap(), "undula places 2\nanything\n");
    }
}
