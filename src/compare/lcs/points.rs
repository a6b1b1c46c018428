//! The partition points, linked along each column and across columns by value, as in the paper's Figure 3.
//!
//! A point does not store its value, so one insertion raises the value of all points below it.

use std::ops::Index;

use crate::compare::{Error, memory};

/// A position in B. It never changes, so those put in front are negative.
pub(super) type RowOfB = i32;

pub(super) type PointId = u32;

/// No point. It lies below every row, and nothing is ever linked from it.
pub(super) const NIL: PointId = 0;

#[derive(Clone, Copy, Debug)]
pub(super) struct PartitionPoint {
    pub row: RowOfB,
    /// The points of one less and one more in this column.
    pub above: PointId,
    pub below: PointId,
    /// The points of the same value in the columns before and after, where those have one.
    pub left: PointId,
    pub right: PointId,
}

const UNLINKED: PartitionPoint =
    PartitionPoint { row: RowOfB::MAX, above: NIL, below: NIL, left: NIL, right: NIL };

/// The points of one prefix of A.
#[derive(Clone, Debug)]
pub(super) struct Column {
    /// The last symbol of the prefix.
    pub symbol: u32,
    /// A point of value 0 above all rows, and the point of the highest value, which is `len`.
    pub head: PointId,
    pub tail: PointId,
    pub len: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Points {
    points: Vec<PartitionPoint>,
    free: Vec<PointId>,
    limit: usize,
}

impl Index<PointId> for Points {
    type Output = PartitionPoint;

    #[inline]
    fn index(&self, link: PointId) -> &PartitionPoint {
        &self.points[link as usize]
    }
}

impl Points {
    pub fn new(limit: usize) -> Points {
        let limit = limit.min((PointId::MAX as usize).saturating_mul(size_of::<PartitionPoint>()));
        Points { points: vec![UNLINKED], free: Vec::new(), limit }
    }

    pub fn reserve(&mut self, more: usize) -> Result<(), Error> {
        let total = self.points.len() + more.saturating_sub(self.free.len());
        memory::reserve(&mut self.points, total, self.limit)
    }

    #[inline]
    fn allocate(&mut self, point: PartitionPoint) -> PointId {
        let Some(link) = self.free.pop() else {
            self.points.push(point);
            return (self.points.len() - 1) as PointId;
        };
        self.points[link as usize] = point;
        link
    }

    /// A column of value 0.
    pub fn column(&mut self, symbol: u32) -> Column {
        let head = self.allocate(PartitionPoint { row: RowOfB::MIN, ..UNLINKED });
        Column { symbol, head, tail: head, len: 0 }
    }

    /// Links two points of one value in neighbouring columns. Either may be missing.
    #[inline]
    pub fn pair(&mut self, left: PointId, right: PointId) {
        self.points[left as usize].right = right;
        self.points[right as usize].left = left;
        // Writing to NIL and wiping it is cheaper than asking which of the two is missing.
        self.points[NIL as usize] = UNLINKED;
    }

    /// Makes `below` follow `above` in `column`, or makes `above` its last point.
    #[inline]
    fn chain(&mut self, column: &mut Column, above: PointId, below: PointId) {
        self.points[above as usize].below = below;
        match below {
            NIL => column.tail = above,
            _ => self.points[below as usize].above = above,
        }
    }

    #[inline]
    pub fn insert(&mut self, column: &mut Column, above: PointId, row: RowOfB) -> PointId {
        let point = self.allocate(PartitionPoint { row, ..UNLINKED });
        self.chain(column, point, self[above].below);
        self.chain(column, above, point);
        column.len += 1;
        point
    }

    /// Removes the point below `above`, if there is one, and returns its row.
    #[inline]
    pub fn remove_below(&mut self, column: &mut Column, above: PointId) -> Option<RowOfB> {
        let point = self[above].below;
        if point == NIL {
            return None;
        }
        self.chain(column, above, self[point].below);
        column.len -= 1;
        self.free.push(point);
        Some(self[point].row)
    }
}
