//! Writes a text to disk so that at every instant a whole version, old or new, is there.
//!
//! The new version is written beside the file, synced and renamed over it. Where a rename would show, the old
//! version is first copied to a synced backup, and the file is then overwritten in place.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use ropey::Rope;
use xxhash_rust::xxh3::Xxh3;

use super::encode::{Unencodable, encode};
use super::load::{DiskVersion, Stamp, describe};
use super::{Encoding, Format, printable_path};
use crate::platform;

#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    #[error("{} cannot hold '{character}' (U+{:04X})", .encoding.name(), u32::from(*.character))]
    Unencodable { character: char, encoding: Encoding },
    #[error("the folder {} does not exist", printable_path(.0))]
    MissingFolder(PathBuf),
    #[error("the file is read-only")]
    ReadOnly,
    #[error("it is {0}, not a regular file")]
    NotRegular(&'static str),
    #[error("the file has changed on disk")]
    Changed,
    #[error("no backup could be made to write it in place: {}", describe(.0))]
    NoBackup(io::Error),
    #[error("{}; the file may be damaged, and its old contents are in {}", describe(.0), printable_path(.1))]
    Damaged(io::Error, PathBuf),
    #[error("{}", describe(.0))]
    Io(#[from] io::Error),
}

/// What the caller believes is on disk. Anything else there is someone else's work.
#[derive(Clone, Copy, Debug)]
pub enum Expected {
    Nothing,
    Version(DiskVersion),
    Anything,
}

/// What a save is about to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    CreateTemporary,
    CopyOwnership,
    /// With the number of bytes written so far.
    Write(u64),
    Sync,
    Rename,
    BackUp,
    SyncBackup,
    Truncate,
    Restore,
}

pub struct Save<'a> {
    pub path: &'a Path,
    pub text: &'a Rope,
    pub format: Format,
    pub expected: Expected,
    pub override_read_only: bool,
    /// Names the temporary file and the backup, so that recovery can find what a crash left.
    pub token: &'a str,
    /// Where a backup goes by preference.
    pub backup_folder: Option<&'a Path>,
    /// Called before each step; an error makes that step fail. It serves progress, cancelling and tests.
    pub before: &'a dyn Fn(Step) -> io::Result<()>,
}

/// Follows symbolic links, dangling ones too, to the name that really holds the contents.
pub fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..40 {
        let Ok(target) = fs::read_link(&path) else { return in_real_folder(&path) };
        path = folder_of(&path).join(target);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// The same name, in its folder's real place if that exists.
pub fn in_real_folder(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let real_folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    Ok(real_folder.zip(path.file_name()).map_or(path.clone(), |(folder, name)| folder.join(name)))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

pub(super) fn temporary_path(target: &Path, token: &str) -> PathBuf {
    target.with_file_name(format!(".undula-{token}.new"))
}

/// The places to try for a backup, best first.
pub(super) fn backup_paths(target: &Path, token: &str, preferred: Option<&Path>) -> Vec<PathBuf> {
    let folders =
        [preferred.map(Path::to_owned), Some(folder_of(target).to_owned()), Some(std::env::temp_dir())];
    folders.into_iter().flatten().map(|folder| folder.join(format!("undula-{token}.backup"))).collect()
}

/// A file of our own making, removed unless it is kept.
struct Scratch(Option<PathBuf>);

impl Drop for Scratch {
    fn drop(&mut self) {
        if let Some(path) = &self.0 {
            let _ = fs::remove_file(path);
        }
    }
}

impl Save<'_> {
    pub fn run(&self) -> Result<DiskVersion, SaveError> {
        let target = follow_links(self.path)?;
        let existing = self.inspect(&target)?;
        if matches!(self.format.encoding, Encoding::Legacy(_)) {
            encode(self.text, self.format)
                .try_for_each(|block| block.map(drop).map_err(|e| self.unencodable(e)))?;
        }
        let rename_would_show = existing.as_ref().is_some_and(|metadata| {
            let is_crontab =
                target.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"crontab"));
            is_crontab || platform::is_shared(metadata)
        });
        let renamed = if rename_would_show { None } else { self.by_rename(&target, existing.as_ref())? };
        renamed.map_or_else(|| self.in_place(&target), Ok)
    }

    /// Refuses what must not be written. Returns the file's metadata if it exists.
    fn inspect(&self, target: &Path) -> Result<Option<Metadata>, SaveError> {
        let metadata = match fs::metadata(target) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                let folder = folder_of(target);
                return if folder.is_dir() { Ok(None) } else { Err(SaveError::MissingFolder(folder.into())) };
            }
            other => other?,
        };
        if !metadata.is_file() {
            return Err(SaveError::NotRegular(platform::kind(&metadata)));
        }
        if !self.override_read_only && platform::is_read_only(target, &metadata) {
            return Err(SaveError::ReadOnly);
        }
        match self.expected {
            Expected::Version(version) if version.is_at(target)? => Ok(Some(metadata)),
            Expected::Anything => Ok(Some(metadata)),
            _ => Err(SaveError::Changed),
        }
    }

    /// Returns `None`, with nothing changed, when the file can only be written in place.
    fn by_rename(
        &self,
        target: &Path,
        existing: Option<&Metadata>,
    ) -> Result<Option<DiskVersion>, SaveError> {
        let fall_back = |error: io::Error| {
            use ErrorKind::{
                CrossesDevices, PermissionDenied, ReadOnlyFilesystem, ResourceBusy, Unsupported,
            };
            let refused = matches!(
                error.kind(),
                PermissionDenied | ReadOnlyFilesystem | ResourceBusy | CrossesDevices | Unsupported
            );
            if refused && existing.is_some() { Ok(None) } else { Err(SaveError::Io(error)) }
        };
        let path = temporary_path(target, self.token);
        let mut options = if existing.is_some() { platform::private_file() } else { OpenOptions::new() };
        let created = (self.before)(Step::CreateTemporary)
            .and_then(|()| options.write(true).create_new(true).open(&path));
        let mut file = match created {
            Ok(file) => file,
            Err(error) => return fall_back(error),
        };
        let mut temporary = Scratch(Some(path.clone()));
        // Writing clears set-user-ID bits and capabilities, so the attributes come second.
        let hash = self.write_text(&mut file)?;
        if let Some(metadata) = existing
            && (self.before)(Step::CopyOwnership)
                .and_then(|()| platform::copy_ownership(target, metadata, &file))
                .is_err()
        {
            return Ok(None);
        }
        (self.before)(Step::Sync)?;
        file.sync_all()?;
        // A large file takes a while to write: look once more for someone else's save.
        if !matches!(self.expected, Expected::Anything) {
            let now = fs::metadata(target).ok();
            if now.is_some() && now.as_ref().map(Stamp::of) != existing.map(Stamp::of) {
                return Err(SaveError::Changed);
            }
        }
        if let Err(error) = (self.before)(Step::Rename).and_then(|()| fs::rename(&path, target)) {
            return fall_back(error);
        }
        temporary.0 = None;
        platform::sync_folder(folder_of(target));
        Ok(Some(DiskVersion { stamp: Stamp::of(&file.metadata()?), hash }))
    }

    fn in_place(&self, target: &Path) -> Result<DiskVersion, SaveError> {
        let mut file = OpenOptions::new().read(true).write(true).open(target)?;
        let (mut old, mut backup) = self.back_up(target, &mut file).map_err(SaveError::NoBackup)?;
        let permissions = file.metadata()?.permissions();
        // Overwriting before truncating keeps the old blocks, so a full disk still has room to go back.
        let written = self.write_text(&mut file).and_then(|hash| {
            (self.before)(Step::Truncate)?;
            cut_here(&mut file)?;
            (self.before)(Step::Sync)?;
            file.sync_all()?;
            Ok(hash)
        });
        if written.is_err() {
            let restored = (self.before)(Step::Restore).and_then(|()| copy_over(&mut old, &mut file));
            if let Err(error) = restored.and_then(|()| file.sync_all()) {
                return Err(SaveError::Damaged(error, backup.0.take().unwrap_or_default()));
            }
        }
        if file.metadata()?.permissions() != permissions {
            // Only the owner may put a set-user-ID bit back; for anyone else it is right that it goes.
            let _ = file.set_permissions(permissions);
        }
        Ok(DiskVersion { hash: written?, stamp: Stamp::of(&file.metadata()?) })
    }

    fn back_up(&self, target: &Path, file: &mut File) -> io::Result<(File, Scratch)> {
        let mut attempt = |path: &Path| -> io::Result<(File, Scratch)> {
            (self.before)(Step::BackUp)?;
            let mut copy = platform::private_file().read(true).write(true).create_new(true).open(path)?;
            let backup = Scratch(Some(path.to_owned()));
            copy_over(file, &mut copy)?;
            (self.before)(Step::SyncBackup)?;
            copy.sync_all()?;
            platform::sync_folder(folder_of(path));
            Ok((copy, backup))
        };
        let mut outcome = Err(ErrorKind::NotFound.into());
        for path in backup_paths(target, self.token, self.backup_folder) {
            outcome = outcome.or_else(|_| attempt(&path));
        }
        outcome
    }

    /// Writes from the start of the file and returns the hash of the bytes.
    fn write_text(&self, file: &mut File) -> Result<u128, SaveError> {
        let (mut hasher, mut written) = (Xxh3::new(), 0);
        file.rewind()?;
        for block in encode(self.text, self.format) {
            let block = block.map_err(|error| self.unencodable(error))?;
            (self.before)(Step::Write(written))?;
            file.write_all(&block)?;
            hasher.update(&block);
            written += block.len() as u64;
        }
        Ok(hasher.digest128())
    }

    fn unencodable(&self, Unencodable(character): Unencodable) -> SaveError {
        SaveError::Unencodable { character, encoding: self.format.encoding }
    }
}

fn cut_here(file: &mut File) -> io::Result<()> {
    let length = file.stream_position()?;
    file.set_len(length)
}

fn copy_over(from: &mut File, to: &mut File) -> io::Result<()> {
    from.rewind()?;
    to.rewind()?;
    io::copy(from, to)?;
    cut_here(to)
}
