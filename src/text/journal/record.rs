//! The journal's format on disk; `docs/formats.md` describes it.
//!
//! Each record carries its length and a checksum, so a reader takes the whole ones and stops at a torn one.

use std::io::{self, BufRead, BufReader, Read, Seek};
use std::ops::Range;
use std::path::PathBuf;

use ropey::Rope;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use crate::platform;
use crate::text::rope::ChunkReader;
use crate::text::{Edit, Encoding, Format, LineEnding};

pub const HEADER: &[u8] = b"undula journal 2\n";
/// Version 1 has one buffer to a journal, and lacks the records that tell buffers apart. It is read like version 2.
const HEADER_1: &[u8] = b"undula journal 1\n";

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
    /// The records that follow are about the buffer with this number.
    Buffer(usize),
    /// The file being edited; `None` for a buffer without a name.
    Path(Option<PathBuf>),
    /// The text at this point is, or is about to be, the file's.
    Checkpoint(TextHash, Format),
    /// The whole text, when no file holds it.
    Snapshot(Rope, Format),
    /// In order of position, all measured in the text before the edit.
    Edit(Vec<Replacement>),
    Format(Format),
    /// The buffer's earlier records are void.
    Saved,
    Closed,
    /// What follows counts only if the group's end has been written too.
    BeginGroup,
    EndGroup,
}

/// How much of a journal to read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// Enough to tell which files it is about. Texts and edits are passed over, and read as empty edits.
    Outline,
    Whole,
}

impl Record {
    pub fn write(&self, out: &mut Vec<u8>) {
        framed(out, |out| match self {
            Self::Buffer(number) => {
                out.push(b'B');
                put_number(out, *number);
            }
            Self::Path(path) => {
                out.push(b'P');
                put_bytes(out, path.as_ref().map_or(&[], |path| path.as_os_str().as_encoded_bytes()));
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
            Self::Saved => out.push(b'Z'),
            Self::Closed => out.push(b'X'),
            Self::BeginGroup => out.push(b'('),
            Self::EndGroup => out.push(b')'),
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
    pub fn read_all(journal: impl Read + Seek, depth: Depth) -> io::Result<Option<Vec<Self>>> {
        let mut journal = BufReader::new(journal);
        let header = read_up_to(&mut journal, HEADER.len() as u64)?;
        // A crash may have torn even the first line.
        if !HEADER.starts_with(&header) && !HEADER_1.starts_with(&header) {
            return Ok(None);
        }
        let mut records = Vec::new();
        while let Some(record) = Self::read(&mut journal, depth)? {
            records.push(record);
        }
        let last_bracket =
            records.iter().rposition(|record| matches!(record, Self::BeginGroup | Self::EndGroup));
        if let Some(unfinished) = last_bracket.filter(|&index| records[index] == Self::BeginGroup) {
            records.truncate(unfinished);
        }
        Ok(Some(records))
    }

    fn read(journal: &mut BufReader<impl Read + Seek>, depth: Depth) -> io::Result<Option<Self>> {
        let head = read_up_to(journal, HEAD as u64)?;
        let mut head = Reader { rest: &head };
        let (Some(length), Some(checksum)) = (head.number(), head.array()) else { return Ok(None) };
        let is_bulky = matches!(journal.fill_buf()?.first(), Some(b'S' | b'E'));
        if is_bulky && depth == Depth::Outline {
            // Some mounts cannot seek.
            if journal.seek_relative(length as i64).is_err() {
                io::copy(&mut journal.take(length as u64), &mut io::sink())?;
            }
            return Ok(Some(Self::Edit(Vec::new())));
        }
        let body = read_up_to(journal, length as u64)?;
        let is_whole = body.len() == length && xxh3_64(&body) == u64::from_le_bytes(checksum);
        Ok(if is_whole { Reader { rest: &body }.record() } else { None })
    }
}

/// The length comes from a file that may be damaged, so no room is set aside for it beforehand.
fn read_up_to(source: &mut impl Read, length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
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
        Some(match &self.array()? {
            b"B" => Record::Buffer(self.number()?),
            b"P" => Record::Path(
                Some(self.bytes()?).filter(|path| !path.is_empty()).map(platform::path_from_bytes),
            ),
            b"C" => Record::Checkpoint(TextHash(u128::from_le_bytes(self.array()?)), self.format()?),
            b"S" => Record::Snapshot(Rope::from_str(self.text()?), self.format()?),
            b"F" => Record::Format(self.format()?),
            b"E" => {
                let mut replacements = Vec::new();
                while !self.rest.is_empty() {
                    let range = self.number()?..self.number()?;
                    replacements.push(Replacement {
                        range,
                        line: self.number()?,
                        text: self.text()?.to_owned(),
                    });
                }
                Record::Edit(replacements)
            }
            b"Z" => Record::Saved,
            b"X" => Record::Closed,
            b"(" => Record::BeginGroup,
            b")" => Record::EndGroup,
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
