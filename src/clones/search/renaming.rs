//! Which name on one side stands for which on the other, learnt while walking two copies together.

use foldhash::HashMap;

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

#[derive(Default)]
pub struct Renaming {
    forward: HashMap<u32, u32>,
    backward: HashMap<u32, u32>,
}

impl Renaming {
    pub fn clear(&mut self) {
        // Clearing takes time in proportion to capacity.
        if self.forward.capacity().max(self.backward.capacity()) > 512 {
            *self = Self::default();
        }
        self.forward.clear();
        self.backward.clear();
    }

    #[inline]
    pub fn judge(&self, a: Token, b: Token) -> Pairing {
        match self.forward.get(&a.symbol) {
            Some(&partner) if partner == b.symbol => Pairing::Agreed,
            None if a.symbol == b.symbol => Pairing::Agreed,
            None if !self.backward.contains_key(&b.symbol) => Pairing::Renamed,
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
