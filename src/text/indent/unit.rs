//! One level of indentation, and the blanks that make it up.

#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub columns: usize,
    pub tab_width: usize,
    /// Tabs fill as much of an indentation as they can. A level may still be less than a tab.
    pub uses_tabs: bool,
}

impl Level {
    /// Whether indentation takes both tabs and spaces, since a level is not a tab.
    pub fn is_mixed(self) -> bool {
        self.uses_tabs && self.columns != self.tab_width
    }

    /// The columns that the start of a line takes. A wide character counts as one.
    pub fn width(self, text: &str) -> usize {
        text.chars().fold(0, |column, c| {
            column + if c == '\t' { self.tab_width - column % self.tab_width } else { 1 }
        })
    }

    /// An indentation that is so many columns deeper than `blanks`.
    pub fn shifted(self, blanks: &str, columns: isize) -> String {
        let width = self.width(blanks).saturating_add_signed(columns);
        if columns == 0 {
            blanks.into()
        } else if self.uses_tabs || blanks.contains('\t') {
            "\t".repeat(width / self.tab_width) + &" ".repeat(width % self.tab_width)
        } else {
            " ".repeat(width)
        }
    }
}
