use undula::compare::{
    Match, Metric, PrefixMatch, all_matches, approximate_matches, best_overlap, longest_prefix_matches,
};

use crate::oracle::{Source, assert_shortest, sources, table};

/// Every prefix of `pattern` against every part of `text` from `start`, within `k`, by end.
fn near(pattern: &[u32], text: &[u32], start: usize, k: usize) -> Vec<PrefixMatch> {
    let part = &text[start..text.len().min((start + pattern.len()).saturating_add(k))];
    let table = table(pattern, part, Metric::Levenshtein);
    let cells = (0..=part.len()).flat_map(|len| (0..=pattern.len()).rev().map(move |prefix| (len, prefix)));
    cells
        .map(|(len, prefix)| PrefixMatch { prefix, range: start..start + len, distance: table[prefix][len] })
        .filter(|found| found.distance <= k)
        .collect()
}

fn whole(pattern: &[u32], text: &[u32], start: usize, k: usize) -> impl Iterator<Item = Match> {
    let whole = near(pattern, text, start, k).into_iter().filter(|found| found.prefix == pattern.len());
    whole.map(|found| Match { range: found.range, distance: found.distance })
}

fn best_of_each_start(pattern: &[u32], text: &[u32], k: usize) -> Vec<Match> {
    let rank = |found: &Match| (found.distance, found.range.len().abs_diff(pattern.len()), found.range.len());
    (0..=text.len()).filter_map(|start| whole(pattern, text, start, k).min_by_key(rank)).collect()
}

/// A pattern, a text with a near copy of it, and a threshold.
fn case(source: &mut Source, size: usize) -> (Vec<u32>, Vec<u32>, usize) {
    let (pattern, copy) = source.pair(size);
    let text = [source.sequence(size), copy, source.sequence(size / 2)].concat();
    let k = if source.rng.u8(..20) == 0 { usize::MAX } else { source.rng.usize(..=size / 2) };
    (pattern, text, k)
}

#[test]
fn all_matches_are_found() {
    for mut source in sources(1500) {
        let (pattern, text, k) = case(&mut source, 14);
        let expected: Vec<_> = (0..=text.len()).flat_map(|start| whole(&pattern, &text, start, k)).collect();
        assert_eq!(all_matches(&pattern, &text, k), Ok(expected), "{pattern:?} {text:?} {k}");
    }
}

#[test]
fn each_start_gets_its_best_match() {
    for (count, size) in [(2000, 10), (60, 90)] {
        for mut source in sources(count) {
            let (pattern, text, k) = case(&mut source, size);
            let expected = best_of_each_start(&pattern, &text, k);
            assert_eq!(approximate_matches(&pattern, &text, k), expected, "{pattern:?} {text:?} {k}");
        }
    }
}

#[test]
fn a_long_pattern_is_found_in_repetitive_text() {
    // These are long enough to do without the bit-vector scan, and repetitive enough to be indexed.
    for mut source in sources(10) {
        let unit = [source.sequence(3), vec![7]].concat();
        let plain: Vec<u32> = unit.into_iter().cycle().take(4000).collect();
        let (pattern, text) = (source.edited(&plain[..2500], 1), source.edited(&plain, 3));
        let found = approximate_matches(&pattern, &text, 2);
        let mut all = all_matches(&pattern, &text, 2).unwrap();
        assert!(found.iter().all(|best| all.contains(best)));
        all.dedup_by_key(|found| found.range.start);
        assert_eq!(all.len(), found.len());
        for start in (0..1500).step_by(499) {
            let distances = table(&pattern, &text[start..text.len().min(start + 2504)], Metric::Levenshtein);
            let least = distances[pattern.len()].iter().copied().min().filter(|&least| least <= 2);
            assert_eq!(found.iter().find(|best| best.range.start == start).map(|best| best.distance), least);
        }
    }
}

#[test]
fn each_start_gets_its_longest_prefix_with_every_end() {
    for mut source in sources(1500) {
        let (pattern, text, k) = case(&mut source, 14);
        let longest = |start| {
            let all = near(&pattern, &text, start, k);
            let prefix = all.iter().map(|found| found.prefix).max().unwrap();
            all.into_iter().filter(move |found| found.prefix == prefix)
        };
        let expected: Vec<_> = (0..=text.len()).flat_map(longest).collect();
        assert_eq!(longest_prefix_matches(&pattern, &text, k), Ok(expected), "{pattern:?} {text:?} {k}");
    }
}

#[test]
fn the_best_overlap_has_the_least_score_of_all() {
    for mut source in sources(1500) {
        let (a, b, k) = case(&mut source, 14);
        // An arbitrary score, so that any overlap may be the best.
        let salt = source.rng.usize(1..1000);
        let score =
            |found: &PrefixMatch| (found.prefix * salt + found.range.len() * 31 + found.distance * 7) % 101;
        let all = (0..=b.len()).rev().flat_map(|start| near(&a, &b, start, k));
        let expected =
            all.filter(|found| found.prefix == a.len() || found.range.end == b.len()).min_by_key(score);
        let overlap = best_overlap(&a, &b, k, score).unwrap();
        assert_eq!(Some(&overlap.found), expected.as_ref(), "{a:?} {b:?} {k}");
        assert_eq!(overlap.score, score(&overlap.found));
        assert_shortest(
            &overlap.script,
            &a[..overlap.found.prefix],
            &b[overlap.found.range],
            Metric::Levenshtein,
        );
    }
}
