//! A stretch of text as a pattern sees it: with every line ending a plain LF.
//!
//! The regex engine has a mode for CRLF, but it only moves `^`, `$` and `.`. Taking the CRs away makes every
//! pattern behave as on a file with LF endings, and leaves no position inside an ending for a match to use.

use std::borrow::Cow;
use std::ops::Range;

use ropey::Rope;

use crate::text::RopeExt;

pub(super) struct Excerpt<'a> {
    /// Where it starts in the text.
    origin: usize,
    original: Cow<'a, str>,
    /// The text without the CRs, if there were any to take away.
    stripped: String,
    /// Where in `stripped` the LFs are that lost a CR.
    joints: Vec<usize>,
}

impl<'a> Excerpt<'a> {
    /// It takes in one more byte rather than end inside a CRLF.
    pub fn new(text: &'a Rope, mut range: Range<usize>) -> Self {
        if text.char_before(range.end) == Some('\r') && text.char_at(range.end) == Some('\n') {
            range.end += 1;
        }
        let original = text.piece(range.clone());
        let mut stripped = String::new();
        let mut joints = Vec::new();
        let mut copied = 0;
        for at in memchr::memchr_iter(b'\r', original.as_bytes()) {
            if original[at..].starts_with("\r\n") {
                stripped.push_str(&original[copied..at]);
                joints.push(stripped.len());
                copied = at + 1;
            }
        }
        if !joints.is_empty() {
            stripped.push_str(&original[copied..]);
        }
        Self { origin: range.start, original, stripped, joints }
    }

    /// What the pattern is matched against.
    pub fn plain(&self) -> &str {
        if self.joints.is_empty() { &self.original } else { &self.stripped }
    }

    /// Where it ends in the text.
    pub fn end(&self) -> usize {
        self.origin + self.original.len()
    }

    /// The position in the text for one in [`Excerpt::plain`]. Before an LF is also before its CR.
    pub fn position(&self, offset: usize) -> usize {
        self.origin + offset + self.joints.partition_point(|&joint| joint < offset)
    }

    pub fn range(&self, offsets: Range<usize>) -> Range<usize> {
        self.position(offsets.start)..self.position(offsets.end)
    }

    /// The first offset in [`Excerpt::plain`] that lies at or after `position`.
    pub fn offset(&self, position: usize) -> usize {
        let before = &self.original.as_bytes()[..position - self.origin];
        let endings = before.windows(2).filter(|pair| pair == b"\r\n").count();
        before.len() - endings
    }

    /// The text behind a range of [`Excerpt::plain`], with the line endings that it really has.
    pub fn original(&self, offsets: Range<usize>) -> &str {
        let range = self.range(offsets);
        &self.original[range.start - self.origin..range.end - self.origin]
    }
}
