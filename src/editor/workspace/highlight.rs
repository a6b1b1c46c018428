//! Syntax colours that never keep a key waiting.
//!
//! A line's colours depend on the parser's state at its start, hence on every line above. Parsed lines are
//! remembered by (state, text), so after an edit only lines that really changed are parsed again. Parsing
//! stops at a deadline and goes on when the editor is idle. Far below the parsed part, a parse that starts
//! afresh a little above the window stands in until the exact one arrives.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use ropey::Rope;
use syntect::parsing::{ParseState, Scope, ScopeStack, SyntaxReference};
use xxhash_rust::xxh3::xxh3_64;

use super::language::syntaxes;
use super::layout::Row;
use crate::screen::Style;
use crate::text::RopeExt;

/// Longer lines stay plain: the grammars' regular expressions are quadratic on some of them.
const LONGEST_LINE: usize = 2000;
/// A grammar that takes this long over a line is given up on, unless that has happened only a few times. A line that
/// enters another language, as in a Vue component, has that one's patterns compiled, which is slow on a busy machine.
const PATIENCE: Duration = Duration::from_millis(1000);
const MOST_SLOW_LINES: usize = 3;
/// Parsed while idle after opening, so that a jump in an ordinary file is coloured rightly at once.
const WARM_LINES: usize = 4000;
const LOOK_AHEAD: usize = 200;
/// Past this line the exact parse would take seconds, and the guess is final.
const EXACT_LINES: usize = 50_000;
const GUESS_CONTEXT: usize = 30;
/// With the new one, enough for four panes.
const GUESSES_KEPT: usize = 3;
const MOST_REMEMBERED: usize = 20_000;
/// Remembered lines are cheap, but not so cheap that more than this many may pass without a look at the clock.
const LINES_BETWEEN_CHECKS: usize = 512;
/// Comparing parser states is slow, and a twin that goes unnoticed only costs some parsing.
const MOST_STATES_COMPARED: usize = 32;

/// Styles by scope, such as `keyword.control`.
pub type SyntaxStyles = [(String, Style)];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Colouring {
    /// Bytes from the start of the line.
    pub range: Range<usize>,
    pub style: Style,
}

type StateId = u32;

#[derive(Clone)]
struct Parsed {
    tokens: Rc<[Colouring]>,
    end: StateId,
}

impl Parsed {
    fn plain(state: StateId) -> Self {
        Self { tokens: Rc::default(), end: state }
    }
}

/// The states at the starts of consecutive lines.
struct StateRun {
    first_line: usize,
    states: Vec<StateId>,
}

impl StateRun {
    fn starting_at(first_line: usize) -> Self {
        Self { first_line, states: vec![0] }
    }

    fn last_line(&self) -> usize {
        self.first_line + self.states.len() - 1
    }

    fn state(&self, line: usize) -> Option<StateId> {
        self.states.get(line.checked_sub(self.first_line)?).copied()
    }

    fn extend(
        &mut self,
        parser: &mut Parser,
        text: &Rope,
        line: usize,
        deadline: Instant,
    ) -> Option<StateId> {
        while self.last_line() < line {
            let is_check_due = self.states.len().is_multiple_of(LINES_BETWEEN_CHECKS)
                && line - self.last_line() > LINES_BETWEEN_CHECKS;
            if is_check_due && Instant::now() > deadline {
                return None;
            }
            let parsed =
                parser.line(text, text.line_range(self.last_line()), *self.states.last()?, deadline)?;
            self.states.push(parsed.end);
        }
        self.state(line)
    }
}

struct Parser {
    /// Longest first.
    rules: Vec<(Scope, Style)>,
    states: Vec<(ParseState, ScopeStack)>,
    states_by_scopes: HashMap<Vec<Scope>, Vec<StateId>>,
    remembered: HashMap<(StateId, u64), Parsed>,
    slow_lines: usize,
    given_up: bool,
}

impl Parser {
    /// The parse of a line if it takes no work: it is remembered, or it stays plain.
    fn known_line(&self, text: &Rope, range: Range<usize>, state: StateId) -> Option<Parsed> {
        if range.len() > LONGEST_LINE || self.given_up {
            return Some(Parsed::plain(state));
        }
        self.remembered.get(&(state, xxh3_64(text.piece(range).as_bytes()))).cloned()
    }

    /// After the deadline, only what is known is returned.
    fn line(
        &mut self,
        text: &Rope,
        range: Range<usize>,
        state: StateId,
        deadline: Instant,
    ) -> Option<Parsed> {
        if let Some(parsed) = self.known_line(text, range.clone(), state) {
            return Some(parsed);
        }
        let started = Instant::now();
        if started >= deadline {
            return None;
        }
        let content = text.piece(range);
        // Some grammars make syntect panic, which must not cost the user the session.
        let outcome = catch_unwind(AssertUnwindSafe(|| self.parse(&format!("{content}\n"), state)));
        self.slow_lines += usize::from(started.elapsed() > PATIENCE);
        self.given_up = outcome.is_err() || self.slow_lines > MOST_SLOW_LINES;
        let parsed = outcome.ok().flatten().unwrap_or_else(|| Parsed::plain(state));
        if self.remembered.len() >= MOST_REMEMBERED {
            self.remembered.clear();
        }
        self.remembered.insert((state, xxh3_64(content.as_bytes())), parsed.clone());
        Some(parsed)
    }

    fn parse(&mut self, line: &str, state: StateId) -> Option<Parsed> {
        let (mut parser, mut scopes) = self.states[state as usize].clone();
        let operations = parser.parse_line(line, syntaxes()).ok()?;
        let mut tokens = Vec::new();
        let mut from = 0;
        for (at, operation) in &operations {
            self.push_token(&mut tokens, from..*at, scopes.as_slice());
            scopes.apply(operation).ok()?;
            from = *at;
        }
        self.push_token(&mut tokens, from..line.len() - 1, scopes.as_slice());
        Some(Parsed { tokens: tokens.into(), end: self.intern(parser, scopes) })
    }

    /// Equal states get one id, which is what lets the lines after an edit be recognised.
    fn intern(&mut self, parser: ParseState, scopes: ScopeStack) -> StateId {
        let alike = self.states_by_scopes.entry(scopes.as_slice().to_vec()).or_default();
        let state = (parser, scopes);
        let mut recent = alike.iter().rev().take(MOST_STATES_COMPARED);
        if let Some(&id) = recent.find(|&&id| self.states[id as usize] == state) {
            return id;
        }
        let id = self.states.len() as StateId;
        alike.push(id);
        self.states.push(state);
        id
    }

    fn push_token(&self, tokens: &mut Vec<Colouring>, range: Range<usize>, scopes: &[Scope]) {
        let rule_for = |&scope: &Scope| self.rules.iter().find(|(rule, _)| rule.is_prefix_of(scope));
        let Some(&(_, style)) = scopes.iter().rev().find_map(rule_for).filter(|_| !range.is_empty()) else {
            return;
        };
        match tokens.last_mut() {
            Some(last) if last.range.end == range.start && last.style == style => last.range.end = range.end,
            _ => tokens.push(Colouring { range, style }),
        }
    }
}

pub struct Highlighter {
    parser: Parser,
    exact: StateRun,
    /// One for each window that is far down the file.
    guesses: Vec<StateRun>,
    /// The line that idle time should take the exact parse to.
    goal: usize,
}

impl Highlighter {
    pub fn new(syntax: &SyntaxReference, styles: &SyntaxStyles) -> Self {
        let mut rules: Vec<_> =
            styles.iter().filter_map(|(scope, style)| Some((Scope::new(scope).ok()?, *style))).collect();
        rules.sort_by_key(|(scope, _)| std::cmp::Reverse(scope.len()));
        let parser = Parser {
            rules,
            states: vec![(ParseState::new(syntax), ScopeStack::new())],
            states_by_scopes: HashMap::default(),
            remembered: HashMap::default(),
            slow_lines: 0,
            given_up: false,
        };
        Self { parser, exact: StateRun::starting_at(0), guesses: Vec::new(), goal: WARM_LINES }
    }

    pub fn note_edit(&mut self, first_changed_line: usize) {
        self.guesses.retain(|guess| guess.first_line <= first_changed_line);
        for run in self.guesses.iter_mut().chain([&mut self.exact]) {
            run.states.truncate(first_changed_line - run.first_line + 1);
        }
        self.goal = 0;
    }

    /// The colours of the line that `row` is part of, or `None` if they could not be had by the deadline.
    pub fn tokens(&mut self, text: &Rope, row: &Row, deadline: Instant) -> Option<Rc<[Colouring]>> {
        let line = row.line;
        if line < EXACT_LINES {
            self.goal = self.goal.max(line + LOOK_AHEAD);
        }
        let state = self.exact.state(line).or_else(|| self.reach(text, line, deadline))?;
        let range = if row.starts_line && row.ends_line { row.range.clone() } else { text.line_range(line) };
        Some(self.parser.line(text, range, state, deadline)?.tokens)
    }

    fn reach(&mut self, text: &Rope, line: usize, deadline: Instant) -> Option<StateId> {
        let is_near = |run: &StateRun| (run.first_line..run.last_line() + LOOK_AHEAD).contains(&line);
        if let Some(guess) = self.guesses.iter_mut().find(|guess| is_near(guess)) {
            return guess.extend(&mut self.parser, text, line, deadline);
        }
        if is_near(&self.exact) {
            return self.exact.extend(&mut self.parser, text, line, deadline);
        }
        // The lines between may all be remembered, and then the exact state is only a moment away.
        let moment = deadline.min(Instant::now() + Duration::from_millis(2));
        if line < EXACT_LINES
            && let Some(state) = self.exact.extend(&mut self.parser, text, line, moment)
        {
            return Some(state);
        }
        self.guesses.truncate(GUESSES_KEPT);
        self.guesses.insert(0, StateRun::starting_at(line.saturating_sub(GUESS_CONTEXT)));
        self.guesses[0].extend(&mut self.parser, text, line, deadline)
    }

    pub fn has_work(&self, text: &Rope) -> bool {
        self.exact.last_line() < self.goal.min(text.len_lines() - 1)
    }

    /// Parses ahead. Returns whether a guess was overtaken, so that colours on show may have changed.
    pub fn work(&mut self, text: &Rope, deadline: Instant) -> bool {
        self.exact.extend(&mut self.parser, text, self.goal.min(text.len_lines() - 1), deadline);
        let guesses = self.guesses.len();
        self.guesses.retain(|guess| guess.last_line() > self.exact.last_line());
        self.guesses.len() < guesses
    }
}
