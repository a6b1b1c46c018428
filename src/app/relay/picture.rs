//! Copies the emulator's cells into a frame.

use std::collections::HashMap;

use alacritty_terminal::grid::Dimensions;
use alacritty_terminal::index::Line;
use alacritty_terminal::term::cell::{Cell, Flags};
use alacritty_terminal::vte::ansi;

use unicode_segmentation::UnicodeSegmentation;

use super::emulator::{BLINK, Emulator};
use crate::screen::{Attributes, Color, Frame, Screen, Style};

/// Every kind of underline shows as a single one.
const ATTRIBUTES: [(Flags, Attributes); 8] = [
    (Flags::BOLD, Attributes::BOLD),
    (Flags::DIM, Attributes::DIM),
    (Flags::ITALIC, Attributes::ITALIC),
    (Flags::ALL_UNDERLINES, Attributes::UNDERLINE),
    (BLINK, Attributes::BLINK),
    (Flags::INVERSE, Attributes::REVERSE),
    (Flags::HIDDEN, Attributes::HIDDEN),
    (Flags::STRIKEOUT, Attributes::STRIKE),
];
const JOINER: char = '\u{200d}';
const AS_EMOJI: char = '\u{fe0f}';
/// Symbols, box lines and CJK. They fill whole screens, and join what comes before them only after a joiner.
const SELDOM_JOINED: std::ops::Range<char> = '\u{2000}'..'\u{a000}';
/// Beyond so many, the numbers of links start again, which costs a repaint.
const MOST_LINKS: usize = 4096;

#[derive(Default)]
pub struct Picture {
    pub frame: Frame,
    /// The number that the screen has given to each address.
    links: HashMap<String, u32>,
}

impl Picture {
    pub fn copy(&mut self, emulator: &Emulator, (cols, rows): (u16, u16), screen: &mut Screen<Vec<u8>>) {
        if self.links.len() > MOST_LINKS {
            self.links.clear();
            screen.forget_links();
        }
        let grid = emulator.grid();
        self.frame.resize(cols, rows);
        self.frame.clear();
        self.frame.set_cluster_widths(screen.capabilities().cluster_widths);
        let blank = Cell::default();
        let mut text = String::new();
        for row in 0..rows.min(grid.screen_lines() as u16) {
            let cells = &grid[Line(row.into())][..];
            let mut free_col = 0;
            for (col, cell) in (0..cols).zip(cells) {
                if col < free_col || *cell == blank {
                    continue;
                }
                let cells = &cells[col.into()..];
                let cols_taken = read_cluster(cells, &mut text);
                // The terminal may widen an emoji that the program took to be narrow. That must cover no letter.
                let cols_drawn = usize::from(self.frame.grapheme_width(&text));
                if cells.iter().take(cols_drawn).skip(cols_taken).any(|next| next.c != ' ') {
                    text.retain(|c| c != AS_EMOJI);
                }
                let style = self.style_of(cell, screen);
                free_col = self.frame.put(col, row, &text, style).max(col + cols_taken as u16);
            }
        }
        self.frame.set_cursor(emulator.shows_cursor().then(|| emulator.cursor()));
    }

    fn style_of(&mut self, cell: &Cell, screen: &mut Screen<Vec<u8>>) -> Style {
        let mut style = Style::new().fg(colour_of(cell.fg)).bg(colour_of(cell.bg));
        style.underline = cell.underline_color().map_or(Color::Default, colour_of);
        for (flags, attribute) in ATTRIBUTES {
            if cell.flags.intersects(flags) {
                style.attributes |= attribute;
            }
        }
        if let Some(link) = cell.hyperlink() {
            style.link = *self.links.entry(link.uri().into()).or_insert_with(|| screen.add_link(link.uri()));
        }
        style
    }
}

/// Puts the first cluster of `cells` into `text`, and returns how many cells it has.
///
/// The emulator gives a cell to each part of a flag, an emoji sequence or an Indic syllable. The terminal may join
/// them, and the screen manager can allow for that only if it gets them as one.
fn read_cluster(cells: &[Cell], text: &mut String) -> usize {
    text.clear();
    for (index, cell) in cells.iter().enumerate() {
        if index > 0 && cell.flags.contains(Flags::WIDE_CHAR_SPACER) {
            continue;
        }
        let before = text.len();
        // The emulator marks where a tab began.
        text.push(if cell.c == '\t' { ' ' } else { cell.c });
        let may_join =
            !cell.c.is_ascii() && (!SELDOM_JOINED.contains(&cell.c) || text[..before].ends_with(JOINER));
        if index > 0 && !(may_join && text.graphemes(true).nth(1).is_none()) {
            text.truncate(before);
            return index;
        }
        text.extend(cell.zerowidth().unwrap_or_default());
    }
    cells.len()
}

fn colour_of(colour: ansi::Color) -> Color {
    match colour {
        // The default colours are numbered from 256.
        ansi::Color::Named(name) => u8::try_from(name as usize).map_or(Color::Default, Color::Indexed),
        ansi::Color::Indexed(index) => Color::Indexed(index),
        ansi::Color::Spec(ansi::Rgb { r, g, b }) => Color::Rgb(r, g, b),
    }
}
