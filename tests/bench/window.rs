//! Window positioning against a fresh distance for each position: `cargo bench --bench window`.

mod yardsticks;

use fastrand::Rng;
use rapidfuzz::distance::levenshtein::BatchComparator;
use undula::compare::best_window;
use undula::screen::{RowDigest, Viewport, WindowCause, WindowRequest};
use yardsticks::{edited, microseconds, microseconds_within, plain_table, rounded, sequence};

/// As in code, a quarter of the lines are one of a few common ones, such as a blank or a brace.
fn line(rng: &mut Rng) -> u32 {
    if rng.u8(..4) == 0 { rng.u32(..3) } else { rng.u32(..) }
}

fn lines(rng: &mut Rng, len: usize) -> Vec<u32> {
    (0..len).map(|_| line(rng)).collect()
}

/// Shows `screen`, and then jumps to the middle of `lines`, from where as many tops as rows are allowed.
fn show_and_jump(viewport: &mut Viewport, screen: &[u32], lines: &[u32]) -> undula::compare::WindowSearch {
    let rows = screen.len();
    let digest = |line: &u32| RowDigest::new(line, *line as usize % 60);
    viewport.follow(screen, digest, &WindowRequest::new(WindowCause::Stay, 0, rows).top(0));
    let jump = WindowRequest::new(WindowCause::Jump, rows - 1, rows);
    viewport.follow(lines, digest, &jump).search.expect("a jump searches")
}

fn compare(name: &str, screen: &[u32], lines: &[u32]) {
    let rows = screen.len();
    let windows = || lines.windows(rows).take(rows);
    let ours = || best_window(screen, lines, 0..=rows - 1, rows, 0).distance;
    let by_tables = || windows().map(|window| plain_table(screen, window, 1)).min();
    let by_rapidfuzz = || {
        let comparator = BatchComparator::new(screen.iter().copied());
        windows().map(|window| comparator.distance(window.iter().copied())).min()
    };
    let mut viewport = Viewport::new();
    let search = show_and_jump(&mut viewport, screen, lines);
    assert_eq!([by_tables(), by_rapidfuzz(), Some(ours())], [Some(search.distance); 3]);

    let time = microseconds(ours);
    let following = rounded(microseconds(|| show_and_jump(&mut viewport, screen, lines)));
    let tables = rounded(microseconds(by_tables) / time);
    let rapidfuzz = rounded(microseconds(by_rapidfuzz) / time);
    println!(
        "| {rows} | {name} | {} | {} | {} | {} | {following} | {tables} | {rapidfuzz} |",
        search.distance,
        search.method,
        search.weighed,
        rounded(time),
    );
}

/// The slowest jump at 60 rows among texts that leave the bounds little to go on: few kinds of line, in random
/// order or in a cycle, with any share of them edited.
fn slowest_at_60_rows() {
    const ROWS: usize = 60;
    let mut viewport = Viewport::new();
    let mut slowest = (0.0, String::new());
    for seed in 0..1200 {
        let mut rng = Rng::with_seed(seed);
        let kinds = rng.choice([1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 30, 60]).unwrap();
        let before = match seed % 3 {
            0 => (0..3 * ROWS as u32).map(|line| line % kinds).collect(),
            _ => sequence(&mut rng, 3 * ROWS, kinds),
        };
        let screen = &before[ROWS / 2..][..ROWS];
        let edits = rng.usize(..=3 * ROWS);
        let after = match seed % 3 {
            1 => sequence(&mut rng, 3 * ROWS, kinds),
            _ => edited(&mut rng, &before, edits, |rng| rng.u32(..=kinds)),
        };
        let mut jump = || show_and_jump(&mut viewport, screen, &after);
        let mut time = microseconds_within(5, &mut jump);
        // So short a measurement may have been interrupted.
        if time > slowest.0 {
            time = microseconds(&mut jump);
        }
        if time > slowest.0 {
            slowest =
                (time, format!("{kinds} kinds of line, {:?}", show_and_jump(&mut viewport, screen, &after)));
        }
    }
    let (time, case) = slowest;
    println!("\nThe slowest of 1,200 repetitive texts at 60 rows: {} µs ({case})", rounded(time));
}

fn main() {
    println!(
        "| rows | change | distance | method | weighed | `best_window` µs | `follow` µs | plain tables ÷ it | rapidfuzz ÷ it |"
    );
    println!("|--:|---|--:|---|--:|--:|--:|--:|--:|");
    for rows in [24, 40, 60, 200, 1000] {
        let mut rng = Rng::with_seed(rows as u64);
        let above = lines(&mut rng, rows / 3);
        let screen = lines(&mut rng, rows);
        let below = lines(&mut rng, 2 * rows);
        for (name, edits) in [("one row", 1), ("two rows", 2), ("a tenth", rows / 10), ("all", rows)] {
            compare(name, &screen, &[&above, &edited(&mut rng, &screen, edits, line), &below[..]].concat());
        }
        compare("a scroll by a third", &screen, &[&screen[rows / 3..], &below].concat());
    }
    slowest_at_60_rows();
}
