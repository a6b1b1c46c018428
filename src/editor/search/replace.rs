//! Replacing matches one by one or all at once. A whole round is one undo step.

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};

use ropey::Rope;

use super::finder::Finder;
use crate::editor::ui::dialog::{Field, Prompt, Question};
use crate::editor::ui::{Context, Progress};
use crate::editor::workspace::{Draft, Target};
use crate::text::{Bias, Edit, Pattern, RopeExt, Selection};

/// A match, and what would take its place.
type Replacement = (Range<usize>, String);

/// One pass from the cursor to the end, and from the start back to the cursor.
#[derive(Clone)]
struct Round {
    target: Target,
    pattern: Pattern,
    template: String,
    /// The stretches still to be searched, the current one first.
    ahead: VecDeque<Range<usize>>,
    replaced: usize,
    /// Edits after this revision are the round's own, and join one undo step.
    first_revision: u64,
}

/// In a regex's replacement, `\n` and `\t` are what they are in the regex, and `\1` is `${1}`.
/// A group number ends at its last digit, so `$1_old` is not a group named `1_old`.
pub fn template_from(typed: &str, line_ending: &str) -> String {
    let mut template = String::new();
    let mut chars = typed.chars().peekable();
    while let Some(c) = chars.next() {
        match (c, chars.peek()) {
            ('\\' | '$', Some('0'..='9')) => {
                let digits: String = std::iter::from_fn(|| chars.next_if(char::is_ascii_digit)).collect();
                template += &format!("${{{digits}}}");
            }
            ('\\', Some(&escaped @ ('n' | 't' | '\\' | '$'))) | ('$', Some(&escaped @ '$')) => {
                chars.next();
                template += match escaped {
                    'n' => line_ending,
                    't' => "\t",
                    '$' => "$$",
                    _ => "\\",
                };
            }
            _ => template.push(c),
        }
    }
    template
}

pub fn ask_replacement(finder: &Finder, from: usize, target: Target, cx: &mut Context<'_>) {
    let Some(pattern) = finder.pattern.clone() else { return };
    let is_regex = finder.query.regex;
    let label = format!("Replace '{}' with", finder.query.text);
    let prompt = Prompt::new(label, Field::new("").with_history("replacement"), move |cx, typed| {
        let document = &cx.workspace[target.document];
        let template = if is_regex { template_from(&typed, document.line_ending()) } else { typed };
        let length = document.text().len_bytes();
        let mut ahead = VecDeque::from([from..length, 0..from]);
        // From the very end, the second stretch already includes it.
        if from == length {
            ahead.pop_front();
        }
        Round { target, pattern, template, ahead, replaced: 0, first_revision: document.last_edited() }
            .offer_next(cx);
    });
    cx.open_dialog(target, prompt.noting(if is_regex { "$1 is the first group" } else { "" }));
}

impl Round {
    /// The next match, or all that are left. The stretches that have no more are dropped.
    fn find(&mut self, text: &Rope, all: bool, progress: &Progress) -> Vec<Replacement> {
        let mut found = Vec::new();
        while let Some(stretch) = self.ahead.front() {
            let go_on = |at| progress.reach(at);
            self.pattern.scan_replacing(
                text,
                stretch.clone(),
                &self.template,
                go_on,
                |range, replacement| {
                    found.push((range, replacement));
                    if all { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
                },
            );
            if !all && !found.is_empty() {
                break;
            }
            self.ahead.pop_front();
        }
        found.sort_by_key(|(range, _)| range.start);
        found
    }

    /// Runs `work` on the text as a job, and then `then`. If the user stops it, the round ends.
    fn search<T: Send + 'static>(
        mut self,
        cx: &mut Context<'_>,
        work: impl FnOnce(&mut Self, Rope, &Progress) -> T + Send + 'static,
        then: impl FnOnce(Self, T, &mut Context<'_>) + 'static,
    ) {
        let text = cx.workspace[self.target.document].text().clone();
        let length = text.len_bytes();
        let target = self.target;
        let replaced = self.replaced;
        let job = move |progress: &Progress| {
            let outcome = work(&mut self, text, progress);
            (self, outcome)
        };
        cx.compute(target, "Replacing", Some(length), job, move |cx, outcome| match outcome {
            Some((round, outcome)) => then(round, outcome, cx),
            None => end_round(replaced, cx),
        });
    }

    fn offer_next(self, cx: &mut Context<'_>) {
        let work =
            |round: &mut Self, text: Rope, progress: &Progress| round.find(&text, false, progress).pop();
        self.search(cx, work, |round, found, cx| match found {
            Some(found) => round.ask(found, cx),
            None => end_round(round.replaced, cx),
        });
    }

    fn ask(self, (range, replacement): Replacement, cx: &mut Context<'_>) {
        let target = self.target;
        cx.workspace[target.view].jump_to(Selection::of(range.clone()));
        let [yes, no, all] = [self.clone(), self.clone(), self];
        let skipped = range.clone();
        let start = range.start;
        let question = Question::new("Replace this one?")
            .choice('y', "yes", move |cx| yes.replace_one(range, replacement, cx))
            .choice('n', "no", move |cx| no.go_past(&skipped, skipped.end, cx))
            .choice('a', "all", move |cx| all.replace_rest(start, cx))
            .enter_takes_first()
            .escape_means("stop");
        cx.open_dialog(target, question);
    }

    fn continues_undo_step(&self, cx: &Context<'_>) -> bool {
        cx.workspace[self.target.document].last_edited() > self.first_revision
    }

    fn replace_one(mut self, range: Range<usize>, replacement: String, cx: &mut Context<'_>) {
        let end = range.start + replacement.len();
        let edit = Edit::new(cx.workspace[self.target.document].text(), [(range.clone(), replacement)]);
        self.ahead[0].end = edit.map(self.ahead[0].end, Bias::After);
        cx.edit(self.target, Draft::new(edit, Selection::at(end)).continuing(self.continues_undo_step(cx)));
        self.replaced += 1;
        self.go_past(&range, end, cx);
    }

    /// Goes on from `end`, where the match `found` or its replacement ends.
    fn go_past(mut self, found: &Range<usize>, end: usize, cx: &mut Context<'_>) {
        // After an empty match the search must move on, or it would find the same place again.
        let next =
            if found.is_empty() { cx.workspace[self.target.document].text().next_grapheme(end) } else { end };
        let is_stuck_at_the_end = found.is_empty() && next == end;
        self.ahead[0].start = next;
        if is_stuck_at_the_end || next > self.ahead[0].end {
            self.ahead.pop_front();
        }
        self.offer_next(cx);
    }

    fn replace_rest(mut self, from: usize, cx: &mut Context<'_>) {
        self.ahead[0].start = from;
        let searched_revision = cx.workspace[self.target.document].revision();
        let work = |round: &mut Self, text: Rope, progress: &Progress| {
            let found = round.find(&text, true, progress);
            round.replaced += found.len();
            Edit::new(&text, found).prepared(text)
        };
        self.search(cx, work, move |round, (edit, result), cx| {
            let cursor = edit.map(cx.workspace[round.target.view].cursor(), Bias::Before);
            let after = Selection::at(result.floor_grapheme(cursor));
            let draft = Draft::new(edit, after).continuing(round.continues_undo_step(cx)).throughout();
            cx.edit(round.target, draft.with_result(result, searched_revision));
            end_round(round.replaced, cx);
        });
    }
}

fn end_round(replaced: usize, cx: &mut Context<'_>) {
    cx.workspace.matches = None;
    cx.say(match replaced {
        0 => "Nothing replaced".into(),
        1 => "Replaced 1 match".into(),
        count => format!("Replaced {count} matches"),
    });
}
