//! Copies the emulator's cells into a frame.

use std::collections::HashMap;

use alacritty_terminal::grid::Dimensions;
use alacritty_terminal::index::Line;
use alacritty_terminal::term::cell::{Cell, Flags};
use alacritty_terminal::vte::ansi;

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
                text.clear();
                // The emulator marks where a tab began.
                text.push(if cell.c == '\t' { ' ' } else { cell.c });
                if let Some(marks) = cell.zerowidth() {
                    let base = text.len();
                    text.extend(marks);
                    // The terminal may widen an emoji that the program took to be narrow. That must cover no letter.
                    let covered = cells.iter().skip(col.into()).take(self.frame.grapheme_width(&text).into());
                    if covered.skip(1).any(|next| next.c != ' ') {
                        text.truncate(base);
                    }
                }
                let style = self.style_of(cell, screen);
                free_col = self.frame.put(col, row, &text, style);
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

fn colour_of(colour: ansi::Color) -> Color {
    match colour {
        // The default colours are numbered from 256.
        ansi::Color::Named(name) => u8::try_from(name as usize).map_or(Color::Default, Color::Indexed),
        ansi::Color::Indexed(index) => Color::Indexed(index),
        ansi::Color::Spec(ansi::Rgb { r, g, b }) => Color::Rgb(r, g, b),
    }
}
