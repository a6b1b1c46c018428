//! The keys, as they are bound now.

use super::Dialog;
use crate::editor::commands::GROUPS;
use crate::editor::draw::print_in;
use crate::editor::key::{Input, KeyCode, MouseEventKind, ScrollDirection};
use crate::editor::mouse::WHEEL_ROWS;
use crate::editor::{Editor, Event};
use crate::screen::Frame;

const KEY_COLS: u16 = 25;
const COLUMN_COLS: u16 = 60;

enum Line {
    Heading(&'static str),
    Entry(String, &'static str),
}

pub struct Help {
    lines: Vec<Line>,
    first: usize,
}

impl Help {
    pub fn new(editor: &Editor) -> Self {
        let mut lines = Vec::new();
        for (title, commands) in GROUPS {
            let entries = commands.iter().map(|command| (editor.keymap.keys_of(command.name), command.title));
            lines.push(Line::Heading(title));
            lines.extend(
                entries.filter(|(keys, _)| !keys.is_empty()).map(|(keys, title)| Line::Entry(keys, title)),
            );
            lines.push(Line::Heading(""));
        }
        lines.pop();
        Self { lines, first: 0 }
    }
}

impl Dialog for Help {
    fn handle(mut self: Box<Self>, editor: &mut Editor, input: &Input) {
        let page = editor.screen.rows.saturating_sub(2).max(1) as isize;
        let by = match input {
            _ if editor.dismisses(input) => return,
            Input::Key(key) => match (key.code, editor.keymap.command(*key).map(|command| command.name)) {
                (KeyCode::Up, _) => -1,
                (KeyCode::Down, _) => 1,
                (KeyCode::PageUp, _) => -page,
                (KeyCode::PageDown | KeyCode::Char(' '), _) => page,
                (KeyCode::Home, _) => -(self.lines.len() as isize),
                (KeyCode::End, _) => self.lines.len() as isize,
                (_, Some("palette")) => return editor.waiting.push_front(Event::Input(input.clone())),
                (KeyCode::Enter | KeyCode::Char('q'), _) | (_, Some("help")) => return,
                _ => 0,
            },
            Input::Mouse(mouse) if mouse.kind == MouseEventKind::Scroll(ScrollDirection::Up) => {
                -(WHEEL_ROWS as isize)
            }
            Input::Mouse(mouse) if mouse.kind == MouseEventKind::Scroll(ScrollDirection::Down) => {
                WHEEL_ROWS as isize
            }
            _ => 0,
        };
        self.first = self.first.saturating_add_signed(by);
        editor.keep_dialog(self);
    }

    fn draw(&mut self, editor: &Editor, frame: &mut Frame) {
        let theme = &editor.theme;
        let (body, footer) = editor.screen.split_rows(editor.screen.rows.saturating_sub(1));
        let columns = (body.cols / COLUMN_COLS).max(1);
        let per_column = self.lines.len().div_ceil(columns.into());
        let last_first = per_column.saturating_sub(body.rows.into());
        self.first = self.first.min(last_first);
        (0..body.rows).for_each(|row| frame.fill(0, row, body.cols, theme.text));
        for (column, lines) in (0..).zip(self.lines.chunks(per_column)) {
            let area = body.split_cols(column * (body.cols / columns)).1.split_cols(body.cols / columns).0;
            for (row, line) in (0..body.rows).zip(lines.iter().skip(self.first)) {
                let (key_area, title_area) =
                    area.line(row).split_cols(1).1.split_cols(KEY_COLS.min(area.cols / 2));
                match line {
                    Line::Heading(title) => print_in(frame, area.line(row), title, theme.accent),
                    Line::Entry(keys, title) => {
                        let fitting = if keys.len() < usize::from(key_area.cols) {
                            keys
                        } else {
                            keys.split(" or ").next().unwrap_or(keys)
                        };
                        print_in(frame, key_area, fitting, theme.changed);
                        print_in(frame, title_area, title, theme.text)
                    }
                };
            }
        }
        let more = if self.first < last_first { "Down for more   " } else { "" };
        let text = format!(
            " Esc closes   {more}Shift+motion selects   {} finds any command",
            editor.keymap.hint("palette")
        );
        frame.fill(0, footer.row, footer.cols, theme.status);
        print_in(frame, footer, &text, theme.status);
    }
}
