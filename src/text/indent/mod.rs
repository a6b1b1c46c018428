//! What the text before a cursor says about the next key: where a line belongs, and which brackets are open.
//!
//! `reader` and `markup` read lines into a `Nesting`, and `placing` applies the rules of `table` to it.

mod markup;
mod nesting;
mod placing;
mod reader;
mod table;
mod unit;

use ropey::Rope;

use nesting::Kind;
pub use nesting::Nesting;
use placing::Placer;
pub use table::{Dialect, usual_spaces};
pub use unit::Level;

use super::RopeExt;

/// A bracket, a quote or the like that has not been closed.
#[derive(PartialEq, Eq)]
pub struct Opener {
    /// The place of its last byte.
    pub at: usize,
    /// What closes it, if that is one bracket or quote.
    pub closer: Option<char>,
}

/// The indentation of the lines that Enter starts.
pub struct Break {
    pub indentation: String,
    /// Between an opener and its closer, the closer gets a line of its own below the cursor.
    pub of_closer: Option<String>,
}

pub struct Indenter<'a> {
    pub text: &'a Rope,
    pub nesting: &'a mut Nesting,
    pub dialect: Dialect,
    pub level: Level,
}

impl Indenter<'_> {
    /// For a line break at `at`, which the text `rest` follows. If that `is_awaited`, it is closers that the user has yet
    /// to type, and the new line's own text will come before them. `None` if the line is too long to tell.
    pub fn after_break(&mut self, at: usize, rest: &str, is_awaited: bool) -> Option<Break> {
        let of_rest = self.suppose(at, &format!("\n{}", rest.trim_start()))?.indentation();
        let [.., broken, new] = &self.nesting.lines[..] else { return None };
        let is_in_fresh_pair = new.starts_by_closing.is_some_and(|id| {
            let nest = &self.nesting[id];
            let is_empty = || broken.masked[nest.offset..].trim_ascii().is_empty();
            let is_text = matches!(nest.kind, Kind::Literal { .. } | Kind::Comment | Kind::Tag);
            id >= broken.nests_above && !is_text && (nest.closer == "}" || is_empty())
        });
        if rest.is_empty() || !is_in_fresh_pair && !is_awaited {
            return Some(Break { indentation: of_rest, of_closer: None });
        }
        let indentation = self.suppose(at, "\n")?.indentation();
        Some(Break { indentation, of_closer: is_in_fresh_pair.then_some(of_rest) })
    }

    /// Whether Enter on the blank line at `at` ends all blocks, as a second Enter ends a list in Markdown.
    pub fn returns_to_margin(&mut self, at: usize) -> bool {
        self.suppose(at, "\n").is_some_and(|placer| placer.is_after_last_block())
    }

    /// The indentation that the line ending at `at` gets once `typed` is added, if that gives the line another start.
    /// So `fi` moves out to its `if`, and back in if it becomes `find`.
    pub fn after_typing(&mut self, at: usize, typed: char) -> Option<String> {
        /// No keyword ends further into its line, so most letters need no reading.
        const LAST_KEYWORD_END: usize = 12;
        let blanks = self.text.indentation(at);
        if at < blanks.end || typed.is_alphanumeric() && at - blanks.end > LAST_KEYWORD_END {
            return None;
        }
        let before = self.suppose(at, "")?.last_start();
        let placer = self.suppose(at, typed.encode_utf8(&mut [0; 4]))?;
        (placer.last_start() != before && !placer.lacks_partner()).then(|| placer.indentation())
    }

    /// What would be open if `typed` followed `at`, innermost first. In a line too long to read, nothing is.
    pub fn open_after(&mut self, at: usize, typed: &str) -> Vec<Opener> {
        if self.suppose(at, typed).is_none() {
            return Vec::new();
        }
        let opener = |(at, nest): (usize, &nesting::Nest)| {
            let is_paired = matches!(nest.kind, Kind::Bracket | Kind::Literal { .. });
            Opener { at, closer: nest.closer.parse().ok().filter(|_| is_paired) }
        };
        self.nesting.open_nests().map(opener).collect()
    }

    /// Whether the language of what was last asked about is known well enough to close its brackets.
    pub fn is_sure(&self) -> bool {
        self.nesting.open_nests().next().is_some_and(|(_, nest)| nest.dialect.rules.closes)
    }

    fn suppose(&mut self, at: usize, typed: &str) -> Option<Placer<'_>> {
        let is_read = self.nesting.suppose(self.text, self.dialect, at, typed);
        is_read.then_some(Placer { nesting: self.nesting, level: self.level })
    }
}
