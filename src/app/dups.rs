//! The command line of `--dups`: its options, the search with its progress, and the exit status of a report.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::ProgressBar;

use crate::clones::{
    Baseline, Category, DismissedFile, Format, ProjectSettings, Report, Search, check_threshold, parse_size,
};
use crate::project::Unreadable;
use crate::text::load::{describe, read_small, read_small_or_piped};
use crate::text::{Progress, counted, printable, printable_path, save};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Duplicates")]
pub(super) struct DupsOptions {
    /// The least length of a copy [default: 50]
    #[arg(long, value_name = "N", requires = "dups")]
    min_tokens: Option<usize>,
    /// Search only files that match this glob; may be repeated
    #[arg(long, value_name = "GLOB", requires = "dups")]
    include: Vec<String>,
    /// Leave out files and folders that match this glob; may be repeated
    #[arg(long, value_name = "GLOB", requires = "dups")]
    exclude: Vec<String>,
    /// Skip larger files; in bytes, or with K, M or G [default: 2M]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, requires = "dups")]
    max_size: Option<u64>,
    /// Do not obey .gitignore and .ignore files
    #[arg(long, requires = "dups")]
    no_ignore: bool,
    /// Search generated, minified and licence files too
    #[arg(long, requires = "dups")]
    generated: bool,
    /// Report only copies between the files and folders given, and not within one of them
    #[arg(long, requires = "dups")]
    between: bool,
    /// Report only the copies of code in this file or folder; may be repeated
    #[arg(long, value_name = "PATH", requires = "dups")]
    copies_of: Vec<PathBuf>,
    /// Report only copies in these categories, and hold only their lines to the threshold
    #[arg(long, value_name = "NAME", value_delimiter = ',', requires = "dups")]
    category: Vec<Category>,
    /// Print a report, and exit with 1 if it has duplicates
    #[arg(long, requires = "dups")]
    check: bool,
    /// Like --check, but allow this share of duplicated lines
    #[arg(long, value_name = "PERCENT", value_parser = parse_threshold, requires = "dups")]
    threshold: Option<f64>,
    /// Report only the copies made since this baseline was written
    #[arg(long, value_name = "FILE", requires = "dups")]
    baseline: Option<PathBuf>,
    /// Report only the copies made since this git commit, branch or tag
    #[arg(long, value_name = "REF", requires = "dups", conflicts_with = "baseline")]
    since: Option<String>,
    /// Accept today's duplicates, by writing a baseline to this file
    #[arg(long, value_name = "FILE", requires = "dups")]
    write_baseline: Option<PathBuf>,
    /// Take these options from this file [default: the project's .undula.toml]
    #[arg(long, value_name = "FILE", requires = "dups")]
    settings: Option<PathBuf>,
    /// Do not read the project's .undula.toml, nor what it has dismissed
    #[arg(long, requires = "dups", conflicts_with = "settings")]
    no_settings: bool,
}

fn parse_threshold(text: &str) -> Result<f64, &'static str> {
    check_threshold(text.trim_end_matches('%').parse().unwrap_or(f64::NAN))
}

/// A search, and what its report must meet to pass a check.
struct Task {
    search: Search,
    threshold: Option<f64>,
}

impl DupsOptions {
    /// Whether these options ask for a report even on a terminal.
    pub fn wants_report(&self) -> bool {
        self.is_check() || self.write_baseline.is_some()
    }

    fn is_check(&self) -> bool {
        self.check || self.threshold.is_some()
    }

    /// The command line's options, over those of the project's settings file.
    fn task(&self, paths: &[PathBuf]) -> Result<Task, String> {
        let paths = if paths.is_empty() { vec![".".into()] } else { paths.to_vec() };
        if self.between && paths.len() < 2 {
            return Err("--between needs two or more files or folders".into());
        }
        let ProjectSettings { mut options, mut globs, baseline, threshold, categories } = match &self.settings
        {
            Some(path) => ProjectSettings::read(path)?,
            None if self.no_settings => ProjectSettings::default(),
            None => ProjectSettings::around(&paths[0])?,
        };
        options.min_tokens = self.min_tokens.unwrap_or(options.min_tokens);
        options.max_file_size = self.max_size.unwrap_or(options.max_file_size);
        options.use_ignore_files &= !self.no_ignore;
        options.search_generated |= self.generated;
        options.include.clone_from(&self.include);
        options.exclude.clone_from(&self.exclude);
        // Exclusions add up, but two lists of what to include would leave only what both name.
        if !self.include.is_empty() {
            globs.include.clear();
        }
        let search = Search {
            baseline: self.baseline(&paths, options.max_file_size, baseline.as_deref())?,
            baseline_files: [&baseline, &self.baseline, &self.write_baseline]
                .into_iter()
                .flatten()
                .cloned()
                .collect(),
            takes_snapshot: self.write_baseline.is_some(),
            between: self.between,
            // As with its baseline, the project's categories are for checks.
            categories: if self.category.is_empty() && self.is_check() {
                categories
            } else {
                self.category.clone()
            },
            dismissed: DismissedFile::around(&paths[0]).filter(|_| !self.no_settings),
            copies_of: self.copies_of.clone(),
            paths,
            options,
            globs,
            ..Search::default()
        };
        Ok(Task { search, threshold: self.threshold.or(threshold) })
    }

    fn baseline(
        &self,
        paths: &[PathBuf],
        max_size: u64,
        of_project: Option<&Path>,
    ) -> Result<Option<Baseline>, String> {
        if let Some(revision) = &self.since {
            let baseline = Baseline::since(revision, paths, max_size);
            return baseline.map(Some).map_err(|cause| format!("cannot use --since {revision}: {cause}"));
        }
        // The project's baseline is for checks. Someone who browses wants to see the old copies too.
        let of_project = of_project.filter(|_| self.is_check() && self.write_baseline.is_none());
        let (path, bytes) = match (self.baseline.as_deref(), of_project) {
            (Some(path), _) => (path, read_small_or_piped(path, Baseline::LARGEST)),
            (None, Some(path)) => (path, read_small(path, Baseline::LARGEST)),
            (None, None) => return Ok(None),
        };
        let baseline = bytes
            .map_err(|error| describe(&error))
            .and_then(|bytes| Baseline::of(&bytes, path, paths, max_size));
        baseline
            .map(Some)
            .map_err(|cause| format!("cannot use {}: {}", printable_path(path), printable(&cause)))
    }
}

/// Searches `paths`, or the current folder if there are none. Returns the search too, so that the browser can repeat
/// it.
pub(super) fn search(paths: &[PathBuf], options: &DupsOptions) -> Result<(Search, Report), String> {
    let search = options.task(paths)?.search;
    let report = run(&search, options)?;
    Ok((search, report))
}

fn run(search: &Search, options: &DupsOptions) -> Result<Report, String> {
    let mut report = with_progress(|progress| search.run(progress)).map_err(|error| error.to_string())?;
    // A mistyped glob must not turn a check into one that always passes.
    if report.files == 0 && options.wants_report() {
        return Err(match report.skipped() {
            [] => "no file matched, so nothing was checked".into(),
            [first, ..] => {
                let path = printable_path(&first.path);
                format!("every file was skipped, so nothing was checked ({path}: {})", first.reason)
            }
        });
    }
    tell_what_is_unknown(search, &report, options)?;
    if let Some(path) = &options.write_baseline
        && let Some(snapshot) = report.snapshot.take()
    {
        save::whole(path, &snapshot.to_json())
            .map_err(|error| format!("cannot write {}: {error}", printable_path(path)))?;
        let groups = counted(report.groups().len() + report.accepted, "group");
        let _ = writeln!(io::stderr(), "Recorded {groups} in {}", printable_path(path));
    }
    Ok(report)
}

fn tell_what_is_unknown(search: &Search, report: &Report, options: &DupsOptions) -> Result<(), String> {
    if let Some(caveat) = search.baseline.as_ref().and_then(Baseline::caveat) {
        let _ = writeln!(io::stderr(), "{caveat}");
    }
    for (path, reason) in &report.unknown_pasts {
        let path = printable_path(path);
        // A partial clone lacks the old text of just the files that a branch changes, so no check would ever fail.
        if *reason == Unreadable::Absent && options.is_check() {
            let revision = options.since.as_deref().unwrap_or("COMMIT");
            return Err(format!(
                "cannot check {path}: {reason}; `git diff --stat --merge-base {revision}` fetches it"
            ));
        }
        let _ =
            writeln!(io::stderr(), "{path} is taken to have no new copy: {}", printable(&reason.to_string()));
    }
    Ok(())
}

/// Shows how far `work` has come, if it takes long and standard error is a terminal.
fn with_progress<T>(work: impl FnOnce(&Progress) -> T) -> T {
    /// A search that ends sooner shows nothing.
    const PATIENCE: Duration = Duration::from_millis(400);
    const TICK: Duration = Duration::from_millis(200);
    let progress = &Progress::default();
    let (running, finished) = mpsc::channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            let bar = ProgressBar::new_spinner();
            let mut wait = PATIENCE;
            while finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                bar.set_message(match (progress.done(), progress.total()) {
                    (0, found) => format!("Listing files: {found}"),
                    (read, found) if read < found => format!("Reading files: {read} of {found}"),
                    (_, found) => format!("Comparing {found} files"),
                });
                bar.tick();
                wait = TICK;
            }
            bar.finish_and_clear();
        });
        // Dropping this, even in a panic, ends the other thread.
        let _running = running;
        work(progress)
    })
}

pub(super) fn report(paths: &[PathBuf], options: &DupsOptions, format: Format) -> Result<ExitCode, String> {
    if format == Format::Patch && options.since.is_none() {
        return Err("--format patch needs --since, to know which edits to carry".into());
    }
    let Task { search, threshold } = options.task(paths)?;
    let report = run(&search, options)?;
    super::check_output(report.write(format, io::stdout().lock()))?;
    // The patch has no place for the copies that it cannot edit.
    for note in report.left_behind.iter().filter(|note| format == Format::Patch && note.edits.is_err()) {
        let _ = writeln!(io::stderr(), "{note}");
    }
    if !options.is_check() {
        return Ok(ExitCode::SUCCESS);
    }
    let share = report.share(&search.categories);
    let is_over_threshold = threshold.is_some_and(|threshold| share.percent() > threshold);
    if let Some(threshold) = threshold.filter(|_| is_over_threshold) {
        let names: Vec<_> = search.categories.iter().map(Category::to_string).collect();
        let place = if names.is_empty() { String::new() } else { format!(" in {}", names.join(" and ")) };
        let _ = writeln!(io::stderr(), "{}{place}, over the threshold of {threshold}%", share.sentence());
    }
    // A threshold allows old copies. Against a baseline, a new one fails all the same.
    let allows_groups = threshold.is_some() && !report.has_baseline;
    let has_failed = is_over_threshold || !report.groups().is_empty() && !allows_groups;
    Ok(ExitCode::from(u8::from(has_failed)))
}
