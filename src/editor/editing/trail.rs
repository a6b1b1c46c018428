//! The places that the cursor has jumped away from, to go back to as in a web browser.

use crate::editor::ui::command::Direction;
use crate::editor::ui::{Command, Context, Intent, Layer, Offer};
use crate::editor::workspace::{Bookmark, DocumentId, Target, Workspace};
use crate::text::{RopeExt, Selection};

const MOST_PLACES: usize = 100;

/// A position that follows the edits of its document.
#[derive(Clone)]
struct Footprint {
    document: DocumentId,
    bookmark: Bookmark,
}

impl Footprint {
    fn line(&self, workspace: &Workspace) -> Option<usize> {
        workspace
            .has_document(self.document)
            .then(|| workspace[self.document].text().byte_to_line(self.bookmark.get()))
    }

    fn is_on_line_of(&self, other: &Self, workspace: &Workspace) -> bool {
        self.document == other.document && self.line(workspace) == other.line(workspace)
    }
}

/// Where the cursor was after the last command.
struct Here {
    footprint: Footprint,
    target: Target,
    /// The view's count of jumps.
    jumps: u64,
}

#[derive(Default)]
pub struct Trail {
    behind: Vec<Footprint>,
    ahead: Vec<Footprint>,
    here: Option<Here>,
}

impl Layer for Trail {
    fn offer(&self, command: Command, target: Option<Target>, _: &Workspace) -> Option<Offer> {
        Offer::when(matches!(command, Command::Retrace(_)) && target.is_some())
    }

    fn command(&mut self, command: Command, _: Option<Target>, cx: &mut Context<'_>) {
        let (Command::Retrace(direction), Some(here)) = (command, &self.here) else { return };
        let (from, to) = match direction {
            Direction::Back => (&mut self.behind, &mut self.ahead),
            Direction::Forward => (&mut self.ahead, &mut self.behind),
        };
        let leads_elsewhere = |place: &Footprint| {
            cx.workspace.has_document(place.document) && !place.is_on_line_of(&here.footprint, cx.workspace)
        };
        let Some(place) = std::iter::from_fn(|| from.pop()).find(leads_elsewhere) else {
            return cx.say(if direction == Direction::Back {
                "The cursor has not been anywhere else"
            } else {
                "There is no later place"
            });
        };
        to.push(here.footprint.clone());
        // This jump is not to leave a footprint of its own.
        self.here = None;
        let at = cx.workspace[place.document].text().floor_grapheme(place.bookmark.get());
        cx.ask(Intent::Focus(place.document, Some(Selection::at(at).into())));
    }

    /// It looks between commands and not under a dialog, so a whole search is one jump however many matches it passed.
    fn when_quiet(&mut self, target: Option<Target>, cx: &mut Context<'_>) {
        let Some(target) = target else { return };
        let view = &cx.workspace[target.view];
        let cursor = view.cursor();
        let jumps = view.jumps;
        if let Some(here) = self.here.as_ref().filter(|here| here.target == target && here.jumps == jumps) {
            return here.footprint.bookmark.set(cursor);
        }
        let footprint =
            Footprint { document: target.document, bookmark: cx.workspace[target.document].bookmark(cursor) };
        if let Some(left) =
            self.here.take().filter(|left| !left.footprint.is_on_line_of(&footprint, cx.workspace))
        {
            self.behind.drain(..self.behind.len().saturating_sub(MOST_PLACES));
            self.behind.push(left.footprint);
            self.ahead.clear();
        }
        self.here = Some(Here { footprint, target, jumps });
    }
}
