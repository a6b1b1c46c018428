//! Finds duplicated code.
