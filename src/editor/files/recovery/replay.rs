//! Works out what an old journal's buffers held, against their files as they are now. This is the work of a job.

use std::io;
use std::path::PathBuf;

use ropey::Rope;

use crate::editor::files::edit_many::BYTES_A_FILE;
use crate::editor::files::open::read_whole;
use crate::editor::ui::Progress;
use crate::editor::workspace::OnDisk;
use crate::text::journal::{LostBuffer, Orphan, Recovered};
use crate::text::load::OpenError;
use crate::text::{ByteSize, Format, Reading, stop_point};

pub struct Replay {
    /// `None` if there is no file.
    pub on_disk: Option<OnDisk>,
    pub recovered: Recovered,
}

pub fn replay(buffer: &LostBuffer, limit: ByteSize) -> Result<Replay, OpenError> {
    let on_disk = match buffer.path.as_ref().map(|path| read_whole(path, Reading::Detect, limit)) {
        Some(Err(error)) if error.is_missing() => None,
        read => read.transpose()?,
    };
    let recovered = match &on_disk {
        Some(file) => buffer.recover(&file.text, file.format),
        None => buffer.recover(&Rope::new(), Format::default()),
    };
    Ok(Replay { on_disk, recovered })
}

/// How a file stands to the edits that wait for it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    AsLeft,
    /// A save in place was under way.
    MayBeTorn,
    /// It has changed since, but the journal has the whole text.
    Changed,
    /// It has changed since, and the edits can only be listed.
    Superseded,
}

/// The buffers of one editor that add something to their files.
pub struct Waiting {
    pub orphan: Orphan,
    pub buffers: Vec<LostBuffer>,
    /// One for each buffer.
    pub standings: Vec<Standing>,
}

impl Waiting {
    /// The buffers that add nothing are deleted on the way, or they would pass for lost edits once their files change.
    pub fn assess(mut orphan: Orphan, limit: ByteSize, progress: &Progress) -> io::Result<Self> {
        let mut buffers = Vec::new();
        let mut standings = Vec::new();
        let mut needless = Vec::new();
        for buffer in orphan.read()? {
            progress.reach(progress.done().saturating_add(BYTES_A_FILE));
            stop_point();
            standings.push(match replay(&buffer, limit) {
                Ok(Replay { recovered: Recovered::Nothing, .. }) => {
                    needless.push(buffer);
                    continue;
                }
                Ok(Replay { recovered: Recovered::Listing(_), .. }) => Standing::Superseded,
                _ if buffer.has_backup() => Standing::MayBeTorn,
                Ok(Replay { recovered: Recovered::Text { follows_file: false, .. }, on_disk: Some(_) }) => {
                    Standing::Changed
                }
                _ => Standing::AsLeft,
            });
            buffers.push(buffer);
        }
        orphan.forget(&needless, &buffers);
        Ok(Self { orphan, buffers, standings })
    }

    pub fn files(&self) -> impl Iterator<Item = &Option<PathBuf>> {
        self.buffers.iter().map(|buffer| &buffer.path)
    }
}
