//! The window moves only as a person would expect, and the engine chooses it where that leaves a choice.

use fastrand::Rng;

use super::*;
use crate::compare::WindowMethod;

fn lines(count: usize) -> String {
    (1..=count).map(|n| format!("line {n}\n")).collect()
}

fn cursor_row(bench: &Bench) -> usize {
    bench.frame.cursor().unwrap().1.into()
}

#[test]
fn a_paste_does_not_scroll_its_own_first_lines_away() {
    let mut bench = Bench::new("", &lines(100), 80, 24);
    bench.press(&"<Down>".repeat(4)).give(Input::Paste("new\n".repeat(6)));
    assert_eq!(bench.top_line(), 1);
    // This one only just fits, so the margin gives way.
    bench.give(Input::Paste((1..=22).map(|n| format!("pasted {n}\n")).collect()));
    bench.expect("pasted 1").expect("pasted 22");
    assert_eq!(bench.rows()[0], " 11+pasted 1");
}

#[test]
fn a_cut_or_a_delete_and_its_undo_leave_the_text_above_in_place() {
    for keys in [format!("{}<Ctrl+X>", "<Shift+Down>".repeat(8)), "<Ctrl+K>".repeat(3)] {
        let mut bench = Bench::new("", &lines(100), 80, 24);
        let top = bench.press("<Ctrl+G>50<Enter><Up><Up><Up><Up><Up>").top_line();
        assert_eq!([bench.press(&keys).top_line(), bench.press("<Ctrl+Z>").top_line()], [top, top], "{keys}");
    }
}

#[test]
fn down_moves_one_row_a_key_through_repeated_lines() {
    let mut bench = Bench::new("line-numbers=false", &"one\ntwo\nthree\n".repeat(30), 80, 24);
    for count in 1..=60_usize {
        bench.press("<Down>");
        assert_eq!([cursor_row(&bench), bench.top_line() - 1], [count.min(19), count.saturating_sub(19)]);
    }
}

#[test]
fn the_waves_choose_the_window_of_an_ordinary_terminal() {
    for rows in [24, 50] {
        let text: String = (1..=300).map(|n| format!("this is line number {n}\n")).collect();
        let mut bench = Bench::new("", &text, 100, rows);
        bench.press(&format!("<F12><Ctrl+G>{}<Enter>", rows + 4));
        let search = bench.workspace().last_window_search.unwrap();
        // The bounds leave one position, so its waves are built and never moved.
        assert_eq!((search.method, search.weighed, search.incremental_steps), (WindowMethod::Waves, 1, 0));
        assert!(search.steps > 0 && search.distance > 0, "{search:?}");
        bench.expect(&format!(
            "weighed {} of {} positions, distance {}",
            search.weighed, search.positions, search.distance
        ));
    }
}

#[test]
fn the_waves_step_from_one_position_to_the_next_where_the_bounds_leave_several() {
    let mut incremental_searches = 0;
    for seed in 0..20 {
        // Rows of a few kinds in no order are about equally near at many positions.
        let mut random = Rng::with_seed(seed);
        let text: String = (0..200).map(|_| format!("row of kind {}\n", random.u8(..3))).collect();
        let mut bench = Bench::new("line-numbers=false", &text, 120, 24);
        bench.press("<F12><Ctrl+G>100<Enter>");
        let search = bench.workspace().last_window_search.unwrap();
        bench.expect(&format!("{} steps, {} incremental", search.steps, search.incremental_steps));
        if search.incremental_steps > 0 {
            assert!(search.weighed > 1 && search.incremental_steps < search.steps, "{search:?}");
            incremental_searches += 1;
        }
    }
    assert!(incremental_searches >= 3, "{incremental_searches}");
}

#[test]
fn frames_that_a_slow_link_skips_do_not_change_where_the_window_ends_up() {
    let mut bench = Bench::new("", &lines(100), 80, 24);
    for code in [KeyCode::Down; 40].into_iter().chain([KeyCode::Up; 5]) {
        bench.editor.handle(Event::Input(Input::Key(Key::plain(code))));
    }
    bench.settle();
    assert_eq!((bench.top_line(), cursor_row(&bench)), (22, 14));
}

/// The number of display rows above `at`, by laying out the text from its start.
fn row_number(bench: &Bench, at: usize) -> usize {
    bench.workspace().layout(bench.target().unwrap().view).rows_around(at, usize::MAX, 0).index
}

#[test]
fn steps_and_edits_move_the_window_only_as_far_as_the_margins_demand() {
    const KEYS: [&str; 12] = [
        "<Down>",
        "<Down>",
        "<Up>",
        "<Up>",
        "<Left>",
        "<End>",
        "<Enter>",
        "x",
        "<Backspace>",
        "<Ctrl+K>",
        "<Alt+D>",
        "<Shift+Down>",
    ];
    const LINES: [&str; 4] = [
        "",
        "}",
        "a line that comes again and again",
        "a line that is long enough to be wrapped over two or three rows",
    ];
    for seed in 0..40 {
        let mut random = Rng::with_seed(seed);
        let text: String = (0..120).map(|_| format!("{}\n", LINES[random.usize(..LINES.len())])).collect();
        let (height, margin) = (random.usize(12..30), random.usize(..4));
        let setup = format!("wrap={} scroll-margin={margin} line-numbers=false", seed % 2 == 0);
        let mut bench = Bench::new(&setup, &text, 30, height as u16 + 1);
        for _ in 0..150 {
            if random.u8(..20) == 0 {
                bench.press(&format!("<Ctrl+G>{}<Enter>", random.usize(1..120)));
            }
            let key = KEYS[random.usize(..KEYS.len())];
            let old_top = row_number(&bench, bench.view().top);
            let old_first_line = bench.view().rows[0].line;
            let changes_the_top_row =
                bench.text().byte_to_line(bench.view().primary().range().start) <= old_first_line + 1;
            let copies_many_lines = key == "<Alt+D>" && !bench.view().primary().is_empty();
            bench.press(key);
            if changes_the_top_row || copies_many_lines {
                continue;
            }
            let cursor = row_number(&bench, bench.view().cursor());
            let last_wanted = (cursor + margin).min(row_number(&bench, bench.text().len_bytes()));
            let least_move =
                old_top.max((last_wanted + 1).saturating_sub(height)).min(cursor.saturating_sub(margin));
            assert_eq!(row_number(&bench, bench.view().top), least_move, "seed {seed}, after {key}");
        }
    }
}
