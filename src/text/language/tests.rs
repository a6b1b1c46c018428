//! The table is sound, and gives the right language for a file.

use std::collections::HashSet;
use std::path::Path;

use super::Language;
use super::table::{ENTRIES, LOOKUP_KEYS, TABLE};

#[test]
fn the_lines_picked_out_as_text_say_what_the_toml_says() {
    let table: toml::Table = TABLE.parse().unwrap();
    let parsed = table["language"].as_array().unwrap();
    assert_eq!(parsed.len(), Language::all().count());
    for (entry, parsed) in ENTRIES.iter().zip(parsed) {
        let expected = LOOKUP_KEYS.map(|key| parsed.get(key).map_or("", |value| value.as_str().unwrap()));
        assert_eq!(
            [entry.names, entry.extensions, entry.file_names, entry.interpreters, entry.first_words],
            expected
        );
        assert_eq!(entry.language().code.is_some(), parsed.get("code").is_some(), "{}", entry.names);
    }
}

#[test]
fn no_two_entries_claim_one_name_or_extension() {
    let mut claimed = HashSet::new();
    for entry in ENTRIES.iter() {
        for name in entry.names.split(", ") {
            assert!(claimed.insert(name.to_lowercase()), "{name}");
        }
        for extension in entry.extensions.split_whitespace().filter(|_| entry.first_words.is_empty()) {
            assert!(claimed.insert(format!(".{extension}")), "{extension}");
        }
    }
}

#[test]
fn a_file_is_known_by_its_name_its_extension_or_how_it_begins() {
    for (path, text, name) in [
        ("src/Main.HS", "", "Haskell"),
        ("CMakeLists.txt", "", "CMake"),
        ("run", "#!/usr/bin/env perl5.36\n", "Perl"),
        ("view.m", "#import <A.h>", "Objective-C"),
        ("solve.m", "\nfunction y = solve(x)", "MATLAB"),
        ("de.ts", "<?xml version", "Qt translations"),
        ("main.ts", "", "TypeScript"),
        ("a.odd", "<?xml version", "XML"),
    ] {
        let found = Language::of_file(Path::new(path), text).unwrap();
        assert_eq!(found.index, Language::named(name).unwrap().index, "{path}");
    }
    assert!(Language::of_file(Path::new("a.odd"), "").is_none());
}
