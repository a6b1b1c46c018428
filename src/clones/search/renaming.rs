//! Which name on one side stands for which on the other, learnt while walking two copies together.

use crate::clones::source::token::Token;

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
        Self { slots: vec![Slot::default(); 1024], generation: 1, len: 0 }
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

    /// Where `symbol` is or belongs.
    #[inline]
    fn place_of(&self, symbol: u32) -> usize {
        let mut at = symbol as usize & (self.slots.len() - 1);
        while self.slots[at].generation == self.generation && self.slots[at].symbol != symbol {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    #[inline]
    fn get(&self, symbol: u32) -> Option<u32> {
        self.entry_at(self.place_of(symbol))
    }

    #[inline]
    fn entry_at(&self, at: usize) -> Option<u32> {
        (self.slots[at].generation == self.generation).then_some(self.slots[at].partner)
    }

    /// Returns what was known of `symbol` before.
    #[inline(always)]
    fn insert(&mut self, symbol: u32, partner: u32) -> Option<u32> {
        let at = self.place_of(symbol);
        let before = self.entry_at(at);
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
                let at = self.place_of(slot.symbol);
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
        pairing(a, b, self.forward.get(a.symbol), self.backward.get(b.symbol))
    }

    /// The latest pairing wins, because each function of a long copy may rename its variables in its own way.
    #[inline(always)]
    pub fn learn(&mut self, a: Token, b: Token) -> Pairing {
        pairing(a, b, self.forward.insert(a.symbol, b.symbol), self.backward.insert(b.symbol, a.symbol))
    }
}

#[inline]
fn pairing(a: Token, b: Token, of_a: Option<u32>, of_b: Option<u32>) -> Pairing {
    match (of_a, of_b) {
        (Some(partner), _) if partner == b.symbol => Pairing::Agreed,
        (None, None) if a.symbol == b.symbol => Pairing::Agreed,
        (None, None) => Pairing::Renamed,
        _ => Pairing::Conflict,
    }
}
