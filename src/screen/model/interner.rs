//! Numbers the styles and clusters on screen, so that a cell fits in one word.

use std::cell::Cell as Memo;

use foldhash::{HashMap, HashMapExt};

use super::row::{Cell, Pen, Row};
use crate::screen::picture::frame::FrameRow;
use crate::screen::picture::glyph::Glyph;
use crate::screen::picture::style::{Attributes, Color, PackedStyle, Style};
use crate::screen::terminal::capabilities::Capabilities;
use crate::screen::terminal::sgr;
use crate::screen::terminal::sink::{Counter, Sink};

/// The paper of a pen whose spaces show more than a background.
const NO_PAPER: Pen = Pen(u32::MAX);
/// Room for this many styles and clusters is made at the start; an everyday program never needs more.
const INITIAL_ROOM: usize = 112;
const PRICE_MEMO_BITS: u32 = 8;

#[derive(Clone, Copy, Debug)]
struct PenEntry {
    style: Style,
    /// The pen of the blank that a space drawn with this one leaves.
    paper: Pen,
}

#[derive(Debug)]
pub(crate) struct Catalog {
    pub capabilities: Capabilities,
    pens: Vec<PenEntry>,
    pen_of_fitted: HashMap<PackedStyle, Pen>,
    /// Saves fitting the colours again for every span.
    pen_of_wanted: HashMap<PackedStyle, Pen>,
    clusters: Vec<Box<str>>,
    cluster_numbers: HashMap<Box<str>, usize>,
    /// Recent pen changes and their prices.
    prices: Vec<Memo<(Pen, Pen, u32)>>,
}

impl Catalog {
    pub fn new(capabilities: Capabilities) -> Self {
        let mut catalog = Self {
            capabilities,
            pens: Vec::with_capacity(INITIAL_ROOM),
            pen_of_fitted: HashMap::with_capacity(INITIAL_ROOM),
            pen_of_wanted: HashMap::with_capacity(INITIAL_ROOM),
            clusters: Vec::new(),
            cluster_numbers: HashMap::new(),
            prices: vec![Memo::default(); 1 << PRICE_MEMO_BITS],
        };
        catalog.number_pen(Style::new());
        catalog
    }

    pub fn set_capabilities(&mut self, capabilities: Capabilities) {
        self.capabilities = capabilities;
        self.pen_of_wanted.clear();
    }

    pub fn entries(&self) -> usize {
        self.pens.len().max(self.pen_of_wanted.len()) + self.clusters.len()
    }

    /// Forgets whatever `rows` and `pen` do not use, and renumbers them.
    pub fn compact(&mut self, rows: &mut [Row], pen: &mut Pen) {
        let old = std::mem::replace(self, Self::new(self.capabilities.clone()));
        *pen = self.number_pen(old.style(*pen));
        for row in rows {
            for cell in &mut row.cells {
                let mut glyph = cell.glyph();
                if glyph.is_cluster() {
                    glyph = glyph.with_cluster_number(self.number_cluster(old.cluster(glyph)));
                }
                *cell = Cell::new(glyph, self.number_pen(old.style(cell.pen())));
            }
            row.settle();
        }
    }

    pub fn load(&mut self, line: &FrameRow, row: &mut Row) {
        let (mut style, mut pen, mut space) = (PackedStyle::DEFAULT, Pen::DEFAULT, Cell::BLANK);
        row.cells.clear();
        row.cells.extend(line.cells.iter().map(|cell| {
            if cell.style != style {
                style = cell.style;
                (pen, space) = self.pen_and_space(style);
            }
            std::hint::select_unpredictable(cell.glyph == Glyph::SPACE, space, Cell::new(cell.glyph, pen))
        }));
        row.settle();
        if row.kinds.is_cluster() {
            for (col, cell) in row.cells.iter_mut().enumerate().filter(|(_, cell)| cell.glyph().is_cluster())
            {
                let text = &line.clusters[col - usize::from(cell.glyph().is_right_half())];
                *cell = Cell::new(cell.glyph().with_cluster_number(self.number_cluster(text)), cell.pen());
            }
        }
    }

    /// The pen for a style, and the cell that a space in that style is.
    #[inline(never)]
    fn pen_and_space(&mut self, wanted: PackedStyle) -> (Pen, Cell) {
        if wanted == PackedStyle::DEFAULT {
            return (Pen::DEFAULT, Cell::BLANK);
        }
        let pen = self.pen_of_wanted.get(&wanted).copied().unwrap_or_else(|| {
            let pen = self.number_pen(self.fit(wanted.into()));
            self.pen_of_wanted.insert(wanted, pen);
            pen
        });
        let paper = self.paper(pen);
        (pen, Cell::new(Glyph::SPACE, if paper == NO_PAPER { pen } else { paper }))
    }

    fn fit(&self, style: Style) -> Style {
        let depth = self.capabilities.colors;
        let underlined =
            self.capabilities.underline_color && style.attributes.contains(Attributes::UNDERLINE);
        style.fg(depth.fit(style.foreground)).bg(depth.fit(style.background)).underline_color(if underlined {
            depth.fit(style.underline)
        } else {
            Color::Default
        })
    }

    fn number_pen(&mut self, style: Style) -> Pen {
        if let Some(&pen) = self.pen_of_fitted.get(&style.into()) {
            return pen;
        }
        let bare = Style::new().bg(style.background);
        let paper = match style {
            _ if style.marks_spaces() => NO_PAPER,
            _ if style == bare => Pen(self.pens.len() as u32),
            _ => self.number_pen(bare),
        };
        let pen = Pen(self.pens.len() as u32);
        self.pens.push(PenEntry { style, paper });
        self.pen_of_fitted.insert(style.into(), pen);
        pen
    }

    fn number_cluster(&mut self, text: &str) -> usize {
        self.cluster_numbers.get(text).copied().unwrap_or_else(|| {
            self.cluster_numbers.insert(text.into(), self.clusters.len());
            self.clusters.push(text.into());
            self.clusters.len() - 1
        })
    }

    pub fn style(&self, pen: Pen) -> Style {
        self.pens[pen.0 as usize].style
    }

    fn paper(&self, pen: Pen) -> Pen {
        self.pens[pen.0 as usize].paper
    }

    pub fn cluster(&self, glyph: Glyph) -> &str {
        &self.clusters[glyph.cluster_number()]
    }

    /// Whether printing the glyph of `cell` with `pen` gives that cell.
    pub fn draws(&self, pen: Pen, cell: Cell) -> bool {
        cell.pen() == pen || cell == Cell::new(Glyph::SPACE, self.paper(pen))
    }

    /// What erasing with `pen` leaves. Some terminals copy reverse and underline into erased cells.
    pub fn erases_to(&self, pen: Pen) -> Cell {
        match self.paper(pen) {
            Pen::DEFAULT => Cell::BLANK,
            paper if paper != NO_PAPER && self.capabilities.background_erase => {
                Cell::new(Glyph::SPACE, paper)
            }
            _ => Cell::UNKNOWN,
        }
    }

    /// Whether erasing can make `cell`.
    pub fn is_erasable(&self, cell: Cell) -> bool {
        cell == Cell::BLANK || cell.glyph() == Glyph::SPACE && self.erases_to(cell.pen()) == cell
    }

    #[inline]
    pub fn pen_price(&self, from: Pen, to: Pen) -> u32 {
        if from == to {
            return 0;
        }
        let slot = (from.0 << 4 ^ to.0) as usize % (1 << PRICE_MEMO_BITS);
        match self.prices[slot].get() {
            (known_from, known_to, price) if (known_from, known_to) == (from, to) => price,
            _ => {
                let price =
                    Counter::measure(|counter| sgr::change(counter, self.style(from), self.style(to)));
                self.prices[slot].set((from, to, price));
                price
            }
        }
    }

    #[inline]
    pub fn encode_glyph(&self, sink: &mut impl Sink, glyph: Glyph) {
        if glyph.is_ascii() {
            sink.bytes(&[glyph.0 as u8]);
        } else if !glyph.is_right_half() {
            let mut utf8 = [0; 4];
            let text =
                if glyph.is_cluster() { self.cluster(glyph) } else { glyph.char().encode_utf8(&mut utf8) };
            sink.bytes(text.as_bytes());
        }
    }

    #[inline]
    pub fn glyph_price(&self, glyph: Glyph) -> u32 {
        Counter::measure(|counter| self.encode_glyph(counter, glyph))
    }
}
