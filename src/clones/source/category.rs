//! What sort of text a copy is in. A maintainer wants to hear of each sort before any of the next.

use std::ffi::OsStr;
use std::fmt;
use std::path::Path;

/// In order of rank.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum, serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Category {
    /// All that is none of the others.
    #[default]
    Code,
    /// Tests, benchmarks and examples, which repeat themselves so as to stand alone.
    Test,
    /// Code that is not edited here: vendored, compiled from a file beside it, or a migration that has run.
    Derived,
    /// Data and prose.
    Data,
}

impl fmt::Display for Category {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Code => "code",
            Self::Test => "test",
            Self::Derived => "derived",
            Self::Data => "data",
        })
    }
}

/// A folder's name says what it holds if one of its words is listed here.
const DATA_FOLDERS: &str =
    "snapshots snapshot fixtures fixture testdata golden locale locales translations i18n l10n";
const DERIVED_FOLDERS: &str = "vendor vendors vendored thirdparty 3rdparty migrations migrate generated";
const TEST_FOLDERS: &str = "test tests testing testsuite selftests spec specs e2e cypress mocks bench benches \
                            benchmark benchmarks example examples sample samples demo demos fuzz fuzzers stories docs docc documentation tutorial tutorials";
/// These say so only as a folder's whole name.
const DERIVED_FOLDER_NAMES: &str = "third_party third-party 3rd_party node_modules bower_components site-packages \
                                    Pods deps external extern dist";
/// A tool made a file that has one of these between two dots in its name.
const DERIVED_INFIXES: &str = "bundle umd esm cjs generated gen g pb designer freezed";
/// A file is a test if its name begins or ends with one of these.
const TEST_WORDS: &str = "test tests unittest conftest spec bench stories mock mocks cy";

fn lists(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed.eq_ignore_ascii_case(word))
}

fn words(name: &str) -> impl DoubleEndedIterator<Item = &str> {
    name.split(['_', '-', '.']).filter(|word| !word.is_empty())
}

impl Category {
    pub const ALL: [Self; 4] = [Self::Code, Self::Test, Self::Derived, Self::Data];

    /// Goes by the names in `below_root`, the part of a path that belongs to the project.
    pub fn of_path(below_root: &Path) -> Self {
        let folders = below_root.parent().into_iter().flatten();
        let by_folder = folders.map(|name| Self::of_folder(&name.to_string_lossy())).max();
        let stem = below_root.file_stem().unwrap_or_default().to_string_lossy();
        by_folder.unwrap_or_default().max(Self::of_stem(&stem))
    }

    fn of_folder(name: &str) -> Self {
        let has_word_in = |list| words(name).any(|word| lists(list, word));
        if has_word_in(DATA_FOLDERS) {
            Self::Data
        } else if has_word_in(DERIVED_FOLDERS) || lists(DERIVED_FOLDER_NAMES, name) {
            Self::Derived
        } else if has_word_in(TEST_FOLDERS) || ends_with_test(name) || is_joined_to_test(name) || name == "t"
        {
            Self::Test
        } else {
            Self::Code
        }
    }

    fn of_stem(stem: &str) -> Self {
        let ends = [words(stem).next(), words(stem).next_back()];
        let is_test = ends.into_iter().flatten().any(|word| lists(TEST_WORDS, word)) || ends_with_test(stem);
        if stem.split('.').skip(1).any(|infix| lists(DERIVED_INFIXES, infix)) {
            Self::Derived
        } else if is_test {
            Self::Test
        } else {
            Self::Code
        }
    }
}

/// As in `ParserTest` and `androidTest`.
fn ends_with_test(name: &str) -> bool {
    ["Test", "Tests", "TestCase", "Spec", "Benchmark"].iter().any(|ending| name.ends_with(ending))
}

/// As in `httptest` and `unittests`.
fn is_joined_to_test(folder: &str) -> bool {
    const OTHER_WORDS: &str = "latest contest contests protest protests attest";
    words(folder).any(|word| (word.ends_with("test") || word.ends_with("tests")) && !lists(OTHER_WORDS, word))
}

/// Whether the file is the licence of a folder somewhere below one such as `lib`.
pub(crate) fn is_licence_of_a_library(below_root: &Path) -> bool {
    const LICENCES: &str = "license licence copying unlicense";
    const LIBRARY_FOLDERS: &str = "lib libs library libraries contrib ext";
    let name = below_root.file_name().unwrap_or_default().to_string_lossy();
    // `license.rb` is code.
    let is_text =
        below_root.extension().is_none_or(|extension| lists("txt md rst", &extension.to_string_lossy()));
    let mut folders_above = below_root.parent().and_then(Path::parent).into_iter().flatten();
    is_text
        && words(&name).next().is_some_and(|word| lists(LICENCES, word))
        && folders_above.any(|folder| lists(LIBRARY_FOLDERS, &folder.to_string_lossy()))
}

/// Whether a tool seems to have made the file.
pub(super) fn is_compiled(path: &Path, text: &str) -> bool {
    let is_script =
        path.extension().is_some_and(|extension| ["js", "mjs", "cjs"].map(OsStr::new).contains(&extension));
    is_script && is_bundle(path, text) || has_origin_beside_it(path)
}

/// A bundler or a compiler puts a prelude before a script, or the name of its source map after it.
fn is_bundle(path: &Path, text: &str) -> bool {
    /// A licence may come before the prelude.
    const PRELUDE_BYTES: usize = 8 << 10;
    const OF_TOOLS: &str = "__webpack_ webpackJsonp webpackChunk __commonJS __defProp __esModule __awaiter \
                            parcelRequire sourceMappingURL=";
    /// People write these too, in a script that must run with or without a module loader.
    const OF_LOADERS: [&str; 5] =
        ["define.amd", "typeof exports", "typeof module", "typeof require", "modules["];
    /// Few scripts with such a prelude that people edit are larger.
    const LARGE_BYTES: usize = 32 << 10;
    let prelude = &text[..text.floor_char_boundary(PRELUDE_BYTES)];
    let last_line = text.trim_end().rsplit('\n').next().unwrap_or_default();
    let is_wrapped = OF_LOADERS.iter().any(|mark| prelude.contains(mark));
    let is_large = text.len() > LARGE_BYTES;
    let has_mark = OF_TOOLS.split(' ').any(|mark| prelude.contains(mark) || last_line.contains(mark));
    has_mark || is_wrapped && is_large || (is_wrapped || is_large) && path.with_extension("min.js").exists()
}

/// As `a.js` has in `a.ts`.
fn has_origin_beside_it(path: &Path) -> bool {
    const ORIGINS: [(&str, &[&str]); 5] = [
        (".rtl.css", &[".css"]),
        ("-rtl.css", &[".css"]),
        (".css", &[".scss", ".sass", ".less"]),
        (".js", &[".ts", ".tsx", ".coffee"]),
        (".c", &[".pyx", ".y", ".l"]),
    ];
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    ORIGINS.iter().any(|(ending, origins)| {
        let Some(stem) = name.strip_suffix(ending) else { return false };
        origins.iter().any(|origin| path.with_file_name(format!("{stem}{origin}")).exists())
    })
}
