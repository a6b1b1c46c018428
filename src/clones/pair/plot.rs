//! The dot plot of Baker and Giancarlo's Figure 1: each match between two texts is a diagonal stroke.
//!
//! The left text runs down and the right text across. Both axes are in lines.

use std::cmp::Reverse;
use std::sync::Arc;

use super::text::{Regions, Text};
use crate::clones::search::{Match, matches_between};
use crate::text::stop_point;

/// How many places a stretch is matched with, which bounds the work on repetitive text.
const BREADTH: usize = 32;
/// The dots in the upper half of a Braille character.
const UPPER_DOTS: u8 = 0x1B;
/// No grid has more dots along a stroke between two tokens.
const MOST_STEPS: f64 = 4096.0;

pub struct Plot {
    texts: [Arc<Text>; 2],
    /// The longest first.
    matches: Vec<Match>,
}

/// A grid of cells, each of two dots by four.
pub struct Dots {
    cols: usize,
    cells: Vec<DotCell>,
}

#[derive(Clone, Copy, Default)]
struct DotCell {
    /// As in a Braille character.
    dots: u8,
    has_exact_match: bool,
}

impl Plot {
    pub fn new(texts: [Arc<Text>; 2], shortest: usize) -> Self {
        let mut matches = matches_between(texts[0].tokens(), texts[1].tokens(), shortest, BREADTH);
        // Rows of a list match under a renaming of nearly everything, and would black out the plot.
        matches.retain(|found| found.renamed * 4 <= found.run.len as usize);
        matches.sort_by_key(|found| (Reverse(found.run.len), found.run));
        Self { texts, matches }
    }

    /// How much text a call of `dots` goes through.
    pub fn bytes(&self) -> usize {
        self.texts.iter().map(|text| text.as_str().len()).sum()
    }

    pub fn whole(&self) -> Regions {
        self.texts.each_ref().map(|text| 0..text.line_count())
    }

    /// The lines of each match, the longest first. Of a text against itself, only those above the main diagonal.
    pub fn matches(&self) -> impl Iterator<Item = Regions> {
        let is_same_text = Arc::ptr_eq(&self.texts[0], &self.texts[1]);
        let runs =
            self.matches.iter().map(|found| found.run).filter(move |run| !is_same_text || run.a < run.b);
        runs.map(|run| [self.texts[0].source.lines_of(run.in_a()), self.texts[1].source.lines_of(run.in_b())])
    }

    /// The part within `window`, on a grid of `rows` by `cols` cells.
    pub fn dots(&self, window: &Regions, rows: usize, cols: usize) -> Dots {
        let mut dots = Dots { cols, cells: vec![DotCell::default(); rows * cols] };
        let size = [rows * 4, cols * 2].map(|dots| dots as f64);
        // A token lies as far into its line as it is among the line's tokens, so strokes are smooth when zoomed in.
        let place = |side: usize, token: usize| {
            let line = self.texts[side].source.line_of(token);
            let on_line = self.texts[side].tokens_on(line);
            let lines_in = line as f64 + (token - on_line.start) as f64 / on_line.len() as f64
                - window[side].start as f64;
            lines_in * size[side] / window[side].len().max(1) as f64
        };
        let [down, across] = [0, 1].map(|side| {
            (0..self.texts[side].tokens().len()).map(|token| place(side, token)).collect::<Vec<_>>()
        });
        for found in &self.matches {
            stop_point();
            let ys = &down[found.run.in_a()];
            let xs = &across[found.run.in_b()];
            for (y, x) in ys.windows(2).zip(xs.windows(2)) {
                if y[1] < 0.0 || x[1] < 0.0 || y[0] >= size[0] || x[0] >= size[1] {
                    continue;
                }
                let steps = (y[1] - y[0]).max(x[1] - x[0]).ceil().clamp(1.0, MOST_STEPS);
                for share in (0..steps as usize).map(|step| step as f64 / steps) {
                    let y = y[0] + share * (y[1] - y[0]);
                    let x = x[0] + share * (x[1] - x[0]);
                    if (0.0..size[0]).contains(&y) && (0.0..size[1]).contains(&x) {
                        dots.set(y as usize, x as usize, found.renamed == 0);
                    }
                }
            }
        }
        dots
    }
}

impl Dots {
    fn set(&mut self, y: usize, x: usize, is_exact: bool) {
        const BRAILLE_BITS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
        let cell = &mut self.cells[y / 4 * self.cols + x / 2];
        cell.dots |= BRAILLE_BITS[y % 4][x % 2];
        cell.has_exact_match |= is_exact;
    }

    pub fn is_exact(&self, row: usize, col: usize) -> bool {
        self.cells[row * self.cols + col].has_exact_match
    }

    pub fn braille(&self, row: usize, col: usize) -> char {
        let bits = self.cells[row * self.cols + col].dots;
        char::from_u32(0x2800 + u32::from(bits)).filter(|_| bits != 0).unwrap_or(' ')
    }

    /// For fonts without Braille: the half blocks, which every console font has.
    pub fn block(&self, row: usize, col: usize) -> char {
        let bits = self.cells[row * self.cols + col].dots;
        match (bits & UPPER_DOTS != 0, bits & !UPPER_DOTS != 0) {
            (false, false) => ' ',
            (true, false) => '▀',
            (false, true) => '▄',
            (true, true) => '█',
        }
    }
}
