//! Which language a file is in.

use std::path::Path;
use std::sync::OnceLock;

use ropey::Rope;
use syntect::parsing::{SyntaxReference, SyntaxSet};

use crate::text::RopeExt;
use crate::text::indent::Dialect;
use crate::text::language::Language;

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

/// The comments and strings of a text. A few languages are known to the table and not to the highlighter.
pub fn in_table(syntax: Option<&SyntaxReference>, path: Option<&Path>) -> Option<&'static Language> {
    syntax.and_then(|syntax| Language::named(&syntax.name)).or_else(|| Language::of_file(path?, ""))
}

/// How a text is typed.
pub fn dialect(syntax: Option<&SyntaxReference>, path: Option<&Path>) -> Dialect {
    Dialect::new(syntax.map_or("", |syntax| &syntax.name), in_table(syntax, path))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_knows_the_comments_of_the_highlighters_languages() {
        for (open, names) in [
            (
                "//",
                "C,C#,D,Dart,F#,GLSL,Graphviz (DOT),JSON,jsonnet,Less,Odin,Pascal,PHP,QML,Sass,Typst,Verilog,Zig",
            ),
            ("--", "Ada,AppleScript,Cabal,Elm,Haskell,Lean 4,Lua,PureScript,SQL,VHDL"),
            (";", "ARM Assembly,Clojure,INI,Lisp,LLVM,Racket,x86_64 Assembly"),
            ("%", "BibTeX,Erlang,LaTeX,MATLAB,TeX"),
            ("#", "Bourne Again Shell (bash),CMake,Elixir,Julia,Makefile,Nix,Perl,R,Terraform,YAML"),
            ("!", "Fortran (Modern)"),
            ("REM", "Batch File"),
            ("/*", "CSS"),
            ("(*", "OCaml,SML"),
            ("<!--", "HTML,Markdown,Svelte,Vue Component,XML"),
        ] {
            for name in names.split(',') {
                let language = in_table(syntaxes().find_syntax_by_name(name), None);
                assert_eq!(
                    language.and_then(Language::comment_markers).map(|markers| markers.0),
                    Some(open),
                    "{name}"
                );
            }
        }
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
