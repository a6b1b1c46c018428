//! The partition points, linked along each column and across columns by value, as in the paper's Figure 3.
//!
//! A point does not store its value, so one insertion raises the value of all points below it.

use std::ops::Index;

use crate::compare::{Error, memory};

/// A position in B. It never changes, so those put in front are negative.
pub(super) type Row = i32;

pub(super) type Link = u32;

/// No point. It lies below every row, and nothing is ever linked from it.
pub(super) const NIL: Link = 0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub row: Row,
    /// The points of one less and one more in this column.
    pub above: Link,
    pub below: Link,
    /// The points of the same value in the columns before and after, where those have one.
    pub left: Link,
    pub right: Link,
}

const UNLINKED: Point = Point { row: Row::MAX, above: NIL, below: NIL, left: NIL, right: NIL };

/// The points of one prefix of A.
#[derive(Clone, Debug)]
pub(super) struct Column {
    /// The last symbol of the prefix.
    pub symbol: u32,
    /// A point of value 0 above all rows, and the point of the highest value, which is `len`.
    pub head: Link,
    pub tail: Link,
    pub len: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Points {
    points: Vec<Point>,
    free: Vec<Link>,
    limit: usize,
}

impl Index<Link> for Points {
    type Output = Point;

    #[inline]
    fn index(&self, link: Link) -> &Point {
        &self.points[link as usize]
    }
}

impl Points {
    pub fn new(limit: usize) -> Points {
        let limit = limit.min((Link::MAX as usize).saturating_mul(size_of::<Point>()));
        Points { points: vec![UNLINKED], free: Vec::new(), limit }
    }

    pub fn reserve(&mut self, more: usize) -> Result<(), Error> {
        let total = self.points.len() + more.saturating_sub(self.free.len());
        memory::reserve(&mut self.points, total, self.limit)
    }

    #[inline]
    fn allocate(&mut self, point: Point) -> Link {
        let Some(link) = self.free.pop() else {
            self.points.push(point);
            return (self.points.len() - 1) as Link;
        };
        self.points[link as usize] = point;
        link
    }

    /// A column of value 0.
    pub fn column(&mut self, symbol: u32) -> Column {
        let head = self.allocate(Point { row: Row::MIN, ..UNLINKED });
        Column { symbol, head, tail: head, len: 0 }
    }

    /// Links two points of one value in neighbouring columns. Either may be missing.
    #[inline]
    pub fn pair(&mut self, left: Link, right: Link) {
        self.points[left as usize].right = right;
        self.points[right as usize].left = left;
        self.points[NIL as usize] = UNLINKED;
    }

    /// Makes `below` follow `above` in `column`, or makes `above` its last point.
    #[inline]
    fn chain(&mut self, column: &mut Column, above: Link, below: Link) {
        self.points[above as usize].below = below;
        match below {
            NIL => column.tail = above,
            _ => self.points[below as usize].above = above,
        }
    }

    #[inline]
    pub fn insert(&mut self, column: &mut Column, above: Link, row: Row) -> Link {
        let point = self.allocate(Point { row, ..UNLINKED });
        self.chain(column, point, self[above].below);
        self.chain(column, above, point);
        column.len += 1;
        point
    }

    /// Removes the point below `above`, if there is one, and returns its row.
    #[inline]
    pub fn remove_below(&mut self, column: &mut Column, above: Link) -> Option<Row> {
        let point = Some(self[above].below).filter(|&point| point != NIL)?;
        self.chain(column, above, self[point].below);
        column.len -= 1;
        self.free.push(point);
        Some(self[point].row)
    }
}
