//! Reads JSX elements. Their text is not code, so a quote or a `/*` in it opens nothing.

use super::cursor::Lexer;
use super::lexicon::Class;

/// How an opening tag ended.
enum TagEnd {
    Open,
    SelfClosed,
}

impl Lexer<'_> {
    /// Reads the element that begins here. Reads nothing if it is none, as in `<T>(x: T) => x`.
    pub(super) fn jsx(&mut self) -> bool {
        let checkpoint = self.checkpoint();
        let is_element = self.element().is_some();
        if !is_element {
            self.go_back(checkpoint);
        }
        is_element
    }

    fn element(&mut self) -> Option<()> {
        let name = tag_name(&self.rest()[1..]);
        let is_fragment = self.rest().starts_with(b"<>");
        let is_named = name.first().is_some_and(|first| !first.is_ascii_digit() && *first != b'-');
        if !(is_named || is_fragment) || !self.may_nest() {
            return None;
        }
        self.within(self.lexicon, self.text.len(), |lexer| match lexer.opening_tag()? {
            TagEnd::SelfClosed => Some(()),
            TagEnd::Open => {
                lexer.children()?;
                lexer.closing_tag(name)
            }
        })
    }

    fn opening_tag(&mut self) -> Option<TagEnd> {
        self.sign();
        loop {
            match *self.rest() {
                [b'>', ..] => {
                    self.sign();
                    return Some(TagEnd::Open);
                }
                [b'/', b'>', ..] => {
                    self.sign();
                    self.sign();
                    return Some(TagEnd::SelfClosed);
                }
                [b'/', ..] => self.comment(None).then_some(())?,
                [b'{', ..] => self.expression()?,
                [quote @ (b'"' | b'\''), ..] => self.attribute(quote, false).then_some(())?,
                [b'=' | b'.' | b':' | b'-', ..] => self.sign(),
                [byte, ..] => match self.lexicon.classes[usize::from(byte)] {
                    Class::Delimiter | Class::Punctuation | Class::Sign => return None,
                    _ => self.plain_token(),
                },
                [] => return None,
            }
        }
    }

    /// Stops before the closing tag.
    fn children(&mut self) -> Option<()> {
        loop {
            match *self.rest() {
                [b'<', b'/', ..] => return Some(()),
                [b'<', ..] => self.element()?,
                [b'{', ..] => self.expression()?,
                // JSX allows neither in text, so this was never an element.
                [b'>' | b'}', ..] | [] => return None,
                [b'\n', ..] => self.newline(),
                [b' ' | b'\t' | b'\r' | 0x0C, ..] => self.at += 1,
                _ => {
                    let rest = self.rest();
                    let end = rest.iter().position(|byte| b"<>{}\n".contains(byte)).unwrap_or(rest.len());
                    self.literal(rest[..end].trim_ascii_end().len());
                }
            }
        }
    }

    fn closing_tag(&mut self, name: &[u8]) -> Option<()> {
        if tag_name(&self.rest()[2..]) != name {
            return None;
        }
        self.sign();
        self.sign();
        let end = self.at + name.len();
        self.within(self.lexicon, end, |lexer| lexer.plain_tokens());
        self.skip(self.rest().len() - self.rest().trim_ascii_start().len());
        self.rest().starts_with(b">").then(|| self.sign())
    }

    fn expression(&mut self) -> Option<()> {
        self.sign();
        let is_closed = self.within(self.lexicon, self.text.len(), |lexer| lexer.code_before(b"}"));
        is_closed.then(|| self.sign())
    }
}

fn tag_name(rest: &[u8]) -> &[u8] {
    let is_inside = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_$.:-".contains(byte) || !byte.is_ascii();
    &rest[..rest.iter().take_while(is_inside).count()]
}
