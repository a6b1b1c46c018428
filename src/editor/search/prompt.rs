//! The find prompt, which searches as one types.

use super::nearest;
use crate::editor::Editor;
use crate::editor::dialog::{Dialog, Field, HistoryKind};
use crate::editor::draw::{draw_notice, print_in};
use crate::editor::jobs::INSTANT_BYTES;
use crate::editor::key::{Input, Key, KeyCode};
use crate::editor::theme::over;
use crate::editor::view::Scroll;
use crate::screen::Frame;
use crate::text::{Case, RopeExt, Selection, Selections};

struct FindPrompt {
    field: Field,
    replaces: bool,
    /// Where the cursors and the window were, to go back to.
    origin: Selections,
    origin_top: usize,
    /// Where the search starts. After a step to another match, it starts at that one.
    from: Option<usize>,
}

impl Editor {
    pub(in crate::editor) fn open_find(&mut self) {
        self.open_find_prompt(false, false);
    }

    pub(in crate::editor) fn open_typo_find(&mut self) {
        self.open_find_prompt(false, true);
    }

    pub(in crate::editor) fn open_replace(&mut self) {
        if !self.refuses_edits() {
            self.open_find_prompt(true, false);
        }
    }

    /// It starts with the selected text, if that is a short piece of a line.
    fn open_find_prompt(&mut self, replaces: bool, allows_typos: bool) {
        let (origin, selected) = (self.view().selections.clone(), self.view().selections.primary().range());
        let is_phrase = selected.len() < 200 && selected.end <= self.text().line_around(selected.start).end;
        let phrase = if is_phrase { self.text().piece(selected.clone()).into_owned() } else { String::new() };
        let is_last_match = self.search.shows_marks
            && self
                .search
                .pattern
                .as_ref()
                .is_some_and(|p| p.near(self.text(), selected.clone()).contains(&selected));
        let text = match self.search.query.regex {
            _ if is_phrase && is_last_match => self.search.query.text.clone(),
            true => regex::escape(&phrase),
            false => phrase,
        };
        self.search.allows_typos = allows_typos;
        let field = Field::new(&text).with_history(HistoryKind::Find).selected();
        let prompt =
            FindPrompt { field, replaces, origin, origin_top: self.view().top, from: Some(selected.start) };
        Box::new(prompt).search(self);
    }
}

impl FindPrompt {
    fn start(&mut self, editor: &Editor) -> usize {
        editor.text().floor_char(*self.from.get_or_insert(editor.view().selections.primary().range().start))
    }

    fn go_back(&self, editor: &mut Editor) {
        // The file may have been reloaded meanwhile.
        let text = editor.text().clone();
        let view = editor.view_mut();
        view.select(
            self.origin.map(|s| Selection::new(text.floor_grapheme(s.anchor), text.floor_grapheme(s.head))),
        );
        (view.top, view.scroll) = (text.floor_char(self.origin_top), Scroll::Set);
    }

    fn search(mut self: Box<Self>, editor: &mut Editor) {
        let from = self.start(editor);
        editor.search.query.text = self.field.text().into();
        editor.search.compile();
        if editor.search.pattern.is_none() {
            self.go_back(editor);
        }
        editor.keep_dialog(self);
        let (Some(pattern), text) = (editor.search.pattern.clone(), editor.text().clone()) else { return };
        editor.search.tally = "Searching…".into();
        if editor.search.allows_typos {
            editor.preview_typos();
        } else {
            editor.search_soon(
                INSTANT_BYTES / 2,
                move |progress| nearest(&pattern, &text, from, true, progress),
                Editor::land_on,
            );
        }
    }

    fn accept(mut self: Box<Self>, editor: &mut Editor) {
        // Enter alone repeats the last search.
        if self.field.text().is_empty() {
            self.field.handle(editor, &Input::Key(Key::plain(KeyCode::Up)));
        }
        editor.search.query.text = self.field.accept(&mut editor.histories);
        editor.search.compile();
        let from = self.start(editor);
        match editor.search.pattern {
            None if self.field.text().is_empty() => {}
            None => editor.keep_dialog(self),
            Some(_) if self.replaces => editor.ask_replacement(from),
            Some(_) if editor.search.allows_typos => editor.list_typos(),
            Some(_) => editor.find_from(from, true),
        }
    }

    /// Returns whether the key was one of the switches.
    fn switch(&self, editor: &mut Editor, key: Key) -> bool {
        let search = &mut editor.search;
        match key.code {
            _ if !key.alt => return false,
            KeyCode::Char('r') => search.query.regex ^= true,
            KeyCode::Char('w') => search.query.whole_word ^= true,
            KeyCode::Char('t') if !self.replaces => search.allows_typos ^= true,
            KeyCode::Char('c') => {
                search.query.case = match search.query.case {
                    Case::Smart => Case::Match,
                    Case::Match => Case::Ignore,
                    Case::Ignore => Case::Smart,
                };
            }
            _ => return false,
        }
        true
    }
}

impl Dialog for FindPrompt {
    fn handle(mut self: Box<Self>, editor: &mut Editor, input: &Input) {
        if editor.dismisses(input) {
            editor.search.hide();
            return self.go_back(editor);
        }
        if let Input::Key(key) = *input {
            match editor.keymap.command(key).map(|command| command.name) {
                _ if key.code == KeyCode::Enter => return self.accept(editor),
                _ if self.switch(editor, key) => return self.search(editor),
                Some(name @ ("find" | "find-next" | "find-previous")) if editor.search.pattern.is_some() => {
                    self.from = None;
                    editor.keep_dialog(self);
                    return editor.find_again(name != "find-previous");
                }
                _ => {}
            }
        }
        if self.field.handle(editor, input) { self.search(editor) } else { editor.keep_dialog(self) }
    }

    fn draw(&mut self, editor: &Editor, frame: &mut Frame) {
        let (theme, search) = (&editor.theme, &editor.search);
        let (above, line) = editor.screen.split_rows(editor.screen.rows.saturating_sub(1));
        let case = match search.query.case {
            Case::Smart => "Alt+C smart case",
            Case::Match => "Alt+C match case",
            Case::Ignore => "Alt+C ignore case",
        };
        let switches = [
            (case, search.query.case != Case::Smart),
            ("Alt+W word", search.query.whole_word),
            ("Alt+R regex", search.query.regex),
            (if self.replaces { "" } else { "Alt+T typos" }, search.allows_typos),
        ];
        if above.rows > 2 {
            let mut rest = above.line(above.rows - 1);
            frame.fill(rest.col, rest.row, rest.cols, theme.text);
            for (label, is_on) in switches.into_iter().filter(|(label, _)| !label.is_empty()) {
                let style = if is_on { over(theme.text, theme.selection) } else { theme.faint };
                rest = print_in(frame, rest, &format!("[{}] {label}", if is_on { 'x' } else { ' ' }), style)
                    .split_cols(2)
                    .1;
            }
            if search.pattern.is_none() && !search.tally.is_empty() {
                draw_notice(frame, above, &search.tally, theme.error);
            }
        }
        let tally = if search.pattern.is_some() || above.rows <= 2 { search.tally.as_str() } else { "" };
        self.field.draw(frame, line, theme, if self.replaces { "Find to replace" } else { "Find" }, tally);
    }
}
