//! A tournament tree: the least of a prefix or a suffix of values that come and go, in O(log n).

/// A value and the piece that it belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Least {
    pub value: isize,
    pub piece: usize,
}

/// An index past the end of any list of pieces.
pub(super) const NO_PIECE: usize = usize::MAX;

/// No value: larger than any cost, with room to add an offset.
pub(super) const NONE: Least = Least { value: isize::MAX / 2, piece: NO_PIECE };

/// The lowest bit of a node's index says which child it is.
const LEFT_CHILD: usize = 0;
const RIGHT_CHILD: usize = 1;

pub(super) struct RangeMinima {
    /// Node `i` holds the lesser of nodes `2i` and `2i + 1`. The leaves are the second half.
    nodes: Vec<Least>,
}

/// The one with the lesser value, or else the first.
pub(super) fn lesser(a: Least, b: Least) -> Least {
    if b.value < a.value { b } else { a }
}

impl RangeMinima {
    pub fn new(len: usize) -> RangeMinima {
        RangeMinima { nodes: vec![NONE; 2 * (len + 1).next_power_of_two()] }
    }

    pub fn set(&mut self, at: usize, mut value: Least) {
        let mut node = self.nodes.len() / 2 + at;
        while node > 0 && self.nodes[node] != value {
            self.nodes[node] = value;
            value = lesser(self.nodes[node & !1], self.nodes[node | 1]);
            node /= 2;
        }
    }

    /// The least value at a position before `at`.
    pub fn before(&self, at: usize) -> Least {
        self.siblings(at, RIGHT_CHILD).fold(NONE, lesser)
    }

    /// The least value at `at` or after it.
    pub fn from(&self, at: usize) -> Least {
        self.siblings(at, LEFT_CHILD).fold(self.nodes[self.nodes.len() / 2 + at], lesser)
    }

    /// The siblings of the leaf `at` and of its ancestors, for those that are children on `side`.
    fn siblings(&self, at: usize, side: usize) -> impl Iterator<Item = Least> {
        let leaf = self.nodes.len() / 2 + at;
        let path = (0..leaf.ilog2()).map(move |height| leaf >> height);
        path.map(move |node| if node & 1 == side { self.nodes[node ^ 1] } else { NONE })
    }
}
