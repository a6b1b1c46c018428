//! Random keys, pastes, clicks and resizes, played through the screen manager into the vt100 emulator.

use fastrand::Rng;
use terminput::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind, ScrollDirection};

use super::*;
use crate::screen::{Attributes, Capabilities, Screen};
use crate::text::RopeExt;

/// These would write or read files, or end the run.
const OUTSIDE: [&str; 11] = [
    "find-in-project",
    "replace-in-project",
    "filter",
    "save-all",
    "save",
    "save-as",
    "quit",
    "open",
    "close",
    "palette",
    "duplicates",
];
const PASTES: [&str; 8] = [
    "fn f(a: u8) {\n\tg(\"x\");\n}\n",
    "\r\n",
    "語語 e\u{301}",
    "\x1b[2J\0\u{202e}",
    "\u{301}",
    "one line that is long enough to wrap or to scroll sideways on a small screen ",
    "/* \n\n\n */",
    "\u{10ffff}😀",
];

fn random_input(random: &mut Rng, keys: &[Key], frame: &Frame) -> Input {
    let typed = |c| Input::Key(Key::plain(KeyCode::Char(c)));
    match random.u8(..20) {
        0..4 => typed(random.choice("ayn {}()\"/*.$é語1".chars().collect::<Vec<_>>()).unwrap()),
        4..6 => Input::Paste(random.choice(PASTES).unwrap().into()),
        6 => Input::Key(Key::plain(random.choice([KeyCode::Esc, KeyCode::Enter]).unwrap())),
        7 => {
            use MouseEventKind::{Down, Drag, Scroll};
            let wheel =
                random.choice([ScrollDirection::Up, ScrollDirection::Down, ScrollDirection::Right]).unwrap();
            let kind =
                random.choice([Down(MouseButton::Left), Drag(MouseButton::Left), Scroll(wheel)]).unwrap();
            let modifiers = random
                .choice([KeyModifiers::NONE, KeyModifiers::NONE, KeyModifiers::SHIFT, KeyModifiers::ALT])
                .unwrap();
            Input::Mouse(MouseEvent {
                kind,
                column: random.u16(..frame.cols() + 2),
                row: random.u16(..frame.rows() + 2),
                modifiers,
            })
        }
        8..12 => {
            let code = random
                .choice([KeyCode::Up, KeyCode::Down, KeyCode::Left, KeyCode::Right, KeyCode::End])
                .unwrap();
            Input::Key(Key { shift: random.bool(), ..Key::plain(code) })
        }
        _ => Input::Key(keys[random.usize(..keys.len())]),
    }
}

fn emulator(cols: u16, rows: u16) -> vt100::Parser {
    vt100::Parser::new(rows.try_into().unwrap(), cols.try_into().unwrap(), 0)
}

fn assert_shows(terminal: &vt100::Screen, frame: &Frame, seed: u64) {
    for (row, col) in (0..frame.rows()).flat_map(|row| (0..frame.cols()).map(move |col| (row, col))) {
        let (cell, wanted) = (terminal.cell(row, col).unwrap(), frame.grapheme(col, row));
        let shown = if cell.has_contents() { cell.contents() } else { " " };
        let is_reversed = frame.style(col, row).attributes.contains(Attributes::REVERSE);
        // The emulator keeps only the first few accents of a pile.
        let is_cut_pile = shown.len() > 16 && wanted.starts_with(shown);
        // It also gives each wide part of a cluster a cell of its own.
        let covered = (col + 1..frame.cols()).take_while(|&next| frame.grapheme(next, row).is_empty());
        let parts = covered.map(|next| terminal.cell(row, next).unwrap().contents());
        let is_same = is_cut_pile || shown.to_owned() + &parts.collect::<String>() == *wanted;
        let agrees = wanted.is_empty() || is_same && cell.inverse() == is_reversed;
        assert!(agrees, "seed {seed}: {shown:?} for {:?} at column {col}, row {row}", &*wanted);
    }
    assert!(frame.cursor().is_none_or(|(col, row)| (row, col) == terminal.cursor_position()), "seed {seed}");
}

fn play(seed: u64, steps: usize) {
    let mut random = Rng::with_seed(seed);
    let all_commands = || table::GROUPS.iter().flat_map(|group| group.entries);
    let commands = all_commands().filter(|command| !OUTSIDE.contains(&command.name));
    let keys: Vec<Key> = commands
        .flat_map(|command| command.keys.split_whitespace())
        .map(|key| key.parse().unwrap())
        .collect();
    let original: String = (0..random.usize(..40)).map(|_| random.choice(PASTES).unwrap()).collect();
    let setup = format!(
        "{} window={}",
        ["a.c", "a.txt", "a.txt"][seed as usize % 3],
        random.choice(["optimal", "steady", "center"]).unwrap()
    );
    let mut bench = Bench::new(&setup, &original, 40, 12);
    // A key that one view has a use for may mean "Save as" outside it.
    for command in all_commands().filter(|command| OUTSIDE.contains(&command.name)) {
        for key in command.keys.split_whitespace() {
            bench.editor.shared.ui.keymap.bind(key, "none").unwrap();
        }
    }
    // As the emulator does.
    bench.frame.set_cluster_widths(crate::screen::ClusterWidths::Summed);
    let first = bench.view().document;
    let (mut terminal, mut screen) = (emulator(40, 12), Screen::new(Vec::new(), Capabilities::xterm()));
    for _ in 0..steps {
        if random.u8(..100) == 0 {
            let (cols, rows) = if random.bool() {
                (random.u16(1..6), random.u16(1..4))
            } else {
                (random.u16(2..70), random.u16(1..20))
            };
            bench.editor.resize(cols, rows);
            terminal = emulator(cols, rows);
            screen.invalidate();
        }
        bench.give(random_input(&mut random, &keys, &bench.frame));
        assert!(!bench.shows("Save as:"), "seed {seed}: the next keys would name a file");
        screen.refresh(&bench.frame).unwrap();
        terminal.process(&std::mem::take(screen.writer_mut()));
        assert_shows(terminal.screen(), &bench.frame, seed);
        let workspace = bench.workspace();
        for view in workspace.document_ids().into_iter().flat_map(|id| workspace.views_of(id)) {
            let view = &workspace[view];
            let text = workspace[view.document].text();
            assert!(
                view.selections
                    .all()
                    .iter()
                    .all(|s| text.floor_char(s.head) == s.head && text.floor_char(s.anchor) == s.anchor)
            );
        }
        if workspace.documents().any(|(_, document)| document.text().len_bytes() > 20_000) {
            break;
        }
    }
    let workspace = &mut bench.editor.shared.workspace;
    if workspace.has_document(first) {
        let view = workspace.add_view(workspace::View::new(first));
        while workspace.travel(workspace.target(view), crate::text::Travel::Undo) {}
        assert_eq!(*workspace[first].text(), original, "seed {seed}");
    }
}

#[test]
fn a_hundred_thousand_random_inputs_leave_the_screen_right_and_can_be_undone() {
    (0..crate::text::tests::rounds(210)).for_each(|seed| play(seed, 500));
}
