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
mod language;
mod literals;
mod markdown;
mod markup;
mod notebook;
mod strings;
#[cfg(test)]
mod tests;

use cursor::Lexer;
pub(crate) use cursor::{Comment, Lexed};
pub(crate) use language::{Language, Quirk};

/// Replaces the contents of `out`, whose memory serves for one file after another.
pub(crate) fn lex(text: &str, language: &'static Language, out: &mut Lexed) {
    out.reset(text.len());
    Lexer::new(text.as_bytes(), language, out).document();
}

impl Lexer<'_> {
    /// Reads the rest of the text as a whole file of its language.
    fn document(&mut self) {
        let language = self.language;
        if language.has(Quirk::Notebook) {
            self.notebook();
        } else if language.has(Quirk::Fences) {
            self.markdown();
        } else if !language.has(Quirk::Markup) {
            self.code();
        } else if language.has(Quirk::OptionalTags) && !self.has_processing_instruction() {
            self.embed(language.base(), self.text.len());
        } else {
            self.markup();
        }
    }

    /// Reads up to `end` as a file of another language.
    fn embed(&mut self, language: &'static Language, end: usize) {
        self.within(language, end, Self::document);
    }
}
