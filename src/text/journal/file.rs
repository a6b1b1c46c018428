//! One copy of a journal on disk, locked and open for appending.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::record::HEADER;
use crate::platform;

pub struct JournalFile {
    pub path: PathBuf,
    file: File,
    /// How much of the file is known to be right.
    pub length: u64,
    is_name_synced: bool,
}

impl JournalFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        if let Some(folder) = path.parent() {
            platform::create_private_folder(folder)?;
        }
        let file = platform::create_new(path, &mut platform::private_file())?;
        platform::lock(&file);
        let mut journal = Self { path: path.into(), file, length: 0, is_name_synced: false };
        match journal.append(HEADER, false) {
            Ok(()) => Ok(journal),
            Err(error) => {
                journal.remove();
                Err(error)
            }
        }
    }

    /// With `syncs`, the bytes survive a power cut once this returns.
    pub fn append(&mut self, bytes: &[u8], syncs: bool) -> io::Result<()> {
        self.file.write_all(bytes)?;
        if syncs {
            platform::sync(&self.file)?;
        }
        if syncs && !self.is_name_synced {
            platform::sync_folder(self.path.parent().unwrap_or(&self.path))?;
            self.is_name_synced = true;
        }
        self.length += bytes.len() as u64;
        Ok(())
    }

    /// Removes what a failed `append` may have left of a record.
    pub fn cut_back(&mut self) -> io::Result<()> {
        self.file.set_len(self.length)?;
        self.file.seek(SeekFrom::Start(self.length)).map(drop)
    }

    /// A cleaner may have removed the journal, or an editor on another machine that could not see our lock.
    pub fn is_gone(&self) -> bool {
        let is_missing = |error: io::Error| {
            matches!(error.kind(), ErrorKind::NotFound | ErrorKind::StaleNetworkFileHandle)
        };
        fs::metadata(&self.path).is_err_and(is_missing) || self.file.metadata().is_err_and(is_missing)
    }

    pub fn remove(self) {
        // If it cannot be removed, it must at least not offer edits that were given up.
        let _ = self.file.set_len(0);
        let path = self.path.clone();
        // Some servers refuse to remove a file that is open.
        drop(self);
        let _ = fs::remove_file(path);
    }
}

impl Drop for JournalFile {
    /// Closing alone is not enough. A child that another thread is starting shares every open file until it runs its
    /// program, and the lock would last as long. The journal would then pass for a living editor's, and not be offered.
    fn drop(&mut self) {
        let _ = self.file.unlock();
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn the_lock_ends_though_the_file_is_still_open_elsewhere() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.journal");
        let journal = JournalFile::create(&path).unwrap();
        let _as_a_child_has_it = journal.file.try_clone().unwrap();
        assert!(platform::is_locked(&path, None).unwrap());
        drop(journal);
        assert!(!platform::is_locked(&path, None).unwrap());
    }
}
