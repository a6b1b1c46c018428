use fastrand::Rng;
use ropey::Rope;

use super::{random_edit, random_text};
use crate::text::difference::{SharedEnds, differences_in_parts, edit_between, line_differences};
use crate::text::*;

#[test]
fn any_edits_undone_give_the_original_and_redone_the_result() {
    for seed in 0..400 {
        let mut random = Rng::with_seed(seed);
        let mut buffer = Buffer::new(random_text(&mut random, 30).into(), Format::default());
        let mut states = vec![buffer.text().to_string()];
        for _ in 0..12 {
            let edit = random_edit(&mut random, buffer.text());
            let mut wanted = buffer.text().to_string();
            for splice in edit.splices() {
                wanted.replace_range(splice.new.start..splice.new.start + splice.old.len(), splice.inserted);
            }
            let grouping =
                if states.len() > 1 && random.bool() { Grouping::Continue } else { Grouping::NewStep };
            let (before, after) = Default::default();
            buffer.commit(
                Commit { edit, result: None, format: buffer.format(), grouping, before, after },
                |_, _| {},
            );
            assert_eq!(*buffer.text(), wanted);
            states.truncate(states.len() - usize::from(grouping == Grouping::Continue));
            states.push(wanted);
        }
        for state in states.iter().rev().skip(1) {
            assert!(buffer.is_modified() && buffer.travel(Travel::Undo, |_, _| {}).is_some());
            assert_eq!(buffer.text(), state);
        }
        assert!(!buffer.is_modified() && buffer.travel(Travel::Undo, |_, _| {}).is_none());
        while buffer.travel(Travel::Redo, |_, _| {}).is_some() {}
        assert_eq!(buffer.text(), states.last().unwrap());
    }
}

#[test]
fn an_edit_of_thousands_of_places_applies_maps_and_undoes_like_a_small_one() {
    // Dense places rebuild the rope, and sparse ones are spliced into it.
    for spacing in [3, 500] {
        let mut random = Rng::with_seed(5);
        let mut old = String::new();
        let mut new = String::new();
        let mut replacements = Vec::new();
        let mut landmarks = Vec::new();
        for index in 0..6000 {
            let kept = "é".repeat(1 + random.usize(..spacing));
            landmarks.push((old.len() + 2, new.len() + 2));
            old += &kept;
            new += &kept;
            let removed = random_text(&mut random, 2);
            let inserted = random_text(&mut random, if index % 100 == 0 { 900 } else { 2 });
            replacements.push((old.len()..old.len() + removed.len(), inserted.clone()));
            old += &removed;
            new += &inserted;
        }
        let mut text = Rope::from(old.as_str());
        let mut edit = Edit::new(&text, replacements);
        assert!(edit.is_large());
        edit.apply(&mut text);
        assert!(text == new);
        assert!(landmarks.iter().all(|&(before, after)| edit.map(before, Bias::Before) == after));
        edit.invert();
        edit.apply(&mut text);
        assert!(text == old);
        assert!(landmarks.iter().all(|&(before, after)| edit.map(after, Bias::Before) == before));
    }
}

/// The fewest lines to remove and add, by the textbook table.
fn line_distance(old: &str, new: &str) -> usize {
    let [old, new] = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let mut row: Vec<usize> = (0..=new.len()).collect();
    for line in old {
        let mut next = vec![row[0] + 1];
        for (j, other) in new.iter().enumerate() {
            next.push(if line == *other { row[j] } else { next[j].min(row[j + 1]) + 1 });
        }
        row = next;
    }
    row[new.len()]
}

#[test]
fn differences_are_whole_lines_and_as_few_as_can_be() {
    for seed in 0..1500 {
        let mut random = Rng::with_seed(seed);
        let old = Rope::from(random_text(&mut random, 40));
        let (mut new, mut shared) = (old.clone(), SharedEnds::EVERYTHING);
        for _ in 0..random.usize(..3) {
            let edit = random_edit(&mut random, &new);
            edit.apply(&mut new);
            shared.narrow(&edit, &new);
        }
        let differences = line_differences(&old, &new, shared);
        let patch = Edit::new(&old, differences.iter().map(|d| (d.old.clone(), new.piece(d.new.clone()))));
        assert_eq!(patch.prepared(old.clone()).1, new, "seed {seed}");
        assert_eq!(edit_between(&old, &new).prepared(old.clone()).1, new, "seed {seed}");
        let lines = |text: &Rope, range: &std::ops::Range<usize>| {
            text.piece(range.clone()).split_inclusive('\n').count()
        };
        let changed: usize = differences.iter().map(|d| lines(&old, &d.old) + lines(&new, &d.new)).sum();
        assert_eq!(changed, line_distance(&old.to_string(), &new.to_string()), "seed {seed}");
    }
}

#[test]
fn comparing_in_parts_is_always_right_and_finds_its_way_back_after_an_insertion() {
    for seed in 0..1500 {
        let mut random = Rng::with_seed(seed);
        let old = Rope::from(random_text(&mut random, 60));
        let new = Rope::from(random_text(&mut random, 60));
        let differences = differences_in_parts(&old, &new, SharedEnds::default(), random.usize(1..8));
        let patch = Edit::new(&old, differences.iter().map(|d| (d.old.clone(), new.piece(d.new.clone()))));
        assert_eq!(patch.prepared(old.clone()).1, new, "seed {seed}");
    }
    let old: String = (0..1000).map(|line| format!("{line}\n")).collect();
    let new = format!("{}{old}last\n", "new\n".repeat(70));
    assert_eq!(differences_in_parts(&old.into(), &new.into(), SharedEnds::default(), 100).len(), 2);
}

#[test]
fn a_reload_of_a_large_text_touches_only_what_changed() {
    let old: String = (0..20_000).map(|n| format!("línea {n}\n")).collect();
    let new = old.replace("línea 7000\n", "línea 7x000\n").replace("línea 15000\n", "");
    let edit = edit_between(&old.as_str().into(), &new.into());
    let changes: Vec<_> = edit.splices().map(|splice| (&old[splice.old], splice.inserted)).collect();
    assert_eq!(changes, [("", "x"), ("línea 15000\n", "")]);
}

#[test]
fn lines_are_found_within_and_across_the_rope_s_chunks() {
    let mut random = fastrand::Rng::with_seed(8);
    let lines: Vec<_> = (0..3000).map(|_| "é".repeat(random.usize(..40).pow(random.u32(1..3)))).collect();
    let text: String = lines.iter().flat_map(|line| [line, ["\n", "\r\n"][random.usize(..2)]]).collect();
    let rope = Rope::from(text + "last");
    for (number, line) in lines.iter().map(String::as_str).chain(["last", "", ""]).enumerate() {
        assert_eq!(rope.piece(rope.line_range(number)), line, "line {number}");
    }
}
