//! Cut, copy and paste.

use super::Streak;
use super::typing::Typed;
use crate::editor::{Editor, Request};
use crate::text::{Bias, Edit, Encoding, RopeExt, Selection, raw};

/// Terminals drop longer OSC 52 messages, and a slow link would take minutes over one.
const SYSTEM_LIMIT: usize = 512 << 10;

#[derive(Default)]
pub struct Clipboard {
    /// One for each cursor that copied.
    parts: Vec<String>,
    /// Whole lines, which are pasted above the cursor's line.
    is_lines: bool,
}

impl Clipboard {
    pub fn text(&self) -> String {
        self.parts.join(if self.is_lines { "" } else { "\n" })
    }
}

impl Editor {
    fn has_selection(&self) -> bool {
        self.view().selections.all().iter().any(|selection| !selection.is_empty())
    }

    fn selected_lines(&self) -> String {
        let mut lines: String =
            self.line_runs().into_iter().map(|run| self.text().piece(self.text().lines_range(run))).collect();
        if !lines.is_empty() && !lines.ends_with('\n') {
            lines.push_str(self.document().buffer.format().ending.text());
        }
        lines
    }

    fn fill_clipboard(&mut self, mut parts: Vec<String>, is_lines: bool) {
        if matches!(self.document().buffer.format().encoding, Encoding::Legacy(_)) {
            parts.iter_mut().for_each(|part| part.retain(|c| !raw::is_spelling(c)));
        }
        self.clipboard = Clipboard { parts, is_lines };
        if !self.settings.system_clipboard {
            return;
        }
        if self.clipboard.parts.iter().map(String::len).sum::<usize>() > SYSTEM_LIMIT {
            return self.say("Too large for the system clipboard; it can be pasted here");
        }
        self.requests.retain(|request| !matches!(request, Request::Copy(_)));
        self.requests.push(Request::Copy(self.clipboard.text()));
    }

    pub(super) fn copy(&mut self) {
        let is_lines = !self.has_selection();
        self.say(if is_lines {
            format!("Copied the line; {} quits", self.keymap.hint("quit"))
        } else {
            "Copied".into()
        });
        self.take_selected(is_lines);
        self.marking = false;
    }

    fn take_selected(&mut self, is_lines: bool) {
        let selected =
            self.view().selections.all().iter().map(|selection| self.text().piece(selection.range()).into());
        let parts: Vec<String> = if is_lines { vec![self.selected_lines()] } else { selected.collect() };
        if parts.iter().any(|part| !part.is_empty()) {
            self.fill_clipboard(parts, is_lines);
        }
    }

    pub(super) fn cut(&mut self) {
        if !self.has_selection() {
            self.cut_lines();
        } else if !self.refuses_edits() {
            self.take_selected(false);
            self.type_at_cursors(false, |_, _, selection| Typed::over(selection.range(), ""));
        }
    }

    /// Lines cut one after another gather in the clipboard.
    pub(super) fn cut_lines(&mut self) {
        let lines = self.selected_lines();
        let gathers = self.previous_streak == Streak::CutLine;
        if lines.is_empty() || self.refuses_edits() {
            self.streak = if gathers { Streak::CutLine } else { Streak::None };
            return;
        }
        self.fill_clipboard(vec![if gathers { self.clipboard.text() + &lines } else { lines }], true);
        let text = self.text();
        let edit = Edit::new(text, self.line_runs().into_iter().map(|run| (text.lines_range(run), "")));
        let after = self
            .view()
            .selections
            .map(|selection| Selection::at(edit.map(selection.range().start, Bias::Before)));
        self.edit(edit, after);
        self.streak = Streak::CutLine;
    }

    pub(super) fn paste(&mut self) {
        if self.clipboard.parts.is_empty() {
            return self.say(
                "Nothing has been copied here; the terminal's own paste brings in the system clipboard",
            );
        }
        let ending = self.document().buffer.format().ending;
        // A lone CR is an ordinary character that was cut from a file, and must come back as one.
        let adapted = |text: &str| text.replace("\r\n", "\n").replace('\n', ending.text());
        let one_each = self.clipboard.parts.len() == self.view().selections.all().len();
        let parts: Vec<String> = if one_each {
            self.clipboard.parts.iter().map(|part| adapted(part)).collect()
        } else {
            vec![adapted(&self.clipboard.text())]
        };
        self.type_at_cursors(false, |editor, index, selection| {
            let part = &parts[index.min(parts.len() - 1)];
            if !editor.clipboard.is_lines || !selection.is_empty() {
                return Typed::over(selection.range(), part);
            }
            let before_cursor = editor.text().line_around(selection.head).start..selection.head;
            if editor.view().selections.all()[..index]
                .last()
                .is_some_and(|other| other.range().end >= before_cursor.start)
            {
                return Typed::over(selection.range(), "");
            }
            Typed::over(before_cursor.clone(), format!("{part}{}", editor.text().piece(before_cursor)))
        });
    }

    /// Text that the terminal pasted, in which a line may end in any way.
    pub(in crate::editor) fn paste_text(&mut self, text: &str) {
        let text = self.document().buffer.format().ending.impose_on(text);
        self.type_at_cursors(false, |_, _, selection| Typed::over(selection.range(), &text));
    }
}
