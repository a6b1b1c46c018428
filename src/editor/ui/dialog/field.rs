//! One line of input. ratatui-textarea edits it; it is drawn here, like all other text.

use ratatui_textarea::{CursorMove, TextArea};

use crate::editor::ui::command::{Command, CursorCommand, EditCommand};
use crate::editor::ui::key::{Input, Key, KeyCode};
use crate::editor::ui::paint::{fill, print_in, print_right, width_of};
use crate::editor::ui::state::Ui;
use crate::editor::ui::theme::{Theme, over};
use crate::editor::workspace::Area;
use crate::editor::workspace::layout::Glyphs;
use crate::screen::Frame;
use crate::text::LineEnding;

/// The text area counts columns in 16 bits.
const LONGEST: usize = 8000;

/// Stands for a line break inside the text area, which would otherwise start a second line. It is drawn as an arrow.
const BREAK: &str = "\u{b}";

/// A field's place among earlier entries.
struct Recall {
    /// Names the list of entries.
    kind: &'static str,
    /// How many entries back the text is from; 0 is the text being typed.
    back: usize,
    /// The text being typed, while an earlier one is on show.
    draft: String,
}

pub struct Field {
    area: TextArea<'static>,
    /// What the area holds, with its line breaks as LFs.
    text: String,
    takes_lines: bool,
    recall: Option<Recall>,
}

impl Field {
    /// Of a pasted text it takes the first line.
    pub fn new(text: &str) -> Self {
        Self::holding(text, false)
    }

    /// Takes line breaks too, by pasting or by Alt+Enter.
    pub fn of_lines(text: &str) -> Self {
        Self::holding(text, true)
    }

    fn holding(text: &str, takes_lines: bool) -> Self {
        let mut field = Self { area: TextArea::default(), text: String::new(), takes_lines, recall: None };
        field.set_text(text);
        field
    }

    /// Up and Down go through what was entered earlier in fields of the same `kind`.
    pub fn with_history(self, kind: &'static str) -> Self {
        Self { recall: Some(Recall { kind, back: 0, draft: String::new() }), ..self }
    }

    /// Typing replaces the text that is there.
    pub fn selected(mut self) -> Self {
        if !self.area.is_empty() {
            self.area.select_all();
        }
        self
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn set_text(&mut self, text: &str) {
        self.area = TextArea::default();
        self.area.set_hard_tab_indent(true);
        self.insert(text);
    }

    /// Returns the text, and adds it to the history.
    pub fn accept(&self, ui: &mut Ui) -> String {
        if let Some(recall) = &self.recall
            && !self.text().is_empty()
        {
            let entries = ui.histories.entry(recall.kind).or_default();
            entries.retain(|entry| entry != self.text());
            entries.push(self.text().into());
        }
        self.text().into()
    }

    /// Returns whether the text changed.
    pub fn handle(&mut self, input: &Input, ui: &Ui) -> bool {
        let before = self.text().to_owned();
        match input {
            Input::Paste(text) => self.insert(text),
            Input::Key(key) => self.press(*key, ui),
            Input::Mouse(_) => {}
        }
        self.text() != before
    }

    /// Shows the entry before the one on show, or the one after it.
    pub fn recall(&mut self, older: bool, ui: &Ui) {
        let typed = self.text().to_owned();
        let Some(recall) = &mut self.recall else { return };
        let entries = ui.histories.get(recall.kind).map_or(&[][..], Vec::as_slice);
        if recall.back == 0 {
            recall.draft = typed;
        }
        recall.back = if older { recall.back + 1 } else { recall.back.saturating_sub(1) };
        recall.back = recall.back.min(entries.len());
        let text = entries.get(entries.len() - recall.back).unwrap_or(&recall.draft).clone();
        self.set_text(&text);
        self.area.move_cursor(CursorMove::End);
    }

    fn insert(&mut self, text: &str) {
        let line = if self.takes_lines {
            LineEnding::Lf.impose_on(text).replace('\n', BREAK)
        } else {
            text.split(['\r', '\n']).find(|line| !line.is_empty()).unwrap_or_default().into()
        };
        let room = LONGEST.saturating_sub(self.area.lines()[0].len());
        self.area.insert_str(&line[..line.floor_char_boundary(room)]);
        self.read_area();
    }

    fn read_area(&mut self) {
        let held = &self.area.lines()[0];
        self.text = if self.takes_lines { held.replace(BREAK, "\n") } else { held.clone() };
    }

    fn press(&mut self, key: Key, ui: &Ui) {
        match (ui.keymap.command(key), key.code) {
            (Some(Command::Edit(EditCommand::Paste)), _) => self.insert(&ui.clipboard.text()),
            (Some(Command::Edit(EditCommand::Undo)), _) => _ = self.area.undo(),
            (Some(Command::Edit(EditCommand::Redo)), _) => _ = self.area.redo(),
            (Some(Command::Cursors(CursorCommand::SelectAll)), _) => self.area.select_all(),
            (_, KeyCode::Char('u')) if key.ctrl => _ = self.area.delete_line_by_head(),
            (_, KeyCode::Char(c)) if key.typed().is_some() => self.insert(&c.to_string()),
            (_, KeyCode::Enter) if key.alt && self.takes_lines => self.insert("\n"),
            (_, KeyCode::Tab) => self.insert("\t"),
            (_, KeyCode::Up | KeyCode::Down) => self.recall(key.code == KeyCode::Up, ui),
            _ => _ = self.area.input(editing_key(key)),
        }
        self.read_area();
    }

    /// Draws `label`, the text with the cursor in view, and `note` at the right if it fits.
    pub fn draw(&self, frame: &mut Frame, line: Area, theme: &Theme, label: &str, note: &str) {
        fill(frame, line, theme.text);
        let after_label =
            print_in(frame, line.first_cols(line.cols - line.cols / 3), &format!("{label}: "), theme.accent);
        let area = line.after_cols(after_label.col - line.col);

        // The text area counts characters, and we count bytes.
        let text = &self.text.replace('\n', "↵");
        let offset = |chars: usize| text.char_indices().nth(chars).map_or(text.len(), |(at, _)| at);
        let cursor = offset(self.area.cursor().1);
        let hidden_cols = usize::from(width_of(&text[..cursor]).saturating_sub(area.cols.saturating_sub(1)));
        let first_shown = Glyphs::new(&text[..cursor], 0, 1).find(|glyph| glyph.column >= hidden_cols);
        let start = first_shown.map_or(cursor, |glyph| glyph.offset);
        let ((_, selected_from), (_, selected_to)) = self.area.selection_range().unwrap_or_default();
        let selected = offset(selected_from).max(start)..offset(selected_to).max(start);

        let mut rest = print_in(frame, area, &text[start..selected.start], theme.text);
        rest = print_in(frame, rest, &text[selected.clone()], over(theme.text, theme.selection));
        rest = print_in(frame, rest, &text[selected.end..], theme.text);
        print_right(frame, rest, note, theme.faint);
        let cursor_col = area.col.saturating_add(width_of(&text[start..cursor]));
        frame.set_cursor(area.contains(cursor_col, area.row).then_some((cursor_col, area.row)));
    }
}

/// The keys that the text area is trusted with. Its others would break the line or paste a line break.
fn editing_key(Key { code, ctrl, alt, shift }: Key) -> ratatui_textarea::Input {
    use ratatui_textarea::Key as Named;
    let key = match code {
        KeyCode::Char(c @ ('b' | 'd' | 'e' | 'f' | 'k' | 'w')) => Named::Char(c),
        KeyCode::Backspace => Named::Backspace,
        KeyCode::Delete => Named::Delete,
        KeyCode::Left => Named::Left,
        KeyCode::Right => Named::Right,
        KeyCode::Home => Named::Home,
        KeyCode::End => Named::End,
        _ => Named::Null,
    };
    ratatui_textarea::Input { key, ctrl, alt, shift }
}
