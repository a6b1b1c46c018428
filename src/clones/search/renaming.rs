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

/// A map between symbols that is cleared in constant time. Symbols are hashes already, so they index it directly.
/// A general hash map here took a quarter of a search's time.
struct Partners {
    /// The use that wrote the slot, a symbol, and its partner.
    slots: Vec<(u32, u32, u32)>,
    current_use: u32,
    len: usize,
}

impl Default for Partners {
    fn default() -> Self {
        Self { slots: vec![(0, 0, 0); 512], current_use: 1, len: 0 }
    }
}

impl Partners {
    fn clear(&mut self) {
        self.len = 0;
        match self.current_use.checked_add(1) {
            Some(next) => self.current_use = next,
            None => *self = Self::default(),
        }
    }

    /// Where `symbol` is or belongs, and its partner.
    #[inline]
    fn find(&self, symbol: u32) -> (usize, Option<u32>) {
        let mut at = symbol as usize;
        loop {
            at &= self.slots.len() - 1;
            match self.slots[at] {
                (used, ..) if used != self.current_use => return (at, None),
                (_, key, partner) if key == symbol => return (at, Some(partner)),
                _ => at += 1,
            }
        }
    }

    #[inline]
    fn insert(&mut self, symbol: u32, partner: u32) -> Option<u32> {
        let (at, before) = self.find(symbol);
        self.slots[at] = (self.current_use, symbol, partner);
        self.len += usize::from(before.is_none());
        if self.len * 4 > self.slots.len() {
            self.widen();
        }
        before
    }

    #[cold]
    fn widen(&mut self) {
        let wider = vec![(0, 0, 0); self.slots.len() * 2];
        for slot in std::mem::replace(&mut self.slots, wider) {
            if slot.0 == self.current_use {
                let at = self.find(slot.1).0;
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
        match self.forward.find(a.symbol).1 {
            Some(partner) if partner == b.symbol => Pairing::Agreed,
            None if a.symbol == b.symbol => Pairing::Agreed,
            None if self.backward.find(b.symbol).1.is_none() => Pairing::Renamed,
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
