//! The names of documents and views. None is used twice, so one that outlives its owner cannot come to name another.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct DocumentId(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ViewId(pub(super) usize);

/// What a command was addressed to. A view never changes its document, so the two stay a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    pub view: ViewId,
    pub document: DocumentId,
}
