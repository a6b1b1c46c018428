//! Writes a text to disk so that at every instant a whole version, old or new, is there.
//!
//! The new version is written beside the file, synced and renamed over it. But a rename gives the name a new file,
//! which another hard link or an open descriptor would not follow. In such cases the old version is first copied to a
//! synced backup, and the file is then overwritten in place.
//!
//! Network and FUSE mounts lack all sorts of calls. So a file is only ever opened for reading or for writing, and
//! written from its start without a seek. Where even then a step is unsupported, there is another way round.

pub mod as_root;

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use ropey::Rope;
use xxhash_rust::xxh3::Xxh3;

use super::encode::{Unencodable, encode};
use super::load::{DiskVersion, Stamp, describe, for_each_block, hash_of};
use super::paths::{folder_of, follow_links};
use super::{Encoding, Format, printable_path};
use crate::platform;

#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    #[error("{} cannot hold '{character}' (U+{:04X})", .encoding.name(), u32::from(*.character))]
    Unencodable { character: char, encoding: Encoding },
    #[error("the folder {} does not exist", printable_path(.0))]
    MissingFolder(PathBuf),
    #[error("the folder {} cannot be created: {}", printable_path(.0), describe(.1))]
    NoFolder(PathBuf, io::Error),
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
    /// Saving as root has failed, in these words.
    #[error("{0}")]
    AsRoot(String),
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

/// Writes a file of undula's own as the editor saves, so that a failure leaves the old one whole.
pub fn whole(path: &Path, text: &str) -> Result<(), SaveError> {
    let save = Save {
        path,
        text: &text.into(),
        format: Format::default(),
        expected: Expected::Anything,
        override_read_only: false,
        token: &format!("own-{}", std::process::id()),
        backup_folder: None,
        before: &|_| Ok(()),
    };
    save.run().map(drop)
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

/// A server sets the time only once the file is closed. The save stands even if the file cannot be looked at.
fn version_of(target: &Path, hash: u128) -> DiskVersion {
    DiskVersion { stamp: fs::metadata(target).map(|metadata| Stamp::of(&metadata)).unwrap_or_default(), hash }
}

/// A file of our own making, removed unless it is kept.
struct Scratch {
    path: PathBuf,
    is_kept: bool,
}

impl Scratch {
    fn create(path: &Path, mut options: OpenOptions) -> io::Result<(Self, File)> {
        let file = platform::create_new(path, &mut options)?;
        Ok((Self { path: path.into(), is_kept: false }, file))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if !self.is_kept {
            let _ = fs::remove_file(&self.path);
        }
    }
}

impl SaveError {
    /// Whether root could probably do what the user could not.
    pub fn needs_root(&self) -> bool {
        match self {
            // A mistyped password deserves another try.
            Self::ReadOnly | Self::AsRoot(_) => true,
            Self::Io(error) | Self::NoBackup(error) | Self::NoFolder(_, error) => {
                error.kind() == ErrorKind::PermissionDenied
            }
            _ => false,
        }
    }
}

impl Save<'_> {
    pub fn run(&self) -> Result<DiskVersion, SaveError> {
        let target = follow_links(self.path)?;
        let existing = match self.inspect(&target) {
            // The same edit has reached the file already, as it does through another hard link.
            Err(SaveError::Changed) if matches!(self.expected, Expected::Version(_)) => {
                let hash = self.write_text(&mut io::sink(), &|_| Ok(()))?;
                let is_done = hash_of(&target)? == hash;
                return if is_done { Ok(version_of(&target, hash)) } else { Err(SaveError::Changed) };
            }
            inspected => inspected?,
        };
        // A character that the code page lacks is found before anything is touched.
        if matches!(self.format.encoding, Encoding::Legacy(_)) {
            self.write_text(&mut io::sink(), &|_| Ok(()))?;
        }
        // `crontab -e` reads the descriptor that it holds on its temporary file, on systems where we cannot see that.
        let is_crontab =
            target.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"crontab"));
        let must_stay_the_same_file =
            existing.as_ref().is_some_and(|file| is_crontab || platform::is_shared(file));
        let renamed =
            if must_stay_the_same_file { None } else { self.by_rename(&target, existing.as_ref())? };
        let hash = match (renamed, &existing) {
            (Some(hash), _) => hash,
            (None, Some(metadata)) => self.in_place(&target, metadata)?,
            (None, None) => self.as_new_file(&target)?,
        };
        Ok(version_of(&target, hash))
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

    /// Returns the hash of what was written, or `None`, with nothing changed, if this way is closed.
    fn by_rename(&self, target: &Path, existing: Option<&Metadata>) -> Result<Option<u128>, SaveError> {
        let path = temporary_path(target, self.token);
        // A new file gets the usual mode. A replacement stays private until it has the old one's.
        let options = if existing.is_some() { platform::private_file() } else { OpenOptions::new() };
        let created = (self.before)(Step::CreateTemporary).and_then(|()| Scratch::create(&path, options));
        let (mut temporary, mut file) = match created {
            Ok(created) => created,
            Err(error) if is_refusal(&error) => return Ok(None),
            Err(error) => return Err(error.into()),
        };
        // Writing clears set-user-ID bits and capabilities, so the attributes come second.
        let hash = self.write_text(&mut file, self.before)?;
        if let Some(metadata) = existing
            && (self.before)(Step::CopyOwnership)
                .and_then(|()| platform::copy_ownership(target, metadata, &file))
                .is_err()
        {
            return Ok(None);
        }
        (self.before)(Step::Sync)?;
        // Some servers refuse to rename a file that is open.
        sync_and_close(file)?;
        self.look_again(target, existing)?;
        match (self.before)(Step::Rename).and_then(|()| fs::rename(&path, target)) {
            Ok(()) => temporary.is_kept = true,
            // NFS may repeat a request whose answer was lost, and then fail because the first one worked.
            Err(_) if !path.exists() && hash_of(target).is_ok_and(|found| found == hash) => {}
            Err(error) if is_refusal(&error) => return Ok(None),
            Err(error) => return Err(error.into()),
        }
        platform::sync_folder(folder_of(target))?;
        Ok(Some(hash))
    }

    /// A large file takes a while to write or to back up, in which someone else may have saved.
    fn look_again(&self, target: &Path, existing: Option<&Metadata>) -> Result<(), SaveError> {
        let Ok(now) = fs::metadata(target) else { return Ok(()) };
        match self.expected {
            Expected::Anything => Ok(()),
            _ if existing.map(Stamp::of) == Some(Stamp::of(&now)) => Ok(()),
            // Some mounts make up a new inode number at every look.
            Expected::Version(version) if version.is_at(target)? => Ok(()),
            _ => Err(SaveError::Changed),
        }
    }

    /// For a folder that takes new files but no renames. There is no old version to protect.
    fn as_new_file(&self, target: &Path) -> Result<u128, SaveError> {
        let (mut created, mut file) = Scratch::create(target, OpenOptions::new())?;
        let hash = self.write_text(&mut file, self.before)?;
        (self.before)(Step::Sync)?;
        sync_and_close(file)?;
        created.is_kept = true;
        platform::sync_folder(folder_of(target))?;
        Ok(hash)
    }

    fn in_place(&self, target: &Path, metadata: &Metadata) -> Result<u128, SaveError> {
        // Nothing is copied for a file that cannot be written anyway.
        let opened = open_to_overwrite(target)?;
        let mut backup = self.back_up(target).map_err(SaveError::NoBackup)?;
        self.look_again(target, Some(metadata))?;
        let written = overwrite(target, opened, self.before, |file| self.write_text(file, self.before));
        if written.is_err()
            && let Err(error) = self.restore(target, &backup.path)
        {
            backup.is_kept = true;
            return Err(SaveError::Damaged(error, backup.path.clone()));
        }
        if fs::metadata(target).is_ok_and(|now| now.permissions() != metadata.permissions()) {
            // Only the owner may put a set-user-ID bit back; for anyone else it is right that it goes.
            let _ = fs::set_permissions(target, metadata.permissions());
        }
        written
    }

    fn restore(&self, target: &Path, backup: &Path) -> io::Result<()> {
        (self.before)(Step::Restore)?;
        put_back(target, backup)
    }

    fn back_up(&self, target: &Path) -> io::Result<Scratch> {
        let attempt = |path: &Path| -> io::Result<Scratch> {
            (self.before)(Step::BackUp)?;
            let (backup, mut file) = Scratch::create(path, platform::private_file())?;
            copy(target, &mut file)?;
            (self.before)(Step::SyncBackup)?;
            sync_and_close(file)?;
            platform::sync_folder(folder_of(path))?;
            Ok(backup)
        };
        let mut outcome = Err(ErrorKind::NotFound.into());
        for path in backup_paths(target, self.token, self.backup_folder) {
            outcome = outcome.or_else(|_| attempt(&path));
        }
        outcome
    }

    /// Returns the hash of the bytes.
    fn write_text(
        &self,
        out: &mut dyn Write,
        before: &dyn Fn(Step) -> io::Result<()>,
    ) -> Result<u128, SaveError> {
        let mut hasher = Xxh3::new();
        let mut written = 0;
        for block in encode(self.text, self.format) {
            let block = block.map_err(|Unencodable(character)| SaveError::Unencodable {
                character,
                encoding: self.format.encoding,
            })?;
            before(Step::Write(written))?;
            out.write_all(&block)?;
            hasher.update(&block);
            written += block.len() as u64;
        }
        Ok(hasher.digest128())
    }
}

/// Gives a file that was being written in place its old contents again.
pub(super) fn put_back(target: &Path, backup: &Path) -> io::Result<()> {
    overwrite(target, open_to_overwrite(target)?, &|_| Ok(()), |file| copy(backup, file))
}

/// Whether the file system will not create or rename a file here, as opposed to having failed at it.
fn is_refusal(error: &io::Error) -> bool {
    use ErrorKind::*;
    let refusals = [
        PermissionDenied,
        ReadOnlyFilesystem,
        // A bind-mounted file, or on SMB one that someone has open.
        ResourceBusy,
        ExecutableFileBusy,
        CrossesDevices,
        // A server whose rename does not replace.
        AlreadyExists,
        // The temporary name is too long for it, or the folder is like `/proc` and takes no new names.
        InvalidFilename,
        NotFound,
    ];
    refusals.contains(&error.kind()) || platform::is_unsupported(error)
}

fn sync_and_close(file: File) -> io::Result<()> {
    platform::sync(&file)?;
    platform::close(file)
}

/// The file open for writing with its contents intact, or `None` if it can only be written from empty.
fn open_to_overwrite(target: &Path) -> io::Result<Option<File>> {
    match OpenOptions::new().write(true).open(target) {
        Err(error) if platform::is_unsupported(&error) => Ok(None),
        opened => opened.map(Some),
    }
}

/// Makes what `write` writes the whole of the file. It may be asked twice.
fn overwrite<T, E: From<io::Error>>(
    target: &Path,
    opened: Option<File>,
    before: &dyn Fn(Step) -> io::Result<()>,
    write: impl Fn(&mut dyn Write) -> Result<T, E>,
) -> Result<T, E> {
    // Overwriting before truncating keeps the old blocks, so a full disk still has room to go back.
    if let Some(file) = opened {
        let mut counting = Counting { file, length: 0 };
        let outcome = write(&mut counting)?;
        match before(Step::Truncate).and_then(|()| counting.file.set_len(counting.length)) {
            Ok(()) => {
                before(Step::Sync)?;
                sync_and_close(counting.file)?;
                return Ok(outcome);
            }
            Err(error) if is_refusal(&error) => {}
            Err(error) => return Err(error.into()),
        }
    }
    // This file system can shorten a file only by emptying it as it is opened.
    let mut file = OpenOptions::new().write(true).truncate(true).open(target)?;
    let outcome = write(&mut file)?;
    before(Step::Sync)?;
    sync_and_close(file)?;
    Ok(outcome)
}

/// Counts what is written, since a file on some mounts cannot tell its position.
struct Counting {
    file: File,
    length: u64,
}

impl Write for Counting {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.file.write(bytes)?;
        self.length += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// By plain reads and writes, which unlike the kernel's own copying work between any two file systems.
fn copy(from: &Path, to: &mut dyn Write) -> io::Result<()> {
    for_each_block(File::open(from)?, |block| to.write_all(block).map(|()| true)).map(drop)
}
