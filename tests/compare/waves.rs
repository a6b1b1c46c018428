use undula::compare::{Error, Metric, Waves};

use crate::oracle::{METRICS, Source, assert_shortest, sources, table};

/// Checks every entry of the table, which fixes every point of every wave.
fn assert_agrees(waves: &Waves<u32>, a: &[u32], b: &[u32], metric: Metric) {
    let within = |distance: usize| Some(distance).filter(|&distance| distance <= waves.threshold());
    let table = table(a, b, metric);
    for (i, row) in table.iter().enumerate() {
        for (j, &distance) in row.iter().enumerate() {
            assert_eq!(waves.prefix_distance(i, j), within(distance), "{a:?} {b:?} {metric:?} at {i} {j}");
        }
    }
    assert_eq!(waves.prefix_distance(a.len() + 1, b.len()), None);
    assert_eq!(waves.distance(), within(table[a.len()][b.len()]));
    assert_eq!(waves.script().is_some(), waves.distance().is_some());
    waves.script().inspect(|script| assert_shortest(script, a, b, metric));
}

#[test]
fn every_point_is_right_after_any_additions() {
    for (mut source, metric) in sources(1200).zip(METRICS.into_iter().cycle()) {
        let (mut a, mut b) = source.pair(14);
        let mut waves = Waves::new(a.clone(), b.clone(), metric, source.rng.usize(..14)).unwrap();
        let mut symbol = 0;
        for _ in 0..30 {
            assert_agrees(&waves, &a, &b, metric);
            // Repeating a symbol keeps the sequences alike on large alphabets too.
            if source.rng.bool() {
                symbol = source.symbol();
            }
            match source.rng.u8(..9) {
                0 | 1 => {
                    waves.push_front_a(symbol);
                    a.insert(0, symbol);
                }
                2 | 3 => {
                    waves.push_front_b(symbol);
                    b.insert(0, symbol);
                }
                4 | 5 => {
                    waves.push_back_a(symbol);
                    a.push(symbol);
                }
                6 | 7 => {
                    waves.push_back_b(symbol);
                    b.push(symbol);
                }
                _ => waves.set_threshold(source.rng.usize(..20)).unwrap(),
            }
        }
    }
}

#[test]
fn every_point_is_right_for_each_suffix_of_a_text() {
    for (mut source, metric) in sources(200).zip(METRICS.into_iter().cycle()) {
        let (a, b) = source.pair(50);
        let mut waves = Waves::new(a.clone(), [], metric, source.rng.usize(..40)).unwrap();
        for start in (0..b.len()).rev() {
            waves.push_front_b(b[start]);
            assert_agrees(&waves, &a, &b[start..], metric);
        }
    }
}

/// The most steps that one addition takes, and the steps of computing the waves afresh.
fn steps(source: &mut Source, metric: Metric, k: usize) -> (u64, u64) {
    let a: Vec<u32> = (0..2000).map(|_| source.symbol()).collect();
    let mut waves = Waves::new(a.clone(), source.edited(&a, 500), metric, k).unwrap();
    let afresh = waves.steps();
    let additions = [Waves::push_front_a, Waves::push_front_b, Waves::push_back_a, Waves::push_back_b];
    let most = (0..200).map(|_| {
        let before = waves.steps();
        additions[source.rng.usize(..4)](&mut waves, source.symbol());
        waves.steps() - before
    });
    (most.max().unwrap(), afresh)
}

#[test]
fn an_update_grows_with_k_and_recomputing_with_its_square() {
    for (mut source, metric) in sources(10).zip(METRICS.into_iter().cycle()) {
        for k in [10, 40, 160, 640] {
            let (update, afresh) = steps(&mut source, metric, k as usize);
            assert!((k..=8 * (k + 2)).contains(&update), "{update} steps for k = {k}");
            assert!(afresh >= k * k / 2);
        }
    }
}

#[test]
fn too_large_a_threshold_is_an_error() {
    let too_large = |result| matches!(result, Err(Error::TooLarge { .. }));
    assert!(too_large(Waves::new([1], [2], Metric::Indel, usize::MAX).map(drop)));
    let mut waves = Waves::new([1], [2], Metric::Levenshtein, 1).unwrap();
    assert!(too_large(waves.set_threshold(20_000)));
    assert_eq!((waves.threshold(), waves.distance()), (1, Some(1)));
}
