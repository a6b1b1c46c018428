use std::ops::{ControlFlow, Range};

use fastrand::Rng;
use ropey::Rope;

use super::random_text;
use crate::text::similar::{Sample, with_typos};
use crate::text::*;

fn all_matches(query: &Query, text: &Rope) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    Pattern::new(query).unwrap().scan(
        text,
        0..text.len_bytes(),
        |_| true,
        |range| {
            found.push(range);
            ControlFlow::<()>::Continue(())
        },
    );
    found
}

/// What the regex finds in the whole text once its CRLFs are LFs, short of the place after a final line break.
fn matches_by_lines(source: &str, whole: &str) -> Vec<Range<usize>> {
    let is_second_of_crlf = |at: &usize| whole[..*at].ends_with('\r') && whole[*at..].starts_with('\n');
    let starts = (0..=whole.len()).filter(|at| !whole.is_char_boundary(*at) || !is_second_of_crlf(at));
    let positions: Vec<usize> = starts.collect();
    let plain = whole.replace("\r\n", "\n");
    let regex = regex::RegexBuilder::new(source).multi_line(true).build().unwrap();
    let found = regex.find_iter(&plain).filter(|found| found.start() < plain.len() || !plain.ends_with('\n'));
    found.map(|found| positions[found.start()]..positions[found.end()]).collect()
}

/// The bytes of `file` after every match of a regex is replaced.
fn replace_all(file: &str, source: &str, typed: &str) -> String {
    let loaded =
        load::read(file.as_bytes(), Reading::Detect, ByteSize::UNLIMITED, |_| true).unwrap().unwrap();
    let pattern = Pattern::new(&Query { text: source.into(), regex: true, ..Query::default() }).unwrap();
    let template = pattern.template(typed, loaded.format.ending).unwrap();
    let mut edit = EditBuilder::new(&loaded.text);
    let replace = |range, replacement: &str| {
        edit.replace(range, replacement);
        ControlFlow::<()>::Continue(())
    };
    pattern.replacements(&loaded.text, 0..loaded.text.len_bytes(), &template, |_| true, replace);
    let (_, result) = edit.finish().prepared(loaded.text.clone());
    let blocks = crate::text::encode::encode(&result, loaded.format).map(Result::unwrap);
    String::from_utf8(blocks.flatten().collect()).unwrap()
}

#[test]
fn a_replace_neither_splits_a_crlf_nor_adds_a_row_after_the_last() {
    for (file, source, typed, wanted) in [
        ("a\r\n", "(.*)", "[$1]", "[a]\r\n"),
        ("a\r\nb\r\n", r"\n", ",", "a,b,"),
        ("a\r\nb\r\n", "b[^x]", "", "a\r\n"),
        ("a\r\nb\r\n", r"a\nb", "c", "c\r\n"),
        ("a\r\n\r\nb\r\n", r"^\n", "", "a\r\nb\r\n"),
        ("a\nb\n", "^(.*)$", "\"$1\",", "\"a\",\n\"b\",\n"),
        ("a,\r\nb,\nc,\r\n", r",\n", r";\n", "a;\r\nb;\nc;\r\n"),
        ("a b\r\n", "(?<first>a) (b)", r"\2_\r\n${first}$first\t$$\$\\$", "b_\r\naa\t$$\\$\r\n"),
    ] {
        assert_eq!(replace_all(file, source, typed), wanted, "{source}");
    }
    let pattern = Pattern::new(&Query { text: "(a)".into(), regex: true, ..Query::default() }).unwrap();
    assert!(pattern.template("$2", LineEnding::Lf).unwrap_err().contains("no group 2"));
}

#[test]
fn any_replace_gives_the_same_lines_whatever_their_endings() {
    const ATOMS: [&str; 14] =
        ["a", "b", "é", ".", r"\n", r"\s", "[^a]", r"\W", "^", "$", r"\b", "(?s:.)", r"(?:a|\n)", r"\r?\n"];
    const PIECES: [&str; 6] = ["x", "$0", "$1", r"\n", "", "["];
    for seed in 0..super::rounds(700) {
        let mut random = Rng::with_seed(seed);
        let mut source = String::new();
        for _ in 0..random.usize(1..4) {
            let repeat = random.choice(["", "", "*", "+", "?", "*?"]).unwrap();
            source += &format!("((?:{}){repeat})", random.choice(ATOMS).unwrap());
        }
        let typed: String = (0..3).map(|_| random.choice(PIECES).unwrap()).collect();
        let mut lf: String =
            (0..random.usize(..14)).map(|_| random.choice(['a', 'b', 'é', ' ', '\n']).unwrap()).collect();
        lf.insert(0, '\n');
        let mixed: String = lf
            .chars()
            .map(|c| if c == '\n' && random.bool() { "\r\n".into() } else { c.to_string() })
            .collect();

        let wanted = replace_all(&lf, &source, &typed);
        for ending in ["\r\n", "\r"] {
            let found = replace_all(&lf.replace('\n', ending), &source, &typed);
            assert_eq!(found, wanted.replace('\n', ending), "{lf:?} {source} {typed}");
        }
        assert_eq!(
            replace_all(&mixed, &source, &typed).replace("\r\n", "\n"),
            wanted,
            "{mixed:?} {source} {typed}"
        );
        assert_eq!(replace_all(&mixed, &source, "$0"), mixed, "{source}");
        let query = Query { text: source.clone(), regex: true, ..Query::default() };
        assert_eq!(
            all_matches(&query, &mixed.as_str().into()),
            matches_by_lines(&source, &mixed),
            "{mixed:?} {source}"
        );
    }
}

#[test]
fn a_crlf_on_the_edge_of_a_window_is_one_line_break() {
    for padding in (256 << 10) - 2..(256 << 10) + 1 {
        let whole = "a".repeat(padding) + "\r\n\r\nb";
        for source in [r"\n", "$", "^", r"\n+b"] {
            let query = Query { text: source.into(), regex: true, ..Query::default() };
            assert_eq!(
                all_matches(&query, &whole.as_str().into()),
                matches_by_lines(source, &whole),
                "{source}"
            );
        }
    }
}

#[test]
fn searching_by_windows_finds_what_a_search_of_the_whole_finds() {
    let mut random = Rng::with_seed(3);
    let long: String =
        (0..3000).map(|_| random_text(&mut random, 120)).collect::<String>() + &"z".repeat(400_000);
    assert!(long.len() > 900_000);
    for whole in [long.as_str(), "", "a\n"] {
        for source in ["line one\nab", r"\bab\b", "^", "$", "z+", "b*$", "é.*語"] {
            let wanted = matches_by_lines(source, whole);
            let (query, text) =
                (Query { text: source.into(), regex: true, ..Query::default() }, Rope::from(whole));
            assert!(all_matches(&query, &text) == wanted, "{source}");
            if source != "z+" {
                let before_end = wanted.iter().rfind(|range| range.start < whole.len());
                assert_eq!(
                    Pattern::new(&query).unwrap().last(&text, 0..whole.len(), |_| true).as_ref(),
                    before_end,
                    "{source}"
                );
            }
        }
    }
}

#[test]
fn case_is_smart_and_words_are_whole() {
    let count = |text: &str, regex, whole_word| {
        all_matches(
            &Query { text: text.into(), regex, whole_word, case: Case::Smart },
            &"Cat cat cats (cat) É".into(),
        )
        .len()
    };
    assert_eq!([count("cat", false, false), count("Cat", false, false), count("é", false, false)], [4, 1, 1]);
    assert_eq!(
        [count("cat", false, true), count("(cat)", false, true), count(r"\Sat", true, false)],
        [3, 1, 4]
    );
    assert_eq!(
        Pattern::new(&Query { text: "a(".into(), regex: true, ..Query::default() }).unwrap_err(),
        "unclosed group"
    );
}

#[test]
fn typos_rank_by_distance_across_windows() {
    let whole = format!("recxxve {}Receive and recieve, recive", "-".repeat(65_525));
    let found =
        with_typos(&whole.as_str().into(), &Query { text: "receive".into(), ..Query::default() }, |_| true);
    let found: Vec<_> = found.into_iter().map(|similar| (&whole[similar.range], similar.distance)).collect();
    assert_eq!(found, [("Receive", 0), ("recive", 1), ("recxxve", 2), ("recieve", 2)]);
}

#[test]
fn similar_code_is_found_whatever_its_layout() {
    let whole = format!(
        "for y in ys {{ sum += y; }}\n{}for x in xs {{\n  total += x;\n}}",
        "other words\n".repeat(5460)
    );
    let found = Sample::new("for x in xs { total += x; }").find_in(&whole.as_str().into(), |_| true).unwrap();
    let found: Vec<_> = found.into_iter().map(|similar| (&whole[similar.range], similar.distance)).collect();
    assert_eq!(found, [("for x in xs {\n  total += x;\n}", 0), ("for y in ys { sum += y; }", 4)]);
}
