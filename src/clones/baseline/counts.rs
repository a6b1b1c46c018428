//! Version 1 of the baseline, which is read but no longer written.
//!
//! It counts how often each sampled stretch of tokens occurs in duplicated code. One more copy raises the counts of
//! all its stretches, but they do not say which copy that is, nor which file it is in. So each rise is charged to one
//! copy only, the one that it fits best, and old copies that share a stretch with that one go free.

use std::cmp::Reverse;
use std::ops::Range;
use std::time::{Duration, SystemTime};

use foldhash::{HashMap, HashSet};

use crate::clones::groups::files::Files;
use crate::clones::search::{Member, TokenGroup, winnow};
use crate::clones::source::Source;
use crate::clones::source::token::spelling_hash;

/// The tokens in a stretch, and how many neighbouring stretches share a sample. Part of the stored format.
const STRETCH: usize = 6;
const WINDOW: usize = 10;

/// A file that is older than the baseline by less than this may have been unpacked or copied along with it.
const SAME_MOMENT: Duration = Duration::from_millis(100);

#[derive(Clone, Debug, Default)]
pub(crate) struct Counts {
    pub(super) by_hash: HashMap<u32, usize>,
    /// When the counts were taken, if that is known.
    pub(super) written: Option<SystemTime>,
}

/// A sampled stretch of a copy.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Mark {
    hash: u32,
    file: u32,
    at: u32,
}

fn marks(sources: &[Source], member: &Member) -> Vec<Mark> {
    let Range { start, end } = member.tokens();
    let tokens = &sources[member.file as usize].tokens[start..end];
    let stretches = tokens.windows(STRETCH.min(tokens.len()));
    let hashes: Vec<_> = stretches.map(|stretch| (spelling_hash(stretch) >> 32) as u32).collect();
    let mut marks = Vec::new();
    winnow(&hashes, WINDOW.min(hashes.len()), |at, hash| {
        marks.push(Mark { hash, file: member.file, at: (start + at) as u32 });
    });
    marks
}

/// The occurrences that the baseline does not account for.
struct Surplus {
    by_hash: HashMap<u32, usize>,
    /// Those that have been found to be new, for the copies of other groups that overlap them.
    charged: HashSet<Mark>,
}

impl Surplus {
    fn covers(&self, mark: &Mark) -> bool {
        self.by_hash.get(&mark.hash).is_some_and(|&count| count > 0) || self.charged.contains(mark)
    }

    fn count(&self, marks: &[Mark]) -> usize {
        marks.iter().filter(|mark| self.covers(mark)).count()
    }

    /// Editing one line of an old copy makes a few new stretches too, but not a copy's worth of them in a row.
    fn makes_copy(&self, marks: &[Mark], min_tokens: usize) -> bool {
        let longest = marks.split(|mark| !self.covers(mark)).map(<[Mark]>::len).max().unwrap_or(0);
        let tokens_in_a_row = longest * (WINDOW + 1) / 2;
        self.count(marks) * 3 >= marks.len() * 2 || tokens_in_a_row >= min_tokens.max(4 * WINDOW)
    }

    fn charge(&mut self, marks: &[Mark]) {
        for mark in marks {
            if let Some(count) = self.by_hash.get_mut(&mark.hash).filter(|count| **count > 0)
                && self.charged.insert(*mark)
            {
                *count -= 1;
            }
        }
    }
}

impl Counts {
    fn are_later_than(&self, time: Option<SystemTime>) -> bool {
        let age = self.written.zip(time).and_then(|(written, time)| written.duration_since(time).ok());
        age.is_some_and(|age| age > SAME_MOMENT)
    }

    /// Whether each member of each group is new. Of copies that fit equally well, the one in the file that was
    /// modified last is taken. None is new in a file that is older than the counts.
    pub fn new_copies(
        &self,
        files: &Files,
        token_groups: &[TokenGroup],
        min_tokens: usize,
    ) -> Vec<Vec<bool>> {
        let sources = &files.sources;
        let modified = |file: u32| {
            let metadata = files.paths[file as usize].metadata().ok()?;
            // A copied file may have been given its original's time.
            metadata.modified().ok().max(metadata.created().ok())
        };
        let marks_of = |token_group: &TokenGroup| {
            token_group.members.iter().map(|member| marks(sources, member)).collect()
        };
        let all: Vec<Vec<Vec<Mark>>> = token_groups.iter().map(marks_of).collect();
        let mut by_hash = HashMap::<u32, usize>::default();
        for mark in all.iter().flatten().flatten().collect::<HashSet<_>>() {
            *by_hash.entry(mark.hash).or_default() += 1;
        }
        for (hash, count) in &mut by_hash {
            // Code that had no copy then is not counted, and its first occurrence is the original.
            let allowed = self.by_hash.get(hash).copied().unwrap_or(usize::from(*count > 1));
            *count = count.saturating_sub(allowed);
        }
        let mut surplus = Surplus { by_hash, charged: HashSet::default() };

        let mut verdicts: Vec<_> = all.iter().map(|members| vec![false; members.len()]).collect();
        let mut by_fit: Vec<_> = (0..token_groups.len()).collect();
        by_fit.sort_by_cached_key(|&token_group| {
            Reverse(all[token_group].iter().map(|marks| surplus.count(marks)).max())
        });
        for token_group in by_fit {
            let marks = &all[token_group];
            let mut suspects: Vec<_> =
                (0..marks.len()).filter(|&member| surplus.makes_copy(&marks[member], min_tokens)).collect();
            suspects.retain(|&member| {
                !self.are_later_than(modified(token_groups[token_group].members[member].file))
            });
            suspects.sort_by_cached_key(|&member| {
                let fifths = (surplus.count(&marks[member]) * 5).div_ceil(marks[member].len());
                Reverse((fifths, modified(token_groups[token_group].members[member].file)))
            });
            for member in suspects {
                if surplus.makes_copy(&marks[member], min_tokens) {
                    surplus.charge(&marks[member]);
                    verdicts[token_group][member] = true;
                }
            }
        }
        verdicts
    }
}
