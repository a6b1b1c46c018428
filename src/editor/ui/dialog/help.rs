//! A page of keys with what they do. Typing narrows it to the lines that hold every word typed.

use crate::editor::ui::command::{Command, GeneralCommand};
use crate::editor::ui::context::Context;
use crate::editor::ui::key::{Input, KeyCode};
use crate::editor::ui::layer::Dialog;
use crate::editor::ui::paint::{draw_bar, fill, print_in};
use crate::editor::ui::pointer::wheel_rows;
use crate::editor::ui::state::Scene;
use crate::editor::ui::theme::Theme;
use crate::editor::workspace::Area;
use crate::screen::Frame;

const KEY_COLS: u16 = 25;
/// A wide screen has as many columns of this width as fit.
const COLUMN_COLS: u16 = 60;
const PALETTE: Command = Command::General(GeneralCommand::Palette);

#[derive(Clone)]
pub enum HelpLine {
    Heading(&'static str),
    Entry { keys: String, title: &'static str },
    Blank,
}

pub struct Help {
    all: Vec<HelpLine>,
    filter: String,
    /// Those that the filter lets through.
    lines: Vec<HelpLine>,
    /// How far every column is scrolled.
    first: usize,
}

impl Help {
    pub fn new(lines: Vec<HelpLine>) -> Self {
        Self { all: lines.clone(), filter: String::new(), lines, first: 0 }
    }

    fn set_filter(&mut self, filter: String) {
        let wanted = filter.to_lowercase();
        self.filter = filter;
        self.first = 0;
        self.lines.clear();
        for group in self.all.split(|line| matches!(line, HelpLine::Blank)) {
            let [heading @ HelpLine::Heading(group_title), entries @ ..] = group else { continue };
            let is_wanted = |line: &&HelpLine| {
                let HelpLine::Entry { keys, title } = line else { return false };
                let text = format!("{group_title} {keys} {title}").to_lowercase();
                wanted.split_whitespace().all(|word| text.contains(word))
            };
            let mut entries = entries.iter().filter(is_wanted).peekable();
            if entries.peek().is_some() {
                self.lines.extend([heading].into_iter().chain(entries).chain([&HelpLine::Blank]).cloned());
            }
        }
        self.lines.pop();
    }

    fn lines_a_column(&self, body: Area) -> usize {
        self.lines.len().div_ceil(columns(body).into()).max(1)
    }

    fn last_first(&self, screen: Area) -> usize {
        let (body, _) = screen.split_bottom(1);
        self.lines_a_column(body).saturating_sub(body.rows.into())
    }
}

fn columns(body: Area) -> u16 {
    (body.cols / COLUMN_COLS).max(1)
}

impl Dialog for Help {
    fn input(
        mut self: Box<Self>,
        input: &Input,
        command: Option<Command>,
        cx: &mut Context<'_>,
    ) -> Option<Box<dyn Dialog>> {
        let page = cx.ui.screen.rows.saturating_sub(2).max(1) as isize;
        let by = match input {
            _ if command == Some(PALETTE) => {
                cx.run(PALETTE);
                return None;
            }
            _ if command == Some(Command::General(GeneralCommand::Help)) => return None,
            Input::Key(key) => match key.code {
                KeyCode::Up => -1,
                KeyCode::Down => 1,
                KeyCode::PageUp => -page,
                KeyCode::PageDown => page,
                KeyCode::Char(' ') if self.filter.is_empty() => page,
                KeyCode::Home => isize::MIN,
                KeyCode::End => isize::MAX,
                KeyCode::Enter => return None,
                code => {
                    let mut filter = self.filter.clone();
                    if code == KeyCode::Backspace {
                        filter.pop();
                    }
                    filter.extend(key.typed());
                    self.set_filter(filter);
                    0
                }
            },
            _ => wheel_rows(input).unwrap_or(0),
        };
        self.first = self.first.saturating_add_signed(by).min(self.last_first(cx.ui.screen));
        Some(self)
    }

    fn arrange(&mut self, scene: Scene<'_>) {
        self.first = self.first.min(self.last_first(scene.ui.screen));
    }

    fn draw(&self, scene: Scene<'_>, frame: &mut Frame) {
        let theme = &scene.ui.theme;
        let (body, footer) = scene.ui.screen.split_bottom(1);
        fill(frame, body, theme.text);
        let width = body.cols / columns(body);
        for (column, lines) in (0..).zip(self.lines.chunks(self.lines_a_column(body))) {
            let area = body.after_cols(column * width).first_cols(width);
            for (row, line) in (0..body.rows).zip(lines.iter().skip(self.first)) {
                draw_line(frame, area.line(row), line, theme);
            }
        }
        let more = if self.first < self.last_first(scene.ui.screen) { "Down for more   " } else { "" };
        let palette = scene.ui.keymap.hint(PALETTE);
        let middle = match self.filter.as_str() {
            "" => format!("Type to filter   {more}Shift+motion selects"),
            filter if self.lines.is_empty() => format!("No key for: {filter}"),
            filter => format!("{more}Keys for: {filter}"),
        };
        let text = format!(" Esc closes   {middle}   {palette} finds any command");
        draw_bar(frame, footer, &text, "", theme.status);
    }
}

fn draw_line(frame: &mut Frame, area: Area, line: &HelpLine, theme: &Theme) {
    match line {
        HelpLine::Heading(title) => _ = print_in(frame, area, title, theme.accent),
        HelpLine::Entry { keys, title } => {
            let (key_area, title_area) = area.after_cols(1).split_cols(KEY_COLS.min(area.cols / 2));
            let all_fit = keys.len() < usize::from(key_area.cols);
            let shown = if all_fit { keys } else { keys.split(" or ").next().unwrap_or(keys) };
            print_in(frame, key_area, shown, theme.changed);
            print_in(frame, title_area, title, theme.text);
        }
        HelpLine::Blank => {}
    }
}
