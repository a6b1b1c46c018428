//! The search that outlives the prompt, and stepping through its matches.

use std::cell::RefCell;
use std::ops::{ControlFlow, Range};
use std::rc::Rc;
use std::task::Poll;

use ropey::Rope;

use super::prompt::Goal;
use super::similar::pick_similar;
use super::tally::Tally;
use crate::editor::ui::command::{Direction, SearchCommand};
use crate::editor::ui::{Command, Context, Handle, Pending, Progress, Step};
use crate::editor::workspace::{Matches, Target, Workspace};
use crate::text::similar::{Similar, allowed_typos, with_typos};
use crate::text::{Pattern, Query, RopeExt, Selection, Selections};

/// How much slower than loading a byte it is to search one, and to search one with typos.
const SEARCH_COST: usize = 2;
const TYPO_COST: usize = 32;

/// What a search that nobody waits for brings.
enum Finding {
    Nearest(Option<Range<usize>>),
    WithTypos(Vec<Similar>),
    Count(Tally),
}

/// Such a search, with the text that it holds for.
struct Errand {
    target: Target,
    revision: u64,
    pending: Pending<Finding>,
}

/// Matches with typos, the closest first.
struct Ranked {
    target: Target,
    revision: u64,
    matches: Vec<Similar>,
}

/// What a search has left selected.
#[derive(PartialEq)]
struct Landing {
    target: Target,
    revision: u64,
    selected: Range<usize>,
}

impl Landing {
    fn now(target: Target, workspace: &Workspace) -> Self {
        let selected = workspace[target.view].primary().range();
        Self { target, revision: workspace[target.document].last_edited(), selected }
    }
}

#[derive(Default)]
pub struct Finder {
    pub(super) handle: Handle<Self>,
    pub(super) query: Query,
    pub(super) allows_typos: bool,
    pub(super) pattern: Option<Pattern>,
    /// The prompt shows it while it is open.
    pub(super) tally: Rc<RefCell<Tally>>,
    /// What the last round of replacing put in, as it was typed.
    pub(super) replacement: String,
    /// What the prompt's search selects if it finds nothing. A shorter query may or may not have moved on by then.
    pub(super) fallback: Option<Selections>,
    landing: Option<Landing>,
    ranked: Option<Ranked>,
    errand: Option<Errand>,
}

impl Finder {
    pub fn new(handle: Handle<Self>) -> Self {
        Self { handle, ..Self::default() }
    }

    pub(super) fn has_pattern(&self) -> bool {
        self.pattern.is_some()
    }

    /// Whether the selection is a match, or else as the search left it, while the matches are marked.
    pub(super) fn is_on_its_match(&self, target: Target, workspace: &Workspace) -> bool {
        let now = Landing::now(target, workspace);
        let Some(matches) = workspace.matches.as_ref().filter(|_| !now.selected.is_empty()) else {
            return false;
        };
        // One that was chosen from the list of closest matches has been selected without the finder.
        let is_listed = matches!(matches, Matches::Listed { .. })
            && matches
                .within(target.document, &workspace[target.document], now.selected.clone())
                .contains(&now.selected);
        is_listed || self.landing == Some(now)
    }

    /// Also stops whatever is still being searched or counted.
    pub(super) fn release_scopes(&mut self) {
        self.errand = None;
        self.fallback = None;
        if let Some(pattern) = &mut self.pattern {
            pattern.confine(Vec::new());
        }
    }

    /// Makes this the search, within `scopes` if there are any, and marks its matches. A mistake in it shows as the tally.
    pub(super) fn set_query(
        &mut self,
        query: Query,
        goal: Goal,
        scopes: Vec<Range<usize>>,
        cx: &mut Context<'_>,
    ) {
        let compiled = (!query.text.is_empty()).then(|| Pattern::new(&goal.applied_to(&query))).transpose();
        self.tally.replace(compiled.clone().err().map_or(Tally::Nothing, Tally::BadRegex));
        self.pattern = compiled.ok().flatten();
        if let Some(pattern) = &mut self.pattern {
            pattern.confine(scopes);
        }
        self.query = query;
        self.allows_typos = goal == Goal::FindWithTypos;
        self.ranked = None;
        self.errand = None;
        cx.workspace.matches = self.pattern.clone().map(Matches::OfPattern);
    }

    /// Selects the nearest match while the user types, without keeping a key waiting.
    pub(super) fn preview(&mut self, from: usize, target: Target, cx: &mut Context<'_>) {
        let Some(pattern) = self.pattern.clone() else { return };
        self.tally.replace(Tally::Searching);
        let text = cx.workspace[target.document].text().clone();
        if self.allows_typos {
            let query = self.query.clone();
            self.send_errand(TYPO_COST, target, cx, move |progress| {
                Finding::WithTypos(with_typos(&text, &query, |at| progress.reach(at)))
            });
        } else {
            self.send_errand(SEARCH_COST, target, cx, move |progress| {
                Finding::Nearest(nearest(&pattern, &text, from, Direction::Forward, progress))
            });
        }
    }

    fn send_errand(
        &mut self,
        cost: usize,
        target: Target,
        cx: &mut Context<'_>,
        work: impl FnOnce(&Progress) -> Finding + Send + 'static,
    ) {
        let document = &cx.workspace[target.document];
        let pending = cx.agenda.workers.start(Some(document.text().len_bytes().saturating_mul(cost)), work);
        self.errand = Some(Errand { target, revision: document.revision(), pending });
    }

    /// Uses what an errand has brought. Only the find prompt's own errands move the cursor, and it drops them when
    /// it closes; a count changes nothing but a message.
    pub(super) fn take_results(&mut self, cx: &mut Context<'_>) {
        while let Some(Errand { target, revision, pending }) = &self.errand {
            let target = *target;
            let is_wanted = cx.workspace.matches.is_some()
                && cx.workspace.has_view(target.view)
                && cx.workspace[target.document].last_edited() <= *revision;
            let finding = match pending.poll() {
                _ if !is_wanted => None,
                Poll::Ready(finding) => finding,
                Poll::Pending => return,
            };
            self.errand = None;
            match finding {
                Some(Finding::Nearest(found)) => self.land_on(found, target, cx),
                Some(Finding::WithTypos(matches)) => self.land_on_rank(matches, 0, target, cx),
                Some(Finding::Count(tally)) => self.report(tally, cx),
                None => {}
            }
        }
    }

    pub(super) fn find_again(&mut self, direction: Direction, target: Target, cx: &mut Context<'_>) {
        if self.allows_typos {
            return self.step_through_typos(direction, target, cx);
        }
        let selected = cx.workspace[target.view].primary().range();
        let from = match direction {
            Direction::Forward => self.start_after(&selected, cx.workspace[target.document].text()),
            Direction::Back => selected.start,
        };
        self.find_from(from, direction, target, cx);
    }

    /// An empty match at the cursor would be found for ever, so the search starts past it.
    fn start_after(&self, selected: &Range<usize>, text: &Rope) -> usize {
        if !selected.is_empty() {
            return selected.end;
        }
        let next = text.next_grapheme(selected.end);
        let here =
            self.pattern.as_ref().and_then(|pattern| pattern.first(text, selected.end..next, |_| true));
        match here {
            Some(found) if found == *selected && next == selected.end => 0,
            Some(found) if found == *selected => next,
            _ => selected.end,
        }
    }

    /// Selects the nearest match before any later key is taken, and then counts.
    pub(super) fn find_from(
        &mut self,
        from: usize,
        direction: Direction,
        target: Target,
        cx: &mut Context<'_>,
    ) {
        let Some(pattern) = self.pattern.clone() else { return };
        self.errand = None;
        cx.workspace.matches = Some(Matches::OfPattern(pattern.clone()));
        let document = &cx.workspace[target.document];
        let was_loading = document.is_loading();
        let text = document.text().clone();
        let length = text.len_bytes();
        let work = move |progress: &Progress| nearest(&pattern, &text, from, direction, progress);
        let finder = self.handle.clone();
        cx.compute(target, "Searching", Some(length), work, move |cx, found| {
            let Some(found) = found else {
                return finder.then(target, cx, |finder, _| finder.fallback = None);
            };
            let went_round = |found: &Range<usize>| (found.start < from) == (direction == Direction::Forward);
            if was_loading && found.as_ref().is_none_or(went_round) {
                // The nearest match may be in the part that has yet to come.
                let again = move |cx: &mut Context<'_>| {
                    finder.then(target, cx, move |finder, cx| finder.find_from(from, direction, target, cx));
                };
                return cx.when_loaded(target.document, |_| false, Step::Run(Box::new(again)));
            }
            finder.then(target, cx, move |finder, cx| finder.land_on(found, target, cx));
        });
    }

    fn land(&mut self, found: Option<Range<usize>>, target: Target, cx: &mut Context<'_>) {
        let fallback = self.fallback.take();
        if let Some(selections) = found.map(|found| Selection::of(found).into()).or(fallback) {
            cx.workspace[target.view].jump_to(selections);
        }
        self.landing = Some(Landing::now(target, cx.workspace));
    }

    fn land_on(&mut self, found: Option<Range<usize>>, target: Target, cx: &mut Context<'_>) {
        self.land(found.clone(), target, cx);
        let (Some(found), Some(pattern)) = (found, self.pattern.clone()) else {
            return self.report(Tally::NoMatches, cx);
        };
        self.tally.replace(Tally::Counting);
        let text = cx.workspace[target.document].text().clone();
        self.send_errand(SEARCH_COST, target, cx, move |progress| {
            Finding::Count(count(&pattern, &text, found.start, progress))
        });
    }

    fn report(&mut self, tally: Tally, cx: &mut Context<'_>) {
        if !cx.ui.has_dialog && tally.has_matches() {
            let [next, previous] = [Direction::Forward, Direction::Back]
                .map(|way| cx.hint(Command::Search(SearchCommand::Again(way))));
            cx.say(format!("{tally}   {next} next  {previous} previous"));
        } else if !cx.ui.has_dialog {
            cx.say(tally.to_string());
        }
        self.tally.replace(tally);
    }

    /// Gives `then` the matches with typos, searching for them unless they are at hand.
    fn with_ranked(
        &mut self,
        target: Target,
        cx: &mut Context<'_>,
        then: impl FnOnce(&mut Self, Vec<Similar>, &mut Context<'_>) + 'static,
    ) {
        self.errand = None;
        let document = &cx.workspace[target.document];
        if let Some(ranked) =
            self.ranked.take_if(|ranked| ranked.target == target && ranked.revision == document.revision())
        {
            return then(self, ranked.matches, cx);
        }
        let text = document.text().clone();
        let query = self.query.clone();
        let bytes = text.len_bytes();
        let work = move |progress: &Progress| with_typos(&text, &query, |at| progress.reach(at));
        let finder = self.handle.clone();
        cx.compute(target, "Searching", Some(bytes), work, move |cx, matches| {
            finder.then(target, cx, |finder, cx| match matches {
                Some(matches) => then(finder, matches, cx),
                None => finder.fallback = None,
            });
        });
    }

    fn land_on_rank(&mut self, matches: Vec<Similar>, rank: usize, target: Target, cx: &mut Context<'_>) {
        let tally = match matches.get(rank) {
            Some(similar) => {
                Tally::Ranked { number: rank + 1, total: matches.len(), typos: similar.distance }
            }
            None => Tally::NoMatchesWithin { typos: allowed_typos(&self.query.text) },
        };
        self.land(matches.get(rank).map(|similar| similar.range.clone()), target, cx);
        let revision = cx.workspace[target.document].revision();
        let ranges = matches.iter().map(|similar| similar.range.clone()).collect();
        cx.workspace.matches = Some(Matches::Listed { document: target.document, revision, ranges });
        self.ranked = Some(Ranked { target, revision, matches });
        self.report(tally, cx);
    }

    fn step_through_typos(&mut self, direction: Direction, target: Target, cx: &mut Context<'_>) {
        self.with_ranked(target, cx, move |finder, matches, cx| {
            let selected = cx.workspace[target.view].primary().range();
            let current = matches.iter().position(|similar| similar.range == selected);
            let next = current.map_or(0, |rank| direction.cycle(rank, matches.len()));
            finder.land_on_rank(matches, next, target, cx);
        });
    }

    pub(super) fn list_typos(&mut self, target: Target, cx: &mut Context<'_>) {
        self.with_ranked(target, cx, move |finder, matches, cx| {
            let found: Vec<_> = matches.iter().map(|similar| (target.document, similar.clone())).collect();
            finder.land_on_rank(matches, 0, target, cx);
            if found.len() > 1 {
                pick_similar("Closest matches", "typo", found, cx);
            }
        });
    }
}

/// The nearest match from `from`, round the ends of the text.
fn nearest(
    pattern: &Pattern,
    text: &Rope,
    from: usize,
    direction: Direction,
    progress: &Progress,
) -> Option<Range<usize>> {
    let go_on = |at| progress.reach(at);
    let before = 0..from;
    let after = from..text.len_bytes();
    match direction {
        Direction::Forward => {
            pattern.first(text, after, go_on).or_else(|| pattern.first(text, before, go_on))
        }
        Direction::Back => pattern.last(text, before, go_on).or_else(|| pattern.last(text, after, go_on)),
    }
}

/// Which of how many matches the one that starts at `start` is.
fn count(pattern: &Pattern, text: &Rope, start: usize, progress: &Progress) -> Tally {
    let mut before = 0;
    let mut total = 0;
    pattern.scan(
        text,
        0..text.len_bytes(),
        |at| progress.reach(at),
        |range| {
            before += usize::from(range.start < start);
            total += 1;
            ControlFlow::<()>::Continue(())
        },
    );
    Tally::Match { number: total.min(before + 1), total }
}
