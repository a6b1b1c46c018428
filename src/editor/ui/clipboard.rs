//! What was last cut or copied.

#[derive(Default)]
pub struct Clipboard {
    /// One for each cursor that copied.
    pub parts: Vec<String>,
    /// Whole lines, which are pasted above the cursor's line.
    pub is_lines: bool,
}

impl Clipboard {
    pub fn text(&self) -> String {
        self.parts.join(if self.is_lines { "" } else { "\n" })
    }
}
