//! Emulators behind one trait, and the comparison of what they show with a frame.

use alacritty_terminal::event::VoidListener;
use alacritty_terminal::index::{Column, Line};
use alacritty_terminal::term::cell::Flags;
use alacritty_terminal::term::test::TermSize;
use alacritty_terminal::term::{Config, Term, TermMode};
use alacritty_terminal::vte::ansi::{self, Processor};
use undula::screen::{Attributes, Budget, Capabilities, Color, Frame, Report, Screen, Style};

pub const ALL_ATTRIBUTES: [Attributes; 8] = [
    Attributes::BOLD,
    Attributes::DIM,
    Attributes::ITALIC,
    Attributes::UNDERLINE,
    Attributes::BLINK,
    Attributes::REVERSE,
    Attributes::HIDDEN,
    Attributes::STRIKE,
];

pub trait Emulator {
    fn feed(&mut self, bytes: &[u8]);

    /// The text of a cell (empty for the right half of a wide one) and its style.
    fn cell(&self, col: u16, row: u16) -> (String, Style);

    fn cursor(&self) -> (u16, u16);

    /// Nothing if the emulator does not tell.
    fn cursor_visible(&self) -> Option<bool>;

    /// The part of a style that the emulator keeps.
    fn keeps(&self, style: Style) -> Style;

    fn row_text(&self, row: u16, cols: u16) -> String {
        (0..cols).map(|col| self.cell(col, row).0).collect::<String>().trim_end().to_owned()
    }
}

pub fn attributes(flags: impl IntoIterator<Item = (bool, Attributes)>) -> Attributes {
    flags.into_iter().filter(|&(on, _)| on).fold(Attributes::NONE, |all, (_, attribute)| all | attribute)
}

pub fn without(mut style: Style, attributes: Attributes) -> Style {
    style.attributes = style.attributes.without(attributes);
    style
}

/// A cell less what does not show: the ink of a blank, and the colour of an underline that is not there.
pub fn visible((text, style): (String, Style)) -> (String, Style) {
    let has = |attribute| style.attributes.contains(attribute);
    let style = match text.as_str() {
        "" => Style::new(),
        " " if ![Attributes::UNDERLINE, Attributes::REVERSE, Attributes::STRIKE].into_iter().any(has) => {
            Style::new().bg(style.background)
        }
        _ if has(Attributes::UNDERLINE) => style,
        _ => style.underline_color(Color::Default),
    };
    (text, style)
}

/// Says where the emulator first differs from `frame`.
pub fn mismatch(emulator: &impl Emulator, frame: &Frame) -> Option<String> {
    for row in 0..frame.rows() {
        for col in 0..frame.cols() {
            let wanted =
                visible((frame.grapheme(col, row).to_string(), emulator.keeps(frame.style(col, row))));
            let shown = visible(emulator.cell(col, row));
            // An empty cell is the right half of a wide glyph, which is checked by its left half, or is foreign.
            if !wanted.0.is_empty() && shown != wanted {
                return Some(format!("column {col}, row {row}: shows {shown:?}, not {wanted:?}"));
            }
        }
    }
    let misplaced = frame.cursor().is_some_and(|wanted| wanted != emulator.cursor());
    (misplaced || emulator.cursor_visible() == Some(frame.cursor().is_none()))
        .then(|| format!("the cursor is at {:?}, not {:?}", emulator.cursor(), frame.cursor()))
}

/// A screen wired to an emulator, checked after every frame.
pub struct Rig<E> {
    pub screen: Screen<Vec<u8>>,
    pub emulator: E,
    pub report: Report,
    /// Names the case in a failure.
    pub label: String,
}

impl<E: Emulator> Rig<E> {
    pub fn new(emulator: E, capabilities: Capabilities) -> Self {
        Self {
            screen: Screen::new(Vec::new(), capabilities),
            emulator,
            report: Report::default(),
            label: String::new(),
        }
    }

    /// Refreshes and returns the bytes, without looking at the result.
    pub fn send(&mut self, frame: &Frame) -> String {
        self.report = self.screen.refresh(frame).unwrap();
        self.deliver()
    }

    pub fn send_within(&mut self, frame: &Frame, budget: &Budget<'_>) -> String {
        self.report = self.screen.refresh_within(frame, budget).unwrap();
        self.deliver()
    }

    fn deliver(&mut self) -> String {
        let bytes = std::mem::take(self.screen.writer_mut());
        assert_eq!(self.report.bytes, bytes.len());
        self.emulator.feed(&bytes);
        String::from_utf8(bytes).unwrap()
    }

    #[track_caller]
    pub fn show(&mut self, frame: &Frame) -> String {
        let sent = self.send(frame);
        if let Some(mismatch) = mismatch(&self.emulator, frame) {
            panic!("{}: {mismatch}\nafter {sent:?}", self.label);
        }
        sent
    }
}

pub struct Alacritty {
    pub term: Term<VoidListener>,
    parser: Processor,
}

impl Alacritty {
    pub fn new(cols: u16, rows: u16) -> Self {
        let config = Config { scrolling_history: 100, ..Config::default() };
        Self {
            term: Term::new(config, &TermSize::new(cols.into(), rows.into()), VoidListener),
            parser: Processor::new(),
        }
    }

    pub fn resize(&mut self, cols: u16, rows: u16) {
        self.term.resize(TermSize::new(cols.into(), rows.into()));
    }
}

#[cfg(feature = "ratatui")]
impl Alacritty {
    /// The address that a cell links to.
    pub fn link(&self, col: u16, row: u16) -> Option<String> {
        Some(self.term.grid()[Line(row.into())][Column(col.into())].hyperlink()?.uri().to_owned())
    }

    /// Whether xterm would brighten the cell's text: it is bold, and its colour was set by one of the codes 30 to 37.
    pub fn is_brightened(&self, col: u16, row: u16) -> bool {
        let cell = &self.term.grid()[Line(row.into())][Column(col.into())];
        let has_short_code = matches!(cell.fg, ansi::Color::Named(name) if (name as usize) < 8);
        cell.c != ' ' && cell.flags.contains(Flags::BOLD) && has_short_code
    }
}

impl Emulator for Alacritty {
    fn feed(&mut self, bytes: &[u8]) {
        self.parser.advance(&mut self.term, bytes);
    }

    fn cell(&self, col: u16, row: u16) -> (String, Style) {
        let cell = &self.term.grid()[Line(row.into())][Column(col.into())];
        let color = |color| match color {
            ansi::Color::Named(name) if (name as usize) < 16 => Color::Indexed(name as u8),
            ansi::Color::Named(_) => Color::Default,
            ansi::Color::Indexed(index) => Color::Indexed(index),
            ansi::Color::Spec(rgb) => Color::Rgb(rgb.r, rgb.g, rgb.b),
        };
        let flags = [
            (Flags::BOLD, Attributes::BOLD),
            (Flags::DIM, Attributes::DIM),
            (Flags::ITALIC, Attributes::ITALIC),
            (Flags::UNDERLINE, Attributes::UNDERLINE),
            (Flags::INVERSE, Attributes::REVERSE),
            (Flags::HIDDEN, Attributes::HIDDEN),
            (Flags::STRIKEOUT, Attributes::STRIKE),
        ];
        let style = Style::new()
            .fg(color(cell.fg))
            .bg(color(cell.bg))
            .underline_color(cell.underline_color().map_or(Color::Default, color))
            .with(attributes(flags.map(|(flag, attribute)| (cell.flags.contains(flag), attribute))));
        let text = [cell.c].into_iter().chain(cell.zerowidth().unwrap_or_default().iter().copied());
        (text.filter(|_| !cell.flags.contains(Flags::WIDE_CHAR_SPACER)).collect(), style)
    }

    fn cursor(&self) -> (u16, u16) {
        let point = self.term.grid().cursor.point;
        (point.column.0 as u16, point.line.0 as u16)
    }

    fn cursor_visible(&self) -> Option<bool> {
        Some(self.term.mode().contains(TermMode::SHOW_CURSOR))
    }

    fn keeps(&self, style: Style) -> Style {
        without(style, Attributes::BLINK)
    }
}

impl Emulator for vt100::Parser {
    fn feed(&mut self, bytes: &[u8]) {
        self.process(bytes);
    }

    fn cell(&self, col: u16, row: u16) -> (String, Style) {
        let cell = self.screen().cell(row, col).unwrap();
        let color = |color| match color {
            vt100::Color::Default => Color::Default,
            vt100::Color::Idx(index) => Color::Indexed(index),
            vt100::Color::Rgb(red, green, blue) => Color::Rgb(red, green, blue),
        };
        let style = Style::new().fg(color(cell.fgcolor())).bg(color(cell.bgcolor())).with(attributes([
            (cell.bold(), Attributes::BOLD),
            (cell.italic(), Attributes::ITALIC),
            (cell.underline(), Attributes::UNDERLINE),
            (cell.inverse(), Attributes::REVERSE),
        ]));
        let text = if cell.has_contents() || cell.is_wide_continuation() { cell.contents() } else { " " };
        (text.to_owned(), style)
    }

    fn cursor(&self) -> (u16, u16) {
        let (row, col) = self.screen().cursor_position();
        (col, row)
    }

    fn cursor_visible(&self) -> Option<bool> {
        Some(!self.screen().hide_cursor())
    }

    fn keeps(&self, style: Style) -> Style {
        without(style, Attributes::BLINK | Attributes::HIDDEN | Attributes::STRIKE)
    }
}
