//! Reads Markdown: prose word by word, and each fenced block in the language that it names.

use super::cursor::Lexer;
use super::lexicon::Lexicon;
use crate::text::language::literals;

/// A line that opens or closes a fenced block.
struct Fence<'a> {
    mark: u8,
    length: usize,
    /// What follows the marks, such as `rust,no_run`.
    info: &'a [u8],
}

impl<'a> Fence<'a> {
    fn of(line: &'a [u8]) -> Option<Self> {
        let line = line.trim_ascii();
        let mark = *line.first().filter(|mark| b"`~".contains(mark))?;
        let length = line.iter().take_while(|&&byte| byte == mark).count();
        let info = line[length..].trim_ascii_start();
        // With more backticks later on the line, this is inline code.
        (length >= 3 && !info.contains(&b'`')).then_some(Self { mark, length, info })
    }

    fn is_closed_by(&self, line: &[u8]) -> bool {
        let Some(other) = Fence::of(line) else { return false };
        other.mark == self.mark && other.length >= self.length && other.info.is_empty()
    }

    /// From `python`, `js title="a"`, `{r}` or `{.c}`.
    fn lexicon(&self) -> Option<&'static Lexicon> {
        let info = str::from_utf8(self.info).ok()?.trim_start_matches(['{', '.']);
        let name = info.split([' ', ',', '}', '{', ':']).next()?;
        Lexicon::called(&name.to_lowercase())
    }
}

impl Lexer<'_> {
    pub(super) fn markdown(&mut self) {
        let text = self.text;
        let line_at = |at: usize| &text[at..text.len().min(at + literals::line(&text[at..]) + 1)];
        let mut at = self.at;
        while at < text.len() {
            let line = line_at(at);
            at += line.len();
            let Some(fence) = Fence::of(line) else { continue };
            self.prose(at);
            while at < text.len() && !fence.is_closed_by(line_at(at)) {
                at += line_at(at).len();
            }
            match fence.lexicon().filter(|_| self.may_nest()) {
                Some(lexicon) => self.embed(lexicon, at),
                None => self.prose(at),
            }
            // The closing fence must not open another block.
            at += line_at(at).len();
        }
        self.prose(text.len());
    }

    fn prose(&mut self, end: usize) {
        let first = self.out.tokens.len();
        self.within(self.lexicon, end, Self::code);
        self.mark_as_text(first);
    }
}
