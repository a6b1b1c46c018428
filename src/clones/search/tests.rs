//! The matcher against one that tries every pair of places, with a map for the renaming in place of Baker's encoding.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use fastrand::Rng;

use super::matching::maximal_around;
use super::seeds::Sampling;
use super::*;
use crate::clones::source::lexer::Lexicon;
use crate::clones::source::token::Token;

fn source(words: &[&str]) -> Source {
    Source::new(&words.join(" "), Lexicon::of(Path::new("a.c"), ""))
}

/// Files of few different words, with stretches copied among them under a renaming that may not be one to one.
fn random_files(random: &mut Rng, count: usize, length: usize) -> Vec<Source> {
    const WORDS: [&str; 9] = ["a", "b", "c", "d", "e", "1", "if", ";", "+"];
    let mut all = Vec::<usize>::new();
    while all.len() < count * length {
        if all.len() > 30 && random.u8(..12) == 0 {
            let start = random.usize(..all.len() - 30);
            let turn = random.usize(..5);
            let merges = random.u8(..4) == 0;
            let rename = |word: usize| if word < 5 { (word.max(merges.into()) + turn) % 5 } else { word };
            let copy: Vec<_> =
                all[start..start + random.usize(8..30)].iter().map(|&word| rename(word)).collect();
            all.extend(copy);
        }
        all.push(random.usize(..WORDS.len()));
    }
    let words: Vec<_> = all.into_iter().map(|word| WORDS[word]).collect();
    words.chunks(length).map(source).collect()
}

fn longest_by_brute_force(a: &[Token], b: &[Token]) -> usize {
    let (mut forward, mut backward) = (HashMap::new(), HashMap::new());
    let agrees = |(a, b): &(&Token, &Token)| match a.is_parameter() {
        true => {
            a.shape == b.shape
                && *forward.entry(a.symbol).or_insert(b.symbol) == b.symbol
                && *backward.entry(b.symbol).or_insert(a.symbol) == a.symbol
        }
        false => a.symbol == b.symbol,
    };
    a.iter().zip(b).take_while(agrees).count()
}

fn maximal_by_brute_force(a: &[Token], b: &[Token], least: usize) -> BTreeSet<Run> {
    let longest = |i: usize, j: usize| longest_by_brute_force(&a[i..], &b[j..]);
    let runs =
        (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))).map(|(i, j)| (i, j, longest(i, j)));
    let maximal =
        runs.filter(|&(i, j, len)| len >= least && (i == 0 || j == 0 || longest(i - 1, j - 1) <= len));
    maximal.map(|(i, j, len)| Run::new(i, j, len)).collect()
}

#[test]
fn seeds_lead_to_exactly_the_maximal_matches() {
    let mut random = Rng::with_seed(1);
    let mut total = 0;
    for _ in 0..150 {
        let files = random_files(&mut random, 2, 120);
        let least = random.usize(4..20);
        let [a, b] = [0, 1].map(|file| &files[file].tokens[..]);
        let sampling = Sampling::for_matches_of(least);
        let mut found = BTreeSet::new();
        sampling.seeds(a, |i, hash| {
            sampling.seeds(b, |j, other| {
                if hash == other {
                    maximal_around(a, b, Run::new(i, j, sampling.length), &(0..a.len()), |run| {
                        _ = found.insert(run)
                    });
                }
            });
        });
        found.retain(|run| run.len as usize >= least);
        assert_eq!(found, maximal_by_brute_force(a, b, least));
        total += found.len();
    }
    assert!(total > 500, "only {total} matches were tried");
}

#[test]
fn neighbours_connect_every_two_stretches_that_match() {
    let mut random = Rng::with_seed(2);
    let mut total = 0;
    for _ in 0..60 {
        let files = random_files(&mut random, 5, 110);
        let least = random.usize(6..22);
        let progress = Progress::default();
        let scope = Scope::default();
        let corpus = Corpus::new(&files, least, &scope, &progress);
        // Each stretch of the least length, by file and start, and the class it has been put in.
        let mut classes = HashMap::<(u32, usize), (u32, usize)>::new();
        let class_of = |classes: &HashMap<_, _>, place| {
            std::iter::successors(Some(place), |at| classes.get(at).copied()).last()
        };
        for pair in pairs::choose(&corpus) {
            let (a, b) = (corpus.tokens(pair.files.a), corpus.tokens(pair.files.b));
            maximal_around(
                a,
                b,
                Run::new(pair.start_in_a(), pair.start_in_b(), corpus.sampling.length),
                &(0..a.len()),
                |run| {
                    for (i, j) in
                        run.in_a().zip(run.in_b()).take((run.len as usize + 1).saturating_sub(least))
                    {
                        let ends =
                            class_of(&classes, (pair.files.a, i)).zip(class_of(&classes, (pair.files.b, j)));
                        classes.extend(ends.filter(|(one, other)| one != other));
                    }
                },
            );
        }
        for (one, other) in
            (0..files.len() as u32).flat_map(|one| (one..files.len() as u32).map(move |other| (one, other)))
        {
            for run in maximal_by_brute_force(corpus.tokens(one), corpus.tokens(other), least) {
                for (i, j) in run.in_a().zip(run.in_b()).take(run.len as usize + 1 - least) {
                    assert_eq!(class_of(&classes, (one, i)), class_of(&classes, (other, j)), "least {least}");
                    total += usize::from((one, i) != (other, j));
                }
            }
        }
    }
    assert!(total > 2000, "only {total} stretches were tried");
}

#[test]
fn every_group_is_what_its_kind_says() {
    let mut random = Rng::with_seed(3);
    let mut kinds = BTreeSet::new();
    for _ in 0..200 {
        let files = random_files(&mut random, 4, 150);
        let least = random.usize(5..25);
        for token_group in token_groups(&files, least, &Scope::default(), &Progress::default()) {
            let model =
                &files[token_group.members[0].file as usize].tokens[token_group.members[0].chain.in_a()];
            for (index, member) in token_group.members.iter().enumerate().skip(1) {
                let copy = &files[member.file as usize].tokens[member.tokens()];
                let kind = member.likeness.kind();
                let part = &files[token_group.members[0].file as usize].tokens[member.chain.in_a()];
                assert!(model.len() >= least && copy.len() >= least);
                if kind != crate::clones::Kind::Near {
                    assert_eq!((longest_by_brute_force(part, copy), part.len()), (copy.len(), copy.len()));
                    let is_exact = part.iter().zip(copy).all(|(a, b)| a.symbol == b.symbol);
                    assert_eq!(is_exact, kind == crate::clones::Kind::Exact);
                }
                for other in token_group.members[..index].iter().filter(|other| other.file == member.file) {
                    let (ours, theirs) = (member.chain.in_b(), other.chain.in_b());
                    assert!(ours.end <= theirs.start || theirs.end <= ours.start, "copies overlap");
                }
                kinds.insert(kind);
            }
        }
    }
    assert_eq!(kinds.len(), 3);
}

#[test]
fn a_chance_match_beside_a_long_copy_leaves_no_detour_in_it() {
    let code = |name: &str| -> String {
        (0..30).map(|n| format!("{name}{n} = {}x;\n", "-".repeat(n % 7) + &"!".repeat(n % 5))).collect()
    };
    let before = code("a");
    let line = "mix(&left[i], &right[i + 1], weigh(items->all[i], limit / 2));\n";
    let lex = |text: &str| Source::new(text, Lexicon::of("a.c".as_ref(), text)).tokens;
    let tokens = lex(&format!("{before}{line}{line}{}", code("b")));
    let (start, length) = (lex(&before).len(), lex(line).len());
    let mut grower = super::grower::Grower::default();
    let anchor = Run::new(start, start + length, length);
    assert_eq!(
        grower.grow(&tokens, &tokens, anchor, &(0..tokens.len()), 50).runs(),
        [Run::new(0, 0, tokens.len())]
    );
}
