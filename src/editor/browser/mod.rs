//! The side-by-side browser of duplicates and differences.
//!
//! It has three screens, each opened over the one before: a list of groups, a pair of texts, and their dot plot. The
//! two sides of a pair are ordinary views of ordinary documents, so every editing command works in them; the browser
//! only decides which rows they show.

#[path = "pair/grow.rs"]
mod grow;
#[path = "list/mod.rs"]
mod list;
#[path = "searching.rs"]
mod opening;
mod paint;
#[path = "pair/mod.rs"]
mod pair;
#[path = "pair/draw.rs"]
mod pair_draw;
#[path = "pair/moving.rs"]
mod pair_input;
#[path = "plot/mod.rs"]
mod plot;
#[path = "list/preview.rs"]
mod preview;
#[path = "pair/realign.rs"]
mod realign;
#[cfg(test)]
mod tests;
mod texts;

use std::time::Instant;

pub use opening::{compare_files, show_report};
pub(super) use opening::{compare_with_copy, next_copy, show_copies, show_duplicates};
pub(super) use pair_input::{carry, list_renamings, toggle_folds};
pub(super) use {grow::grow_regions, plot::show_plot, realign::realign_in_background};

use pair::Origin;

use super::Editor;
use super::document::DocumentId;
use super::key::Input;
use super::panes::Panes;
use super::view::{View, ViewId};
use crate::screen::Frame;

#[derive(Default)]
pub struct Browser {
    /// Kept while the ordinary panes show, so that the user can come back to it.
    list: Option<list::List>,
    shows_list: bool,
    pair: Option<pair::Pair>,
    plot: Option<plot::PlotScreen>,
    search: Option<opening::RunningSearch>,
    /// The program was started for the browser, so there is nothing behind it to go back to.
    stands_alone: bool,
}

impl Browser {
    /// The view that commands act on, while the browser shows one.
    pub(super) fn focus(&self) -> Option<ViewId> {
        self.pair.as_ref().map(|pair| pair.views[pair.side])
    }

    /// The views on screen, while the browser has the screen.
    pub(super) fn views(&self) -> Option<Vec<ViewId>> {
        match &self.pair {
            _ if self.plot.is_some() => Some(Vec::new()),
            Some(pair) => Some(pair.views.to_vec()),
            None => self.shows_list.then(Vec::new),
        }
    }
}

/// Returns whether the input was taken; what is not goes to the focused view.
pub(super) fn handle(editor: &mut Editor, input: &Input) -> bool {
    let command = match input {
        Input::Key(key) => editor.keymap.command(*key).map(|command| command.name),
        _ => None,
    };
    // These need no text in view. Any other command would act on a document that the user cannot see.
    let is_global = matches!(
        command,
        Some("quit" | "help" | "open" | "new" | "buffers" | "suspend" | "repaint" | "redisplay-cost")
    );
    if is_global {
        return false;
    }
    if command == Some("escape") && editor.browser.search.take_if(|search| search.was_asked_for).is_some() {
        editor.say("Stopped searching");
    } else if editor.browser.plot.is_some() {
        plot::handle(editor, input, command);
    } else if editor.browser.pair.is_some() {
        return pair_input::handle(editor, input, command);
    } else if editor.browser.shows_list {
        list::handle(editor, input, command);
    } else {
        return false;
    }
    true
}

/// Returns whether the browser has the screen.
pub(super) fn draw(editor: &mut Editor, frame: &mut Frame, colour_deadline: Instant) -> bool {
    if editor.browser.plot.is_some() {
        plot::draw(editor, frame);
    } else if editor.browser.pair.is_some() {
        pair_draw::draw(editor, frame, colour_deadline);
    } else if editor.browser.shows_list {
        list::draw(editor, frame);
    } else {
        return false;
    }
    true
}

/// Goes back one screen.
fn back(editor: &mut Editor) {
    let browser = &mut editor.browser;
    if browser.plot.take().is_some() {
        return;
    }
    match browser.pair.as_ref().and_then(|pair| pair.origin) {
        Some(Origin::Copies(copies)) => return opening::open_copies(editor, copies),
        Some(Origin::Versions(documents)) if documents.iter().all(|id| editor.documents.contains_key(id)) => {
            return pair::open(editor, pair::Plan::versions(documents, Vec::new()), |_, _| {});
        }
        _ => {}
    }
    if browser.stands_alone && !(browser.pair.is_some() && browser.shows_list) {
        return editor.say(format!("{} quits", editor.keymap.hint("quit")));
    }
    if browser.pair.is_none() {
        browser.shows_list = false;
    }
    pair::close(editor);
    opening::refresh_list(editor);
}

/// Moves the cursor to the side that shows the document, if one does.
pub(super) fn focus_side_with(editor: &mut Editor, id: DocumentId) -> bool {
    let Some(pair) = &mut editor.browser.pair else { return false };
    pair.documents.iter().position(|&shown| shown == id).map(|side| pair.side = side).is_some()
}

/// A command wants the ordinary panes.
pub(super) fn leave(editor: &mut Editor) {
    let place = editor.browser.focus().map(|view| editor.views[&view].clone());
    let browser = &mut editor.browser;
    let had_list = std::mem::take(&mut browser.shows_list);
    (browser.plot, browser.stands_alone) = (None, false);
    // The command may be about to show one of the borrowed documents, so they outlast it.
    let mut borrowed =
        browser.pair.as_mut().map(|pair| std::mem::take(&mut pair.borrowed)).unwrap_or_default();
    pair::close(editor);
    if let Some(place) = place {
        let previous = editor.view().document;
        if previous != place.document {
            borrowed.extend(editor.document().is_untouched().then_some(previous));
            let view = editor.add_view(View::new(place.document));
            editor.panes.replace(editor.pane, Panes::One(view));
            editor.pane = view;
        }
        editor.view_mut().select(place.selections);
        editor.arrange();
    }
    if !borrowed.is_empty() {
        editor.defer(|editor| pair::give_back(editor, borrowed));
    }
    if had_list {
        editor.say(format!("{} goes back to the duplicates", editor.keymap.hint("duplicates")));
    }
}

/// The document is about to be closed, and its views with it.
pub(super) fn forget(editor: &mut Editor, id: DocumentId) {
    editor.browser.plot.take_if(|plot| plot.shows(id));
    if editor.browser.pair.as_ref().is_some_and(|pair| pair.documents.contains(&id)) {
        editor.browser.plot = None;
        editor.browser.stands_alone &= editor.browser.shows_list;
        editor.browser.pair.iter_mut().for_each(|pair| pair.borrowed.retain(|&other| other != id));
        pair::close(editor);
    }
}
