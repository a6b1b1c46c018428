//! Reads one line of code or of a literal, and notes what it opens and closes.
//!
//! The duplicate finder's lexer goes by the same table of languages, but looks ahead for the end of each string. Here
//! the end has often not been typed yet.

use std::borrow::Cow;

use super::nesting::{Kind, Line, Nest, NestId, Nesting, TOP};
use super::table::Dialect;
use crate::text::language::{Quirk, literals};

const COMMENT: u8 = b' ';
const LITERAL: u8 = b'"';
/// After these words, `/` starts a regular expression and `<` a tag.
const BEFORE_VALUES: [&str; 12] =
    ["return", "yield", "await", "default", "case", "when", "if", "elsif", "unless", "and", "or", "not"];

pub fn closer_of(opener: u8) -> Option<&'static str> {
    [(b'(', ")"), (b'[', "]"), (b'{', "}")].into_iter().find(|pair| pair.0 == opener).map(|pair| pair.1)
}

pub fn word_length(text: &[u8]) -> usize {
    text.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()).count()
}

pub struct LineReader<'a> {
    pub nesting: &'a mut Nesting,
    pub text: &'a [u8],
    /// Its mask reaches as far as the text has been read, and `ends_inside` is what is open there.
    pub line: Line,
    /// Its body starts on the next line.
    here_document: Option<(Kind, String)>,
}

impl<'a> LineReader<'a> {
    /// Adds the line to `nesting`. Unless it `is_whole`, more may yet be typed on it.
    pub fn read(nesting: &'a mut Nesting, start: usize, text: &'a str, is_whole: bool) {
        let inside = nesting.lines.last().map_or(TOP, |above| above.ends_inside);
        let line = Line {
            start,
            text: text.into(),
            masked: Vec::with_capacity(text.len()),
            starts_inside: inside,
            ends_inside: inside,
            nests_above: nesting.nests.len(),
            ..Line::default()
        };
        let mut reader = Self { nesting, text: text.as_bytes(), line, here_document: None };
        reader.keep(reader.line.blanks().len());
        while !reader.rest().is_empty() {
            match reader.inner().kind {
                Kind::Code | Kind::Bracket | Kind::Directive => reader.code(),
                Kind::Comment => reader.inside_comment(),
                Kind::Literal { escapes, embeds, .. } => reader.inside_literal(escapes, embeds),
                Kind::HereDocument { .. } => reader.inside_here_document(),
                Kind::Tag => reader.inside_tag(),
                Kind::Element => reader.inside_element(),
            }
        }
        if is_whole {
            reader.end_line();
        }
        reader.nesting.lines.push(reader.line);
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.text[self.line.masked.len()..]
    }

    pub fn inner(&self) -> &Nest {
        &self.nesting[self.line.ends_inside]
    }

    pub fn keep(&mut self, length: usize) {
        let rest = self.rest();
        self.line.masked.extend_from_slice(&rest[..length.min(rest.len())]);
    }

    fn mask(&mut self, length: usize, with: u8) {
        self.line.masked.resize((self.line.masked.len() + length).min(self.text.len()), with);
    }

    fn is_at_start(&self) -> bool {
        self.line.masked.len() == self.line.blanks().len()
    }

    fn is_on_this_line(&self, id: NestId) -> bool {
        id >= self.line.nests_above
    }

    /// The opener has been read.
    pub fn open(&mut self, kind: Kind, closer: impl Into<Cow<'static, str>>, dialect: Dialect) {
        let (line, offset) = (self.nesting.lines.len(), self.line.masked.len());
        let nest = Nest { kind, closer: closer.into(), line, offset, dialect, outer: self.line.ends_inside };
        self.line.ends_inside = self.nesting.nests.len();
        self.nesting.nests.push(nest);
    }

    /// Closes it with all that is open inside it. The closer has yet to be read.
    pub fn close(&mut self, id: NestId) {
        if !self.is_on_this_line(id) {
            self.line.closes = Some(id);
        }
        if self.is_at_start() {
            self.line.starts_by_closing = Some(id);
        }
        self.line.ends_inside = self.nesting[id].outer;
    }

    pub fn open_literal(&mut self, opener: usize, closer: impl Into<Cow<'static, str>>, kind: Kind) {
        self.mask(opener, LITERAL);
        self.open(kind, closer, self.inner().dialect);
    }

    /// The nearest nest that `is_it`, if only brackets lie between.
    fn beyond_brackets(&self, is_it: impl Fn(&Nest) -> bool) -> Option<NestId> {
        let mut nests = self.nesting.outwards(self.line.ends_inside);
        let id = nests.find(|&id| is_it(&self.nesting[id]) || self.nesting[id].kind != Kind::Bracket)?;
        is_it(&self.nesting[id]).then_some(id)
    }

    fn code(&mut self) {
        let rest = self.rest();
        let word = word_length(rest);
        if word > 0 {
            return self.word(word);
        }
        if rest[0] == b' ' {
            return self.keep(1);
        }
        if self.end_of_embedded_code() || self.fence() || self.comment() || self.literal() {
            return;
        }
        let dialect = self.inner().dialect;
        match rest[0] {
            // A sad face opens nothing.
            b'(' if !dialect.rules.statements
                && matches!(self.line.masked.last(), Some(b':' | b';' | b'-')) =>
            {
                self.keep(1)
            }
            b'(' | b'[' | b'{' => {
                self.keep(1);
                self.open(Kind::Bracket, closer_of(rest[0]).unwrap_or_default(), dialect);
            }
            b')' | b']' | b'}' => self.closing_bracket(rest[0]),
            b'#' if dialect.rules.directives && self.is_at_start() => self.directive(),
            b'<' if dialect.rules.tags && !self.follows_value() && self.opening_tag() => {}
            // Inside a macro, lines are indented as if they had no backslash.
            b'\\' if rest.len() == 1 && dialect.rules.directives => self.mask(1, COMMENT),
            b'\\' if rest.len() > 1 && rest[1].is_ascii_punctuation() => self.mask(2, LITERAL),
            _ => self.keep(1),
        }
    }

    fn word(&mut self, length: usize) {
        let language = self.inner().dialect.language;
        let (word, after) = self.rest().split_at(length);
        let raw = Kind::Literal { escapes: false, embeds: false, spans_lines: true };
        match (word, after) {
            (b"r" | b"br" | b"cr", [b'"' | b'#', ..]) if language.has(Quirk::RustRawStrings) => {
                let hashes = after.iter().take_while(|&&byte| byte == b'#').count();
                if after.get(hashes) == Some(&b'"') {
                    return self.open_literal(length + hashes + 1, format!("\"{}", "#".repeat(hashes)), raw);
                }
            }
            (b"R" | b"LR" | b"uR" | b"UR" | b"u8R", [b'"', tagged @ ..])
                if language.has(Quirk::CppRawStrings) =>
            {
                let tag = tagged.split(|&byte| byte == b'(').next().unwrap_or_default();
                return self.open_literal(length + tag.len() + 2, format!("){}\"", tag.escape_ascii()), raw);
            }
            ([b'0'..=b'9', ..], [b'\'', ..]) if language.has(Quirk::DigitSeparators) => {
                return self.keep(literals::number(self.rest(), true).max(length + 1));
            }
            (b"__END__", []) if self.is_at_start() => {
                self.here_document = Some((Kind::HereDocument { is_indented: false }, "\n".into()));
            }
            _ => {}
        }
        self.keep(length);
    }

    /// A bracket that matches nothing, as in `[0, 1)`, shows that the line's last opener was none. It never ends a
    /// block, though: the shell has `a)` inside `{ }`.
    fn closing_bracket(&mut self, bracket: u8) {
        let is_closed = |nest: &Nest| nest.kind == Kind::Bracket && nest.closer.as_bytes() == [bracket];
        let partner = self.beyond_brackets(|nest| is_closed(nest) || nest.closer == "}");
        let inner = self.line.ends_inside;
        match partner {
            Some(id) if is_closed(&self.nesting[id]) => self.close(id),
            _ if self.is_on_this_line(inner) && matches!(&*self.inner().closer, ")" | "]") => {
                self.close(inner)
            }
            _ => {}
        }
        self.keep(1);
    }

    /// `#else` goes on from where `#if` did, since each branch may open the same block.
    fn directive(&mut self) {
        /// In lines.
        const LONGEST_BRANCH: usize = 2000;
        let name = |code: &[u8]| {
            let name = code.strip_prefix(b"#")?.trim_ascii_start();
            ["if", "el", "endif"].into_iter().find(|known| name.starts_with(known.as_bytes()))
        };
        if name(self.rest()) == Some("el") {
            let mut depth = 1;
            let condition = self.nesting.lines.iter().rev().take(LONGEST_BRANCH).find(|line| {
                match name(line.code()) {
                    Some("if") => depth -= 1,
                    Some("endif") => depth += 1,
                    _ => {}
                }
                depth == 0
            });
            self.line.ends_inside = condition.map_or(self.line.ends_inside, |line| line.starts_inside);
        }
        self.keep(1);
        self.open(Kind::Directive, "", self.inner().dialect);
    }

    /// Whether a value ends here, so that `/` divides and `<` compares.
    fn follows_value(&self) -> bool {
        let code = self.line.masked.trim_ascii_end();
        let is_letter = |byte: &&u8| word_length(&[**byte]) > 0;
        let word = &code[code.len() - code.iter().rev().take_while(is_letter).count()..];
        match code {
            [.., b')' | b']' | b'}' | b'$' | LITERAL] | [.., b'+', b'+'] | [.., b'-', b'-'] | [.., b'<'] => {
                true
            }
            _ => !word.is_empty() && !BEFORE_VALUES.iter().any(|known| known.as_bytes() == word),
        }
    }

    pub fn comment(&mut self) -> bool {
        let dialect = self.inner().dialect;
        let rest = self.rest();
        let before = self.text[..self.line.masked.len()].last();
        let starts_word = before.is_none_or(u8::is_ascii_whitespace);
        if dialect.language.has(Quirk::CommentsStartWords) && !starts_word {
            return false;
        }
        let mut block_comments = dialect.language.block_comments.iter();
        if let Some((open, close)) = block_comments.find(|(open, _)| rest.starts_with(open.as_bytes())) {
            self.mask(open.len(), COMMENT);
            self.open(Kind::Comment, close.trim_start(), dialect);
            return true;
        }
        let is_url = dialect.language.has(Quirk::BareUrls) && matches!(before, Some(b':' | b'('));
        // PHP's attributes start as its comments do, and so may a format in Python, as in `f"{n:#x}"`.
        let is_attribute = rest.starts_with(b"#[") && dialect.is_line_comment(b"//");
        let is_whole_line = self.is_at_start() && dialect.language.is_whole_line_comment(rest);
        let is_format = rest[0] == b'#' && self.line_literal().is_some();
        if is_url || is_attribute || is_format || !(is_whole_line || dialect.is_line_comment(rest)) {
            return false;
        }
        // `?>` ends a comment as well as the code that it is in.
        let code = self.beyond_brackets(|nest| nest.kind == Kind::Code && nest.closer.ends_with('>'));
        let end = code.and_then(|id| memchr::memmem::find(rest, self.nesting[id].closer.as_bytes()));
        self.mask(end.unwrap_or(rest.len()), COMMENT);
        true
    }

    fn inside_comment(&mut self) {
        let Nest { closer, dialect, .. } = self.inner();
        let length = closer.len();
        if self.rest().starts_with(closer.as_bytes()) {
            self.close(self.line.ends_inside);
            self.mask(length, COMMENT);
        } else if !(dialect.language.has(Quirk::NestedComments)
            && self.rest().starts_with(b"/*")
            && self.comment())
        {
            self.mask(1, COMMENT);
        }
    }

    fn literal(&mut self) -> bool {
        let dialect = self.inner().dialect;
        let rest = self.rest();
        let before = &self.text[..self.line.masked.len()];
        let follows_word = before.last().is_some_and(u8::is_ascii_alphanumeric);
        let mut strings = dialect.language.strings.iter();
        if let Some(string) = strings.find(|string| rest.starts_with(string.open.as_bytes())) {
            // Where the rules are unsure of the language, this is likelier an apostrophe.
            if follows_word && !dialect.rules.closes {
                return false;
            }
            let is_formatted = matches!(before, [.., b'f' | b'F'] | [.., b'f', b'r'])
                && dialect.language.has(Quirk::Docstrings);
            let embeds = string.embeds || is_formatted;
            let kind = Kind::Literal { escapes: !string.raw, embeds, spans_lines: string.multiline };
            self.open_literal(string.open.len(), string.close(), kind);
            return true;
        }
        let Some(length) = self.odd_literal(dialect) else { return false };
        self.mask(length, LITERAL);
        true
    }

    /// The length of a literal that no list of quotes describes.
    fn odd_literal(&mut self, dialect: Dialect) -> Option<usize> {
        let rest = self.rest();
        let is_ruby = dialect.rules.ruby_literals;
        // Ruby needs no brackets around arguments, as in `split /,/`, and any language may have `if (a) /,/`.
        let is_argument =
            self.line.masked.ends_with(if is_ruby { b" " } else { b") " }) && rest.get(1) != Some(&b' ');
        match *rest {
            [b'\'', ref after @ ..] if dialect.language.has(Quirk::LoneQuotes) => {
                // After a name it is a prime, and before one a lifetime.
                let is_sure = !after.is_empty()
                    && word_length(after) == 0
                    && dialect.language.has(Quirk::RustRawStrings);
                literals::rust_character(rest).or_else(|| is_sure.then(|| self.unfinished_literal()))
            }
            [b'/', ..]
                if dialect.language.has(Quirk::RegexLiterals) && (is_argument || !self.follows_value()) =>
            {
                let is_sure = self.line.code().last().is_some_and(|before| b"(,=:~".contains(before));
                literals::regex(rest).or_else(|| is_sure.then(|| self.unfinished_literal()))
            }
            // Prose has no strings in the table, and may still be asked to close its quotes.
            [b'"', ..]
                if dialect.language.strings.is_empty()
                    && self.line.masked.last().is_none_or(|before| !before.is_ascii_alphanumeric()) =>
            {
                self.open_literal(
                    1,
                    "\"",
                    Kind::Literal { escapes: false, embeds: false, spans_lines: false },
                );
                Some(0)
            }
            [b'<', b'<', ..] if dialect.language.has(Quirk::HereDocuments) => {
                self.here_document_opener(dialect)
            }
            [b'$', sign, ..] if is_ruby && sign.is_ascii_punctuation() => Some(2),
            [b'?', sign, ..] if is_ruby && sign.is_ascii_punctuation() && !self.follows_value() => Some(2),
            [b'%', ref after @ ..] if is_ruby && (is_argument || !self.follows_value()) => {
                let letters = usize::from(b"qQwWiIrsx".contains(after.first()?));
                let quote =
                    *after.get(letters).filter(|&&quote| quote.is_ascii_punctuation() && quote != b'=')?;
                let closer = closer_of(quote)
                    .map_or(char::from(if quote == b'<' { b'>' } else { quote }).into(), String::from);
                self.open_literal(
                    letters + 2,
                    closer,
                    Kind::Literal { escapes: true, embeds: false, spans_lines: true },
                );
                Some(0)
            }
            _ => None,
        }
    }

    /// Takes the rest of the line for a literal whose end has yet to be typed. Returns the length that is left of it.
    fn unfinished_literal(&mut self) -> usize {
        self.open_literal(
            self.rest().len(),
            "\r\n",
            Kind::Literal { escapes: false, embeds: false, spans_lines: false },
        );
        0
    }

    fn inside_literal(&mut self, escapes: bool, embeds: bool) {
        let Nest { kind, ref closer, dialect, .. } = *self.inner();
        let rest = self.rest();
        let length = closer.len();
        if !escapes && closer == "\"" && rest.starts_with(b"\"\"") {
            // Where a backslash escapes nothing, a quote is written twice.
            self.mask(2, LITERAL);
        } else if rest.starts_with(closer.as_bytes()) {
            self.close(self.line.ends_inside);
            self.mask(length, LITERAL);
        } else if let Some(closer) = closer_of(rest[0]).filter(|own| own == closer) {
            // Brackets pair up inside Ruby's `%w(…)`.
            self.open_literal(1, closer, kind);
        } else if embeds && rest.starts_with(b"{{") && !dialect.is_markup() {
            self.mask(2, LITERAL);
        } else if !(embeds && self.embedded_code()) {
            self.mask(if escapes && rest[0] == b'\\' { 2 } else { 1 }, LITERAL);
        }
    }

    /// The length of an opener such as `<<EOF`, `<<-'end'` or PHP's `<<<SQL`.
    fn here_document_opener(&mut self, dialect: Dialect) -> Option<usize> {
        let is_shell = dialect.language.has(Quirk::CommentsStartWords);
        let marker = self.rest().get(2).copied().filter(|marker| b"<-~".contains(marker));
        // The shell's `<<<` gives one word, and inside `$((…))` it shifts.
        if is_shell && (marker == Some(b'<') || memchr::memmem::find(&self.line.masked, b"((").is_some()) {
            return Some(3);
        }
        let after = &self.rest()[2 + usize::from(marker.is_some())..];
        let after = if is_shell { after.trim_ascii_start() } else { after };
        let (tag, length) = match *after {
            [quote @ (b'"' | b'\''), ref quoted @ ..] => {
                let length = memchr::memchr(quote, quoted)?;
                (&quoted[..length], length + 2)
            }
            [b'\\', ref word @ ..] => (&word[..word_length(word)], 1 + word_length(word)),
            // Elsewhere, `list <<item` appends.
            [first, ..] if is_shell || marker.is_some() || first.is_ascii_uppercase() => {
                (&after[..word_length(after)], word_length(after))
            }
            _ => return None,
        };
        tag.first()?;
        let kind = Kind::HereDocument { is_indented: marker.is_some() };
        self.here_document = Some((kind, String::from_utf8_lossy(tag).into()));
        Some(self.rest().len() - after.len() + length)
    }

    fn inside_here_document(&mut self) {
        let rest = self.rest();
        let tag = self.inner().closer.as_bytes();
        let length = tag.len();
        if rest.strip_prefix(tag).is_some_and(|after| after.first().is_none_or(|next| b";,)".contains(next)))
        {
            self.close(self.line.ends_inside);
            return self.mask(length, LITERAL);
        }
        self.mask(rest.len(), LITERAL);
    }

    /// Code inside a string or a page.
    pub fn embedded_code(&mut self) -> bool {
        let dialect = self.inner().dialect;
        let mut embeddings = dialect.language.embedded.iter();
        let Some(embedding) = embeddings.find(|embedding| self.rest().starts_with(embedding.open.as_bytes()))
        else {
            return false;
        };
        let kind = if matches!(&*embedding.close, ")" | "}") { Kind::Bracket } else { Kind::Code };
        self.keep(embedding.open.len());
        self.open(kind, &*embedding.close, dialect.of_embedded_code());
        true
    }

    fn end_of_embedded_code(&mut self) -> bool {
        let rest = self.rest();
        // In `{{ f({ a: { b }}) }}`, only the last two braces end the code.
        if rest[0] == b'}' && self.inner().closer == "}" {
            return false;
        }
        let is_ended = |nest: &Nest| nest.kind == Kind::Code && rest.starts_with(nest.closer.as_bytes());
        let Some(id) = self.beyond_brackets(is_ended) else { return false };
        self.close(id);
        self.keep(self.nesting[id].closer.len());
        true
    }

    /// Markdown's block of code.
    fn fence(&mut self) -> bool {
        let rest = self.rest();
        let is_fence = self.inner().dialect.language.has(Quirk::Fences) && rest.starts_with(b"```");
        if !is_fence || !self.is_at_start() || rest[3..].contains(&b'`') {
            return false;
        }
        let name = rest[3..].trim_ascii_start();
        self.keep(rest.len());
        self.open(Kind::Code, "```", Dialect::named(&String::from_utf8_lossy(&name[..word_length(name)])));
        true
    }

    /// The literal that is open and must end on its line.
    fn line_literal(&self) -> Option<NestId> {
        self.beyond_brackets(|nest| matches!(nest.kind, Kind::Literal { spans_lines: false, .. }))
    }

    fn is_open_in_mid_line(&self) -> bool {
        self.is_on_this_line(self.line.ends_inside)
            && matches!(&*self.inner().closer, ")" | "]")
            && !self.line.masked[self.inner().offset..].trim_ascii().is_empty()
    }

    fn end_line(&mut self) {
        let is_continued = self.text.ends_with(b"\\");
        if !is_continued {
            if let Some(literal) = self.line_literal() {
                // It was no string, so it may have hidden the closers of this line's brackets.
                self.close(literal);
                while self.is_on_this_line(self.line.ends_inside) && self.inner().kind == Kind::Bracket {
                    self.close(self.line.ends_inside);
                }
            }
            if let Some(directive) = self.beyond_brackets(|nest| nest.kind == Kind::Directive) {
                self.close(directive);
            }
        }
        // In prose and in unknown languages, only a bracket at the end of its line is trusted to be closed later.
        let rules = self.inner().dialect.rules;
        while !rules.statements && !rules.closes && self.is_open_in_mid_line() {
            self.close(self.line.ends_inside);
        }
        if let Some((kind, tag)) = self.here_document.take() {
            self.open(kind, tag, self.inner().dialect);
        }
    }
}
