//! Numbers the styles and clusters on screen, so that a cell fits in one word.
//!
//! It also answers what the planner asks of those numbers: what a pen draws and erases, and what things cost.

use std::cell::Cell;

use foldhash::{HashMap, HashMapExt};

use super::cell::{GridCell, Pen};
use crate::screen::picture::glyph::Glyph;
use crate::screen::picture::style::{Attributes, Color, PackedStyle, Style};
use crate::screen::terminal::capabilities::Capabilities;
use crate::screen::terminal::sgr;
use crate::screen::terminal::sink::{ByteCounter, Sink};

/// The paper of a pen whose spaces show more than a background.
const NO_PAPER: Pen = Pen(u32::MAX);
/// Room for this many styles is made at the start; an everyday program never needs more.
const INITIAL_ROOM: usize = 112;
/// The changes between the first 16 pens each have a slot of their own among the remembered prices.
const PENS_APART: u32 = 16;
const PRICE_SLOTS: usize = (PENS_APART * PENS_APART) as usize;

#[derive(Clone, Copy, Debug)]
struct PenEntry {
    style: Style,
    /// The pen of the blank that a space drawn with this one leaves.
    paper: Pen,
}

#[derive(Clone, Copy, Debug, Default)]
struct PricedChange {
    from: Pen,
    to: Pen,
    price: u32,
}

#[derive(Debug)]
pub(crate) struct Interner {
    pub capabilities: Capabilities,
    pens: Vec<PenEntry>,
    pen_of_fitted: HashMap<PackedStyle, Pen>,
    /// Saves fitting the colours again for every span.
    pen_of_wanted: HashMap<PackedStyle, Pen>,
    paper_of_background: HashMap<Color, Pen>,
    clusters: Vec<Box<str>>,
    cluster_numbers: HashMap<Box<str>, usize>,
    /// The addresses of links. A style's link number is an index into this, plus one.
    pub links: Vec<Box<str>>,
    /// The search prices the same few changes of pen again and again. Remembering them saves 5% of the CPU time.
    recent_prices: Vec<Cell<PricedChange>>,
}

impl Interner {
    pub fn new(capabilities: Capabilities) -> Self {
        let mut interner = Self {
            capabilities,
            pens: Vec::with_capacity(INITIAL_ROOM),
            pen_of_fitted: HashMap::with_capacity(INITIAL_ROOM),
            pen_of_wanted: HashMap::with_capacity(INITIAL_ROOM),
            paper_of_background: HashMap::with_capacity(INITIAL_ROOM),
            clusters: Vec::new(),
            cluster_numbers: HashMap::new(),
            links: Vec::new(),
            recent_prices: vec![Cell::default(); PRICE_SLOTS],
        };
        // The first style to be numbered becomes `Pen::DEFAULT`.
        interner.number_pen(Style::new());
        interner
    }

    pub fn set_capabilities(&mut self, capabilities: Capabilities) {
        self.capabilities = capabilities;
        self.pen_of_wanted.clear();
        self.recent_prices.fill(Cell::default());
    }

    pub fn entries(&self) -> usize {
        self.pens.len().max(self.pen_of_wanted.len()) + self.clusters.len()
    }

    /// The pen that comes nearest to `wanted` on this terminal.
    #[inline(never)]
    pub fn pen_for(&mut self, wanted: PackedStyle) -> Pen {
        if wanted == PackedStyle::DEFAULT {
            return Pen::DEFAULT;
        }
        if let Some(&pen) = self.pen_of_wanted.get(&wanted) {
            return pen;
        }
        let pen = self.number_pen(self.fit(wanted.into()));
        self.pen_of_wanted.insert(wanted, pen);
        pen
    }

    /// The cell that a space drawn with `pen` is.
    pub fn space_of(&self, pen: Pen) -> GridCell {
        let paper = self.paper(pen);
        GridCell::new(Glyph::SPACE, if paper == NO_PAPER { pen } else { paper })
    }

    fn fit(&self, style: Style) -> Style {
        let depth = self.capabilities.colors;
        let underline_shows =
            self.capabilities.underline_color && style.attributes.contains(Attributes::UNDERLINE);
        let underline = if underline_shows { depth.fit(style.underline) } else { Color::Default };
        depth.fit_text(style).underline_color(underline)
    }

    /// The pen of a style that is fitted already.
    pub fn number_pen(&mut self, style: Style) -> Pen {
        if let Some(&pen) = self.pen_of_fitted.get(&style.into()) {
            return pen;
        }
        let paper = if style.marks_spaces() { NO_PAPER } else { self.number_paper(style) };
        // The paper may be this very style.
        match self.pen_of_fitted.get(&style.into()) {
            Some(&pen) => pen,
            None => self.add_pen(style, paper),
        }
    }

    /// The one pen that stands for all blanks on the background of `style`.
    fn number_paper(&mut self, style: Style) -> Pen {
        if let Some(&paper) = self.paper_of_background.get(&style.background) {
            return paper;
        }
        // Many terminals draw the cursor in the text colour of its cell, and the default one may not show on this
        // background. So blanks get the colour of the first text that is seen on it.
        let paper = Pen(self.pens.len() as u32);
        self.paper_of_background.insert(style.background, paper);
        self.add_pen(Style::new().fg(style.foreground).bg(style.background), paper)
    }

    fn add_pen(&mut self, style: Style, paper: Pen) -> Pen {
        let pen = Pen(self.pens.len() as u32);
        self.pens.push(PenEntry { style, paper });
        self.pen_of_fitted.insert(style.into(), pen);
        pen
    }

    pub fn number_cluster(&mut self, text: &str) -> usize {
        if let Some(&number) = self.cluster_numbers.get(text) {
            return number;
        }
        let number = self.clusters.len();
        self.cluster_numbers.insert(text.into(), number);
        self.clusters.push(text.into());
        number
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
    pub fn draws(&self, pen: Pen, cell: GridCell) -> bool {
        cell.pen() == pen || cell == GridCell::new(Glyph::SPACE, self.paper(pen))
    }

    /// What erasing with `pen` leaves.
    pub fn erases_to(&self, pen: Pen) -> GridCell {
        match self.paper(pen) {
            Pen::DEFAULT => GridCell::BLANK,
            // Some terminals copy reverse and underline into erased cells, and some do not.
            NO_PAPER => GridCell::UNKNOWN,
            paper if self.capabilities.background_erase => GridCell::new(Glyph::SPACE, paper),
            _ => GridCell::UNKNOWN,
        }
    }

    /// Whether erasing can make `cell`.
    pub fn is_erasable(&self, cell: GridCell) -> bool {
        cell == GridCell::BLANK || cell.glyph() == Glyph::SPACE && self.erases_to(cell.pen()) == cell
    }

    #[inline]
    pub fn encode_pen_change(&self, sink: &mut impl Sink, from: Pen, to: Pen) {
        let (mut from, to) = (self.style(from), self.style(to));
        if from.link != to.link {
            let address = self.links.get((to.link as usize).wrapping_sub(1)).map_or("", |address| address);
            for part in ["\x1b]8;;", address, "\x1b\\"] {
                sink.bytes(part.as_bytes());
            }
            from.link = to.link;
        }
        sgr::change(sink, from, to, self.capabilities.bold_keeps_color);
    }

    #[inline]
    pub fn pen_price(&self, from: Pen, to: Pen) -> u32 {
        if from == to {
            return 0;
        }
        let slot = &self.recent_prices[(from.0.wrapping_mul(PENS_APART) ^ to.0) as usize % PRICE_SLOTS];
        let known = slot.get();
        if known.from == from && known.to == to {
            return known.price;
        }
        let price = ByteCounter::measure(|counter| self.encode_pen_change(counter, from, to));
        slot.set(PricedChange { from, to, price });
        price
    }

    #[inline]
    pub fn encode_glyph(&self, sink: &mut impl Sink, glyph: Glyph) {
        if glyph.is_ascii() {
            sink.bytes(&[glyph.0 as u8]);
        } else if glyph.is_continuation() {
            // It was written with the first cell.
        } else if glyph.is_cluster() {
            sink.bytes(self.cluster(glyph).as_bytes());
        } else {
            sink.character(glyph.char());
        }
    }

    #[inline]
    pub fn glyph_price(&self, glyph: Glyph) -> u32 {
        ByteCounter::measure(|counter| self.encode_glyph(counter, glyph))
    }
}
