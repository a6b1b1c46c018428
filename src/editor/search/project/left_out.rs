//! The matches that the user does not want replaced. They stay so while the files are edited and searched again.

use std::ops::Range;
use std::path::PathBuf;

use foldhash::HashMap;
use ropey::Rope;

use super::scan::{FileHits, Hit};
use crate::text::Bias;
use crate::text::difference::edit_between;

/// A match is left out if it touches one of these stretches of `text`.
struct Stretches {
    text: Rope,
    ranges: Vec<Range<usize>>,
}

#[derive(Default)]
pub struct LeftOut(HashMap<PathBuf, Stretches>);

/// An empty match has to touch something too.
fn stretch_of(hit: &Hit) -> Range<usize> {
    hit.range.start..hit.range.end.max(hit.range.start + 1)
}

impl LeftOut {
    pub fn has(&self, file: &FileHits, hit: &Hit) -> bool {
        let wanted = stretch_of(hit);
        let touches = |range: &Range<usize>| range.start < wanted.end && wanted.start < range.end;
        self.0.get(&file.path).is_some_and(|stretches| stretches.ranges.iter().any(touches))
    }

    pub fn toggle(&mut self, file: &FileHits, hit: &Hit) {
        let was_left_out = self.has(file, hit);
        let own = stretch_of(hit);
        let ranges = self.ranges_of(file);
        if was_left_out {
            let around = |range: &Range<usize>| {
                [range.start..range.end.min(own.start), range.start.max(own.end)..range.end]
            };
            *ranges = ranges.iter().flat_map(around).filter(|range| !range.is_empty()).collect();
        } else {
            ranges.push(own);
        }
    }

    /// Leaves all of the file's matches out, or puts them all back if they are out already.
    pub fn toggle_file(&mut self, file: &FileHits) {
        let were_left_out = file.hits.iter().all(|hit| self.has(file, hit));
        let whole = 0..file.text.len_bytes() + 1;
        *self.ranges_of(file) = (!were_left_out).then_some(whole).into_iter().collect();
    }

    /// Moves the stretches to where they are in a newer text. Where an edit blurs their ends they grow, since it is
    /// better to leave out a match too many than to replace one that the user has refused.
    pub fn follow(&mut self, file: &FileHits) {
        let Some(Stretches { text, ranges }) = self.0.get_mut(&file.path) else { return };
        let edit = edit_between(text, &file.text);
        for range in ranges {
            *range = edit.map(range.start, Bias::Before)..edit.map(range.end, Bias::After);
        }
        *text = file.text.clone();
    }

    fn ranges_of(&mut self, file: &FileHits) -> &mut Vec<Range<usize>> {
        let new = || Stretches { text: file.text.clone(), ranges: Vec::new() };
        &mut self.0.entry(file.path.clone()).or_insert_with(new).ranges
    }
}
