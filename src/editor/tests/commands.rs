use std::collections::HashSet;

use super::*;

#[test]
fn names_and_default_keys_are_valid_and_unique() {
    let mut keys = HashSet::new();
    let mut names = HashSet::new();
    for group in table::GROUPS {
        for entry in group.entries {
            assert!(names.insert(entry.name), "{}", entry.name);
            for key in entry.keys.split_whitespace().map(|key| key.parse::<Key>().unwrap()) {
                assert!(keys.insert((group.scope, key)), "{key}");
                assert_eq!(key.to_string().parse(), Ok(key));
            }
        }
    }
}

#[test]
fn the_key_reference_in_the_docs_is_the_command_table() {
    let page = include_str!("../../../docs/keys.md");
    let keymap = Keymap::default();
    let unwrapped = page.replace('\n', " ");
    let mut rows = 0;
    for entry in table::GROUPS.iter().flat_map(|group| group.entries) {
        let keys = keymap.keys_of(entry.command).replace(" or ", ", ").replace('|', "\\|");
        let wanted = if keys.is_empty() {
            format!("*{}*", entry.title)
        } else {
            format!("| {keys} | {} |", entry.title)
        };
        assert!(unwrapped.contains(&wanted), "docs/keys.md lacks {wanted}");
        rows += usize::from(!keys.is_empty());
    }
    assert_eq!(
        page.lines().filter(|line| line.starts_with("| ") && *line != "| keys | does |").count(),
        rows
    );
}

#[test]
fn every_setting_is_in_the_docs() {
    assert!(SETTINGS.iter().all(|setting| {
        include_str!("../../../docs/settings.md").contains(&format!("| `{}` |", setting.key))
    }));
}

#[test]
fn moving_goes_by_graphemes_words_and_lines() {
    check("|e\u{301}👩‍💻\r\nx", "<Right><Right><Right>", "e\u{301}👩‍💻\r\n|x");
    check("🇳🇱🇧🇪|", "<Left>", "🇳🇱|🇧🇪");
    check("|one_two  (three)\nx", "<Ctrl+Right><Ctrl+Right><Ctrl+Right>", "one_two  (three|)\nx");
    check("a\n  bb cc|", "<Ctrl+Left><Ctrl+Left><Ctrl+Left><Ctrl+Left>", "a|\n  bb cc");
    check("  a|b\r\n", "<Home>", "|  ab\r\n");
    check("  a|b\r\n", "<Home><Home>", "  |ab\r\n");
    check("  a|b\r\n", "<End>", "  ab|\r\n");
    check("a\nb|\nc", "<Ctrl+End>", "a\nb\nc|");
    check("a\nb|\nc", "<Ctrl+Home>", "|a\nb\nc");
    check("a\nbcd\n|", "<Ctrl+G>2:3<Enter>", "a\nbc|d\n");
    check("|a\nbcd", "<Ctrl+G>99999999999999999999999<Enter>", "a\n|bcd");
    check_with("a.rs", "f|(a, \")\", (b))", "<Ctrl+]>", "f(a, \")\", (b)|)");
}

#[test]
fn the_column_is_remembered_across_short_lines_tabs_and_wide_characters() {
    check("abcde|f\n\n\tbcd\n語語語語", "<Down><Down>", "abcdef\n\n\tb|cd\n語語語語");
    check("abcde|f\n\n\tbcd\n語語語語", "<Down><Down><Down>", "abcdef\n\n\tbcd\n語語|語語");
    check("ab|c\nabc", "<Up><Down>", "abc\nab|c");
}

#[test]
fn shift_or_the_mark_selects() {
    check("a|bc\ndef", "<Shift+Down><Shift+Right>", "a^bc\nde|f");
    check("ab cd|", "<Ctrl+Shift+Left>", "ab |cd^");
    check("a^bc|d", "<Left>", "a|bcd");
    check("|abc", "<Ctrl+Space><Right><Right>x<Right>", "xc|");
    check("a|b", "<Ctrl+A>", "^ab|");
}

#[test]
fn deleting_takes_one_grapheme_word_or_selection() {
    check("⌨️👩‍💻e\u{301}|", "<Backspace><Backspace>", "⌨️|");
    check("a|\r\nb", "<Delete>", "a|b");
    check("one two| three", "<Alt+Backspace><Ctrl+Delete>", "one |");
    check("a^bc|d", "<Delete>", "a|d");
    check("|", "<Backspace><Delete>", "|");
    check_with("a.py", "if a:\n    if b:\n        |c", "<Backspace>", "if a:\n    if b:\n    |c");
}

#[test]
fn new_lines_take_the_files_ending_and_indentation() {
    check("a\r\n\tb|", "<Enter>c", "a\r\n\tb\r\n\tc|");
    check_with("auto-indent=false", "  a|", "<Enter>", "  a\n|");
    check_with("a.rs", "fn f() {|}", "<Enter>", "fn f() {\n    |\n}");
    check_with("a.py", "if a:|", "<Enter>b<Enter><Enter>", "if a:\n    b\n\n    |");
    check_with("a.c", "x\n  f() {\n    g;|", "<Enter>}", "x\n  f() {\n    g;\n  }|");
}

#[test]
fn tab_follows_the_files_own_indentation() {
    check("|", "<Tab>", "\t|");
    check("a\n  b\nc|", "<Tab>x<Tab>", "a\n  b\nc x |");
    check_with("indent=3", "^a\n\nb\n|c", "<Tab>", "^   a\n\n   b\n|c");
    check("^\ta\n\t\tb\nc|", "<Shift+Tab>", "^a\n\tb\nc|");
}

#[test]
fn lines_move_duplicate_and_comment() {
    check("a|\r\nb", "<Alt+Down><Alt+Down>", "b\r\na|");
    check("a\n^b\nc\n|d\n", "<Alt+Up><Alt+Up>", "^b\nc\n|a\nd\n");
    check("a|\nb\n", "<Alt+Down><Alt+Down>", "b\na|\n");
    check("a\nb|", "<Alt+D>", "a\nb\nb|");
    check_with("a.rs", "^  a\n\n    b|\n", "<Ctrl+/>", "^  // a\n\n  //   b|\n");
    check_with("a.rs", "^  a\n\n    b|\n", "<Ctrl+/><Ctrl+/>", "^  a\n\n    b|\n");
    check_with("a.html", "<|p>", "<Ctrl+/>", "<!-- <|p> -->");
    check_with("a.html", "<!-- <|p> -->", "<Ctrl+/>", "<|p>");
}

#[test]
fn the_clipboard_holds_selections_or_whole_lines() {
    check("^ab|c", "<Ctrl+X><End><Ctrl+V><Ctrl+V>", "cabab|");
    check("a|\nb\nc\nd", "<Ctrl+K><Ctrl+K><Down><Ctrl+V>", "c\na\nb\n|d");
    check("a\nb|c", "<Ctrl+C><Ctrl+V>", "a\nbc\nb|c");
    check("^a| ^b|", "<Ctrl+C><Right><Ctrl+V>", "aa| bb|");
    check("^a\rb\n|", "<Ctrl+X><Ctrl+V>", "a\rb\n|");
    let mut bench = Bench::new("", "^ab|", 40, 5);
    assert!(
        matches!(&bench.press("<Ctrl+C>").editor.take_requests()[..], [Request::Copy(text)] if text == "ab")
    );
}

#[test]
fn a_paste_takes_the_files_line_ending_in_one_step_without_indenting() {
    let mut bench = Bench::new("", "  x|\n", 40, 8);
    bench.give(Input::Paste("a\r\nb\rc".into()));
    assert_eq!(bench.marked(), "  xa\nb\nc|\n");
    assert_eq!(bench.press("<Ctrl+Z>").marked(), "  x|\n");
}

#[test]
fn as_many_pasted_lines_as_cursors_go_one_to_each() {
    let mut bench = Bench::new("", "a|\nb|\nc|", 40, 8);
    bench.give(Input::Paste("1\r2\r3\r".into()));
    assert_eq!(bench.marked(), "a1|\nb2|\nc3|");
}

#[test]
fn several_cursors_edit_at_once_and_merge_when_they_meet() {
    check("a|b abc ab ab", "<Ctrl+D><Ctrl+D>x", "x| abc x| ab");
    check("ab ^ab|c ab", "<Ctrl+D><Ctrl+D><Ctrl+D>", "^ab| ^ab|c ^ab|");
    check("a|b\ncd\nef", "<Alt+Shift+Down><Alt+Shift+Down><Alt+Shift+Down>-", "a-|b\nc-|d\ne-|f");
    check("a|b|c", "<Backspace><Backspace>", "|c");
    check("a|b\nc|d", "<Esc>", "ab\nc|d");
}

#[test]
fn undo_goes_in_natural_steps_and_clears_the_modified_mark() {
    check("|", "one two<Ctrl+Z>", "one |");
    check("|", "ab<Left>c<Ctrl+Z>", "a|b");
    check("abc|", "<Backspace><Backspace>x<Ctrl+Z><Ctrl+Z>", "abc|");
    check("^ab|", "x<Ctrl+Z>", "^ab|");
    check("|", "one two<Ctrl+Z><Ctrl+Z><Ctrl+Y>", "one |");
    let mut bench = Bench::new("f.txt", "|", 60, 5);
    assert!(bench.press("a").shows("f.txt *") && !bench.press("<Ctrl+Z>").shows("f.txt *"));
}

#[test]
fn the_palette_runs_any_command() {
    check("b|\na\n", "<Ctrl+P>move down<Enter>", "a\nb|\n");
    let mut bench = Bench::new("", "a|\nb\r\n", 70, 8);
    assert_eq!(bench.press("<Ctrl+P>line endings<Enter>crlf<Enter>").marked(), "a|\r\nb\r\n");
    assert!(bench.press("<Ctrl+P>line endings<Enter>unix<Enter><Left>").shows("UTF-8 LF"));
    assert!(bench.press("<Ctrl+Z>").shows("UTF-8 CRLF"));
    assert!(
        bench
            .press("<Ctrl+P>change a setting<Enter>window<Enter>wide<Enter>")
            .shows("use optimal, steady or center")
    );
}

#[test]
fn changed_lines_are_marked_visited_and_reverted() {
    let mut bench = Bench::new("", "a|\nb\nc\nd\ne\nf\n", 40, 10);
    bench.press("x<Down><Down><Ctrl+K><Down><End><Enter>new");
    assert_eq!(bench.rows()[..6], ["  1~ax", "  2 b", "  3-d", "  4 e", "  5+new", "  6 f"]);
    assert_eq!(bench.press("<F7><F7>").marked(), "ax\nb\n|d\ne\nnew\nf\n");
    assert_eq!(bench.press("<Alt+U><Shift+F7><Alt+U>").marked(), "|a\nb\nc\nd\ne\nnew\nf\n");
}

#[test]
fn panes_on_one_buffer_keep_their_own_cursors() {
    check("a|b", "<Alt+V><Home>xx<F6>", "xxa|b");
    check("a|b", "<Alt+H><End><Alt+X>", "a|b");
    check("a|b", "<Ctrl+N>new<Alt+,>", "a|b");
    check("a|b", "<Ctrl+N>new<Ctrl+W>n", "a|b");
}

#[test]
fn quitting_asks_about_every_unsaved_buffer_and_esc_keeps_them_all() {
    let mut bench = Bench::new("", "|", 80, 8);
    assert!(!bench.press("a<Ctrl+N>b<Ctrl+Q>rn<Esc>").editor.has_quit());
    assert_eq!(bench.workspace().documents().count(), 2);
    assert!(!bench.press("<Ctrl+Q>rn").editor.has_quit() && bench.press("n").editor.has_quit());
}
