//! Approximate periods, as Sim, Iliopoulos, Park and Smyth define them: the use that Kim and Park name.

use std::ops::Range;

use super::DistanceTable;
use crate::compare::{Error, Metric};

/// A text cut into near copies of a period.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Period {
    /// The largest edit distance of a block from the period, or for the last block, from its nearest prefix.
    pub distance: usize,
    /// The blocks, in order. None is empty, and together they are the text.
    pub blocks: Vec<Range<usize>>,
}

/// Cuts `text` into blocks so that the one furthest from `period` is as near as can be.
///
/// `period` is a t-approximate period of `text` exactly when the distance returned is at most t. The last block
/// may stop short: it is compared with the prefixes of `period`. Takes O(mn) time for lengths m and n.
///
/// ```
/// let found = undula::compare::approximate_period(b"abcd", b"abcdabxdacdab")?;
/// assert_eq!(found.distance, 1);
/// # Ok::<(), undula::compare::Error>(())
/// ```
///
/// # Errors
/// If the table would pass [`MEMORY_LIMIT`](crate::compare::MEMORY_LIMIT), from a period of 32,000 symbols.
pub fn approximate_period<T: Eq>(period: &[T], text: &[T]) -> Result<Period, Error> {
    // A longer block is further from the period than any single symbol is.
    let longest = (2 * period.len()).max(1).min(text.len());
    let mut table = DistanceTable::new(period, Metric::Levenshtein);
    table.reserve(longest + 1)?;
    // For each start, the best distance for the text from there on, and where its first block ends.
    let mut best = vec![(0, text.len()); text.len() + 1];
    for (start, symbol) in text.iter().enumerate().rev() {
        table.push_front(symbol)?;
        if text.len() - start > longest {
            table.pop_back();
        }
        let cuts =
            table.last_row().zip(start..).skip(1).map(|(distance, end)| (distance.max(best[end].0), end));
        let reaches_end = text.len() - start <= longest;
        let last =
            reaches_end.then(|| table.last_column().min()).flatten().map(|distance| (distance, text.len()));
        best[start] = last.into_iter().chain(cuts).min_by_key(|cut| cut.0).expect("one symbol is a block");
    }
    let block_at = |start: usize| (start < text.len()).then(|| start..best[start].1);
    let blocks = std::iter::successors(block_at(0), |block| block_at(block.end)).collect();
    Ok(Period { distance: best[0].0, blocks })
}
