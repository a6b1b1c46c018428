//! How much one refresh may send, and what it sends first.

/// A limit for [`Screen::refresh_within`](crate::screen::Screen::refresh_within), and the order in which rows get it.
///
/// ```
/// use undula::screen::Budget;
///
/// let (cursor_row, status_row) = (7, 23);
/// let urgent = [cursor_row, status_row];
/// let budget = Budget::new(200).urgent_rows(&urgent).text_first(true);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Budget<'a> {
    pub(super) bytes: usize,
    pub(super) text_first: bool,
    pub(super) blanks_stale_text: bool,
    urgent: &'a [u16],
    colored: &'a [u16],
}

impl<'a> Budget<'a> {
    /// A budget of so many bytes. `usize::MAX` is no limit, and with 0 nothing is sent.
    pub const fn new(bytes: usize) -> Self {
        Self { bytes, text_first: false, blanks_stale_text: false, urgent: &[], colored: &[] }
    }

    /// The rows to send first, in this order. The others follow by their distance from the first of these.
    ///
    /// If none is named, the cursor's row is the urgent one. Rows outside the frame are ignored.
    #[must_use]
    pub const fn urgent_rows(self, rows: &'a [u16]) -> Self {
        Self { urgent: rows, ..self }
    }

    /// Whether to put off the rows whose text is right and whose colours or attributes alone differ.
    ///
    /// Urgent rows are never put off. The others wait, however much room there is, for a refresh without this.
    #[must_use]
    pub const fn text_first(self, text_first: bool) -> Self {
        Self { text_first, ..self }
    }

    /// Whether to blank the old text of the rows that must wait, so that it is not read as part of the new frame.
    ///
    /// The blanking and all urgent rows are sent even if they are over the budget. So is the whole frame, if it takes
    /// hardly more than blanking would.
    #[must_use]
    pub const fn blank_stale_text(self, blanks_stale_text: bool) -> Self {
        Self { blanks_stale_text, ..self }
    }

    /// More rows that [`text_first`](Self::text_first) does not put off, such as those of a selection.
    #[must_use]
    pub const fn keep_colors(self, rows: &'a [u16]) -> Self {
        Self { colored: rows, ..self }
    }
}

/// What a budget means for the rows of one frame.
#[derive(Debug, Default)]
pub(super) struct RowPriorities {
    /// By row, its place among the urgent ones.
    urgency: Vec<Option<usize>>,
    /// By row, whether its colours may wait.
    colors_may_wait: Vec<bool>,
    /// The row around which the rest are sent.
    center: usize,
}

/// Where a row stands in the queue. The lesser goes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum RowRank {
    Urgent(usize),
    Around { distance: usize, row: usize },
}

impl RowPriorities {
    pub fn resize(&mut self, rows: usize) {
        self.urgency.resize(rows, None);
        self.colors_may_wait.resize(rows, false);
    }

    pub fn set(&mut self, budget: &Budget<'_>, cursor_row: Option<usize>) {
        let rows = self.urgency.len();
        let within_frame = |&row: &u16| Some(usize::from(row)).filter(|&row| row < rows);
        self.urgency.fill(None);
        self.colors_may_wait.fill(budget.text_first);
        let first_urgent = budget.urgent.iter().find_map(within_frame).or(cursor_row);
        self.center = first_urgent.unwrap_or(0);
        if let Some(row) = first_urgent {
            self.make_urgent(row, 0);
        }
        for (place, row) in budget.urgent.iter().filter_map(within_frame).enumerate() {
            self.make_urgent(row, place);
        }
        for row in budget.colored.iter().filter_map(within_frame) {
            self.colors_may_wait[row] = false;
        }
    }

    /// A row that is named twice keeps its first place.
    fn make_urgent(&mut self, row: usize, place: usize) {
        self.urgency[row].get_or_insert(place);
        self.colors_may_wait[row] = false;
    }

    pub fn colors_may_wait(&self, row: usize) -> bool {
        self.colors_may_wait[row]
    }

    pub fn rank(&self, row: usize) -> RowRank {
        match self.urgency[row] {
            Some(place) => RowRank::Urgent(place),
            None => RowRank::Around { distance: row.abs_diff(self.center), row },
        }
    }
}
