//! Random keys, clicks and sizes on every screen. The ways through the browser are tested in `tests/browser.rs`.

use terminput::KeyModifiers;

use super::*;
use crate::clones::Search;
use crate::editor::Duplicates;
use crate::editor::ui::key::{MouseButton, MouseEvent, MouseEventKind, ScrollDirection};
use crate::editor::workspace::Document;
use crate::text::{Format, Progress, RopeExt};

fn is_in_a_pair(bench: &Bench) -> bool {
    bench.target().is_some() && !bench.editor.stack.shows_panes()
}

/// `new`, which is marked text, beside `old`.
pub fn compare(setup: &str, old: &str, new: &str, cols: u16, rows: u16) -> Bench {
    let mut bench = Bench::new(setup, new, cols, rows);
    let own = bench.view().document;
    let copy = bench.editor.shared.workspace.add_document(Document::new(None, old.into(), Format::default()));
    bench.editor.shared.context().ask(Intent::Compare { copy, own });
    bench.start();
    bench
}

const KEYS: &str = "<Enter> <Enter> <Enter> <Esc> <Up> <Down> <Down> <Left> <Right> <Shift+Down> <Shift+Right> <PageUp> \
    <PageDown> <Home> <End> <Ctrl+End> <Ctrl+Home> <Ctrl+Down> <Tab> <Shift+Tab> <Backspace> <Space> <F2> <F4> <F5> \
    <Shift+F5> <F6> <F7> <F7> <Shift+F7> <F8> <F9> <Alt+=> <Alt+M> <Alt+Q> <Alt+V> <Alt+X> <Alt+.> <Ctrl+K> <Ctrl+A> \
    <Ctrl+V> <Ctrl+Z> <Ctrl+D> <Ctrl+W> <Alt+W> n b h s t u z + - é \" /*";

#[test]
fn nothing_panics_and_both_sides_always_show_their_documents() {
    let function = |name: &str| {
        let body: String = (0..14)
            .map(|n| {
                format!("\t{}\n", ["if (@ > 1) go(@);", "@ += a[2];", "b->c = 0;", "", "x();"][n * n % 5])
            })
            .collect();
        format!("int {name}_of(int @)\n{{\n{body}\tf(\"日本\");\n\n\n\n\n\n\n\n\n\n\n\n\treturn -@;\n}}\n")
            .replace('@', name)
    };
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.c"), function("one") + &function("two").replace("go", "!go"))
        .unwrap();
    std::fs::write(folder.path().join("b.c"), function("six").replace('\n', "\r\n").trim_end()).unwrap();
    let search = Search { paths: vec![folder.path().into()], ..Search::default() };
    let report = search.run(&Progress::default()).unwrap();
    let (keys, mut random, mut pairs_seen) =
        (KEYS.split_whitespace().collect::<Vec<_>>(), fastrand::Rng::with_seed(9), 0);
    for _ in 0..120 {
        let mut bench = Bench::new("syntax=false", "", 110, 20);
        bench.editor.show_duplicates(Duplicates { search: search.clone(), report: report.clone() });
        bench.start();
        for _ in 0..120 {
            if !is_in_a_pair(&bench) && random.bool() {
                bench.press("<Esc><Alt+Q><Enter>");
            }
            let left = MouseButton::Left;
            let kinds = [
                MouseEventKind::Down(left),
                MouseEventKind::Drag(left),
                MouseEventKind::Scroll(ScrollDirection::Down),
            ];
            match random.usize(..40) {
                kind @ 0..3 => {
                    let (column, row) = (random.u16(..120), random.u16(..22));
                    bench.give(Input::Mouse(MouseEvent {
                        kind: kinds[kind],
                        column,
                        row,
                        modifiers: KeyModifiers::NONE,
                    }));
                }
                3 => bench.editor.resize([1, 7, 60, 110][random.usize(..4)], random.u16(1..22)),
                _ => _ = bench.press(keys[random.usize(..keys.len())]),
            }
            bench.settle();
            if is_in_a_pair(&bench) {
                // The rows on show are whole lines of the document, or parts of them, in order.
                let rows = &bench.view().rows;
                assert!(rows.is_sorted_by_key(|row| row.range.start));
                for row in rows {
                    let line = bench.text().line_range(row.line);
                    assert!(line.start <= row.range.start && row.range.end <= line.end);
                }
                pairs_seen += 1;
            }
        }
    }
    assert!(pairs_seen > 2000, "only {pairs_seen} steps had a pair");
}

#[test]
fn a_large_pair_follows_each_key_and_is_aligned_whole_in_the_next_pause() {
    let code: String = (1..3000).map(|n| format!("part{} += weigh({n});\n", n / 2)).collect();
    let mut bench = compare("syntax=false a.c", &code, &code, 110, 20);
    assert!(bench.press("<Down>x<Enter>").shows("1 difference"));
    assert!(bench.rows()[3].ends_with("2 + x") && bench.rows()[4].ends_with("3 = part1 += weigh(2);"));
    // Only an alignment of the whole learns that two changes are one renaming.
    assert!(bench.press("<Backspace><Down><Home>x").shows("3 ! xpart1") && bench.shows("99.9% alike"));
    bench.pause();
    assert!(bench.shows("part1→xpart1") && bench.shows("3 ~ xpart1"), "{:#?}", bench.rows());
}
