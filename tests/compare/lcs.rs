use undula::compare::{Error, IncrementalLcs, Metric};

use crate::oracle::{assert_shortest, sources};

#[test]
fn the_subsequence_is_longest_after_any_additions() {
    for (count, additions) in [(2500, 40), (50, 300)] {
        for mut source in sources(count) {
            let (mut lcs, mut a, mut b) = (IncrementalLcs::new(), Vec::new(), Vec::new());
            for _ in 0..additions {
                let known = source.rng.choice([&a[..], &b[..]].concat()).filter(|_| source.rng.bool());
                let symbol = known.unwrap_or(source.symbol());
                let added = match source.rng.u8(..4) {
                    0 => lcs.push_front_a(symbol).map(|()| a.insert(0, symbol)),
                    1 => lcs.push_front_b(symbol).map(|()| b.insert(0, symbol)),
                    2 => lcs.push_back_a(symbol).map(|()| a.push(symbol)),
                    _ => lcs.push_back_b(symbol).map(|()| b.push(symbol)),
                };
                assert_eq!(added, Ok(()));
                let script = lcs.script();
                assert_shortest(&script, &a, &b, Metric::Indel);
                assert_eq!(2 * lcs.len(), a.len() + b.len() - script.cost());
                assert!(lcs.subsequence().into_iter().eq(lcs.pairs().into_iter().map(|(_, y)| &b[y])));
            }
        }
    }
}

#[test]
fn space_does_not_grow_with_length_times_alphabet() {
    // A full next-match table would have 10^10 entries.
    let mut lcs = IncrementalLcs::with_memory_limit(10_000);
    (0..100_000).try_for_each(|symbol| lcs.push_back_b(symbol)).unwrap();
    [7, 99_999, 500, 80_000].into_iter().try_for_each(|symbol| lcs.push_back_a(symbol)).unwrap();
    assert_eq!(lcs.subsequence(), [&7, &500, &80_000]);
    assert_eq!(lcs.similarity(), 6.0 / 100_004.0);
}

#[test]
fn an_addition_past_the_limit_is_refused_and_changes_nothing() {
    let mut lcs = IncrementalLcs::with_memory_limit(20_000);
    (0..100).try_for_each(|symbol| lcs.push_back_b(symbol)).unwrap();
    let refused =
        (0..100).find(|&symbol| matches!(lcs.push_back_a(symbol), Err(Error::TooLarge { .. }))).unwrap();
    assert!(lcs.subsequence().into_iter().copied().eq(0..refused));
}
