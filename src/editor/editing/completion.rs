//! Completes the word before the cursor from the words of the open buffers, the nearest first.
//!
//! There is no pop-up: the key puts in a word, and again the next. That costs a slow link only the letters.

use std::ops::ControlFlow;

use foldhash::HashMap;
use ropey::Rope;

use super::typed::{Typed, type_at_cursors};
use crate::editor::ui::command::Direction;
use crate::editor::ui::{Command, Context, Handle, Layer, Offer, Progress};
use crate::editor::workspace::{Target, Workspace};
use crate::text::words::{self, Class};
use crate::text::{Case, Pattern, Query, RopeExt};

/// Nobody steps through more than this.
const MOST_WORDS: usize = 100;
/// Bounds the memory in a text of endless different words, such as a log of hashes.
const MOST_WORDS_WEIGHED: usize = 20_000;
const WORDS_IN_MESSAGE: usize = 4;

/// The words being stepped through. It holds while each input is one more step.
struct Round {
    target: Target,
    last_input: u64,
    /// What the user typed comes last, so that going round brings it back.
    words: Vec<String>,
    /// The one that is in the text.
    current: usize,
}

pub struct Completion {
    handle: Handle<Self>,
    round: Option<Round>,
}

impl Completion {
    pub fn new(handle: Handle<Self>) -> Self {
        Self { handle, round: None }
    }
}

impl Layer for Completion {
    fn offer(&self, command: Command, target: Option<Target>, _: &Workspace) -> Option<Offer> {
        Offer::when(matches!(command, Command::Complete(_)) && target.is_some())
    }

    fn command(&mut self, command: Command, target: Option<Target>, cx: &mut Context<'_>) {
        let (Command::Complete(direction), Some(target)) = (command, target) else { return };
        if cx.refuses_edits(target.document) {
            return;
        }
        match &mut self.round {
            Some(round) if round.target == target && round.last_input + 1 == cx.ui.inputs => {
                round.step(direction, true, cx)
            }
            _ => start(self.handle.clone(), direction, target, cx),
        }
    }
}

fn start(completion: Handle<Completion>, direction: Direction, target: Target, cx: &mut Context<'_>) {
    let text = cx.workspace[target.document].text().clone();
    let cursor = cx.workspace[target.view].cursor();
    if text.char_before(cursor).map(words::class) != Some(Class::Word)
        || !cx.workspace[target.view].primary().is_empty()
    {
        return cx.say("First type the start of a word");
    }
    let word_start = words::word_around(&text, cursor).start;
    let prefix = text.piece(word_start..cursor).into_owned();
    let others = cx
        .workspace
        .documents()
        .filter(|&(id, _)| id != target.document)
        .map(|(_, other)| other.text().clone());
    let texts: Vec<_> = [text].into_iter().chain(others).collect();
    let bytes = texts.iter().map(Rope::len_bytes).sum();
    let wanted = prefix.clone();
    let work = move |progress: &Progress| words_starting_with(&wanted, &texts, word_start, progress);
    cx.compute(target, "Searching", Some(bytes), work, move |cx, words| {
        let Some(mut words) = words else { return };
        if words.is_empty() {
            return cx.say(format!("No other word in the open buffers starts with '{prefix}'"));
        }
        words.push(prefix);
        completion.then(target, cx, move |completion, cx| {
            let round = Round { target, last_input: 0, current: words.len() - 1, words };
            completion.round.insert(round).step(direction, false, cx);
        });
    });
}

/// Those of the first text by their distance from `origin`, where the word being typed starts, and then the others.
fn words_starting_with(prefix: &str, texts: &[Rope], origin: usize, progress: &Progress) -> Vec<String> {
    let query = Query {
        text: format!(r"{}\w+", regex::escape(prefix)),
        regex: true,
        whole_word: true,
        case: Case::Match,
    };
    let Ok(pattern) = Pattern::new(&query) else { return Vec::new() };
    // For each word, the first text that has it, and how near it is there.
    let mut nearest = HashMap::<String, (usize, usize)>::default();
    for (index, text) in texts.iter().enumerate() {
        pattern.scan(
            text,
            0..text.len_bytes(),
            |at| progress.reach(at),
            |found| {
                let distance = if index == 0 { found.start.abs_diff(origin) } else { found.start };
                let is_being_typed = index == 0 && distance == 0;
                let word = text.piece(found);
                if let Some(known) = nearest.get_mut(&*word) {
                    if !is_being_typed {
                        *known = (index, distance).min(*known);
                    }
                } else if !is_being_typed && nearest.len() < MOST_WORDS_WEIGHED {
                    nearest.insert(word.into_owned(), (index, distance));
                }
                ControlFlow::<()>::Continue(())
            },
        );
    }
    let mut words: Vec<_> = nearest.into_iter().map(|(word, nearness)| (nearness, word)).collect();
    words.sort_unstable();
    words.into_iter().take(MOST_WORDS).map(|(_, word)| word).collect()
}

impl Round {
    /// Puts the next word in place of the present one, at every cursor that follows that. A round is one undo step.
    fn step(&mut self, direction: Direction, continues: bool, cx: &mut Context<'_>) {
        let old = &self.words[self.current];
        self.current = direction.cycle(self.current, self.words.len());
        self.last_input = cx.ui.inputs;
        let new = &self.words[self.current];
        type_at_cursors(self.target, continues, cx, |spot| {
            let end = spot.selection.head;
            let start = spot.text.floor_char(end.saturating_sub(old.len()));
            if spot.text.piece(start..end) == *old {
                Typed::over(start..end, new)
            } else {
                Typed::over(end..end, "")
            }
        });
        let found = self.words.len() - 1;
        if self.current == found {
            cx.say("As you typed it");
        } else if found > 1 {
            let next: Vec<_> = self.words[self.current + 1..found]
                .iter()
                .take(WORDS_IN_MESSAGE)
                .map(String::as_str)
                .collect();
            let then = if next.is_empty() { String::new() } else { format!("; then {}", next.join(", ")) };
            cx.say(format!("Word {} of {found}{then}", self.current + 1));
        }
    }
}
