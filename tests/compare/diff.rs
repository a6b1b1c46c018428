use undula::compare::{Budget, Hunk, Metric, diff, diff_within, greedy_diff, indexed_diff};

use crate::oracle::{assert_shortest, assert_valid, distance, sources};

#[test]
fn diff_is_minimal() {
    for (count, max_len) in [(5000, 10), (2000, 60), (200, 500)] {
        for mut source in sources(count) {
            let (old, new) = source.pair(max_len);
            assert_shortest(&diff(&old, &new), &old, &new, Metric::Indel);
        }
    }
}

#[test]
fn diff_is_minimal_when_one_side_is_much_longer() {
    for mut source in sources(60) {
        let short = source.sequence(500);
        let mut long = source.edited(&short, 300);
        let at = source.rng.usize(..=long.len());
        long.splice(at..at, source.sequence(2500));
        assert_shortest(&diff(&short, &long), &short, &long, Metric::Indel);
        assert_shortest(&diff(&long, &short), &long, &short, Metric::Indel);
        assert_shortest(&indexed_diff(&long, &short), &long, &short, Metric::Indel);
    }
}

#[test]
fn a_spent_budget_gives_a_valid_script_and_says_so() {
    let mut spent = 0;
    for mut source in sources(400) {
        let (old, new) = source.pair(700);
        let script = diff_within(&old, &new, Budget::steps(source.rng.u64(..5000)));
        assert_valid(&script, &old, &new);
        if script.is_minimal() {
            assert_eq!(script.cost(), distance(&old, &new, Metric::Indel));
        } else {
            spent += 1;
        }
    }
    assert!(spent > 50, "only {spent} budgets ran out");
}

#[test]
fn with_no_budget_scattered_edits_are_still_found() {
    for mut source in sources(20) {
        let old = source.sequence(30_000);
        let new = source.edited(&old, 600);
        let (hurried, best) = (diff_within(&old, &new, Budget::steps(0)), diff(&old, &new));
        assert_valid(&hurried, &old, &new);
        assert!(hurried.cost() <= best.cost() * 11 / 10, "{} against {}", hurried.cost(), best.cost());
    }
}

#[test]
fn an_added_paragraph_is_one_hunk_that_ends_with_its_blank_line() {
    let script = diff(&["x", "a", "", "c", "y"], &["z", "a", "", "b", "", "c", "w"]);
    assert_eq!(script.hunks().nth(1), Some(Hunk { old: 3..3, new: 3..5 }));
}

#[test]
fn the_greedy_form_is_minimal_and_keeps_to_its_limit() {
    for mut source in sources(4000) {
        let (old, new) = source.pair(30);
        assert_shortest(&greedy_diff(&old, &new, None).unwrap().unwrap(), &old, &new, Metric::Indel);
        let limit = source.rng.usize(..30);
        let limited = greedy_diff(&old, &new, Some(limit)).unwrap();
        assert_eq!(limited.is_some(), distance(&old, &new, Metric::Indel) <= limit);
        limited.inspect(|script| assert_shortest(script, &old, &new, Metric::Indel));
    }
}

#[test]
fn the_indexed_form_is_minimal() {
    for (count, max_len) in [(3000, 12), (300, 400)] {
        for mut source in sources(count) {
            let (old, new) = source.pair(max_len);
            assert_shortest(&indexed_diff(&old, &new), &old, &new, Metric::Indel);
        }
    }
}
