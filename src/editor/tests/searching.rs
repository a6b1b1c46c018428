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
