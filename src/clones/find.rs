//! Runs a search from paths to a report.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::baseline::{Baseline, History, Names, Present, Snapshot};
use super::groups::assembly::Assembler;
use super::groups::cluster::Novelty;
use super::groups::files::Files;
use super::options::{Error, Options};
use super::progress::Progress;
use super::report::Report;
use super::search::{self, Family, Focus, Scope};
use super::settings::{ProjectGlobs, ProjectSettings};
use super::skipped::{SkipReason, Skipped};
use super::source::SourceMaker;
use super::source::category::Category;
use super::source::reading::{Contents, Reader};
use super::walk::{self, ListedFile, is_same_file};

/// Finds the duplicated code in the files and folders at `paths`, on all cores.
///
/// # Errors
/// If one of `paths` cannot be read, or the options are not valid. A file below them that cannot be read is no
/// error: it is in [`Report::skipped`].
pub fn find(paths: &[impl AsRef<Path>], options: &Options) -> Result<Report, Error> {
    let paths = paths.iter().map(|path| path.as_ref().to_owned()).collect();
    Search { paths, options: options.clone(), ..Search::default() }.run(&Progress::default())
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Search {
    pub paths: Vec<PathBuf>,
    pub options: Options,
    pub globs: ProjectGlobs,
    /// Text to search in place of what is on disk.
    pub unsaved: Vec<(PathBuf, String)>,
    /// Only the copies of these lines, counted from 0, of the first of `unsaved`, even if the walk would not reach it.
    pub focus: Option<Range<usize>>,
    /// Only the groups with copies under two different `paths`.
    pub between: bool,
    /// If there are any, only the groups with a copy in one of these files and folders, which are searched too.
    pub copies_of: Vec<PathBuf>,
    /// Only the groups with a copy that is newer than this.
    pub baseline: Option<Baseline>,
    /// The files that baselines are kept in, which are no part of what they describe.
    pub baseline_files: Vec<PathBuf>,
    /// Whether the report should carry a new baseline.
    pub takes_snapshot: bool,
}

impl Search {
    /// A search of `folder` with the options of its project's settings file, but not against its baseline.
    pub fn in_project(folder: PathBuf) -> Result<Self, String> {
        let ProjectSettings { options, globs, baseline, .. } = ProjectSettings::around(&folder)?;
        Ok(Self {
            paths: vec![folder],
            options,
            globs,
            baseline_files: Vec::from_iter(baseline),
            ..Self::default()
        })
    }

    pub fn run(&self, progress: &Progress) -> Result<Report, Error> {
        // From outside the pool, each of the many parallel steps would put this thread to sleep and wake it again.
        rayon::scope(|_| self.run_in_pool(progress))
    }

    fn run_in_pool(&self, progress: &Progress) -> Result<Report, Error> {
        self.options.check()?;
        let min_tokens = self.options.min_tokens;
        let mut listed = walk::list(&self.paths, &self.options, &self.globs, progress)?;
        listed.files.retain(|file| !self.baseline_files.iter().any(|path| is_same_file(path, &file.path)));
        let is_wanted = self.add_wanted_files(&mut listed.files, progress)?;
        let unsaved = self.place_unsaved(&mut listed.files);

        let mut report = Report { min_tokens, skipped: listed.skipped, ..Report::default() };
        let mut files = Files { unsaved, ..Files::default() };
        let mut suspects = Vec::new();
        for (file, outcome) in listed.files.iter().zip(self.read(&listed.files, &files.unsaved, progress)) {
            report.files += usize::from(outcome.is_ok());
            // A skipped file keeps its number, and has no tokens.
            let contents = outcome.unwrap_or_else(|reason| {
                report.skipped.push(Skipped { path: file.path.clone(), reason });
                Contents::default()
            });
            report.tokens += contents.source.tokens.len();
            files.paths.push(Arc::from(file.path.as_path()));
            files.sources.push(contents.source);
            suspects.extend(contents.suspects);
        }
        report.skipped.sort_by(|a, b| a.path.cmp(&b.path));

        let scope = self.scope(&listed.files, &files, is_wanted);
        let families = search::families(&files.sources, min_tokens, &scope, progress);
        let history = match &self.baseline {
            Some(Baseline::Commit(past)) => Some(History::new(past, &files)),
            _ => None,
        };
        let novelty = self.compare_with_baseline(&files, history.as_ref(), &families, &mut report);
        Assembler { files: &files, scope: &scope, novelty, history }.fill(&mut report, families, suspects);
        Ok(report)
    }

    /// Adds the files of `copies_of` that the walk did not reach, and returns whether each file is one of them.
    fn add_wanted_files(&self, files: &mut Vec<ListedFile>, progress: &Progress) -> Result<Vec<bool>, Error> {
        let mut is_wanted = vec![false; files.len()];
        if self.copies_of.is_empty() {
            return Ok(is_wanted);
        }
        let real = |file: &ListedFile| file.path.canonicalize().unwrap_or_default();
        let known: foldhash::HashMap<_, _> = files.iter().map(real).zip(0..).collect();
        for file in walk::list(&self.copies_of, &self.options, &self.globs, &Progress::default())?.files {
            if let Some(&index) = known.get(&real(&file)) {
                is_wanted[index] = true;
            } else {
                files.push(ListedFile { root: self.paths.len(), ..file });
                is_wanted.push(true);
                progress.found_file();
            }
        }
        Ok(is_wanted)
    }

    /// The unsaved text of each file, if it has any. Adds the file of the focus if it is missing.
    fn place_unsaved(&self, files: &mut Vec<ListedFile>) -> Vec<Option<&str>> {
        if let Some((path, _)) = self.unsaved.first().filter(|_| self.focus.is_some())
            && !files.iter().any(|file| is_same_file(&file.path, path))
        {
            files.push(ListedFile { path: path.clone(), root: self.paths.len(), category: Category::Code });
        }
        let text_of = |file: &ListedFile| {
            let (_, text) = self.unsaved.iter().find(|(path, _)| is_same_file(&file.path, path))?;
            Some(text.as_str())
        };
        files.iter().map(text_of).collect()
    }

    fn read(
        &self,
        files: &[ListedFile],
        unsaved: &[Option<&str>],
        progress: &Progress,
    ) -> Vec<Result<Contents, SkipReason>> {
        let new_reader = || Reader { options: &self.options, maker: SourceMaker::default() };
        let read = |reader: &mut Reader, (index, file)| {
            progress.read_file();
            if progress.is_cancelled() {
                Ok(Contents::default())
            } else {
                reader.read(index, file, unsaved[index])
            }
        };
        files.par_iter().enumerate().map_init(new_reader, read).collect()
    }

    fn scope(&self, listed: &[ListedFile], files: &Files, mut is_wanted: Vec<bool>) -> Scope {
        let mut scope = Scope::default();
        if let Some(lines) = &self.focus
            && let Some((path, _)) = self.unsaved.first()
            && let Some(file) = listed.iter().position(|file| is_same_file(&file.path, path))
        {
            // A line without tokens stands for the next token.
            let tokens = files.sources[file].tokens_on(lines.clone());
            scope.focus =
                Some(Focus { file: file as u32, tokens: tokens.start..tokens.end.max(tokens.start + 1) });
        }
        if self.between {
            scope.trees = Some(listed.iter().map(|file| file.root).collect());
        }
        if !self.copies_of.is_empty() {
            is_wanted.resize(listed.len(), false);
            scope.wanted = Some(is_wanted);
        }
        scope
    }

    /// Also puts a new snapshot into the report, if one is wanted.
    fn compare_with_baseline(
        &self,
        files: &Files,
        history: Option<&History>,
        families: &[Family],
        report: &mut Report,
    ) -> Novelty {
        let names = Names::around(&self.paths);
        if self.takes_snapshot {
            report.snapshot = Some(Snapshot::of(Present::read_all(&names, files)));
        }
        if let Some(history) = history {
            report.unknown_pasts = history.unknown_pasts();
            return Novelty::ByLine(history.new_lines(&names));
        }
        match &self.baseline {
            None | Some(Baseline::Commit(_)) => Novelty::Unknown,
            Some(Baseline::Counts(counts)) => {
                Novelty::ByMember(counts.new_copies(files, families, report.min_tokens))
            }
            Some(Baseline::Snapshot(snapshot)) => {
                Novelty::ByLine(snapshot.new_lines(&names, &Present::read_all(&names, files)))
            }
        }
    }
}
