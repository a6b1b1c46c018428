use undula::compare::{
    Error, Fragment, FragmentCost, Metric, align_fragments, lcs_from_matches, maximal_matches,
};

use crate::oracle::{assert_valid, distance, sources};

const COSTS: [FragmentCost; 3] = [FragmentCost::Free, FragmentCost::Unit, FragmentCost::Renamed];

fn price(fragment: &Fragment, cost: FragmentCost) -> usize {
    usize::from(cost == FragmentCost::Unit || (cost == FragmentCost::Renamed && fragment.renamed))
}

/// The shortest path through the whole grid, with an edge for every segment of every fragment.
fn cheapest(n: usize, m: usize, fragments: &[Fragment], cost: FragmentCost) -> usize {
    let mut best: Vec<Vec<usize>> = (0..=n).map(|x| (x..=x + m).collect()).collect();
    for x in 1..=n {
        for y in 1..=m {
            best[x][y] = best[x - 1][y].min(best[x][y - 1]) + 1;
            for f in fragments.iter().filter(|f| x + f.y == y + f.x && f.x < x && x <= f.x + f.len) {
                for len in 1..=x - f.x {
                    best[x][y] = best[x][y].min(best[x - len][y - len] + price(f, cost));
                }
            }
        }
    }
    best[n][m]
}

#[test]
fn alignments_are_cheapest_and_made_of_their_fragments() {
    for (round, mut source) in sources(1500).enumerate() {
        let rng = &mut source.rng;
        // Few fragments are linked pair by pair, many by the sweep.
        let (size, count) = if round % 2 == 0 { (14, rng.usize(..12)) } else { (60, rng.usize(100..250)) };
        let (n, m, longest) = (rng.usize(..=size), rng.usize(..=size), rng.usize(1..=size / 2));
        let fragment = |_| {
            Fragment::new(rng.usize(..=n), rng.usize(..=m), rng.usize(..=longest)).with_renamed(rng.bool())
        };
        let fragments: Vec<_> = (0..count).map(fragment).collect();
        for cost in COSTS {
            let alignment = align_fragments(n, m, &fragments, cost);
            assert_eq!(alignment.cost(), cheapest(n, m, &fragments, cost), "{n} {m} {cost:?} {fragments:?}");
            let (mut x, mut y, mut paid) = (0, 0, 0);
            for segment in alignment.segments() {
                let fragment = &fragments[segment.fragment];
                assert_eq!((segment.x, segment.y), (fragment.x, fragment.y));
                assert!((1..=fragment.len).contains(&segment.len) && segment.x >= x && segment.y >= y);
                (x, y, paid) =
                    (segment.x + segment.len, segment.y + segment.len, paid + price(fragment, cost));
            }
            assert!(x <= n && y <= m);
            assert_eq!(alignment.cost(), n + m - 2 * alignment.matched() + paid);
            assert_eq!(alignment.cost(), alignment.script().cost() + paid);
        }
    }
}

#[test]
fn the_cost_does_not_depend_on_the_lengths() {
    let huge = 1 << 28;
    let fragments = [Fragment::new(5, 0, usize::MAX), Fragment::new(usize::MAX, 3, 9)];
    assert_eq!(align_fragments(huge, huge, &fragments, FragmentCost::Unit).cost(), 11);
}

#[test]
fn maximal_matches_are_all_found_and_give_the_plain_lcs() {
    for mut source in sources(1000) {
        let ((a, b), min_len) = (source.pair(60), source.rng.usize(..4));
        let starts = (0..a.len()).flat_map(|x| (0..b.len()).map(move |y| (x, y)));
        let expected: Vec<_> = starts
            .filter(|&(x, y)| x == 0 || y == 0 || a[x - 1] != b[y - 1])
            .map(|(x, y)| Fragment::new(x, y, a[x..].iter().zip(&b[y..]).take_while(|(p, q)| p == q).count()))
            .filter(|fragment| fragment.len >= min_len.max(1))
            .collect();
        let mut found = maximal_matches(&a, &b, min_len).unwrap();
        found.sort_by_key(|fragment| (fragment.x, fragment.y));
        assert_eq!(found, expected, "{a:?} {b:?} {min_len}");

        let alignment = lcs_from_matches(&a, &b).unwrap();
        assert_valid(&alignment.script(), &a, &b);
        assert_eq!(alignment.cost(), distance(&a, &b, Metric::Indel));
    }
}

#[test]
fn too_many_matches_are_an_error() {
    let mut rng = fastrand::Rng::with_seed(1);
    let bits: Vec<bool> = (0..40_000).map(|_| rng.bool()).collect();
    assert!(matches!(lcs_from_matches(&bits[..20_000], &bits[20_000..]), Err(Error::TooLarge { .. })));
}
