//! The journal's format on disk; `docs/formats.md` describes it.
//!
//! Each record carries its length and a checksum, so a reader takes the whole ones and stops at a torn one.

use std::ops::Range;

use ropey::Rope;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use crate::text::rope::ChunkReader;
use crate::text::{Edit, Encoding, Format, LineEnding};

pub const HEADER: &[u8] = b"undula journal 1\n";

/// A record starts with the length of its body and a checksum.
const NUMBER: usize = size_of::<u64>();
const HEAD: usize = 2 * NUMBER;

/// What a replacement takes beyond its text. In a large edit, a shorter gap between two is cheaper to write out.
const REPLACEMENT_OVERHEAD: usize = 4 * NUMBER;

/// Recognises a text without holding it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextHash(u128);

impl TextHash {
    pub fn of(text: &Rope) -> Self {
        let mut hasher = Xxh3::new();
        for chunk in text.chunks() {
            hasher.update(chunk.as_bytes());
        }
        Self(hasher.digest128())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Replacement {
    pub range: Range<usize>,
    /// From 0. It only tells a person where to look when the edit can no longer be applied.
    pub line: usize,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Record {
    /// The file being edited; empty for a buffer without a name.
    Path(Vec<u8>),
    /// The text at this point is, or is about to be, the file's.
    Checkpoint(TextHash, Format),
    /// The whole text, when no file holds it.
    Snapshot(Rope, Format),
    /// In order of position, all measured in the text before the edit.
    Edit(Vec<Replacement>),
    Format(Format),
}

impl Record {
    pub fn write(&self, out: &mut Vec<u8>) {
        framed(out, |out| match self {
            Self::Path(path) => {
                out.push(b'P');
                put_bytes(out, path);
            }
            Self::Checkpoint(hash, format) => {
                out.push(b'C');
                out.extend(hash.0.to_le_bytes());
                put_format(out, *format);
            }
            Self::Snapshot(text, format) => {
                out.push(b'S');
                put_number(out, text.len_bytes());
                for chunk in text.chunks() {
                    out.extend(chunk.as_bytes());
                }
                put_format(out, *format);
            }
            Self::Edit(replacements) => {
                out.push(b'E');
                for Replacement { range, line, text } in replacements {
                    put_place(out, range, *line);
                    put_bytes(out, text.as_bytes());
                }
            }
            Self::Format(format) => {
                out.push(b'F');
                put_format(out, *format);
            }
        });
    }

    /// Writes the record of `edit`, whose result is `text`, without building it first. The record of a large edit
    /// is never much longer than the stretch of text that it spans.
    pub fn write_edit(edit: &Edit, text: &Rope, out: &mut Vec<u8>) {
        framed(out, |out| {
            out.push(b'E');
            let mut reader = ChunkReader::new(text);
            let mut splices = edit.splices().peekable();
            while let Some(mut run) = splices.next() {
                while edit.is_large()
                    && let Some(next) =
                        splices.next_if(|next| next.new.start - run.new.end < REPLACEMENT_OVERHEAD)
                {
                    run.old.end = next.old.end;
                    run.new.end = next.new.end;
                }
                put_place(out, &run.old, text.byte_to_line(run.new.start));
                put_number(out, run.new.len());
                reader.read(run.new, |piece| out.extend(piece.as_bytes()));
            }
        });
    }

    /// The whole records at the start of a journal, or `None` if it is of a version that we do not know.
    pub fn read_all(journal: &[u8]) -> Option<Vec<Self>> {
        // A crash may have torn even the first line.
        let body = journal.strip_prefix(HEADER).or_else(|| HEADER.starts_with(journal).then_some(&[]))?;
        let mut reader = Reader { rest: body };
        Some(std::iter::from_fn(|| reader.record()).collect())
    }
}

/// Puts the head of a record before what `write_body` writes.
fn framed(out: &mut Vec<u8>, write_body: impl FnOnce(&mut Vec<u8>)) {
    let start = out.len();
    out.extend([0; HEAD]);
    write_body(out);
    let (head, body) = out[start..].split_at_mut(HEAD);
    head[..NUMBER].copy_from_slice(&(body.len() as u64).to_le_bytes());
    head[NUMBER..].copy_from_slice(&xxh3_64(body).to_le_bytes());
}

fn put_place(out: &mut Vec<u8>, range: &Range<usize>, line: usize) {
    for number in [range.start, range.end, line] {
        put_number(out, number);
    }
}

fn put_number(out: &mut Vec<u8>, number: usize) {
    out.extend((number as u64).to_le_bytes());
}

fn put_bytes(out: &mut Vec<u8>, bytes: &[u8]) {
    put_number(out, bytes.len());
    out.extend(bytes);
}

fn put_format(out: &mut Vec<u8>, format: Format) {
    put_bytes(out, format.encoding.name().as_bytes());
    put_bytes(out, format.ending.name().as_bytes());
    out.push(format.marked.into());
}

struct Reader<'a> {
    rest: &'a [u8],
}

impl<'a> Reader<'a> {
    fn record(&mut self) -> Option<Record> {
        let length = self.number()?;
        let checksum = u64::from_le_bytes(self.array()?);
        let mut body = Reader { rest: self.rest.split_off(..length)? };
        if xxh3_64(body.rest) != checksum {
            return None;
        }
        Some(match &body.array()? {
            b"P" => Record::Path(body.bytes()?.to_vec()),
            b"C" => Record::Checkpoint(TextHash(u128::from_le_bytes(body.array()?)), body.format()?),
            b"S" => Record::Snapshot(Rope::from_str(body.text()?), body.format()?),
            b"F" => Record::Format(body.format()?),
            b"E" => {
                let mut replacements = Vec::new();
                while !body.rest.is_empty() {
                    let range = body.number()?..body.number()?;
                    replacements.push(Replacement {
                        range,
                        line: body.number()?,
                        text: body.text()?.to_owned(),
                    });
                }
                Record::Edit(replacements)
            }
            _ => return None,
        })
    }

    fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.rest.split_off(..N)?.try_into().ok()
    }

    /// No text is longer than `isize::MAX`; refusing more keeps sums of positions from overflowing.
    fn number(&mut self) -> Option<usize> {
        usize::try_from(u64::from_le_bytes(self.array()?)).ok().filter(|&number| number < usize::MAX / 4)
    }

    fn bytes(&mut self) -> Option<&'a [u8]> {
        let length = self.number()?;
        self.rest.split_off(..length)
    }

    fn text(&mut self) -> Option<&'a str> {
        str::from_utf8(self.bytes()?).ok()
    }

    fn format(&mut self) -> Option<Format> {
        let encoding = Encoding::from_label(self.text()?)?;
        let ending = self.text()?;
        let ending = LineEnding::ALL.into_iter().find(|known| known.name() == ending)?;
        Some(Format { encoding, ending, marked: self.array()? == [1] })
    }
}
