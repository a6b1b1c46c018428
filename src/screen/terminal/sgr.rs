//! The shortest way to turn one pen into another.

use super::sink::{ByteCounter, Sink};
use crate::screen::picture::style::{Attributes, Color, Style};

/// An attribute, the code that sets it and the code that ends it.
struct AttributeCodes {
    attribute: Attributes,
    start: usize,
    end: usize,
}

const CODES: [AttributeCodes; 9] = [
    AttributeCodes { attribute: Attributes::BOLD, start: 1, end: 22 },
    AttributeCodes { attribute: Attributes::DIM, start: 2, end: 22 },
    AttributeCodes { attribute: Attributes::ITALIC, start: 3, end: 23 },
    AttributeCodes { attribute: Attributes::UNDERLINE, start: 4, end: 24 },
    AttributeCodes { attribute: Attributes::BLINK, start: 5, end: 25 },
    AttributeCodes { attribute: Attributes::RAPID_BLINK, start: 6, end: 25 },
    AttributeCodes { attribute: Attributes::REVERSE, start: 7, end: 27 },
    AttributeCodes { attribute: Attributes::HIDDEN, start: 8, end: 28 },
    AttributeCodes { attribute: Attributes::STRIKE, start: 9, end: 29 },
];
/// The attributes under which a terminal may lighten or darken the first eight colours.
const INTENSITY: Attributes = Attributes::BOLD.union(Attributes::DIM);

/// The first code of each kind of colour. The others are offsets from it.
const FOREGROUND: usize = 30;
const BACKGROUND: usize = 40;
const UNDERLINE: usize = 50;
const EXTENDED_OFFSET: usize = 8;
const DEFAULT_OFFSET: usize = 9;
const BRIGHT_OFFSET: usize = 60;
/// What follows an extended colour's code.
const BY_INDEX: usize = 5;
const BY_RGB: usize = 2;
/// The Linux console and st drop the parameters of a sequence after this many, and libvterm 0.1 crashes on them.
const MOST_PARAMETERS: usize = 16;
const LONGEST_COLOR: usize = 5;

/// Writes the changes alone, or a reset and the whole new style, whichever is shorter.
///
/// Many terminals brighten a bold colour if it was set by its short code. `bold_keeps_color` avoids those codes then.
pub(crate) fn change(sink: &mut impl Sink, from: Style, to: Style, bold_keeps_color: bool) {
    if from == to {
        return;
    }
    sink.bytes(b"\x1b[");
    if reset_is_shorter(from, to, bold_keeps_color) {
        Parameters::after_reset(sink).change(Style::new(), to, bold_keeps_color);
    } else {
        Parameters::new(sink).change(from, to, bold_keeps_color);
    }
    sink.bytes(b"m");
}

fn reset_is_shorter(from: Style, to: Style, bold_keeps_color: bool) -> bool {
    if to == Style::new() {
        return true;
    }
    // Unless something has to be switched off, a reset cannot be the shorter way.
    let drops = |old: Color, new: Color| old != new && new == Color::Default;
    let drops_something = !to.attributes.contains(from.attributes)
        || drops(from.foreground, to.foreground)
        || drops(from.background, to.background)
        || drops(from.underline, to.underline);
    if !drops_something {
        return false;
    }
    let with_reset = ByteCounter::measure(|counter| {
        Parameters::after_reset(counter).change(Style::new(), to, bold_keeps_color)
    });
    let without = ByteCounter::measure(|counter| Parameters::new(counter).change(from, to, bold_keeps_color));
    with_reset <= without
}

/// The numbers of one SGR sequence, with semicolons between them.
struct Parameters<'a, S> {
    sink: &'a mut S,
    count: usize,
}

impl<'a, S: Sink> Parameters<'a, S> {
    fn new(sink: &'a mut S) -> Self {
        Self { sink, count: 0 }
    }

    /// A reset is an empty first parameter, so it costs only its semicolon.
    fn after_reset(sink: &'a mut S) -> Self {
        Self { sink, count: 1 }
    }

    fn change(mut self, from: Style, to: Style, bold_keeps_color: bool) {
        if from.attributes != to.attributes {
            self.attributes(from.attributes, to.attributes);
        }
        let needs_long_form = |style: Style| {
            bold_keeps_color
                && style.attributes.intersects(INTENSITY)
                && matches!(style.foreground, Color::Indexed(..8))
        };
        if needs_long_form(to) {
            if from.foreground != to.foreground || !needs_long_form(from) {
                self.long_color(FOREGROUND, to.foreground);
            }
        } else if from.foreground != to.foreground {
            self.color(FOREGROUND, to.foreground);
        }
        if from.background != to.background {
            self.color(BACKGROUND, to.background);
        }
        if from.underline != to.underline {
            self.long_color(UNDERLINE, to.underline);
        }
    }

    /// Inlined, with the colours, this takes an eighth off a screen that changes its pen at every cell.
    #[inline(always)]
    fn push(&mut self, code: usize) {
        if self.count > 0 {
            self.sink.bytes(b";");
        }
        self.count += 1;
        self.sink.number(code);
    }

    fn attributes(&mut self, mut held: Attributes, wanted: Attributes) {
        for AttributeCodes { attribute, end, .. } in CODES {
            if held.contains(attribute) && !wanted.contains(attribute) {
                self.push(end);
                // One code ends both bold and dim, and one both kinds of blink.
                for other in CODES.iter().filter(|other| other.end == end) {
                    held = held.without(other.attribute);
                }
            }
        }
        for AttributeCodes { attribute, start, .. } in CODES {
            if wanted.without(held).contains(attribute) {
                self.push(start);
            }
        }
    }

    /// The first 16 colours have codes of their own, as text and as background.
    #[inline(always)]
    fn color(&mut self, base: usize, color: Color) {
        match color {
            Color::Indexed(index @ ..8) => self.push(base + usize::from(index)),
            Color::Indexed(index @ 8..16) => self.push(base + BRIGHT_OFFSET + usize::from(index - 8)),
            _ => self.long_color(base, color),
        }
    }

    #[inline(always)]
    fn long_color(&mut self, base: usize, color: Color) {
        if self.count + LONGEST_COLOR > MOST_PARAMETERS {
            self.sink.bytes(b"m\x1b[");
            self.count = 0;
        }
        match color {
            Color::Default => self.push(base + DEFAULT_OFFSET),
            Color::Indexed(index) => {
                self.push(base + EXTENDED_OFFSET);
                self.push(BY_INDEX);
                self.push(index.into());
            }
            Color::Rgb(red, green, blue) => {
                self.push(base + EXTENDED_OFFSET);
                self.push(BY_RGB);
                self.push(red.into());
                self.push(green.into());
                self.push(blue.into());
            }
        }
    }
}
