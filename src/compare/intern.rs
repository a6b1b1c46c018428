//! Symbols as small dense numbers, so that engines can index by symbol and compare in one instruction.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::RandomState;

/// Two sequences over the numbers below `alphabet`; equal numbers stand for equal symbols.
///
/// Symbols of `b` that `a` lacks all become [`Interned::stranger`], as no engine compares `b` with itself.
pub(super) struct Interned {
    pub a: Vec<u32>,
    pub b: Vec<u32>,
    pub alphabet: usize,
}

impl Interned {
    pub fn new<T: Eq + Hash>(a: &[T], b: &[T]) -> Interned {
        let (numbering, a_numbers) = Numbering::new(a);
        let stranger = numbering.first.len() as u32;
        // The symbol after a match most often continues it. Trying that first spares the hash and its cache
        // miss for nearly every line of an edited file.
        let mut guess = 0;
        let number = |symbol: &T| {
            if a.get(guess) == Some(symbol) {
                guess += 1;
                return a_numbers[guess - 1];
            }
            let Ok(number) = numbering.find(symbol, numbering.hasher.hash_one(symbol)) else {
                return stranger;
            };
            guess = numbering.first[number as usize] as usize + 1;
            number
        };
        let b = b.iter().map(number).collect();
        Interned { a: a_numbers, b, alphabet: stranger as usize + 1 }
    }

    pub fn reversed(&self) -> Interned {
        let [a, b] = [&self.a, &self.b].map(|symbols| symbols.iter().rev().copied().collect());
        Interned { a, b, alphabet: self.alphabet }
    }

    pub fn stranger(&self) -> u32 {
        self.alphabet as u32 - 1
    }
}

/// A hash table that never grows and keeps four bytes a slot, a sixth of what a map from a line would.
struct Numbering<'a, T> {
    symbols: &'a [T],
    /// Where each number first occurs.
    first: Vec<u32>,
    /// Zero, or a number plus one in the bits of `number_mask` and part of its symbol's hash in the rest.
    slots: Vec<u32>,
    number_mask: u32,
    hasher: RandomState,
}

impl<'a, T: Eq + Hash> Numbering<'a, T> {
    fn new(symbols: &'a [T]) -> (Self, Vec<u32>) {
        assert!(symbols.len() < 1 << 31, "a sequence must be shorter than 2^31 symbols");
        let mut table = Numbering {
            symbols,
            first: Vec::with_capacity(symbols.len()),
            slots: vec![0; (2 * symbols.len() + 1).next_power_of_two()],
            number_mask: (symbols.len() as u32 + 1).next_power_of_two() - 1,
            hasher: RandomState::default(),
        };
        // Hashing first leaves a loop short enough for the processor to overlap its cache misses.
        let mut numbers = Vec::with_capacity(symbols.len());
        let mut hashes = [0; 64];
        for batch in symbols.chunks(hashes.len()) {
            for (hash, symbol) in hashes.iter_mut().zip(batch) {
                *hash = table.hasher.hash_one(symbol);
            }
            for (&hash, symbol) in hashes.iter().zip(batch) {
                let number = table.find(symbol, hash).unwrap_or_else(|slot| {
                    table.first.push(numbers.len() as u32);
                    table.slots[slot] = table.tag(hash) | table.first.len() as u32;
                    table.first.len() as u32 - 1
                });
                numbers.push(number);
            }
        }
        (table, numbers)
    }

    fn tag(&self, hash: u64) -> u32 {
        (hash >> 32) as u32 & !self.number_mask
    }

    /// The number of `symbol`, or else the free slot where it belongs.
    #[inline]
    fn find(&self, symbol: &T, hash: u64) -> Result<u32, usize> {
        let mut slot = hash as usize;
        loop {
            slot &= self.slots.len() - 1;
            let entry = self.slots[slot];
            if entry == 0 {
                return Err(slot);
            }
            let number = (entry & self.number_mask) - 1;
            if entry & !self.number_mask == self.tag(hash)
                && self.symbols[self.first[number as usize] as usize] == *symbol
            {
                return Ok(number);
            }
            slot += 1;
        }
    }
}
