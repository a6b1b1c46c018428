//! Finds the definitions in a file: functions, classes, test cases and the like.
//!
//! Indentation shows them in every language, with no parser. A definition is a line with deeper lines below it,
//! unless it begins with a word such as `if`. The outline only decides where copies are said to begin and end, so a
//! mistake in it loses nothing.

use std::ops::Range;

use super::token::{NAME, Token};
use super::words;

#[derive(Clone, Copy, Debug)]
struct Definition {
    start: u32,
    end: u32,
    /// The index of the one that holds it.
    parent: Option<u32>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    /// In order of start.
    definitions: Vec<Definition>,
    /// The definitions with an attribute such as `#[test]` or `#[cfg(test)]`, but for those within another.
    tests: Vec<Range<usize>>,
}

impl Outline {
    /// `line_starts` has, for each line, how many tokens come before it.
    pub fn of(tokens: &[Token], line_starts: &[u32]) -> Self {
        let mut builder = Builder { tokens, open: Vec::new(), found: Vec::new(), tests: Vec::new() };
        let mut start = 0;
        for next in line_starts.iter().map(|&at| at as usize).chain([tokens.len()]) {
            if next > start && tokens.get(next).is_none_or(|token| token.indent().is_some()) {
                builder.add_line(start..next);
                start = next;
            }
        }
        while builder.close(tokens.len(), false).is_some() {}

        let mut definitions = builder.found;
        definitions.sort_unstable_by_key(|definition| definition.start);
        for index in 1..definitions.len() {
            // The parent is the one before, or one that holds that.
            let mut parent = Some(index as u32 - 1);
            while let Some(candidate) = parent.map(|parent| definitions[parent as usize])
                && candidate.end <= definitions[index].start
            {
                parent = candidate.parent;
            }
            definitions[index].parent = parent;
        }
        definitions.shrink_to_fit();
        Self { definitions, tests: builder.tests }
    }

    /// The definitions that hold the token `at`, from the innermost out.
    pub fn around(&self, at: usize) -> impl Iterator<Item = Range<usize>> {
        let begun = self.definitions.partition_point(|definition| definition.start as usize <= at);
        let parent_of = |definition: &&Definition| Some(&self.definitions[definition.parent? as usize]);
        std::iter::successors(self.definitions[..begun].last(), parent_of)
            .map(|definition| definition.start as usize..definition.end as usize)
            .filter(move |definition| at < definition.end)
    }

    /// `sections` must be in order and apart. Only a file without test attributes takes them.
    pub fn add_tests(&mut self, sections: Vec<Range<usize>>) {
        if self.tests.is_empty() {
            self.tests = sections;
        }
    }

    pub fn is_in_test(&self, at: usize) -> bool {
        let begun = self.tests.partition_point(|test| test.start <= at);
        self.tests[..begun].last().is_some_and(|test| at < test.end)
    }
}

/// A line, and the deeper ones that have followed it so far.
struct Block {
    /// Its first token, or that of the attributes before it.
    start: usize,
    first_line: Range<usize>,
    indent: u8,
    has_body: bool,
}

struct Builder<'a> {
    tokens: &'a [Token],
    /// From the outermost in.
    open: Vec<Block>,
    found: Vec<Definition>,
    tests: Vec<Range<usize>>,
}

impl Builder<'_> {
    fn add_line(&mut self, range: Range<usize>) {
        let line = &self.tokens[range.clone()];
        let indent = line[0].indent().unwrap_or(0);
        // Labels and the preprocessor's lines stand at the margin, even within a function.
        if is_aside(line) && self.open.first().is_some_and(|outermost| outermost.has_body) {
            return;
        }
        while self.open.last().is_some_and(|block| block.indent > indent) {
            self.close(range.start, false);
        }
        let mut start = range.start;
        if let Some(block) = self.open.last_mut().filter(|block| block.indent == indent) {
            if continues_block(line) {
                block.has_body = true;
                if ends_block(line) {
                    self.close(range.end, true);
                }
                return;
            }
            if introduces(&self.tokens[block.first_line.clone()], line) {
                start = block.start;
                self.open.pop();
            } else {
                self.close(range.start, false);
            }
        }
        if let Some(parent) = self.open.last_mut() {
            parent.has_body = true;
        }
        self.open.push(Block { start, first_line: range, indent, has_body: false });
    }

    /// Ends the innermost block, if there is one. `has_closer` says that a `}`, an `end` or a closing tag did so.
    fn close(&mut self, end: usize, has_closer: bool) -> Option<()> {
        let block = self.open.pop()?;
        let first_line = &self.tokens[block.first_line.clone()];
        if !block.has_body || first_line[0].shape != NAME && words::CONTROL.has(first_line[0]) {
            return Some(());
        }
        // Otherwise it is one statement, broken over several lines.
        let is_definition = has_closer || block.indent == 0 || names_itself(first_line);
        if is_definition {
            let start = block.start + earlier_statements(&self.tokens[block.start..block.first_line.end]);
            self.found.push(Definition { start: start as u32, end: end as u32, parent: None });
        }
        if marks_test(&self.tokens[block.start..block.first_line.start]) {
            let before = self.tests.partition_point(|test| test.start < block.start);
            self.tests.truncate(before);
            self.tests.push(block.start..end);
        }
        Some(())
    }
}

/// How many tokens at the start of the line are whole statements, with more after them.
fn earlier_statements(line: &[Token]) -> usize {
    let head =
        line[..line.len() - 1].iter().take_while(|token| !matches!(token.shape, b'(' | b'{' | b'[' | b'<'));
    head.enumerate().filter(|(_, token)| token.shape == b';').last().map_or(0, |(at, _)| at + 1)
}

fn is_aside(line: &[Token]) -> bool {
    match line {
        [first, second, ..] if first.shape == b'#' => second.shape != b'[',
        [_, second] => second.shape == b':',
        _ => false,
    }
}

fn continues_block(line: &[Token]) -> bool {
    let first = line[0];
    let is_bracket = first.is_closer() || matches!(first.shape, b'{' | b'>');
    is_bracket || closes_element(line) || first.shape != NAME && words::CONTINUERS.has(first)
}

/// Whether `tokens` begin as `</div>` and `/>` do.
pub(crate) fn closes_element(tokens: &[Token]) -> bool {
    matches!(tokens, [first, second, ..] if matches!([first.shape, second.shape], [b'<', b'/'] | [b'/', b'>']))
}

fn ends_block(line: &[Token]) -> bool {
    let opens_another = matches!(line[line.len() - 1].shape, b'{' | b'(' | b'[');
    (line[0].shape == b'}' || closes_element(line) || words::END.has(line[0])) && !opens_another
}

/// Whether `before` belongs to the line after it, as an attribute, a decorator or a return type does.
fn introduces(before: &[Token], line: &[Token]) -> bool {
    const LONGEST_RETURN_TYPE: usize = 8;
    let is_type_word = |token: &Token| token.shape == NAME || token.shape == b'*' || token.is_reserved();
    match before {
        [first, .., last] if first.shape == b'@' => last.shape != b'{' && last.shape != b';',
        [first, second, ..] if first.shape == b'#' => second.shape == b'[',
        [first, .., last] if first.shape == b'[' => last.shape == b']',
        [first, ..] if first.is_reserved() && words::TEMPLATE.has(*first) => true,
        _ => {
            let is_signature = matches!(line, [name, open, ..] if name.shape == NAME && open.shape == b'(');
            is_signature
                && line[0].indent() == Some(0)
                && before.len() <= LONGEST_RETURN_TYPE
                && before.iter().all(is_type_word)
                && !words::CONTROL.has(before[0])
        }
    }
}

/// Whether a word such as `def` or `class` is among the first of the line.
fn names_itself(line: &[Token]) -> bool {
    line.iter().take(2).any(|&token| token.is_reserved() && words::DEFINERS.has(token))
}

fn marks_test(attributes: &[Token]) -> bool {
    let has = |words: &words::Words| attributes.iter().any(|&token| words.has(token));
    attributes.first().is_some_and(|first| first.shape == b'#') && has(&words::TEST) && !has(&words::NOT)
}
