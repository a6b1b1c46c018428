//! What each language's table makes of its awkward syntax, and random input.

use std::path::Path;

use super::lexicon::Lexicon;
use crate::clones::source::Source;
use crate::text::language::Language;

fn all() -> impl Iterator<Item = &'static Lexicon> {
    Language::all().map(Lexicon::of_language)
}

/// The tokens of `text`, separated by a space.
fn tokens(name: &str, text: &str) -> String {
    let (_, spans) = Source::with_spans(text, Lexicon::of(Path::new(name), text), true);
    spans.into_iter().map(|span| &text[span]).collect::<Vec<_>>().join(" ")
}

#[test]
fn comments_imports_and_strings_end_where_the_language_says() {
    let cases = [
        (
            "a.c",
            "#include <a/b.h> /* x\ny */\na->b+=1e-3;// c\nf(\"\\\"//\",'\"')",
            r#"a -> b += 1e-3 ; f ( "\"//" , '"' )"#,
        ),
        ("a.cpp", "using namespace std;\nR\"x(a)\" )x\" 1'000 'a'", "R\"x(a)\" )x\" 1'000 'a'"),
        (
            "a.rs",
            "use a::{\nb};\n/* /* */ */ &'a r#\"\"\"# '\\'' 'é' 0..9",
            "& ' a r#\"\"\"# '\\'' 'é' 0 .. 9",
        ),
        ("a.py", "from a import (\nb)\ndef f():\n  '''doc'''\n  x=rb'#' # c\n", "def f ( ) : x = rb'#'"),
        ("a.js", "import {\na} from 'b';\nx=/['/]/g.y/2/`\n`", "x = /['/]/g . y / 2 / `\n`"),
        ("a.ts", "const a = require('a');\nimport('x');$a", "import ( 'x' ) ; $a"),
        ("A.java", "package a.b;\nimport static c.*;\ns=\"\"\"\n\"\n\"\"\";", "s = \"\"\"\n\"\n\"\"\" ;"),
        ("a.go", "package a\nimport (\n\"b\"\n)\nx:=`\\`", "x := `\\`"),
        ("a.cs", "using A.B;\nusing (x) @\"\\\" y", "using ( x ) @\"\\\" y"),
        ("a.rb", "require 'a'\n=begin\n'\n=end\n@x=<<~EOS\n it's\n EOS\ny", "@x = <<~EOS  it's\n EOS y"),
        ("a.php", "use A\\B;\n$x # c\n='a\nb';", "$x = 'a\nb' ;"),
        ("a.sh", ". ./lib\necho $# '\\' # c\n$((1<<N))\nx", "echo $ # '\\' $ ( ( 1 <<N ) ) x"),
        ("run", "#!/usr/bin/env python3.11\nimport os\nx", "x"),
        ("a.js", "`a${b+`${c}`}d`<e", "`a${ b + `${ c }` }d` < e"),
        ("a.jsx", "x=<a b='\\'>it's {c}</a>", "x = < a b = '\\' > it's { c } < / a >"),
        ("a.py", "f'{a!r} {{b}}' '{c}'", "f'{ a ! r } {{b}}' '{c}'"),
        ("a.swift", r#""a\(f("b"))c""#, r#""a\( f ( "b" ) )c""#),
        ("a.cs", r#"$"{a["b"]}""#, r#"$"{ a [ "b" ] }""#),
        ("a.vue", "<a :b=\"c+1\" d=\"e f\">{{g}}", "< a : b = \" c + 1 \" d = \"e f\" > { { g } }"),
        ("a.erb", "<%# it's %>a<%= b 'c' %>", "a b 'c'"),
        ("a.js", "var a = require('a'),\n  b = require('b')('c').d\n  , {e} = require('e');\nx", "x"),
        ("a.hs", "{- {- \" -} -}\nmodule A\n  ( f ) where\nimport B (\n  c)\nf' = '\"' -- c", "f ' = '\"'"),
        ("a.ml", "open A\n(* (* *) *) 'a {|\"|}", "' a {|\"|}"),
        ("a.ex", "alias A.{B,\nC}\n@doc \"\"\"\nit's\n\"\"\"\n@x \"#{y}\"", "@ x \"#{ y }\""),
        ("a.pl", "use A;\n$#x=head1 # c\n=head1 it's\n\n=cut\ny", "$ # x = head1 y"),
        ("a.bat", "REM it's\n:: c\nREMOVE REM", "REMOVE REM"),
        ("a.vim", "\" it's\necho \"a\"", "echo \"a\""),
        ("a.pas", "uses A,\n B;\n{ it's } x := '\\'", "x := '\\'"),
        ("a.ps1", "<# it's #> $a \"\\\" # c", "$a \"\\\""),
        ("a.zig", "const a = @import(\"a\");\n\\\\ it's\nx", "\\\\ it's x"),
        ("a.twig", "{# it's #}<a>", "< a >"),
        ("a.json", "\"a://b c\" // d", "\" a : / / b c \""),
        ("a.unknown", "-- licence\nx--; it's", "x -- ; it ' s"),
        ("a.c", "a \"open\nb § \\\nc", "a \"open b § c"),
    ];
    for (name, text, expected) in cases {
        assert_eq!(tokens(name, text), expected, "{name}");
    }
}

#[test]
fn every_import_pattern_compiles() {
    for lexicon in all().filter(|lexicon| !lexicon.language.import_words.is_empty()) {
        let word = &lexicon.language.import_words[0];
        assert_eq!(lexicon.import_length(format!("{word}\0").as_bytes()), None, "{word}");
    }
}

#[test]
fn random_text_gives_ordered_tokens_on_the_right_lines() {
    const PIECES: &str = "\"|'|`|\"\"\"|'''|\\|\n|\n|\r\n| |\t|/*|*/|//|/|#|--|[[|]]|<!--|r|r#|R|@|$|(|)|<<|<<<|EOF|=|\
        =begin|0|1e|-|.|é|𝒳|\0|\u{10FFFF}|a|import |use |from |;|:|${|#{|{|}|{{|}}|$(|f|<a|</a>|>|/>|<?php|?>|<%|%>|<script>|</script>|=\"|```js\n|```\n|\n\n\n\n\n|\
        {\"cells\":[{\"source\":\"|\\n|\\u00e9|#include|# undula:ignore-start\n|# CPD-ON\n";
    let pieces: Vec<_> = PIECES.split('|').collect();
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..1000 {
        let text: String = (0..random.usize(..40)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        for lexicon in all() {
            let (source, spans) = Source::with_spans(&text, lexicon, false);
            let line_at = |at: usize| text.as_bytes()[..at].iter().filter(|&&byte| byte == b'\n').count();
            let mut end = 0;
            for (index, span) in spans.into_iter().enumerate() {
                assert!(
                    span.start >= end && text.get(span.clone()).is_some_and(|token| !token.is_empty()),
                    "{text:?}"
                );
                assert_eq!(
                    source.lines_of(index..index + 1),
                    line_at(span.start)..line_at(span.end - 1) + 1,
                    "{text:?}"
                );
                end = span.end;
            }
            assert!(Source::new(&text, lexicon).tokens.len() <= text.len());
        }
    }
}

#[test]
fn endless_openers_neither_overflow_the_stack_nor_hide_the_end() {
    for (name, opener) in [
        ("a.js", "`${"),
        ("a.jsx", "(<a>{"),
        ("a.rs", "/* "),
        ("a.sh", "\"$(<<A\n"),
        ("a.svelte", "{<script><!--"),
        ("a.md", "```md\n"),
    ] {
        let text = opener.repeat(5000) + "\n\nlast";
        assert!(tokens(name, &text).ends_with("last"), "{name}");
    }
}
