//! One lexer for every language, driven by tables.
//!
//! It knows only what finding copies needs: where comments and strings end, which words are reserved, which
//! statements are imports, and where one language is embedded in another.
//!
//! It never fails, and no mistake of its own may cost more than a few lines. So whatever can span lines is only
//! tried: if it does not end, or ends where no such thing would, its tokens are taken back and its opener is read
//! as ordinary text.

mod code;
mod cursor;
mod jsx;
mod lexicon;
mod markdown;
mod markup;
mod notebook;
mod strings;
#[cfg(test)]
mod tests;

use crate::text::language::Quirk;
use cursor::Lexer;
pub(crate) use cursor::{Comment, Lexed};
pub(crate) use lexicon::Lexicon;

/// Replaces the contents of `out`, whose memory serves for one file after another.
pub(crate) fn lex(text: &str, lexicon: &'static Lexicon, out: &mut Lexed) {
    out.reset(text.len());
    Lexer::new(text.as_bytes(), lexicon, out).document();
}

impl Lexer<'_> {
    /// Reads the rest of the text as a whole file of its language.
    fn document(&mut self) {
        let lexicon = self.lexicon;
        if lexicon.has(Quirk::Notebook) {
            self.notebook();
        } else if lexicon.has(Quirk::Fences) {
            self.markdown();
        } else if !lexicon.has(Quirk::Markup) {
            self.code();
        } else if lexicon.has(Quirk::OptionalTags) && !self.has_processing_instruction() {
            self.embed(lexicon.code(), self.text.len());
        } else {
            self.markup();
        }
    }

    /// Reads up to `end` as a file of another language.
    fn embed(&mut self, lexicon: &'static Lexicon, end: usize) {
        self.within(lexicon, end, Self::document);
    }
}
