use super::*;

#[test]
fn find_follows_typing_and_esc_goes_back() {
    check("ab| ac Ad ad", "<Ctrl+F>ad", "ab ac ^Ad| ad");
    check("ab| ac Ad ad", "<Ctrl+F>ad<Backspace>", "ab ^a|c Ad ad");
    check("ab| ac Ad ad", "<Ctrl+F>ad<Esc>", "ab| ac Ad ad");
    check("x a| x", "<Ctrl+F>x<Enter><F3>", "^x| a x");
    check("x a| x", "<Ctrl+F>x<Enter><Shift+F3><Shift+F3>", "x a ^x|");
    check("|cats cat", "<Ctrl+F>cat<Alt+W><Enter>", "cats ^cat|");
    check("|a\nb\n", "<Ctrl+F><Alt+R>$<Enter><F3>", "a\nb|\n");
}

#[test]
fn earlier_searches_come_back() {
    check("|a b a b", "<Ctrl+F>a<Enter><Right><Ctrl+F>b<Enter><Right><Ctrl+F><Up><Up><Enter>", "a b ^a| b");
    check("|a b a", "<Ctrl+F>a<Enter><Right><Ctrl+F><Enter>", "a b ^a|");
}

#[test]
fn matches_are_marked_and_counted_and_a_bad_regex_is_explained() {
    let mut bench = Bench::new("line-numbers=false", "ab| ab ab", 70, 8);
    assert!(bench.press("<Ctrl+F>ab").shows("2 of 3"));
    let marked: Vec<_> =
        (0..8).map(|col| bench.frame.style(col, 0) != bench.editor.shared.ui.theme.text).collect();
    assert_eq!(marked, [true, true, false, true, true, false, true, true]);
    assert!(bench.press("<Alt+R>(<Enter>").shows("Bad regex: unclosed group"));
}

#[test]
fn replacing_goes_round_once_and_is_one_undo_step() {
    check("a a| a a", "<Ctrl+R>a<Enter>aa<Enter>ynyy", "aa aa| aa a");
    check("a a| a a", "<Ctrl+R>a<Enter>b<Enter>na", "b b a b|");
    check("a a| a a", "<Ctrl+R>a<Enter>b<Enter>ya<Ctrl+Z>", "a a ^a| a");
    check("|k=v\r\nx=y", "<Ctrl+R><Alt+R>(\\w)=(\\w)<Enter>$2_\\1\\n<Enter>a", "v_k\r\n|\r\ny_x\r\n");
    check("|a\nb", "<Ctrl+R><Alt+R>$<Enter>;<Enter>yy", "a;\nb;|");
    check("|$1", "<Ctrl+R>1<Enter>$0<Enter>a", "$$0|");
}

#[test]
fn replacing_one_by_one_gives_what_replacing_all_gives() {
    for (text, pattern, replacement, wanted) in [
        ("|a\r\nb\r\n", "(.*)", "[$1]", "[a]\r\n[b]\r\n"),
        ("a|\nb", "(.*)", "[$1]", "[a]\n[b]"),
        ("foo|bar baz", r"\w+", "x", "x x"),
        ("a\n|b\n", "^", "> ", "> a\n> b\n"),
        ("a\r\n|b\r\n", r"\n", ",", "a,b,"),
    ] {
        for answers in ["a", "yy", "ya"] {
            let mut bench = Bench::new("", text, 70, 8);
            bench.press(&format!("<Ctrl+R><Alt+R>{pattern}<Enter>{replacement}<Enter>{answers}"));
            assert!(bench.shows("Replaced 2 matches"), "{pattern} {answers}");
            assert_eq!(bench.text(), wanted, "{pattern} {answers}");
        }
    }
}

#[test]
fn a_replace_keeps_to_a_selection_of_several_lines_and_says_so() {
    let mut bench = Bench::new("", "a\n^a\na\n|a\n", 70, 8);
    assert!(bench.press("<Ctrl+R>a").shows("in the selection") && bench.shows("1 of 2"));
    assert!(bench.press("<Enter>bb<Enter>y").shows("all in the selection"));
    assert_eq!(bench.press("a").text(), "a\nbb\nbb\na\n");
    // The next search is of the whole text again.
    assert!(bench.press("<F3>").shows("2 of 2"));
    check("^a\nab|c\n", "<Ctrl+R><Alt+R>.$<Enter>x<Enter>a", "x|\nabc\n");
    check("^a\n|a\n^a\n|", "<Ctrl+R><Alt+R>^<Enter>#<Enter>yy", "#a\na\n#|a\n");
}

#[test]
fn the_last_pattern_and_replacement_are_offered_again() {
    check("|b b", "<Ctrl+R>b<Enter>X<Enter>y<Esc><Ctrl+R><Enter><Enter>a", "X X|");
    check("|b b", "<Ctrl+R>b<Enter>X<Enter>y<Esc><Ctrl+R><Enter><Backspace><Enter>a", "X |");
}

#[test]
fn each_replacement_is_shown_before_it_is_made() {
    let mut bench = Bench::new("", "|k=v x=y", 70, 8);
    assert!(bench.press("<Ctrl+R><Alt+R>(.)=(.)<Enter>$3<Enter>").shows("no group 3"));
    assert!(bench.press("<Backspace>2").shows("'k=v' → 'v'"));
    assert!(bench.press("<Enter>n").shows("Replace this one? 'x=y' → 'y'"));
}

#[test]
fn enter_after_a_search_never_replaces_the_match() {
    check("|foo foo", "<Ctrl+F>foo<Enter><Enter>", "foo ^foo|");
    check("|foo foo", "<Ctrl+F>foox<Enter><Enter>", "\n|foo foo");
    check("|foo foo", "<Ctrl+R>foo<Enter>x<Enter><Esc><Enter>", "foo\n| foo");
    check("|foo fob", "<Alt+T>foo<Enter><Down><Enter><Enter>", "^foo| fob");
    check("|foo foo", "<Ctrl+F>foo<Enter><Right><Enter>", "foo\n| foo");
}

#[test]
fn a_pattern_and_its_replacement_may_have_several_lines() {
    let mut bench = Bench::new("", "|a\r\nx\r\na\r\nb\r\n", 70, 8);
    bench.press("<Ctrl+R>").give(Input::Paste("a\rb".into()));
    assert!(bench.shows("a↵b") && bench.shows("1 of 1"));
    assert_eq!(bench.press("<Enter>c<Alt+Enter>d<Enter>a").text(), "a\r\nx\r\nc\r\nd\r\n");
}

#[test]
fn a_large_text_is_searched_by_jobs_with_the_same_results() {
    let mut bench = Bench::new("", &format!("|{}needle\n", "hay hay hay\n".repeat(60_000)), 70, 8);
    assert!(
        bench.press("<Ctrl+F>needle<Enter>!<Ctrl+R>hay<Enter>x<Enter>a").shows("Replaced 180000 matches")
    );
    assert_eq!(bench.text().to_string(), format!("{}!\n", "x x x\n".repeat(60_000)));
}

#[test]
fn typos_are_ranked_closest_first() {
    let mut bench = Bench::new("", "|recieve\nrecive\nreceive\n", 70, 14);
    assert_eq!(bench.press("<Alt+T>receive").marked(), "recieve\nrecive\n^receive|\n");
    assert!(bench.press("<Enter>").shows("2 typos"));
    assert_eq!(bench.press("<Down><Enter>").marked(), "recieve\n^recive|\nreceive\n");
    assert_eq!(bench.press("<F3>").marked(), "^recieve|\nrecive\nreceive\n");
}

#[test]
fn code_like_the_selection_is_found_in_other_buffers() {
    check(
        "|x = 1; b = max(b, c + 2);",
        "<Ctrl+N>a = max(a, c + 1);<Ctrl+A><Alt+L><Enter>",
        "x = 1; ^b = max(b, c + 2);|",
    );
}
