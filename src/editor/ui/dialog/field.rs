//! One line of input. ratatui-textarea edits it; it is drawn here, like all other text.

use ratatui_textarea::{CursorMove, TextArea};

use crate::editor::Editor;
use crate::editor::draw::{print_in, width_of};
use crate::editor::key::{Input, Key, KeyCode};
use crate::editor::layout::Glyphs;
use crate::editor::panes::Area;
use crate::editor::theme::{Theme, over};
use crate::screen::Frame;

/// The text area counts columns in 16 bits.
const LONGEST: usize = 8000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HistoryKind {
    Find,
    Replacement,
    Setting,
}

/// What was entered earlier, oldest first.
#[derive(Default)]
pub struct Histories([Vec<String>; 3]);

pub struct Field {
    area: TextArea<'static>,
    /// With how many entries back the text is from; 0 is the text being typed.
    history: Option<(HistoryKind, usize)>,
    draft: String,
}

impl Field {
    pub fn new(text: &str) -> Self {
        let mut field = Self { area: TextArea::default(), history: None, draft: String::new() };
        field.area.set_hard_tab_indent(true);
        field.insert(text);
        field
    }

    /// Up and Down go through earlier entries.
    pub fn with_history(self, kind: HistoryKind) -> Self {
        Self { history: Some((kind, 0)), ..self }
    }

    /// Typing replaces the text that is there.
    pub fn selected(mut self) -> Self {
        if !self.area.is_empty() {
            self.area.select_all();
        }
        self
    }

    pub fn text(&self) -> &str {
        &self.area.lines()[0]
    }

    pub fn set_text(&mut self, text: &str) {
        self.area = Self::new(text).area;
    }

    /// Returns the text, and adds it to the history.
    pub fn accept(&self, histories: &mut Histories) -> String {
        if let Some((kind, _)) = self.history.filter(|_| !self.text().is_empty()) {
            let entries = &mut histories.0[kind as usize];
            entries.retain(|entry| entry != self.text());
            entries.push(self.text().into());
        }
        self.text().into()
    }

    /// Returns whether the text changed.
    pub fn handle(&mut self, editor: &Editor, input: &Input) -> bool {
        let before = self.text().to_owned();
        match input {
            Input::Paste(text) => self.insert(text),
            Input::Key(key) => self.press(editor, *key),
            Input::Mouse(_) => {}
        }
        self.text() != before
    }

    fn insert(&mut self, text: &str) {
        let line = text.split(['\r', '\n']).find(|line| !line.is_empty()).unwrap_or_default();
        self.area.insert_str(&line[..line.floor_char_boundary(LONGEST.saturating_sub(self.text().len()))]);
    }

    fn press(&mut self, editor: &Editor, key: Key) {
        match (editor.keymap.command(key).map(|command| command.name), key.code) {
            (Some("paste"), _) => self.insert(&editor.clipboard.text()),
            (Some("undo"), _) => _ = self.area.undo(),
            (Some("redo"), _) => _ = self.area.redo(),
            (Some("select-all"), _) => self.area.select_all(),
            (_, KeyCode::Char('u')) if key.ctrl => _ = self.area.delete_line_by_head(),
            (_, KeyCode::Char(c)) if key.typed().is_some() => self.insert(c.encode_utf8(&mut [0; 4])),
            (_, KeyCode::Tab) => self.insert("\t"),
            (_, KeyCode::Up | KeyCode::Down) => self.recall(&editor.histories, key.code == KeyCode::Up),
            _ => _ = self.area.input(editing_key(key)),
        }
    }

    fn recall(&mut self, histories: &Histories, older: bool) {
        let Some((kind, back)) = self.history else { return };
        let entries = &histories.0[kind as usize];
        if back == 0 {
            self.draft = self.text().into();
        }
        let back = if older { (back + 1).min(entries.len()) } else { back.saturating_sub(1) };
        self.set_text(&entries.get(entries.len() - back).unwrap_or(&self.draft).clone());
        self.area.move_cursor(CursorMove::End);
        self.history = Some((kind, back));
    }

    /// Draws `label`, the text with the cursor in view, and `note` at the right if it fits.
    pub fn draw(&self, frame: &mut Frame, line: Area, theme: &Theme, label: &str, note: &str) {
        frame.fill(line.col, line.row, line.cols, theme.text);
        let label_end =
            print_in(frame, line.split_cols(line.cols * 2 / 3).0, &format!("{label}: "), theme.accent).col;
        let area = line.split_cols(label_end - line.col).1;
        let text = self.text();
        let offset = |chars: usize| text.char_indices().nth(chars).map_or(text.len(), |(at, _)| at);
        let cursor = offset(self.area.cursor().1);
        let hidden = usize::from(width_of(&text[..cursor]).saturating_sub(area.cols.saturating_sub(1)));
        let start = Glyphs::new(&text[..cursor], 0, 1)
            .find(|glyph| glyph.column >= hidden)
            .map_or(cursor, |g| g.offset);
        let ((_, from), (_, to)) = self.area.selection_range().unwrap_or_default();
        let (from, to) = (offset(from).max(start), offset(to).max(start));
        let mut rest = print_in(frame, area, &text[start..from], theme.text);
        rest = print_in(frame, rest, &text[from..to], over(theme.text, theme.selection));
        rest = print_in(frame, rest, &text[to..], theme.text);
        if width_of(note) < rest.cols {
            print_in(frame, rest.split_cols(rest.cols - width_of(note)).1, note, theme.faint);
        }
        frame.set_cursor(
            Some((area.col.saturating_add(width_of(&text[start..cursor])), area.row))
                .filter(|&(col, row)| area.contains(col, row)),
        );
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
