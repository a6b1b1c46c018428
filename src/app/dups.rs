//! The command line of `--dups`: its options, the search with its progress, and the exit status of a report.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::ProgressBar;

use crate::clones::{Baseline, Format, Options, Progress, Report, Search, counted};
use crate::text::save::{Expected, Save, SaveError};
use crate::text::{self, ByteSize, printable, printable_path};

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
    /// Print a report, and exit with 1 if it has duplicates
    #[arg(long, requires = "dups")]
    check: bool,
    /// Leave out the duplicates recorded in this file
    #[arg(long, value_name = "FILE", requires = "dups")]
    baseline: Option<PathBuf>,
    /// Record today's duplicates in this file
    #[arg(long, value_name = "FILE", requires = "dups")]
    write_baseline: Option<PathBuf>,
}

fn parse_size(text: &str) -> Result<u64, &'static str> {
    text.parse().map(|ByteSize(bytes)| bytes).map_err(|()| "expected a size such as 500000, 500K or 2M")
}

impl DupsOptions {
    /// Whether these options ask for a report even on a terminal.
    pub fn wants_report(&self) -> bool {
        self.check || self.write_baseline.is_some()
    }

    fn search(&self, paths: &[PathBuf]) -> Search {
        let defaults = Options::default();
        let options = Options {
            min_tokens: self.min_tokens.unwrap_or(defaults.min_tokens),
            include: self.include.clone(),
            exclude: self.exclude.clone(),
            max_file_size: self.max_size.unwrap_or(defaults.max_file_size),
            use_ignore_files: !self.no_ignore,
            search_generated: self.generated,
        };
        let paths = if paths.is_empty() { vec![".".into()] } else { paths.to_vec() };
        Search { paths, options, ..Search::default() }
    }
}

/// Searches `paths`, or the current folder if there are none, and applies the baseline options. Returns the search
/// too, so that the browser can repeat it.
pub(super) fn search(paths: &[PathBuf], options: &DupsOptions) -> Result<(Search, Report), String> {
    let mut search = options.search(paths);
    let read = |path: &PathBuf| {
        Baseline::read(path)
            .map_err(|cause| format!("cannot use {}: {}", printable_path(path), printable(&cause)))
    };
    // A new baseline records every duplicate, so the old one is applied only afterwards.
    let baseline = options.baseline.as_ref().map(read).transpose()?;
    let mut report = with_progress(|progress| search.run(progress)).map_err(|error| error.to_string())?;
    if let Some(path) = &options.write_baseline {
        let written = write_baseline(path, &Baseline::of(&report));
        written.map_err(|error| format!("cannot write {}: {error}", printable_path(path)))?;
        let groups = counted(report.groups().len(), "group");
        let _ = writeln!(io::stderr(), "Recorded {groups} in {}", printable_path(path));
    }
    baseline.iter().for_each(|baseline| baseline.accept(&mut report));
    search.baseline = baseline;
    Ok((search, report))
}

/// Saved as the editor saves, so that a failure leaves the old baseline whole.
fn write_baseline(path: &Path, baseline: &Baseline) -> Result<(), SaveError> {
    let save = Save {
        path,
        text: &baseline.to_json().into(),
        format: text::Format::default(),
        expected: Expected::Anything,
        override_read_only: false,
        token: &format!("baseline-{}", std::process::id()),
        backup_folder: None,
        before: &|_| Ok(()),
    };
    save.run().map(drop)
}

/// Shows how far `work` has come, if it takes long and standard error is a terminal.
fn with_progress<T>(work: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    let (running, finished) = mpsc::channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            let (bar, mut wait) = (ProgressBar::new_spinner(), Duration::from_millis(400));
            while finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                bar.set_message(progress.describe());
                bar.tick();
                wait = Duration::from_millis(200);
            }
            bar.finish_and_clear();
        });
        let _running = running;
        work(progress)
    })
}

pub(super) fn report(paths: &[PathBuf], options: &DupsOptions, format: Format) -> Result<ExitCode, String> {
    let (_, report) = search(paths, options)?;
    super::check_output(report.write(format, io::stdout().lock()))?;
    Ok(ExitCode::from(u8::from(options.check && !report.groups().is_empty())))
}
