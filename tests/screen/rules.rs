//! Terminals disagree. Each test holds one rule that keeps the screen right on all of them.

use std::io::{self, Write};

use undula::screen::{Attributes, Capabilities, Color, Frame, RESET, Screen, Style};

use crate::economy::{page, rig, text};
use crate::emulators::{Alacritty, Emulator, mismatch};

/// What `capabilities` sends to go from one picture to the other, on a screen of 40 by 6.
fn sent(capabilities: Capabilities, before: &Frame, after: &Frame) -> String {
    let mut rig = rig(capabilities, before);
    rig.show(after)
}

/// The final bytes of the CSI sequences in `sent`.
fn finals(sent: &str) -> String {
    sent.split("\x1b[").skip(1).filter_map(|rest| rest.chars().find(|c| ('@'..='~').contains(c))).collect()
}

#[test]
fn the_last_column_is_followed_by_a_return_or_an_absolute_move() {
    for cursor in [(39, 0), (38, 0), (38, 1), (2, 1)] {
        let mut frame = text(&[&"ab".repeat(20)]);
        frame.set_cursor(Some(cursor));
        let sent = sent(Capabilities::safe(), &text(&[]), &frame);
        let after = sent.rsplit_once("ab").unwrap().1;
        assert!(after.starts_with('\r') || finals(after).starts_with('H'), "{sent:?}");
    }
}

#[test]
fn the_bottom_right_cell_is_written_with_autowrap_off() {
    for tidy in [false, true] {
        let mut frame = text(&[]);
        let mut rig = rig(Capabilities::xterm(), &frame);
        rig.screen.set_tidy(tidy);
        frame.put(39, 5, "#", Style::new());
        let sent = rig.show(&frame);
        assert!(sent.contains("\x1b[?7l#"), "{sent:?}");
        assert_eq!(sent.ends_with("\x1b[?7h"), tidy);
    }
}

#[test]
fn a_background_is_erased_in_only_where_that_is_promised() {
    let mut bar = text(&[]);
    bar.fill(0, 0, 40, Style::new().bg(Color::Indexed(4)));
    let mut capabilities = Capabilities::xterm();
    assert!(finals(&sent(capabilities.clone(), &text(&[]), &bar)).contains('K'));
    capabilities.background_erase = false;
    assert!(sent(capabilities, &text(&[]), &bar).contains(&" ".repeat(40)));
}

#[test]
fn cells_are_not_shifted_on_a_row_with_a_wide_glyph() {
    let insert = |tail: &str| {
        sent(
            Capabilities::full(),
            &text(&[&format!("a long line {tail}")]),
            &text(&[&format!("+a long line {tail}")]),
        )
    };
    assert!(finals(&insert("ok")).contains('@'));
    assert!(!finals(&insert("日")).contains('@'));
}

#[test]
fn cells_are_not_shifted_outside_the_scroll_region() {
    let with_status = |top, status| {
        let mut frame = page(top, 40, 6);
        frame.fill(0, 5, 40, Style::new());
        frame.print(0, 5, status, Style::new());
        frame
    };
    let (long, short) = ("++a status line of some length", "a status line of some length");
    let mut rig = rig(Capabilities::xterm(), &with_status(0, long));
    assert!(finals(&rig.show(&with_status(0, short))).contains('P'));
    let scrolls = [1, 2].map(|top| rig.show(&with_status(top, long))).concat();
    assert!(scrolls.contains("\x1b[;5r"), "{scrolls:?}");
    assert!(!finals(&rig.show(&with_status(2, short))).contains('P'));
}

#[test]
fn an_emoji_of_disputed_width_is_blanked_drawn_and_followed_by_an_absolute_move() {
    for emoji in ["⌨\u{fe0f}", "👩\u{200d}💻"] {
        let mut rig = rig(Capabilities::xterm(), &text(&["0123 x"]));
        let sent = rig.send(&text(&[&format!("01{emoji} x")]));
        assert!(sent.contains(&format!("  \x08\x08{emoji}\x1b[5G")), "{sent:?}");
        assert_eq!(rig.emulator.cell(5, 0).0, "x");
    }
}

#[test]
fn only_ascii_is_repeated_and_only_where_allowed() {
    let repeats = |capabilities, line: &str| {
        finals(&sent(capabilities, &text(&[]), &text(&[&line.repeat(30)]))).contains('b')
    };
    assert!(repeats(Capabilities::full(), "-"));
    assert!(!repeats(Capabilities::full(), "─"));
    assert!(!repeats(Capabilities::xterm(), "-"));
}

#[test]
fn each_profile_keeps_to_its_own_commands() {
    for (capabilities, allowed) in
        [(Capabilities::safe(), "ABCDHJKLMhlmr"), (Capabilities::xterm(), "ABCDHJKLMhlmr@GPSTXd")]
    {
        let mut used = String::new();
        for seed in 0..60 {
            let mut scene = crate::scenes::Scene::new(seed, 40, 14, Default::default());
            let mut rig = rig(capabilities.clone(), &scene.frame);
            for _ in 0..30 {
                let sent = rig.show(scene.advance());
                assert!(!sent.contains("?69") && !sent.contains("?2026"));
                assert!(capabilities.save_cursor || !sent.contains("\x1b7"));
                used += &finals(&sent);
            }
        }
        assert_eq!(used.chars().find(|&last| !allowed.contains(last)), None);
        assert_eq!(allowed.chars().find(|&last| !used.contains(last)), None, "a command is never used");
    }
}

#[test]
fn nothing_is_scrolled_where_the_scrollback_matters() {
    let mut capabilities = Capabilities::full();
    capabilities.move_rows = false;
    let mut rig = rig(capabilities, &page(0, 40, 6));
    assert!(!finals(&rig.show(&page(1, 40, 6))).contains(['r', 'L', 'M', 'S', 'T', 'J']));
    assert_eq!(rig.report.rows_shifted, 0);
}

#[test]
fn a_terminal_in_any_state_is_repainted_after_invalidate() {
    let frame = page(0, 40, 6);
    let mut rig = rig(Capabilities::xterm(), &frame);
    rig.emulator.feed(b"\x1b[2;4r\x1b[?6h\x1b[4h\x1b[7;41mgarbage\n\n\n\x1b[?25h\x1b)0\x0e\x1b[3");
    rig.screen.invalidate();
    assert_eq!(rig.show(&frame).len(), rig.screen.repaint_cost(&frame));
    assert_eq!(rig.report.rows_repaired, 6);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let mut frame = text(&["\x1b[2J\x1b]0;x\x07\u{9b}1m\x7f\r\n\t\0"]);
    frame.put(0, 1, "a\x1b[2J", Style::new());
    frame.put(1, 1, "\u{202e}", Style::new());
    let sent = sent(Capabilities::xterm(), &text(&[]), &frame);
    assert_eq!(sent, "\x1b[H␛[2J␛]0;x␇�1m␡␍␉␀\r\n␛�");
}

/// Takes so many bytes, then fails.
struct Choking(Vec<u8>, usize);

impl Write for Choking {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let taken = bytes.len().min(self.1);
        self.1 -= taken;
        self.0.extend(&bytes[..taken]);
        if taken == 0 { Err(io::ErrorKind::WouldBlock.into()) } else { Ok(taken) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_write_cut_short_anywhere_is_followed_by_a_full_repaint() {
    let mut second = page(2, 40, 6);
    second.print(3, 5, "日本", Style::new().fg(Color::Indexed(200)).with(Attributes::REVERSE));
    for cut in 0..sent(Capabilities::xterm(), &page(0, 40, 6), &second).len() {
        let mut screen = Screen::new(Choking(Vec::new(), usize::MAX), Capabilities::xterm());
        screen.refresh(&page(0, 40, 6)).unwrap();
        screen.writer_mut().1 = cut;
        assert!(screen.refresh(&second).is_err());
        screen.writer_mut().1 = usize::MAX;
        assert_eq!(screen.refresh(&second).unwrap().rows_repaired, 6);
        let mut emulator = Alacritty::new(40, 6);
        emulator.feed(&screen.writer().0);
        assert_eq!(mismatch(&emulator, &second), None, "cut at {cut}");
    }
}

#[test]
fn release_and_reset_hand_back_a_normal_terminal() {
    for blindly in [false, true] {
        let mut rig = rig(Capabilities::xterm(), &page(0, 40, 6));
        let mut sent = String::new();
        for top in 1..4 {
            let mut frame = page(top, 40, 6);
            frame.print(0, 5, &format!("{top:40}"), Style::new().with(Attributes::REVERSE));
            sent += &rig.show(&frame);
        }
        assert!(sent.contains("\x1b[;5r") && sent.contains("\x1b[?7l"), "{sent:?}");
        let row = rig.emulator.cursor().1;
        rig.screen.release().unwrap();
        rig.emulator.feed(if blindly { RESET } else { rig.screen.writer() });
        assert_eq!((rig.emulator.cursor().1, rig.emulator.cursor_visible()), (row, Some(true)));
        rig.emulator.feed(format!("\x1b[6H{}", "x".repeat(41)).as_bytes());
        assert_eq!(rig.emulator.row_text(4, 40), "x".repeat(40));
        assert_eq!(rig.emulator.cell(0, 5), ("x".to_owned(), Style::new()));
    }
}

#[test]
fn only_big_frames_are_guarded_against_tearing() {
    let shown = |top| {
        let mut frame = page(top, 80, 50);
        frame.set_cursor(Some((0, 0)));
        frame
    };
    for (capabilities, begin, end) in [
        (Capabilities::xterm(), "\x1b[?25l", "\x1b[?25h"),
        (Capabilities::full(), "\x1b[?2026h", "\x1b[?2026l"),
    ] {
        let mut rig = rig(capabilities, &shown(0));
        assert!(!rig.show(&shown(1)).contains(begin));
        let big = rig.show(&shown(500));
        assert!(big.starts_with(begin) && big.ends_with(end), "{big:?}");
    }
}

#[test]
fn a_tidy_screen_is_right_even_if_the_tty_adds_returns_and_others_move_the_cursor() {
    for seed in 0..40 {
        let mut scene = crate::scenes::Scene::new(seed, 40, 6, Default::default());
        let (mut screen, mut emulator) =
            (Screen::new(Vec::new(), Capabilities::xterm()), Alacritty::new(40, 6));
        screen.set_tidy(true);
        for _ in 0..30 {
            let mut frame = scene.advance().clone();
            frame.set_cursor(None);
            screen.refresh(&frame).unwrap();
            let sent = String::from_utf8(std::mem::take(screen.writer_mut())).unwrap();
            emulator.feed(format!("\x1b[3;9H{}", sent.replace('\n', "\r\n")).as_bytes());
            assert_eq!(mismatch(&emulator, &frame), None, "seed {seed}, after {sent:?}");
        }
    }
}

#[test]
fn no_change_of_pen_has_over_sixteen_parameters() {
    let color = Color::Rgb(1, 2, 3);
    let style = Style::new()
        .fg(color)
        .bg(color)
        .underline_color(color)
        .with(Attributes::UNDERLINE | Attributes::BOLD);
    let mut frame = text(&[]);
    frame.put(0, 0, "x", style);
    let sent = sent(Capabilities::full(), &text(&[]), &frame);
    assert!(sent.split("\x1b[").all(|sequence| sequence.split(';').count() <= 16), "{sent:?}");
}

/// Many terminals draw the cursor in the text colour of its cell.
#[test]
fn the_cursor_does_not_vanish_on_a_blank_of_a_dark_theme() {
    let theme = Style::new().fg(Color::Indexed(252)).bg(Color::Indexed(235));
    let mut frame = text(&[]);
    for row in 0..6 {
        frame.fill(0, row, 40, theme);
    }
    let mut rig = crate::emulators::Rig::new(
        vt100::Parser::new(6.try_into().unwrap(), 40.try_into().unwrap(), 0),
        Capabilities::xterm(),
    );
    rig.show(&frame);
    assert_eq!(rig.emulator.cell(20, 3).1, theme);
}
