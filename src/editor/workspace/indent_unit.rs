//! One level of indentation, and how to tell it from a text.

use ropey::Rope;

use crate::text::RopeExt;

/// Enough of a file to show its habit.
const SAMPLE_BYTES: usize = 32 << 10;
const WIDEST_STEP: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndentUnit {
    Tab,
    Spaces(usize),
}

impl IndentUnit {
    /// The part of `text` to give to `detect`. It shares the text's memory, and keeps no more of it alive.
    pub fn sample_of(text: &Rope) -> Rope {
        text.byte_slice(..text.floor_char(SAMPLE_BYTES)).into()
    }

    /// The commonest step by which a line is indented further than the one before.
    pub fn detect(sample: &Rope) -> Option<Self> {
        let mut steps_of_width = [0; WIDEST_STEP + 1];
        let mut tab_steps = 0;
        let mut previous_depth = 0;
        let mut is_unfinished = false;
        let sample = sample.piece(0..sample.len_bytes());
        let has_braces = sample.lines().any(|line| line.ends_with('{'));
        for line in sample.lines() {
            let content = line.trim_start_matches([' ', '\t']);
            // The stars of a block comment are indented by one space in any style.
            if content.is_empty() || content.starts_with('*') {
                continue;
            }
            let depth = line.len() - content.len();
            if is_unfinished || content.starts_with(['.', '+', '&', '|', '?']) {
                // The rest of a statement is lined up with a bracket or indented twice, which says nothing of the step.
            } else if line.starts_with('\t') {
                tab_steps += usize::from(depth > previous_depth);
            } else if let Some(count) = steps_of_width.get_mut(depth.saturating_sub(previous_depth)) {
                *count += 1;
            }
            previous_depth = depth;
            is_unfinished = content.ends_with([',', '=']) || content.ends_with('(') && has_braces;
        }
        // A step of one is alignment. Going from wide to narrow gives a tie to the narrower.
        let width = (2..=WIDEST_STEP).rev().max_by_key(|&width| steps_of_width[width])?;
        match steps_of_width[width] {
            0 if tab_steps == 0 => None,
            space_steps if tab_steps >= space_steps => Some(Self::Tab),
            _ => Some(Self::Spaces(width)),
        }
    }
}
