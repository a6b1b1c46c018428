//! Runs a search from paths to a report.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::baseline::{Baseline, History, Names, Present, Snapshot};
use super::dismissed::{Dismissal, DismissedFile};
use super::groups::assembly::Assembler;
use super::groups::draft::Novelty;
use super::groups::files::Files;
use super::options::{Error, Options};
use super::report::Report;
use super::search::{self, Focus, Scope, TokenGroup};
use super::settings::{ProjectGlobs, ProjectSettings};
use super::skipped::Skipped;
use super::slips::Suspect;
use super::source::SourceMaker;
use super::source::category::Category;
use super::source::reading::{Contents, Reader};
use super::walk::{self, Listed, ListedFile, is_same_file};
use crate::text::Progress;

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
    /// If there are any, only the groups and slips in these.
    pub categories: Vec<Category>,
    /// Only the groups and slips that this file does not list.
    pub dismissed: Option<DismissedFile>,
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
            dismissed: DismissedFile::around(&folder),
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

    /// The stages, in turn.
    fn run_in_pool(&self, progress: &Progress) -> Result<Report, Error> {
        self.options.check()?;
        let dismissals = self.dismissals()?;
        let min_tokens = self.options.min_tokens;

        let Listed { files: listed, skipped } = self.list(progress)?;
        let mut report = Report { min_tokens, skipped, ..Report::default() };
        let (files, suspects) = self.read(&listed, &mut report, progress);
        let scope = self.scope(&listed, &files);
        let token_groups = search::token_groups(&files.sources, min_tokens, &scope, progress);
        let history = match &self.baseline {
            Some(Baseline::Commit(past)) => Some(History::new(past, &files)),
            _ => None,
        };
        let novelty = self.compare_with_baseline(&files, history.as_ref(), &token_groups, &mut report);
        let categories = &self.categories;
        let assembler = Assembler { files: &files, scope: &scope, categories, dismissals, novelty, history };
        assembler.fill(&mut report, token_groups, suspects);
        Ok(report)
    }

    /// Whoever asks for the copies of one place wants them all.
    fn dismissals(&self) -> Result<Vec<Dismissal>, Error> {
        let Some(file) = self.dismissed.as_ref().filter(|_| self.focus.is_none()) else {
            return Ok(Vec::new());
        };
        file.read().map_err(|source| Error::Read { path: file.0.clone(), source })
    }

    /// The files under `paths`, and then those that were asked about if the walk did not reach them.
    fn list(&self, progress: &Progress) -> Result<Listed, Error> {
        let mut listed = walk::list(&self.paths, &self.options, &self.globs, progress)?;
        let files = &mut listed.files;
        files.retain(|file| !self.baseline_files.iter().any(|path| is_same_file(path, &file.path)));
        let root = self.paths.len();
        if !self.copies_of.is_empty() {
            let real = |file: &ListedFile| file.path.canonicalize().unwrap_or_default();
            let known: foldhash::HashMap<_, usize> = files.iter().map(real).zip(0..).collect();
            for file in walk::list(&self.copies_of, &self.options, &self.globs, &Progress::default())?.files {
                if let Some(&index) = known.get(&real(&file)) {
                    files[index].is_wanted = true;
                } else {
                    files.push(ListedFile { root, is_wanted: true, ..file });
                    progress.add_to_total();
                }
            }
        }
        if let Some((path, _)) = self.unsaved.first().filter(|_| self.focus.is_some())
            && !files.iter().any(|file| is_same_file(&file.path, path))
        {
            files.push(ListedFile { path: path.clone(), root, category: Category::Code, is_wanted: false });
        }
        Ok(listed)
    }

    /// Also returns the slips among neighbouring statements, which are found while a file's text is at hand.
    fn read(
        &self,
        listed: &[ListedFile],
        report: &mut Report,
        progress: &Progress,
    ) -> (Files<'_>, Vec<Suspect>) {
        let unsaved_text = |file: &ListedFile| {
            let (_, text) = self.unsaved.iter().find(|(path, _)| is_same_file(&file.path, path))?;
            Some(text.as_str())
        };
        let mut files = Files { unsaved: listed.iter().map(unsaved_text).collect(), ..Files::default() };
        let new_reader = || Reader {
            options: &self.options,
            has_focus: self.focus.is_some(),
            maker: SourceMaker::default(),
        };
        let read = |reader: &mut Reader, (index, file)| {
            progress.advance();
            if progress.is_stopped() {
                Ok(Contents::default())
            } else {
                reader.read(index, file, files.unsaved[index])
            }
        };
        let outcomes: Vec<_> = listed.par_iter().enumerate().map_init(new_reader, read).collect();

        let mut suspects = Vec::new();
        for (file, outcome) in listed.iter().zip(outcomes) {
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
        (files, suspects)
    }

    fn scope(&self, listed: &[ListedFile], files: &Files) -> Scope {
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
            scope.wanted = Some(listed.iter().map(|file| file.is_wanted).collect());
        }
        scope
    }

    /// Also puts a new snapshot into the report, if one is wanted.
    fn compare_with_baseline(
        &self,
        files: &Files,
        history: Option<&History>,
        token_groups: &[TokenGroup],
        report: &mut Report,
    ) -> Novelty {
        let names = Names::around(&self.paths);
        if self.takes_snapshot {
            report.snapshot = Some(Snapshot::of(Present::read_all(&names, files)));
        }
        if let Some(history) = history {
            report.unknown_pasts = history.unknown_pasts();
            return Novelty::ByToken(history.new_tokens(&names));
        }
        match &self.baseline {
            None | Some(Baseline::Commit(_)) => Novelty::Unknown,
            Some(Baseline::Counts(counts)) => {
                Novelty::ByMember(counts.new_copies(files, token_groups, report.min_tokens))
            }
            Some(Baseline::Snapshot(snapshot)) => {
                Novelty::ByToken(snapshot.new_tokens(&names, &Present::read_all(&names, files), files))
            }
        }
    }
}
