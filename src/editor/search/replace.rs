//! Replacing matches one by one or all at once. A whole round is one undo step.

use std::ops::{ControlFlow, Range};

use ropey::Rope;

use crate::editor::Editor;
use crate::editor::dialog::{Field, HistoryKind, Prompt, Question};
use crate::editor::document::DocumentId;
use crate::editor::jobs::Progress;
use crate::text::{Bias, Commit, Edit, Grouping, Pattern, RopeExt, Selection};

/// One pass from the cursor to the end, and from the start back to the cursor.
#[derive(Clone)]
struct Round {
    pattern: Pattern,
    template: String,
    /// The stretches still to be searched, the current one first.
    ahead: Vec<Range<usize>>,
    replaced: usize,
    /// The document and revision that `ahead` is measured in.
    subject: (DocumentId, u64),
    first_revision: u64,
}

impl Round {
    fn grouping(&self) -> Grouping {
        if self.subject.1 > self.first_revision { Grouping::Continue } else { Grouping::NewStep }
    }
}

/// In a regex's replacement, `\n` and `\t` are what they are in the regex, and `\1` is `${1}`.
/// A group number ends at its last digit, so `$1_old` is not a group named `1_old`.
fn template_from(typed: &str, line_ending: &str) -> String {
    let (mut template, mut chars) = (String::new(), typed.chars().peekable());
    while let Some(c) = chars.next() {
        let digits: String =
            std::iter::from_fn(|| chars.next_if(|d| matches!(c, '\\' | '$') && d.is_ascii_digit())).collect();
        match (c, chars.peek()) {
            _ if !digits.is_empty() => template += &format!("${{{digits}}}"),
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

impl Editor {
    pub(super) fn ask_replacement(&mut self, from: usize) {
        let Some(pattern) = self.search.pattern.clone() else { return };
        let is_regex = self.search.query.regex;
        let field = Field::new("").with_history(HistoryKind::Replacement);
        let prompt =
            Prompt::new(format!("Replace '{}' with", self.search.query.text), field, move |editor, typed| {
                let ending = editor.document().buffer.format().ending.text();
                let template = if is_regex { template_from(&typed, ending) } else { typed };
                let (from, length) = (editor.text().floor_char(from), editor.text().len_bytes());
                // From the very end, the second stretch already includes it.
                let ahead = [from..length, 0..from].into_iter().skip(usize::from(from == length)).collect();
                let subject = editor.search_subject();
                editor.offer_next(Round {
                    pattern,
                    template,
                    ahead,
                    replaced: 0,
                    subject,
                    first_revision: subject.1,
                });
            });
        self.open_dialog(prompt.noting(if is_regex { "$1 is the first group" } else { "" }));
    }

    /// Gives `then` the next match, or all that are left, with their replacements.
    fn with_matches<T: Send + 'static>(
        &mut self,
        mut round: Round,
        all: bool,
        prepare: impl FnOnce(Vec<(Range<usize>, String)>, Rope) -> T + Send + 'static,
        then: impl FnOnce(&mut Self, Round, T) + Send + 'static,
    ) {
        let text = self.text().clone();
        let length = text.len_bytes();
        let work = move |progress: &Progress| {
            let mut found = Vec::new();
            while let Some(stretch) = round.ahead.first().filter(|_| all || found.is_empty()) {
                round.pattern.scan_replacing(
                    &text,
                    stretch.clone(),
                    &round.template,
                    |at| progress.reach(at),
                    |range, replacement| {
                        found.push((range, replacement));
                        if all { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
                    },
                );
                if all || found.is_empty() {
                    round.ahead.remove(0);
                }
            }
            found.sort_by_key(|(range, _)| range.start);
            let prepared = (!progress.is_stopped()).then(|| prepare(found, text));
            (round, prepared.filter(|_| !progress.is_stopped()))
        };
        self.foreground("Replacing", Some(length), work, |editor, outcome| match outcome {
            (round, Some(prepared)) => then(editor, round, prepared),
            (round, None) => editor.end_round(&round),
        });
    }

    fn offer_next(&mut self, round: Round) {
        self.with_matches(
            round,
            false,
            |mut found, _| found.pop(),
            |editor, round, found| {
                let Some((range, replacement)) = found else { return editor.end_round(&round) };
                editor.view_mut().select(Selection::of(range.clone()));
                let unless_reloaded = |act: fn(&mut Self, Round, Range<usize>, String)| {
                    let (round, range, replacement) = (round.clone(), range.clone(), replacement.clone());
                    move |editor: &mut Self| match editor.search_subject() == round.subject {
                        true => act(editor, round, range, replacement),
                        false => editor.fail("The file has changed; replacing stopped"),
                    }
                };
                let question = Question::new("Replace this one?")
                    .choice('y', "yes", unless_reloaded(Self::replace_one))
                    .choice(
                        'n',
                        "no",
                        unless_reloaded(|editor, round, range, _| editor.go_past(round, &range, range.end)),
                    )
                    .choice('a', "all", unless_reloaded(|editor, round, _, _| editor.replace_rest(round)))
                    .enter_takes_first()
                    .escape_means("stop");
                editor.open_dialog(question);
            },
        );
    }

    fn replace_one(&mut self, mut round: Round, range: Range<usize>, replacement: String) {
        let end = range.start + replacement.len();
        let edit = Edit::new(self.text(), [(range.clone(), replacement)]);
        round.ahead[0].end = edit.map(round.ahead[0].end, Bias::After);
        self.commit(Commit { grouping: round.grouping(), ..self.draft(edit, Selection::at(end).into()) });
        (round.replaced, round.subject) = (round.replaced + 1, self.search_subject());
        self.go_past(round, &range, end);
    }

    fn go_past(&mut self, mut round: Round, found: &Range<usize>, end: usize) {
        round.ahead[0].start = if found.is_empty() { self.text().next_grapheme(end) } else { end };
        if found.is_empty() && round.ahead[0].start == end || round.ahead[0].start > round.ahead[0].end {
            round.ahead.remove(0);
        }
        self.offer_next(round);
    }

    fn replace_rest(&mut self, mut round: Round) {
        round.ahead[0].start = self.view().selections.primary().range().start;
        let prepare = |found: Vec<_>, text: Rope| (found.len(), Edit::new(&text, found).prepared(text));
        self.with_matches(round, true, prepare, |editor, mut round, (count, (edit, result))| {
            let after =
                Selection::at(result.floor_grapheme(edit.map(editor.view().cursor(), Bias::Before))).into();
            editor.commit(Commit {
                result: Some(result),
                grouping: round.grouping(),
                ..editor.draft(edit, after)
            });
            round.replaced += count;
            editor.end_round(&round);
        });
    }

    fn end_round(&mut self, round: &Round) {
        self.search.hide();
        self.say(match round.replaced {
            0 => "Nothing replaced".into(),
            1 => "Replaced 1 match".into(),
            count => format!("Replaced {count} matches"),
        });
    }
}
