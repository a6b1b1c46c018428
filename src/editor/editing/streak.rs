//! Runs of keys that act as one, such as the letters of a word, which are one undo step.

use crate::editor::ui::Ui;
use crate::editor::workspace::Target;
use crate::text::words::Class;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Streak {
    Typed(Class),
    Deleted,
    CutLine,
    /// Adding occurrences of a word, which then match only whole words.
    SelectedWord,
}

struct Latest {
    streak: Streak,
    target: Target,
    input: u64,
}

/// Any other input ends a streak, whichever layer takes it, so this goes by the count of inputs.
#[derive(Default)]
pub struct Streaks {
    latest: Option<Latest>,
}

impl Streaks {
    /// What the input just before the present one did, if that was in the same view.
    pub fn previous(&self, target: Target, ui: &Ui) -> Option<Streak> {
        let latest = self.latest.as_ref()?;
        (latest.target == target && latest.input + 1 == ui.inputs).then_some(latest.streak)
    }

    pub fn note(&mut self, streak: Option<Streak>, target: Target, ui: &Ui) {
        self.latest = streak.map(|streak| Latest { streak, target, input: ui.inputs });
    }
}
