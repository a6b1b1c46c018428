//! How a text is spelled on disk: its encoding, byte-order mark and usual line ending.

use std::fmt;

/// A character encoding that can be both read and written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Utf8,
    Utf16(ByteOrder),
    /// A stateless code page that agrees with ASCII.
    Legacy(&'static encoding_rs::Encoding),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    pub fn unit(self, pair: [u8; 2]) -> u16 {
        match self {
            Self::Little => u16::from_le_bytes(pair),
            Self::Big => u16::from_be_bytes(pair),
        }
    }

    pub fn bytes(self, unit: u16) -> [u8; 2] {
        match self {
            Self::Little => unit.to_le_bytes(),
            Self::Big => unit.to_be_bytes(),
        }
    }
}

impl Encoding {
    pub const UNICODE: [Self; 3] = [Self::Utf8, Self::Utf16(ByteOrder::Little), Self::Utf16(ByteOrder::Big)];

    /// Every encoding on offer, the commonest first.
    pub fn all() -> impl Iterator<Item = Self> {
        const CODE_PAGES: &str = "windows-1252 iso-8859-15 windows-1250 iso-8859-2 windows-1251 koi8-r koi8-u \
            ibm866 iso-8859-5 shift_jis euc-jp gbk gb18030 big5 euc-kr windows-1253 iso-8859-7 windows-1254 \
            windows-1255 iso-8859-8 windows-1256 iso-8859-6 windows-1257 iso-8859-4 iso-8859-13 windows-1258 \
            windows-874 iso-8859-3 iso-8859-10 iso-8859-14 iso-8859-16 macintosh x-mac-cyrillic";
        Self::UNICODE.into_iter().chain(CODE_PAGES.split(' ').filter_map(Self::from_label))
    }

    /// Looks up a name such as `latin1` or `UTF-16LE`.
    pub fn from_label(label: &str) -> Option<Self> {
        encoding_rs::Encoding::for_label(label.as_bytes()).and_then(Self::from_standard)
    }

    pub(super) fn from_standard(standard: &'static encoding_rs::Encoding) -> Option<Self> {
        match standard.name() {
            "UTF-8" => Some(Self::Utf8),
            "UTF-16LE" => Some(Self::Utf16(ByteOrder::Little)),
            "UTF-16BE" => Some(Self::Utf16(ByteOrder::Big)),
            _ => standard.is_ascii_compatible().then_some(Self::Legacy(standard)),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16(ByteOrder::Little) => "UTF-16LE",
            Self::Utf16(ByteOrder::Big) => "UTF-16BE",
            Self::Legacy(standard) => standard.name(),
        }
    }

    /// The byte-order mark; code pages have none.
    pub fn mark(self) -> &'static [u8] {
        match self {
            Self::Utf8 => b"\xef\xbb\xbf",
            Self::Utf16(ByteOrder::Little) => b"\xff\xfe",
            Self::Utf16(ByteOrder::Big) => b"\xfe\xff",
            Self::Legacy(_) => b"",
        }
    }
}

/// The ending that new lines get. Lines already there keep their own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LineEnding {
    #[default]
    Lf,
    CrLf,
    /// In memory only LF ends a line, so that line numbers agree with compilers and `grep`.
    /// A file of this kind has its CRs and LFs exchanged on the way in and out, which loses nothing.
    Cr,
}

impl LineEnding {
    pub const ALL: [Self; 3] = [Self::Lf, Self::CrLf, Self::Cr];

    /// The ending as it stands in memory.
    pub fn text(self) -> &'static str {
        if self == Self::CrLf { "\r\n" } else { "\n" }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Lf => "LF",
            Self::CrLf => "CRLF",
            Self::Cr => "CR",
        }
    }

    /// Gives every line of `text`, however it ends, this ending.
    pub fn impose_on(self, text: &str) -> String {
        let plain = text.replace("\r\n", "\n").replace('\r', "\n");
        if self == Self::CrLf { plain.replace('\n', "\r\n") } else { plain }
    }
}

pub(super) fn exchange_cr_and_lf(text: &str) -> String {
    let exchanged = |c| match c {
        '\r' => '\n',
        '\n' => '\r',
        other => other,
    };
    text.chars().map(exchanged).collect()
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Format {
    pub encoding: Encoding,
    pub marked: bool,
    pub ending: LineEnding,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{} {}", self.encoding.name(), if self.marked { "+BOM" } else { "" }, self.ending.name())
    }
}
