//! Which language a file is in.

use std::path::Path;
use std::sync::OnceLock;

use ropey::Rope;
use syntect::parsing::{SyntaxReference, SyntaxSet};

use crate::text::RopeExt;

/// Loading takes milliseconds, so nothing asks before the first paint.
pub fn syntaxes() -> &'static SyntaxSet {
    static SYNTAXES: OnceLock<SyntaxSet> = OnceLock::new();
    SYNTAXES.get_or_init(two_face::syntax::extra_newlines)
}

/// By the whole name, the extension, then the first line.
pub fn detect(path: Option<&Path>, text: &Rope) -> Option<&'static SyntaxReference> {
    let by = |part: Option<&std::ffi::OsStr>| syntaxes().find_syntax_by_extension(part?.to_str()?);
    let first_line = || text.piece(0..text.floor_char(text.line_range(0).end.min(200)));
    path.and_then(|path| by(path.file_name()).or_else(|| by(path.extension())))
        .filter(|syntax| syntax.name != PLAIN)
        .or_else(|| syntaxes().find_syntax_by_first_line(&first_line()))
}

pub const PLAIN: &str = "Plain Text";

fn comment_table() -> toml::Table {
    include_str!("../../../assets/comments.toml").parse().unwrap_or_default()
}

/// What opens a comment, and what closes it if the end of the line does not.
pub fn comment_markers(syntax: Option<&SyntaxReference>) -> (String, String) {
    let lists = |languages: &toml::Value| {
        let mut names = languages.as_array().into_iter().flatten().filter_map(toml::Value::as_str);
        syntax.is_some_and(|syntax| names.any(|name| name == syntax.name))
    };
    let markers =
        comment_table().into_iter().find(|(_, languages)| lists(languages)).map_or("#".into(), |(m, _)| m);
    let (open, close) = markers.split_once(' ').unwrap_or((&markers, ""));
    (open.into(), close.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_comment_table_names_real_languages() {
        let table = comment_table();
        let names =
            table.values().flat_map(|list| list.as_array().unwrap()).map(|name| name.as_str().unwrap());
        let unknown: Vec<_> = names.filter(|name| syntaxes().find_syntax_by_name(name).is_none()).collect();
        assert!(!table.is_empty() && unknown.is_empty(), "{unknown:?}");
    }

    #[test]
    fn the_indentation_table_names_real_languages() {
        let names = crate::text::indent::Rules::language_names();
        let unknown: Vec<_> = names.filter(|name| syntaxes().find_syntax_by_name(name).is_none()).collect();
        assert!(unknown.is_empty(), "{unknown:?}");
    }

    #[test]
    fn languages_are_known_by_name_and_first_line() {
        let name =
            |path: &str, text: &str| detect(Some(Path::new(path)), &text.into()).map(|s| s.name.as_str());
        assert_eq!(name("a/b.rs", ""), Some("Rust"));
        assert_eq!(name("Makefile", ""), Some("Makefile"));
        assert_eq!(name("run", "#!/usr/bin/env python3\n"), Some("Python"));
        assert_eq!(name("notes.txt", "hello\n"), None);
    }
}
