use fastrand::Rng;
use ropey::Rope;

use crate::text::decode::Decoder;
use crate::text::encode::{Unencodable, encode};
use crate::text::load::{self, Loaded};
use crate::text::*;

fn open(bytes: &[u8], reading: Reading) -> Loaded {
    load::read(bytes, reading, ByteSize::UNLIMITED, |_| true).unwrap().unwrap()
}

fn saved(text: &Rope, format: Format) -> Result<Vec<u8>, Unencodable> {
    Ok(encode(text, format).collect::<Result<Vec<_>, _>>()?.concat())
}

fn utf16(text: &str, big: bool) -> Vec<u8> {
    text.encode_utf16().flat_map(|unit| if big { unit.to_be_bytes() } else { unit.to_le_bytes() }).collect()
}

#[test]
fn text_shows_as_its_author_meant_it() {
    let japanese = "これは日本語の文章です。円周率は三と少し。\n";
    let russian = "Это обычный русский текст, записанный давно.\n";
    let in_code_page = |text: &str, page: &'static encoding_rs::Encoding| page.encode(text).0.into_owned();
    let cases: Vec<(Vec<u8>, &str, &str)> = vec![
        (b"a\r\nb\nc\r\n".into(), "a^M^Jb^Jc^M^J", "UTF-8 CRLF"),
        (b"\xef\xbb\xbfa\n".into(), "a^J", "UTF-8+BOM LF"),
        (b"caf\xe9\n".into(), "café^J", "windows-1252 LF"),
        (b"d\xc3\xa9j\xc3\xa0 \xff".into(), "déjà <FF>", "UTF-8 LF"),
        (b"a\0b\n".into(), "a^@b^J", "UTF-8 LF"),
        (b"a\rb\r".into(), "a^Jb^J", "UTF-8 CR"),
        (utf16("\u{feff}né\r\n", false), "né^M^J", "UTF-16LE+BOM CRLF"),
        (utf16("\u{feff}né\n", true), "né^J", "UTF-16BE+BOM LF"),
        (utf16("hi", false), "hi", "UTF-16LE LF"),
        (utf16("Привет\n", true), "Привет^J", "UTF-16BE LF"),
        (
            in_code_page(japanese, encoding_rs::SHIFT_JIS),
            "これは日本語の文章です。円周率は三と少し。^J",
            "Shift_JIS LF",
        ),
        (
            in_code_page(russian, encoding_rs::WINDOWS_1251),
            "Это обычный русский текст, записанный давно.^J",
            "windows-1251 LF",
        ),
    ];
    for (bytes, shown, format) in cases {
        let loaded = open(&bytes, Reading::Detect);
        assert_eq!((&*printable(&loaded.text.to_string()), &*loaded.format.to_string()), (shown, format));
        assert_eq!(saved(&loaded.text, loaded.format).unwrap(), bytes);
    }
}

#[test]
fn only_line_feeds_end_lines() {
    assert_eq!(open("a\n\x0c\nb\u{2028}\rc".as_bytes(), Reading::Detect).text.len_lines(), 3);
}

#[test]
fn a_character_with_two_spellings_keeps_each() {
    let bytes = b"\x81\xe0\x87\x90\n";
    let Loaded { text, format, .. } = open(bytes, Reading::In(Encoding::Legacy(encoding_rs::SHIFT_JIS)));
    assert_eq!(text.chars().filter(|&c| !raw::is_spelling(c)).collect::<String>(), "≒≒\n");
    assert_eq!(text.next_grapheme(3), text.len_bytes() - 1);
    assert_eq!(saved(&text, format).unwrap(), bytes);
}

#[test]
fn one_accent_deep_in_a_large_file_decides_its_encoding() {
    let bytes = [&b"plain ascii\n".repeat(40_000)[..], b"le caf\xe9 est pr\xeat\n"].concat();
    let Loaded { text, format, .. } = open(&bytes, Reading::Detect);
    assert_eq!(text.line(40_000), "le café est prêt\n");
    assert_eq!(saved(&text, format).unwrap(), bytes);
}

#[test]
fn a_pipe_that_pauses_after_any_byte_loses_nothing() {
    let samples: [(&[u8], &str); 3] = [
        ("né 語\r\nx".as_bytes(), "UTF-8 CRLF"),
        (b"\xef\xbb\xbfa\n", "UTF-8+BOM LF"),
        (b"10%\r99%\rdone\nnext\n", "UTF-8 LF"),
    ];
    for (bytes, format) in samples {
        let mut loader = load::Loader::new(Reading::Detect, ByteSize::UNLIMITED);
        let mut buffer = Buffer::new(Rope::new(), Format::default());
        for byte in bytes {
            loader.push(&[*byte]).unwrap();
            let (more, format) = loader.take(true);
            buffer.append(more, format);
        }
        assert_eq!(loader.finish().text, "", "all of it has been shown");
        assert_eq!(buffer.format().to_string(), format);
        assert_eq!(saved(buffer.text(), buffer.format()).unwrap(), bytes);
        assert!(!buffer.is_modified());
    }
}

#[test]
fn what_a_code_page_lacks_or_would_change_is_named() {
    let lost = |text: &str, label| {
        saved(&text.into(), Format { encoding: Encoding::from_label(label).unwrap(), ..Format::default() })
    };
    assert_eq!(lost("é → x", "latin1"), Err(Unencodable('→')));
    assert_eq!(lost("100¥", "shift_jis"), Err(Unencodable('¥')));
}

/// Also the fuzzing run of the decoders: `UNDULA_FUZZ_ROUNDS` makes it longer.
#[test]
fn any_bytes_in_any_encoding_cut_into_any_blocks_are_saved_unchanged() {
    const PARTS: [&[u8]; 14] = [
        b"a",
        b" ",
        b"\n",
        b"\r",
        b"\0",
        b"\xef\xbb\xbf",
        b"\xff\xfe",
        b"\xfe\xff",
        b"\x87\x90",
        b"\xc3\xa9",
        "\u{10ff41}".as_bytes(),
        "\u{e01e5}".as_bytes(),
        b"\xdb\xff\xdf\x41",
        b"\xd3\x36\xc1\x39",
    ];
    let readings: Vec<_> = Encoding::all().map(Reading::In).collect();
    assert_eq!(readings.len(), 36);
    for seed in 0..super::rounds(8000) {
        let mut random = Rng::with_seed(seed);
        let part = |random: &mut Rng| {
            if random.bool() { vec![random.u8(..)] } else { random.choice(PARTS).unwrap().to_vec() }
        };
        let bytes: Vec<u8> = (0..random.usize(..24)).flat_map(|_| part(&mut random)).collect();
        let reading =
            if random.u8(..3) == 0 { Reading::Detect } else { readings[random.usize(..readings.len())] };
        let (mut decoder, mut text, mut used, mut end) = (Decoder::new(reading), String::new(), 0, 0);
        while end < bytes.len() {
            end = bytes.len().min(end + random.usize(4..40));
            let (piece, length) = decoder.decode(&bytes[used..end], end == bytes.len());
            text += &piece;
            used += length;
        }
        assert_eq!(saved(&text.into(), decoder.format()), Ok(bytes), "seed {seed}, {reading:?}");
    }
}

#[test]
fn sizes_are_read_as_people_write_them() {
    for (written, bytes) in [("1000", 1000), ("64K", 65_536), ("1.5 GiB", 3 << 29), ("500MB", 500_000_000)] {
        assert_eq!(written.parse(), Ok(ByteSize(bytes)));
    }
    assert!(["", "-1", "lots", "5 XB"].iter().all(|written| written.parse::<ByteSize>().is_err()));
    assert_eq!(ByteSize(2 << 30).to_string(), "2 GiB");
}
