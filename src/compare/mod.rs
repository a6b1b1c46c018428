//! Sequence algorithms over any symbol type.
