//! A document's file: its name, the version on disk that the text came from, and the journal of what is unsaved.
//!
//! These have to agree, or a save overwrites someone's work or a crash loses the user's. So the fields are private, and
//! there is one method for each thing that can happen.

use std::path::{Path, PathBuf};

use ropey::Rope;

use crate::platform;
use crate::text::journal::{self, Journal, Track};
use crate::text::load::{DiskVersion, Stamp};
use crate::text::paths::follow_links;
use crate::text::save::Expected;
use crate::text::{Buffer, Edit, Format, Reading};

/// What is known of the changes that other programs have made to the file.
#[derive(Default)]
struct Outside {
    /// The version on disk that has been dealt with, though it is not the buffer's.
    seen: Option<Stamp>,
    /// The user has yet to hear of a conflict.
    must_ask: bool,
    /// The buffer did not come from what is on disk now, so a save must ask.
    is_disputed: bool,
    /// The buffer's revision when its file was deleted, if it had no edits of its own.
    clean_when_deleted: Option<u64>,
}

#[derive(Default)]
pub struct DocumentFile {
    path: Option<PathBuf>,
    real_path: Option<PathBuf>,
    /// The version that the buffer came from or went to; `None` if there is no file.
    disk: Option<DiskVersion>,
    reading: Reading,
    is_unwritable: bool,
    outside: Outside,
    track: Option<Track>,
}

impl DocumentFile {
    pub(super) fn at(path: Option<&Path>) -> Self {
        let mut file = Self::default();
        if let Some(path) = path {
            file.name(path);
        }
        file
    }

    /// As the user gave it.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Absolute, with every link followed.
    pub fn real_path(&self) -> Option<&Path> {
        self.real_path.as_deref()
    }

    pub fn disk(&self) -> Option<DiskVersion> {
        self.disk
    }

    /// How to decode the file when it is read again.
    pub fn reading(&self) -> Reading {
        self.reading
    }

    /// The file cannot be written, though the buffer can be edited.
    pub fn is_unwritable(&self) -> bool {
        self.is_unwritable
    }

    /// What the file has to hold for a save to overwrite it without a question.
    pub fn expected(&self) -> Expected {
        self.disk.filter(|_| !self.outside.is_disputed).map_or(Expected::Nothing, Expected::Version)
    }

    /// The versions on disk that are no news.
    pub fn known_stamps(&self) -> [Option<Stamp>; 2] {
        [self.disk.map(|version| version.stamp), self.outside.seen]
    }

    /// A buffer whose file has been deleted counts as modified even without any.
    pub fn has_own_edits(&self, buffer: &Buffer) -> bool {
        buffer.is_modified() && self.outside.clean_when_deleted != Some(buffer.revision())
    }

    pub fn has_untold_conflict(&self) -> bool {
        self.outside.must_ask
    }

    pub fn conflict_told(&mut self) {
        self.outside.must_ask = false;
    }

    /// The last of the file's text has been read into the buffer.
    pub fn loaded(&mut self, version: DiskVersion) {
        self.disk = Some(version);
    }

    /// From now on its edits go to `journal`. Does nothing the second time.
    pub(super) fn join(&mut self, journal: &mut Journal, buffer: &Buffer) {
        if self.track.is_none() {
            self.track = Some(journal.track(self.real_path(), buffer.text(), buffer.format()));
            // No file holds such a text, so later edits could not be replayed on one.
            if buffer.is_modified() {
                self.journal_whole(buffer);
            }
        }
    }

    /// `text` is the result of the edit.
    pub(super) fn edited(&mut self, edit: &Edit, text: &Rope) {
        if let Some(track) = &mut self.track {
            track.record_edit(edit, text);
        }
    }

    pub(super) fn converted(&mut self, format: Format) {
        if let Some(track) = &mut self.track {
            track.record_format(format);
        }
    }

    /// A pipe is about to add `more` to the buffer. The journal's edits would not fit a text that lacked it.
    pub(super) fn arriving(&mut self, more: &Rope, buffer: &Buffer) {
        if self.track.is_some() {
            let end = buffer.text().len_bytes();
            let (edit, text) =
                Edit::new(buffer.text(), [(end..end, more.to_string())]).prepared(buffer.text().clone());
            self.edited(&edit, &text);
        }
    }

    /// A save is about to begin. Returns what names its temporary files, so that recovery can find them.
    pub fn saving(&mut self, buffer: &Buffer) -> String {
        let Some(track) = &mut self.track else { return journal::unique_token() };
        track.record_saving(buffer.text(), buffer.format());
        track.token().into()
    }

    /// The version on disk, if another document could have the same file under another name.
    pub fn linked_stamp(&self) -> Option<Stamp> {
        let metadata = self.path.as_ref()?.metadata().ok()?;
        self.disk.as_ref().filter(|_| platform::has_other_names(&metadata)).map(|disk| disk.stamp)
    }

    /// The file with `stamp` is about to be saved. If that is this one too, the journal's edits would no longer fit it.
    pub fn saving_elsewhere(&mut self, stamp: Stamp, buffer: &Buffer) {
        if self.disk.as_ref().is_some_and(|disk| disk.stamp == stamp) && buffer.is_modified() {
            self.journal_whole(buffer);
        }
    }

    /// The buffer now stands at `path` as `version`. Returns whether that is another file than before.
    pub(super) fn saved(&mut self, path: &Path, version: DiskVersion, buffer: &mut Buffer) -> bool {
        self.agree_with(version, buffer);
        let old_names = [self.path.clone(), self.real_path.clone()];
        self.name(path);
        old_names != [self.path.clone(), self.real_path.clone()]
    }

    /// The buffer is about to take what is on disk, which the journal need not hear of.
    pub(super) fn reloading(&mut self, reading: Reading) -> Option<Track> {
        self.reading = reading;
        self.track.take()
    }

    /// `track` is what `reloading` returned.
    pub(super) fn reloaded(&mut self, track: Option<Track>, version: DiskVersion, buffer: &mut Buffer) {
        self.track = track;
        self.agree_with(version, buffer);
    }

    /// The file has a new time stamp but the same contents.
    pub fn touched(&mut self, version: DiskVersion) {
        self.disk = Some(version);
    }

    /// Another program has changed the file, while the buffer has edits of its own.
    pub fn changed_outside(&mut self, stamp: Stamp, buffer: &mut Buffer) {
        // Once is enough for a file that goes on changing; saving will ask again.
        if self.outside.seen.replace(stamp).is_none() {
            self.outside.must_ask = true;
            self.stranded(buffer);
        }
    }

    pub fn changed_unreadably(&mut self, stamp: Stamp) {
        self.outside.seen = Some(stamp);
    }

    pub fn deleted(&mut self, buffer: &mut Buffer) {
        let clean_when_deleted = (!buffer.is_modified()).then(|| buffer.revision());
        self.disk = None;
        self.outside = Outside { clean_when_deleted, ..Outside::default() };
        self.stranded(buffer);
    }

    /// Nothing but the buffer holds its text, or what the journal's edits apply to.
    pub fn stranded(&mut self, buffer: &mut Buffer) {
        buffer.mark_unsaved();
        self.journal_whole(buffer);
    }

    /// The buffer has been given a text from an old journal. Unless that `follows_file`, a save must ask.
    pub fn recovered(&mut self, follows_file: bool) {
        self.outside.is_disputed = !follows_file;
    }

    /// A link on the way now leads elsewhere.
    pub(super) fn relinked(&mut self, buffer: &Buffer) {
        if let Some(path) = self.path.clone() {
            self.name(&path);
        }
        if buffer.is_modified() {
            self.journal_whole(buffer);
        }
    }

    /// The user has given the edits up, or there are none.
    pub fn discarded(&mut self) {
        if let Some(track) = self.track.take() {
            track.discard();
        }
    }

    fn name(&mut self, path: &Path) {
        self.path = Some(path.into());
        self.is_unwritable = path.metadata().is_ok_and(|metadata| platform::is_read_only(path, &metadata));
        let real_path = follow_links(path).ok();
        if let Some(track) = self.track.as_ref().filter(|_| real_path != self.real_path) {
            track.rename(real_path.as_deref());
        }
        self.real_path = real_path;
    }

    fn agree_with(&mut self, version: DiskVersion, buffer: &mut Buffer) {
        self.disk = Some(version);
        self.outside = Outside::default();
        buffer.mark_saved();
        if let Some(track) = &mut self.track {
            track.restart(buffer.text(), buffer.format());
        }
    }

    fn journal_whole(&mut self, buffer: &Buffer) {
        if let Some(track) = &mut self.track {
            track.record_whole(buffer.text(), buffer.format());
        }
    }
}
