use undula::compare::{Metric, Rotation, Window, best_rotation, best_window};

use crate::oracle::{distance, sources};

#[test]
fn the_chosen_window_is_the_one_a_table_for_each_top_gives() {
    for (count, size) in [(6000, 6), (1500, 24), (60, 90)] {
        for mut source in sources(count) {
            let before = source.sequence(3 * size);
            let shown = source.rng.usize(..=before.len());
            let height = source.rng.usize(..=size);
            let screen = match source.rng.u8(..5) {
                0 => source.sequence(size),
                _ => before[shown..before.len().min(shown + height)].to_vec(),
            };
            let lines = source.edited(&before, size);
            let first = source.rng.usize(shown.saturating_sub(size)..=shown + 2);
            let tops = first..=first + source.rng.usize(..=size);
            let current = source.rng.usize(..3 * size);

            let window = |top: usize| {
                let rows = &lines[top.min(lines.len())..lines.len().min(top + height)];
                Window { top, distance: distance(&screen, rows, Metric::Levenshtein) }
            };
            let expected =
                tops.clone().map(window).min_by_key(|w| (w.distance, w.top.abs_diff(current), w.top));
            let found = best_window(&screen, &lines, tops.clone(), height, current);
            assert_eq!(Some(found), expected, "{screen:?} {lines:?} {tops:?} {height} {current}");
        }
    }
}

#[test]
fn very_tall_windows_are_as_near_as_any() {
    for (mut source, edits) in sources(15).zip([1, 4, 2000].into_iter().cycle()) {
        let height = 1100;
        let before: Vec<u32> = (0..height + 8).map(|_| source.symbol()).collect();
        let screen = &before[3..3 + height];
        let lines = source.edited(&before, edits);
        let at =
            |top: usize| distance(screen, &lines[top..lines.len().min(top + height)], Metric::Levenshtein);
        let expected =
            (0..=5).map(|top| Window { top, distance: at(top) }).min_by_key(|window| window.distance);
        assert_eq!(Some(best_window(screen, &lines, 0..=5, height, 0)), expected);
    }
}

#[test]
fn extreme_arguments_have_an_answer() {
    let max = usize::MAX;
    assert_eq!(best_window(b"bc", b"abc", 0..=max, max, max), Window { top: 1, distance: 0 });
    assert_eq!(best_window(b"xy", b"abc", 0..=max, 2, max), Window { top: max, distance: 2 });
    assert_eq!(best_window(b"", b"", max..=max, 0, 0), Window { top: max, distance: 0 });
    let (start, end) = (2, 1);
    assert_eq!(best_window(b"ab", b"abc", start..=end, 2, 0), Window { top: 2, distance: 2 });
}

#[test]
fn the_chosen_rotation_is_the_nearest() {
    for (count, size) in [(2000, 12), (100, 120)] {
        for mut source in sources(count) {
            let (a, b) = source.pair(size);
            let rotation = |by| Rotation {
                by,
                distance: distance(&a, &[&b[by..], &b[..by]].concat(), Metric::Levenshtein),
            };
            let expected = (0..=b.len()).map(rotation).min_by_key(|rotation| rotation.distance);
            assert_eq!(Some(best_rotation(&a, &b)), expected, "{a:?} {b:?}");
        }
    }
}
