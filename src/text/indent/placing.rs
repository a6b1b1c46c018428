//! Where a line should start: so many columns from the start of some line above.
//!
//! The lines above are trusted to be indented as their author wants. So it works on code that is half written, and a
//! wrong guess costs one Backspace. Where styles differ, it is that of the language's usual formatter.

use super::nesting::{Kind, Line, NestId, Nesting, TOP};
use super::table::Rules;
use super::unit::Level;

/// How many lines up the start of a block or a statement is looked for.
const REACH: usize = 1000;

/// So many columns from the start of a line.
struct Indent {
    /// `None` is the margin.
    from: Option<usize>,
    columns: usize,
}

impl Indent {
    const MARGIN: Self = Self { from: None, columns: 0 };

    fn beside(line: usize) -> Self {
        Self::inside(line, 0)
    }

    fn inside(line: usize, columns: usize) -> Self {
        Self { from: Some(line), columns }
    }
}

/// A start of a line that has a say in where the line goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    Closer(NestId),
    /// The index of one of the language's `aligned` rules.
    Word(usize),
    Operator,
    Brace,
    Directive,
    Star,
}

pub struct Placer<'a> {
    pub nesting: &'a Nesting,
    pub level: Level,
}

impl Placer<'_> {
    /// The blanks for the last line that has been read.
    pub fn indentation(&self) -> String {
        let index = self.nesting.lines.len() - 1;
        let by_start = self.start(index).and_then(|start| self.by_start(index, start));
        let Indent { from, columns } = by_start.unwrap_or_else(|| self.by_lines_above(index));
        self.level.shifted(from.map_or("", |from| self.line(from).blanks()), columns as isize)
    }

    pub fn last_start(&self) -> Option<Start> {
        self.start(self.nesting.lines.len() - 1)
    }

    /// Whether the last line starts with a word such as `else` that has nothing to go beside.
    pub fn lacks_partner(&self) -> bool {
        let index = self.nesting.lines.len() - 1;
        matches!(self.start(index), Some(Start::Word(rule)) if self.partner(index, rule).is_none())
    }

    pub fn is_after_last_block(&self) -> bool {
        self.follows_last_block(self.nesting.lines.len() - 1)
    }

    fn follows_last_block(&self, index: usize) -> bool {
        let blank_lines = self.above(index).take_while(|&other| self.line(other).is_blank()).count();
        self.line(index).starts_inside == TOP
            && self.rules(index).blank_lines_to_margin.is_some_and(|count| blank_lines >= count)
    }

    fn start(&self, index: usize) -> Option<Start> {
        let line = self.line(index);
        let nest = &self.nesting[line.starts_inside];
        let rules = nest.dialect.rules;
        // Blanks at its end count, since `- ` starts an item and `-` may start a number.
        let code = line.masked.trim_ascii_start();
        if nest.kind == Kind::Comment && nest.closer == "*/" {
            return line.text.trim_ascii_start().starts_with('*').then_some(Start::Star);
        }
        if let Some(closed) = line.starts_by_closing {
            // The blanks before a closing quote are part of the string.
            let is_quoted = self.nesting[closed].closer.ends_with(['"', '\'', '`', '#']);
            let is_string = is_quoted && matches!(self.nesting[closed].kind, Kind::Literal { .. });
            return (!is_string).then_some(Start::Closer(closed));
        }
        if !nest.holds_code() || code.is_empty() {
            return None;
        }
        if let Some(rule) = rules.aligned.iter().position(|rule| rule.line.matches(code)) {
            return Some(Start::Word(rule));
        }
        match code[0] {
            b'#' if rules.directives => Some(Start::Directive),
            b'{' if rules.statements => Some(Start::Brace),
            _ => rules.leading.matches(code).then_some(Start::Operator),
        }
    }

    fn by_start(&self, index: usize, start: Start) -> Option<Indent> {
        let nest = &self.nesting[self.line(index).starts_inside];
        match start {
            Start::Closer(closed) => Some(match self.nesting[closed].kind {
                Kind::HereDocument { is_indented: false } => Indent::MARGIN,
                _ => Indent::beside(self.owner(closed)),
            }),
            Start::Word(rule) => self.partner(index, rule).map(Indent::beside),
            Start::Directive => Some(Indent::MARGIN),
            Start::Star => Some(Indent::inside(nest.line, self.columns_to(nest.line, nest.offset - 1))),
            Start::Brace => {
                // Under a heading it opens that heading's block. Anywhere else it is a value or a block by itself.
                let previous = self.previous_in_nest(index)?;
                let is_heading = !b",;:=(?".contains(self.line(previous).code().last()?);
                is_heading.then(|| Indent::beside(self.statement_start(previous)))
            }
            Start::Operator => self.with_operator(index),
        }
    }

    /// A line that starts with an operator goes under the last such line of its statement.
    fn with_operator(&self, index: usize) -> Option<Indent> {
        let family = |line: usize| match self.line(line).code().first() {
            _ if !self.rules(line).leading.matches(self.line(line).masked.trim_ascii_start()) => None,
            Some(b'.') => Some(b'.'),
            _ if self.line(line).code().starts_with(b"?.") => Some(b'.'),
            Some(b'?' | b':') => Some(b'?'),
            _ => Some(b'&'),
        };
        let previous = self.previous_in_nest(index)?;
        let own = family(index)?;
        let is_call = own == b'.';
        let mut from = self.head(previous);
        while family(from) != Some(own)
            && !is_call
            && let Some(earlier) = self.continued_line(from)
        {
            from = earlier;
        }
        // Most formatters leave a call level with the bracket that ends a value of several lines.
        let follows_closer = is_call && self.line(previous).starts_by_closing.is_some();
        let is_level = family(from) == Some(own) || follows_closer;
        Some(Indent::inside(from, if is_level { 0 } else { self.continuation(index) }))
    }

    fn by_lines_above(&self, index: usize) -> Indent {
        let inside = self.line(index).starts_inside;
        let nest = &self.nesting[inside];
        let rules = self.rules(index);
        let Some(above) = self.above(index).find(|&other| !self.line(other).is_blank()) else {
            return Indent::MARGIN;
        };
        if self.follows_last_block(index) {
            return Indent::MARGIN;
        }
        let is_first_inside = inside != TOP && nest.line == above;
        match nest.kind {
            Kind::Comment if is_first_inside => return self.first_in_comment(inside),
            Kind::HereDocument { is_indented: false } if is_first_inside => return Indent::MARGIN,
            Kind::HereDocument { .. } if is_first_inside && rules.ruby_literals => {
                return Indent::inside(above, self.level.columns);
            }
            Kind::Literal { .. }
                if is_first_inside
                    && self.line(above).text.ends_with(['(', '[', '{'])
                    && nest.closer.ends_with([')', ']', '}']) =>
            {
                return Indent::inside(above, self.level.columns);
            }
            Kind::Comment | Kind::HereDocument { .. } | Kind::Literal { .. } => return Indent::beside(above),
            _ => {}
        }
        // A comment stands where its author wants the next line.
        let comment = self.head(above);
        if self.line(comment).code().is_empty() && self.line(above).code().is_empty() {
            return Indent::beside(comment);
        }
        match self.previous(index) {
            Some(previous) if inside != TOP && nest.line >= previous => self.first_inside(index),
            Some(previous) if nest.holds_code() => self.after_code(index, previous),
            Some(previous) => Indent::beside(self.head(previous)),
            None => Indent::beside(above),
        }
    }

    /// Under the comment's text, or else where a star would go.
    fn first_in_comment(&self, id: NestId) -> Indent {
        let nest = &self.nesting[id];
        let rest = &self.line(nest.line).text[nest.offset..];
        let words = rest.trim_start_matches(['*', '!', ' ']);
        let columns = match &*nest.closer {
            _ if !words.is_empty() => self.columns_to(nest.line, nest.offset + rest.len() - words.len()),
            "*/" => self.columns_to(nest.line, nest.offset - 1),
            _ => self.level.columns,
        };
        Indent::inside(nest.line, columns)
    }

    fn first_inside(&self, index: usize) -> Indent {
        let inside = self.line(index).starts_inside;
        let nest = &self.nesting[inside];
        let rules = nest.dialect.rules;
        let opening = self.line(nest.line);
        let owner = self.owner(inside);
        let closer = self.closer(index);
        let is_last_on_line = opening.masked[nest.offset..].trim_ascii().is_empty();
        // What follows such a brace is a closure's parameters, as in `{ |x|` or `{ x ->`.
        let opens_block =
            closer == b'}' && !opening.code().ends_with(b",") || self.opens(opening.code(), rules);
        match nest.kind {
            Kind::Code if !nest.closer.starts_with("</") => Indent::beside(nest.line),
            Kind::Bracket if !is_last_on_line && !rules.statements => self.after_code(index, nest.line),
            Kind::Bracket if closer == b'}' && rules.flat.matches(self.line(owner).code()) => {
                Indent::beside(owner)
            }
            Kind::Bracket if is_last_on_line && closer == b')' => {
                Indent::inside(owner, self.continuation(index))
            }
            Kind::Bracket | Kind::Tag if !is_last_on_line && !opens_block && rules.aligns => {
                let blanks = opening.masked[nest.offset..].iter().take_while(|&&byte| byte == b' ').count();
                Indent::inside(nest.line, self.columns_to(nest.line, nest.offset + blanks))
            }
            Kind::Bracket if !is_last_on_line && !opens_block => {
                Indent::inside(owner, self.continuation(index))
            }
            _ => Indent::inside(owner, self.level.columns),
        }
    }

    fn after_code(&self, index: usize, previous: usize) -> Indent {
        let rules = self.rules(index);
        let code = self.line(previous).code();
        let first = self.statement_start(previous);
        let statement = self.statement_code(first, previous);
        let hang = self.hang(previous);
        if self.opens(&statement, rules) || rules.opens_one_line.matches(&statement) {
            return Indent::inside(self.block_owner(previous), hang + self.level.columns);
        }
        if rules.unfinished.matches(code) {
            let head = self.head(previous);
            let sign = code[code.len() - 1];
            // The parts of a long condition stand under each other.
            let is_level = head != first || self.closer(index) == b')' && b"&|".contains(&sign);
            return Indent::inside(head, if is_level { 0 } else { self.continuation(index) });
        }
        let shallower =
            |line: usize| self.code_above(line).find(|&other| self.depth(other) < self.depth(line));
        if rules.ends.matches(&statement) && self.line(index).is_blank() {
            return Indent::beside(shallower(first).map_or(first, |opener| self.statement_start(opener)));
        }
        // The statement may have been the whole body of an `if`, and that of another.
        let mut outermost = first;
        while let Some(last) = self.previous_in_nest(outermost) {
            let heading = self.statement_start(last);
            if !rules.opens_one_line.matches(&self.statement_code(heading, last)) {
                break;
            }
            outermost = heading;
        }
        Indent::inside(outermost, hang)
    }

    /// The line that a word such as `else` belongs beside.
    fn partner(&self, index: usize, rule: usize) -> Option<usize> {
        let rules = self.rules(index);
        let rule = &rules.aligned[rule];
        let inside = self.line(index).starts_inside;
        let own_depth = self.depth(index);
        if rule.unless_after_opener && self.opens(self.line(self.previous(index)?).code(), rules) {
            return None;
        }
        // Only the nearest statement at each depth counts. An earlier one's block has been left already.
        let mut deepest = own_depth;
        let mut first = index;
        while let Some(last) = self.previous(first).filter(|&last| index - last < REACH) {
            let is_opening_line = inside != TOP && last <= self.nesting[inside].line;
            first = if is_opening_line { self.block_owner(last) } else { self.statement_start(last) };
            let depth = self.depth(first);
            if depth <= deepest {
                let code = if is_opening_line {
                    self.line(last).code().into()
                } else {
                    self.statement_code(first, last)
                };
                if rule.with.as_ref().map_or_else(|| self.opens(&code, rules), |with| with.matches(&code)) {
                    // In a list, only a line that stands just where Enter put it moves. A deeper one is nested on purpose.
                    let may_move = rules.hangs.is_empty() || depth + self.hang(first) == own_depth;
                    return may_move.then_some(first);
                }
                deepest = depth.checked_sub(1).filter(|_| depth == own_depth || rule.outwards)?;
            }
            if is_opening_line && rules.statements {
                break;
            }
        }
        None
    }

    fn opens(&self, code: &[u8], rules: &Rules) -> bool {
        rules.opens.matches(code) && !rules.whole.matches(code)
    }

    /// The width of the list marker that a line starts with.
    fn hang(&self, index: usize) -> usize {
        self.rules(index).hangs.first_group(self.line(index).code()).map_or(0, <[u8]>::len)
    }

    /// The line that a nest's closer lines up with.
    fn owner(&self, id: NestId) -> usize {
        let nest = &self.nesting[id];
        let is_outermost_on_line = nest.outer < self.line(nest.line).nests_above;
        if nest.closer == "}" && is_outermost_on_line {
            self.block_owner(nest.line)
        } else {
            self.head(nest.line)
        }
    }

    /// A block belongs to the start of its statement, unless it is part of a value that has a line of its own.
    fn block_owner(&self, index: usize) -> usize {
        let mut owner = self.head(index);
        while let Some(earlier) = self.continued_line(owner) {
            let is_value = matches!(self.line(owner).code()[0], b'.' | b'?')
                || self.previous(owner).is_some_and(|previous| {
                    self.line(previous).code().ends_with(b"=") || self.line(previous).code().ends_with(b">")
                });
            if is_value {
                break;
            }
            owner = earlier;
        }
        owner
    }

    /// The line that has opened what this one closes, and so on.
    fn head(&self, mut index: usize) -> usize {
        while let Some(closed) = self.line(index).closes.map(|id| &self.nesting[id])
            && (closed.kind != Kind::Bracket || self.rules(index).statements)
        {
            index = closed.line;
        }
        index
    }

    /// The head of the line above, if an operator joins this one to it.
    fn continued_line(&self, index: usize) -> Option<usize> {
        let rules = self.rules(index);
        let previous = self.previous_in_nest(index).filter(|_| !self.line(index).code().is_empty())?;
        let above = self.line(previous).code();
        let is_joined = rules.unfinished.matches(above)
            && !(above.ends_with(b":") && self.opens(above, rules))
            || rules.leading.matches(self.line(index).masked.trim_ascii_start());
        is_joined.then(|| self.head(previous))
    }

    fn statement_start(&self, index: usize) -> usize {
        let heads = std::iter::successors(Some(self.head(index)), |&head| self.continued_line(head));
        heads.take(REACH).last().unwrap_or(index)
    }

    /// A statement's first and last lines, joined and with their brackets emptied, so that `if (a) b()` is no `if (…)`.
    fn statement_code(&self, first: usize, last: usize) -> Vec<u8> {
        let mut code = self.line(first).code().to_vec();
        if last != first {
            code.push(b' ');
            code.extend(self.line(last).code());
        }
        let mut depth = 0usize;
        code.retain(|byte| {
            depth = depth.saturating_sub(b")]}".contains(byte).into());
            let is_outside = depth == 0;
            depth += usize::from(b"([{".contains(byte));
            is_outside
        });
        code
    }

    fn previous_in_nest(&self, index: usize) -> Option<usize> {
        let inside = self.line(index).starts_inside;
        self.previous(index).filter(|&previous| inside == TOP || previous > self.nesting[inside].line)
    }

    fn previous(&self, index: usize) -> Option<usize> {
        self.code_above(index).next()
    }

    /// The lines with code above a line, the nearest first. Labels and directives stand apart from the code around them.
    fn code_above(&self, index: usize) -> impl Iterator<Item = usize> {
        let directive = |line: usize| {
            let mut nests = self.nesting.outwards(self.line(line).starts_inside);
            nests.find(|&id| self.nesting[id].kind == Kind::Directive).map(|id| self.nesting[id].line)
        };
        let has_directives = self.rules(index).directives && directive(index).is_none();
        self.above(index).filter(move |&other| {
            let code = self.line(other).code();
            let is_directive = || code[0] == b'#' || directive(other).is_some();
            !(code.is_empty() || has_directives && is_directive() || self.is_label(other))
        })
    }

    fn above(&self, index: usize) -> impl Iterator<Item = usize> + use<> {
        (index.saturating_sub(REACH)..index).rev()
    }

    fn is_label(&self, index: usize) -> bool {
        let code = self.line(index).code();
        code.ends_with(b":") && code != b"default:" && self.rules(index).labels.matches(code)
    }

    /// From the end of a line's indentation to a byte of it.
    fn columns_to(&self, index: usize, offset: usize) -> usize {
        let text = &self.line(index).text;
        self.level.width(&text[..text.floor_char_boundary(offset)]).saturating_sub(self.depth(index))
    }

    fn continuation(&self, index: usize) -> usize {
        self.rules(index).continuation.unwrap_or(0).max(self.level.columns)
    }

    /// The first byte of the closer of what a line lies in.
    fn closer(&self, index: usize) -> u8 {
        self.nesting[self.line(index).starts_inside].closer.bytes().next().unwrap_or(b'}')
    }

    fn depth(&self, index: usize) -> usize {
        self.level.width(self.line(index).blanks())
    }

    fn rules(&self, index: usize) -> &'static Rules {
        self.nesting[self.line(index).starts_inside].dialect.rules
    }

    fn line(&self, index: usize) -> &Line {
        &self.nesting.lines[index]
    }
}
