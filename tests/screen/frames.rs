//! Drawing into a frame, and placing a window.

use undula::screen::{Capabilities, Color, Frame, Screen, Style, Viewport, grapheme_width};

fn cells(frame: &Frame) -> Vec<String> {
    (0..frame.cols()).map(|col| frame.grapheme(col, 0).to_string()).collect()
}

#[test]
fn print_splits_graphemes_and_clips() {
    let mut frame = Frame::new(6, 1);
    assert_eq!(frame.print(0, 0, "ae\u{301}日x本 and more", Style::new()), 6);
    assert_eq!(cells(&frame), ["a", "e\u{301}", "日", "", "x", " "]);
    assert_eq!(frame.print(5, 0, "e\u{301}", Style::new()), 6);
    assert_eq!(frame.grapheme(5, 0), "e\u{301}");
}

#[test]
fn half_a_wide_glyph_is_never_left() {
    let mut frame = Frame::new(6, 1);
    frame.print(0, 0, "日本語", Style::new());
    frame.put(1, 0, "한", Style::new());
    assert_eq!(cells(&frame), [" ", "한", "", " ", "語", ""]);
    frame.resize(5, 1);
    assert_eq!(cells(&frame), [" ", "한", "", " ", " "]);
}

#[test]
fn nothing_has_no_width() {
    let cases = [
        ("\u{301}", " \u{301}", 1),
        ("\u{200b}", "�", 1),
        ("\t", "␉", 1),
        ("", " ", 1),
        ("⌨\u{fe0f}", "⌨\u{fe0f}", 2),
    ];
    for (grapheme, shown, width) in cases {
        let mut frame = Frame::new(4, 1);
        assert_eq!((frame.put(0, 0, grapheme, Style::new()), grapheme_width(grapheme)), (width, width));
        assert_eq!(frame.grapheme(0, 0), shown);
    }
}

#[test]
fn styles_read_back_as_they_were_given() {
    let mut frame = Frame::new(1, 1);
    let style =
        Style::new().fg(Color::Rgb(255, 0, 1)).bg(Color::Indexed(0)).underline_color(Color::Rgb(0, 0, 0));
    frame.fill(0, 0, 1, style);
    assert_eq!(frame.style(0, 0), style);
}

#[test]
fn any_size_and_any_place_is_accepted() {
    let mut screen = Screen::new(std::io::sink(), Capabilities::full());
    for (cols, rows) in [(0, 0), (0, 3), (3, 0), (1, 1), (u16::MAX, 2), (2, u16::MAX)] {
        let mut frame = Frame::new(cols, rows);
        for place in [0, 1, u16::MAX - 1, u16::MAX] {
            frame.fill(place, 0, u16::MAX, Style::new().bg(Color::Indexed(1)));
            assert!(frame.print(place, place, "日x", Style::new()) <= cols.max(place));
            frame.print(place, 1, "👩\u{200d}💻x", Style::new());
            frame.set_cursor(Some((place, place)));
            assert_eq!(frame.cursor().is_some(), place < cols && place < rows);
            screen.refresh(&frame).unwrap();
        }
    }
}

#[test]
fn a_viewport_follows_its_text_and_scrolls_least() {
    let mut lines: Vec<usize> = (100..200).collect();
    let mut viewport = Viewport::new();
    assert_eq!(viewport.place(&lines, 50, 10, 2), 43);
    assert_eq!(viewport.place(&lines, 45, 10, 2), 43);
    assert_eq!(viewport.place(&lines, 44, 10, 2), 42);
    lines.splice(..0, 0..30);
    assert_eq!(viewport.place(&lines, 76, 10, 2), 72);
    assert_eq!(viewport.scroll_to(&lines, 999, 10), 120);
}

#[test]
fn a_viewport_always_shows_the_cursor() {
    let (mut rng, mut viewport) = (fastrand::Rng::with_seed(1), Viewport::new());
    for _ in 0..3000 {
        let lines: Vec<u8> = (0..rng.usize(..20)).map(|_| rng.u8(..3)).collect();
        let (cursor, height) = (rng.usize(..22), rng.usize(..8));
        let top = viewport.place(&lines, cursor, height, rng.usize(..9));
        assert!(top <= lines.len().saturating_sub(height));
        assert!(height == 0 || cursor >= lines.len() || (top..top + height).contains(&cursor));
    }
}
