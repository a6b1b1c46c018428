//! Reads the cells of a Jupyter notebook, and not their outputs. Tokens get their places in the JSON file, so that
//! a report names lines that an editor can open.

use std::ops::Range;

use super::cursor::Lexer;
use super::lexicon::Lexicon;

/// How many objects and arrays are around the keys of a cell: the notebook, its cells, and the cell.
const CELL_DEPTH: usize = 3;

#[derive(Default)]
struct Cell {
    is_prose: bool,
    /// The insides of the JSON strings that make up its source.
    source: Vec<Range<usize>>,
}

#[derive(Default)]
struct Notebook {
    cells: Vec<Cell>,
    lexicon: Option<&'static Lexicon>,
}

impl Notebook {
    /// A JSON parser would give the strings but not their places, so this scans for them.
    fn scan(text: &[u8], start: usize) -> Self {
        let mut notebook = Self::default();
        // The last key in each object or array that is open.
        let mut keys = Vec::<&[u8]>::new();
        let mut at = start;
        while let Some(&byte) = text.get(at) {
            at += 1;
            match byte {
                b'{' | b'[' => {
                    keys.push(b"");
                    if keys.len() == CELL_DEPTH && keys[0] == b"cells" {
                        notebook.cells.push(Cell::default());
                    }
                }
                b'}' | b']' => drop(keys.pop()),
                b'"' => {
                    let inside = at..string_end(text, at);
                    at = text.len().min(inside.end + 1);
                    let is_key = text[at..].trim_ascii_start().starts_with(b":");
                    match keys.last_mut() {
                        Some(key) if is_key => *key = &text[inside],
                        _ => notebook.add_value(&keys, text, inside),
                    }
                }
                _ => {}
            }
        }
        notebook
    }

    fn add_value(&mut self, keys: &[&[u8]], text: &[u8], inside: Range<usize>) {
        let value = &text[inside.clone()];
        match (keys, self.cells.last_mut()) {
            ([b"cells", _, b"source", ..], Some(cell)) => cell.source.push(inside),
            ([b"cells", _, b"cell_type"], Some(cell)) => cell.is_prose = value != b"code",
            ([b"metadata", b"kernelspec", b"language"] | [b"metadata", b"language_info", b"name"], _) => {
                let name = String::from_utf8_lossy(value).to_lowercase();
                self.lexicon = Some(Lexicon::called(&name).unwrap_or(Lexicon::fallback()));
            }
            _ => {}
        }
    }
}

/// The place of the quote that ends the string whose inside begins at `at`.
fn string_end(text: &[u8], mut at: usize) -> usize {
    while let Some(offset) = text.get(at..).and_then(|rest| memchr::memchr3(b'"', b'\\', b'\n', rest)) {
        if text[at + offset] != b'\\' {
            return at + offset;
        }
        at += offset + 2;
    }
    text.len()
}

/// A cell's source without JSON's escapes.
#[derive(Default)]
struct Decoded {
    text: Vec<u8>,
    /// For each byte, where the file has it.
    places: Vec<Range<usize>>,
}

impl Decoded {
    fn add(&mut self, file: &[u8], inside: Range<usize>) {
        let mut at = inside.start;
        while at < inside.end {
            let mut room = [0; 4];
            let (bytes, width): (&[u8], _) = match &file[at..inside.end] {
                [b'\\', b'n', ..] => (b"\n", 2),
                [b'\\', b't', ..] => (b"\t", 2),
                [b'\\', b'r' | b'b' | b'f', ..] => (b" ", 2),
                [b'\\', b'"' | b'\\' | b'/', ..] => (&file[at + 1..at + 2], 2),
                [b'\\', b'u', digits @ ..] if let Some(letter) = escaped_letter(digits) => {
                    (letter.encode_utf8(&mut room).as_bytes(), 6)
                }
                _ => (&file[at..at + 1], 1),
            };
            self.text.extend_from_slice(bytes);
            self.places.resize(self.text.len(), at..at + width);
            at += width;
        }
    }

    fn in_file(&self, bytes: &Range<usize>) -> Range<usize> {
        self.places[bytes.start].start..self.places[bytes.end - 1].end
    }
}

/// The letter that four hexadecimal digits stand for. Half of a surrogate pair is as good as any letter here.
fn escaped_letter(digits: &[u8]) -> Option<char> {
    let code = u32::from_str_radix(str::from_utf8(digits.get(..4)?).ok()?, 16).ok()?;
    Some(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
}

impl Lexer<'_> {
    pub(super) fn notebook(&mut self) {
        let notebook = Notebook::scan(self.text, self.at);
        if notebook.cells.is_empty() {
            // A few lines cut out of a notebook, or no notebook at all.
            return self.embed(Lexicon::text(), self.text.len());
        }
        // A notebook within a notebook would nest without limit.
        let named = notebook.lexicon.filter(|lexicon| !std::ptr::eq(*lexicon, self.lexicon));
        let code = named.unwrap_or(Lexicon::named("Python"));
        for cell in &notebook.cells {
            let mut decoded = Decoded::default();
            for inside in &cell.source {
                decoded.add(self.text, inside.clone());
            }
            self.cell(&decoded, if cell.is_prose { Lexicon::text() } else { code }, cell.is_prose);
        }
        self.at = self.text.len();
    }

    fn cell(&mut self, decoded: &Decoded, lexicon: &'static Lexicon, is_prose: bool) {
        let first_token = self.out.tokens.len();
        let first_comment = self.out.comments.len();
        Lexer::new(&decoded.text, lexicon, self.out).code();
        for span in &mut self.out.spans[first_token..] {
            *span = decoded.in_file(span);
        }
        for comment in &mut self.out.comments[first_comment..] {
            comment.bytes = decoded.in_file(&comment.bytes);
        }
        if is_prose {
            self.mark_as_text(first_token);
        }
    }
}
