//! What one refresh did.

/// What one refresh did. A row that was moved and then drawn on counts as both shifted and repaired.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The bytes written.
    pub bytes: usize,
    /// Rows that were neither moved nor drawn on.
    pub rows_kept: usize,
    /// Rows that a scroll brought to their place, whole or as part of a pane.
    pub rows_shifted: usize,
    /// Rows that were erased or drawn on.
    pub rows_repaired: usize,
    /// Rows that still differ from the frame because the budget had no room for them.
    pub rows_behind: usize,
    /// Rows whose text is right and whose colours were put off, because the budget asked for text first.
    pub rows_put_off: usize,
}

impl Report {
    /// Whether the terminal now shows exactly the frame. It always does after a refresh with no budget.
    pub fn is_complete(&self) -> bool {
        self.rows_behind == 0 && self.rows_put_off == 0
    }
}
