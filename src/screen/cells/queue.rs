//! The nodes of the search, and the lists in which they wait, one for each column.
//!
//! A column holds only nodes that no other in it outdoes. That keeps the lists to a few nodes each.

use std::ops::Index;

use super::remainder::Remainder;
use super::task::RowTask;
use crate::screen::model::cell::{GridCell, Pen};
use crate::screen::terminal::control::Control;

/// A node this many bytes behind another in its column is dropped whatever its remainder: an erase and a shift
/// together cost less. On the benchmark's traces, 40 saves no byte, and 6 loses 3 in a million.
const HOPELESS: u32 = 12;
/// Room for this many nodes a column is set aside, so that a steady refresh does not allocate.
const NODES_PER_COLUMN: usize = 64;

pub(super) type NodeId = u32;
pub(super) const NO_NODE: NodeId = NodeId::MAX;

/// How a node is reached from its parent, once the node's pen is set.
#[derive(Clone, Copy, Debug)]
pub(super) enum PathStep {
    Move,
    /// Begins with this pen; the node's own is the last one used.
    Print(Pen),
    Repeat,
    EraseLeft,
    EraseRight,
    EraseChars(u16),
    Insert(u16),
    Delete(u16),
}

impl PathStep {
    /// The control for a step that leaves the cursor where it is.
    #[inline(always)]
    pub fn control(self) -> Control {
        match self {
            Self::EraseLeft => Control::EraseLeft,
            Self::EraseRight => Control::EraseRight,
            Self::EraseChars(count) => Control::EraseChars(count.into()),
            Self::Insert(count) => Control::InsertChars(count.into()),
            Self::Delete(count) => Control::DeleteChars(count.into()),
            Self::Move | Self::Print(_) | Self::Repeat => Control::Nothing,
        }
    }
}

/// A state of the terminal in which every cell left of the cursor is right.
#[derive(Clone, Copy, Debug)]
pub(super) struct PathNode {
    pub remainder: Remainder,
    pub col: usize,
    pub pen: Pen,
    pub price: u32,
    pub step: PathStep,
    pub parent: NodeId,
    /// The next node waiting in the same column, or, once the search is over, the next node of the path.
    pub next: NodeId,
}

impl PathNode {
    /// Whether whatever can follow `weak` can follow this node, in the same column, for no more in all.
    #[inline(always)]
    fn outdoes(&self, weak: &Self, task: &RowTask<'_>) -> bool {
        let Some(lead) = weak.price.checked_sub(self.price) else { return false };
        let one_erase_apart = || {
            weak.remainder == Remainder::EMPTY
                && !task.delicate
                && task.interner.erases_to(weak.pen) == GridCell::BLANK
        };
        // The most that it can cost to turn this node's remainder into the other's.
        let conversion = if self.remainder == weak.remainder {
            0
        } else if one_erase_apart() {
            Control::EraseRight.price()
        } else {
            HOPELESS
        };
        // The first test often spares the price of the pen.
        conversion <= lead && conversion + task.interner.pen_price(self.pen, weak.pen) <= lead
    }
}

/// It is kept from row to row for its memory. A finished search leaves no node waiting.
#[derive(Debug, Default)]
pub(super) struct NodeQueue {
    nodes: Vec<PathNode>,
    /// By column, the first node waiting there.
    waiting: Vec<NodeId>,
    /// No node waits to the right of this column.
    pub furthest: usize,
}

impl NodeQueue {
    pub fn resize(&mut self, cols: usize) {
        // The cursor can also stand past the last column.
        self.nodes.reserve(NODES_PER_COLUMN * (cols + 1));
        self.waiting.resize(cols + 1, NO_NODE);
    }

    pub fn clear(&mut self) {
        self.nodes.clear();
        self.furthest = 0;
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// Keeps a node without queueing it.
    pub fn store(&mut self, node: PathNode) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() as NodeId - 1
    }

    /// Takes back a stored node, unless a later one may lead back to it.
    pub fn discard_if_newest(&mut self, id: NodeId) {
        if id as usize + 1 == self.nodes.len() {
            self.nodes.pop();
        }
    }

    /// Queues `node` unless another in its column outdoes it, and drops those that it outdoes.
    pub fn offer(&mut self, mut node: PathNode, task: &RowTask<'_>) {
        let mut previous = NO_NODE;
        let mut id = self.waiting[node.col];
        while id != NO_NODE {
            let rival = &self[id];
            if rival.outdoes(&node, task) {
                return;
            }
            let next = rival.next;
            if !node.outdoes(rival, task) {
                previous = id;
            } else if previous == NO_NODE {
                self.waiting[node.col] = next;
            } else {
                self.nodes[previous as usize].next = next;
            }
            id = next;
        }
        node.next = self.waiting[node.col];
        self.waiting[node.col] = self.store(node);
        self.furthest = self.furthest.max(node.col);
    }

    /// Empties the list of a column, and returns its first node.
    pub fn take_column(&mut self, col: usize) -> NodeId {
        std::mem::replace(&mut self.waiting[col], NO_NODE)
    }

    /// Links the path that ends at `last` in its forward order, and returns its first node.
    pub fn link_path(&mut self, last: NodeId) -> NodeId {
        let mut first = NO_NODE;
        let mut id = last;
        while id != NO_NODE {
            let node = &mut self.nodes[id as usize];
            node.next = first;
            first = id;
            id = node.parent;
        }
        first
    }
}

impl Index<NodeId> for NodeQueue {
    type Output = PathNode;

    #[inline]
    fn index(&self, id: NodeId) -> &PathNode {
        &self.nodes[id as usize]
    }
}
