//! The settings file in a project, which gives everyone who searches it the same options.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::options::Options;
use super::source::category::Category;
use crate::project::work_tree_of;
use crate::text::{self, ByteSize, printable, printable_path};

const FILE_NAME: &str = ".undula.toml";
const VERSION: i64 = 1;
const LARGEST: ByteSize = ByteSize(1 << 20);

/// A size in bytes, or with a unit as in `"500K"`.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a size such as 500000, \"500K\" or \"2M\"")]
enum Size {
    Bytes(u64),
    WithUnit(String),
}

#[derive(Deserialize)]
struct Header {
    version: Option<i64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    #[serde(rename = "version")]
    _version: Option<i64>,
    #[serde(default)]
    duplicates: StoredOptions,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct StoredOptions {
    min_tokens: Option<usize>,
    include: Vec<String>,
    exclude: Vec<String>,
    max_size: Option<Size>,
    no_ignore: bool,
    generated: bool,
    baseline: Option<PathBuf>,
    threshold: Option<f64>,
    categories: Vec<Category>,
}

/// Globs that are anchored at the settings file's folder, wherever the search is run from.
#[derive(Clone, Debug, Default)]
pub(crate) struct ProjectGlobs {
    /// Absolute.
    pub folder: PathBuf,
    pub include: Vec<String>,
    pub exclude: Vec<String>,
}

/// Without a file, the defaults.
#[derive(Debug, Default)]
pub(crate) struct ProjectSettings {
    pub options: Options,
    pub globs: ProjectGlobs,
    pub baseline: Option<PathBuf>,
    pub threshold: Option<f64>,
    pub categories: Vec<Category>,
}

/// A share of lines in per cent.
pub(crate) fn check_threshold(percent: f64) -> Result<f64, &'static str> {
    if (0.0..=100.0).contains(&percent) { Ok(percent) } else { Err("expected a percentage from 0 to 100") }
}

impl ProjectSettings {
    /// Reads the nearest settings file at or above `place`, but not above its work tree.
    pub fn around(place: &Path) -> Result<Self, String> {
        let Ok(real) = place.canonicalize() else { return Ok(Self::default()) };
        let work_tree = work_tree_of(&real);
        let folders =
            real.ancestors().take_while(|folder| work_tree.is_none_or(|tree| folder.starts_with(tree)));
        match folders.map(|folder| folder.join(FILE_NAME)).find(|path| path.exists() && !path.is_dir()) {
            Some(path) => Self::read(&path),
            None => Ok(Self::default()),
        }
    }

    pub fn read(path: &Path) -> Result<Self, String> {
        Self::parse(path)
            .map_err(|cause| format!("cannot use {}: {}", printable_path(path), printable(&cause)))
    }

    fn parse(path: &Path) -> Result<Self, String> {
        let unreadable = |error| text::load::describe(&error);
        let bytes = text::load::read_small_or_piped(path, LARGEST).map_err(unreadable)?;
        let source = text::decode(&bytes);
        let at_its_line = |error: toml::de::Error| {
            let before = &source.as_bytes()[..error.span().map_or(0, |span| span.start)];
            format!("line {}: {}", 1 + memchr::memchr_iter(b'\n', before).count(), error.message())
        };
        // A later version may have keys that this one would take for mistakes.
        let version = toml::from_str::<Header>(&source).map_err(at_its_line)?.version.unwrap_or(1);
        if version != VERSION {
            return Err(format!("it has version {version}, and this undula reads version {VERSION}"));
        }
        let stored = toml::from_str::<Stored>(&source).map_err(at_its_line)?.duplicates;

        let defaults = Options::default();
        let max_file_size = match stored.max_size {
            None => defaults.max_file_size,
            Some(Size::Bytes(bytes)) => bytes,
            Some(Size::WithUnit(size)) => parse_size(&size).map_err(|cause| format!("max_size: {cause}"))?,
        };
        let options = Options {
            min_tokens: stored.min_tokens.unwrap_or(defaults.min_tokens),
            max_file_size,
            use_ignore_files: !stored.no_ignore,
            search_generated: stored.generated,
            ..defaults
        };
        options.check().map_err(|error| format!("min_tokens: {error}"))?;
        let threshold = stored.threshold.map(check_threshold).transpose();
        let absolute = std::path::absolute(path).map_err(unreadable)?;
        let folder = absolute.parent().unwrap_or(&absolute).canonicalize().map_err(unreadable)?;
        Ok(Self {
            options,
            baseline: stored.baseline.map(|baseline| folder.join(baseline)),
            threshold: threshold.map_err(|cause| format!("threshold: {cause}"))?,
            categories: stored.categories,
            globs: ProjectGlobs { folder, include: stored.include, exclude: stored.exclude },
        })
    }
}

pub(crate) fn parse_size(text: &str) -> Result<u64, &'static str> {
    text.parse().map(|ByteSize(bytes)| bytes).map_err(|_| "expected a size such as 500000, 500K or 2M")
}
