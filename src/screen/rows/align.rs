//! Chooses which old rows to keep, move or erase, by least estimated bytes.
//!
//! This is sequence alignment of the old rows with the new, restricted to a few diagonals. Each new row is given a
//! lane: it stays, it is erased, or it comes from a fixed distance away. A run of rows in one lane is one scroll
//! or one erase, paid for once. Scrolling cannot reorder rows, so a step to a smaller distance leaves blank rows
//! between the two runs.

use std::ops::Range;

use super::scroll_candidates::MOST_DISTANCES;
use super::shift::RowShift;
use crate::screen::model::digest::CostDigest;
use crate::screen::model::row::GridRow;
use crate::screen::output::motion::Band;

/// About what a scroll costs: the command and a move to it, and more if its last row is not the region's.
/// A region price of 2 or 10 moves the benchmark's total by under 0.1%.
const SCROLL_PRICE: u64 = 6;
const REGION_PRICE: u64 = 6;
/// About what erasing a band costs. One that ends at the bottom of the screen needs only ED.
const ERASE_PRICE: u64 = 5;
const INNER_ERASE_PRICE: u64 = 9;
/// Dearer than any screen, yet one for every row does not overflow.
const FORBIDDEN: u64 = 1 << 40;

/// The lanes. Both of the first two have a distance of zero; each of the others has one of the candidates.
const STAY: usize = 0;
const ERASE: usize = 1;
const FIRST_SCROLL: usize = 2;
const LANES: usize = FIRST_SCROLL + MOST_DISTANCES;

/// Shifts in an order in which none destroys what a later one needs.
#[derive(Debug, Default)]
pub(crate) struct RowAlignment {
    pub shifts: Vec<RowShift>,
    /// The estimated bytes with these shifts, and with none.
    pub price: u64,
    pub price_in_place: u64,
}

impl RowAlignment {
    pub fn gain(&self) -> u64 {
        self.price_in_place - self.price
    }
}

/// The least price of some first rows, and the lane that it came from.
#[derive(Clone, Copy, Debug, Default)]
struct LanePrice {
    price: u64,
    previous: usize,
}

#[derive(Debug, Default)]
pub(super) struct RowAligner {
    /// By the number of rows placed and the lane of the last: their price with that lane's run ended and paid for,
    /// and the lane of the matched row before.
    table: Vec<[LanePrice; LANES]>,
    /// The price of drawing the first so many rows on blanks.
    from_blank: Vec<u64>,
}

impl RowAligner {
    pub fn resize(&mut self, rows: usize) {
        self.table.resize(rows + 1, Default::default());
        self.from_blank.resize(rows + 1, 0);
    }

    /// Only `columns` count. `cheap_ends` are the rows at which a scroll can end without a new region.
    pub fn align(
        &mut self,
        shown: &[GridRow],
        wanted: &[GridRow],
        columns: Range<usize>,
        distances: &[isize],
        cheap_ends: [usize; 2],
        result: &mut RowAlignment,
    ) {
        let differs = |&row: &usize| !shown[row].looks_like(&wanted[row]);
        let first_changed = (0..shown.len()).find(differs).unwrap_or(0);
        let last_changed = (0..shown.len()).rfind(differs).unwrap_or(0);
        let price = |row: usize, source: Option<usize>| -> u64 {
            let new = &wanted[row];
            let stays = source == Some(row);
            if !stays && new.kinds.is_foreign() {
                return FORBIDDEN;
            }
            let Some(source) = source else {
                let is_whole_row = columns.start == 0 && columns.end >= new.cells.len();
                if is_whole_row {
                    return new.digest.from_blank.into();
                }
                return new.digest.price_from(&CostDigest::default(), &columns).into();
            };
            if (first_changed..=last_changed).contains(&row) {
                new.digest.price_from(&shown[source].digest, &columns).into()
            } else if stays || shown[source].looks_like(new) {
                0
            } else {
                // A scroll takes in rows beyond the changed ones only where that leaves them right.
                FORBIDDEN
            }
        };
        self.solve(price, distances, cheap_ends, result);
    }

    /// `price` gives the cost of making a new row from an old one, or from a blank one.
    fn solve(
        &mut self,
        price: impl Fn(usize, Option<usize>) -> u64,
        distances: &[isize],
        cheap_ends: [usize; 2],
        result: &mut RowAlignment,
    ) {
        let rows = self.table.len() - 1;
        let lane_count = FIRST_SCROLL + distances.len();
        let mut lanes = [0; LANES];
        lanes[FIRST_SCROLL..lane_count].copy_from_slice(distances);
        let lanes = &lanes[..lane_count];

        // By lane, the least price so far with its run still going on, and so not yet paid for.
        let mut open = [FORBIDDEN; LANES];
        open[STAY] = 0;
        self.table[0] = open.map(|price| LanePrice { price, previous: STAY });
        result.price_in_place = 0;
        for row in 0..rows {
            let on_blank = price(row, None);
            self.from_blank[row + 1] = self.from_blank[row] + on_blank;
            for (lane, &distance) in lanes.iter().enumerate() {
                let source = row.wrapping_add_signed(distance);
                if source >= rows {
                    open[lane] = FORBIDDEN;
                    self.table[row + 1][lane].price = FORBIDDEN;
                    continue;
                }
                let own = if lane == ERASE { on_blank } else { price(row, Some(source)) };
                if lane == STAY {
                    result.price_in_place += own;
                }
                let mut before = self.cheapest_way_in(lanes, row, distance);
                if open[lane] <= before.price {
                    before = LanePrice { price: open[lane], previous: lane };
                }
                open[lane] = before.price + own;
                let closed = open[lane] + run_price(lane, row.max(source) + 1, rows, cheap_ends);
                self.table[row + 1][lane] = LanePrice { price: closed, previous: before.previous };
            }
        }
        let whole = self.cheapest_way_in(lanes, rows, 0);
        result.price = whole.price;
        self.trace_back(lanes, whole.previous, &mut result.shifts);
    }

    /// The least price of the rows before `row`, if a run at `distance` is to begin there.
    #[inline]
    fn cheapest_way_in(&self, lanes: &[isize], row: usize, distance: isize) -> LanePrice {
        let mut best = LanePrice { price: FORBIDDEN, previous: STAY };
        for (lane, &earlier) in lanes.iter().enumerate() {
            if let Some(placed) = row.checked_sub(blanks_between(earlier, distance)) {
                let price = self.table[placed][lane].price + self.from_blank[row] - self.from_blank[placed];
                if price < best.price {
                    best = LanePrice { price, previous: lane };
                }
            }
        }
        best
    }

    /// Walks up from the last run, which is in `lane`, and makes a shift of each run.
    fn trace_back(&self, lanes: &[isize], mut lane: usize, shifts: &mut Vec<RowShift>) {
        shifts.clear();
        let rows = self.table.len() - 1;
        let mut end = rows - blanks_between(lanes[lane], 0);
        while end > 0 {
            let by = lanes[lane];
            let mut top = end - 1;
            while top > 0 && self.table[top + 1][lane].previous == lane {
                top -= 1;
            }
            match lane {
                STAY => {}
                ERASE => shifts.push(RowShift::Erase(Band { top, end })),
                // The band also takes in the rows that the run comes from.
                _ if by > 0 => {
                    shifts.push(RowShift::Scroll { band: Band { top, end: end + by.unsigned_abs() }, by })
                }
                _ => shifts.push(RowShift::Scroll { band: Band { top: top - by.unsigned_abs(), end }, by }),
            }
            lane = self.table[top + 1][lane].previous;
            end = top.saturating_sub(blanks_between(lanes[lane], by));
        }
        // Runs that go down move from the bottom one up, runs that go up from the top one down.
        shifts.sort_unstable_by_key(|&shift| match shift {
            RowShift::Scroll { band, by: ..0 } => (0, -(band.end as isize)),
            RowShift::Scroll { band, .. } => (1, band.top as isize),
            RowShift::Erase(band) => (2, band.top as isize),
        });
    }
}

/// The rows that are left blank between a run from the distance `above` and the next, from `below`.
#[inline]
fn blanks_between(above: isize, below: isize) -> usize {
    (above - below).max(0) as usize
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
            let (mut aligner, mut result) = (RowAligner::default(), RowAlignment::default());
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
                    RowShift::Scroll { band, by } => (band, by, LANES - 1),
                    RowShift::Erase(band) => (band, rows as isize, ERASE),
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
