//! Chooses which old rows to keep, move or erase, by least estimated bytes.
//!
//! This is sequence alignment of the old rows with the new, restricted to a few diagonals. Each new row is given a
//! lane: it stays, it is erased, or it comes from a fixed distance away. A run of rows in one lane is one scroll
//! or one erase, paid for once. Scrolling cannot reorder rows, so a step to a smaller distance leaves blank rows
//! between the two runs.

use std::ops::Range;

use super::scroll_candidates::MOST_DISTANCES;
use crate::screen::model::digest::Sketch;
use crate::screen::model::row::Row;
use crate::screen::output::motion::Band;

/// About what a scroll costs: the command and a move to it, and more if its last row is not the region's.
/// A region price of 2 or 10 moves the benchmark's total by under 0.1%.
const SCROLL_PRICE: u64 = 6;
const REGION_PRICE: u64 = 6;
/// About what erasing a band costs. One that ends at the bottom of the screen needs only ED.
const ERASE_PRICE: u64 = 5;
const INNER_ERASE_PRICE: u64 = 9;
const FORBIDDEN: u64 = 1 << 40;

const STAY: usize = 0;
const ERASE: usize = 1;
const LANES: usize = MOST_DISTANCES + 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shift {
    /// Moves the rows of the band up, or down if `by` is negative.
    Scroll {
        band: Band,
        by: isize,
    },
    Erase(Band),
}

/// Shifts in an order in which none destroys what a later one needs.
#[derive(Debug, Default)]
pub(crate) struct Alignment {
    pub shifts: Vec<Shift>,
    /// The estimated bytes with these shifts, and with none.
    pub price: u64,
    pub price_in_place: u64,
}

impl Alignment {
    pub fn gain(&self) -> u64 {
        self.price_in_place - self.price
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    /// The least price of the rows up to this one, with the run in this lane ended here.
    closed: u64,
    /// The lane of the matched row before.
    previous: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Aligner {
    /// One line for each number of rows placed.
    table: Vec<[Entry; LANES]>,
    /// The price of drawing the first so many rows on blanks.
    from_blank: Vec<u64>,
}

impl Aligner {
    pub fn resize(&mut self, rows: usize) {
        self.table.resize(rows + 1, Default::default());
        self.from_blank.resize(rows + 1, 0);
    }

    /// Only `columns` count. `cheap_ends` are the rows at which a scroll can end without a new region.
    pub fn align(
        &mut self,
        shown: &[Row],
        wanted: &[Row],
        columns: Range<usize>,
        distances: &[isize],
        cheap_ends: [usize; 2],
        result: &mut Alignment,
    ) {
        let blank = Sketch::default();
        let differs = |&row: &usize| shown[row].cells != wanted[row].cells;
        let changed =
            (0..shown.len()).find(differs).unwrap_or(0)..=(0..shown.len()).rfind(differs).unwrap_or(0);
        let price = |row: usize, source: Option<usize>| {
            if source != Some(row) && wanted[row].kinds.is_foreign() {
                return FORBIDDEN;
            }
            let sketch = &wanted[row].sketch;
            match source {
                None if columns.start == 0 && columns.end >= wanted[row].cells.len() => {
                    return sketch.from_blank.into();
                }
                // A scroll takes in rows beyond the changed ones only where that leaves them right.
                Some(source) if !changed.contains(&row) => {
                    return if source == row || shown[source].cells == wanted[row].cells {
                        0
                    } else {
                        FORBIDDEN
                    };
                }
                _ => {}
            }
            sketch.price_from(source.map_or(&blank, |source| &shown[source].sketch), &columns).into()
        };
        self.solve(price, distances, cheap_ends, result);
    }

    fn solve(
        &mut self,
        price: impl Fn(usize, Option<usize>) -> u64,
        distances: &[isize],
        cheap_ends: [usize; 2],
        result: &mut Alignment,
    ) {
        let rows = self.table.len() - 1;
        let mut lanes = [0; LANES];
        lanes[2..][..distances.len()].copy_from_slice(distances);
        let lanes = &lanes[..2 + distances.len()];
        let mut open = [FORBIDDEN; LANES];
        open[STAY] = 0;
        self.table[0] = open.map(|closed| Entry { closed, previous: STAY });
        result.price_in_place = 0;
        for row in 0..rows {
            let on_blank = price(row, None);
            self.from_blank[row + 1] = self.from_blank[row] + on_blank;
            for (lane, &distance) in lanes.iter().enumerate() {
                let Some(source) = row.checked_add_signed(distance).filter(|&source| source < rows) else {
                    open[lane] = FORBIDDEN;
                    self.table[row + 1][lane].closed = FORBIDDEN;
                    continue;
                };
                let own = if lane == ERASE { on_blank } else { price(row, Some(source)) };
                if lane == STAY {
                    result.price_in_place += own;
                }
                let (switched, from) = self.cheapest_way_in(lanes, row, distance);
                let (before, previous) =
                    if open[lane] <= switched { (open[lane], lane) } else { (switched, from) };
                open[lane] = before + own;
                let closed = open[lane] + run_price(lane, row.max(source) + 1, rows, cheap_ends);
                self.table[row + 1][lane] = Entry { closed, previous };
            }
        }
        let (total, last) = self.cheapest_way_in(lanes, rows, 0);
        result.price = total;
        self.trace_back(lanes, last, &mut result.shifts);
    }

    /// The least price of the rows before `row`, if a run at `distance` is to begin there; and the lane before.
    #[inline]
    fn cheapest_way_in(&self, lanes: &[isize], row: usize, distance: isize) -> (u64, usize) {
        let mut best = (FORBIDDEN, STAY);
        for (lane, &earlier) in lanes.iter().enumerate() {
            if let Some(placed) = row.checked_sub((earlier - distance).max(0) as usize) {
                let price = self.table[placed][lane].closed + self.from_blank[row] - self.from_blank[placed];
                if price < best.0 {
                    best = (price, lane);
                }
            }
        }
        best
    }

    fn trace_back(&self, lanes: &[isize], mut lane: usize, shifts: &mut Vec<Shift>) {
        shifts.clear();
        let mut end = self.table.len() - 1 - lanes[lane].max(0) as usize;
        while end > 0 {
            let (mut top, by) = (end - 1, lanes[lane]);
            while top > 0 && self.table[top + 1][lane].previous == lane {
                top -= 1;
            }
            match lane {
                STAY => {}
                ERASE => shifts.push(Shift::Erase(Band { top, end })),
                _ => {
                    let band = Band { top: top - (-by).max(0) as usize, end: end + by.max(0) as usize };
                    shifts.push(Shift::Scroll { band, by });
                }
            }
            lane = self.table[top + 1][lane].previous;
            end = top.saturating_sub((lanes[lane] - by).max(0) as usize);
        }
        // Runs that go down move from the bottom one up, runs that go up from the top one down.
        shifts.sort_unstable_by_key(|&shift| match shift {
            Shift::Scroll { band, by: ..0 } => (0, -(band.end as isize)),
            Shift::Scroll { band, .. } => (1, band.top as isize),
            Shift::Erase(band) => (2, band.top as isize),
        });
    }
}

/// The price of the command for a run in `lane` whose band ends at `end`.
fn run_price(lane: usize, end: usize, rows: usize, cheap_ends: [usize; 2]) -> u64 {
    match lane {
        STAY => 0,
        ERASE if end == rows => ERASE_PRICE,
        ERASE => ERASE_PRICE + INNER_ERASE_PRICE,
        _ if cheap_ends.contains(&end) => SCROLL_PRICE,
        _ => SCROLL_PRICE + REGION_PRICE,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Tries every lane, or none, for every row, and keeps the choices whose sources are in order.
    fn least_price(prices: &[Vec<u64>], lanes: &[isize], cheap_ends: [usize; 2]) -> u64 {
        let rows = prices.len();
        let price_of = |choices: &[usize]| {
            let (mut total, mut next_source, mut distance, mut unmatched) = (0, 0, 0, 0);
            for (row, &lane) in choices.iter().enumerate() {
                if lane == lanes.len() {
                    (total, unmatched) = (total + prices[row][rows], unmatched + 1);
                    continue;
                }
                let source = row
                    .checked_add_signed(lanes[lane])
                    .filter(|source| (next_source..rows).contains(source))?;
                // A row is blank only if a scroll left it so.
                (unmatched == (distance - lanes[lane]).max(0)).then_some(())?;
                total += prices[row][if lane == ERASE { rows } else { source }];
                if choices.get(row + 1) != Some(&lane) {
                    total += run_price(lane, row.max(source) + 1, rows, cheap_ends);
                }
                (next_source, distance, unmatched) = (source + 1, lanes[lane], 0);
            }
            (unmatched == distance.max(0)).then_some(total)
        };
        let base = lanes.len() + 1;
        let choices =
            |code: usize| (0..rows as u32).map(|row| code / base.pow(row) % base).collect::<Vec<_>>();
        (0..base.pow(rows as u32)).filter_map(|code| price_of(&choices(code))).min().unwrap()
    }

    #[test]
    fn the_alignment_is_the_cheapest_and_its_shifts_achieve_it() {
        let mut scrolls = 0;
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let rows = rng.usize(1..=6);
            // By new row, the price from each old row and then from a blank one.
            let prices: Vec<Vec<u64>> =
                (0..rows).map(|_| (0..=rows).map(|_| rng.u64(..60) * rng.u64(..2)).collect()).collect();
            let (up, cheap_ends) = (rng.isize(1..3), [rng.usize(..=rows); 2]);
            let lanes = [0, 0, up, up + 1, -rng.isize(1..4)];
            let (mut aligner, mut result) = (Aligner::default(), Alignment::default());
            aligner.resize(rows);
            aligner.solve(
                |row, source| prices[row][source.unwrap_or(rows)],
                &lanes[2..],
                cheap_ends,
                &mut result,
            );
            assert_eq!(result.price, least_price(&prices, &lanes, cheap_ends), "seed {seed}");

            let (mut sources, mut total): (Vec<_>, _) = ((0..rows).collect(), 0);
            for &shift in &result.shifts {
                let (band, by, lane) = match shift {
                    Shift::Scroll { band, by } => (band, by, LANES - 1),
                    Shift::Erase(band) => (band, rows as isize, ERASE),
                };
                let before = sources.clone();
                for (row, source) in sources.iter_mut().enumerate().filter(|&(row, _)| band.contains(row)) {
                    *source = row
                        .checked_add_signed(by)
                        .filter(|&from| band.contains(from))
                        .map_or(rows, |from| before[from]);
                }
                total += run_price(lane, band.end, rows, cheap_ends);
                scrolls += usize::from(lane != ERASE);
            }
            total += prices.iter().zip(sources).map(|(prices, source)| prices[source]).sum::<u64>();
            assert_eq!(total, result.price, "seed {seed}");
        }
        assert!(scrolls > 100);
    }
}
