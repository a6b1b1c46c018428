//! Runs a search from paths to a report.

use std::cmp::Reverse;
use std::hash::BuildHasher;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashSet;
use foldhash::quality::FixedState;
use rayon::prelude::*;

use super::baseline::{Baseline, marks};
use super::lexer::Language;
use super::progress::Progress;
use super::search::{self, Family, Focus, Suspect};
use super::source::Source;
use super::{Error, Group, Kind, Options, Region, Report, Skipped, Slip, walk};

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
    /// Text to search in place of what is on disk.
    pub unsaved: Vec<(PathBuf, String)>,
    /// Only the copies of these lines, counted from 0, of the first of `unsaved`, even if the walk would not reach it.
    pub focus: Option<Range<usize>>,
    pub baseline: Option<Baseline>,
}

struct Files<'a> {
    paths: Vec<Arc<Path>>,
    unsaved: Vec<Option<&'a str>>,
    sources: Vec<Source>,
    focus: Option<Focus>,
}

impl Search {
    pub fn run(&self, progress: &Progress) -> Result<Report, Error> {
        if !Options::MIN_TOKENS.contains(&self.options.min_tokens) {
            return Err(Error::MinTokens(self.options.min_tokens));
        }
        let (mut paths, mut skipped) = walk::list(&self.paths, &self.options, progress)?;
        let mut unsaved = vec![None; paths.len()];
        let mut focus_file = None;
        for (path, text) in &self.unsaved {
            let is_it =
                |other: &PathBuf| other.file_name() == path.file_name() && walk::is_same_file(other, path);
            let file = match paths.iter().position(is_it) {
                Some(file) => file,
                None if self.focus.is_none() || focus_file.is_some() => continue,
                None => {
                    paths.push(path.clone());
                    unsaved.push(None);
                    paths.len() - 1
                }
            };
            unsaved[file].get_or_insert(text.as_str());
            focus_file.get_or_insert(file);
        }
        let read = |(path, unsaved): (&PathBuf, &Option<&str>)| {
            progress.read_file();
            match unsaved {
                _ if progress.is_cancelled() => Ok(Source::default()),
                Some(text) => Ok(Source::new(text, Language::of(path, text))),
                None => walk::read(path, &self.options),
            }
        };
        let results: Vec<_> = paths.par_iter().zip(&unsaved).map(read).collect();
        let searched = results.iter().flatten().count();
        let source_of = |(result, path): (Result<_, _>, &PathBuf)| {
            result.map_err(|reason| skipped.push(Skipped { path: path.clone(), reason })).unwrap_or_default()
        };
        let sources: Vec<Source> = results.into_iter().zip(&paths).map(source_of).collect();
        skipped.sort_by(|a, b| a.path.cmp(&b.path));

        let focus = focus_file.zip(self.focus.clone()).map(|(file, lines)| {
            let tokens = sources[file].tokens_on(lines);
            Focus { file: file as u32, tokens: tokens.start..tokens.end.max(tokens.start + 1) }
        });
        let mut files = Files {
            paths: paths.into_iter().map(Arc::from).collect(),
            unsaved,
            sources,
            focus: focus.clone(),
        };
        let families = search::families(&mut files.sources, self.options.min_tokens, focus, progress);
        let mut report = Report {
            groups: files.groups(families),
            skipped,
            files: searched,
            tokens: files.sources.iter().map(|source| source.tokens.len()).sum(),
            min_tokens: self.options.min_tokens,
            accepted: 0,
        };
        self.baseline.iter().for_each(|baseline| baseline.accept(&mut report));
        Ok(report)
    }
}

impl Files<'_> {
    fn groups(&self, families: Vec<(Family, Vec<Suspect>)>) -> Vec<Group> {
        let numbered = families.iter().enumerate();
        let mut suspects: Vec<_> =
            numbered.flat_map(|(group, found)| found.1.iter().map(move |&s| (s, group))).collect();
        suspects.sort();
        let by_file = suspects.par_chunk_by(|a, b| a.0.file == b.0.file);
        let slips: Vec<_> = by_file.flat_map_iter(|suspects| self.slips(suspects)).collect();
        let mut groups: Vec<_> = families.into_par_iter().map(|(family, _)| self.group(&family)).collect();
        slips.into_iter().for_each(|(group, slip)| groups[group].slips.push(slip));
        groups.retain(|group| self.focus.is_none() || group.asked_about.is_some());
        groups.sort_by_key(|group| Reverse(group.saves));
        // Among lines that resemble each other, the same copies can be reached by several alignments.
        let mut seen = HashSet::default();
        groups.retain(|group| {
            let mut places: Vec<_> = group
                .copies
                .iter()
                .map(|copy| (copy.path.as_os_str(), copy.lines.start, copy.lines.end))
                .collect();
            places.sort_unstable();
            seen.insert(FixedState::default().hash_one(places))
        });
        groups
    }

    fn group(&self, family: &Family) -> Group {
        let copies = family.members.iter().map(|member| {
            let (source, tokens) = (&self.sources[member.file as usize], member.chain.in_b());
            Region {
                path: self.paths[member.file as usize].clone(),
                lines: source.lines_of(tokens.clone()),
                similarity: member.likeness.similarity(),
                marks: marks(member.file, &source.tokens, tokens),
            }
        });
        Group {
            kind: family.members.iter().map(|member| member.likeness.kind()).max().unwrap_or(Kind::Exact),
            tokens: family.members[0].chain.matched(),
            saves: family.saves,
            copies: copies.collect(),
            slips: Vec::new(),
            asked_about: self.focus.as_ref().and_then(|focus| {
                family.members.iter().position(|member| focus.overlaps(member.file, member.chain.in_b()))
            }),
        }
    }

    /// Tokens do not keep their text, so the file is read again. If it has changed meanwhile, its slips are dropped.
    fn slips(&self, suspects: &[(Suspect, usize)]) -> Vec<(usize, Slip)> {
        let file = suspects[0].0.file as usize;
        let path = &self.paths[file];
        let text = self.unsaved[file]
            .map_or_else(|| walk::read_text(path, u64::MAX).unwrap_or_default(), Into::into);
        let (source, spans) = Source::with_spans(&text, Language::of(path, &text), true);
        let name = |at: usize| {
            let is_unchanged = source.tokens.get(at)?.symbol == self.sources[file].tokens[at].symbol;
            is_unchanged.then(|| text[spans[at].clone()].to_owned())
        };
        let slip = |suspect: &Suspect| {
            let (found, expected) = (name(suspect.found)?, name(suspect.expected)?);
            Some(Slip { path: path.clone(), line: source.line_of(suspect.found), found, expected })
        };
        suspects.iter().filter_map(|(suspect, group)| Some((*group, slip(suspect)?))).collect()
    }
}
