//! Alignments read as one sign a row: `=` equal, `.` layout, `~` renamed, `!` changed, `<` and `>` one-sided,
//! `m` moved, `M` moved and changed.

use std::path::Path;
use std::sync::Arc;

use fastrand::Rng;
use ropey::Rope;

use super::blocks::AlignedRow;
use super::*;

const LEFT: &str = "\
int total(struct list *items, int limit)
{
    int sum = 0;
    for (int i = 0; i < items->count; i++) {
        if (sum > limit)
            break;
        sum += weigh(items->all[i]);
    }
    log_value(\"sum\", sum);
    return sum;
}
";

fn text(text: &str) -> Arc<Text> {
    Arc::new(Text::new(text.into(), Path::new("a.c")))
}

fn align(left: &str, right: &str, purpose: Purpose) -> Alignment {
    Alignment::new([text(left), text(right)], None, purpose.into())
}

fn signs(alignment: &Alignment) -> String {
    let sign = |row: AlignedRow| match row.kind {
        RowKind::Equal => '=',
        RowKind::Layout => '.',
        RowKind::Renamed => '~',
        RowKind::Changed => '!',
        RowKind::OneSided if row.lines[0].is_some() => '<',
        RowKind::OneSided => '>',
        RowKind::Moved => 'm',
        RowKind::MovedAndChanged => 'M',
        RowKind::Unaligned => '?',
    };
    rows(alignment).map(sign).collect()
}

fn rows(alignment: &Alignment) -> impl Iterator<Item = AlignedRow> {
    (0..alignment.row_count()).map(|row| alignment.row(row))
}

fn carried(alignment: &Alignment, from: usize, difference: usize) -> String {
    let [left, right] = alignment.texts.each_ref().map(|text| Rope::from(text.as_str()));
    let Given { replaced, text: new, .. } =
        alignment.give(from, &alignment.differences[difference], [&left, &right], "\n");
    let mut text = alignment.texts[1 - from].as_str().to_owned();
    text.replace_range(replaced, &new);
    text
}

#[test]
fn rows_tell_renamed_from_changed_and_missing() {
    let right = LEFT
        .replace("sum", "acc")
        .replace("    log_value(\"acc\", acc);\n", "")
        .replace("> limit", ">= limit");
    let alignment = align(LEFT, &right.replace("break;", "break; // enough"), Purpose::Copies);
    assert_eq!(signs(&alignment), "==~=!.~=<~==");
    assert_eq!(
        alignment.renamings(0).iter().map(|one| one.spellings.join(" ")).collect::<Vec<_>>(),
        ["sum acc"]
    );
    let marked = |side: usize| {
        let marks = alignment.marks(4).sides[side].clone().into_iter();
        marks.map(|mark| (&alignment.texts[side].line(4)[mark.bytes], mark.kind)).collect::<Vec<_>>()
    };
    assert_eq!(marked(0), [("sum", MarkKind::Renamed(0))]);
    assert_eq!(marked(1), [("acc", MarkKind::Renamed(0)), ("=", MarkKind::Changed)]);
}

#[test]
fn a_slip_is_a_difference_though_the_lines_are_equal_and_carrying_mends_it() {
    let mended = LEFT.replace(" sum", " acc").replace("(sum", "(acc");
    let alignment = align(LEFT, &mended.replace("return acc", "return sum"), Purpose::Copies);
    assert_eq!(signs(&alignment), "==~=~=~=~!==");
    assert_eq!(carried(&alignment, 0, 0), mended);
}

#[test]
fn carrying_maps_variables_but_not_fields_and_follows_the_indentation() {
    let left = LEFT.replace("    return", "    items->sum = sum;\n    return");
    let indented = |text: &str| text.lines().map(|line| format!("  {line}\n")).collect::<String>();
    let right = indented(&LEFT.replace(" sum", " acc").replace("(sum", "(acc"));
    assert!(
        carried(&align(&left, &right, Purpose::Copies), 0, 0)
            .contains("\n      items->sum = acc;\n      return acc;")
    );
}

#[test]
fn a_row_put_into_a_list_does_not_rename_the_rest() {
    let list = |numbers: &mut dyn Iterator<Item = u32>| {
        numbers.map(|n| format!("#define N{n} {n}\n")).collect::<String>()
    };
    let alignment =
        align(&list(&mut (0..12)), &list(&mut (0..5).chain([99]).chain(5..11)), Purpose::Versions);
    assert_eq!(signs(&alignment), "=====>======<=");
}

#[test]
fn regions_are_aligned_with_each_other_even_in_one_text() {
    let both = text(&format!("{LEFT}{}", LEFT.replace("total", "again")));
    let alignment = Alignment::new([Arc::clone(&both), both], Some(&[0..11, 11..22]), Purpose::Copies.into());
    assert_eq!(&signs(&alignment)[alignment.focus.clone()], "~==========");
    assert_eq!((alignment.similarity, alignment.folds().pop()), (1.0, Some(15..19)));
}

fn random_text(random: &mut Rng) -> String {
    let lines: Vec<_> =
        LEFT.lines().chain(["", "/* open", "close */", "\"é\\", "  sum = 1;", "\tacc = 2;"]).collect();
    let text: String =
        (0..random.usize(..25)).map(|_| format!("{}\n", lines[random.usize(..lines.len())])).collect();
    if random.bool() { text } else { text.trim_end().into() }
}

#[test]
fn rows_hold_every_line_once_and_carrying_every_difference_makes_versions_equal() {
    let mut random = Rng::with_seed(4);
    for _ in 0..400 {
        let (left, mut right) = (random_text(&mut random), random_text(&mut random));
        let regions = [0, 1].map(|_| random.usize(..30)).map(|start| start..start + random.usize(..9));
        let alignment = Alignment::new([text(&left), text(&right)], Some(&regions), Purpose::Copies.into());
        for side in 0..2 {
            assert!(
                rows(&alignment).filter_map(|row| row.lines[side]).eq(0..alignment.texts[side].line_count())
            );
        }
        (0..alignment.row_count()).for_each(|row| _ = alignment.marks(row));
        (0..alignment.differences.len()).for_each(|difference| _ = carried(&alignment, 1, difference));
        for _ in 0..40 {
            let alignment = align(&left, &right, Purpose::Versions);
            if !alignment.differences.is_empty() {
                right = carried(&alignment, 0, 0);
            }
        }
        assert_eq!(left, right);
    }
}

#[test]
fn similarity_follows_growth_as_a_fresh_diff_would_have_it() {
    let (mut random, right) = (Rng::with_seed(6), LEFT.replace("sum", "acc").replace("break", "return 0"));
    let alignment = align(&LEFT.repeat(3), &right.repeat(3), Purpose::Copies);
    let mut growth = alignment.growth([14..16, 13..17]);
    for _ in 0..80 {
        let step = if random.u8(..4) == 0 { Growth::shrink } else { Growth::grow };
        step(&mut growth, random.usize(..2), if random.bool() { End::Head } else { End::Tail });
        let afresh = growth.similarity_by_diff();
        assert!((growth.similarity - afresh).abs() < 1e-9);
    }
    assert!(growth.regions[0].len() > 10 && growth.similarity < 1.0);
}

#[test]
fn lines_are_followed_through_edits() {
    assert_eq!(follow_lines("a\nb\nc\nd", "x\na\ny\nb\nz\nc\nw\nd", 1..3), 3..6);
    assert_eq!(follow_lines("a\nb\nc\nd", "a\nB\nC\nd", 1..3), 1..3);
    assert_eq!(follow_lines("a\nb\nc\nd", "a\nd", 1..3), 1..1);
}

#[test]
fn a_copy_is_a_stroke_beside_the_main_diagonal() {
    let twice = text(&LEFT.repeat(2));
    let plot = Plot::new([Arc::clone(&twice), twice], 24);
    assert_eq!(plot.matches().collect::<Vec<_>>(), [[0..11, 11..22]]);
    let dots = plot.dots(&[0..22, 0..22], 4, 4);
    let row =
        |row| (0..4).map(|col| if dots.braille(row, col) == ' ' { '.' } else { '#' }).collect::<String>();
    assert_eq!([0, 1, 2, 3].map(row), ["#.#.", ".#.#", "#.#.", ".#.#"]);
}

#[test]
fn a_patched_alignment_holds_the_edited_text_and_tells_its_differences() {
    let mut random = Rng::with_seed(5);
    for round in 0..600 {
        let mut texts = [random_text(&mut random), random_text(&mut random)];
        let regions = [0, 1].map(|_| random.usize(..20)).map(|start| start..start + random.usize(..9));
        let (regions, purpose) = [(Some(&regions), Purpose::Copies), (None, Purpose::Versions)][round % 2];
        let mut alignment = Alignment::new(texts.each_ref().map(|one| text(one)), regions, purpose.into());
        for _ in 0..8 {
            let sides = [[0].as_slice(), &[1], &[0, 1]][random.usize(..3)];
            for &side in sides {
                let edited = &mut texts[side];
                let start = edited.floor_char_boundary(random.usize(..=edited.len()));
                let end = edited.floor_char_boundary(start + random.usize(..30));
                let [head, tail] = [&edited[..start], &edited[end..]].map(|part| part.matches('\n').count());
                edited.replace_range(
                    start..end,
                    ["", "x", "\n", "é", "/*", "\"", "\n}\nsum\n"][random.usize(..7)],
                );
                alignment.note_edit(side, &Rope::from(edited.as_str()), head, tail);
            }
            let [left, right] = texts.each_ref().map(|text| Rope::from(text.as_str()));
            alignment.align_edits([&left, &right]);
            for (side, rope) in [&left, &right].into_iter().enumerate() {
                assert!(rows(&alignment).filter_map(|row| row.lines[side]).eq(0..rope.len_lines()));
            }
            for (index, row) in rows(&alignment).enumerate() {
                let lines =
                    [row.lines[0].map(|line| left.line(line)), row.lines[1].map(|line| right.line(line))];
                let is_listed = alignment.difference_at(index).is_some();
                assert!(purpose == Purpose::Copies || is_listed == (lines[0] != lines[1]), "{lines:?}");
                alignment.marks(index);
            }
        }
    }
}

#[test]
fn moved_code_is_told_with_the_edits_inside_it_and_leads_to_its_other_end() {
    let others: String = (1..=20).map(|n| format!("#define LIMIT_NUMBER_{n} \"{n}\"\n")).collect();
    let edited = LEFT.replace("> limit", "> 33").replace("    log_value(\"sum\", sum);\n", "");
    let alignment = align(&format!("{LEFT}{others}"), &format!("{others}{edited}"), Purpose::Versions);
    assert_eq!(signs(&alignment), format!("mmmmMmmmMmm{}mmmmMmmmmm=", "=".repeat(20)));
    assert_eq!([alignment.other_end(4), alignment.other_end(35)], [Some((1, 35)), Some((0, 4))]);
    let marked = &alignment.marks(35).sides[1];
    assert_eq!(
        marked.iter().map(|mark| &alignment.texts[1].line(24)[mark.bytes.clone()]).collect::<Vec<_>>(),
        ["33"]
    );
}

#[test]
fn an_empty_text_is_nothing_like_one_line() {
    assert_eq!(align("", "a\n", Purpose::Versions).similarity, 0.0);
    assert_eq!(align("", "", Purpose::Versions).similarity, 1.0);
    assert_eq!(align("a\nb\n", "a\nc\n", Purpose::Versions).similarity, 0.5);
}

#[test]
fn a_difference_far_into_a_long_line_is_marked() {
    let line = "word ".repeat(10_000);
    let alignment = align(&format!("{line}old {line}"), &format!("{line}new {line}"), Purpose::Versions);
    assert_eq!(alignment.marks(0).sides[1], [Mark { bytes: 50_000..50_003, kind: MarkKind::Changed }]);
}
