//! The shortest way to turn one pen into another.

use super::sink::{Counter, Sink};
use super::style::{Attributes, Color, Style};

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
pub(super) fn change(sink: &mut impl Sink, from: Style, to: Style) {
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
    let mut push = |code: usize| {
        if std::mem::replace(&mut separate, true) {
            sink.bytes(b";");
        }
        sink.number(code);
    };
    if from.attributes != to.attributes {
        let mut held = from.attributes;
        for (attribute, _, end) in CODES {
            if held.contains(attribute) && !to.attributes.contains(attribute) {
                push(end);
                held = held.without(if INTENSITY.contains(attribute) { INTENSITY } else { attribute });
            }
        }
        for (attribute, start, _) in CODES {
            if to.attributes.without(held).contains(attribute) {
                push(start);
            }
        }
    }
    let colors = [
        (30, from.foreground, to.foreground),
        (40, from.background, to.background),
        (50, from.underline, to.underline),
    ];
    for (base, old, new) in colors {
        match new {
            _ if new == old => {}
            Color::Default => push(base + 9),
            Color::Indexed(index @ ..8) if base != 50 => push(base + usize::from(index)),
            Color::Indexed(index @ ..16) if base != 50 => push(base + 60 + usize::from(index - 8)),
            Color::Indexed(index) => [base + 8, 5, index.into()].into_iter().for_each(&mut push),
            Color::Rgb(red, green, blue) => {
                [base + 8, 2, red.into(), green.into(), blue.into()].into_iter().for_each(&mut push);
            }
        }
    }
}
