//! Reads a file into a rope a block at a time, and remembers which version of the file it was.

use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::Path;
use std::time::SystemTime;

use ropey::{Rope, RopeBuilder};
use xxhash_rust::xxh3::Xxh3;

use super::decode::{Decoder, Reading};
use super::{ByteSize, Format};
use crate::platform;

/// Small enough to stay in cache between reading, hashing, checking and copying.
const BLOCK: usize = 128 << 10;

#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    #[error("it is {0}, not a regular file")]
    NotRegular(&'static str),
    #[error("it is larger than max-file-size ({0})")]
    TooLarge(ByteSize),
    #[error("{}", describe(.0))]
    Io(#[from] io::Error),
}

impl OpenError {
    pub fn is_missing(&self) -> bool {
        matches!(self, Self::Io(error) if error.kind() == io::ErrorKind::NotFound)
    }
}

/// The system's words for an error, without its number.
pub fn describe(error: &io::Error) -> String {
    // Rust adds the number in brackets, and offers no way to get the words alone.
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

/// What the file system says of a file. While it stays the same, the contents almost surely do too.
/// The default is the stamp of no file, for one that has been written but cannot be looked at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stamp {
    pub length: u64,
    modified: Option<SystemTime>,
    identity: platform::Identity,
}

impl Stamp {
    pub fn of(metadata: &Metadata) -> Self {
        Self {
            length: metadata.len(),
            modified: metadata.modified().ok(),
            identity: platform::identity(metadata),
        }
    }
}

/// The version of a file that was last read or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DiskVersion {
    pub stamp: Stamp,
    pub hash: u128,
}

impl DiskVersion {
    /// Up to this size, contents are compared even when the stamp has not moved: time stamps are coarse.
    const ALWAYS_READ: u64 = 16 << 20;

    /// Whether the file at `path` still holds this version.
    pub fn is_at(&self, path: &Path) -> io::Result<bool> {
        let stamp = Stamp::of(&fs::metadata(path)?);
        if stamp == self.stamp && stamp.length > Self::ALWAYS_READ {
            return Ok(true);
        }
        // The length is not trusted to differ either: a network mount may have reported a stale one after a save.
        Ok(hash_of(path)? == self.hash)
    }
}

/// The hash of a file's bytes, as in a [`DiskVersion`].
pub fn hash_of(path: &Path) -> io::Result<u128> {
    let mut hasher = Xxh3::new();
    for_each_block(File::open(path)?, |block| {
        hasher.update(block);
        io::Result::Ok(true)
    })?;
    Ok(hasher.digest128())
}

/// Opens a regular file no larger than `limit`. Anything else is refused unopened, since opening can block.
pub fn open(path: &Path, limit: ByteSize) -> Result<(File, Stamp), OpenError> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(OpenError::NotRegular(platform::kind(&metadata)));
    }
    if metadata.len() > limit.0 {
        return Err(OpenError::TooLarge(limit));
    }
    let file = File::open(path)?;
    let stamp = Stamp::of(&file.metadata()?);
    Ok((file, stamp))
}

/// Reads a file that a project supplies, such as its settings. Whatever the name leads to, this ends soon.
pub fn read_small(path: &Path, limit: ByteSize) -> io::Result<Vec<u8>> {
    let (file, stamp) = open(path, limit).map_err(|error| match error {
        OpenError::Io(error) => error,
        OpenError::TooLarge(_) => io::Error::other(format!("it is larger than {limit}")),
        other => io::Error::other(other),
    })?;
    // Some files under /proc claim to be empty and never end.
    let mut bytes = Vec::new();
    file.take(stamp.length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The same for a name on the command line, where a shell's `<(command)` and `/dev/stdin` are meant.
pub fn read_small_or_piped(path: &Path, limit: ByteSize) -> io::Result<Vec<u8>> {
    if !["/dev/fd", "/proc/self/fd", "/dev/stdin", "/dev/null"].iter().any(|name| path.starts_with(name)) {
        return read_small(path, limit);
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(limit.0 + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit.0 {
        return Err(io::Error::other(format!("it is larger than {limit}")));
    }
    Ok(bytes)
}

/// Gives `take` each block until it answers `false`. Returns whether the end was reached.
pub fn for_each_block<E: From<io::Error>>(
    mut source: impl Read,
    mut take: impl FnMut(&[u8]) -> Result<bool, E>,
) -> Result<bool, E> {
    let mut block = vec![0; BLOCK];
    loop {
        match source.read(&mut block) {
            Ok(0) => return Ok(true),
            Ok(length) if !take(&block[..length])? => return Ok(false),
            Err(error) if error.kind() != io::ErrorKind::Interrupted => return Err(error.into()),
            _ => {}
        }
    }
}

pub struct Loaded {
    pub text: Rope,
    pub format: Format,
    /// Of the bytes that were read.
    pub hash: u128,
}

/// Builds a text from bytes as they arrive.
pub struct Loader {
    decoder: Decoder,
    builder: RopeBuilder,
    hasher: Xxh3,
    waiting: Vec<u8>,
    received: u64,
    limit: ByteSize,
}

impl Loader {
    pub fn new(reading: Reading, limit: ByteSize) -> Self {
        Self {
            decoder: Decoder::new(reading),
            builder: RopeBuilder::new(),
            hasher: Xxh3::new(),
            waiting: Vec::new(),
            received: 0,
            limit,
        }
    }

    /// Returns the number of bytes received so far.
    pub fn push(&mut self, bytes: &[u8]) -> Result<u64, OpenError> {
        self.received += bytes.len() as u64;
        if self.received > self.limit.0 {
            return Err(OpenError::TooLarge(self.limit));
        }
        self.hasher.update(bytes);
        // Decoding lags by a block, so that detection knows when it has seen the whole of a small file.
        if self.waiting.len() >= BLOCK / 2 {
            self.decode(false);
        }
        self.waiting.extend_from_slice(bytes);
        Ok(self.received)
    }

    /// The text decoded since the last call, which [`Loader::finish`] then leaves out, and the format so far.
    /// `flush` is for a pipe that has paused: it also decodes what is waiting, up to an incomplete character.
    pub fn take(&mut self, flush: bool) -> (Rope, Format) {
        if flush && !self.decoder.would_guess_early(&self.waiting) {
            self.decode(false);
        }
        (std::mem::take(&mut self.builder).finish(), self.decoder.format())
    }

    pub fn finish(mut self) -> Loaded {
        self.decode(true);
        Loaded { text: self.builder.finish(), format: self.decoder.format(), hash: self.hasher.digest128() }
    }

    fn decode(&mut self, last: bool) {
        let (text, used) = self.decoder.decode(&self.waiting, last);
        self.builder.append(&text);
        self.waiting.drain(..used);
    }
}

/// Reads all of `source`, unless `go_on`, which is told the bytes read, answers `false`.
pub fn read(
    source: impl Read,
    reading: Reading,
    limit: ByteSize,
    mut go_on: impl FnMut(u64) -> bool,
) -> Result<Option<Loaded>, OpenError> {
    let mut loader = Loader::new(reading, limit);
    let whole = for_each_block(source, |block| loader.push(block).map(&mut go_on))?;
    Ok(whole.then(|| loader.finish()))
}
