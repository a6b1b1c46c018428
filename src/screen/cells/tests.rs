//! Checks the repair against Dijkstra's algorithm over every state a one-row terminal can reach.
//!
//! The oracle shares nothing with the search: it has its own cells, and prices commands by spelling them out.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use fastrand::Rng;

use super::repair::Repairer;
use crate::screen::model::interner::Interner;
use crate::screen::model::row::GridRow;
use crate::screen::output::context::FrameContext;
use crate::screen::output::motion::{Band, KnownCursor};
use crate::screen::output::plan::Plan;
use crate::screen::output::state::TerminalState;
use crate::screen::{Attributes, Capabilities, Color, Frame, Style};

/// The pens: default, red, reverse, and a blue background.
const STYLES: [Style; 4] = [
    Style::new(),
    Style::new().fg(Color::Indexed(1)),
    Style::new().with(Attributes::REVERSE),
    Style::new().bg(Color::Indexed(4)),
];
/// The shortest SGR parameters from each pen to each other.
const CHANGES: [[&str; 4]; 4] =
    [["", "31", "7", "44"], ["", "", ";7", ";44"], ["", ";31", "", ";44"], ["", ";31", ";7", ""]];
/// The screen is wider than the text, so the rules of the last column play no part.
const COLS: usize = 16;
const LONGEST: usize = 10;

/// A character and a pen.
type Inked = (u8, u8);
type Line = [Inked; COLS];
const BLANK: Inked = (b' ', 0);
const SPOILT: Inked = (b'?', 0);

fn inked(letter: u8, pen: u8) -> Inked {
    if (letter, pen) == (b' ', 1) { BLANK } else { (letter, pen) }
}

fn csi(count: usize) -> u32 {
    (if count == 1 { "\x1b[X".to_owned() } else { format!("\x1b[{count}X") }).len() as u32
}

/// The fewest bytes that turn `old` into `new`, from the first column, with a cursor that never goes left.
/// Inserts and deletes may leave the old cells at any of `offsets`.
fn fewest_bytes(old: Line, new: Line, pen: u8, repeat: bool, offsets: &[i32]) -> u32 {
    let mut queue = BinaryHeap::from([Reverse((0, 0, pen, 0, old))]);
    let mut seen = HashSet::new();
    let reach = (0..COLS).rfind(|&col| old[col] != BLANK || new[col] != BLANK).map_or(0, |last| last + 1);
    while let Some(Reverse((price, col, pen, offset, line))) = queue.pop() {
        if line == new {
            return price;
        }
        if !seen.insert((col, pen, offset, line)) {
            continue;
        }
        let mut offer = |bytes: u32, col: usize, pen: u8, offset: i32, line: Line| {
            // What the cursor has passed cannot be mended any more.
            if col < COLS && line[..col] == new[..col] {
                queue.push(Reverse((price + bytes, col, pen, offset, line)));
            }
        };
        let filled = |from: usize, to: usize, with: Inked| {
            let mut line = line;
            line[from..to].fill(with);
            line
        };
        for (other, parameters) in (0..).zip(CHANGES[usize::from(pen)]) {
            offer(3 + parameters.len() as u32, col, other, offset, line);
        }
        let (printed, erased) = (inked(new[col].0, pen), if pen == 2 { SPOILT } else { inked(b' ', pen) });
        offer(1, col + 1, pen, offset, filled(col, col + 1, printed));
        offer(3, col, pen, offset, filled(col, COLS, erased));
        if erased == BLANK {
            offer(4, col, pen, offset, filled(0, col + 1, erased));
        }
        for count in 1..COLS - col {
            offer(csi(count), col + count, pen, offset, line);
            if col + count <= reach {
                offer(csi(count), col, pen, offset, filled(col, col + count, erased));
            }
            if repeat {
                offer(1 + csi(count), col + count + 1, pen, offset, filled(col, col + count + 1, printed));
            }
            let mut moved = line;
            if offsets.contains(&(offset + count as i32)) {
                moved[col..].rotate_right(count);
                moved[col..col + count].fill(if erased == BLANK { BLANK } else { SPOILT });
                offer(csi(count), col, pen, offset + count as i32, moved);
            }
            if offsets.contains(&(offset - count as i32)) && erased == BLANK {
                moved = filled(col, col + count, BLANK);
                moved[col..].rotate_left(count);
                offer(csi(count), col, pen, offset - count as i32, moved);
            }
        }
        // To erase to the left, the cursor may first pass over cells that are still wrong.
        if col == 0 && erased == BLANK {
            (1..reach).for_each(|to| offer(csi(to) + 4, to, pen, offset, filled(0, to + 1, BLANK)));
        }
    }
    unreachable!("printing every cell is a path")
}

fn planned_bytes(old: Line, new: Line, pen: u8, repeat: bool, offsets: &[i32]) -> u32 {
    let mut interner = Interner::new(Capabilities { repeat, ..Capabilities::xterm() });
    let mut load = |line: &[Inked]| {
        let (mut frame, mut row) = (Frame::new(COLS as u16, 1), GridRow::default());
        for (col, &(letter, pen)) in (0..).zip(line) {
            frame.put(col, 0, &char::from(letter).to_string(), STYLES[usize::from(pen)]);
        }
        row.load(&frame.lines()[0], &mut interner);
        row
    };
    let (old, wanted, pen) = (load(&old), [load(&new)], load(&[(b'x', pen)]).at(0).pen());
    let context = FrameContext { interner: &interner, wanted: &wanted, cols: COLS, tidy: false };
    let (mut plan, mut repairer) = (Plan::default(), Repairer::default());
    let region = Band { top: 0, end: 1 };
    plan.begin(TerminalState {
        cursor: KnownCursor::at(0, 0),
        pen,
        region,
        autowrap: Some(false),
        ..TerminalState::default()
    });
    repairer.resize(COLS);
    repairer.repair_with(&context, &mut plan, &old, 0, offsets, None);
    plan.price
}

fn runs(rng: &mut Rng, length: usize, pens: u8) -> Vec<Inked> {
    let mut cells = Vec::new();
    while cells.len() < length {
        let pen = if rng.bool() { 0 } else { rng.u8(..pens) };
        let (repeated, mut letter) = (rng.u8(..3) == 0, b"  a"[rng.usize(..3)]);
        for _ in 0..rng.usize(1..8) {
            letter = if repeated { letter } else { b"abcd "[rng.usize(..5)] };
            cells.push(inked(letter, pen));
        }
    }
    cells.truncate(length);
    cells
}

/// The planned and the fewest bytes for a random row and a random edit of it.
fn compare(seed: u64, pens: u8, shifts: bool, repeat: bool) -> (u32, u32) {
    let mut rng = Rng::with_seed(seed);
    let length = rng.usize(..=LONGEST);
    let old = runs(&mut rng, length, pens);
    let (start, inserted) =
        (rng.usize(..=length), if shifts { rng.usize(..4) } else { rng.usize(..=LONGEST) });
    let end = rng.usize(start..=length.min(start + if shifts { 3 } else { LONGEST }));
    let new = [&old[..start], &runs(&mut rng, inserted, pens), &old[end..]].concat();
    let offsets = if shifts { vec![inserted as i32 - (end - start) as i32, 0] } else { Vec::new() };
    let line = |cells: &[Inked]| {
        std::array::from_fn(|col| *cells.get(col).filter(|_| col < LONGEST).unwrap_or(&BLANK))
    };
    let (old, new, pen) = (line(&old), line(&new), rng.u8(..pens));
    let bytes =
        (planned_bytes(old, new, pen, repeat, &offsets), fewest_bytes(old, new, pen, repeat, &offsets));
    assert!(bytes.0 >= bytes.1, "seed {seed}: the oracle lacks a command");
    bytes
}

#[test]
fn colored_text_is_overwritten_and_erased_in_the_fewest_bytes() {
    for seed in 0..2000 {
        let (planned, fewest) = compare(seed, 2, false, false);
        assert_eq!(planned, fewest, "seed {seed}");
    }
}

#[test]
fn with_shifts_repeats_and_backgrounds_the_repair_is_nearly_always_the_cheapest() {
    let excess: Vec<_> = (0..1000)
        .map(|seed| compare(seed, 4, seed % 2 == 1, seed % 4 > 1))
        .map(|(planned, fewest)| planned - fewest)
        .collect();
    let missed = excess.iter().filter(|&&bytes| bytes > 0).count();

    let worst = excess.iter().max().unwrap();
    assert!(missed <= 7 && *worst <= 4, "{missed} missed, by up to {worst} bytes");
}
