//! Words and operators that mean the same in most languages, for the stages that see tokens but no text.

use std::sync::LazyLock;

use super::token::{Token, symbol_of};

/// A set of spellings.
pub(crate) struct Words(Vec<u32>);

impl Words {
    fn new(list: &str) -> Self {
        Self(list.split_whitespace().map(|word| symbol_of(word.as_bytes())).collect())
    }

    #[inline]
    pub fn has(&self, token: Token) -> bool {
        self.0.contains(&token.symbol)
    }
}

macro_rules! words {
    ($($(#[$doc:meta])* $name:ident = $list:literal;)*) => {
        $($(#[$doc])* pub(crate) static $name: LazyLock<Words> = LazyLock::new(|| Words::new($list));)*
    };
}

words! {
    DEFINERS = "def fn func function fun class struct impl interface trait enum module sub namespace \
                defp defmacro defmodule proc object protocol extension procedure subroutine Sub Function";
    /// These begin a block that is a statement and no definition.
    CONTROL = "if else elif elsif for foreach while until unless switch match case when default do loop try catch \
               except finally with return select begin";
    /// These go on with the block above them, at its own indentation.
    CONTINUERS = "end where else elsif elif rescue ensure fi done esac then do ->";
    /// A line with one of these is no mere declaration.
    ACTIONS = "if else for while return break continue goto throw await yield case function => += -= |= &= ++ -- && ||";
    /// The built-in types that some language reserves.
    TYPES = "bool boolean byte sbyte char short ushort int uint long ulong float double decimal string object number \
             bigint";
    /// A value that has one of these is a function.
    LAMBDAS = "=> function func fn sub lambda";
    /// These begin a test whose name is a string.
    TEST_CASES = "describe context it test subtest specify scenario";
    END = "end";
    CONDITIONS = "if unless";
    TEMPLATE = "template";
    TEST = "test";
    NOT = "not";
    ARROW = "->";
    TYPE_SIGN = "::";
    TAGS = "struct enum union";
    /// A name after one of these is a type or a label.
    BEFORE_NO_VALUE = "as new goto extends implements instanceof dyn impl class ::";
    ASSIGNERS = ":=";
}
