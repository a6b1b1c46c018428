//! The shortest way to turn one pen into another.

use super::sink::{Counter, Sink};
use crate::screen::picture::style::{Attributes, Color, Style};

/// Each attribute, the code that sets it and the code that ends it.
const CODES: [(Attributes, usize, usize); 8] = [
    (Attributes::BOLD, 1, 22),
    (Attributes::DIM, 2, 22),
    (Attributes::ITALIC, 3, 23),
    (Attributes::UNDERLINE, 4, 24),
    (Attributes::BLINK, 5, 25),
    (Attributes::REVERSE, 7, 27),
    (Attributes::HIDDEN, 8, 28),
    (Attributes::STRIKE, 9, 29),
];
const INTENSITY: Attributes = Attributes::BOLD.union(Attributes::DIM);

/// Writes the changes alone, or a reset and the whole new style, whichever is shorter.
pub(crate) fn change(sink: &mut impl Sink, from: Style, to: Style) {
    if from == to {
        return;
    }
    // A reset is an empty first parameter, so it costs only its semicolon.
    let reset = from != Style::new()
        && (to == Style::new()
            || drops_something(from, to)
                && Counter::measure(|n| parameters(n, Style::new(), to, true))
                    <= Counter::measure(|n| parameters(n, from, to, false)));
    sink.bytes(b"\x1b[");
    parameters(sink, if reset { Style::new() } else { from }, to, reset);
    sink.bytes(b"m");
}

/// Unless something has to be switched off, a reset cannot be the shorter way.
fn drops_something(from: Style, to: Style) -> bool {
    let drops = |old: Color, new: Color| old != new && new == Color::Default;
    !to.attributes.contains(from.attributes)
        || drops(from.foreground, to.foreground)
        || drops(from.background, to.background)
        || drops(from.underline, to.underline)
}

fn parameters(sink: &mut impl Sink, from: Style, to: Style, mut separate: bool) {
    if from.attributes != to.attributes {
        attributes(sink, from.attributes, to.attributes, &mut separate);
    }
    if from.foreground != to.foreground {
        color::<30>(sink, to.foreground, &mut separate);
    }
    if from.background != to.background {
        color::<40>(sink, to.background, &mut separate);
    }
    if from.underline != to.underline {
        color::<50>(sink, to.underline, &mut separate);
    }
}

/// Inlined, with [`color`], this takes an eighth off a screen that changes its pen at every cell.
#[inline(always)]
fn push(sink: &mut impl Sink, code: usize, separate: &mut bool) {
    if std::mem::replace(separate, true) {
        sink.bytes(b";");
    }
    sink.number(code);
}

fn attributes(sink: &mut impl Sink, mut held: Attributes, wanted: Attributes, separate: &mut bool) {
    for (attribute, _, end) in CODES {
        if held.contains(attribute) && !wanted.contains(attribute) {
            push(sink, end, separate);
            held = held.without(if INTENSITY.contains(attribute) { INTENSITY } else { attribute });
        }
    }
    for (attribute, start, _) in CODES {
        if wanted.without(held).contains(attribute) {
            push(sink, start, separate);
        }
    }
}

/// `BASE` is 30 for the foreground, 40 for the background, and 50 for the underline, which has no short forms.
#[inline(always)]
fn color<const BASE: usize>(sink: &mut impl Sink, color: Color, separate: &mut bool) {
    let mut push_all = |codes: &[usize]| codes.iter().for_each(|&code| push(sink, code, separate));
    match color {
        Color::Default => push(sink, BASE + 9, separate),
        Color::Indexed(index @ ..16) if BASE != 50 => {
            push(sink, BASE + usize::from(index % 8 + index / 8 * 60), separate)
        }
        Color::Indexed(index) => push_all(&[BASE + 8, 5, index.into()]),
        Color::Rgb(red, green, blue) => push_all(&[BASE + 8, 2, red.into(), green.into(), blue.into()]),
    }
}
