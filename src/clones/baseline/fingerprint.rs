//! A text as a sequence of short hashes, from which a later version of it can be told apart piece by piece.
//!
//! Baselines store these, so nothing here may change. That is why it has a notion of words of its own, and does not
//! use the lexer, which learns new syntax from one release to the next. Spacing does not count.

use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

/// A piece ends after one word in this many, chosen by its hash and its predecessor's. So an edit moves no ends but
/// those beside it.
const USUAL_WORDS: u64 = 8;
const MOST_WORDS: u32 = 24;
/// A hash is four letters of base64.
pub(super) const HASH_BYTES: usize = 3;

#[derive(Clone, Debug, Default)]
pub(crate) struct Fingerprint {
    /// One for each piece.
    pub(super) hashes: Vec<u32>,
    /// For each piece, how many words there are up to its end.
    piece_ends: Vec<u32>,
    /// For each piece, the byte after its last word.
    byte_ends: Vec<u32>,
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// Runs of letters and digits, and single signs, each with the byte after it.
fn words(text: &[u8]) -> impl Iterator<Item = (&[u8], usize)> {
    let runs = text.chunk_by(|&a, &b| is_word_byte(a) && is_word_byte(b));
    let with_ends = runs.scan(0, |end, run| {
        *end += run.len();
        Some((run, *end))
    });
    with_ends.filter(|(word, _)| !word[0].is_ascii_whitespace())
}

impl Fingerprint {
    pub fn of(text: &str) -> Self {
        let mut fingerprint = Self::default();
        let mut piece = Vec::new();
        let mut words_in_piece = 0;
        let mut count = 0;
        let mut previous = 0u64;
        for (word, end) in words(text.as_bytes()) {
            piece.extend_from_slice(word);
            piece.push(b' ');
            words_in_piece += 1;
            count += 1;
            let hash = xxh3_64(word);
            if (hash ^ previous.rotate_left(32)).is_multiple_of(USUAL_WORDS) || words_in_piece == MOST_WORDS {
                fingerprint.add_piece(&piece, count, end);
                piece.clear();
                words_in_piece = 0;
            }
            previous = hash;
        }
        if !piece.is_empty() {
            fingerprint.add_piece(&piece, count, text.len());
        }
        fingerprint
    }

    fn add_piece(&mut self, piece: &[u8], end: u32, byte_end: usize) {
        self.hashes.push((xxh3_64(piece) >> (64 - 8 * HASH_BYTES)) as u32);
        self.piece_ends.push(end);
        self.byte_ends.push(byte_end as u32);
    }

    pub(super) fn count_words(&self, pieces: Range<usize>) -> usize {
        let before = |piece: usize| self.piece_ends[..piece].last().copied().unwrap_or(0);
        (before(pieces.end) - before(pieces.start)) as usize
    }

    /// The piece that holds a byte.
    pub(super) fn piece_at(&self, byte: usize) -> usize {
        self.byte_ends.partition_point(|&end| end as usize <= byte)
    }
}
