//! Notices when open files change on disk.
//!
//! It watches their folders, since a watch on a file dies at the first save by rename.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

use crate::editor::{Event, Post};

/// How often files are looked at when a folder cannot be watched: it is missing, or the system is out of watches.
const POLL: Duration = Duration::from_secs(2);

pub struct Watcher {
    post: Post,
    paths: Vec<PathBuf>,
    watcher: Option<RecommendedWatcher>,
    retry_at: Option<Instant>,
}

impl Watcher {
    pub fn new(post: Post) -> Self {
        Self { post, paths: Vec::new(), watcher: None, retry_at: None }
    }

    pub fn retry_at(&self) -> Option<Instant> {
        self.retry_at
    }

    /// A watch dies with its folder, and a new folder of that name needs a new one.
    pub fn check_folders(&mut self) {
        if self.paths.iter().filter_map(|path| path.parent()).any(|folder| !folder.is_dir()) {
            self.retry_at.get_or_insert_with(|| Instant::now() + POLL);
        }
    }

    pub fn follow(&mut self, paths: Vec<PathBuf>) {
        if paths == self.paths && self.retry_at.is_none_or(|at| at > Instant::now()) {
            return;
        }
        self.paths = paths;
        let (watcher, is_whole) = self.start().unwrap_or((None, false));
        self.retry_at = (!is_whole).then(|| Instant::now() + POLL);
        if let Some(old) = std::mem::replace(&mut self.watcher, watcher) {
            // Closing a watcher can take milliseconds.
            std::thread::spawn(move || drop(old));
        }
        // Something may have happened before the watch began.
        (self.post)(Event::DiskChanged);
    }

    /// Returns the watcher, and whether it covers every folder.
    fn start(&self) -> notify::Result<(Option<RecommendedWatcher>, bool)> {
        let folders: HashSet<&Path> = self.paths.iter().filter_map(|path| path.parent()).collect();
        let ours: HashSet<PathBuf> =
            self.paths.iter().cloned().chain(folders.iter().map(PathBuf::from)).collect();
        let post = self.post.clone();
        let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            // Our own reads raise access events.
            let is_news = |event: notify::Event| {
                event.need_rescan()
                    || !matches!(event.kind, EventKind::Access(_))
                        && event.paths.iter().any(|path| ours.contains(path))
            };
            if event.map_or(true, is_news) {
                post(Event::DiskChanged);
            }
        })?;
        let failures = folders
            .iter()
            .filter(|folder| watcher.watch(folder, RecursiveMode::NonRecursive).is_err())
            .count();
        Ok((Some(watcher), failures == 0))
    }
}
