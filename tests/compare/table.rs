use undula::compare::{
    self, DistanceTable, Error, Metric, Window, approximate_period, window_distances, windows_within,
};

use crate::oracle::{METRICS, assert_shortest, distance, sources, table};

#[test]
fn the_table_is_right_after_any_changes_at_either_end() {
    for (mut source, metric) in sources(1000).zip(METRICS.into_iter().cycle()) {
        let (a, mut b) = (source.sequence(24), Vec::new());
        let mut dynamic = DistanceTable::new(a.clone(), metric);
        for _ in 0..80 {
            let symbol =
                source.rng.choice(&a).copied().filter(|_| source.rng.bool()).unwrap_or(source.symbol());
            match source.rng.u8(..6) {
                0 => assert_eq!(dynamic.pop_back(), b.pop()),
                1 => assert_eq!(dynamic.pop_front(), (!b.is_empty()).then(|| b.remove(0))),
                2 | 3 => dynamic.push_back(symbol).map(|()| b.push(symbol)).unwrap(),
                _ => dynamic.push_front(symbol).map(|()| b.insert(0, symbol)).unwrap(),
            }
            let plain = table(&a, &b, metric);
            assert_eq!(dynamic.distance(), plain[a.len()][b.len()], "{a:?} {b:?} {metric:?}");
            assert_eq!(dynamic.last_row().collect::<Vec<_>>(), plain[a.len()]);
            assert!(dynamic.last_column().eq(plain.iter().map(|row| row[b.len()])));
            assert_shortest(&dynamic.script(), &a, &b, metric);
        }
    }
}

#[test]
fn the_bit_vector_distance_is_right_across_words_and_strips() {
    for (mut source, metric) in sources(400).zip(METRICS.into_iter().cycle()) {
        let (a, b) = source.pair(700);
        assert_eq!(compare::distance(&a, &b, metric), distance(&a, &b, metric));
    }
}

#[test]
fn every_window_has_its_distance() {
    for (count, size) in [(1000, 10), (30, 100)] {
        for mut source in sources(count) {
            let (pattern, copy) = source.pair(size);
            let text = [source.sequence(size), copy, source.sequence(size)].concat();
            let tops = 0..(text.len() + 1).saturating_sub(pattern.len());
            let expected: Vec<_> = tops
                .map(|top| distance(&pattern, &text[top..top + pattern.len()], Metric::Levenshtein))
                .collect();
            assert_eq!(window_distances(&pattern, &text).as_ref(), Ok(&expected));

            let k = source.rng.usize(..=pattern.len());
            let windows = expected.into_iter().enumerate().map(|(top, distance)| Window { top, distance });
            assert_eq!(windows_within(&pattern, &text, k), Ok(windows.filter(|w| w.distance <= k).collect()));
        }
    }
}

#[test]
fn the_windows_of_a_long_pattern_have_their_distances() {
    for mut source in sources(5) {
        let pattern: Vec<u32> = (0..1500).map(|_| source.symbol()).collect();
        let text = [source.sequence(500), source.edited(&pattern, 200), vec![0; 600]].concat();
        let distances = window_distances(&pattern, &text).unwrap();
        assert_eq!(distances.len(), text.len() - 1499);
        for top in (0..distances.len()).rev().step_by(211) {
            assert_eq!(distances[top], distance(&pattern, &text[top..top + 1500], Metric::Levenshtein));
        }
    }
}

/// How far `block` is from `period`, or if it is the last, from the nearest prefix.
fn block_distance(period: &[u32], block: &[u32], last: bool) -> usize {
    let shortest = if last { 0 } else { period.len() };
    (shortest..=period.len()).map(|len| distance(&period[..len], block, Metric::Levenshtein)).min().unwrap()
}

#[test]
fn an_approximate_period_has_the_best_of_all_cuts() {
    for mut source in sources(1000) {
        let period = source.sequence(6);
        let copies = period.repeat(source.rng.usize(..5));
        let text = source.edited(&copies, 8);
        let of_block =
            |start: usize, end: usize| block_distance(&period, &text[start..end], end == text.len());
        let mut best = vec![0];
        for end in 1..=text.len() {
            best.push((0..end).map(|start| best[start].max(of_block(start, end))).min().unwrap());
        }
        let found = approximate_period(&period, &text).unwrap();
        assert_eq!(found.distance, best[text.len()], "{period:?} {text:?}");
        assert!(found.blocks.iter().cloned().flatten().eq(0..text.len()));
        let worst = found.blocks.iter().map(|block| of_block(block.start, block.end)).max();
        assert_eq!(worst.unwrap_or(0), found.distance);
    }
}

#[test]
fn a_table_stops_at_its_limit_and_stays_usable() {
    let mut dynamic = DistanceTable::with_memory_limit(0..20, Metric::Levenshtein, 100);
    (0..10).try_for_each(|symbol| dynamic.push_back(symbol)).unwrap();
    assert_eq!(dynamic.push_front(5), Err(Error::TooLarge { needed: 110, limit: 100 }));
    assert_eq!((dynamic.distance(), dynamic.pop_front()), (10, Some(0)));
    assert_eq!((dynamic.push_back(10), dynamic.distance()), (Ok(()), 10));

    let long = vec![0; 100_000];
    assert!(matches!(window_distances(&long[..50_000], &long), Err(Error::TooLarge { .. })));
    assert!(matches!(approximate_period(&long[..50_000], &long), Err(Error::TooLarge { .. })));
}
