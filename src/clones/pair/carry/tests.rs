use std::sync::Arc;

use fastrand::Rng;
use ropey::Rope;

use super::{Change, Doubt, Outcome};
use crate::clones::pair::{Alignment, Purpose, Text};

const SIN: &str = "\
func Sin(values []float64, limit int) float64 {
\ttotal := 0.0
\tfor _, v := range values {
\t\ttotal += math.Sin(v)
\t}
\tif retries(limit) > 30 {
\t\treturn fail(errno)
\t}
\treturn total
}
";

fn cos(sin: &str) -> String {
    sin.replace("Sin", "Cos").replace("total", "acc")
}

/// The other copy after the edit, if that can be carried.
fn carried(name: &str, before: &str, after: &str, other: &str) -> Result<String, Outcome> {
    let change = Change::new(before.into(), after.into(), name.as_ref());
    let text = Text::new(other.into(), name.as_ref());
    let outcome = change.carry(0..before.lines().count(), &text, 0..other.lines().count()).unwrap().outcome;
    let Outcome::Edits(edits) = outcome else { return Err(outcome) };
    let mut other = other.to_owned();
    for edit in edits.into_iter().rev() {
        other.replace_range(edit.bytes, &edit.text);
    }
    Ok(other)
}

/// The same by F5, a difference at a time.
fn given(name: &str, before: &str, after: &str, other: &str) -> (String, Option<Doubt>) {
    let text = |text: &str| Arc::new(Text::new(text.into(), name.as_ref()));
    let originals = [text(before), text(other)];
    let mut other = other.to_owned();
    let mut doubt = None;
    for _ in 0..9 {
        let texts = [text(after), text(&other)];
        let alignment = Alignment::after_edits(originals.clone(), texts, None, Purpose::Copies.into());
        let Some(rows) = alignment.differences.first() else { break };
        let given = alignment.give(0, rows, [&Rope::from(after), &Rope::from(other.as_str())], "\n");
        other.replace_range(given.replaced, &given.text);
        doubt = doubt.or(given.doubt);
    }
    (other, doubt)
}

fn assert_carries(name: &str, before: &str, after: &str, rename: impl Fn(&str) -> String) {
    assert_eq!(carried(name, before, after, &rename(before)), Ok(rename(after)));
    assert_eq!(given(name, before, after, &rename(before)), (rename(after), None));
}

#[test]
fn a_name_that_only_the_rewritten_line_had_is_still_mapped() {
    for line in ["total = total + math.Sin(v*2)/2", "twice := v * 2\n\t\ttotal -= math.Sin(twice)"] {
        let after = SIN.replace("total += math.Sin(v)", line);
        assert_carries("a.go", SIN, &after, cos);
        assert_eq!(given("a.go", &after, &after, &cos(SIN)).0, cos(&after), "the old text is not known");
    }
}

#[test]
fn a_changed_number_or_name_is_carried() {
    assert_carries("a.go", SIN, &SIN.replace("30", "60"), cos);
    assert_carries("a.go", SIN, &SIN.replace("errno", "last_error"), cos);
}

#[test]
fn built_in_types_are_mapped_like_names() {
    let before = "float[] add(float[] array, float item) {\n  int n = array.length;\n  float[] more = grow(array, n);\n  \
                  more[n] = item;\n  return more;\n}\n";
    let after = before.replace("  int n", "  if (array == null) return new float[] { item };\n  int n");
    assert_carries("A.java", before, &after, |text| text.replace("float", "boolean"));
    assert_carries("A.java", before, &after, |text| text.replace("float", "String"));
    let [before, after] = [before, &after].map(|text| text.replace("float", "int"));
    let for_long = before.replace("int", "long").replace("long n", "int n");
    assert_eq!(
        carried("A.java", &before, &after, &for_long),
        Err(Outcome::Doubtful(Doubt::Unsettled("int".into())))
    );
}

#[test]
fn what_the_copies_do_not_settle_is_a_doubt() {
    let doubt = |old, new, other: &str| match carried("a.go", SIN, &SIN.replace(old, new), other) {
        Err(Outcome::Doubtful(doubt)) => doubt.to_string(),
        outcome => panic!("{outcome:?}"),
    };
    let other = cos(SIN);
    assert_eq!(
        doubt("\treturn total", "\tacc := 2\n\treturn total * acc", &other),
        "it uses `acc` for something else"
    );
    let with_local = other.replace("\tfor", "\tscale := 1\n\tfor");
    assert!(doubt("\treturn total", "\tscale := 2\n\treturn total * scale", &with_local).contains("`scale`"));
    assert_eq!(doubt("math.Sin", "math.Tan", &other), "it has `Cos` where `Sin` was changed");
    assert_eq!(doubt("30", "60", &other.replace("30", "45")), "it has `45` where `30` was changed");
    assert_eq!(
        doubt("return total", "return total * sinScale", &other),
        "it may need another word for `sinScale`"
    );
    assert_eq!(doubt("30", "60", &other.replace("> 30", ">= 30")), "its lines differ there");
    assert_eq!(
        doubt("\t\treturn fail(errno)\n", "", &other.replace("errno)", "errno) // why")),
        "its comment differs there"
    );
    let clash = given("a.go", SIN, &SIN.replace("\treturn total", "\tacc := 2\n\treturn total"), &other).1;
    assert_eq!(clash, Some(Doubt::Clash("acc".into())));
}

#[test]
fn a_copy_that_has_the_edit_already_is_left_alone() {
    for after in [SIN.replace("30", "60"), SIN.replace("\treturn total", "\tflush()\n\treturn total")] {
        assert_eq!(carried("a.go", SIN, &after, &cos(&after)), Err(Outcome::Present));
    }
}

#[test]
fn the_other_copy_keeps_its_comments_and_its_missing_last_line_break() {
    let other = |text: &str| cos(text).replace("0 {", "0 { // enough").trim_end().to_owned();
    let after = SIN.replace("30", "60").replace("total\n}", "total\n} // done");
    assert_eq!(carried("a.go", SIN, &after, &other(SIN)), Ok(other(&after)));
}

/// Statements in which `$` and a letter stand for a word of the copy, and `>` for a level of indentation.
const STATEMENTS: [&str; 12] = [
    "$a = $f($b, $n);",
    "$b += $a * $c;",
    "$T $d = $p.$x + 1;",
    "if ($a < $c) {\n>$g($s, $a);\n}",
    "for (int i = 0; i < $b; i++) {\n>$p.$y[i] = $c;\n}",
    "while ($f($c) != $b) {\n>if (done) {\n>>break;\n>}\n>$c--;\n}",
    "$p.$x = ($T) $g($p.$y);",
    "$c = $a; // keep it",
    "$c = $b;",
    "",
    "report($s, $n);",
    "int fresh = $a % 7;",
];

/// How one copy is written.
struct Style {
    words: Vec<(String, String)>,
    level: &'static str,
    depth: usize,
    ending: &'static str,
}

impl Style {
    fn random(rng: &mut Rng) -> Self {
        let mut names = [
            "left", "right", "count", "total", "item", "node", "head", "size", "mass", "span", "open",
            "shut", "fresh",
        ];
        // The last name is one that edits declare, and a few copies have it for something else.
        let choices = names.len() - usize::from(rng.u8(..6) > 0);
        rng.shuffle(&mut names[..choices]);
        let mut words: Vec<_> =
            "abcdfgpxy".chars().zip(names).map(|(key, name)| (format!("${key}"), name.into())).collect();
        words.push(("$T".into(), ["float", "boolean", "Thing"][rng.usize(..3)].into()));
        words.push(("$n".into(), (100 + rng.u8(..2)).to_string()));
        words.push(("$s".into(), format!("\"text {}\"", rng.u8(..2))));
        let level = ["\t", "  ", "    "][rng.usize(..3)];
        Self { words, level, depth: rng.usize(..2), ending: ["\n", "\r\n"][rng.usize(..2)] }
    }

    fn write(&self, statements: &[&str]) -> String {
        let body: String =
            statements.iter().flat_map(|one| one.split('\n')).map(|line| format!(">{line}\n")).collect();
        let mut text = String::new();
        for line in format!("void run($T $a, int $b, int $c, Box $p) {{\n{body}>return;\n}}").lines() {
            let code = line.trim_start_matches('>');
            if !code.is_empty() {
                text += &self.level.repeat(self.depth + line.len() - code.len());
            }
            text += &self.words.iter().fold(code.to_owned(), |code, (key, word)| code.replace(key, word));
            text += self.ending;
        }
        text
    }
}

#[test]
fn each_sibling_becomes_the_renamed_edited_copy_or_is_marked() {
    let rounds = std::env::var("UNDULA_FUZZ_ROUNDS").map_or(150, |rounds| rounds.parse().unwrap());
    let (mut done, mut marked) = (0, 0);
    for seed in 0..rounds {
        let rng = &mut Rng::with_seed(seed);
        // Every word has a partner before the edit, but for the new local name.
        let mut before = STATEMENTS[..11].to_vec();
        rng.shuffle(&mut before);
        let mut after = before.clone();
        for _ in 0..rng.usize(1..3) {
            let at = rng.usize(..after.len());
            let new: Vec<_> =
                (0..rng.usize(..3)).map(|_| STATEMENTS[rng.usize(..STATEMENTS.len())]).collect();
            after.splice(at..at + rng.usize(..2), new);
        }
        let own = Style::random(rng);
        // The last two names are fields, which clash with no variable.
        let has_fresh = |style: &Style| style.words[..7].iter().any(|(_, word)| word == "fresh");
        if before == after || own.words.iter().any(|(_, word)| word == "fresh") {
            continue;
        }
        for style in [Style::random(rng), Style::random(rng)] {
            let clashes = has_fresh(&style) && after.contains(&STATEMENTS[11]);
            match carried("A.java", &own.write(&before), &own.write(&after), &style.write(&before)) {
                Ok(text) => {
                    assert_eq!(text, style.write(&after), "seed {seed}");
                    assert!(!clashes, "seed {seed}");
                    done += 1;
                }
                Err(outcome) => {
                    assert!(matches!(outcome, Outcome::Doubtful(_)), "seed {seed}");
                    marked += 1;
                }
            }
        }
    }
    assert!(marked > 0 && done > 2 * marked, "{done} carried, {marked} marked");
}
