//! Growing the two regions of a pair line by line, while their similarity follows.

use super::pair::{Pair, current_rows};
use super::pair_input::{current, switch_side};
use super::realign::realign_now;
use crate::clones::pair::{Alignment, End, Growth};
use crate::editor::Editor;
use crate::editor::key::{Input, KeyCode};
use crate::editor::view::Scroll;

pub struct Growing {
    pub growth: Growth,
    pub end: End,
    pub both_sides: bool,
    /// The similarity when growing began.
    pub first_similarity: f64,
}

/// Starts from the regions of the pair; if it has none, from the selection or the cursor's line and what is beside it.
pub(in crate::editor) fn grow_regions(editor: &mut Editor) {
    current(editor);
    realign_now(editor);
    let Some(pair) = &editor.browser.pair else { return };
    let regions = pair.regions.clone().unwrap_or_else(|| {
        let lines = editor.view().selections.primary().lines(editor.text());
        let rows = current_rows(editor, pair).start.min(pair.alignment.row_of(pair.side, lines.start))
            ..pair.alignment.row_of(pair.side, lines.end - 1) + 1;
        [0, 1].map(|side| pair.alignment.lines_in(side, &rows))
    });
    let growth = Growth::new(&pair.alignment, regions);
    let Some(pair) = &mut editor.browser.pair else { return };
    pair.growing =
        Some(Growing { first_similarity: growth.similarity(), growth, end: End::Tail, both_sides: false });
    follow(pair);
    editor.view_mut().scroll = Scroll::Free;
}

/// Realigns on the grown regions, and shows the end that is moving.
fn follow(pair: &mut Pair) {
    let Some(growing) = &pair.growing else { return };
    let (regions, end) = (growing.growth.regions.clone(), growing.end);
    let line =
        if end == End::Head { regions[pair.side].start } else { regions[pair.side].end.saturating_sub(1) };
    if pair.regions.replace(regions.clone()) != Some(regions) {
        pair.adopt(Alignment::new(pair.alignment.texts.clone(), pair.regions.as_ref(), pair.purpose));
    }
    let row = pair.alignment.row_of(pair.side, line);
    pair.reveal(&(row..row + 1), 4);
}

/// Returns whether the input was taken. A key that means nothing here ends the growing, and does nothing else.
pub fn handle(editor: &mut Editor, input: &Input) -> bool {
    let Some(pair) = &mut editor.browser.pair else { return false };
    let (Some(growing), Input::Key(key)) = (&mut pair.growing, input) else { return false };
    let sides = (0..2).filter(|&side| growing.both_sides || side == pair.side).collect::<Vec<_>>();
    match key.code {
        KeyCode::Up | KeyCode::Down => {
            let is_outwards = (key.code == KeyCode::Up) == (growing.end == End::Head);
            let step = if is_outwards { Growth::grow } else { Growth::shrink };
            sides.into_iter().for_each(|side| step(&mut growing.growth, side, growing.end));
        }
        KeyCode::Home | KeyCode::Char('h') => growing.end = End::Head,
        KeyCode::End | KeyCode::Char('t') => growing.end = End::Tail,
        KeyCode::Char('b') => growing.both_sides ^= true,
        KeyCode::Tab => switch_side(editor),
        KeyCode::Left | KeyCode::Right if pair.side == usize::from(key.code == KeyCode::Left) => {
            switch_side(editor)
        }
        KeyCode::Left | KeyCode::Right => {}
        _ => pair.growing = None,
    }
    editor.browser.pair.iter_mut().for_each(follow);
    editor.view_mut().scroll = Scroll::Free;
    true
}
