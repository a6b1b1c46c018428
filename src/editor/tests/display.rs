use terminput::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind, ScrollDirection};

use super::*;
use crate::editor::workspace::layout;
use crate::screen::Style;

fn numbered(lines: usize) -> String {
    (1..=lines).map(|n| format!("this is line number {n}\n")).collect()
}

fn top_line(bench: &Bench) -> usize {
    bench.top_line()
}

#[test]
fn the_status_line_says_where_one_is_and_how_to_get_out() {
    let mut bench = Bench::new("notes.txt", "ab\r\nc|d", 70, 4);
    assert_eq!(
        bench.press("x").rows()[3],
        " notes.txt * 2:3                    UTF-8 CRLF   F1 help  Ctrl+Q quit"
    );
}

#[test]
fn what_could_command_the_terminal_shows_as_stand_ins() {
    let bench =
        Bench::new("line-numbers=false \x1b]0;x\x07", "\x1b[2J\t\u{202e}\u{9b}\u{10ffff}\n\u{301}", 60, 3);
    assert_eq!(bench.rows()[..2], ["^[[2J   <U+202E><U+009B><FF>", "<U+0301>"]);
    assert!(bench.shows("^[]0;x^G"));
}

#[test]
fn later_letters_keep_their_columns_after_wide_and_joined_characters() {
    for (text, column) in [("⌨️ |x", 3), ("👩‍💻 |x", 3), ("e\u{301} |x", 2), ("語\t|x", 4)] {
        let bench = Bench::new("line-numbers=false", text, 20, 3);
        assert_eq!(
            (bench.frame.cursor(), &*bench.frame.grapheme(column, 0)),
            (Some((column, 0)), "x"),
            "{text}"
        );
    }
}

#[test]
fn the_window_keeps_its_margin_and_pages_overlap() {
    let mut bench = Bench::new("scroll-margin=2", &numbered(100), 40, 11);
    assert_eq!(top_line(bench.press(&"<Down>".repeat(7))), 1);
    assert_eq!(top_line(bench.press("<Down>")), 2);
    assert_eq!(top_line(bench.press("<PageDown>")), 10);
    assert_eq!(top_line(bench.press("<Ctrl+End>")), 92);
    assert_eq!(top_line(bench.press("<PageUp><Ctrl+Home>")), 1);
}

#[test]
fn each_window_policy_answers_a_jump_in_its_own_way() {
    for (policy, near, far) in [("optimal", 3, 56), ("steady", 3, 51), ("center", 8, 56)] {
        let mut bench = Bench::new(&format!("scroll-margin=0 window={policy}"), &numbered(100), 40, 11);
        assert_eq!(
            [top_line(bench.press("<Ctrl+G>12<Enter>")), top_line(bench.press("<Ctrl+G>60<Enter>"))],
            [near, far],
            "{policy}"
        );
    }
}

#[test]
fn the_optimal_window_keeps_rows_that_the_steady_one_would_send_again() {
    // The jump lands in a second copy of the text on screen.
    let text = format!("{}{}", numbered(30), numbered(30));
    for (policy, top) in [("optimal", 31), ("steady", 24)] {
        let mut bench = Bench::new(&format!("scroll-margin=0 window={policy}"), &text, 40, 11);
        assert_eq!(top_line(bench.press("<Ctrl+G>33<Enter>")), top, "{policy}");
    }
}

#[test]
fn wrapped_rows_break_at_blanks_and_are_moved_through() {
    let mut bench =
        Bench::new("wrap=true line-numbers=false", "on|e two three abcdefghijklm\n語語語語語語", 11, 8);
    assert_eq!(bench.rows()[..6], ["one two", "three", "abcdefghij", "klm", "語語語語語", "語"]);
    assert_eq!(bench.press("<Down><Down>").marked(), "one two three ab|cdefghijklm\n語語語語語語");
    assert_eq!(bench.frame.cursor(), Some((2, 2)));
}

#[test]
fn the_end_of_a_very_long_line_shows_rightly_after_edits_before_it() {
    for (wrap, unit) in [(false, "word "), (false, "wö\t語 "), (true, "word "), (true, "wö\t語 ")] {
        let line = unit.repeat(9000);
        let mut bench = Bench::new(&format!("wrap={wrap}"), &format!("top\n|{line}END"), 50, 6);
        bench.press("<End><Home>語<Ctrl+Home>x<Ctrl+End>!");
        let (col, row) = bench.frame.cursor().unwrap();
        assert_eq!(&*bench.frame.grapheme(col - 1, row), "!");
        let whole_line = layout::Row::of_line(bench.text(), 1);
        let measured = layout::Glyphs::new(&format!("語{line}END!"), 0, 4).end_column();
        assert_eq!(
            bench
                .workspace()
                .layout(bench.target().unwrap().view)
                .column_of(&whole_line, whole_line.range.end),
            measured
        );
    }
}

#[test]
fn colours_follow_edits_above_and_are_exact_after_a_far_jump() {
    let mut bench =
        Bench::new("a.py line-numbers=false", &format!("|\n{}", "if x: pass\n".repeat(6000)), 40, 8);
    let keyword = bench.frame.style(0, 1);
    let string = bench.press("x = '''").frame.style(0, 1);
    assert!(keyword != Style::new() && string != keyword);
    assert_eq!(bench.press("<Ctrl+End>").frame.style(0, 1), string);
    assert_eq!(
        Bench::new("a.py syntax=false line-numbers=false", "if x: pass", 40, 8).frame.style(0, 0),
        Style::new()
    );
}

#[test]
fn the_mouse_places_selects_and_scrolls() {
    let mut bench = Bench::new("", &numbered(50), 40, 8);
    let mut mouse = |kind, column, row| {
        bench.give(Input::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }));
        (
            bench.marked().lines().filter(|line| line.contains(['|', '^'])).collect::<Vec<_>>().join("/"),
            top_line(&bench),
        )
    };
    let (down, drag) = (MouseEventKind::Down(MouseButton::Left), MouseEventKind::Drag(MouseButton::Left));
    assert_eq!(mouse(down, 6, 5), ("th|is is line number 6".into(), 1));
    assert_eq!(mouse(drag, 9, 4), ("this |is line number 5/th^is is line number 6".into(), 1));
    mouse(down, 13, 1);
    assert_eq!(mouse(down, 13, 1).0, "this is ^line| number 2");
    assert_eq!(
        mouse(MouseEventKind::Scroll(ScrollDirection::Down), 0, 0),
        ("this is ^line| number 2".into(), 4)
    );
    assert_eq!(top_line(bench.press("<Right>")), 1);
}

#[test]
fn help_lists_the_keys_as_they_are_bound() {
    let mut bench = Bench::new("", "", 80, 24);
    bench.editor.shared.ui.keymap.bind("F2", "save").unwrap();
    assert!(bench.press("<F1>").shows("F2 or Ctrl+S") && !bench.press("<Esc>").shows("Ctrl+S"));
}

#[test]
fn a_vue_component_has_colours_in_each_of_its_languages() {
    let component = "<template>\n<p/>\n</template>\n<script lang=\"ts\">\nconst a = 1\n</script>\n<style>\np {}\n</style>";
    let bench = Bench::new("a.vue line-numbers=false", component, 40, 11);
    for (col, row) in [(1, 1), (0, 4), (0, 7)] {
        assert_ne!(bench.frame.style(col, row), crate::screen::Style::new(), "row {row}");
    }
}
