//! What the program wants besides a picture: settings, the bell, a copy, and answers.
//!
//! The emulator answers most queries, but only the real terminal knows its colours or its clipboard. Programs end a
//! series of queries with one that every terminal answers, and stop listening at that answer. So answers must keep
//! their order: ours wait until the terminal has had its turn.

use std::collections::VecDeque;
use std::time::Instant;

use super::settings::Settings;
use crate::platform::clock;
use crate::screen::Pacer;

/// More queries than this, all still open, are a flood and get no answer. Asking for a whole palette takes 256.
const MOST_OPEN: usize = 4096;
/// Follows the questions to the terminal. Its reply, which is kept from the program, shows that theirs have come.
const FENCE: &str = "\x1b[c";

pub enum Query {
    /// The emulator's answer.
    Answered(String),
    /// The question to pass on. The terminal's reply reaches the program among the keys.
    ForTerminal(String),
}

#[derive(Default)]
pub struct Requests {
    pub settings: Settings,
    pub bell: bool,
    /// The sequence of the latest copy to each selection.
    pub copies: [Option<String>; 2],
    queries: VecDeque<Query>,
    awaits_fence: bool,
    /// When to stop waiting for a terminal that does not answer.
    pub fence_deadline: Option<Instant>,
}

impl Requests {
    pub fn push(&mut self, query: Query) {
        if self.queries.len() < MOST_OPEN {
            self.queries.push_back(query);
        }
    }

    /// The next of the emulator's answers, if its turn has come.
    pub fn next_answer(&mut self, pacer: &Pacer) -> Option<String> {
        let (_, is_fence_open) = pacer.unanswered();
        let deadline = pacer.reply_deadline().filter(|&at| at > clock::now());
        self.fence_deadline = deadline.filter(|_| self.awaits_fence && is_fence_open);
        self.awaits_fence = self.fence_deadline.is_some();
        match self.queries.pop_front_if(|query| !self.awaits_fence && matches!(query, Query::Answered(_)))? {
            Query::Answered(answer) | Query::ForTerminal(answer) => Some(answer),
        }
    }

    pub fn has_questions(&self) -> bool {
        !self.awaits_fence && matches!(self.queries.front(), Some(Query::ForTerminal(_)))
    }

    /// The questions that are next in turn, to be sent to the terminal in one piece.
    pub fn take_questions(&mut self) -> String {
        let mut questions = String::new();
        while self.has_questions()
            && let Some(Query::ForTerminal(question)) = self.queries.pop_front()
        {
            questions += &question;
        }
        if !questions.is_empty() {
            self.awaits_fence = true;
            // So that the loop comes round and finds out how long to wait.
            self.fence_deadline = Some(clock::now());
            questions += FENCE;
        }
        questions
    }

    /// What the terminal is to do, apart from drawing and answering.
    pub fn take_effects(&mut self) -> String {
        let mut effects = self.settings.take_changes();
        effects.extend(self.copies.iter_mut().filter_map(Option::take));
        if std::mem::take(&mut self.bell) {
            effects.push('\x07');
        }
        effects
    }
}
