//! Searching and replacing.

mod finder;
mod prompt;
mod replace;
mod similar;
mod tally;

pub use finder::Finder;

use super::ui::command::SearchCommand;
use super::ui::{Command, Context, Layer, Offer};
use super::workspace::{Target, Workspace};
use prompt::{FindPrompt, Goal};

impl Layer for Finder {
    fn offer(&self, command: Command, target: Option<Target>, _: &Workspace) -> Option<Offer> {
        Offer::when(matches!(command, Command::Search(_)) && target.is_some())
    }

    fn command(&mut self, command: Command, target: Option<Target>, cx: &mut Context<'_>) {
        let (Command::Search(command), Some(target)) = (command, target) else { return };
        match command {
            SearchCommand::Again(direction) if self.has_pattern() => self.find_again(direction, target, cx),
            SearchCommand::Find | SearchCommand::Again(_) => FindPrompt::open(self, Goal::Find, target, cx),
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
