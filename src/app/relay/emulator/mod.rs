//! The terminal that the program sees: Alacritty's emulator, with limits on what output can make it keep.

mod commands;

use std::sync::mpsc::{Sender, channel};
use std::time::Instant;

use alacritty_terminal::event::{Event, EventListener};
use alacritty_terminal::grid::Grid;
use alacritty_terminal::term::cell::{Cell, Flags};
use alacritty_terminal::term::test::TermSize;
use alacritty_terminal::term::{Config, MIN_COLUMNS, Term, TermMode};
use alacritty_terminal::vte::ansi::Processor;
use commands::Commands;

use super::requests::Requests;
use crate::app::keys::ESC;

/// The emulator knows no blinking, but keeps this spare flag with each cell.
pub const BLINK: Flags = Flags::from_bits_retain(1 << 15);
/// The parser keeps an OSC string until it ends. A longer one is dropped; this allows a copy of 12 MB.
const LONGEST_STRING: usize = 16 << 20;
/// No real terminal is larger, and the emulator sets aside 48 bytes for every cell.
const MOST_COLS: u16 = 2000;
const MOST_ROWS: u16 = 1000;
const BELL: u8 = 0x07;
const CANCEL: u8 = 0x18;
const SUBSTITUTE: u8 = 0x1A;

struct EventSender(Sender<Event>);

impl EventListener for EventSender {
    fn send_event(&self, event: Event) {
        if matches!(event, Event::PtyWrite(_) | Event::Title(_) | Event::ResetTitle) {
            let _ = self.0.send(event);
        }
    }
}

/// The parser's state, as far as it bears on memory.
#[derive(Clone, Copy)]
enum Parsing {
    Other,
    Escape,
    OscString { length: usize },
}

pub struct Emulator {
    parser: Processor,
    parsing: Parsing,
    commands: Commands,
}

impl Emulator {
    pub fn new(size: (u16, u16)) -> Self {
        let (sender, events) = channel();
        let config = Config { scrolling_history: 0, ..Config::default() };
        let term = Term::new(config, &dimensions(size), EventSender(sender));
        Self { parser: Processor::new(), parsing: Parsing::Other, commands: Commands::new(term, events) }
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        self.parser.advance(&mut self.commands, bytes);
        self.commands.take_events();
        // What came before the last Esc has no bearing on the state.
        let tail = &bytes[memchr::memrchr(ESC, bytes).unwrap_or(0)..];
        if matches!(self.parsing, Parsing::Other) && tail.first() != Some(&ESC) {
            return;
        }
        self.parsing = tail.iter().fold(self.parsing, |parsing, &byte| match (parsing, byte) {
            (_, ESC) => Parsing::Escape,
            (Parsing::Escape, b']') => Parsing::OscString { length: 0 },
            (_, CANCEL | SUBSTITUTE) | (Parsing::Escape, b' '..=b'~') => Parsing::Other,
            (Parsing::OscString { .. }, BELL) => Parsing::Other,
            (Parsing::OscString { length }, _) => Parsing::OscString { length: length + 1 },
            _ => parsing,
        });
        if let Parsing::OscString { length: LONGEST_STRING.. } = self.parsing {
            // A new parser takes the rest as a string that has no meaning.
            self.parser = Processor::new();
            self.feed(b"\x1b];");
        }
    }

    /// While the program holds its frame back (mode 2026), the time at which to stop waiting for the rest.
    pub fn update_deadline(&self) -> Option<Instant> {
        self.parser.sync_timeout().sync_timeout()
    }

    pub fn end_update(&mut self) {
        self.parser.stop_sync(&mut self.commands);
        self.commands.take_events();
    }

    pub fn resize(&mut self, size: (u16, u16)) {
        self.commands.term.resize(dimensions(size));
    }

    pub fn requests(&mut self) -> &mut Requests {
        &mut self.commands.requests
    }

    pub fn has_questions(&self) -> bool {
        self.commands.requests.has_questions()
    }

    pub fn answer_deadline(&self) -> Option<Instant> {
        self.commands.requests.fence_deadline
    }

    pub fn grid(&self) -> &Grid<Cell> {
        self.commands.term.grid()
    }

    /// As column and row.
    pub fn cursor(&self) -> (u16, u16) {
        let point = self.grid().cursor.point;
        (point.column.0 as u16, point.line.0 as u16)
    }

    pub fn shows_cursor(&self) -> bool {
        self.commands.term.mode().contains(TermMode::SHOW_CURSOR)
    }

    pub fn has_application_cursor(&self) -> bool {
        self.commands.term.mode().contains(TermMode::APP_CURSOR)
    }
}

/// The size that the program gets on a terminal of this size.
pub fn fitted((cols, rows): (u16, u16)) -> (u16, u16) {
    (cols.clamp(MIN_COLUMNS as u16, MOST_COLS), rows.min(MOST_ROWS))
}

fn dimensions((cols, rows): (u16, u16)) -> TermSize {
    TermSize::new(cols.into(), rows.into())
}
