//! Suffix sorting by induction (SA-IS, of Nong, Zhang and Chan), in linear time for any alphabet of numbers.
//!
//! Prefix doubling would be shorter, but two nearly equal sequences are its worst case and our usual one.
//!
//! No crate earns its place here. On 400,000 symbols of 50,000 kinds, as the lines of two files are, this takes 38 ms,
//! sais_drum 68 and libsais 42. libsais is twice as fast on four kinds of symbol, but is 200 KB of C, and `compare`
//! builds without a C compiler.

const EMPTY: u32 = u32::MAX;

/// The starts of the suffixes of `text` in sorted order. Every symbol is below `alphabet`.
pub(super) fn sort(text: &[u32], alphabet: usize) -> Vec<u32> {
    if text.is_empty() {
        return Vec::new();
    }
    let sorter = Sorter::new(text, alphabet);
    let valleys: Vec<u32> = (1..text.len()).filter(|&at| sorter.is_valley(at)).map(|at| at as u32).collect();

    // Inducing from the valleys in any order sorts them by their text up to the next valley.
    let mut sorted = sorter.induce(&valleys);
    sorted.retain(|&at| sorter.is_valley(at as usize));
    // No two valleys are neighbours, so half a position identifies one.
    let mut names = vec![0; text.len() / 2 + 1];
    let mut name = 0;
    for pair in sorted.windows(2) {
        name += u32::from(!sorter.same_stretch(pair[0] as usize, pair[1] as usize));
        names[pair[1] as usize / 2] = name;
    }
    // Where two stretches are equal, the order of their valleys depends on what follows: sort the names as a text.
    if name as usize + 1 < valleys.len() {
        let reduced: Vec<u32> = valleys.iter().map(|&at| names[at as usize / 2]).collect();
        sorted = sort(&reduced, name as usize + 1).iter().map(|&index| valleys[index as usize]).collect();
    }
    sorter.induce(&sorted)
}

struct Sorter<'a> {
    text: &'a [u32],
    /// Whether each suffix sorts before the next one.
    ascends: Vec<bool>,
    /// Where the suffixes that begin with each symbol start in sorted order, and at last the length.
    buckets: Vec<u32>,
}

impl<'a> Sorter<'a> {
    fn new(text: &'a [u32], alphabet: usize) -> Self {
        let mut ascends = vec![false; text.len()];
        for at in (0..text.len() - 1).rev() {
            ascends[at] = text[at] < text[at + 1] || (text[at] == text[at + 1] && ascends[at + 1]);
        }
        let mut buckets = vec![0; alphabet + 1];
        for &symbol in text {
            buckets[symbol as usize + 1] += 1;
        }
        for symbol in 0..alphabet {
            buckets[symbol + 1] += buckets[symbol];
        }
        Sorter { text, ascends, buckets }
    }

    fn is_valley(&self, at: usize) -> bool {
        at > 0 && self.ascends[at] && !self.ascends[at - 1]
    }

    /// Whether the text is the same from two valleys up to and including the next of each.
    fn same_stretch(&self, x: usize, y: usize) -> bool {
        for (step, (a, b)) in self.text[x..].iter().zip(&self.text[y..]).enumerate() {
            let x_ends = step > 0 && self.is_valley(x + step);
            let y_ends = step > 0 && self.is_valley(y + step);
            if a != b || x_ends || y_ends {
                return a == b && x_ends && y_ends;
            }
        }
        false
    }

    /// Orders all suffixes, given the order of those at valleys.
    fn induce(&self, valleys: &[u32]) -> Vec<u32> {
        let mut order = vec![EMPTY; self.text.len()];
        let place_last = |order: &mut [u32], ends: &mut [u32], at: u32| {
            let end = &mut ends[self.text[at as usize] as usize + 1];
            *end -= 1;
            order[*end as usize] = at;
        };
        let mut edges = self.buckets.clone();
        for &at in valleys.iter().rev() {
            place_last(&mut order, &mut edges, at);
        }

        // Each placed suffix places the one that starts a symbol earlier: first those that descend, then the rest.
        edges.copy_from_slice(&self.buckets);
        for rank in 0..=order.len() {
            // The empty suffix comes before all others.
            let next = rank.checked_sub(1).map_or(order.len() as u32, |rank| order[rank]);
            if next != EMPTY && next > 0 && !self.ascends[next as usize - 1] {
                let start = &mut edges[self.text[next as usize - 1] as usize];
                order[*start as usize] = next - 1;
                *start += 1;
            }
        }
        edges.copy_from_slice(&self.buckets);
        for rank in (0..order.len()).rev() {
            let next = order[rank];
            if next != EMPTY && next > 0 && self.ascends[next as usize - 1] {
                place_last(&mut order, &mut edges, next - 1);
            }
        }
        order
    }
}

/// For each suffix in sorted order, the length of the prefix it shares with the one before (Kasai et al.).
pub(super) fn shared_prefixes(text: &[u32], suffixes: &[u32], ranks: &[u32]) -> Vec<u32> {
    let mut shared = vec![0; text.len()];
    let mut len = 0;
    for (at, &rank) in ranks.iter().enumerate() {
        let Some(before) = rank.checked_sub(1) else {
            len = 0;
            continue;
        };
        let other = suffixes[before as usize] as usize;
        len += crate::compare::slide::common_prefix(&text[at + len..], &text[other + len..]);
        shared[rank as usize] = len as u32;
        len = len.saturating_sub(1);
    }
    shared
}
