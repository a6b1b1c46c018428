//! The editor as a pager.

use std::io::Cursor;

use super::*;
use crate::screen::Attributes;

fn pager(text: &str) -> Bench {
    let mut bench = Bench::empty("line-numbers=false wrap=true", None, 40, 11);
    bench.editor.shared.workspace.is_read_only = true;
    bench.editor.open_pipe(Cursor::new(text.to_owned()), None);
    bench.start();
    bench
}

#[test]
fn the_keys_of_less_page_and_search_from_what_is_on_show() {
    let mut bench = pager(&(1..=100).map(|number| format!("line {number}\n")).collect::<String>());
    let tops = [" ", " ", "b", "j", "<Down>", "u", "g"].map(|key| bench.press(key).top_line());
    assert_eq!(tops, [11, 21, 11, 12, 13, 8, 1]);
    let found = ["  /5$<Enter>", "n", "<Shift+N>", "<Shift+G>"].map(|keys| {
        let cursor = bench.press(keys).view().cursor();
        bench.text().byte_to_line(cursor) + 1
    });
    assert_eq!(found, [25, 35, 25, 101]);
    assert!(bench.press("q").editor.has_quit());
}

#[test]
fn a_line_as_wide_as_the_terminal_takes_one_row() {
    let line = "word ".repeat(7) + "final";
    assert_eq!(pager(&format!("{line}\nnext")).rows()[..2], [&line, "next"]);
}

const MANUAL: &str = "N\x08Né\x08é _\x08a_\x08b\x08b \x1b]8;;file:///a b\x1b\\link\x1b]8;;\x07\n";

#[test]
fn overstruck_letters_and_links_show_as_their_text() {
    let mut bench = pager(MANUAL);
    assert_eq!(bench.text().to_string(), "Né ab link\n");
    let (bold, underline) = (Attributes::BOLD, Attributes::UNDERLINE);
    let looks = [0, 1, 2, 3, 4].map(|col| bench.frame.style(col, 0).attributes);
    assert_eq!(looks, [bold, bold, Attributes::NONE, underline, bold.union(underline)]);
    assert_eq!(bench.press("/é ab l<Enter>").marked(), "N^é ab l|ink\n");
}

#[test]
fn piped_text_is_the_same_wherever_it_is_cut_into_pieces() {
    for (cut, _) in MANUAL.char_indices().skip(2) {
        let mut reader = CodeReader::default();
        let (start, end) = MANUAL.split_at(cut);
        let text =
            reader.read(start.into(), false).0.to_string() + &reader.read(end.into(), true).0.to_string();
        assert_eq!(text, "Né ab link\n", "{start:?}");
    }
}

#[test]
fn only_text_and_styles_are_printed() {
    let mut reader = CodeReader::default();
    let printed = reader.for_printing("\x1b[8;31ma\x08a\x1b]8;;b\x07\tc");
    assert_eq!(printed, Some(("\x1b[0;1;31ma\x1b[0;31m\tc\x1b[0m".into(), 9)));
    assert_eq!(reader.for_printing("\x1b]0;title\x07"), None);
}
