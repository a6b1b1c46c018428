//! Finds code that one version has in another place than the other.
//!
//! An alignment keeps the order of both texts, so moved code is left over on both sides. Among the left-over lines, a
//! rare line that both sides have is a seed. It grows into a fragment of equal lines, which is chained to the next
//! across a short edit.

use foldhash::HashMap;

use super::blocks::AlignedRow;
use super::classify::RowKind;
use super::gaps::{Filler, Lines};
use super::text::Text;

// Weights are counts of letters and digits, so brackets and blank lines weigh nothing.

/// A lighter line is no seed, and does not show that a move goes on after an edit.
const TELLING_LINE: usize = 4;
/// Lighter runs of equal lines are chance, whether the alignment found them or we do.
const TELLING_RUN: usize = 24;
const FEWEST_LINES: usize = 2;
/// A line that is left over more often than this says nothing of where it went.
const MOST_CANDIDATES: usize = 4;
/// The most lines on either side that an edit within moved code may have.
const LONGEST_EDIT: usize = 5;

#[derive(Clone, Copy)]
struct MovedLine {
    piece: usize,
    partner: Option<usize>,
}

#[derive(Default)]
pub struct Moves {
    lines: [HashMap<usize, MovedLine>; 2],
}

/// A line that the alignment has not accounted for.
#[derive(Clone, Copy)]
struct Loose {
    hash: u64,
    weight: usize,
    /// It has an equal partner, but only by chance.
    is_paired: bool,
}

struct MoveFinder {
    loose: [HashMap<usize, Loose>; 2],
}

fn weight(line: &str) -> usize {
    line.chars().filter(|c| c.is_alphanumeric()).take(TELLING_RUN).count()
}

impl Moves {
    /// `rows` is the alignment of the whole texts.
    pub fn find(texts: [&Text; 2], rows: &[Lines]) -> Self {
        let mut finder = MoveFinder::new(texts, rows);
        let mut candidates = HashMap::<u64, Vec<usize>>::default();
        for line in finder.seeds(1) {
            candidates.entry(finder.loose[1][&line].hash).or_default().push(line);
        }
        let mut moves = Self::default();
        let mut piece = 0;
        for line in finder.seeds(0) {
            let Some(loose) = finder.loose[0].get(&line) else { continue };
            let Some(others) = candidates.get(&loose.hash).filter(|others| others.len() <= MOST_CANDIDATES)
            else {
                continue;
            };
            let chains = others.iter().map(|&other| finder.chain_through([line, other]));
            let Some(chain) = chains.max_by_key(|chain| finder.weight_of(chain)) else { continue };
            if chain.len() >= FEWEST_LINES && finder.weight_of(&chain) >= TELLING_RUN {
                moves.add(piece, texts, &chain, &mut finder);
                piece += 1;
            }
        }
        moves
    }

    /// Takes the lines of `chain`, and those of the edits between them, as one piece of moved code.
    fn add(&mut self, piece: usize, texts: [&Text; 2], chain: &[[usize; 2]], finder: &mut MoveFinder) {
        let mut rows = Vec::new();
        let mut filler = Filler { texts, is_same_text: false, hugs_end: false, rows: &mut rows };
        let mut from = chain[0];
        for &lines in chain {
            filler.fill([from[0]..lines[0], from[1]..lines[1]]);
            filler.rows.push(lines.map(Some));
            from = lines.map(|line| line + 1);
        }
        for lines in rows {
            for side in 0..2 {
                if let Some(line) = lines[side] {
                    self.lines[side].insert(line, MovedLine { piece, partner: lines[1 - side] });
                    finder.loose[side].remove(&line);
                }
            }
        }
    }

    fn has(&self, side: usize, line: usize) -> bool {
        self.lines[side].contains_key(&line)
    }

    /// Gives each moved line a row of its own, and pairs afresh the lines that stood beside them.
    pub fn set_apart(&self, texts: [&Text; 2], rows: Vec<Lines>) -> Vec<Lines> {
        if self.lines[0].is_empty() {
            return rows;
        }
        let stays =
            |lines: &Lines| matches!(*lines, [Some(a), Some(b)] if !self.has(0, a) && !self.has(1, b));
        let mut result = Vec::with_capacity(rows.len());
        let mut next = [0; 2];
        for lines in rows.into_iter().filter(stays) {
            let lines = lines.map(Option::unwrap_or_default);
            self.lay_out_gap(texts, next, lines, &mut result);
            result.push(lines.map(Some));
            next = lines.map(|line| line + 1);
        }
        self.lay_out_gap(texts, next, texts.map(Text::line_count), &mut result);
        result
    }

    fn lay_out_gap(&self, texts: [&Text; 2], mut next: [usize; 2], end: [usize; 2], rows: &mut Vec<Lines>) {
        while next != end {
            let first_moved =
                |side: usize| (next[side]..end[side]).find(|&line| self.has(side, line)).unwrap_or(end[side]);
            let unmoved_end = [first_moved(0), first_moved(1)];
            let mut filler = Filler { texts, is_same_text: false, hugs_end: false, rows };
            filler.fill([next[0]..unmoved_end[0], next[1]..unmoved_end[1]]);
            next = unmoved_end;
            for side in 0..2 {
                while next[side] < end[side] && self.has(side, next[side]) {
                    let mut lines = [None; 2];
                    lines[side] = Some(next[side]);
                    rows.push(lines);
                    next[side] += 1;
                }
            }
        }
    }

    /// If `lines` is a moved line: its row, and the line together with its partner.
    pub fn row(&self, texts: [&Text; 2], lines: Lines) -> Option<(AlignedRow, Lines)> {
        let (side, line) = match lines {
            [Some(line), None] => (0, line),
            [None, Some(line)] => (1, line),
            _ => return None,
        };
        let MovedLine { piece, partner } = *self.lines[side].get(&line)?;
        let is_unchanged =
            partner.is_some_and(|partner| texts[side].line(line) == texts[1 - side].line(partner));
        let kind = if is_unchanged { RowKind::Moved } else { RowKind::MovedAndChanged };
        let mut with_partner = lines;
        with_partner[1 - side] = partner;
        Some((AlignedRow { lines, kind, moved: Some(piece) }, with_partner))
    }
}

impl MoveFinder {
    fn new(texts: [&Text; 2], rows: &[Lines]) -> Self {
        let is_equal = |lines: &Lines| matches!(*lines, [Some(a), Some(b)] if texts[0].line(a).trim() == texts[1].line(b).trim());
        let mut loose = [HashMap::default(), HashMap::default()];
        let judged: Vec<_> = rows.iter().map(|lines| (is_equal(lines), *lines)).collect();
        for run in judged.chunk_by(|(one, _), (next, _)| one == next) {
            let (is_paired, _) = run[0];
            let mut run_weight = 0;
            let is_telling = is_paired
                && run.iter().filter_map(|(_, lines)| lines[0]).any(|line| {
                    run_weight += weight(texts[0].line(line));
                    run_weight >= TELLING_RUN
                });
            if is_telling {
                continue;
            }
            for (_, lines) in run {
                for side in 0..2 {
                    if let Some(line) = lines[side] {
                        let weight = weight(texts[side].line(line));
                        loose[side]
                            .insert(line, Loose { hash: texts[side].trimmed_hash(line), weight, is_paired });
                    }
                }
            }
        }
        Self { loose }
    }

    /// In order.
    fn seeds(&self, side: usize) -> Vec<usize> {
        let is_seed = |loose: &Loose| loose.weight >= TELLING_LINE && !loose.is_paired;
        let mut seeds: Vec<_> =
            self.loose[side].iter().filter(|(_, loose)| is_seed(loose)).map(|(&line, _)| line).collect();
        seeds.sort_unstable();
        seeds
    }

    /// The weight of two lines, if both are loose and they are equal but for indentation.
    fn matching(&self, [a, b]: [usize; 2]) -> Option<usize> {
        let left = self.loose[0].get(&a)?;
        (left.hash == self.loose[1].get(&b)?.hash).then_some(left.weight)
    }

    fn weight_of(&self, chain: &[[usize; 2]]) -> usize {
        chain.iter().filter_map(|&lines| self.matching(lines)).sum()
    }

    /// The pairs of equal lines that can be reached from `seed` in both directions.
    fn chain_through(&self, seed: [usize; 2]) -> Vec<[usize; 2]> {
        if self.matching(seed).is_none() {
            return Vec::new();
        }
        let mut chain: Vec<_> =
            std::iter::successors(Some(seed), |&lines| self.next_link(lines, -1)).collect();
        chain.reverse();
        chain.extend(std::iter::successors(self.next_link(seed, 1), |&lines| self.next_link(lines, 1)));
        // At the ends, a line that has a partner where it stands is better left with that.
        let is_unpaired = |lines: &[usize; 2]| (0..2).all(|side| !self.loose[side][&lines[side]].is_paired);
        let first = chain.iter().position(is_unpaired).unwrap_or(0);
        let last = chain.iter().rposition(is_unpaired).unwrap_or(0);
        chain[first..=last].to_vec()
    }

    /// The nearest pair of equal lines after `from`, or with a `step` of -1 before it.
    fn next_link(&self, from: [usize; 2], step: isize) -> Option<[usize; 2]> {
        let ahead = |side: usize, count: usize| from[side].checked_add_signed(step * (count as isize + 1));
        // An edit may only cross lines that are loose too.
        let room = [0, 1].map(|side| {
            let is_loose =
                |count: &usize| ahead(side, *count).is_some_and(|line| self.loose[side].contains_key(&line));
            (0..=LONGEST_EDIT).take_while(is_loose).count()
        });
        for skipped in 0..room[0] + room[1] {
            for left in (0..room[0]).filter(|&left| left <= skipped && skipped - left < room[1]) {
                let lines = [ahead(0, left)?, ahead(1, skipped - left)?];
                let is_even_edit = skipped <= 2 && left * 2 == skipped;
                if self.matching(lines).is_some_and(|weight| is_even_edit || weight >= TELLING_LINE) {
                    return Some(lines);
                }
            }
        }
        None
    }
}
