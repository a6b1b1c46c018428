//! Seeded random sequences of frames that change the way programs change theirs.

use fastrand::Rng;
use undula::screen::{Attributes, Color, Frame, Style, grapheme_width};

use crate::emulators::ALL_ATTRIBUTES;

type Line = Vec<(&'static str, Style)>;

const NARROW: &[&str] = &["a", "b", "c", "d", "e", "f", "g", "h", " ", " ", " ", "-", "é", "│"];
const WIDE_AND_COMBINED: &[&str] = &["日", "本", "한", "😀", "e\u{301}", "a\u{308}\u{323}"];
pub const DISPUTED: &[&str] = &[
    "⌨\u{fe0f}",
    "👩\u{200d}💻",
    "か\u{3099}",
    "🇫🇷",
    "👍🏽",
    "हि",
    "स्त्री",
    "বা",
    "☰",
    "👨\u{200d}👩\u{200d}👧",
];

/// What the emulator at hand can show.
#[derive(Clone, Copy, Default)]
pub struct Repertoire {
    pub rgb: bool,
    pub underline_color: bool,
    /// Dim and strike.
    pub rare_attributes: bool,
    pub wide: bool,
    pub disputed: bool,
}

/// One or two panes of lines, each perhaps with line numbers, over a status line.
pub struct Scene {
    rng: Rng,
    repertoire: Repertoire,
    styles: Vec<Style>,
    panes: Vec<Vec<Line>>,
    numbered: bool,
    sideways: usize,
    status: Option<Line>,
    pub frame: Frame,
}

impl Scene {
    pub fn new(seed: u64, cols: u16, rows: u16, repertoire: Repertoire) -> Self {
        let mut rng = Rng::with_seed(seed);
        let repertoire = Repertoire { wide: repertoire.wide && rng.bool(), ..repertoire };
        let mut styles = vec![Style::new(); 3];
        styles.extend((0..rng.usize(..6)).map(|_| random_style(&mut rng, repertoire)));
        let (numbered, panes) = (rng.bool(), vec![Vec::new(); rng.usize(1..=2)]);
        Self {
            rng,
            repertoire,
            styles,
            panes,
            numbered,
            sideways: 0,
            status: None,
            frame: Frame::new(cols, rows),
        }
    }

    fn text(&mut self, most: usize) -> Line {
        let (mut line, length) = (Line::new(), self.rng.usize(..=most));
        while line.len() < length {
            let style = self.styles[self.rng.usize(..self.styles.len())];
            let (repeated, count) = (self.rng.u8(..6) == 0, self.rng.usize(1..14));
            let mut grapheme = if self.rng.bool() { " " } else { "=" };
            for _ in 0..count {
                if !repeated {
                    let kinds = match self.rng.u8(..30) {
                        ..6 if self.repertoire.wide => WIDE_AND_COMBINED,
                        6 if self.repertoire.disputed => DISPUTED,
                        _ => NARROW,
                    };
                    grapheme = kinds[self.rng.usize(..kinds.len())];
                }
                line.push((grapheme, style));
            }
        }
        line.truncate(length);
        line
    }

    fn change(&mut self) {
        let (cols, rows) = (usize::from(self.frame.cols()), usize::from(self.frame.rows()));
        let which = self.rng.usize(..self.panes.len());
        let mut lines = std::mem::take(&mut self.panes[which]);
        lines.resize_with(rows + 4, || self.text(cols + 2));
        let (row, count) = (self.rng.usize(..rows), self.rng.usize(1..4));
        let col = self.rng.usize(..=lines[row].len());
        let end = (col + count).min(lines[row].len());
        match self.rng.u8(..24) {
            0..3 => drop(lines.drain(..count)),
            3..5 => (0..count).for_each(|_| lines.insert(0, self.text(cols))),
            5..7 => drop(lines.drain(row..row + count)),
            7..9 => (0..count).for_each(|_| lines.insert(row, self.text(cols))),
            9..12 => drop(lines[row].splice(col..col, self.text(3))),
            12..14 => drop(lines[row].drain(col..end)),
            14 => lines[row].truncate(col),
            15 => lines[row] = self.text(cols + 2),
            16 => lines.swap(row, row + count),
            17 => {
                let style = self.styles[self.rng.usize(..self.styles.len())];
                lines[row].resize(cols, (" ", style));
                lines[row].iter_mut().for_each(|cell| cell.1 = style);
            }
            18 => lines.truncate(row * self.rng.usize(..2)),
            19 => lines[row..row + count].iter_mut().for_each(Vec::clear),
            20 => self.sideways = self.rng.usize(..4),
            21 => self.status = self.rng.bool().then(|| self.text(cols)),
            22 => {
                self.panes.iter_mut().filter(|other| !other.is_empty()).for_each(|other| other.rotate_left(1))
            }
            _ => {}
        }
        lines.resize_with(rows + 4, || self.text(cols + 2));
        self.panes[which] = lines;
    }

    pub fn advance(&mut self) -> &Frame {
        for _ in 0..self.rng.usize(1..4) {
            self.change();
        }
        let (cols, rows, cursor) = (self.frame.cols(), self.frame.rows(), self.frame.cursor());
        self.frame.clear();
        for (index, lines) in self.panes.iter().enumerate() {
            let left = cols / 2 * index as u16;
            for (row, line) in (0..rows).zip(lines) {
                self.frame.fill(left, row, cols, Style::new());
                let gutter = if self.numbered { format!("{row:2} ") } else { String::new() };
                let start = self.frame.print(left, row, &gutter, self.styles[self.styles.len() - 1]);
                draw(&mut self.frame, start, row, line.get(self.sideways..).unwrap_or_default());
            }
        }
        if let Some(status) = &self.status {
            self.frame.fill(0, rows - 1, cols, Style::new().with(Attributes::REVERSE));
            draw(&mut self.frame, 0, rows - 1, status);
        }
        self.frame.set_cursor(match self.rng.u8(..10) {
            0 => None,
            1..6 => cursor,
            _ => Some((self.rng.u16(..cols), self.rng.u16(..rows))),
        });
        &self.frame
    }
}

fn draw(frame: &mut Frame, mut col: u16, row: u16, line: &[(&str, Style)]) {
    for &(grapheme, style) in line {
        frame.put(col, row, grapheme, style);
        col += grapheme_width(grapheme);
    }
}

fn random_style(rng: &mut Rng, repertoire: Repertoire) -> Style {
    let mut color = |odds: u8| match rng.u8(..odds) {
        0 => Color::Indexed(rng.u8(..16)),
        1 if repertoire.rgb => Color::Rgb(rng.u8(..), rng.u8(..), rng.u8(..)),
        1 | 2 => Color::Indexed(rng.u8(..)),
        _ => Color::Default,
    };
    let mut style = Style::new().fg(color(4)).bg(color(7));
    if repertoire.underline_color {
        style = style.underline_color(color(4));
    }
    let allowed = |&attribute: &Attributes| {
        repertoire.rare_attributes || !(Attributes::DIM | Attributes::STRIKE).contains(attribute)
    };
    ALL_ATTRIBUTES.into_iter().filter(allowed).filter(|_| rng.u8(..7) == 0).fold(style, Style::with)
}
