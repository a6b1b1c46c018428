//! Everyday changes cost what they should.

use undula::screen::{Attributes, Capabilities, Color, Frame, Screen, Style};

use crate::emulators::{Alacritty, Rig};

/// A line that has nothing in common with any other.
fn line(number: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(number as u64);
    (0..rng.u64(24..34)).map(|_| rng.lowercase()).collect()
}

fn numbered_lines(numbers: impl IntoIterator<Item = usize>, cols: u16, rows: u16) -> Frame {
    let mut frame = Frame::new(cols, rows);
    for (row, number) in (0..rows).zip(numbers) {
        frame.print(0, row, &line(number), Style::new());
    }
    frame
}

pub fn page(top: usize, cols: u16, rows: u16) -> Frame {
    numbered_lines(top.., cols, rows)
}

/// These lines on a screen of 40 by 6.
pub fn text(lines: &[&str]) -> Frame {
    let mut frame = Frame::new(40, 6);
    for (row, line) in (0..).zip(lines) {
        frame.print(0, row, line, Style::new());
    }
    frame
}

/// A rig that already shows `frame`.
pub fn rig(capabilities: Capabilities, frame: &Frame) -> Rig<Alacritty> {
    let mut rig = Rig::new(Alacritty::new(frame.cols(), frame.rows()), capabilities);
    rig.show(frame);
    rig
}

#[test]
fn a_scroll_sends_only_the_new_line() {
    let mut rig = rig(Capabilities::safe(), &page(0, 40, 20));
    assert_eq!(rig.show(&page(1, 40, 20)), format!("\n\r{}", line(20)));
    assert_eq!((rig.report.rows_kept, rig.report.rows_shifted, rig.report.rows_repaired), (0, 19, 1));
}

#[test]
fn several_scrolls_share_one_frame() {
    let mut rig = rig(Capabilities::safe(), &page(0, 40, 20));
    let sent =
        rig.show(&numbered_lines((2..8).chain([100, 101]).chain(8..13).chain([102]).chain(13..), 40, 20));
    assert_eq!((rig.report.rows_kept, rig.report.rows_shifted, rig.report.rows_repaired), (5, 12, 3));
    assert!(sent.len() < (100..103).map(|number| line(number).len()).sum::<usize>() + 36, "{sent:?}");
}

#[test]
fn rows_with_new_line_numbers_are_still_shifted() {
    let with_gutter = |numbers: Vec<usize>| {
        let mut frame = Frame::new(50, 20);
        for (row, number) in (0..20).zip(numbers) {
            let col = frame.print(0, row, &format!("{} ", 100 + row), Style::new().fg(Color::Indexed(244)));
            frame.print(col, row, &line(number), Style::new());
        }
        frame
    };
    let mut rig = rig(Capabilities::xterm(), &with_gutter((0..20).collect()));
    let sent = rig.show(&with_gutter((0..3).chain([99]).chain(3..20).collect()));
    assert_eq!(rig.report.rows_shifted, 16);
    // A line feed, a backspace and a digit for each number.
    assert!(sent.len() <= line(99).len() + 16 * 3 + 40, "{sent:?}");
}

#[test]
fn a_new_page_clears_rather_than_erasing_row_by_row() {
    let sent = rig(Capabilities::xterm(), &page(0, 40, 20)).show(&text_of_short_rows());
    assert!(sent.contains('J') && !sent.contains("\x1b[K"), "{sent:?}");
}

fn text_of_short_rows() -> Frame {
    let mut frame = Frame::new(40, 20);
    (0..20).for_each(|row| _ = frame.print(0, row, "short", Style::new()));
    frame
}

#[test]
fn a_sideways_scroll_deletes_cells() {
    let from_column = |col: usize| {
        let mut frame = Frame::new(40, 20);
        (0..20).for_each(|row| _ = frame.print(0, row, &line(row.into())[col..], Style::new()));
        frame
    };
    assert!(rig(Capabilities::xterm(), &from_column(0)).show(&from_column(3)).len() <= 20 * 5 + 3);
}

#[test]
fn typing_inserts_and_hops_to_the_status_line_and_back() {
    let typed = |count: usize| {
        let mut frame = text(&["", &format!("let {}= some_function(argument);", &"value"[..count])]);
        frame.print(0, 5, &format!("{:38}{count} ", "name"), Style::new().with(Attributes::REVERSE));
        frame.set_cursor(Some((4 + count as u16, 1)));
        frame
    };
    let mut rig = rig(Capabilities::xterm(), &typed(0));
    let sent_by_key: Vec<_> = (1..=5).map(|count| rig.show(&typed(count))).collect();
    assert!(
        sent_by_key[1..].iter().all(|sent| sent.len() <= "\x1b[@a\x1b7\x1b[6;39H\x1b[7m2\x1b8".len()),
        "{sent_by_key:?}"
    );
}

#[test]
fn typing_in_a_box_keeps_its_border() {
    let boxed = |inside: &str| text(&[&format!("│{inside:38}│")]);
    let sent = rig(Capabilities::xterm(), &boxed("some words in a box of text"))
        .show(&boxed("some +words in a box of text"));
    assert!(!sent.contains("words") && sent.len() < 24, "{sent:?}");
}

#[test]
fn panes_scroll_by_themselves_between_margins() {
    let panes = |left: usize, right: usize| {
        let mut frame = page(left, 80, 20);
        (0..20).for_each(|row| {
            _ = frame.print(40, row, &format!("│{}", line(right + usize::from(row))), Style::new())
        });
        frame
    };
    let mut screen = Screen::new(std::io::sink(), Capabilities::full());
    screen.refresh(&panes(0, 500)).unwrap();
    for (frame, new_lines) in [(panes(1, 500), 1), (panes(1, 498), 2), (panes(2, 497), 2)] {
        let report = screen.refresh(&frame).unwrap();
        assert!(report.bytes < 70 * new_lines, "{report:?}");
    }
}

#[test]
fn the_ink_of_a_blank_is_not_sent() {
    let mut frame = text(&["a b"]);
    let mut rig = rig(Capabilities::xterm(), &frame);
    frame.fill(1, 0, 1, Style::new().fg(Color::Indexed(1)).with(Attributes::BOLD));
    assert_eq!(rig.show(&frame), "");
}

#[test]
fn a_status_line_that_changes_with_every_scroll_is_reached_by_the_saved_cursor() {
    let scrolled = |top: usize| {
        let mut frame = page(top, 60, 20);
        frame.fill(0, 19, 60, Style::new());
        frame.print(0, 19, &format!("{:40}line {top}", "name"), Style::new().with(Attributes::REVERSE));
        frame.set_cursor(Some((0, 18)));
        frame
    };
    let mut rig = rig(Capabilities::xterm(), &scrolled(0));
    let sent: Vec<String> = (1..=8).map(|top| rig.show(&scrolled(top))).collect();
    assert!(sent[7].ends_with("\x1b88\x1b[19H"), "{sent:?}");
}

#[test]
fn a_column_of_line_numbers_has_its_color_sent_once() {
    let mut frame = Frame::new(50, 20);
    for row in 0..20 {
        let col = frame.print(0, row, &format!("{} ", 100 + row), Style::new().fg(Color::Indexed(244)));
        frame.print(col, row, &line(row.into()), Style::new());
    }
    let sent = rig(Capabilities::xterm(), &Frame::new(50, 20)).show(&frame);
    assert_eq!(sent.matches("244m").count(), 1, "{sent:?}");
}

#[test]
fn typing_outside_the_last_scroll_region_still_inserts() {
    let typed = |top: usize, text: &str| {
        let mut frame = page(top, 80, 8);
        frame.fill(0, 7, 80, Style::new());
        frame.print(0, 7, &format!("{text}{}{}", line(50), line(51)), Style::new());
        frame
    };
    let mut rig = rig(Capabilities::xterm(), &typed(0, ""));
    let scrolls = [1, 2].map(|top| rig.show(&typed(top, ""))).concat();
    assert!(scrolls.contains("\x1b[;7r"), "{scrolls:?}");
    assert!(rig.show(&typed(2, "x")).len() < 16);
}
