//! Reads the name of a definition from its first line, by what most languages have in common.

use std::ops::Range;

use super::spelling::TokenText;
use super::token::{LITERAL, NAME};
use super::words;

/// Of a longer name, such as a test's description, only the start is kept.
const LONGEST: usize = 60;

#[derive(Clone, Debug)]
pub(super) struct Name {
    pub text: Box<str>,
    /// As opposed to a class, a module or a table.
    pub is_function: bool,
}

/// A block of lines that may be a definition.
pub(super) struct Candidate {
    /// From after its attributes to where its body begins.
    pub head: Range<usize>,
    /// It ends in `}` or `;`. In such a language types come before the name, and in others parameters come after it.
    pub has_braces: bool,
    pub is_in_function: bool,
}

/// What stands in a head before its parameters or its value, outside all brackets.
#[derive(Default)]
struct Opening {
    first_name: Option<usize>,
    last_name: Option<usize>,
    /// It has a word such as `def` or `class`.
    has_definer: bool,
    /// The `(`, `=`, `:` or `{` that ends it.
    end: Option<usize>,
}

impl Opening {
    fn of(code: TokenText, head: Range<usize>) -> Self {
        let mut opening = Self::default();
        let mut depth = 0usize;
        // The next name takes the place of the first, as it does after `class` and within `module.name`.
        let mut name_follows = true;
        for at in head.clone() {
            let token = code.tokens[at];
            let follows_name = opening.last_name.is_some() && !name_follows;
            match code.name(at) {
                "(" if depth == 0 && follows_name => return Self { end: Some(at), ..opening },
                "=" | ":=" | ":" | "{" | "<-" if depth == 0 => return Self { end: Some(at), ..opening },
                "(" | "[" | "<" => depth += 1,
                ")" | "]" | ">" => depth = depth.saturating_sub(1),
                ">>" => depth = depth.saturating_sub(2),
                _ if depth > 0 => {}
                "." | "::" => name_follows |= opening.first_name == opening.last_name,
                "for" => name_follows = true,
                "operator" => return Self { first_name: Some(at), last_name: Some(at), ..opening },
                _ if token.is_reserved() && words::DEFINERS.has(token) => {
                    opening.has_definer = true;
                    name_follows = true;
                }
                _ if token.shape == NAME && (at == head.start || code.tokens[at - 1].shape != b'@') => {
                    if std::mem::take(&mut name_follows) {
                        opening.first_name = Some(at);
                    }
                    opening.last_name = Some(at);
                }
                _ => {}
            }
        }
        opening
    }
}

impl Candidate {
    /// Nothing for a block that defines no name, such as an element or a call with a callback.
    pub fn name(&self, code: TokenText) -> Option<Name> {
        let (at, is_function) =
            self.test_case(code).or_else(|| self.lisp_form(code)).or_else(|| self.ordinary(code))?;
        let text = code.name(at).trim_matches(['"', '\'', '`']).lines().next()?;
        Some(Name { text: text[..text.floor_char_boundary(LONGEST)].into(), is_function })
    }

    /// `it("adds up", …)` is named by its description.
    fn test_case(&self, code: TokenText) -> Option<(usize, bool)> {
        let description = self.head.clone().take(3).find(|&at| code.tokens[at].shape == LITERAL)?;
        words::TEST_CASES.has(code.tokens[self.head.start]).then_some((description, true))
    }

    fn lisp_form(&self, code: TokenText) -> Option<(usize, bool)> {
        let mut tokens = self.head.clone();
        let is_definition = code.name(tokens.next()?) == "(" && code.name(tokens.next()?).starts_with("def");
        Some((tokens.find(|&at| is_definition && code.tokens[at].shape == NAME)?, true))
    }

    fn ordinary(&self, code: TokenText) -> Option<(usize, bool)> {
        let Opening { first_name, last_name, has_definer, end } = Opening::of(code, self.head.clone());
        let rest = &code.tokens[end.unwrap_or(self.head.end)..self.head.end];
        let count = |shape| rest.iter().filter(|token| token.shape == shape).count();
        let has_parameters = end.is_some_and(|end| code.name(end) == "(");
        // `x = (a) => {` defines a function, and `x = f(a, (b) => {` only passes one on.
        let is_closed = count(b'(') == count(b')');
        let is_lambda = is_closed && !has_parameters && rest.iter().any(|&token| words::LAMBDAS.has(token));
        let is_local = self.is_in_function && !has_definer && !is_lambda;
        // Without braces, a call that takes a block looks like a function's head, but for its `do`.
        let has = |word| self.head.clone().any(|at| code.name(at) == word);
        let is_call = has_parameters && !is_closed || !has_definer && has("do") && !has("=");
        if is_local || is_call || matches!(code.name(self.head.start), "<" | "namespace") {
            return None;
        }
        // `class A extends B {` has neither parameters nor a value.
        let is_type = has_definer && !has_parameters && end.is_none_or(|end| code.name(end) != "=");
        let name = if self.has_braces && !is_type { last_name } else { first_name };
        Some((name?, has_parameters || is_lambda))
    }
}
