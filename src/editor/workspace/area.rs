//! A rectangle of the screen's cells.
//!
//! Every way of cutting one gives what there is and never more, so no layout can fail on a tiny terminal.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Area {
    pub col: u16,
    pub row: u16,
    pub cols: u16,
    pub rows: u16,
}

impl Area {
    pub fn right(self) -> u16 {
        self.col + self.cols
    }

    pub fn bottom(self) -> u16 {
        self.row + self.rows
    }

    pub fn contains(self, col: u16, row: u16) -> bool {
        (self.col..self.right()).contains(&col) && (self.row..self.bottom()).contains(&row)
    }

    /// The rows, counted as at least one, for arithmetic on windows.
    pub fn height(self) -> usize {
        usize::from(self.rows).max(1)
    }

    pub fn first_cols(self, cols: u16) -> Self {
        Self { cols: cols.min(self.cols), ..self }
    }

    pub fn after_cols(self, cols: u16) -> Self {
        let cols = cols.min(self.cols);
        Self { col: self.col + cols, cols: self.cols - cols, ..self }
    }

    pub fn last_cols(self, cols: u16) -> Self {
        self.after_cols(self.cols.saturating_sub(cols))
    }

    /// The first `cols` columns, and the rest.
    pub fn split_cols(self, cols: u16) -> (Self, Self) {
        (self.first_cols(cols), self.after_cols(cols))
    }

    pub fn first_rows(self, rows: u16) -> Self {
        Self { rows: rows.min(self.rows), ..self }
    }

    pub fn after_rows(self, rows: u16) -> Self {
        let rows = rows.min(self.rows);
        Self { row: self.row + rows, rows: self.rows - rows, ..self }
    }

    /// The first `rows` rows, and the rest.
    pub fn split_rows(self, rows: u16) -> (Self, Self) {
        (self.first_rows(rows), self.after_rows(rows))
    }

    /// What is above the last `rows` rows, and those rows.
    pub fn split_bottom(self, rows: u16) -> (Self, Self) {
        self.split_rows(self.rows.saturating_sub(rows))
    }

    /// The text of a pane and its status line. A pane of one row has only text.
    pub fn split_status(self) -> (Self, Self) {
        self.split_bottom(u16::from(self.rows > 1))
    }

    /// Row `index` of the area.
    pub fn line(self, index: u16) -> Self {
        self.after_rows(index).first_rows(1)
    }
}
