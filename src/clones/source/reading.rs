//! Reads a file into all that the search needs of it, while its text is at hand.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::category::{Category, is_compiled};
use super::lexer::Lexicon;
use super::outline::Outline;
use super::remarks;
use super::spelling::TokenText;
use super::test_sections;
use super::{Source, SourceMaker};
use crate::clones::options::Options;
use crate::clones::search;
use crate::clones::skipped::SkipReason;
use crate::clones::slips::{self, Cause, Suspect};
use crate::clones::walk::ListedFile;
use crate::text;
use crate::text::language::Quirk;

/// Token positions are kept in 31 bits.
const LARGEST_FILE: u64 = i32::MAX as u64 / 4;

pub fn read_text(path: &Path, limit: u64) -> Result<String, SkipReason> {
    let limit = limit.min(LARGEST_FILE);
    let unreadable = |error: std::io::Error| SkipReason::Unreadable(text::load::describe(&error));
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > limit {
        return Err(SkipReason::TooLarge { size, limit });
    }
    // The byte to spare lets the read that finds the end do so without growing the buffer.
    let mut bytes = Vec::with_capacity(size as usize + 1);
    file.take(limit).read_to_end(&mut bytes).map_err(unreadable)?;
    if text::looks_binary(&bytes) {
        return Err(SkipReason::Binary);
    }
    // Nearly every file needs no decoding, and then no copy either.
    let is_plain =
        matches!(text::decode(&bytes), std::borrow::Cow::Borrowed(text) if text.len() == bytes.len());
    match String::from_utf8(bytes) {
        Ok(text) if is_plain => Ok(text),
        Ok(text) => Ok(text::decode(text.as_bytes()).into_owned()),
        Err(error) => Ok(text::decode(error.as_bytes()).into_owned()),
    }
}

#[derive(Default)]
pub(crate) struct Contents {
    pub source: Source,
    /// The slips among neighbouring statements.
    pub suspects: Vec<Suspect>,
}

pub(crate) struct Reader<'a> {
    pub options: &'a Options,
    /// The search is for the copies of one place in an unsaved text, so slips elsewhere are not wanted.
    pub has_focus: bool,
    pub maker: SourceMaker,
}

impl Reader<'_> {
    /// `unsaved` text stands in for the file's, and is searched whatever it is.
    pub fn read(
        &mut self,
        index: usize,
        file: &ListedFile,
        unsaved: Option<&str>,
    ) -> Result<Contents, SkipReason> {
        let stored;
        let text = match unsaved {
            Some(text) => text,
            None => {
                stored = read_text(&file.path, self.options.max_file_size)?;
                &stored
            }
        };
        let lexicon = Lexicon::of(&file.path, text);
        let mut source = self.maker.make(text, lexicon, true);
        if unsaved.is_none()
            && let Some(reason) = self.reason_to_skip(&file.path, text, &source)
        {
            return Err(reason);
        }
        let is_code = source.category != Category::Data;
        source.category = source.category.max(file.category);
        let is_made = || is_compiled(&file.path, text) || remarks::credits_a_tool(text, &self.maker.lexed);
        if source.category < Category::Derived && is_made() {
            source.category = Category::Derived;
        }
        search::mark_tables(&mut source.tokens, self.options.min_tokens);
        let mut contents = Contents::default();
        let code = TokenText { tokens: &source.tokens, spans: &self.maker.lexed.spans, text };
        if is_code {
            source.outline = Outline::of(code.tokens, &source.line_starts);
            source.outline.add_names(code, lexicon.has(Quirk::Markup));
        }
        if source.category != Category::Data {
            source.outline.add_tests(test_sections::find(code));
            if !self.has_focus || unsaved.is_some() {
                contents.suspects = slips::suspects_among_neighbours(index as u32, code);
            }
            // Tests break patterns on purpose, to see what happens.
            let is_in_test = |at| source.category == Category::Test || source.outline.is_in_test(at);
            contents.suspects.retain(|suspect| suspect.cause == Cause::Check || !is_in_test(suspect.found));
        }
        contents.source = source;
        Ok(contents)
    }

    fn reason_to_skip(&self, path: &Path, text: &str, source: &Source) -> Option<SkipReason> {
        const LOCK_FILES: [&str; 4] =
            ["package-lock.json", "npm-shrinkwrap.json", "pnpm-lock.yaml", "go.sum"];
        let lexed = &self.maker.lexed;
        if remarks::opts_out(text, lexed) {
            return Some(SkipReason::Marked);
        }
        if self.options.search_generated {
            return None;
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let stem = name.rsplit_once('.').map_or(name.as_str(), |(stem, _)| stem);
        let is_named_licence = name.starts_with("copying")
            || ["license", "licence"].iter().any(|word| name.starts_with(word) || name.ends_with(word));
        if stem.ends_with(".min") || source.is_minified() {
            Some(SkipReason::Minified)
        } else if is_named_licence && (source.category == Category::Data || name.ends_with(".license")) {
            Some(SkipReason::Licence)
        } else if name.ends_with(".lock")
            || LOCK_FILES.contains(&name.as_str())
            || remarks::says_generated(text, lexed)
        {
            Some(SkipReason::Generated)
        } else {
            None
        }
    }
}
