use std::fs;

use crate::text::editorconfig::{EditorConfig, IndentSize, IndentStyle};

/// What `config`, at the top of a new folder, asks of `file` below it.
fn asked(config: &str, file: &str) -> EditorConfig {
    let root = tempfile::tempdir().unwrap();
    fs::write(root.path().join(".editorconfig"), config).unwrap();
    EditorConfig::of(&root.path().join(file)).unwrap()
}

#[test]
fn globs_mean_what_the_specification_says() {
    let many_stars = "*a".repeat(40) + "b";
    let deep = "{a,".repeat(1000) + &"}".repeat(1000);
    for (glob, matching, other) in [
        ("*.rs", "deep/down/a.rs", "a.rs/b"),
        ("src/*", "src/a", "x/src/a"),
        ("/a", "a", "x/a"),
        ("a/**/z", "a/z", "az"),
        ("a**z", "a/b/z", "a/b/y"),
        ("[!a]", "b", "a"),
        (r"[\]x-z]", "]", "w"),
        ("{one,t{w,o}o,}.c", "too.c", "t.c"),
        ("{one}", "{one}", "one"),
        ("v{-2..12}", "v-1", "v012"),
        ("a{b", "a{b", "ab"),
        (&many_stars, &("a".repeat(60) + "b"), &"a".repeat(60)),
        (&deep, "a", "b"),
    ] {
        let applies =
            |file| asked(&format!("root=true\n[{glob}]\nindent_style=tab"), file).indent_style.is_some();
        assert!(applies(matching) && !applies(other), "{glob}");
    }
}

#[test]
fn a_byte_order_mark_an_empty_value_and_unset_are_obeyed() {
    let config = asked("\u{feff}[*]\r\ncharset =\r\nINDENT_STYLE = Space\r\nindent_size = 3\r\n", "a");
    assert_eq!((config.indent_style, config.tab_width), (Some(IndentStyle::Space), Some(3)));
    assert_eq!(asked("[*]\nindent_size = 3\n[a] # note\nindent_size = unset", "a").indent_size, None);
}

#[test]
fn a_file_that_breaks_the_specification_is_named_with_its_line() {
    let root = tempfile::tempdir().unwrap();
    for (config, cause) in
        [("[*]\nnonsense", ":2: not a section"), ("root=true\r[*]\r", ":1: lines must end")]
    {
        fs::write(root.path().join(".editorconfig"), config).unwrap();
        assert!(EditorConfig::of(&root.path().join("a")).unwrap_err().contains(cause));
    }
}

#[test]
fn a_tab_width_alone_does_not_set_the_indent() {
    let config = asked("[*]\ntab_width = 8", "a");
    assert_eq!((config.tab_width, config.indent_size), (Some(8), None));
}

#[test]
fn a_file_is_ruled_by_its_real_place() {
    let root = tempfile::tempdir().unwrap();
    let at = |name: &str| root.path().join(name);
    fs::create_dir_all(at("project/src")).unwrap();
    fs::write(at("project/.editorconfig"), "[src/*]\nindent_size = 3").unwrap();
    std::os::unix::fs::symlink("project/src/a", at("link")).unwrap();
    let size = |name| EditorConfig::of(&at(name)).unwrap().indent_size;
    assert_eq!(size("link"), Some(IndentSize::Columns(3)));
    assert_eq!(size("project/src/../../missing/a"), None);
    assert_eq!(size("missing/../project/src/a"), Some(IndentSize::Columns(3)));
}
