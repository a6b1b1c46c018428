//! Each engine at three sizes, against computing the same distance afresh: `cargo bench --bench engines`.

mod yardsticks;

use std::time::Instant;

use fastrand::Rng;
use rapidfuzz::distance::{indel, levenshtein};
use undula::compare::{
    DistanceTable, IncrementalLcs, Metric, Waves, diff, distance, greedy_diff, indexed_diff, lcs_from_matches,
};
use yardsticks::{edited, microseconds, plain_table, rounded, sequence};

/// About as many symbols as a stretch of code has distinct tokens.
const ALPHABET: u32 = 64;

/// What an engine took, and the two sequences whose distance it ended with.
struct Trial {
    microseconds: f64,
    a: Vec<u32>,
    b: Vec<u32>,
    metric: Metric,
    distance: usize,
    /// The distance beyond which the engine does not look, and rapidfuzz need not.
    threshold: Option<usize>,
}

fn alike(rng: &mut Rng, len: usize, edits: usize, alphabet: u32) -> (Vec<u32>, Vec<u32>) {
    let a = sequence(rng, len, alphabet);
    let b = edited(rng, &a, edits, |rng| rng.u32(..alphabet));
    (a, b)
}

/// An engine that answers once, with an indel distance.
fn whole((a, b): (Vec<u32>, Vec<u32>), cost: impl Fn(&[u32], &[u32]) -> usize) -> Trial {
    let (microseconds, distance) = (microseconds(|| cost(&a, &b)), cost(&a, &b));
    Trial { microseconds, a, b, metric: Metric::Indel, distance, threshold: None }
}

/// The mean time of `steps` updates, each time on a fresh structure, and the structure after them.
fn updates<S>(steps: usize, build: impl Fn() -> S, update: impl Fn(&mut S, usize)) -> (f64, S) {
    let run = || {
        let (mut structure, start) = (build(), Instant::now());
        (0..steps).for_each(|step| update(&mut structure, step));
        (start.elapsed().as_secs_f64() * 1e6 / steps as f64, structure)
    };
    (0..7).map(|_| run()).min_by(|one, other| one.0.total_cmp(&other.0)).expect("there are runs")
}

fn waves(rng: &mut Rng, len: usize) -> Trial {
    let (threshold, metric) = (len / 10, Metric::Levenshtein);
    let (a, b) = alike(rng, len, len / 20, ALPHABET);
    let build = || Waves::new(a.clone(), b[threshold..].to_vec(), metric, threshold).expect("they fit");
    let (microseconds, waves) = updates(threshold, build, |waves, step| {
        waves.push_front_b(b[threshold - 1 - step]);
        std::hint::black_box(waves.distance());
    });
    let distance = waves.distance().expect("it is within the threshold");
    Trial { microseconds, a, b, metric, distance, threshold: Some(threshold) }
}

fn table(rng: &mut Rng, len: usize) -> Trial {
    let (a, text, metric) =
        (sequence(rng, len, ALPHABET), sequence(rng, 2 * len, ALPHABET), Metric::Levenshtein);
    let build = || {
        let mut table = DistanceTable::new(a.clone(), metric);
        text[..len].iter().try_for_each(|&symbol| table.push_back(symbol)).expect("it fits");
        table
    };
    let (microseconds, table) = updates(len, build, |table, step| {
        table.pop_front();
        table.push_back(text[len + step]).expect("it fits");
    });
    Trial { microseconds, distance: table.distance(), a, b: text[len..].to_vec(), metric, threshold: None }
}

fn lcs(rng: &mut Rng, len: usize) -> Trial {
    let (a, b) = alike(rng, len, len / 5, ALPHABET);
    let edge = len / 20;
    let build = || {
        let mut lcs = IncrementalLcs::new();
        b[edge..b.len() - edge].iter().try_for_each(|&symbol| lcs.push_back_b(symbol)).expect("it fits");
        a[edge..a.len() - edge].iter().try_for_each(|&symbol| lcs.push_back_a(symbol)).expect("it fits");
        lcs
    };
    let (microseconds, lcs) = updates(4 * edge, build, |lcs, step| {
        let left = edge - step / 4;
        let added = match step % 4 {
            0 => lcs.push_front_a(a[left - 1]),
            1 => lcs.push_front_b(b[left - 1]),
            2 => lcs.push_back_a(a[a.len() - left]),
            _ => lcs.push_back_b(b[b.len() - left]),
        };
        added.expect("it fits");
    });
    let distance = a.len() + b.len() - 2 * lcs.len();
    Trial { microseconds, a, b, metric: Metric::Indel, distance, threshold: None }
}

type Engine = (&'static str, usize, fn(&mut Rng, usize) -> Trial);

const ENGINES: [Engine; 7] = [
    ("`diff`, 2% edited", 200, |rng, len| {
        whole(alike(rng, len, len / 50, ALPHABET), |a, b| diff(a, b).cost())
    }),
    ("`greedy_diff`, the same", 200, |rng, len| {
        let cost = |a: &[u32], b: &[u32]| greedy_diff(a, b, None).ok().flatten().expect("it fits").cost();
        whole(alike(rng, len, len / 50, ALPHABET), cost)
    }),
    ("`indexed_diff`, the same", 200, |rng, len| {
        whole(alike(rng, len, len / 50, ALPHABET), |a, b| indexed_diff(a, b).cost())
    }),
    ("`Waves`, a symbol before B, k = n/10", 40, waves),
    ("`DistanceTable`, a slide by one", 40, table),
    ("`IncrementalLcs`, one addition", 40, lcs),
    ("`lcs_from_matches`, n symbols, half edited", 200, |rng, len| {
        whole(alike(rng, len, len / 2, len as u32), |a, b| lcs_from_matches(a, b).expect("they fit").cost())
    }),
];

fn by_rapidfuzz(Trial { a, b, metric, threshold, .. }: &Trial) -> usize {
    let (a, b) = (a.iter().copied(), b.iter().copied());
    match (metric, threshold) {
        (Metric::Indel, _) => indel::distance(a, b),
        (_, None) => levenshtein::distance(a, b),
        (_, Some(threshold)) => {
            let limit = levenshtein::Args::default().score_cutoff(*threshold);
            levenshtein::distance_with_args(a, b, &limit).expect("it is within the threshold")
        }
    }
}

fn main() {
    println!("| engine | n | µs | growth | plain table ÷ it | rapidfuzz ÷ it | `distance` ÷ it |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (mut name, least, run) in ENGINES {
        let mut before = None;
        for len in [least, 10 * least, 100 * least] {
            let trial = run(&mut Rng::with_seed(len as u64), len);
            let Trial { a, b, metric, microseconds: time, .. } = &trial;
            let afresh: [&dyn Fn() -> usize; 3] = [
                &|| plain_table(a, b, if *metric == Metric::Indel { 2 } else { 1 }),
                &|| by_rapidfuzz(&trial),
                &|| distance(a, b, *metric),
            ];
            assert_eq!(afresh.map(|way| way()), [trial.distance; 3], "{name}");
            let ratios = afresh.map(|way| rounded(microseconds(way) / time)).join(" | ");
            let growth =
                before.replace(*time).map_or_else(String::new, |before| format!("{:.0}x", time / before));
            println!("| {} | {len} | {} | {growth} | {ratios} |", std::mem::take(&mut name), rounded(*time));
        }
    }
}
