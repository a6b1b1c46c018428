//! Window positioning against a fresh distance for each position: `cargo bench --bench window`.

mod yardsticks;

use fastrand::Rng;
use rapidfuzz::distance::levenshtein::BatchComparator;
use undula::compare::best_window;
use yardsticks::{edited, microseconds, plain_table, rounded};

/// As in code, a quarter of the lines are one of a few common ones, such as a blank or a brace.
fn line(rng: &mut Rng) -> u32 {
    if rng.u8(..4) == 0 { rng.u32(..3) } else { rng.u32(..) }
}

fn main() {
    println!("| rows | edited | distance | `best_window` µs | plain tables ÷ it | rapidfuzz ÷ it |");
    println!("|--:|--:|--:|--:|--:|--:|");
    for rows in [24, 60, 200, 1000] {
        for (name, edits) in [("1 row", 1), ("a tenth", rows / 10), ("all", rows)] {
            let mut rng = Rng::with_seed(rows as u64);
            let [above, screen, below] =
                [rows / 3, rows, 2 * rows].map(|len| Vec::from_iter((0..len).map(|_| line(&mut rng))));
            let lines = [above, edited(&mut rng, &screen, edits, line), below].concat();
            let windows = || lines.windows(rows).take(rows);

            let ours = || best_window(&screen, &lines, 0..=rows - 1, rows, 0).distance;
            let by_tables = || windows().map(|window| plain_table(&screen, window, 1)).min();
            let by_rapidfuzz = || {
                let comparator = BatchComparator::new(screen.iter().copied());
                windows().map(|window| comparator.distance(window.iter().copied())).min()
            };
            assert_eq!([by_tables(), by_rapidfuzz()], [Some(ours()); 2]);
            let time = microseconds(ours);
            let [tables, rapidfuzz] =
                [microseconds(by_tables), microseconds(by_rapidfuzz)].map(|other| rounded(other / time));
            println!("| {rows} | {name} | {} | {} | {tables} | {rapidfuzz} |", ours(), rounded(time));
        }
    }
}
