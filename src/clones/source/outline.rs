//! Finds the definitions in a file: functions, classes, test cases and the like.
//!
//! Indentation shows them in every language, with no parser. A definition is a line with deeper lines below it,
//! unless it begins with a word such as `if`. One that has a name also has a head: its attributes and its signature.

use std::ops::Range;

use super::names::{Candidate, Name};
use super::spelling::TokenText;
use super::token::{NAME, Token};
use super::words;

#[derive(Clone, Debug)]
struct Definition {
    start: u32,
    /// Where its attributes end.
    first_line: u32,
    /// Where its head ends.
    body: u32,
    end: u32,
    /// The index of the one that holds it.
    parent: Option<u32>,
    name: Option<Name>,
}

/// A definition that has a name.
pub(crate) struct Named<'a> {
    pub name: &'a str,
    pub tokens: Range<usize>,
    /// Where its head ends.
    pub body: usize,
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
        definitions.shrink_to_fit();
        let mut outline = Self { definitions, tests: builder.tests };
        for index in 1..outline.definitions.len() {
            // The parent is the one before, or one that holds that.
            let start = outline.definitions[index].start;
            let parent = outline.outwards_from(Some(index as u32 - 1)).find(|(_, other)| other.end > start);
            outline.definitions[index].parent = parent.map(|(index, _)| index);
        }
        outline
    }

    /// A template is like the body of a function: its blocks name nothing unless they say so.
    pub fn add_names(&mut self, code: TokenText, is_template: bool) {
        for index in 0..self.definitions.len() {
            let Definition { first_line, body, end, parent, .. } = self.definitions[index];
            let name_around = self.outwards_from(parent).find_map(|(_, other)| other.name.as_ref());
            let candidate = Candidate {
                head: first_line as usize..if body > first_line { body } else { end } as usize,
                has_braces: matches!(code.tokens[end as usize - 1].shape, b'}' | b';'),
                is_in_function: name_around.map_or(is_template, |name| name.is_function),
            };
            self.definitions[index].name = candidate.name(code);
        }
    }

    /// The definition at `index` and those that hold it, each with its index.
    fn outwards_from(&self, index: Option<u32>) -> impl Iterator<Item = (u32, &Definition)> {
        let indices = std::iter::successors(index, |&index| self.definitions[index as usize].parent);
        indices.map(|index| (index, &self.definitions[index as usize]))
    }

    /// How many definitions begin at `at` or before it.
    fn begun(&self, at: usize) -> usize {
        self.definitions.partition_point(|definition| definition.start as usize <= at)
    }

    fn holding(&self, at: usize) -> impl Iterator<Item = &Definition> {
        let outwards = self.outwards_from((self.begun(at) as u32).checked_sub(1));
        outwards.map(|(_, definition)| definition).filter(move |definition| at < definition.end as usize)
    }

    /// The definitions that hold the token `at`, from the innermost out.
    pub fn around(&self, at: usize) -> impl Iterator<Item = Range<usize>> {
        self.holding(at).map(|definition| definition.start as usize..definition.end as usize)
    }

    pub fn begins_at(&self, at: usize) -> bool {
        self.around(at).any(|definition| definition.start == at)
    }

    pub fn ends_at(&self, end: usize) -> bool {
        self.around(end - 1).any(|definition| definition.end == end)
    }

    /// The named definitions that overlap `tokens`: those that hold the first, and then the others in order.
    pub fn named_in(&self, tokens: &Range<usize>) -> impl Iterator<Item = Named<'_>> + use<'_> {
        let later = &self.definitions[self.begun(tokens.start)..self.begun(tokens.end - 1)];
        self.holding(tokens.start).chain(later).filter_map(|definition| {
            let tokens = definition.start as usize..definition.end as usize;
            Some(Named { name: &definition.name.as_ref()?.text, tokens, body: definition.body as usize })
        })
    }

    /// The name of the definition that is most nearly `tokens`: by what they share, over what they cover together.
    pub fn name_of(&self, tokens: &Range<usize>) -> Option<&str> {
        let misfit = |Named { tokens: own, .. }: &Named| {
            let shared = own.end.min(tokens.end) - own.start.max(tokens.start);
            (own.len() + tokens.len() - shared) as u64 * 100 / shared as u64
        };
        self.named_in(tokens).min_by_key(misfit).map(|definition| definition.name)
    }

    /// The parts of `tokens` that are in the heads of definitions, in order and apart.
    pub fn heads_in(&self, tokens: &Range<usize>) -> Vec<Range<usize>> {
        let mut heads = Vec::<Range<usize>>::new();
        for definition in self.named_in(tokens) {
            let start = definition.tokens.start.max(heads.last().map_or(tokens.start, |last| last.end));
            heads.extend(Some(start..definition.body.min(tokens.end)).filter(|head| !head.is_empty()));
        }
        heads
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
                if ends_block(line) && !is_decorator(&self.tokens[block.first_line.clone()]) {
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
            let first_line = start.max(block.first_line.start);
            let body = body_start(self.tokens, first_line..end).unwrap_or(start);
            let [start, first_line, body, end] = [start, first_line, body, end].map(|at| at as u32);
            self.found.push(Definition { start, first_line, body, end, parent: None, name: None });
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

/// `@media print {` and `@objc func f() {` open blocks of their own, and `@Component({` does not.
fn is_decorator(line: &[Token]) -> bool {
    let [first, .., last] = line else { return false };
    first.shape == b'@' && last.shape != b';' && !opens_body(line)
}

/// Whether the tokens end in a brace that begins statements, and not a value.
fn opens_body(tokens: &[Token]) -> bool {
    matches!(tokens, [.., before, brace] if brace.shape == b'{' && !b"([,:=".contains(&before.shape))
}

/// The first line after a signature, which may itself take many lines.
fn body_start(tokens: &[Token], definition: Range<usize>) -> Option<usize> {
    let mut depth = 0;
    definition.skip(1).find(|&at| {
        match tokens[at - 1].shape {
            b'(' | b'[' => depth += 1,
            b')' | b']' => depth -= 1,
            _ => {}
        }
        tokens[at].indent().is_some() && (depth <= 0 || opens_body(&tokens[..at]))
    })
}

/// Whether `before` belongs to the line after it, as an attribute, a decorator or a return type does.
fn introduces(before: &[Token], line: &[Token]) -> bool {
    const LONGEST_RETURN_TYPE: usize = 8;
    let is_type_word = |token: &Token| token.shape == NAME || token.shape == b'*' || token.is_reserved();
    match before {
        _ if is_decorator(before) => true,
        // Haskell gives a function's type on a line of its own.
        [name, sign, ..] if words::TYPE_SIGN.has(*sign) => name.symbol == line[0].symbol,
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
