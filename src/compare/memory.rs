//! The limit on structures that grow faster than their input.
//!
//! A failed allocation aborts the process, and with it an editor's unsaved text, so sizes are checked first.

use std::fmt;

/// The bytes that one structure may take, unless it was given a limit of its own: 1 GiB.
pub const MEMORY_LIMIT: usize = 1 << 30;

/// Why a comparison was not made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A structure would pass its memory limit. If it already existed, it is unchanged.
    TooLarge {
        /// The bytes it would take, at least.
        needed: usize,
        /// The bytes it may take.
        limit: usize,
    },
    /// The system refused memory that was within the limit.
    OutOfMemory {
        /// The bytes asked for.
        needed: usize,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::TooLarge { needed, limit } => {
                write!(f, "the comparison needs at least {needed} bytes of memory, and its limit is {limit}")
            }
            Error::OutOfMemory { needed } => {
                write!(f, "the comparison needs {needed} bytes of memory, which the system refused")
            }
        }
    }
}

impl std::error::Error for Error {}

/// Makes room for `total` items in all, growing by doubling but never past `limit` bytes.
pub(super) fn reserve<T>(items: &mut Vec<T>, total: usize, limit: usize) -> Result<(), Error> {
    let needed = total.saturating_mul(size_of::<T>());
    if needed > limit {
        return Err(Error::TooLarge { needed, limit });
    }
    if total <= items.capacity() {
        return Ok(());
    }
    let capacity = total.max(2 * items.capacity()).min(limit / size_of::<T>());
    let refused = |_| Error::OutOfMemory { needed: capacity * size_of::<T>() };
    items.try_reserve_exact(capacity - items.len()).map_err(refused)
}

/// Adds `item` to a result that may be far larger than the input.
pub(super) fn push<T>(items: &mut Vec<T>, item: T) -> Result<(), Error> {
    reserve(items, items.len() + 1, MEMORY_LIMIT)?;
    items.push(item);
    Ok(())
}
