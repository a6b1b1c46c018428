//! Reads the tags of HTML, XML and JSX.

use super::nesting::{Kind, NestId};
use super::reader::{LineReader, word_length};
use super::table::Dialect;

/// HTML's elements that have no closing tag.
const VOID: [&str; 14] = [
    "area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "param", "source", "track",
    "wbr",
];
/// HTML's elements that the next of their kind closes.
const CLOSED_BY_NEXT: [&str; 8] = ["li", "p", "td", "th", "tr", "option", "dt", "dd"];
const TEMPLATE_BLOCKS: [&str; 9] =
    ["if", "unless", "for", "block", "blocktrans", "macro", "with", "capture", "comment"];
const TEMPLATE_BRANCHES: [&str; 4] = ["else", "elif", "elsif", "empty"];

fn tag_name(text: &[u8]) -> String {
    let is_inside = |byte: &&u8| word_length(&[**byte]) > 0 || b".:-".contains(byte);
    String::from_utf8_lossy(&text[..text.iter().take_while(is_inside).count()]).into()
}

impl LineReader<'_> {
    /// Reads the start of the tag that `<` begins here, if it does.
    pub fn opening_tag(&mut self) -> bool {
        let dialect = self.inner().dialect;
        let name = tag_name(&self.rest()[1..]);
        let is_fragment = dialect.rules.tags && self.rest().starts_with(b"<>");
        if !is_fragment && !name.starts_with(char::is_alphabetic) {
            return false;
        }
        let is_finished = self.rest().len() > 1 + name.len();
        if dialect.is_html() && is_finished && self.inner().closer == name && CLOSED_BY_NEXT.contains(&&*name)
        {
            self.close(self.line.ends_inside);
        }
        self.keep(1 + name.len());
        self.open(Kind::Tag, name, dialect);
        true
    }

    pub fn inside_tag(&mut self) {
        let tag = self.line.ends_inside;
        let dialect = self.inner().dialect;
        match *self.rest() {
            [b'/', b'>', ..] => {
                self.close(tag);
                self.keep(2);
            }
            [b'>', ..] => self.end_tag(tag),
            [quote @ (b'"' | b'\''), ..] if self.line.code().ends_with(b"=") => {
                let kind = Kind::Literal { escapes: false, embeds: dialect.is_markup(), spans_lines: true };
                self.open_literal(1, char::from(quote).to_string(), kind);
            }
            // It was a list of type parameters, as in `<T,>(x: T) => x`.
            [b',' | b'(' | b')' | b';', ..] if !dialect.is_markup() => self.close(tag),
            [b'/', ..] if !dialect.is_markup() && self.comment() => {}
            _ => self.text_or_code(),
        }
    }

    fn end_tag(&mut self, tag: NestId) {
        let dialect = self.inner().dialect;
        let name = self.inner().closer.clone();
        self.close(tag);
        self.keep(1);
        match &*name.to_ascii_lowercase() {
            _ if !dialect.is_html() => self.open(Kind::Element, name, dialect),
            "script" => self.open(Kind::Code, format!("</{name}"), Dialect::named("javascript")),
            "style" => self.open(Kind::Code, format!("</{name}"), Dialect::named("css")),
            lower_case if VOID.contains(&lower_case) => {}
            _ => self.open(Kind::Element, name, dialect),
        }
    }

    pub fn inside_element(&mut self) {
        let is_markup = self.inner().dialect.is_markup();
        match *self.rest() {
            [b'<', b'/', ..] => self.closing_tag(),
            [b'<', b'!', ..] if self.comment() => {}
            [b'<', ..] if self.opening_tag() => {}
            // JSX allows neither in its text, so this was never an element.
            [b'>' | b'}', ..] if !is_markup => self.close(self.line.ends_inside),
            [b'{' | b'}', ..] if self.inner().dialect.is_html() && self.template_block() => {}
            _ => self.text_or_code(),
        }
    }

    /// The blocks of templates nest as elements do: `{% if %}` in Jinja and Liquid, `@if (a) {` in Angular.
    fn template_block(&mut self) -> bool {
        let dialect = self.inner().dialect;
        let rest = self.rest();
        if let Some(statement) = rest.strip_prefix(b"{%") {
            let name = tag_name(statement.strip_prefix(b"-").unwrap_or(statement).trim_ascii_start());
            let is_branch = TEMPLATE_BRANCHES.contains(&&*name);
            if (is_branch || name.starts_with("end")) && self.inner().closer == "%" {
                self.close(self.line.ends_inside);
            }
            self.keep(2);
            if is_branch || TEMPLATE_BLOCKS.contains(&&*name) {
                self.open(Kind::Element, "%", dialect);
            }
        } else if rest == b"{" && self.line.text.trim_start().starts_with(['@', '}']) {
            self.keep(1);
            self.open(Kind::Element, "}", dialect);
        } else if rest[0] == b'}' && self.inner().closer == "}" && self.line.code().is_empty() {
            self.close(self.line.ends_inside);
            self.keep(1);
        } else {
            return false;
        }
        true
    }

    fn closing_tag(&mut self) {
        let name = tag_name(&self.rest()[2..]);
        let is_unfinished = self.rest().len() == 2 + name.len();
        let nesting = &*self.nesting;
        let elements = nesting.outwards(self.line.ends_inside);
        let closed = elements.take_while(|&id| nesting[id].kind == Kind::Element).find(|&id| {
            let own = &nesting[id].closer;
            own.eq_ignore_ascii_case(&name) || is_unfinished && own.starts_with(&name)
        });
        if let Some(id) = closed {
            self.close(id);
        }
        self.keep(2 + name.len() + usize::from(self.rest().get(2 + name.len()) == Some(&b'>')));
    }

    fn text_or_code(&mut self) {
        let dialect = self.inner().dialect;
        if dialect.is_markup() && self.embedded_code() {
            return;
        }
        let opens_code = !dialect.is_markup() && self.rest()[0] == b'{';
        self.keep(1);
        if opens_code {
            self.open(Kind::Bracket, "}", dialect);
        }
    }
}
