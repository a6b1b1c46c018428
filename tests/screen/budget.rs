//! A refresh within a budget: what is sent, in which order, and that the screen is right in the end.

use fastrand::Rng;
use undula::screen::{Attributes, Budget, Capabilities, Color, Frame, Style};

use crate::economy::{page, rig};
use crate::emulators::{Alacritty, Emulator, Rig, mismatch, visible};
use crate::programs::Libvterm;
use crate::random_frames::{profile, repertoire, seeds, size};
use crate::scenes::Scene;

type Cells = Vec<(String, Style)>;

fn shown_rows(emulator: &impl Emulator, frame: &Frame) -> Vec<Cells> {
    let row_cells = |row| (0..frame.cols()).map(|col| visible(emulator.cell(col, row))).collect();
    (0..frame.rows()).map(row_cells).collect()
}

fn wanted_rows(emulator: &impl Emulator, frame: &Frame) -> Vec<Cells> {
    let cell =
        |col, row| visible((frame.grapheme(col, row).to_string(), emulator.keeps(frame.style(col, row))));
    (0..frame.rows()).map(|row| (0..frame.cols()).map(|col| cell(col, row)).collect()).collect()
}

fn text_of(cells: &Cells) -> String {
    cells.iter().map(|(text, _)| text.as_str()).collect()
}

/// The rows in which the emulator shows what `frame` has.
fn right_rows(emulator: &impl Emulator, frame: &Frame) -> Vec<usize> {
    let shown = shown_rows(emulator, frame);
    let wanted = wanted_rows(emulator, frame);
    (0..shown.len()).filter(|&row| shown[row] == wanted[row]).collect()
}

/// Cuts refreshes at random between the scene's frames. Returns how many were cut, and how many put rows off.
fn cut_at_random(rig: &mut Rig<impl Emulator>, scene: &mut Scene, seed: u64) -> (usize, usize) {
    let mut rng = Rng::with_seed(!seed);
    let mut cut = 0;
    let mut put_off = 0;
    for _ in 0..40 {
        if rng.bool() {
            scene.advance();
        }
        if rng.u8(..40) == 0 {
            rig.screen.invalidate();
        }
        let frame = &scene.frame;
        let urgent: Vec<u16> = (0..rng.usize(..3)).map(|_| rng.u16(..frame.rows() + 1)).collect();
        let colored = [rng.u16(..frame.rows() + 1)];
        let bytes = [0, 1, rng.usize(..100), rng.usize(..400), usize::MAX][rng.usize(..5)];
        let budget = Budget::new(bytes).urgent_rows(&urgent).text_first(rng.bool()).keep_colors(&colored);

        let before = shown_rows(&rig.emulator, frame);
        let sent = rig.send_within(frame, &budget);
        let report = rig.report;
        let context = format!("seed {seed}, {budget:?}, {report:?}, after {sent:?}");
        cut += usize::from(report.rows_behind > 0 && bytes > 0);
        put_off += usize::from(report.rows_put_off > 0);
        if report.is_complete() {
            assert_eq!(mismatch(&rig.emulator, frame), None, "{context}");
        }
        if bytes == 0 {
            assert_eq!(sent, "", "{context}");
            continue;
        }
        assert!(frame.cursor().is_none_or(|cursor| cursor == rig.emulator.cursor()), "{context}");

        let shown = shown_rows(&rig.emulator, frame);
        let wanted = wanted_rows(&rig.emulator, frame);
        let blank = vec![(" ".to_owned(), Style::new()); frame.cols().into()];
        let wrong = (0..shown.len()).filter(|&row| shown[row] != wanted[row]).count();
        let wrong_text =
            (0..shown.len()).filter(|&row| text_of(&shown[row]) != text_of(&wanted[row])).count();
        assert!(
            wrong <= report.rows_behind + report.rows_put_off && wrong_text <= report.rows_behind,
            "{context}"
        );
        // A pane's scroll moves parts of rows, which this test cannot follow.
        if !sent.contains("\x1b[s") {
            let drawn: Vec<usize> = (0..shown.len())
                .filter(|&row| shown[row] != blank && !before.contains(&shown[row]))
                .collect();
            assert!(drawn.iter().all(|&row| shown[row] == wanted[row]), "a row is half drawn: {context}");
            assert!(sent.len() <= bytes || drawn.len() <= 1, "over the budget: {context}");
        }
    }
    // However small the budget, a frame that stays is finished a row at a time.
    for _ in 0..scene.frame.rows() {
        rig.send_within(&scene.frame, &Budget::new(1));
    }
    assert!(rig.report.is_complete(), "seed {seed}");
    assert_eq!(mismatch(&rig.emulator, &scene.frame), None, "seed {seed}");
    (cut, put_off)
}

#[test]
fn refreshes_cut_at_random_leave_whole_rows_and_end_in_the_frame() {
    let mut all_cut = 0;
    let mut all_put_off = 0;
    for seed in seeds(200) {
        let (cols, rows) = size(&mut Rng::with_seed(seed));
        let mut scene = Scene::new(seed, cols, rows, repertoire(&profile(seed)));
        let mut rig = Rig::new(Alacritty::new(cols, rows), profile(seed));
        rig.screen.set_tidy(seed % 5 == 4);
        let (cut, put_off) = cut_at_random(&mut rig, &mut scene, seed);
        all_cut += cut;
        all_put_off += put_off;
    }
    assert!(all_cut > 1000 && all_put_off > 20, "{all_cut} were cut, and {all_put_off} put rows off");
}

#[test]
fn with_stale_text_blanked_every_character_on_show_is_the_frames() {
    let mut cut = 0;
    for seed in seeds(60) {
        let mut rng = Rng::with_seed(seed);
        let (cols, rows) = size(&mut rng);
        let mut scene = Scene::new(seed, cols, rows, repertoire(&profile(seed)));
        let mut rig = Rig::new(Alacritty::new(cols, rows), profile(seed));
        for _ in 0..30 {
            for _ in 0..rng.usize(..4) {
                scene.advance();
            }
            rig.send_within(&scene.frame, &Budget::new(rng.usize(1..60)).blank_stale_text(true));
            cut += usize::from(!rig.report.is_complete());
            let shown = shown_rows(&rig.emulator, &scene.frame).concat();
            let wanted = wanted_rows(&rig.emulator, &scene.frame).concat();
            let is_right =
                |(shown, wanted): (&(String, _), &(String, _))| shown.0 == " " || shown.0 == wanted.0;
            assert!(shown.iter().zip(&wanted).all(is_right), "seed {seed}");
        }
        for _ in 0..rows {
            rig.send_within(&scene.frame, &Budget::new(1).blank_stale_text(true));
        }
        assert_eq!(mismatch(&rig.emulator, &scene.frame), None, "seed {seed}");
    }
    assert!(cut > 200, "{cut}");
}

#[test]
fn refreshes_cut_at_random_are_right_with_margins_too() {
    let folder = tempfile::tempdir().unwrap();
    let Some(program) = Libvterm::build(folder.path()) else { return };
    let mut capabilities = Capabilities::full();
    capabilities.underline_color = false;
    for seed in seeds(20) {
        let mut scene = Scene::new(seed, 40, 10, repertoire(&capabilities));
        cut_at_random(&mut Rig::new(Libvterm::new(&program, 40, 10), capabilities.clone()), &mut scene, seed);
    }
}

#[test]
fn urgent_rows_go_first_and_then_those_around_the_first_of_them() {
    let mut rig = rig(Capabilities::xterm(), &page(0, 40, 12));
    let next = page(100, 40, 12);
    let mut order = Vec::new();
    for _ in 0..6 {
        rig.send_within(&next, &Budget::new(1).urgent_rows(&[5, 11, 0]));
        let new: Vec<usize> =
            right_rows(&rig.emulator, &next).into_iter().filter(|row| !order.contains(row)).collect();
        order.extend(new);
    }
    assert_eq!(order, [5, 11, 0, 4, 6, 3]);
}

#[test]
fn a_budget_is_used_up_to_within_a_row() {
    let mut next = page(100, 40, 20);
    next.set_cursor(Some((0, 10)));
    for bytes in [100, 200, 400] {
        let mut rig = rig(Capabilities::xterm(), &page(0, 40, 20));
        let sent = rig.send_within(&next, &Budget::new(bytes)).len();
        assert!((bytes - 45..=bytes).contains(&sent), "{sent} of {bytes}");
        assert!(right_rows(&rig.emulator, &next).contains(&10));
    }
}

#[test]
fn a_frame_that_fits_is_sent_as_without_a_budget() {
    let plain = rig(Capabilities::xterm(), &page(0, 40, 20)).show(&page(3, 40, 20));
    let mut rig = rig(Capabilities::xterm(), &page(0, 40, 20));
    assert_eq!(rig.send_within(&page(3, 40, 20), &Budget::new(plain.len()).urgent_rows(&[19])), plain);
    assert!(rig.report.is_complete());
}

#[test]
fn scrolling_faster_than_the_budget_sends_no_row_twice() {
    let all_at_once = rig(Capabilities::xterm(), &page(0, 40, 30)).show(&page(20, 40, 30)).len();
    let mut rig = rig(Capabilities::xterm(), &page(0, 40, 30));
    let budget = Budget::new(50).urgent_rows(&[29]);
    let mut sent = 0;
    for top in [4, 8, 12, 16, 20] {
        sent += rig.send_within(&page(top, 40, 30), &budget).len();
        assert!(rig.report.rows_shifted > 0 && rig.report.rows_behind > 0);
    }
    while !rig.report.is_complete() {
        sent += rig.send_within(&page(20, 40, 30), &budget).len();
    }
    // Each of the 20 new rows may take a move of its own.
    assert!(sent <= all_at_once + 20 * 5, "{sent} against {all_at_once}");
}

fn restyled(frame: &Frame, style: Style) -> Frame {
    let mut restyled = frame.clone();
    for row in 0..frame.rows() {
        for col in 0..frame.cols() {
            restyled.put(col, row, &frame.grapheme(col, row), style);
        }
    }
    restyled
}

#[test]
fn recoloring_waits_except_in_the_rows_that_are_named() {
    let mut rig = rig(Capabilities::xterm(), &page(0, 40, 10));
    let green = restyled(&page(0, 40, 10), Style::new().fg(Color::Indexed(2)));
    rig.send_within(&green, &Budget::new(usize::MAX).text_first(true).urgent_rows(&[2]).keep_colors(&[7]));
    assert_eq!(right_rows(&rig.emulator, &green), [2, 7]);
    assert_eq!((rig.report.rows_put_off, rig.report.rows_behind), (8, 0));
    rig.show(&green);
}

#[test]
fn rows_that_are_recolored_as_they_scroll_are_still_scrolled() {
    let mut rig = rig(Capabilities::xterm(), &page(0, 40, 10));
    let green = restyled(&page(1, 40, 10), Style::new().fg(Color::Indexed(2)));
    let sent = rig.send_within(&green, &Budget::new(usize::MAX).text_first(true));
    assert_eq!((rig.report.rows_shifted, rig.report.rows_put_off), (9, 9));
    assert!(sent.len() < 50, "{sent:?}");
    rig.show(&green);
}

#[test]
fn hiding_text_is_not_put_off() {
    let mut rig = rig(Capabilities::xterm(), &page(0, 40, 3));
    let hidden = restyled(&page(0, 40, 3), Style::new().with(Attributes::HIDDEN));
    rig.send_within(&hidden, &Budget::new(usize::MAX).text_first(true));
    assert!(rig.report.is_complete());
}
