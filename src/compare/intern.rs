//! Symbols as small dense numbers, so that engines can index by symbol and compare in one instruction.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::RandomState;

/// Two sequences over the numbers below `alphabet`; equal numbers stand for equal symbols.
///
/// Symbols of `b` that `a` lacks all become [`Interned::stranger`], as no engine compares `b` with itself.
#[derive(Clone, Debug, Default)]
pub(super) struct Interned {
    pub a: Vec<u32>,
    pub b: Vec<u32>,
    pub alphabet: usize,
}

impl Interned {
    pub fn new<T: Eq + Hash>(a: &[T], b: &[T]) -> Interned {
        let mut interned = Interned::default();
        Numbering::default().intern(a, b, &mut interned);
        interned
    }

    /// Empties both sequences, and makes room for these lengths.
    pub fn reserve(&mut self, a_len: usize, b_len: usize) {
        self.a.clear();
        self.a.reserve(a_len);
        self.b.clear();
        self.b.reserve(b_len);
    }

    pub fn reversed(&self) -> Interned {
        let mut reversed = Interned { alphabet: self.alphabet, ..Interned::default() };
        reversed.set_reversed(&self.a, &self.b);
        reversed
    }

    /// Becomes `a` and `b`, each backwards.
    pub fn set_reversed(&mut self, a: &[u32], b: &[u32]) {
        self.reserve(a.len(), b.len());
        self.a.extend(a.iter().rev());
        self.b.extend(b.iter().rev());
    }

    pub fn stranger(&self) -> u32 {
        self.alphabet as u32 - 1
    }
}

/// Symbols are hashed this many at a time. That leaves a loop of look-ups short enough for the processor to
/// overlap its cache misses.
const HASH_BATCH: usize = 64;

/// A hash table that never grows and keeps four bytes a slot, a sixth of what a map from a line would.
#[derive(Clone, Debug, Default)]
pub(super) struct Numbering {
    /// Where each number first occurs.
    first: Vec<u32>,
    /// Zero, or a number plus one in the bits of `number_mask` and part of its symbol's hash in the rest.
    slots: Vec<u32>,
    number_mask: u32,
    hasher: RandomState,
}

impl Numbering {
    /// Empties the table, and makes room for `len` symbols.
    pub fn reserve(&mut self, len: usize) {
        assert!(len < 1 << 31, "a sequence must be shorter than 2^31 symbols");
        self.first.clear();
        self.first.reserve(len);
        // At most half full, so that a search meets a free slot soon.
        let slots = (2 * len + 1).next_power_of_two();
        if slots > self.slots.capacity() {
            // Fresh zeroed pages cost less than writing the zeros.
            self.slots = vec![0; slots];
        } else {
            self.slots.clear();
            self.slots.resize(slots, 0);
        }
        self.number_mask = (len as u32 + 1).next_power_of_two() - 1;
    }

    /// Numbers `a` and `b` into `interned`, in the memory that is already there.
    pub fn intern<T: Eq + Hash>(&mut self, a: &[T], b: &[T], interned: &mut Interned) {
        self.reserve(a.len());
        interned.reserve(a.len(), b.len());
        self.number_all(a, &mut interned.a);
        interned.alphabet = self.first.len() + 1;
        let stranger = interned.stranger();
        // The symbol after a match most often continues it. Trying that first spares the hash and its cache
        // miss for nearly every line of an edited file.
        let mut guess = 0;
        let number = |symbol: &T| {
            if a.get(guess) == Some(symbol) {
                guess += 1;
                return interned.a[guess - 1];
            }
            let Ok(number) = self.find(a, symbol, self.hasher.hash_one(symbol)) else { return stranger };
            guess = self.first[number as usize] as usize + 1;
            number
        };
        interned.b.extend(b.iter().map(number));
    }

    fn number_all<T: Eq + Hash>(&mut self, symbols: &[T], numbers: &mut Vec<u32>) {
        let mut hashes = [0; HASH_BATCH];
        for batch in symbols.chunks(HASH_BATCH) {
            for (hash, symbol) in hashes.iter_mut().zip(batch) {
                *hash = self.hasher.hash_one(symbol);
            }
            for (&hash, symbol) in hashes.iter().zip(batch) {
                let number = match self.find(symbols, symbol, hash) {
                    Ok(number) => number,
                    Err(free_slot) => {
                        let number = self.first.len() as u32;
                        self.first.push(numbers.len() as u32);
                        self.slots[free_slot] = self.tag(hash) | (number + 1);
                        number
                    }
                };
                numbers.push(number);
            }
        }
    }

    /// The part of a hash that a slot keeps. It comes from the high bits, as the low ones chose the slot.
    fn tag(&self, hash: u64) -> u32 {
        (hash >> 32) as u32 & !self.number_mask
    }

    /// The number of `symbol` among the `numbered` ones, or else the free slot where it belongs.
    #[inline]
    fn find<T: Eq>(&self, numbered: &[T], symbol: &T, hash: u64) -> Result<u32, usize> {
        let mut slot = hash as usize;
        loop {
            slot &= self.slots.len() - 1;
            let entry = self.slots[slot];
            if entry == 0 {
                return Err(slot);
            }
            let number = (entry & self.number_mask) - 1;
            let has_same_tag = entry & !self.number_mask == self.tag(hash);
            if has_same_tag && numbered[self.first[number as usize] as usize] == *symbol {
                return Ok(number);
            }
            slot += 1;
        }
    }
}
