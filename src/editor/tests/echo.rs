//! The row that goes out ahead of its frame.

use super::*;
use crate::screen::{Capabilities, Screen};

#[test]
fn a_letter_in_a_word_is_echoed_in_the_colours_of_the_whole_frame() {
    let mut bench = Bench::new("a.py", "print(f('ab|'), 12)  # note", 60, 5);
    bench.press("c");
    let mut screen = Screen::new(std::io::sink(), Capabilities::xterm());
    let site = bench.editor.draw(&mut bench.frame).echo_site.unwrap();
    let style_at = |frame: &Frame, col| frame.style(col, 0);
    let (cursor, _) = bench.frame.cursor().unwrap();
    assert_ne!(style_at(&bench.frame, cursor - 1), style_at(&bench.frame, cursor + 2));

    bench.editor.handle(Event::Input(Input::Key("é".parse().unwrap())));
    bench.editor.echo(site, &mut bench.frame).unwrap();
    screen.refresh(&bench.frame).unwrap();
    bench.editor.draw(&mut bench.frame);
    assert_eq!(screen.refresh(&bench.frame).unwrap().bytes, 0);
}

#[test]
fn an_echo_is_what_the_whole_frame_shows() {
    let typing = ["a", "b", "語", "é", "Space", "Backspace", "x", "y", "z"];
    let others = ["Enter", "Left", "Up", "Home", "Shift+Left", "Alt+W", "Alt+H", "Alt+X", "F6", "Tab"];
    let mut random = fastrand::Rng::with_seed(5);
    let (mut echoes, mut corrected) = (0, 0);
    for (cols, rows) in [(1, 1), (9, 1), (4, 2), (20, 6), (60, 12)] {
        let mut bench = Bench::new("", "", cols, rows);
        let editor = &mut bench.editor;
        let mut screen = Screen::new(std::io::sink(), Capabilities::xterm());
        let mut frame = Frame::new(cols, rows);
        let mut site = None;
        for _ in 0..600 {
            let names: &[&str] = if random.u8(..25) == 0 { &others } else { &typing };
            editor.handle(Event::Input(Input::Key(random.choice(names).unwrap().parse().unwrap())));
            let echoed = site.and_then(|site| editor.echo(site, &mut frame));
            if let Some(rows) = echoed {
                screen.refresh_rows(&frame, &rows).unwrap();
            }
            site = editor.draw(&mut frame).echo_site;
            let rest = screen.refresh(&frame).unwrap();
            echoes += usize::from(echoed.is_some());
            let has_one_pane = editor.shared.workspace.pane_views().len() == 1;
            corrected += usize::from(echoed.is_some() && has_one_pane && rest.bytes > 0);
        }
    }
    assert!(echoes > 300 && corrected * 50 < echoes, "{corrected} of {echoes}");
}
