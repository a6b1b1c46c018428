//! Pairs, the clipboard, completion, rewriting, going back, and piped text.

use std::io::Cursor;

use super::*;
use crate::screen::{ClusterWidths, Color};

/// Runs a command that has no key.
fn by_name(title: &str) -> String {
    format!("<Ctrl+P>{title}<Enter>")
}

#[test]
fn brackets_and_quotes_close_themselves_and_are_typed_over() {
    check_with("a.c", "|", "f(a[", "f(a[|])");
    check_with("a.c", "|", "f(\"x\", 'y');", "f(\"x\", 'y');|");
    check_with("a.c", "|", "f(<Backspace>", "f|");
    check_with("a.c", "|\n|", "(a)b", "(a)b|\n(a)b|");
    check_with("a.c", "^a b|", "(\"", "(\"^a b|\")");
    check_with("a.c auto-close=false", "^a|", "(", "(|");
}

#[test]
fn nothing_is_closed_or_typed_over_where_that_would_surprise() {
    check_with("a.c", "|x", "(", "(|x");
    check_with("a.c", "f(|)", ")", "f()|)");
    check_with("a.c", "f(|)", "<Backspace>", "f|)");
    check_with("a.md", "|", "it's", "it's|");
    check_with("a.rs", "|", "&'a", "&'a|");
    check_with("a.py", "|", "\"\"\"a\"\"\"", "\"\"\"a\"\"\"|");
    let mut bench = Bench::new("a.c", "|", 60, 12);
    bench.give(Input::Paste("f(\"".into()));
    assert_eq!(bench.marked(), "f(\"|");
}

#[test]
fn someone_who_types_every_closer_gets_what_they_typed() {
    for (name, typed) in [
        ("a.js", "s.replace(/'/g, x).split(/[^)(]/); if (a) /\\(\"/.test(`${b}'(`) / (c++ / 2)"),
        ("a.jsx", "f(<a b='('>it's :( {c}</a>)"),
        ("a.rs", "let c = '('; s.split('['); f::<'a>(b'\"', r#\"\"(\"#, ')'); /* ( */"),
        ("a.hs", "f x' = foldl' g '(' (\\(a, b) -> a)"),
        ("a.sh", "x=$(case $1 in a) echo \\( ;; esac); cat <<'eof'<Enter>it's (<Enter>eof"),
        ("a.py", "f(f\"{{{n:#x}\", '''(''')  # :("),
        ("a.rb", "f(%w[\" (], ?(, $', /'/)"),
        (
            "a.c",
            "#if A<Enter>f() {<Enter>#else<Enter>g() {<Enter>#endif<Enter>}<Enter>#define OPEN {<Enter>a[1'000]",
        ),
        ("a.html", "<a title=\"it's (\">:(</a>"),
        ("a.cs", "f(@\"\"\"(\"\"\\\", '\"')"),
        ("a.pl", "s/(/[/"),
        ("a.md", "Back in the '90s. :("),
        ("COMMIT_EDITMSG", "Back in the '90s. :( \""),
    ] {
        assert_eq!(
            Bench::new(name, "|", 60, 12).press(typed).text().to_string(),
            typed.replace("<Enter>", "\n")
        );
    }
    check_with("a.md auto-close=true", "|", "a (\"", "a (\"|\")");
}

#[test]
fn typing_over_a_selection_or_a_match_leaves_what_was_typed() {
    check_with("a.c", "|x = old;", "<Ctrl+F>old<Enter>\"new\"", "x = \"new\"|;");
    check_with("a.c", "^old|", "(\"\")", "(\"\")|");
    check_with("a.c", "^[|a]", "(", "(|a]");
    check_with("a.c", "^f(|a)", "(", "(|a)");
    check_with("a.c", "|", "f(a<Ctrl+Backspace><Ctrl+Backspace>", "f|");
}

#[test]
fn a_cursor_is_added_on_the_next_line_however_that_is_wrapped() {
    let long = "word ".repeat(30);
    check_with("a.md", &format!("a|{long}\nbc"), "<Alt+Shift+Down>", &format!("a|{long}\nb|c"));
}

#[test]
fn a_block_typed_out_in_full_comes_out_as_without_closing() {
    let keys = "int f() {<Enter>if (a) {<Enter>g(\"(\");<Enter>}<Enter>}";
    let [closing, plain] =
        ["a.c", "a.c auto-close=false"].map(|setup| Bench::new(setup, "|", 60, 12).press(keys).marked());
    assert_eq!(closing, plain);
}

#[test]
fn paste_brings_whichever_copy_is_newest() {
    let mut bench = Bench::new("", "^ours| \n", 60, 12);
    bench.clipboard = Some("older".into());
    assert_eq!(bench.press("<Ctrl+C><End><Ctrl+V>").marked(), "ours ours|\n");
    bench.clipboard = Some(" theirs".into());
    assert_eq!(bench.press("<Ctrl+V>").marked(), "ours ours theirs|\n");
    bench.clipboard = Some("a query".into());
    bench.press("<Ctrl+F><Ctrl+V>").expect("a query").press("<Esc>");
    // A copied line is known again when it comes back, and goes above the cursor's.
    assert_eq!(bench.press("<Ctrl+C><Ctrl+V>").marked(), "ours ours theirs\nours ours theirs|\n");
}

#[test]
fn keys_wait_behind_a_paste_and_an_internal_clipboard_is_never_asked_for() {
    let mut bench = Bench::new("", "|", 60, 12);
    bench.clipboard = Some("a".into());
    for key in ["Ctrl+V", "b"] {
        bench.editor.handle(Event::Input(Input::Key(key.parse().unwrap())));
    }
    assert_eq!(bench.marked(), "|");
    bench.settle();
    assert_eq!(bench.marked(), "ab|");

    let mut bench = Bench::new("clipboard=internal", "^x|", 60, 12);
    bench.clipboard = Some("a".into());
    assert_eq!(bench.press("<Ctrl+X><Ctrl+V>").marked(), "x|");
}

#[test]
fn prose_wraps_unless_a_setting_says_otherwise_and_a_cut_line_is_marked() {
    let line = format!("|{}END", "word ".repeat(20));
    for (setup, wraps) in [
        ("a.md", true),
        ("COMMIT_EDITMSG", true),
        ("a.c", false),
        ("a.md wrap=false", false),
        ("a.c wrap=true", true),
    ] {
        let mut bench = Bench::new(setup, &line, 60, 12);
        assert_eq!((bench.shows("END"), bench.rows()[0].ends_with('>')), (wraps, !wraps), "{setup}");
        assert_eq!(bench.press("<Alt+W>").shows("END"), !wraps, "{setup}");
    }
}

#[test]
fn the_later_rows_of_a_wrapped_line_go_under_its_text() {
    let words = "one two three four five six";
    let mut bench = Bench::new("a.md line-numbers=false", &format!("  10. |{words}\n\t{words}"), 21, 8);
    assert_eq!(
        bench.rows()[..4],
        ["  10. one two three", "      four five six", "    one two three", "    four five six"]
    );
    assert_eq!(bench.press("<Down>").frame.cursor(), Some((6, 1)));
    assert!(bench.marked().contains("|four"));
}

#[test]
fn the_help_is_narrowed_by_typing() {
    let mut bench = Bench::new("", "|", 80, 12);
    bench.press("<F1>split side").expect("Alt+V").expect_no("Alt+H").expect_no("Save");
    bench.press("q").expect("No key for: split sideq").press("<Backspace>").expect("Alt+V");
    assert_eq!(bench.press("<Esc>").marked(), "|");
}

#[test]
fn completion_goes_through_the_nearest_words_and_back_to_what_was_typed() {
    let before = "counted\ncounter\nco|";
    check(before, "<Ctrl+U>", "counted\ncounter\ncounter|");
    check(before, "<Ctrl+U><Ctrl+U>", "counted\ncounter\ncounted|");
    check(before, "<Ctrl+U><Ctrl+U><Ctrl+U>", before);
    check(before, "<Ctrl+U><Ctrl+U><Ctrl+Z>", before);
    check("größer|", "<Ctrl+N>gr<Ctrl+U>", "größer|");
}

#[test]
fn occurrences_are_all_selected_or_skipped() {
    check("a|b abc ab", "<Alt+Shift+L>x", "x| abc x|");
    check("^ab| abc ab", "<Alt+Shift+L>x", "x| x|c x|");
    check("a|b ab ab", "<Ctrl+D><Ctrl+D><Alt+Shift+D>x", "x| ab x|");
    check("a^aa|a", "<Alt+Shift+L>x", "ax|a");
}

#[test]
fn lines_are_sorted_joined_trimmed_and_recased() {
    check("^b\r\nc\na|", &by_name("Sort the sel"), "^a\r\nb\nc|");
    check("|a  \n   b\nc", "<Alt+Shift+J>", "|a b\nc");
    check("a \r\n|b\t\n", &by_name("Trim the"), "a\r\n|b\n");
    check("^straße| x", &by_name("Change to upper"), "^STRASSE| x");
    check("A|B C", &by_name("Change to lower"), "a|b C");
}

#[cfg(unix)]
#[test]
fn a_filter_gets_the_selection_as_input_only_and_changes_nothing_if_it_fails() {
    check("^b\r\na|\r\n", "<Alt+|>sort<Enter>", "^a\r\nb|\r\n");
    check("^$(echo x)|", "<Alt+|>cat<Enter>", "^$(echo x)|");
    check("^a\r\nb\nc|", "<Alt+|>tr a x<Enter>", "^x\r\nb\nc|");
    let mut bench = Bench::new("", "^a|", 60, 12);
    bench.press("<Alt+|>nosuch | cat<Enter>").expect("Nothing was changed").expect("nosuch");
    bench.press("<Alt+|>cat; echo careful >&2<Enter>").expect("The command said: careful");
    bench.press("<Alt+|>echo b; echo no good >&2; false<Enter>").expect("Nothing was changed: no good");
    assert_eq!(bench.marked(), "^a|");
}

#[test]
fn going_back_retraces_jumps_through_edits() {
    check("a|\nb\nc\nd", "<Ctrl+G>3<Enter><Down><Ctrl+B>", "a|\nb\nc\nd");
    check("a|\nb\nc\nd", "<Ctrl+G>3<Enter><Down><Ctrl+B><Alt+Shift+B>", "a\nb\nc\n|d");
    check("a\nb\nc|", "<Ctrl+Home>x<Enter><Ctrl+B>", "x\na\nb\nc|");
    check("a|\nb\nb\nb", "<Ctrl+F>b<Down><Down><Enter><Ctrl+B>", "a|\nb\nb\nb");
}

#[test]
fn a_file_opens_at_its_last_place_unless_another_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.txt");
    std::fs::write(&file, "one\ntwo\nthree\n").unwrap();
    let open = |setup, place| {
        let mut bench = Bench::empty(setup, None, 60, 12);
        bench.editor.keep_places_in(Some(folder.path().join("state/places")));
        bench.editor.open(file.clone(), place);
        bench.start();
        bench
    };
    open("", None).press("<Down><Right><Ctrl+Q>");
    assert_eq!(open("", None).marked(), "one\nt|wo\nthree\n");
    assert_eq!(open("", Place::split_from("a:3".as_ref()).1).marked(), "one\ntwo\n|three\n");
    assert_eq!(open("remember-place=false", None).marked(), "|one\ntwo\nthree\n");
}

#[test]
fn blanks_can_be_shown() {
    Bench::new("whitespace=true", "|a b\tc ", 60, 12).expect("a·b→c·");
}

#[test]
fn piped_colour_codes_become_colours_and_are_passed_on_with_the_edits() {
    let mut bench = Bench::empty("line-numbers=false", None, 60, 12);
    bench.editor.open_pipe(Cursor::new(b"a\x1b[31mred\x1b[m \x1b[2J\xff\r\n"), None);
    bench.editor.pass_on_last();
    bench.start().expect("ared ^[[2J");
    let colour = |col| bench.frame.style(col, 0).foreground;
    assert_eq!([colour(0), colour(1), colour(4)], [Color::Default, Color::Indexed(1), Color::Default]);
    assert!(bench.press("<Ctrl+Home>x<Ctrl+Q>").editor.has_quit());
    assert_eq!(bench.editor.output().unwrap(), b"xa\x1b[31mred\x1b[m \x1b[2J\xff\r\n");
}

#[test]
fn the_cursor_stands_where_the_terminal_ends_a_cluster() {
    let mut bench = Bench::new("line-numbers=false", "स्त्री👩‍💻|", 60, 12);
    for widths in [ClusterWidths::Whole, ClusterWidths::Summed, ClusterWidths::Unknown] {
        bench.frame.set_cluster_widths(widths);
        bench.draw();
        assert_eq!(bench.frame.cursor(), Some((widths.width("स्त्री") + widths.width("👩‍💻"), 0)));
    }
}
