//! A file whose lock ends when it is dropped.
//!
//! Closing alone is not enough. A child that another thread is starting shares every open file until it runs its
//! program, and the lock would last as long. A journal would then pass for a living editor's, and not be offered.

use std::fs::File;
use std::ops::{Deref, DerefMut};

pub struct Lockable(pub File);

impl Deref for Lockable {
    type Target = File;

    fn deref(&self) -> &File {
        &self.0
    }
}

impl DerefMut for Lockable {
    fn deref_mut(&mut self) -> &mut File {
        &mut self.0
    }
}

impl Drop for Lockable {
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lock_ends_though_the_file_is_still_open_elsewhere() {
        let named = tempfile::NamedTempFile::new().unwrap();
        let file = Lockable(named.reopen().unwrap());
        file.try_lock().unwrap();
        let _as_a_child_has_it = file.try_clone().unwrap();
        assert!(named.as_file().try_lock().is_err());
        drop(file);
        assert!(named.as_file().try_lock().is_ok());
    }
}
