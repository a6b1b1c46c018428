//! Replacing matches one by one or all at once. A whole round is one undo step.

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};

use ropey::Rope;

use crate::editor::ui::dialog::Question;
use crate::editor::ui::{Context, Progress};
use crate::editor::workspace::{Document, Draft, Matches, Target};
use crate::text::{Bias, Edit, EditBuilder, Pattern, RopeExt, Selection, Template};

/// Of a longer match or replacement, only so many characters are shown.
const LONGEST_SHOWN: usize = 40;

/// A match, and what would take its place.
#[derive(Clone)]
pub struct Proposal {
    range: Range<usize>,
    replacement: String,
}

impl Proposal {
    /// The first that starts in `stretch`, other than an empty one at `taken`.
    pub fn first(
        pattern: &Pattern,
        template: &Template,
        text: &Rope,
        stretch: Range<usize>,
        taken: Option<usize>,
        go_on: impl FnMut(usize) -> bool,
    ) -> Option<Self> {
        pattern.replacements(text, stretch, template, go_on, |range, replacement| {
            if range.is_empty() && taken == Some(range.start) {
                return ControlFlow::Continue(());
            }
            ControlFlow::Break(Self { range, replacement: replacement.into() })
        })
    }

    /// `'old' → 'new'`.
    pub fn describe(&self, text: &Rope) -> String {
        let shown_end =
            text.floor_char(self.range.end.min(self.range.start + 2 * LONGEST_SHOWN * char::MAX_LEN_UTF8));
        format!("{} → {}", quoted(&text.piece(self.range.start..shown_end)), quoted(&self.replacement))
    }
}

/// With line breaks as the prompts show them.
pub fn one_line(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\n', "↵")
}

pub fn quoted(text: &str) -> String {
    let text = one_line(text);
    let shown: String = text.chars().take(LONGEST_SHOWN).collect();
    let more = if shown.len() < text.len() { "…" } else { "" };
    format!("'{shown}{more}'")
}

/// One pass from the cursor to the end, and from the start back to the cursor.
#[derive(Clone)]
pub struct Round {
    target: Target,
    pattern: Pattern,
    template: Template,
    /// The stretches still to be searched, the current one first.
    ahead: VecDeque<Range<usize>>,
    /// Where the last match ended. An empty match there is only its tail, as when `.*` has taken a line.
    taken: Option<usize>,
    replaced: usize,
    /// Edits after this revision are the round's own, and join one undo step.
    first_revision: u64,
}

impl Round {
    pub fn new(
        pattern: Pattern,
        template: Template,
        mut from: usize,
        target: Target,
        document: &Document,
    ) -> Self {
        // From inside a match, the round starts with all of that match, as it is marked.
        let mut taken = None;
        for marked in pattern.near(document.text(), from.saturating_sub(1)..from) {
            if marked.end > from {
                from = marked.start;
            } else {
                taken = Some(from);
            }
        }
        let length = document.text().len_bytes();
        let mut ahead = VecDeque::from([from..length, 0..from]);
        // From the very end, the second stretch already includes it.
        if from == length {
            ahead.pop_front();
            taken = None;
        }
        Self { target, pattern, template, ahead, taken, replaced: 0, first_revision: document.last_edited() }
    }

    /// The stretches that have no more matches are dropped.
    fn find_next(&mut self, text: &Rope, progress: &Progress) -> Option<Proposal> {
        while let Some(stretch) = self.ahead.front() {
            let go_on = |at| progress.reach(at);
            let found =
                Proposal::first(&self.pattern, &self.template, text, stretch.clone(), self.taken, go_on);
            if found.is_some() {
                return found;
            }
            self.ahead.pop_front();
            self.taken = None;
        }
        None
    }

    /// One edit for all the matches that are left. It holds no list of them, since there may be millions.
    fn edit_for_all(&mut self, text: &Rope, progress: &Progress) -> Edit {
        let mut edit = EditBuilder::new(text);
        let mut previous_end = 0;
        // The stretch that is searched last lies first in the text.
        for stretch in self.ahead.iter().rev() {
            let replace = |range: Range<usize>, replacement: &str| {
                if range.start >= previous_end {
                    previous_end = range.end;
                    edit.replace(range, replacement);
                    self.replaced += 1;
                }
                ControlFlow::<()>::Continue(())
            };
            self.pattern.replacements(
                text,
                stretch.clone(),
                &self.template,
                |at| progress.reach(at),
                replace,
            );
        }
        edit.finish()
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
            None => end_round(replaced, target, cx),
        });
    }

    pub fn offer_next(self, cx: &mut Context<'_>) {
        let work = |round: &mut Self, text: Rope, progress: &Progress| round.find_next(&text, progress);
        self.search(cx, work, |round, found, cx| match found {
            Some(found) => round.ask(found, cx),
            None => end_round(round.replaced, round.target, cx),
        });
    }

    fn ask(self, proposal: Proposal, cx: &mut Context<'_>) {
        let Self { target, replaced, .. } = self;
        let range = proposal.range.clone();
        cx.workspace[target.view].jump_to(Selection::of(range.clone()));
        cx.workspace.matches = Some(Matches::OfPattern(self.pattern.clone()));
        let change = proposal.describe(cx.workspace[target.document].text());
        let rest = if self.pattern.is_confined() { "all in the selection" } else { "all" };
        let [yes, no, all] = [self.clone(), self.clone(), self];
        let start = range.start;
        let question = Question::new(format!("Replace this one? {change}"))
            .choice('y', "yes", move |cx| yes.replace_one(proposal, cx))
            .choice('n', "no", move |cx| no.go_past(range.end, cx))
            .choice('a', rest, move |cx| all.replace_rest(start, cx))
            .enter_takes_first()
            .escape_means("stop")
            .on_escape(move |cx| end_round(replaced, target, cx));
        cx.open_dialog(target, question);
    }

    fn continues_undo_step(&self, cx: &Context<'_>) -> bool {
        cx.workspace[self.target.document].last_edited() > self.first_revision
    }

    fn replace_one(mut self, Proposal { range, replacement }: Proposal, cx: &mut Context<'_>) {
        let end = range.start + replacement.len();
        let edit = Edit::new(cx.workspace[self.target.document].text(), [(range, replacement)]);
        self.ahead[0].end = edit.map(self.ahead[0].end, Bias::After);
        self.pattern.follow(&edit);
        cx.edit(self.target, Draft::new(edit, Selection::at(end)).continuing(self.continues_undo_step(cx)));
        self.replaced += 1;
        self.go_past(end, cx);
    }

    /// Goes on from `end`, where the match or its replacement ends.
    fn go_past(mut self, end: usize, cx: &mut Context<'_>) {
        self.ahead[0].start = end;
        self.taken = Some(end);
        self.offer_next(cx);
    }

    fn replace_rest(mut self, from: usize, cx: &mut Context<'_>) {
        self.ahead[0].start = from;
        let searched_revision = cx.workspace[self.target.document].revision();
        let work = |round: &mut Self, text: Rope, progress: &Progress| {
            round.edit_for_all(&text, progress).prepared(text)
        };
        self.search(cx, work, move |round, (edit, result), cx| {
            let cursor = edit.map(cx.workspace[round.target.view].cursor(), Bias::Before);
            let after = Selection::at(result.floor_grapheme(cursor));
            let draft = Draft::new(edit, after).continuing(round.continues_undo_step(cx)).throughout();
            cx.edit(round.target, draft.with_result(result, searched_revision));
            end_round(round.replaced, round.target, cx);
        });
    }
}

fn end_round(replaced: usize, target: Target, cx: &mut Context<'_>) {
    cx.workspace.matches = None;
    // A match that was left alone must not stay selected, where the next key would replace it after all.
    let view = &mut cx.workspace[target.view];
    view.selections = view.selections.map(|selection| Selection::at(selection.head));
    cx.say(match replaced {
        0 => "Nothing replaced".into(),
        1 => "Replaced 1 match".into(),
        count => format!("Replaced {count} matches"),
    });
}
