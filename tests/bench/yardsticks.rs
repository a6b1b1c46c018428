//! What the benchmarks of `compare` share: a clock, inputs, and the textbook table that they are measured against.
#![allow(dead_code, reason = "each benchmark uses its own part of this")]

use std::hint::black_box;
use std::time::{Duration, Instant};

use fastrand::Rng;

/// Microseconds for one call: the least mean of several batches, each long enough to time.
pub fn microseconds<T>(work: impl FnMut() -> T) -> f64 {
    microseconds_within(400, work)
}

/// Like [`microseconds`], measuring for about so many milliseconds.
pub fn microseconds_within<T>(milliseconds: u64, mut work: impl FnMut() -> T) -> f64 {
    let started = Instant::now();
    let mut least = f64::INFINITY;
    let mut calls = 1;
    while least.is_infinite() || started.elapsed() < Duration::from_millis(milliseconds) {
        let batch = Instant::now();
        (0..calls).for_each(|_| drop(black_box(work())));
        match batch.elapsed() {
            time if time < Duration::from_micros(500) => calls *= 2,
            time => least = least.min(time.as_secs_f64() * 1e6 / f64::from(calls)),
        }
    }
    least
}

/// A figure to about three digits.
pub fn rounded(figure: f64) -> String {
    let decimals = [100.0, 10.0].iter().filter(|&&bound| figure < bound).count();
    format!("{figure:.decimals$}")
}

/// Edit distance by the textbook table, one row at a time. With a `replacement` of 2 it is the indel distance.
pub fn plain_table(a: &[u32], b: &[u32], replacement: u32) -> usize {
    let mut row: Vec<u32> = (0..=b.len() as u32).collect();
    for x in a {
        let (mut diagonal, mut left) = (row[0], row[0] + 1);
        row[0] = left;
        for (cell, y) in row[1..].iter_mut().zip(b) {
            left = (diagonal + if x == y { 0 } else { replacement }).min(*cell + 1).min(left + 1);
            diagonal = std::mem::replace(cell, left);
        }
    }
    row[b.len()] as usize
}

pub fn sequence(rng: &mut Rng, len: usize, alphabet: u32) -> Vec<u32> {
    (0..len).map(|_| rng.u32(..alphabet)).collect()
}

/// A copy in which each of `edits` places has lost a symbol, gained a `fresh` one, or both.
pub fn edited<T: Clone>(
    rng: &mut Rng,
    old: &[T],
    edits: usize,
    mut fresh: impl FnMut(&mut Rng) -> T,
) -> Vec<T> {
    let mut places: Vec<usize> = (0..old.len()).collect();
    rng.shuffle(&mut places);
    let mut is_edited = vec![false; old.len()];
    places.iter().take(edits).for_each(|&place| is_edited[place] = true);
    let mut new = Vec::new();
    for (symbol, is_edited) in old.iter().zip(is_edited) {
        match is_edited.then(|| rng.u8(..3)) {
            None => new.push(symbol.clone()),
            Some(0) => {}
            Some(1) => new.push(fresh(rng)),
            Some(_) => new.extend([symbol.clone(), fresh(rng)]),
        }
    }
    new
}
