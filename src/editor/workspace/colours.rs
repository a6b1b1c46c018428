//! Gets the syntax colours of a view's rows ready before a frame, and catches up on the rest between keys.

use std::ops::Range;
use std::time::Instant;

use super::highlight::{Colouring, Highlighter, SyntaxStyles};
use super::ids::ViewId;
use super::{View, Workspace, brackets};

/// How far a bracket's partner is looked for with every frame.
const BRACKET_REACH: usize = 8 << 10;

impl Workspace {
    /// Colours the rows that the view shows. Those not ready by `deadline` come with a later frame.
    pub fn colour_view(&mut self, id: ViewId, marks_brackets: bool, deadline: Instant) {
        let Some(view) = self.views.get_mut(&id) else { return };
        let Some(document) = self.documents.get_mut(&view.document) else { return };
        view.colours.clear();
        view.brackets = None;
        if !self.settings.syntax || !document.colour_codes.is_empty() {
            return;
        }
        let is_complete = match &mut document.highlighter {
            Some(highlighter) => {
                let text = document.buffer.text();
                view.colours.extend(view.rows.iter().map(|row| highlighter.tokens(text, row, deadline)));
                view.colours.iter().all(Option::is_some)
            }
            // Finding out the language loads the grammars, which the first frame does not wait for.
            None => matches!(document.language.get(), Some(None)),
        };
        if !is_complete && !self.awaiting_colours.contains(&view.document) {
            self.awaiting_colours.push(view.document);
        }
        // Telling brackets in strings from the others needs the language too.
        if marks_brackets && document.language.get().is_some() && view.primary().is_empty() {
            view.brackets = brackets::pair_near(document, view.cursor(), BRACKET_REACH);
        }
    }

    /// Parses until the deadline. Returns `None` if there is nothing to do, else whether to draw again.
    pub fn colour_while_idle(&mut self, styles: &SyntaxStyles, deadline: Instant) -> Option<bool> {
        if let Some(id) = self.awaiting_colours.pop() {
            if let Some(document) = self.documents.get_mut(&id)
                && document.highlighter.is_none()
            {
                document.highlighter = document.language().map(|syntax| Highlighter::new(syntax, styles));
            }
            return Some(true);
        }
        for document in self.documents.values_mut() {
            let text = document.buffer.text();
            if let Some(highlighter) = &mut document.highlighter
                && highlighter.has_work(text)
            {
                return Some(highlighter.work(text, deadline));
            }
        }
        None
    }
}

impl View {
    /// Keeps the colours of just one row, and lets the text `inserted` in it take those of the letter before.
    pub fn stretch_colours(&mut self, row: usize, line_start: usize, inserted: Range<usize>) {
        let moved = |at: usize| if at >= inserted.start { at + inserted.len() } else { at };
        let in_line = |offset: usize| moved(line_start + offset) - line_start;
        let stretched = |token: &Colouring| Colouring {
            range: in_line(token.range.start)..in_line(token.range.end),
            ..token.clone()
        };
        let tokens = self.colours.get(row).and_then(Option::as_ref);
        self.colours = vec![tokens.map(|tokens| tokens.iter().map(stretched).collect())];
        self.brackets = self.brackets.map(|pair| pair.map(moved));
    }
}
