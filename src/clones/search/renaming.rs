//! Which name on one side stands for which on the other, learnt while walking two copies together.

use crate::clones::token::Token;

/// How two names or literals in corresponding places relate to those before them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pairing {
    /// They were paired before, or are new and equal.
    Agreed,
    /// Both are new, and they differ.
    Renamed,
    /// One of them was last paired with another.
    Conflict,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    /// The slot is empty unless this is the map's generation.
    generation: u32,
    symbol: u32,
    partner: u32,
}

/// A map between symbols that is cleared in constant time. Symbols are hashes already, so they index it directly.
/// A general hash map here took a quarter of a search's time.
struct Partners {
    /// A power of two of them, at most a quarter full.
    slots: Vec<Slot>,
    generation: u32,
    len: usize,
}

impl Default for Partners {
    fn default() -> Self {
        Self { slots: vec![Slot::default(); 512], generation: 1, len: 0 }
    }
}

impl Partners {
    fn clear(&mut self) {
        self.len = 0;
        match self.generation.checked_add(1) {
            Some(next) => self.generation = next,
            None => *self = Self::default(),
        }
    }

    /// Where `symbol` is or belongs, and its partner.
    #[inline]
    fn find(&self, symbol: u32) -> (usize, Option<u32>) {
        let mut at = symbol as usize;
        loop {
            at &= self.slots.len() - 1;
            let slot = self.slots[at];
            if slot.generation != self.generation {
                return (at, None);
            }
            if slot.symbol == symbol {
                return (at, Some(slot.partner));
            }
            at += 1;
        }
    }

    #[inline]
    fn get(&self, symbol: u32) -> Option<u32> {
        let (_, partner) = self.find(symbol);
        partner
    }

    /// Returns the partner that `symbol` had before.
    #[inline]
    fn insert(&mut self, symbol: u32, partner: u32) -> Option<u32> {
        let (at, before) = self.find(symbol);
        self.slots[at] = Slot { generation: self.generation, symbol, partner };
        self.len += usize::from(before.is_none());
        if self.len * 4 > self.slots.len() {
            self.widen();
        }
        before
    }

    #[cold]
    fn widen(&mut self) {
        let wider = vec![Slot::default(); self.slots.len() * 2];
        for slot in std::mem::replace(&mut self.slots, wider) {
            if slot.generation == self.generation {
                let (at, _) = self.find(slot.symbol);
                self.slots[at] = slot;
            }
        }
    }
}

#[derive(Default)]
pub struct Renaming {
    forward: Partners,
    backward: Partners,
}

impl Renaming {
    pub fn clear(&mut self) {
        self.forward.clear();
        self.backward.clear();
    }

    #[inline]
    pub fn judge(&self, a: Token, b: Token) -> Pairing {
        match self.forward.get(a.symbol) {
            Some(partner) if partner == b.symbol => Pairing::Agreed,
            None if a.symbol == b.symbol => Pairing::Agreed,
            None if self.backward.get(b.symbol).is_none() => Pairing::Renamed,
            _ => Pairing::Conflict,
        }
    }

    /// The latest pairing wins, because each function of a long copy may rename its variables in its own way.
    #[inline]
    pub fn learn(&mut self, a: Token, b: Token) -> Pairing {
        let before = self.forward.insert(a.symbol, b.symbol);
        if before == Some(b.symbol) {
            return Pairing::Agreed;
        }
        match (before, self.backward.insert(b.symbol, a.symbol)) {
            (None, None) if a.symbol == b.symbol => Pairing::Agreed,
            (None, None) => Pairing::Renamed,
            _ => Pairing::Conflict,
        }
    }
}
