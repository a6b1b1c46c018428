//! The files of one search, by number, and the way back from their tokens to names and lines.

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use crate::clones::report::{Region, Slip};
use crate::clones::slips::{self, Suspect};
use crate::clones::source::Source;
use crate::clones::source::lexer::{Lexed, Lexicon, lex};
use crate::clones::source::reading::read_text;
use crate::clones::source::remarks;
use crate::clones::source::spelling::TokenText;

#[derive(Default)]
pub(crate) struct Files<'a> {
    pub paths: Vec<Arc<Path>>,
    pub unsaved: Vec<Option<&'a str>>,
    pub sources: Vec<Source>,
}

/// A suspect, and the index of the group that it was found in.
pub(crate) struct GroupedSuspect {
    pub suspect: Suspect,
    pub group: Option<usize>,
}

impl Files<'_> {
    pub fn source(&self, file: u32) -> &Source {
        &self.sources[file as usize]
    }

    /// Tokens do not keep their text, so the file is read again. It is empty if that fails.
    pub fn text(&self, file: usize) -> Cow<'_, str> {
        match self.unsaved[file] {
            Some(text) => Cow::Borrowed(text),
            None => Cow::Owned(read_text(&self.paths[file], u64::MAX).unwrap_or_default()),
        }
    }

    pub fn region(&self, file: u32, tokens: Range<usize>) -> Region {
        let path = self.paths[file as usize].clone();
        let name = self.source(file).outline.name_of(&tokens).map(Box::from);
        Region { path, name, lines: self.source(file).lines_of(tokens), similarity: 100, is_new: false }
    }

    /// The slips that are left once the names are known, each with its group. `grouped` must be in order of file.
    pub fn slips(&self, grouped: &[GroupedSuspect]) -> Vec<(Slip, Option<usize>)> {
        let by_file = grouped.par_chunk_by(|a, b| a.suspect.file == b.suspect.file);
        by_file.flat_map_iter(|grouped| self.slips_in(grouped[0].suspect.file, grouped)).collect()
    }

    /// The file's text and the bytes of each of its tokens, unless it has changed since it was searched.
    pub fn text_and_spans(&self, file: usize) -> Option<(Cow<'_, str>, Vec<Range<usize>>)> {
        let text = self.text(file);
        let mut lexed = Lexed::default();
        lex(&text, Lexicon::of(&self.paths[file], &text), &mut lexed);
        remarks::drop_ignored(&text, &mut lexed);
        let searched = self.sources[file].tokens.iter().map(|token| token.symbol);
        searched.eq(lexed.tokens.iter().map(|token| token.symbol)).then_some((text, lexed.spans))
    }

    fn slips_in(&self, file: u32, grouped: &[GroupedSuspect]) -> Vec<(Slip, Option<usize>)> {
        let Some((text, spans)) = self.text_and_spans(file as usize) else { return Vec::new() };
        let code = TokenText { tokens: &self.source(file).tokens, spans: &spans, text: &text };
        let judged = |GroupedSuspect { suspect, group }: &GroupedSuspect| {
            Some((self.slip(suspect, code, slips::final_score(suspect, code)?), *group))
        };
        grouped.iter().filter_map(judged).collect()
    }

    fn slip(&self, suspect: &Suspect, code: TokenText, score: u8) -> Slip {
        let source = self.source(suspect.file);
        let mut adapted_lines: Vec<_> = suspect.adapted.iter().map(|&at| source.line_of(at)).collect();
        adapted_lines.dedup();
        Slip {
            path: self.paths[suspect.file as usize].clone(),
            line: source.line_of(suspect.found),
            found: code.name(suspect.found).to_owned(),
            expected: code.name(suspect.adapted[0]).to_owned(),
            cause: suspect.cause,
            score,
            pair: [
                self.region(suspect.original_file, suspect.original.clone()),
                self.region(suspect.file, suspect.copy.clone()),
            ],
            original_line: self.source(suspect.original_file).line_of(suspect.counterpart),
            adapted_lines,
        }
    }
}
