//! Fits a colour to what the terminal can show, by xterm's default palette.

use crate::screen::picture::style::{Color, Style};

/// How many colours a terminal shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ColorDepth {
    /// No colours; attributes such as bold and reverse still show.
    Monochrome,
    /// The 8 ANSI colours.
    Ansi8,
    /// The 8 ANSI colours and their bright forms.
    Ansi16,
    /// The 256-colour palette.
    Indexed256,
    /// 24-bit colour.
    Rgb,
}

const CUBE_LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
const CUBE_START: u8 = 16;
const GREYS_START: u8 = 232;

const BLACK: u8 = 0;
const RED: u8 = 1;
const BLUE: u8 = 4;
const MAGENTA: u8 = 5;
const LIGHT_GREY: u8 = 7;
const DARK_GREY: u8 = 8;
const WHITE: u8 = 15;
/// A colour whose primaries are closer together than one step of the cube counts as grey.
const LEAST_CHROMA: u8 = 40;
/// Halfway between xterm's normal colours, at 205, and its bright ones, at 255.
const BRIGHT_LEVEL: u8 = 230;
/// Two colours are text on its background if one of their primaries differs by this much. Closer ones are shades,
/// as in a gradient of half blocks, and may merge.
const READABLE_DIFFERENCE: u8 = 64;

impl ColorDepth {
    /// Fits the text's colour and the background. Text that would vanish in its background becomes black or grey.
    pub(crate) fn fit_text(self, style: Style) -> Style {
        let mut foreground = self.fit(style.foreground);
        let background = self.fit(style.background);
        if let Color::Indexed(index @ ..CUBE_START) = background
            && foreground == background
            && are_distinct(style.foreground, style.background)
        {
            let is_dark = matches!(index, BLACK | RED | BLUE | MAGENTA | DARK_GREY);
            foreground = Color::Indexed(if is_dark { LIGHT_GREY } else { BLACK });
        }
        style.fg(foreground).bg(background)
    }

    pub(crate) fn fit(self, color: Color) -> Color {
        let index = match (self, color) {
            (Self::Monochrome, _) | (_, Color::Default) => return Color::Default,
            (Self::Rgb, _) | (Self::Indexed256, Color::Indexed(_)) => return color,
            (Self::Indexed256, Color::Rgb(red, green, blue)) => nearest_of_256([red, green, blue]),
            (_, Color::Indexed(index @ ..CUBE_START)) => index,
            (_, Color::Indexed(index)) => nearest_of_16(rgb_of(index)),
            (_, Color::Rgb(red, green, blue)) => nearest_of_16([red, green, blue]),
        };
        Color::Indexed(match (self, index) {
            // Black in place of dark grey would vanish on a dark background.
            (Self::Ansi8, DARK_GREY) => LIGHT_GREY,
            (Self::Ansi8, _) => index % 8,
            _ => index,
        })
    }
}

fn are_distinct(one: Color, other: Color) -> bool {
    let rgb = |color| match color {
        Color::Rgb(red, green, blue) => Some([red, green, blue]),
        Color::Indexed(index @ CUBE_START..) => Some(rgb_of(index)),
        _ => None,
    };
    match (rgb(one), rgb(other)) {
        (Some(one), Some(other)) => one.iter().zip(other).any(|(a, b)| a.abs_diff(b) >= READABLE_DIFFERENCE),
        _ => one != other,
    }
}

/// The colour of an entry past the first 16.
fn rgb_of(index: u8) -> [u8; 3] {
    if index >= GREYS_START {
        return [8 + 10 * (index - GREYS_START); 3];
    }
    // The cube's entries count blue fastest, then green, then red.
    [36, 6, 1].map(|stride| CUBE_LEVELS[usize::from((index - CUBE_START) / stride % 6)])
}

/// The first 16 entries are left out, since themes redefine them.
fn nearest_of_256(rgb: [u8; 3]) -> u8 {
    let [red, green, blue] = rgb.map(nearest_cube_level);
    let cube = CUBE_START + 36 * red + 6 * green + blue;
    // The 24 greys are 8, 18, 28 and so on.
    let mean = rgb.map(u32::from).iter().sum::<u32>() / 3;
    let grey = GREYS_START + (mean.saturating_sub(3) / 10).min(23) as u8;
    let distance =
        |index| -> u32 { rgb_of(index).iter().zip(rgb).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum() };
    if distance(grey) < distance(cube) { grey } else { cube }
}

/// The index into [`CUBE_LEVELS`]. Each bound lies halfway between two levels.
fn nearest_cube_level(value: u8) -> u8 {
    match value {
        ..48 => 0,
        48..115 => 1,
        115.. => (value - 35) / 40,
    }
}

/// Goes by hue: plain distance would turn every pastel into grey.
fn nearest_of_16(rgb: [u8; 3]) -> u8 {
    let low = rgb[0].min(rgb[1]).min(rgb[2]);
    let high = rgb[0].max(rgb[1]).max(rgb[2]);
    let lightness = low.midpoint(high);
    if high - low < LEAST_CHROMA {
        // Each bound lies halfway between two of xterm's greys: 0, 127, 229 and 255.
        return match lightness {
            ..64 => BLACK,
            64..178 => DARK_GREY,
            178..242 => LIGHT_GREY,
            242.. => WHITE,
        };
    }
    // An ANSI colour has one bit for each primary, and one for brightness.
    let [red, green, blue] = rgb.map(|value| u8::from(value > lightness));
    red | green << 1 | blue << 2 | u8::from(high > BRIGHT_LEVEL) << 3
}
