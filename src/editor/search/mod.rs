//! Searching and replacing.

mod finder;
mod project;
mod prompt;
mod replace;
mod replacement;
mod similar;
mod tally;

pub use finder::Finder;
pub use project::ProjectSearch;

use super::ui::command::{Direction, EditCommand, SearchCommand};
use super::ui::{Command, Context, Layer, Offer};
use super::workspace::{Target, Workspace};
use prompt::{FindPrompt, Goal};

impl Layer for Finder {
    fn offer(&self, command: Command, target: Option<Target>, workspace: &Workspace) -> Option<Offer> {
        match command {
            Command::Search(_) => Offer::when(target.is_some()),
            // People press Enter for the next match, and must not get a line break in place of this one.
            Command::Edit(EditCommand::Newline) if self.is_on_its_match(target?, workspace) => {
                Some(Offer::As("Find the next match"))
            }
            _ => None,
        }
    }

    fn command(&mut self, command: Command, target: Option<Target>, cx: &mut Context<'_>) {
        let Some(target) = target else { return };
        let Command::Search(command) = command else {
            return self.find_again(Direction::Forward, target, cx);
        };
        match command {
            SearchCommand::Again(direction) if self.has_pattern() => self.find_again(direction, target, cx),
            SearchCommand::Find | SearchCommand::Again(_) => FindPrompt::open(self, Goal::Find, target, cx),
            SearchCommand::FindRegex => {
                self.query.regex = true;
                FindPrompt::open(self, Goal::Find, target, cx);
            }
            SearchCommand::FindWithTypos => FindPrompt::open(self, Goal::FindWithTypos, target, cx),
            SearchCommand::Replace if cx.refuses_edits(target.document) => {}
            SearchCommand::Replace => FindPrompt::open(self, Goal::Replace, target, cx),
            SearchCommand::FindSimilar => similar::find_like_selection(target, cx),
        }
    }

    fn follow(&mut self, cx: &mut Context<'_>) {
        self.take_results(cx);
    }
}
