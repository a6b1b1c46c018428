//! An emulated screen as an SVG picture.

use vt100::{Cell, Color, Screen};

/// The size of a cell and the border, in pixels.
const WIDTH: usize = 8;
const HEIGHT: usize = 17;
const BORDER: usize = 8;

const INK: u32 = 0xd4d7dd;
const PAPER: u32 = 0x1b1e24;
const PALETTE: [u32; 16] = [
    0x1b1e24, 0xe8737b, 0x93c77d, 0xe2bf78, 0x6aaef0, 0xc585df, 0x5cbac4, 0xd4d7dd, 0x747c8a, 0xff8f96,
    0xaee398, 0xffdc94, 0x8cc6ff, 0xdfa2f7, 0x7bd7e0, 0xffffff,
];

fn rgb(color: Color, default: u32) -> u32 {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    match color {
        Color::Default => default,
        Color::Idx(index @ ..16) => PALETTE[usize::from(index)],
        Color::Idx(index @ 232..) => (8 + 10 * u32::from(index - 232)) * 0x01_0101,
        Color::Idx(index) => {
            let [red, green, blue] = [36, 6, 1].map(|weight| level((index - 16) / weight % 6));
            rgb(Color::Rgb(red, green, blue), default)
        }
        Color::Rgb(red, green, blue) => u32::from_be_bytes([0, red, green, blue]),
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Look {
    ink: u32,
    paper: u32,
    is_bold: bool,
    is_underlined: bool,
}

impl Look {
    fn of(cell: &Cell, has_cursor: bool) -> Self {
        let (ink, paper) =
            (rgb(cell.fgcolor(), if cell.dim() { PALETTE[8] } else { INK }), rgb(cell.bgcolor(), PAPER));
        let (ink, paper) = if cell.inverse() == has_cursor { (ink, paper) } else { (paper, ink) };
        Self { ink, paper, is_bold: cell.bold(), is_underlined: cell.underline() }
    }
}

/// Braille is drawn as dots, since few fonts have it at the width of a cell.
fn dots(glyph: char, x: usize, y: usize) -> Option<String> {
    const PLACES: [(usize, usize); 8] = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];
    let bits = u8::try_from(u32::from(glyph).checked_sub(0x2800)?).ok()?;
    let set = PLACES.iter().enumerate().filter(|(bit, _)| bits >> bit & 1 == 1);
    Some(set.map(|(_, (col, row))| format!("M{} {}h3v3h-3z", x + 4 * col, y + 4 * row + 1)).collect())
}

/// One glyph of the screen, `x` pixels from the left.
struct Placed {
    x: usize,
    glyph: char,
    look: Look,
}

/// Each glyph is given its own place, so that any font keeps the columns. Some viewers heed only the first.
fn draw_word(word: &[Placed], y: usize) -> String {
    let Look { ink, is_bold, .. } = word[0].look;
    let mut path = String::new();
    let mut places = Vec::new();
    let mut text = String::new();
    for &Placed { x, glyph, .. } in word {
        if let Some(dots) = dots(glyph, x, y) {
            path += &dots;
        } else {
            places.push(x.to_string());
            text += &glyph.to_string().replace('&', "&amp;").replace('<', "&lt;");
        }
    }
    let mut out = String::new();
    if !path.is_empty() {
        out += &format!(r##"<path d="{path}" fill="#{ink:06x}"/>"##);
    }
    if !text.is_empty() {
        let places = places.join(" ");
        let weight = if is_bold { r#" font-weight="bold""# } else { "" };
        out += &format!(r##"<text x="{places}" y="{}" fill="#{ink:06x}"{weight}>{text}</text>"##, y + 13);
    }
    out
}

/// Cells of one look.
fn draw_run(cells: &[Placed], y: usize) -> String {
    let Placed { x, look, .. } = cells[0];
    let width = cells.len() * WIDTH;
    let bar = |y, height, color: u32| {
        format!(r##"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="#{color:06x}"/>"##)
    };
    let mut out = String::new();
    if look.paper != PAPER {
        out += &bar(y, HEIGHT, look.paper);
    }
    if look.is_underlined {
        out += &bar(y + HEIGHT - 2, 1, look.ink);
    }
    for word in cells.split(|cell| cell.glyph == ' ').filter(|word| !word.is_empty()) {
        out += &draw_word(word, y);
    }
    out
}

pub fn draw(screen: &Screen) -> String {
    let (rows, cols) = screen.size();
    let (rows, cols) = (u16::from(rows), u16::from(cols));
    let (width, height) = (usize::from(cols) * WIDTH + 2 * BORDER, usize::from(rows) * HEIGHT + 2 * BORDER);
    let mut out = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" font-size="13.3" font-family="DejaVu Sans Mono,Menlo,Consolas,monospace">
<rect width="{width}" height="{height}" rx="6" fill="#{PAPER:06x}"/>
"##
    );
    for row in 0..rows {
        let describe = |col| {
            let cell = screen.cell(row, col)?;
            let has_cursor = !screen.hide_cursor() && screen.cursor_position() == (row, col);
            Some(Placed {
                x: BORDER + usize::from(col) * WIDTH,
                glyph: cell.contents().chars().next().unwrap_or(' '),
                look: Look::of(cell, has_cursor),
            })
        };
        let cells: Vec<_> = (0..cols).filter_map(describe).collect();
        out.extend(
            cells
                .chunk_by(|a, b| a.look == b.look)
                .map(|run| draw_run(run, BORDER + usize::from(row) * HEIGHT)),
        );
        out.push('\n');
    }
    out + "</svg>\n"
}
