//! Finds the lines that surely correspond, by Baker and Giancarlo's LCS from Fragments.
//!
//! The fragments are the maximal matches between the token sequences, exact and renamed, and the runs of equal lines
//! that Myers's algorithm finds, which reach into tables and between matches too short to index.

use super::text::{Regions, Text, quick_diff};
use crate::clones::search::{Match, Run, matches_between};
use crate::clones::source::token::spelling_hash;
use crate::compare::{Fragment, FragmentCost, align_fragments};

/// In tokens. Shorter matches are mostly chance.
const SHORTEST_MATCH: usize = 12;
/// How many places a stretch is matched with, which bounds the work on repetitive text.
const BREADTH: usize = 6;

/// Pairs of lines within `zone`, rising on both sides, whose tokens correspond one to one.
pub fn find(texts: [&Text; 2], zone: &Regions, is_same_text: bool) -> Vec<[usize; 2]> {
    let ranges = [0, 1].map(|side| texts[side].source.tokens_on(zone[side].clone()));
    let [a, b] = [0, 1].map(|side| &texts[side].tokens()[ranges[side].clone()]);
    // A text matches itself everywhere, which tells nobody anything.
    let is_itself =
        |run: &Run| is_same_text && ranges[0].start + run.a as usize == ranges[1].start + run.b as usize;
    let mut equal = equal_lines(texts, zone);
    equal.retain(|run| !is_itself(run));

    // The rows of a list are renamed copies of one another. Where the same rows are to be had, they are the partners.
    let mut settled = vec![None; a.len()];
    for run in equal.iter().filter(|run| run.len as usize >= SHORTEST_MATCH) {
        settled[run.in_a()].fill(Some(run.diagonal()));
    }
    let is_plausible = |&Match { run, renamed }: &Match| {
        let is_elsewhere =
            |diagonal: &&Option<i64>| diagonal.is_some_and(|diagonal| diagonal != run.diagonal());
        let contested = || settled[run.in_a()].iter().filter(is_elsewhere).count();
        !is_itself(&run) && (renamed == 0 || contested() * 3 < run.len as usize)
    };
    let mut fragments = Vec::new();
    let is_all_equal = a.len() == b.len() && equal.first().is_some_and(|run| run.len as usize == a.len());
    if !is_all_equal {
        let matches = matches_between(a, b, SHORTEST_MATCH.min(a.len()).max(1), BREADTH);
        fragments
            .extend(matches.into_iter().filter(is_plausible).map(|found| (found.run, found.renamed > 0)));
    }
    fragments.extend(equal.into_iter().map(|run| (run, false)));
    let fragment = |(run, renamed): (Run, bool)| {
        Fragment::new(run.a as usize, run.b as usize, run.len as usize).with_renamed(renamed)
    };
    let fragments: Vec<_> = fragments.into_iter().map(fragment).collect();
    let alignment = align_fragments(a.len(), b.len(), &fragments, FragmentCost::Renamed);

    let mut anchors = Vec::new();
    for segment in alignment.segments() {
        let starts = [ranges[0].start + segment.x, ranges[1].start + segment.y];
        add_whole_lines(texts, starts, segment.len, &mut anchors);
    }
    anchors
}

/// Adds the pairs of lines that lie wholly within `length` matching tokens, and break at the same places.
fn add_whole_lines(texts: [&Text; 2], starts: [usize; 2], length: usize, anchors: &mut Vec<[usize; 2]>) {
    let mut offset = 0;
    while offset < length {
        let tokens = starts.map(|start| start + offset);
        let lines = [0, 1].map(|side| texts[side].source.line_of(tokens[side]));
        let count = texts[0].tokens_on(lines[0]).end - tokens[0];
        let is_whole =
            |side: usize| texts[side].tokens_on(lines[side]) == (tokens[side]..tokens[side] + count);
        offset += count;
        if offset <= length && is_whole(0) && is_whole(1) {
            anchors.push(lines);
        }
    }
}

/// The runs of lines with equal tokens, as tokens counted from the start of the zone.
fn equal_lines(texts: [&Text; 2], zone: &Regions) -> Vec<Run> {
    let [(keys_a, starts_a), (keys_b, starts_b)] = [0, 1].map(|side| {
        let text = texts[side];
        let all = text.source.tokens_on(zone[side].clone());
        let mut keys = Vec::new();
        let mut starts = Vec::new();
        for tokens in zone[side].clone().map(|line| text.tokens_on(line)).filter(|tokens| !tokens.is_empty())
        {
            starts.push(tokens.start - all.start);
            keys.push(spelling_hash(&text.tokens()[tokens]));
        }
        starts.push(all.len());
        (keys, starts)
    });
    let mut runs = Vec::new();
    let mut add_run = |from: [usize; 2], end: usize| {
        if end > from[0] {
            runs.push(Run::new(starts_a[from[0]], starts_b[from[1]], starts_a[end] - starts_a[from[0]]));
        }
    };
    let mut from = [0, 0];
    for hunk in quick_diff(&keys_a, &keys_b).hunks() {
        add_run(from, hunk.old.start);
        from = [hunk.old.end, hunk.new.end];
    }
    add_run(from, keys_a.len());
    runs
}
