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

#[test]
fn searching_by_windows_finds_what_a_search_of_the_whole_finds() {
    let mut random = Rng::with_seed(3);
    let long: String =
        (0..3000).map(|_| random_text(&mut random, 120)).collect::<String>() + &"z".repeat(400_000);
    assert!(long.len() > 900_000);
    for whole in [long.as_str(), "", "a\n"] {
        for source in ["line one\nab", r"\bab\b", "^", "$", "z+", "b*$", "é.*語"] {
            let oracle = regex::RegexBuilder::new(source).multi_line(true).crlf(true).build().unwrap();
            let wanted: Vec<_> = oracle.find_iter(whole).map(|found| found.range()).collect();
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
