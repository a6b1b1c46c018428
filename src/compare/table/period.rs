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
    // By start. Going backwards, the table always holds the text from that start on.
    let mut best = vec![Cut { distance: 0, end: text.len() }; text.len() + 1];
    for (start, symbol) in text.iter().enumerate().rev() {
        table.push_front(symbol)?;
        let mut last_block = None;
        if text.len() - start > longest {
            table.pop_back();
        } else {
            last_block = table.last_column().min().map(|distance| Cut { distance, end: text.len() });
        }
        let blocks = table.last_row().zip(start..).skip(1);
        let cuts = blocks.map(|(distance, end)| Cut { distance: distance.max(best[end].distance), end });
        best[start] =
            last_block.into_iter().chain(cuts).min_by_key(|cut| cut.distance).expect("one symbol is a block");
    }
    let mut blocks = Vec::new();
    let mut start = 0;
    while start < text.len() {
        blocks.push(start..best[start].end);
        start = best[start].end;
    }
    Ok(Period { distance: best[0].distance, blocks })
}

/// A way to cut the text from some start on.
#[derive(Clone, Copy)]
struct Cut {
    /// That of its furthest block.
    distance: usize,
    /// Where its first block ends.
    end: usize,
}
