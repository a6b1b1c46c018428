//! Notices when open files change on disk.
//!
//! A watch on a file dies at the first save by rename, and a watch on a folder follows that folder when it is moved
//! away. So every name on the route to a file is watched from the folder that holds it, and the watches are set
//! anew whenever a route has changed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use foldhash::HashMap;
use notify::event::ModifyKind;
use notify::{Config, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};

use crate::editor::{Event, Post};
use crate::text::paths::route;

/// How often files are looked at when the system is out of watches, or a file's own folder cannot be read.
const POLL: Duration = Duration::from_secs(2);

/// Looking at the routes of 10,000 files holds up keys for some 20 ms, so it may take only one part in this many.
const REST: u32 = 20;

/// On macOS a watch goes by name, so it outlives its folder, and one near the root would hear of the whole disk.
const WATCHES_EVERY_FOLDER: bool = !cfg!(target_os = "macos");

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// A folder on the way.
    Passage,
    /// The file, a link, or the first name that is missing.
    Turn,
}

type Names = HashMap<PathBuf, Role>;

pub struct Watcher {
    post: Post,
    paths: Vec<PathBuf>,
    names: Names,
    watcher: Option<RecommendedWatcher>,
    /// Set when a folder on the way has been replaced. The new one may have the same name and even the same inode.
    is_stale: Arc<AtomicBool>,
    retry_at: Option<Instant>,
    /// Saving thousands of files raises thousands of events, and the editor needs to hear of only one at a time.
    is_news_on_its_way: Arc<AtomicBool>,
    /// The routes have not been looked at since the last news.
    has_news: bool,
    rested_at: Instant,
}

impl Watcher {
    pub fn new(post: Post) -> Self {
        Self {
            post,
            paths: Vec::new(),
            names: Names::default(),
            watcher: None,
            is_stale: Arc::default(),
            retry_at: None,
            is_news_on_its_way: Arc::default(),
            has_news: false,
            rested_at: Instant::now(),
        }
    }

    pub fn retry_at(&self) -> Option<Instant> {
        [self.retry_at, self.has_news.then_some(self.rested_at)].into_iter().flatten().min()
    }

    /// To be called at each piece of news, which may have changed a route.
    pub fn note_news(&mut self) {
        self.is_news_on_its_way.store(false, Ordering::Relaxed);
        self.has_news = true;
    }

    pub fn follow<'a>(&mut self, paths: impl Iterator<Item = &'a Path> + Clone) {
        let started = Instant::now();
        let is_retry_due = self.retry_at.is_some_and(|at| at <= started);
        if is_retry_due || !paths.clone().eq(&self.paths) {
            self.paths = paths.map(Path::to_owned).collect();
            self.restart();
        } else if self.has_news && self.rested_at <= started {
            self.has_news = false;
            if self.is_stale.load(Ordering::Relaxed) || names_on_routes(&self.paths) != self.names {
                self.restart();
            }
            self.rested_at = started + started.elapsed() * REST;
        }
    }

    fn restart(&mut self) {
        self.names = names_on_routes(&self.paths);
        self.is_stale = Arc::default();
        let mut watcher = self.start().ok();
        let is_whole = watcher.as_mut().is_some_and(|watcher| self.watch_folders(watcher));
        self.retry_at = (!is_whole).then(|| Instant::now() + POLL);
        if let Some(old) = std::mem::replace(&mut self.watcher, watcher) {
            // Closing a watcher can take milliseconds.
            std::thread::spawn(move || drop(old));
        }
        // Something may have happened before the watch began.
        (self.post)(Event::DiskChanged);
    }

    fn start(&self) -> notify::Result<RecommendedWatcher> {
        let names = self.names.clone();
        let is_stale = Arc::clone(&self.is_stale);
        let is_news_on_its_way = Arc::clone(&self.is_news_on_its_way);
        let post = self.post.clone();
        let handle = move |event: notify::Result<notify::Event>| {
            let news = event.map_or(News::OfRoute, |event| News::of(&event, &names));
            if news == News::OfRoute {
                is_stale.store(true, Ordering::Relaxed);
            }
            if news != News::None && !is_news_on_its_way.swap(true, Ordering::Relaxed) {
                post(Event::DiskChanged);
            }
        };
        // Without the mask, every file that anyone opens in a watched folder would wake a thread.
        RecommendedWatcher::new(handle, Config::default().with_event_kinds(EventKindMask::CORE))
    }

    /// Returns whether all that matters is watched. A folder far above may well be closed to us.
    fn watch_folders(&self, watcher: &mut RecommendedWatcher) -> bool {
        let holding = |wanted: Role| -> BTreeSet<&Path> {
            self.names
                .iter()
                .filter(|&(_, &role)| role == wanted)
                .filter_map(|(name, _)| name.parent())
                .collect()
        };
        let needed = holding(Role::Turn);
        if WATCHES_EVERY_FOLDER {
            for folder in holding(Role::Passage).difference(&needed) {
                let _ = watcher.watch(folder, RecursiveMode::NonRecursive);
            }
        }
        let mut is_whole = true;
        for folder in needed {
            is_whole &= watcher.watch(folder, RecursiveMode::NonRecursive).is_ok();
        }
        is_whole
    }
}

fn names_on_routes(paths: &[PathBuf]) -> Names {
    let mut names = Names::default();
    // The way to a folder is followed once, however many of its files are open.
    let mut real_folders = HashMap::<&Path, Option<PathBuf>>::default();
    for path in paths {
        let real_folder = path.parent().and_then(|folder| real_folders.get(folder)?.as_ref());
        let is_plain = path.symlink_metadata().is_ok_and(|metadata| metadata.is_file());
        if let (Some(folder), Some(name), true) = (real_folder, path.file_name(), is_plain) {
            names.insert(folder.join(name), Role::Turn);
            continue;
        }
        let route = route(path);
        if let (Some(folder), true) = (path.parent(), is_plain) {
            real_folders.insert(folder, route.last().and_then(|file| file.parent()).map(Path::to_owned));
        }
        for name in route {
            names.entry(name).or_insert_with_key(|name| {
                let is_folder = name.symlink_metadata().is_ok_and(|metadata| metadata.is_dir());
                if is_folder { Role::Passage } else { Role::Turn }
            });
        }
    }
    names
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum News {
    None,
    OfFile,
    OfRoute,
}

impl News {
    fn of(event: &notify::Event, names: &Names) -> Self {
        if event.need_rescan() {
            return Self::OfRoute;
        }
        let replaces = matches!(
            event.kind,
            EventKind::Create(_) | EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_))
        );
        let of_name = |name: &PathBuf| match names.get(name) {
            Some(Role::Turn) => Self::OfFile,
            Some(Role::Passage) if replaces => Self::OfRoute,
            _ => Self::None,
        };
        event.paths.iter().map(of_name).max().unwrap_or(Self::None)
    }
}
