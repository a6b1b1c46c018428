//! Clusters of several code points: every letter shows, and none moves another row.

use fastrand::Rng;
use undula::screen::{Capabilities, ClusterWidths, Color, Frame, Screen, Style};

use crate::emulators::{Alacritty, Emulator, Rig};
use crate::programs::Tmux;
use crate::random_frames::{profile, seeds};

const WORDS: &[&str] = &[
    "हिन्दी",
    "स्त्री",
    "বাংলা",
    "ভাষা",
    "தமிழ்",
    "கொள்",
    "ಕನ್ನಡ",
    "ಕೀ",
    "മലയാളം",
    "සිංහල",
    "ខ្មែរ",
    "မြန်မာ",
    "น้ำ",
    "བོད་སྐད",
    "ｶﾞｷﾞ",
    "e\u{301}te\u{301}",
    "日本",
    "plain",
    "\u{1112}\u{1161}\u{11ab}",
];
const ALL_WIDTHS: [ClusterWidths; 3] = [ClusterWidths::Unknown, ClusterWidths::Summed, ClusterWidths::Whole];

fn without_spaces(text: &str) -> String {
    text.replace(' ', "")
}

fn frame_row(frame: &Frame, row: u16) -> String {
    (0..frame.cols()).map(|col| frame.grapheme(col, row).to_string()).collect()
}

/// Rewrites parts of rows with words, up to and over the right edge, and checks that every code point shows.
fn write_words_at_random(rig: &mut Rig<impl Emulator>, frame: &mut Frame, words: &[&str], seed: u64) {
    let mut rng = Rng::with_seed(seed);
    for _ in 0..20 {
        for _ in 0..3 {
            let text: Vec<&str> = (0..rng.usize(1..6)).map(|_| words[rng.usize(..words.len())]).collect();
            let style = Style::new().fg(Color::Indexed(rng.u8(..3)));
            frame.print(rng.u16(..frame.cols()), rng.u16(..frame.rows()), &text.join(" "), style);
        }
        frame.set_cursor(Some((rng.u16(..frame.cols()), rng.u16(..frame.rows()))));
        let sent = rig.send(frame);
        for row in 0..frame.rows() {
            let shown = without_spaces(&rig.emulator.row_text(row, frame.cols()));
            assert_eq!(
                shown,
                without_spaces(&frame_row(frame, row)),
                "seed {seed}, row {row}, after {sent:?}"
            );
        }
        assert_eq!(Some(rig.emulator.cursor()), frame.cursor());
    }
}

#[test]
fn hindi_and_bengali_lose_no_letter_in_tmux() {
    let Some(tmux) = Tmux::start(30, 4) else { return };
    let mut rig = Rig::new(tmux, Capabilities::xterm());
    for seed in seeds(3) {
        write_words_at_random(&mut rig, &mut Frame::new(30, 4), WORDS, seed);
    }
}

#[test]
fn no_letter_is_lost_in_alacritty_and_with_summed_widths_no_part_of_an_emoji() {
    let with_emoji = [WORDS, &["👍🏽", "👩\u{200d}🔬", "🇫🇷"]].concat();
    for seed in seeds(150) {
        let is_summed = seed % 2 == 0;
        let mut frame = Frame::new(30, 4);
        frame.set_cluster_widths(if is_summed { ClusterWidths::Summed } else { ClusterWidths::Unknown });
        let mut rig = Rig::new(Alacritty::new(30, 4), profile(seed));
        rig.screen.set_tidy(seed % 5 == 4);
        write_words_at_random(&mut rig, &mut frame, if is_summed { &with_emoji } else { WORDS }, seed);
    }
}

#[test]
fn each_way_of_measuring_gives_its_own_widths() {
    let cases = [
        ("e\u{301}", [1, 1, 1]),
        ("বা", [2, 2, 2]),
        ("स्त्री", [4, 4, 2]),
        ("👍🏽", [2, 4, 2]),
        ("👩\u{200d}🔬", [2, 4, 2]),
        ("⚠\u{fe0f}", [2, 2, 2]),
    ];
    for (cluster, expected) in cases {
        for (widths, expected) in ALL_WIDTHS.into_iter().zip(expected) {
            let mut frame = Frame::new(9, 1);
            frame.set_cluster_widths(widths);
            assert_eq!(frame.print(0, 0, cluster, Style::new()), expected, "{cluster} by {widths:?}");
            assert_eq!((widths.width(cluster), frame.grapheme_width(cluster)), (expected, expected));
        }
    }
}

#[test]
fn overwriting_any_part_of_a_cluster_blanks_the_rest() {
    for col in 0..4 {
        let mut frame = Frame::new(5, 1);
        frame.print(0, 0, "स्त्री!", Style::new());
        frame.put(col, 0, "x", Style::new());
        assert_eq!(frame_row(&frame, 0), format!("{:4}!", " ".repeat(col.into()) + "x"));
    }
}

/// Alacritty with autowrap stuck on stands in for the terminals that wrap the rest of a cluster regardless.
#[test]
fn a_cluster_at_the_right_edge_does_not_wrap_even_where_autowrap_cannot_be_turned_off() {
    for capabilities in [Capabilities::xterm(), Capabilities::safe()] {
        for widths in ALL_WIDTHS {
            for cluster in ["👍🏽", "👩\u{200d}🔬", "👨\u{200d}👩\u{200d}👧", "स्त्री"]
            {
                for col in 12..20 {
                    let mut frame = Frame::new(20, 2);
                    frame.set_cluster_widths(widths);
                    frame.print(0, 0, "first", Style::new());
                    frame.put(col, 1, cluster, Style::new());
                    let mut screen = Screen::new(Vec::new(), capabilities.clone());
                    screen.refresh(&frame).unwrap();
                    let sent = String::from_utf8_lossy(screen.writer()).replace("\x1b[?7l", "");
                    let mut emulator = Alacritty::new(20, 2);
                    emulator.feed(sent.as_bytes());
                    assert_eq!(emulator.row_text(0, 20), "first", "after {sent:?}");
                }
            }
        }
    }
}

#[test]
fn an_accent_in_the_last_column_is_printed_further_left_and_pushed_there() {
    let mut frame = Frame::new(10, 2);
    frame.print(0, 0, "012345678e\u{301}", Style::new());
    let sent = Rig::new(Alacritty::new(10, 2), Capabilities::xterm()).show(&frame);
    assert!(sent.contains("\x1b[;9He\u{301}\x08\x1b[@"), "{sent:?}");
}
