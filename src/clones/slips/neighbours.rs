//! Finds the odd name in neighbouring statements of one shape, such as `x += o.x; y += o.y; z += o.y;`.
//!
//! A row is one statement or a few, and is repeated at once. The names that change from row to row must all change by
//! the same words, as `x` and `min_x` do to `y` and `min_y`.

use std::ops::Range;

use super::spelling::{Change, Spelt, with_words_replaced};
use super::statements::{Statement, tokens_of};
use super::suspect::{Cause, Suspect};
use crate::clones::source::outline::Outline;
use crate::clones::source::roles::{Role, role};
use crate::clones::source::token::{LITERAL, NAME, symbol_of};
use crate::clones::source::words;

const MOST_STATEMENTS_IN_ROW: usize = 4;
/// Longer rows are copies that the search finds.
const LONGEST_ROW: usize = 60;
/// With only two rows to go by, this many names must have changed for one that has not to stand out.
const LEAST_CHANGED_OF_TWO: usize = 3;
const SCORE_OF_THREE: u8 = 85;
const SCORE_OF_TWO: u8 = 60;
/// A name may have been left over from a row this far back.
const ROWS_REMEMBERED: usize = 8;

/// A place in the rows where two of them have different names.
struct Column<'a> {
    offset: usize,
    change: Change<'a>,
}

struct Rows<'a> {
    file: u32,
    code: Spelt<'a>,
    outline: &'a Outline,
    len: usize,
}

pub(super) fn find(file: u32, code: Spelt, outline: &Outline, statements: &[Statement]) -> Vec<Suspect> {
    let mut suspects = Vec::new();
    for period in 1..=MOST_STATEMENTS_IN_ROW {
        // How many statements in a row have had the shape of the one a period before.
        let mut repeated = 0;
        for end in period + 1..=statements.len() {
            let repeats = statements[end - 1].shape == statements[end - 1 - period].shape;
            repeated = if repeats { repeated + 1 } else { 0 };
            if repeated < period {
                continue;
            }
            let row = &statements[end - period..end];
            let last = tokens_of(row);
            let has_shorter_period =
                period > 1 && row.iter().all(|statement| statement.shape == row[0].shape);
            let first = code.tokens[last.start];
            let is_statement = (first.shape == NAME || first.is_reserved() || period > 1) && !first.in_text();
            if has_shorter_period || last.len() > LONGEST_ROW || !is_statement {
                continue;
            }
            let rows = Rows { file, code, outline, len: last.len() };
            let start_of = |back: usize| statements[end - (back + 1) * period].tokens().start;
            if period > 1 && rows.is_function(start_of(0)) {
                suspects.extend(rows.left_behind(start_of(1), start_of(0)));
            }
            if repeated % period != 0 {
                continue;
            }
            let is_last_row = (end..end + period)
                .any(|at| statements.get(at).is_none_or(|next| next.shape != statements[at - period].shape));
            if repeated >= 2 * period {
                let earlier: Vec<_> = (1..=(repeated / period).min(ROWS_REMEMBERED)).map(start_of).collect();
                let odd_one = rows.odd_one_of_three([start_of(2), start_of(1), start_of(0)]);
                suspects.extend(odd_one.or_else(|| rows.parted_twins(&earlier, start_of(0))));
            } else if is_last_row {
                let [original, copy] = [start_of(1), start_of(0)];
                suspects
                    .extend(rows.left_behind(original, copy).or_else(|| rows.half_renamed(original, copy)));
            }
        }
    }
    suspects
}

/// Whether one name holds the other. `max_width = width` derives one thing from another, and is no slip.
fn are_akin(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(str::to_lowercase);
    one.len().min(other.len()) > 1 && (one.contains(&other) || other.contains(&one))
}

impl<'a> Rows<'a> {
    fn row(&self, start: usize) -> Range<usize> {
        start..start + self.len
    }

    /// The offsets at which the rows from `a` and `b` have different names.
    fn differences(&self, a: usize, b: usize) -> impl Iterator<Item = usize> {
        let pairs = self.code.tokens[self.row(a)].iter().zip(&self.code.tokens[self.row(b)]).enumerate();
        pairs.filter(|(_, (a, b))| a.shape == NAME && a.symbol != b.symbol).map(|(offset, _)| offset)
    }

    fn differing_literals(&self, a: usize, b: usize) -> usize {
        let pairs = self.code.tokens[self.row(a)].iter().zip(&self.code.tokens[self.row(b)]);
        pairs.filter(|(a, b)| a.shape == LITERAL && a.symbol != b.symbol).count()
    }

    /// Where two rows differ, if they do so in at least `least` places and everywhere by the same words.
    fn columns(&self, a: usize, b: usize, least: usize) -> Option<Vec<Column<'a>>> {
        self.differences(a, b).nth(least - 1)?;
        let mut columns = Vec::<Column>::new();
        for offset in self.differences(a, b) {
            let change = Change::between(self.code.name(a + offset), self.code.name(b + offset));
            let is_regular = columns.first().is_none_or(|first| first.change.is_like(&change));
            if change.old.is_empty() || change.new.is_empty() || !is_regular {
                return None;
            }
            columns.push(Column { offset, change });
        }
        Some(columns)
    }

    fn suspect(&self, original: usize, copy: usize, offset: usize, columns: &[Column]) -> Suspect {
        let adapted = columns.iter().filter(|column| column.offset != offset);
        Suspect {
            cause: Cause::Pattern,
            file: self.file,
            copy: self.row(copy),
            found: copy + offset,
            adapted: adapted.map(|column| copy + column.offset).collect(),
            expected: None,
            original_file: self.file,
            original: self.row(original),
            counterpart: original + offset,
            score: SCORE_OF_THREE,
        }
    }

    /// Whether `name` could stand at `found` in the row from `row`. If not, there may be no such thing to write.
    fn is_known(&self, name: &str, row: usize, found: usize) -> bool {
        let tokens = self.code.tokens;
        let symbol = symbol_of(name.as_bytes());
        // The row itself may name a field, but a variable must come from somewhere else.
        let is_field = role(tokens, found) == Role::Field;
        let could_stand =
            |at: usize| is_field || role(tokens, at) != Role::Field && !self.row(row).contains(&at);
        self.around(found).any(|at| tokens[at].symbol == symbol && could_stand(at))
    }

    fn around(&self, at: usize) -> Range<usize> {
        const REACH: usize = 2000;
        at.saturating_sub(REACH)..self.code.tokens.len().min(at + REACH)
    }

    fn is_function(&self, row: usize) -> bool {
        self.outline.around(row).next() == Some(self.row(row))
    }

    fn odd_one_of_three(&self, [first, second, third]: [usize; 3]) -> Option<Suspect> {
        // The first row is the one that was written by hand.
        self.breaks_pattern([first, second], third).or_else(|| self.breaks_pattern([first, third], second))
    }

    /// Two rows set a pattern, and `odd` follows it with words of its own, but for one place that has theirs.
    fn breaks_pattern(&self, [a, b]: [usize; 2], odd: usize) -> Option<Suspect> {
        let columns = self.columns(a, b, 2)?;
        if self.differences(a, odd).any(|offset| columns.iter().all(|column| column.offset != offset)) {
            return None;
        }
        let mut own_words = None::<&str>;
        let mut borrowed = None;
        for column in &columns {
            let words = column.change.filling(self.code.name(odd + column.offset))?;
            if words == column.change.old || words == column.change.new {
                let source = if words == column.change.old { a } else { b };
                if borrowed.replace((column, source)).is_some() {
                    return None;
                }
            } else if !own_words.get_or_insert(words).eq_ignore_ascii_case(words) {
                return None;
            }
        }
        let (column, source) = borrowed?;
        let expected = column.change.filled_with(own_words?);
        // Several cases that lead to one thing are usual, so it is the value read that must be odd.
        let is_read = column.offset > columns[0].offset;
        let is_derived = are_akin(self.code.name(odd + column.offset), &expected);
        // A row in the middle may just be an exception, unless the names are plainly of one family.
        let is_family =
            !column.change.before.is_empty() || !column.change.after.is_empty() || expected.len() <= 2;
        let is_suspect = is_read && !is_derived && source < odd && (b < odd || is_family);
        // Rows that differ in several literals are entries of a table, whose names follow no rule.
        (is_suspect
            && self.differing_literals(source, odd) <= 1
            && self.is_known(&expected, odd, odd + column.offset))
        .then(|| Suspect { expected: Some(expected), ..self.suspect(source, odd, column.offset, &columns) })
    }

    /// Two places have one name in each of the `earlier` rows, the nearest of which is first. In `odd`, the first of
    /// them has a new name and the second an earlier row's.
    fn parted_twins(&self, earlier: &[usize], odd: usize) -> Option<Suspect> {
        let tokens = self.code.tokens;
        let symbol = |at: usize| tokens[at].symbol;
        let [last, before_last, ..] = *earlier else { return None };
        if tokens[odd].in_table() {
            return None;
        }
        for second in self.differences(before_last, last) {
            // A name's distance to its last use leads to its twin.
            let twin = tokens[last + second];
            if !twin.was_used_within(second) {
                continue;
            }
            let first = second - usize::from(twin.back);
            let are_twins = |&row: &usize| symbol(row + first) == symbol(row + second);
            let has_one_role = role(tokens, odd + first) == role(tokens, odd + second);
            let is_new = || earlier.iter().all(|row| symbol(row + first) != symbol(odd + first));
            if are_twins(&odd) || !earlier.iter().all(are_twins) || !has_one_role || !is_new() {
                continue;
            }
            let Some(&source) = earlier.iter().find(|&row| symbol(row + second) == symbol(odd + second))
            else {
                continue;
            };
            // If the new name is used again, the row was adapted with some care.
            let is_used_once = self.row(odd).filter(|&at| symbol(at) == symbol(odd + first)).count() == 1;
            // `time_ns = time.ns` takes another part of the same thing.
            let has_member = odd + second + 2 < tokens.len() && role(tokens, odd + second + 2) == Role::Field;
            let is_part = has_member && are_akin(self.code.name(odd + second), self.code.name(odd + first));
            if is_used_once && !is_part {
                return Some(Suspect {
                    adapted: vec![odd + first],
                    ..self.suspect(source, odd, second, &[])
                });
            }
        }
        None
    }

    /// The row from `b` changes some words of the row from `a` everywhere but in one place.
    fn left_behind(&self, a: usize, b: usize) -> Option<Suspect> {
        // A function's name says what it is for, so there one change is enough to go by.
        let is_function = self.is_function(a) && self.is_function(b);
        let columns = self.columns(a, b, if is_function { 1 } else { LEAST_CHANGED_OF_TWO })?;
        // A function whose body was adapted too was not merely pasted.
        let is_adapted = || columns.len() > 1 || self.differing_literals(a, b) > 0;
        if columns.len() < LEAST_CHANGED_OF_TWO && (self.code.tokens[a].shape == b'(' || is_adapted()) {
            return None;
        }
        let Change { old, new, .. } = columns[0].change;
        let tokens = self.code.tokens;
        let mut left = None;
        for offset in (0..self.len).filter(|&offset| tokens[a + offset].shape == NAME) {
            if tokens[a + offset].symbol != tokens[b + offset].symbol {
                continue;
            }
            let name = self.code.name(b + offset);
            // Rows that use both words, as a cross product does, follow some other rule.
            if with_words_replaced(name, new, old).is_some() {
                return None;
            }
            if let Some(expected) = with_words_replaced(name, old, new)
                && left.replace((offset, expected)).is_some()
            {
                return None;
            }
        }
        let (offset, expected) = left?;
        let is_value = match role(tokens, b + offset) {
            Role::Field => true,
            Role::Variable => !is_function && !self.code.name(b + offset).ends_with("_t"),
            Role::Tag | Role::Keyword => false,
        };
        (is_value && self.is_known(&expected, b, b + offset)).then(|| Suspect {
            expected: Some(expected),
            score: SCORE_OF_TWO,
            ..self.suspect(a, b, offset, &columns)
        })
    }

    /// The row from `b` is that from `a` with one name changed, but for its last use.
    fn half_renamed(&self, a: usize, b: usize) -> Option<Suspect> {
        let tokens = self.code.tokens;
        let symbol = |at: usize| tokens[at].symbol;
        let first = self.differences(a, b).next()?;
        let (old, new) = (symbol(a + first), symbol(b + first));
        let mut kept = (0..self.len).filter(|&offset| symbol(b + offset) == old);
        let left =
            kept.next().filter(|&left| left > first && symbol(a + left) == old && kept.next().is_none())?;
        let is_one_change = self.differences(a, b).all(|at| symbol(a + at) == old && symbol(b + at) == new);
        let its_role = role(tokens, b + left);
        if !is_one_change || its_role != role(tokens, b + first) || self.row(a).any(|at| symbol(at) == new) {
            return None;
        }
        let is_likely = match its_role {
            Role::Field => {
                let owner = |at: usize| symbol(at.saturating_sub(2));
                self.around(b).any(|at| symbol(at) == new && owner(at) == owner(b + left))
            }
            // Elsewhere than under a condition, one variable is often made from another.
            Role::Variable => words::CONDITIONS.has(tokens[b]),
            Role::Tag | Role::Keyword => false,
        };
        let is_derived = || are_akin(self.code.name(b + left), self.code.name(b + first));
        (is_likely && self.differing_literals(a, b) == 0 && !is_derived()).then(|| Suspect {
            adapted: vec![b + first],
            score: SCORE_OF_TWO,
            ..self.suspect(a, b, left, &[])
        })
    }
}
