//! Where encoded commands go: into a buffer, or into a counter.
//!
//! One encoder serves both, so the price of a command cannot drift from its bytes.

pub(crate) trait Sink {
    fn bytes(&mut self, bytes: &[u8]);

    /// Writes `value` in decimal.
    fn number(&mut self, value: usize);

    #[inline]
    fn times(&mut self, bytes: &[u8], count: usize) {
        for _ in 0..count {
            self.bytes(bytes);
        }
    }

    #[inline]
    fn character(&mut self, character: char) {
        self.bytes(character.encode_utf8(&mut [0; 4]).as_bytes());
    }
}

impl Sink for Vec<u8> {
    #[inline]
    fn bytes(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }

    #[inline]
    fn number(&mut self, value: usize) {
        // Kept out of line: only a screen over 999 columns or rows needs it.
        #[cold]
        fn long_number(out: &mut Vec<u8>, value: usize) {
            out.number(value / 10);
            out.number(value % 10);
        }
        let digit = |unit: u16| b'0' + (value as u16 / unit % 10) as u8;
        match value {
            ..10 => self.push(digit(1)),
            10..100 => self.bytes(&[digit(10), digit(1)]),
            100..1000 => self.bytes(&[digit(100), digit(10), digit(1)]),
            _ => long_number(self, value),
        }
    }
}

#[derive(Default)]
pub(crate) struct ByteCounter(u32);

impl ByteCounter {
    /// The number of bytes that `write` produces.
    #[inline]
    pub fn measure(write: impl FnOnce(&mut Self)) -> u32 {
        let mut counter = Self(0);
        write(&mut counter);
        counter.0
    }

    pub fn total(&self) -> u32 {
        self.0
    }
}

impl Sink for ByteCounter {
    #[inline]
    fn bytes(&mut self, bytes: &[u8]) {
        self.0 += bytes.len() as u32;
    }

    #[inline]
    fn number(&mut self, value: usize) {
        self.0 += if value < 1000 {
            // Without a branch, since the search prices numbers in its innermost loop.
            1 + u32::from(value >= 10) + u32::from(value >= 100)
        } else {
            value.ilog10() + 1
        };
    }

    #[inline]
    fn character(&mut self, character: char) {
        self.0 += character.len_utf8() as u32;
    }
}
