//! Reads `.editorconfig` files as their specification says, and gathers the pairs that apply to one file.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use super::glob;
use crate::text::ByteSize;
use crate::text::load::read_small;

/// A file of rules is a few hundred bytes. This keeps a stray large one from holding up the editor.
const LARGEST: ByteSize = ByteSize(1 << 20);

/// Keys in lower case, with their values.
pub type Pairs = BTreeMap<String, String>;

#[derive(Debug)]
pub struct Mistake {
    pub file: PathBuf,
    pub cause: Cause,
}

#[derive(Debug)]
pub enum Cause {
    Io(io::Error),
    /// With the line's number, from 1.
    NotUtf8(usize),
    InvalidLine(usize),
    LoneCr(usize),
}

/// The pairs for `file`, an absolute path without `..`, from the files called `name` in its folder and above.
pub fn applying_to(file: &Path, name: &str) -> Result<Pairs, Mistake> {
    let mut pairs = Pairs::new();
    for folder in file.ancestors().skip(1) {
        let config = folder.join(name);
        let in_config = |cause| Mistake { file: config.clone(), cause };
        let Some(bytes) = read(&config).map_err(Cause::Io).map_err(in_config)? else { continue };
        let names: Vec<_> =
            file.strip_prefix(folder).unwrap_or(file).iter().map(|name| name.to_string_lossy()).collect();
        let found = parse(&bytes, &names.join("/")).map_err(in_config)?;
        // The nearer file was read first, and wins.
        for (key, value) in found.pairs {
            pairs.entry(key).or_insert(value);
        }
        if found.is_root {
            break;
        }
    }
    Ok(pairs)
}

fn read(config: &Path) -> io::Result<Option<Vec<u8>>> {
    // A folder that cannot be searched holds no rules for us, and neither does a folder of that name.
    if !config.exists() || config.is_dir() {
        return Ok(None);
    }
    read_small(config, LARGEST).map(Some)
}

#[derive(Default)]
struct Found {
    is_root: bool,
    pairs: Pairs,
}

enum Place {
    Preamble,
    MatchingSection,
    OtherSection,
}

fn parse(bytes: &[u8], relative: &str) -> Result<Found, Cause> {
    let mut found = Found::default();
    let mut place = Place::Preamble;
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    for (line, number) in bytes.split(|&byte| byte == b'\n').zip(1..) {
        let line = str::from_utf8(line).map_err(|_| Cause::NotUtf8(number))?.trim();
        if line.contains('\r') {
            return Err(Cause::LoneCr(number));
        }
        if line.is_empty() || line.starts_with(COMMENT) {
            continue;
        }
        if let Some(name) = section_name(line) {
            place = if glob::matches(name, relative) { Place::MatchingSection } else { Place::OtherSection };
            continue;
        }
        let Some((key, value)) = line.split_once('=') else { return Err(Cause::InvalidLine(number)) };
        let key = key.trim().to_lowercase();
        match place {
            Place::Preamble if key == "root" => found.is_root = value.trim().eq_ignore_ascii_case("true"),
            Place::MatchingSection => drop(found.pairs.insert(key, value.trim().into())),
            Place::Preamble | Place::OtherSection => {}
        }
    }
    Ok(found)
}

const COMMENT: [char; 2] = ['#', ';'];

/// Earlier versions of the specification allowed a comment after the name, and many files still have one.
fn section_name(line: &str) -> Option<&str> {
    let (name, after) = line.strip_prefix('[')?.rsplit_once(']')?;
    (after.is_empty() || after.trim_start().starts_with(COMMENT)).then_some(name)
}
